//! Compares the interfaces of a mesh with the input: their topology, their distance and the volumes that they enclose.

use delone_geom::Control;
use delone_geom::mesh::Across;
use delone_geom::{Cancelled, Partition};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cells::View;
use super::distance::{NOISE, hausdorff};
use super::{Fault, Topology};
use crate::domain::{Domain, Surface};
use crate::shape::fan;

/// A region's volume may be off by this many times the tolerance, as a share. A ball whose radius is off by a share of
/// itself is off by three times that.
pub(crate) const VOLUME_FACTOR: f64 = 3.0;

/// The interfaces, cut into triangles.
pub(super) struct Interfaces {
    pub(super) surface: Surface,
    /// The regions on the two sides of each triangle, in either order.
    sides: Vec<[u32; 2]>,
}

impl Interfaces {
    pub(super) fn new(view: View<'_>) -> Self {
        let (mut numbers, mut vertices) = (FxHashMap::default(), Vec::new());
        let (mut triangles, mut sides, regions) = (Vec::new(), Vec::new(), view.mesh.regions());
        let mut number = |vertex: u32| {
            *numbers.entry(vertex).or_insert_with(|| {
                vertices.push(view.vertex(vertex));
                vertices.len() as u32 - 1
            })
        };
        for interface in view.mesh.interfaces() {
            let face = view.mesh.cells().face(interface.face);
            let beyond = if let Across::Cell(cell) = face.across { regions[cell as usize] } else { 0 };
            triangles.extend(fan(face.vertices).map(|triangle| triangle.map(&mut number)));
            sides.resize(triangles.len(), [beyond, regions[face.owner as usize]]);
        }
        Self { surface: Surface::new(vertices, triangles), sides }
    }

    pub(super) fn topology(&self) -> Topology {
        topology(&self.surface, &Vec::from_iter(0..self.sides.len() as u32))
    }

    pub(super) fn check_topology(&self, domain: &Domain, faults: &mut Vec<Fault>) {
        let count = domain.volumes.len();
        let (found, expected) = rayon::join(
            || topologies(&self.surface, &self.sides, count),
            || topologies(&domain.surface, &domain.sides, count),
        );
        let differing = (0..).zip(found.into_iter().zip(expected)).filter(|(_, (found, expected))| found != expected);
        faults.extend(differing.map(|(region, (found, expected))| Fault::Topology {
            region: (region > 0).then_some(region),
            found,
            expected,
        }));
    }

    /// Returns the two-sided distance, as a share of the diagonal.
    pub(super) fn check_distance(
        &self,
        domain: &Domain,
        tolerance: f64,
        control: &Control,
        faults: &mut Vec<Fault>,
    ) -> Result<f64, Cancelled> {
        let (ours, theirs) = (&self.surface, &domain.surface);
        let stage = control.stage("measuring the distance", ours.triangles.len() + theirs.triangles.len());
        let rounding = NOISE + 2.0 * domain.frame.rounding();
        let limit = tolerance * domain.diagonal + rounding;
        let back = hausdorff(theirs, ours, [rounding, limit], &stage)?;
        let forth = hausdorff(ours, theirs, [rounding.max(back.0), limit], &stage)?;
        let (length, place) = if forth.0 > back.0 { forth } else { back };
        let distance = length / domain.diagonal;
        faults.extend((length > limit).then(|| Fault::TooFar {
            distance,
            tolerance,
            place: domain.frame.place(place),
        }));
        Ok(distance)
    }
}

/// Takes the volumes of the mesh's regions, in the frame.
pub(super) fn check_volumes(volumes: &[f64], domain: &Domain, tolerance: f64, faults: &mut Vec<Fault>) {
    let boundaries = domain.boundaries();
    for (region, (found, expected)) in (1..).zip(volumes.iter().zip(&domain.volumes)) {
        let (area, place) = boundaries[region as usize - 1];
        let allowed = VOLUME_FACTOR * tolerance * expected + area * (NOISE + 2.0 * domain.frame.rounding());
        if (found - expected).abs() > allowed || found.is_nan() {
            faults.push(Fault::RegionVolume {
                region,
                error: found / expected - 1.0,
                place: domain.frame.place(place),
            });
        }
    }
}

/// The topology of all the faces, and then that of the boundary of each of the first `count` regions.
fn topologies(surface: &Surface, sides: &[[u32; 2]], count: usize) -> Vec<Topology> {
    let mut faces_of = vec![Vec::new(); count + 1];
    faces_of[0].extend(0..sides.len() as u32);
    for (face, sides) in (0..).zip(sides).filter(|(_, sides)| sides[0] != sides[1]) {
        let regions = sides.iter().map(|&region| region as usize).filter(|region| (1..=count).contains(region));
        regions.for_each(|region| faces_of[region].push(face));
    }
    faces_of.par_iter().map(|faces| topology(surface, faces)).collect()
}

fn topology(surface: &Surface, faces: &[u32]) -> Topology {
    let mut edges = Vec::from_iter(faces.iter().flat_map(|&face| surface.edges.of_triangle[face as usize]));
    edges.sort_unstable();
    edges.dedup();
    // A segment is stored as a triangle, but counts as one edge only.
    let ends = edges.iter().map(|&edge| surface.edges.ends[edge as usize]).filter(|ends| ends[0] != ends[1]);
    let triangles =
        faces.iter().map(|&face| surface.triangles[face as usize]).filter(|corners| corners[1] != corners[2]);
    let (mut numbers, mut pieces) = (FxHashMap::default(), Partition::new(2 * edges.len()));
    let (mut edge_count, mut joins) = (0, 0);
    for ends in ends {
        let [from, to] = ends.map(|end| {
            let next = numbers.len() as u32;
            *numbers.entry(end).or_insert(next)
        });
        (edge_count, joins) = (edge_count + 1, joins + usize::from(pieces.join(from, to)));
    }
    let euler_characteristic = numbers.len() as i64 - edge_count + triangles.count() as i64;
    Topology { euler_characteristic, components: numbers.len() - joins }
}
