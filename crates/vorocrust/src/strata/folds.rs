//! Edges and vertices that are too blunt to be sharp, but that a tight tolerance makes cheaper to keep than to approach.
//!
//! A facet of length `h` that lies across a turn `t` misses it by about `h t / 4`, so balls along the edge must shrink
//! with the tolerance. As a crease it is met exactly, by balls of a size that only the triangles beside it set. So no
//! tolerance costs much more than keeping every edge.

use super::Features;
use crate::domain::Surface;
use crate::frame::Vector;
use crate::shape::area_vector;

/// Keeping is cheaper once the turn, times the width of what lies beside it, is this many times the tolerance. The
/// number of cells on coarse models of smooth shapes is least near this value.
const WORTH: f64 = 20.0;

/// Marks such edges as sharp. They do not part the patches, which keep their numbers and so their names.
pub(super) fn keep_edges(features: &mut Features, surface: &Surface, distance: f64) {
    for (edge, ends) in (0..).zip(&surface.edges.ends) {
        let &[a, b] = surface.edges.sides(edge) else { continue };
        let length = (surface.vertices[ends[0] as usize] - surface.vertices[ends[1] as usize]).norm();
        let [a, b] = [a, b].map(|side| side.triangle());
        let width = |triangle| 2.0 * area_vector(surface.corners(triangle)).norm() / length;
        let turn = (features.normals[a as usize] - features.normals[b as usize]).norm();
        features.is_sharp[edge as usize] |= turn * width(a).min(width(b)) > WORTH * distance;
    }
}

/// Whether to keep the middle one of three vertices along a crease.
pub(super) fn keeps_vertex([before, at, after]: [Vector; 3], distance: f64) -> bool {
    let (incoming, outgoing) = (at - before, after - at);
    (incoming.normalize() - outgoing.normalize()).norm() * incoming.norm().min(outgoing.norm()) > WORTH * distance
}
