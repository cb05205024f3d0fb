//! The weighted witness complex: a triangulated manifold from comparisons of distances.
//!
//! A few items are *landmarks*, and all are *witnesses*. A witness vouches for its j nearest landmarks, for each j, and
//! a simplex enters when it and all its faces have a witness. Plain distances leave a hole wherever landmarks are nearly
//! on one sphere. Weights that avoid those ties close them (Boissonnat, Dyer, Ghosh and Oudot, "Only distances are
//! required to reconstruct submanifolds", Algorithm 1 and Theorem 19).
//!
//! Most callers want `delone-reconstruct`, which also finds the dimension and certifies the result.
//!
//! ```
//! use delone_sampling::{FarthestPoints, shapes::Shape};
//!
//! let witnesses = Shape::sphere(2).sample(20_000, 1);
//! let landmarks = FarthestPoints::default().with_count(50).run(&witnesses)?;
//! let found = delone_witness::Options::new(2).run(&witnesses, &landmarks)?;
//! assert_eq!(found.complex()?.betti_numbers(), [1, 0, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod filtration;
mod key;
mod landmarks;
mod ledger;
mod options;
mod output;
mod revisit;
mod slivers;
mod witnesses;

pub use error::Error;
pub use filtration::Filtration;
pub use options::{MAX_DIMENSION, Options};
pub use output::{Report, WitnessComplex};
