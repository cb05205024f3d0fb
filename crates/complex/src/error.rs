//! What can be wrong with a list of simplices, or with a question about it.

/// Input that this crate refuses. Simplices count from 0, in the order given.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A simplex has too few or too many vertices for the dimension.
    #[error("simplex {simplex} has {found} vertices, but {expected} were expected")]
    Ragged {
        /// The simplex at fault.
        simplex: usize,
        /// The dimension plus one.
        expected: usize,
        /// The number of vertices given.
        found: usize,
    },
    /// A simplex names one vertex twice.
    #[error("simplex {simplex} names vertex {vertex} twice")]
    RepeatedVertex {
        /// The simplex at fault.
        simplex: usize,
        /// The label that is repeated.
        vertex: u32,
    },
    /// Two simplices have the same vertices, in whatever order.
    #[error("simplex {simplex} has the same vertices as simplex {first}")]
    RepeatedSimplex {
        /// The earliest simplex that repeats another.
        simplex: usize,
        /// The simplex that it repeats.
        first: usize,
    },
    /// The dimension is above the limit.
    #[error("dimension {dimension} is above the limit of {limit}")]
    DimensionTooHigh {
        /// The dimension given.
        dimension: usize,
        /// [`Complex::MAX_DIMENSION`](crate::Complex::MAX_DIMENSION).
        limit: usize,
    },
    /// More simplices than 32-bit indices can address.
    #[error("{count} simplices are more than the limit of {limit}")]
    TooManySimplices {
        /// The number of simplices.
        count: usize,
        /// [`Complex::MAX_LEN`](crate::Complex::MAX_LEN).
        limit: usize,
    },
    /// Betti numbers were asked for over a ring that is no field.
    #[error("the modulus {modulus} is not a prime")]
    NotPrime {
        /// The number given.
        modulus: u32,
    },
}
