//! Conditions on the spacing of points and on their weights.

use delone_geom::{DistanceSource, Points};
use delone_spatial::Index;
use rayon::prelude::*;

use super::{Worst, least_over, neighbours};
use crate::Error;
use crate::error::{require, require_at_least, require_count, require_dimension, require_each, require_feature_sizes};

/// The two radii of a net. It is a λ-net, λ-dense and λ-sparse, for every λ from `covering` to `separation`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct NetRadii {
    /// The largest distance from a point (`row`) to its nearest landmark (`other`).
    pub covering: Worst,
    /// The least distance between two landmarks; infinite if there is only one.
    pub separation: Worst,
}

impl NetRadii {
    /// Whether the landmarks are a λ-net for this λ.
    pub fn is_net(&self, radius: f64) -> bool {
        (self.covering.value..=self.separation.value).contains(&radius)
    }
}

/// The least ε for which this is an ε-sample: each probe x has a sample point within ε lfs(x).
///
/// `probe_sizes` are the local feature sizes at the probes. The result names the probe and its nearest sample point.
/// With [`sparsity`] this measures an (ε, δ)-sample (Boissonnat and Ghosh, "Manifold reconstruction using
/// tangential Delaunay complexes", section 2.2.2).
pub fn sampling_rate(sample: &Points<'_>, probes: &Points<'_>, probe_sizes: &[f64]) -> Result<Worst, Error> {
    require_feature_sizes(probe_sizes, probes.len())?;
    farthest_probe(sample, probes, |row| probe_sizes[row])
}

/// The largest δ for which every two points are at least δ lfs(p) apart, p being either. The result names p and the
/// other. Repeated points make it 0.
pub fn sparsity(sample: &Points<'_>, feature_sizes: &[f64]) -> Result<Worst, Error> {
    require_feature_sizes(feature_sizes, sample.len())?;
    least_by_nearest(sample, |row, distance| distance / feature_sizes[row])
}

/// The largest σ for which every two points are at least σ ε times the smaller of their feature sizes apart.
///
/// The result names the point with the smaller size, and the other. VoroCrust's analysis asks for σ ≥ 3/4 (Abdelkader,
/// "Adaptive sampling for geometric approximation", chapter 5).
pub fn sigma_sparsity(sample: &Points<'_>, feature_sizes: &[f64], epsilon: f64) -> Result<Worst, Error> {
    require(epsilon > 0.0 && epsilon.is_finite(), "the sampling rate", epsilon, "positive and finite")?;
    require_feature_sizes(feature_sizes, sample.len())?;
    let size = |row: u32| feature_sizes[row as usize];
    // The pair that is worst for δ bounds the search.
    let close = sparsity(sample, feature_sizes)?;
    let bound = close.other.map_or(f64::INFINITY, |other| {
        sample.distance(close.row as usize, other as usize) / size(close.row).min(size(other))
    });
    let index = Index::new(sample);
    let worst = least_over(&index, sample, index.order(), |search, row| {
        let mut near = neighbours(search).take_while(|near| near.distance / size(row) <= 2.0 * bound);
        let coarser = near.find(|near| near.row != row && size(near.row) >= size(row));
        coarser.map_or(Worst::UNBOUNDED, |near| Worst::between(near.distance / size(row), row, near.row))
    });
    Ok(Worst { value: worst.value / epsilon, ..worst })
}

/// The relative amplitude of the weights: the largest √w(p) over the distance from p to its nearest neighbour.
///
/// The tangential and witness complexes ask for less than 1/2. The result names p and that neighbour.
pub fn relative_amplitude(sample: &Points<'_>, weights: &[f64]) -> Result<Worst, Error> {
    require_count("weights", sample.len(), weights.len())?;
    require_each(weights, |weight| weight >= 0.0 && weight.is_finite(), "weight", "finite and not negative")?;
    let amplitude = |row: usize, distance: f64| if weights[row] == 0.0 { 0.0 } else { weights[row].sqrt() / distance };
    Ok(least_by_nearest(sample, |row, distance| -amplitude(row, distance))?.negated())
}

