//! Lengthens the short edges of a Voronoi diagram, and keeps its structure.
//!
//! If the seed p of a simplex moves by δ, the circumcentre c moves by `(p - c) · δ` times the gradient of p's
//! barycentric coordinate. That gives, for each handle near a short edge, the step that should make the edge long
//! enough. The steps are tried, the most telling first, against the [`cost`] of all the edges that they change.
//!
//! Invariant: the total cost only falls. No edge turns round and no merged vertex splits, so the triangulation stays
//! that of the seeds, and a lattice keeps its cubes.

use delone_geom::{Cancelled, Control};
use smallvec::SmallVec;

use super::dual::{Dual, NONE};
use super::rig::{Handle, Move, Rig, reciprocal};
use super::vertices::{MERGE, Vertices, circumcentre};
use crate::frame::Vector;

/// The most passes. Each visits only the simplices whose edges have changed since their last visit.
const SWEEPS: usize = 20;

/// An edge is made this many times the least length, so that the steps for other edges seldom undo the work.
const OVERSHOOT: f64 = 1.2;

/// The shares of a step that are tried.
const SHARES: [f64; 2] = [1.0, 0.3];

/// A step is not worth the visits that follow it if the cost falls by less than this.
const LEAST_GAIN: f64 = 0.01;

/// The flattest simplex that is followed. Its circumcentre is good to a millionth of its radius, which serves here.
const FLATTEST: f64 = 1e-10;

/// It grows without bound as an edge vanishes, so the shortest edges count for most.
#[inline]
pub(super) fn cost(length: f64, least: f64) -> f64 {
    if length < least { least / length - 1.0 } else { 0.0 }
}

/// A diagram whose seeds can be moved. A vertex goes by the number of its leader.
pub(super) struct Stretcher<'a, 'b> {
    dual: &'a mut Dual,
    vertices: &'a mut Vertices,
    rig: &'a mut Rig<'b>,
    /// The least length for the edges of each seed of the dual; infinite for one outside.
    leasts: &'a [f64],
    /// The next simplex with the same vertex, from the leader on.
    next: Vec<u32>,
    /// Whether a vertex is the centre of a ball, which no step moves.
    is_centre: Vec<bool>,
    is_pending: Vec<bool>,
    /// The vertices that the step on trial moves, with their new places, and where each vertex is in that list.
    moved: Vec<(u32, Vector)>,
    ranks: Vec<u32>,
}

impl<'a, 'b> Stretcher<'a, 'b> {
    pub(super) fn new(dual: &'a mut Dual, vertices: &'a mut Vertices, rig: &'a mut Rig<'b>, leasts: &'a [f64]) -> Self {
        let count = dual.simplices.len();
        let (mut next, mut is_centre) = (vec![NONE; count], vec![false; count]);
        for (simplex, &leader) in (0..).zip(&vertices.leaders).filter(|(simplex, leader)| simplex != *leader) {
            next[simplex as usize] = std::mem::replace(&mut next[leader as usize], simplex);
        }
        vertices.of_balls.iter().filter(|&&leader| leader != NONE).for_each(|&at| is_centre[at as usize] = true);
        let (is_pending, ranks) = (vec![false; count], vec![NONE; count]);
        Self { dual, vertices, rig, leasts, next, is_centre, is_pending, moved: Vec::new(), ranks }
    }

    /// Starts from these edges, each given as two neighbouring simplices.
    pub(super) fn run(&mut self, short: impl Iterator<Item = [u32; 2]>, control: &Control) -> Result<(), Cancelled> {
        short.for_each(|[simplex, _]| self.is_pending[simplex as usize] = true);
        for _ in 0..SWEEPS {
            for at in 0..self.is_pending.len() as u32 {
                if std::mem::take(&mut self.is_pending[at as usize]) {
                    control.check()?;
                    (0..=self.dual.dimension).for_each(|slot| self.lengthen(at, slot));
                }
            }
        }
        Ok(())
    }

    /// The two vertices of the edge across a facet, and its least length, if it is an edge of a cell.
    #[inline]
    fn edge(&self, at: u32, slot: usize) -> Option<([u32; 2], f64)> {
        let other = *self.vertices.leaders.get(self.dual.simplices[at as usize].across[slot] as usize)?;
        let (own, least) = (self.vertices.leaders[at as usize], self.dual.least_on_facet(at, slot, self.leasts));
        (own != other && least.is_finite()).then_some(([own, other], least))
    }

