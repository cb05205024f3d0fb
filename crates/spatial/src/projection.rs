//! A few principal axes that stand in for many coordinates.
//!
//! An orthogonal projection never lengthens a distance, so the projected distance prunes safely. On a manifold a few
//! axes keep a fixed share of each distance, and the candidates left to measure in full depend on the manifold's
//! dimension, not on that of the space.

use delone_geom::kernel::{add_scaled, dot};
use delone_geom::{Points, PrincipalAxes};
use rayon::prelude::*;

/// The most coordinates that the tree is given. Points with no more than this are not projected, and up to
/// here the tree adds up a squared distance in the same order as `kernel::squared_distance`.
const MAX_AXES: usize = 15;

/// Rough axes serve as well as exact ones, so they come from a sample and few steps.
const FITTED_ROWS: usize = 384;
const STEPS: usize = 1;

#[derive(Debug, Clone)]
pub(crate) struct Projection {
    origin: Vec<f64>,
    axes: Vec<f64>,
    /// The largest distance of a point from the origin.
    radius: f64,
}

impl Projection {
    /// The projection and the projected points, or `None` if the points are best left as they are.
    pub(crate) fn fit(points: &Points<'_>) -> Option<(Self, Points<'static>)> {
        let dimension = points.dimension();
        if dimension <= MAX_AXES {
            return None;
        }
        let origin = points.iter().next()?.to_vec();
        let stride = points.len().div_ceil(FITTED_ROWS);
        let mut sample: Vec<f64> = points.iter().step_by(stride).flatten().copied().collect();
        PrincipalAxes::centre(&mut sample, dimension);
        let mut fit = PrincipalAxes::default();
        fit.fit(&sample, dimension, MAX_AXES, STEPS);
        let mut axes = fit.axes().to_vec();
        axes.resize(axes.len().max(dimension), 0.0);

        let count = axes.len() / dimension;
        let mut projection = Self { origin, axes, radius: 0.0 };
        let mut projected = vec![0.0; points.len() * count];
        projection.radius = (projected.par_chunks_mut(count).enumerate().with_min_len(256))
            .map_init(Vec::new, |offset, (row, to)| projection.project(&points[row], offset, to))
            .reduce(|| 0.0, f64::max);
        Some((projection, Points::from_vec(projected, count).ok()?))
    }

    pub(crate) fn axis_count(&self) -> usize {
        self.axes.len() / self.origin.len()
    }

    /// Writes the point's coordinates along the axes to `to`, and returns its distance from the origin.
    pub(crate) fn project(&self, point: &[f64], offset: &mut Vec<f64>, to: &mut [f64]) -> f64 {
        offset.clear();
        offset.extend_from_slice(point);
        add_scaled(offset, -1.0, &self.origin);
        for (to, axis) in to.iter_mut().zip(self.axes.chunks_exact(point.len())) {
            *to = dot(offset, axis);
        }
        dot(offset, offset).sqrt()
    }

    /// How much rounding can lengthen a projected distance from a query that is `remoteness` from the origin.
    ///
    /// Each coordinate of either end is off by at most (d + 2) ε times that end's distance from the origin, and the
    /// axes are orthonormal to about d ε each; summing over the axes bounds both.
    pub(crate) fn slack(&self, remoteness: f64) -> f64 {
        (4 * MAX_AXES * (self.origin.len() + 2)) as f64 * f64::EPSILON * (self.radius + remoteness)
    }
}
