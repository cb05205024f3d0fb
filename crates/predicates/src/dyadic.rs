//! A finite `f64` as an integer times a power of two.

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const BIAS: i32 = f64::MAX_EXP - 1;

/// Above the exponent of every bit of an `f64`.
pub(crate) const NO_BIT: i32 = 2 * f64::MAX_EXP;

/// `(m, e)` with `|x| = m 2^e` and `m` odd. Zero is `(0, NO_BIT)`.
#[inline]
pub(crate) fn split(x: f64) -> (u64, i32) {
    let bits = x.abs().to_bits();
    if bits == 0 {
        return (0, NO_BIT);
    }
    let field = (bits >> FRACTION_BITS) as i32;
    let mantissa = bits & ((1 << FRACTION_BITS) - 1) | u64::from(field != 0) << FRACTION_BITS;
    let zeros = mantissa.trailing_zeros();
    (mantissa >> zeros, field.max(1) - BIAS - FRACTION_BITS as i32 + zeros as i32)
}

/// The largest `e` such that each number is a multiple of `2^e`.
#[inline]
pub(crate) fn common_unit<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> i32 {
    numbers.into_iter().fold(NO_BIT, |unit, &x| unit.min(split(x).1))
}

/// The least `e` with `|x| < 2^e`, for `x` other than zero.
#[inline]
pub(crate) fn ceiling_exponent(x: f64) -> i32 {
    let (mantissa, exponent) = split(x);
    exponent + (u64::BITS - mantissa.leading_zeros()) as i32
}

/// Multiplication by `2^exponent`, in two steps because that power need not be an `f64`.
#[inline]
pub(crate) fn scaling(exponent: i32) -> impl Fn(f64) -> f64 + Copy {
    let power = |e: i32| f64::from_bits(((e + BIAS) as u64) << FRACTION_BITS);
    let (first, second) = (power(exponent / 2), power(exponent - exponent / 2));
    move |x| x * first * second
}
