//! From points near an unknown manifold to a triangulation of it, with a certificate.
//!
//! The pipeline sets repeated rows aside, estimates the dimension, builds and repairs the tangential complex, and
//! checks the result without trusting any of that. No point moves, and simplices name rows of the input.
//!
//! ```
//! use delone_reconstruct::Options;
//! use delone_sampling::shapes::Shape;
//!
//! let points = Shape::klein_bottle().sample(3000, 1);
//! let shape = Options::default().run(&points)?;
//! assert!(shape.is_certified() && !shape.complex().is_orientable());
//! assert_eq!(shape.complex().betti_numbers(), [1, 2, 1]);
//! # Ok::<(), delone_reconstruct::Error>(())
//! ```

mod certificate;
mod clean;
mod error;
mod fault;
mod gaps;
mod measure;
mod options;
mod pipeline;
mod reconstruction;
mod sheets;

pub use certificate::{Certificate, certify};
pub use error::Error;
pub use fault::{Fault, FaultKind};
pub use options::Options;
pub use reconstruction::Reconstruction;
