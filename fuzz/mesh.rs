//! Small meshes of outlines and surfaces: no panic, and a mesh that is called valid passes the validator by itself.
#![no_main]

mod common;

use delone::geom::{Control, Outline, TriangleSurface};
use delone::vorocrust::{Interior, Options, examine, examine_outline, validate, validate_outline};

/// An octahedron, whose first faces are those of a tetrahedron too.
const FACES: [[u32; 3]; 10] =
    [[0, 1, 3], [1, 2, 3], [0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 1], [5, 1, 2], [5, 2, 3], [5, 3, 4], [5, 4, 1]];

libfuzzer_sys::fuzz_target!(init: common::use_one_thread(), |bytes: &[u8]| {
    let [shape, flags, rest @ ..] = bytes else { return };
    let interior = [Interior::None, Interior::Random, Interior::Lattice, Interior::Cvt][usize::from(flags % 4)];
    let options = Options::default().with_interior(interior).with_cell_limit(3000).with_tolerance(0.1);
    let options = if flags & 4 == 0 { options } else { options.with_enclosing_box() };
    let grid = (shape / 32 + 2, common::step(flags / 8));
    if shape % 4 > 0 {
        let points = common::grid_points(rest, 2, grid, usize::from(shape / 4 % 8) + 3);
        let count = points.len() as u32;
        let chords = rest[2 * points.len()..].as_chunks().0.iter().take(3).map(|ends: &[u8; 2]| ends.map(|end| u32::from(end) % count.max(1)));
        let Ok(outline) = Outline::new(points, (0..count).map(|at| [at, (at + 1) % count]).chain(chords).collect()) else { return };
        _ = examine_outline(&outline, &Control::default());
        let Ok(meshing) = options.run_outline(&outline).map_err(|error| error.to_string()) else { return };
        assert_eq!(validate_outline(meshing.mesh(), &outline, &options).unwrap().is_valid(), meshing.is_valid());
    } else {
        let faces = if shape & 4 == 0 { &FACES[..4] } else { &FACES[2 - usize::from(shape / 8 % 2)..] };
        let Ok(surface) = TriangleSurface::new(common::grid_points(rest, 3, grid, 6), faces.to_vec()) else { return };
        _ = examine(&surface, &Control::default());
        let Ok(meshing) = options.run(&surface).map_err(|error| error.to_string()) else { return };
        assert_eq!(validate(meshing.mesh(), &surface, &options).unwrap().is_valid(), meshing.is_valid());
    }
});
