//! The facets of the cells: their merged vertices in order, and their sizes.
//!
//! A facet is where a site and a later label are both tight. It is kept if merging has left it its dimension, which is
//! decided once for both of its cells, and from the combinatorics alone.

use std::ops::Range;

use super::constraints::{Label, Labels, Vector};
use super::dual::Lists;
use super::measure::{FaceMeasures, Groups, Measure, for_each_group};
use super::polytope::Polytope;
use super::positions::Kind;

#[derive(Debug, Clone)]
pub(super) struct Facet {
    pub(super) owner: Label,
    pub(super) across: Label,
    /// How many of [`Batch::corners`] are its own, after those of the facets before it.
    pub(super) corners: u32,
    pub(super) area: f64,
}

/// The facets that a run of sites own.
#[derive(Debug, Default)]
pub(super) struct Batch {
    pub(super) facets: Vec<Facet>,
    /// Merged points and rays. The points of an unbounded polygon are together, after or before its rays.
    pub(super) corners: Vec<u32>,
}

/// A bounded facet, dropped or not, as the base of a pyramid in each of its cells.
#[derive(Debug)]
pub(super) struct Base {
    pub(super) labels: [Label; 2],
    pub(super) normal: Vector,
    pub(super) measure: Measure,
}

pub(super) struct Tracer<'a> {
    pub(super) polytope: &'a Polytope,
    pub(super) stars: &'a Lists,
    pub(super) leaders: &'a [u32],
}

/// What one thread reuses from facet to facet.
#[derive(Default)]
struct Scratch {
    ring: Vec<u32>,
    corners: Vec<u32>,
    measures: FaceMeasures,
}

