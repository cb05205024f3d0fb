//! What can go wrong in drawing or measuring a sample.

use delone_geom::Cancelled;

use crate::tangent::FrameError;

/// Input that this crate refuses. Rows count from 0.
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
    /// A row was named that does not exist.
    #[error("row {row} was named, but there are only {count} rows")]
    MissingRow {
        /// The row named.
        row: usize,
        /// The number of rows.
        count: usize,
    },
    /// There is too little to measure.
    #[error("{found} {what} were given, but at least {needed} are needed")]
    TooFew {
        /// What is lacking.
        what: &'static str,
        /// The least number.
        needed: usize,
        /// The number given.
        found: usize,
    },
    /// A list that should have an entry for each point does not.
    #[error("there are {found} {what} for {expected} points")]
    WrongCount {
        /// The list at fault.
        what: &'static str,
        /// The number of points.
        expected: usize,
        /// The length of the list.
        found: usize,
    },
    /// A weight or a feature size is outside its range.
    #[error("row {row}: the {name} is {value}, but it must be {range}")]
    BadValue {
        /// The row at fault.
        row: usize,
        /// What the value is.
        name: &'static str,
        /// The value.
        value: f64,
        /// What it may be.
        range: &'static str,
    },
    /// The sample does not look like a manifold of any dimension.
    #[error("no neighbourhood size shows a dimension: the sample is too thin or too noisy, so give the dimension")]
    NoDimension,
    /// A Poisson-disk radius is not a length that the domain's coordinates can resolve.
    #[error("the radius at {point:?} is {radius:e}, but it must be finite and at least {least:e} in this domain")]
    BadRadius {
        /// Where the radius was asked for.
        point: Vec<f64>,
        /// What it was.
        radius: f64,
        /// The least radius that the coordinates resolve.
        least: f64,
    },
    /// A Poisson-disk sample would be larger than allowed.
    #[error("the sample would have more than the limit of {limit} points; use a larger radius, or raise the limit")]
    SampleTooLarge {
        /// The most points allowed.
        limit: usize,
    },
    /// The search for gaps between disks, whose cost grows exponentially with the dimension, was given up.
    #[error("a cell in dimension {dimension} was not covered within the budget of {budget} comparisons")]
    OverBudget {
        /// The number of coordinates.
        dimension: usize,
        /// The comparisons of coordinates allowed for one cell.
        budget: u64,
    },
    /// Points of the wrong dimension, too many of them, or a value that is no distance.
    #[error(transparent)]
    Points(#[from] delone_geom::Error),
    /// Tangent frames of the dimension given cannot be.
    #[error(transparent)]
    Frames(#[from] FrameError),
    /// The triangulation that the Voronoi poles come from would be too large.
    #[error("the Voronoi poles were not found: {reason}; use tangent frames instead")]
    NoPoles {
        /// Why the triangulation was refused.
        reason: String,
    },
    /// The caller stopped the work.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

pub(crate) fn require(holds: bool, name: &'static str, value: f64, range: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::BadOption { name, value, range }) }
}

pub(crate) fn require_dimension(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(delone_geom::Error::WrongDimension { what, expected, found }.into()) }
}

pub(crate) fn require_at_least(what: &'static str, needed: usize, found: usize) -> Result<(), Error> {
    if found >= needed { Ok(()) } else { Err(Error::TooFew { what, needed, found }) }
}

pub(crate) fn require_count(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::WrongCount { what, expected, found }) }
}

pub(crate) fn require_each(
    values: &[f64],
    holds: impl Fn(f64) -> bool,
    name: &'static str,
    range: &'static str,
) -> Result<(), Error> {
    let bad = values.iter().position(|&value| !holds(value));
    bad.map_or(Ok(()), |row| Err(Error::BadValue { row, name, value: values[row], range }))
}

/// A flat has no medial axis, so a feature size may be infinite.
pub(crate) fn require_feature_sizes(sizes: &[f64], count: usize) -> Result<(), Error> {
    require_count("feature sizes", count, sizes.len())?;
    require_each(sizes, |size| size > 0.0, "feature size", "positive")
}
