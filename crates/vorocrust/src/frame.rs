//! The coordinates that the work is done in: near the origin, and near unit size.
//!
//! Invariant: a point of the input goes into the frame and back without rounding, so corners stay exactly where they are.

use delone_geom::{Aabb, kernel};

use crate::Place;

/// A point or a direction in the frame. In the plane its third coordinate is 0.
pub(crate) type Vector = nalgebra::Vector3<f64>;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Frame {
    /// 2 or 3.
    pub(crate) dimension: usize,
    origin: Vector,
    /// A power of two.
    scale: f64,
}

impl Frame {
    /// The frame for an input in this box.
    pub(crate) fn around(bounds: &Aabb) -> Self {
        let (mut origin, mut reach) = (Vector::zeros(), 0.0f64);
        for (axis, (&low, &high)) in bounds.min().iter().zip(bounds.max()).enumerate() {
            // Numbers within a factor of two of each other have an exact difference. Any other range is already no
            // farther from zero than it is long.
            if (low > 0.0 && high / 2.0 <= low) || (high < 0.0 && low / 2.0 >= high) {
                origin[axis] = low;
            }
            reach = reach.max((low - origin[axis]).abs()).max((high - origin[axis]).abs());
        }
        Self { dimension: bounds.dimension(), origin, scale: kernel::unit_scale(reach) }
    }

    #[inline]
    pub(crate) fn point_in(&self, point: &[f64]) -> Vector {
        Vector::from_fn(|axis, _| point.get(axis).map_or(0.0, |x| (x - self.origin[axis]) * self.scale))
    }

    /// The first [`dimension`](Self::dimension) coordinates count.
    #[inline]
    pub(crate) fn point_out(&self, point: Vector) -> [f64; 3] {
        (point / self.scale + self.origin).into()
    }

    #[inline]
    pub(crate) fn length_in(&self, length: f64) -> f64 {
        length * self.scale
    }

    #[inline]
    pub(crate) fn length_out(&self, length: f64) -> f64 {
        length / self.scale
    }

    /// Areas, in the plane.
    #[inline]
    pub(crate) fn volume_out(&self, volume: f64) -> f64 {
        (0..self.dimension).fold(volume, |volume, _| volume / self.scale)
    }

    /// How far a point of the input's box may move in [`point_out`](Self::point_out), as a length in the frame.
    pub(crate) fn rounding(&self) -> f64 {
        f64::EPSILON * (2.0 + self.origin.amax() * self.scale)
    }

    /// The least size of a cell. Its faces are then within about 1e-5 of its size of their places.
    pub(crate) fn least_size(&self) -> f64 {
        1e5 * self.rounding()
    }

    pub(crate) fn place(&self, point: Vector) -> Place {
        Place::new(&self.point_out(point)[..self.dimension])
    }
}
