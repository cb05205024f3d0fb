//! Exact sums and products of doubles, and quotients of them rounded back.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

/// An integer times a power of two.
#[derive(Debug, Clone, Default)]
pub(super) struct Dyadic {
    pub(super) mantissa: IBig,
    pub(super) exponent: i32,
}

impl Dyadic {
    pub(super) fn new(x: f64) -> Self {
        let (field, fraction) = ((x.to_bits() >> 52 & 0x7ff) as i32, (x.to_bits() & ((1 << 52) - 1)) as i64);
        let mantissa = fraction | i64::from(field != 0) << 52;
        let zeros = mantissa.trailing_zeros() % 64;
        Self {
            mantissa: IBig::from((mantissa >> zeros) * x.signum() as i64),
            exponent: field.max(1) - 1075 + zeros as i32,
        }
    }

    pub(super) fn sign(&self) -> Ordering {
        self.mantissa.cmp(&IBig::ZERO)
    }

    pub(super) fn shifted(self, bits: i32) -> Self {
        Self { exponent: self.exponent + bits, ..self }
    }

    /// The largest power of two of which all the numbers are multiples, as an exponent.
    pub(super) fn unit<'a>(numbers: impl IntoIterator<Item = &'a Self>) -> i32 {
        numbers.into_iter().filter(|x| !x.mantissa.is_zero()).map(|x| x.exponent).min().unwrap_or(0)
    }

    /// The number as a multiple of a [`unit`](Self::unit).
    pub(super) fn in_units(&self, unit: i32) -> IBig {
        &self.mantissa << (self.exponent - unit).max(0) as usize
    }

    /// The leading 64 bits, and the power of two that they are to be multiplied by.
    fn leading(&self) -> (f64, i32) {
        let size = (&self.mantissa).unsigned_abs();
        let dropped = size.bit_len().saturating_sub(64);
        let leading = u64::try_from(size >> dropped).unwrap_or(u64::MAX) as f64;
        (if self.sign().is_lt() { -leading } else { leading }, self.exponent + dropped as i32)
    }

    /// The quotient to within two units in the last place, or an infinity. The divisor is not zero.
    pub(super) fn over(&self, divisor: &Self) -> f64 {
        let ((above, up), (below, down)) = (self.leading(), divisor.leading());
        // The power need not be a double even where the product is, so it is applied in thirds.
        let exponent = (up - down).clamp(-3000, 3000);
        let power = |exponent: i32| f64::from_bits(((exponent + 1023) as u64) << 52);
        above / below * power(exponent / 3) * power(exponent / 3) * power(exponent - exponent / 3 * 2)
    }

    /// An exponent that orders numbers by size, to within a factor of two.
    pub(super) fn size(&self) -> Option<i32> {
        (!self.mantissa.is_zero()).then(|| self.exponent + (&self.mantissa).unsigned_abs().bit_len() as i32)
    }
}

impl Add<&Dyadic> for &Dyadic {
    type Output = Dyadic;

    fn add(self, other: &Dyadic) -> Dyadic {
        let exponent = Dyadic::unit([self, other]);
        Dyadic { mantissa: self.in_units(exponent) + other.in_units(exponent), exponent }
    }
}

impl Sub<&Dyadic> for &Dyadic {
    type Output = Dyadic;

    fn sub(self, other: &Dyadic) -> Dyadic {
        let exponent = Dyadic::unit([self, other]);
        Dyadic { mantissa: self.in_units(exponent) - other.in_units(exponent), exponent }
    }
}

impl Mul<&Dyadic> for &Dyadic {
    type Output = Dyadic;

    fn mul(self, other: &Dyadic) -> Dyadic {
        Dyadic { mantissa: &self.mantissa * &other.mantissa, exponent: self.exponent + other.exponent }
    }
}

impl Neg for Dyadic {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

pub(super) fn vector(values: &[f64]) -> Vec<Dyadic> {
    values.iter().map(|&x| Dyadic::new(x)).collect()
}

pub(super) fn dot(a: &[Dyadic], b: &[Dyadic]) -> Dyadic {
    a.iter().zip(b).fold(Dyadic::default(), |sum, (a, b)| &sum + &(a * b))
}

/// The vector of unit length in the direction of one that is not zero.
pub(super) fn direction(vector: &[Dyadic]) -> Vec<f64> {
    let largest = Dyadic { mantissa: IBig::ONE, exponent: vector.iter().filter_map(Dyadic::size).max().unwrap_or(0) };
    let mut rounded: Vec<f64> = vector.iter().map(|x| x.over(&largest)).collect();
    delone_geom::kernel::orthonormalise(&mut rounded, &[]);
    rounded
}
