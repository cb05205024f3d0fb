//! Exact weighted Delaunay triangulations and power diagrams in any dimension.
//!
//! ```
//! use delone_delaunay::Triangulation;
//! use delone_geom::Points;
//!
//! // Every square of a grid is a tie, and no point is lost to it.
//! let grid = Points::from_rows((0..100).map(|i| [0.1 * f64::from(i % 10), 0.1 * f64::from(i / 10)]))?;
//! let triangulation = Triangulation::new(&grid)?;
//! assert_eq!(triangulation.simplex_count(), 2 * 9 * 9);
//! assert_eq!(triangulation.nearest_site(&[0.52, 0.29])?, Some(35));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Options`] takes weights and limits, [`diagram`] turns a triangulation into explicit cells, and [`cell`] computes
//! one power cell by itself.

pub mod cell;
pub mod diagram;
mod double;
mod edit;
mod engine;
mod error;
mod faces;
mod locate;
mod options;
mod simplex;
mod triangulation;
mod validate;

pub use error::Error;
pub use faces::Faces;
pub use locate::Location;
pub use options::Options;
pub use simplex::{SimplexId, SimplexRef};
pub use triangulation::{Status, Triangulation};
pub use validate::Defect;
