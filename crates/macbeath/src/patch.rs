//! The Macbeath ellipsoid at a boundary point, and the cone of rays that it answers for.
//!
//! The ellipsoid E lies within the expanded body (1 + δ) K, and its centre on a facet of K. Its section by the plane of
//! that facet is the *patch*. A ray from the origin that meets the patch does so at a point that is not inside K, and
//! is inside (1 + δ) K. So the patch settles every point of the ray: the facet refutes those beyond it, and E, shrunk
//! toward the origin, holds those before it.
//!
//! Invariant: the cone matrix maps a vector u to (s, s z), where u / s is on the plane and z are its coordinates in the
//! patch, which is |z| ≤ 1.

use delone_geom::kernel::{add_scaled, dot};

use crate::dense::{apply_transposed, invert, norm};
use crate::design::Design;
use crate::facets::{Facets, RegionSlabs};

/// A closer fit takes several times as long, for a few per cent fewer nodes.
const FIT_TOLERANCE: f64 = 0.08;

/// The least expansion δ. An ellipsoid may be as thin as δ, so coordinates in it err by some tens of ulps over δ.
pub(crate) const MIN_EXPANSION: f64 = 1e-10;

/// Ellipsoids are shrunk by this factor, which is ample for that error at [`MIN_EXPANSION`].
const ROUNDING_SHRINK: f64 = 0.999;

#[derive(Debug)]
pub(crate) struct Patch {
    pub(crate) facet: u32,
    pub(crate) centre: Vec<f64>,
    /// Maps the unit ball to the ellipsoid. Every column but the first is parallel to the facet.
    pub(crate) shape: Vec<f64>,
    pub(crate) cone: Vec<f64>,
}

impl Patch {
    /// The patch where the ray along `direction` leaves the body. `seeds` are facets that span the space, best those
    /// that held an ellipsoid nearby. `None` if rounding has made the ellipsoid singular.
    pub(crate) fn new(
        facets: &Facets,
        direction: &[f64],
        expansion: f64,
        seeds: &[u32],
        design: &mut Design,
    ) -> Option<Self> {
        let d = facets.dimension();
        let (facet, gauge) = facets.gauge(direction);
        let centre: Vec<f64> = direction.iter().map(|x| x / gauge).collect();
        let slabs = RegionSlabs { facets, centre: &centre, scale: 1.0 + expansion };
        design.fit(&slabs, d, seeds.iter().copied().chain([facet]), FIT_TOLERANCE)?;
        let mut shape: Vec<f64> = design.shape().iter().map(|x| x * ROUNDING_SHRINK).collect();

        // A reflection of the ball turns the facet's normal into its first axis.
        let mut mirror = vec![0.0; d];
        apply_transposed(&shape, facets.polar(facet), &mut mirror);
        mirror[0] += norm(&mirror).copysign(mirror[0]);
        let factor = -2.0 / dot(&mirror, &mirror);
        shape.chunks_exact_mut(d).for_each(|row| add_scaled(row, factor * dot(row, &mirror), &mirror));

        let mut frame = shape.clone();
        (0..d).for_each(|j| frame[j * d] = centre[j]);
        let mut cone = invert(&frame, d)?.0;
        cone[..d].copy_from_slice(facets.polar(facet));
        Some(Self { facet, centre, shape, cone })
    }
}

/// Where the ray along `u` meets a patch's plane: the height s of `u` over the facet, which is 1 on it, and |z|².
/// The latter is huge if the ray points away.
#[inline(always)]
pub(crate) fn meet(cone: &[f64], u: &[f64]) -> (f64, f64) {
    let d = u.len();
    let row = |k: usize| (1..d).fold(cone[k * d] * u[0], |sum, j| sum + cone[k * d + j] * u[j]);
    let (height, squared) = (row(0), (1..d).map(|k| row(k) * row(k)).sum::<f64>());
    (height, if height > 0.0 { squared / (height * height) } else { f64::MAX })
}
