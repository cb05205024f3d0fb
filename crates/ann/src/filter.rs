//! Lower bounds on the distances to eight sites, or to eight boxes of sites, in one SIMD pass with no logarithm.
//!
//! Invariant: a bound is never negative or NaN, and is at most the family's `threshold` of the true distance. The
//! families fold their rounding errors into the numbers that they store.

use smallvec::SmallVec;

/// The sites or boxes that are tested together.
pub(crate) const LANES: usize = 8;

/// One number for each of them.
pub(crate) type Lanes = [f64; LANES];

/// How the stored numbers give a bound.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Kernel {
    /// A weight times the sum of squares. A site is its coordinates and its weight; a box is the two ends of each
    /// axis, and the least weight.
    Squares,
    /// The same with cubes.
    Cubes,
    /// The same with any power.
    Powers(f64),
    /// A decomposable divergence, whose terms are base + offset - weight × slope. A site is its slopes and the sum of
    /// its offsets; a box is the slope and the offset at both ends of each axis.
    Terms,
    /// The same where a product may be 0 × ∞, which counts as 0.
    SingularTerms,
    /// Any divergence. A site is as for `Terms`; a box is the range of the slope and the coordinate of an anchor for
    /// each axis, and minus the generator at the anchor.
    Anchored,
}

/// What a decomposable divergence needs of one coordinate of a query.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Term {
    pub(crate) weight: f64,
    /// The slope and the offset that a site would have here.
    pub(crate) slope: f64,
    pub(crate) offset: f64,
}

/// A query, made ready for the filter.
#[derive(Debug)]
pub(crate) struct Probe<'q> {
    pub(crate) point: &'q [f64],
    pub(crate) kernel: Kernel,
    /// Whether the bound for a site is its distance, or a power of it, but for rounding.
    pub(crate) is_tight: bool,
    /// The part of a divergence that depends on the query alone.
    pub(crate) base: f64,
    pub(crate) terms: SmallVec<[Term; 8]>,
}

/// The numbers of up to 8N descriptions side by side. Spare lanes repeat the last.
pub(crate) fn interleave<const N: usize>(descriptions: &[f64], count: usize) -> impl Iterator<Item = [Lanes; N]> {
    let width = descriptions.len() / count;
    (0..width).map(move |at| blocks(|block, lane| descriptions[(block * LANES + lane).min(count - 1) * width + at]))
}

#[inline(always)]
fn blocks<const N: usize>(value: impl Fn(usize, usize) -> f64) -> [Lanes; N] {
    let mut blocks = [[0.0; LANES]; N];
    for block in 0..N {
        blocks[block] = lanes(
            #[inline(always)]
            |lane| value(block, lane),
        );
    }
    blocks
}

/// The least number of several blocks.
#[inline(always)]
pub(crate) fn lowest<const N: usize>(blocks: &[Lanes; N]) -> f64 {
    let mut lowest = blocks[0];
    for block in &blocks[1..] {
        lowest = lanes(|lane| smaller(lowest[lane], block[lane]));
    }
    least(lowest)
}

/// The first place of a number that is in the blocks.
#[inline(always)]
pub(crate) fn place_of<const N: usize>(number: f64, blocks: &[Lanes; N]) -> usize {
    let first = |block: &Lanes, start: usize| lanes(|i| if block[i] == number { (start + i) as f64 } else { f64::MAX });
    lowest::<N>(&std::array::from_fn(|block| first(&blocks[block], block * LANES))) as usize
}

/// The least of eight numbers, none of which is NaN.
#[inline(always)]
pub(crate) fn least(x: Lanes) -> f64 {
    // Hiding the lanes keeps the compiler from shaping the loops that made them after the narrow minima below.
    let x = std::hint::black_box(x);
    let half = [smaller(x[0], x[4]), smaller(x[1], x[5]), smaller(x[2], x[6]), smaller(x[3], x[7])];
    smaller(smaller(half[0], half[2]), smaller(half[1], half[3]))
}

#[inline(always)]
pub(crate) fn lanes(value: impl Fn(usize) -> f64) -> Lanes {
    let mut lanes = [0.0; LANES];
    for lane in 0..LANES {
        lanes[lane] = value(lane);
    }
    lanes
}

/// Unlike `f64::max`, one instruction. It gives `b` if `a` is NaN.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn singular_product(a: f64, b: f64) -> f64 {
    if (a * b).is_nan() { 0.0 } else { a * b }
}

/// At most `base` to the power `exponent`, for a base that is not negative.
///
/// The bits of a float, read as an integer, are a piecewise linear logarithm that is never too high. Read back, they
/// are an exponential that is too high by a factor of at most 1.0615.
#[inline(always)]
fn power_below(base: f64, exponent: f64) -> f64 {
    // Adding 2^52 leaves an integer in the low bits, with no conversion that AVX2 lacks.
    const SHIFT: f64 = (1u64 << 52) as f64;
    const ONE: f64 = (1023 << 20) as f64;
    let logarithm = f64::from_bits(base.to_bits() >> 32 | SHIFT.to_bits()) - (SHIFT + ONE);
    let scaled = smaller(larger(logarithm * exponent + ONE, 0.0), 2.0 * ONE);
    0.942 * f64::from_bits((scaled + SHIFT).to_bits() << 32)
}

/// The offset along an axis, from its stored numbers, the query's coordinate, the block and the lane.
trait Gap<A>: Fn(&A, f64, usize, usize) -> f64 {}

impl<A, F: Fn(&A, f64, usize, usize) -> f64> Gap<A> for F {}

