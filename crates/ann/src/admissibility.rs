//! Measures the constants that bound the size of an approximate Voronoi diagram (Abdelkader, "Adaptive sampling for
//! geometric approximation", sections 4.3.2, 4.4.2 and 4.5.1), by central differences at the caller's points.
//!
//! No answer of an index depends on them.

use delone_geom::{Control, Points, kernel};
use nalgebra::{DMatrix, DVector};

use crate::family::Family;
use crate::{Distance, Error, Role};

/// The step of a difference, as a share of the way to the site or to the edge of the domain. It is near the fourth
/// root of the rounding error, which is best for second derivatives.
const STEP: f64 = 1e-4;

/// The worst constants over the pairs of a site and a query. Other queries may show worse.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Admissibility {
    /// The least τ with |∇f| r ≤ τ f and |∇²f| r² ≤ τ² f, where r is the Euclidean distance to the site. It is
    /// infinite if a site is infinitely far, or a query is on the edge of the domain.
    pub tau: f64,
    /// The rows of the site and the query that need this τ. There are none if every query is on every site.
    pub worst: Option<(u32, u32)>,
    /// For a scaling distance, γ: the least ratio of a body's shortest radius to its longest.
    pub fatness: Option<f64>,
    /// For a scaling distance, the least ratio of a radius of curvature of a body to its longest radius. That is σ
    /// for a symmetric body, and no less than half of it for any other.
    pub smoothness: Option<f64>,
}

impl Distance {
    /// Measures every site's function at every query, with 4d² distances for each pair.
    ///
    /// ```
    /// use delone_geom::{Control, Points};
    ///
    /// let (sites, queries) = (Points::from_rows([[0.0, 0.0]])?, Points::from_rows([[1.0, 2.0]])?);
    /// let measured = delone_ann::Distance::squared_euclidean().admissibility(&sites, &queries, &Control::default())?;
    /// assert!((measured.tau - 2.0).abs() < 1e-4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn admissibility(
        &self,
        sites: &Points<'_>,
        queries: &Points<'_>,
        control: &Control,
    ) -> Result<Admissibility, Error> {
        let space = self.bind(sites)?;
        let (family, stage) = (&*space.family, control.stage("admissibility", sites.len()));
        let queries = queries.iter().enumerate().map(|(row, query)| space.enter(query, row, <[f64]>::to_vec));
        let queries = queries.collect::<Result<Vec<_>, _>>()?;
        let (mut tau, mut worst, mut fatness, mut smoothness) = (0.0, None, 1.0_f64, 1.0_f64);
        for (site, row) in family.sites().iter().zip(0..) {
            let (mut shortest, mut longest, mut sharpest) = (f64::INFINITY, 0.0_f64, 0.0_f64);
            for (query, column) in queries.iter().zip(0..) {
                let (value, reach) = (family.value(row, query), kernel::distance(query, site));
                if value == 0.0 {
                    continue;
                }
                let (needed, bend) = local_shape(family, row, query, reach).unwrap_or((f64::INFINITY, f64::INFINITY));
                if needed > tau {
                    (tau, worst) = (needed, Some((row, column)));
                }
                let radius = reach / value;
                (shortest, longest, sharpest) =
                    (shortest.min(radius), longest.max(radius), sharpest.max(bend / radius));
            }
            (fatness, smoothness) = (fatness.min(shortest / longest), smoothness.min((sharpest * longest).recip()));
            stage.advance(1)?;
        }
        let if_scaling = |constant| family.centred().map(|_| constant);
        Ok(Admissibility { tau, worst, fatness: if_scaling(fatness), smoothness: if_scaling(smoothness) })
    }
}

/// The τ that one pair needs, and the largest curvature of the level set there times `reach`, if they are finite.
fn local_shape(family: &dyn Family, row: u32, query: &[f64], reach: f64) -> Option<(f64, f64)> {
    let (d, (least, greatest), value) = (query.len(), family.range(), family.value(row, query));
    let steps: Vec<f64> = query.iter().map(|x| STEP * reach.min(x - least).min(greatest - x)).collect();
    let at = |moves: [(usize, f64); 2]| {
        let mut point = query.to_vec();
        moves.into_iter().for_each(|(axis, sign)| point[axis] += sign * steps[axis]);
        if family.check(&point, Role::Query, 0).is_ok() { family.value(row, &point) / value } else { f64::NAN }
    };
    let scale = |axis: usize| reach / (2.0 * steps[axis]);
    let slope = |i: usize, other: (usize, f64)| (at([(i, 1.0), other]) - at([(i, -1.0), other])) * scale(i);
    let gradient = DVector::from_fn(d, |i, _| slope(i, (i, 0.0)));
    let hessian = DMatrix::from_fn(d, d, |i, j| (slope(i, (j, 1.0)) - slope(i, (j, -1.0))) * scale(j));
    let steepness = gradient.norm();
    if !(steepness.is_normal() && hessian.norm().is_finite()) {
        return None;
    }
    let along = DMatrix::from_fn(d, d, |i, j| f64::from(i == j) - gradient[i] * gradient[j] / steepness.powi(2));
    let largest = |matrix: &DMatrix<f64>| matrix.symmetric_eigenvalues().amax();
    Some((steepness.max(largest(&hessian).sqrt()), largest(&(&along * &hessian * &along)) / steepness))
}
