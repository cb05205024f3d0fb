//! Finds the vertices that have a seed nearer than those of their cells.
//!
//! If every cell is closed, faces outwards and has its faces on bisectors, only the *rim* need be searched: the seeds on
//! the two sides of the outer faces. For go straight from the seed s of a cell toward a vertex x. Each bisector on the way
//! leads into a cell whose seed is no farther from x than that of the cell before. So either the walk reaches x, whose
//! seed is then no farther than s, or it leaves the mesh from a cell of the rim, whose seed is no farther from x than s.
//! Two parts of a mesh cannot overlap unseen either, as the rim of one would lie in the cells of the other.

use delone_geom::{Cancelled, Stage};
use delone_spatial::{Bounds, Hierarchy};
use rayon::prelude::*;

use super::cells::View;
use crate::frame::Vector;

/// The vertices in one parallel task.
const BLOCK: usize = 1 << 11;

/// How far a search looks, in clearances. The empty ball that it finds spares the vertices in it their own search.
const SIGHT: f64 = 32.0;

impl View<'_> {
    pub(super) fn rim(&self) -> Vec<Vector> {
        let (cells, mut is_on_rim) = (self.mesh.cells(), vec![false; self.mesh.cells().len()]);
        let outer_faces = self.mesh.interfaces().iter().filter(|interface| interface.outer_seed.is_some());
        outer_faces.for_each(|interface| is_on_rim[cells.face(interface.face).owner as usize] = true);
        let inner = cells.seeds().iter().zip(is_on_rim).filter_map(|(seed, is_on_rim)| is_on_rim.then_some(seed));
        inner.chain(self.mesh.outer_seeds()).map(|seed| self.frame.point_in(seed)).collect()
    }

    pub(super) fn all_seeds(&self) -> Vec<Vector> {
        self.mesh.cells().seeds().iter().chain(self.mesh.outer_seeds()).map(|seed| self.frame.point_in(seed)).collect()
    }

    /// The vertices that have one of these seeds within their clearance.
    pub(super) fn crowded_vertices(
        &self,
        seeds: &[Vector],
        clearance: impl Fn(usize) -> f64 + Sync,
        stage: &Stage<'_>,
    ) -> Result<Vec<u32>, Cancelled> {
        let tree = Hierarchy::new(&Vec::from_iter(seeds.iter().map(|&seed| Bounds::around([seed]))));
        let count = self.mesh.cells().vertices().len();
        let in_block = |start: usize| {
            let (end, mut centre, mut room) = (count.min(start + BLOCK), Vector::zeros(), 0.0);
            let is_crowded = |&vertex: &u32| {
                let (point, clearance) = (self.vertex(vertex), clearance(vertex as usize));
                if (point - centre).norm() + clearance <= room {
                    return false;
                }
                let (sight, squared) = (SIGHT * clearance, |seed: u32| (seeds[seed as usize] - point).norm_squared());
                let nearest = tree.nearest(point.into(), sight * sight, |_, _| true, squared);
                (centre, room) = (point, nearest.map_or(sight, |(_, squared)| squared.sqrt()));
                clearance > 0.0 && room < clearance
            };
            let crowded = Vec::from_iter((start as u32..end as u32).filter(is_crowded));
            stage.advance(end - start).map(|()| crowded)
        };
        Ok((0..count).into_par_iter().step_by(BLOCK).map(in_block).collect::<Result<Vec<_>, _>>()?.concat())
    }
}
