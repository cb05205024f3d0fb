//! The built-in generators. Their divergences keep their digits however close the two points are.

use std::ops::RangeInclusive;

use delone_geom::kernel;

use super::{Generator, ScalarGenerator};
use crate::family::with_offset;
use crate::scaling::{Ellipsoids, Gauge};

/// Below this value of |x - y| / (x + y), five terms of the series are exact. Above it, the plain formula loses at
/// most three digits.
const CLOSE: f64 = 1.0 / 32.0;

/// x ln(x / y) - x + y if x and y are close, from ln(x / y) = 2(r + r³/3 + r⁵/5 + ...) with r = (x - y) / (x + y).
#[inline]
fn close_entropy(x: f64, y: f64) -> Option<f64> {
    let (half_gap, mean) = (0.5 * (x - y), 0.5 * x + 0.5 * y);
    (half_gap.abs() < CLOSE * mean).then(|| {
        let r = half_gap / mean;
        let series = [9.0, 7.0, 5.0, 3.0].iter().fold(1.0 / 11.0, |sum, odd| sum * (r * r) + 1.0 / odd);
        (x - y) * r + x * (2.0 * r * r * r * series)
    })
}

#[inline]
fn log_ratio(x: f64, y: f64) -> f64 {
    if (x / y).is_normal() { (x / y).ln() } else { x.ln() - y.ln() }
}

/// x ln x - x, which generates the generalised Kullback-Leibler divergence.
pub(crate) struct Entropy;

impl ScalarGenerator for Entropy {
    #[inline]
    fn value(&self, x: f64) -> f64 {
        x * x.ln().max(f64::MIN) - x
    }

    #[inline]
    fn derivative(&self, x: f64) -> f64 {
        x.ln()
    }

    fn domain(&self) -> RangeInclusive<f64> {
        0.0..=f64::MAX
    }

    #[inline]
    fn divergence(&self, x: f64, y: f64) -> f64 {
        if x == 0.0 { y.abs() } else { close_entropy(x, y).unwrap_or_else(|| x * log_ratio(x, y.abs()) + (y - x)) }
    }
}

/// -ln x, which generates the Itakura-Saito divergence.
pub(crate) struct Burg;

impl ScalarGenerator for Burg {
    #[inline]
    fn value(&self, x: f64) -> f64 {
        -x.ln()
    }

    #[inline]
    fn derivative(&self, x: f64) -> f64 {
        -x.recip()
    }

    fn domain(&self) -> RangeInclusive<f64> {
        f64::MIN_POSITIVE..=f64::MAX
    }

    #[inline]
    fn divergence(&self, x: f64, y: f64) -> f64 {
        close_entropy(y, x).map_or_else(|| x / y - 1.0 - log_ratio(x, y), |entropy| entropy / y)
    }
}

/// x², which generates the squared Euclidean distance.
pub(crate) struct Square;

impl ScalarGenerator for Square {
    #[inline]
    fn value(&self, x: f64) -> f64 {
        x * x
    }

    #[inline]
    fn derivative(&self, x: f64) -> f64 {
        2.0 * x
    }

    #[inline]
    fn divergence(&self, x: f64, y: f64) -> f64 {
        (x - y) * (x - y)
    }
}

/// xᵀMx for one matrix, which generates the squared Mahalanobis distance.
pub(crate) struct Quadratic(pub(crate) Ellipsoids);

impl Generator for Quadratic {
    fn value(&self, x: &[f64]) -> f64 {
        self.0.whitened(0, x, |white| kernel::dot(white, white))
    }

    fn gradient(&self, x: &[f64], gradient: &mut [f64]) {
        self.0.whitened(0, x, |white| self.0.colour(0, white, 2.0, gradient));
    }

    fn divergence(&self, x: &[f64], y: &[f64]) -> f64 {
        with_offset(y, x, |offset| self.value(offset))
    }

    fn dimension(&self) -> Option<usize> {
        self.0.dimension()
    }
}
