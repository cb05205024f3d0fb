//! The answer of a predicate.

use std::cmp::Ordering;
use std::ops::{Mul, Neg};

/// The sign of a real number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// Below zero.
    Negative = -1,
    /// Exactly zero.
    Zero = 0,
    /// Above zero.
    Positive = 1,
}

impl Sign {
    #[inline(always)]
    pub(crate) fn of_nonzero(x: f64) -> Self {
        if x > 0.0 { Self::Positive } else { Self::Negative }
    }

    /// The sign after `swaps` exchanges of two rows.
    #[inline]
    pub(crate) fn swapped(self, swaps: usize) -> Self {
        if swaps.is_multiple_of(2) { self } else { -self }
    }
}

/// The sign of `a - b`, given `a.cmp(&b)`.
impl From<Ordering> for Sign {
    #[inline]
    fn from(ordering: Ordering) -> Self {
        match ordering {
            Ordering::Less => Self::Negative,
            Ordering::Equal => Self::Zero,
            Ordering::Greater => Self::Positive,
        }
    }
}

impl Neg for Sign {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::Zero.cmp(&self).into()
    }
}

impl Mul for Sign {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        (self as i8 * other as i8).cmp(&0).into()
    }
}

/// The sign of the sum of `coefficient(i) ε^(1 + keys[i])` for an infinitesimal ε, with distinct keys.
///
/// This is the simulation of simplicity of Edelsbrunner and Mücke, for a perturbation of one column.
#[inline]
pub(crate) fn leading_term(keys: &[u32], mut coefficient: impl FnMut(usize) -> Sign) -> Sign {
    let mut floor = 0;
    while let Some(next) = keys.iter().zip(0..).map(|(&key, i)| u64::from(key) << 32 | i).filter(|&x| x >= floor).min()
    {
        match coefficient(next as u32 as usize) {
            Sign::Zero => floor = next + 1,
            sign => return sign,
        }
    }
    Sign::Zero
}
