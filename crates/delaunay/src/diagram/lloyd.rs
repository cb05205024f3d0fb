//! Lloyd relaxation: each site moves to the centroid of its cell, again and again (Lloyd, "Least squares quantization
//! in PCM"). Without weights, no step raises the mean squared distance from the region to its nearest site.

use delone_geom::{Points, kernel};

use super::{Diagram, Error, Options};

/// Spreads sites evenly through a bounded region, towards a centroidal Voronoi tessellation.
///
/// ```
/// use delone_delaunay::diagram::{Lloyd, Options};
/// use delone_geom::{Aabb, Points};
///
/// let region = Options::default().with_box(&Aabb::new([0.0], [4.0])?);
/// let relaxed = Lloyd::new(region).with_tolerance(1e-9).run(&Points::from_rows([[0.1], [0.2]])?)?;
/// assert!(relaxed.converged && (relaxed.sites[1][0] - 3.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Lloyd {
    region: Options,
    triangulate: crate::Options,
    steps: usize,
    tolerance: f64,
}

/// Where relaxation ended.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Relaxed {
    /// The sites, in their input order. One whose cell is empty stays where it is.
    pub sites: Points<'static>,
    /// The diagram of those sites.
    pub diagram: Diagram,
    /// How many times they were moved.
    pub steps: usize,
    /// The largest distance from a site to its centroid, as a share of the spacing: the diagonal of the region's
    /// bounding box over the d-th root of the number of sites.
    pub residual: f64,
    /// Whether the residual is within the tolerance. If not, the steps ran out.
    pub converged: bool,
}

impl Lloyd {
    /// Relaxes in the region of these options, and under their [`Control`](delone_geom::Control).
    pub fn new(region: Options) -> Self {
        let triangulate = crate::Options::default().with_control(region.control.clone());
        Self { region, triangulate, steps: 100, tolerance: 1e-3 }
    }

    /// One weight for each site, which it keeps as it moves. The default is 0.
    #[must_use]
    pub fn with_weights(mut self, weights: impl Into<Vec<f64>>) -> Self {
        self.triangulate = self.triangulate.with_weights(weights);
        self
    }

    /// The most steps. The default is 100.
    #[must_use]
    pub fn with_steps(mut self, steps: usize) -> Self {
        self.steps = steps;
        self
    }

    /// The [`residual`](Relaxed::residual) at which to stop. The default is 0.001.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Relaxes a copy of the sites.
    ///
    /// # Errors
    /// If the region is unbounded, or a triangulation or a diagram cannot be made.
    pub fn run(&self, sites: &Points<'_>) -> Result<Relaxed, Error> {
        let (mut sites, mut steps, d) = (sites.view().into_owned(), 0, sites.dimension());
        loop {
            let diagram = self.region.run(&self.triangulate.run(&sites)?)?;
            let diagonal = diagram.mesh()?.vertices().bounds().ok_or(Error::EmptyRegion)?.diagonal();
            let targets = diagram.cells().zip(&sites).map(|(cell, site)| cell.centroid().unwrap_or(site));
            let moved = Points::from_rows(targets).map_err(|_| Error::Overflow)?;
            let farthest = moved.iter().zip(&sites).map(|(to, from)| kernel::distance(to, from)).fold(0.0, f64::max);
            let residual = farthest / diagonal * (sites.len() as f64).powf(1.0 / d as f64);
            let converged = residual <= self.tolerance;
            if converged || steps == self.steps {
                return Ok(Relaxed { sites, diagram, steps, residual, converged });
            }
            (sites, steps) = (moved, steps + 1);
        }
    }
}
