//! Approximate polytope membership and ray shooting by a hierarchy of Macbeath ellipsoids.

mod blocks;
mod cover;
mod dense;
mod design;
mod envelope;
mod error;
mod facets;
mod graph;
mod lineage;
mod patch;

pub use envelope::{Envelope, Hit};
pub use error::Error;

/// The highest dimension of a body for which a hierarchy is built.
pub const MAX_HIERARCHY_DIMENSION: usize = 8;

/// The most nodes of a hierarchy, unless the options set another limit.
pub const DEFAULT_NODE_LIMIT: usize = 500_000;
