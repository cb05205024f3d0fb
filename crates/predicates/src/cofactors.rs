//! The floating-point filter for small simplices: one unrolled expansion by minors serves every predicate.
//!
//! With the query as origin, the `N` vertices form an `N` × `(N - 1)` matrix. Its cofactors are the orientations of
//! the simplex with the query in place of each vertex, and their sum weighted by the heights is the power test.
//!
//! Each is a sum of products with one factor from every column. A product that meets `r` roundings is off by `r u` of
//! itself, `u` being the unit roundoff, and the products' magnitudes add up to at most the product of the columns'
//! absolute sums.

use std::array::from_fn;

use crate::dyadic::{ceiling_exponent, scaling};
use crate::filter::{Estimate, ROUNDOFF, SLACK};
use crate::minors::unrolled_minors;
use crate::power::height_roundings;
use crate::real::Real;
use crate::{Sign, Site};

/// With no column sum below this, a product of eight is above 1e-240, and what underflow loses is within the slack.
const SMALLEST_SUM: f64 = 1e-30;

/// Applied to the product of the column sums, so that it overflows before any minor can.
const HEADROOM: f64 = 2.0;

/// A determinant as computed.
#[derive(Clone, Copy)]
pub(crate) struct Rounded<R = f64> {
    pub(crate) value: R,
    /// Bounds the error, if it is finite and `smallest_sum` is large enough.
    pub(crate) error: R,
    pub(crate) smallest_sum: R,
}

impl Rounded {
    #[inline(always)]
    pub(crate) fn is_certain(self) -> bool {
        (self.value.abs() > self.error) & (self.smallest_sum >= SMALLEST_SUM)
    }

    #[inline(always)]
    pub(crate) fn is_positive(self) -> bool {
        self.value > 0.0
    }

    #[inline(always)]
    pub(crate) fn sign(self) -> Option<Sign> {
        self.is_certain().then_some(Sign::of_nonzero(self.value))
    }

    /// `None` if the numbers were out of range.
    #[inline]
    pub(crate) fn estimate(self) -> Option<Estimate> {
        if self.smallest_sum == 0.0 {
            return Some(Estimate::Certain(Sign::Zero));
        }
        (self.smallest_sum >= SMALLEST_SUM && self.error.is_finite()).then(|| Estimate::new(self.value, self.error))
    }
}

pub(crate) struct Cofactors<const N: usize, R = f64> {
    values: [R; N],
    /// The product of the column sums, with headroom.
    magnitude: R,
    smallest_sum: R,
}

impl<const N: usize, R: Real> Cofactors<N, R> {
    /// Those of a product in a cofactor: a difference in each column, then for column c a product and c sums.
    const ROUNDINGS: f64 = ((N - 1) + (N - 2) + (N - 1) * (N - 2) / 2) as f64;

    /// The last column is ignored.
    #[inline(always)]
    fn of_rows(rows: &[[R; N]; N]) -> Self {
        let mut sums = rows[0];
        for j in 0..N - 1 {
            sums[j] = sums[j].magnitude();
            for i in 1..N {
                sums[j] = sums[j].plus(&rows[i][j].magnitude());
            }
        }
        let (mut magnitude, mut smallest_sum) = (sums[0].scaled(HEADROOM), sums[0]);
        for j in 1..N - 1 {
            (magnitude, smallest_sum) = (magnitude.times(&sums[j]), smallest_sum.least(sums[j]));
        }
        let mut values = unrolled_minors(rows);
        for pair in 0..N / 2 {
            values[2 * pair + 1] = values[2 * pair + 1].negated();
        }
        Self { values, magnitude, smallest_sum }
    }

    #[inline(always)]
    fn rounded(&self, value: R, magnitude: R, roundings: f64) -> Rounded<R> {
        let error = magnitude.scaled(roundings * ROUNDOFF * SLACK / HEADROOM);
        Rounded { value, error, smallest_sum: self.smallest_sum }
    }

    /// The power test of rows that end in their heights. `height_sum` adds up the magnitudes of the heights' terms.
    #[inline(always)]
    pub(crate) fn lifted(rows: &[[R; N]; N], height_sum: R, dimension: usize) -> Rounded<R> {
        Self::of_rows(rows).weighted(rows, height_sum, dimension)
    }

    #[inline(always)]
    fn weighted(&self, rows: &[[R; N]; N], height_sum: R, dimension: usize) -> Rounded<R> {
        let mut value = rows[0][N - 1].times(&self.values[0]);
        for i in 1..N {
            value = value.plus_term(&rows[i][N - 1], &self.values[i], N - 1);
        }
        let roundings = Self::ROUNDINGS + height_roundings(dimension) + N as f64;
        self.rounded(value, self.magnitude.times(&height_sum), roundings)
    }
}

