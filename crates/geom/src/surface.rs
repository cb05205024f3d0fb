//! Triangle surfaces.

use crate::{Error, Groups, Points};

/// Triangles on shared vertices. Every index names a vertex; nothing else is assumed.
#[derive(Debug, Clone, PartialEq)]
pub struct TriangleSurface {
    vertices: Points<'static>,
    triangles: Vec<[u32; 3]>,
    groups: Groups,
    faces: Vec<u32>,
}

impl TriangleSurface {
    /// Checks that the triangles name existing vertices.
    pub fn new(vertices: Points<'_>, triangles: Vec<[u32; 3]>) -> Result<Self, Error> {
        let (corners, count) = (triangles.as_flattened(), vertices.len());
        match corners.iter().position(|&vertex| vertex as usize >= count) {
            Some(at) => Err(Error::MissingVertex { triangle: at / 3, vertex: corners[at], count }),
            None => {
                Ok(Self { vertices: vertices.into_owned(), triangles, groups: Groups::default(), faces: Vec::new() })
            }
        }
    }

    /// Puts each triangle in a named group.
    pub fn with_groups(mut self, groups: Groups) -> Result<Self, Error> {
        groups.fit(self.triangles.len())?;
        self.groups = groups;
        Ok(self)
    }

    /// Says which polygon each triangle was cut from, so that messages can name a face as its file does.
    pub fn with_faces(mut self, faces: Vec<u32>) -> Result<Self, Error> {
        if faces.len() != self.triangles.len() {
            return Err(Error::WrongCount { what: "face numbers", expected: self.triangles.len(), found: faces.len() });
        }
        self.faces = faces;
        Ok(self)
    }

    /// The vertices.
    pub fn vertices(&self) -> &Points<'static> {
        &self.vertices
    }

    /// The triangles, as rows of [`vertices`](Self::vertices).
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The groups of the triangles.
    pub fn groups(&self) -> &Groups {
        &self.groups
    }

    /// The polygon that a triangle was cut from, counted from 0. By default each triangle is its own.
    pub fn face(&self, triangle: u32) -> u32 {
        self.faces.get(triangle as usize).copied().unwrap_or(triangle)
    }
}
