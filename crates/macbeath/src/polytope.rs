//! Convex bodies given by half-spaces.
//!
//! Invariant: a polytope is bounded and has an interior, and its canonical form is known.

use std::sync::Arc;

use delone_geom::kernel::dot;
use delone_geom::{Control, HalfSpace};

use crate::canonical::Canonical;
use crate::interior::System;
use crate::{Ellipsoid, Error, reduce};

/// A bounded intersection of half-spaces that has an interior. Clones share their storage.
///
/// ```
/// use delone_geom::{Aabb, HalfSpace};
/// use delone_macbeath::{Error, Polytope};
///
/// let square = Polytope::new(&Aabb::new([0.0, 0.0], [1.0, 1.0])?.half_spaces())?;
/// let corner = square.cut(HalfSpace::new([1.0, 1.0], 0.3)?)?;
/// assert!(corner.gauge(square.centre())? > 1.0);
/// assert!(matches!(corner.cut(HalfSpace::new([-1.0, 0.0], -0.5)?), Err(Error::Empty { .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Polytope {
    half_spaces: Arc<[HalfSpace]>,
    pub(crate) form: Arc<Canonical>,
}

impl Polytope {
    /// The intersection of the half-spaces, which keep their rows. One that is empty, flat or unbounded is refused.
    pub fn new(half_spaces: &[HalfSpace]) -> Result<Self, Error> {
        let form = Arc::new(Canonical::new(&System::new(half_spaces)?)?);
        Ok(Self { half_spaces: half_spaces.into(), form })
    }

    /// The part within one more half-space, which becomes the last row. The centre is found anew.
    pub fn cut(&self, half_space: HalfSpace) -> Result<Self, Error> {
        Self::new(&[&self.half_spaces[..], &[half_space]].concat())
    }

    /// The dimension of the space.
    pub fn dimension(&self) -> usize {
        self.centre().len()
    }

    /// The half-spaces, as they were given.
    pub fn half_spaces(&self) -> &[HalfSpace] {
        &self.half_spaces
    }

    /// A point deep inside: the centre of the [inscribed ellipsoid](Self::inscribed_ellipsoid).
    pub fn centre(&self) -> &[f64] {
        self.form.frame.centre()
    }

    /// The largest ellipsoid inside, whose radii are typically right to a per cent. Scaled by d, it holds the polytope.
    ///
    /// Above [`MAX_HIERARCHY_DIMENSION`](crate::MAX_HIERARCHY_DIMENSION) it is inside, but only roughly the largest.
    pub fn inscribed_ellipsoid(&self) -> &Ellipsoid {
        &self.form.frame
    }

    /// The least factor by which the polytope must be scaled about its centre to hold `point`: at most 1 inside.
    pub fn gauge(&self, point: &[f64]) -> Result<f64, Error> {
        let gauge = self.form.facets.gauge(&self.form.frame.local("the point", point)?).1;
        Ok(if gauge.is_nan() { f64::INFINITY } else { gauge })
    }

    /// The image under the affine map that makes the inscribed ellipsoid the unit ball.
    pub fn canonical(&self) -> Result<Self, Error> {
        let polars = self.form.facets.polars().chunks_exact(self.dimension());
        Self::from_rows(polars.map(|polar| (polar.to_vec(), 1.0)))
    }

    /// The expanded body K_δ: the polytope scaled by 1 + `expansion` about its centre. No point of it is farther from
    /// the polytope than `expansion` diameters.
    pub fn expanded(&self, expansion: f64) -> Result<Self, Error> {
        check_expansion(expansion)?;
        Self::from_rows(self.half_spaces.iter().map(|side| {
            (side.normal().to_vec(), side.offset() + expansion * (side.offset() - dot(side.normal(), self.centre())))
        }))
    }

    /// The same body from only the half-spaces that it needs, in their order. Of equal ones the first stays.
    ///
    /// ```
    /// use delone_geom::{Aabb, Control, HalfSpace};
    /// use delone_macbeath::Polytope;
    ///
    /// let square = Polytope::new(&Aabb::new([0.0, 0.0], [1.0, 1.0])?.half_spaces())?;
    /// let touched = square.cut(HalfSpace::new([1.0, 1.0], 2.0)?)?;
    /// assert_eq!(touched.without_redundant(&Control::default())?.half_spaces(), square.half_spaces());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn without_redundant(&self, control: &Control) -> Result<Self, Error> {
        self.select(&reduce::essential(&self.form.facets, control)?)
    }

    /// A body of few of the half-spaces, between this one and its [expansion](Self::expanded).
    pub fn reduced(&self, expansion: f64, control: &Control) -> Result<Self, Error> {
        check_expansion(expansion)?;
        self.select(&reduce::approximation(&self.form.facets, expansion, control)?)
    }

    fn select(&self, rows: &[u32]) -> Result<Self, Error> {
        Self::new(&rows.iter().map(|&row| self.half_spaces[row as usize].clone()).collect::<Vec<_>>())
    }

    /// From computed normals and offsets, which may have overflowed.
    pub(crate) fn from_rows(rows: impl Iterator<Item = (Vec<f64>, f64)>) -> Result<Self, Error> {
        let half_spaces = rows.map(|(normal, offset)| HalfSpace::new(normal, offset).or(Err(Error::IllConditioned)));
        Self::new(&half_spaces.collect::<Result<Vec<_>, _>>()?)
    }
}

fn check_expansion(value: f64) -> Result<(), Error> {
    let refusal = Error::OutOfRange { what: "the expansion", value, range: "finite and not negative" };
    if value >= 0.0 && value.is_finite() { Ok(()) } else { Err(refusal) }
}
