//! Lengthens the short edges of a Voronoi diagram whose triangulation is held fixed.
//!
//! The length of an edge, taken as negative where its two simplices are no longer Delaunay, is a smooth function of
//! their seeds. If the seed p of a simplex moves by δ, the circumcentre c moves by `(p - c) · δ` times the gradient of
//! p's barycentric coordinate. Each short edge in turn gets the least move of its seeds that lengthens it enough, to
//! first order (Müller, Heidelberger, Hennix and Ratcliff, "Position based dynamics").
//!
//! Invariant: each seed stays within its leash.

use delone_geom::{Cancelled, Control};

use super::dual::{Dual, NONE};
use super::vertices::{Vertices, circumcentre};
use crate::frame::Vector;

/// The most passes. Each visits only the simplices whose seeds have moved since their last visit.
const SWEEPS: usize = 40;

/// An edge is made this many times the least length, so that the moves for other edges seldom undo the work.
const OVERSHOOT: f64 = 1.3;

/// An edge is left alone if it calls for a move longer than this share of a leash. The first order holds only so far,
/// and seeds that have little effect on an edge would be dragged about for nothing.
const FARTHEST_GOAL: f64 = 0.5;

/// What a seed may do, and what its edges must.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tether {
    pub(super) home: Vector,
    /// How far it may be from home; 0 if it is fixed.
    pub(super) leash: f64,
    /// Infinite for a seed outside.
    pub(super) least_edge: f64,
}

struct Stretcher<'a> {
    dual: &'a mut Dual,
    tethers: &'a [Tether],
    /// The vertex of each simplex. One that is not finite is yet to be computed.
    centres: Vec<Vector>,
    is_pending: Vec<bool>,
}

/// Moves the points of the dual. There is a tether for each, and only wanted seeds have a leash.
pub(super) fn stretch(
    dual: &mut Dual,
    vertices: &Vertices,
    tethers: &[Tether],
    control: &Control,
) -> Result<(), Cancelled> {
    let simplices = 0..dual.simplices.len() as u32;
    let is_loose = |simplex| dual.seeds_of(simplex).iter().any(|&seed| tethers[seed as usize].leash > 0.0);
    let is_pending = simplices.clone().map(is_loose).collect();
    let centres = simplices.clone().map(|simplex| vertices.of(simplex)).collect();
    let mut stretcher = Stretcher { dual, tethers, centres, is_pending };
    for _ in 0..SWEEPS {
        control.check()?;
        for simplex in simplices.clone() {
            if std::mem::take(&mut stretcher.is_pending[simplex as usize]) {
                stretcher.visit(simplex, &vertices.leaders);
            }
        }
    }
    Ok(())
}

impl Stretcher<'_> {
    #[inline]
    fn centre(&mut self, simplex: u32) -> Option<Vector> {
        if !self.centres[simplex as usize].x.is_finite() {
            self.centres[simplex as usize] = circumcentre(self.dual, simplex)?;
        }
        Some(self.centres[simplex as usize])
    }

    /// The gradients of the barycentric coordinates, unless the simplex has turned over.
    #[inline]
    fn gradients(&self, simplex: u32) -> Option<[Vector; 4]> {
        let seeds = self.dual.seeds_of(simplex);
        let edge = |slot: usize| self.dual.points[seeds[slot] as usize] - self.dual.points[seeds[0] as usize];
        let (a, b, c) = (edge(1), edge(2), if seeds.len() == 3 { Vector::z() } else { edge(3) });
        let scale = Some(a.cross(&b).dot(&c)).filter(|&volume| volume > 0.0)?.recip();
        let last = if seeds.len() == 3 { Vector::zeros() } else { a.cross(&b) * scale };
        let (first, second) = (b.cross(&c) * scale, c.cross(&a) * scale);
        Some([-(first + second + last), first, second, last])
    }

    /// Lengthens the first short edge from the vertex of a simplex, which is then pending again.
    fn visit(&mut self, at: u32, leaders: &[u32]) -> Option<()> {
        let (centre, gradients) = (self.centre(at)?, self.gradients(at)?);
        for (slot, other) in self.dual.simplices[at as usize].across.into_iter().enumerate() {
            if other == NONE || leaders[other as usize] == leaders[at as usize] {
                continue;
            }
            let Some(far) = self.centre(other) else { continue };
            let least = self.dual.least_on_facet(at, slot, |seed| self.tethers[seed].least_edge);
            let along = (centre - far).dot(&gradients[slot]);
            if !least.is_finite() || along * along.abs() >= least * least * gradients[slot].norm_squared() {
                continue;
            }
            let Some(far_gradients) = self.gradients(other) else { continue };
            let normal = -gradients[slot].normalize();
            let (near_simplex, far_simplex) = (self.dual.simplices[at as usize], self.dual.simplices[other as usize]);
            // The gradient of the length for each seed of this simplex, and for the apex of the other.
            let mut moves = [(NONE, Vector::zeros()); 5];
            for (entry, seed) in
                moves.iter_mut().zip(near_simplex.seeds.into_iter().chain([near_simplex.apex(slot, &far_simplex)]))
            {
                if seed == NONE || self.tethers[seed as usize].leash == 0.0 {
                    continue;
                }
                let pull = |seeds: [u32; 4], gradients: &[Vector; 4], centre: Vector| {
                    let slot = seeds.iter().position(|&other| other == seed);
                    (self.dual.points[seed as usize] - centre) * slot.map_or(0.0, |slot| gradients[slot].dot(&normal))
                };
                let far_pull = pull(far_simplex.seeds, &far_gradients, far);
                *entry = (seed, far_pull - pull(near_simplex.seeds, &gradients, centre));
            }
            let stiffness: f64 = moves.iter().map(|entry| entry.1.norm_squared()).sum();
            let factor = (OVERSHOOT * least - (far - centre).dot(&normal)) / stiffness;
            let is_in_reach = |&(seed, pull): &(u32, Vector)| {
                seed == NONE || (pull * factor).norm() <= FARTHEST_GOAL * self.tethers[seed as usize].leash
            };
            if factor.is_finite() && moves.iter().all(is_in_reach) {
                moves
                    .into_iter()
                    .filter(|entry| entry.0 != NONE)
                    .for_each(|(seed, pull)| self.nudge(seed, pull * factor));
                break;
            }
        }
        Some(())
    }

    fn nudge(&mut self, seed: u32, step: Vector) {
        let (Tether { home, leash, .. }, point) = (self.tethers[seed as usize], &mut self.dual.points[seed as usize]);
        *point = home + (*point + step - home).cap_magnitude(leash);
        for &simplex in self.dual.star(seed) {
            (self.centres[simplex as usize].x, self.is_pending[simplex as usize]) = (f64::NAN, true);
        }
    }
}
