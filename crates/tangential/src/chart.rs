//! The neighbours of a vertex, as seen in its tangent space.
//!
//! With u the projection of q - p on the frame at p, the points x of the tangent space whose power distance to p is
//! no more than that to q are those with 2 u · x ≤ |q - p|² - w(q) + w(p).

use delone_geom::kernel::{add_scaled, dot};

use crate::space::Space;
use crate::state::Sample;

/// A neighbour in the chart of a vertex.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Site<const K: usize> {
    /// Twice its tangent coordinates.
    pub(crate) normal: [f64; K],
    /// Its squared distance in the whole space.
    pub(crate) squared: f64,
    pub(crate) vertex: u32,
}

/// From this many coordinates, separate SIMD passes beat one scalar pass.
const WIDE: usize = 24;

/// `other` in the chart that `frame` gives at `vertex`. `offset` is scratch.
#[inline(always)]
pub(crate) fn project<const K: usize>(
    sample: &Sample<'_>,
    vertex: u32,
    frame: &[f64],
    other: u32,
    offset: &mut Vec<f64>,
) -> Site<K> {
    let k = if K <= 4 { K } else { sample.dimension };
    let (along, squared) = match &sample.space {
        Space::Shared(points) => among_points(&points[vertex as usize], &points[other as usize], frame, k, offset),
        Space::Local(local) => {
            let squared = local.edge(vertex, other, offset);
            let along = components::<K>(offset, frame, k);
            // Stars rely on a projection being no longer than its edge, which noise in the distances can break.
            let shrink = (squared / dot(&along, &along)).sqrt().min(1.0);
            (along.map(|u| shrink * u), squared)
        }
    };
    // A half-space with no normal cuts nothing.
    let factor = if sample.sheets.as_ref().is_some_and(|sheets| sheets.are_apart(vertex, other)) { 0.0 } else { 2.0 };
    Site { normal: along.map(|u| factor * u), squared, vertex: other }
}

#[inline(always)]
fn among_points<const K: usize>(
    p: &[f64],
    q: &[f64],
    frame: &[f64],
    k: usize,
    offset: &mut Vec<f64>,
) -> ([f64; K], f64) {
    match p.len() {
        3 => in_one_pass(p, q, frame, k, 3),
        4 => in_one_pass(p, q, frame, k, 4),
        d if d < WIDE => in_one_pass(p, q, frame, k, d),
        _ => {
            offset.clear();
            offset.extend_from_slice(q);
            add_scaled(offset, -1.0, p);
            (components(offset, frame, k), dot(offset, offset))
        }
    }
}

#[inline(always)]
fn components<const K: usize>(vector: &[f64], frame: &[f64], k: usize) -> [f64; K] {
    std::array::from_fn(|j| if j < k { dot(vector, &frame[j * vector.len()..]) } else { 0.0 })
}

#[inline(always)]
fn in_one_pass<const K: usize>(p: &[f64], q: &[f64], frame: &[f64], k: usize, d: usize) -> ([f64; K], f64) {
    let (p, q) = (&p[..d], &q[..d]);
    let axes: [&[f64]; K] = std::array::from_fn(|j| &frame[j.min(k - 1) * d..][..d]);
    let (mut along, mut squared) = ([0.0; K], 0.0);
    for c in 0..d {
        let x = q[c] - p[c];
        squared += x * x;
        (0..k).for_each(|j| along[j] += x * axes[j][c]);
    }
    (along, squared)
}
