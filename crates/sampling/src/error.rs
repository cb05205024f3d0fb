//! What can go wrong in drawing or measuring a sample.

use delone_geom::Cancelled;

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
    /// A distance source gave something that is no distance.
    #[error("the distance between rows {a} and {b} is {value}, but it must be finite and not negative")]
    BadDistance {
        /// One row.
        a: usize,
        /// The other.
        b: usize,
        /// What the source gave.
        value: f64,
    },
    /// Points of the wrong dimension, or too many of them.
    #[error(transparent)]
    Points(#[from] delone_geom::Error),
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
