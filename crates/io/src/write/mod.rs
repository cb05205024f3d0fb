//! Writes complexes, cells, meshes, points and lists of rows.
//!
//! Invariant: the bytes depend only on what is written, coordinates read back exactly (SVG aside), and a vertex's index
//! in a complex is its row in the points.

mod batch;
mod cells;
mod destination;
mod mesh;
mod picture;
mod simplices;
mod surface;
mod svg;
mod text;
mod vtu;
mod written;

use std::path::Path;

pub use cells::{check_cells_writable, draw_cells_and_complex, write_cells};
use delone_geom::Points;
pub use destination::check_writable;
use destination::write_file;
pub(crate) use mesh::ELEMENT_LIMIT;
pub use mesh::{check_interfaces_writable, check_mesh_writable, write_interfaces, write_mesh, write_seeds};
pub use simplices::Simplices;
pub use written::Written;

use crate::error::in_file;
use crate::{Cause, Error, Format};

/// Writes a complex whose vertices are rows of `points`.
///
/// All the points are written, in order, and each simplex keeps the order of its vertices and so its orientation.
/// Where a format cannot hold the dimension of the points or of the simplices, [`Written`] says what took their place.
///
/// ```
/// use delone_complex::Complex;
/// use delone_geom::Points;
/// use delone_io::{Format, write_complex};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("triangle.off");
/// let points = Points::from_rows([[0.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 0.0], [0.0, 2.0, 0.0, 0.0]])?;
/// let written = write_complex(&path, Format::from_path(&path)?, &Complex::new(2, vec![2, 0, 1])?, &points)?;
/// assert_eq!(written.projected_from, Some(4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_complex<'a>(
    path: impl AsRef<Path>,
    format: Format,
    complex: impl Into<Simplices<'a>>,
    points: &Points<'_>,
) -> Result<Written, Error> {
    in_file(path, |path| {
        let complex = complex.into();
        complex.check(points)?;
        let mut written = Written::default();
        let write: fn(&mut destination::Sink<'_>, &Simplices<'_>, &Points<'_>) -> std::io::Result<()> = match format {
            Format::Simplices => {
                write_file(path, |sink| {
                    text::write_index_rows(sink, complex.as_flat(), complex.dimension() + 1, "", 0)
                })?;
                return Ok(written);
            }
            Format::Off => surface::write_off,
            Format::Ply => |sink, complex, points| surface::write_ply(sink, complex, points, None),
            Format::Obj => surface::write_obj,
            Format::Vtu => |sink, complex, points| vtu::write_simplices(sink, complex, points, &[]),
            Format::Svg => |sink, complex, points| svg::draw(sink, points, Some(complex), None, None),
            Format::Pflotran | Format::Tough2 | Format::OpenFoam => {
                return Err(Cause::CannotHold { format, what: "simplices; it is for Voronoi meshes".into() }.into());
            }
        };
        let (points, complex) = (written.fit_points(points, format)?, written.fit_simplices(complex, format)?);
        write_file(path, |sink| write(sink, &complex, &points))?;
        Ok(written)
    })
}

/// Writes one index a line.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("rows.txt");
/// delone_io::write_indices(&path, &[7, 0, 12])?;
/// assert_eq!(std::fs::read_to_string(&path)?, "7\n0\n12\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_indices(path: impl AsRef<Path>, indices: &[u32]) -> Result<(), Error> {
    in_file(path, |path| Ok(write_file(path, |sink| text::write_index_rows(sink, indices, 1, "", 0))?))
}

/// Writes a table with one point a line and no header: with commas for `.csv`, tabs for `.tsv`, and otherwise spaces.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("points.csv");
/// delone_io::write_points(&path, &delone_geom::Points::from_rows([[0.1, 1e-300]])?)?;
/// assert_eq!(std::fs::read_to_string(&path)?, "0.1,1e-300\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_points(path: impl AsRef<Path>, points: &Points<'_>) -> Result<(), Error> {
    in_file(path, |path| {
        let gap = text::separator(path, b' ');
        Ok(write_file(path, |sink| text::write_numbers(sink, points.as_flat(), points.dimension(), "", gap))?)
    })
}
