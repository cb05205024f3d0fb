//! Finds the sharp edges, the corners and the patches of a surface (Abdelkader, "Adaptive sampling for geometric
//! approximation", 6.2.2).
//!
//! Invariant: round a vertex that is not a corner, the surface is one disk, or pages bound along two sharp edges, and
//! the normals of the disk or of a page are within the angle of each other. So small balls there are always smooth.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::{Angle, folds};
use crate::domain::{Side, Surface};
use crate::frame::Vector;

const UNSET: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct Features {
    /// For each edge.
    pub(crate) is_sharp: Vec<bool>,
    /// For each vertex. Where a crease only turns sharply, or ends, is for [`Creases`](super::Creases) to say.
    pub(crate) is_corner: Vec<bool>,
    /// For each triangle.
    pub(crate) patches: Vec<u32>,
    /// For each triangle, of unit length, and turned the same way throughout a patch.
    pub(crate) normals: Vec<Vector>,
    /// For each corner of each triangle, the mean normal on that side of any crease, or at a sharp corner the triangle's.
    pub(crate) corner_normals: Vec<[Vector; 3]>,
    /// The first triangle of each patch, which keeps the normal that it has in the surface.
    pub(crate) firsts: Vec<u32>,
    /// Each vertex with each triangle round it, in ascending order.
    incidence: Vec<(u32, u32)>,
}

impl Features {
    /// `distance` is how far from the surface the mesh may be.
    pub(crate) fn new(surface: &Surface, groups: &[u32], angle: Angle, distance: f64) -> Self {
        let count = surface.triangles.len();
        let normals: Vec<Vector> = (0..count as u32).map(|triangle| surface.normal(triangle)).collect();
        let is_sharp = (0..surface.edges.len()).map(|edge| match *surface.edges.sides(edge) {
            [a, b] => {
                let (first, second) = (a.triangle() as usize, b.triangle() as usize);
                let turn = normals[first].dot(&normals[second]) * if agree(surface, a, b) { 1.0 } else { -1.0 };
                angle.is_sharp(turn) || groups[first] != groups[second]
            }
            _ => true,
        });
        let is_sharp = is_sharp.collect();
        let corners = (0..).zip(&surface.triangles).flat_map(|(triangle, corners)| corners.map(|at| (at, triangle)));
        let mut incidence: Vec<(u32, u32)> = corners.collect();
        incidence.par_sort_unstable();
        let (is_corner, patches) = (vec![false; surface.vertices.len()], vec![UNSET; count]);
        let mut features =
            Self { is_sharp, is_corner, patches, normals, corner_normals: Vec::new(), firsts: Vec::new(), incidence };
        features.flood_patches(surface);
        folds::keep_edges(&mut features, surface, distance);
        features.corner_normals = features.normals.iter().map(|&normal| [normal; 3]).collect();
        let vertices = Vec::from_iter(features.incidence.chunk_by(|a, b| a.0 == b.0).map(|star| star[0].0));
        for vertex in vertices {
            features.examine(surface, vertex, angle, distance);
        }
        features
    }

    pub(crate) fn triangles_round(&self, vertex: u32) -> impl ExactSizeIterator<Item = u32> + Clone {
        let start = self.incidence.partition_point(|pair| pair.0 < vertex);
        let count = self.incidence[start..].iter().take_while(|pair| pair.0 == vertex).count();
        self.incidence[start..start + count].iter().map(|pair| pair.1)
    }

    /// Numbers and orients the patches. One that has no orientation gets a sharp seam.
    fn flood_patches(&mut self, surface: &Surface) {
        let (mut is_flipped, mut front) = (vec![false; self.patches.len()], std::collections::VecDeque::new());
        for first in 0..self.patches.len() {
            if self.patches[first] == UNSET {
                self.patches[first] = self.firsts.len() as u32;
                self.firsts.push(first as u32);
                front.push_back(first);
            }
            while let Some(triangle) = front.pop_front() {
                for edge in surface.edges.of_triangle[triangle] {
                    let (&[a, b], false) = (surface.edges.sides(edge), self.is_sharp[edge as usize]) else { continue };
                    let next = (a.triangle() ^ b.triangle()) as usize ^ triangle;
                    let flips = is_flipped[triangle] == agree(surface, a, b);
                    if self.patches[next] == UNSET {
                        (self.patches[next], is_flipped[next]) = (self.patches[triangle], flips);
                        front.push_back(next);
                    } else if is_flipped[next] != flips {
                        self.is_sharp[edge as usize] = true;
                    }
                }
            }
        }
        self.normals.iter_mut().zip(is_flipped).filter(|pair| pair.1).for_each(|(normal, _)| *normal = -*normal);
    }

