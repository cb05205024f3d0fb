//! Repair: a local search that makes the stars agree.
//!
//! The *discord* of a simplex is the number of pairs of its vertices of which one holds it and the other does not.
//! Each round visits the vertices of the inconsistent simplices. A visit tries a new weight, then tilts of the frame,
//! then dropping the vertex, and keeps a move unless the total discord rises or a star opens. No point moves.
//!
//! Vertices that are far apart are visited in parallel against a frozen state, and their moves are then applied in
//! order of index. A move whose ground has changed meanwhile is discarded. So threads never change the result.

mod moves;
mod sweep;
mod trial;
mod workbench;

use std::collections::BTreeSet;

use delone_geom::Cancelled;
use delone_geom::kernel::squared_distance;
use rayon::prelude::*;

use crate::conflicts::Conflicts;
use crate::stars::{Simplex, differences, vertices};
use crate::state::{DROPPED, State};
use crate::{Options, RepairReport};
use moves::Allowed;
use trial::{Move, Star, Trial};
use workbench::{Atlas, Scratch, Workbench};

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

/// Small samples get the budget of this many points, as their hard spots are no easier.
const LEAST_BUDGET_POINTS: u64 = 2000;

/// At most one point in this many is dropped.
const DROP_SHARE: usize = 20;

/// Vertices that are scheduled together. It bounds the memory for charts.
const WINDOW: usize = 1 << 14;

pub(crate) fn run<const K: usize, const N: usize>(
    state: &mut State<'_, K, N>,
    conflicts: &mut Conflicts<N>,
    options: &Options<'_>,
) -> Result<RepairReport, Cancelled> {
    let before = conflicts.count();
    let report = RepairReport { inconsistent_before: before, inconsistent_after: before, ..RepairReport::default() };
    if before == 0 || options.effort == 0 {
        return Ok(report);
    }
    let (atlas, stamps) = (Atlas::new(state.len()), vec![0; state.len()]);
    let (tilted, reweighted) = (BTreeSet::new(), Vec::new());
    Repair { state, conflicts, options, atlas, stamps, clock: 0, tilted, reweighted, report }.run()
}

struct Repair<'r, 'a, const K: usize, const N: usize> {
    state: &'r mut State<'a, K, N>,
    conflicts: &'r mut Conflicts<N>,
    options: &'r Options<'r>,
    atlas: Atlas<K>,
    /// For each vertex, the last tick of `clock` at which it was claimed or changed.
    stamps: Vec<u32>,
    clock: u32,
    tilted: BTreeSet<u32>,
    /// Vertices whose weights have changed since the stars about them were last checked.
    reweighted: Vec<u32>,
    report: RepairReport,
}

impl<const K: usize, const N: usize> Repair<'_, '_, K, N> {
    fn run(mut self) -> Result<RepairReport, Cancelled> {
        let budget = u64::from(self.options.effort) * LEAST_BUDGET_POINTS.max(self.state.len() as u64);
        self.scatter();
        if knob("LOG", 0.0) > 0.0 { eprintln!("typ swamped {:.3}", self.swamped().len() as f64 / self.state.len() as f64); }
        if self.swamped().len() as f64 > knob("HOPE", 0.5) * self.state.len() as f64 { return Ok(self.report); }
        let stage = self.options.control.stage("repair", self.conflicts.count());
        let (mut best, mut idle) = (self.conflicts.count(), 0);
        // The last few conflicts are cheap to work on, and often need a run of moves that gain nothing.
        while self.conflicts.count() > 0 && idle < if best < 300 { 40 } else { 5 } {
            self.introduce_guests();
            let waiting: Vec<u32> = self.conflicts.vertices().collect();
            for window in waiting.chunks(WINDOW) {
                self.visit_all(window.to_vec(), budget)?;
                self.atlas.trim();
            }
            if self.conflicts.count() == 0 {
                self.settle();
            }
            self.report.rounds += 1;
            if knob("LOG", 0.0) > 0.0 {
                eprintln!("{:?} left {}", self.report, self.conflicts.count());
            }
            idle += 1;
            if self.conflicts.count() < best - best / 16 {
                stage.advance(best - self.conflicts.count())?;
                (best, idle) = (self.conflicts.count(), 0);
            }
            if idle > 0 && idle % knob("SHAKE", 3.0) as usize == 0 && best <= (self.report.inconsistent_before / 8).max(60) {
                let batch = self.claim_batch(&mut self.conflicts.vertices().collect());
                let trials = self.in_parallel(&batch, |bench, vertex| bench.sacrifice(vertex));
                self.apply_all(trials);
            }
            if self.report.work >= budget {
                break;
            }
        }
        self.settle();
        self.report.inconsistent_after = self.conflicts.count();
        self.report.out_of_budget = self.conflicts.count() > 0 && self.report.work >= budget;
        self.report.weighted = self.state.weights.iter().filter(|&&weight| weight > 0.0).count();
        self.report.tilted = self.tilted.iter().filter(|&&vertex| !self.state.is_dropped(vertex)).count();
        Ok(self.report)
    }

    /// The vertices with more inconsistent simplices than their stars have simplices.
    fn swamped(&self) -> Vec<u32> {
        self.conflicts.vertices().filter(|&vertex| self.conflicts.at(vertex).len() > self.state.stars.of(vertex).len()).collect()
    }

    /// Gives the swamped vertices random weights. That is the mark of a grid, where each star breaks the ties by its
    /// own rounding, and any weights at all make them agree.
    fn scatter(&mut self) {
        let (swamped, seed) = (self.swamped(), self.options.seed);
        for window in swamped.chunks(WINDOW) {
            let weights = self.in_parallel(window, |bench, vertex| bench.random_weight(vertex, seed));
            window.iter().zip(weights).for_each(|(&vertex, weight)| self.set_weight(vertex, weight));
            self.atlas.trim();
        }
        self.settle();
    }

