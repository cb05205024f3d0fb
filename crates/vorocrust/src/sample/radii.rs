//! Which points get a ball, and how large.
//!
//! The theorems want an ε-sample whose points are σ ε lfs apart, with σ ≥ 3/4, and balls of radius δ lfs with δ = 2ε
//! (5.4). A sample that is not sparse is thinned by ever longer steps until it is. Where it is too thin for any ε that
//! gives disk caps, as scans mostly are somewhere, a ball is made just large enough for the gap beside it instead.

use std::cell::Cell;
use std::collections::BinaryHeap;

use delone_geom::Points;
use delone_sampling::conditions::sigma_sparsity;
use delone_spatial::{Bounds, Hierarchy, Index};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::cloud::{Cloud, Subset, thin};
use crate::crust::Ball;
use crate::frame::Vector;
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
/// neighbours. Among random points, the chance of such a gap at any one place is e⁻⁶⁴.
const WIDEST_GAP: f64 = 2.0;

/// Nor is it a hole unless it is wider than this share of the feature size.
const WIDEST_RATE: f64 = 0.25;

/// Each radius grows by a random share up to this, or four spheres on a grid would pass through one point.
const JITTER: f64 = 0.004;

/// No radius is less than this many roundings of a coordinate, so that corners keep six digits.
const LEAST_RADIUS: f64 = 1e6;

/// How fast radii may change with distance. Balls that are `SPACING` apart then stay about clear of each other's poles.
const RATE: f64 = SPACING / 2.0;

/// A ball's square radius is short of a neighbour's by at most this share of their square distance. At 1, that
/// neighbour would reach its poles.
const POWER_RATE: f64 = 0.6;

/// No ball grows by more than this factor for that, or one large ball could flood a dense part of the sample.
const MOST_EVENING: f64 = 1.25;

/// Tight balls start at this many gaps, and count no gap as wider than the second share of the neighbours' reach.
const TIGHT: [f64; 2] = [1.1, 0.45];

/// How to size the balls where the sample is too thin for δ lfs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Plan {
    /// Amply and evenly, on points that are at least this many reaches of their neighbours apart. Balls see past noise
    /// that is smaller than they are.
    Even(f64),
    /// As small as may be, for features that are hardly wider than the gaps. Leaks are left to be closed later.
    Tight,
}

impl Plan {
    pub(super) fn is_coarse(self) -> bool {
        matches!(self, Self::Even(coarseness) if coarseness > 0.0)
    }
}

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
            // A chord across a gap g is g² / (2 lfs) from the surface, which is half the tolerance if g is this radius.
            let accurate = (options.tolerance * cloud.diagonal * feature_size).sqrt();
            *size = accurate.min(*size / (1.0 + 2.0 * JITTER));
        }
        Self { cloud, options, limits: sizes }
    }

    /// `None` if too few points are left.
    pub(super) fn cover(&self, plan: Plan) -> Result<Option<Cover>, Error> {
        let (cloud, control) = (self.cloud, &self.options.control);
        let (least, coarseness) =
            (self.least_radius(), if let Plan::Even(coarseness) = plan { coarseness } else { 0.0 });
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

        if plan != Plan::Tight {
            // Enlarged balls need their points to be farther apart too.
            let radii = self.radii(&subset, 2.0 * rate, plan);
            let spacings = Vec::from_iter(radii.iter().map(|radius| radius * SPARSITY / 2.0 * (1.0 - 1e-9)));
            let kept = thin(&Index::new(&subset.positions), &spacings);
            if kept.len() < subset.points.len() {
                let points = kept.iter().map(|&at| subset.points[at as usize]).collect();
                subset = cloud.subset(points, control)?.unwrap_or(subset);
            }
        }
        let (mut radii, mut random) =
            (self.radii(&subset, 2.0 * rate, plan), ChaCha8Rng::seed_from_u64(self.options.seed));
        if plan != Plan::Tight {
            clear_poles(&subset.positions, &mut radii);
        }
        let balls = (subset.points.iter().zip(radii))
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

    fn least_radius(&self) -> f64 {
        LEAST_RADIUS * self.cloud.frame.rounding()
    }

    fn radii(&self, subset: &Subset, share: f64, plan: Plan) -> Vec<f64> {
        let cloud = self.cloud;
        let radii = Vec::from_iter(subset.points.iter().zip(&subset.gaps).map(|(&point, gap)| {
            let (scale, feature_size) = (cloud.scales[point as usize], cloud.feature_sizes[point as usize]);
            let needed = match plan {
                Plan::Even(coarseness) => {
                    COVER * gap.min(((WIDEST_GAP + coarseness) * scale).max(WIDEST_RATE * feature_size))
                }
                Plan::Tight => TIGHT[0] * gap.min(TIGHT[1] * scale),
            };
            self.radius(point, share).max(needed).max(self.least_radius()).min(cloud.diagonal)
        }));
        if plan == Plan::Tight { radii } else { graded(&subset.positions, &radii) }
    }
}

/// The least radii, none below those given, that change no faster than [`RATE`].
fn graded(positions: &Points<'_>, radii: &[f64]) -> Vec<f64> {
    let centres = Vec::from_iter(positions.iter().map(Vector::from_column_slice));
    let tree = Hierarchy::new(&Vec::from_iter(centres.iter().map(|&centre| Bounds::around([centre]))));
    let largest = tree.summarise(|at| radii[at as usize], f64::max);
    let grade = |(&centre, &own): (&Vector, &f64)| {
        let radius = Cell::new(own);
        let enters = |node: usize, bounds: &Bounds| {
            largest[node] - RATE * bounds.squared_distance(centre.into()).sqrt() > radius.get()
        };
        tree.nearest(centre.into(), f64::INFINITY, enters, |other| {
            radius.set(radius.get().max(radii[other as usize] - RATE * (centres[other as usize] - centre).norm()));
            f64::INFINITY
        });
        radius.get()
    };
    centres.par_iter().zip(radii).with_min_len(1024).map(grade).collect()
}

/// Enlarges the balls beside larger ones, largest first, so that on a flat surface their poles are not covered.
fn clear_poles(positions: &Points<'_>, radii: &mut [f64]) {
    let (index, before) = (Index::new(positions), radii.to_vec());
    // Positive numbers are in the order of their bits.
    let (mut search, mut queue) = (index.search(), BinaryHeap::from_iter(radii.iter().map(|r| r.to_bits()).zip(0..)));
    while let Some((bits, at)) = queue.pop() {
        let radius = f64::from_bits(bits);
        if radius < radii[at] {
            continue;
        }
        for near in search.start(&positions[at]).within(radius) {
            let least = (radius * radius - POWER_RATE * near.distance * near.distance).sqrt();
            let least = least.min(radius).min(MOST_EVENING * before[near.row as usize]);
            if least > radii[near.row as usize] {
                radii[near.row as usize] = least;
                queue.push((least.to_bits(), near.row as usize));
            }
        }
    }
}
