//! How items lie among each other: repeats, dimension and spacing.

use delone_geom::{DistanceSource, Points, Repeat};
use delone_sampling::tangent::{estimate_dimension, estimate_noise};
use delone_sampling::{MetricSites, Sites};
use delone_spatial::Cloud;
use rayon::prelude::*;

/// The items whose nearest neighbours are looked up, at most. In a large space each may cost a scan.
const PROBES: usize = 500;

/// The fewest items whose spectrum can have a gap.
const FEWEST: usize = 5;

/// How the points, or the items of a matrix, lie among each other.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    /// The rows that equal an earlier row.
    pub repeats: Vec<Repeat>,
    /// The dimension of the shape that they sample, if any scale shows one.
    pub dimension: Option<usize>,
    /// `None` without two distinct items.
    pub spacing: Option<Spacing>,
}

/// The distance to the nearest distinct item, over at most 500 evenly spaced ones.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Spacing {
    /// The least.
    pub least: f64,
    /// The median.
    pub median: f64,
    /// The greatest.
    pub greatest: f64,
}

impl Spread {
    pub(crate) fn of_points(points: &Points<'_>) -> Self {
        let sites = Sites::new(points);
        let mut spread = Self::new(sites.index().into(), sites.scale(), sites.repeats());
        // From close by, a noisy sample fills its space.
        if spread.dimension.is_none_or(|dimension| dimension == points.dimension()) {
            spread.dimension = estimate_noise(sites.index(), None).map(|noise| noise.dimension).or(spread.dimension);
        }
        spread
    }

    pub(crate) fn of_distances(source: &dyn DistanceSource) -> Self {
        let sites = MetricSites::new(source);
        Self::new(sites.index().into(), sites.index().scale(), sites.repeats())
    }

    fn new(cloud: Cloud<'_>, scale: f64, repeats: &[Repeat]) -> Self {
        let probes = (0..cloud.count()).into_par_iter().step_by(cloud.count().div_ceil(PROBES).max(1));
        let mut gaps: Vec<f64> =
            probes.filter_map(|row| Some(cloud.nearest(row, 2).get(1)?.distance / scale)).collect();
        gaps.sort_by(f64::total_cmp);
        let spacing = gaps.last().map(|&greatest| Spacing { least: gaps[0], median: gaps[gaps.len() / 2], greatest });
        let estimate = (cloud.count() >= FEWEST).then(|| estimate_dimension(cloud)).flatten();
        Self { repeats: repeats.to_vec(), dimension: estimate.map(|estimate| estimate.dimension), spacing }
    }
}