impl<const N: usize> Cofactors<N> {
    /// `scale` is applied to each difference of coordinates.
    #[inline(always)]
    pub(crate) fn new<'a>(point: impl Fn(usize) -> &'a [f64], query: &[f64], scale: impl Fn(f64) -> f64) -> Self {
        let mut rows = [[0.0; N]; N];
        for i in 0..N {
            let point = point(i);
            for j in 0..N - 1 {
                rows[i][j] = scale(point[j] - query[j]);
            }
        }
        Self::of_rows(&rows)
    }

    /// The orientation with the query in place of one vertex.
    #[inline(always)]
    pub(crate) fn orientation(&self, vertex: usize) -> Rounded {
        self.rounded(self.values[vertex], self.magnitude, Self::ROUNDINGS)
    }

    /// The vertex whose orientation is least once multiplied by its factor, and that orientation.
    #[inline(always)]
    pub(crate) fn least(&self, factors: &[f64; N]) -> (usize, Rounded) {
        let (mut least, mut places) = (f64::INFINITY, 1 << (N - 1));
        for i in 0..N {
            least = least.least(self.values[i] * factors[i]);
        }
        for i in 0..N {
            places |= u32::from(self.values[i] * factors[i] == least) << i;
        }
        let vertex = places.trailing_zeros() as usize;
        (vertex, self.orientation(vertex))
    }

    /// A second try for a simplex that is very large or very small as a whole.
    #[inline(never)]
    pub(crate) fn rescaled_orientation(points: &[&[f64]; N]) -> Option<Estimate> {
        let shift = Self::extent(points, points[0])?;
        let rounded = Self::new(|i| points[i], points[0], scaling(-shift)).orientation(0);
        Self::unscaled(rounded, shift, N - 1)
    }

    /// The same for the power test.
    #[inline(never)]
    pub(crate) fn rescaled_power(sites: &[Site; N], query: Site) -> Option<Estimate> {
        let shift = Self::extent(&from_fn(|i| sites[i].point), query.point)?;
        Self::unscaled(Lift::<N>::new(|i| sites[i], query, scaling(-shift)).power(), shift, N + 1)
    }

    fn extent(points: &[&[f64]; N], origin: &[f64]) -> Option<i32> {
        let differences = points.iter().flat_map(|point| (0..N - 1).map(move |j| (point[j] - origin[j]).abs()));
        Some(differences.fold(0.0, f64::max)).filter(|&x| x > 0.0 && x.is_finite()).map(ceiling_exponent)
    }

    fn unscaled(rounded: Rounded, shift: i32, degree: usize) -> Option<Estimate> {
        // Scaling down can flush a column to zero, which then proves nothing.
        let estimate = rounded.estimate().filter(|_| rounded.smallest_sum > 0.0)?;
        Some(estimate.scaled(i64::from(shift) * degree as i64))
    }
}

/// The sites of a power test, as seen from the query.
pub(crate) struct Lift<const N: usize> {
    pub(crate) cofactors: Cofactors<N>,
    /// Squared.
    pub(crate) distances: [f64; N],
    rows: [[f64; N]; N],
    height_sum: f64,
    dimension: usize,
}

impl<const N: usize> Lift<N> {
    /// `scale` is applied to each difference of coordinates.
    #[inline(always)]
    pub(crate) fn new<'a>(site: impl Fn(usize) -> Site<'a>, query: Site, scale: impl Fn(f64) -> f64) -> Self {
        let (mut rows, mut distances, mut height_sum) = ([[0.0; N]; N], [0.0; N], 0.0);
        for i in 0..N {
            let site = site(i);
            assert!(site.point.len() == query.point.len(), "the points must have one dimension");
            for j in 0..N - 1 {
                rows[i][j] = scale(site.point[j] - query.point[j]);
            }
            let mut squares = (1..N - 1).fold(rows[i][0] * rows[i][0], |sum, j| sum + rows[i][j] * rows[i][j]);
            for j in N - 1..query.point.len() {
                let x = scale(site.point[j] - query.point[j]);
                squares += x * x;
            }
            let offset = scale(scale(query.weight - site.weight));
            (rows[i][N - 1], distances[i]) = (squares + offset, squares);
            height_sum += squares + offset.abs();
        }
        Self { cofactors: Cofactors::of_rows(&rows), distances, rows, height_sum, dimension: query.point.len() }
    }

    /// Trades the column sums for a bound that is nearly free, and as good unless the simplex is thin along an axis.
    ///
    /// With H the sum of the heights' magnitudes, the inequalities of Cauchy and of the means put the product of the
    /// column sums below `(N H / (N - 1))^((N - 1) / 2)`, which is less than `2 H^((N - 1) / 2)`.
    #[inline(always)]
    pub(crate) fn coarse(mut self) -> Self {
        // Halving the bits follows the tangents of the square root at the powers of four, so it is at most 7% above the
        // root. A true root would keep the caller's branch waiting for longer than the determinant does.
        let root = || f64::from_bits((self.height_sum.to_bits() >> 1) + (1f64.to_bits() >> 1));
        let odd_factor = 2.0 * HEADROOM * if N.is_multiple_of(2) { root() } else { 1.0 };
        self.cofactors.magnitude = (0..(N - 1) / 2).fold(odd_factor, |product, _| product * self.height_sum);
        // This passes the test on the smallest sum when the root of H does.
        self.cofactors.smallest_sum = self.height_sum * SMALLEST_SUM.recip();
        self
    }

    #[inline(always)]
    pub(crate) fn power(&self) -> Rounded {
        self.cofactors.weighted(&self.rows, self.height_sum, self.dimension)
    }
}
