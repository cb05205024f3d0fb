//! The inconsistent simplices: those in the stars of some of their vertices, but not of all.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::stars::{CHUNK, Simplex, Stars, vertices};
use crate::state::State;

/// Each inconsistent simplex, listed at each of its vertices in ascending order.
#[derive(Debug, Default)]
pub(crate) struct Conflicts<const N: usize> {
    at: BTreeMap<u32, Vec<Simplex<N>>>,
    count: usize,
}

impl<const N: usize> Conflicts<N> {
    pub(crate) fn find<const K: usize>(state: &State<'_, K, N>) -> Self {
        // Going round the vertices of an inconsistent simplex, one that holds it is followed by one that does not.
        let unanswered = |vertex: u32| {
            state.stars.of(vertex).iter().filter(move |simplex| {
                let all = vertices(simplex);
                let next = all.iter().filter(|&&other| other <= vertex).count() % all.len();
                !state.stars.holds(all[next], simplex)
            })
        };
        let everyone = (0..state.len() as u32).into_par_iter().with_min_len(CHUNK);
        let mut simplices: Vec<Simplex<N>> = everyone.flat_map_iter(unanswered).copied().collect();
        simplices.par_sort_unstable();
        simplices.dedup();

        let mut listings: Vec<(u32, u32)> =
            (0..).zip(&simplices).flat_map(|(at, simplex)| vertices(simplex).iter().map(move |&v| (v, at))).collect();
        listings.par_sort_unstable();
        let list = |run: &[(u32, u32)]| (run[0].0, run.iter().map(|&(_, at)| simplices[at as usize]).collect());
        Self { at: listings.chunk_by(|a, b| a.0 == b.0).map(list).collect(), count: simplices.len() }
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn at(&self, vertex: u32) -> &[Simplex<N>] {
        self.at.get(&vertex).map_or(&[], Vec::as_slice)
    }

    /// The vertices of inconsistent simplices, ascending.
    pub(crate) fn vertices(&self) -> impl Iterator<Item = u32> {
        self.at.keys().copied()
    }

    /// Each inconsistent simplex once, ascending.
    pub(crate) fn simplices(&self) -> impl Iterator<Item = &Simplex<N>> {
        self.at.iter().flat_map(|(&vertex, list)| list.iter().filter(move |simplex| simplex[0] == vertex))
    }

    /// The consistent simplices whose first vertex is this one.
    pub(crate) fn consistent_from<'s>(
        &'s self,
        stars: &'s Stars<N>,
        vertex: u32,
    ) -> impl Iterator<Item = &'s Simplex<N>> {
        let doubted = self.at(vertex);
        stars.of(vertex).iter().filter(move |simplex| simplex[0] == vertex && doubted.binary_search(simplex).is_err())
    }

    /// Brings the record of a simplex up to date, after it has entered or left a star.
    pub(crate) fn review(&mut self, stars: &Stars<N>, simplex: &Simplex<N>) {
        let inconsistent = !stars.holders(simplex).is_multiple_of(vertices(simplex).len());
        if inconsistent == self.at(simplex[0]).contains(simplex) {
            return;
        }
        self.count = if inconsistent { self.count + 1 } else { self.count - 1 };
        for &vertex in vertices(simplex) {
            let list = self.at.entry(vertex).or_default();
            match list.binary_search(simplex) {
                Ok(at) => _ = list.remove(at),
                Err(at) => list.insert(at, *simplex),
            }
            if list.is_empty() {
                self.at.remove(&vertex);
            }
        }
    }
}
