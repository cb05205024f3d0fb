//! A mesh, and the report on how it came out.

use std::time::Duration;

use delone_geom::mesh::ConformingMesh;

use crate::balls::Balls;
use crate::stopwatch::Stopwatch;
use crate::volume::Volume;
use crate::{Cleaning, GivenSeed, Place, SampleReport, ShortEdges, Validation};

/// A conforming Voronoi mesh, with the checks that were run on it.
#[derive(Debug, Clone)]
pub struct Meshing {
    pub(crate) volume: Volume,
    pub(crate) validation: Validation,
    pub(crate) cleaning: Cleaning,
    pub(crate) refinement: Refinement,
    pub(crate) sample: Option<SampleReport>,
    pub(crate) times: Vec<(&'static str, Duration)>,
}

impl Meshing {
    pub(crate) fn new(
        volume: Volume,
        validation: Validation,
        cleaning: Cleaning,
        refinement: Refinement,
        watch: Stopwatch,
    ) -> Self {
        Self { volume, validation, cleaning, refinement, sample: None, times: watch.times }
    }

    /// The mesh.
    pub fn mesh(&self) -> &ConformingMesh {
        &self.volume.mesh
    }

    /// The mesh, without the report.
    pub fn into_mesh(self) -> ConformingMesh {
        self.volume.mesh
    }

    /// Whether refinement came to its end and the mesh passes every check.
    pub fn is_valid(&self) -> bool {
        self.validation.is_valid() && self.refinement.unsettled.is_empty()
    }

    /// The checks on the mesh, its distance from the input, and its quality.
    pub fn validation(&self) -> &Validation {
        &self.validation
    }

    /// What was mended in the input.
    pub fn cleaning(&self) -> &Cleaning {
        &self.cleaning
    }

    /// The features that were found, and the balls that it took to cover them.
    pub fn refinement(&self) -> &Refinement {
        &self.refinement
    }

    /// What became of each [given seed](crate::Options::with_given_seeds).
    pub fn given_seeds(&self) -> &[GivenSeed] {
        &self.volume.given_seeds
    }

    /// What the [removal of short edges](crate::Options::with_short_edges_removed) achieved, if it was asked for.
    pub fn short_edges(&self) -> Option<&ShortEdges> {
        self.volume.short_edges.as_ref()
    }

    /// The sampling conditions, and what was thinned, if the input was a [sample](crate::Options::run_sample).
    pub fn sample(&self) -> Option<&SampleReport> {
        self.sample.as_ref()
    }

    /// The name and the elapsed time of each phase, in order.
    pub fn times(&self) -> &[(&'static str, Duration)] {
        &self.times
    }
}

/// What it took to cover the input with balls.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Refinement {
    /// The sharp corners, each of which is a vertex of the mesh.
    pub corners: usize,
    /// The chains of sharp edges.
    pub creases: usize,
    /// The edges of a surface that have one face: the rims of fractures, and of holes in a wall between two regions.
    pub free_edges: usize,
    /// The smooth parts between the creases.
    pub smooth_patches: usize,
    /// The balls, whose centres are the vertices of the mesh's boundary.
    pub balls: usize,
    /// The rounds in which balls were shrunk.
    pub rounds: usize,
    /// How often a ball was shrunk to free a half-covered pair of seeds.
    pub slivers: usize,
    /// Where there was still something to mend when the budget of rounds ran out; empty if it did not. For a
    /// sample whose mesh has a doubtful topology, the balls at which two parts of it touch or are pinched shut.
    pub unsettled: Vec<Place>,
}

impl Refinement {
    pub(crate) fn of(balls: &Balls, rounds: usize, slivers: usize, unsettled: &[u32]) -> Self {
        let (creases, union) = (&balls.strata.creases, &balls.union);
        Self {
            corners: creases.corners.len(),
            creases: creases.creases.len(),
            free_edges: (0..creases.segments.len() as u32).filter(|&segment| balls.strata.is_free(segment)).count(),
            smooth_patches: balls.strata.patches().map_or(0, |patches| patches.features.firsts.len()),
            balls: union.sizes.iter().filter(|&&size| size > 0.0).count(),
            rounds,
            slivers,
            unsettled: unsettled.iter().map(|&ball| balls.frame.place(union.ball(ball).centre)).collect(),
        }
    }
}
