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
    write_complexes(path, format, &[complex.into()], points, None)
}

/// A small whole number for each point, such as its dimension.
#[derive(Debug, Clone, Copy)]
pub struct PointLabels<'a> {
    name: &'a str,
    values: &'a [u32],
}

impl<'a> PointLabels<'a> {
    /// A writer checks that there is a value for each point, and that the name is of letters and underscores.
    pub fn new(name: &'a str, values: &'a [u32]) -> Self {
        Self { name, values }
    }

    /// The colour of a value: grey, red, green and blue from 0 to 3, and four more that repeat.
    fn colour(value: u32) -> [u8; 3] {
        const FIRST: [[u8; 3]; 4] = [[190, 190, 190], [214, 39, 40], [44, 160, 44], [31, 119, 180]];
        const LATER: [[u8; 3]; 4] = [[255, 127, 14], [148, 103, 189], [23, 190, 207], [140, 86, 75]];
        *FIRST.get(value as usize).unwrap_or(&LATER[value as usize % LATER.len()])
    }

    fn check(&self, points: &Points<'_>, format: Format) -> Result<(), Cause> {
        let (name, count) = (self.name, self.values.len());
        let what = if count != points.len() {
            format!("{count} labels for {} points", points.len())
        } else if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_') {
            format!("labels named {name:?}; use letters and underscores")
        } else {
            return Ok(());
        };
        Err(Cause::CannotHold { format, what })
    }
}

/// As [`write_complex`], for complexes of any dimensions on the same points.
///
/// PLY and VTU also hold the `labels`, as numbers and as colours. The other formats leave them out.
pub fn write_complexes(
    path: impl AsRef<Path>,
    format: Format,
    complexes: &[Simplices<'_>],
    points: &Points<'_>,
    labels: Option<PointLabels<'_>>,
) -> Result<Written, Error> {
    in_file(path, |path| {
        complexes.iter().try_for_each(|complex| complex.check(points))?;
        labels.iter().try_for_each(|labels| labels.check(points, format))?;
        let mut written = Written::default();
        match format {
            Format::Simplices => {
                write_file(path, |sink| {
                    let mut each = complexes.iter();
                    each.try_for_each(|one| text::write_index_rows(sink, one.as_flat(), one.dimension() + 1, "", 0))
                })?;
                return Ok(written);
            }
            Format::Pflotran | Format::Tough2 | Format::OpenFoam => {
                return Err(Cause::CannotHold { format, what: "simplices; it is for Voronoi meshes".into() }.into());
            }
            _ => {}
        }
        let points = written.fit_points(points, format)?;
        let fitted = complexes.iter().map(|complex| written.fit_simplices(complex.view(), format));
        let layers = Simplices::by_dimension(fitted.collect::<Result<_, _>>()?);
        write_file(path, |sink| match format {
            Format::Off => surface::write_off(sink, &layers, &points),
            Format::Ply => surface::write_ply(sink, &layers, &points, None, labels),
            Format::Obj => surface::write_obj(sink, &layers, &points),
            Format::Vtu => vtu::write_simplices(sink, &layers, &points, &[], labels),
            _ => svg::draw(sink, &points, layers.last(), None, None),
        })?;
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

/// Writes an index and a distance a line, parted as by [`write_points`]. The distance reads back the same, and may be `inf`.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("nearest.txt");
/// delone_io::write_neighbours(&path, &[(7, 0.1), (0, f64::INFINITY)])?;
/// assert_eq!(std::fs::read_to_string(&path)?, "7 0.1\n0 inf\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_neighbours(path: impl AsRef<Path>, neighbours: &[(u32, f64)]) -> Result<(), Error> {
    in_file(path, |path| {
        let gap = text::separator(path, b' ');
        let line = |line: &mut Vec<u8>, row: usize| {
            text::push_index(line, neighbours[row].0, gap);
            text::push_numbers(line, &[neighbours[row].1], gap, b'\n');
        };
        Ok(write_file(path, |sink| text::write_each(sink, neighbours.len(), 2, line))?)
    })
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