    fn set_weight(&mut self, vertex: u32, weight: f64) {
        self.state.weights[vertex as usize] = weight;
        self.state.heaviest = self.state.heaviest.max(weight);
        self.reweighted.push(vertex);
    }

    fn visit_all(&mut self, mut waiting: Vec<u32>, budget: u64) -> Result<(), Cancelled> {
        while !waiting.is_empty() && self.report.work < budget {
            self.options.control.check()?;
            let batch = self.claim_batch(&mut waiting);
            let allowed = Allowed::in_round(self.report.rounds, self.options.seed);
            let trials = self.in_parallel(&batch, |bench, vertex| bench.visit(vertex, allowed));
            self.apply_all(trials);
        }
        Ok(())
    }

    /// Takes from `waiting` the vertices that no longer need a visit, and returns some that share no neighbour.
    fn claim_batch(&mut self, waiting: &mut Vec<u32>) -> Vec<u32> {
        self.clock += 1;
        let mut batch = Vec::new();
        waiting.retain(|&vertex| {
            if self.stamps[vertex as usize] == self.clock {
                return true;
            }
            let doubted = self.conflicts.at(vertex);
            let mut partners = doubted.iter().flat_map(vertices);
            if partners.any(|&other| self.stamps[other as usize] == self.clock) {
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

    /// Does a job at each vertex against the present state, and counts the work.
    fn in_parallel<T: Send>(
        &mut self,
        at: &[u32],
        job: impl Fn(&mut Workbench<'_, '_, K, N>, u32) -> T + Sync,
    ) -> Vec<T> {
        let (state, conflicts, atlas) = (&*self.state, &*self.conflicts, &self.atlas);
        let results = at.par_iter().with_min_len(4).map_init(
            || Scratch::new(&state.sample),
            |scratch, &vertex| {
                let mut bench = Workbench { state, conflicts, atlas, scratch, work: 0 };
                (job(&mut bench, vertex), bench.work)
            },
        );
        let (results, work): (Vec<T>, Vec<u64>) = results.unzip();
        self.report.work += work.iter().sum::<u64>();
        results
    }

    fn apply_all(&mut self, trials: Vec<Option<Trial<K, N>>>) {
            self.clock += 1;
            for trial in trials.into_iter().flatten() {
                let spent = matches!(trial.change, Move::Drop) && self.report.dropped > self.state.len() / DROP_SHARE;
                if !spent && trial.ground().all(|vertex| self.stamps[vertex as usize] != self.clock) {
                    self.apply(trial);
                }
            }
    }

    fn apply(&mut self, trial: Trial<K, N>) {
        let at = trial.vertex as usize;
        match trial.change {
            Move::Weight(weight) => self.set_weight(trial.vertex, weight),
            Move::Tilt { frame, chart } => {
                self.state.frames[at * frame.len()..][..frame.len()].copy_from_slice(&frame);
                self.atlas.replace(trial.vertex, chart);
                self.tilted.insert(trial.vertex);
            }
            Move::Drop => {
                self.state.weights[at] = DROPPED;
                self.report.dropped += 1;
            }
        }
        self.install(trial.stars);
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

    /// Computes these stars again, as the weights, frames and guests now stand.
    fn rebuild(&mut self, mut stale: Vec<u32>) {
        stale.sort_unstable();
        stale.dedup();
        for window in stale.chunks(WINDOW) {
            let stars = self.in_parallel(window, |bench, vertex| bench.star_if_changed(vertex));
            self.install(stars.into_iter().flatten());
            self.atlas.trim();
        }
    }

    /// A move rebuilds only the stars that its sweep foresaw. This checks all the others within reach of a new weight.
    fn settle(&mut self) {
        let reweighted = std::mem::take(&mut self.reweighted);
        let near = self.in_parallel(&reweighted, |bench, vertex| bench.within_reach(vertex));
        self.rebuild(near.concat());
    }

    /// Where the density changes sharply, a vertex can have a neighbour beyond its own horizon or budget. That
    /// neighbour's star names it, and it becomes a guest, if the edge is within the horizon of either end.
    fn introduce_guests(&mut self) {
        let waiting: Vec<u32> = self.conflicts.vertices().collect();
        let (state, conflicts, atlas) = (&*self.state, &*self.conflicts, &self.atlas);
        let strangers = |&vertex: &u32| {
            let surroundings = |at: u32| state.surroundings[at as usize];
            let mut named: Vec<u32> = Vec::new();
            if !surroundings(vertex).is_final {
                named.extend(conflicts.at(vertex).iter().flat_map(vertices));
            }
            named.sort_unstable();
            named.dedup();
            named.retain(|&other| {
                let horizon = surroundings(vertex).horizon.max(surroundings(other).horizon);
                let squared =
                    squared_distance(&state.sample.points[vertex as usize], &state.sample.points[other as usize]);
                other != vertex && squared <= horizon * horizon && !atlas.guests(vertex).contains(&other)
            });
            (!named.is_empty()).then_some((vertex, named))
        };
        let introductions: Vec<(u32, Vec<u32>)> = waiting.par_iter().with_min_len(256).filter_map(strangers).collect();
        introductions.iter().for_each(|(vertex, guests)| self.atlas.add_guests(*vertex, guests));
        self.rebuild(introductions.into_iter().map(|(vertex, _)| vertex).collect());
    }
}
