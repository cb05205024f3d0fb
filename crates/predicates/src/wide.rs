//! Integers modulo `2^(64 N)`.
//!
//! Sums and products commute with reduction, so a determinant that is known to fit comes out right however far the
//! terms on the way to it overflow.

use crate::Sign;
use crate::dyadic::split;
use crate::exact::Integer;
use crate::minors::Ring;

/// Two's complement, least significant word first.
#[derive(Clone, Copy)]
pub(crate) struct Wide<const N: usize>([u64; N]);

impl<const N: usize> Wide<N> {
    /// Right in its first word only.
    #[inline(always)]
    pub(crate) fn from_word(word: i64) -> Self {
        let mut words = [0; N];
        words[0] = word.cast_unsigned();
        Self(words)
    }

    /// The product of the signed numbers in the first `ours` and `theirs` words, in as many words as both together.
    #[inline(always)]
    pub(crate) fn signed_product(&self, ours: usize, other: &Self, theirs: usize) -> Self {
        let mut product = [0; N];
        for i in 0..ours {
            let mut carry = 0;
            for j in 0..theirs {
                (product[i + j], carry) = self.0[i].carrying_mul_add(other.0[j], product[i + j], carry);
            }
            product[i + theirs] = carry;
        }
        // Read as unsigned, a negative factor of w words is too large by 2^(64 w).
        subtract_if_negative(&mut product[ours..], &other.0[..theirs], self.0[ours - 1]);
        subtract_if_negative(&mut product[theirs..], &self.0[..ours], other.0[theirs - 1]);
        Self(product)
    }

    /// The sign of the number in the first `count` words.
    #[inline(always)]
    pub(crate) fn sign_of_words(&self, count: usize) -> Sign {
        let is_nonzero = self.0[..count].iter().fold(0, |any, word| any | word) != 0;
        (self.0[count - 1].cast_signed() | i64::from(is_nonzero)).cmp(&0).into()
    }
}

#[inline(always)]
fn subtract_if_negative(from: &mut [u64], words: &[u64], top_word: u64) {
    let (mask, mut borrow) = ((top_word.cast_signed() >> 63).cast_unsigned(), false);
    for i in 0..words.len() {
        (from[i], borrow) = from[i].borrowing_sub(words[i] & mask, borrow);
    }
}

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
        let (word, bits) = (shift / 64, u128::from(mantissa) << (shift % 64));
        let magnitude = Self(std::array::from_fn(|i| match i.wrapping_sub(word) {
            0 => bits as u64,
            1 => (bits >> 64) as u64,
            _ => 0,
        }));
        if x < 0.0 { Self::ZERO.minus(&magnitude) } else { magnitude }
    }

    #[inline]
    fn sign(&self) -> Sign {
        self.sign_of_words(N)
    }
}
