//! The findings.

use delone_geom::{Aabb, MatrixLayout};
use delone_io::Note;
use delone_vorocrust::Examination;

use crate::Spread;

/// What a file holds. Rows count from 0, and those that are not finite keep their numbers.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Inspection {
    /// The name of the format, as in [`Contents`](delone_io::Contents).
    pub format: &'static str,
    /// The points or vertices that are listed, or the items of a matrix. For STL, the distinct ones.
    pub count: usize,
    /// The number of coordinates, if there are any.
    pub ambient_dimension: Option<usize>,
    /// The box about the finite points.
    pub bounds: Option<Aabb>,
    /// The rows with a value that is missing or not finite, which every other command refuses.
    pub non_finite: Vec<u32>,
    /// Of the points or the items, if there are any.
    pub spread: Option<Spread>,
    /// What is particular to the kind of content.
    pub details: Details,
    /// What suits it, or `None` if it has to be mended first.
    pub next: Option<Job>,
    /// What the reader left out or assumed.
    pub notes: Vec<Note>,
}

/// What is particular to one kind of content.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Details {
    /// Points and nothing else.
    Points,
    /// Triangles in space.
    #[non_exhaustive]
    Surface {
        /// Their number, once polygons are cut up.
        triangles: usize,
        /// The names of their groups.
        groups: Vec<String>,
        /// Their boundary, crossings and volumes.
        examination: Examination,
    },
    /// Segments in the plane.
    #[non_exhaustive]
    Outline {
        /// Their number.
        segments: usize,
        /// The names of their groups.
        groups: Vec<String>,
        /// Their free ends, crossings and areas.
        examination: Examination,
    },
    /// A triangle, or a square that is symmetric or has a zero diagonal.
    #[non_exhaustive]
    Matrix {
        /// Which entries are stored.
        layout: MatrixLayout,
        /// The largest difference between an entry and its mirror image.
        asymmetry: f64,
        /// Why it is no matrix of distances, if it is none.
        fault: Option<delone_geom::Error>,
    },
    /// A polytope in cdd's format.
    #[non_exhaustive]
    Polytope {
        /// The half-spaces that are listed, with two for an equality; 0 if it is given by points.
        half_spaces: usize,
        /// A point deep inside it, or why there is none: it is empty, unbounded or flat.
        centre: Result<Vec<f64>, delone_macbeath::Error>,
    },
    /// Simplices without coordinates.
    #[non_exhaustive]
    Complex {
        /// Their dimension.
        dimension: usize,
        /// Their number.
        simplices: usize,
        /// Whether they make a closed manifold.
        is_manifold: bool,
        /// Their Betti numbers over Z/2.
        betti_numbers: Vec<usize>,
    },
}

/// What to do with a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Job {
    /// The points lie on a shape of a lower dimension than their space.
    Reconstruct,
    /// The same from a matrix of distances.
    ReconstructFromDistances,
    /// The points fill a space of low dimension, or are few.
    Triangulate,
    /// The points show no one dimension, and it may vary among them.
    FindDimensions,
    /// The surface or outline is closed.
    Mesh,
    /// It is open, and needs a box around it.
    MeshEnclosed,
    /// The polytope can be asked which points it contains.
    Contains,
}
