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

use super::ReadOptions;
use super::table::Purpose;
use crate::error::Fault;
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
    Ok(ReadOptions::default().surface(path)?.0)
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
    Ok(ReadOptions::default().outline(path)?.0)
}

impl Shape {
    pub(super) fn new(Listing { points, elements }: Listing, notes: &mut Vec<Note>) -> Result<Self, Fault> {
        Ok(match elements? {
            elements if elements.has_polygons() => Self::Surface(elements.into_surface(points, notes)?),
            elements if elements.has_segments() => Self::Outline(elements.into_outline(points, notes)?),
            _ => Self::Points(points),
        })
    }

    /// The points, or the vertices.
    pub fn points(&self) -> &Points<'static> {
        match self {
            Self::Surface(surface) => surface.vertices(),
            Self::Outline(outline) => outline.vertices(),
            Self::Points(points) => points,
        }
    }
}

impl ReadOptions {
    /// As [`read_surface`].
    pub fn surface(&self, path: impl AsRef<Path>) -> Result<(TriangleSurface, Vec<Note>), Error> {
        self.read(path, |source, path, found| {
            let Listing { points, elements } = self.listing(source, path, Purpose::Points, found)?;
            Some(elements?)
                .filter(Elements::has_polygons)
                .ok_or(Cause::Lacks("faces"))?
                .into_surface(points, &mut found.notes)
        })
    }

    /// As [`read_outline`].
    pub fn outline(&self, path: impl AsRef<Path>) -> Result<(Outline, Vec<Note>), Error> {
        self.read(path, |source, path, found| {
            let Listing { points, elements } = self.listing(source, path, Purpose::Points, found)?;
            Some(elements?)
                .filter(Elements::has_segments)
                .ok_or(Cause::Lacks("segments"))?
                .into_outline(points, &mut found.notes)
        })
    }

    /// Reads a file as a surface if it has faces, as an outline if it has only segments, and otherwise as points.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("scan.obj");
    /// std::fs::write(&path, "v 0 0 0\nv 1 0 0\n")?;
    /// let (shape, _notes) = delone_io::ReadOptions::default().shape(&path)?;
    /// assert!(matches!(shape, delone_io::Shape::Points(_)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn shape(&self, path: impl AsRef<Path>) -> Result<(Shape, Vec<Note>), Error> {
        self.read(path, |source, path, found| {
            Shape::new(self.listing(source, path, Purpose::Points, found)?, &mut found.notes)
        })
    }
}
