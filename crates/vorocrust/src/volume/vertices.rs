//! The Voronoi vertex of each simplex.
//!
//! Seeds that share an empty sphere have one vertex, but the triangulation cuts their hull into simplices, and rounding
//! scatters the circumcentres of those: of a flat one, as far as it likes. So positions are never compared. A *leader*
//! proposes a vertex, and it spreads to each neighbouring simplex on all of whose bisectors it lies, to a tolerance.
//! Balls lead first, then simplices whose circumcentres are well conditioned, then the rest, with exact ones.
//!
//! Invariant: each vertex is within the tolerance of every bisector of every simplex that has it, so errors do not add
//! up along a chain of merges.

use delone_delaunay::diagram::exact_circumcentre;
use delone_geom::Points;
use rayon::prelude::*;

use super::dual::{Dual, NONE};
use crate::crust::{Crust, NO_BALL};
use crate::frame::{Frame, Vector};

/// A circumcentre is trusted if the volume on the edges from one seed is this share of the product of their lengths.
/// Its error is then some ε / `WELL_SHAPED` of its radius, which is a few times 1e-11.
const WELL_SHAPED: f64 = 1e-5;

/// How far a vertex may be from a bisector, as a share of its distance from the seeds: well above the error of a
/// trusted circumcentre, and such that distances to the seeds agree to 1e-8.
pub(super) const MERGE: f64 = 1e-9;

/// The same in units of the rounding of a coordinate, which is all that symmetric seeds are symmetric to. It also
/// leaves no two ends of an edge to round to one point.
const MERGE_ROUNDINGS: f64 = 8.0;

/// Fewer simplices are not worth a second thread.
const CHUNK: usize = 4096;

pub(super) struct Vertices {
    /// For each simplex, the one that stands for its vertex.
    pub(super) leaders: Vec<u32>,
    /// For each simplex that is a leader, its vertex.
    pub(super) positions: Vec<Vector>,
    /// For each ball, the leader at its centre, if there is one.
    pub(super) of_balls: Vec<u32>,
}

impl Vertices {
    /// The first rows of the dual must be the seeds of the crust.
    pub(super) fn new(dual: &Dual, crust: &Crust, frame: Frame) -> Self {
        let simplices = (0..dual.simplices.len() as u32).into_par_iter().with_min_len(CHUNK);
        let balls_of: Vec<[u32; 3]> = dual
            .rows
            .iter()
            .map(|&row| crust.seeds.get(row as usize).map_or([NO_BALL; 3], |seed| seed.balls))
            .collect();
        let (mut leaders, positions): (Vec<u32>, Vec<Vector>) = simplices
            .map(|simplex| match common_ball(dual.seeds_of(simplex), &balls_of) {
                Some(ball) => (ball, crust.balls[ball as usize].centre),
                None => (NONE, circumcentre(dual, simplex, WELL_SHAPED).unwrap_or(Vector::repeat(f64::NAN))),
            })
            .unzip();
        let (mut of_balls, mut pending) = (vec![NONE; crust.balls.len()], Vec::new());
        for (simplex, ball) in (0..).zip(&mut leaders).filter(|(_, ball)| **ball != NONE) {
            let first = &mut of_balls[*ball as usize];
            *first = simplex.min(*first);
            *ball = *first;
            pending.push(simplex);
        }

        let (mut vertices, slack) = (Self { leaders, positions, of_balls }, MERGE_ROUNDINGS * frame.rounding());
        rayon::join(|| vertices.elect(dual, pending, slack), || _ = dual.stars());
        vertices
    }

    /// Gives every simplex a leader. The pending ones have that of a ball.
    fn elect(&mut self, dual: &Dual, mut pending: Vec<u32>, slack: f64) {
        self.spread(dual, &mut pending, slack);
        for is_exact in [false, true] {
            for simplex in 0..dual.simplices.len() {
                if self.leaders[simplex] != NONE || !(is_exact || self.positions[simplex].x.is_finite()) {
                    continue;
                }
                if is_exact {
                    self.positions[simplex] = solve_exactly(dual, simplex as u32);
                }
                self.leaders[simplex] = simplex as u32;
                pending.push(simplex as u32);
                self.spread(dual, &mut pending, slack);
            }
        }
    }

