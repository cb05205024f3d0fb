//! Determinants in big integers.

use delone_predicates::Sign;
use num_bigint::BigInt;

pub(crate) type Matrix = Vec<Vec<BigInt>>;

/// Bits below the point: enough for every `f64`.
pub(crate) const PLACES: usize = 1074;

pub(crate) fn whole(x: f64) -> BigInt {
    let (field, fraction) = ((x.abs().to_bits() >> 52) as usize, x.to_bits() & ((1 << 52) - 1));
    let magnitude = if field == 0 { BigInt::from(fraction) } else { BigInt::from(fraction | 1 << 52) << (field - 1) };
    if x < 0.0 { -magnitude } else { magnitude }
}

/// By Bird's recurrence, which shares nothing with the methods under test.
pub(crate) fn determinant(mut matrix: Matrix) -> Sign {
    let n = matrix.len();
    for j in 0..n {
        let zeros = matrix.iter().filter_map(|row| row[j].trailing_zeros()).min().unwrap_or(0);
        matrix.iter_mut().for_each(|row| row[j] >>= zeros);
    }
    let mut x = matrix.clone();
    for _ in 1..n {
        let entry = |i: usize, j: usize| (i + 1..n).map(|k| &x[k][k] * &matrix[i][j] - &x[i][k] * &matrix[k][j]).sum();
        x = (0..n).map(|i| (0..n).map(|j| if j < i { BigInt::ZERO } else { entry(i, j) }).collect()).collect();
    }
    x.first().map_or(Sign::Positive, |row| row[0].cmp(&BigInt::ZERO).into())
}

pub(crate) fn homogeneous(point: &[f64], k: usize) -> Vec<BigInt> {
    std::iter::once(1.0).chain(point[..k].iter().copied()).map(whole).collect()
}

pub(crate) fn height(point: &[f64], weight: f64) -> BigInt {
    point.iter().map(|&x| whole(x).pow(2)).sum::<BigInt>() - (whole(weight) << PLACES)
}

/// The last point is the query, and lies below the hyperplane of the others if this is positive.
pub(crate) fn lifted_sign(points: &[Vec<f64>], heights: Vec<BigInt>) -> Sign {
    let row = |(point, height): (&Vec<f64>, BigInt)| [homogeneous(point, points.len() - 2), vec![-height]].concat();
    determinant(points.iter().zip(heights).map(row).collect())
}
