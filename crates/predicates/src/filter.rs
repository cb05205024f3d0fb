//! The floating-point filter for determinants of any size and scale.
//!
//! Columns are scaled by powers of two to magnitude about 1, and the matrix is factored with partial pivoting. The
//! computed factors are exact for a matrix whose entries are off by at most `n u |L||U|` to first order, `u` being the
//! unit roundoff (Higham, "Accuracy and Stability of Numerical Algorithms", theorem 9.3). Changing one column at a
//! time and applying Hadamard's inequality turns the errors of the columns into a bound for the determinant. That
//! bound loosens with the size, so where it fails the errors get a second hearing, against the inverse of the factors.

use smallvec::SmallVec;

use crate::Sign;
use crate::dyadic::{ceiling_exponent, scaling};

/// The largest relative error of one rounding.
pub(crate) const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// Covers second-order terms, the rounding of a bound itself, and underflow. Each is below `n^2 u` of the bound.
pub(crate) const SLACK: f64 = 1.001;

pub(crate) type Entries = SmallVec<[f64; 64]>;

/// What a filter has proved about a determinant.
#[derive(Clone, Copy)]
pub(crate) enum Estimate {
    Certain(Sign),
    /// Its magnitude is less than two to this power.
    Below(i64),
    /// The arithmetic overflowed.
    Unknown,
}

impl Estimate {
    /// For a determinant within `error` of `value`, where `error` is positive.
    #[inline(always)]
    pub(crate) fn new(value: f64, error: f64) -> Self {
        if value.abs() > error {
            Self::Certain(Sign::of_nonzero(value))
        } else {
            Self::Below(i64::from(ceiling_exponent(error)) + 1)
        }
    }

    /// The estimate of the determinant times `2^exponent`.
    pub(crate) fn scaled(self, exponent: i64) -> Self {
        match self {
            Self::Below(bound) => Self::Below(bound + exponent),
            other => other,
        }
    }
}

/// Estimates the determinant of a row-major matrix, which it overwrites.
///
/// Each entry is the true one, rounded once, save that those of the first column may be off by `first_error` more.
pub(crate) fn estimate(matrix: &mut [f64], size: usize, first_error: f64) -> Estimate {
    let mut exponent = 0;
    let mut columns: SmallVec<[(f64, f64); 12]> = SmallVec::new();
    for j in 0..size {
        let extra = if j == 0 { first_error } else { 0.0 };
        let largest = (0..size).fold(extra, |largest, i| largest.max(matrix[i * size + j].abs()));
        if largest == 0.0 {
            return Estimate::Certain(Sign::Zero);
        }
        if largest == f64::INFINITY {
            return Estimate::Unknown;
        }
        let shift = ceiling_exponent(largest) - 1;
        let (scale, mut squares) = (scaling(-shift), 0.0);
        for i in 0..size {
            let entry = &mut matrix[i * size + j];
            *entry = scale(*entry);
            squares += *entry * *entry;
        }
        exponent += i64::from(shift);
        columns.push((f64::sqrt(squares), 2.0 * ROUNDOFF + scale(extra)));
    }

    let value = factor(matrix, size);
    let (mut error, mut volume, mut row_error, root) = (0.0, 1.0, 0.0, (size as f64).sqrt());
    for (j, &(norm, entry_error)) in columns.iter().enumerate() {
        // No multiplier exceeds 1, so a column of |L||U| is at most the sum of that column of |U|.
        let upper: f64 = (0..=j).map(|i| matrix[i * size + j].abs()).sum();
        let entry_error = entry_error + size as f64 * ROUNDOFF * upper;
        let column_error = root * entry_error;
        row_error += entry_error;
        error = error * (norm + column_error) + volume * column_error;
        volume *= norm + column_error;
    }
    if !(error + value).is_finite() {
        return Estimate::Unknown;
    }
    match Estimate::new(value, SLACK * error) {
        Estimate::Below(_) if value != 0.0 && stays_regular(matrix, size, SLACK * row_error) => {
            Estimate::Certain(Sign::of_nonzero(value))
        }
        estimate => estimate.scaled(exponent),
    }
}

/// Whether no change of LU by at most `row_error` in each row's absolute sum can make it singular, and so change the
/// sign of its determinant. Substitution with every term taken as positive bounds the norm of the inverse.
fn stays_regular(factors: &[f64], size: usize, row_error: f64) -> bool {
    let mut bounds: SmallVec<[f64; 16]> = SmallVec::new();
    let weigh = |row: &[f64], bounds: &[f64]| row.iter().zip(bounds).map(|(x, bound)| x.abs() * bound).sum::<f64>();
    for row in factors.chunks_exact(size) {
        bounds.push(row_error + weigh(row, &bounds));
    }
    factors.chunks_exact(size).enumerate().rev().all(|(i, row)| {
        bounds[i] = (bounds[i] + weigh(&row[i + 1..], &bounds[i + 1..])) / row[i].abs();
        bounds[i] < 1.0
    })
}

/// Leaves U on and above the diagonal and L below it, and returns the determinant.
fn factor(matrix: &mut [f64], size: usize) -> f64 {
    let mut determinant = 1.0;
    for k in 0..size {
        let (row, rest) = matrix[k * size..].split_at_mut(size);
        if let Some(other) = rest.chunks_exact_mut(size).max_by_key(|other| other[k].abs().to_bits())
            && other[k].abs() > row[k].abs()
        {
            row.swap_with_slice(other);
            determinant = -determinant;
        }
        determinant *= row[k];
        for other in rest.chunks_exact_mut(size).filter(|other| other[k] != 0.0) {
            other[k] /= row[k];
            let multiplier = other[k];
            for (x, above) in other[k + 1..].iter_mut().zip(&row[k + 1..]) {
                *x -= multiplier * above;
            }
        }
    }
    determinant
}
