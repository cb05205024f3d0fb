//! From points near unknown manifolds to triangulations of them, each with a certificate.
//!
//! The pipeline sets repeated rows aside, estimates the dimension, builds and repairs a complex, and checks the result
//! without trusting any of that. Noisy points are smoothed first. If the points are not one manifold, it leaves out the
//! outliers, splits the rest by dimension, and takes crossing sheets apart. Each of these [`stages`] also runs alone.
//! Simplices always name rows of the input. [`Options::run_on_distances`] needs no coordinates.
//!
//! ```
//! use delone_reconstruct::Options;
//! use delone_sampling::shapes::Shape;
//!
//! let points = Shape::klein_bottle().sample(3000, 1);
//! let shape = Options::default().run(&points)?;
//! assert!(shape.is_certified() && !shape.complex().is_orientable());
//! assert_eq!(shape.betti_numbers(), [1, 2, 1]);
//! # Ok::<(), delone_reconstruct::Error>(())
//! ```

mod attempt;
mod certificate;
mod chain;
mod clock;
mod distances;
mod error;
mod fault;
mod gaps;
mod ladder;
mod landmarks;
mod measure;
mod method;
mod options;
mod part;
mod pipeline;
mod reconstruction;
mod rim;
mod sample;
mod sheets;
pub mod stages;

pub use certificate::{Certificate, certify, certify_on_distances, certify_with_boundary};
pub use error::Error;
pub use fault::{Fault, FaultKind};
pub use ladder::{Rung, Smoothing};
pub use landmarks::Landmarks;
pub use options::{Method, Options};
pub use part::Part;
pub use reconstruction::Reconstruction;
