//! The stages that prepare real data, each to be run alone. [`Options::run`](crate::Options::run) uses them as needed.
//!
//! All take any points, repeated rows included, and name rows of them.
//!
//! ```
//! use delone_geom::{Control, Points};
//! use delone_reconstruct::stages;
//! use delone_sampling::shapes::Shape;
//!
//! let sphere = Shape::sphere(2).sample(2000, 1);
//! let ring = (0..300).map(|i| f64::from(i).to_radians() * 1.2).map(|t| vec![2.0 * t.cos(), 2.0 * t.sin(), 0.0]);
//! let points = Points::from_rows(sphere.iter().map(Vec::from).chain(ring).chain([vec![0.0, 0.0, 1.5]]))?;
//! let split = stages::split(&points, &Control::default())?;
//! assert_eq!(split.regions.iter().map(|region| region.dimension).collect::<Vec<_>>(), [2, 1]);
//! assert_eq!(split.outliers, [2300]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod crossing;
mod dimension;
mod outliers;
pub(crate) mod regions;
pub(crate) mod smoothing;

pub use crossing::crossings;
pub use dimension::{DimensionMethod, DimensionOptions, Dimensions};
pub use regions::{Region, Split, split};
pub use smoothing::{Smoothed, smooth};

/// The points that one task takes.
const BATCH: usize = 256;
