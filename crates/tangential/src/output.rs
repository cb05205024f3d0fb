//! The result, free of the kernel's fixed sizes.

use std::slice::ChunksExact;
use std::time::Duration;

use delone_complex::Complex;
use rayon::prelude::*;

use crate::conflicts::Conflicts;
use crate::stars::{CHUNK, vertices};
use crate::state::{DROPPED, HORIZON, State};

/// What repair did.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct RepairReport {
    /// The inconsistent simplices before repair.
    pub inconsistent_before: usize,
    /// The inconsistent simplices after it.
    pub inconsistent_after: usize,
    /// The vertices that end with a weight above 0.
    pub weighted: usize,
    /// The vertices that end with a tilted frame.
    pub tilted: usize,
    /// The points that are no vertex.
    pub dropped: usize,
    /// In dimension 4, the simplices that were chosen on a curved surface, since the stars did not agree on them.
    pub curved: usize,
    /// The moves that then closed the holes of slivers.
    pub mended: usize,
    /// The passes over the vertices of inconsistent simplices.
    pub rounds: usize,
    /// The stars that were computed.
    pub work: u64,
    /// Whether repair ended because its budget of work did, so that more effort might help.
    pub out_of_budget: bool,
}

/// Adds the counts of a repair of other points.
impl std::ops::AddAssign for RepairReport {
    fn add_assign(&mut self, other: Self) {
        self.inconsistent_before += other.inconsistent_before;
        self.inconsistent_after += other.inconsistent_after;
        self.weighted += other.weighted;
        self.tilted += other.tilted;
        self.dropped += other.dropped;
        self.curved += other.curved;
        self.mended += other.mended;
        self.rounds += other.rounds;
        self.work += other.work;
        self.out_of_budget |= other.out_of_budget;
    }
}

/// A tangential complex. Vertices are rows of the indexed points, and each simplex lists them in ascending order.
#[derive(Debug, Clone)]
pub struct TangentialComplex {
    dimension: usize,
    consistent: Vec<u32>,
    inconsistent: Vec<u32>,
    open: Vec<u32>,
    exposed: Vec<u32>,
    dropped: Vec<u32>,
    weights: Vec<f64>,
    frames: Vec<f64>,
    misfits: Vec<f32>,
    scales: Vec<f64>,
    repair: RepairReport,
    times: [Duration; 2],
}

impl TangentialComplex {
    pub(crate) fn new<const K: usize, const N: usize>(
        state: State<'_, K, N>,
        conflicts: &Conflicts<N>,
        repair: RepairReport,
        times: [Duration; 2],
    ) -> Self {
        let count = state.len() as u32;
        let owned_by = |start: u32| {
            let mut flat = Vec::new();
            for vertex in start..count.min(start + CHUNK as u32) {
                let owned = conflicts.consistent_from(&state.stars, vertex);
                owned.for_each(|simplex| flat.extend_from_slice(vertices(simplex)));
            }
            flat
        };
        let parts: Vec<Vec<u32>> = (0..count).into_par_iter().step_by(CHUNK).map(owned_by).collect();
        let unit = 1.0 / state.sample.scale;
        Self {
            dimension: state.dimension(),
            consistent: parts.concat(),
            inconsistent: conflicts.simplices().flat_map(vertices).copied().collect(),
            open: (0..count).filter(|&vertex| state.open[vertex as usize]).collect(),
            exposed: (0..count).filter(|&vertex| state.surroundings[vertex as usize].is_exposed).collect(),
            dropped: (0..count).filter(|&vertex| state.is_dropped(vertex)).collect(),
            misfits: state.surroundings.iter().map(|surroundings| surroundings.misfit).collect(),
            scales: state.surroundings.iter().map(|surroundings| surroundings.horizon / HORIZON * unit).collect(),
            weights: state.weights.into_iter().map(|w| if w == DROPPED { 0.0 } else { w * unit * unit }).collect(),
            frames: state.frames,
            repair,
            times,
        }
    }

    /// The dimension of the simplices.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The simplices that are in the stars of all their vertices.
    pub fn consistent(&self) -> ChunksExact<'_, u32> {
        self.consistent.chunks_exact(self.dimension + 1)
    }

    /// The vertices of the [`consistent`](Self::consistent) simplices, one simplex after another.
    pub fn consistent_flat(&self) -> &[u32] {
        &self.consistent
    }

    /// The simplices that are in the stars of only some of their vertices.
    pub fn inconsistent(&self) -> ChunksExact<'_, u32> {
        self.inconsistent.chunks_exact(self.dimension + 1)
    }

    /// The consistent simplices as a complex: a closed manifold if none is inconsistent and no star is open.
    pub fn complex(&self) -> Result<Complex, delone_complex::Error> {
        Complex::new(self.dimension, self.consistent.clone())
    }

    /// The vertices whose stars do not surround them, as on the rim of a sample.
    pub fn open_stars(&self) -> &[u32] {
        &self.open
    }

    /// The points beside an empty ball that is too large to be chance, as on a rim or at a hole: their first cells
    /// reach beyond 0.85 of the [local scale](Self::local_scales), or 1.25 on a curve, and more above 100,000 points.
    pub fn exposed(&self) -> &[u32] {
        &self.exposed
    }

    /// The points that repair left out.
    pub fn dropped(&self) -> &[u32] {
        &self.dropped
    }

    /// For each point its weight: a squared length, which the power distance subtracts.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The orthonormal axes, one after another, in which the star of a point was computed last. From
    /// distances alone, they are in coordinates of the point's own neighbourhood.
    ///
    /// # Panics
    /// If the row is out of range, as indexing does.
    pub fn frame(&self, row: usize) -> &[f64] {
        let size = self.frames.len() / self.weights.len();
        &self.frames[row * size..][..size]
    }

    /// For each point, how far its neighbourhood is from flat: [`FrameFit::misfit`](delone_sampling::tangent::FrameFit::misfit).
    pub fn misfits(&self) -> &[f32] {
        &self.misfits
    }

    /// For each point, the distance to its 12 k-th neighbour, or the radius that its frame needed if that is more.
    pub fn local_scales(&self) -> &[f64] {
        &self.scales
    }

    /// What repair did.
    pub fn repair(&self) -> RepairReport {
        self.repair
    }

    /// The time for neighbours, frames and the first stars together.
    pub fn stars_time(&self) -> Duration {
        self.times[0]
    }

    /// The time for repair.
    pub fn repair_time(&self) -> Duration {
        self.times[1]
    }
}
