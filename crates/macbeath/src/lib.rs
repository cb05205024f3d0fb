//! Approximate polytope membership and ray shooting by a hierarchy of Macbeath ellipsoids.
//!
//! This is chapter 3 of Abdelkader, "Adaptive sampling for geometric approximation". A query takes O(log 1/ε) steps
//! among O(ε^-((d-1)/2)) ellipsoids, whatever the number of facets. A point inside is always accepted, and one farther
//! than ε diameters always rejected.
//!
//! ```
//! use delone_geom::HalfSpace;
//! use delone_macbeath::{Method, Options, Polytope};
//!
//! let angles = (0..1000).map(|i| f64::from(i) * std::f64::consts::TAU / 1000.0);
//! let sides: Result<Vec<_>, _> = angles.map(|angle| HalfSpace::new([angle.cos(), angle.sin()], 1.0)).collect();
//! let polygon = Polytope::new(&sides?)?;
//! let membership = Options::default().with_eps(1e-4).with_method(Method::Macbeath).run(&polygon)?;
//! assert!(membership.contains(&[0.6, 0.8])?);
//! assert!(!membership.contains(&[0.6, 0.801])?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Polytope`] also gives the parts: canonical form, expansions, Macbeath regions and the Hilbert metric. [`Envelope`]
//! shoots vertical rays down the same hierarchy.

mod blocks;
mod canonical;
mod cover;
mod dense;
mod design;
mod ellipsoid;
mod entry;
mod envelope;
mod error;
mod facets;
mod forecast;
mod graph;
mod hull;
mod interior;
mod john;
mod lineage;
mod membership;
mod options;
mod patch;
mod polytope;
mod program;
mod ray;
mod reduce;
mod region;
mod witness;

pub use ellipsoid::Ellipsoid;
pub use envelope::{Envelope, Hit};
pub use error::Error;
pub use membership::{Answer, Answers, Membership, Report};
pub use options::{Method, Options};
pub use polytope::Polytope;
pub use ray::Exit;
pub use witness::{Level, Node, Witness};

/// The highest dimension of a polytope. A query keeps its coordinates on the stack.
pub const MAX_DIMENSION: usize = 128;

/// The highest dimension of a body for which a hierarchy is built.
pub const MAX_HIERARCHY_DIMENSION: usize = 8;

/// The most nodes of a hierarchy, unless the options set another limit.
pub const DEFAULT_NODE_LIMIT: usize = 500_000;
