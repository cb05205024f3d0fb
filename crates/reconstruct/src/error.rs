//! Input from which nothing can be reconstructed.

use delone_geom::Cancelled;

/// Input that is refused. Points that are merely no manifold are no error: see
/// [`Reconstruction::faults`](crate::Reconstruction::faults).
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are several rows, but only one point.
    #[error("all {count} points are equal")]
    AllEqual {
        /// The number of rows.
        count: usize,
    },
    /// There are too few distinct points to estimate a dimension from.
    #[error(
        "too few points: at least {needed} distinct points are needed to tell the dimension, and there are {count}"
    )]
    TooFewPoints {
        /// The number of distinct points.
        count: usize,
        /// The least that will do.
        needed: usize,
    },
    /// There is not one frame for each row.
    #[error("there are {frames} frames for {points} points")]
    FrameCount {
        /// The number of frames.
        frames: usize,
        /// The number of rows.
        points: usize,
    },
    /// A complex names a row that the points do not have.
    #[error("the complex names row {row}, but there are only {count} points")]
    MissingRow {
        /// The label at fault.
        row: u32,
        /// The number of rows.
        count: usize,
    },
    /// The tangential complex refused the points or the dimension.
    #[error(transparent)]
    Tangential(delone_tangential::Error),
    /// The result is larger than a complex can be.
    #[error(transparent)]
    Complex(#[from] delone_complex::Error),
    /// The caller cancelled the run.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl From<delone_tangential::Error> for Error {
    fn from(error: delone_tangential::Error) -> Self {
        match error {
            delone_tangential::Error::Cancelled(cancelled) => Self::Cancelled(cancelled),
            other => Self::Tangential(other),
        }
    }
}
