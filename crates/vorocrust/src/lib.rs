//! Voronoi meshes that conform to a surface without clipping.
#![allow(dead_code)]

mod crust;
mod domain;
mod error;
mod frame;
mod options;
mod partition;
mod shape;
mod size;
mod volume;

pub use domain::Cleaning;
pub use error::{Contact, Error, Place};
pub use options::{Interior, Options};
pub use volume::GivenSeed;
