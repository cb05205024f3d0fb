//! Input that is refused.

use std::fmt;

use delone_geom::Cancelled;

/// Which points a refused row belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The points that are indexed.
    Site,
    /// The points that are asked about. A single query is row 0.
    Query,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Site { "sites" } else { "queries" })
    }
}

/// Why there is no distance, no index or no answer. Rows and columns count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Nothing can be nearest.
    #[error("there are no sites")]
    NoSites,
    /// ε is negative or not finite.
    #[error("eps must be a finite number, 0 or more, not {eps}")]
    Eps {
        /// The value that was given.
        eps: f64,
    },
    /// The unit ball of this Minkowski distance is not smooth and convex.
    #[error("the Minkowski exponent must be finite and above 1, not {exponent}")]
    Exponent {
        /// The value that was given.
        exponent: f64,
    },
    /// The radius of a search is negative or not a number.
    #[error("the radius must be 0 or more, not {radius}")]
    Radius {
        /// The value that was given.
        radius: f64,
    },
    /// A weight is not positive and finite.
    #[error("row {row} of the weights: a weight must be positive and finite, not {weight}")]
    Weight {
        /// The row of the weight.
        row: usize,
        /// The value that was given.
        weight: f64,
    },
    /// The entries do not fill a square matrix.
    #[error("a matrix must be square, and {entries} entries in a row do not make a square")]
    NotSquare {
        /// The number of entries for each matrix.
        entries: usize,
    },
    /// A matrix differs from its transpose by more than rounding.
    #[error("row {row} of the matrices: the matrix is not symmetric, so it is not positive definite")]
    NotSymmetric {
        /// The row that holds the matrix.
        row: usize,
    },
    /// A matrix has an eigenvalue that is negative, or zero to within rounding.
    #[error("row {row} of the matrices: the matrix is not positive definite")]
    NotPositiveDefinite {
        /// The row that holds the matrix.
        row: usize,
    },
    /// A caller's body does not lie between the radii that it states.
    #[error("row {row} of the sites: its body does not lie between balls of the radii {inner} and {outer}")]
    Radii {
        /// The site.
        row: usize,
        /// The stated radius of a ball inside.
        inner: f64,
        /// The stated radius of a ball around.
        outer: f64,
    },
    /// There is not one row of parameters for each site.
    #[error("{sites} sites have {parameters} rows of parameters: row {} has no partner", sites.min(parameters))]
    ParameterCount {
        /// The number of sites.
        sites: usize,
        /// The number of weights, matrices or bodies.
        parameters: usize,
    },
    /// The sites do not fit the distance, or the queries do not fit the sites.
    #[error("each row of the {role} has {found} coordinates, where {expected} are needed")]
    Dimension {
        /// The points that do not fit.
        role: Role,
        /// The dimension of the matrices for sites, and of the sites for queries.
        expected: usize,
        /// Their dimension.
        found: usize,
    },
    /// A coordinate is one at which the distance is not defined.
    #[error("row {row}, column {column} of the {role}: {value} {}", cause(*value))]
    Coordinate {
        /// The points that hold it.
        role: Role,
        /// Its row.
        row: usize,
        /// Its column.
        column: usize,
        /// The coordinate.
        value: f64,
    },
    /// A point is outside the domain of a caller's generator.
    #[error("row {row} of the {role} is outside the domain of the generator")]
    Domain {
        /// The points that hold it.
        role: Role,
        /// Its row.
        row: usize,
    },
    /// The approximate Voronoi diagram would be too large.
    #[error(
        "the avd index is too large for {sites} sites in dimension {dimension}, where it takes at most {limit}; \
         use the tree index"
    )]
    TooLarge {
        /// The number of sites.
        sites: usize,
        /// Their dimension.
        dimension: usize,
        /// The most sites in that dimension.
        limit: usize,
    },
    /// The cells of an approximate Voronoi diagram know only of the nearest site.
    #[error("the avd index finds only the nearest site; use the tree index for the k nearest or a radius")]
    NearestOnly,
    /// The caller cancelled the run.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

fn cause(value: f64) -> &'static str {
    match value {
        _ if !value.is_finite() => "is not finite",
        0.0 => "is zero, which is outside the domain of the divergence",
        ..0.0 => "is negative, and outside the domain of the divergence",
        _ => "is outside the domain of the divergence",
    }
}
