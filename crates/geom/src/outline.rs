//! Segments in the plane.

use crate::{Error, Groups, Points};

/// Segments on shared vertices in the plane, and points that mark the holes among the areas that they enclose.
#[derive(Debug, Clone, PartialEq)]
pub struct Outline {
    vertices: Points<'static>,
    segments: Vec<[u32; 2]>,
    groups: Groups,
    holes: Vec<[f64; 2]>,
}

impl Outline {
    /// Checks that the vertices are in the plane, and that the segments name existing ones.
    pub fn new(vertices: Points<'_>, segments: Vec<[u32; 2]>) -> Result<Self, Error> {
        if vertices.dimension() != 2 {
            return Err(Error::WrongDimension { what: "an outline", expected: 2, found: vertices.dimension() });
        }
        let (ends, count) = (segments.as_flattened(), vertices.len());
        match ends.iter().position(|&vertex| vertex as usize >= count) {
            Some(at) => Err(Error::MissingEnd { segment: at / 2, vertex: ends[at], count }),
            None => {
                Ok(Self { vertices: vertices.into_owned(), segments, groups: Groups::default(), holes: Vec::new() })
            }
        }
    }

    /// Puts each segment in a named group.
    pub fn with_groups(mut self, groups: Groups) -> Result<Self, Error> {
        groups.fit(self.segments.len())?;
        self.groups = groups;
        Ok(self)
    }

    /// Marks the enclosed area around each of these points as a hole.
    pub fn with_holes(mut self, holes: Vec<[f64; 2]>) -> Result<Self, Error> {
        Points::from_arrays(&holes)?;
        self.holes = holes;
        Ok(self)
    }

    /// The vertices.
    pub fn vertices(&self) -> &Points<'static> {
        &self.vertices
    }

    /// The segments, as rows of [`vertices`](Self::vertices).
    pub fn segments(&self) -> &[[u32; 2]] {
        &self.segments
    }

    /// The groups of the segments.
    pub fn groups(&self) -> &Groups {
        &self.groups
    }

    /// A point in each hole.
    pub fn holes(&self) -> &[[f64; 2]] {
        &self.holes
    }
}
