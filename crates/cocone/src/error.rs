//! Input that is refused.

use delone_geom::Cancelled;

/// Why there are no cells, or no shape.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One point has no cell to measure.
    #[error("too few points: Voronoi cells need 2 distinct points, and there are {count}")]
    TooFewPoints {
        /// The number of distinct points.
        count: usize,
    },
    /// The ratio is not between 0 and 1.
    #[error("the ratio of heights must be above 0 and below 1, not {ratio}")]
    Ratio {
        /// The ratio that was given.
        ratio: f64,
    },
    /// The given dimension is 0, or more than the cells have.
    #[error("the dimension must be from 1 to {most} for these points, not {dimension}")]
    Dimension {
        /// The dimension that was given.
        dimension: usize,
        /// The dimension of the cells.
        most: usize,
    },
    /// A surface has no outside to walk on in more than three dimensions.
    #[error("cocones give surfaces only from the Voronoi diagram of points that span at most 3 dimensions")]
    NoOutside,
    /// The result is larger than a complex can be.
    #[error(transparent)]
    Complex(#[from] delone_complex::Error),
    /// The caller cancelled the run.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}
