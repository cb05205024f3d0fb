//! Bregman divergences: D(q ‖ p) = F(q) - F(p) - ∇F(p)·(q - p) for a strictly convex generator F (Abdelkader,
//! "Adaptive sampling for geometric approximation", section 4.5).
//!
//! Less F(q), each is affine in q. The filter and the cells both rest on that, so a generator states no bounds of its
//! own: those over a cell follow from its value, its gradient and its convexity.

mod decomposable;
mod general;
mod generators;

use std::ops::RangeInclusive;

use delone_geom::kernel;

pub(crate) use decomposable::Decomposable;
pub(crate) use general::{General, gradient_of};
pub(crate) use generators::{Burg, Entropy, Quadratic, Square};

use crate::family::{with_offset, with_scratch};

/// A strictly convex function of one variable. Summed over the coordinates, it generates a decomposable divergence.
///
/// ```
/// use delone_ann::{Distance, Options, ScalarGenerator};
/// use delone_geom::Points;
///
/// struct Exponential;
///
/// impl ScalarGenerator for Exponential {
///     fn value(&self, x: f64) -> f64 {
///         x.exp()
///     }
///     fn derivative(&self, x: f64) -> f64 {
///         x.exp()
///     }
/// }
///
/// let sites = Points::from_rows([[1.0], [-1.0]])?;
/// let index = Options::default().run(&sites, &Distance::decomposable(Exponential))?;
/// assert_eq!(index.nearest(&[0.0])?.row, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait ScalarGenerator: Send + Sync {
    /// The function, which is finite on the domain.
    fn value(&self, x: f64) -> f64;

    /// Its derivative, which may be infinite at an end of the domain.
    fn derivative(&self, x: f64) -> f64;

    /// The coordinates that are allowed: all, by default.
    fn domain(&self) -> RangeInclusive<f64> {
        f64::MIN..=f64::MAX
    }

    /// One term of D(x ‖ y). The default subtracts, and so loses digits where x and y are close.
    fn divergence(&self, x: f64, y: f64) -> f64 {
        if x == y { 0.0 } else { (self.value(x) - self.value(y) - self.derivative(y) * (x - y)).max(0.0) }
    }
}

/// A strictly convex, differentiable function on a convex domain.
///
/// If it is a sum over the coordinates, [`ScalarGenerator`] gives a quicker tree.
///
/// ```
/// use delone_ann::{Distance, Generator, Options};
/// use delone_geom::{Points, kernel::dot};
///
/// /// The fourth power of the length.
/// struct Quartic;
///
/// impl Generator for Quartic {
///     fn value(&self, x: &[f64]) -> f64 {
///         dot(x, x).powi(2)
///     }
///     fn gradient(&self, x: &[f64], gradient: &mut [f64]) {
///         gradient.iter_mut().zip(x).for_each(|(slope, at)| *slope = 4.0 * dot(x, x) * at);
///     }
/// }
///
/// let sites = Points::from_rows([[2.0, 0.0], [0.0, 0.0]])?;
/// let index = Options::default().run(&sites, &Distance::bregman(Quartic))?;
/// assert_eq!(index.nearest(&[1.0, 0.0])?.distance, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Generator: Send + Sync {
    /// The function, at a point of the domain.
    fn value(&self, x: &[f64]) -> f64;

    /// Writes its gradient at a point of the domain.
    fn gradient(&self, x: &[f64], gradient: &mut [f64]);

    /// Whether a point is in the domain: all are, by default.
    fn contains(&self, _x: &[f64]) -> bool {
        true
    }

    /// D(x ‖ y). The default subtracts, and so loses digits where x and y are close.
    fn divergence(&self, x: &[f64], y: &[f64]) -> f64 {
        let rise = with_scratch(y.len(), |gradient| {
            self.gradient(y, gradient);
            with_offset(y, x, |offset| kernel::dot(gradient, offset))
        });
        (self.value(x) - self.value(y) - rise).max(0.0)
    }

    /// The dimension of the domain, if it is fixed. Sites of any other are then refused.
    fn dimension(&self) -> Option<usize> {
        None
    }
}

/// The rounding error of a sum of `dimension` products and a few more operations, as a share of their magnitudes.
fn rounding(dimension: usize) -> f64 {
    2.0 * (dimension + 8) as f64 * f64::EPSILON
}
