//! The cells of a triangle surface.
//!
//! Halving a needle into triangles takes three of them to halve its length, so their number would outgrow that length.
//! A trapezoid takes two. Each triangle starts as two right triangles, which are trapezoids with one side of no length.

use delone_geom::kernel::{dot, squared_distance};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use super::cells::{CellKind, larger, smaller};
use crate::survey::chord;

/// The two ends of one side, followed by the matching ends of the side parallel to it.
#[derive(Clone, Copy)]
pub(super) struct Trapezoids<const D: usize>(pub(super) usize);

/// Two trapezoids for each triangle, cut at the altitude on its longest edge.
pub(super) fn from_triangles(triangles: &[f64], d: usize) -> Vec<f64> {
    let (mut cells, mut edge, mut foot) = (Vec::with_capacity(triangles.len() / 3 * 8), vec![0.0; d], vec![0.0; d]);
    for triangle in triangles.chunks_exact(3 * d) {
        let vertex = |i: usize| &triangle[i % 3 * d..][..d];
        let length = |i: usize| squared_distance(vertex(i), vertex(i + 1));
        let first = (1..3).fold(0, |longest, i| if length(i) > length(longest) { i } else { longest });
        let [a, b, apex] = [0, 1, 2].map(|i| vertex(first + i));
        let squared = chord(a, b, &mut edge);
        chord(a, apex, &mut foot);
        let along = if squared > 0.0 { (dot(&edge, &foot) / squared).clamp(0.0, 1.0) } else { 0.0 };
        (0..d).for_each(|axis| foot[axis] = a[axis] + along * edge[axis]);
        for end in [a, b] {
            // The shorter leg is the parallel side, so that the other sides are not far from square to it.
            let slender = squared_distance(&foot, apex) < squared_distance(&foot, end);
            let (near, tip) = if slender { (apex, end) } else { (end, apex) };
            [&foot, near, tip, tip].into_iter().for_each(|corner| cells.extend_from_slice(corner));
        }
    }
    cells
}

impl<const D: usize> Trapezoids<D> {
    #[inline(always)]
    fn corners(self, cell: &[f64]) -> [&[f64]; 4] {
        let d = self.dimension();
        [&cell[..d], &cell[d..2 * d], &cell[2 * d..3 * d], &cell[3 * d..4 * d]]
    }

    /// The first parallel side's share of the length of both.
    #[inline(always)]
    fn taper(self, cell: &[f64]) -> f64 {
        let [a, b, c, d] = self.corners(cell);
        let (first, second) = (squared_distance(a, b).sqrt(), squared_distance(c, d).sqrt());
        if first + second > 0.0 { first / (first + second) } else { 0.5 }
    }
}

impl<const D: usize> CellKind for Trapezoids<D> {
    #[inline(always)]
    fn dimension(self) -> usize {
        if D == 0 { self.0 } else { D }
    }

    #[inline(always)]
    fn stride(self) -> usize {
        4 * self.dimension()
    }

    /// A cell of the domain has its right angle at the first corner.
    fn volume(self, cell: &[f64]) -> f64 {
        let [foot, near, tip, _] = self.corners(cell);
        (squared_distance(foot, near) * squared_distance(foot, tip)).sqrt() / 2.0
    }

    fn least_disks(self, cell: &[f64], radius: f64) -> f64 {
        self.volume(cell) / (std::f64::consts::PI * radius * radius)
    }

    #[inline(always)]
    fn extent(self, cell: &[f64], axis: usize) -> (f64, f64) {
        let [a, b, c, d] = self.corners(cell).map(|corner| corner[axis]);
        (smaller(smaller(a, b), smaller(c, d)), larger(larger(a, b), larger(c, d)))
    }

    #[inline(always)]
    fn farthest(self, cell: &[f64], from: &[f64]) -> f64 {
        self.corners(cell).into_iter().fold(0.0, |most, corner| larger(most, squared_distance(corner, from)))
    }

    /// A diagonal leaves two triangles of one height, whose areas are as the parallel sides.
    #[inline(always)]
    fn draw(self, cell: &[f64], rng: &mut ChaCha8Rng, point: &mut [f64]) {
        let ([first, b, c, last], (side, s, t)) = (self.corners(cell), rng.random::<(f64, f64, f64)>());
        let a = if side < self.taper(cell) { first } else { last };
        let (s, t) = (smaller(s, t), 1.0 - larger(s, t));
        for axis in 0..self.dimension() {
            point[axis] = a[axis] + (s * (b[axis] - a[axis]) + t * (c[axis] - a[axis]));
        }
    }

    #[inline(always)]
    fn halve(self, cell: &mut [f64], copy: &mut [f64]) -> (f64, f64) {
        let [a, b, c, d] = self.corners(cell);
        let width = larger(squared_distance(a, b), squared_distance(c, d));
        let length = larger(squared_distance(a, c), squared_distance(b, d));
        let (edges, share) =
            if width > length { ([(0, 1), (2, 3)], 0.5) } else { ([(0, 2), (1, 3)], 0.25 + self.taper(cell) / 2.0) };
        for (from, to) in edges.map(|(from, to)| (from * self.dimension(), to * self.dimension())) {
            for axis in 0..self.dimension() {
                let middle = (cell[from + axis] + cell[to + axis]) / 2.0;
                (cell[to + axis], copy[from + axis]) = (middle, middle);
            }
        }
        (larger(width, length), share)
    }
}
