//! Finds the places where two sheets of a complex come within one edge of each other.
//!
//! Where a sample crosses itself, or two sheets are closer than their points are, the stars can agree on a manifold
//! that joins the sheets in some arbitrary way. What gives it away is a vertex that is near in space but not along the
//! complex. It would pass the certificate.

use delone_complex::Complex;
use delone_geom::DistanceSource;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::certificate::longest_edge;
use crate::method::Built;
use crate::sample::View;

/// Another sheet within an edge's length leaves at least this misfit in the frames about it, or has cost a vertex.
/// The few neighbours of a point on a curve can miss it, so there every vertex is suspect.
const SUSPECT_MISFIT: f32 = 0.06;

/// The points for each dimension that a dropped point makes suspect.
const SUSPECT_NEIGHBOURS: usize = 6;

/// A path between two near vertices may stray this many times the longest edge. A right-angled crease needs about 1.
const DETOUR: f64 = 2.0;

/// The nearest points that are examined at a vertex, at most.
const MOST_NEIGHBOURS: usize = 64;

/// The rows of the vertices that have another sheet within their longest edge.
pub(crate) fn meeting(complex: &Complex, sample: View<'_>, built: &Built) -> Vec<u32> {
    let (View { input, cloud, rows, scale }, k) = (sample, complex.dimension());
    let mut suspect: Vec<bool> = built.misfits.iter().map(|&misfit| k == 1 || misfit > SUSPECT_MISFIT).collect();
    for &dropped in &built.dropped {
        let near = cloud.nearest(dropped as usize, SUSPECT_NEIGHBOURS * k);
        near.iter().for_each(|near| suspect[near.row as usize] = true);
    }
    let verdicts = (0..suspect.len()).into_par_iter().with_min_len(256).filter(|&at| suspect[at]).map_init(
        || (cloud.around(), FxHashSet::default()),
        |(search, reached), at| {
            let (row, radius) = (rows[at], longest_edge(complex, input, rows[at]));
            let near = search.start(at).within(radius * scale).iter().take(MOST_NEIGHBOURS);
            let mut near: Vec<u32> = near.map(|near| rows[near.row as usize]).collect();
            near.retain(|&other| other != row && complex.star(other).next().is_some());

            reached.clear();
            let (mut queue, mut next) = (vec![row], 0);
            while let Some(&vertex) = queue.get(next).filter(|_| !near.is_empty()) {
                let ends = complex.star(vertex).flat_map(|simplex| complex.simplex(simplex));
                let fresh = ends.filter(|&&end| reached.insert(end));
                queue.extend(fresh.filter(|&&end| input.distance(row as usize, end as usize) <= DETOUR * radius));
                near.retain(|other| !reached.contains(other));
                next += 1;
            }
            (!near.is_empty()).then_some(row)
        },
    );
    verdicts.flatten_iter().collect()
}
