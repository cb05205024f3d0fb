//! The dimension at each point of a sample from the shape of its Voronoi cell, and the sampled shapes from cocones.
//!
//! This is DIMENSION and COCONESHAPE of Dey, Giesen, Goswami and Zhao, "Shape dimension and approximation from
//! samples". The cell of a point on a k-manifold is short in k directions and long in all others. One input may hold
//! shapes of several dimensions.
//!
//! ```
//! use delone_sampling::{FarthestPoints, shapes::Shape};
//!
//! let dense = Shape::torus(2.0, 1.0)?.sample(30_000, 1);
//! let points = dense.select(FarthestPoints::default().with_count(4000).run(&dense)?.rows());
//! let cells = delone_cocone::Options::default().run(&points)?;
//! assert!(cells.dimensions().iter().all(|&dimension| dimension == 2));
//! assert_eq!(cells.shape()?.surfaces()?.betti_numbers(), [1, 2, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The dimensions are right for an even sample without noise. In a random one, a point between two close neighbours
//! has a thin cell and comes out too low; [`Options::with_dimension`] then still gives the shape.

mod candidates;
mod cells;
mod curves;
mod dual;
mod error;
mod flat;
mod options;
mod probe;
mod section;
mod shape;
mod surfaces;

pub use cells::{Cells, Space, Subpolytopes};
pub use error::Error;
pub use options::Options;
pub use shape::Shape;

/// The highest dimension of the space in which a cell is measured, and so the highest that is found.
pub const MAX_DIMENSION: usize = 6;

/// The points that one task takes.
const BATCH: usize = 512;
