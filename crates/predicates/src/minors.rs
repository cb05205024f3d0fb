//! Determinants without division, by Laplace expansion with each minor computed once: `n 2^(n-1)` products.
//!
//! A set of `c` rows, written as a bit mask, names the minor on those rows and the first `c` columns.

use smallvec::{SmallVec, smallvec};

/// The arithmetic that a determinant needs.
pub(crate) trait Ring: Clone {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;

    /// An entry times a minor of the given order.
    #[inline(always)]
    fn term(&self, minor: &Self, _order: usize) -> Self {
        self.times(minor)
    }

    #[inline(always)]
    fn plus_term(&self, entry: &Self, minor: &Self, order: usize) -> Self {
        self.plus(&entry.term(minor, order))
    }

    #[inline(always)]
    fn minus_term(&self, entry: &Self, minor: &Self, order: usize) -> Self {
        self.minus(&entry.term(minor, order))
    }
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

/// Calls `$visit` with every sum of `$base` and some of the `$bit`s, in ascending order.
macro_rules! for_each_subset {
    ($visit:ident, $base:expr;) => {
        $visit!($base)
    };
    ($visit:ident, $base:expr; $bit:literal $($lower:literal)*) => {
        for_each_subset!($visit, $base; $($lower)*);
        for_each_subset!($visit, $base + $bit; $($lower)*);
    };
}

/// For each row, the determinant of the first `N - 1` columns without it.
///
/// Every mask is a constant, so this compiles to straight-line arithmetic.
#[inline(always)]
pub(crate) fn unrolled_minors<R: Ring + Copy, const N: usize>(matrix: &[[R; N]; N]) -> [R; N] {
    const { assert!(2 <= N && N <= 7, "a fixed-size predicate takes from 2 to 7 points") };
    // `[x; 128]` would be a loop, which keeps the table in memory. Spelt out, it dissolves into registers.
    let x = matrix[0][0];
    let r = [x, x, x, x, x, x, x, x];
    let mut table = [r, r, r, r, r, r, r, r, r, r, r, r, r, r, r, r];
    let minors = table.as_flattened_mut();
    macro_rules! visit {
        ($rows:expr) => {
            if const { 0 < $rows && $rows < (1_usize << N) - 1 } {
                minors[$rows] = expand($rows, minors, |row, column| &matrix[row][column]);
            }
        };
    }
    for_each_subset!(visit, 0; 64 32 16 8 4 2 1);
    let mut without = matrix[0];
    for row in 0..N {
        without[row] = minors[(1 << N) - 1 - (1 << row)];
    }
    without
}

/// Expands one minor along its last column, given the minors of all subsets of its rows.
#[inline(always)]
fn expand<'a, R: Ring + 'a>(rows: usize, minors: &[R], entry: impl Fn(usize, usize) -> &'a R) -> R {
    let column = rows.count_ones() as usize - 1;
    let last = rows.ilog2() as usize;
    if column == 0 {
        return entry(last, 0).clone();
    }
    let mut sum = entry(last, column).term(&minors[rows ^ 1 << last], column);
    let mut left = rows ^ 1 << last;
    for place in 0..column {
        let row = left.ilog2() as usize;
        left ^= 1 << row;
        let (entry, minor) = (entry(row, column), &minors[rows ^ 1 << row]);
        sum = if place % 2 == 0 { sum.minus_term(entry, minor, column) } else { sum.plus_term(entry, minor, column) };
    }
    sum
}
