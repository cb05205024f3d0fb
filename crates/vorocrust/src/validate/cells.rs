//! Checks that each cell is closed, faces outwards, and is the Voronoi cell of its seed.
//!
//! A closed cell whose faces lie on bisectors, and whose vertices are no nearer to any other seed, is that Voronoi
//! cell. The nearer seeds are sought in an index of all the seeds, so nothing is taken on trust from a triangulation.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use delone_geom::mesh::{Across, ConformingMesh, Face};
use delone_geom::{Cancelled, Points, Stage};
use delone_spatial::Index;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Fault, Offenders};
use crate::frame::{Frame, Vector};
use crate::shape::{cone_volume, fan};

/// Room for the merging of vertices, as a share of their distance from the seed.
const SLACK: f64 = 1e-7;

/// The cells or vertices in one parallel task.
const BLOCK: usize = 1 << 11;

/// A mesh, read in the frame.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) mesh: &'a ConformingMesh,
    pub(super) frame: Frame,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cell {
    pub(super) volume: f64,
    /// The ratio of the radii of the balls round the seed that hold the cell and that it holds.
    pub(super) aspect_bound: f64,
    pub(super) shortest_edge: f64,
    is_open: bool,
    is_inverted: bool,
    is_misstated: bool,
}

impl View<'_> {
    #[inline]
    pub(super) fn vertex(&self, vertex: u32) -> Vector {
        self.frame.point_in(&self.mesh.cells().vertices()[vertex as usize])
    }

    #[inline]
    pub(super) fn seed(&self, cell: u32) -> Vector {
        self.frame.point_in(&self.mesh.cells().seeds()[cell as usize])
    }

    /// The seed on the other side of one of a cell's faces.
    #[inline]
    pub(super) fn seed_across(&self, cell: u32, number: u32, face: &Face<'_>) -> Vector {
        match face.across_from(cell) {
            Across::Cell(other) => self.seed(other),
            Across::Boundary(_) => self.frame.point_in(self.mesh.face_seeds(number)[1]),
        }
    }

    /// The least that a vertex's distance to any seed may be, if it is this far from one of its own.
    #[inline]
    fn clearance(&self, distance: f64) -> f64 {
        distance * (1.0 - SLACK) - 4.0 * self.frame.rounding()
    }

    /// Measures each cell and lists its faults. Advances the stage by the number of cells, twice.
    pub(super) fn check_cells(&self, stage: &Stage<'_>, faults: &mut Vec<Fault>) -> Result<Vec<Cell>, Cancelled> {
        let mesh = self.mesh.cells();
        // The bits of the greatest squared distance from each vertex to the seed of one of its cells.
        let reaches = Vec::from_iter((0..mesh.vertices().len()).map(|_| AtomicU64::new(0)));
        let mut cells = vec![Cell::default(); mesh.len()];
        cells.par_chunks_mut(BLOCK).enumerate().try_for_each(|(block, cells)| {
            let mut scratch = Scratch::default();
            for (cell, number) in cells.iter_mut().zip((block * BLOCK) as u32..) {
                *cell = self.measure(number, &reaches, &mut scratch);
            }
            stage.advance(cells.len())
        })?;

        let those = |fails: fn(&Cell) -> bool| (0..).zip(&cells).filter(move |cell| fails(cell.1)).map(|cell| cell.0);
        let of_cells = |fails| self.offenders(those(fails).collect(), |cell| self.seed(cell));
        faults.extend(of_cells(|cell| cell.is_open).map(Fault::OpenCells));
        faults.extend(of_cells(|cell| cell.is_inverted).map(Fault::InvertedCells));
        faults.extend(of_cells(|cell| cell.is_misstated).map(Fault::MisstatedVolumes));

        // A face off a bisector has a vertex with a nearer seed, unless it is the outer seed that is the farther.
        let crowded = self.crowded_vertices(&reaches, stage)?;
        let suspects = if crowded.is_empty() {
            self.mesh.interfaces().iter().map(|interface| interface.face).collect()
        } else {
            Vec::from_iter(0..mesh.faces().len() as u32)
        };
        let off_bisector = suspects.into_par_iter().with_min_len(BLOCK).filter(|&face| self.is_off_bisector(face));
        let on_face = |face: u32| self.vertex(mesh.face(face).vertices[0]);
        faults.extend(self.offenders(off_bisector.collect(), on_face).map(Fault::OffBisector));
        faults.extend(self.offenders(crowded, |vertex| self.vertex(vertex)).map(Fault::NearerSeed));
        Ok(cells)
    }

    fn offenders(&self, all: Vec<u32>, position: impl Fn(u32) -> Vector) -> Option<Offenders> {
        all.first().map(|&first| Offenders { count: all.len(), first, place: self.frame.place(position(first)) })
    }

    fn measure(&self, cell: u32, reaches: &[AtomicU64], scratch: &mut Scratch) -> Cell {
        let (mesh, seed, dimension) = (self.mesh.cells(), self.seed(cell), self.frame.dimension);
        let (mut volume, mut least_cone, mut is_open) = (0.0, 0.0f64, mesh.cell_faces(cell).is_empty());
        let (mut farthest, mut nearest, mut shortest) = (0.0f64, f64::INFINITY, f64::INFINITY);
        let Scratch { ridges, corners } = scratch;
        ridges.clear();
        for &number in mesh.cell_faces(cell) {
            let face = mesh.face(number);
            if face.vertices.len() < dimension || (dimension == 2 && face.vertices.len() > 2) {
                is_open = true;
                continue;
            }
            corners.clear();
            corners.extend(face.vertices.iter().map(|&vertex| self.vertex(vertex) - seed));
            let (is_owned, mut before) = (face.owner == cell, face.vertices.len() - 1);
            for (at, &vertex) in face.vertices.iter().enumerate() {
                let (reach, last) = (corners[at].norm_squared(), face.vertices[before]);
                if reach.to_bits() > reaches[vertex as usize].load(Relaxed) {
                    reaches[vertex as usize].fetch_max(reach.to_bits(), Relaxed);
                }
                farthest = farthest.max(reach);
                shortest = shortest.min((corners[at] - corners[before]).norm_squared());
                let (ridge, is_forward) = if dimension == 2 {
                    ([vertex; 2], at == 0)
                } else {
                    ([last.min(vertex), last.max(vertex)], last < vertex)
                };
                let uses = ridges.entry(u64::from(ridge[0]) << 32 | u64::from(ridge[1])).or_default();
                uses[usize::from(is_forward == is_owned)] += 1;
                before = at;
            }
            // Both cells cut a face into the same triangles, so their errors cancel in the volume of a region.
            for triangle in fan(corners) {
                let cone = cone_volume(dimension, Vector::zeros(), triangle) * if is_owned { 1.0 } else { -1.0 };
                (volume, least_cone) = (volume + cone, least_cone.min(cone));
            }
            nearest = nearest.min((self.seed_across(cell, number, &face) - seed).norm_squared());
        }
        // No cell has more surface than the ball that holds it, and each vertex may have been moved by rounding.
        let radius = farthest.sqrt();
        let rounding = 16.0 * self.frame.rounding() * radius.powi(dimension as i32 - 1);
        let (stated, found) = (mesh.volumes()[cell as usize], self.frame.volume_out(volume));
        let allowed = self.frame.volume_out(16.0 * SLACK * radius.powi(dimension as i32) + rounding);
        Cell {
            volume,
            aspect_bound: 2.0 * radius / nearest.sqrt(),
            shortest_edge: shortest.sqrt(),
            is_open: is_open || ridges.values().any(|&uses| uses != [1, 1]),
            is_inverted: !(volume > 0.0 && least_cone >= -SLACK * volume - rounding),
            // At the ends of the range of numbers, a volume cannot be stated at all.
            is_misstated: allowed.is_normal()
                && found.is_normal()
                && ((stated - found).abs() > allowed || stated.is_nan()),
        }
    }

    /// The vertices that have a seed nearer than their clearance.
    fn crowded_vertices(&self, reaches: &[AtomicU64], stage: &Stage<'_>) -> Result<Vec<u32>, Cancelled> {
        let mesh = self.mesh.cells();
        let seeds = [mesh.seeds().as_flat(), self.mesh.outer_seeds().as_flat()].concat();
        let seeds = Points::from_vec(seeds, mesh.dimension()).expect("both parts are points of this dimension");
        let index = Index::new(&seeds);
        let in_block = |(block, chunk): (usize, &[AtomicU64])| {
            let (mut search, start) = (index.search(), block * BLOCK);
            let is_crowded = |&vertex: &u32| {
                let reach = f64::from_bits(reaches[vertex as usize].load(Relaxed)).sqrt();
                let clearance = self.frame.length_out(self.clearance(reach));
                !search.start(&mesh.vertices()[vertex as usize]).within(clearance).is_empty()
            };
            let crowded = Vec::from_iter((start as u32..(start + chunk.len()) as u32).filter(is_crowded));
            let share = |vertices: usize| (vertices as u64 * mesh.len() as u64 / reaches.len() as u64) as usize;
            stage.advance(share(start + chunk.len()) - share(start)).map(|()| crowded)
        };
        Ok(reaches.par_chunks(BLOCK).enumerate().map(in_block).collect::<Result<Vec<_>, _>>()?.concat())
    }

    fn is_off_bisector(&self, face: u32) -> bool {
        let seeds = self.mesh.face_seeds(face).map(|seed| self.frame.point_in(seed));
        self.mesh.cells().face(face).vertices.iter().any(|&vertex| {
            let [own, other] = seeds.map(|seed| (self.vertex(vertex) - seed).norm());
            own.min(other) < self.clearance(own.max(other))
        })
    }
}

#[derive(Default)]
struct Scratch {
    /// How often the faces of a cell run along each edge either way; in the plane, start and end at each vertex.
    ridges: FxHashMap<u64, [u32; 2]>,
    corners: Vec<Vector>,
}
