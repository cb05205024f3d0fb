//! The choices that a caller can make. None is required.

use delone_geom::{Control, Points};
use delone_sampling::tangent::Frames;

use crate::{Error, Reconstruction, pipeline};

/// How to reconstruct. The default finds everything from the data.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) dimension: Option<usize>,
    pub(crate) frames: Option<Frames>,
    pub(crate) effort: u32,
    pub(crate) seed: u64,
    pub(crate) control: Control,
}

impl Default for Options {
    fn default() -> Self {
        let effort = delone_tangential::Options::DEFAULT_EFFORT;
        Self { dimension: None, frames: None, effort, seed: 0, control: Control::default() }
    }
}

impl Options {
    /// Takes the manifold to have this dimension, in place of an estimate.
    #[must_use]
    pub fn with_dimension(mut self, dimension: usize) -> Self {
        self.dimension = Some(dimension);
        self
    }

    /// Starts from these tangent frames, one for each row, in place of estimates. They also tell the dimension.
    #[must_use]
    pub fn with_frames(mut self, frames: Frames) -> Self {
        self.frames = Some(frames);
        self
    }

    /// Lets repair compute about this many stars for each point, 100 by default. It stops sooner if it stalls.
    #[must_use]
    pub fn with_effort(mut self, effort: u32) -> Self {
        self.effort = effort;
        self
    }

    /// Gives the unrepaired complex: see [`Reconstruction::inconsistent_simplices`].
    #[must_use]
    pub fn without_repair(self) -> Self {
        self.with_effort(0)
    }

    /// Seeds the choices that repair makes. It has no effect on fewer than 200 distinct points.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Reconstructs the manifold that the points lie on, or as much of it as is sound.
    pub fn run(&self, points: &Points<'_>) -> Result<Reconstruction, Error> {
        pipeline::run(self, points)
    }
}
