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

mod dyadic;
mod exact;
mod filter;
mod matrix;
mod minors;
mod orientation;
mod power;
mod sign;
mod wide;

pub use matrix::{determinant_sign, vertex_violates};
pub use orientation::orientation;
pub use power::{Site, compare_power, perturbed_power_test, power_test};
pub use sign::Sign;
