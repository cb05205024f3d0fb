//! The Hausdorff distance from triangles to a surface, by branch and bound.
//!
//! The distance to one triangle is convex, so over a convex piece it is greatest at a corner, and that bounds the
//! distance to the surface. A piece whose bound is too high is cut by a plane through a side of its nearest triangle.
//! Over that triangle the bound is then exact, so two triangulations of one plane are settled by their overlay.
//!
//! Invariant: every point of a discarded piece is within the limit, or the distance found is above the limit.

use delone_geom::{Cancelled, Stage};
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::domain::Surface;
use crate::frame::Vector;
use crate::shape::{area_vector, centroid, nearest_on_triangle};

/// The greatest distance is sought to within this factor.
const ACCURACY: f64 = 1.05;

/// A bound within this factor of a distance found is taken for one, which ends the search when both are near the limit.
const CLOSE: f64 = 1.001;

/// The error of a computed distance, for coordinates of the frame's size.
pub(super) const NOISE: f64 = 32.0 * f64::EPSILON;

/// The cuts allowed for one triangle, and for each triangle of the surface besides. An overlay needs about four each.
const CUTS: (usize, usize) = (1 << 14, 64);

/// The triangles in one parallel task, of the surface that has more.
const BLOCK: usize = 1 << 9;

/// A convex polygon.
type Piece = SmallVec<[Vector; 6]>;

/// The greatest distance found from a triangle to a surface, and where on the triangle. A segment repeats an end.
///
/// A result within `limit` proves that all of the triangle is, and may be well below the true distance. Any other is
/// within 5% of the true distance, or is an upper bound if the work ran out.
pub(crate) fn farthest(triangle: [Vector; 3], to: &Surface, limit: f64) -> (f64, Vector) {
    Search::new(to, limit, limit).run(triangle)
}

/// How many triangles make a parallel task. One that lies over many of the other surface takes as long as those would.
pub(crate) fn task_length(from: &Surface, to: &Surface) -> usize {
    (BLOCK * from.triangles.len() / to.triangles.len().max(1)).clamp(1, BLOCK)
}

/// As [`farthest`] for all the triangles of a surface, but within 5% of the true distance below the limit too, unless
/// it is under `floor`.
pub(super) fn hausdorff(
    from: &Surface,
    to: &Surface,
    [floor, limit]: [f64; 2],
    stage: &Stage<'_>,
) -> Result<(f64, Vector), Cancelled> {
    let farther = |a: (f64, Vector), b: (f64, Vector)| if b.0 > a.0 { b } else { a };
    let (count, none) = (from.triangles.len(), (0.0, Vector::zeros()));
    // A first estimate, from a few triangles, spares each task from measuring its own small distances closely.
    let sampled = (0..count).into_par_iter().step_by(BLOCK).map(|start| {
        let (mut search, faces) = (Search::new(to, limit, f64::INFINITY), start..count.min(start + BLOCK));
        faces.step_by(16).map(|face| search.sample(centroid(from.corners(face as u32)))).fold(none, farther)
    });
    let (sampled, block) = (sampled.reduce(|| none, farther), task_length(from, to));
    let in_block = |start: usize| {
        let (mut search, end) = (Search::new(to, limit, floor), count.min(start + block));
        search.found = sampled;
        let found = (start..end).map(|face| search.run(from.corners(face as u32))).fold(none, farther);
        stage.advance(end - start).map(|()| found)
    };
    (0..count).into_par_iter().step_by(block).map(in_block).try_reduce(|| none, |a, b| Ok(farther(a, b)))
}

struct Search<'a> {
    to: &'a Surface,
    limit: f64,
    /// Distances below this, and within the limit, are of no interest.
    floor: f64,
    found: (f64, Vector),
    /// The triangle that was nearest last, which is likely to be near again.
    hint: Option<u32>,
    pending: Vec<(Piece, u32)>,
}

impl<'a> Search<'a> {
    fn new(to: &'a Surface, limit: f64, floor: f64) -> Self {
        Self { to, limit, floor, found: (-1.0, Vector::zeros()), hint: None, pending: Vec::new() }
    }

