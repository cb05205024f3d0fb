//! A polytope in the coordinates where its largest ellipsoid is the unit ball.
//!
//! By John's theorem the body is then within the ball of radius d. This is the canonical form of section 3.2.1 of
//! Abdelkader, "Adaptive sampling for geometric approximation", up to a scale. Everything built on it is the same for a
//! thin body as for a round one.
//!
//! Invariant: facet i is half-space i, and the body lies between the balls of radius 1 and `radius`.

use delone_geom::kernel::{dot, largest_magnitude, unit_scale};

use crate::dense::{apply, apply_transposed, by_dimension, identity, norm};
use crate::facets::Facets;
use crate::interior::{System, magnitude};
use crate::program::{NOISE, Vertex, maximise};
use crate::{Ellipsoid, Error, john};

/// A point beyond this many radii is outside by more than any ε allows, as the error is at most twice the body's size.
pub(crate) const FAR: f64 = 4.0;

#[derive(Debug)]
pub(crate) struct Canonical {
    pub(crate) frame: Ellipsoid,
    pub(crate) facets: Facets,
    pub(crate) radius: f64,
    /// A bound on the relative error of a computed gauge, against that of the half-spaces as given.
    pub(crate) rounding: f64,
}

impl Canonical {
    pub(crate) fn new(system: &System) -> Result<Self, Error> {
        let d = system.dimension;
        let (centre, shape) = john::inscribed_ellipsoid(system, system.inner_point()?).ok_or(Error::IllConditioned)?;
        let given = john::polars(system, &centre).ok_or(Error::IllConditioned)?;
        let mut polars = vec![0.0; given.len()];
        given.chunks_exact(d).zip(polars.chunks_exact_mut(d)).for_each(|(v, to)| apply_transposed(&shape, v, to));
        let facets = Facets::new(polars, d);

        let mut corner = vec![0.0f64; d];
        for (j, axis) in identity(d).chunks_exact(d).enumerate() {
            for sign in [1.0, -1.0] {
                let objective: Vec<f64> = axis.iter().map(|x| sign * x).collect();
                let vertex = extreme(&facets, &objective, |_| true)?;
                corner[j] = corner[j].max(sign * vertex.near[j]);
            }
        }
        let (radius, frame) = (norm(&corner), Ellipsoid::new(centre, shape)?);

        // A slack cancels if the body is far from the origin, and the change of frame does if it is thin and oblique.
        let slacks = system.rows().map(|row| magnitude(row, frame.centre()) / (row.1 - dot(row.0, frame.centre())));
        let extents: Vec<f64> = frame.matrix().chunks_exact(d).map(|row| magnitude((row, 0.0), &corner)).collect();
        let skew = frame.inverse.chunks_exact(d).map(|row| magnitude((row, 0.0), &extents)).sum::<f64>();
        let rounding = 2.0 * (d + 2) as f64 * f64::EPSILON * (slacks.fold(0.0, f64::max) + 2.0 * skew);
        if rounding.is_finite() { Ok(Self { frame, facets, radius, rounding }) } else { Err(Error::IllConditioned) }
    }

    /// The δ for which the body scaled by 1 + δ is within `eps` diameters of it.
    ///
    /// Scaling moves a point by at most δ R, where R is the farthest point's distance from the centre. That point,
    /// reflected and divided by `radius`, is inside too, so the diameter is at least R (1 + 1 / `radius`).
    pub(crate) fn allowance(&self, eps: f64) -> f64 {
        eps * (1.0 + 1.0 / self.radius)
    }

    /// Writes the canonical coordinates of a query into `buffer`. One that is very far is brought nearer on its ray.
    #[inline]
    pub(crate) fn locate<'b>(
        &self,
        what: &'static str,
        point: &[f64],
        buffer: &'b mut [f64],
    ) -> Result<&'b [f64], Error> {
        let u = &mut buffer[..self.facets.dimension()];
        let squared = by_dimension!(u.len(), |d| if point.len() == d {
            self.frame.write_local(&point[..d], &mut u[..d]);
            dot(&u[..d], &u[..d])
        } else {
            f64::NAN
        });
        if squared.is_nan() || squared > (FAR * self.radius).powi(2) {
            self.frame.check(what, point)?;
            u.iter_mut().zip(point).zip(self.frame.centre()).for_each(|((u, x), centre)| *u = x / 2.0 - centre / 2.0);
            self.turn(u, FAR * self.radius);
        }
        Ok(u)
    }

    /// Replaces a vector other than zero by the canonical one of its direction and the given length, without overflow.
    /// Returns the multiple of the old vector that the new one stands for.
    pub(crate) fn turn(&self, vector: &mut [f64], length: f64) -> f64 {
        let mut buffer = [0.0; crate::MAX_DIMENSION];
        let (scaled, before) = (&mut buffer[..vector.len()], unit_scale(largest_magnitude(vector)));
        scaled.iter_mut().zip(&*vector).for_each(|(to, x)| *to = x * before);
        apply(&self.frame.inverse, scaled, vector);
        let after = unit_scale(largest_magnitude(vector));
        vector.iter_mut().for_each(|x| *x *= after);
        let stretch = length / norm(vector);
        vector.iter_mut().for_each(|x| *x *= stretch);
        before * after * stretch
    }
}

/// The optimum over the allowed facets. It is far if they leave the body open, whether or not toward `objective`.
pub(crate) fn extreme(facets: &Facets, objective: &[f64], is_allowed: impl Fn(u32) -> bool) -> Result<Vertex, Error> {
    maximise(objective, |vertex, normal| {
        let (x, floor) = probe(vertex);
        let facet = facets.highest(x, floor, &is_allowed)?.0;
        normal.copy_from_slice(facets.polar(facet));
        Some((facet, 1.0))
    })
}

/// The leading part of a vertex, and the product with it above which a facet is violated.
pub(crate) fn probe(vertex: &Vertex) -> (&[f64], f64) {
    match &vertex.far {
        Some(far) => (far, NOISE),
        None => (&vertex.near, 1.0 + NOISE * norm(&vertex.near)),
    }
}
