//! The region that a diagram is clipped to, and its limits.

use delone_geom::{Aabb, Control, HalfSpace, Points};

use super::constraints::magnitude;
use super::{Diagram, Error, MAX_CLIPPED_DIMENSION, MAX_DIMENSION, assemble};
use crate::Triangulation;

/// How to make a [`Diagram`]. By default it is whole; boxes and half-spaces clip it to what they have in common.
///
/// ```
/// use delone_delaunay::{Triangulation, diagram};
/// use delone_geom::{Aabb, Points};
///
/// let sites = Triangulation::new(&Points::from_rows([[1.0, 1.0, 1.0], [2.0, 1.0, 1.0]])?)?;
/// let cells = diagram::Options::default().with_box(&Aabb::new([0.0; 3], [4.0, 2.0, 2.0])?).run(&sites)?;
/// assert!((cells.cell(0).volume() - 6.0).abs() < 1e-12);
/// assert_eq!((cells.cell(1).facets().len(), cells.vertices().len()), (6, 12));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Options {
    walls: Vec<HalfSpace>,
    vertex_limit: Option<usize>,
    pub(super) control: Control,
}

impl Options {
    /// Clips to a box. Sites may lie outside it.
    #[must_use]
    pub fn with_box(self, bounds: &Aabb) -> Self {
        self.with_half_spaces(bounds.half_spaces())
    }

    /// Clips to a convex polytope, which need not be bounded. Redundant half-spaces do no harm.
    #[must_use]
    pub fn with_half_spaces(mut self, half_spaces: impl IntoIterator<Item = HalfSpace>) -> Self {
        self.walls.extend(half_spaces);
        self
    }

    /// The most vertices, counted before any are merged or cut off. No limit goes beyond [`Points::MAX_LEN`].
    ///
    /// The default is about as many as fill 8 GiB: 38 million in R^3.
    #[must_use]
    pub fn with_vertex_limit(mut self, limit: usize) -> Self {
        self.vertex_limit = Some(limit);
        self
    }

    /// Reports the progress of [`run`](Self::run), and lets it be cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// The diagram of a triangulation's sites and weights.
    ///
    /// # Errors
    /// If there is no site, the region is flat, empty or of another dimension, the sites have more than 31 coordinates
    /// (10 if there is a region), the result would be too large, or on cancellation.
    pub fn run(&self, triangulation: &Triangulation) -> Result<Diagram, Error> {
        let d = triangulation.ambient_dimension();
        let limit = if self.walls.is_empty() { MAX_DIMENSION } else { MAX_CLIPPED_DIMENSION };
        if let Some(wall) = self.walls.iter().find(|wall| wall.normal().len() != d) {
            return Err(Error::WrongDimension { expected: d, found: wall.normal().len() });
        }
        if d > limit {
            return Err(Error::TooManyDimensions { found: d, limit });
        }
        if triangulation.vertices().next().is_none() {
            return Err(Error::NoSites);
        }
        // A vertex has its position, labels and neighbours, and a place on each of its d (d + 1) / 2 facets, twice over.
        let bytes_per_vertex = 80 + 32 * d as u64 + 4 * (d * (d + 1)) as u64;
        let limit = self.vertex_limit.unwrap_or(((8 << 30) / bytes_per_vertex) as usize).min(Points::MAX_LEN);
        assemble::diagram(triangulation, &self.walls, limit, &self.control)
    }
}

/// A box for showing the cells of these points: their bounds, with a tenth of the longest side added all round.
///
/// The margin of a single point is its largest coordinate, or 1 at the origin.
///
/// # Errors
/// If there are no points, or the box would reach beyond the largest double.
pub fn box_around(points: &Points<'_>) -> Result<Aabb, Error> {
    let bounds = points.bounds().ok_or(Error::NoSites)?;
    let tenth = magnitude(bounds.min().iter().zip(bounds.max()).map(|(low, high)| 0.1 * high - 0.1 * low));
    let margin = [tenth, magnitude(bounds.max().iter().copied())].into_iter().find(|&x| x > 0.0).unwrap_or(1.0);
    // A margin can be too small to change a large coordinate.
    let min: Vec<f64> = bounds.min().iter().map(|x| (x - margin).min(x.next_down())).collect();
    let max: Vec<f64> = bounds.max().iter().map(|x| (x + margin).max(x.next_up())).collect();
    Aabb::new(min, max).map_err(|_| Error::Overflow)
}
