//! Why there is no mesh.

use std::fmt;

use delone_geom::Cancelled;

/// A position in the coordinates of the input.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Place {
    coordinates: [f64; 3],
    dimension: usize,
}

impl Place {
    pub(crate) fn new(point: &[f64]) -> Self {
        let coordinates = std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0));
        Self { coordinates, dimension: point.len().min(3) }
    }

    /// Two in the plane, and three in space.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates[..self.dimension]
    }
}

impl fmt::Display for Place {
    /// Ten digits of the largest coordinate, which tell millimetres apart on a map.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let largest = delone_geom::kernel::largest_magnitude(self.coordinates());
        let texts = self.coordinates().iter().map(|&x| {
            let x = if x.abs() < 1e-10 * largest { 0.0 } else { x };
            format!("{:?}", format!("{x:.9e}").parse().unwrap_or(x))
        });
        write!(f, "({})", texts.collect::<Vec<_>>().join(", "))
    }
}

/// The input cannot be meshed as asked. Faces, segments and rows count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is out of its range.
    #[error("{name} is {value:?}, but must be {range}")]
    #[non_exhaustive]
    BadOption {
        /// The option.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What it may be.
        range: &'static str,
    },
    /// The size function gave a value that is not a positive length.
    #[error("the size at {place} is {value:?}, but must be positive")]
    #[non_exhaustive]
    BadSize {
        /// Where it was asked.
        place: Place,
        /// What it gave.
        value: f64,
    },
    /// Something has the wrong number of coordinates.
    #[error("{what} has dimension {found}, but {expected} is needed")]
    #[non_exhaustive]
    WrongDimension {
        /// The value at fault.
        what: &'static str,
        /// The dimension needed.
        expected: usize,
        /// The dimension given.
        found: usize,
    },
    /// A size was given for a region that the input does not have.
    #[error("there is a size for region {region}, but the regions are 1 to {count}")]
    #[non_exhaustive]
    NoSuchRegion {
        /// The region asked for.
        region: u32,
        /// The number of regions.
        count: usize,
    },
    /// The mesh would have more cells than the limit. This is known before they are made.
    #[error("{cause} needs about {estimate:.1e} cells, and the limit is {limit}")]
    #[non_exhaustive]
    TooManyCells {
        /// What calls for them.
        cause: &'static str,
        /// Roughly how many.
        estimate: f64,
        /// The limit.
        limit: usize,
    },
    /// Refinement used up its budget before the input was covered.
    #[error("refinement did not end near {place}: {cause}")]
    #[non_exhaustive]
    OutOfBudget {
        /// Where it was at work.
        place: Place,
        /// What ran out.
        cause: &'static str,
    },
    /// The call was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}
