//! The hypotheses of the reconstruction theorems, as measurements.
//!
//! Each function gives the best constant for which its condition holds, and the place that decides it. Where a
//! condition speaks of every point of the manifold, the caller stands in for it with *probes*, a much denser sample;
//! [`quality`](crate::quality) needs none. Weights are the squared quantities that the power distance subtracts.
//!
//! ```
//! use delone_sampling::{FarthestPoints, conditions, shapes::Shape};
//!
//! let probes = Shape::sphere(2).sample(5000, 1);
//! let net = probes.select(FarthestPoints::default().with_radius(0.3).run(&probes)?.rows());
//! let epsilon = conditions::sampling_rate(&net, &probes, &vec![1.0; probes.len()])?;
//! let delta = conditions::sparsity(&net, &vec![1.0; net.len()])?;
//! assert!(epsilon.value <= 0.3 && delta.value > 0.3);
//! # Ok::<(), delone_sampling::Error>(())
//! ```

mod points;
mod simplices;

pub use points::{
    NetRadii, net_radii, net_radii_of_distances, relative_amplitude, sampling_rate, sigma_sparsity, sparsity,
};
pub use simplices::{SliverMeasure, Slivers, power_protection, slivers};

use delone_geom::Points;
use delone_spatial::{Index, Neighbour, Search};
use rayon::prelude::*;

/// The extreme value of a measurement, and where it is taken. A tie goes to the lowest row.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Worst {
    /// The value.
    pub value: f64,
    /// The point, or the simplex, at which it is taken.
    pub row: u32,
    /// The point that it is measured against, if there is one.
    pub other: Option<u32>,
}

impl Worst {
    /// Loses to any measurement in [`lesser`](Self::lesser).
    const UNBOUNDED: Self = Self { value: f64::INFINITY, row: u32::MAX, other: None };

    fn between(value: f64, row: u32, other: u32) -> Self {
        Self { value, row, other: Some(other) }
    }

    fn lesser(self, other: Self) -> Self {
        if (other.value, other.row) < (self.value, self.row) { other } else { self }
    }

    fn negated(self) -> Self {
        Self { value: -self.value, ..self }
    }

    fn each(values: &[f64]) -> impl Iterator<Item = Self> {
        (0..).zip(values).map(|(row, &value)| Self { value, row, other: None })
    }

    pub(crate) fn least_of(values: &[f64]) -> Self {
        Self::each(values).fold(Self::UNBOUNDED, Self::lesser)
    }

    pub(crate) fn greatest_of(values: &[f64]) -> Self {
        Self::each(values).map(Self::negated).fold(Self::UNBOUNDED, Self::lesser).negated()
    }
}

/// The least of a measurement over queries, each of which gets a search that is started at it.
fn least_over(
    index: &Index<'_>,
    queries: &Points<'_>,
    order: &[u32],
    measure: impl Fn(&mut Search<'_>, u32) -> Worst + Sync,
) -> Worst {
    let each = |search: &mut Search<'_>, &row: &u32| measure(search.start(&queries[row as usize]), row);
    order.par_iter().with_min_len(1024).map_init(|| index.search(), each).reduce(|| Worst::UNBOUNDED, Worst::lesser)
}

/// The neighbours of a search's query, nearest first, fetched as they are needed.
fn neighbours(search: &mut Search<'_>) -> impl Iterator<Item = Neighbour> {
    (0..).map_while(|rank| search.at_least(rank + 1).get(rank).copied())
}
