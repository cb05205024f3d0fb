//! Consecutive circles along an outline, and the two seeds where they cross.
//!
//! Invariant, after [`refine`]: each two cross in points that are clear of every other circle, and the chord between
//! their centres is within the tolerance of the outline. The bisector of the two points is then a Voronoi edge from one
//! centre to the other.

use rayon::prelude::*;
use smallvec::SmallVec;

use crate::balls::Balls;
use crate::crust::Ball;
use crate::domain::Domain;
use crate::frame::Vector;
use crate::overlaps::MARGIN;
use crate::refine::ROUNDS;
use crate::shape::{area_vector, nearest_on_segment};
use crate::strata::Stratum;
use crate::validate::VOLUME_FACTOR;
use crate::{Error, Options};

/// The share of the tolerance that is used, which leaves the validator room for its own error.
const AIM: f64 = 0.98;

/// Two consecutive circles, in the direction of their crease.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub(super) balls: [u32; 2],
    /// The segments of the crease that the two centres are on.
    pub(super) segments: [u32; 2],
}

/// How far a chord may be from the outline.
pub(super) struct Allowance {
    pub(super) distance: f64,
    /// For each region, the mean distance along its boundary that keeps its area within the tolerance.
    mean_distances: Vec<f64>,
}

impl Allowance {
    pub(super) fn new(domain: &Domain, options: &Options) -> Self {
        let (share, boundaries) = (AIM * options.tolerance, domain.boundaries());
        let means =
            domain.volumes.iter().zip(boundaries).map(|(area, (length, _))| VOLUME_FACTOR * share * area / length);
        Self { distance: share * domain.diagonal, mean_distances: [f64::INFINITY].into_iter().chain(means).collect() }
    }

    /// The mean distance allowed between these regions. A segment within one region changes no area.
    pub(super) fn mean_distance(&self, [right, left]: [u32; 2]) -> f64 {
        if right == left {
            f64::INFINITY
        } else {
            self.mean_distances[right as usize].min(self.mean_distances[left as usize])
        }
    }
}

/// Where two circles cross, to the right of the step from the first to the second and then to the left.
pub(super) fn crossings([a, b]: [Ball; 2]) -> Option<[Vector; 2]> {
    // Measuring from the smaller circle keeps the error small beside it.
    if b.radius < a.radius {
        return crossings([b, a]).map(|[right, left]| [left, right]);
    }
    let (length, direction) = ((b.centre - a.centre).norm(), (b.centre - a.centre).normalize());
    let along = ((length - b.radius) * (length + b.radius) + a.radius * a.radius) / (2.0 * length);
    let (middle, height) = (a.centre + direction * along, (a.radius * a.radius - along * along).sqrt());
    let right = direction.cross(&Vector::z()) * height;
    (height > MARGIN * a.radius).then(|| [middle + right, middle - right])
}

/// Shrinks circles, and covers what they leave, until every link is sound. Also counts the rounds.
pub(super) fn refine(
    balls: &mut Balls<'_>,
    domain: &Domain,
    allowance: &Allowance,
) -> Result<(Vec<Link>, usize), Error> {
    let (stage, mut last) = (balls.options.control.stage("refining the outline", ROUNDS), Vector::zeros());
    for round in 0..ROUNDS {
        let all = (0..balls.union.len()).into_par_iter().with_min_len(1 << 10);
        let links: Vec<Link> = all.flat_map_iter(|ball| links_from(balls, ball)).collect();
        let cures = links.par_iter().with_min_len(1 << 10).flat_map_iter(|link| link.cures(balls, domain, allowance));
        let cures: Vec<(u32, f64)> = cures.collect();
        let Some(&(first, _)) = cures.first() else { return Ok((links, round)) };
        last = balls.union.ball(first).centre;
        cures.into_iter().for_each(|(ball, size)| balls.union.shrink(ball, size));
        balls.cover()?;
        stage.advance(1)?;
    }
    Err(Error::OutOfBudget { place: domain.frame.place(last), cause: "the circles there do not cross cleanly" })
}

