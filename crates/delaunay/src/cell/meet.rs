//! Where k planes meet, by Cramer's rule, with a bound on the error.
//!
//! A determinant expanded by minors is off by at most γ times the permanent of the absolute values, with
//! γ < (k + 2)² ε / 4, and the permanent is at most the product of the rows' 1-norms. With n the product of the
//! normals' norms and r the sum of |offset| / norm, the denominator is thus off by γ n and each numerator by γ n r.
//!
//! On a grid, planes that all but share a line are the rule. Their determinants are taken again in twice the
//! precision, where γ shrinks by a further factor of 4 ε.

use std::ops::{Mul, Sub};

use delone_geom::kernel::unit_scale;
use smallvec::{SmallVec, smallvec};

use crate::double::Double;

/// A relative error above this would send too many later tests to exact arithmetic.
const TOO_DOUBTFUL: f64 = 1e-6;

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
        let norm = normal[1..k].iter().fold(normal[0].abs(), |sum, x| sum + x.abs());
        let scale = unit_scale(norm);
        let norm = if norm * scale > 1.0 { norm * scale } else { 1.0 };
        Self { normal: normal.map(|x| x * scale), offset: offset * scale, norm, given: (normal, offset), key }
    }

    /// A column of the plane's row in the k × (k + 1) matrix of normals and offsets.
    #[inline(always)]
    fn entry(&self, column: usize, k: usize) -> f64 {
        if column < k { self.normal[column] } else { self.offset }
    }
}

/// A point, and a bound that covers both the error in a coordinate and the rounding of a plane's test on it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Position<const K: usize> {
    pub(super) at: [f64; K],
    pub(super) error: f64,
}

/// The minors of the k × (k + 1) matrix without each of the first k columns, and the minor without the last.
type Minors<const K: usize> = ([f64; K], f64);

#[inline(always)]
pub(super) fn meet<const K: usize>(planes: [&Plane<K>; K], k: usize) -> Position<K> {
    let minors = if K <= super::TUNED { unrolled_minors(planes) } else { general_minors::<K, f64>(planes, k) };
    let (position, doubt) = divide(planes, k, minors, 1.0);
    if doubt < TOO_DOUBTFUL { position } else { meet_precisely(planes, k) }
}

#[cold]
fn meet_precisely<const K: usize>(planes: [&Plane<K>; K], k: usize) -> Position<K> {
    let (position, doubt) = divide(planes, k, general_minors::<K, Double>(planes, k), 4.0 * f64::EPSILON);
    if doubt < 1.0 { position } else { Position { at: [0.0; K], error: f64::INFINITY } }
}

/// The position, and its relative error, from minors whose γ is `precision` times the usual one.
#[inline(always)]
fn divide<const K: usize>(planes: [&Plane<K>; K], k: usize, minors: Minors<K>, precision: f64) -> (Position<K>, f64) {
    let (mut at, inverse) = (minors.0, 1.0 / minors.1);
    // The smallest normal number, scaled up, outweighs whatever underflow has lost.
    let (mut norms, mut size) = (precision, f64::MIN_POSITIVE / (f64::EPSILON * f64::EPSILON));
    for c in 0..k {
        at[c] *= if (k - 1 + c).is_multiple_of(2) { inverse } else { -inverse };
        norms *= planes[c].norm;
        size += planes[c].offset.abs() + at[c].abs();
    }
    let rounding = ((k + 2) * (k + 2)) as f64 * f64::EPSILON;
    let doubt = if size < 1e305 { rounding * (1.0 + norms * inverse.abs()) } else { f64::INFINITY };
    (Position { at, error: doubt * size }, doubt)
}

#[inline(always)]
fn unrolled_minors<const K: usize>(planes: [&Plane<K>; K]) -> Minors<K> {
    let mut minors = [0.0; K];
    // Written out, so that each call has constant columns and the shared 2 × 2 minors are computed once.
    minors[0] = minor(planes, [1, 2, 3, 4]);
    if K > 1 {
        minors[1] = minor(planes, [0, 2, 3, 4]);
    }
    if K > 2 {
        minors[2] = minor(planes, [0, 1, 3, 4]);
    }
    if K > 3 {
        minors[3] = minor(planes, [0, 1, 2, 4]);
    }
    (minors, minor(planes, [0, 1, 2, 3]))
}

/// The determinant of the first `K` of these columns.
#[inline(always)]
fn minor<const K: usize>(planes: [&Plane<K>; K], [a, b, c, d]: [usize; 4]) -> f64 {
    #[inline(always)]
    fn two<const K: usize>(planes: &[&Plane<K>], a: usize, b: usize) -> f64 {
        planes[0].entry(a, K) * planes[1].entry(b, K) - planes[0].entry(b, K) * planes[1].entry(a, K)
    }
    let (top, low) = planes.split_at(K.min(2));
    match K {
        1 => top[0].entry(a, K),
        2 => two(top, a, b),
        3 => {
            low[0].entry(a, K) * two(top, b, c) - low[0].entry(b, K) * two(top, a, c)
                + low[0].entry(c, K) * two(top, a, b)
        }
        _ => {
            (two(top, a, b) * two(low, c, d) - two(top, a, c) * two(low, b, d) + two(top, a, d) * two(low, b, c))
                + (two(top, b, c) * two(low, a, d) - two(top, b, d) * two(low, a, c) + two(top, c, d) * two(low, a, b))
        }
    }
}

/// The minors for any k, from those of the first j rows on each set of j columns.
fn general_minors<const K: usize, T>(planes: [&Plane<K>; K], k: usize) -> Minors<K>
where
    T: Copy + From<f64> + Into<f64> + Mul<f64, Output = T> + Sub<Output = T>,
{
    let all = (1usize << (k + 1)) - 1;
    let mut minors: SmallVec<[T; 64]> = smallvec![T::from(1.0); all];
    let minors = &mut minors[..];
    for columns in 1..all {
        let (plane, mut rest, mut sum) = (planes[columns.count_ones() as usize - 1], columns, T::from(0.0));
        while rest != 0 {
            let column = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            sum = minors[columns ^ 1 << column] * plane.entry(column, k) - sum;
        }
        minors[columns] = sum;
    }
    (std::array::from_fn(|c| if c < k { minors[all ^ 1 << c].into() } else { 0.0 }), minors[all ^ 1 << k].into())
}
