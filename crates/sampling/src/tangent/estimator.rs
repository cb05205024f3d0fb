//! The tangent frame at one point, from a neighbourhood whose size is chosen there.

use delone_geom::kernel::{orthonormalise, with_simd};
use delone_geom::{Points, PrincipalAxes};
use delone_spatial::{Around, Neighbour, Search};

use super::centred;
use super::sizes::{Attempt, FrameFit, best_fit};

/// Each step of the iteration multiplies the error of the axes by about the misfit.
const STEPS: usize = 2;

/// Scratch space for estimating frames one at a time, one for each thread.
#[derive(Debug, Clone)]
pub struct FrameEstimator {
    dimension: usize,
    vectors: Vec<f64>,
    axes: PrincipalAxes,
}

impl FrameEstimator {
    /// For frames of `dimension` axes.
    pub fn new(dimension: usize) -> Self {
        Self { dimension, vectors: Vec::new(), axes: PrincipalAxes::default() }
    }

    /// Writes to `frame` orthonormal axes, row after row, at the current query of `search`, a search on `points`.
    ///
    /// # Panics
    /// Unless the dimension is from 1 to that of the points, and `frame` has room for exactly that many axes.
    pub fn estimate(&mut self, points: &Points<'_>, search: &mut Search<'_>, frame: &mut [f64]) -> FrameFit {
        self.choose(points, frame, |own, size| own.attempt(points, search.nearest(size)))
    }

    /// As [`estimate`](Self::estimate), with a search of the cloud of `points`.
    pub fn estimate_around(&mut self, points: &Points<'_>, around: &mut Around<'_>, frame: &mut [f64]) -> FrameFit {
        self.choose(points, frame, |own, size| own.attempt(points, around.nearest(size)))
    }

    #[inline]
    fn choose(
        &mut self,
        points: &Points<'_>,
        frame: &mut [f64],
        attempt: impl FnMut(&mut Self, usize) -> Attempt,
    ) -> FrameFit {
        let (k, d) = (self.dimension, points.dimension());
        assert!((1..=d).contains(&k) && frame.len() == k * d, "a frame must fit in its space and its buffer");
        best_fit([k, points.len()], self, attempt, |own| own.write(frame, d))
    }

    pub(super) fn attempt(&mut self, points: &Points<'_>, neighbours: &[Neighbour]) -> Attempt {
        with_simd(
            #[inline(always)]
            || centred(points, neighbours, 1, &mut self.vectors),
        );
        self.axes.fit(&self.vectors, points.dimension(), self.dimension, STEPS);
        Attempt::new(self.dimension, neighbours.len(), self.axes.spreads(), self.axes.residual())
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