    fn run(&mut self, triangle: [Vector; 3]) -> (f64, Vector) {
        let mut cuts_left = CUTS.0 + CUTS.1 * self.to.triangles.len();
        self.examine(Piece::from_slice(&triangle), &mut cuts_left);
        while let Some((piece, hint)) = self.pending.pop() {
            self.hint = Some(hint);
            self.examine(piece, &mut cuts_left);
        }
        self.found
    }

    /// Discards a piece, or leaves its two parts pending.
    fn examine(&mut self, piece: Piece, cuts_left: &mut usize) {
        if self.hint.is_some_and(|hint| self.is_settled(self.bound(&piece, hint).0)) {
            return;
        }
        self.sample(piece.iter().sum::<Vector>() / piece.len() as f64);
        let Some(nearest) = self.hint else { return };
        let (bound, worst) = self.bound(&piece, nearest);
        if self.is_settled(bound) {
            return;
        }
        let side = side_between(self.to.corners(nearest), &piece, worst);
        if side.is_none() {
            self.sample(worst);
            if self.is_settled(bound) {
                return;
            }
        }
        if bound <= CLOSE * self.found.0 + NOISE || *cuts_left == 0 {
            self.record(bound, worst);
            return;
        }
        *cuts_left -= 1;
        let (point, normal) = side.unwrap_or_else(|| halving(&piece));
        self.pending
            .extend(cut(&piece, point, normal).into_iter().filter(|part| !part.is_empty()).map(|part| (part, nearest)));
    }

    #[inline]
    fn is_settled(&self, bound: f64) -> bool {
        bound <= self.floor.max(ACCURACY * self.found.0) && (bound <= self.limit || self.found.0 > self.limit)
    }

    #[inline]
    fn squared_distance(&self, point: Vector, triangle: u32) -> f64 {
        (nearest_on_triangle(point, self.to.corners(triangle)) - point).norm_squared()
    }

    /// The distance to a triangle from the corner that is farthest from it, and that corner.
    #[inline]
    fn bound(&self, piece: &[Vector], triangle: u32) -> (f64, Vector) {
        let corners = piece.iter().map(|&corner| (self.squared_distance(corner, triangle), corner));
        let (squared, worst) = corners.fold((0.0, piece[0]), |a, b| if b.0 > a.0 { b } else { a });
        (squared.sqrt(), worst)
    }

    /// Measures the true distance of a point, and returns the greatest so far.
    #[inline]
    fn sample(&mut self, point: Vector) -> (f64, Vector) {
        let mut distance = self.hint.map_or(f64::INFINITY, |hint| self.squared_distance(point, hint).sqrt());
        if let Some((nearer, squared)) = self.to.nearest(point, distance) {
            (self.hint, distance) = (Some(nearer), squared.sqrt());
        }
        self.record(if distance.is_nan() { f64::INFINITY } else { distance }, point);
        self.found
    }

    #[inline]
    fn record(&mut self, distance: f64, point: Vector) {
        if distance > self.found.0 {
            self.found = (distance, point);
        }
    }
}

/// A plane square to a triangle through one of its sides, or to a segment through an end, that has `worst` beyond it
/// and some of the piece within: a point and the outward normal.
fn side_between([a, b, c]: [Vector; 3], piece: &[Vector], worst: Vector) -> Option<(Vector, Vector)> {
    let normal = area_vector([a, b, c]);
    let planes = [[a, b], [b, c], [c, a]].into_iter().filter_map(|[from, to]| {
        let outward = if b == c { to - from } else { (to - from).cross(&normal) };
        outward.try_normalize(0.0).map(|outward| (to, outward, (worst - to).dot(&outward)))
    });
    let cutting = planes.filter(|(point, outward, beyond)| {
        *beyond > NOISE / 4.0 && piece.iter().any(|corner| (corner - point).dot(outward) < -NOISE / 4.0)
    });
    cutting.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(point, outward, _)| (point, outward))
}

