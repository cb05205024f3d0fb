//! Coordinates from distances, by classical scaling.
//!
//! The scalar products of some anchors about their centroid follow from their distances, and the leading eigenvectors
//! of those are their principal axes (Torgerson, "Multidimensional scaling: I. Theory and method"). The projection of
//! any other item on an axis is linear in its squared distances to the anchors (de Silva and Tenenbaum, "Sparse
//! multidimensional scaling using landmark points"). Both are exact if the distances are Euclidean.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::DistanceSource;
use crate::kernel::{add_scaled, largest_magnitude, safe_scale};
use crate::{Error, Points};

/// An eigenvalue below this share of the first is rounding, and gives no axis.
const NOTHING: f64 = 1e-10;

/// The anchors of a picture. The cost grows as their cube.
const PICTURE_ANCHORS: usize = 200;

/// A projection of items on the principal axes of a few of them.
///
/// ```
/// use delone_geom::{DistanceFn, Embedding};
///
/// let line = DistanceFn::new(10, |a, b| a.abs_diff(b) as f64);
/// let embedding = Embedding::new(&line, vec![0, 1, 2], 1);
/// let mut position = [0.0];
/// embedding.place(&line, 7, &mut position);
/// assert!((position[0].abs() - 6.0).abs() < 1e-9 && embedding.strain() < 1e-9);
/// ```
#[derive(Debug, Clone, Default)]
pub struct Embedding {
    anchors: Vec<u32>,
    spectrum: Vec<f64>,
    /// For each anchor, its eigenvector entries over the roots of their eigenvalues.
    shares: Vec<f64>,
    /// For each anchor, its mean squared distance to all of them.
    means: Vec<f64>,
    dimension: usize,
    scale: f64,
}

impl Embedding {
    /// Finds up to `dimension` axes of these items of `source`, whose distances must be finite.
    pub fn new(source: &(impl DistanceSource + ?Sized), anchors: Vec<u32>, dimension: usize) -> Self {
        let count = anchors.len();
        let mut gram = DMatrix::zeros(count, count);
        for (i, j) in (0..count).flat_map(|i| (0..i).map(move |j| (i, j))) {
            gram[(i, j)] = source.distance(anchors[i] as usize, anchors[j] as usize);
            gram[(j, i)] = gram[(i, j)];
        }
        let longest = largest_magnitude(gram.as_slice());
        let scale = safe_scale(longest);
        let (spectrum, shares, means) = (vec![0.0; count], vec![0.0; count * dimension], vec![0.0; count]);
        let mut embedding = Self { anchors, spectrum, shares, means, dimension, scale };
        if !(longest > 0.0 && longest.is_finite()) {
            return embedding;
        }
        gram.apply(|distance| *distance = (*distance * scale).powi(2));
        embedding.means = gram.column_iter().map(|column| column.mean()).collect();
        let (means, mean) = (&embedding.means, gram.mean());
        let gram = gram.map_with_location(|i, j, squared| -0.5 * (squared - means[i] - means[j] + mean));

        let (values, vectors) = if dimension == 0 {
            (gram.symmetric_eigenvalues(), DMatrix::zeros(0, 0))
        } else {
            let both = gram.symmetric_eigen();
            (both.eigenvalues, both.eigenvectors)
        };
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        embedding.spectrum = order.iter().map(|&at| values[at] / values[order[0]]).collect();
        for (axis, &at) in order.iter().enumerate().take(dimension) {
            let factor = if embedding.spectrum[axis] > NOTHING { values[at].sqrt().recip() } else { 0.0 };
            (0..count).for_each(|anchor| embedding.shares[anchor * dimension + axis] = factor * vectors[(anchor, at)]);
        }
        embedding
    }

    /// The items that the axes were fitted to.
    pub fn anchors(&self) -> &[u32] {
        &self.anchors
    }

    /// The anchors' spread along each of their principal axes, as a share of the first, from the largest down.
    ///
    /// Negative values show that the distances fit no Euclidean space. All are zero if the anchors coincide.
    pub fn spectrum(&self) -> &[f64] {
        &self.spectrum
    }

    /// The size of the most negative value in the [`spectrum`](Self::spectrum): 0 for Euclidean distances.
    pub fn strain(&self) -> f64 {
        self.spectrum.last().map_or(0.0, |least| (-least).max(0.0))
    }

    /// Sets the coordinates after the first `count` to zero.
    pub fn keep_axes(&mut self, count: usize) {
        let rows = self.shares.chunks_exact_mut(self.dimension.max(1));
        rows.for_each(|shares| shares.iter_mut().skip(count).for_each(|share| *share = 0.0));
    }

    /// Writes the first coordinates of an item of the same source, about the centroid of the anchors.
    #[inline]
    pub fn place(&self, source: &(impl DistanceSource + ?Sized), item: usize, coordinates: &mut [f64]) {
        coordinates.fill(0.0);
        let rows = self.shares.chunks_exact(self.dimension.max(1));
        for ((&anchor, mean), shares) in self.anchors.iter().zip(&self.means).zip(rows) {
            let squared = (source.distance(anchor as usize, item) * self.scale).powi(2);
            add_scaled(coordinates, 0.5 * (mean - squared) / self.scale, shares);
        }
    }

    /// Writes the projection on `other`'s axes of a `vector` that is given on this one's. Both have the same source.
    pub fn carry(&self, source: &(impl DistanceSource + ?Sized), vector: &[f64], other: &Self, carried: &mut [f64]) {
        // An axis is a combination of the anchors, and a projection is linear.
        let mut position = vec![0.0; carried.len()];
        carried.fill(0.0);
        for (&anchor, shares) in self.anchors.iter().zip(self.shares.chunks_exact(self.dimension.max(1))) {
            other.place(source, anchor as usize, &mut position);
            add_scaled(carried, crate::kernel::dot(vector, shares) * self.scale, &position);
        }
    }
}

/// Coordinates for every item along the first `dimension` principal axes of at most 200 evenly spaced ones.
pub fn classical_scaling(source: &(impl DistanceSource + ?Sized), dimension: usize) -> Result<Points<'static>, Error> {
    let (source, count) = (super::CheckedDistances::new(source)?, source.count());
    let anchors = (0..count as u32).step_by(count.div_ceil(PICTURE_ANCHORS).max(1));
    let embedding = Embedding::new(&source, anchors.collect(), dimension);
    let mut coordinates = vec![0.0; count * dimension];
    let rows = coordinates.par_chunks_exact_mut(dimension.max(1)).enumerate().with_min_len(64);
    rows.for_each(|(item, row)| embedding.place(&source, item, row));
    source.check()?;
    Points::from_vec(coordinates, dimension)
}
