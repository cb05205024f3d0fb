//! The polytope of some points, from the hull of their exact Delaunay triangulation.
//!
//! Invariant: each half-space is moved to the point that is farthest along its normal, so an inexact normal cuts off no
//! point.

use delone_delaunay::Options;
use delone_geom::kernel::{add_scaled, dot, orthonormalise};
use delone_geom::{Control, Points};

use crate::dense::identity;
use crate::facets::Facets;
use crate::{Error, Polytope};

impl Polytope {
    /// The convex hull of the points, with one half-space for each facet. A flat hull is refused.
    ///
    /// ```
    /// use delone_geom::{Control, Points};
    /// use delone_macbeath::Polytope;
    ///
    /// let corners = Points::from_rows((0..8).map(|i| [1, 2, 4].map(|bit| f64::from(i & bit))))?;
    /// assert_eq!(Polytope::from_points(&corners, &Control::default())?.half_spaces().len(), 6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_points(points: &Points<'_>, control: &Control) -> Result<Self, Error> {
        if points.is_empty() {
            return Err(Error::NoPoints);
        }
        let triangulation =
            Options::default().with_control(control.clone()).run(points).map_err(|error| match error {
                delone_delaunay::Error::Cancelled(cancelled) => cancelled.into(),
                other => Error::Hull(other),
            })?;
        let (d, (scaled, scale)) = (points.dimension(), points.well_scaled());
        if triangulation.dimension() < d {
            let corners: Vec<u32> =
                triangulation.iter_simplices().next().map_or(vec![0], |first| first.sites().collect());
            let normal = normal(&scaled, &corners);
            return Err(Error::Flat { offset: dot(&normal, &points[0]) + 0.0, normal });
        }

        // The tree that finds the highest facet for a point finds the highest point for a normal just as well.
        let tree = Facets::new(scaled.as_flat().to_vec(), d);
        let mut mean = vec![0.0; d];
        scaled.iter().for_each(|point| add_scaled(&mut mean, 1.0 / points.len() as f64, point));
        let hull = triangulation.convex_hull();
        let rows = hull.iter().map(|corners| {
            let mut normal = normal(&scaled, corners);
            if dot(&normal, &scaled[corners[0] as usize]) < dot(&normal, &mean) {
                normal.iter_mut().for_each(|x| *x = -*x);
            }
            let offset = tree.gauge(&normal).1 / scale;
            (normal, offset)
        });
        Self::from_rows(rows)?.without_redundant(control)
    }
}

/// A unit vector at right angles to a simplex of at most d corners.
fn normal(points: &Points<'_>, corners: &[u32]) -> Vec<f64> {
    let (d, mut basis) = (points.dimension(), Vec::new());
    for &corner in &corners[1..] {
        let mut edge = points[corner as usize].to_vec();
        add_scaled(&mut edge, -1.0, &points[corners[0] as usize]);
        orthonormalise(&mut edge, &basis);
        basis.extend(edge);
    }
    let mut best = (0.0, Vec::new());
    for axis in identity(d).chunks_exact_mut(d) {
        let length = orthonormalise(axis, &basis);
        if length > best.0 {
            best = (length, axis.to_vec());
        }
    }
    best.1
}
