//! The star of one vertex, from its power cell in its tangent space.
//!
//! Neighbours cut the cell nearest first. One at distance D can reach a cell of radius R only if
//! D² - w(q) + w(p) < 2 D R. That fails beyond R + sqrt(R² + max w - w(p)), and, as w(q) ≤ (0.49 D)², beyond
//! 2 R / (1 - 0.49²): there the cell is final. A cell that stays large ends at the vertex's horizon or at a budget of
//! neighbours instead, so that a wide gap in the sample leaves it open.

use std::sync::OnceLock;

use delone_delaunay::cell::ConvexCell;
use delone_geom::kernel::{dot, with_simd};
use delone_spatial::Around;

use crate::chart::{Site, project};
use crate::stars::{NO_VERTEX, Simplex, sort_star, sorted};
use crate::state::{AMPLITUDE, DROPPED, Sample};

/// A cell that reaches this many horizons out counts as unbounded.
const UNBOUNDED: f64 = 1024.0;

/// Covers the rounding in a frame's axes and in the squares that the stopping rule compares.
const ROUNDING: f64 = 1.0 + 1e-9;

/// The most neighbours that a star examines, many times what it needs in an even sample.
pub(crate) fn neighbour_budget(dimension: usize) -> usize {
    80 << dimension
}

/// What a star is computed from.
#[derive(Clone, Copy)]
pub(crate) struct Request<'r, const K: usize> {
    pub(crate) vertex: u32,
    pub(crate) frame: &'r [f64],
    pub(crate) horizon: f64,
    /// Its nearest neighbours in this frame, as far as they are known already.
    pub(crate) chart: &'r [Site<K>],
    /// Where to keep the rows of all the neighbours in its budget, should the chart run out.
    pub(crate) beyond: Option<&'r OnceLock<Box<[u32]>>>,
    /// Further vertices to examine, however far they are.
    pub(crate) guests: &'r [u32],
    pub(crate) weights: &'r [f64],
    /// One vertex, and the weight that it has in place of its own.
    pub(crate) changed: (u32, f64),
    /// No weight exceeds this.
    pub(crate) heaviest: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Outcome {
    pub(crate) open: bool,
    /// Whether no point beyond those examined can change the star.
    pub(crate) is_final: bool,
    pub(crate) examined: usize,
    pub(crate) squared_radius: f64,
}

/// Scratch space for stars, one for each thread.
#[derive(Debug)]
pub(crate) struct StarBuilder<'a, const K: usize, const N: usize> {
    cell: ConvexCell<K>,
    search: Around<'a>,
    /// The vertex that `search` is about.
    searching: u32,
    offset: Vec<f64>,
    /// The star that was built last.
    pub(crate) star: Vec<Simplex<N>>,
}

impl<'a, const K: usize, const N: usize> StarBuilder<'a, K, N> {
    pub(crate) fn new(sample: &Sample<'a>) -> Self {
        let (cell, search) = (ConvexCell::new(sample.dimension, 1.0), sample.cloud.around());
        Self { cell, search, searching: NO_VERTEX, offset: Vec::new(), star: Vec::new() }
    }

