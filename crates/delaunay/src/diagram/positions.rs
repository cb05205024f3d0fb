//! Where the vertices are.
//!
//! A vertex is solved for in floating point, relative to its first site, and its error is bounded afterwards by the
//! residual and the norm of the inverse. If the bound is poor it is solved for exactly. Each coordinate is kept as the
//! sum of two doubles, so that the distance between near vertices is accurate however far the origin is.

use std::ops::Range;

use delone_geom::kernel::{dot, unit_scale};
use delone_geom::{Cancelled, Stage};
use rayon::prelude::*;

use super::constraints::{Constraint, Constraints, Label, Wall, magnitude};
use super::dual::Dual;
use super::exact;
use crate::double::two_sum;

/// The largest error bound that is accepted, as a share of the size of a vertex's simplex or of the region. Bounds
/// overstate the true error some hundred times.
const ACCURACY: f64 = 1.0 / (1u64 << 34) as f64;

/// Below this norm a computed inverse is within a factor of two of the true one.
const TRUSTED_INVERSE: f64 = 1e8;

const CHUNK: usize = 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// With whether the normals of its equations have a positive determinant.
    Point(bool),
    Ray,
    /// The direction straight up, on which no site is tight. It is no part of the diagram.
    Vertical,
    CutOff,
}

#[derive(Debug)]
pub(super) struct Positions {
    dimension: usize,
    /// For each vertex the high parts of its coordinates, the low parts, and a bound on the error of their sums.
    values: Vec<f64>,
    pub(super) kinds: Vec<Kind>,
}

impl Positions {
    pub(super) fn new(dimension: usize) -> Self {
        Self { dimension, values: Vec::new(), kinds: Vec::new() }
    }

    #[inline(always)]
    fn record(&self, vertex: u32) -> &[f64] {
        &self.values[vertex as usize * (2 * self.dimension + 1)..][..=2 * self.dimension]
    }

    /// A point's rounded coordinates, or a ray's direction.
    #[inline(always)]
    pub(super) fn high(&self, vertex: u32) -> &[f64] {
        &self.record(vertex)[..self.dimension]
    }

    #[inline(always)]
    pub(super) fn low(&self, vertex: u32) -> &[f64] {
        &self.record(vertex)[self.dimension..2 * self.dimension]
    }

    /// The vector from one point to another.
    #[inline(always)]
    pub(super) fn between(&self, from: u32, to: u32) -> impl Iterator<Item = f64> {
        let (from, to, d) = (self.record(from), self.record(to), self.dimension);
        (0..d).map(move |axis| (to[axis] - from[axis]) + (to[d + axis] - from[d + axis]))
    }

    /// How far a point is inside a wall.
    pub(super) fn depth(&self, vertex: u32, wall: &Wall) -> f64 {
        -(wall.excess(self.high(vertex)) + dot(&wall.normal, self.low(vertex))) / wall.norm
    }

    #[inline(always)]
    pub(super) fn is_point(&self, vertex: u32) -> bool {
        matches!(self.kinds[vertex as usize], Kind::Point(_))
    }

    /// Whether a vertex is a point or a ray of the diagram.
    #[inline(always)]
    pub(super) fn is_live(&self, vertex: u32) -> bool {
        matches!(self.kinds[vertex as usize], Kind::Point(_) | Kind::Ray)
    }

    /// Whether a vertex is strictly inside a wall, or `None` if rounding leaves that open.
    #[inline]
    pub(super) fn is_strictly_inside(&self, vertex: u32, wall: &Wall) -> Option<bool> {
        let (record, d) = (self.record(vertex), self.dimension);
        let offset = if self.is_point(vertex) { wall.offset } else { 0.0 };
        is_below(&wall.normal, offset, record.iter().copied(), record[2 * d])
    }

    /// A box around the vertices of a run that have not been cut off, unless one of them is not a point.
    pub(super) fn bounds(&self, run: Range<u32>) -> Option<Bounds> {
        let d = self.dimension;
        let mut bounds = Bounds { sides: vec![[f64::INFINITY, f64::NEG_INFINITY]; d], error: 0.0 };
        for vertex in run.filter(|&vertex| self.kinds[vertex as usize] != Kind::CutOff) {
            let record = self.is_point(vertex).then(|| self.record(vertex))?;
            bounds.sides.iter_mut().zip(record).for_each(|([low, high], &x)| (*low, *high) = (low.min(x), high.max(x)));
            bounds.error = bounds.error.max(record[2 * d]);
        }
        Some(bounds)
    }

