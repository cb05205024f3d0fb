//! The shape of the simplices.

use delone_complex::Complex;
use delone_geom::{Points, Simplex};
use rayon::prelude::*;

/// The least fatness of a simplex, or `None` if there is none.
pub(crate) fn worst_fatness(complex: &Complex, points: &Points<'_>) -> Option<f64> {
    let simplices = complex.as_flat().par_chunks_exact(complex.dimension() + 1).with_min_len(1024);
    let volumes = simplices.map_init(Simplex::default, |simplex, rows| {
        simplex.set(rows.iter().map(|&row| &points[row as usize]));
        simplex.relative_volume()
    });
    volumes.reduce_with(f64::min).map(|least| least.powf(1.0 / complex.dimension() as f64))
}
