//! Makes one vertex of those that coincide, exactly or up to the rounding of the input.
//!
//! Distance between vertices cannot decide this: four sites that are on a circle up to rounding have their vertex
//! anywhere along an edge. Instead the best-conditioned vertex not yet taken spreads along edges, and takes each vertex
//! whose constraints are all tight, within a tolerance, at its own position.
//!
//! Invariant: a merged vertex is within the tolerance of every facet that it is on, so errors do not add up along a
//! chain. Merging only contracts edges, so cells stay closed whatever it decides.

use delone_geom::kernel::{dot, orthonormalise};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::constraints::{Label, Labels, Vector, magnitude};
use super::dual::Lists;
use super::polytope::Polytope;
use super::tolerance::{LARGEST_SHIFT, Tolerance};

/// The cosine of a thousandth of a radian. Where facets meet at a wider angle, their ridge is fixed to within a thousand
/// times the tolerance.
const PARALLEL: f64 = 1.0 - 5e-7;

const UNTAKEN: u32 = u32::MAX;

pub(super) struct Merger<'a> {
    polytope: &'a Polytope,
    tolerance: Tolerance<'a>,
    /// The vertices that could take a neighbour, the best-conditioned first. There are none in general position.
    seeds: Vec<u32>,
}

impl<'a> Merger<'a> {
    pub(super) fn new(polytope: &'a Polytope) -> Self {
        let Polytope { dual, positions, .. } = polytope;
        let mut merger = Self { polytope, tolerance: Tolerance::new(polytope), seeds: Vec::new() };
        let can_take = |&vertex: &u32| {
            positions.is_live(vertex)
                && dual.neighbours(vertex).iter().any(|&next| merger.reaches(vertex, vertex, next))
        };
        let vertices = (0..dual.len() as u32).into_par_iter().with_min_len(1024);
        let mut seeds: Vec<(f64, u32)> =
            vertices.filter(can_take).map(|vertex| (merger.conditioning(vertex), vertex)).collect();
        seeds.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        merger.seeds = seeds.into_iter().map(|(_, vertex)| vertex).collect();
        merger
    }

    /// For each site, whether its cell lies in one of its own facets, up to rounding.
    ///
    /// That happens where a bisector lies in a wall, and where a weight is just enough to keep a site from being hidden.
    pub(super) fn flat_cells(&self, stars: &Lists) -> Vec<bool> {
        let Polytope { constraints, dual, .. } = self.polytope;
        let mut is_flat = vec![false; constraints.rows.len()];
        self.seeds
            .iter()
            .flat_map(|&seed| constraints.sites_among(dual.labels(seed)))
            .for_each(|site| is_flat[site as usize] = true);
        is_flat.par_iter_mut().enumerate().with_min_len(256).filter(|(_, is_flat)| **is_flat).for_each(
            |(site, is_flat)| {
                let (site, star) = (site as Label, stars.of(site as Label));
                let mut sides: Labels = star
                    .iter()
                    .flat_map(|&vertex| dual.labels(vertex))
                    .copied()
                    .filter(|&label| label != site)
                    .collect();
                sides.sort_unstable();
                sides.dedup();
                *is_flat = sides
                    .iter()
                    .any(|&side| star.iter().all(|&vertex| self.tolerance.fit(vertex, site, side).is_surely_tight()));
            },
        );
        is_flat
    }

    /// For each vertex, the one that stands for it.
    pub(super) fn leaders(&self, stars: &Lists) -> Vec<u32> {
        let Polytope { constraints, positions, .. } = self.polytope;
        // Sites that are on the hull up to rounding have vertices very far out, which belong to the rays. But if all the
        // sites around one are in a hyperplane up to rounding, such vertices are the only ones that its cell has.
        let leaders = self.spread(|_, _| true);
        let has_point =
            |star: &[u32]| star.is_empty() || star.iter().any(|&vertex| positions.is_point(leaders[vertex as usize]));
        if (0..constraints.infinity()).all(|site| has_point(stars.of(site))) {
            return leaders;
        }
        self.spread(|seed, vertex| positions.is_point(seed) == positions.is_point(vertex))
    }

