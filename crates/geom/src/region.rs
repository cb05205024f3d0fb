//! Boxes and half-spaces.

use crate::{Error, kernel};

/// A closed box with sides along the axes. It may be flat.
#[derive(Debug, Clone, PartialEq)]
pub struct Aabb {
    min: Vec<f64>,
    max: Vec<f64>,
}

impl Aabb {
    /// The box between two corners.
    pub fn new(min: impl Into<Vec<f64>>, max: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let (min, max) = (min.into(), max.into());
        if min.is_empty() {
            return Err(Error::ZeroDimension);
        }
        if max.len() != min.len() {
            return Err(Error::WrongDimension { what: "the upper corner", expected: min.len(), found: max.len() });
        }
        match (0..min.len()).find(|&i| !(min[i].is_finite() && max[i].is_finite() && min[i] <= max[i])) {
            Some(axis) => Err(Error::BadBox { axis, min: min[axis], max: max[axis] }),
            None => Ok(Self { min, max }),
        }
    }

    /// The number of axes.
    pub fn dimension(&self) -> usize {
        self.min.len()
    }

    /// The lower corner.
    pub fn min(&self) -> &[f64] {
        &self.min
    }

    /// The upper corner.
    pub fn max(&self) -> &[f64] {
        &self.max
    }

    /// The distance between the corners.
    pub fn diagonal(&self) -> f64 {
        kernel::distance(&self.min, &self.max)
    }

    /// The product of the sides.
    pub fn volume(&self) -> f64 {
        self.min.iter().zip(&self.max).map(|(low, high)| high - low).product()
    }

    /// Whether a point of the same dimension is inside or on the boundary.
    pub fn contains(&self, point: &[f64]) -> bool {
        point.len() == self.dimension()
            && point.iter().enumerate().all(|(i, x)| (self.min[i]..=self.max[i]).contains(x))
    }

    /// The box as half-spaces: for each axis in turn, the lower side and then the upper.
    pub fn half_spaces(&self) -> Vec<HalfSpace> {
        let side = |axis: usize, sign: f64, bound: f64| {
            let mut normal = vec![0.0; self.dimension()];
            normal[axis] = sign;
            HalfSpace { normal, offset: sign * bound }
        };
        (0..self.dimension()).flat_map(|i| [side(i, -1.0, self.min[i]), side(i, 1.0, self.max[i])]).collect()
    }
}

/// The points x with normal · x ≤ offset.
#[derive(Debug, Clone, PartialEq)]
pub struct HalfSpace {
    normal: Vec<f64>,
    offset: f64,
}

impl HalfSpace {
    /// The normal points outwards and may have any length but zero.
    pub fn new(normal: impl Into<Vec<f64>>, offset: f64) -> Result<Self, Error> {
        let normal = normal.into();
        let valid = offset.is_finite() && normal.iter().all(|x| x.is_finite()) && normal.iter().any(|&x| x != 0.0);
        if valid { Ok(Self { normal, offset }) } else { Err(Error::BadHalfSpace) }
    }

    /// The outward normal, as given.
    pub fn normal(&self) -> &[f64] {
        &self.normal
    }

    /// The largest value of normal · x in the half-space.
    pub fn offset(&self) -> f64 {
        self.offset
    }
}
