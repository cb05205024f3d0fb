//! The shape of a union of balls: its corners, the voids that it leaves, and the caps of each ball.
//!
//! All are read from the weighted Delaunay triangulation of the balls. The simplices whose balls have a point in common
//! within their power cells form the α-complex, which has the shape of the union; the other tetrahedra, joined across
//! the other triangles, have the shape of the voids (Edelsbrunner, "The union of balls and its dual shape").

use delone_geom::{Control, Partition};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cloud::from_vectors;
use crate::Error;
use crate::crust::Ball;
use crate::frame::{Frame, Vector};
use crate::overlaps::Chord;
use crate::shape::cone_volume;

/// Six points this far out in the frame, beyond any ball, give every triangle of balls a tetrahedron on both sides.
const FENCE: f64 = 64.0;

const NONE: u32 = u32::MAX;

/// A point of three spheres that no ball covers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Corner {
    pub(super) position: Vector,
    pub(super) balls: [u32; 3],
    pub(super) void: u32,
}

pub(super) struct Union {
    /// Two corners of the same balls are next to each other.
    pub(super) corners: Vec<Corner>,
    /// The void that has no end.
    pub(super) outside: u32,
    /// Of the tetrahedra of each void.
    pub(super) volumes: Vec<f64>,
    /// For each ball, the number of uncovered parts of its sphere that have corners.
    pub(super) caps: Vec<usize>,
    /// For each ball, the number of covered parts. If there is one, every cap is a disk.
    pub(super) bands: Vec<usize>,
    /// For each ball, the connected piece of the union that it is in.
    pub(super) shells: Vec<u32>,
    /// Of each piece.
    pub(super) euler_characteristics: Vec<i64>,
}

struct Tetrahedron {
    balls: [u32; 4],
    /// The tetrahedron opposite each ball.
    across: [u32; 4],
}

impl Union {
    pub(super) fn new(balls: &[Ball], frame: Frame, control: &Control) -> Result<Self, Error> {
        let fence = (0..6).map(|at| Vector::ith(at / 2, if at % 2 == 0 { FENCE } else { -FENCE }));
        let all = Vec::from_iter(balls.iter().copied().chain(fence.map(|centre| Ball { centre, radius: 0.0 })));
        let tetrahedra = triangulate(&all, frame, control)?;
        // A part of a void on a sphere is a set of tetrahedra round its ball, each named by a slot.
        let slot = |at: u32, ball: u32| {
            4 * at + tetrahedra[at as usize].balls.iter().take_while(|&&other| other != ball).count() as u32
        };
        let (mut voids, mut caps) = (Partition::new(tetrahedra.len()), Partition::new(4 * tetrahedra.len()));
        let (mut triangles, mut corners, mut is_solid) = (Vec::new(), Vec::new(), vec![true; tetrahedra.len()]);
        for (at, tetrahedron) in (0u32..).zip(&tetrahedra) {
            for (side, other) in tetrahedron.across.into_iter().enumerate().filter(|next| at < next.1 && next.1 != NONE)
            {
                let mut three = [1, 2, 3].map(|step| tetrahedron.balls[(side + step) % 4]);
                three.sort_unstable();
                let beyond = tetrahedra[other as usize].balls.iter().chain(&three).fold(0, |sum, ball| sum ^ ball);
                let apexes = [tetrahedron.balls[side], beyond].map(|ball| all[ball as usize]);
                if let Some(ends) = free_ends(three.map(|ball| all[ball as usize]), apexes) {
                    triangles.push(three);
                    for (position, void) in ends.into_iter().zip([at, other]) {
                        corners.extend(position.map(|position| Corner { position, balls: three, void }));
                        is_solid[void as usize] &= position.is_none();
                    }
                } else {
                    voids.join(at, other);
                    three.iter().for_each(|&ball| _ = caps.join(slot(at, ball), slot(other, ball)));
                    (is_solid[at as usize], is_solid[other as usize]) = (false, false);
                }
            }
        }
        control.check()?;

        let (voids, count) = voids.into_labels();
        let mut caps_of = vec![SmallVec::<[u32; 4]>::new(); balls.len()];
        for corner in &mut corners {
            for ball in corner.balls {
                let (cap, known) = (caps.root(slot(corner.void, ball)), &mut caps_of[ball as usize]);
                known.extend((!known.contains(&cap)).then_some(cap));
            }
            corner.void = voids[corner.void as usize];
        }
        let (mut volumes, mut outside) = (vec![0.0; count], 0);
        for (tetrahedron, &void) in tetrahedra.iter().zip(&voids) {
            let [a, b, c, d] = tetrahedron.balls.map(|ball| all[ball as usize].centre);
            volumes[void as usize] += cone_volume(3, a, [b, c, d]).abs();
            outside = if tetrahedron.across.contains(&NONE) { void } else { outside };
        }

        let edges = edges(&all, &tetrahedra, &triangles);
        let mut shells = Partition::new(balls.len());
        edges.iter().for_each(|&[a, b]| _ = shells.join(a, b));
        let (shells, count) = shells.into_labels();
        let mut euler_characteristics = vec![0; count];
        let mut add = |ball: u32, sign: i64| euler_characteristics[shells[ball as usize] as usize] += sign;
        (0..balls.len() as u32).for_each(|ball| add(ball, 1));
        edges.iter().for_each(|edge| add(edge[0], -1));
        triangles.iter().for_each(|triangle| add(triangle[0], 1));
        tetrahedra.iter().zip(is_solid).filter(|next| next.1).for_each(|next| add(next.0.balls[0], -1));
        let (caps, bands) = (caps_of.iter().map(SmallVec::len).collect(), bands(balls.len(), &edges, &triangles));
        Ok(Self { corners, outside, volumes, caps, bands, shells, euler_characteristics })
    }
}

