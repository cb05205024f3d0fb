//! Corners, and the chains of sharp edges between them, in space or in the plane.
//!
//! Invariant: the segments of a crease are consecutive and point the same way, and a crease turns by less than the angle
//! at each vertex within it.

use std::ops::Range;

use delone_spatial::{Bounds, Hierarchy};

use super::Angle;
use crate::frame::Vector;
use crate::shape::nearest_on_segment;

#[derive(Debug)]
pub(crate) struct Corner {
    pub(crate) position: Vector,
    pub(crate) vertex: u32,
    /// The segments that meet here, each with the end of it that does.
    pub(crate) segments: Vec<(u32, usize)>,
}

#[derive(Debug)]
pub(crate) struct Segment {
    pub(crate) ends: [Vector; 2],
    pub(crate) tangent: Vector,
    /// The number that it was given with.
    pub(crate) edge: u32,
    pub(crate) crease: u32,
}

#[derive(Debug)]
pub(crate) struct Crease {
    pub(crate) segments: Range<u32>,
    /// Where it starts and ends, unless it is a smooth loop.
    pub(crate) corners: Option<[u32; 2]>,
}

#[derive(Debug)]
pub(crate) struct Creases {
    pub(crate) corners: Vec<Corner>,
    pub(crate) segments: Vec<Segment>,
    pub(crate) creases: Vec<Crease>,
    pub(crate) segment_tree: Hierarchy,
    corner_tree: Hierarchy,
}

impl Creases {
    /// Chains numbered edges. Corners are added to `is_corner` where a crease ends, branches or turns sharply.
    pub(crate) fn new(vertices: &[Vector], edges: &[(u32, [u32; 2])], mut is_corner: Vec<bool>, angle: Angle) -> Self {
        let mut incidence: Vec<(u32, usize)> =
            edges.iter().enumerate().flat_map(|(at, edge)| edge.1.map(|vertex| (vertex, at))).collect();
        incidence.sort_unstable();
        let far_end = |at: usize, vertex: u32| edges[at].1[0] ^ edges[at].1[1] ^ vertex;
        let away = |(vertex, at): (u32, usize)| {
            (vertices[far_end(at, vertex) as usize] - vertices[vertex as usize]).normalize()
        };
        for star in incidence.chunk_by(|a, b| a.0 == b.0) {
            is_corner[star[0].0 as usize] |= star.len() != 2 || angle.is_sharp(-away(star[0]).dot(&away(star[1])));
        }
        let mut corners: Vec<Corner> = (0..vertices.len())
            .filter(|&vertex| is_corner[vertex])
            .map(|vertex| Corner { position: vertices[vertex], vertex: vertex as u32, segments: Vec::new() })
            .collect();

        let (mut segments, mut creases, mut is_used) = (Vec::new(), Vec::new(), vec![false; edges.len()]);
        // What is left once every crease from a corner has been followed is made of loops.
        for &(first, mut at) in incidence.iter().filter(|pair| is_corner[pair.0 as usize]).chain(&incidence) {
            let (start, mut vertex) = (segments.len() as u32, first);
            while !std::mem::replace(&mut is_used[at], true) {
                let next = far_end(at, vertex);
                let ends = [vertex, next].map(|end| vertices[end as usize]);
                segments.push(Segment {
                    ends,
                    tangent: away((vertex, at)),
                    edge: edges[at].0,
                    crease: creases.len() as u32,
                });
                vertex = next;
                if !is_corner[next as usize] {
                    let pair = &incidence[incidence.partition_point(|pair| pair.0 < next)..];
                    at ^= pair[0].1 ^ pair[1].1;
                }
            }
            let end = segments.len() as u32;
            if end > start {
                let corner = |vertex| corners.partition_point(|corner| corner.vertex < vertex) as u32;
                let ends = is_corner[first as usize].then(|| [corner(first), corner(vertex)]);
                if let Some([from, to]) = ends {
                    corners[from as usize].segments.push((start, 0));
                    corners[to as usize].segments.push((end - 1, 1));
                }
                creases.push(Crease { segments: start..end, corners: ends });
            }
        }
        let segment_tree = Hierarchy::new(&Vec::from_iter(segments.iter().map(|segment| Bounds::around(segment.ends))));
        let corner_tree =
            Hierarchy::new(&Vec::from_iter(corners.iter().map(|corner| Bounds::around([corner.position]))));
        Self { corners, segments, creases, segment_tree, corner_tree }
    }

    /// The squared distance, up to `limit`, to the nearest corner but `corner`, or point of a crease that none of the
    /// segments `own` leads to smoothly.
    pub(super) fn clearance(&self, point: Vector, corner: Option<u32>, own: &[u32], angle: Angle, limit: f64) -> f64 {
        let to_corner = |other: u32| {
            if corner == Some(other) { limit } else { (self.corners[other as usize].position - point).norm_squared() }
        };
        let limit =
            self.corner_tree.nearest(point.into(), limit, |_, _| true, to_corner).map_or(limit, |found| found.1);
        let to_segment = |other: u32| {
            let other = &self.segments[other as usize];
            let step = nearest_on_segment(point, other.ends) - point;
            let is_smooth = own.iter().map(|&own| &self.segments[own as usize]).any(|own| {
                own.crease == other.crease
                    && own.tangent.dot(&other.tangent) >= angle.cosine
                    && angle.is_aligned(step.cross(&own.tangent).norm(), step.norm())
            });
            if is_smooth { limit } else { step.norm_squared() }
        };
        self.segment_tree.nearest(point.into(), limit, |_, _| true, to_segment).map_or(limit, |found| found.1)
    }
}
