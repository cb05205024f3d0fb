//! Estimates the size of a hierarchy before it is built, and whether it would repay its cost.
//!
//! A level has about as many nodes as the mean, over all rays, of one over the share of rays that a patch takes. A few
//! rays give that mean on a smooth body. On one with sharp edges they miss the small patches, and it comes out low.
//!
//! Invariant: costs are counted in the multiply-adds of a scan, never in seconds, so the choice is the same everywhere.

use std::f64::consts::PI;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::cover::{Plan, Stop};
use crate::dense::{invert, norm};
use crate::design::Design;
use crate::patch::Patch;

/// A greedy cover holds a ray in about this many patches, to the power of the boundary's dimension.
const OVERLAP: f64 = 1.56;

/// The rays that are followed through the levels. Few facets make the patches uneven, but also cheap to fit.
fn rays(plan: &Plan<'_>) -> usize {
    (16_384 / plan.facets.len()).clamp(16, 512)
}

/// The number of nodes, or [`Stop::TooLarge`] with the finest level that fits.
pub(crate) fn nodes(plan: &Plan<'_>) -> Result<usize, Stop> {
    let (d, expansions) = (plan.facets.dimension(), plan.expansions());
    let (mut random, mut design) = (ChaCha8Rng::seed_from_u64(plan.seed), Design::default());
    let (spanning, mut levels) = (plan.facets.spanning().ok_or(Stop::Singular)?, vec![Vec::new(); expansions.len()]);
    let sphere_over_disc = d as f64 * ball_volume(d) / ball_volume(d - 1);
    for _ in 0..rays(plan) {
        let (ray, mut seeds): (Vec<f64>, _) =
            ((0..d).map(|_| random.sample(StandardNormal)).collect(), spanning.clone());
        for (level, &expansion) in levels.iter_mut().zip(&expansions) {
            let patch = Patch::new(plan.facets, &ray, expansion, &seeds, &mut design).ok_or(Stop::Singular)?;
            seeds = design.support().map(|(facet, _)| facet).collect();
            // The patch's solid angle is the disc's volume times that of its frame, over the distance to the power d.
            let log_frame = invert(&patch.cone, d).ok_or(Stop::Singular)?.1;
            let patches = sphere_over_disc * log_frame.exp() * norm(&patch.centre).powi(d as i32);
            level.push(OVERLAP.powi(d as i32 - 1) * patches);
        }
    }
    // The largest is left out: one ray close to a corner would swamp the mean, and have a hierarchy refused that fits.
    let counted = rays(plan) - 1;
    levels.iter_mut().for_each(|level| level.sort_unstable_by(f64::total_cmp));
    let total = |count: usize| {
        (levels[..count].iter().flat_map(|level| &level[..counted]).sum::<f64>() / counted as f64) as usize
    };
    let nodes = total(levels.len());
    if nodes <= plan.node_limit {
        return Ok(nodes);
    }
    // The suggestion leaves room for the error of the estimate.
    let fitting = (0..levels.len()).rfind(|&level| total(level + 1) <= plan.node_limit / 2);
    Err(Stop::TooLarge { nodes, fitting: fitting.map(|level| expansions[level]) })
}

fn ball_volume(d: usize) -> f64 {
    if d < 2 { (d + 1) as f64 } else { 2.0 * PI / d as f64 * ball_volume(d - 2) }
}

/// The most nodes whose construction `queries` queries repay, by a model that is fitted to the benchmark. It is 0 if
/// they would not repay the estimate either.
pub(crate) fn affordable_nodes(plan: &Plan<'_>, queries: usize) -> usize {
    let (d, levels) = (plan.facets.dimension() as f64, plan.expansions().len() as f64);
    // Half of the queries are inside and see every facet, and the others see half of them.
    let scan = 0.75 * plan.facets.len() as f64 * d;
    let descent = 600.0 + 60.0 * 4.4f64.powf(d - 1.0);
    let node = 40_000.0 * 2.5f64.powf(d - 1.0) + 4.0 * scan;
    let saved = queries as f64 * (scan - descent);
    if saved > rays(plan) as f64 * levels * (node + 10.0 * d * scan) { (saved / node) as usize } else { 0 }
}
