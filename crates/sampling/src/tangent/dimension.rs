//! The intrinsic dimension, from the first gap in the spectra of neighbourhoods.

use delone_geom::DistanceSource;
use delone_spatial::{Cloud, Index};
use rayon::prelude::*;

use super::sizes::usual_misfit;
use super::{FrameEstimator, embedded, spectrum};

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
pub fn estimate_dimension<'a>(cloud: impl Into<Cloud<'a>>) -> Option<DimensionEstimate> {
    dimension_by_scale(cloud).next()
}

/// The dimension at each scale that shows a gap, from the smallest up, computed on demand.
///
/// They can differ: a surface scanned in lines is a set of curves from close by, and a noisy one is a solid.
pub fn dimension_by_scale<'a>(cloud: impl Into<Cloud<'a>>) -> impl Iterator<Item = DimensionEstimate> {
    let cloud = cloud.into();
    let count = cloud.count();
    // In a small sample, a full neighbourhood would show the shape of the whole.
    let smallest = (count / 4).clamp(5, SCALES[0]).min(count);
    let larger = SCALES[1..].iter().copied().take_while(move |&size| size <= count / 2);
    [smallest].into_iter().chain(larger).filter_map(move |size| at_scale(cloud, size))
}

/// The median [`misfit`](super::FrameFit::misfit) of frames of this dimension, over some hundred points.
///
/// `None` if there are no points, or no such frame fits in their space.
pub fn typical_misfit<'a>(cloud: impl Into<Cloud<'a>>, dimension: usize) -> Option<f64> {
    let cloud = cloud.into();
    if !(1..=cloud.ambient_dimension()).contains(&dimension) || dimension >= cloud.count() {
        return None;
    }
    let misfits = probe_rows(cloud).map_init(
        || (FrameEstimator::new(dimension), cloud.around()),
        |(estimator, around), row| {
            around.start(row);
            usual_misfit([dimension, cloud.count()], |size| match cloud {
                Cloud::Points(index) => estimator.attempt(index.points(), around.nearest(size)),
                Cloud::Distances(index) => embedded::attempt(index, around.nearest(size), dimension, 0).1,
            })
        },
    );
    Some(median(misfits.collect()))
}

/// Rows from all over the cloud.
fn probe_rows(cloud: Cloud<'_>) -> impl ParallelIterator<Item = usize> {
    (0..cloud.count()).into_par_iter().step_by(cloud.count().div_ceil(PROBES).max(1)).map(move |at| match cloud {
        Cloud::Points(index) => index.order()[at] as usize,
        Cloud::Distances(_) => at,
    })
}

pub(super) fn probes<'a>(index: &'a Index<'_>) -> impl ParallelIterator<Item = &'a [f64]> {
    probe_rows(index.into()).map(|row| &index.points()[row])
}

pub(super) fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

fn at_scale(cloud: Cloud<'_>, size: usize) -> Option<DimensionEstimate> {
    let stride = size.div_ceil(MOST_VECTORS);
    let spectra: Vec<Vec<f64>> =
        probe_rows(cloud).map(|row| spectrum(cloud, &cloud.nearest(row, size), stride, &mut Vec::new())).collect();
    (1..=cloud.ambient_dimension().min(size.min(MOST_VECTORS) / POINTS_PER_DIMENSION)).find_map(|dimension| {
        let ratio = |spectrum: &Vec<f64>| match spectrum[dimension - 1] {
            0.0 => 1.0,
            before => spectrum.get(dimension).map_or(0.0, |after| after / before),
        };
        let gap = median(spectra.iter().map(ratio).collect());
        (gap < GAP).then_some(DimensionEstimate { dimension, neighbours: size, gap })
    })
}
