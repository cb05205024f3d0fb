//! The intrinsic dimension, from the first gap in the spectra of neighbourhoods.

use delone_geom::covariance_spectrum;
use delone_spatial::Index;
use rayon::prelude::*;

use super::{FrameEstimator, centred};

/// Neighbourhood sizes. Small ones suit thin samples; large ones see past noise and between the lines of a scan.
const SCALES: [usize; 6] = [12, 20, 32, 56, 96, 160];

/// Points whose neighbourhoods are examined.
const PROBES: usize = 96;

/// A larger neighbourhood is thinned to about this many points, which bounds the cost.
pub(super) const MOST_VECTORS: usize = 56;

/// A ratio of successive eigenvalues below this is a gap. Within a flat that is sampled at random, with at least
/// [`POINTS_PER_DIMENSION`], the median ratio stays above 0.4.
const GAP: f64 = 0.33;
pub(super) const POINTS_PER_DIMENSION: usize = 4;

/// The dimension that a sample appears to have at one scale.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct DimensionEstimate {
    /// The number of eigenvalues before the gap.
    pub dimension: usize,
    /// The size of the neighbourhoods.
    pub neighbours: usize,
    /// The median ratio of the eigenvalue after the gap to the one before it: the smaller, the clearer.
    pub gap: f64,
}

/// The dimension at the smallest scale that shows a gap, or `None` if none does. Repeated points count as neighbours.
pub fn estimate_dimension(index: &Index<'_>) -> Option<DimensionEstimate> {
    dimension_by_scale(index).next()
}

/// The dimension at each scale that shows a gap, from the smallest up, computed on demand.
///
/// They can differ: a surface scanned in lines is a set of curves from close by, and a noisy one is a solid.
pub fn dimension_by_scale<'a>(index: &'a Index<'_>) -> impl Iterator<Item = DimensionEstimate> + 'a {
    let count = index.points().len();
    // In a small sample, a full neighbourhood would show the shape of the whole.
    let smallest = (count / 4).clamp(5, SCALES[0]).min(count);
    let larger = SCALES[1..].iter().copied().take_while(move |&size| size <= count / 2);
    [smallest].into_iter().chain(larger).filter_map(|size| at_scale(index, size))
}

/// The median [`misfit`](super::FrameFit::misfit) of frames of this dimension, over some hundred points.
///
/// `None` if there are no points, or no such frame fits in their space.
pub fn typical_misfit(index: &Index<'_>, dimension: usize) -> Option<f64> {
    let points = index.points();
    if !(1..=points.dimension()).contains(&dimension) || dimension >= points.len() {
        return None;
    }
    let misfits = probes(index).map_init(
        || (FrameEstimator::new(dimension), index.search()),
        |(estimator, search), point| estimator.usual_misfit(points, search.start(point)),
    );
    Some(median(misfits.collect()))
}

pub(super) fn probes<'a>(index: &'a Index<'_>) -> impl ParallelIterator<Item = &'a [f64]> {
    let stride = index.points().len().div_ceil(PROBES).max(1);
    index.order().par_iter().step_by(stride).map(|&row| &index.points()[row as usize])
}

pub(super) fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

fn at_scale(index: &Index<'_>, size: usize) -> Option<DimensionEstimate> {
    let points = index.points();
    let spectra: Vec<Vec<f64>> = probes(index)
        .map(|point| {
            let mut vectors = Vec::new();
            centred(points, &index.nearest(point, size), size.div_ceil(MOST_VECTORS), &mut vectors);
            covariance_spectrum(&vectors, points.dimension())
        })
        .collect();
    (1..=points.dimension().min(size.min(MOST_VECTORS) / POINTS_PER_DIMENSION)).find_map(|dimension| {
        let ratio = |spectrum: &Vec<f64>| match spectrum[dimension - 1] {
            0.0 => 1.0,
            before => spectrum.get(dimension).map_or(0.0, |after| after / before),
        };
        let gap = median(spectra.iter().map(ratio).collect());
        (gap < GAP).then_some(DimensionEstimate { dimension, neighbours: size, gap })
    })
}
