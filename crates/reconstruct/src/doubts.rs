//! Signs that a closed manifold, which passes the certificate, is not the one that was sampled.
//!
//! Where a sample crosses itself, or two sheets are closer than their points are, the stars can agree on a manifold
//! that joins the sheets in some arbitrary way. What gives it away is a vertex that is near in space but not along the
//! complex. And the two ends of an arc can find each other across a gap that a thin random sample might have too.

use delone_complex::Complex;
use delone_geom::Points;
use delone_geom::kernel::{distance, dot};
use delone_tangential::TangentialComplex;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::certificate::longest_edge;
use crate::clean::Clean;

/// Another sheet within an edge's length leaves at least this misfit in the frames about it, or has cost a vertex.
/// The few neighbours of a point on a curve can miss it, so there every vertex is suspect.
const SUSPECT_MISFIT: f32 = 0.06;

/// The points for each dimension that a dropped point makes suspect.
const SUSPECT_NEIGHBOURS: usize = 6;

/// A path between two near vertices may stray this many times as far as they were looked for. A right-angled crease
/// needs about 1.
const DETOUR: f64 = 2.0;

/// The nearest points that are examined at a vertex, at most.
const MOST_NEIGHBOURS: usize = 64;

/// An edge of a curve is long if both its ends have this many points nearer.
const LONG: usize = 6;

/// An edge that leaves a tangent at 30° is as long as the local feature size (Boissonnat and Ghosh, Lemma 2.4).
const STEEP_COSINE: f64 = 0.866;

/// The rows of the vertices that have another sheet within their longest edge.
pub(crate) fn sheets_meet(
    complex: &Complex,
    points: &Points<'_>,
    clean: &Clean,
    built: &TangentialComplex,
) -> Vec<u32> {
    let (sorted, k) = (clean.index.points(), complex.dimension());
    let mut suspect: Vec<bool> = built.misfits().iter().map(|&misfit| k == 1 || misfit > SUSPECT_MISFIT).collect();
    for &dropped in built.dropped() {
        let near = clean.index.nearest(&sorted[dropped as usize], SUSPECT_NEIGHBOURS * k);
        near.iter().for_each(|near| suspect[near.row as usize] = true);
    }
    // On a curve a vertex has only two edges, and by chance both may be far shorter than the spacing.
    let reach = if k == 1 { 2.0 } else { 1.0 };
    let verdicts = (0..suspect.len()).into_par_iter().with_min_len(256).filter(|&at| suspect[at]).map_init(
        || (clean.index.search(), FxHashSet::default()),
        |(search, reached), at| {
            let (row, radius) = (clean.rows[at], reach * longest_edge(complex, points, clean.rows[at]));
            let near = search.start(&sorted[at]).within(radius * clean.scale).iter().take(MOST_NEIGHBOURS);
            let mut near: Vec<u32> = near.map(|near| clean.rows[near.row as usize]).collect();
            near.retain(|&other| other != row && complex.star(other).next().is_some());

            reached.clear();
            let (mut queue, mut next) = (vec![row], 0);
            while let Some(&vertex) = queue.get(next).filter(|_| !near.is_empty()) {
                let ends = complex.star(vertex).flat_map(|simplex| complex.simplex(simplex));
                let fresh = ends.filter(|&&end| reached.insert(end));
                queue.extend(
                    fresh.filter(|&&end| distance(&points[row as usize], &points[end as usize]) <= DETOUR * radius),
                );
                near.retain(|other| !reached.contains(other));
                next += 1;
            }
            (!near.is_empty()).then_some(row)
        },
    );
    verdicts.flatten_iter().collect()
}

/// The rows at the ends of a curve's edges that are both long and steep, so that anything might lie between them.
///
/// In higher dimensions a gap of that size holds far more missing points, and the stars about it stay open.
pub(crate) fn bridged_gaps(clean: &Clean, built: &TangentialComplex) -> Vec<u32> {
    if built.dimension() != 1 {
        return Vec::new();
    }
    let points = clean.index.points();
    let is_bridge = |edge: &&[u32]| {
        let ends = [edge[0] as usize, edge[1] as usize];
        let chord: Vec<f64> = points[ends[0]].iter().zip(&points[ends[1]]).map(|(a, b)| a - b).collect();
        let length = dot(&chord, &chord).sqrt();
        ends.iter().any(|&end| dot(&chord, built.frame(end)).abs() < STEEP_COSINE * length)
            && ends
                .iter()
                .all(|&end| clean.index.nearest(&points[end], LONG + 1).iter().all(|near| near.distance < length))
    };
    built.consistent().filter(is_bridge).flatten().map(|&vertex| clean.rows[vertex as usize]).collect()
}
