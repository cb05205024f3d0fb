//! The tangential Delaunay complex of a sample of a k-manifold, and its repair.
//!
//! The star of a point is its star in the weighted Delaunay triangulation restricted to its tangent space, which is
//! one power cell in k dimensions whatever the dimension of the space (Boissonnat and Ghosh, "Manifold reconstruction
//! using tangential Delaunay complexes", Lemma 2.3). A simplex is *consistent* if it is in the star of each of its
//! vertices. When all are, and no star is open, the stars glue into a closed manifold. Repair gets there without
//! moving a point: it weights vertices, tilts their frames and, as a last resort, drops them.
//! Where only distances are known, each star is computed in an embedding of its own neighbourhood.
//!
//! Most callers want `delone-reconstruct`, which also cleans the input, finds k and certifies the result.
//!
//! ```
//! use delone_sampling::shapes::Shape;
//! use delone_spatial::Index;
//! use delone_tangential::Options;
//!
//! let (index, _rows) = Index::sorted(&Shape::klein_bottle().sample(3000, 1));
//! let raw = Options::new(2).without_repair().run(&index)?;
//! assert!(raw.inconsistent().len() > 0);
//! let repaired = Options::new(2).run(&index)?;
//! assert_eq!(repaired.inconsistent().len(), 0);
//! assert_eq!(repaired.complex()?.betti_numbers(), [1, 2, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chart;
mod conflicts;
mod error;
mod first_pass;
mod options;
mod output;
mod repair;
mod sheets;
mod space;
mod star;
mod stars;
mod state;

pub use error::Error;
pub use options::{MAX_DIMENSION, Options};
pub use output::{RepairReport, TangentialComplex};
