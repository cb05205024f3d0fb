//! Judges a mesh in space from its vertices and seeds alone, without the validator.

use std::collections::BTreeSet;

use delone_geom::kernel::{distance, largest_magnitude};
use delone_geom::mesh::ConformingMesh;
use nalgebra::Vector3;

/// The distances to the two nearest seeds, by a scan.
pub(crate) fn two_nearest(mesh: &ConformingMesh, point: &[f64]) -> [f64; 2] {
    let distances = mesh.cells().seeds().iter().chain(mesh.outer_seeds().iter()).map(|seed| distance(seed, point));
    distances.fold([f64::INFINITY; 2], |[first, second], next| [first.min(next), second.min(first.max(next))])
}

/// The volume and the centroid of each cell. Requires each to be closed and turned outwards, and a share of them, spread
/// through the mesh, to be whole Voronoi cells.
#[track_caller]
pub(crate) fn measured_cells(mesh: &ConformingMesh) -> Vec<(f64, Vector3<f64>)> {
    let cells = mesh.cells();
    let position = |vertex: u32| Vector3::from_column_slice(&cells.vertices()[vertex as usize]);
    let mut measures = Vec::new();
    for (cell, seed) in (0u32..).zip(cells.seeds().iter().map(Vector3::from_column_slice)) {
        let (mut edges, mut volume, mut moment) = (BTreeSet::new(), 0.0, Vector3::zeros());
        for &face in cells.cell_faces(cell) {
            let ring = Vec::from_iter(cells.face(face).vertices_from(cell));
            for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                assert!(edges.insert((from, to)), "cell {cell} has an edge twice");
                let [a, b, c] = [ring[0], from, to].map(|vertex| position(vertex) - seed);
                let part = a.dot(&b.cross(&c)) / 6.0;
                (volume, moment) = (volume + part, moment + (a + b + c) * part / 4.0);
            }
            if (cell as usize).is_multiple_of(cells.len().div_ceil(40)) {
                let middle =
                    ring.iter().map(|&vertex| position(vertex) - seed).sum::<Vector3<f64>>() / ring.len() as f64;
                for point in [seed + middle, position(ring[0])] {
                    let ([first, second], own) = (two_nearest(mesh, point.as_slice()), (point - seed).norm());
                    let slack = 1e-6 * own + 1e-14 * largest_magnitude(point.as_slice());
                    assert!(own <= first + slack && second <= own + slack, "face {face} is on no bisector");
                }
            }
        }
        assert!(edges.iter().all(|&(from, to)| edges.contains(&(to, from))), "cell {cell} is not closed");
        assert!(volume > 0.0, "cell {cell} is turned inwards");
        measures.push((volume, seed + moment / volume));
    }
    measures
}

/// Vertices less edges plus faces, of the boundary and the sheets inside it.
pub(crate) fn euler_characteristic(mesh: &ConformingMesh) -> i64 {
    let (mut vertices, mut edges) = (BTreeSet::<u32>::new(), BTreeSet::new());
    for ring in mesh.interfaces().iter().map(|interface| mesh.cells().face(interface.face).vertices) {
        vertices.extend(ring);
        edges.extend(ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| (a.min(b), a.max(b))));
    }
    vertices.len() as i64 - edges.len() as i64 + mesh.interfaces().len() as i64
}