    /// The search about a vertex. The vertex itself comes first in it, unless it has a twin.
    #[inline(always)]
    pub(crate) fn around(&mut self, vertex: u32) -> &mut Around<'a> {
        if std::mem::replace(&mut self.searching, vertex) != vertex {
            self.search.start(vertex as usize);
        }
        &mut self.search
    }

    #[inline(always)]
    pub(crate) fn project(&mut self, sample: &Sample<'_>, vertex: u32, frame: &[f64], other: u32) -> Site<K> {
        project(sample, vertex, frame, other, &mut self.offset)
    }

    /// The nearest `count` points after the first, as sites.
    pub(crate) fn chart(&mut self, sample: &Sample<'_>, vertex: u32, frame: &[f64], count: usize) -> Vec<Site<K>> {
        self.around(vertex);
        let others = self.search.nearest(count + 1)[1..].iter();
        others.map(|other| project(sample, vertex, frame, other.row, &mut self.offset)).collect()
    }

    /// The number of vertices of the cell that was built last, bounded or not.
    pub(crate) fn cell_size(&self) -> usize {
        self.cell.vertex_count()
    }

    /// Computes a star into [`star`](Self::star).
    pub(crate) fn build(&mut self, sample: &Sample<'_>, request: Request<'_, K>) -> Outcome {
        with_simd(
            #[inline(always)]
            || self.build_inlined(sample, request),
        )
    }

    #[inline(always)]
    fn build_inlined(&mut self, sample: &Sample<'_>, request: Request<'_, K>) -> Outcome {
        let Request { vertex, frame, horizon, guests, weights, changed, heaviest, .. } = request;
        let weight = |other: u32| if other == changed.0 { changed.1 } else { weights[other as usize] };
        let own = weight(vertex);
        self.cell.reset((UNBOUNDED * horizon).clamp(f64::MIN_POSITIVE, 1e100));
        let budget = neighbour_budget(sample.dimension).min(sample.count - 1);
        let (mut examined, mut safe) = (0, f64::INFINITY);
        let mut farthest = 0.0;
        // The guests that are left, once the neighbours are over.
        let mut waiting: Option<std::slice::Iter<'_, u32>> = None;
        let mut is_final = false;
        loop {
            let site = if let Some(waiting) = &mut waiting {
                let Some(&guest) = waiting.next() else { break };
                let site = self.project(sample, vertex, frame, guest);
                if site.squared <= ROUNDING * farthest
                    && (0..examined).any(|rank| self.row(sample, &request, rank) == guest)
                {
                    continue;
                }
                site
            } else {
                let next = (examined < budget).then(|| self.site(sample, &request, examined));
                is_final = next.map_or(examined + 1 == sample.count, |site| site.squared > safe);
                if is_final || self.cell.vertex_count() > sample.largest_star {
                    break;
                }
                let Some(site) = next.filter(|site| site.squared <= horizon * horizon) else {
                    waiting = Some(guests.iter());
                    continue;
                };
                (examined, farthest) = (examined + 1, site.squared);
                site
            };
            let theirs = weight(site.vertex);
            let (offset, radius) = (site.squared - theirs + own, self.cell.squared_radius());
            let in_reach = offset * offset <= ROUNDING * radius * dot(&site.normal, &site.normal);
            if theirs != DROPPED && site.squared > 0.0 && in_reach && self.cell.clip(site.normal, offset, site.vertex) {
                safe = safe_squared_distance(self.cell.squared_radius(), heaviest - own);
            }
        }
        Outcome { open: self.read_star(vertex), is_final, examined, squared_radius: self.cell.squared_radius() }
    }

    #[inline(always)]
    fn site(&mut self, sample: &Sample<'_>, request: &Request<'_, K>, rank: usize) -> Site<K> {
        if let Some(&site) = request.chart.get(rank) {
            return site;
        }
        let other = self.row(sample, request, rank);
        self.project(sample, request.vertex, request.frame, other)
    }

    /// The neighbour of this rank, counted from 0 and without the vertex itself.
    #[inline(always)]
    fn row(&mut self, sample: &Sample<'_>, request: &Request<'_, K>, rank: usize) -> u32 {
        match (request.chart.get(rank), request.beyond) {
            (Some(site), _) => site.vertex,
            (None, None) => self.around(request.vertex).at_least(rank + 2)[rank + 1].row,
            (None, Some(beyond)) => beyond.get_or_init(|| {
                let all = self.around(request.vertex).nearest(neighbour_budget(sample.dimension) + 1);
                all[1..].iter().map(|neighbour| neighbour.row).collect()
            })[rank],
        }
    }

    /// Turns the cell's vertices into simplices, and says whether the cell is open.
    #[inline(always)]
    fn read_star(&mut self, vertex: u32) -> bool {
        self.star.clear();
        let bounded = (0..self.cell.vertex_count()).filter_map(|at| self.cell.keys(at));
        self.star.extend(bounded.map(|keys| sorted(std::array::from_fn(|i| if i < K { keys[i] } else { vertex }))));
        sort_star(&mut self.star);
        self.star.len() < self.cell.vertex_count()
    }
}

/// The squared distance beyond which no neighbour can cut a cell, if none outweighs its vertex by more than `excess`.
#[inline(always)]
pub(crate) fn safe_squared_distance(squared_radius: f64, excess: f64) -> f64 {
    if excess <= 0.0 {
        return 4.0 * ROUNDING * squared_radius;
    }
    let by_weight = (squared_radius.sqrt() + (squared_radius + excess).sqrt()).powi(2);
    ROUNDING * by_weight.min(4.0 * squared_radius / (1.0 - AMPLITUDE * AMPLITUDE).powi(2))
}
