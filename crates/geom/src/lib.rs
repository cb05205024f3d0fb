//! The nouns that the Delone crates share, and the small numerical routines under them.
//!
//! ```
//! use delone_geom::{Points, Simplex};
//!
//! let points = Points::from_rows([[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]])?;
//! let triangle = Simplex::new(points.iter());
//! assert!((triangle.volume() - 6.0).abs() < 1e-12);
//! # Ok::<(), delone_geom::Error>(())
//! ```

mod axes;
mod control;
#[cfg(any(feature = "nalgebra", feature = "ndarray"))]
mod convert;
mod distance;
mod error;
mod flat;
mod groups;
pub mod kernel;
pub mod mesh;
mod outline;
mod partition;
mod points;
mod region;
mod repeats;
mod simplex;
mod surface;

pub use axes::{PrincipalAxes, covariance_spectrum};
pub use control::{Cancelled, Control, Progress, Stage};
pub use distance::{
    CheckedDistances, DistanceFn, DistanceMatrix, DistanceSource, Embedding, MatrixEntries, MatrixLayout,
    classical_scaling,
};
pub use error::Error;
pub use flat::{orthonormal_basis, principal_angles};
pub use groups::Groups;
pub use outline::Outline;
pub use partition::Partition;
pub use points::Points;
pub use region::{Aabb, HalfSpace};
pub use repeats::Repeat;
pub use simplex::{Simplex, WeightedSphere};
pub use surface::TriangleSurface;
