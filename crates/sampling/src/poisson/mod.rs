//! Maximal Poisson-disk samples of boxes and triangle surfaces.
//!
//! Each point is drawn outside the disks of those before it, and the sample is complete only when the disks cover the
//! domain. That is proved, not assumed after many misses: the domain is halved until each cell lies in one disk
//! (Ebeida, Mitchell, Patney, Davidson and Owens, "A simple algorithm for maximal Poisson-disk sampling in high
//! dimensions").

mod cells;
mod darts;
mod disks;
mod trapezoids;

use std::fmt;
use std::sync::Arc;

use delone_geom::{Aabb, Control, Points, TriangleSurface, kernel};

use crate::Error;
use cells::Boxes;
use darts::Darts;
use trapezoids::Trapezoids;

type RadiusFn<'a> = dyn Fn(&[f64]) -> f64 + Send + Sync + 'a;

/// Options for a maximal Poisson-disk sample. Distances are Euclidean, on a surface too.
///
/// ```
/// use delone_geom::Aabb;
/// use delone_sampling::PoissonDisk;
///
/// let square = Aabb::new([-1.0, -1.0], [1.0, 1.0])?;
/// let even = PoissonDisk::new(0.1).with_seed(7).sample_box(&square)?;
/// let graded = PoissonDisk::varying(|p| 0.02 + 0.1 * p[0].abs()).sample_box(&square)?;
/// assert!(even.points().len() < graded.points().len());
/// # Ok::<(), delone_sampling::Error>(())
/// ```
#[derive(Clone)]
pub struct PoissonDisk<'a> {
    radius: Arc<RadiusFn<'a>>,
    seed: u64,
    max_points: usize,
    budget: u64,
    control: Control,
}

/// Points whose disks cover a domain, each outside the disks of those before it.
#[derive(Debug, Clone, PartialEq)]
pub struct PoissonSample {
    points: Points<'static>,
    radii: Vec<f64>,
    triangles: Vec<u32>,
}

impl<'a> PoissonDisk<'a> {
    /// No two points are closer than `radius`, and every point of the domain is closer than that to one of them.
    pub fn new(radius: f64) -> Self {
        Self::varying(move |_| radius)
    }

    /// Each point's disk has the radius that the function gives there.
    ///
    /// Two points are at least the smaller of their radii apart. If the function r is L-Lipschitz, a point p has no
    /// other within r(p)/(1 + L), and for L < 1 any x in the domain has a point within r(x)/(1 - L).
    pub fn varying(radius: impl Fn(&[f64]) -> f64 + Send + Sync + 'a) -> Self {
        Self { radius: Arc::new(radius), seed: 0, max_points: 20_000_000, budget: 1 << 30, control: Control::default() }
    }

    /// Seeds the darts; 0 by default.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Refuses a sample of more points than this; 20 million by default.
    #[must_use]
    pub fn with_max_points(mut self, count: usize) -> Self {
        self.max_points = count.min(Points::MAX_LEN);
        self
    }

    /// Gives up on a cell, which is about the size of a disk, after comparing this many coordinates of disks with those
    /// of its parts. The default is 2^30.
    #[must_use]
    pub fn with_budget(mut self, comparisons: u64) -> Self {
        self.budget = comparisons;
        self
    }

    /// Reports progress to this control, and stops when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Samples a box, which may be flat.
    pub fn sample_box(&self, bounds: &Aabb) -> Result<PoissonSample, Error> {
        let (cell, scale) = at_unit_scale([bounds.min(), bounds.max()].concat());
        let sample = match bounds.dimension() {
            2 => Darts::new(self, Boxes::<2>(2), scale).cover(&cell),
            3 => Darts::new(self, Boxes::<3>(3), scale).cover(&cell),
            4 => Darts::new(self, Boxes::<4>(4), scale).cover(&cell),
            dimension => Darts::new(self, Boxes::<0>(dimension), scale).cover(&cell),
        };
        Ok(PoissonSample { triangles: Vec::new(), ..sample? })
    }

    /// Samples triangles in any dimension. They need not form a manifold, and those without area are covered too.
    pub fn sample_surface(&self, surface: &TriangleSurface) -> Result<PoissonSample, Error> {
        let corners = surface.vertices().select(surface.triangles().as_flattened());
        let (dimension, (corners, scale)) = (corners.dimension(), at_unit_scale(corners.into_flat()));
        let cells = trapezoids::from_triangles(&corners, dimension);
        let mut sample = match dimension {
            3 => Darts::new(self, Trapezoids::<3>(3), scale).cover(&cells),
            _ => Darts::new(self, Trapezoids::<0>(dimension), scale).cover(&cells),
        }?;
        sample.triangles.iter_mut().for_each(|cell| *cell /= 2);
        Ok(sample)
    }
}

/// The coordinates times the power of two that brings the largest near 1, and that factor.
fn at_unit_scale(mut coordinates: Vec<f64>) -> (Vec<f64>, f64) {
    let scale = kernel::unit_scale(kernel::largest_magnitude(&coordinates));
    coordinates.iter_mut().for_each(|x| *x *= scale);
    (coordinates, scale)
}

impl PoissonSample {
    /// The points, in the order in which they were drawn.
    pub fn points(&self) -> &Points<'static> {
        &self.points
    }

    /// The points, without their radii.
    pub fn into_points(self) -> Points<'static> {
        self.points
    }

    /// The radius of each point's disk.
    pub fn radii(&self) -> &[f64] {
        &self.radii
    }

    /// The triangle on which each point lies; empty for a sample of a box.
    pub fn triangles(&self) -> &[u32] {
        &self.triangles
    }
}

impl fmt::Debug for PoissonDisk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("PoissonDisk");
        fields.field("seed", &self.seed).field("max_points", &self.max_points).field("budget", &self.budget);
        fields.finish_non_exhaustive()
    }
}
