//! The orientation of a simplex: the sign of the determinant of its edges from the first vertex.

use crate::Sign;
use crate::dyadic::common_unit;
use crate::exact::{Integer, IntegerMatrix};
use crate::filter::{self, Entries};

/// The orientation of k + 1 points in their first k coordinates: the sign of `det(p_1 - p_0, .., p_k - p_0)`.
///
/// It is positive for a triangle that turns anticlockwise, and zero exactly if the points are affinely dependent.
///
/// ```
/// use delone_predicates::{Sign, orientation};
///
/// assert_eq!(orientation(&[&[0.0, 0.0], &[1e-300, 0.0], &[1e300, 1e-300]]), Sign::Positive);
/// ```
///
/// # Panics
/// If there is no point, or a point has fewer than k coordinates.
pub fn orientation(points: &[&[f64]]) -> Sign {
    let (origin, others) = points.split_first().expect("a simplex needs a point");
    let size = others.len();
    let mut edges = Entries::new();
    for point in others {
        edges.extend(point[..size].iter().zip(&origin[..size]).map(|(x, o)| x - o));
    }
    filter::estimate(&mut edges, size, 0.0).or_exactly(|| Edges::new(points))
}

pub(crate) struct Edges<'a> {
    points: &'a [&'a [f64]],
    unit: i32,
}

impl<'a> Edges<'a> {
    #[inline]
    pub(crate) fn new(points: &'a [&'a [f64]]) -> Self {
        Self { points, unit: common_unit(points.iter().flat_map(|point| &point[..points.len() - 1])) }
    }
}

impl IntegerMatrix for Edges<'_> {
    fn size(&self) -> usize {
        self.points.len() - 1
    }

    fn unit(&self) -> i64 {
        i64::from(self.unit) * self.size() as i64
    }

    #[inline]
    fn fill<I: Integer>(&self, entries: &mut [I]) {
        let size = self.size();
        for j in 0..size {
            let origin = I::in_units(self.points[0][j], self.unit);
            for (i, point) in self.points[1..].iter().enumerate() {
                entries[i * size + j] = I::in_units(point[j], self.unit).minus(&origin);
            }
        }
    }
}
