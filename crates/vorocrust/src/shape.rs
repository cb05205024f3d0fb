//! Nearest points on segments and triangles, and their measures.

use crate::frame::Vector;

#[inline]
pub(crate) fn nearest_on_segment(point: Vector, [a, b]: [Vector; 2]) -> Vector {
    let (along, length) = ((point - a).dot(&(b - a)), (b - a).norm_squared());
    if along <= 0.0 {
        a
    } else if along >= length {
        b
    } else {
        a + (b - a) * (along / length)
    }
}

/// Right for a triangle without area too.
#[inline]
pub(crate) fn nearest_on_triangle(point: Vector, [a, b, c]: [Vector; 3]) -> Vector {
    let normal = area_vector([a, b, c]);
    let (mut nearest, mut least) = (point, f64::INFINITY);
    for [from, to] in [[a, b], [b, c], [c, a]] {
        if (to - from).cross(&(point - from)).dot(&normal) <= 0.0 {
            let foot = nearest_on_segment(point, [from, to]);
            let distance = (foot - point).norm_squared();
            if distance < least {
                (nearest, least) = (foot, distance);
            }
        }
    }
    if least.is_finite() { nearest } else { point - normal * ((point - a).dot(&normal) / normal.norm_squared()) }
}

/// The normal from which the corners are seen to run anticlockwise, as long as the area.
#[inline]
pub(crate) fn area_vector([a, b, c]: [Vector; 3]) -> Vector {
    (b - a).cross(&(c - a)) / 2.0
}

/// The area of a triangle, or the length of a segment that is given with its second end repeated.
#[inline]
pub(crate) fn measure([a, b, c]: [Vector; 3]) -> f64 {
    if b == c { b - a } else { area_vector([a, b, c]) }.norm()
}

/// The volume of the cone from `apex` over a triangle, positive if its normal points away. In the plane it is the area
/// over the segment between the first two corners, whose normal points to its right.
#[inline]
pub(crate) fn cone_volume(dimension: usize, apex: Vector, [a, b, c]: [Vector; 3]) -> f64 {
    if dimension == 2 { area_vector([a, b, apex]).z } else { area_vector([a, b, c]).dot(&(a - apex)) / 3.0 }
}

#[inline]
pub(crate) fn centroid([a, b, c]: [Vector; 3]) -> Vector {
    (a + b + c) / 3.0
}

/// The triangles of a convex polygon from its first corner. A segment gives one, which repeats its second end.
#[inline]
pub(crate) fn fan<T: Copy>(corners: &[T]) -> impl Iterator<Item = [T; 3]> {
    let segment = if let &[from, to] = corners { Some([from, to, to]) } else { None };
    corners.windows(2).skip(1).map(|side| [corners[0], side[0], side[1]]).chain(segment)
}
