//! Macbeath regions, their ellipsoids, and the Hilbert metric whose balls they stand for.
//!
//! These are sections 3.2.3 to 3.3.3 of Abdelkader, "Adaptive sampling for geometric approximation". The region of K at
//! x is K ∩ (2x - K): each half-space becomes a slab about x.
//!
//! Invariant: every point that is asked about is strictly inside.

use delone_geom::kernel::dot;

use crate::canonical::Canonical;
use crate::design::Design;
use crate::facets::RegionSlabs;
use crate::{Ellipsoid, Error, Polytope};

/// The volume of a Macbeath ellipsoid is at least (1 + this)^-d of the largest.
const FIT_TOLERANCE: f64 = 1e-4;

impl Polytope {
    /// The Macbeath region at an inner point, scaled about it by `scale`, the λ of M^λ(x).
    ///
    /// ```
    /// use delone_geom::Aabb;
    /// use delone_macbeath::Polytope;
    ///
    /// // At 1, the region of [0, 10] is [0, 2].
    /// let interval = Polytope::new(&Aabb::new([0.0], [10.0])?.half_spaces())?;
    /// assert!((interval.macbeath_region(&[1.0], 0.5)?.gauge(&[1.5])? - 1.0).abs() < 1e-3);
    /// assert!((interval.macbeath_ellipsoid(&[1.0], 0.5)?.gauge(&[1.5])? - 1.0).abs() < 1e-3);
    /// assert!((interval.hilbert_distance(&[1.0], &[5.0])? - 3f64.ln()).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn macbeath_region(&self, point: &[f64], scale: f64) -> Result<Self, Error> {
        check_scale(scale)?;
        self.form.inner("the point", point)?;
        Self::from_rows(self.half_spaces().iter().flat_map(|side| {
            let height = dot(side.normal(), point);
            let width = scale * (side.offset() - height);
            [1.0, -1.0].map(|sign| (side.normal().iter().map(|a| sign * a).collect(), sign * height + width))
        }))
    }

    /// The largest ellipsoid in the [Macbeath region](Self::macbeath_region). Scaled by √d, it holds the region.
    pub fn macbeath_ellipsoid(&self, point: &[f64], scale: f64) -> Result<Ellipsoid, Error> {
        check_scale(scale)?;
        self.form.ellipsoid(&self.form.inner("the point", point)?, 0.0, scale)
    }

    /// The Hilbert distance of two inner points: half the logarithm of their cross ratio with the ends of their chord.
    pub fn hilbert_distance(&self, from: &[f64], to: &[f64]) -> Result<f64, Error> {
        let (x, y) = (self.form.inner("the first point", from)?, self.form.inner("the second point", to)?);
        // The facets at the ends of the chord are those whose distances change by the largest factors.
        let polars = self.form.facets.polars().chunks_exact(x.len());
        let ratios = polars.map(|polar| (1.0 - dot(polar, &x)) / (1.0 - dot(polar, &y)));
        let (least, most) = ratios.fold((1.0f64, 1.0f64), |(least, most), ratio| (least.min(ratio), most.max(ratio)));
        Ok((most / least).ln() / 2.0)
    }
}

impl Canonical {
    fn inner(&self, what: &'static str, point: &[f64]) -> Result<Vec<f64>, Error> {
        let u = self.frame.local(what, point)?;
        let (row, gauge) = self.facets.gauge(&u);
        if gauge < 1.0 { Ok(u) } else { Err(Error::NotInside { what, row }) }
    }

    /// The scaled Macbeath ellipsoid of the expanded body at the canonical point `u`, in the caller's coordinates.
    pub(crate) fn ellipsoid(&self, u: &[f64], expansion: f64, scale: f64) -> Result<Ellipsoid, Error> {
        let (slabs, mut design) =
            (RegionSlabs { facets: &self.facets, centre: u, scale: 1.0 + expansion }, Design::default());
        let seeds = self.facets.spanning().ok_or(Error::IllConditioned)?;
        design.fit(&slabs, u.len(), seeds, FIT_TOLERANCE).ok_or(Error::IllConditioned)?;
        self.frame.place(u, design.shape(), scale)
    }
}

fn check_scale(value: f64) -> Result<(), Error> {
    let refusal = Error::OutOfRange { what: "the scale", value, range: "finite and above 0" };
    if value > 0.0 && value.is_finite() { Ok(()) } else { Err(refusal) }
}
