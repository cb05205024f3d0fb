//! The figures of quality of section 6.4.1 of Abdelkader's dissertation, and those that simulators are sensitive to.

use super::cells::{Cell, View};
use super::radii::{inradius, outradius, reach, room};
use crate::domain::Surface;
use crate::frame::Vector;
use crate::shape::area_vector;

/// How well shaped a mesh is. In the plane, read areas for volumes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Quality {
    /// The triangles of the interfaces; `None` in the plane.
    pub triangles: Option<TriangleQuality>,
    /// The greatest ratio, for any cell, of the radius of the least ball that holds it to that of the greatest in it.
    pub largest_aspect_ratio: f64,
    /// The length of the shortest edge of any cell.
    pub shortest_edge: f64,
    /// The least volume of a cell.
    pub least_volume: f64,
    /// The median volume of a cell.
    pub median_volume: f64,
    /// The greatest volume of a cell.
    pub greatest_volume: f64,
    /// The standard deviation of the cells' volumes, over their mean.
    pub volume_variation: f64,
}

/// How well shaped the triangles on the boundary are. A face with more corners counts as a fan of triangles.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TriangleQuality {
    /// The share of them with an angle under 30 degrees.
    pub share_under_30: f64,
    /// The share of them with an angle over 90 degrees.
    pub share_over_90: f64,
    /// The least of 2√3 times the inradius over the longest side, which is 1 for an equilateral triangle.
    pub least_quality: f64,
}

impl Quality {
    pub(super) fn new(view: View<'_>, cells: &[Cell], interfaces: &Surface) -> Self {
        let mut volumes = Vec::from_iter(cells.iter().map(|cell| cell.volume));
        let count = volumes.len() as f64;
        let mean = volumes.iter().sum::<f64>() / count;
        let variance = volumes.iter().map(|volume| (volume / mean - 1.0).powi(2)).sum::<f64>() / count;
        let mut ranked = |rank: usize| {
            let volume = (rank < volumes.len()).then(|| *volumes.select_nth_unstable_by(rank, f64::total_cmp).1);
            view.frame.volume_out(volume.unwrap_or(0.0))
        };
        let shortest_edge = cells.iter().map(|cell| cell.shortest_edge).fold(f64::INFINITY, f64::min);
        Self {
            triangles: (view.frame.dimension == 3).then(|| TriangleQuality::new(interfaces)),
            largest_aspect_ratio: largest_aspect_ratio(view, cells, |_| true),
            shortest_edge: view.frame.length_out(shortest_edge),
            least_volume: ranked(0),
            median_volume: ranked(cells.len() / 2),
            greatest_volume: ranked(cells.len().saturating_sub(1)),
            volume_variation: variance.sqrt(),
        }
    }
}

impl TriangleQuality {
    fn new(surface: &Surface) -> Self {
        let (mut sharp, mut obtuse, mut least_quality) = (0u32, 0u32, 1.0f64);
        for [a, b, c] in (0..surface.triangles.len() as u32).map(|face| surface.corners(face)) {
            let mut sides = [b - a, c - b, a - c].map(|side| side.norm());
            sides.sort_unstable_by(f64::total_cmp);
            let ([short, middle, long], area) = (sides, area_vector([a, b, c]).norm());
            // The least angle is acute, and its sine is twice the area over the two longer sides.
            sharp += u32::from(4.0 * area < middle * long);
            // A right angle stays one in spite of rounding.
            obtuse += u32::from(short * short + middle * middle < long * long * (1.0 - 1e-9));
            least_quality = least_quality.min(48f64.sqrt() * area / (long * (short + middle + long)));
        }
        let share = |count: u32| f64::from(count) / surface.triangles.len().max(1) as f64;
        Self { share_under_30: share(sharp), share_over_90: share(obtuse), least_quality }
    }
}

/// Balls round any one point bound a cell's ratio from above. Those round the seed, and then those round the mean of the
/// vertices, rule out nearly every cell.
pub(super) fn largest_aspect_ratio(view: View<'_>, cells: &[Cell], is_chosen: impl Fn(u32) -> bool) -> f64 {
    let (mesh, mut corners, mut planes) = (view.mesh.cells(), Vec::new(), Vec::new());
    let mut raise = |largest: f64, cell: u32| {
        if cells[cell as usize].aspect_bound <= largest || !is_chosen(cell) {
            return largest;
        }
        let seed = view.seed(cell);
        corners.clear();
        planes.clear();
        for &number in mesh.cell_faces(cell) {
            let face = mesh.face(number);
            let step = view.seed_across(cell, number, &face) - seed;
            corners.extend(face.vertices.iter().map(|&vertex| view.vertex(vertex) - seed));
            planes.push((step.normalize(), step.norm() / 2.0));
        }
        let mean = corners.iter().sum::<Vector>() / corners.len() as f64;
        if corners.is_empty() || reach(&corners, mean).1 <= largest * room(&planes, mean).1 {
            return largest;
        }
        largest.max(outradius(&corners) / inradius(&planes, reach(&corners, Vector::zeros()).1))
    };
    // The likeliest cells go first, so that the bar is high from the start.
    let mut order = Vec::from_iter(0..cells.len() as u32);
    if order.len() > 64 {
        order.select_nth_unstable_by(64, |&a, &b| {
            cells[b as usize].aspect_bound.total_cmp(&cells[a as usize].aspect_bound)
        });
    }
    order.into_iter().take(64).chain(0..cells.len() as u32).fold(0.0, &mut raise)
}
