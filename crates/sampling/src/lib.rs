//! Nets, Poisson disks, feature size, sampling conditions, tangent frames and reference shapes.

mod error;
mod farthest;
pub mod shapes;
pub mod tangent;

pub use error::Error;
pub use farthest::{FarthestPoints, Net};
