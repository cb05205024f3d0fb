//! Reads surfaces and outlines: vertices, and the polygons or segments on them.

mod elements;
pub(super) mod obj;
pub(super) mod ply;
pub(super) mod poly;
mod polygon;
pub(super) mod stl;
mod words;

use std::path::Path;

use delone_geom::{Outline, Points, TriangleSurface};
pub(super) use elements::{Elements, Listing};
pub(super) use words::{Words, integer};

use super::{content_of, read_listing};
use crate::error::{Fault, in_file};
use crate::{Cause, Error, Note};

/// What a file turned out to hold, by the highest dimension of its elements.
#[derive(Debug, Clone, PartialEq)]
pub enum Shape {
    /// It has faces.
    Surface(TriangleSurface),
    /// It has segments and no faces.
    Outline(Outline),
    /// It has neither.
    Points(Points<'static>),
}

/// Reads a surface from OBJ, OFF, STL or PLY, and cuts its polygons into triangles.
///
/// The vertices are those of the file, in order; for STL, the distinct ones. Objects, groups, materials and solids
/// become the surface's groups.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("lid.obj");
/// std::fs::write(&path, "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\ng lid\nf 1 2 3 4\n")?;
/// let surface = delone_io::read_surface(&path)?;
/// assert_eq!(surface.triangles().len(), 2);
/// assert_eq!(surface.groups().names(), ["lid"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_surface(path: impl AsRef<Path>) -> Result<TriangleSurface, Error> {
    Ok(read_surface_with_notes(path)?.0)
}

/// As [`read_surface`], with a note on everything that was left out or assumed.
pub fn read_surface_with_notes(path: impl AsRef<Path>) -> Result<(TriangleSurface, Vec<Note>), Error> {
    read_as(path, |points, elements, notes| {
        if elements.has_polygons() { elements.into_surface(points, notes) } else { Err(Cause::Lacks("faces").into()) }
    })
}

/// Reads segments in the plane from Triangle's `.poly`, or from the lines of an OBJ, OFF or PLY file.
///
/// Boundary markers and groups become the outline's groups. Vertices in space must agree in one coordinate, which is
/// left out.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("field.poly");
/// std::fs::write(&path, "3 2 0 0\n1 0 0\n2 4 0\n3 0 3\n3 0\n1 1 2\n2 2 3\n3 3 1\n0\n")?;
/// assert_eq!(delone_io::read_outline(&path)?.segments(), [[0, 1], [1, 2], [2, 0]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_outline(path: impl AsRef<Path>) -> Result<Outline, Error> {
    Ok(read_outline_with_notes(path)?.0)
}

/// As [`read_outline`], with a note on everything that was left out or assumed.
pub fn read_outline_with_notes(path: impl AsRef<Path>) -> Result<(Outline, Vec<Note>), Error> {
    read_as(path, |points, elements, notes| {
        if elements.has_segments() {
            elements.into_outline(points, notes)
        } else {
            Err(Cause::Lacks("segments").into())
        }
    })
}

/// Reads a file as a surface if it has faces, as an outline if it has only segments, and otherwise as points.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("scan.obj");
/// std::fs::write(&path, "v 0 0 0\nv 1 0 0\n")?;
/// let (shape, _notes) = delone_io::read_shape_with_notes(&path)?;
/// assert!(matches!(shape, delone_io::Shape::Points(_)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_shape_with_notes(path: impl AsRef<Path>) -> Result<(Shape, Vec<Note>), Error> {
    read_as(path, |points, elements, notes| {
        Ok(if elements.has_polygons() {
            Shape::Surface(elements.into_surface(points, notes)?)
        } else if elements.has_segments() {
            Shape::Outline(elements.into_outline(points, notes)?)
        } else {
            Shape::Points(points)
        })
    })
}

fn read_as<T>(
    path: impl AsRef<Path>,
    make: impl FnOnce(Points<'static>, Elements, &mut Vec<Note>) -> Result<T, Fault>,
) -> Result<(T, Vec<Note>), Error> {
    in_file(path, |path| {
        let mut notes = Vec::new();
        let Listing { points, elements } = read_listing(path, content_of(path), &mut notes)?;
        Ok((make(points, elements?, &mut notes)?, notes))
    })
}
