//! The faces that a ray along the first axis passes through.
//!
//! The start is moved by ε, ε² and ε³ along the axes, so the ray meets no edge or vertex and every count is exact: the
//! simulation of simplicity of Edelsbrunner and Mücke.

use delone_predicates::Sign;

use super::Surface;
use super::exact::{shadow, side_of, turn};
use crate::frame::Vector;

#[inline]
pub(super) fn cast(surface: &Surface, dimension: usize, start: Vector, mut pass: impl FnMut(u32)) {
    let passes = if dimension == 2 { passes_segment } else { passes_triangle };
    surface.tree.visit(
        |node| (start.x <= node.max[0]) & (1..3).all(|i| (node.min[i] <= start[i]) & (start[i] <= node.max[i])),
        |face| {
            if passes(start, surface.corners(face)) {
                pass(face);
            }
        },
    );
}

fn passes_segment(start: Vector, [a, b, _]: [Vector; 3]) -> bool {
    let (low, high) = if a.y < b.y { (a, b) } else { (b, a) };
    low.y <= start.y && start.y < high.y && turn(shadow(low, 2), shadow(high, 2), shadow(start, 2)) == Sign::Positive
}

fn passes_triangle(start: Vector, corners: [Vector; 3]) -> bool {
    if (1..3).any(|axis| corners.iter().all(|corner| (corner[axis] > start[axis]) == (corners[0][axis] > start[axis])))
    {
        return false;
    }
    let around = |side: usize| {
        let (from, to) = (corners[side], corners[(side + 1) % 3]);
        match turn(shadow(from, 0), shadow(to, 0), shadow(start, 0)) {
            Sign::Zero => (from.z, to.y).partial_cmp(&(to.z, from.y)).map_or(Sign::Zero, Sign::from),
            sign => sign,
        }
    };
    let facing = around(0);
    facing != Sign::Zero && around(1) == facing && around(2) == facing && side_of(corners, start) == -facing
}
