//! Fills the gaps between the consistent simplices with those that pass the test of the surface.
//!
//! Most are in some star. The others are found by walking along the Voronoi diagram from a ridge with one side.

use delone_geom::{Cancelled, Control};
use rayon::prelude::*;

use super::surface::Surface;
use super::{Ridge, Simplex, joined, ridges};

/// The sites that are tried across an open ridge.
const TRIED: usize = 3;

/// Each round goes one simplex further into the gaps. Three or four reach all that can be reached.
const MOST_ROUNDS: usize = 12;

const BATCH: usize = 4096;

#[derive(Debug, Default)]
pub(super) struct Wrapped {
    pub(super) simplices: Vec<Simplex>,
    /// The ridges that still have one side.
    pub(super) open: usize,
}

pub(super) fn run(
    surface: &Surface<'_>,
    mut simplices: Vec<Simplex>,
    doubted: &[Simplex],
    control: &Control,
) -> Result<Wrapped, Cancelled> {
    let stage = control.stage("centres", doubted.len());
    let batches = doubted.par_chunks(BATCH).map(|batch| {
        let mut probe = surface.probe();
        let passed: Vec<Simplex> = batch.iter().copied().filter(|simplex| probe.passes(simplex)).collect();
        stage.advance(batch.len()).map(|()| passed)
    });
    simplices.extend(batches.collect::<Result<Vec<_>, _>>()?.into_iter().flatten());

    // A ridge, the vertex opposite it, and whether the walk across it is still to come.
    let (mut open, mut fresh): (Vec<(Ridge, u32, bool)>, _) = (Vec::new(), 0);
    for _ in 0..MOST_ROUNDS {
        open.extend(simplices[fresh..].iter().flat_map(ridges).map(|(ridge, left)| (ridge, left, true)));
        open.par_sort_unstable();
        open = open.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() == 1).map(|run| run[0]).collect();
        let batches = open.par_chunks_mut(BATCH / 8).map(|batch| {
            let (mut probe, mut found) = (surface.probe(), Vec::new());
            let waiting =
                batch.iter_mut().filter_map(|(ridge, left, is_new)| std::mem::take(is_new).then_some((*ridge, *left)));
            for (ridge, left) in waiting {
                probe.passes(&joined(&ridge, left));
                let beyond = probe.beyond(&joined(&ridge, left), left).into_iter().take(TRIED);
                found.extend(beyond.map(|site| joined(&ridge, site)).find(|simplex| probe.passes(simplex)));
            }
            control.check().map(|()| found)
        });
        let mut found = batches.collect::<Result<Vec<_>, _>>()?.concat();
        found.par_sort_unstable();
        found.dedup();
        simplices.par_sort_unstable();
        found.retain(|simplex| simplices.binary_search(simplex).is_err());
        if found.is_empty() {
            break;
        }
        fresh = simplices.len();
        simplices.append(&mut found);
    }
    Ok(Wrapped { simplices, open: open.len() })
}
