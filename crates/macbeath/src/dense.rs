//! Small square matrices, stored row after row, and the dispatch on their order.

use delone_geom::kernel::{add_scaled, dot};

/// Evaluates `$body` with `$d` a constant for the common dimensions, so that loops inlined into it unroll.
macro_rules! by_dimension {
    ($dimension:expr, |$d:ident| $body:expr) => {
        by_dimension!($dimension, $d, $body, 2 3 4 5)
    };
    ($dimension:expr, $d:ident, $body:expr, $($tuned:literal)*) => {
        match $dimension {
            $($tuned => {
                let $d: usize = $tuned;
                $body
            })*
            $d => $body,
        }
    };
}
pub(crate) use by_dimension;

pub(crate) fn identity(d: usize) -> Vec<f64> {
    (0..d * d).map(|at| f64::from(at / d == at % d)).collect()
}

#[inline(always)]
pub(crate) fn norm(x: &[f64]) -> f64 {
    dot(x, x).sqrt()
}

/// Writes M x.
#[inline(always)]
pub(crate) fn apply(matrix: &[f64], x: &[f64], out: &mut [f64]) {
    out.iter_mut().zip(matrix.chunks_exact(x.len())).for_each(|(out, row)| *out = dot(row, x));
}

/// Writes Mᵀ x.
#[inline(always)]
pub(crate) fn apply_transposed(matrix: &[f64], x: &[f64], out: &mut [f64]) {
    out.fill(0.0);
    x.iter().zip(matrix.chunks_exact(out.len())).for_each(|(&x, row)| add_scaled(out, x, row));
}

/// The inverse by Gauss-Jordan elimination with partial pivoting, and the logarithm of the determinant's magnitude.
/// `None` if the matrix is singular or the inverse overflows.
pub(crate) fn invert(matrix: &[f64], d: usize) -> Option<(Vec<f64>, f64)> {
    let (mut left, mut right, mut log_determinant) = (matrix.to_vec(), identity(d), 0.0);
    for k in 0..d {
        let best = (k..d).max_by(|&a, &b| left[a * d + k].abs().total_cmp(&left[b * d + k].abs()))?;
        let pivot = left[best * d + k];
        log_determinant += pivot.abs().ln();
        for j in 0..d {
            for side in [&mut left, &mut right] {
                side.swap(k * d + j, best * d + j);
                side[k * d + j] /= pivot;
            }
        }
        for i in (0..d).filter(|&i| i != k) {
            let factor = left[i * d + k];
            for j in 0..d {
                left[i * d + j] -= factor * left[k * d + j];
                right[i * d + j] -= factor * right[k * d + j];
            }
        }
    }
    (log_determinant.is_finite() && right.iter().all(|x| x.is_finite())).then_some((right, log_determinant))
}
