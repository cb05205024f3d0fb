//! What a visit works with: the frozen state, the charts, and scratch space.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::sweep::SweepScratch;
use super::trial::Star;
use crate::chart::Site;
use crate::conflicts::Conflicts;
use crate::star::{Request, StarBuilder, neighbour_budget};
use crate::state::{AMPLITUDE, Sample, State, is_outside};

/// Charts are forgotten once they hold this many sites in all, about 200 MB.
const MOST_SITES: usize = 5 << 20;

/// The charts of the vertices that repair has touched, and their guests.
///
/// A chart follows from its vertex's frame alone, so it does not matter which thread computes it, or when.
#[derive(Debug)]
pub(super) struct Atlas<const K: usize> {
    charts: Vec<OnceLock<Box<[Site<K>]>>>,
    /// The longer lists of neighbours of the few vertices whose cells outgrow their charts.
    beyond: Vec<OnceLock<Box<[u32]>>>,
    sites: AtomicUsize,
    guests: FxHashMap<u32, Vec<u32>>,
}

impl<const K: usize> Atlas<K> {
    pub(super) fn new(count: usize) -> Self {
        let (charts, beyond) = (vec![OnceLock::new(); count], vec![OnceLock::new(); count]);
        Self { charts, beyond, sites: AtomicUsize::new(0), guests: FxHashMap::default() }
    }

    pub(super) fn replace(&mut self, vertex: u32, chart: Vec<Site<K>>) {
        self.charts[vertex as usize] = OnceLock::from(chart.into_boxed_slice());
    }

    pub(super) fn trim(&mut self) {
        if *self.sites.get_mut() > MOST_SITES {
            self.charts.fill(OnceLock::new());
            self.beyond.fill(OnceLock::new());
            *self.sites.get_mut() = 0;
        }
    }

    pub(super) fn guests(&self, vertex: u32) -> &[u32] {
        self.guests.get(&vertex).map_or(&[], Vec::as_slice)
    }

    /// Says whether the guest is new.
    pub(super) fn add_guest(&mut self, vertex: u32, guest: u32) -> bool {
        let guests = self.guests.entry(vertex).or_default();
        let is_new = !guests.contains(&guest);
        guests.extend(is_new.then_some(guest));
        is_new
    }
}

#[derive(Debug)]
pub(super) struct Scratch<'a, const K: usize, const N: usize> {
    pub(super) builder: StarBuilder<'a, K, N>,
    pub(super) sweep: SweepScratch<N>,
}

impl<'a, const K: usize, const N: usize> Scratch<'a, K, N> {
    pub(super) fn new(sample: &Sample<'a>) -> Self {
        Self { builder: StarBuilder::new(sample), sweep: SweepScratch::default() }
    }
}

pub(super) struct Workbench<'w, 'a, const K: usize, const N: usize> {
    pub(super) state: &'w State<'a, K, N>,
    pub(super) conflicts: &'w Conflicts<N>,
    pub(super) atlas: &'w Atlas<K>,
    pub(super) scratch: &'w mut Scratch<'a, K, N>,
    /// The stars computed so far.
    pub(super) work: u64,
}

impl<'w, const K: usize, const N: usize> Workbench<'w, '_, K, N> {
    /// The neighbours that the vertex's first star examined, and enough more for the cells that repair gives it.
    pub(super) fn chart(&mut self, vertex: u32) -> &'w [Site<K>] {
        let (state, atlas) = (self.state, self.atlas);
        atlas.charts[vertex as usize].get_or_init(|| {
            let examined = state.surroundings[vertex as usize].examined as usize;
            let count = (examined + examined / 2 + 8).min(neighbour_budget(state.dimension()));
            atlas.sites.fetch_add(count, Relaxed);
            self.scratch.builder.chart(&state.sample, vertex, state.frame(vertex), count).into_boxed_slice()
        })
    }

    /// The largest weight that the vertex may have.
    pub(super) fn weight_range(&mut self, vertex: u32) -> f64 {
        let nearest = self.chart(vertex).iter().find(|site| !self.state.is_dropped(site.vertex));
        nearest.map_or(0.0, |site| AMPLITUDE * AMPLITUDE * site.squared)
    }

    /// The star of `vertex` in its own frame, if `changed.0` had the weight `changed.1`.
    pub(super) fn star_with(&mut self, vertex: u32, changed: (u32, f64)) -> Star<N> {
        let chart = self.chart(vertex);
        self.star_in(vertex, self.state.frame(vertex), chart, changed)
    }

    /// As [`star_with`](Self::star_with), in any frame and its chart.
    pub(super) fn star_in(&mut self, vertex: u32, frame: &[f64], chart: &[Site<K>], changed: (u32, f64)) -> Star<N> {
        let state = self.state;
        let request = Request {
            vertex,
            frame,
            horizon: state.surroundings[vertex as usize].horizon,
            chart,
            beyond: Some(&self.atlas.beyond[vertex as usize]),
            guests: self.atlas.guests(vertex),
            weights: &state.weights,
            changed,
            heaviest: state.heaviest.max(changed.1),
        };
        self.work += 1;
        let open = self.scratch.builder.build(&state.sample, request).open;
        let mut simplices = self.scratch.builder.star.clone();
        if state.has_boundary {
            simplices.retain(|simplex| !is_outside(&state.surroundings, simplex));
        }
        Star { vertex, simplices, open }
    }

    /// The vertex's star as it should be, if that is not what is stored.
    pub(super) fn star_if_changed(&mut self, vertex: u32) -> Option<Star<N>> {
        if self.state.is_dropped(vertex) {
            return None;
        }
        let star = self.star_with(vertex, (vertex, self.state.weights[vertex as usize]));
        (star.simplices != self.state.stars.of(vertex) || star.open != self.state.open[vertex as usize]).then_some(star)
    }

    /// The vertices whose cells this one's weight may cut.
    pub(super) fn within_reach(&mut self, vertex: u32) -> Vec<u32> {
        let sites = self.chart(vertex).iter().map(|site| site.vertex);
        sites.chain(self.atlas.guests(vertex).iter().copied()).chain([vertex]).collect()
    }
}
