//! Vector kernels, with the widest SIMD instructions that the processor has, chosen at run time.
//!
//! Sums run in a fixed order and without fused multiply-adds, so every processor gives the same bits.
//! Where two slices differ in length, the longer one's tail is ignored.

/// Partial sums kept apart in a long reduction: two AVX-512 vectors, enough to hide the latency of an addition.
const LANES: usize = 16;

/// Runs `work` compiled for the best instruction set at hand.
///
/// Only code that is inlined into the closure gains, so mark the closure and its hot callees `#[inline(always)]`.
#[inline(always)]
pub fn with_simd<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

#[inline(always)]
fn sum_over(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64 + Copy) -> f64 {
    let length = a.len().min(b.len());
    let (a, b) = (&a[..length], &b[..length]);
    if length < LANES { a.iter().zip(b).fold(0.0, |sum, (&x, &y)| sum + term(x, y)) } else { long_sum(a, b, term) }
}

fn long_sum(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64 + Copy) -> f64 {
    with_simd(
        #[inline(always)]
        || {
            let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
            let mut lanes = [0.0; LANES];
            for (x, y) in a.iter().zip(b) {
                lanes = std::array::from_fn(|i| lanes[i] + term(x[i], y[i]));
            }
            // Hiding the lanes keeps the compiler from shaping the loop above after the narrow sums below.
            let lanes = std::hint::black_box(lanes);
            let mut four: [f64; 4] =
                std::array::from_fn(|i| (lanes[i] + lanes[i + 8]) + (lanes[i + 4] + lanes[i + 12]));
            let ((a, a_rest), (b, b_rest)) = (a_rest.as_chunks::<4>(), b_rest.as_chunks::<4>());
            for (x, y) in a.iter().zip(b) {
                four = std::array::from_fn(|i| four[i] + term(x[i], y[i]));
            }
            let rest = a_rest.iter().zip(b_rest).fold(0.0, |sum, (&x, &y)| sum + term(x, y));
            (four[0] + four[2]) + (four[1] + four[3]) + rest
        },
    )
}

/// The scalar product.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_over(a, b, |x, y| x * y)
}

/// The squared Euclidean distance. It overflows for distances beyond 1e154 and underflows below 1e-154.
#[inline(always)]
pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    sum_over(a, b, |x, y| (x - y) * (x - y))
}

/// The Euclidean distance, at any scale.
#[inline]
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    let squared = squared_distance(a, b);
    if (1e-280..f64::MAX).contains(&squared) { squared.sqrt() } else { rescaled_distance(a, b) }
}

#[cold]
fn rescaled_distance(a: &[f64], b: &[f64]) -> f64 {
    let scale = unit_scale(a.iter().zip(b).fold(0.0, |most, (x, y)| (x - y).abs().max(most)));
    sum_over(a, b, |x, y| ((x - y) * scale).powi(2)).sqrt() / scale
}

/// Adds `factor` times `x` to `sum`.
#[inline(always)]
pub fn add_scaled(sum: &mut [f64], factor: f64, x: &[f64]) {
    #[inline(always)]
    fn add(sum: &mut [f64], factor: f64, x: &[f64]) {
        sum.iter_mut().zip(x).for_each(|(sum, x)| *sum += factor * x);
    }
    fn long_add(sum: &mut [f64], factor: f64, x: &[f64]) {
        with_simd(
            #[inline(always)]
            || add(sum, factor, x),
        );
    }
    if sum.len() < LANES { add(sum, factor, x) } else { long_add(sum, factor, x) }
}

/// The largest absolute value, or 0 for an empty slice.
pub fn largest_magnitude(values: &[f64]) -> f64 {
    // Non-negative floats are ordered as their bits are, and the integer maximum vectorises.
    with_simd(
        #[inline(always)]
        || f64::from_bits(values.iter().fold(0, |most, x| most.max(x.abs().to_bits()))),
    )
}

/// The power of two that brings `magnitude` into [1, 2), or as near to it as a normal `f64` factor can.
#[inline]
pub fn unit_scale(magnitude: f64) -> f64 {
    let exponent = (magnitude.abs().to_bits() >> 52).clamp(1, 2045);
    f64::from_bits((2046 - exponent) << 52)
}

/// As [`unit_scale`], but 1 for zero and for magnitudes within 2^±64, whose low powers are safe as they are.
#[inline]
pub fn safe_scale(magnitude: f64) -> f64 {
    const RANGE: f64 = (1u128 << 64) as f64;
    if magnitude == 0.0 || (1.0 / RANGE..RANGE).contains(&magnitude) { 1.0 } else { unit_scale(magnitude) }
}

/// Removes from `vector` its parts along the orthonormal rows of `basis`, scales what is left to unit length, and
/// returns the length that it had. A vector of which nothing is left stays zero.
#[inline(always)]
pub fn orthonormalise(vector: &mut [f64], basis: &[f64]) -> f64 {
    let mut squared = dot(vector, vector);
    // A second pass restores the orthogonality that cancellation costs (Giraud, Langou and Rozložník, "The loss of
    // orthogonality in the Gram-Schmidt orthogonalization process").
    for _ in 0..if basis.is_empty() { 0 } else { 2 } {
        for axis in basis.chunks_exact(vector.len()) {
            let along = dot(vector, axis);
            add_scaled(vector, -along, axis);
        }
        let before = std::mem::replace(&mut squared, dot(vector, vector));
        if squared > before / 16.0 {
            break;
        }
    }
    let length = squared.sqrt();
    let inverse = if length > 0.0 { 1.0 / length } else { 0.0 };
    vector.iter_mut().for_each(|x| *x *= inverse);
    length
}
