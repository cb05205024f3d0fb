//! The ways in which seeds can move while the boundary stays as it is.
//!
//! A free seed moves at will, within a leash. The seeds on a ball move together, when its radius changes: the facets
//! join the centres of the balls, and so do not depend on the radii.
//!
//! Invariant: each seed of the crust stays on the spheres of its balls and on its side of its facet, and no seed enters
//! a ball.

use smallvec::SmallVec;

use super::field::Field;
use super::{Seeds, in_order};
use crate::Error;
use crate::crust::{Crust, NO_BALL};
use crate::frame::Vector;

/// The share by which the radius of a ball may change.
const SWELL: f64 = 0.1;

/// How far a free seed may stray, in radii: the first of these that keeps it clear of the balls. Random seeds stay at
/// least a third of their distance apart.
const LEASHES: [f64; 3] = [0.33, 0.15, 0.05];

/// How far a seed of the crust may stray, as a share of its distance from its facet.
const CRUST_LEASH: f64 = 0.5;

/// A seed that is within this share of the radius from another ball may come no nearer to it.
const GAP: f64 = 0.01;

/// Newton's steps back on to the spheres. Within the leash, each doubles the digits from the first on.
const STEPS: usize = 8;

/// What a step is applied to. That of a ball is the first coordinate alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Handle {
    Seed(u32),
    Ball(u32),
}

/// A step of a handle that keeps the invariant.
pub(super) struct Move {
    ball: Option<(u32, f64)>,
    /// The rows of the seeds that it moves, and their new places.
    pub(super) places: SmallVec<[(u32, Vector); 16]>,
}

pub(super) struct Rig<'a> {
    crust: &'a Crust,
    dimension: usize,
    pub(super) points: Vec<Vector>,
    homes: Vec<Vector>,
    /// How far each seed may be from its home.
    leashes: Vec<f64>,
    radii: Vec<f64>,
    /// For each ball, the seeds on it, and the balls that it could come to meet.
    seeds_on: Vec<Vec<u32>>,
    neighbours: Vec<Vec<u32>>,
    is_pinned: Vec<bool>,
}

/// The vectors whose products with these three are the rows of the identity.
#[inline]
pub(super) fn reciprocal([a, b, c]: [Vector; 3]) -> [Vector; 3] {
    let scale = a.cross(&b).dot(&c).recip();
    [b.cross(&c) * scale, c.cross(&a) * scale, a.cross(&b) * scale]
}

impl<'a> Rig<'a> {
    /// `sizes` has the radius that belongs to each seed.
    pub(super) fn new(seeds: &Seeds, sizes: &[f64], crust: &'a Crust, field: &Field) -> Result<Self, Error> {
        let (points, dimension) = (&seeds.points, field.space.frame.dimension);
        let mut leashes = in_order(points.len(), |row| {
            let mut leashes = LEASHES.into_iter().filter(|_| row >= seeds.first_free).map(|leash| leash * sizes[row]);
            Ok(leashes.find(|&leash| field.is_clear(points[row], 1.0 + SWELL, leash)).unwrap_or(0.0))
        })?;
        for [a, b] in crust.facets.iter().map(|facet| facet.seeds.map(|row| row as usize)) {
            let leash = CRUST_LEASH * (points[a] - points[b]).norm() / 2.0;
            (leashes[a], leashes[b]) = (leash, leash);
        }
        let (mut seeds_on, mut is_pinned) = (vec![Vec::new(); crust.balls.len()], vec![false; crust.balls.len()]);
        for (row, seed) in crust.seeds.iter().enumerate() {
            // The boundary does depend on a seed without a mate, and fewer balls do not settle where a seed is.
            let is_stuck = leashes[row] == 0.0 || seed.balls[..dimension].contains(&NO_BALL);
            for ball in seed.balls.into_iter().filter(|&ball| ball != NO_BALL) {
                seeds_on[ball as usize].push(row as u32);
                is_pinned[ball as usize] |= is_stuck;
            }
        }
        for row in (crust.seeds.len()..points.len()).filter(|&row| leashes[row] == 0.0) {
            field.near(points[row], 1.0 + SWELL, 0.0, |ball| is_pinned[ball as usize] = true);
        }
        let neighbours = in_order(crust.balls.len(), |at| {
            let (ball, mut found) = (crust.balls[at], Vec::new());
            field.near(ball.centre, 1.0 + SWELL, (1.0 + SWELL) * ball.radius, |other| found.push(other));
            Ok(found)
        })?;
        let (points, homes, radii) = (points.clone(), points.clone(), crust.balls.iter().map(|b| b.radius).collect());
        Ok(Self { crust, dimension, points, homes, leashes, radii, seeds_on, neighbours, is_pinned })
    }

