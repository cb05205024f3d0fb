//! Finds the rows that repeat an earlier row.

use std::hash::Hasher;

use rayon::prelude::*;
use rustc_hash::FxHasher;

use crate::Points;

/// A row whose coordinates equal those of an earlier row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Repeat {
    /// The later row.
    pub row: u32,
    /// The first row with these coordinates.
    pub first: u32,
}

impl Points<'_> {
    /// Every row that repeats an earlier one, in row order. Zero and negative zero are equal.
    pub fn repeats(&self) -> Vec<Repeat> {
        let rows = self.as_flat().par_chunks_exact(self.dimension()).enumerate().with_min_len(4096);
        let mut keys: Vec<u64> = rows.map(|(row, point)| hash(point) << 32 | row as u64).collect();
        keys.par_sort_unstable();

        let point = |key: u64| &self[key as u32 as usize];
        let mut repeats = Vec::new();
        for run in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1) {
            // Coordinates are finite, so they are ordered; the sort is stable, so equal points stay in row order.
            run.sort_by(|&a, &b| point(a).partial_cmp(point(b)).unwrap_or(std::cmp::Ordering::Equal));
            for equal in run.chunk_by(|&a, &b| point(a) == point(b)) {
                repeats.extend(equal[1..].iter().map(|&key| Repeat { row: key as u32, first: equal[0] as u32 }));
            }
        }
        repeats.par_sort_unstable();
        repeats
    }
}

fn hash(point: &[f64]) -> u64 {
    let mut hasher = FxHasher::default();
    for x in point {
        // Adding zero turns -0 into 0. Small integers differ only in their high bits, so fold those down.
        let bits = (x + 0.0).to_bits();
        hasher.write_u64(bits ^ bits >> 32);
    }
    hasher.finish()
}
