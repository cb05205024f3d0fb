//! The exact stage: the sign of a determinant that a filter could not settle.
//!
//! The inputs are multiples of a power of two, so the determinant is a whole number of some unit; and a filter that
//! fails has proved it small. The gap between the two is the number of bits still unknown. With none, as on a grid of
//! small integers, the determinant is zero. With few, it is computed modulo a power of two. Otherwise big integers
//! go through fraction-free elimination (Bareiss, "Sylvester's identity and multistep integer-preserving Gaussian
//! elimination").

use dashu_int::IBig;
use smallvec::{SmallVec, smallvec};

use crate::Sign;
use crate::dyadic::split;
use crate::filter::Estimate;
use crate::minors::{self, Ring};
use crate::wide::Wide;

/// Beyond this size, expansion by minors costs more than elimination with big integers.
const LARGEST_EXPANSION: usize = 9;

pub(crate) trait Integer: Ring {
    const ZERO: Self;

    /// `x / 2^unit`, which must be whole.
    fn in_units(x: f64, unit: i32) -> Self;
    fn sign(&self) -> Sign;
}

/// A square matrix that is whole once each column is divided by a power of two.
pub(crate) trait IntegerMatrix {
    fn size(&self) -> usize;
    /// The sum of the exponents of those powers.
    fn unit(&self) -> i64;
    /// Writes the whole entries, row after row, over zeros.
    fn fill<I: Integer>(&self, entries: &mut [I]);

    /// The sign, where the matrix has a structure that gives it without long arithmetic.
    fn shortcut(&self) -> Option<Sign> {
        None
    }
}

impl Estimate {
    /// The sign of the determinant that this estimates. The matrix is built only if it is needed.
    #[inline]
    pub(crate) fn or_exactly<M: IntegerMatrix>(self, matrix: impl FnOnce() -> M) -> Sign {
        match self {
            Self::Certain(sign) => sign,
            Self::Below(exponent) => sign_below(&matrix(), exponent),
            Self::Unknown => by_elimination(&matrix()),
        }
    }
}

fn sign_below(matrix: &impl IntegerMatrix, exponent: i64) -> Sign {
    let unknown_bits = exponent - matrix.unit();
    if unknown_bits <= 0 {
        return Sign::Zero;
    }
    if let Some(sign) = matrix.shortcut() {
        return sign;
    }
    // One bit of each width holds the sign.
    match unknown_bits {
        _ if matrix.size() > LARGEST_EXPANSION => by_elimination(matrix),
        ..128 => by_minors::<Wide<2>>(matrix),
        128..192 => by_minors::<Wide<3>>(matrix),
        192..256 => by_minors::<Wide<4>>(matrix),
        256..384 => by_minors::<Wide<6>>(matrix),
        384..512 => by_minors::<Wide<8>>(matrix),
        _ => by_elimination(matrix),
    }
}

#[inline(never)]
fn by_minors<I: Integer>(matrix: &impl IntegerMatrix) -> Sign {
    let size = matrix.size();
    let mut entries: SmallVec<[I; 25]> = smallvec![I::ZERO; size * size];
    matrix.fill(&mut entries);
    minors::determinant(&entries, size).sign()
}

#[cold]
fn by_elimination(matrix: &impl IntegerMatrix) -> Sign {
    let size = matrix.size();
    let mut entries = vec![IBig::ZERO; size * size];
    matrix.fill(&mut entries);
    let mut rows: Vec<&mut [IBig]> = entries.chunks_exact_mut(size).collect();
    let (mut pivot, mut swaps) = (IBig::ONE, 0);
    for k in 0..size {
        let Some(found) = (k..size).find(|&row| !rows[row][k].is_zero()) else { return Sign::Zero };
        rows.swap(k, found);
        swaps += usize::from(found != k);
        let (done, rest) = rows.split_at_mut(k + 1);
        for row in rest {
            for j in k + 1..size {
                row[j] = (&row[j] * &done[k][k] - &row[k] * &done[k][j]) / &pivot;
            }
        }
        pivot = std::mem::take(&mut done[k][k]);
    }
    Integer::sign(&pivot).swapped(swaps)
}

impl Ring for IBig {
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

impl Integer for IBig {
    const ZERO: Self = IBig::ZERO;

    fn in_units(x: f64, unit: i32) -> Self {
        let (mantissa, exponent) = split(x);
        let magnitude = IBig::from(mantissa) << (exponent - unit) as usize;
        if x < 0.0 { -magnitude } else { magnitude }
    }

    fn sign(&self) -> Sign {
        self.cmp(&IBig::ZERO).into()
    }
}