    fn spread(&self, may_take: impl Fn(u32, u32) -> bool) -> Vec<u32> {
        let dual = &self.polytope.dual;
        let (mut leaders, mut front) = (vec![UNTAKEN; dual.len()], Vec::new());
        for &seed in &self.seeds {
            if leaders[seed as usize] == UNTAKEN {
                leaders[seed as usize] = seed;
                front.push(seed);
            }
            while let Some(vertex) = front.pop() {
                for &next in dual.neighbours(vertex) {
                    if leaders[next as usize] == UNTAKEN && may_take(seed, next) && self.reaches(seed, vertex, next) {
                        leaders[next as usize] = seed;
                        front.push(next);
                    }
                }
            }
        }
        (0..).zip(&mut leaders).filter(|(_, leader)| **leader == UNTAKEN).for_each(|(vertex, leader)| *leader = vertex);
        leaders
    }

    /// The volume spanned by the normals of a vertex's equations, those of sites scaled by the longest. It is near
    /// rounding error for a vertex that could be anywhere along an edge.
    fn conditioning(&self, vertex: u32) -> f64 {
        let (constraints, labels) = (&self.polytope.constraints, self.polytope.dual.labels(vertex));
        let (reach, mut volume) = (self.tolerance.reach(vertex), 1.0);
        let mut basis = SmallVec::<[f64; 16]>::new();
        for &label in labels[1..].iter().filter(|&&label| label != constraints.infinity()) {
            let (mut normal, length) = constraints.normal(labels[0], constraints.get(label));
            volume *= orthonormalise(&mut normal, &basis) * if length > 0.0 { length / reach } else { 1.0 };
            basis.extend(normal);
        }
        volume
    }

    /// Whether `seed` can stand for `next`, given that it can for its neighbour `vertex`.
    #[inline]
    fn reaches(&self, seed: u32, vertex: u32, next: u32) -> bool {
        let Polytope { constraints, dual, positions, .. } = self.polytope;
        if !positions.is_live(next) {
            return false;
        }
        let labels = dual.labels(next);
        let new = labels[dual.slot_towards(next, vertex)];
        let mut others = constraints.sites_among(labels).filter(|&site| site != new);
        others.all(|site| self.tolerance.fit(seed, site, new).is_tight())
            && match (positions.is_point(seed), positions.is_point(next)) {
                (true, true) => self.is_near(seed, next) || !self.has_parallel_facets(next),
                (false, false) => dot(positions.high(seed), positions.high(next)) > 0.0,
                (is_seed_a_point, _) => !is_seed_a_point,
            }
    }

    /// Whether two points are close, beside their distance from their sites and the width of the region.
    fn is_near(&self, seed: u32, other: u32) -> bool {
        let Polytope { constraints, dual, positions, width } = self.polytope;
        let site = constraints.site(dual.labels(seed)[0]).0;
        let radius = magnitude(positions.high(seed).iter().zip(site).map(|(x, p)| x - p));
        let reach = Some(self.tolerance.reach(seed)).filter(|reach| reach.is_finite()).unwrap_or(*width);
        magnitude(positions.between(seed, other)) <= LARGEST_SHIFT * radius.max(reach).min(*width)
    }

    /// Whether two facets at a vertex all but coincide. Sliding such a vertex would move area from one to the other.
    fn has_parallel_facets(&self, vertex: u32) -> bool {
        let (constraints, labels) = (&self.polytope.constraints, self.polytope.dual.labels(vertex));
        let normal = |site: Label, across: Label| constraints.normal(site, constraints.get(across)).0;
        let are_parallel = |a: &Vector, b: &Vector| dot(a, b).abs() > PARALLEL;
        constraints.sites_among(labels).enumerate().any(|(slot, site)| {
            let sides: SmallVec<[_; 4]> =
                labels[slot + 1..].iter().map(|&label| (label, normal(site, label))).collect();
            // Two sites close together make parallel facets on a distant third, but the facet between them fixes the ridge.
            let coincide = |(a, first): &(Label, Vector), (b, second): &(Label, Vector)| {
                are_parallel(first, second) && (*b >= constraints.infinity() || are_parallel(first, &normal(*a, *b)))
            };
            (0..sides.len()).any(|at| sides[at + 1..].iter().any(|later| coincide(&sides[at], later)))
        })
    }
}
