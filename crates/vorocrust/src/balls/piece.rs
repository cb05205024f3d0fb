//! The pieces that segments and triangles are cut into while they are covered.

use crate::crust::Ball;
use crate::frame::Vector;
use crate::shape::nearest_on_segment;

/// A trapezoid, as its two parallel sides. A triangle has one of no length, and a segment both.
///
/// Halving a thin triangle at its longest edge gives three pieces of half the length. Cutting across gives two.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    pub(super) corners: [Vector; 4],
    /// The segment or triangle that it is part of.
    pub(super) element: u32,
}

impl Piece {
    pub(super) fn of_segment([a, b]: [Vector; 2], element: u32) -> Self {
        Self { corners: [a, a, b, b], element }
    }

    /// One piece, or two for a triangle so blunt that it would be cut into long, slanting strips.
    pub(super) fn of_triangle(mut corners: [Vector; 3], element: u32) -> impl Iterator<Item = Self> {
        let side = |at: usize| (corners[(at + 1) % 3] - corners[(at + 2) % 3]).norm_squared();
        let mut order = [0, 1, 2].map(|at| (side(at), corners[at]));
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        corners = order.map(|corner| corner.1);
        let (piece, [sharp, middle, blunt]) =
            (move |apex, a, b| Self { corners: [apex, apex, a, b], element }, corners);
        let foot = nearest_on_segment(blunt, [sharp, middle]);
        let pieces = if 4.0 * (foot - blunt).norm_squared() < order[0].0 {
            [Some(piece(sharp, foot, blunt)), Some(piece(middle, foot, blunt))]
        } else {
            [Some(piece(sharp, middle, blunt)), None]
        };
        pieces.into_iter().flatten()
    }

    #[inline]
    pub(super) fn halves(&self) -> [Self; 2] {
        let [a, b, c, d] = self.corners;
        let middle = |from: Vector, to: Vector| (from + to) * 0.5;
        let halves = if (middle(c, d) - middle(a, b)).norm_squared() >= (middle(b, d) - middle(a, c)).norm_squared() {
            [[a, b, middle(a, c), middle(b, d)], [middle(a, c), middle(b, d), c, d]]
        } else {
            [[a, middle(a, b), c, middle(c, d)], [middle(a, b), b, middle(c, d), d]]
        };
        halves.map(|corners| Self { corners, element: self.element })
    }

    /// The point at a place in the unit square.
    #[inline]
    pub(super) fn point(&self, [along, across]: [f64; 2]) -> Vector {
        let [a, b, c, d] = self.corners;
        let (start, end) = (a + (b - a) * across, c + (d - c) * across);
        start + (end - start) * along
    }

    #[inline]
    pub(super) fn bounding_ball(&self) -> Ball {
        let centre = self.corners.iter().sum::<Vector>() * 0.25;
        Ball { centre, radius: self.farthest_from(centre).sqrt() }
    }

    /// The largest squared distance from a point.
    #[inline]
    pub(super) fn farthest_from(&self, point: Vector) -> f64 {
        let distances = self.corners.iter().map(|corner| (corner - point).norm_squared());
        distances.fold(0.0, |most, one| if one > most { one } else { most })
    }
}