    /// The vertex of any simplex.
    #[inline]
    pub(super) fn of(&self, simplex: u32) -> Vector {
        self.positions[self.leaders[simplex as usize] as usize]
    }

    /// Hands the vertices of the pending simplices on to all that have none and can take them.
    #[inline]
    fn spread(&mut self, dual: &Dual, pending: &mut Vec<u32>, slack: f64) {
        while let Some(at) = pending.pop() {
            let (simplex, vertex) = (&dual.simplices[at as usize], self.of(at));
            let squared = |seed: u32| (dual.points[seed as usize] - vertex).norm_squared();
            let squared_radius = squared(simplex.seeds[0]);
            let radius = squared_radius.sqrt();
            let tolerance = MERGE * radius + slack;
            for (slot, &other) in simplex.across.iter().enumerate() {
                if self.leaders.get(other as usize) != Some(&NONE) {
                    continue;
                }
                // Squared distances differ by twice the distance from the bisector times that between the seeds.
                let apex = simplex.apex(slot, &dual.simplices[other as usize]);
                let excess = |seed: u32| (squared(apex) - squared(seed)).abs();
                let is_on_bisector = |&seed: &u32| {
                    let span = (dual.points[apex as usize] - dual.points[seed as usize]).norm_squared();
                    excess(seed).powi(2) <= 4.0 * tolerance * tolerance * span
                };
                if (squared(apex) - squared_radius).abs() <= 8.0 * tolerance * radius
                    && dual.seeds_of(other).iter().all(is_on_bisector)
                {
                    self.leaders[other as usize] = self.leaders[at as usize];
                    pending.push(other);
                }
            }
        }
    }
}

/// The first ball that all the seeds lie on. If there are two, the simplex is flat and either centre serves.
#[inline]
fn common_ball(seeds: &[u32], balls_of: &[[u32; 3]]) -> Option<u32> {
    let is_common = |ball: &u32| *ball != NO_BALL && seeds[1..].iter().all(|&s| balls_of[s as usize].contains(ball));
    balls_of[seeds[0] as usize].into_iter().filter(is_common).min()
}

/// The circumcentre, if the volume on the edges from a seed is more than `flattest` of the product of their lengths.
#[inline]
pub(super) fn circumcentre(dual: &Dual, simplex: u32, flattest: f64) -> Option<Vector> {
    let seeds = dual.seeds_of(simplex);
    let point = |slot: usize| dual.points[seeds[if slot < seeds.len() { slot } else { slot - seeds.len() }] as usize];
    // A needle is badly conditioned from its tip alone, so a second origin is worth a try.
    (0..2).find_map(|first| {
        let origin = point(first);
        let (a, b) = (point(first + 1) - origin, point(first + 2) - origin);
        let (c, height) = if dual.dimension == 2 { (Vector::z(), 0.0) } else { (point(first + 3) - origin, 1.0) };
        let (normal, [aa, bb, cc]) = (a.cross(&b), [a, b, c].map(|edge| edge.norm_squared()));
        let volume = normal.dot(&c);
        (volume * volume > flattest * flattest * aa * bb * cc)
            .then(|| origin + (b.cross(&c) * aa + c.cross(&a) * bb + normal * (cc * height)) * (0.5 / volume))
    })
}

#[cold]
fn solve_exactly(dual: &Dual, simplex: u32) -> Vector {
    let seeds = dual.seeds_of(simplex).iter().map(|&seed| &dual.points[seed as usize].as_slice()[..dual.dimension]);
    let centre = Points::from_rows(seeds).ok().and_then(|points| exact_circumcentre(&points));
    let centre = centre.expect("a simplex of an exact triangulation has finite corners and is not flat");
    Vector::from_fn(|axis, _| centre.get(axis).copied().unwrap_or(0.0))
}
