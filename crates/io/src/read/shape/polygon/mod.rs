//! Cuts a polygon in space into triangles on its own corners.
//!
//! The polygon is projected on a plane, cut by clipping ears (Meisters, *Polygons have ears*), and then flipped to its
//! constrained Delaunay triangulation (Lawson, *Software for C¹ surface interpolation*). That has the greatest least
//! angle, so corners that are in line up to rounding leave no sliver.
//!
//! Invariant: the triangles depend only on the positions of the corners round the polygon, not on the corner that is
//! listed first or on the direction. Two volumes that each list the wall between them therefore agree on it.

mod ears;
mod flips;

use delone_geom::kernel::{dot, largest_magnitude, orthonormalise, unit_scale};

/// How a polygon was cut.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Cut {
    Proper,
    /// No projection of it bounds an area without crossing itself, so its triangles share one corner and may overlap.
    Fan,
}

/// Appends at least one triangle for a polygon of three corners or more. They turn as it does.
pub(super) fn triangulate(corners: &[u32], vertices: &[[f64; 3]], triangles: &mut Vec<[u32; 3]>) -> Cut {
    let position = |corner: &u32| vertices[*corner as usize];
    if let &[a, b, c] = corners {
        triangles.push([a, b, c]);
        return Cut::Proper;
    }
    let mut ring = corners.to_vec();
    ring.dedup_by_key(|corner| position(corner));
    if ring.len() > 1 && ring.first().map(position) == ring.last().map(position) {
        ring.pop();
    }
    if ring.len() < 3 {
        triangles.push([ring[0], ring[ring.len() - 1], ring[0]]);
        return Cut::Proper;
    }
    let is_reversed = make_canonical(&mut ring, position);
    let points: Vec<[f64; 3]> = ring.iter().map(position).collect();
    let proper = projections(&points).find_map(|flat| Some(flips::to_delaunay(&flat, &ears::clip(&flat)?)));
    let cut = if proper.is_some() { Cut::Proper } else { Cut::Fan };
    let pieces = proper.unwrap_or_else(|| (2..ring.len()).map(|at| [0, at - 1, at]).collect());
    let turned = pieces.into_iter().map(|[a, b, c]| if is_reversed { [a, c, b] } else { [a, b, c] });
    triangles.extend(turned.map(|piece| piece.map(|at| ring[at])));
    cut
}

/// Lists the ring so that its positions come first in lexicographic order, and says whether that reverses it.
fn make_canonical(ring: &mut Vec<u32>, position: impl Fn(&u32) -> [f64; 3] + Copy) -> bool {
    let count = ring.len();
    let walk = |(start, is_reversed): (usize, bool)| {
        let ring = &*ring;
        (0..count).map(move |step| &ring[(start + if is_reversed { count - step } else { step }) % count])
    };
    let ways = (0..count).flat_map(|start| [(start, false), (start, true)]);
    let least = ways.reduce(|a, b| if walk(b).map(position).lt(walk(a).map(position)) { b } else { a });
    let least = least.unwrap_or_default();
    *ring = walk(least).copied().collect();
    least.1
}

/// Views in which the polygon turns anticlockwise: along the axis nearest to its normal, which rounds nothing and is
/// enough if it is flat, and then along the normal itself.
fn projections(points: &[[f64; 3]]) -> impl Iterator<Item = Vec<[f64; 2]>> {
    let unit = unit_scale(largest_magnitude(points.as_flattened()));
    let offset = move |point: &[f64; 3]| [0, 1, 2].map(|axis| point[axis] * unit - points[0][axis] * unit);
    let mut normal = [0.0; 3];
    for [a, b] in points.array_windows() {
        let (a, b) = (offset(a), offset(b));
        (0..3).for_each(|i| normal[i] += a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
    }
    let along = (0..3).max_by(|&i, &j| normal[i].abs().total_cmp(&normal[j].abs())).unwrap_or(0);
    let axes = if normal[along] > 0.0 { [1, 2] } else { [2, 1] }.map(|step| (along + step) % 3);
    let exact = move || points.iter().map(|point| axes.map(|axis| point[axis])).collect();
    let upright = move || {
        let mut frame = [0.0; 9];
        frame[..3].copy_from_slice(&normal);
        (frame[3 + axes[0]], frame[6 + axes[1]]) = (1.0, 1.0);
        for row in 0..3 {
            let (basis, rest) = frame.split_at_mut(3 * row);
            orthonormalise(&mut rest[..3], basis);
        }
        points.iter().map(|point| [&frame[3..6], &frame[6..]].map(|axis| dot(axis, &offset(point)))).collect()
    };
    std::iter::once_with(exact).chain(std::iter::once_with(upright))
}
