//! The witnesses of each simplex, counted, and the complex that they make.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::key::Key;
use crate::witnesses::{Cell, Ranking};

/// What is known of a simplex that has had a witness.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) witnesses: u32,
    /// Of a simplex of the highest dimension, at the witness nearest to its centre: the spread of the power distances
    /// to its vertices, and the step from those to the next landmark's.
    pub(crate) closest: (f64, f64),
}

impl Default for Entry {
    fn default() -> Self {
        Self { witnesses: 0, closest: (f64::INFINITY, 0.0) }
    }
}

impl Entry {
    #[inline]
    fn add(&mut self, other: Self) {
        self.witnesses += other.witnesses;
        if other.closest < self.closest {
            self.closest = other.closest;
        }
    }
}

/// Simplices from edges up. A vertex is its own witness, since no weight reaches another landmark.
#[derive(Debug)]
pub(crate) struct Ledger {
    pub(crate) entries: FxHashMap<Key, Entry>,
    pub(crate) dimension: usize,
}

impl Ledger {
    pub(crate) fn new(cells: &[Cell], weights: &[f64], dimension: usize) -> Self {
        let tallies = cells.par_iter().map(|cell| {
            let mut tally: FxHashMap<Key, Entry> = FxHashMap::default();
            for near in cell.witnesses() {
                let ranking = Ranking::of(near, weights, dimension + 2);
                let (best, mut key) = (ranking.best(), Key::EMPTY.with(ranking.best()[0].landmark));
                let closest =
                    (best[dimension].power - best[0].power, best[dimension + 1].power - best[dimension].power);
                for next in &best[1..=dimension] {
                    key = key.with(next.landmark);
                    tally.entry(key).or_default().add(Entry { witnesses: 1, closest });
                }
            }
            tally
        });
        let mut entries: FxHashMap<Key, Entry> = FxHashMap::default();
        tallies
            .collect::<Vec<_>>()
            .into_iter()
            .flatten()
            .for_each(|(key, entry)| entries.entry(key).or_default().add(entry));
        Self { entries, dimension }
    }

    /// For each dimension, the simplices that have a witness, as all their faces do, in ascending order.
    pub(crate) fn complex(&self, landmarks: usize) -> Vec<Vec<Key>> {
        let mut layers = vec![Vec::new(); self.dimension + 1];
        layers[0] = (0..landmarks as u32).map(|vertex| Key::EMPTY.with(vertex)).collect();
        let witnessed = self.entries.iter().filter(|(_, entry)| entry.witnesses > 0);
        witnessed.for_each(|(key, _)| layers[key.len() - 1].push(*key));
        for dimension in 1..=self.dimension {
            let faces: FxHashSet<Key> = layers[dimension - 1].iter().copied().collect();
            layers[dimension].retain(|key| key.facets().all(|facet| faces.contains(&facet)));
            layers[dimension].sort_unstable();
        }
        layers
    }
}

/// The landmarks of the ridges that do not have two sides, and those in no simplex of the highest dimension, ascending.
pub(crate) fn faulty(layers: &[Vec<Key>]) -> Vec<u32> {
    let [.., ridges, tops] = layers else { return Vec::new() };
    let mut sides: FxHashMap<Key, u32> = ridges.iter().map(|&ridge| (ridge, 0)).collect();
    tops.iter().flat_map(|top| top.facets()).for_each(|ridge| *sides.entry(ridge).or_default() += 1);
    let mut is_faulty = vec![true; layers[0].len()];
    tops.iter().flat_map(Key::vertices).for_each(|&vertex| is_faulty[vertex as usize] = false);
    let odd = sides.iter().filter(|(_, sides)| **sides != 2);
    odd.flat_map(|(ridge, _)| ridge.vertices()).for_each(|&vertex| is_faulty[vertex as usize] = true);
    (0..is_faulty.len() as u32).filter(|&vertex| is_faulty[vertex as usize]).collect()
}
