//! Finds the edges that span a gap too wide to be chance.
//!
//! The stars on the rim of a small hole find each other, and close it. The result passes the certificate, but the
//! sample says nothing of what is there. An edge counts as such a bridge if a random sample of the same size and
//! local density would hardly ever have one so long.

use delone_geom::DistanceSource;
use delone_spatial::Cloud;
use rayon::prelude::*;

use crate::method::Built;

/// In local scales, the longest edge of a random sample of up to [`USUAL_COUNT`] points stays below 1.4, and below 1.6
/// across a jump in density. The volume of the largest empty ball then grows as the logarithm of the count.
const LONGEST_EDGE: f64 = 1.7;
const USUAL_COUNT: f64 = 1e5;

/// An edge of a curve is compared with the mean of this many on either side.
const WINDOW: usize = 24;

/// At most this share of random samples of a curve have an edge that is taken for a bridge.
const FALSE_ALARMS: f64 = 0.01;

/// The ends of the bridges. On curves, only closed ones are examined.
pub(crate) fn bridges(points: Cloud<'_>, built: &Built) -> Vec<[u32; 2]> {
    match built.dimension {
        // Each edge of a witness complex has a row to vouch for it.
        _ if built.landmarks.is_some() => Vec::new(),
        1 => on_curves(points, built),
        _ => by_local_scale(points, built),
    }
}

fn by_local_scale(points: Cloud<'_>, built: &Built) -> Vec<[u32; 2]> {
    let (k, scales) = (built.dimension, &built.scales);
    let longest = LONGEST_EDGE * (points.count() as f64).log(USUAL_COUNT).max(1.0).powf(1.0 / k as f64);
    let is_bridge = |edge: &[u32; 2]| {
        let [a, b] = edge.map(|vertex| vertex as usize);
        points.distance(a, b) > longest * scales[a].max(scales[b])
    };
    let simplices = built.simplices.par_chunks_exact(k + 1).with_min_len(4096);
    let bridges = simplices.fold(Vec::new, |mut bridges, simplex| {
        for i in 1..=k {
            bridges.extend(simplex[..i].iter().map(|&other| [other, simplex[i]]).filter(is_bridge));
        }
        bridges
    });
    bridges.flatten_iter().collect()
}

/// The gaps of a random sample of a curve are exponential, so one exceeds x times the mean of m others with
/// probability (1 + x / m)^-m. Taking the larger of the two sides' means only makes that rarer.
fn on_curves(points: Cloud<'_>, built: &Built) -> Vec<[u32; 2]> {
    let mut bridges = Vec::new();
    for cycle in cycles(points.count(), built) {
        let edge = |i: usize| [cycle[i], cycle[(i + 1) % cycle.len()]];
        let length = |[a, b]: [u32; 2]| points.distance(a as usize, b as usize);
        let lengths: Vec<f64> = (0..cycle.len()).map(edge).map(length).collect();
        let (count, window) = (lengths.len(), WINDOW.min((lengths.len() - 1) / 2));
        let others = 2.0 * window as f64;
        let factor = others * ((points.count() as f64 / FALSE_ALARMS).powf(1.0 / others) - 1.0);
        let mean_from = |start: usize| (start..start + window).map(|i| lengths[i % count]).sum::<f64>() / window as f64;
        let is_bridge =
            |&i: &usize| [i + 1, i + count - window].iter().all(|&side| lengths[i] > factor * mean_from(side));
        bridges.extend((0..count).filter(is_bridge).map(edge));
    }
    bridges
}

/// The vertices of each closed curve, in order along it.
fn cycles(count: usize, built: &Built) -> Vec<Vec<u32>> {
    // The exclusive or of a vertex's two neighbours gives either from the other.
    let (mut both, mut degrees, mut seen) = (vec![0; count], vec![0u32; count], vec![false; count]);
    for (end, other) in built.simplices.chunks_exact(2).flat_map(|edge| [(edge[0], edge[1]), (edge[1], edge[0])]) {
        both[end as usize] ^= other;
        degrees[end as usize] += 1;
    }
    let walk = |edge: &[u32]| {
        let (mut previous, mut at, mut cycle) = (edge[0], edge[1], Vec::new());
        while degrees[at as usize] == 2 && !std::mem::replace(&mut seen[at as usize], true) {
            cycle.push(at);
            (previous, at) = (at, both[at as usize] ^ previous);
        }
        (cycle.first() == Some(&at)).then_some(cycle)
    };
    built.simplices.chunks_exact(2).filter_map(walk).collect()
}
