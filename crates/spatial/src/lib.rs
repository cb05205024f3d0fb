//! Exact nearest neighbours, at a cost that follows the intrinsic dimension of the points.
//!
//! Neighbours come in order of distance, and of row where distances tie, so an answer depends only on the points and
//! the query. [`Index`] takes coordinates, [`MetricIndex`] takes distances alone, and a [`Cloud`] is either.
//!
//! ```
//! use delone_geom::Points;
//! use delone_spatial::Index;
//!
//! let points = Points::from_arrays(&[[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [5.0, 5.0]])?;
//! let index = Index::new(&points);
//! let rows: Vec<u32> = index.nearest(&[2.0, 2.0], 2).iter().map(|n| n.row).collect();
//! assert_eq!(rows, [1, 2]);
//! assert_eq!(index.within(&[0.0, 0.0], 2.0).len(), 3);
//! # Ok::<(), delone_geom::Error>(())
//! ```

mod balls;
mod candidates;
mod cloud;
mod hierarchy;
mod index;
mod metric;
mod projection;
mod search;
mod tree;

pub use balls::BallTree;
pub use cloud::{Around, Cloud};
pub use hierarchy::{Bounds, Hierarchy};
pub use index::{Index, Neighbour};
pub use metric::MetricIndex;
pub use search::Search;
