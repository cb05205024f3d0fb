//! What can be asked of a mesh.

use std::fmt;
use std::sync::Arc;

use delone_geom::{Control, Points};

use crate::Error;

pub(crate) type SizeFn = dyn Fn(&[f64]) -> f64 + Send + Sync;

/// How the space between the balls is seeded.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interior {
    /// A Poisson-disk sample, graded away from the boundary.
    #[default]
    Random,
    /// A lattice, which gives mostly cubes.
    Lattice,
    /// A random sample, moved by Lloyd's steps toward a centroidal Voronoi tessellation.
    Cvt,
    /// No seeds: the cells on the boundary reach to the middle.
    None,
}

/// A segment, perhaps of no length, near which the size is small.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Focus {
    pub(crate) ends: [Vec<f64>; 2],
    pub(crate) size: f64,
}

/// How to mesh.
#[derive(Clone)]
pub struct Options {
    pub(crate) size: f64,
    pub(crate) size_fn: Option<Arc<SizeFn>>,
    pub(crate) region_sizes: Vec<(u32, f64)>,
    pub(crate) refinements: Vec<Focus>,
    /// In degrees.
    pub(crate) angle: f64,
    pub(crate) lipschitz: f64,
    pub(crate) tolerance: f64,
    pub(crate) interior: Interior,
    pub(crate) is_interior_chosen: bool,
    pub(crate) given_seeds: Option<Points<'static>>,
    pub(crate) short_edge: f64,
    pub(crate) smoothing: bool,
    pub(crate) enclosing_box: bool,
    pub(crate) groups: bool,
    pub(crate) cell_limit: usize,
    pub(crate) seed: u64,
    pub(crate) control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            size: f64::INFINITY,
            size_fn: None,
            region_sizes: Vec::new(),
            refinements: Vec::new(),
            angle: 60.0,
            lipschitz: 0.25,
            tolerance: 0.02,
            interior: Interior::default(),
            is_interior_chosen: false,
            given_seeds: None,
            short_edge: 0.0,
            smoothing: false,
            enclosing_box: false,
            groups: true,
            cell_limit: 10_000_000,
            seed: 0,
            control: Control::default(),
        }
    }
}

impl Options {
    /// The largest radius of a ball, inside too, and the largest spacing of a lattice. By default there is none, and the
    /// shape alone sets the sizes.
    #[must_use]
    pub fn with_size(mut self, size: f64) -> Self {
        self.size = size;
        self
    }

    /// A size that varies with position. Where several sizes apply, the least holds.
    #[must_use]
    pub fn with_size_fn(mut self, size: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        self.size_fn = Some(Arc::new(size));
        self
    }

    /// A smaller size in one region, counted from 1, and on its boundary.
    #[must_use]
    pub fn with_region_size(mut self, region: u32, size: f64) -> Self {
        self.region_sizes.push((region, size));
        self
    }

    /// The size at a point. It grows from there at the [Lipschitz](Self::with_lipschitz) rate.
    #[must_use]
    pub fn with_size_near_point(self, point: &[f64], size: f64) -> Self {
        self.with_size_near_line(point, point, size)
    }

    /// The size along a segment. It grows from there at the [Lipschitz](Self::with_lipschitz) rate.
    #[must_use]
    pub fn with_size_near_line(mut self, from: &[f64], to: &[f64], size: f64) -> Self {
        self.refinements.push(Focus { ends: [from.to_vec(), to.to_vec()], size });
        self
    }

    /// An edge is a crease, and is kept, if the surface turns there by this many degrees or more; 60 by default.
    ///
    /// It also bounds how far the surface may turn within twice the radius of a ball.
    #[must_use]
    pub fn with_angle(mut self, degrees: f64) -> Self {
        self.angle = degrees;
        self
    }

    /// How fast sizes may change with distance, above 0 and below 1; 0.25 by default.
    #[must_use]
    pub fn with_lipschitz(mut self, rate: f64) -> Self {
        self.lipschitz = rate;
        self
    }

