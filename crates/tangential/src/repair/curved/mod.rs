//! The last stage of repair in dimension 4, where stars disagree too often for a search among them to end.
//!
//! Two stars differ because they cut the Voronoi diagram with different flats. So each simplex in doubt is judged on one
//! curved [`surface`] instead, which leaves only the holes of a few slivers, and those are [mended](mend).
//! Invariant: the stars change only if the result is a closed homology manifold.

mod mend;
mod surface;
mod wrap;

use delone_geom::{Cancelled, Control};
use delone_sampling::tangent::Frames;
use delone_spatial::Index;

use super::editor::DROP_SHARE;
use crate::RepairReport;
use crate::conflicts::Conflicts;
use crate::space::Space;
use crate::stars::sorted;
use crate::state::{DROPPED, State};
use mend::Chain;
use surface::Surface;

const K: usize = 4;

/// Vertices ascend in both.
type Simplex = [u32; K + 1];
type Ridge = [u32; K];

/// The cost of the surface grows as the square of its space's dimension, so more coordinates are projected on this many.
const MOST_COORDINATES: usize = 24;

/// With more open ridges than this for each vertex, the sample is no manifold at its own scale. A thin one has 0.5.
const HOPELESS: usize = 3;

/// Each ridge, with the vertex opposite it.
fn ridges(simplex: &Simplex) -> impl Iterator<Item = (Ridge, u32)> {
    (0..=K).map(|left| (std::array::from_fn(|at| simplex[at + usize::from(at >= left)]), simplex[left]))
}

fn joined(ridge: &Ridge, vertex: u32) -> Simplex {
    sorted(std::array::from_fn(|at| ridge.get(at).copied().unwrap_or(vertex)))
}

/// Whether this stage can take the stars. It would close a rim, and join sheets that cross.
pub(super) fn applies<const J: usize, const N: usize>(state: &State<'_, J, N>) -> bool {
    let is_closed = !state.has_boundary && state.sample.sheets.is_none() && !state.open.contains(&true);
    J == K && is_closed && matches!(state.sample.space, Space::Shared(_))
}

pub(super) fn run<const J: usize, const N: usize>(
    state: &mut State<'_, J, N>,
    conflicts: &mut Conflicts<N>,
    report: &mut RepairReport,
    control: &Control,
) -> Result<(), Cancelled> {
    let Space::Shared(points) = &state.sample.space else { return Ok(()) };
    let (count, sized) = (state.len(), |simplex: &[u32; N]| -> Simplex { std::array::from_fn(|at| simplex[at % N]) });
    let projected = (points.dimension() > MOST_COORDINATES).then(|| points.apparent_dimension(MOST_COORDINATES).max(K));
    let projected = projected.and_then(|axes| points.principal_coordinates(axes).ok());
    let index = Index::new(projected.as_ref().unwrap_or(points));
    let estimated = projected.as_ref().and_then(|_| Frames::estimate(&index, K).ok());
    let estimated = estimated.map(|frames| Vec::from_iter((0..count).flat_map(|site| frames.frame(site)).copied()));
    let surface = Surface::new(&index, estimated.as_ref().unwrap_or(&state.frames), &state.weights);

    let consistent: Vec<Simplex> =
        (0..count as u32).flat_map(|vertex| conflicts.consistent_from(&state.stars, vertex)).map(sized).collect();
    let agreed = consistent.len();
    let wrapped = wrap::run(&surface, consistent, &Vec::from_iter(conflicts.simplices().map(sized)), control)?;
    if wrapped.open > HOPELESS * count {
        return Ok(());
    }
    let mut chain = Chain::new(count, &wrapped.simplices);
    let Some(pushes) = chain.close_holes(control)? else { return Ok(()) };
    if !chain.contract(points, (count / DROP_SHARE).saturating_sub(report.dropped), control)? {
        return Ok(());
    }
    for (vertex, link) in (0..).zip(chain.links) {
        if link.is_empty() && !state.is_dropped(vertex) {
            state.weights[vertex as usize] = DROPPED;
            report.dropped += 1;
        }
        let star = link.iter().map(|ridge| joined(ridge, vertex));
        state
            .stars
            .replace(vertex, &Vec::from_iter(star.map(|simplex| std::array::from_fn(|at| simplex[at % (K + 1)]))));
    }
    *conflicts = Conflicts::default();
    (report.inconsistent_after, report.out_of_budget) = (0, false);
    (report.curved, report.mended) = (wrapped.simplices.len() - agreed, pushes);
    Ok(())
}
