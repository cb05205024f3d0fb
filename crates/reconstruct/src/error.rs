//! Input from which nothing can be reconstructed.

use delone_geom::Cancelled;

use crate::Method;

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
    /// The cocone method refused the points or the dimension.
    #[error(transparent)]
    Cocone(delone_cocone::Error),
    /// The method does not give manifolds of this dimension.
    #[error("the {} method gives no manifolds of dimension {dimension}; use the tangential complex", method.name())]
    MethodDimension {
        /// The method that was asked for.
        method: Method,
        /// The dimension that was given.
        dimension: usize,
    },
    /// The witness complex refused the landmarks or the dimension.
    #[error(transparent)]
    Witness(delone_witness::Error),
    /// Two options do not go together.
    #[error("{one} and {other} do not go together")]
    Clash {
        /// One option.
        one: &'static str,
        /// The other.
        other: &'static str,
    },
    /// Something was asked for that distances alone do not allow.
    #[error("{what} needs coordinates, and there are only distances")]
    NeedsCoordinates {
        /// What was asked for.
        what: &'static str,
    },
    /// A source gave something that is no distance, or has too many items.
    #[error(transparent)]
    Distances(#[from] delone_geom::Error),
    /// The scale to smooth at is not a length.
    #[error("the scale must be a finite number of 0 or more, not {scale}")]
    Scale {
        /// The scale that was given.
        scale: f64,
    },
    /// The scale to smooth at leaves too few vertices.
    #[error("the scale {scale} is too large for these points: it leaves {count} of them")]
    ScaleTooLarge {
        /// The scale that was given.
        scale: f64,
        /// The number of points after smoothing.
        count: usize,
    },
    /// The points could not be thinned.
    #[error(transparent)]
    Sampling(delone_sampling::Error),
    /// The result is larger than a complex can be.
    #[error(transparent)]
    Complex(#[from] delone_complex::Error),
    /// The caller cancelled the run.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Cancellation is one variant, whichever crate noticed it.
macro_rules! from_methods {
    ($($source:ident => $variant:ident),*) => {$(
        impl From<$source::Error> for Error {
            fn from(error: $source::Error) -> Self {
                match error {
                    $source::Error::Cancelled(cancelled) => Self::Cancelled(cancelled),
                    other => Self::$variant(other),
                }
            }
        }
    )*};
}
from_methods!(delone_tangential => Tangential, delone_cocone => Cocone, delone_witness => Witness, delone_sampling => Sampling);
