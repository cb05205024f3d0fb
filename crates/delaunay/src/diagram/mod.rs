//! Power and Voronoi diagrams as explicit cells, whole or clipped to a convex region, and Lloyd relaxation.
//!
//! Lift each site p of weight w to the half-space z ≥ 2 p · x - |p|² + w. The power diagram is the shadow of the
//! polytope that these have in common, and the triangulation is its dual (Aurenhammer, "Power diagrams: properties,
//! algorithms and applications"). A side of the region, or *wall*, is one more half-space, a vertical one. So the
//! diagram is clipped as one polytope and not cell by cell, and neighbours cannot disagree about what they share.
//!
//! Invariant: which constraints meet in each vertex is exact for the numbers given. Only then are vertices that
//! coincide, up to the rounding of those numbers, made one.
//!
//! ```
//! use delone_delaunay::{Triangulation, diagram};
//! use delone_geom::{Aabb, Points};
//!
//! let row = |i: i32| [0.1 * f64::from(i % 4) + 0.05, 0.1 * f64::from(i / 4) + 0.05];
//! let sites = Triangulation::new(&Points::from_rows((0..16).map(row))?)?;
//! let diagram = diagram::Options::default().with_box(&Aabb::new([0.0; 2], [0.4; 2])?).run(&sites)?;
//! assert!(diagram.cells().all(|cell| cell.vertices().len() == 4 && (cell.volume() - 0.01).abs() < 1e-15));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assemble;
mod cells;
mod constraints;
mod dual;
mod dyadic;
mod error;
mod exact;
mod facets;

mod lloyd;
mod measure;
mod merge;
mod options;
mod polytope;
mod positions;
mod rays;
mod tolerance;

pub use cells::{Cell, Diagram, Facet};
pub use delone_geom::mesh::Across;
pub use error::Error;
pub use exact::exact_circumcentre;
pub use lloyd::{Lloyd, Relaxed};
pub use options::{Options, box_around};
pub use rays::Ray;

/// The most coordinates of a site, which is the highest dimension of a triangulation.
const MAX_DIMENSION: usize = 31;

/// The same for a clipped diagram. Work grows as the 3^d faces of a box.
const MAX_CLIPPED_DIMENSION: usize = 10;
