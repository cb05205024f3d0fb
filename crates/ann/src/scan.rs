//! Sites in blocks of eight, and the search through them: filter a block, then measure what is left in full.
//!
//! Invariant: a site is passed over only if it is farther than the goal's limit divided by 1+ε.

use std::ops::Range;

use delone_geom::kernel::with_simd;
use smallvec::{SmallVec, smallvec};

use crate::family::Family;
use crate::filter::{LANES, Lanes, Probe, interleave, smaller};
use crate::goal::Goal;

/// The filter's numbers for all sites. A site's place in their order is its position.
pub(crate) struct Blocks {
    pub(crate) rows: Vec<u32>,
    numbers: Vec<Lanes>,
    width: usize,
}

impl Blocks {
    pub(crate) fn new(family: &dyn Family, rows: Vec<u32>) -> Self {
        let width = family.sites().dimension() + 1;
        let (mut numbers, mut scratch) = (Vec::with_capacity(rows.len().div_ceil(LANES) * width), Vec::new());
        for block in rows.chunks(LANES) {
            scratch.clear();
            block.iter().for_each(|&row| family.describe_site(row, &mut scratch));
            interleave(&scratch, block.len(), &mut numbers);
        }
        Self { rows, numbers, width }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.numbers[..])
    }

    /// Searches every site.
    pub(crate) fn scan(&self, search: &mut Search<'_, impl Goal>) {
        with_simd(
            #[inline(always)]
            || self.visit(0..self.rows.len().div_ceil(LANES), search),
        );
    }

    /// Searches a range of blocks, which may run past the end.
    #[inline(always)]
    pub(crate) fn visit(&self, blocks: Range<usize>, search: &mut Search<'_, impl Goal>) {
        let mut rest = &self.numbers[blocks.start * self.width..];
        for block in blocks {
            let Some((numbers, after)) = rest.split_at_checked(self.width) else { break };
            rest = after;
            let bounds = search.probe.sites(numbers);
            if bounds.iter().fold(false, |any, &bound| any | (bound <= search.threshold)) {
                search.refine(bounds, |lane| self.rows.get(block * LANES + lane).copied());
            }
        }
    }

    /// Searches the sites at the given positions.
    pub(crate) fn visit_listed(&self, positions: &[u32], search: &mut Search<'_, impl Goal>) {
        let mut gathered: SmallVec<[Lanes; 4]> = smallvec![[0.0; LANES]; self.width];
        for positions in positions.chunks(LANES) {
            for (lane, &position) in positions.iter().enumerate() {
                let (block, from) = (position as usize / LANES, position as usize % LANES);
                let numbers = &self.numbers[block * self.width..];
                gathered.iter_mut().zip(numbers).for_each(|(to, numbers)| to[lane] = numbers[from]);
            }
            let mut bounds = search.probe.sites(&gathered);
            bounds[positions.len()..].fill(f64::INFINITY);
            search.refine(bounds, |lane| positions.get(lane).map(|&position| self.rows[position as usize]));
        }
    }
}

/// One query under way.
pub(crate) struct Search<'a, G> {
    family: &'a dyn Family,
    pub(crate) probe: Probe<'a>,
    pub(crate) goal: G,
    /// 1+ε.
    slack: f64,
    /// Sites and boxes with a larger bound are passed over. It is finite, so infinite bounds always are.
    pub(crate) threshold: f64,
}

impl<'a, G: Goal> Search<'a, G> {
    pub(crate) fn new(family: &'a dyn Family, query: &'a [f64], eps: f64, goal: G) -> Self {
        let mut search = Self { family, probe: family.probe(query), goal, slack: 1.0 + eps, threshold: f64::MAX };
        search.tighten();
        search
    }

    fn tighten(&mut self) {
        let limit = self.goal.limit();
        if limit == 0.0 && self.slack > 1.0 {
            // Nothing is nearer, and only an exact search cares for the lowest row.
            self.threshold = -1.0;
        } else if limit.is_finite() {
            self.threshold = self.family.threshold(limit / self.slack).min(f64::MAX);
        }
    }

    /// Measures the sites that pass, most promising first.
    #[inline(always)]
    fn refine(&mut self, mut bounds: Lanes, row: impl Fn(usize) -> Option<u32>) {
        loop {
            let least = bounds.iter().fold(f64::INFINITY, |least, &bound| smaller(least, bound));
            if least > self.threshold {
                return;
            }
            let lanes = (0..LANES).fold(0u32, |lanes, lane| lanes | u32::from(bounds[lane] == least) << lane);
            let lane = lanes.trailing_zeros() as usize % LANES;
            bounds[lane] = f64::INFINITY;
            if let Some(row) = row(lane) {
                self.measure(row);
            }
        }
    }

    pub(crate) fn measure(&mut self, row: u32) {
        if self.goal.offer(row, self.family.value(row, self.probe.point)) {
            self.tighten();
        }
    }
}
