//! The entry point: checks the input, and picks the kernel for its dimension.

use std::time::Instant;

use delone_geom::{Control, DistanceSource};
use delone_sampling::tangent::Frames;
use delone_spatial::Cloud;

use crate::conflicts::Conflicts;
use crate::{Error, TangentialComplex, first_pass, repair};

/// The largest dimension of a manifold. A star has about 6 simplices in dimension 2, 150 in 4 and thousands in 6.
pub const MAX_DIMENSION: usize = 8;

/// How to build a tangential complex.
#[derive(Debug, Clone)]
pub struct Options<'a> {
    pub(crate) dimension: usize,
    pub(crate) frames: Option<&'a Frames>,
    pub(crate) boundary: bool,
    pub(crate) crossing: (&'a [u32], f64),
    pub(crate) effort: u32,
    pub(crate) seed: u64,
    pub(crate) control: Control,
}

impl<'a> Options<'a> {
    /// The default for [`with_effort`](Self::with_effort).
    pub const DEFAULT_EFFORT: u32 = 100;

    /// For a manifold of this dimension, with estimated frames, and with repair.
    pub fn new(dimension: usize) -> Self {
        let (effort, control) = (Self::DEFAULT_EFFORT, Control::default());
        Self { dimension, frames: None, boundary: false, crossing: (&[], 0.0), effort, seed: 0, control }
    }

    /// Uses these frames, one for each indexed point, in place of estimated ones.
    #[must_use]
    pub fn with_frames(mut self, frames: &'a Frames) -> Self {
        self.frames = Some(frames);
        self
    }

    /// Leaves out the simplices whose vertices are all [`exposed`](TangentialComplex::exposed). Those span the space
    /// beyond a rim, where stars have no reason to agree.
    #[must_use]
    pub fn with_boundary(mut self) -> Self {
        self.boundary = true;
        self
    }

    /// As [`with_frames`](Self::with_frames), for sheets that cross near the points `crossing`. Such a point and any
    /// other ignore each other if their frames are over `angle` radians apart, so each sheet is triangulated by itself.
    #[must_use]
    pub fn with_sheets(mut self, frames: &'a Frames, crossing: &'a [u32], angle: f64) -> Self {
        self.crossing = (crossing, angle);
        self.with_frames(frames)
    }

    /// Lets repair compute about this many stars for each point. It stops sooner when it no longer gains.
    #[must_use]
    pub fn with_effort(mut self, effort: u32) -> Self {
        self.effort = effort;
        self
    }

    /// Gives the stars as they first come: no weight, tilt or drop. The same as an effort of 0.
    #[must_use]
    pub fn without_repair(self) -> Self {
        self.with_effort(0)
    }

    /// Seeds the choices that repair makes.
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

    /// Builds the complex of indexed points or items, which should be distinct. Frames can be given only for points,
    /// and it is quickest on [a sorted index](delone_spatial::Index::sorted) of those.
    pub fn run<'c>(&self, index: impl Into<Cloud<'c>>) -> Result<TangentialComplex, Error> {
        self.run_on(index.into())
    }

    // Not generic, so that the kernels are compiled once, in this crate.
    fn run_on(&self, index: Cloud<'_>) -> Result<TangentialComplex, Error> {
        self.check(index)?;
        match self.dimension {
            1 => self.run_in::<1, 2>(index),
            2 => self.run_in::<2, 3>(index),
            3 => self.run_in::<3, 4>(index),
            4 => self.run_in::<4, 5>(index),
            _ => self.run_in::<MAX_DIMENSION, { MAX_DIMENSION + 1 }>(index),
        }
    }

    fn check(&self, index: Cloud<'_>) -> Result<(), Error> {
        let (dimension, count, ambient) = (self.dimension, index.count(), index.ambient_dimension());
        if dimension > ambient {
            return Err(Error::DimensionAboveAmbient { dimension, ambient });
        }
        if !(1..=MAX_DIMENSION).contains(&dimension) {
            return Err(Error::UnsupportedDimension { dimension });
        }
        if count < dimension + 2 {
            return Err(Error::TooFewPoints { count, dimension });
        }
        let Some(frames) = self.frames else { return Ok(()) };
        let pairs = [
            ("the number of points", count, frames.len()),
            ("the dimension", dimension, frames.dimension()),
            ("the number of coordinates", if ambient == usize::MAX { 0 } else { ambient }, frames.ambient_dimension()),
        ];
        match pairs.into_iter().find(|(_, expected, found)| expected != found) {
            Some((what, expected, found)) => Err(Error::MismatchedFrames { what, expected, found }),
            None => Ok(()),
        }
    }

    fn run_in<const K: usize, const N: usize>(&self, index: Cloud<'_>) -> Result<TangentialComplex, Error> {
        let start = Instant::now();
        let mut state = first_pass::run::<K, N>(index, self)?;
        let mut conflicts = Conflicts::find(&state);
        let stars_time = start.elapsed();
        let report = repair::run(&mut state, &mut conflicts, self)?;
        Ok(TangentialComplex::new(state, &conflicts, report, [stars_time, start.elapsed() - stars_time]))
    }
}
