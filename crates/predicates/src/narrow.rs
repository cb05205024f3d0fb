//! The exact stage for the usual tie: a few points of equal weight, whose coordinates fit one machine word each.
//!
//! A minor of order c then fits c words, so every product has a width known at compile time.

use crate::Sign;
use crate::dyadic::{ceiling_exponent, scaling};
use crate::minors::{Ring, unrolled_minors};
use crate::wide::Wide;

/// The most points. A power test of these needs one word more.
pub(crate) const MAX_POINTS: usize = 5;
/// Coordinates are below 2^60, so differences leave three bits of each word spare. They hold the sign and the
/// carries of the sums: at most `N! (N - 1)` terms, which is below `2^(3 (N + 1) - 1)`.
const BITS: i32 = 60;

/// An integer of which only as many words count as its degree in the coordinates.
#[derive(Clone, Copy)]
struct Narrow(Wide<{ MAX_POINTS + 1 }>);

impl Ring for Narrow {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self(self.0.plus(&other.0))
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        Self(self.0.minus(&other.0))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self.term(other, 1)
    }

    #[inline(always)]
    fn term(&self, minor: &Self, order: usize) -> Self {
        Self(self.0.signed_product(1, &minor.0, order))
    }
}

/// The edges from an origin to `N` points, in their first `N - 1` coordinates, in units of `2^unit`.
pub(crate) struct Edges<const N: usize> {
    rows: [[i64; N]; N],
    unit: i64,
}

impl<const N: usize> Edges<N> {
    /// `N` must not exceed [`MAX_POINTS`]. `None` if the coordinates are huge, or differ too much in magnitude.
    #[inline(always)]
    pub(crate) fn new(points: &[&[f64]; N], origin: &[f64]) -> Option<Self> {
        let mut largest = 0;
        for j in 0..N - 1 {
            largest =
                points.iter().fold(largest.max(origin[j].abs().to_bits()), |most, p| most.max(p[j].abs().to_bits()));
        }
        let unit = ceiling_exponent(f64::from_bits(largest)) - BITS;
        // A coordinate that underflows would pass for a whole number, so nothing is scaled down.
        if unit > 0 {
            return None;
        }
        let (scale, mut is_exact) = (scaling(-unit), true);
        let mut whole = |x: f64| {
            let integer = scale(x) as i64;
            is_exact &= integer as f64 == scale(x);
            integer
        };
        let mut rows = [[0; N]; N];
        for j in 0..N - 1 {
            let origin = whole(origin[j]);
            for i in 0..N {
                rows[i][j] = whole(points[i][j]) - origin;
            }
        }
        is_exact.then_some(Self { rows, unit: unit.into() })
    }

    /// Whether a determinant of this degree in the edges must vanish, given that it is below `2^bound`.
    #[inline(always)]
    fn vanishes(&self, degree: usize, bound: i64) -> bool {
        let zeros = self.rows.as_flattened().iter().fold(0, |all, x| all | x).trailing_zeros();
        bound <= (self.unit + i64::from(zeros)) * degree as i64
    }

    #[inline(always)]
    fn entries(&self) -> [[Narrow; N]; N] {
        let mut entries = [[Narrow(Wide::from_word(0)); N]; N];
        for i in 0..N {
            for j in 0..N - 1 {
                entries[i][j] = Narrow(Wide::from_word(self.rows[i][j]));
            }
        }
        entries
    }

    /// The orientation with the origin in place of the first point, given that it is below `2^bound`.
    #[inline(always)]
    pub(crate) fn orientation(&self, bound: i64) -> Sign {
        if self.vanishes(N - 1, bound) {
            return Sign::Zero;
        }
        unrolled_minors(&self.entries())[0].0.sign_of_words(N - 1)
    }

    /// The power test of the origin, with equal weights, given that its determinant is below `2^bound`.
    #[inline(always)]
    pub(crate) fn power_test(&self, bound: i64) -> Sign {
        if self.vanishes(N + 1, bound) {
            return Sign::Zero;
        }
        let (entries, mut sum) = (self.entries(), Wide::from_word(0));
        for (i, (row, minor)) in entries.iter().zip(unrolled_minors(&entries)).enumerate() {
            let height = (1..N - 1).fold(row[0].times(&row[0]), |height, j| height.plus(&row[j].times(&row[j])));
            let term = height.0.signed_product(2, &minor.0, N - 1);
            sum = if i % 2 == 0 { sum.plus(&term) } else { sum.minus(&term) };
        }
        sum.sign_of_words(N + 1)
    }
}
