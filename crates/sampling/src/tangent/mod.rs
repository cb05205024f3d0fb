//! Tangent frames and the intrinsic dimension, by principal component analysis of neighbourhoods.
//!
//! Near a point of a k-manifold, a sample spreads over k directions in proportion to the radius r, and over the others
//! only as r² (Giesen and Wagner, "Shape dimension and intrinsic metric from samples of manifolds"). So the spectrum
//! of a neighbourhood has a gap after k values, and the first k axes span the tangent space to within O(r).
//! Where only distances are known, a neighbourhood gets its coordinates by classical scaling.
//!
//! ```
//! use delone_geom::Points;
//! use delone_sampling::tangent::{Frames, estimate_dimension};
//! use delone_spatial::Index;
//!
//! let circle = Points::from_rows((0..200).map(|i| f64::from(i).to_radians() * 1.8).map(|t| [t.cos(), t.sin(), 0.0]))?;
//! let index = Index::new(&circle);
//! assert_eq!(estimate_dimension(&index).map(|estimate| estimate.dimension), Some(1));
//! assert!(Frames::estimate(&index, 1)?.frame(0)[1].abs() > 0.999);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dimension;
mod embedded;
mod estimator;
mod frames;
mod noise;
mod pointwise;
mod sizes;

pub use dimension::{DimensionEstimate, dimension_by_scale, estimate_dimension, typical_misfit};
pub use embedded::{embed_neighbourhood, strain_at};
pub use estimator::FrameEstimator;
pub use frames::{FrameError, Frames};
pub use noise::{Noise, estimate_noise};
pub use pointwise::{PointDimension, dimension_at_each_point};
pub use sizes::FrameFit;

use delone_geom::kernel::safe_scale;
use delone_geom::{Points, PrincipalAxes, covariance_spectrum};
use delone_spatial::{Cloud, Neighbour};

/// The spreads of every `stride`-th of the neighbours along their principal axes, from the largest down, in any unit.
fn spectrum(cloud: Cloud<'_>, neighbours: &[Neighbour], stride: usize, vectors: &mut Vec<f64>) -> Vec<f64> {
    match cloud {
        Cloud::Points(index) => {
            centred(index.points(), neighbours, stride, vectors);
            covariance_spectrum(vectors, index.points().dimension())
        }
        Cloud::Distances(index) => {
            embedded::embed(index, neighbours, stride, 0).spectrum().iter().map(|value| value.max(0.0)).collect()
        }
    }
}

/// Fills `vectors` with every `stride`-th of the neighbours, about their centroid and at a safe scale.
#[inline(always)]
fn centred(points: &Points<'_>, neighbours: &[Neighbour], stride: usize, vectors: &mut Vec<f64>) {
    #[inline(always)]
    fn fill(flat: &[f64], d: usize, neighbours: &[Neighbour], stride: usize, vectors: &mut Vec<f64>) {
        vectors.resize(neighbours.len().div_ceil(stride) * d, 0.0);
        let (Some(nearest), Some(farthest)) = (neighbours.first(), neighbours.last()) else { return };
        let (origin, scale) = (&flat[nearest.row as usize * d..][..d], safe_scale(farthest.distance));
        // Differences come first, so that a far origin costs no digits. Those of halves cannot overflow.
        for (vector, neighbour) in vectors.chunks_exact_mut(d).zip(neighbours.iter().step_by(stride)) {
            let point = &flat[neighbour.row as usize * d..][..d];
            (0..d).for_each(|c| vector[c] = (0.5 * point[c] - 0.5 * origin[c]) * scale);
        }
        PrincipalAxes::centre(vectors, d);
    }
    match points.dimension() {
        3 => fill(points.as_flat(), 3, neighbours, stride, vectors),
        4 => fill(points.as_flat(), 4, neighbours, stride, vectors),
        d => fill(points.as_flat(), d, neighbours, stride, vectors),
    }
}
