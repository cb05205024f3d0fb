//! Nets, Poisson disks, feature size, sampling conditions, tangent frames and reference shapes.
//!
//! | to | use |
//! |---|---|
//! | thin a sample evenly | [`FarthestPoints`] |
//! | fill a box or a surface | [`PoissonDisk`] |
//! | ask whether a sample is good enough, and where it is not | [`quality`] |
//! | measure one hypothesis of a theorem | [`conditions`] |
//! | estimate the local feature size and the reach | [`feature_size`] |
//! | estimate the dimension and the tangent spaces | [`tangent`] |
//! | get test data whose answers are known | [`shapes`] |

pub mod conditions;
mod error;
mod farthest;
pub mod feature_size;
mod metric_sites;
mod poisson;
pub mod quality;
pub mod shapes;
mod sites;
mod survey;
pub mod tangent;

pub use error::Error;
pub use farthest::{FarthestPoints, Net};
pub use metric_sites::MetricSites;
pub use poisson::{PoissonDisk, PoissonSample};
pub use sites::Sites;
