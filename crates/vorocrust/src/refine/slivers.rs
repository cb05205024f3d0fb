//! Removes half-covered pairs by shrinking balls (6.2.7), with an eye to the pairs that the shrinking would make.
//!
//! Four balls have a half-covered pair when their power vertex is inside them. As one ball shrinks, that vertex slides
//! along the chord of the other three, so each chord near a ball forbids it one interval of radii, as in Cheng, Dey,
//! Edelsbrunner, Facello and Teng, "Sliver exudation". The paper takes the least shrinkage that frees one pair. Here a
//! ball takes the largest radius that leaves it the fewest, which is why the repair ends where the surface turns fast.

use rand::RngExt;
use smallvec::SmallVec;

use crate::balls::{Balls, LEAST_TRIM};
use crate::crust::Ball;
use crate::frame::Vector;
use crate::overlaps::{Chord, MARGIN, Overlaps};
use crate::strata::Stratum;

/// No ball loses more of its size than this in one step.
const LEAST_SHARE: f64 = 0.6;

/// What it costs to shrink a ball on a crease or a corner, as a share of its size: the patches beside it are redone.
const FEATURE_COST: f64 = 0.15;

/// How much wider than the doubt about one corner an interval is made, as the other three triplets must be sure too.
const WIDENING: f64 = 4.0 * MARGIN;

/// A range of radii, and the quarters of a sliver that they bring.
type Forbidden = (f64, f64, u32);

/// A ball that has been trimmed this often may not grow back again, so that no repair can undo another for ever.
const PATIENCE: u8 = 4;

/// The removals so far.
#[derive(Debug, Default)]
pub(super) struct Slivers {
    pub(super) count: usize,
    /// How often each ball has been trimmed.
    trims: Vec<u8>,
}

impl Slivers {
    /// Changes the radius of one of four balls, if the first three still have a corner that is half covered or in doubt.
    pub(super) fn remove(&mut self, balls: &mut Balls, quartet: [u32; 4]) {
        let [a, b, c, _] = quartet;
        if balls.union.overlaps.triplet_of([a, b, c]).is_none_or(|triplet| triplet.fourth.is_none()) {
            return;
        }
        let ((ball, radius), union) = (cheapest_change(balls, quartet), &mut balls.union);
        self.count += 1;
        self.trims.resize(union.len() as usize, 0);
        let trims = &mut self.trims[ball as usize];
        let keeps_size = union.stratum(ball) == Stratum::Patch && *trims < PATIENCE;
        *trims += u8::from(keeps_size);
        union.shrink(ball, if keeps_size { radius / LEAST_TRIM } else { radius });
        union.trim(ball, radius);
    }
}

/// The one of four balls whose change costs least, and its new radius.
fn cheapest_change(balls: &mut Balls, quartet: [u32; 4]) -> (u32, f64) {
    let (union, mut best) = (&balls.union, (f64::INFINITY, quartet[0], 0.0));
    for ball in quartet {
        let (size, is_patch) = (union.size(ball), union.stratum(ball) == Stratum::Patch);
        if is_patch || best.0 > FEATURE_COST {
            let (radius, change) = best_radius(&union.overlaps, ball, size, balls.random.random());
            let loss =
                if is_patch { (LEAST_TRIM - radius / size).max(0.0) } else { FEATURE_COST + 1.0 - radius / size };
            let cost = loss + if change < 0 { 0.01 * f64::from(change) } else { 1.0 };
            if cost < best.0 {
                best = (cost, ball, radius);
            }
        }
    }
    (best.1, best.2)
}

/// A new radius for a ball, and the change that it brings in quarters of slivers. `chance` is from 0 to 1.
fn best_radius(overlaps: &Overlaps, ball: u32, size: f64, chance: f64) -> (f64, i32) {
    let (mut forbidden, now) = (forbidden_radii(overlaps, ball, size), overlaps.ball(ball).radius);
    let cost = |forbidden: &[Forbidden], radius: f64| {
        forbidden.iter().filter(|range| range.0 <= radius && radius <= range.1).map(|range| range.2).sum::<u32>()
    };
    // The present radius is known to be bad, even if only by a doubt that no interval shows.
    let before = cost(&forbidden, now).max(4);
    forbidden.push((now * (1.0 - WIDENING), now * (1.0 + WIDENING), before + 4));
    let (low, ends) = (LEAST_SHARE * size, forbidden.iter().flat_map(|range| [range.0, range.1]));
    let mut cuts: SmallVec<[f64; 32]> = ends.filter(|&end| low < end && end < size).chain([low, size]).collect();
    cuts.sort_by(|a, b| b.total_cmp(a));
    // A little below the top of a gap, which leaves its neighbours some play, and never the same twice.
    let radii = cuts.windows(2).map(|gap| gap[0] - (gap[0] - gap[1]).min(0.02 * size) * (0.1 + 0.5 * chance));
    let best = radii.map(|radius| (radius, cost(&forbidden, radius))).min_by_key(|best| best.1);
    best.map_or((low, 0), |(radius, after)| (radius, after as i32 - before as i32))
}

/// The intervals from the edges of the power diagram of a ball's neighbours, where these are inside the neighbours.
fn forbidden_radii(overlaps: &Overlaps, ball: u32, size: f64) -> SmallVec<[Forbidden; 16]> {
    let (centre, near) = (overlaps.ball(ball).centre, &overlaps.neighbours[ball as usize]);
    let power = |ball: Ball, point: Vector| (point - ball.centre).norm_squared() - ball.radius * ball.radius;
    let (mut forbidden, mut common) = (SmallVec::new(), SmallVec::new());
    for &a in near {
        for &b in near.iter().filter(|&&b| b > a && overlaps.overlap(a, b)) {
            overlaps.common(a, b, &mut common);
            common.retain(|&mut other| other != ball);
            for &c in common.iter().filter(|&&c| c > b) {
                let three = [a, b, c].map(|ball| overlaps.ball(ball));
                let Some(chord) = Chord::of(three) else { continue };
                // The part of the chord where no other ball has less power, from -1 to 1 if it is whole.
                let (mut from, mut to) = (-1.0f64, 1.0f64);
                for other in common.iter().filter(|&&other| other != c).map(|&other| overlaps.ball(other)) {
                    let lead = power(other, chord.middle) - power(three[0], chord.middle);
                    let slope = 2.0 * chord.half.dot(&(three[0].centre - other.centre));
                    if slope >= 0.0 { from = from.max(-lead / slope) } else { to = to.min(-lead / slope) }
                }
                if from >= to {
                    continue;
                }
                let radius = |along: f64| {
                    let point = chord.middle + chord.half * along;
                    ((point - centre).norm_squared() - power(three[0], point)).sqrt()
                };
                let (ends, widening) = (
                    [radius(from), radius(to)],
                    WIDENING * three.iter().fold(size, |least, ball| least.min(ball.radius)),
                );
                forbidden.push((ends[0].min(ends[1]) - widening, ends[0].max(ends[1]) + widening, 4));
                // A cut end is the vertex of four other balls, which a smaller radius lays bare. Four chords end there.
                let cut = [from > -1.0, to < 1.0].into_iter().zip(ends).filter(|end| end.0);
                forbidden.extend(cut.map(|end| (0.0, end.1 + widening, 1)));
            }
        }
    }
    forbidden
}
