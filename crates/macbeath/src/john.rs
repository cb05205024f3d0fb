//! The largest ellipsoid inside a polytope.
//!
//! Seen from an inner point, the facets are polar points. The polar of the smallest ellipsoid around them is an
//! ellipsoid inside the polytope, and its centre is the next point to look from (Khachiyan and Todd, "On the complexity
//! of approximating the maximal inscribed ellipsoid for a polytope").
//!
//! Invariant: the result is inside the polytope, however far it is from the largest. Only speed depends on that.

use delone_geom::kernel::{add_scaled, dot};

use crate::MAX_HIERARCHY_DIMENSION;
use crate::dense::{apply, apply_transposed, invert};
use crate::design::Design;
use crate::interior::System;

/// The tolerance of the fits and the most moves of the centre. The distance to the nearest end about doubles in a move,
/// so sixty bring it from one end of the longest body to the middle.
const CLOSE: (f64, usize) = (1e-4, 60);

/// The same where only the scan will use the result, which needs no more than a rough whitening.
const ROUGH: (f64, usize) = (0.25, 4);

/// The centre, and the matrix that maps the unit ball to the ellipsoid. `None` if rounding prevents it.
pub(crate) fn inscribed_ellipsoid(system: &System, mut centre: Vec<f64>) -> Option<(Vec<f64>, Vec<f64>)> {
    let d = system.dimension;
    let (tolerance, moves) = if d <= MAX_HIERARCHY_DIMENSION { CLOSE } else { ROUGH };
    let mut best: Option<(f64, Vec<f64>, Vec<f64>)> = None;
    for _ in 0..moves {
        let Some(polars) = polars(system, &centre) else { break };
        let Some(design) = Design::of_rows(&polars, d, tolerance) else { break };
        let Some((_, log_volume)) = invert(design.shape(), d) else { break };
        let gain = best.as_ref().map_or(f64::INFINITY, |best| log_volume - best.0);
        if gain > 0.0 {
            best = Some((log_volume, centre.clone(), design.shape().to_vec()));
        }
        if gain < tolerance {
            break;
        }
        let Some(step) = step(&polars, design.shape(), d, tolerance) else { break };
        (0..d).for_each(|j| centre[j] += dot(&design.shape()[j * d..][..d], &step));
    }
    best.map(|(_, centre, shape)| (centre, shape))
}

/// The points a / (b - a · centre), if the centre is strictly inside.
pub(crate) fn polars(system: &System, centre: &[f64]) -> Option<Vec<f64>> {
    let mut polars = Vec::new();
    for (normal, offset) in system.rows() {
        let slack = Some(offset - dot(normal, centre)).filter(|&slack| slack > 0.0)?;
        polars.extend(normal.iter().map(|a| a / slack));
    }
    Some(polars)
}

/// The move of the centre, in the coordinates where the ellipsoid `shape` is the unit ball.
fn step(polars: &[f64], shape: &[f64], d: usize, tolerance: f64) -> Option<Vec<f64>> {
    // Lifting the points to height 1 frees the centre of the ellipsoid around them.
    let mut lifted = vec![1.0; polars.len() / d * (d + 1)];
    for (polar, image) in polars.chunks_exact(d).zip(lifted.chunks_exact_mut(d + 1)) {
        apply_transposed(shape, polar, &mut image[..d]);
    }
    // With mean m and covariance S, the polar ellipsoid is y · (d S - m mᵀ) y + 2 m · y ≤ 1.
    let (mut mean, mut form, order) = (vec![0.0; d], vec![0.0; d * d], d as f64);
    for (slab, weight) in Design::of_rows(&lifted, d + 1, tolerance)?.support() {
        let point = &lifted[slab as usize * (d + 1)..][..d];
        add_scaled(&mut mean, weight, point);
        (0..d).for_each(|j| add_scaled(&mut form[j * d..][..d], order * weight * point[j], point));
    }
    (0..d).for_each(|j| add_scaled(&mut form[j * d..][..d], -(order + 1.0) * mean[j], &mean));
    let mut step = vec![0.0; d];
    apply(&invert(&form, d)?.0, &mean, &mut step);
    Some(step.iter().map(|x| -x).collect())
}