impl<'q> Probe<'q> {
    pub(crate) fn new(point: &'q [f64], kernel: Kernel, base: f64) -> Self {
        Self { point, kernel, is_tight: true, base, terms: SmallVec::new() }
    }

    /// Bounds for N blocks of sites.
    #[inline(always)]
    pub(crate) fn sites<const N: usize>(&self, numbers: &[[Lanes; N]]) -> [Lanes; N] {
        let (axes, last) = (&numbers[..numbers.len() - 1], &numbers[numbers.len() - 1]);
        let weights = self.terms.iter().map(|term| term.weight);
        match self.kernel {
            Kernel::Terms => self.lifted(axes, last, weights, |a, b| a * b),
            Kernel::SingularTerms => self.lifted(axes, last, weights, singular_product),
            Kernel::Anchored => self.lifted(axes, last, self.point.iter().copied(), |a, b| a * b),
            _ => self.norm(axes, last, |at, x, b, i| at[b][i] - x),
        }
    }

    /// Bounds for a block of boxes.
    #[inline(always)]
    pub(crate) fn boxes(&self, block: &[Lanes]) -> Lanes {
        let last = &block[block.len() - 1];
        let gap = |[low, high]: &[Lanes; 2], x: f64, _, i: usize| smaller(larger(x, low[i]), high[i]) - x;
        match self.kernel {
            Kernel::Terms => self.clamped(block, |a, b| a * b),
            Kernel::SingularTerms => self.clamped(block, singular_product),
            Kernel::Anchored => self.anchored(block, last),
            _ => self.norm(block.as_chunks().0, &[*last], gap)[0],
        }
    }

    #[inline(always)]
    fn norm<A, const N: usize>(&self, axes: &[A], weights: &[Lanes; N], gap: impl Gap<A>) -> [Lanes; N] {
        let sums: [Lanes; N] = match self.kernel {
            Kernel::Powers(exponent) => self.sum(
                axes,
                gap,
                #[inline(always)]
                |t| power_below(t.abs(), exponent),
            ),
            Kernel::Cubes => self.sum(axes, gap, |t| t * t * t.abs()),
            _ => self.sum(axes, gap, |t| t * t),
        };
        blocks(
            #[inline(always)]
            |b, i| smaller(sums[b][i], f64::MAX) * weights[b][i],
        )
    }

    #[inline(always)]
    fn sum<A, const N: usize>(&self, axes: &[A], gap: impl Gap<A>, power: impl Fn(f64) -> f64) -> [Lanes; N] {
        let mut sums = [[0.0; LANES]; N];
        for (axis, &x) in axes.iter().zip(self.point) {
            sums = blocks(
                #[inline(always)]
                |b, i| sums[b][i] + power(gap(axis, x, b, i)),
            );
        }
        sums
    }

    #[inline(always)]
    fn lifted<const N: usize>(
        &self,
        slopes: &[[Lanes; N]],
        offsets: &[Lanes; N],
        weights: impl Iterator<Item = f64>,
        product: impl Fn(f64, f64) -> f64,
    ) -> [Lanes; N] {
        let mut sums = *offsets;
        for (slope, weight) in slopes.iter().zip(weights) {
            sums = blocks(
                #[inline(always)]
                |b, i| sums[b][i] - product(weight, slope[b][i]),
            );
        }
        blocks(
            #[inline(always)]
            |b, i| larger(sums[b][i] + self.base, 0.0),
        )
    }

    /// Each term grows as the site leaves the query, so the nearest point of a box is the query clamped to it.
    #[inline(always)]
    fn clamped(&self, block: &[Lanes], product: impl Fn(f64, f64) -> f64) -> Lanes {
        let mut sums = [self.base; LANES];
        for ([low, low_offset, high, high_offset], term) in block.as_chunks().0.iter().zip(&self.terms) {
            let (low_offset, high_offset) = (*low_offset, *high_offset);
            let offsets = lanes(|i| std::hint::select_unpredictable(term.slope < low[i], low_offset[i], term.offset));
            let offsets = lanes(|i| std::hint::select_unpredictable(term.slope > high[i], high_offset[i], offsets[i]));
            let slopes = lanes(|i| smaller(larger(term.slope, low[i]), high[i]));
            sums = lanes(|i| sums[i] + (offsets[i] - product(term.weight, slopes[i])));
        }
        lanes(|i| larger(sums[i], 0.0))
    }

    /// A tangent plane of F is below F at the anchor a, so D(q ‖ p) ≥ F(q) - F(a) - (q - a)·∇F(p).
    #[inline(always)]
    fn anchored(&self, block: &[Lanes], offsets: &Lanes) -> Lanes {
        let mut sums = *offsets;
        for ([low, high, anchor], &x) in block.as_chunks().0.iter().zip(self.point) {
            sums = lanes(|i| sums[i] - larger((x - anchor[i]) * low[i], (x - anchor[i]) * high[i]));
        }
        lanes(|i| larger(sums[i] + self.base, 0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::power_below;

    #[test]
    fn the_quick_power_is_below_the_true_one_and_close() {
        for exponent in [1.01, 1.5, 2.5, 8.0] {
            assert_eq!(power_below(0.0, exponent), 0.0);
            for step in -4000..4000 {
                let base = 1.0137_f64.powi(step);
                let ratio = power_below(base, exponent) / base.powf(exponent);
                assert!(ratio <= 1.0 && ratio > 0.94_f64.powf(exponent + 1.0), "{base}^{exponent}: {ratio}");
            }
        }
    }
}
