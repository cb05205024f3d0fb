//! Things between which distances are known, with or without coordinates.

use std::fmt;

use crate::{Points, kernel};

/// Distances between items that are numbered from 0.
///
/// They should be finite, symmetric, not negative, and zero from an item to itself.
pub trait DistanceSource: Sync {
    /// The number of items.
    fn count(&self) -> usize;

    /// The distance between two items.
    fn distance(&self, a: usize, b: usize) -> f64;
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
