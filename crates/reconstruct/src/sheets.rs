//! Finds the places where two sheets of a complex come within one edge of each other.
//!
//! Where a sample crosses itself, or two sheets are closer than their points are, the stars can agree on a manifold
//! that joins the sheets in some arbitrary way. It would pass the certificate. What gives it away is a vertex that is
//! near in space but not along the complex.

use delone_complex::Complex;
use delone_geom::Points;
use delone_geom::kernel::distance;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::certificate::longest_edge;
use crate::clean::Clean;

/// Another sheet within an edge's length leaves at least this misfit in the frames about it.
const SUSPECT_MISFIT: f32 = 0.06;

/// A path between two near vertices may stray this many times the longest edge. A right-angled crease needs about 1.
const DETOUR: f64 = 2.0;

/// The nearest points that are examined at a vertex, at most.
const MOST_NEIGHBOURS: usize = 64;

/// The rows of the vertices that have another sheet within their longest edge, ascending.
pub(crate) fn meeting(complex: &Complex, points: &Points<'_>, clean: &Clean, misfits: &[f32]) -> Vec<u32> {
    let suspects = (0..misfits.len()).into_par_iter().with_min_len(256).filter(|&at| misfits[at] > SUSPECT_MISFIT);
    let verdicts = suspects.map_init(
        || (clean.index.search(), FxHashSet::default()),
        |(search, reached), at| {
            let (row, radius) = (clean.rows[at], longest_edge(complex, points, clean.rows[at]));
            let near = search.start(&clean.index.points()[at]).within(knob("SR", 1.0) * radius * clean.scale);
            let mut near: Vec<u32> =
                near.iter().take(MOST_NEIGHBOURS).map(|near| clean.rows[near.row as usize]).collect();
            near.retain(|&other| other != row && complex.star(other).next().is_some());

            reached.clear();
            let (mut queue, mut next) = (vec![row], 0);
            while let Some(&vertex) = queue.get(next).filter(|_| !near.is_empty()) {
                for &end in complex.star(vertex).flat_map(|simplex| complex.simplex(simplex)) {
                    if reached.insert(end)
                        && distance(&points[row as usize], &points[end as usize]) <= knob("SD", DETOUR) * radius
                    {
                        queue.push(end);
                    }
                }
                near.retain(|other| !reached.contains(other));
                next += 1;
            }
            (!near.is_empty()).then_some(row)
        },
    );
    let mut rows: Vec<u32> = verdicts.flatten_iter().collect();
    rows.sort_unstable();
    rows
}
pub(crate) fn knob(name: &str, default: f64) -> f64 {
    let _ = name;
    default
}
