//! The tangent space at an item of which only the distances are known.

use delone_geom::{DistanceSource, Embedding};
use delone_spatial::{Around, MetricIndex, Neighbour};

use super::sizes::{Attempt, FrameFit, USUAL, best_fit};

/// A neighbourhood is thinned to at most this many times the usual size, since the cost grows as its cube.
const MOST_ANCHORS: usize = 2;

/// An axis across the manifold is kept if its spread is this many times the strain, which is what noise alone gives.
const ABOVE_NOISE: f64 = 2.0;

/// The neighbours that the strain is measured on.
const STRAIN_NEIGHBOURS: usize = 16;

/// Embeds a neighbourhood of the current query of `around`, a search of `index`, in `axes` coordinates.
///
/// The first `dimension` of them span the tangent space. The others follow the manifold's bends, or are zero.
pub fn embed_neighbourhood(
    index: &MetricIndex<'_>,
    around: &mut Around<'_>,
    dimension: usize,
    axes: usize,
) -> (Embedding, FrameFit) {
    let (mut last, mut best) = (Embedding::default(), Embedding::default());
    let next = |last: &mut Embedding, size: usize| {
        let found;
        (*last, found) = attempt(index, around.nearest(size), dimension, axes);
        found
    };
    let fit = best_fit([dimension, index.count()], &mut last, next, |last| best = std::mem::take(last));
    let sound = best.spectrum().iter().take_while(|&&spread| spread > ABOVE_NOISE * best.strain()).count();
    best.keep_axes(sound.max(dimension));
    (best, fit)
}

/// The [strain](Embedding::strain) of the 16 items nearest to the current query of `around`, a search of `index`.
///
/// Of a few dozen items only the nearest third count, since geodesic distances are Euclidean only from close by.
pub fn strain_at(index: &MetricIndex<'_>, around: &mut Around<'_>) -> f64 {
    embed(index, around.nearest((index.count() / 3).clamp(4, STRAIN_NEIGHBOURS)), 1, 0).strain()
}

pub(super) fn attempt(index: &MetricIndex<'_>, near: &[Neighbour], k: usize, axes: usize) -> (Embedding, Attempt) {
    let embedding = embed(index, near, near.len().div_ceil(MOST_ANCHORS * USUAL * k.max(1)).max(1), axes);
    let (along, across) = embedding.spectrum().split_at(k.min(embedding.spectrum().len()));
    // Noise in the distances spreads the values across the manifold to both sides of zero, and cancels in their sum.
    let found = Attempt::new(k, near.len(), along, across.iter().sum::<f64>().max(0.0));
    (embedding, found)
}

pub(super) fn embed(index: &MetricIndex<'_>, near: &[Neighbour], stride: usize, axes: usize) -> Embedding {
    Embedding::new(index, near.iter().step_by(stride).map(|neighbour| neighbour.row).collect(), axes)
}
