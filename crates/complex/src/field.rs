//! Arithmetic modulo a prime.

use crate::Error;

/// The field of a prime number of elements, each held as its least residue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Field(u32);

impl Field {
    pub(crate) const TWO: Self = Self(2);
    pub(crate) const THREE: Self = Self(3);

    pub(crate) fn new(modulus: u32) -> Result<Self, Error> {
        let prime = modulus >= 2 && (2..=modulus.isqrt()).all(|divisor| !modulus.is_multiple_of(divisor));
        if prime { Ok(Self(modulus)) } else { Err(Error::NotPrime { modulus }) }
    }

    pub(crate) fn sign(self, negative: bool) -> u32 {
        if negative { self.0 - 1 } else { 1 }
    }

    /// a · b + c, which cannot overflow 64 bits.
    pub(crate) fn multiply_add(self, a: u32, b: u32, c: u32) -> u32 {
        ((u64::from(a) * u64::from(b) + u64::from(c)) % u64::from(self.0)) as u32
    }

    /// -1/a, by Fermat's little theorem.
    pub(crate) fn negated_inverse(self, a: u32) -> u32 {
        if a == 1 || a == self.0 - 1 {
            return self.0 - a;
        }
        let (mut result, mut power, mut exponent) = (self.0 - 1, a, self.0 - 2);
        while exponent > 0 {
            if exponent % 2 == 1 {
                result = self.multiply_add(result, power, 0);
            }
            (power, exponent) = (self.multiply_add(power, power, 0), exponent / 2);
        }
        result
    }
}
