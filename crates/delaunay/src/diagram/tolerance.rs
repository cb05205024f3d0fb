//! Whether a constraint is tight at a vertex, up to the rounding of the input. No other test of the diagram is inexact.

use delone_geom::kernel::dot;

use super::constraints::{Constraint, Label, magnitude};
use super::polytope::Polytope;

/// How far an input number may be from what was meant, as a share of its size. A rotation and a shift cost a few units
/// in the last place, fifteen printed digits up to 23, and a vertex depends on several such numbers.
const INPUT_ERROR: f64 = 64.0 * f64::EPSILON;

/// No vertex is moved off a facet by more than this share of the distance between the facet's sites, or of the region's
/// width. It binds only where those are within about 10^-10 of the size of the coordinates, and keeps such cells whole.
pub(super) const LARGEST_SHIFT: f64 = 1e-4;

/// How a vertex lies to the hyperplane of a facet: as lengths for a point, and as angles for a ray.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fit {
    off: f64,
    /// What errors in the input can account for.
    rounding: f64,
    cap: f64,
}

impl Fit {
    #[inline]
    pub(super) fn is_tight(self) -> bool {
        self.off <= self.cap && self.off <= self.rounding
    }

    /// Whether it is tight where the input is precise enough to tell, as it is not at a very distant vertex.
    pub(super) fn is_surely_tight(self) -> bool {
        self.off <= self.rounding && self.rounding <= self.cap
    }
}

pub(super) struct Tolerance<'a> {
    pub(super) polytope: &'a Polytope,
    /// A coordinate near zero has often come from larger ones by cancellation, and carries their error.
    median_size: f64,
}

impl<'a> Tolerance<'a> {
    pub(super) fn new(polytope: &'a Polytope) -> Self {
        let constraints = &polytope.constraints;
        let size = |site| magnitude(constraints.site(site).0.iter().copied());
        let mut sizes: Vec<f64> = (0..constraints.infinity()).map(size).collect();
        Self { polytope, median_size: *sizes.select_nth_unstable_by(constraints.rows.len() / 2, f64::total_cmp).1 }
    }

    fn size(&self, site: Label) -> f64 {
        magnitude(self.polytope.constraints.site(site).0.iter().copied()).max(self.median_size)
    }

    /// The largest difference on an axis between a vertex's first site and its others; infinite if it has no other.
    pub(super) fn reach(&self, vertex: u32) -> f64 {
        let (constraints, labels) = (&self.polytope.constraints, self.polytope.dual.labels(vertex));
        let (first, others) = (constraints.site(labels[0]).0, constraints.sites_among(&labels[1..]));
        let gaps = others.flat_map(|site| constraints.site(site).0.iter().zip(first).map(|(q, p)| q - p));
        Some(magnitude(gaps)).filter(|&reach| reach > 0.0).unwrap_or(f64::INFINITY)
    }

    /// How a point or a ray lies to the facet that another constraint would make on a site's cell.
    #[inline]
    pub(super) fn fit(&self, vertex: u32, site: Label, across: Label) -> Fit {
        let Polytope { constraints, positions, width, .. } = self.polytope;
        match constraints.get(across) {
            Constraint::Infinity => Fit { off: f64::from(positions.is_point(vertex)), rounding: 0.0, cap: 0.0 },
            // The ray and the facet are each turned by the error of their sites over the distance between those.
            constraint if !positions.is_point(vertex) => {
                let (normal, gap) = constraints.normal(site, constraint);
                let shortest = if gap > 0.0 { gap.min(self.reach(vertex)) } else { self.reach(vertex) };
                let rounding = INPUT_ERROR * (1.0 + self.size(site) / shortest);
                Fit { off: dot(&normal, positions.high(vertex)).abs(), rounding, cap: LARGEST_SHIFT }
            }
            Constraint::Wall(wall) => {
                let rounding = INPUT_ERROR * magnitude(positions.high(vertex).iter().copied()).max(self.size(site));
                Fit {
                    off: positions.depth(vertex, wall).abs(),
                    rounding,
                    cap: LARGEST_SHIFT * width.min(self.reach(vertex)),
                }
            }
            // An error e in the sites moves their bisector by e, and turns it by e over their distance.
            Constraint::Site(other, other_weight) => {
                let (own, own_weight) = constraints.site(site);
                let gap = magnitude(own.iter().zip(other).map(|(p, q)| q - p));
                let (inverse, mut along, mut radius) = (1.0 / gap, 0.0, 0.0f64);
                for (((p, q), high), low) in
                    own.iter().zip(other).zip(positions.high(vertex)).zip(positions.low(vertex))
                {
                    let from_middle = (high - p) + low - 0.5 * (q - p);
                    along += (q - p) * inverse * from_middle;
                    radius = radius.max(from_middle.abs());
                }
                let sizes = self.size(site).max(gap) * (1.0 + radius * inverse)
                    + own_weight.abs().max(other_weight.abs()) * inverse;
                let off = (along - 0.5 * (own_weight - other_weight) * inverse).abs();
                Fit { off, rounding: INPUT_ERROR * sizes, cap: LARGEST_SHIFT * gap.min(*width) }
            }
        }
    }
}