/// Measures the rows `landmarks` as a net of all the points. The results name rows of the points.
///
/// As in Boissonnat, Dyer, Ghosh and Oudot, "Only distances are required to reconstruct submanifolds".
pub fn net_radii(points: &Points<'_>, landmarks: &[u32]) -> Result<NetRadii, Error> {
    let landmarks = checked_landmarks(landmarks, points.len())?;
    let (net, row) = (points.select(&landmarks), |landmark: u32| landmarks[landmark as usize]);
    let covering = farthest_probe(&net, points, |_| 1.0)?;
    let separation = match net.len() {
        1 => Worst { row: 0, ..Worst::UNBOUNDED },
        _ => least_by_nearest(&net, |_, distance| distance)?,
    };
    Ok(NetRadii {
        covering: Worst { other: covering.other.map(row), ..covering },
        separation: Worst { row: row(separation.row), other: separation.other.map(row), ..separation },
    })
}

/// As [`net_radii`], for any distances. It asks for the distance from every item to every landmark.
pub fn net_radii_of_distances(source: &(impl DistanceSource + ?Sized), landmarks: &[u32]) -> Result<NetRadii, Error> {
    let landmarks = checked_landmarks(landmarks, source.count())?;
    let nearest = |row: u32, skipped: usize| {
        let mut nearest = Worst { row, ..Worst::UNBOUNDED };
        for (_, &landmark) in landmarks.iter().enumerate().filter(|&(index, _)| index != skipped) {
            nearest = nearest.lesser(Worst::between(
                source.checked_distance(row as usize, landmark as usize)?,
                row,
                landmark,
            ));
        }
        Ok(nearest)
    };
    let least =
        |each: Vec<Result<Worst, Error>>| each.into_iter().try_fold(Worst::UNBOUNDED, |a, b| b.map(|b| a.lesser(b)));
    let covering = (0..source.count() as u32).into_par_iter().map(|row| nearest(row, usize::MAX).map(Worst::negated));
    let separation = landmarks.par_iter().enumerate().map(|(index, &row)| nearest(row, index));
    Ok(NetRadii { covering: least(covering.collect())?.negated(), separation: least(separation.collect())? })
}

/// The landmarks in ascending order, so that ties go to the lowest row.
fn checked_landmarks(landmarks: &[u32], count: usize) -> Result<Vec<u32>, Error> {
    require_at_least("landmarks", 1, landmarks.len())?;
    let mut landmarks = landmarks.to_vec();
    landmarks.sort_unstable();
    let row = landmarks[landmarks.len() - 1] as usize;
    if row < count { Ok(landmarks) } else { Err(Error::MissingRow { row, count }) }
}

/// The probe that is farthest from the sample, each in a unit of its own.
fn farthest_probe(
    sample: &Points<'_>,
    probes: &Points<'_>,
    unit: impl Fn(usize) -> f64 + Sync,
) -> Result<Worst, Error> {
    require_at_least("points", 1, sample.len())?;
    require_at_least("probes", 1, probes.len())?;
    require_dimension("a probe", sample.dimension(), probes.dimension())?;
    let order: Vec<u32> = (0..probes.len() as u32).collect();
    let worst = least_over(&Index::new(sample), probes, &order, |search, row| match search.nearest(1).first() {
        Some(nearest) => Worst::between(-nearest.distance / unit(row as usize), row, nearest.row),
        None => Worst { row, ..Worst::UNBOUNDED }.negated(),
    });
    Ok(worst.negated())
}

/// The least value of a function of a row and the distance to its nearest neighbour.
fn least_by_nearest(sample: &Points<'_>, value: impl Fn(usize, f64) -> f64 + Sync) -> Result<Worst, Error> {
    require_at_least("points", 2, sample.len())?;
    let index = Index::new(sample);
    Ok(least_over(&index, sample, index.order(), |search, row| {
        let nearest = search.nearest(2).iter().find(|near| near.row != row);
        nearest.map_or(Worst::UNBOUNDED, |near| Worst::between(value(row as usize, near.distance), row, near.row))
    }))
}
