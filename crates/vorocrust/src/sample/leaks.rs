//! Grows balls until their union parts an inside from an outside.
//!
//! A piece of the union *leaks* if no more of its balls lie between two voids than have the same void on both sides. The
//! rim of a leak is made of the balls whose two caps have run into one.

use delone_geom::Control;

use super::radii::Plan;
use super::union::Union;
use crate::Error;
use crate::crust::Ball;
use crate::frame::Frame;

/// A ball grows by this factor in a round.
const GROWTH: f64 = 1.15;

/// The union once nothing leaks or the rounds run out, as they do for an open surface, and the number of rounds.
pub(super) fn close(balls: &mut [Ball], plan: Plan, frame: Frame, control: &Control) -> Result<(Union, usize), Error> {
    // Even balls were sized to cover the surface, and tight ones to be grown.
    let (limit, mut rounds) = (if plan == Plan::Tight { 8 } else { 2 }, 0);
    loop {
        let union = Union::new(balls, frame, control)?;
        let rim = rim(&union);
        if rim.is_empty() || rounds == limit {
            return Ok((union, rounds));
        }
        rim.into_iter().for_each(|ball| balls[ball].radius *= GROWTH);
        rounds += 1;
    }
}

/// Whether a good part of the union is a sheet with the same void on both sides, and not a lump. Smaller balls would
/// then leak too.
pub(super) fn is_open(union: &Union) -> bool {
    4 * sides(union).filter(|side| !side.1).count() > union.caps.len()
}

/// Each ball with two caps or more, and whether they are in different voids.
fn sides(union: &Union) -> impl Iterator<Item = (usize, bool)> {
    let mut voids = vec![[u32::MAX, 0]; union.caps.len()];
    for corner in &union.corners {
        for ball in corner.balls.map(|ball| ball as usize) {
            voids[ball] = [voids[ball][0].min(corner.void), voids[ball][1].max(corner.void)];
        }
    }
    voids.into_iter().map(|[least, greatest]| least != greatest).enumerate().filter(|side| union.caps[side.0] >= 2)
}

fn rim(union: &Union) -> Vec<usize> {
    let mut is_exposed = Vec::from_iter(union.caps.iter().map(|&caps| caps == 0));
    for (at, corner) in union.corners.iter().enumerate() {
        let is_pair = at > 0 && union.corners[at - 1].balls == corner.balls;
        for ball in corner.balls.map(|ball| ball as usize) {
            is_exposed[ball] |= is_pair || union.bands[ball] > 1;
        }
    }
    let mut votes = vec![0i64; union.euler_characteristics.len()];
    sides(union).for_each(|(ball, parts)| votes[union.shells[ball] as usize] += if parts { 1 } else { -1 });
    let leaks = |ball: usize| votes[union.shells[ball] as usize] <= 0;
    (0..union.caps.len()).filter(|&ball| leaks(ball) && union.caps[ball] < 2 && is_exposed[ball]).collect()
}
