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
use crate::minors::unrolled_cofactors;
use crate::power::height_roundings;
use crate::{Sign, Site};

/// With no column sum below this, a product of eight is above 1e-240, and what underflow loses is within the slack.
const SMALLEST_SUM: f64 = 1e-30;

/// Applied to the product of the column sums, so that it overflows before any minor can.
const HEADROOM: f64 = 2.0;

/// A determinant as computed.
#[derive(Clone, Copy)]
pub(crate) struct Rounded {
    value: f64,
    /// Bounds the error, if it is finite and `smallest_sum` is large enough.
    error: f64,
    smallest_sum: f64,
}

impl Rounded {
    #[inline(always)]
    pub(crate) fn is_certain(self) -> bool {
        self.value.abs() > self.error && self.smallest_sum >= SMALLEST_SUM
    }

    #[inline(always)]
    pub(crate) fn is_positive(self) -> bool {
        self.value > 0.0
    }

    #[inline(always)]
    pub(crate) fn sign(self) -> Option<Sign> {
        self.is_certain().then(|| Sign::of_nonzero(self.value))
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

pub(crate) struct Cofactors<const N: usize> {
    values: [f64; N],
    /// The product of the column sums, with headroom.
    magnitude: f64,
    smallest_sum: f64,
}

impl<const N: usize> Cofactors<N> {
    /// Those of a product in a cofactor: a difference in each column, then for column c a product and c sums.
    const ROUNDINGS: f64 = ((N - 1) + (N - 2) + (N - 1) * (N - 2) / 2) as f64;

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

    #[inline(always)]
    fn of_rows(rows: &[[f64; N]; N]) -> Self {
        let (mut magnitude, mut smallest_sum) = (HEADROOM, f64::INFINITY);
        for j in 0..N - 1 {
            let sum = (1..N).fold(rows[0][j].abs(), |sum, i| sum + rows[i][j].abs());
            magnitude *= sum;
            smallest_sum = if smallest_sum < sum { smallest_sum } else { sum };
        }
        Self { values: unrolled_cofactors(rows), magnitude, smallest_sum }
    }

    #[inline(always)]
    fn rounded(&self, value: f64, magnitude: f64, roundings: f64) -> Rounded {
        Rounded { value, error: magnitude * (roundings * ROUNDOFF * SLACK / HEADROOM), smallest_sum: self.smallest_sum }
    }

    /// The orientation with the query in place of one vertex.
    #[inline(always)]
    pub(crate) fn orientation(&self, vertex: usize) -> Rounded {
        self.rounded(self.values[vertex], self.magnitude, Self::ROUNDINGS)
    }

    /// The least of those orientations, and its vertex.
    #[inline(always)]
    pub(crate) fn least(&self) -> (usize, Rounded) {
        let value = self.values.iter().fold(f64::INFINITY, |least, &x| if least < x { least } else { x });
        let places = (0..N).fold(0_u32, |places, i| places | u32::from(self.values[i] == value) << i);
        (places.trailing_zeros() as usize, self.rounded(value, self.magnitude, Self::ROUNDINGS))
    }

    /// The determinant of the power test.
    #[inline(always)]
    pub(crate) fn power<'a>(site: impl Fn(usize) -> Site<'a>, query: Site, scale: impl Fn(f64) -> f64) -> Rounded {
        let (mut rows, mut height_sum) = ([[0.0; N]; N], 0.0);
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
            rows[i][N - 1] = squares + offset;
            height_sum += squares + offset.abs();
        }
        let cofactors = Self::of_rows(&rows);
        let term = |i: usize| rows[i][N - 1] * cofactors.values[i];
        let roundings = Self::ROUNDINGS + height_roundings(query.point.len()) + N as f64;
        cofactors.rounded((1..N).fold(term(0), |sum, i| sum + term(i)), cofactors.magnitude * height_sum, roundings)
    }

    /// A second try for a simplex that is very large or very small as a whole.
    pub(crate) fn rescaled_orientation(points: &[&[f64]; N]) -> Option<Estimate> {
        let shift = Self::extent(points, points[0])?;
        let rounded = Self::new(|i| points[i], points[0], scaling(-shift)).orientation(0);
        Self::unscaled(rounded, shift, N - 1)
    }

    /// The same for the power test.
    pub(crate) fn rescaled_power(sites: &[Site; N], query: Site) -> Option<Estimate> {
        let shift = Self::extent(&from_fn(|i| sites[i].point), query.point)?;
        Self::unscaled(Self::power(|i| sites[i], query, scaling(-shift)), shift, N + 1)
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