/// The bisector of the two corners that are farthest apart.
fn halving(piece: &[Vector]) -> (Vector, Vector) {
    let pairs = piece.iter().flat_map(|a| piece.iter().map(move |b| ((a + b) / 2.0, b - a)));
    pairs.fold((piece[0], Vector::zeros()), |a, b| if b.1.norm_squared() > a.1.norm_squared() { b } else { a })
}

/// The parts of a piece on each side of a plane.
fn cut(piece: &[Vector], point: Vector, normal: Vector) -> [Piece; 2] {
    let (mut parts, height) = ([Piece::new(), Piece::new()], |corner: Vector| (corner - point).dot(&normal));
    for (&from, &to) in piece.iter().zip(piece.iter().cycle().skip(1)) {
        let (start, end) = (height(from), height(to));
        parts[usize::from(start > 0.0)].push(from);
        if (start > 0.0) != (end > 0.0) {
            let crossing = from + (to - from) * (start / (start - end));
            parts.iter_mut().for_each(|part| part.push(crossing));
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// The graph of a function over a shaken grid on the unit square.
    fn terrain(side: u32, height: impl Fn(f64, f64) -> f64, random: &mut ChaCha8Rng) -> Surface {
        let mut along = |i: u32| {
            let shake = if i.is_multiple_of(side) { 0.0 } else { random.random_range(-0.2..0.2) };
            (f64::from(i) + shake) / f64::from(side)
        };
        let grid = (0..(side + 1).pow(2)).map(|i| (along(i % (side + 1)), along(i / (side + 1))));
        let vertices = grid.map(|(x, y)| Vector::new(x, y, height(x, y))).collect();
        let squares = (0..side * side).map(|i| i + i / side);
        let triangles = squares.flat_map(|i| [[i, i + 1, i + side + 2], [i, i + side + 2, i + side + 1]]);
        Surface::new(vertices, triangles.collect())
    }

    #[test]
    fn two_triangulations_of_a_tilted_square_are_proved_to_coincide() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let [coarse, fine] = [1, 40].map(|side| terrain(side, |x, y| 0.3 * x - 0.7 * y, &mut random));
        for (from, to) in [(&coarse, &fine), (&fine, &coarse)] {
            assert!((0..from.triangles.len() as u32).all(|face| farthest(from.corners(face), to, 1e-13).0 <= 1e-13));
        }
    }

    #[test]
    fn a_small_hole_far_from_the_corners_and_the_centre_is_found() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let [coarse, mut fine] = [1, 40].map(|side| terrain(side, |_, _| 0.0, &mut random));
        let hole = fine.corners(450);
        fine.triangles.remove(450);
        let (distance, place) = farthest(coarse.corners(0), &Surface::new(fine.vertices, fine.triangles), 1e-12);
        let perimeter: f64 = (0..3).map(|i| (hole[i] - hole[(i + 1) % 3]).norm()).sum();
        let inradius = 2.0 * area_vector(hole).norm() / perimeter;
        assert!((inradius / ACCURACY..inradius * CLOSE).contains(&distance), "{distance} for {inradius}");
        assert!((nearest_on_triangle(place, hole) - place).norm() < 1e-15);
    }

    #[test]
    fn results_agree_with_dense_samples() {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        let [coarse, fine] =
            [4, 23].map(|side| terrain(side, |x, y| (7.0 * x).sin() * (5.0 * y).cos() / 4.0, &mut random));
        for [a, b, c] in (0..32).map(|face| coarse.corners(face)) {
            let steps = (0..=60).flat_map(|i| (0..=60 - i).map(move |j| (f64::from(i) / 60.0, f64::from(j) / 60.0)));
            let distances = steps.map(|(s, t)| fine.nearest(a + (b - a) * s + (c - a) * t, 9.0).unwrap().1.sqrt());
            let sampled = distances.fold(0.0, f64::max);
            assert!(farthest([a, b, c], &fine, 0.999 * sampled).0 > 0.999 * sampled);
            assert!(farthest([a, b, c], &fine, 1.1 * sampled).0 <= 1.1 * sampled);
            assert!((1.0 / ACCURACY..1.1).contains(&(farthest([a, b, c], &fine, 0.0).0 / sampled)));
        }
    }
}
