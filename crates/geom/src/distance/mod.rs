//! Things between which distances are known, with or without coordinates.

mod embedding;
mod matrix;

use std::fmt;
use std::sync::{Mutex, PoisonError};

pub use embedding::{Embedding, classical_scaling};
pub use matrix::{DistanceMatrix, MatrixEntries, MatrixLayout};

use crate::{Error, Points, kernel};

/// Distances between items that are numbered from 0.
///
/// They should be finite, symmetric, not negative, and zero from an item to itself.
pub trait DistanceSource: Sync {
    /// The number of items.
    fn count(&self) -> usize;

    /// The distance between two items.
    fn distance(&self, a: usize, b: usize) -> f64;

    /// The same, or an error that names the two items if it is negative or not finite.
    #[inline]
    fn checked_distance(&self, a: usize, b: usize) -> Result<f64, Error> {
        checked(a, b, self.distance(a, b))
    }
}

#[inline]
fn checked(row: usize, column: usize, value: f64) -> Result<f64, Error> {
    if (0.0..f64::INFINITY).contains(&value) { Ok(value) } else { Err(Error::BadDistance { row, column, value }) }
}

impl DistanceSource for Points<'_> {
    fn count(&self) -> usize {
        self.len()
    }

    #[inline]
    fn distance(&self, a: usize, b: usize) -> f64 {
        kernel::distance(&self[a], &self[b])
    }
}

/// A closure as a [`DistanceSource`]. It is asked only for the distances that are needed.
pub struct DistanceFn<F> {
    count: usize,
    distance: F,
}

impl<F: Fn(usize, usize) -> f64 + Sync> DistanceFn<F> {
    /// Distances between `count` items.
    pub fn new(count: usize, distance: F) -> Self {
        Self { count, distance }
    }
}

impl<F: Fn(usize, usize) -> f64 + Sync> DistanceSource for DistanceFn<F> {
    fn count(&self) -> usize {
        self.count
    }

    #[inline]
    fn distance(&self, a: usize, b: usize) -> f64 {
        (self.distance)(a, b)
    }
}

impl<F> fmt::Debug for DistanceFn<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DistanceFn").field("count", &self.count).finish_non_exhaustive()
    }
}

/// A source that can be trusted while an algorithm runs, and is judged afterwards.
///
/// It asks for each pair in one order, which makes it symmetric, and never for an item and itself. It gives 1 for a
/// value that is no distance, and remembers the fault for [`check`](Self::check).
pub struct CheckedDistances<'a, S: ?Sized> {
    source: &'a S,
    /// The least pair at fault, which does not depend on the order in which threads ask.
    fault: Mutex<Option<(usize, usize)>>,
}

impl<'a, S: DistanceSource + ?Sized> CheckedDistances<'a, S> {
    /// Fails if there are more items than [`Points::MAX_LEN`].
    pub fn new(source: &'a S) -> Result<Self, Error> {
        if source.count() > Points::MAX_LEN {
            return Err(Error::TooManyPoints { count: source.count(), limit: Points::MAX_LEN });
        }
        Ok(Self { source, fault: Mutex::new(None) })
    }

    /// Fails if any distance that was asked for was negative or not finite.
    pub fn check(&self) -> Result<(), Error> {
        let fault = *self.fault.lock().unwrap_or_else(PoisonError::into_inner);
        fault.map_or(Ok(()), |(row, column)| {
            Err(Error::BadDistance { row, column, value: self.source.distance(row, column) })
        })
    }

    #[cold]
    fn record(&self, pair: (usize, usize)) -> f64 {
        let mut fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner);
        *fault = Some(fault.map_or(pair, |known| known.min(pair)));
        1.0
    }
}

impl<S: DistanceSource + ?Sized> DistanceSource for CheckedDistances<'_, S> {
    fn count(&self) -> usize {
        self.source.count()
    }

    #[inline]
    fn distance(&self, a: usize, b: usize) -> f64 {
        let (a, b) = (a.min(b), a.max(b));
        if a == b { 0.0 } else { self.source.checked_distance(a, b).unwrap_or_else(|_| self.record((a, b))) }
    }
}

impl<S: ?Sized> fmt::Debug for CheckedDistances<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CheckedDistances").field("fault", &self.fault).finish_non_exhaustive()
    }
}

impl fmt::Debug for dyn DistanceSource + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DistanceSource").field("count", &self.count()).finish_non_exhaustive()
    }
}
