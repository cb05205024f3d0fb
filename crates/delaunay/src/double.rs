//! Arithmetic in twice the precision (Dekker, "A floating-point technique for extending the available precision").

use std::ops::{Mul, Sub};

/// The rounded sum, and what the rounding lost.
#[inline]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// An unevaluated sum of two floats.
///
/// Each operation is off by at most ε² times the sum of the magnitudes of its terms.
#[derive(Clone, Copy)]
pub(crate) struct Double(f64, f64);

impl Double {
    fn sum(a: f64, b: f64) -> Self {
        let (sum, lost) = two_sum(a, b);
        Self(sum, lost)
    }
}

impl From<f64> for Double {
    fn from(value: f64) -> Self {
        Self(value, 0.0)
    }
}

impl From<Double> for f64 {
    fn from(value: Double) -> Self {
        value.0 + value.1
    }
}

impl Mul<f64> for Double {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let product = self.0 * factor;
        Self::sum(product, self.0.mul_add(factor, -product) + self.1 * factor)
    }
}

impl Sub for Double {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let high = Self::sum(self.0, -other.0);
        Self::sum(high.0, high.1 + (self.1 - other.1))
    }
}
