//! Exact weighted Delaunay triangulations and power diagrams in any dimension.

pub mod cell;
pub mod diagram;
