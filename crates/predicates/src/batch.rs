//! The filter of the power test on several simplices at once, one in each SIMD lane.

use pulp::{Arch, Simd, WithSimd};

use crate::Sign;
use crate::cofactors::{Cofactors, Rounded};
use crate::minors::Ring;
use crate::real::{Lanes, MAX_LANES, Real};

/// In a simplex given to [`filter_power_tests`], the vertex at infinity.
pub const INFINITE: u32 = u32::MAX;

/// The first stage of [`power_test`](crate::power_test()) for one query and many simplices of `N = D + 1` vertices,
/// with the widest SIMD instructions that the processor has.
///
/// `simplex(i)` and `query` give indices into `points`, and into `weights` unless that is empty. For a simplex with
/// the vertex [`INFINITE`], the test is its orientation with the query in that place. `signs[i]` becomes the exact
/// sign, or `None` where the filter cannot tell; which those are may differ between processors.
///
/// ```
/// use delone_predicates::{Sign, fixed};
///
/// let points = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [2.0, 2.0]];
/// let (simplices, mut signs) = ([[0, 1, 2], [2, 1, fixed::INFINITE]], [None; 2]);
/// fixed::filter_power_tests(&points, &[], |i| simplices[i], 3, &mut signs);
/// assert_eq!(signs, [None, Some(Sign::Positive)]);
/// ```
///
/// # Panics
/// If `query` is out of range. The sign for a simplex with such an index is unspecified.
#[inline]
pub fn filter_power_tests<const N: usize, const D: usize>(
    points: &[[f64; D]],
    weights: &[f64],
    simplex: impl Fn(usize) -> [u32; N],
    query: u32,
    signs: &mut [Option<Sign>],
) {
    const { assert!(N == D + 1, "a simplex has one vertex more than a point has coordinates") };
    Arch::new().dispatch(Batch { points, weights, simplex, query, signs });
}

struct Batch<'a, F, const D: usize> {
    points: &'a [[f64; D]],
    weights: &'a [f64],
    simplex: F,
    query: u32,
    signs: &'a mut [Option<Sign>],
}

impl<F: Fn(usize) -> [u32; N], const N: usize, const D: usize> WithSimd for Batch<'_, F, D> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { points, weights, simplex, query, signs } = self;
        let (count, origin) = (signs.len(), &points[query as usize]);
        let mut centre = [Lanes::splat(simd, 0.0); D];
        for j in 0..D {
            centre[j] = Lanes::splat(simd, origin[j]);
        }
        for (chunk, signs) in signs.chunks_mut(S::F64_LANES).enumerate() {
            // Spare lanes repeat the last simplex.
            let mut simplices = [[0; N]; MAX_LANES];
            for lane in 0..S::F64_LANES {
                simplices[lane] = simplex((chunk * S::F64_LANES + lane).min(count - 1));
            }
            let zero = Lanes::splat(simd, 0.0);
            let (mut rows, mut height_sum, mut nearest) = ([[zero; N]; N], zero, Lanes::splat(simd, 1.0));
            for i in 0..N {
                // The one index out of range is that of infinity, for which the query stands in.
                let mut corners = [origin; MAX_LANES];
                for lane in 0..S::F64_LANES {
                    corners[lane] = points.get(simplices[lane][i] as usize).unwrap_or(origin);
                }
                let mut height = zero;
                for j in 0..D {
                    rows[i][j] = Lanes::gather(simd, |lane| corners[lane][j]).minus(&centre[j]);
                    height = height.plus_term(&rows[i][j], &rows[i][j], 1);
                }
                (height_sum, nearest) = (height_sum.plus(&height), nearest.least(height));
                if !weights.is_empty() {
                    let own = &weights[query as usize];
                    let others = Lanes::gather(simd, |lane| *weights.get(simplices[lane][i] as usize).unwrap_or(own));
                    let offset = Lanes::splat(simd, *own).minus(&others);
                    (height, height_sum) = (height.plus(&offset), height_sum.plus(&offset.magnitude()));
                }
                rows[i][D] = height;
            }
            if (0..S::F64_LANES).any(|lane| nearest.lane(lane) == 0.0) {
                // The row of an infinite vertex is zero, and so is every cofactor but its own, which is the
                // orientation. Any positive height picks that out; this one keeps it in scale with the bound.
                for i in 0..N {
                    let is_infinite = Lanes::gather(simd, |lane| f64::from(simplices[lane][i] == INFINITE));
                    rows[i][D] = rows[i][D].plus_term(&is_infinite, &height_sum, 1);
                }
            }

            let all = Cofactors::lifted(&rows, height_sum, D);
            for (lane, sign) in signs.iter_mut().enumerate() {
                let (value, error) = (all.value.lane(lane), all.error.lane(lane));
                *sign = Rounded { value, error, smallest_sum: all.smallest_sum.lane(lane) }.sign();
            }
        }
    }
}
