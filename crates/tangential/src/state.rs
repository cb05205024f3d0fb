//! Everything that is known about the sample while its complex is built and repaired.

use delone_spatial::Cloud;

use crate::sheets::Sheets;
use crate::space::Space;
use crate::stars::{Simplex, Stars, vertices};

/// The square root of a weight is at most this share of the distance to the nearest vertex. Below a half, the balls
/// of the weights are disjoint (Hypothesis 2.2), and every vertex stays inside its own cell.
pub(crate) const AMPLITUDE: f64 = 0.49;

/// The weight of a dropped vertex: its power distance to everything is infinite.
pub(crate) const DROPPED: f64 = f64::NEG_INFINITY;

/// The horizon, in local scales. Edges of an even or random sample stay well within it.
pub(crate) const HORIZON: f64 = 2.5;

/// The points, which never change.
#[derive(Debug)]
pub(crate) struct Sample<'a> {
    pub(crate) cloud: Cloud<'a>,
    pub(crate) count: usize,
    /// Its lengths are those of the cloud times `scale`. All lengths and weights are in these units.
    pub(crate) space: Space<'a>,
    pub(crate) scale: f64,
    pub(crate) dimension: usize,
    /// A cell with more vertices than this is given up as open.
    pub(crate) largest_star: usize,
    pub(crate) sheets: Option<Sheets<'a>>,
}

/// What the first pass learns at a vertex.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Surroundings {
    /// The distance beyond which the vertex does not look for neighbours.
    pub(crate) horizon: f64,
    /// As [`FrameFit::misfit`](delone_sampling::tangent::FrameFit::misfit).
    pub(crate) misfit: f32,
    /// The neighbours that its unweighted star had to examine.
    pub(crate) examined: u16,
    /// Whether those were all that could matter, or the horizon or the budget cut them short.
    pub(crate) is_final: bool,
    /// Whether its unweighted cell reaches farther than chance allows within a sample.
    pub(crate) is_exposed: bool,
}

#[derive(Debug)]
pub(crate) struct State<'a, const K: usize, const N: usize> {
    pub(crate) sample: Sample<'a>,
    pub(crate) surroundings: Vec<Surroundings>,
    pub(crate) frames: Vec<f64>,
    pub(crate) weights: Vec<f64>,
    /// No weight exceeds this.
    pub(crate) heaviest: f64,
    pub(crate) stars: Stars<N>,
    /// Whether each vertex's cell is unbounded, so that its star does not surround it.
    pub(crate) open: Vec<bool>,
    /// Whether stars leave out what lies beyond a rim.
    pub(crate) has_boundary: bool,
}

/// Whether a simplex lies beyond a rim. The test is the same at each of its vertices, so their stars agree on it.
pub(crate) fn is_outside<const N: usize>(surroundings: &[Surroundings], simplex: &Simplex<N>) -> bool {
    vertices(simplex).iter().all(|&vertex| surroundings[vertex as usize].is_exposed)
}

impl Sample<'_> {
    pub(crate) fn frame_size(&self) -> usize {
        self.dimension * self.space.dimension()
    }
}

impl<const K: usize, const N: usize> State<'_, K, N> {
    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    #[inline(always)]
    pub(crate) fn dimension(&self) -> usize {
        if K <= 4 { K } else { self.sample.dimension }
    }

    #[inline]
    pub(crate) fn frame(&self, vertex: u32) -> &[f64] {
        let size = self.sample.frame_size();
        &self.frames[vertex as usize * size..][..size]
    }

    #[inline(always)]
    pub(crate) fn is_dropped(&self, vertex: u32) -> bool {
        self.weights[vertex as usize] == DROPPED
    }
}
