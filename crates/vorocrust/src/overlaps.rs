//! The corners of a union of balls: the pairs of points in which three spheres meet, and whether a fourth ball covers
//! them (Abdelkader, "Adaptive sampling for geometric approximation", 5.3.1 and 6.2.7).

use rayon::prelude::*;
use smallvec::SmallVec;

use crate::crust::Ball;
use crate::frame::Vector;

/// A corner is in doubt if it is nearer to a fourth sphere than this share of the least of the radii. Two seeds are then
/// about as near to each other, and rounding would tilt the face between them a thousand times more than it moves them.
pub(crate) const MARGIN: f64 = 1e-3;

/// Balls, each with a list that includes all those that overlap it. One of radius 0 has been removed.
#[derive(Debug, Default)]
pub(crate) struct Overlaps {
    pub(crate) balls: Vec<Ball>,
    pub(crate) neighbours: Vec<SmallVec<[u32; 14]>>,
}

/// The line of the points that have one power with respect to three balls, where it is inside them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Chord {
    pub(crate) middle: Vector,
    /// From the middle to the end from which the centres are seen to run anticlockwise.
    pub(crate) half: Vector,
}

impl Chord {
    /// `None` if the spheres do not meet in two points.
    #[inline]
    pub(crate) fn of(balls: [Ball; 3]) -> Option<Self> {
        // Measuring from the smallest ball keeps the error small beside it.
        let least = (1..3).fold(0, |least, at| if balls[at].radius < balls[least].radius { at } else { least });
        let [a, b, c] = [0, 1, 2].map(|at| balls[(least + at) % 3]);
        let (u, v) = (b.centre - a.centre, c.centre - a.centre);
        let level =
            |step: Vector, other: Ball| (step.norm_squared() + a.radius * a.radius - other.radius * other.radius) / 2.0;
        let normal = u.cross(&v);
        let inverse = 1.0 / normal.norm_squared();
        let foot = (v * level(u, b) - u * level(v, c)).cross(&normal) * inverse;
        let height = a.radius * a.radius - foot.norm_squared();
        (height > 0.0).then(|| Self { middle: a.centre + foot, half: normal * (height * inverse).sqrt() })
    }

    #[inline]
    pub(crate) fn ends(self) -> [Vector; 2] {
        [self.middle + self.half, self.middle - self.half]
    }
}

/// Three balls with a corner that is not surely covered.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Triplet {
    pub(crate) balls: [u32; 3],
    pub(crate) chord: Chord,
    /// For each end of the chord, whether it is outside every other ball.
    pub(crate) is_free: [bool; 2],
    /// A ball that covers one end, or leaves one in doubt.
    pub(crate) fourth: Option<u32>,
}

impl Overlaps {
    #[inline]
    pub(crate) fn ball(&self, ball: u32) -> Ball {
        self.balls[ball as usize]
    }

    #[inline]
    pub(crate) fn overlap(&self, a: u32, b: u32) -> bool {
        let (a, b) = (self.ball(a), self.ball(b));
        (a.centre - b.centre).norm_squared() < (a.radius + b.radius).powi(2)
    }

    /// Lists the balls that overlap two. It reads the shorter list, as a ball on a thin wedge has thousands beside it.
    #[inline]
    pub(crate) fn common(&self, a: u32, b: u32, common: &mut SmallVec<[u32; 16]>) {
        let (short, long) =
            if self.neighbours[a as usize].len() <= self.neighbours[b as usize].len() { (a, b) } else { (b, a) };
        let candidates = self.neighbours[short as usize].iter().copied();
        common.clear();
        common.extend(
            candidates.filter(|&other| other != long && self.overlap(other, long) && self.overlap(other, short)),
        );
    }

    /// Visits each triplet of `ball` with two others from `from` on.
    pub(crate) fn triplets(&self, ball: u32, from: u32, mut visit: impl FnMut(Triplet)) {
        let mut common = SmallVec::new();
        for &second in
            self.neighbours[ball as usize].iter().filter(|&&other| other >= from && self.overlap(ball, other))
        {
            self.common(ball, second, &mut common);
            for &third in common.iter().filter(|&&third| third > second) {
                // In ascending order, so that all three get the same answer to the last bit.
                let mut balls = [ball, second, third];
                balls.sort_unstable();
                if let Some(triplet) = self.triplet(balls, common.iter().copied().filter(|&other| other != third)) {
                    visit(triplet);
                }
            }
        }
    }

    /// The triplet of three balls in ascending order, if it has a corner that is not surely covered.
    pub(crate) fn triplet_of(&self, balls: [u32; 3]) -> Option<Triplet> {
        let mut common = SmallVec::new();
        self.common(balls[0], balls[1], &mut common);
        self.triplet(balls, common.into_iter().filter(|&other| other != balls[2]))
    }

    /// Every triplet, once.
    pub(crate) fn all_triplets(&self) -> Vec<Triplet> {
        let of_ball = |mut all: Vec<Triplet>, ball: u32| {
            self.triplets(ball, ball, |triplet| all.push(triplet));
            all
        };
        Vec::from_par_iter((0..self.balls.len() as u32).into_par_iter().with_min_len(256).fold(Vec::new, of_ball))
            .concat()
    }

    #[inline]
    fn triplet(&self, balls: [u32; 3], others: impl Iterator<Item = u32>) -> Option<Triplet> {
        let three = balls.map(|ball| self.ball(ball));
        let (chord, least) = (Chord::of(three)?, three[0].radius.min(three[1].radius).min(three[2].radius));
        // For each end, the ball that it is deepest in, and how deep, in margins.
        let (ends, mut deepest) = (chord.ends(), [(None, -1.0); 2]);
        for other in others {
            let Ball { centre, radius } = self.ball(other);
            let unit = 1.0 / (2.0 * radius * MARGIN * least.min(radius));
            for (end, deepest) in ends.iter().zip(&mut deepest) {
                let depth = (radius * radius - (end - centre).norm_squared()) * unit;
                if depth > deepest.1 {
                    *deepest = (Some(other), depth);
                }
            }
            if deepest.iter().all(|end| end.1 >= 1.0) {
                return None;
            }
        }
        Some(Triplet { balls, chord, is_free: deepest.map(|end| end.1 < 0.0), fourth: deepest[0].0.or(deepest[1].0) })
    }
}
