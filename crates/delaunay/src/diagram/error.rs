//! Why a diagram could not be made.

use delone_geom::Cancelled;

/// Why a diagram could not be made, or is not a mesh.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The triangulation has no sites.
    #[error("a diagram needs at least one site")]
    NoSites,
    /// The box or a half-space belongs to another space than the sites.
    #[error("the region has dimension {found}, but the sites have {expected} coordinates")]
    WrongDimension {
        /// The number of coordinates of a site.
        expected: usize,
        /// The dimension of the box or the half-space.
        found: usize,
    },
    /// The sites have too many coordinates. The limit is lower for a clipped diagram, as a box has 2^d corners.
    #[error("the sites have {found} coordinates, and the limit for these cells is {limit}")]
    TooManyDimensions {
        /// The number of coordinates of a site.
        found: usize,
        /// The most that are allowed.
        limit: usize,
    },
    /// The box is flat, or the half-spaces have no interior point in common.
    #[error("the region to clip to is flat or empty")]
    EmptyRegion,
    /// Every cell has to be bounded for what was asked.
    #[error("some cells are unbounded: clip the diagram to a box or a bounded polytope")]
    Unbounded,
    /// A vertex or a cell is beyond the range of `f64`.
    #[error("a cell reaches beyond the largest floating-point number: clip the diagram to a smaller region")]
    Overflow,
    /// The diagram would pass the limit of its options.
    #[error("the diagram would have {vertices} vertices or more, and the limit is {limit}")]
    TooManyVertices {
        /// The count that had been reached, before coinciding vertices are merged.
        vertices: usize,
        /// The limit in force.
        limit: usize,
    },
    /// The diagram has more facets than a mesh can hold.
    #[error(transparent)]
    Mesh(#[from] delone_geom::mesh::Error),
    /// The sites could not be triangulated.
    #[error(transparent)]
    Triangulation(crate::Error),
    /// The call was stopped through its [`Control`](delone_geom::Control).
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        match error {
            crate::Error::Cancelled(cancelled) => Self::Cancelled(cancelled),
            other => Self::Triangulation(other),
        }
    }
}
