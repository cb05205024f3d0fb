//! Exact orientation and power tests in any dimension.
//!
//! Every answer is the sign of a determinant of the numbers given, as if it were computed without rounding, overflow
//! or underflow. It is found in stages: a floating-point filter with a proved error bound, then integer arithmetic
//! just wide enough for what the filter left open, then, where a tie must not stand, a symbolic perturbation by key.
//!
//! ```
//! use delone_predicates::{Sign, Site, orientation, perturbed_power_test, power_test};
//!
//! let square = [[0.0, 0.0], [0.1, 0.0], [0.1, 0.1], [0.0, 0.1]];
//! assert_eq!(orientation(&[&square[0], &square[1], &square[2]]), Sign::Positive);
//!
//! let [a, b, c, d] = [0, 1, 2, 3].map(|i| Site::new(&square[i], 0.0));
//! assert_eq!(power_test(&[a, b, c], d), Sign::Zero);
//! assert_eq!(perturbed_power_test(&[a, b, c], d, &[0, 1, 2, 3]), Sign::Negative);
//! ```
//!
//! All numbers must be finite. The answer for NaN or an infinity is unspecified.

/// Evaluates `$fixed` with the constant `$n` equal to `$size` where there is a fixed-size filter, or else `$general`.
macro_rules! by_size {
    ($size:expr, $n:ident => $fixed:expr, _ => $general:expr) => {
        by_size!($size, $n, $fixed, $general; 2 3 4 5 6 7)
    };
    ($size:expr, $n:ident, $fixed:expr, $general:expr; $($case:literal)*) => {
        match $size {
            $($case => {
                const $n: usize = $case;
                $fixed
            })*
            _ => $general,
        }
    };
}

mod batch;
mod cofactors;
mod dyadic;
mod exact;
mod filter;
pub mod fixed;
mod matrix;
mod minors;
mod narrow;
mod orientation;
mod power;
mod real;
mod sign;
mod wide;

pub use matrix::{determinant_sign, vertex_violates};
pub use orientation::{orientation, separating_facet};
pub use power::{Site, compare_power, perturbed_power_test, power_test};
pub use sign::Sign;
