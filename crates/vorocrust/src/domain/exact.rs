//! Exact signs of points in the frame.

use delone_predicates::{Sign, fixed};

use crate::frame::Vector;

/// Positive if the point is on the side that the triangle's normal points to.
#[inline]
pub(super) fn side_of([a, b, c]: [Vector; 3], point: Vector) -> Sign {
    let points: [[f64; 3]; 4] = [a, b, c, point].map(Into::into);
    fixed::orientation::<4>(|i| &points[i])
}

/// The two coordinates that are left on looking down an axis.
#[inline]
pub(super) fn shadow(point: Vector, axis: usize) -> [f64; 2] {
    [point[(axis + 1) % 3], point[(axis + 2) % 3]]
}

/// Positive for an anticlockwise turn.
#[inline]
pub(super) fn turn(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> Sign {
    let points = [a, b, c];
    fixed::orientation::<3>(|i| &points[i])
}

/// Whether two closed segments in the plane share a point.
pub(super) fn segments_meet([a, b]: [[f64; 2]; 2], [p, q]: [[f64; 2]; 2]) -> bool {
    let spans_meet = |i: usize| a[i].min(b[i]) <= p[i].max(q[i]) && p[i].min(q[i]) <= a[i].max(b[i]);
    spans_meet(0)
        && spans_meet(1)
        && turn(a, b, p) * turn(a, b, q) != Sign::Positive
        && turn(p, q, a) * turn(p, q, b) != Sign::Positive
}
