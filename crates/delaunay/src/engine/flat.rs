//! The smallest flat through some points, found exactly.
//!
//! A k-flat projects one-to-one on some k coordinate axes. Orientation within the flat is orientation on those axes,
//! and the power test takes its heights from all coordinates, so no point is ever rotated or rounded. The axes are the
//! pivot columns of an echelon form, which depend on the flat alone and not on the points that span it.

use delone_predicates::{Sign, orientation};
use smallvec::SmallVec;

use crate::Error;

/// The highest dimension of a flat. Beyond it the filters fail on ordinary input, and big integers are far too slow.
pub(crate) const MAX_DIMENSION: usize = 31;

#[derive(Debug, Clone)]
pub(crate) struct Flat {
    /// Affinely independent points that span the flat.
    basis: Vec<Vec<f64>>,
    /// Every axis: first those of the projection, then the rest, each part in ascending order.
    axes: Vec<usize>,
}

impl Flat {
    /// The flat through no point, in a space of the given dimension.
    pub(crate) fn empty(dimension: usize) -> Self {
        Self { basis: Vec::new(), axes: (0..dimension).collect() }
    }

    pub(crate) fn through<'a>(points: impl Iterator<Item = &'a [f64]>, dimension: usize) -> Result<Self, Error> {
        let mut flat = Self::empty(dimension);
        for point in points {
            flat.extend(point);
            if flat.dimension() > MAX_DIMENSION {
                return Err(Error::TooManyDimensions { limit: MAX_DIMENSION });
            }
            if flat.dimension() == dimension {
                break;
            }
        }
        Ok(flat)
    }

    /// Zero for the empty flat too.
    pub(crate) fn dimension(&self) -> usize {
        self.basis.len().saturating_sub(1)
    }

    /// The axes of the projection.
    pub(crate) fn axes(&self) -> &[usize] {
        &self.axes[..self.dimension()]
    }

    pub(crate) fn has_leading_axes(&self) -> bool {
        self.axes().iter().copied().eq(0..self.dimension())
    }

    /// The coordinates of a point, with those of the projection first.
    pub(crate) fn arrange(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        self.axes.iter().map(|&axis| point[axis])
    }

    pub(crate) fn contains(&self, point: &[f64]) -> bool {
        !self.basis.is_empty() && self.departure(point).is_none()
    }

    /// Grows the flat to hold a point, and tells whether that changed it.
    pub(super) fn extend(&mut self, point: &[f64]) -> bool {
        if !self.basis.is_empty() {
            let Some(place) = self.departure(point) else { return false };
            let k = self.dimension();
            self.axes[k..=place].rotate_right(1);
            self.axes[..=k].sort_unstable();
        }
        self.basis.push(point.to_vec());
        true
    }

    /// The place in `axes` of the first axis along which the point leaves the flat.
    fn departure(&self, point: &[f64]) -> Option<usize> {
        let k = self.dimension();
        let points = || self.basis.iter().map(Vec::as_slice).chain([point]);
        let mut shadows = SmallVec::<[f64; 32]>::new();
        (k..self.axes.len()).find(|&place| {
            let axis = self.axes[place];
            if self.basis.iter().all(|other| other[axis] == point[axis]) {
                return false;
            }
            shadows.clear();
            for point in points() {
                shadows.extend(self.axes().iter().chain([&axis]).map(|&axis| point[axis]));
            }
            orientation(&shadows.chunks_exact(k + 1).collect::<SmallVec<[_; 8]>>()) != Sign::Zero
        })
    }
}
