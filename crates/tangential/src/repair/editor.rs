//! Makes the changes that repair decides on.
//!
//! Invariant: the list of conflicts always matches the stored stars. The stars in turn match the weights and frames,
//! except near a new weight, until [`Editor::settle`].

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::trial::{Move, Star, Trial};
use super::workbench::{Atlas, Scratch, Workbench};
use crate::RepairReport;
use crate::conflicts::Conflicts;
use crate::stars::{Simplex, differences, vertices};
use crate::state::{DROPPED, State};

/// Vertices that are scheduled together. It bounds the memory for charts and for stars in waiting.
pub(super) const WINDOW: usize = 1 << 14;

/// At most one point in this many is dropped.
pub(super) const DROP_SHARE: usize = 20;

pub(super) struct Editor<'r, 'a, const K: usize, const N: usize> {
    state: &'r mut State<'a, K, N>,
    conflicts: &'r mut Conflicts<N>,
    atlas: Atlas<K>,
    /// For each vertex, the last tick of `clock` at which it was claimed or changed.
    stamps: Vec<u32>,
    clock: u32,
    tilted: BTreeSet<u32>,
    /// Vertices whose weights have changed since the stars about them were last checked.
    reweighted: Vec<u32>,
    dropped: usize,
    work: u64,
}

impl<'r, 'a, const K: usize, const N: usize> Editor<'r, 'a, K, N> {
    pub(super) fn new(state: &'r mut State<'a, K, N>, conflicts: &'r mut Conflicts<N>) -> Self {
        let (atlas, stamps) = (Atlas::new(state.len()), vec![0; state.len()]);
        let (tilted, reweighted) = (BTreeSet::new(), Vec::new());
        Self { state, conflicts, atlas, stamps, clock: 0, tilted, reweighted, dropped: 0, work: 0 }
    }

    pub(super) fn conflicts(&self) -> &Conflicts<N> {
        self.conflicts
    }

    /// The stars computed so far.
    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// Settles the stars, and counts what has changed.
    pub(super) fn finish(mut self) -> RepairReport {
        self.settle();
        RepairReport {
            inconsistent_after: self.conflicts.count(),
            weighted: self.state.weights.iter().filter(|&&weight| weight > 0.0).count(),
            tilted: self.tilted.iter().filter(|&&vertex| !self.state.is_dropped(vertex)).count(),
            dropped: self.dropped,
            work: self.work,
            ..RepairReport::default()
        }
    }

    /// The vertices with more inconsistent simplices than their stars have simplices.
    pub(super) fn swamped(&self) -> Vec<u32> {
        let is_swamped = |&vertex: &u32| self.conflicts.at(vertex).len() > self.state.stars.of(vertex).len();
        self.conflicts.vertices().filter(is_swamped).collect()
    }

    pub(super) fn scatter_weights(&mut self, vertices: &[u32], seed: u64) {
        for window in vertices.chunks(WINDOW) {
            let weights = self.in_parallel(window, |bench, vertex| bench.random_weight(vertex, seed));
            window.iter().zip(weights).for_each(|(&vertex, weight)| self.set_weight(vertex, weight));
        }
        self.settle();
    }

    /// Takes from `waiting` the vertices that no longer need a visit, and returns some whose conflicts are apart.
    pub(super) fn claim_batch(&mut self, waiting: &mut Vec<u32>) -> Vec<u32> {
        self.clock += 1;
        let mut batch = Vec::new();
        waiting.retain(|&vertex| {
            if self.stamps[vertex as usize] == self.clock {
                return true;
            }
            let doubted = self.conflicts.at(vertex);
            if doubted.iter().flat_map(vertices).any(|&other| self.stamps[other as usize] == self.clock) {
                return true;
            }
            if !doubted.is_empty() {
                let around = self.state.stars.of(vertex).iter().chain(doubted).flat_map(vertices);
                around.for_each(|&other| self.stamps[other as usize] = self.clock);
                batch.push(vertex);
            }
            false
        });
        batch
    }

