//! Nearest neighbours under scaling distances and Bregman divergences, within 1+ε of the best on every query.
//!
//! This builds chapter 4 of Abdelkader, "Adaptive sampling for geometric approximation", for low dimension, with a
//! tree for the other dimensions and a scan as the baseline. A [`Distance`] and [`Options`] make an [`Index`].
//!
//! ```
//! use delone_ann::{Distance, Options};
//! use delone_geom::Points;
//!
//! let histograms = Points::from_rows([[0.7, 0.2, 0.1], [0.1, 0.8, 0.1], [0.3, 0.3, 0.4]])?;
//! let index = Options::default().with_eps(0.05).run(&histograms, &Distance::kl())?;
//! assert_eq!(index.nearest(&[0.2, 0.7, 0.1])?.row, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A caller's own distance is a [`Gauge`], a [`ScalarGenerator`] or a [`Generator`].

mod admissibility;
mod avd;
mod bregman;
mod cell;
mod distance;
mod error;
mod family;
mod filter;
mod goal;
mod index;
mod options;
mod order;
mod report;
mod scaling;
mod scan;
mod tree;

pub use admissibility::Admissibility;
pub use bregman::{Generator, ScalarGenerator};
pub use distance::Distance;
pub use error::{Error, Role};
pub use goal::Neighbour;
pub use index::Index;
pub use options::{Method, Options};
pub use report::{Cells, Report};
pub use scaling::Gauge;
