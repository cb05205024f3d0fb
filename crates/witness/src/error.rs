//! Why a witness complex cannot be built.

use delone_geom::Cancelled;

/// Input that is refused. A complex that is merely no manifold is no error: see
/// [`WitnessComplex::faulty_landmarks`](crate::WitnessComplex::faulty_landmarks).
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is outside its range.
    #[error("{name} is {value}, but it must be {range}")]
    BadOption {
        /// The option at fault.
        name: &'static str,
        /// What it was set to.
        value: f64,
        /// What it may be.
        range: &'static str,
    },
    /// The net was taken of other items.
    #[error("the landmarks are a net of {net} items, but there are {witnesses} witnesses")]
    ForeignNet {
        /// The number of items that the net was taken of.
        net: usize,
        /// The number of witnesses.
        witnesses: usize,
    },
    /// The smallest closed k-manifold has k + 2 vertices.
    #[error("too few landmarks: dimension {dimension} needs at least {}, and there are {count}", dimension + 2)]
    TooFewLandmarks {
        /// The number of landmarks.
        count: usize,
        /// The dimension asked for.
        dimension: usize,
    },
    /// A witness is about as near to very many landmarks, or vouches for very many simplices.
    #[error(
        "row {row} is about as near to {count} landmarks, which is too many: the distances have no low dimension, or \
         the relaxation is too large"
    )]
    Crowded {
        /// The witness.
        row: usize,
        /// The landmarks that it would have to keep.
        count: usize,
    },
    /// The source gave something that is no distance.
    #[error(transparent)]
    Distances(#[from] delone_geom::Error),
    /// The caller cancelled the run.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}
