//! Faces, each stored once with what lies on both of its sides.

/// What lies on the other side of a face.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Across {
    /// The cell of this seed.
    Cell(u32),
    /// The outside, beyond the part of the boundary with this number.
    Boundary(u32),
}

/// A face between two cells, or between a cell and the outside.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Face<'a> {
    /// Rows of the mesh's vertices. In the plane they have the owner on their left; in space they run anticlockwise
    /// when the owner is seen from outside. In other dimensions their order means nothing.
    pub vertices: &'a [u32],
    /// The cell on one side.
    pub owner: u32,
    /// What is on the other.
    pub across: Across,
}

impl<'a> Face<'a> {
    /// What lies across the face from one of its two cells.
    pub fn across_from(&self, cell: u32) -> Across {
        if cell == self.owner { self.across } else { Across::Cell(self.owner) }
    }

    /// The vertices, in the order they would have if this one of the two cells were the owner.
    pub fn vertices_from(&self, cell: u32) -> impl ExactSizeIterator<Item = u32> + DoubleEndedIterator + use<'a> {
        let (vertices, owned) = (self.vertices, cell == self.owner);
        (0..vertices.len()).map(move |at| vertices[if owned { at } else { vertices.len() - 1 - at }])
    }
}

/// A list of faces, from which a [`PolyhedralMesh`](super::PolyhedralMesh) is made.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Faces {
    vertices: Vec<u32>,
    ends: Vec<usize>,
    sides: Vec<(u32, Across)>,
}

impl Faces {
    /// Adds a face. [`Face`] says what the arguments mean.
    pub fn push(&mut self, vertices: impl IntoIterator<Item = u32>, owner: u32, across: Across) {
        self.vertices.extend(vertices);
        self.ends.push(self.vertices.len());
        self.sides.push((owner, across));
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(super) fn get(&self, face: usize) -> Face<'_> {
        let (start, (owner, across)) = (if face == 0 { 0 } else { self.ends[face - 1] }, self.sides[face]);
        Face { vertices: &self.vertices[start..self.ends[face]], owner, across }
    }
}
