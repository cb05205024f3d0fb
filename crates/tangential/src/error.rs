//! Why a tangential complex cannot be built.

use delone_geom::Cancelled;

use crate::MAX_DIMENSION;

/// Input that is refused. A sample that merely cannot be repaired is no error: its faults are in the result.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The manifold would not fit in the space.
    #[error("the points have {ambient} coordinates, so they cannot lie on a manifold of dimension {dimension}")]
    DimensionAboveAmbient {
        /// The dimension asked for.
        dimension: usize,
        /// The dimension of the space.
        ambient: usize,
    },
    /// The dimension is 0, or above [`MAX_DIMENSION`].
    #[error("the dimension of the manifold must be from 1 to {MAX_DIMENSION}, not {dimension}")]
    UnsupportedDimension {
        /// The dimension asked for.
        dimension: usize,
    },
    /// The smallest closed k-manifold has k + 2 vertices.
    #[error("too few points: a closed manifold of dimension {dimension} needs at least {} distinct points, and there are {count}", dimension + 2)]
    TooFewPoints {
        /// The number of points.
        count: usize,
        /// The dimension asked for.
        dimension: usize,
    },
    /// The caller's frames do not go with the points.
    #[error("{what} is {found} for the frames, but {expected} for the manifold")]
    MismatchedFrames {
        /// The quantity that differs.
        what: &'static str,
        /// Its value for the points and the options.
        expected: usize,
        /// Its value for the frames.
        found: usize,
    },
    /// The stars would take too much time or memory, judging by a few of them.
    #[error(
        "in dimension {dimension} the stars would hold more than the limit of {limit} simplices in all; use fewer points"
    )]
    TooLarge {
        /// The dimension asked for.
        dimension: usize,
        /// The most simplices, each counted once for each star that it is in.
        limit: usize,
    },
    /// The caller cancelled the run.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}
