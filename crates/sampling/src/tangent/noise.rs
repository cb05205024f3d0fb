//! How far a sample strays from the manifold that it is near.
//!
//! A neighbourhood leaves its tangent flat by curvature and by noise. A quadric takes up nearly all of the first and
//! nearly none of the second, so what is left after fitting one is the noise.

use delone_geom::kernel::{add_scaled, dot, orthonormalise, safe_scale};
use delone_geom::{PrincipalAxes, covariance_spectrum};
use delone_spatial::Index;
use rayon::prelude::*;

use super::centred;
use super::dimension::{MOST_VECTORS, POINTS_PER_DIMENSION, median, probes};

/// The sizes of neighbourhood that are tried double from the first to the last.
const SIZES: [usize; 2] = [24, 3072];

/// The noise is measured where the variance across the manifold is below this share of that along it. The
/// neighbourhood is then over four deviations wide, and holds the whole thickness of the sample.
const GAP: f64 = 0.2;

/// A quadric is fitted to at least this many points for each of its coefficients.
const POINTS_PER_TERM: usize = 3;

/// A variance below this share of the largest is rounding, of single precision or of six digits.
const NOTHING: f64 = 1e-7;

/// The highest dimension that is looked for.
const MAX_DIMENSION: usize = 4;

/// What was measured of the noise in a sample. Each figure is a median over some hundred points.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Noise {
    /// The dimension of the manifold.
    pub dimension: usize,
    /// The root mean square of the distance from the manifold.
    pub distance: f64,
    /// The standard deviation in the direction in which it is largest.
    pub deviation: f64,
    /// The side of a cube of the manifold that holds one point.
    pub spacing: f64,
    /// The share of the variance off the tangent flat that is noise: near 0 for a thin sample without any.
    pub share: f64,
}

/// Measures the noise about a manifold of the given dimension, or else of the lowest that any scale shows, up to 4.
///
/// `None` if no neighbourhood of up to a quarter of the points, or 3,072, lies close to a flat that it does not fill.
///
/// ```
/// use delone_geom::Points;
/// use delone_sampling::{shapes::Shape, tangent::estimate_noise};
///
/// let sphere = Shape::sphere(2).sample(20_000, 1);
/// let radius = |row: usize| if row % 2 == 0 { 1.02 } else { 0.98 };
/// let shell = sphere.iter().enumerate().map(|(row, p)| [0, 1, 2].map(|c| p[c] * radius(row)));
/// let noise = estimate_noise(&delone_spatial::Index::new(&Points::from_rows(shell)?), None).unwrap();
/// assert!(noise.dimension == 2 && (noise.distance - 0.02).abs() < 0.002);
/// # Ok::<(), delone_geom::Error>(())
/// ```
pub fn estimate_noise(index: &Index<'_>, dimension: Option<usize>) -> Option<Noise> {
    let (points, d) = (index.points(), index.points().dimension());
    let dimensions = dimension.map_or(1..=MAX_DIMENSION, |given| given.max(1)..=given.min(MAX_DIMENSION));
    let sizes = (0..).map(|step| SIZES[0] << step).take_while(|&size| size <= SIZES[1].min(points.len() / 4));
    for size in sizes {
        let patches: Vec<Patch> = probes(index).map(|point| Patch::new(index, point, size)).collect();
        let ratio = |k: usize, of: usize| {
            let each = patches.iter().map(|patch| patch.spectrum[k] / patch.spectrum[of].max(f64::MIN_POSITIVE));
            median(each.collect())
        };
        let mut possible = dimensions.clone().filter(|&k| k < d && k * POINTS_PER_DIMENSION <= size);
        let Some(k) = possible.find(|&k| ratio(k, k - 1) < GAP && (k == 1 || ratio(k, 0) > NOTHING)) else { continue };
        let needed = POINTS_PER_TERM * (k + 1) * (k + 2) / 2;
        let wider = (size < needed).then(|| probes(index).map(|point| Patch::new(index, point, needed)).collect());
        let fits: Vec<[f64; 4]> = wider.unwrap_or(patches).par_iter().map(|patch| patch.measure(k, d)).collect();
        let [distance, deviation, spacing, share] =
            [0, 1, 2, 3].map(|i| median(fits.iter().map(|fit| fit[i]).collect()));
        return Some(Noise { dimension: k, distance, deviation, spacing, share });
    }
    None
}

/// Some points of a neighbourhood, about their centroid.
struct Patch {
    vectors: Vec<f64>,
    spectrum: Vec<f64>,
    /// The size of the whole neighbourhood.
    size: usize,
    /// The length of a unit of `vectors`.
    unit: f64,
}

impl Patch {
    fn new(index: &Index<'_>, point: &[f64], size: usize) -> Self {
        let (near, mut vectors) = (index.nearest(point, size), Vec::new());
        centred(index.points(), &near, size.div_ceil(MOST_VECTORS + 8), &mut vectors);
        let unit = 2.0 / safe_scale(near[near.len() - 1].distance);
        Self { spectrum: covariance_spectrum(&vectors, point.len()), vectors, size: near.len(), unit }
    }

    /// The distance, deviation, spacing and share, as in [`Noise`].
    fn measure(&self, k: usize, d: usize) -> [f64; 4] {
        let (count, mut fit) = (self.vectors.len() / d, PrincipalAxes::default());
        fit.fit(&self.vectors, d, k, 8);
        let coordinates = |axis: &[f64]| Vec::from_iter(self.vectors.chunks_exact(d).map(|vector| dot(vector, axis)));
        let mut factors = vec![vec![1.0; count]];
        factors.extend(fit.axes().chunks_exact(d).map(coordinates));

        // The monomials up to degree 2, as orthonormal functions on the points. Each takes its part out of them.
        let (mut basis, mut rest, mut sum) = (Vec::new(), self.vectors.clone(), vec![0.0; d]);
        for (a, b) in (0..factors.len()).flat_map(|b| (0..=b).map(move |a| (a, b))) {
            let mut term: Vec<f64> = factors[a].iter().zip(&factors[b]).map(|(a, b)| a * b).collect();
            orthonormalise(&mut term, &basis);
            sum.fill(0.0);
            rest.chunks_exact(d).zip(&term).for_each(|(vector, &value)| add_scaled(&mut sum, value, vector));
            rest.chunks_exact_mut(d).zip(&term).for_each(|(vector, &value)| add_scaled(vector, -value, &sum));
            basis.extend(term);
        }
        let freedom = count.saturating_sub(basis.len() / count).max(1) as f64;
        let variance = dot(&rest, &rest) / freedom;
        let off_flat = fit.residual() / count.saturating_sub(k + 1).max(1) as f64;
        // In a k-ball of radius r the variance along each axis is r² / (k + 2).
        let radius = (fit.spreads().iter().sum::<f64>() / (count * k) as f64 * (k + 2) as f64).sqrt();
        let unit_ball = [2.0, std::f64::consts::PI, 4.189, 4.935][k - 1];
        fit.fit(&rest, d, 1, 2);
        let largest = fit.spreads().first().map_or(0.0, |spread| spread / freedom);
        [
            variance.sqrt() * self.unit,
            largest.sqrt() * self.unit,
            radius * (unit_ball / self.size as f64).powf(1.0 / k as f64) * self.unit,
            (variance / off_flat.max(f64::MIN_POSITIVE)).min(1.0),
        ]
    }
}