    /// Finds the vertices that the dual has gained.
    pub(super) fn extend(
        &mut self,
        dual: &Dual,
        constraints: &Constraints,
        stage: &Stage<'_>,
    ) -> Result<(), Cancelled> {
        let (first, d) = (self.kinds.len(), self.dimension);
        if first == 0 {
            // Fresh zeroed pages cost nothing until the threads fill them.
            self.values = vec![0.0; dual.len() * (2 * d + 1)];
        }
        // Doubling would claim as much again for the few vertices that a cut adds.
        self.values.reserve_exact(dual.len() * (2 * d + 1) - self.values.len());
        self.values.resize(dual.len() * (2 * d + 1), 0.0);
        self.kinds.resize(dual.len(), Kind::Vertical);
        let chunks = self.values[first * (2 * d + 1)..].par_chunks_mut(CHUNK * (2 * d + 1));
        chunks.zip(self.kinds[first..].par_chunks_mut(CHUNK)).enumerate().try_for_each(|(chunk, (records, kinds))| {
            let mut scratch = vec![0.0; d * (2 * d + 1)];
            for (at, (record, kind)) in records.chunks_exact_mut(2 * d + 1).zip(kinds.iter_mut()).enumerate() {
                let labels = dual.labels((first + chunk * CHUNK + at) as u32);
                if labels[0] < constraints.infinity() {
                    let rounded = match d {
                        2 => solve(2, constraints, labels, &mut [0.0; 10], record),
                        3 => solve(3, constraints, labels, &mut [0.0; 21], record),
                        _ => solve(d, constraints, labels, &mut scratch, record),
                    };
                    *kind = rounded.unwrap_or_else(|| solve_exactly(constraints, labels, record));
                }
            }
            stage.advance(kinds.len())
        })
    }

    /// Solves again, exactly, for the points that are not accurate beside a region as narrow as `width`.
    pub(super) fn refine(&mut self, dual: &Dual, constraints: &Constraints, width: f64) {
        let d = self.dimension;
        let records = self.values.par_chunks_exact_mut(2 * d + 1).zip(&self.kinds).enumerate().with_min_len(CHUNK);
        records.for_each(|(vertex, (record, kind))| {
            if matches!(kind, Kind::Point(_)) && record[2 * d] > ACCURACY * width {
                solve_exactly(constraints, dual.labels(vertex as u32), record);
            }
        });
    }
}

/// A box around the rounded positions of some points, and a bound on their errors.
#[derive(Debug)]
pub(super) struct Bounds {
    sides: Vec<[f64; 2]>,
    error: f64,
}

impl Bounds {
    pub(super) fn is_surely_inside(&self, wall: &Wall) -> bool {
        if self.sides[0][0] > self.sides[0][1] {
            return true;
        }
        let corner = self.sides.iter().zip(&wall.normal).map(|(side, &a)| side[usize::from(a > 0.0)]);
        is_below(
            &wall.normal,
            wall.offset,
            corner,
            self.error + f64::EPSILON * magnitude(self.sides.as_flattened().iter().copied()),
        ) == Some(true)
    }
}

/// Whether `normal · point < offset`, if rounding and an error in each coordinate allow an answer. No entry of the
/// normal reaches 4.
#[inline(always)]
fn is_below(normal: &[f64], offset: f64, point: impl Iterator<Item = f64>, error: f64) -> Option<bool> {
    let terms = normal.iter().zip(point).map(|(a, x)| a * x);
    let (excess, size) = terms.fold((-offset, offset.abs()), |(sum, size), term| (sum + term, size + term.abs()));
    let doubt = (normal.len() + 2) as f64 * (f64::EPSILON * size + 4.0 * error) + f64::MIN_POSITIVE;
    (excess.abs() > doubt).then_some(excess < 0.0)
}

fn solve_exactly(constraints: &Constraints, labels: &[Label], record: &mut [f64]) -> Kind {
    let (vertex, d) = (exact::Vertex::new(constraints, labels), constraints.dimension);
    let (high, rest) = record.split_at_mut(d);
    vertex.round(high, &mut rest[..d]);
    let share = if vertex.is_ray() { f64::EPSILON } else { f64::EPSILON * f64::EPSILON };
    rest[d] = (d + 8) as f64 * share * magnitude(high.iter().copied());
    if vertex.is_ray() { Kind::Ray } else { Kind::Point(vertex.positive) }
}

