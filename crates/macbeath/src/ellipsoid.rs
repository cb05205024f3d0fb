//! Ellipsoids, each of which is also an affine frame: that in which it is the unit ball.
//!
//! Invariant: the matrix is invertible, and its inverse is kept.

use delone_geom::kernel::dot;

use crate::Error;
use crate::dense::{apply, invert};

/// The points c + L u with |u| ≤ 1.
///
/// ```
/// use delone_geom::Aabb;
/// use delone_macbeath::Polytope;
///
/// let rectangle = Polytope::new(&Aabb::new([0.0, 0.0], [8.0, 2.0])?.half_spaces())?;
/// assert!((rectangle.inscribed_ellipsoid().gauge(&[6.0, 1.0])? - 0.5).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Ellipsoid {
    centre: Vec<f64>,
    matrix: Vec<f64>,
    pub(crate) inverse: Vec<f64>,
}

impl Ellipsoid {
    pub(crate) fn new(centre: Vec<f64>, matrix: Vec<f64>) -> Result<Self, Error> {
        let inverse = invert(&matrix, centre.len()).ok_or(Error::IllConditioned)?.0;
        Ok(Self { centre, matrix, inverse })
    }

    /// The centre c.
    pub fn centre(&self) -> &[f64] {
        &self.centre
    }

    /// The matrix L, row after row. Its columns are conjugate radii, and need not be perpendicular.
    pub fn matrix(&self) -> &[f64] {
        &self.matrix
    }

    /// The least factor by which the ellipsoid must be scaled about its centre to hold `point`: at most 1 inside.
    pub fn gauge(&self, point: &[f64]) -> Result<f64, Error> {
        Ok(self.local("the point", point)?.iter().fold(0.0, |length, &x| x.hypot(length)))
    }

    /// Refuses a vector of another dimension, or that is not finite.
    pub(crate) fn check(&self, what: &'static str, vector: &[f64]) -> Result<(), Error> {
        if vector.len() != self.centre.len() {
            return Err(Error::WrongDimension { what, expected: self.centre.len(), found: vector.len() });
        }
        match vector.iter().position(|x| !x.is_finite()) {
            Some(index) => Err(Error::NotFinite { what, index, value: vector[index] }),
            None => Ok(()),
        }
    }

    /// The coordinates u of a point that has not been checked yet.
    pub(crate) fn local(&self, what: &'static str, point: &[f64]) -> Result<Vec<f64>, Error> {
        self.check(what, point)?;
        let mut u = vec![0.0; point.len()];
        self.write_local(point, &mut u);
        Ok(u)
    }

    /// Writes the coordinates u of a point.
    #[inline(always)]
    pub(crate) fn write_local(&self, point: &[f64], u: &mut [f64]) {
        for (u, row) in u.iter_mut().zip(self.inverse.chunks_exact(point.len())) {
            *u = row.iter().zip(point).zip(&self.centre).map(|((entry, x), centre)| entry * (x - centre)).sum();
        }
    }

    /// The ellipsoid that has `centre` and `matrix` in this frame, with the latter multiplied by `scale`.
    pub(crate) fn place(&self, centre: &[f64], matrix: &[f64], scale: f64) -> Result<Self, Error> {
        let d = centre.len();
        let moved = (0..d).map(|j| self.centre[j] + dot(&self.matrix[j * d..][..d], centre)).collect();
        let mut product = vec![0.0; d * d];
        for k in 0..d {
            let (column, mut image): (Vec<f64>, _) =
                ((0..d).map(|j| scale * matrix[j * d + k]).collect(), vec![0.0; d]);
            apply(&self.matrix, &column, &mut image);
            (0..d).for_each(|j| product[j * d + k] = image[j]);
        }
        Self::new(moved, product)
    }
}
