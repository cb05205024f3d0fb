//! Writes explicit cells, such as those of a clipped power diagram.

use std::path::Path;

use delone_geom::mesh::{ConformingMesh, PolyhedralMesh};

use super::destination::write_file;
use super::{Simplices, Written, svg, vtu};
use crate::error::{Fault, in_file};
use crate::{Cause, Error, Format};

/// Writes the cells of a mesh that are not empty: as VTU up to dimension 3, or as SVG in the plane.
///
/// In VTU each cell carries its `row` among the seeds, its `seed` and its `volume`.
///
/// ```
/// use delone_geom::Points;
/// use delone_geom::mesh::{Across, Faces, PolyhedralMesh};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("cell.vtu");
/// let mut faces = Faces::default();
/// for edge in [[0, 1], [1, 2], [2, 0]] {
///     faces.push(edge, 0, Across::Boundary(0));
/// }
/// let corners = Points::from_rows([[0.0, 0.0], [3.0, 0.0], [0.0, 3.0]])?;
/// let mesh = PolyhedralMesh::new(corners, faces, Points::from_rows([[1.0, 1.0]])?, vec![4.5])?;
/// let written = delone_io::write_cells(&path, delone_io::Format::Vtu, &mesh)?;
/// assert_eq!(written.padded_from, Some(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_cells(path: impl AsRef<Path>, format: Format, mesh: &PolyhedralMesh) -> Result<Written, Error> {
    in_file(path, |path| write(path, format, mesh, None, None))
}

/// Draws the cells of a mesh in the plane as SVG, and over them the edges of a complex on its seeds.
pub fn draw_cells_and_complex<'a>(
    path: impl AsRef<Path>,
    mesh: &PolyhedralMesh,
    complex: impl Into<Simplices<'a>>,
) -> Result<Written, Error> {
    in_file(path, |path| {
        let complex = complex.into();
        complex.check(mesh.seeds())?;
        write(path, Format::Svg, mesh, Some(&complex.up_to(1)?), None)
    })
}

/// Fails as [`write_cells`] would for cells of this dimension, so that a caller can ask before computing them.
pub fn check_cells_writable(path: impl AsRef<Path>, format: Format, dimension: usize) -> Result<(), Error> {
    in_file(&path, |_| Ok(check_format(format, dimension)?))?;
    super::check_writable(path)
}

fn check_format(format: Format, dimension: usize) -> Result<(), Cause> {
    if matches!((format, dimension), (Format::Vtu, 1..=3) | (Format::Svg, 2)) {
        return Ok(());
    }
    let what = format!("cells of dimension {dimension}; vtu holds dimensions 1 to 3, and svg dimension 2");
    Err(Cause::CannotHold { format, what })
}

/// `labels` is the conforming mesh that the cells belong to, if any.
pub(super) fn write(
    path: &Path,
    format: Format,
    mesh: &PolyhedralMesh,
    edges: Option<&Simplices<'_>>,
    labels: Option<&ConformingMesh>,
) -> Result<Written, Fault> {
    check_format(format, mesh.dimension())?;
    let empty_cells = (0..mesh.len() as u32).filter(|&cell| mesh.cell_faces(cell).is_empty()).count();
    let mut written = Written { empty_cells, ..Written::default() };
    let (vertices, seeds) = (written.fit_points(mesh.vertices(), format)?, written.fit_points(mesh.seeds(), format)?);
    write_file(path, |sink| match format {
        Format::Svg => svg::draw(sink, &seeds, edges, Some(mesh), labels),
        _ => vtu::write_cells(sink, mesh, &vertices, &seeds, labels.map(ConformingMesh::regions)),
    })?;
    Ok(written)
}