impl Tracer<'_> {
    pub(super) fn trace(&self, sites: Range<Label>) -> (Batch, Vec<Base>) {
        let (mut batch, mut bases, mut groups) = (Batch::default(), Vec::new(), Groups::default());
        let mut scratch = Scratch::default();
        for owner in sites {
            scratch.measures.clear();
            let is_later = |label| label > owner && label != self.polytope.constraints.infinity();
            for_each_group(self.polytope, self.stars.of(owner), &mut groups, is_later, |across, vertices| {
                bases.extend(self.facet([owner, across], vertices, &mut scratch, &mut batch));
            });
        }
        batch.facets.shrink_to_fit();
        batch.corners.shrink_to_fit();
        (batch, bases)
    }

    /// Adds a facet to the batch if it is kept, and gives its base if it is bounded.
    #[inline]
    fn facet(&self, labels: [Label; 2], vertices: &[u32], scratch: &mut Scratch, batch: &mut Batch) -> Option<Base> {
        let Polytope { constraints, dual, positions, .. } = self.polytope;
        let (d, has_lines) = (constraints.dimension, !constraints.gauges.is_empty());
        let Scratch { ring, corners, measures } = scratch;
        let start = *vertices.iter().find(|&&vertex| positions.is_point(vertex))?;
        let is_ordered = matches!(d, 2 | 3) && !has_lines;
        if is_ordered {
            self.order(labels, start, ring);
        }
        let vertices = if is_ordered { &ring[..] } else { vertices };
        corners.clear();
        corners.extend(vertices.iter().map(|&vertex| self.leaders[vertex as usize]));
        let is_kept = if corners == vertices {
            true
        } else if !is_ordered {
            corners.sort_unstable();
            corners.dedup();
            self.merged_dimension(vertices) + 2 >= dual.width
        } else if d == 3 {
            remove_spikes(corners);
            corners.len() >= 3
        } else {
            corners[0] != corners[1]
        };

        let (mut area, mut base) = (f64::INFINITY, None);
        if !has_lines && vertices.iter().all(|&vertex| positions.is_point(self.leaders[vertex as usize])) {
            let normal = constraints.normal(labels[0], constraints.get(labels[1])).0;
            let measure = match d {
                1 | 2 => Measure::of_simplex(positions, vertices),
                3 => Measure::of_polygon(positions, vertices, &normal),
                _ => measures.measure(self.polytope, &labels, vertices),
            };
            area = measure.true_volume(d - 1);
            base = Some(Base { labels, normal, measure });
        } else if d == 3 {
            let ray = corners.iter().position(|&corner| !positions.is_point(corner)).unwrap_or(0);
            corners.rotate_left(ray);
        }
        if is_kept && corners.iter().any(|&corner| positions.is_point(corner)) {
            batch.corners.extend_from_slice(corners);
            batch.facets.push(Facet { owner: labels[0], across: labels[1], corners: corners.len() as u32, area });
        }
        base
    }

    /// Lists the vertices of a facet in the plane or in space, anticlockwise for its owner, from one of its points.
    ///
    /// If the outward normals of the facet and of the other constraints at a point have a positive determinant, then
    /// going anticlockwise leaves the first of those others there in space, and meets it there in the plane.
    fn order(&self, facet: [Label; 2], start: u32, ring: &mut Vec<u32>) {
        let Polytope { dual, positions, .. } = self.polytope;
        let labels = dual.labels(start);
        let slot_of = |label: Label| labels.iter().filter(|&&other| other < label).count();
        // Moving the facet's labels to the front takes this many exchanges.
        let exchanges = slot_of(facet[0]) + slot_of(facet[1]) - 1;
        let is_positive = (positions.kinds[start as usize] == Kind::Point(true)) == exchanges.is_multiple_of(2);
        let exits = |vertex: u32| {
            let sides = dual.labels(vertex).iter().zip(dual.neighbours(vertex));
            sides.filter(move |(label, _)| **label != facet[0] && **label != facet[1]).map(|(_, &next)| next)
        };
        ring.clear();
        ring.push(start);
        if dual.width == 3 {
            ring.extend(exits(start));
            return ring.rotate_left(usize::from(is_positive));
        }
        let mut next = exits(start).nth(usize::from(!is_positive));
        while let Some(vertex) = next.filter(|&vertex| vertex != start) {
            next = exits(vertex).find(|exit| Some(exit) != ring.last());
            ring.push(vertex);
        }
    }

    /// The dimension of a face after merging. Of its own faces, one that keeps the most vertices short of all is a
    /// facet of what is left, so the dimension is the number of such steps down to one vertex.
    fn merged_dimension(&self, vertices: &[u32]) -> usize {
        let count = |vertices: &[u32]| {
            let mut merged: Labels = vertices.iter().map(|&vertex| self.leaders[vertex as usize]).collect();
            merged.sort_unstable();
            merged.dedup();
            merged.len()
        };
        let (all, mut best) = (count(vertices), (0, Vec::new()));
        if all <= 2 {
            return all.saturating_sub(1);
        }
        for_each_group(
            self.polytope,
            vertices,
            &mut Groups::default(),
            |_| true,
            |_, side| {
                let kept = count(side);
                if kept < all && kept > best.0 {
                    best = (kept, side.to_vec());
                }
            },
        );
        // Merging within a tolerance can leave every side with all the vertices, and then the face is kept.
        if best.0 == 0 { self.polytope.dual.width } else { 1 + self.merged_dimension(&best.1) }
    }
}

/// Removes from a closed walk each step that stays in place, and each pair that goes out and straight back.
fn remove_spikes(walk: &mut Vec<u32>) {
    let mut length = 0;
    for at in 0..walk.len() {
        match walk[..length] {
            [.., last] if last == walk[at] => {}
            [.., before, _] if before == walk[at] => length -= 1,
            _ => (walk[length], length) = (walk[at], length + 1),
        }
    }
    let mut kept = 0..length;
    loop {
        match walk[kept.clone()] {
            [first, .., last] if first == last => kept.end -= 1,
            [_, second, .., last] if second == last => kept.start += 1,
            [first, .., before, _] if first == before => kept.end -= 1,
            _ => break,
        }
    }
    walk.truncate(kept.end);
    walk.drain(..kept.start);
}
