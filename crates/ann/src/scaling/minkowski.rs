//! Minkowski distances, with or without a weight for each site.

use std::sync::Arc;

use delone_geom::kernel;

use super::{Gauge, gaps};

#[derive(Debug, Clone)]
pub(crate) struct Minkowski {
    pub(crate) exponent: f64,
    pub(crate) weights: Option<Arc<[f64]>>,
    /// The ratio of this norm to the Euclidean one along the diagonal, where it is farthest from 1.
    diagonal: f64,
}

/// The Minkowski norm, at any scale.
#[inline]
pub(super) fn norm(vector: &[f64], exponent: f64) -> f64 {
    if exponent == 2.0 {
        let squared = kernel::dot(vector, vector);
        if (1e-280..f64::MAX).contains(&squared) {
            return squared.sqrt();
        }
    }
    let largest = vector.iter().fold(0.0, |most, x| x.abs().max(most));
    if largest == 0.0 || largest.is_infinite() {
        return largest;
    }
    largest * vector.iter().map(|x| power(x.abs() / largest, exponent)).sum::<f64>().powf(1.0 / exponent)
}

/// As `powf`, and quicker for the usual exponents.
#[inline]
pub(super) fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        0.5 => base.sqrt(),
        1.0 => base,
        1.5 => base * base.sqrt(),
        2.0 => base * base,
        3.0 => base * base * base,
        _ => base.powf(exponent),
    }
}

impl Minkowski {
    pub(crate) fn new(exponent: f64, weights: Option<Arc<[f64]>>, dimension: usize) -> Self {
        Self { exponent, weights, diagonal: (dimension as f64).powf(1.0 / exponent - 0.5) }
    }

    pub(super) fn weight(&self, site: u32) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[site as usize])
    }
}

impl Gauge for Minkowski {
    fn value(&self, site: u32, offset: &[f64]) -> f64 {
        self.weight(site) * norm(offset, self.exponent)
    }

    fn gradient(&self, site: u32, offset: &[f64], gradient: &mut [f64]) {
        let (norm, weight) = (norm(offset, self.exponent), self.weight(site));
        for (slope, &x) in gradient.iter_mut().zip(offset) {
            *slope = (weight * power(x.abs() / norm, self.exponent - 1.0)).copysign(x);
        }
    }

    fn radii(&self, site: u32) -> (f64, f64) {
        (1.0 / (self.weight(site) * self.diagonal.max(1.0)), 1.0 / (self.weight(site) * self.diagonal.min(1.0)))
    }

    /// The Hessian is (p - 1) / |v| times the diagonal matrix of (|v_j| / |v|)^(p - 2), less a positive one of rank 1.
    /// For p < 2 it is unbounded where a coordinate vanishes.
    fn curvature(&self, site: u32, low: &[f64], high: &[f64]) -> f64 {
        let gaps = gaps(low, high);
        let (nearest, least) = (norm(&gaps, self.exponent), gaps.iter().fold(f64::INFINITY, |a, &b| a.min(b)));
        let sharpness = if self.exponent < 2.0 { (least / nearest).powf(self.exponent - 2.0) } else { 1.0 };
        if nearest > 0.0 { self.weight(site) * (self.exponent - 1.0) * sharpness / nearest } else { f64::INFINITY }
    }

    fn site_count(&self) -> Option<usize> {
        self.weights.as_ref().map(|weights| weights.len())
    }
}
