//! Points whose dimension is a run-time value.
//!
//! Invariant: the dimension is at least 1, every coordinate is finite, and every row has a `u32` index. Algorithms
//! rely on it and do not check again.

use std::borrow::Cow;
use std::ops::Index;
use std::slice::ChunksExact;

use rayon::prelude::*;

use crate::{Aabb, Error, kernel};

/// Rows of finite coordinates, stored flat, and either owned or borrowed.
///
/// ```
/// use delone_geom::Points;
///
/// let borrowed = Points::from_slice(&[0.0, 0.0, 1.0, 2.0], 2)?;
/// let owned = Points::from_rows((0..2).map(|i| vec![i as f64, 2.0 * i as f64]))?;
/// assert_eq!(borrowed, owned);
/// assert_eq!(owned[1], [1.0, 2.0]);
/// # Ok::<(), delone_geom::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Points<'a> {
    coordinates: Cow<'a, [f64]>,
    dimension: usize,
}

impl Points<'static> {
    /// Takes over coordinates stored row after row.
    pub fn from_vec(coordinates: Vec<f64>, dimension: usize) -> Result<Self, Error> {
        Self::checked(Cow::Owned(coordinates), dimension)
    }

    /// Copies rows of equal length. With no row to tell the dimension, this is [`Error::ZeroDimension`].
    pub fn from_rows<R: AsRef<[f64]>>(rows: impl IntoIterator<Item = R>) -> Result<Self, Error> {
        let (mut coordinates, mut dimension) = (Vec::new(), None);
        for (row, point) in rows.into_iter().enumerate() {
            let found = point.as_ref().len();
            let expected = *dimension.get_or_insert(found);
            if found != expected {
                return Err(Error::Ragged { row, expected, found });
            }
            coordinates.extend_from_slice(point.as_ref());
        }
        Self::from_vec(coordinates, dimension.unwrap_or(0))
    }
}

impl<'a> Points<'a> {
    /// The most rows. Indices above it are free for algorithms to use as marks.
    pub const MAX_LEN: usize = i32::MAX as usize;

    /// Borrows coordinates stored row after row.
    pub fn from_slice(coordinates: &'a [f64], dimension: usize) -> Result<Self, Error> {
        Self::checked(Cow::Borrowed(coordinates), dimension)
    }

    /// Borrows fixed-size rows.
    pub fn from_arrays<const D: usize>(rows: &'a [[f64; D]]) -> Result<Self, Error> {
        Self::from_slice(rows.as_flattened(), D)
    }

    fn checked(coordinates: Cow<'a, [f64]>, dimension: usize) -> Result<Self, Error> {
        if dimension == 0 {
            return Err(Error::ZeroDimension);
        }
        let (count, rest) = (coordinates.len() / dimension, coordinates.len() % dimension);
        if rest != 0 {
            return Err(Error::Ragged { row: count, expected: dimension, found: rest });
        }
        if count > Self::MAX_LEN {
            return Err(Error::TooManyPoints { count, limit: Self::MAX_LEN });
        }
        match coordinates.iter().position(|x| !x.is_finite()) {
            Some(at) => Err(Error::NotFinite { row: at / dimension, column: at % dimension, value: coordinates[at] }),
            None => Ok(Self { coordinates, dimension }),
        }
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Whether there are no rows.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The number of coordinates in a row.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// All coordinates, row after row.
    #[inline]
    pub fn as_flat(&self) -> &[f64] {
        &self.coordinates
    }

    /// The rows in order.
    #[inline]
    pub fn iter(&self) -> ChunksExact<'_, f64> {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The same points, borrowed.
    pub fn view(&self) -> Points<'_> {
        Points { coordinates: Cow::Borrowed(&self.coordinates), dimension: self.dimension }
    }

    /// The same points, copied if they were borrowed.
    pub fn into_owned(self) -> Points<'static> {
        Points { coordinates: Cow::Owned(self.coordinates.into_owned()), dimension: self.dimension }
    }

    /// The coordinates, row after row, copied if they were borrowed.
    pub fn into_flat(self) -> Vec<f64> {
        self.coordinates.into_owned()
    }

    /// A copy of the given rows, in the given order.
    ///
    /// # Panics
    /// If a row is out of range, as indexing does.
    pub fn select(&self, rows: &[u32]) -> Points<'static> {
        let mut coordinates = vec![0.0; rows.len() * self.dimension];
        #[inline(always)]
        fn copy(from: &[f64], rows: &[u32], to: &mut [f64], dimension: usize) {
            for (to, &row) in to.chunks_exact_mut(dimension).zip(rows) {
                to.copy_from_slice(&from[row as usize * dimension..][..dimension]);
            }
        }
        const CHUNK: usize = 4096;
        let chunks = coordinates.par_chunks_mut(CHUNK * self.dimension).zip(rows.par_chunks(CHUNK));
        // A copy of known length is no call, so the processor can wait for many rows at once.
        chunks.for_each(|(to, rows)| match self.dimension {
            2 => copy(&self.coordinates, rows, to, 2),
            3 => copy(&self.coordinates, rows, to, 3),
            4 => copy(&self.coordinates, rows, to, 4),
            dimension => copy(&self.coordinates, rows, to, dimension),
        });
        Points { coordinates: Cow::Owned(coordinates), dimension: self.dimension }
    }

    /// The rows that are not among `rows`, ascending.
    ///
    /// # Panics
    /// If a row is out of range, as indexing does.
    pub fn rows_other_than(&self, rows: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let mut wanted = vec![true; self.len()];
        rows.into_iter().for_each(|row| wanted[row as usize] = false);
        (0..self.len() as u32).filter(|&row| wanted[row as usize]).collect()
    }

    /// The smallest box around the points, or `None` if there are none.
    pub fn bounds(&self) -> Option<Aabb> {
        let mut min = self.iter().next()?.to_vec();
        let mut max = min.clone();
        for point in self.iter() {
            for ((low, high), &x) in min.iter_mut().zip(&mut max).zip(point) {
                (*low, *high) = (low.min(x), high.max(x));
            }
        }
        Aabb::new(min, max).ok()
    }

    /// The points scaled so that squared distances neither overflow nor underflow, and the factor used.
    ///
    /// The factor is a power of two, so no ratio of lengths changes. It is 1, and nothing is copied, unless the
    /// largest coordinate is beyond 2^±64.
    pub fn well_scaled(&self) -> (Points<'_>, f64) {
        let factor = kernel::safe_scale(kernel::largest_magnitude(&self.coordinates));
        if factor == 1.0 {
            return (self.view(), factor);
        }
        let coordinates = self.coordinates.iter().map(|x| x * factor).collect();
        (Points { coordinates, dimension: self.dimension }, factor)
    }
}

impl Index<usize> for Points<'_> {
    type Output = [f64];

    #[inline(always)]
    fn index(&self, row: usize) -> &[f64] {
        &self.coordinates[row * self.dimension..][..self.dimension]
    }
}

impl<'p> IntoIterator for &'p Points<'_> {
    type Item = &'p [f64];
    type IntoIter = ChunksExact<'p, f64>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
