//! Triangle surfaces.

use crate::{Error, Points};

/// Triangles on shared vertices. Every index names a vertex; nothing else is assumed.
#[derive(Debug, Clone, PartialEq)]
pub struct TriangleSurface {
    vertices: Points<'static>,
    triangles: Vec<[u32; 3]>,
}

impl TriangleSurface {
    /// Checks that the triangles name existing vertices.
    pub fn new(vertices: Points<'_>, triangles: Vec<[u32; 3]>) -> Result<Self, Error> {
        let (corners, count) = (triangles.as_flattened(), vertices.len());
        match corners.iter().position(|&vertex| vertex as usize >= count) {
            Some(at) => Err(Error::MissingVertex { triangle: at / 3, vertex: corners[at], count }),
            None => Ok(Self { vertices: vertices.into_owned(), triangles }),
        }
    }

    /// The vertices.
    pub fn vertices(&self) -> &Points<'static> {
        &self.vertices
    }

    /// The triangles, as rows of [`vertices`](Self::vertices).
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }
}