    fn lengthen(&mut self, at: u32, slot: usize) {
        let Some((ends, least)) = self.edge(at, slot) else { return };
        let along = self.vertices.of(ends[1]) - self.vertices.of(ends[0]);
        let length = along.norm();
        if length >= least {
            return;
        }
        let mut pulls = SmallVec::<[(Handle, Vector); 16]>::new();
        for (end, direction) in ends.into_iter().zip([-along / length, along / length]) {
            if !self.is_centre[end as usize] {
                self.pull(end, direction, &mut pulls);
            }
        }
        let effect = |&(handle, gradient): &(Handle, Vector)| gradient.norm() * self.rig.range(handle);
        pulls.retain(|pull| effect(pull) > 0.0 && effect(pull).is_finite());
        pulls.sort_by(|a, b| effect(b).total_cmp(&effect(a)));
        for (share, &(handle, gradient)) in SHARES.into_iter().flat_map(|share| pulls.iter().map(move |p| (share, p))) {
            let step = gradient * ((OVERSHOOT * least - length) / gradient.norm_squared());
            let proposal = self.rig.propose(handle, step.cap_magnitude(self.rig.range(handle)) * share);
            if proposal.is_some_and(|proposal| self.attempt(&proposal)) {
                return;
            }
        }
    }

    /// Adds, for each handle, the gradient of how far a vertex is in a direction.
    fn pull(&self, vertex: u32, direction: Vector, pulls: &mut SmallVec<[(Handle, Vector); 16]>) {
        let (seeds, point) = (self.dual.seeds_of(vertex), |seed: u32| self.dual.points[seed as usize]);
        let edges = [1, 2, 3].map(|slot| seeds.get(slot).map_or(Vector::z(), |&seed| point(seed) - point(seeds[0])));
        let [a, b, c] = reciprocal(edges).map(|gradient| gradient.dot(&direction));
        for (&seed, rate) in seeds.iter().zip([-a - b - c, a, b, c]) {
            let gradient = (point(seed) - self.vertices.of(vertex)) * rate;
            self.rig.pull(self.dual.rows[seed as usize], gradient, |handle, gradient| {
                match pulls.iter_mut().find(|known| known.0 == handle) {
                    Some(known) => known.1 += gradient,
                    None => pulls.push((handle, gradient)),
                }
            });
        }
    }

    /// Makes a move if it lowers the cost, and says whether it did.
    fn attempt(&mut self, proposal: &Move) -> bool {
        for &(row, place) in &proposal.places {
            self.dual.points[self.dual.numbers[row as usize] as usize] = place;
        }
        let is_better = self.follow(proposal).and_then(|()| self.gain()).is_some_and(|gain| gain > LEAST_GAIN);
        for (vertex, position) in self.moved.drain(..) {
            self.ranks[vertex as usize] = NONE;
            if is_better {
                self.vertices.positions[vertex as usize] = position;
                members(&self.next, vertex).for_each(|simplex| self.is_pending[simplex as usize] = true);
            }
        }
        if is_better {
            self.rig.apply(proposal);
        }
        for &(row, _) in &proposal.places {
            self.dual.points[self.dual.numbers[row as usize] as usize] = self.rig.points[row as usize];
        }
        is_better
    }

    /// Lists the vertices that a move takes along, unless one of them splits.
    fn follow(&mut self, proposal: &Move) -> Option<()> {
        let seeds = proposal.places.iter().map(|place| self.dual.numbers[place.0 as usize]);
        for &simplex in seeds.filter(|&seed| (seed as usize) < self.dual.wanted).flat_map(|seed| self.dual.star(seed)) {
            let vertex = self.vertices.leaders[simplex as usize];
            if self.is_centre[vertex as usize] || self.ranks[vertex as usize] != NONE {
                continue;
            }
            let position = circumcentre(self.dual, vertex, FLATTEST)?;
            let squared = |seed: u32| (self.dual.points[seed as usize] - position).norm_squared();
            let others = members(&self.next, vertex).skip(1).flat_map(|member| self.dual.seeds_of(member));
            let own = squared(self.dual.seeds_of(vertex)[0]);
            others.into_iter().all(|&seed| (squared(seed) - own).abs() <= MERGE * own).then_some(())?;
            self.ranks[vertex as usize] = self.moved.len() as u32;
            self.moved.push((vertex, position));
        }
        Some(())
    }

    /// How far the cost falls as the listed vertices move, unless an edge turns round.
    fn gain(&self) -> Option<f64> {
        let mut gain = 0.0;
        for (rank, &(vertex, position)) in (0..).zip(&self.moved) {
            for at in members(&self.next, vertex) {
                for ([_, other], least) in (0..=self.dual.dimension).filter_map(|slot| self.edge(at, slot)) {
                    let (other_rank, far) = (self.ranks[other as usize], self.vertices.positions[other as usize]);
                    if other_rank < rank {
                        continue;
                    }
                    let before = far - self.vertices.positions[vertex as usize];
                    let after = self.moved.get(other_rank as usize).map_or(far, |moved| moved.1) - position;
                    (before.dot(&after) > 0.0).then_some(())?;
                    if before.norm_squared() < least * least || after.norm_squared() < least * least {
                        gain += cost(before.norm(), least) - cost(after.norm(), least);
                    }
                }
            }
        }
        Some(gain)
    }
}

/// The simplices that have a vertex, its leader first.
#[inline]
fn members(next: &[u32], vertex: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(vertex), |&at| Some(next[at as usize]).filter(|&next| next != NONE))
}
