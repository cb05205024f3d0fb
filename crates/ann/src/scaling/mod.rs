//! Scaling distances: each site has a convex body, and the distance is the factor by which it must grow to reach the
//! query (Abdelkader, "Adaptive sampling for geometric approximation", section 4.4).

mod ellipsoids;
mod family;
mod minkowski;

pub(crate) use ellipsoids::Ellipsoids;
pub(crate) use family::Scaling;
pub(crate) use minkowski::Minkowski;

/// A convex body around the origin for each site, symmetric or not, given by its gauge.
///
/// An offset is the query minus the site. The guarantee of an index rests on the convexity of the gauge, and on the
/// truth of [`radii`](Self::radii) and [`curvature`](Self::curvature).
///
/// ```
/// use delone_ann::{Distance, Gauge, Options};
/// use delone_geom::Points;
///
/// /// Travel in the plane, at half the cost towards the east and one and a half times towards the west.
/// struct Wind;
///
/// impl Gauge for Wind {
///     fn value(&self, _site: u32, v: &[f64]) -> f64 {
///         v[0].hypot(v[1]) - 0.5 * v[0]
///     }
///     fn gradient(&self, _site: u32, v: &[f64], gradient: &mut [f64]) {
///         let length = v[0].hypot(v[1]);
///         gradient.copy_from_slice(&[v[0] / length - 0.5, v[1] / length]);
///     }
///     fn radii(&self, _site: u32) -> (f64, f64) {
///         (1.0 / 1.5, 1.0 / 0.5)
///     }
/// }
///
/// let sites = Points::from_rows([[-2.0, 0.0], [1.0, 0.0]])?;
/// let index = Options::default().run(&sites, &Distance::scaling(Wind))?;
/// assert_eq!(index.nearest(&[0.0, 0.0])?.row, 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Gauge: Send + Sync {
    /// The least r for which `offset` is in r times the site's body.
    fn value(&self, site: u32, offset: &[f64]) -> f64;

    /// Writes the gradient of [`value`](Self::value), or at a crease any subgradient. The offset is not zero.
    fn gradient(&self, site: u32, offset: &[f64], gradient: &mut [f64]);

    /// The radii of a ball inside the body and of a ball around it, both about the origin.
    fn radii(&self, site: u32) -> (f64, f64);

    /// A bound on the eigenvalues of the Hessian of [`value`](Self::value), for the offsets in a box.
    ///
    /// Where it is infinite, as by default, a cell of an `avd` is subdivided and not given an envelope.
    fn curvature(&self, _site: u32, _low: &[f64], _high: &[f64]) -> f64 {
        f64::INFINITY
    }

    /// The number of bodies, if it is fixed. Any other number of sites is then refused.
    fn site_count(&self) -> Option<usize> {
        None
    }

    /// The dimension of the bodies, if it is fixed. Sites of any other are then refused.
    fn dimension(&self) -> Option<usize> {
        None
    }
}

/// How far a box is from the origin along each axis.
fn gaps(low: &[f64], high: &[f64]) -> crate::family::Vector {
    low.iter().zip(high).map(|(low, high)| low.max(-high).max(0.0)).collect()
}

/// The Euclidean length of a vector, at any scale.
fn length(vector: &[f64]) -> f64 {
    minkowski::norm(vector, 2.0)
}
