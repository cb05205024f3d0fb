//! The orientation of a simplex: the sign of the determinant of its edges from the first vertex.

use smallvec::SmallVec;

use crate::dyadic::common_unit;
use crate::exact::{Integer, IntegerMatrix};
use crate::filter::{self, Entries};
use crate::{Sign, determinant_sign, fixed};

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
    by_size!(points.len(), N => fixed::orientation_of_slice::<N>(points), _ => eliminated_orientation(points))
}

/// A vertex of a positively oriented simplex whose opposite facet has `query` strictly on its far side, or `None` if
/// the closed simplex holds the query. As in [`orientation`], only the first k coordinates count.
///
/// ```
/// use delone_predicates::separating_facet;
///
/// let triangle: [&[f64]; 3] = [&[0.0, 0.0], &[2.0, 0.0], &[0.0, 2.0]];
/// assert_eq!(separating_facet(&triangle, &[1.0, 1.0]), None);
/// assert_eq!(separating_facet(&triangle, &[1.0, -1e-300]), Some(2));
/// ```
///
/// # Panics
/// If a point has fewer than k coordinates.
pub fn separating_facet(points: &[&[f64]], query: &[f64]) -> Option<usize> {
    by_size!(points.len(), N => fixed::separating_facet::<N>(std::array::from_fn(|i| points[i]), query), _ => {
        first_separating(&mut SmallVec::<[_; 12]>::from_slice(points), query, eliminated_orientation)
    })
}

#[inline(always)]
pub(crate) fn first_separating<'a>(
    points: &mut [&'a [f64]],
    query: &'a [f64],
    orient: impl Fn(&[&[f64]]) -> Sign,
) -> Option<usize> {
    (0..points.len()).find(|&i| with_replaced(points, i, query, &orient) == Sign::Negative)
}

/// The orientation with `query` in place of one of the points.
#[inline(always)]
pub(crate) fn with_replaced<'a>(
    points: &mut [&'a [f64]],
    place: usize,
    query: &'a [f64],
    orient: impl Fn(&[&[f64]]) -> Sign,
) -> Sign {
    let replaced = std::mem::replace(&mut points[place], query);
    let sign = orient(points);
    points[place] = replaced;
    sign
}

/// [`orientation`] through the filter for any size and scale.
pub(crate) fn eliminated_orientation(points: &[&[f64]]) -> Sign {
    let (origin, others) = points.split_first().expect("a simplex needs a point");
    let size = others.len();
    let mut edges = Entries::new();
    for point in others {
        edges.extend(point[..size].iter().zip(&origin[..size]).map(|(x, o)| x - o));
    }
    filter::estimate(&mut edges, size, 0.0).or_exactly(|| Edges::new(points))
}

/// Whether `origin` and the others take at most two values on each axis of `origin`, as a cell of any grid does.
pub(crate) fn are_corners<'a>(origin: &[f64], others: impl Iterator<Item = &'a [f64]> + Clone) -> bool {
    origin.iter().enumerate().all(|(axis, &near)| {
        let mut far = others.clone().map(|point| point[axis]).filter(|&x| x != near);
        far.next().is_none_or(|first| far.all(|x| x == first))
    })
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

    /// Among the corners of a box, each column is a side's length times zeros and ones of one sign.
    fn shortcut(&self) -> Option<Sign> {
        let (origin, others) = (&self.points[0][..self.size()], &self.points[1..]);
        are_corners(origin, others.iter().copied()).then(|| {
            let step = |(x, o): (&f64, &f64)| f64::from(i8::from(x > o) - i8::from(x < o));
            let steps: Entries = others.iter().flat_map(|point| point.iter().zip(origin).map(step)).collect();
            determinant_sign(&steps, self.size())
        })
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
