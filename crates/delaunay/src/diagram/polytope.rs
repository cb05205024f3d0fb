//! The lifted polytope: built from a triangulation, and cut by one wall after another.
//!
//! A cut removes the vertices that are not strictly inside the wall, and joins the wall to the rim of the hole. Counting
//! a vertex on the wall as outside is the same as moving each wall inwards infinitesimally, a later one by far more
//! than an earlier one. So the polytope stays simple, and a cell that only touches the region has no part in it.

use delone_geom::{Control, HalfSpace};
use rayon::prelude::*;

use super::constraints::{Constraints, Labels};
use super::dual::{Dual, Lists};
use super::positions::{Bounds, Kind, Positions};
use super::{Error, exact};
use crate::Triangulation;

/// Vertices are near each other in runs of this many, so a cut can pass over a run whose box it misses.
const RUN: u32 = 128;

#[derive(Debug)]
pub(super) struct Polytope {
    pub(super) constraints: Constraints,
    pub(super) dual: Dual,
    pub(super) positions: Positions,
    /// The region's least extent at right angles to a wall; infinite if it is unbounded.
    pub(super) width: f64,
}

impl Polytope {
    pub(super) fn new(
        triangulation: &Triangulation,
        walls: &[HalfSpace],
        limit: usize,
        control: &Control,
    ) -> Result<Self, Error> {
        let admit = |vertices| if vertices > limit { Err(Error::TooManyVertices { vertices, limit }) } else { Ok(()) };
        admit(triangulation.simplex_count())?;
        let mut constraints = Constraints::new(triangulation, walls);
        let mut dual = Dual::new(triangulation, constraints.infinity());

        let (crossing, gauges) = exact::cross_lines(&constraints, dual.labels(0));
        constraints.gauges = gauges;
        for &wall in &crossing {
            admit(dual.len())?;
            dual = dual.raised(constraints.wall_label(wall), constraints.infinity());
        }
        admit(dual.len())?;
        constraints.witness = Labels::from_slice(dual.labels(0));

        let mut positions = Positions::new(constraints.dimension);
        let stage = control.stage("vertices", dual.len());
        positions.extend(&dual, &constraints, &stage)?;
        let mut boxes = Vec::new();
        let mut polytope = Self { constraints, dual, positions, width: f64::INFINITY };
        for wall in (0..walls.len()).filter(|wall| !crossing.contains(wall)) {
            control.check()?;
            polytope.cut(wall, &mut boxes);
            admit(polytope.dual.len())?;
            polytope.positions.extend(&polytope.dual, &polytope.constraints, &stage)?;
        }
        if polytope.live().next().is_none() {
            return Err(Error::EmptyRegion);
        }
        if polytope.is_bounded() {
            // The first estimate may be all error, but then it is small enough to have those vertices solved again.
            let estimate = polytope.measure_width();
            polytope.positions.refine(&polytope.dual, &polytope.constraints, estimate);
            polytope.width = polytope.measure_width();
        }
        Ok(polytope)
    }

    /// Cuts by a wall, and keeps `boxes` up to date for the complete runs.
    fn cut(&mut self, wall: usize, boxes: &mut Vec<Option<Bounds>>) {
        let bounds = |positions: &Positions, run: u32| positions.bounds(run * RUN..(run + 1) * RUN);
        let new_runs = (boxes.len() as u32..self.dual.len() as u32 / RUN).into_par_iter().with_min_len(32);
        boxes.par_extend(new_runs.map(|run| bounds(&self.positions, run)));

        let (label, wall) = (self.constraints.wall_label(wall), &self.constraints.walls[wall]);
        let is_outside = |&vertex: &u32| match self.positions.kinds[vertex as usize] {
            Kind::CutOff => false,
            Kind::Vertical => true,
            Kind::Point(_) | Kind::Ray => !self.positions.is_strictly_inside(vertex, wall).unwrap_or_else(|| {
                exact::Vertex::new(&self.constraints, self.dual.labels(vertex)).is_strictly_inside(wall)
            }),
        };
        let first_new = self.dual.len();
        let is_met =
            |&run: &u32| !matches!(boxes.get(run as usize), Some(Some(bounds)) if bounds.is_surely_inside(wall));
        let runs = (0..(first_new as u32).div_ceil(RUN)).into_par_iter().with_min_len(32).filter(is_met);
        let vertices = runs.flat_map_iter(|run| run * RUN..((run + 1) * RUN).min(first_new as u32));
        let outside: Vec<u32> = vertices.filter(is_outside).collect();
        outside.iter().for_each(|&vertex| self.positions.kinds[vertex as usize] = Kind::CutOff);
        for run in outside.chunk_by(|a, b| a / RUN == b / RUN).map(|same| same[0] / RUN) {
            if let Some(old) = boxes.get_mut(run as usize) {
                *old = bounds(&self.positions, run);
            }
        }
        for vertex in outside {
            for slot in 0..self.dual.width {
                let neighbour = self.dual.neighbours(vertex)[slot];
                if self.positions.kinds[neighbour as usize] != Kind::CutOff {
                    self.dual.cone(neighbour, self.dual.slot_towards(neighbour, vertex), label);
                }
            }
        }
        self.dual.link(first_new);
    }

    /// The points and rays.
    pub(super) fn live(&self) -> impl Iterator<Item = u32> {
        (0..self.dual.len() as u32).filter(|&vertex| self.positions.is_live(vertex))
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.constraints.gauges.is_empty() && !self.positions.kinds.contains(&Kind::Ray)
    }

    fn measure_width(&self) -> f64 {
        // The region's own corners have one site, and walls for the rest.
        let corners: Vec<u32> =
            self.live().filter(|&vertex| self.dual.labels(vertex)[1] > self.constraints.infinity()).collect();
        let extent = |wall| corners.iter().map(|&corner| self.positions.depth(corner, wall)).fold(0.0, f64::max);
        self.constraints.walls.iter().map(extent).fold(f64::INFINITY, f64::min)
    }

    /// The points and rays of each site's cell, in ascending order.
    pub(super) fn stars(&self) -> Lists {
        let sites_of = |vertex| self.constraints.sites_among(self.dual.labels(vertex)).map(move |site| (site, vertex));
        Lists::group(self.constraints.rows.len(), || self.live().flat_map(sites_of))
    }
}