    /// The triangles round a vertex, in sets that are joined across the edges at it for which `crosses` holds.
    pub(crate) fn sectors(
        &self,
        surface: &Surface,
        vertex: u32,
        crosses: impl Fn(u32) -> bool,
    ) -> Vec<SmallVec<[u32; 8]>> {
        let star: SmallVec<[u32; 16]> = self.triangles_round(vertex).collect();
        let (mut is_taken, mut sectors) = (SmallVec::<[bool; 16]>::from_elem(false, star.len()), Vec::new());
        let mut take = |triangle| !std::mem::replace(&mut is_taken[star.partition_point(|&t| t < triangle)], true);
        for &first in &star {
            let (mut sector, mut done) = (SmallVec::from_iter(take(first).then_some(first)), 0);
            while let Some(&triangle) = sector.get(done) {
                for edge in edges_at(surface, triangle, vertex).filter(|&edge| crosses(edge)) {
                    sector.extend(surface.edges.sides(edge).iter().map(|side| side.triangle()).filter(|&t| take(t)));
                }
                done += 1;
            }
            sectors.extend((done > 0).then_some(sector));
        }
        sectors
    }

    /// Marks a vertex as a corner, or else gives it its normals.
    fn examine(&mut self, surface: &Surface, vertex: u32, angle: Angle, distance: f64) {
        let sectors = self.sectors(surface, vertex, |edge| !self.is_sharp[edge as usize]);
        let rim = |sector: &[u32]| {
            let edges = sector.iter().flat_map(|&triangle| edges_at(surface, triangle, vertex));
            let mut sharp: SmallVec<[u32; 2]> = edges.filter(|&edge| self.is_sharp[edge as usize]).collect();
            sharp.sort_unstable();
            sharp
        };
        let is_book = match *rim(&sectors[0]) {
            [] => sectors.len() == 1,
            [a, b] => {
                let beyond = |edge: u32| surface.edges.ends[edge as usize].into_iter().fold(vertex, |a, b| a ^ b);
                let path = [beyond(a), vertex, beyond(b)].map(|at| surface.vertices[at as usize]);
                a != b && sectors.iter().all(|sector| *rim(sector) == [a, b]) && !folds::keeps_vertex(path, distance)
            }
            _ => false,
        };
        if !is_book || !sectors.iter().all(|sector| self.is_smooth(sector, angle)) {
            self.is_corner[vertex as usize] = true;
            return;
        }
        for sector in &sectors {
            let mean = self.mean_normal(sector);
            for &triangle in sector {
                let corners =
                    surface.triangles[triangle as usize].iter().zip(&mut self.corner_normals[triangle as usize]);
                corners.filter(|corner| *corner.0 == vertex).for_each(|corner| *corner.1 = mean);
            }
        }
    }

    fn mean_normal(&self, sector: &[u32]) -> Vector {
        sector.iter().map(|&triangle| self.normals[triangle as usize]).sum::<Vector>().normalize()
    }

    fn is_smooth(&self, sector: &[u32], angle: Angle) -> bool {
        let normals = || sector.iter().map(|&triangle| self.normals[triangle as usize]);
        // Normals within half the angle of their mean need no comparison in pairs, which a large fan could not afford.
        let mean = self.mean_normal(sector);
        let is_close = |cosine: f64| cosine > 0.0 && !angle.is_sharp(2.0 * cosine * cosine - 1.0);
        normals().all(|normal| is_close(normal.dot(&mean)))
            || normals().all(|a| normals().all(|b| !angle.is_sharp(a.dot(&b))))
    }
}

/// Whether two triangles run along their common edge in opposite directions, and so are turned the same way.
fn agree(surface: &Surface, a: Side, b: Side) -> bool {
    let start = |side: Side| surface.triangles[side.triangle() as usize][side.corner()];
    start(a) != start(b)
}

fn edges_at(surface: &Surface, triangle: u32, vertex: u32) -> impl Iterator<Item = u32> {
    let edges = surface.edges.of_triangle[triangle as usize].into_iter();
    edges.filter(move |&edge| surface.edges.ends[edge as usize].contains(&vertex))
}
