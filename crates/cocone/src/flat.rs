//! The flat that the points span, in which their Voronoi cells are bounded.

use delone_geom::kernel::{add_scaled, dot};
use delone_geom::{Points, PrincipalAxes};
use delone_spatial::Index;

use crate::MAX_DIMENSION;

/// Points are in a flat if none is farther from it than this share of the radius of a small neighbourhood.
const THICKNESS: f64 = 1e-3;
const PROBES: usize = 64;
const PROBE_NEIGHBOURS: usize = 8;

/// Axes that span all the points are found in one step, and the second puts them in order.
const STEPS: usize = 3;

/// Points in the coordinates of a flat.
#[derive(Debug, Clone)]
pub(crate) struct Flat {
    pub(crate) points: Points<'static>,
    /// Its orthonormal axes in the space of the input. Empty if it is all of that space, and no coordinate has changed.
    pub(crate) axes: Vec<f64>,
}

impl Flat {
    /// `None` if the points span more than [`MAX_DIMENSION`].
    pub(crate) fn spanned_by(index: &Index<'_>) -> Option<Self> {
        let (points, d) = (index.points(), index.points().dimension());
        let radius_at = |point: &[f64]| index.nearest(point, PROBE_NEIGHBOURS).last().map(|last| last.distance);
        let radii = points.iter().step_by(points.len().div_ceil(PROBES)).filter_map(radius_at);
        let tolerance = (THICKNESS * radii.fold(f64::INFINITY, f64::min)).powi(2);

        let (mut rest, mut fit) = (points.as_flat().to_vec(), PrincipalAxes::default());
        PrincipalAxes::centre(&mut rest, d);
        fit.fit(&rest, d, MAX_DIMENSION.min(d - 1), STEPS);
        let mut columns: Vec<Vec<f64>> = Vec::new();
        for axis in fit.axes().chunks_exact(d) {
            let take_out = |vector: &mut [f64]| {
                let along = dot(vector, axis);
                add_scaled(vector, -along, axis);
                along
            };
            columns.push(rest.chunks_exact_mut(d).map(take_out).collect());
            if rest.chunks_exact(d).all(|vector| dot(vector, vector) <= tolerance) {
                let coordinates = (0..points.len()).flat_map(|row| columns.iter().map(move |column| column[row]));
                let points = Points::from_vec(coordinates.collect(), columns.len()).ok()?;
                return Some(Self { points, axes: fit.axes()[..columns.len() * d].to_vec() });
            }
        }
        (d <= MAX_DIMENSION).then(|| Self { points: points.view().into_owned(), axes: Vec::new() })
    }
}
