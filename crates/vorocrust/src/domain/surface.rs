//! Clean triangles in the frame, with their edges and a hierarchy over them.

use delone_spatial::{Bounds, Hierarchy};
use rayon::prelude::*;

use crate::frame::Vector;
use crate::shape::{area_vector, nearest_on_triangle};

#[derive(Debug, Clone)]
pub(crate) struct Surface {
    pub(crate) vertices: Vec<Vector>,
    /// Turned as the input has them, which may be any way.
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) edges: Edges,
    pub(crate) tree: Hierarchy,
}

impl Surface {
    pub(crate) fn new(vertices: Vec<Vector>, triangles: Vec<[u32; 3]>) -> Self {
        let bounds = |triangle: &[u32; 3]| Bounds::around(triangle.map(|vertex| vertices[vertex as usize]));
        let (edges, tree) =
            rayon::join(|| Edges::new(&triangles), || Hierarchy::new(&Vec::from_iter(triangles.iter().map(bounds))));
        Self { vertices, triangles, edges, tree }
    }

    #[inline]
    pub(crate) fn corners(&self, triangle: u32) -> [Vector; 3] {
        self.triangles[triangle as usize].map(|vertex| self.vertices[vertex as usize])
    }

    /// Of unit length.
    pub(crate) fn normal(&self, triangle: u32) -> Vector {
        area_vector(self.corners(triangle)).normalize()
    }

    /// For each vertex, whether faces of different groups meet there.
    pub(crate) fn changes_of_group(&self, groups: &[u32]) -> Vec<bool> {
        let mut spans = vec![[u32::MAX, 0]; self.vertices.len()];
        for (vertex, &group) in self.triangles.iter().zip(groups).flat_map(|(at, group)| at.map(|at| (at, group))) {
            let span = &mut spans[vertex as usize];
            *span = [span[0].min(group), span[1].max(group)];
        }
        spans.into_iter().map(|[least, greatest]| least < greatest).collect()
    }

    /// The nearest triangle closer than `limit`, and its squared distance.
    #[inline]
    pub(crate) fn nearest(&self, point: Vector, limit: f64) -> Option<(u32, f64)> {
        let measure = |triangle| (nearest_on_triangle(point, self.corners(triangle)) - point).norm_squared();
        self.tree.nearest(point.into(), limit * limit, |_, _| true, measure)
    }
}

/// The side of a triangle from its corner `corner()` to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Side(u32);

impl Side {
    pub(crate) fn triangle(self) -> u32 {
        self.0 / 3
    }

    pub(crate) fn corner(self) -> usize {
        self.0 as usize % 3
    }
}

/// Each edge once, in ascending order of its ends, with the triangles on it.
#[derive(Debug, Clone)]
pub(crate) struct Edges {
    /// The lower vertex first.
    pub(crate) ends: Vec<[u32; 2]>,
    /// For each triangle, the edge from each corner to the next.
    pub(crate) of_triangle: Vec<[u32; 3]>,
    starts: Vec<u32>,
    sides: Vec<Side>,
}

impl Edges {
    pub(crate) fn new(triangles: &[[u32; 3]]) -> Self {
        let ends = |side: Side| {
            let corners = triangles[side.triangle() as usize];
            let (from, to) = (corners[side.corner()], corners[(side.corner() + 1) % 3]);
            [from.min(to), from.max(to)]
        };
        let mut sorted: Vec<([u32; 2], Side)> =
            (0..3 * triangles.len() as u32).map(Side).map(|side| (ends(side), side)).collect();
        sorted.par_sort_unstable();
        let mut edges =
            Self { ends: Vec::new(), of_triangle: vec![[0; 3]; triangles.len()], starts: vec![0], sides: Vec::new() };
        for (edge, run) in (0..).zip(sorted.chunk_by(|a, b| a.0 == b.0)) {
            for &(_, side) in run {
                edges.of_triangle[side.triangle() as usize][side.corner()] = edge;
                edges.sides.push(side);
            }
            edges.ends.push(run[0].0);
            edges.starts.push(edges.sides.len() as u32);
        }
        edges
    }

    pub(crate) fn len(&self) -> u32 {
        self.ends.len() as u32
    }

    #[inline]
    pub(crate) fn sides(&self, edge: u32) -> &[Side] {
        &self.sides[self.starts[edge as usize] as usize..self.starts[edge as usize + 1] as usize]
    }
}
