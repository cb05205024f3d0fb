//! Simplicial complexes, the manifold test and homology.
//!
//! A [`Complex`] is pure: it is given by simplices of one dimension, and holds all their faces. Its vertices are
//! labels of the caller's choice, and every answer is in those labels.
//!
//! ```
//! use delone_complex::Complex;
//!
//! let sphere = Complex::from_rows(2, [[0, 1, 2], [0, 1, 7], [0, 2, 7], [1, 2, 7]])?;
//! assert!(sphere.manifold_faults().is_empty());
//! assert!(sphere.is_orientable());
//! assert_eq!(sphere.betti_numbers(), [1, 0, 1]);
//! # Ok::<(), delone_complex::Error>(())
//! ```

mod adjacency;
mod complex;
mod error;
mod faces;
mod field;
mod forest;
mod homology;
mod incidence;
mod key;
mod manifold;
mod numbering;
mod orientation;
mod pieces;
mod rank;

pub use complex::Complex;
pub use error::Error;
pub use manifold::{LinkTest, ManifoldFaults};

/// The simplices or vertices in one parallel task. Smaller inputs stay on the calling thread.
const BLOCK: usize = 1 << 12;

/// Binds the number of vertices of a simplex and evaluates an expression, in copies of their own for triangles and
/// tetrahedra. Loops over a simplex that are inlined into the expression are then unrolled.
macro_rules! with_width {
    ($width:ident = $value:expr => $body:expr) => {
        match $value {
            3 => {
                let $width = 3;
                $body
            }
            4 => {
                let $width = 4;
                $body
            }
            $width => $body,
        }
    };
}
use with_width;
