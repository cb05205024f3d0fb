//! Voronoi meshes that conform to a surface without clipping.
#![allow(dead_code)]

mod balls;
mod crust;
mod domain;
mod error;
mod frame;
mod meshing;
mod options;
mod overlaps;
mod partition;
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

pub use domain::Cleaning;
pub use error::{Contact, Error, Place};
pub use meshing::{Meshing, Refinement};
pub use options::{Interior, Options};
pub use sample::{Measured, SampleReport};
pub use validate::{Fault, Offenders, Quality, Topology, TriangleQuality, Validation, validate, validate_outline};
pub use volume::{GivenSeed, ShortEdges};
