//! The tangent frame at one point, from a neighbourhood whose size is chosen there.
//!
//! A usual size is tried first, and nearly always kept. Where it fits badly, smaller ones are tried, which suit high
//! curvature, and larger ones, which suit noise and stretched grids; the best fit wins.

use delone_geom::kernel::{orthonormalise, with_simd};
use delone_geom::{Points, PrincipalAxes};
use delone_spatial::Search;

use super::centred;

/// A misfit below this ends the search: the sample leaves the flat by about a quarter of its spread along it.
const GOOD: f64 = 0.08;

/// A neighbourhood whose least spread is below this share of its greatest may lie along one line of a stretched grid,
/// where the bend of the line would pass for a second direction.
const EVEN: f64 = 0.12;

/// Each step of the iteration multiplies the error of the axes by about the misfit.
const STEPS: usize = 2;

/// The largest neighbourhood, as a multiple of the usual one.
const LARGEST: usize = 16;

/// Scratch space for estimating frames one at a time, one for each thread.
#[derive(Debug, Clone)]
pub struct FrameEstimator {
    dimension: usize,
    vectors: Vec<f64>,
    axes: PrincipalAxes,
}

/// How well a frame fits the sample.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FrameFit {
    /// The size of the neighbourhood that was used, the point itself included.
    pub neighbours: usize,
    /// The variance off the frame over the least variance along it. Near 0 on a smooth, dense sample, about 1 where
    /// there is no tangent space, and infinite if the neighbours span too few dimensions.
    pub misfit: f64,
}

#[derive(Debug, Clone, Copy)]
struct Attempt {
    fit: FrameFit,
    even: bool,
    /// The misfit, corrected for the freedom that a small neighbourhood has and for unevenness.
    score: f64,
}

impl FrameEstimator {
    /// For frames of `dimension` axes.
    pub fn new(dimension: usize) -> Self {
        Self { dimension, vectors: Vec::new(), axes: PrincipalAxes::default() }
    }

    /// The size of the neighbourhood that is tried first.
    fn usual_neighbours(&self) -> usize {
        7 * self.dimension
    }

    /// Writes to `frame` orthonormal axes, row after row, at the current query of `search`, a search on `points`.
    ///
    /// # Panics
    /// Unless the dimension is from 1 to that of the points, and `frame` has room for exactly that many axes.
    pub fn estimate(&mut self, points: &Points<'_>, search: &mut Search<'_>, frame: &mut [f64]) -> FrameFit {
        let (k, d) = (self.dimension, points.dimension());
        assert!((1..=d).contains(&k) && frame.len() == k * d, "a frame must fit in its space and its buffer");
        let usual = self.usual_neighbours();
        let mut best = self.attempt(points, search, usual);
        self.write(frame, d);
        if best.score < GOOD {
            return best.fit;
        }
        let mut previous = best;
        let mut consider = |size: usize, best: &mut Attempt| {
            let attempt = self.attempt(points, search, size);
            if attempt.score < best.score {
                *best = attempt;
                self.write(frame, d);
            }
            attempt
        };
        if previous.even {
            consider(5 * k, &mut best);
            if best.score >= GOOD {
                consider(3 * k + 1, &mut best);
            }
        }
        while best.score >= GOOD && previous.fit.neighbours < points.len().min(LARGEST * usual) {
            let attempt = consider(previous.fit.neighbours.max(usual) * 3 / 2, &mut best);
            // Once the fit worsens with size, curvature has taken over.
            if previous.even && attempt.score > previous.score || attempt.fit.neighbours == previous.fit.neighbours {
                break;
            }
            previous = attempt;
        }
        best.fit
    }

    /// The misfit at the usual size, or the first larger one that is even. Unlike the best of several, it is unbiased.
    pub(super) fn usual_misfit(&mut self, points: &Points<'_>, search: &mut Search<'_>) -> f64 {
        let mut size = self.usual_neighbours();
        loop {
            let attempt = self.attempt(points, search, size);
            if attempt.even || size >= points.len().min(LARGEST * self.usual_neighbours()) {
                return attempt.fit.misfit;
            }
            size = size * 3 / 2;
        }
    }

    fn attempt(&mut self, points: &Points<'_>, search: &mut Search<'_>, size: usize) -> Attempt {
        let (k, neighbours) = (self.dimension, search.nearest(size));
        with_simd(
            #[inline(always)]
            || centred(points, neighbours, 1, &mut self.vectors),
        );
        self.axes.fit(&self.vectors, points.dimension(), k, STEPS);
        let (spreads, neighbours) = (self.axes.spreads(), neighbours.len());
        if spreads.len() < k {
            return Attempt { fit: FrameFit { neighbours, misfit: f64::INFINITY }, even: false, score: f64::INFINITY };
        }
        let (least, most) = spreads.iter().fold((f64::INFINITY, 0.0), |(a, b), &s| (s.min(a), s.max(b)));
        let (misfit, evenness) = (self.axes.residual() / least, least / most);
        // A flat passes through any k + 1 points, so only the others test it.
        let freedom = neighbours as f64 / neighbours.saturating_sub(k + 1).max(1) as f64;
        let score = misfit * freedom + (1.0 - evenness / EVEN).max(0.0);
        Attempt { fit: FrameFit { neighbours, misfit }, even: evenness >= EVEN, score }
    }

    /// Copies the fitted axes, and makes up any that are missing from the coordinate axes.
    fn write(&self, frame: &mut [f64], d: usize) {
        let mut filled = self.axes.axes().len();
        frame[..filled].copy_from_slice(self.axes.axes());
        for coordinate in 0..d {
            let (basis, rest) = frame.split_at_mut(filled);
            let Some(axis) = rest.get_mut(..d) else { break };
            axis.fill(0.0);
            axis[coordinate] = 1.0;
            // The squared lengths left of all d coordinate axes add up to at least 1, so enough of them pass.
            if orthonormalise(axis, basis).powi(2) > 0.5 / d as f64 {
                filled += d;
            }
        }
    }
}
