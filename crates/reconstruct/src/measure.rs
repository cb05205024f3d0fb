//! The shape of the simplices, and which way they face.

use delone_complex::Complex;
use delone_geom::{DistanceSource, Simplex};
use delone_spatial::Cloud;
use rayon::prelude::*;

use crate::sample::Input;

/// The least fatness of the simplices of dimension `k`, or `None` if there is none.
pub(crate) fn worst_fatness(simplices: &[u32], k: usize, cloud: Cloud<'_>) -> Option<f64> {
    let volumes = simplices.par_chunks_exact(k + 1).with_min_len(1024).map_init(Simplex::default, |simplex, rows| {
        match cloud {
            Cloud::Points(index) => simplex.set(rows.iter().map(|&row| &index.points()[row as usize])),
            _ => {
                *simplex = Simplex::from_edge_lengths(k + 1, |a, b| cloud.distance(rows[a] as usize, rows[b] as usize))
            }
        }
        simplex.relative_volume()
    });
    volumes.reduce_with(f64::min).map(|least| least.powf(1.0 / k as f64))
}

/// Orients each piece coherently. A curve in the plane runs anticlockwise, and a surface in space faces outwards.
pub(crate) fn orient(complex: &mut Complex, input: Input<'_>) {
    let Input::Points(points) = input else { return complex.orient() };
    let (d, Some(&first)) = (points.dimension(), complex.as_flat().first()) else { return };
    if d > 3 || complex.dimension() + 1 != d {
        return complex.orient();
    }
    // The cones from any one point to the simplices add up to the enclosed volume.
    let (points, _) = points.well_scaled();
    let apex = &points[first as usize];
    let arm =
        |row: u32| -> [f64; 3] { std::array::from_fn(|c| if c < d { points[row as usize][c] - apex[c] } else { 0.0 }) };
    complex.orient_by(|rows| {
        let (a, b, c) = (arm(rows[0]), arm(rows[1]), rows.get(2).map_or([0.0, 0.0, 1.0], |&row| arm(row)));
        (0..3).map(|i| c[i] * (a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])).sum()
    });
}
