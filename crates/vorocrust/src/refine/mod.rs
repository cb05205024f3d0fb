//! From a surface to its crust: cover it with balls, and shrink them until their seeds give the surface back
//! (Abdelkader, "Adaptive sampling for geometric approximation", Algorithm 1).
//!
//! Each round looks only at the balls near a change. The paper's safe mode (6.2.9) is always on: a ball is trimmed
//! without a new cover for as long as α/2-deep coverage remains.

mod accuracy;
mod seeds;
mod slivers;
mod star;

use rand::RngExt;
use rayon::prelude::*;

use crate::balls::Balls;
use crate::crust::Crust;
use crate::strata::Patches;
use crate::{Error, Refinement};
use accuracy::Accuracy;
use slivers::Slivers;
use star::Star;

/// The most rounds of shrinking. What is wrong after them is reported.
pub(crate) const ROUNDS: usize = 400;

pub(crate) fn refine(balls: &mut Balls, patches: &Patches) -> Result<(Crust, Refinement), Error> {
    let (mut accuracy, control) = (Accuracy::new(patches, balls.options.tolerance), &balls.options.control);
    let stage = control.stage("removing slivers", ROUNDS);
    let (mut changed, mut rounds, mut slivers) = (balls.union.take_changed(), 0, Slivers::default());
    let mut flawed = Vec::new();
    let triplets = loop {
        if changed.is_empty() || rounds == ROUNDS {
            let triplets = balls.union.overlaps.all_triplets();
            if rounds == ROUNDS {
                break triplets;
            }
            accuracy.check_surface(balls, &Vec::from_iter(triplets.iter().map(|triplet| triplet.balls)))?;
            balls.cover()?;
            changed = balls.union.take_changed();
            if changed.is_empty() {
                flawed.clear();
                break triplets;
            }
        }
        let stars = Vec::from_par_iter(changed.par_iter().with_min_len(64).map(|&ball| Star::of(balls, ball)));
        accuracy.check_facets(balls, &Vec::from_iter(stars.iter().flat_map(|star| star.facets.iter().copied())))?;
        flawed = changed.iter().zip(&stars).filter(|(_, star)| !star.is_sound).map(|(&ball, _)| ball).collect();
        repair(balls, &mut slivers, &changed, &stars);
        flawed.iter().for_each(|&ball| balls.union.revisit(ball));
        balls.cover()?;
        (changed, rounds) = (balls.union.take_changed(), rounds + 1);
        stage.advance(1)?;
    };
    let unsettled = if flawed.is_empty() { &changed } else { &flawed };
    let refinement = Refinement::of(balls, rounds, slivers.count, unsettled);
    Ok((seeds::crust(balls, patches, &triplets), refinement))
}

/// Acts on the flaws that no change so far in this round may have mended.
fn repair(balls: &mut Balls, slivers: &mut Slivers, looked_at: &[u32], stars: &[Star]) {
    let mut quartets: Vec<[u32; 4]> = stars.iter().flat_map(|star| star.slivers.iter().copied()).collect();
    quartets.retain(|quartet| !quartet.iter().all(|&ball| balls.union.is_changed(ball)));
    quartets.sort_unstable();
    quartets.dedup();
    quartets.into_iter().for_each(|quartet| slivers.remove(balls, quartet));

    // Any other flaw means that the balls are too large for the shape there, or meet in an unlucky way.
    let unsound = looked_at.iter().zip(stars).filter(|(_, star)| !star.is_sound && star.slivers.is_empty());
    let mut unsound: Vec<u32> = unsound.map(|(&ball, _)| ball).collect();
    unsound.sort_by(|&a, &b| balls.union.size(b).total_cmp(&balls.union.size(a)));
    for ball in unsound {
        if !balls.union.is_changed(ball) {
            let size = balls.union.ball(ball).radius * balls.random.random_range(0.75..0.9);
            balls.union.shrink(ball, size);
        }
    }
}
