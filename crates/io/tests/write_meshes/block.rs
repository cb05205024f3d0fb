//! A block of bricks, whose volumes, areas and distances are known.

use delone_geom::Points;
use delone_geom::mesh::{Across, ConformingMesh, Faces, Interface, PolyhedralMesh};

/// The sides of a brick.
pub(crate) const SIDES: [f64; 3] = [1.0, 2.0, 4.0];

/// Cells along each axis.
const N: i32 = 3;

/// 27 bricks from `origin`. Region 2 is the top layer. The patches are the bottom, the rest of the outside, the wall
/// between the regions, and a sheet of one face. Every other face is owned by its higher cell, and one vertex is unused.
pub(crate) fn block(origin: [f64; 3], regions: [&str; 2], patches: [&str; 4]) -> ConformingMesh {
    let grid = |count: i32| (0..count.pow(3)).map(move |at| [at % count, at / count % count, at / count / count]);
    let position = |at: [i32; 3], offset: f64| [0, 1, 2].map(|i| origin[i] + (f64::from(at[i]) + offset) * SIDES[i]);
    let row = |[x, y, z]: [i32; 3], count: i32| (x + count * (y + count * z)) as u32;
    let moved = |at: [i32; 3], axis: usize, by: i32| [0, 1, 2].map(|i| at[i] + if i == axis % 3 { by } else { 0 });
    let (mut faces, mut count, mut outer, mut interfaces) = (Faces::default(), 0, Vec::new(), Vec::new());
    for (above, axis) in grid(N + 1).flat_map(|at| (0..3).map(move |axis| (at, axis))) {
        if above[(axis + 1) % 3] == N || above[(axis + 2) % 3] == N {
            continue;
        }
        let ring = [[0, 0], [1, 0], [1, 1], [0, 1]];
        let mut ring = ring.map(|[u, v]| 1 + row(moved(moved(above, axis + 1, u), axis + 2, v), N + 1));
        let mut sides = [moved(above, axis, -1), above];
        if above[axis] == 0 || above[axis] < N && count % 2 == 0 {
            ring.reverse();
            sides.reverse();
        }
        let across = if above[axis] % N == 0 {
            let patch = u32::from((axis, above[2]) != (2, 0));
            interfaces.push(Interface::new(count, patch, Some(outer.len() as u32)));
            outer.push(position(sides[1], 0.5));
            Across::Boundary(patch)
        } else {
            let patch = [(axis, above[2]) == (2, 2), (axis, above) == (0, [1, 1, 1])].iter().position(|&is| is);
            interfaces.extend(patch.map(|patch| Interface::new(count, 2 + patch as u32, None)));
            Across::Cell(row(sides[1], N))
        };
        faces.push(ring, row(sides[0], N), across);
        count += 1;
    }
    let vertices = Points::from_rows([origin].into_iter().chain(grid(N + 1).map(|at| position(at, 0.0)))).unwrap();
    let seeds = Points::from_rows(grid(N).map(|at| position(at, 0.5))).unwrap();
    let cells = PolyhedralMesh::new(vertices, faces, seeds, vec![8.0; 27]).unwrap();
    let members = grid(N).map(|at| 1 + u32::from(at[2] == 2)).collect();
    let (regions, patches) = (regions.map(String::from).to_vec(), patches.map(String::from).to_vec());
    ConformingMesh::new(cells, members, Points::from_rows(outer).unwrap(), interfaces, regions, patches).unwrap()
}

/// Cells without faces, each of this volume.
pub(crate) fn bare(count: usize, volume: f64) -> ConformingMesh {
    let points = |count: usize| Points::from_vec(vec![0.0; 2 * count], 2).unwrap();
    let cells = PolyhedralMesh::new(points(0), Faces::default(), points(count), vec![volume; count]).unwrap();
    ConformingMesh::new(cells, vec![1; count], points(0), Vec::new(), vec!["rock".into()], Vec::new()).unwrap()
}
