//! Which points get a ball, and how large.
//!
//! The theorems want an ε-sample whose points are σ ε lfs apart, with σ ≥ 3/4, and balls of radius δ lfs with δ = 2ε
//! (5.4). A sample that is not sparse is thinned by ever longer steps until it is. Where it is too thin for any ε that
//! gives disk caps, as scans mostly are somewhere, a ball is made just large enough for the gap beside it instead.

use delone_sampling::conditions::sigma_sparsity;
use delone_spatial::Index;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cloud::{Cloud, Subset};
use crate::crust::Ball;
use crate::{Error, Options};

/// σ.
pub(super) const SPARSITY: f64 = 0.75;

/// The largest ε for which Lemma 23 gives disk caps.
const LARGEST_RATE: f64 = 0.066;

/// The least distance between two points that are kept, as a share of their radius. It is σ/2, and a little to spare.
const SPACING: f64 = 0.4;

/// The least radius of a ball, in gaps. Its corners then stand 40 degrees above the surface.
const COVER: f64 = 1.3;

/// A gap is a hole, which no ball is enlarged to close, if it is wider than this many times the reach of a point's
/// neighbours. A million random points leave none of more than 1.5.
const WIDEST_GAP: f64 = 2.0;

/// Nor is it a hole unless it is wider than this share of the feature size.
const WIDEST_RATE: f64 = 0.25;

/// How fast radii may change. A faster rate would let a ball cover the poles of its neighbours.
const RATE: f64 = SPACING / 2.0;

/// Each radius grows by a random share up to this, or four spheres on a grid would pass through one point.
const JITTER: f64 = 0.004;

/// No radius is less than this many roundings of a coordinate, so that corners keep six digits.
const LEAST_RADIUS: f64 = 1e6;

/// A ball for each point of a subset.
pub(super) struct Cover {
    pub(super) subset: Subset,
    pub(super) balls: Vec<Ball>,
    /// δ.
    pub(super) share: f64,
}

pub(super) struct Sizer<'a> {
    cloud: &'a Cloud,
    options: &'a Options,
    /// At each point, the largest radius that the size and the tolerance allow.
    limits: Vec<f64>,
}

impl<'a> Sizer<'a> {
    /// `sizes` are those that were asked for, at each point.
    pub(super) fn new(cloud: &'a Cloud, mut sizes: Vec<f64>, options: &'a Options) -> Self {
        for (size, feature_size) in sizes.iter_mut().zip(&cloud.feature_sizes) {
            // A chord across a gap g of half the radius is g² / (2 lfs) from the surface, or half the tolerance.
            let accurate = 2.0 * (options.tolerance * cloud.diagonal * feature_size).sqrt();
            *size = accurate.min(*size / (1.0 + 2.0 * JITTER));
        }
        Self { cloud, options, limits: sizes }
    }

    /// The balls, on points that are at least `coarseness` times the cloud's scale apart. `None` if too few are left.
    pub(super) fn cover(&self, coarseness: f64) -> Result<Option<Cover>, Error> {
        let (cloud, control) = (self.cloud, &self.options.control);
        let least = LEAST_RADIUS * cloud.frame.rounding();
        let thinned = |rate: f64| {
            let spacing = |point: u32| {
                (SPACING * self.radius(point, 2.0 * rate).max(least)).max(coarseness * cloud.scales[point as usize])
            };
            cloud.subset(thin(&cloud.index, &Vec::from_iter((0..cloud.len() as u32).map(spacing))), control)
        };
        let Some(mut subset) = thinned(0.0)? else { return Ok(None) };
        let (mut rate, mut step) = (self.rate(&subset).0.min(LARGEST_RATE), 0.0f64);
        while step < LARGEST_RATE && self.sparsity(&subset, rate) < SPARSITY {
            step = rate.max(1.2 * step).min(LARGEST_RATE);
            let Some(coarser) = thinned(step)? else { break };
            (rate, subset) = (self.rate(&coarser).0.min(LARGEST_RATE), coarser);
        }

        // Enlarged balls need their points to be farther apart too.
        let radii = self.radii(&subset, 2.0 * rate, coarseness, least);
        let spacings = Vec::from_iter(radii.iter().map(|radius| radius * SPARSITY / 2.0 * (1.0 - 1e-9)));
        let kept = thin(&Index::new(&subset.positions), &spacings);
        if kept.len() < subset.points.len() {
            let points = kept.iter().map(|&at| subset.points[at as usize]).collect();
            subset = cloud.subset(points, control)?.unwrap_or(subset);
        }
        let mut random = ChaCha8Rng::seed_from_u64(self.options.seed);
        let balls = (subset.points.iter().zip(self.radii(&subset, 2.0 * rate, coarseness, least)))
            .map(|(&point, radius)| Ball {
                centre: cloud.position(point),
                radius: radius * (1.0 + JITTER * random.random::<f64>()),
            })
            .collect();
        Ok(Some(Cover { subset, balls, share: 2.0 * rate }))
    }

