//! Checks that each cell is closed, faces outwards, and is the Voronoi cell of its seed.
//!
//! A closed cell whose faces lie on bisectors, and whose vertices are no nearer to any other seed, is that Voronoi
//! cell. The nearer seeds are sought in an index, so nothing is taken on trust from a triangulation.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use delone_geom::mesh::{Across, ConformingMesh, Face};
use delone_geom::{Cancelled, Control};
use rayon::prelude::*;

use super::{Fault, Offenders};
use crate::frame::{Frame, Vector};
use crate::shape::cone_volume;

/// Room for the merging of vertices, as a share of their distance from the seed.
const SLACK: f64 = 1e-7;

/// The cells or faces in one parallel task.
const BLOCK: usize = 1 << 11;

/// So few ridges are compared faster each with each than sorted.
const FEW: usize = 8;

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
    is_off_bisector: bool,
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

    /// Measures each cell and lists its faults.
    pub(super) fn check_cells(&self, control: &Control, faults: &mut Vec<Fault>) -> Result<Vec<Cell>, Cancelled> {
        let mesh = self.mesh.cells();
        let stage = control.stage("checking cells", mesh.len());
        // The bits of the greatest squared distance from each vertex to the seed of one of its cells.
        let reaches = Vec::from_iter((0..mesh.vertices().len()).map(|_| AtomicU64::new(0)));
        let mut cells = vec![Cell::default(); mesh.len()];
        let measure = if self.frame.dimension == 2 { Self::measure::<2> } else { Self::measure::<3> };
        cells.par_chunks_mut(BLOCK).enumerate().try_for_each(|(block, cells)| {
            let mut ridges = Ridges::default();
            for (cell, number) in cells.iter_mut().zip((block * BLOCK) as u32..) {
                *cell = measure(self, number, &reaches, &mut ridges);
            }
            stage.advance(cells.len())
        })?;

        let those = |fails: fn(&Cell) -> bool| (0..).zip(&cells).filter(move |cell| fails(cell.1)).map(|cell| cell.0);
        let of_cells = |fails| self.offenders(those(fails).collect(), |cell| self.seed(cell));
        faults.extend(of_cells(|cell| cell.is_open).map(Fault::OpenCells));
        faults.extend(of_cells(|cell| cell.is_inverted).map(Fault::InvertedCells));
        faults.extend(of_cells(|cell| cell.is_misstated).map(Fault::MisstatedVolumes));

        if cells.iter().any(|cell| cell.is_off_bisector) {
            let faces = (0..mesh.faces().len() as u32).into_par_iter().with_min_len(BLOCK);
            let on_face = |face: u32| self.vertex(mesh.face(face).vertices[0]);
            let off_bisector = faces.filter(|&face| self.is_off_bisector(face)).collect();
            faults.extend(self.offenders(off_bisector, on_face).map(Fault::OffBisector));
        }

        let clearance = |vertex: usize| self.clearance(f64::from_bits(reaches[vertex].load(Relaxed)).sqrt());
        let search = |seeds: Vec<Vector>| {
            self.crowded_vertices(&seeds, clearance, &control.stage("checking vertices", reaches.len()))
        };
        // The rim settles whether there is any such vertex, but not how many.
        let is_sound = faults.is_empty() && search(self.rim())?.is_empty();
        let crowded = if is_sound { Vec::new() } else { search(self.all_seeds())? };
        faults.extend(self.offenders(crowded, |vertex| self.vertex(vertex)).map(Fault::NearerSeed));
        Ok(cells)
    }

    fn offenders(&self, all: Vec<u32>, position: impl Fn(u32) -> Vector) -> Option<Offenders> {
        all.first().map(|&first| Offenders { count: all.len(), first, place: self.frame.place(position(first)) })
    }

    fn measure<const D: usize>(&self, cell: u32, reaches: &[AtomicU64], ridges: &mut Ridges) -> Cell {
        let mesh = self.mesh.cells();
        let [vertices, seeds] = [mesh.vertices(), mesh.seeds()].map(|points| points.as_flat().as_chunks::<D>().0);
        let seed = self.frame.point_in(&seeds[cell as usize]);
        let from_seed = |point: &[f64; D]| self.frame.point_in(point) - seed;
        let (mut volume, mut least_cone, mut is_open) = (0.0, 0.0, mesh.cell_faces(cell).is_empty());
        let (mut farthest, mut nearest, mut shortest, mut is_off_bisector) =
            (0.0f64, f64::INFINITY, f64::INFINITY, false);
        for &number in mesh.cell_faces(cell) {
            let face = mesh.face(number);
            let count = if D == 2 { 2 } else { face.vertices.len().max(3) };
            if face.vertices.len() != count {
                is_open = true;
                continue;
            }
            let step = match face.across_from(cell) {
                Across::Cell(other) => from_seed(&seeds[other as usize]),
                Across::Boundary(_) => self.seed_across(cell, number, &face) - seed,
            };
            nearest = f64::min(nearest, step.norm_squared());
            let (is_owned, mut is_doubtful, mut last) = (face.owner == cell, false, face.vertices[count - 1]);
            let [first, mut before] = [face.vertices[0], last].map(|vertex| from_seed(&vertices[vertex as usize]));
            for at in 0..count {
                let vertex = face.vertices[at];
                let corner = from_seed(&vertices[vertex as usize]);
                let reach = corner.norm_squared();
                if reach.to_bits() > reaches[vertex as usize].load(Relaxed) {
                    reaches[vertex as usize].fetch_max(reach.to_bits(), Relaxed);
                }
                is_doubtful |= ((corner - step).norm_squared() - reach).abs() > SLACK * reach;
                farthest = reach.max(farthest);
                shortest = f64::min(shortest, (corner - before).norm_squared());
                let (ridge, is_forward) =
                    if D == 2 { ([vertex; 2], at == 0) } else { ([last.min(vertex), last.max(vertex)], last < vertex) };
                ridges.add(u64::from(ridge[0]) << 32 | u64::from(ridge[1]), is_forward == is_owned);
                // Both cells cut a face into the same triangles, so their errors cancel in the volume of a region.
                if at + 1 >= D {
                    let triangle = [first, if D == 2 { corner } else { before }, corner];
                    let cone = cone_volume(D, Vector::zeros(), triangle) * if is_owned { 1.0 } else { -1.0 };
                    (volume, least_cone) = (volume + cone, f64::min(least_cone, cone));
                }
                (last, before) = (vertex, corner);
            }
            is_off_bisector |= is_doubtful && self.is_off_bisector(number);
        }
        // No cell has more surface than the ball that holds it, and each vertex may have been moved by rounding.
        let radius = farthest.sqrt();
        let rounding = 16.0 * self.frame.rounding() * radius.powi(D as i32 - 1);
        let (stated, found) = (mesh.volumes()[cell as usize], self.frame.volume_out(volume));
        let allowed = self.frame.volume_out(16.0 * SLACK * radius.powi(D as i32) + rounding);
        Cell {
            volume,
            aspect_bound: 2.0 * radius / nearest.sqrt(),
            shortest_edge: shortest.sqrt(),
            is_open: !ridges.take_pairs() || is_open,
            is_off_bisector,
            is_inverted: !(volume > 0.0 && least_cone >= -SLACK * volume - rounding),
            // At the ends of the range of numbers, a volume cannot be stated at all.
            is_misstated: allowed.is_normal()
                && found.is_normal()
                && ((stated - found).abs() > allowed || stated.is_nan()),
        }
    }

    fn is_off_bisector(&self, face: u32) -> bool {
        let seeds = self.mesh.face_seeds(face).map(|seed| self.frame.point_in(seed));
        self.mesh.cells().face(face).vertices.iter().any(|&vertex| {
            let [own, other] = seeds.map(|seed| (self.vertex(vertex) - seed).norm());
            own.min(other) < self.clearance(own.max(other))
        })
    }
}

/// The edges that the faces of a cell run along, either way; in the plane, the vertices that they start and end at.
#[derive(Default)]
struct Ridges([Vec<u64>; 2]);

impl Ridges {
    #[inline]
    fn add(&mut self, ridge: u64, is_forward: bool) {
        self.0[usize::from(is_forward)].push(ridge);
    }

    /// Whether each came once each way. Leaves the lists empty.
    #[inline]
    fn take_pairs(&mut self) -> bool {
        let [forth, back] = &mut self.0;
        let is_paired = if forth.len() <= FEW {
            let count = |list: &[u64], ridge: u64| list.iter().filter(|&&other| other == ridge).count();
            forth.len() == back.len() && forth.iter().all(|&ridge| count(forth, ridge) == 1 && count(back, ridge) == 1)
        } else {
            forth.sort_unstable();
            back.sort_unstable();
            forth == back && forth.is_sorted_by(|a, b| a < b)
        };
        self.0.iter_mut().for_each(Vec::clear);
        is_paired
    }
}