    /// Asks for a move at each vertex, and makes those whose ground no earlier one has changed.
    pub(super) fn try_and_apply(
        &mut self,
        batch: &[u32],
        propose: impl Fn(&mut Workbench<'_, '_, K, N>, u32) -> Option<Trial<K, N>> + Sync,
    ) {
        let trials = self.in_parallel(batch, propose);
        self.clock += 1;
        for trial in trials.into_iter().flatten() {
            if trial.ground().any(|vertex| self.stamps[vertex as usize] == self.clock) {
                continue;
            }
            match trial.change {
                Move::Weight(weight) => self.set_weight(trial.vertex, weight),
                Move::Tilt { frame, chart } => {
                    self.state.frames[trial.vertex as usize * frame.len()..][..frame.len()].copy_from_slice(&frame);
                    self.atlas.replace(trial.vertex, chart);
                    self.tilted.insert(trial.vertex);
                }
                Move::Drop if self.dropped > self.state.len() / DROP_SHARE => continue,
                Move::Drop => {
                    self.set_weight(trial.vertex, DROPPED);
                    self.dropped += 1;
                }
            }
            self.install(trial.stars);
        }
    }

    /// A move rebuilds only the stars that it foresaw. This checks all the others within reach of a new weight.
    pub(super) fn settle(&mut self) {
        let mut stale = vec![false; self.state.len()];
        for window in std::mem::take(&mut self.reweighted).chunks(WINDOW) {
            let near = self.in_parallel(window, |bench, vertex| bench.within_reach(vertex));
            near.iter().flatten().for_each(|&vertex| stale[vertex as usize] = true);
        }
        self.rebuild(&(0..stale.len() as u32).filter(|&vertex| stale[vertex as usize]).collect::<Vec<_>>());
    }

    /// Where the density changes sharply, a vertex can have a neighbour beyond its own horizon or budget. That
    /// neighbour's star names it, and it becomes a guest, if the edge is within the horizon of either end.
    pub(super) fn introduce_guests(&mut self) {
        let State { surroundings, sample, .. } = &*self.state;
        let mut hosts = Vec::new();
        for vertex in self.conflicts.vertices().filter(|&vertex| !surroundings[vertex as usize].is_final) {
            for &other in self.conflicts.at(vertex).iter().flat_map(vertices).filter(|&&other| other != vertex) {
                let (a, b) = (vertex as usize, other as usize);
                let horizon = surroundings[a].horizon.max(surroundings[b].horizon);
                if sample.space.squared_distance(a, b) <= horizon * horizon && self.atlas.add_guest(vertex, other) {
                    hosts.push(vertex);
                }
            }
        }
        hosts.dedup();
        self.rebuild(&hosts);
    }

    fn set_weight(&mut self, vertex: u32, weight: f64) {
        self.state.weights[vertex as usize] = weight;
        self.state.heaviest = self.state.heaviest.max(weight);
        self.reweighted.push(vertex);
    }

    /// Computes these stars again, as the weights, frames and guests now stand.
    fn rebuild(&mut self, stale: &[u32]) {
        for window in stale.chunks(WINDOW) {
            let stars = self.in_parallel(window, |bench, vertex| bench.star_if_changed(vertex));
            self.install(stars.into_iter().flatten());
        }
    }

    fn install(&mut self, stars: impl IntoIterator<Item = Star<N>>) {
        let mut changed: Vec<Simplex<N>> = Vec::new();
        for Star { vertex, simplices, open } in stars {
            differences(self.state.stars.of(vertex), &simplices, |simplex, _| changed.push(*simplex));
            self.state.stars.replace(vertex, &simplices);
            self.state.open[vertex as usize] = open;
            self.stamps[vertex as usize] = self.clock;
        }
        changed.sort_unstable();
        changed.dedup();
        changed.iter().for_each(|simplex| self.conflicts.review(&self.state.stars, simplex));
    }

    /// Does a job at each vertex against the present state, and counts the work.
    fn in_parallel<T: Send>(
        &mut self,
        at: &[u32],
        job: impl Fn(&mut Workbench<'_, '_, K, N>, u32) -> T + Sync,
    ) -> Vec<T> {
        self.atlas.trim();
        let (state, conflicts, atlas) = (&*self.state, &*self.conflicts, &self.atlas);
        let results = at.par_iter().with_max_len(16).map_init(
            || Scratch::new(&state.sample),
            |scratch, &vertex| {
                let mut bench = Workbench { state, conflicts, atlas, scratch, work: 0 };
                (job(&mut bench, vertex), bench.work)
            },
        );
        let (results, work): (Vec<T>, Vec<u64>) = results.unzip();
        self.work += work.iter().sum::<u64>();
        results
    }
}
