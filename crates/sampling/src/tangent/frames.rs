//! A tangent frame for each point of a sample.

use delone_geom::kernel::dot;
use delone_geom::{Points, orthonormal_basis};
use delone_spatial::Index;
use rayon::prelude::*;

use super::FrameEstimator;

/// Frames that cannot be. Rows count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FrameError {
    /// No frame of this dimension fits in the space.
    #[error("a frame in {ambient} dimensions has from 1 to {ambient} axes, not {dimension}")]
    Dimension {
        /// The number of axes asked for.
        dimension: usize,
        /// The dimension of the space.
        ambient: usize,
    },
    /// The vectors do not divide into whole frames.
    #[error("{vectors} vectors do not make whole frames of {dimension}")]
    Incomplete {
        /// The number of vectors given.
        vectors: usize,
        /// The number in a frame.
        dimension: usize,
    },
    /// A frame's vectors span too few dimensions.
    #[error("the vectors of the frame at row {row} are linearly dependent")]
    Dependent {
        /// The point whose frame is at fault.
        row: usize,
    },
}

/// For each point, orthonormal axes that span its tangent space.
#[derive(Debug, Clone, PartialEq)]
pub struct Frames {
    axes: Vec<f64>,
    dimension: usize,
    ambient: usize,
}

impl Frames {
    /// Frames that the caller knows: `dimension` vectors for each point in turn, which need not be orthonormal.
    pub fn from_vectors(vectors: &Points<'_>, dimension: usize) -> Result<Self, FrameError> {
        let mut frames = Self::zeroed(vectors.len() / dimension.max(1), dimension, vectors.dimension())?;
        if !vectors.len().is_multiple_of(dimension) {
            return Err(FrameError::Incomplete { vectors: vectors.len(), dimension });
        }
        let size = dimension * frames.ambient;
        for (row, (frame, given)) in frames.axes.chunks_mut(size).zip(vectors.as_flat().chunks(size)).enumerate() {
            let basis = Points::from_slice(given, frames.ambient).and_then(|given| orthonormal_basis(&given));
            frame.copy_from_slice(&basis.map_err(|_| FrameError::Dependent { row })?);
        }
        Ok(frames)
    }

    /// Estimates a frame at each indexed point, with a [`FrameEstimator`].
    pub fn estimate(index: &Index<'_>, dimension: usize) -> Result<Self, FrameError> {
        let points = index.points();
        let mut frames = Self::zeroed(points.len(), dimension, points.dimension())?;
        frames.axes.par_chunks_mut(dimension * points.dimension()).enumerate().with_min_len(256).for_each_init(
            || (FrameEstimator::new(dimension), index.search()),
            |(estimator, search), (row, frame)| _ = estimator.estimate(points, search.start(&points[row]), frame),
        );
        Ok(frames)
    }

    fn zeroed(count: usize, dimension: usize, ambient: usize) -> Result<Self, FrameError> {
        if !(1..=ambient).contains(&dimension) {
            return Err(FrameError::Dimension { dimension, ambient });
        }
        Ok(Self { axes: vec![0.0; count * dimension * ambient], dimension, ambient })
    }

    /// The number of frames.
    pub fn len(&self) -> usize {
        self.axes.len() / (self.dimension * self.ambient)
    }

    /// Whether there are no frames.
    pub fn is_empty(&self) -> bool {
        self.axes.is_empty()
    }

    /// The number of axes in a frame.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of coordinates in an axis.
    pub fn ambient_dimension(&self) -> usize {
        self.ambient
    }

    /// The axes at a point, one after another.
    ///
    /// # Panics
    /// If the row is out of range, as indexing does.
    #[inline]
    pub fn frame(&self, row: usize) -> &[f64] {
        let size = self.dimension * self.ambient;
        &self.axes[row * size..][..size]
    }

    /// The sum of the squared sines of the principal angles between two frames.
    ///
    /// # Panics
    /// If a row is out of range, as indexing does.
    pub fn squared_sine(&self, a: usize, b: usize) -> f64 {
        let axes = |row: usize| self.frame(row).chunks_exact(self.ambient);
        self.dimension as f64 - axes(a).flat_map(|x| axes(b).map(move |y| dot(x, y).powi(2))).sum::<f64>()
    }

    /// A copy of the frames at the given rows, in the given order.
    ///
    /// # Panics
    /// If a row is out of range, as indexing does.
    pub fn select(&self, rows: &[u32]) -> Self {
        Self { axes: rows.iter().flat_map(|&row| self.frame(row as usize)).copied().collect(), ..*self }
    }
}
