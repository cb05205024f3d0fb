//! Sites in leaves of 32, and the search through them: filter a leaf, then measure what is left in full.
//!
//! Invariant: a site is passed over only if it is farther than the goal's limit divided by 1+ε.

use delone_geom::kernel::with_simd;

use crate::family::Family;
use crate::filter::{LANES, Lanes, Probe, interleave, lanes, larger, lowest, place_of};
use crate::goal::Goal;

/// The blocks in a leaf: enough sums to hide the latency of an addition, and to keep a tree's boxes small.
pub(crate) const BLOCKS: usize = 4;

pub(crate) const LEAF_SITES: usize = BLOCKS * LANES;

/// The filter's numbers for all sites. A site's place in their order is its position.
pub(crate) struct Blocks {
    pub(crate) rows: Vec<u32>,
    /// The last site is repeated to fill its leaf.
    numbers: Vec<[Lanes; BLOCKS]>,
    width: usize,
}

impl Blocks {
    pub(crate) fn new(family: &dyn Family, rows: Vec<u32>) -> Self {
        let width = family.sites().dimension() + 1;
        let (mut numbers, mut scratch) = (Vec::with_capacity(rows.len().div_ceil(LEAF_SITES) * width), Vec::new());
        for leaf in rows.chunks(LEAF_SITES) {
            scratch.clear();
            leaf.iter().for_each(|&row| family.describe_site(row, &mut scratch));
            numbers.extend(interleave(&scratch, leaf.len()));
        }
        Self { rows, numbers, width }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.numbers[..])
    }

    #[inline(always)]
    pub(crate) fn leaf(&self, leaf: usize) -> &[[Lanes; BLOCKS]] {
        &self.numbers[leaf * self.width..][..self.width]
    }

    /// Searches every site.
    pub(crate) fn scan(&self, search: &mut Search<'_, impl Goal>) {
        with_simd(
            #[inline(always)]
            || {
                for leaf in 0..self.rows.len().div_ceil(LEAF_SITES) {
                    self.visit(leaf, search);
                }
            },
        );
    }

    /// Searches one leaf.
    #[inline(always)]
    pub(crate) fn visit(&self, leaf: usize, search: &mut Search<'_, impl Goal>) {
        // Hidden, so that the search for the least does not shape the loop that computes them.
        let bounds = std::hint::black_box(search.probe.sites(self.leaf(leaf)));
        if lowest(&bounds) <= search.threshold {
            search.refine(bounds, |at| self.rows.get(leaf * LEAF_SITES + at).copied());
        }
    }

    /// Searches the sites at the given positions.
    pub(crate) fn visit_listed(&self, positions: &[u32], search: &mut Search<'_, impl Goal>) {
        let (mut small, mut large) = ([[[0.0; LANES]; 2]; 4], Vec::new());
        let gathered = small.get_mut(..self.width).unwrap_or_else(|| {
            large.resize(self.width, [[0.0; LANES]; 2]);
            &mut large
        });
        for positions in positions.chunks(2 * LANES) {
            let (mut rows, mut floors) = ([0; 2 * LANES], [[f64::INFINITY; LANES]; 2]);
            for (at, position) in positions.iter().map(|&position| position as usize).enumerate() {
                (rows[at], floors.as_flattened_mut()[at]) = (self.rows[position], 0.0);
                for (to, from) in gathered.iter_mut().zip(self.leaf(position / LEAF_SITES)) {
                    to.as_flattened_mut()[at] = from.as_flattened()[position % LEAF_SITES];
                }
            }
            with_simd(
                #[inline(always)]
                || {
                    let [a, b] = std::hint::black_box(search.probe.sites(gathered));
                    let bounds = [lanes(|i| larger(a[i], floors[0][i])), lanes(|i| larger(b[i], floors[1][i]))];
                    search.refine(bounds, |at| Some(rows[at]));
                },
            );
        }
    }
}

/// One query under way.
pub(crate) struct Search<'a, G> {
    family: &'a dyn Family,
    pub(crate) probe: &'a Probe<'a>,
    pub(crate) goal: G,
    /// 1+ε.
    pub(crate) slack: f64,
    /// Sites and boxes with a larger bound are passed over. It is finite, so infinite bounds always are.
    pub(crate) threshold: f64,
}

impl<'a, G: Goal> Search<'a, G> {
    pub(crate) fn new(family: &'a dyn Family, probe: &'a Probe<'a>, eps: f64, goal: G) -> Self {
        let mut search = Self { family, probe, goal, slack: 1.0 + eps, threshold: f64::MAX };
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
    fn refine<const N: usize>(&mut self, mut bounds: [Lanes; N], row: impl Fn(usize) -> Option<u32>) {
        loop {
            let lowest = lowest(&bounds);
            if lowest > self.threshold {
                return;
            }
            let at = place_of(lowest, &bounds);
            bounds[at / LANES][at % LANES] = f64::INFINITY;
            if let Some(row) = row(at) {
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