    /// How far a handle may be from where it began.
    pub(super) fn range(&self, handle: Handle) -> f64 {
        match handle {
            Handle::Seed(row) => self.leashes[row as usize],
            Handle::Ball(ball) => SWELL * self.crust.balls[ball as usize].radius,
        }
    }

    /// Given the gradient of something by the place of a seed, calls `visit` with that by each handle of the seed.
    pub(super) fn pull(&self, row: u32, gradient: Vector, mut visit: impl FnMut(Handle, Vector)) {
        if self.leashes[row as usize] == 0.0 {
            return;
        }
        let Some(seed) = self.crust.seeds.get(row as usize) else { return visit(Handle::Seed(row), gradient) };
        let rates = reciprocal(self.spokes(seed.balls, self.points[row as usize]));
        for (ball, rate) in seed.balls.into_iter().zip(rates) {
            if ball != NO_BALL && !self.is_pinned[ball as usize] {
                visit(Handle::Ball(ball), Vector::x() * (self.radii[ball as usize] * gradient.dot(&rate)));
            }
        }
    }

    /// From the centre of each ball to a point. In the plane, the third is the normal.
    #[inline]
    fn spokes(&self, balls: [u32; 3], point: Vector) -> [Vector; 3] {
        balls.map(|ball| self.crust.balls.get(ball as usize).map_or(Vector::z(), |ball| point - ball.centre))
    }

    /// As much of a step as the range allows, unless that breaks the invariant.
    pub(super) fn propose(&self, handle: Handle, step: Vector) -> Option<Move> {
        let range = self.range(handle);
        match handle {
            Handle::Seed(row) => {
                let (home, point) = (self.homes[row as usize], self.points[row as usize]);
                let step = Vector::from_fn(|axis, _| if axis < self.dimension { step[axis] } else { 0.0 });
                let place = home + (point + step - home).cap_magnitude(range);
                Some(Move { ball: None, places: smallvec::smallvec![(row, place)] })
            }
            Handle::Ball(ball) => {
                let first = self.crust.balls[ball as usize].radius;
                self.resize(ball, (self.radii[ball as usize] + step.x).clamp(first - range, first + range))
            }
        }
    }

    fn resize(&self, ball: u32, new: f64) -> Option<Move> {
        let radius = |other: u32| if other == ball { new } else { self.radii[other as usize] };
        let is_clear = |row: u32, place: Vector, other: u32| {
            let centre = self.crust.balls[other as usize].centre;
            let squared = (place - centre).norm_squared() / radius(other).powi(2);
            squared >= (1.0 + GAP).powi(2)
                || self.crust.seeds[row as usize].balls.contains(&other)
                || squared >= (self.points[row as usize] - centre).norm_squared() / self.radii[other as usize].powi(2)
        };
        let (neighbours, mut places) = (&self.neighbours[ball as usize], SmallVec::new());
        for &row in &self.seeds_on[ball as usize] {
            let place = self.meet(self.crust.seeds[row as usize].balls, radius, self.points[row as usize])?;
            let is_leashed = (place - self.homes[row as usize]).norm() <= self.leashes[row as usize];
            (is_leashed && neighbours.iter().all(|&other| is_clear(row, place, other))).then_some(())?;
            places.push((row, place));
        }
        let mut near = neighbours.iter().flat_map(|&other| &self.seeds_on[other as usize]);
        (new <= self.radii[ball as usize] || near.all(|&row| is_clear(row, self.points[row as usize], ball)))
            .then_some(Move { ball: Some((ball, new)), places })
    }

    /// The point near `place` where the spheres meet, if they do.
    #[inline]
    fn meet(&self, balls: [u32; 3], radius: impl Fn(u32) -> f64, mut place: Vector) -> Option<Vector> {
        for _ in 0..STEPS {
            let spokes = self.spokes(balls, place);
            let rates = reciprocal(spokes);
            let excess = |at: usize| (spokes[at].norm_squared() - radius(balls[at]).powi(2)) / 2.0;
            let step: Vector = (0..self.dimension).map(|at| rates[at] * excess(at)).sum();
            place -= step;
            // The error that is left is the square of the step.
            if step.norm_squared() <= f64::EPSILON * spokes[0].norm_squared() {
                return Some(place);
            }
        }
        None
    }

    pub(super) fn apply(&mut self, chosen: &Move) {
        chosen.ball.into_iter().for_each(|(ball, radius)| self.radii[ball as usize] = radius);
        chosen.places.iter().for_each(|&(row, place)| self.points[row as usize] = place);
    }
}
