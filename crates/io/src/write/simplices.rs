//! What the writers need of a complex: simplices in a flat list, with no adjacency.

use std::borrow::Cow;

use delone_complex::Complex;
use delone_geom::Points;

use crate::Cause;

/// Simplices to be written. A `&Complex` converts to this.
///
/// A triangulation's flat list of simplices can be written as it is, without the cost of building a [`Complex`].
#[derive(Debug, Clone)]
pub struct Simplices<'a> {
    dimension: usize,
    vertices: Cow<'a, [u32]>,
}

impl<'a> Simplices<'a> {
    /// Simplices stored one after another, each as `dimension + 1` rows of the points. A writer checks them.
    pub fn new(dimension: usize, vertices: &'a [u32]) -> Self {
        // No simplex on rows of points has a higher dimension, and this keeps its width from overflowing.
        Self { dimension: dimension.min(Points::MAX_LEN), vertices: Cow::Borrowed(vertices) }
    }

    pub(super) fn view(&self) -> Simplices<'_> {
        Simplices::new(self.dimension, &self.vertices)
    }

    /// One list for each dimension that occurs, from the lowest up.
    pub(super) fn by_dimension(mut lists: Vec<Self>) -> Vec<Self> {
        lists.sort_by_key(|list| list.dimension);
        lists.dedup_by(|later, first| {
            let is_alike = later.dimension == first.dimension;
            is_alike.then(|| first.vertices.to_mut().extend_from_slice(&later.vertices)).is_some()
        });
        lists
    }

    pub(super) fn dimension(&self) -> usize {
        self.dimension
    }

    pub(super) fn len(&self) -> usize {
        self.vertices.len() / (self.dimension + 1)
    }

    pub(super) fn as_flat(&self) -> &[u32] {
        &self.vertices
    }

    /// Checks that every simplex is whole and names rows of `points`.
    pub(super) fn check(&self, points: &Points<'_>) -> Result<(), Cause> {
        let expected = self.dimension + 1;
        let found = self.vertices.len() % expected;
        match self.vertices.iter().copied().max() {
            _ if found != 0 => Err(Cause::Ragged { expected, found }),
            Some(vertex) if vertex as usize >= points.len() => {
                Err(Cause::MissingVertex { vertex, count: points.len() })
            }
            _ => Ok(()),
        }
    }

    /// The simplices, or their distinct faces of a lower dimension.
    pub(super) fn up_to(self, dimension: usize) -> Result<Self, Cause> {
        if self.dimension <= dimension {
            return Ok(self);
        }
        let faces = Complex::new(self.dimension, self.vertices.into_owned())?.faces(dimension);
        Ok(Self { dimension, vertices: Cow::Owned(faces.concat()) })
    }
}

impl<'a> From<&'a Complex> for Simplices<'a> {
    fn from(complex: &'a Complex) -> Self {
        Self::new(complex.dimension(), complex.as_flat())
    }
}
