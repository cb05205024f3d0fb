//! Meshes of polytopes, one for each seed, on shared vertices and shared faces.
//!
//! Invariant: every index names a vertex or a cell that exists, and no face has one cell on both sides. That the cells
//! are closed is up to whatever made the faces.

mod conforming;
mod faces;

pub use conforming::{ConformingMesh, Interface};
pub use faces::{Across, Face, Faces};

use crate::{Points, kernel};

/// Cells in any dimension, numbered as their seeds are. A cell without faces is empty.
///
/// ```
/// use delone_geom::Points;
/// use delone_geom::mesh::{Across, Faces, PolyhedralMesh};
///
/// // The unit square, cut along a diagonal.
/// let mut faces = Faces::default();
/// faces.push([2, 0], 0, Across::Cell(1));
/// for (edge, owner) in [([0, 1], 0), ([1, 2], 0), ([2, 3], 1), ([3, 0], 1)] {
///     faces.push(edge, owner, Across::Boundary(0));
/// }
/// let vertices = Points::from_rows([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
/// let seeds = Points::from_rows([[0.75, 0.25], [0.25, 0.75]])?;
/// let mesh = PolyhedralMesh::new(vertices, faces, seeds, vec![0.5, 0.5])?;
/// assert_eq!(mesh.cell_vertices(1), [0, 2, 3]);
/// assert_eq!(mesh.face_area(1), Some(1.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct PolyhedralMesh {
    vertices: Points<'static>,
    faces: Faces,
    seeds: Points<'static>,
    volumes: Vec<f64>,
    /// Where the faces of each cell start in `cell_faces`, and where those of the last end.
    cell_starts: Vec<usize>,
    cell_faces: Vec<u32>,
}

/// The parts of a mesh do not fit together.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The seeds have another dimension than the vertices, or there is not one volume for each.
    #[error("the seeds must have the dimension of the vertices, and one volume each")]
    BadSeeds,
    /// The face with this number cannot be one.
    #[error("face {0} names a vertex or a cell that does not exist, or has one cell on both sides")]
    BadFace(usize),
    /// The cell with this number has no region, or one without a name.
    #[error("cell {0} needs one region, counted from 1, that has a name")]
    BadRegion(usize),
    /// The face with this number is listed wrongly among the interfaces, or is missing from them.
    #[error("face {0} is not listed as an interface once, with its patch and any seed beyond it, as its sides require")]
    BadInterface(usize),
    /// More faces than 32-bit indices can name.
    #[error("{0} faces are more than the limit of {limit}", limit = u32::MAX)]
    TooManyFaces(usize),
}