fn links_from(balls: &Balls<'_>, ball: u32) -> SmallVec<[Link; 2]> {
    let (creases, elements) = (&balls.strata.creases, &balls.union.elements);
    let is_ahead = |at: usize| match elements[ball as usize].stratum {
        Stratum::Corner => creases.corners[ball as usize].segments[at].1 == 0,
        _ => at == 1,
    };
    let ahead = balls.along_creases(ball).into_iter().enumerate().filter(|&(at, _)| is_ahead(at));
    let link = |(_, (next, first)): (usize, (u32, u32))| {
        let last = match elements[next as usize].stratum {
            Stratum::Corner => creases.creases[creases.segments[first as usize].crease as usize].segments.end - 1,
            _ => elements[next as usize].index,
        };
        Link { balls: [ball, next], segments: [first, last] }
    };
    ahead.map(link).collect()
}

impl Link {
    /// The regions to its right and to its left.
    pub(super) fn sides(&self, balls: &Balls<'_>, domain: &Domain) -> [u32; 2] {
        let segment = &balls.strata.creases.segments[self.segments[0] as usize];
        let [right, left] = domain.sides[segment.edge as usize];
        if domain.surface.corners(segment.edge)[0] == segment.ends[0] { [right, left] } else { [left, right] }
    }

    /// The smaller sizes that the circles at fault should have.
    fn cures(&self, balls: &Balls<'_>, domain: &Domain, allowance: &Allowance) -> SmallVec<[(u32, f64); 2]> {
        let (union, circles) = (&balls.union, self.balls.map(|ball| balls.union.ball(ball)));
        let Some(seeds) = crossings(circles) else {
            // One holds the other, or a third covers the gap between them. Either way the largest is to blame.
            let near = self.balls.iter().flat_map(|&ball| &union.overlaps.neighbours[ball as usize]).chain(&self.balls);
            let largest = near.max_by(|&&a, &&b| union.size(a).total_cmp(&union.size(b)));
            return largest.map(|&ball| (ball, 0.8 * union.size(ball))).into_iter().collect();
        };
        let (mut others, least) = (SmallVec::new(), circles[0].radius.min(circles[1].radius));
        union.overlaps.common(self.balls[0], self.balls[1], &mut others);
        let covers = |&other: &u32| {
            let Ball { centre, radius } = union.ball(other);
            seeds.iter().any(|seed| (seed - centre).norm() < radius + MARGIN * least.min(radius))
        };
        let mut cures: SmallVec<_> =
            others.into_iter().filter(covers).map(|other| (other, 0.9 * union.size(other))).collect();
        let excess = self.excess(balls, domain, allowance);
        if excess > 1.0 {
            // On a smooth curve, the distance of a chord falls as the square of its length.
            let size = circles[0].radius.max(circles[1].radius) * excess.sqrt().recip().clamp(0.5, 0.8);
            cures.extend(self.balls.map(|ball| (ball, size)));
        }
        cures
    }

    /// How many times its allowance the outline strays from the chord. It runs from one end of the chord to the other,
    /// so the chord strays no farther from it.
    fn excess(&self, balls: &Balls<'_>, domain: &Domain, allowance: &Allowance) -> f64 {
        let (creases, [first, last]) = (&balls.strata.creases, self.segments);
        let whole = &creases.creases[creases.segments[first as usize].crease as usize].segments;
        let passed =
            if first <= last { (first..last).chain(0..0) } else { (first..whole.end).chain(whole.start..last) };
        let [from, to] = self.balls.map(|ball| balls.union.ball(ball).centre);
        let (mut distance, mut area, mut before) = (0.0f64, 0.0, to);
        for vertex in passed.rev().map(|segment| creases.segments[segment as usize].ends[1]) {
            distance = distance.max((nearest_on_segment(vertex, [from, to]) - vertex).norm());
            (area, before) = (area + area_vector([from, vertex, before]).z, vertex);
        }
        let (mean, rounding) = (allowance.mean_distance(self.sides(balls, domain)), domain.frame.rounding());
        (distance / (allowance.distance + rounding)).max(area.abs() / (to - from).norm() / (mean + rounding))
    }
}
