//! Integers modulo `2^(64 N)`.
//!
//! Sums and products commute with reduction, so a determinant that is known to fit comes out right however far the
//! terms on the way to it overflow.

use crate::Sign;
use crate::dyadic::split;
use crate::exact::Integer;
use crate::minors::Ring;

/// Two's complement, least significant limb first.
#[derive(Clone, Copy)]
pub(crate) struct Wide<const N: usize>([u64; N]);

impl<const N: usize> Ring for Wide<N> {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let (mut sum, mut carry) = ([0; N], false);
        for i in 0..N {
            (sum[i], carry) = self.0[i].carrying_add(other.0[i], carry);
        }
        Self(sum)
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        let (mut difference, mut borrow) = ([0; N], false);
        for i in 0..N {
            (difference[i], borrow) = self.0[i].borrowing_sub(other.0[i], borrow);
        }
        Self(difference)
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let mut product = [0; N];
        for i in 0..N {
            let mut carry = 0;
            for j in 0..N - i {
                (product[i + j], carry) = self.0[i].carrying_mul_add(other.0[j], product[i + j], carry);
            }
        }
        Self(product)
    }
}

impl<const N: usize> Integer for Wide<N> {
    const ZERO: Self = Self([0; N]);

    #[inline(always)]
    fn in_units(x: f64, unit: i32) -> Self {
        let (mantissa, exponent) = split(x);
        let shift = (exponent - unit) as usize;
        let (limb, bits) = (shift / 64, u128::from(mantissa) << (shift % 64));
        let magnitude = Self(std::array::from_fn(|i| match i.wrapping_sub(limb) {
            0 => bits as u64,
            1 => (bits >> 64) as u64,
            _ => 0,
        }));
        if x < 0.0 { Self::ZERO.minus(&magnitude) } else { magnitude }
    }

    #[inline]
    fn sign(&self) -> Sign {
        match self.0[N - 1].cast_signed() {
            ..0 => Sign::Negative,
            _ if self.0 == [0; N] => Sign::Zero,
            _ => Sign::Positive,
        }
    }
}
