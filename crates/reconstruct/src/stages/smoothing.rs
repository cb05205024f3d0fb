//! An even, thin sample of the manifold that noisy points lie about.
//!
//! A net of the points is taken first, so that only its points need to move. Each goes to the weighted mean of the
//! points about it, a few times over. Noise falls as the root of their number, while the mean is off a curved manifold
//! by the square of the radius, and by about the same for near points, which bends nothing.

use delone_geom::kernel::add_scaled;
use delone_geom::{Control, Points};
use delone_sampling::FarthestPoints;
use delone_sampling::tangent::{Noise, estimate_noise};
use rayon::prelude::*;

use super::BATCH;
use crate::Error;
use crate::sample::Sample;

/// The points of a net are the most outlying ones, and need this many steps to reach the middle of the noise.
const STEPS: usize = 4;

/// The scale is at least this many deviations, so that a neighbourhood holds the whole thickness of the noise.
const DEVIATIONS: f64 = 4.0;

/// The scale is so large that the noise that is left in a mean is at most this share of it.
const LEFT: f64 = 0.06;

/// Moved points that come closer than this share of the scale are merged.
const MERGED: f64 = 0.7;

/// A point that gathers less than this share of the median weight is among outliers, and is left out.
const DESERTED: f64 = 0.15;

/// Smoothed points, and the rows that stand for them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Smoothed {
    /// Means of the input, about one scale apart.
    pub points: Points<'static>,
    /// For each, the nearest row of the input. They ascend.
    pub rows: Vec<u32>,
    /// The radius that the means were taken over.
    pub scale: f64,
}

/// Averages the points over a radius of `scale`, and thins them to about that spacing.
///
/// Without a scale it is the least that the noise allows: see [`estimate_noise`]. That is 0 if no manifold shows, and
/// the distinct points then come back as they are.
pub fn smooth(points: &Points<'_>, scale: Option<f64>, control: &Control) -> Result<Smoothed, Error> {
    if let Some(scale) = scale.filter(|scale| !(scale.is_finite() && *scale >= 0.0)) {
        return Err(Error::Scale { scale });
    }
    let sample = Sample::new(points.view());
    let noise = estimate_noise(sample.sites.index(), None);
    let scale = scale.map_or(noise.as_ref().map_or(0.0, least_scale), |scale| scale * sample.sites.scale());
    if scale == 0.0 || points.is_empty() {
        let mut rows = sample.sites.rows().to_vec();
        rows.sort_unstable();
        return Ok(Smoothed { points: points.select(&rows), rows, scale });
    }
    smooth_sites(&sample, scale, noise, control)
}

pub(crate) fn least_scale(noise: &Noise) -> f64 {
    // A ball of radius r holds some (1.7 r / spacing)^k points, and their mean is off by the distance over its root.
    let half = 0.5 * noise.dimension as f64;
    let relative = (noise.distance / noise.spacing / LEFT / 1.7f64.powf(half)).powf(1.0 / (1.0 + half));
    (relative * noise.spacing).max(DEVIATIONS * noise.deviation)
}

/// `scale` is in the units of the sites.
pub(crate) fn smooth_sites(
    sample: &Sample<'_>,
    scale: f64,
    noise: Option<Noise>,
    control: &Control,
) -> Result<Smoothed, Error> {
    let (index, points, d) = (sample.sites.index(), sample.sites.points(), sample.points.dimension());
    // Noise in many directions keeps any two points this much apart, however close they are along the manifold.
    let radius = scale.hypot(std::f64::consts::SQRT_2 * noise.map_or(0.0, |noise| noise.distance));
    let net = |points: &Points<'_>, radius: f64| {
        FarthestPoints::default().with_radius(radius.min(f64::MAX)).with_control(control.clone()).run(points)
    };
    let seeds = net(points, radius)?;
    let mut means = points.select(seeds.rows()).into_flat();
    let moved = means.par_chunks_exact_mut(d).with_min_len(BATCH / 8).map_init(
        || (index.search(), vec![0.0; d]),
        |(search, sum), mean| {
            let mut total = 0.0;
            for _ in 0..STEPS {
                let near = search.start(mean).within(radius);
                let weight = |distance: f64| (1.0 - (distance / radius).powi(2)).max(f64::EPSILON);
                total = near.iter().map(|other| weight(other.distance)).sum();
                sum.fill(0.0);
                for other in near {
                    add_scaled(sum, weight(other.distance) / total, &points[other.row as usize]);
                }
                if !near.is_empty() {
                    mean.copy_from_slice(sum);
                }
            }
            (total, search.start(mean).next().map_or(0, |nearest| nearest.row))
        },
    );
    let moved: Vec<(f64, u32)> = moved.collect();
    control.check()?;

    // The median is over the points, each with the seed that is nearest to it, so that outliers hardly count.
    let mut totals: Vec<f64> = seeds.owners().iter().map(|&seed| moved[seed as usize].0).collect();
    let least = DESERTED * *totals.select_nth_unstable_by(points.len() / 2, f64::total_cmp).1;
    let lively: Vec<u32> = (0..).zip(&moved).filter(|(_, moved)| moved.0 >= least).map(|(seed, _)| seed).collect();
    let means = Points::from_vec(means, d).map_err(delone_sampling::Error::from)?;
    let apart = net(&means.select(&lively), MERGED * scale)?;
    let kept = apart.rows().iter().map(|&at| lively[at as usize]);
    let mut kept: Vec<(u32, u32)> = kept.map(|seed| (moved[seed as usize].1, seed)).collect();
    kept.sort_unstable_by_key(|&(site, seed)| (sample.sites.rows()[site as usize], seed));
    kept.dedup_by_key(|(site, _)| *site);

    // Each mean goes back as an offset from its row, which restores any constant that the sites left out.
    let unit = sample.sites.scale();
    let rows: Vec<u32> = kept.iter().map(|&(site, _)| sample.sites.rows()[site as usize]).collect();
    let mut coordinates = sample.points.select(&rows).into_flat();
    for (point, &(site, seed)) in coordinates.chunks_exact_mut(d).zip(&kept) {
        (0..d).for_each(|c| point[c] += (means[seed as usize][c] - points[site as usize][c]) / unit);
    }
    let points = Points::from_vec(coordinates, d).map_err(delone_sampling::Error::from)?;
    Ok(Smoothed { points, rows, scale: scale / unit })
}