    /// The largest distance between the input and the mesh's boundary, either way, as a share of the diagonal of the
    /// input's box; 0.02 by default. An edge is kept, however blunt, if that takes fewer cells than coming this near.
    #[must_use]
    pub fn with_tolerance(mut self, share: f64) -> Self {
        self.tolerance = share;
        self
    }

    /// How to seed the interior: by default at random, and from an octree for a [sample](Self::run_sample).
    #[must_use]
    pub fn with_interior(mut self, interior: Interior) -> Self {
        (self.interior, self.is_interior_chosen) = (interior, true);
        self
    }

    /// Points that are to be seeds, as for a well or a probe. Each is kept exactly, or reported with the reason.
    #[must_use]
    pub fn with_given_seeds(mut self, seeds: Points<'_>) -> Self {
        self.given_seeds = Some(seeds.into_owned());
        self
    }

    /// Moves interior seeds to get rid of edges shorter than this share of the local size. The default, 0, moves none.
    #[must_use]
    pub fn with_short_edges_removed(mut self, share: f64) -> Self {
        self.short_edge = share;
        self
    }

    /// Smooths each patch by Loop subdivision first. This moves the surface, and the mesh follows the smoothed one.
    #[must_use]
    pub fn with_smoothing(mut self) -> Self {
        self.smoothing = true;
        self
    }

    /// Puts a box round the input and meshes all of it, so that the input need not enclose anything.
    #[must_use]
    pub fn with_enclosing_box(mut self) -> Self {
        self.enclosing_box = true;
        self
    }

    /// Ignores the input's groups, whose borders are otherwise creases and whose names are those of the patches.
    #[must_use]
    pub fn without_groups(mut self) -> Self {
        self.groups = false;
        self
    }

    /// Refuses a mesh that would have more cells than this; 10 million by default.
    #[must_use]
    pub fn with_cell_limit(mut self, cells: usize) -> Self {
        self.cell_limit = cells;
        self
    }

    /// Seeds the random choices; 0 by default.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Reports the progress of each phase, and lets the work be cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Refuses an estimated number of cells that is over the limit.
    pub(crate) fn admit(&self, estimate: f64, cause: &'static str) -> Result<(), Error> {
        let limit = self.cell_limit;
        if estimate > limit as f64 { Err(Error::TooManyCells { cause, estimate, limit }) } else { Ok(()) }
    }

    /// Checks each option against its range, for an input of this dimension.
    pub(crate) fn check(&self, dimension: usize) -> Result<(), Error> {
        let require =
            |name, value: f64, holds: bool, range| holds.then_some(()).ok_or(Error::BadOption { name, value, range });
        let sizes =
            self.region_sizes.iter().map(|region| region.1).chain(self.refinements.iter().map(|near| near.size));
        sizes.chain([self.size]).try_for_each(|size| require("a size", size, size > 0.0, "positive"))?;
        require("the angle", self.angle, self.angle > 0.0 && self.angle < 90.0, "above 0 and below 90 degrees")?;
        require(
            "the Lipschitz rate",
            self.lipschitz,
            self.lipschitz > 0.0 && self.lipschitz < 1.0,
            "above 0 and below 1",
        )?;
        require(
            "the tolerance",
            self.tolerance,
            self.tolerance > 0.0 && self.tolerance <= 1.0,
            "above 0 and at most 1",
        )?;
        require(
            "the share for short edges",
            self.short_edge,
            (0.0..=0.25).contains(&self.short_edge),
            "from 0 to 0.25",
        )?;
        let fits = |what, found| {
            (found == dimension).then_some(()).ok_or(Error::WrongDimension { what, expected: dimension, found })
        };
        for end in self.refinements.iter().flat_map(|near| &near.ends) {
            fits("a point to refine near", end.len())?;
            end.iter().try_for_each(|&x| require("a coordinate to refine near", x, x.is_finite(), "finite"))?;
        }
        self.given_seeds.iter().try_for_each(|seeds| fits("a given seed", seeds.dimension()))
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Options");
        fields.field("size", &self.size).field("angle", &self.angle).field("lipschitz", &self.lipschitz);
        fields.field("tolerance", &self.tolerance).field("interior", &self.interior).field("seed", &self.seed);
        fields.finish_non_exhaustive()
    }
}
