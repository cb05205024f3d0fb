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

use super::constraints::{Constraint, Label, Vector, magnitude};
use super::dual::Lists;
use super::polytope::Polytope;
use super::positions::Kind;

/// How far an input number may be from what was meant, as a share of its size. A rotation and a shift cost a few units
/// in the last place, fifteen printed digits up to 23, and a vertex depends on several such numbers.
const INPUT_ERROR: f64 = 64.0 * f64::EPSILON;

/// No vertex is moved off a facet by more than this share of the distance between the facet's sites, or of the region's
/// width. It binds only where those are within about 10^-10 of the size of the coordinates, and keeps such cells whole.
const LARGEST_SHIFT: f64 = 1e-4;

const UNTAKEN: u32 = u32::MAX;

/// For each vertex, the one that stands for it.
pub(super) fn leaders(polytope: &Polytope, stars: &Lists) -> Vec<u32> {
    let Polytope { constraints, dual, positions, .. } = polytope;
    let sites = || 0..constraints.infinity();
    // A coordinate near zero has often come from larger ones by cancellation, and carries their error.
    let mut sizes: Vec<f64> = sites().map(|site| magnitude(constraints.site(site).0.iter().copied())).collect();
    let typical_size = *sizes.select_nth_unstable_by(constraints.rows.len() / 2, f64::total_cmp).1;
    let merger = Merger { polytope, typical_size };

    let can_take = |&vertex: &u32| {
        positions.is_live(vertex) && dual.neighbours(vertex).iter().any(|&next| merger.reaches(vertex, vertex, next))
    };
    let vertices = (0..dual.len() as u32).into_par_iter().with_min_len(1024);
    let mut seeds: Vec<(f64, u32)> =
        vertices.filter(can_take).map(|vertex| (merger.conditioning(vertex), vertex)).collect();
    seeds.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));

    // Sites that are on the hull up to rounding have vertices very far out, which belong to the rays. But if all the
    // sites around one are in a hyperplane up to rounding, such vertices are the only ones that its cell has.
    let leaders = merger.spread(&seeds, |_, _| true);
    let has_point =
        |star: &[u32]| star.is_empty() || star.iter().any(|&vertex| positions.is_point(leaders[vertex as usize]));
    if sites().all(|site| has_point(stars.of(site))) {
        return leaders;
    }
    merger.spread(&seeds, |seed, vertex| positions.is_point(seed) == positions.is_point(vertex))
}

struct Merger<'a> {
    polytope: &'a Polytope,
    typical_size: f64,
}

impl Merger<'_> {
    fn spread(&self, seeds: &[(f64, u32)], may_take: impl Fn(u32, u32) -> bool) -> Vec<u32> {
        let dual = &self.polytope.dual;
        let (mut leaders, mut front) = (vec![UNTAKEN; dual.len()], Vec::new());
        for &(_, seed) in seeds {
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
        let (reach, mut volume) = (self.reach(vertex), 1.0);
        let mut basis = smallvec::SmallVec::<[f64; 16]>::new();
        for &label in labels[1..].iter().filter(|&&label| label != constraints.infinity()) {
            let (mut normal, length) = constraints.normal(labels[0], constraints.get(label));
            volume *= orthonormalise(&mut normal, &basis) * if length > 0.0 { length / reach } else { 1.0 };
            basis.extend(normal);
        }
        volume
    }

    /// The largest difference on an axis between a vertex's first site and its others; infinite if it has no other.
    fn reach(&self, vertex: u32) -> f64 {
        let (constraints, labels) = (&self.polytope.constraints, self.polytope.dual.labels(vertex));
        let others = labels[1..].iter().take_while(|&&label| label < constraints.infinity());
        let gaps = others
            .flat_map(|&site| constraints.site(site).0.iter().zip(constraints.site(labels[0]).0).map(|(q, p)| q - p));
        Some(magnitude(gaps)).filter(|&reach| reach > 0.0).unwrap_or(f64::INFINITY)
    }

    /// Whether the constraints of `next` are tight at `seed`, given that those of its neighbour `vertex` are.
    #[inline]
    fn reaches(&self, seed: u32, vertex: u32, next: u32) -> bool {
        let Polytope { constraints, dual, positions, .. } = self.polytope;
        let is_ray = |vertex: u32| positions.kinds[vertex as usize] == Kind::Ray;
        if !positions.is_live(next)
            || is_ray(next) && !(is_ray(seed) && dot(positions.high(seed), positions.high(next)) > 0.0)
        {
            return false;
        }
        let labels = dual.labels(next);
        let new = labels[dual.slot_towards(next, vertex)];
        let mut others =
            labels.iter().copied().take_while(|&label| label < constraints.infinity()).filter(|&site| site != new);
        match constraints.get(new) {
            Constraint::Infinity => true,
            constraint if is_ray(seed) => others.all(|site| self.runs_along(seed, site, constraint)),
            Constraint::Site(..) => others.all(|site| self.is_on_bisector(seed, site, new)),
            Constraint::Wall(wall) => {
                let size = magnitude(positions.high(seed).iter().copied()).max(self.size(labels[0]));
                let shift = LARGEST_SHIFT * self.polytope.width.min(self.reach(seed)).min(self.reach(next));
                positions.depth(seed, wall).abs() <= (INPUT_ERROR * size).min(shift)
            }
        }
    }

    fn size(&self, site: Label) -> f64 {
        magnitude(self.polytope.constraints.site(site).0.iter().copied()).max(self.typical_size)
    }

    /// An error e in the sites moves their bisector by e, and turns it by e over their distance.
    #[inline]
    fn is_on_bisector(&self, seed: u32, a: Label, b: Label) -> bool {
        let Polytope { constraints, positions, width, .. } = self.polytope;
        let ((p, own), (q, other)) = (constraints.site(a), constraints.site(b));
        let gap = magnitude(p.iter().zip(q).map(|(p, q)| q - p));
        let (inverse, mut off, mut radius) = (1.0 / gap, 0.0, 0.0f64);
        for (((p, q), high), low) in p.iter().zip(q).zip(positions.high(seed)).zip(positions.low(seed)) {
            let from_middle = (high - p) + low - 0.5 * (q - p);
            off += (q - p) * inverse * from_middle;
            radius = radius.max(from_middle.abs());
        }
        let off = (off - 0.5 * (own - other) * inverse).abs();
        off <= LARGEST_SHIFT * gap.min(*width)
            && off
                <= INPUT_ERROR
                    * (self.size(a).max(gap) * (1.0 + radius * inverse) + own.abs().max(other.abs()) * inverse)
    }

    /// Whether a ray is parallel to the facet that a constraint makes on a site's cell. Both are turned by the error of
    /// their sites over the distance between those.
    fn runs_along(&self, seed: u32, site: Label, across: Constraint<'_>) -> bool {
        let (normal, gap): (Vector, f64) = self.polytope.constraints.normal(site, across);
        let shortest = if gap > 0.0 { gap.min(self.reach(seed)) } else { self.reach(seed) };
        let turn = INPUT_ERROR * (1.0 + self.size(site) / shortest);
        dot(&normal, self.polytope.positions.high(seed)).abs() <= turn.min(LARGEST_SHIFT)
    }
}
