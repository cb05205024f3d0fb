//! Voronoi meshes that conform to a surface without clipping (Abdelkader, "Adaptive sampling for geometric
//! approximation", chapters 5 and 6).
//!
//! The surface is covered with balls, and a seed is put on each corner of their union. The faces between the seeds on
//! the two sides are then triangles on the centres of the balls, whatever other seeds there are outside the balls.
//!
//! ```
//! use delone_geom::{Points, TriangleSurface};
//!
//! let corners = Points::from_rows([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]])?;
//! let tetrahedron = TriangleSurface::new(corners, vec![[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]])?;
//! let meshing = delone_vorocrust::Options::default().with_size(0.1).run(&tetrahedron)?;
//! assert!(meshing.is_valid());
//! assert!((meshing.mesh().region_volumes()[0] - 1.0 / 6.0).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Options::run`] takes triangles, [`Options::run_outline`] segments in the plane, and [`Options::run_sample`] points
//! on a smooth surface.

mod balls;
mod crust;
mod domain;
mod error;
mod frame;
mod meshing;
mod options;
mod overlaps;
mod pipeline;
mod plane;
mod refine;
mod sample;
mod shape;
mod size;
mod stopwatch;
mod strata;
mod validate;
mod volume;

pub use domain::{Cleaning, Examination, examine, examine_outline};
pub use error::{Contact, Error, Place};
pub use meshing::{Meshing, Refinement};
pub use options::{Interior, Options};
pub use sample::{Measured, SampleReport};
pub use validate::{Fault, Offenders, Quality, Topology, TriangleQuality, Validation, validate, validate_outline};
pub use volume::{GivenSeed, ShortEdges};