#[inline]
fn power(ball: Ball, point: Vector) -> f64 {
    (point - ball.centre).norm_squared() - ball.radius * ball.radius
}

/// For a triangle of the α-complex, its corner on the side of each apex, unless that is covered. The two apexes bound
/// the triangle's edge of the power diagram, so no other ball need be asked.
fn free_ends(three: [Ball; 3], apexes: [Ball; 2]) -> Option<[Option<Vector>; 2]> {
    let chord = Chord::of(three)?;
    let mut ends = chord.ends();
    if chord.half.dot(&(apexes[0].centre - apexes[1].centre)) < 0.0 {
        ends.reverse();
    }
    let covers = apexes.map(|apex| ends.map(|end| power(apex, end) < 0.0));
    (!covers.contains(&[true; 2])).then(|| [0, 1].map(|at| (!covers[0][at] && !covers[1][at]).then_some(ends[at])))
}

/// The edges of the α-complex, in ascending order: those of its triangles, and those whose circle nothing covers.
fn edges(balls: &[Ball], tetrahedra: &[Tetrahedron], triangles: &[[u32; 3]]) -> Vec<[u32; 2]> {
    let mut is_in = FxHashMap::<[u32; 2], bool>::default();
    for tetrahedron in tetrahedra {
        for order in [[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 0, 2], [2, 3, 0, 1]] {
            let [a, b, c, d] = order.map(|slot| tetrahedron.balls[slot]);
            let [from, to] = [a, b].map(|ball| balls[ball as usize]);
            let step = to.centre - from.centre;
            let share = (from.radius * from.radius + power(to, from.centre)) / (2.0 * step.norm_squared());
            let middle = from.centre + step * share;
            let own = power(from, middle);
            if own < 0.0 && from.radius.min(to.radius) > 0.0 {
                let is_least = [c, d].iter().all(|&ball| power(balls[ball as usize], middle) >= own);
                *is_in.entry([a.min(b), a.max(b)]).or_insert(true) &= is_least;
            }
        }
    }
    is_in.extend(triangles.iter().flat_map(|&[a, b, c]| [[a, b], [a, c], [b, c]]).map(|edge| (edge, true)));
    let mut edges = Vec::from_iter(is_in.into_iter().filter(|edge| edge.1).map(|edge| edge.0));
    edges.sort_unstable();
    edges
}

/// The number of connected pieces of each ball's link in the α-complex.
fn bands(count: usize, edges: &[[u32; 2]], triangles: &[[u32; 3]]) -> Vec<usize> {
    let (mut bands, mut ends) = (vec![0; count], Partition::new(2 * edges.len()));
    edges.as_flattened().iter().for_each(|&ball| bands[ball as usize] += 1);
    for &[a, b, c] in triangles {
        let [ab, ac, bc] = [[a, b], [a, c], [b, c]].map(|edge| 2 * edges.partition_point(|&other| other < edge) as u32);
        for (ball, first, second) in [(a, ab, ac), (b, ab + 1, bc), (c, ac + 1, bc + 1)] {
            bands[ball as usize] -= usize::from(ends.join(first, second));
        }
    }
    bands
}

fn triangulate(balls: &[Ball], frame: Frame, control: &Control) -> Result<Vec<Tetrahedron>, Error> {
    let weights = Vec::from_iter(balls.iter().map(|ball| ball.radius * ball.radius));
    let options = delone_delaunay::Options::default().with_weights(weights).with_control(control.clone());
    let triangulation =
        options.run(&from_vectors(balls.iter().map(|ball| ball.centre))).map_err(|error| match error {
            delone_delaunay::Error::Cancelled(cancelled) => cancelled.into(),
            error => Error::NoCells { place: frame.place(balls[0].centre), cause: error.to_string() },
        })?;
    let mut numbers = vec![NONE; triangulation.simplex_id_bound()];
    triangulation.iter_simplices().zip(0..).for_each(|(simplex, number)| numbers[simplex.id().index()] = number);
    let copies = triangulation.iter_simplices().map(|simplex| {
        let mut copy = Tetrahedron { balls: [NONE; 4], across: [NONE; 4] };
        for (slot, (ball, other)) in simplex.sites().zip(simplex.neighbours()).enumerate() {
            (copy.balls[slot], copy.across[slot]) = (ball, other.map_or(NONE, |other| numbers[other.id().index()]));
        }
        copy
    });
    Ok(copies.collect())
}
