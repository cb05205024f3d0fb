//! Lawson's flips within a triangulated polygon. Each lowers the triangles' lift to the paraboloid, so they end.

use delone_predicates::{Sign, Site, power_test};
use rustc_hash::FxHashMap;

/// The constrained Delaunay triangulation, from any triangles that turn anticlockwise. A tie is left as it is.
pub(super) fn to_delaunay(points: &[[f64; 2]], triangles: &[[usize; 3]]) -> Vec<[usize; 3]> {
    let sides = |[a, b, c]: [usize; 3]| [((a, b), c), ((b, c), a), ((c, a), b)];
    // The third corner of the triangle to the left of each side. A side of the polygon has none to its right.
    let mut apex: FxHashMap<(usize, usize), usize> = triangles.iter().copied().flat_map(sides).collect();
    let mut doubtful: Vec<(usize, usize)> = triangles.iter().map(|&[a, _, c]| (c, a)).collect();
    let site = |at: usize| Site::new(&points[at], 0.0);
    while let Some((a, b)) = doubtful.pop() {
        if let (Some(&c), Some(&d)) = (apex.get(&(a, b)), apex.get(&(b, a)))
            && power_test(&[a, b, c].map(site), site(d)) == Sign::Positive
        {
            apex.remove(&(a, b));
            apex.remove(&(b, a));
            apex.extend([[a, d, c], [d, b, c]].into_iter().flat_map(sides));
            doubtful.extend([(a, d), (d, b), (b, c), (c, a)]);
        }
    }
    let mut flipped: Vec<_> =
        apex.into_iter().map(|((a, b), c)| [a, b, c]).filter(|[a, b, c]| a < b && a < c).collect();
    flipped.sort_unstable();
    flipped
}