    /// ε, and the point of the cloud beside which the surface is that far from the subset.
    pub(super) fn rate(&self, subset: &Subset) -> (f64, u32) {
        let rates = subset.points.iter().zip(&subset.gaps);
        let rates = rates.map(|(&point, gap)| (gap / self.cloud.feature_sizes[point as usize], point));
        rates.fold((0.0, subset.points[0]), |worst, next| if next.0 > worst.0 { next } else { worst })
    }

    /// σ, for this ε.
    pub(super) fn sparsity(&self, subset: &Subset, rate: f64) -> f64 {
        let sizes = Vec::from_iter(subset.points.iter().map(|&point| self.cloud.feature_sizes[point as usize]));
        // An infinite ε is refused, and leaves no σ.
        sigma_sparsity(&subset.positions, &sizes, rate).map_or(0.0, |worst| worst.value)
    }

    /// Whether a radius is more than δ lfs, and whether it is less.
    pub(super) fn departure(&self, point: u32, radius: f64, share: f64) -> [bool; 2] {
        let plain = share * self.cloud.feature_sizes[point as usize];
        [radius > plain * (1.0 + JITTER), radius < plain]
    }

    fn radius(&self, point: u32, share: f64) -> f64 {
        (share * self.cloud.feature_sizes[point as usize]).min(self.limits[point as usize])
    }

    fn radii(&self, subset: &Subset, share: f64, coarseness: f64, least: f64) -> Vec<f64> {
        let cloud = self.cloud;
        let own = Vec::from_iter(subset.points.iter().zip(&subset.gaps).map(|(&point, gap)| {
            let widest = (WIDEST_GAP + coarseness) * cloud.scales[point as usize];
            let gap = gap.min(widest.max(WIDEST_RATE * cloud.feature_sizes[point as usize]));
            self.radius(point, share).max(COVER * gap).max(least).min(cloud.diagonal)
        }));
        let (mut radii, index) = (own.clone(), Index::new(&subset.positions));
        let mut search = index.search();
        for (position, radius) in subset.positions.iter().zip(own) {
            for near in search.start(position).within(1.5 * radius) {
                radii[near.row as usize] = radii[near.row as usize].max(radius - RATE * near.distance);
            }
        }
        radii
    }
}

/// A maximal set of rows of which no two are nearer than the lesser of their spacings.
fn thin(index: &Index<'_>, spacings: &[f64]) -> Vec<u32> {
    let (mut is_dropped, mut search, mut kept) = (vec![false; spacings.len()], index.search(), Vec::new());
    for (row, point) in index.points().iter().enumerate() {
        if !is_dropped[row] {
            kept.push(row as u32);
            for near in search.start(point).within(spacings[row]) {
                is_dropped[near.row as usize] |= near.distance < spacings[near.row as usize];
            }
        }
    }
    kept
}
