//! What can go wrong in building, changing or querying a triangulation.

use delone_geom::Cancelled;

/// Why a call failed. Rows and axes count from 0. A triangulation is as it was before the call.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The weights do not match the points.
    #[error("there are {weights} weights for {points} points: each point needs one")]
    WeightCount {
        /// The number of weights.
        weights: usize,
        /// The number of points.
        points: usize,
    },
    /// A weight is NaN or infinite.
    #[error("the weight of row {row} is {value}, which is not a finite number")]
    WeightNotFinite {
        /// The site at fault.
        row: u32,
        /// Its weight.
        value: f64,
    },
    /// A point to insert or look for has the wrong number of coordinates.
    #[error("the point has {found} coordinates, but the sites have {expected}")]
    WrongDimension {
        /// The ambient dimension of the triangulation.
        expected: usize,
        /// The length of the point.
        found: usize,
    },
    /// A point to insert or look for has a coordinate that is NaN or infinite.
    #[error("coordinate {axis} of the point is {value}, which is not a finite number")]
    CoordinateNotFinite {
        /// The coordinate at fault.
        axis: usize,
        /// What stands there.
        value: f64,
    },
    /// A row that was never given out, or has been removed.
    #[error("there is no site {row}: it was never inserted, or has been removed")]
    NoSuchSite {
        /// The row asked for.
        row: u32,
    },
    /// Every row has been given out.
    #[error("a triangulation takes at most {limit} sites, removed ones included")]
    TooManySites {
        /// [`Points::MAX_LEN`](delone_geom::Points::MAX_LEN).
        limit: usize,
    },
    /// The sites span a flat of too high a dimension.
    #[error("the points span more than {limit} dimensions, which is the limit: project them to fewer")]
    TooManyDimensions {
        /// The highest dimension of a triangulation.
        limit: usize,
    },
    /// The triangulation exceeds the limit of its options or of its 32-bit handles, or is forecast to.
    #[error(
        "the triangulation would reach an estimated {estimate} simplices, and the limit is {limit}: \
         use fewer points or fewer dimensions"
    )]
    TooManySimplices {
        /// The forecast, at most `u64::MAX`, or the count that had been reached.
        estimate: u64,
        /// The limit in force.
        limit: u64,
    },
    /// The system refused memory for more simplices.
    #[error("out of memory after {simplices} simplices")]
    OutOfMemory {
        /// How many were held, counting one for each facet of the hull.
        simplices: u64,
    },
    /// The call was stopped through its [`Control`](delone_geom::Control).
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}
