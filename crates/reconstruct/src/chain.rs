//! Curves that turn too sharply for any neighbourhood to be flat, but whose points are plainly in a row.
//!
//! The frames of a film are like that: each is nearest to the one before and the one after, in directions at right
//! angles. In a sample of anything else, few points are among the two nearest of both their own two nearest.
//! Invariant: no point has more than two edges.

use delone_geom::{DistanceSource, Partition};
use delone_spatial::{Cloud, Neighbour};
use rayon::prelude::*;

use crate::method::Built;

/// The share of the points that must be in a row. A random curve has less than half, and a surface less still.
const IN_A_ROW: f64 = 0.8;

/// With fewer points, that share can be chance.
const FEWEST: usize = 20;

/// The points that are probed for it, at most.
const PROBES: usize = 200;

/// An edge joins a point to one of this many nearest.
const REACH: usize = 4;

/// A curve may close once it has this many points. A shorter loop is a knot in a longer curve.
const SHORTEST_LOOP: usize = 2 * REACH;

pub(crate) fn is_in_a_row(cloud: Cloud<'_>) -> bool {
    let count = cloud.count();
    let nearest = |site: u32| {
        let near = cloud.nearest(site as usize, 3);
        [near[1].row, near[2].row]
    };
    let is_between = |&site: &u32| {
        let [a, b] = nearest(site);
        nearest(b).contains(&site) && nearest(a).contains(&site) && !nearest(a).contains(&b)
    };
    let probes = (0..count as u32).into_par_iter().step_by(count.div_ceil(PROBES).max(1));
    count >= FEWEST && probes.clone().filter(is_between).count() as f64 >= IN_A_ROW * probes.len() as f64
}

/// Takes the edges from the shortest up, unless one would make a fork or a short loop.
pub(crate) fn build(cloud: Cloud<'_>) -> Built {
    let count = cloud.count();
    let near: Vec<Vec<Neighbour>> = (0..count).into_par_iter().map(|site| cloud.nearest(site, REACH + 1)).collect();
    let edge = |site: u32, other: &Neighbour| (other.distance.to_bits(), site.min(other.row), site.max(other.row));
    let mut edges: Vec<_> =
        (0..).zip(&near).flat_map(|(site, near)| near[1..].iter().map(move |to| edge(site, to))).collect();
    edges.sort_unstable();
    edges.dedup();

    let (mut curves, mut sizes, mut degrees) = (Partition::new(count), vec![1; count], vec![0; count]);
    let mut simplices = Vec::new();
    for (_, a, b) in edges.into_iter().filter(|(_, a, b)| a != b) {
        let [first, second] = [a, b].map(|site| curves.root(site) as usize);
        if degrees[a as usize] < 2 && degrees[b as usize] < 2 && (first != second || sizes[first] >= SHORTEST_LOOP) {
            if curves.join(a, b) {
                sizes[first.min(second)] = sizes[first] + sizes[second];
            }
            [a, b].into_iter().for_each(|site| degrees[site as usize] += 1);
            simplices.extend([a, b]);
        }
    }
    let exposed = (0..count as u32).filter(|&site| degrees[site as usize] < 2).collect();
    Built { dimension: 1, simplices, exposed, misfits: vec![0.0; count], ..Built::default() }
}