impl PolyhedralMesh {
    /// Checks the indices and lists the faces of each cell. There is one seed and one volume for each cell.
    pub fn new(vertices: Points<'_>, faces: Faces, seeds: Points<'_>, volumes: Vec<f64>) -> Result<Self, Error> {
        if seeds.dimension() != vertices.dimension() || volumes.len() != seeds.len() {
            return Err(Error::BadSeeds);
        }
        let face_count = u32::try_from(faces.len()).map_err(|_| Error::TooManyFaces(faces.len()))?;
        let cells_of = |face: Face<'_>| {
            let other = if let Across::Cell(cell) = face.across { Some(cell) } else { None };
            std::iter::once(face.owner).chain(other).map(|cell| cell as usize)
        };
        let (vertex_count, mut cell_starts) = (vertices.len(), vec![0; seeds.len() + 1]);
        for at in 0..faces.len() {
            let face = faces.get(at);
            let in_range = face.vertices.iter().all(|&vertex| (vertex as usize) < vertex_count)
                && cells_of(face).all(|cell| cell < volumes.len());
            if !in_range || face.across == Across::Cell(face.owner) {
                return Err(Error::BadFace(at));
            }
            cells_of(face).for_each(|cell| cell_starts[cell] += 1);
        }
        // Each count becomes the end of its list, and moves back to the start as the list is filled.
        for cell in 0..seeds.len() {
            cell_starts[cell + 1] += cell_starts[cell];
        }
        let mut cell_faces = vec![0; cell_starts[seeds.len()]];
        for face in (0..face_count).rev() {
            for cell in cells_of(faces.get(face as usize)) {
                cell_starts[cell] -= 1;
                cell_faces[cell_starts[cell]] = face;
            }
        }
        Ok(Self { vertices: vertices.into_owned(), faces, seeds: seeds.into_owned(), volumes, cell_starts, cell_faces })
    }

    /// The dimension of the space.
    pub fn dimension(&self) -> usize {
        self.seeds.dimension()
    }

    /// The number of cells, empty ones included.
    pub fn len(&self) -> usize {
        self.volumes.len()
    }

    /// Whether there are no seeds.
    pub fn is_empty(&self) -> bool {
        self.volumes.is_empty()
    }

    /// The corners of all cells.
    pub fn vertices(&self) -> &Points<'static> {
        &self.vertices
    }

    /// The seed of each cell.
    pub fn seeds(&self) -> &Points<'static> {
        &self.seeds
    }

    /// The volume of each cell.
    pub fn volumes(&self) -> &[f64] {
        &self.volumes
    }

    /// Every face, once.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = Face<'_>> {
        (0..self.faces.len()).map(|face| self.faces.get(face))
    }

    /// The face with this number.
    ///
    /// # Panics
    /// If there is none, as indexing does.
    #[inline]
    pub fn face(&self, face: u32) -> Face<'_> {
        self.faces.get(face as usize)
    }

    /// The area of a face in space, or its length in the plane. In other dimensions it is `None`.
    ///
    /// # Panics
    /// If there is no such face, as indexing does.
    #[inline]
    pub fn face_area(&self, face: u32) -> Option<f64> {
        let corner = |&vertex: &u32| &self.vertices[vertex as usize];
        match (self.dimension(), self.face(face).vertices) {
            (2, [from, to]) => Some(kernel::distance(corner(from), corner(to))),
            (3, [first, second, rest @ ..]) => {
                let (origin, mut sum) = (corner(first), [0.0; 3]);
                let spoke = |end: &[f64]| [0, 1, 2].map(|axis| end[axis] - origin[axis]);
                rest.iter().map(corner).map(spoke).fold(spoke(corner(second)), |a, b| {
                    (0..3).for_each(|i| sum[i] += a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
                    b
                });
                Some(kernel::distance(&sum, &[0.0; 3]) / 2.0)
            }
            (2 | 3, _) => Some(0.0),
            _ => None,
        }
    }

    /// The numbers of a cell's faces, in ascending order.
    ///
    /// # Panics
    /// If there is no such cell, as indexing does.
    #[inline]
    pub fn cell_faces(&self, cell: u32) -> &[u32] {
        &self.cell_faces[self.cell_starts[cell as usize]..self.cell_starts[cell as usize + 1]]
    }

    /// The distinct vertices of a cell: anticlockwise in the plane, and otherwise in ascending order.
    ///
    /// # Panics
    /// If there is no such cell, as indexing does.
    pub fn cell_vertices(&self, cell: u32) -> Vec<u32> {
        let faces = self.cell_faces(cell).iter().map(|&face| self.face(face));
        let mut vertices: Vec<u32> = faces.clone().flat_map(|face| face.vertices).copied().collect();
        vertices.sort_unstable();
        vertices.dedup();
        if self.dimension() == 2 && vertices.len() > 1 {
            let ends = faces.map(|face| face.vertices_from(cell)).filter_map(|mut ends| ends.next().zip(ends.next()));
            vertices = chain(vertices, ends);
        }
        vertices
    }
}

/// Puts sorted vertices in order along directed edges: from the start of the chain if it is open, as it is for an
/// unbounded cell, and otherwise from the first vertex. None is lost if the edges make no single chain.
fn chain(sorted: Vec<u32>, edges: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
    let (mut next, mut entered) = (vec![None; sorted.len()], vec![false; sorted.len()]);
    let position = |vertex: u32| sorted.partition_point(|&other| other < vertex);
    for (from, to) in edges {
        next[position(from)] = Some(position(to));
        entered[position(to)] = true;
    }
    let (mut listed, mut ordered) = (vec![false; sorted.len()], Vec::with_capacity(sorted.len()));
    for start in (0..sorted.len()).filter(|&at| !entered[at]).chain(0..sorted.len()) {
        let mut walk = Some(start);
        while let Some(at) = walk.filter(|&at| !listed[at]) {
            listed[at] = true;
            ordered.push(sorted[at]);
            walk = next[at];
        }
    }
    ordered
}
