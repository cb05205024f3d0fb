//! Voronoi meshes that conform to a surface without clipping.
#![allow(dead_code)]

mod crust;
mod domain;
mod error;
mod frame;
mod options;
mod shape;
mod size;

pub use error::{Error, Place};
pub use options::{Interior, Options};