/// Fills `record` and gives the kind, unless the vertex is a ray or the result is not accurate enough.
#[inline(always)]
fn solve(
    d: usize,
    constraints: &Constraints,
    labels: &[Label],
    scratch: &mut [f64],
    record: &mut [f64],
) -> Option<Kind> {
    let (origin, own_weight) = constraints.site(labels[0]);
    let (origin, (matrix, rest)) = (&origin[..d], scratch.split_at_mut(d * d));
    let (inverse, offsets) = rest.split_at_mut(d * d);
    // Each row is scaled by a power of two to a largest entry in [1, 2), so nothing is squared before it is scaled.
    let (mut reach, mut terms) = (0.0f64, 0.0f64);
    for ((row, offset), constraint) in
        matrix.chunks_exact_mut(d).zip(&mut offsets[..d]).zip(constraints.equations(labels))
    {
        match constraint {
            Constraint::Site(point, weight) => {
                (0..d).for_each(|axis| row[axis] = point[axis] - origin[axis]);
                let length = magnitude(row.iter().copied());
                let scale = unit_scale(length);
                let (squares, weights) =
                    (row.iter().map(|x| x * (x * scale)).sum::<f64>(), (own_weight - weight) * scale);
                row.iter_mut().for_each(|x| *x *= scale);
                *offset = 0.5 * (squares + weights);
                (reach, terms) = (reach.max(length), terms.max(0.5 * (squares + weights.abs())));
            }
            Constraint::Wall(wall) => {
                row.copy_from_slice(&wall.normal);
                *offset = -wall.excess(origin);
                let cancelled = (4 * d * d) as f64 * f64::EPSILON * magnitude(origin.iter().copied());
                terms = terms.max(offset.abs() + cancelled);
            }
            Constraint::Infinity => return None,
        }
    }
    inverse.copy_from_slice(matrix);
    let positive = invert(d, inverse)?;

    let product = |row: &[f64], vector: &[f64]| (0..d).map(|at| row[at] * vector[at]).sum::<f64>();
    let (solution, rest) = record.split_at_mut(d);
    (0..d).for_each(|axis| solution[axis] = product(&inverse[axis * d..], offsets));
    // A sum, unlike a maximum, does not hide a NaN.
    let residual: f64 = (0..d).map(|row| (product(&matrix[row * d..], solution) - offsets[row]).abs()).sum();
    let norm = magnitude(inverse.chunks_exact(d).map(|row| row.iter().map(|x| x.abs()).sum()));
    let size = magnitude(solution.iter().copied());
    let rounding = (d + 4) as f64 * f64::EPSILON * (terms + (2 * d) as f64 * size) + f64::MIN_POSITIVE;
    rest[d] = 2.0 * norm * (residual + rounding);
    (0..d).for_each(|axis| (solution[axis], rest[axis]) = two_sum(origin[axis], solution[axis]));
    let is_accurate = norm < TRUSTED_INVERSE && rest[d].is_finite() && rest[d] <= ACCURACY * size.max(reach);
    is_accurate.then_some(Kind::Point(positive))
}

/// Gauss-Jordan inversion in place, with partial pivoting. Says whether the determinant is positive.
#[inline(always)]
fn invert(d: usize, matrix: &mut [f64]) -> Option<bool> {
    let (mut positive, mut swapped) = (true, [0u8; super::MAX_DIMENSION]);
    for column in 0..d {
        let size = |row: usize| matrix[row * d + column].abs();
        let best = (column + 1..d).fold(column, |best, row| if size(row) > size(best) { row } else { best });
        (0..d).for_each(|at| matrix.swap(column * d + at, best * d + at));
        let pivot = std::mem::replace(&mut matrix[column * d + column], 1.0);
        if pivot == 0.0 {
            return None;
        }
        (swapped[column], positive) = (best as u8, positive ^ (best != column) ^ (pivot < 0.0));
        let reciprocal = 1.0 / pivot;
        (0..d).for_each(|at| matrix[column * d + at] *= reciprocal);
        for row in (0..d).filter(|&row| row != column) {
            let factor = std::mem::take(&mut matrix[row * d + column]);
            (0..d).for_each(|at| matrix[row * d + at] -= factor * matrix[column * d + at]);
        }
    }
    for column in (0..d).rev() {
        (0..d).for_each(|row| matrix.swap(row * d + column, row * d + usize::from(swapped[column])));
    }
    Some(positive)
}
