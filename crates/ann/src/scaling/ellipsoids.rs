//! Mahalanobis distances. A matrix is kept as its Cholesky factor, so no distance is the root of a negative number.

use delone_geom::kernel;
use nalgebra::DMatrix;

use super::{Gauge, gaps, length};
use crate::Error;
use crate::family::with_scratch;

/// The asymmetry that is put down to rounding, as a share of the diagonal: that of text with six digits.
const ASYMMETRY: f64 = 1e-5;

#[derive(Debug)]
pub(crate) struct Ellipsoids {
    dimension: usize,
    /// For each matrix M = LLᵀ, the columns of L from the diagonal down.
    factors: Vec<f64>,
    radii: Vec<(f64, f64)>,
}

impl Ellipsoids {
    /// Takes matrices of `entries` numbers each.
    pub(crate) fn new(matrices: &[f64], entries: usize) -> Result<Self, Error> {
        let d = entries.isqrt();
        if d == 0 || d * d != entries {
            return Err(Error::NotSquare { entries });
        }
        let count = matrices.len() / entries;
        let (mut factors, mut radii) = (Vec::with_capacity(count * d * (d + 1) / 2), Vec::with_capacity(count));
        // The backward error of Cholesky's method and of the symmetric QR method.
        let rounding = 4.0 * d as f64 * f64::EPSILON;
        for (row, m) in matrices.chunks_exact(entries).enumerate() {
            if m.iter().any(|x| !x.is_finite()) || (0..d).any(|i| m[i * d + i] <= 0.0) {
                return Err(Error::NotPositiveDefinite { row });
            }
            let root = |i: usize| m[i * d + i].sqrt();
            if (0..d).any(|i| (0..i).any(|j| (m[i * d + j] - m[j * d + i]).abs() > ASYMMETRY * root(i) * root(j))) {
                return Err(Error::NotSymmetric { row });
            }
            let matrix = DMatrix::from_fn(d, d, |i, j| m[i * d + j] + 0.5 * (m[j * d + i] - m[i * d + j]));
            let lower = matrix.clone().cholesky().map(|factor| factor.unpack());
            let lower = lower.filter(|lower| (0..d).all(|i| lower[(i, i)] > rounding.sqrt() * root(i)));
            let lower = lower.ok_or(Error::NotPositiveDefinite { row })?;
            (0..d).for_each(|j| factors.extend((j..d).map(|i| lower[(i, j)])));
            let spectrum = matrix.symmetric_eigenvalues();
            let margin = rounding * spectrum.max();
            radii.push(((spectrum.max() + margin).sqrt().recip(), (spectrum.min() - margin).max(0.0).sqrt().recip()));
        }
        Ok(Self { dimension: d, factors, radii })
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.factors[..]) + size_of_val(&self.radii[..])
    }

    fn columns(&self, site: u32) -> impl Iterator<Item = (usize, &[f64])> {
        let d = self.dimension;
        let factor = &self.factors[site as usize * (d * (d + 1) / 2)..];
        (0..d).map(move |j| (j, &factor[j * (2 * d + 1 - j) / 2..][..d - j]))
    }

    /// Does `work` with Lᵀv, whose length is the distance.
    #[inline]
    pub(crate) fn whitened<T>(&self, site: u32, vector: &[f64], work: impl FnOnce(&[f64]) -> T) -> T {
        with_scratch(self.dimension, |white| {
            self.columns(site).for_each(|(j, column)| white[j] = kernel::dot(column, &vector[j..]));
            work(white)
        })
    }

    /// Writes Lv times a factor.
    pub(crate) fn colour(&self, site: u32, vector: &[f64], factor: f64, out: &mut [f64]) {
        out.fill(0.0);
        self.columns(site).for_each(|(j, column)| kernel::add_scaled(&mut out[j..], factor * vector[j], column));
    }
}

impl Gauge for Ellipsoids {
    fn value(&self, site: u32, offset: &[f64]) -> f64 {
        self.whitened(site, offset, length)
    }

    fn gradient(&self, site: u32, offset: &[f64], gradient: &mut [f64]) {
        self.whitened(site, offset, |white| self.colour(site, white, length(white).recip(), gradient));
    }

    fn radii(&self, site: u32) -> (f64, f64) {
        self.radii[site as usize]
    }

    /// The Hessian is M over the distance, less a positive matrix of rank 1.
    fn curvature(&self, site: u32, low: &[f64], high: &[f64]) -> f64 {
        let (inner, outer) = self.radii(site);
        outer / inner / (inner * length(&gaps(low, high)))
    }

    fn site_count(&self) -> Option<usize> {
        Some(self.radii.len())
    }

    fn dimension(&self) -> Option<usize> {
        Some(self.dimension)
    }
}
