//! Floating-point arithmetic on one number or on a SIMD vector of them, so that one filter serves both.

use pulp::Simd;

use crate::minors::Ring;

pub(crate) trait Real: Ring + Copy {
    fn negated(self) -> Self;
    fn magnitude(self) -> Self;
    fn least(self, other: Self) -> Self;
    fn scaled(self, factor: f64) -> Self;
}

impl Ring for f64 {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

impl Real for f64 {
    #[inline(always)]
    fn negated(self) -> Self {
        -self
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn least(self, other: Self) -> Self {
        // One instruction, where `f64::min` spends more on NaN.
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        self * factor
    }
}

/// The most numbers in a vector.
pub(crate) const MAX_LANES: usize = 8;

/// A vector of the instruction set `S`. A fused multiply-add only drops a rounding, so the bounds hold with it.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd>(S, S::f64s);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(crate) fn splat(simd: S, x: f64) -> Self {
        Self(simd, simd.splat_f64s(x))
    }

    #[inline(always)]
    pub(crate) fn gather(simd: S, lane: impl Fn(usize) -> f64) -> Self {
        let mut vector = [simd.splat_f64s(0.0)];
        let lanes: &mut [f64] = pulp::bytemuck::cast_slice_mut(&mut vector);
        for i in 0..S::F64_LANES {
            lanes[i] = lane(i);
        }
        Self(simd, vector[0])
    }

    #[inline(always)]
    pub(crate) fn lane(&self, i: usize) -> f64 {
        pulp::bytemuck::cast_slice(std::slice::from_ref(&self.1))[i]
    }
}

impl<S: Simd> Ring for Lanes<S> {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self(self.0, self.0.add_f64s(self.1, other.1))
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        Self(self.0, self.0.sub_f64s(self.1, other.1))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self(self.0, self.0.mul_f64s(self.1, other.1))
    }

    #[inline(always)]
    fn plus_term(&self, entry: &Self, minor: &Self, _order: usize) -> Self {
        Self(self.0, self.0.mul_add_e_f64s(entry.1, minor.1, self.1))
    }

    #[inline(always)]
    fn minus_term(&self, entry: &Self, minor: &Self, _order: usize) -> Self {
        Self(self.0, self.0.negate_mul_add_e_f64s(entry.1, minor.1, self.1))
    }
}

impl<S: Simd> Real for Lanes<S> {
    #[inline(always)]
    fn negated(self) -> Self {
        Self(self.0, self.0.neg_f64s(self.1))
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        Self(self.0, self.0.abs_f64s(self.1))
    }

    #[inline(always)]
    fn least(self, other: Self) -> Self {
        Self(self.0, self.0.min_f64s(self.1, other.1))
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        self.times(&Self::splat(self.0, factor))
    }
}
