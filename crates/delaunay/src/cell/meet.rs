//! Where k planes meet, by Cramer's rule, with a bound on the error.
//!
//! A determinant expanded by minors is off by at most γ times the permanent of the absolute values, with
//! γ < (k + 2)² ε / 4, and the permanent is at most the product of the rows' 1-norms. With n the product of the
//! normals' norms and r the sum of |offset| / norm, the denominator is thus off by γ n and each numerator by γ n r.

use delone_geom::kernel::unit_scale;

/// The boundary of a half-space, scaled by a power of two so that products of normals stay in range.
#[derive(Debug, Clone, Copy)]
pub(super) struct Plane<const K: usize> {
    pub(super) normal: [f64; K],
    pub(super) offset: f64,
    /// The 1-norm of the normal, at least 1.
    pub(super) norm: f64,
    /// The normal and offset before scaling, which exact tests use.
    pub(super) given: ([f64; K], f64),
    pub(super) key: u32,
}

impl<const K: usize> Plane<K> {
    #[inline(always)]
    pub(super) fn new(normal: [f64; K], offset: f64, key: u32, k: usize) -> Self {
        let norm: f64 = normal[..k].iter().map(|x| x.abs()).sum();
        let scale = unit_scale(norm);
        let norm = if norm * scale > 1.0 { norm * scale } else { 1.0 };
        Self { normal: normal.map(|x| x * scale), offset: offset * scale, norm, given: (normal, offset), key }
    }
}

/// A point, and a bound that covers both the error in a coordinate and the rounding of a plane's test on it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Position<const K: usize> {
    pub(super) at: [f64; K],
    pub(super) error: f64,
}

#[inline(always)]
pub(super) fn meet<const K: usize>(planes: [&Plane<K>; K], k: usize) -> Position<K> {
    let entry = |row: usize, column: usize| if column < k { planes[row].normal[column] } else { planes[row].offset };
    let (minors, denominator): ([f64; K], f64) = match K {
        1..=4 => unrolled_minors(entry),
        _ => general_minors(entry, k),
    };
    let inverse = 1.0 / denominator;
    let at: [f64; K] =
        std::array::from_fn(|c| if (k - 1 + c).is_multiple_of(2) { minors[c] } else { -minors[c] } * inverse);

    let norms: f64 = planes[..k].iter().map(|plane| plane.norm).product();
    let doubt = ((k + 2) * (k + 2)) as f64 * f64::EPSILON * norms * inverse.abs();
    // The smallest normal number, scaled up, outweighs whatever underflow has lost.
    let size = (0..k).fold(f64::MIN_POSITIVE / f64::EPSILON, |size, i| size + planes[i].offset.abs() + at[i].abs());
    if doubt < 1.0 && size < 1e305 {
        Position { at, error: doubt * size }
    } else {
        Position { at: [0.0; K], error: f64::INFINITY }
    }
}

/// The minors of the K × (K + 1) matrix without each of the first K columns, and the minor without the last.
#[inline(always)]
fn unrolled_minors<const K: usize>(entry: impl Fn(usize, usize) -> f64) -> ([f64; K], f64) {
    let two = |row: usize, a: usize, b: usize| entry(row, a) * entry(row + 1, b) - entry(row, b) * entry(row + 1, a);
    let without = |left_out: usize| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| i + usize::from(i >= left_out));
        match K {
            1 => entry(0, a),
            2 => two(0, a, b),
            3 => entry(2, a) * two(0, b, c) - entry(2, b) * two(0, a, c) + entry(2, c) * two(0, a, b),
            _ => {
                (two(0, a, b) * two(2, c, d) - two(0, a, c) * two(2, b, d) + two(0, a, d) * two(2, b, c))
                    + (two(0, b, c) * two(2, a, d) - two(0, b, d) * two(2, a, c) + two(0, c, d) * two(2, a, b))
            }
        }
    };
    let mut minors = [0.0; K];
    // Written out, so that each call has constant columns and the shared 2 × 2 minors are computed once.
    minors[0] = without(0);
    if K > 1 {
        minors[1] = without(1);
    }
    if K > 2 {
        minors[2] = without(2);
    }
    if K > 3 {
        minors[3] = without(3);
    }
    (minors, without(K))
}

/// As [`unrolled_minors`] for k rows, from the minors of the first j rows on each set of j columns.
fn general_minors<const K: usize>(entry: impl Fn(usize, usize) -> f64, k: usize) -> ([f64; K], f64) {
    let all = (1usize << (k + 1)) - 1;
    let mut minors: smallvec::SmallVec<[f64; 128]> = smallvec::smallvec![1.0; all];
    for columns in 1..all {
        let (row, mut rest, mut sum) = (columns.count_ones() as usize - 1, columns, 0.0);
        while rest != 0 {
            let column = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            sum = entry(row, column) * minors[columns ^ 1 << column] - sum;
        }
        minors[columns] = sum;
    }
    (std::array::from_fn(|c| if c < k { minors[all ^ 1 << c] } else { 0.0 }), minors[all ^ 1 << k])
}
