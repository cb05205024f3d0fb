//! Determinants without division, by Laplace expansion with each minor computed once: `n 2^(n-1)` products.
//!
//! A set of `c` rows, written as a bit mask, names the minor on those rows and the first `c` columns.

use smallvec::{SmallVec, smallvec};

/// The arithmetic that a determinant needs.
pub(crate) trait Ring: Clone {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
}

/// The determinant of a row-major matrix with at least one row.
#[inline]
pub(crate) fn determinant<R: Ring>(matrix: &[R], size: usize) -> R {
    let mut minors: SmallVec<[R; 16]> = smallvec![matrix[0].clone(); 1 << size];
    let minors = minors.as_mut_slice();
    for rows in 1..minors.len() {
        minors[rows] = expand(rows, minors, |row, column| &matrix[row * size + column]);
    }
    minors[minors.len() - 1].clone()
}

/// Expands one minor along its last column, given the minors of all subsets of its rows.
#[inline(always)]
fn expand<'a, R: Ring + 'a>(rows: usize, minors: &[R], entry: impl Fn(usize, usize) -> &'a R) -> R {
    let column = rows.count_ones() as usize - 1;
    let last = rows.ilog2() as usize;
    if column == 0 {
        return entry(last, 0).clone();
    }
    let mut sum = entry(last, column).times(&minors[rows ^ 1 << last]);
    let mut left = rows ^ 1 << last;
    for place in 0..column {
        let row = left.ilog2() as usize;
        left ^= 1 << row;
        let term = entry(row, column).times(&minors[rows ^ 1 << row]);
        sum = if place % 2 == 0 { sum.minus(&term) } else { sum.plus(&term) };
    }
    sum
}
