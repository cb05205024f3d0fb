//! The ways of seeding the interior, judged by scans of all the seeds and by measures taken from the faces alone.

#[allow(dead_code)]
mod judge;
#[allow(dead_code)]
mod soup;

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use delone_geom::kernel::distance;
use delone_geom::mesh::ConformingMesh;
use delone_geom::{Outline, Points};
use delone_vorocrust::{Error, GivenSeed, Interior, Meshing, Options};
use nalgebra::Vector3;
use soup::{cuboid, quadrilateral, surface};

type Vector = Vector3<f64>;

const FILLED: [Interior; 3] = [Interior::Random, Interior::Lattice, Interior::Cvt];

fn vector(point: &[f64]) -> Vector {
    Vector::from_fn(|axis, _| point.get(axis).copied().unwrap_or(0.0))
}

/// Meshes a row of unit squares or cubes along the first axis, each a region.
fn run(dimension: usize, count: u32, options: &Options) -> Result<Meshing, Error> {
    let lows = (0..count).map(f64::from);
    if dimension == 3 {
        // The wall between two cubes is that of the first.
        let cube = |x: f64| cuboid([x, 0.0, 0.0], [x + 1.0, 1.0, 1.0]).split_off(if x == 0.0 { 0 } else { 2 });
        return options.run(&surface(&Vec::from_iter(lows.flat_map(cube))));
    }
    let vertices = Points::from_rows(lows.flat_map(|x| [[x, 0.0], [x + 1.0, 0.0], [x + 1.0, 1.0], [x, 1.0]])).unwrap();
    options
        .run_outline(&Outline::new(vertices, (0..4 * count).map(|i| [i, i / 4 * 4 + (i + 1) % 4]).collect()).unwrap())
}

/// As [`run`], and requires true Voronoi cells that fill each region.
#[track_caller]
fn meshed(dimension: usize, count: u32, options: &Options) -> Meshing {
    let meshing = run(dimension, count, options).unwrap();
    assert!(meshing.is_valid(), "{:?}, {options:?}", meshing.validation().faults());
    let (mesh, cells) = (meshing.mesh(), meshing.mesh().cells());
    // A scan for every cell would take too long.
    for cell in (0..cells.len()).step_by(cells.len().div_ceil(20)) {
        for corner in cells.cell_vertices(cell as u32).into_iter().map(|at| &cells.vertices()[at as usize]) {
            let nearest = judge::two_nearest(mesh, corner)[0];
            assert!(distance(corner, &cells.seeds()[cell]) <= nearest * (1.0 + 1e-7), "{options:?}");
        }
    }
    let mut volumes = vec![0.0; count as usize];
    (0..).zip(mesh.regions()).for_each(|(cell, &region)| volumes[region as usize - 1] += measure(mesh, cell).0);
    assert!(volumes.iter().all(|volume| (volume - 1.0).abs() < 1e-10), "{volumes:?}, {options:?}");
    meshing
}

/// The volume of a cell, and the step from its seed to its centroid.
fn measure(mesh: &ConformingMesh, cell: u32) -> (f64, Vector) {
    let (cells, mut volume, mut moment) = (mesh.cells(), 0.0, Vector::zeros());
    let from_seed = |vertex: u32| vector(&cells.vertices()[vertex as usize]) - vector(&cells.seeds()[cell as usize]);
    for &face in cells.cell_faces(cell) {
        let corners = Vec::from_iter(cells.face(face).vertices_from(cell).map(from_seed));
        let mut add = |part: f64, centroid: Vector| (volume, moment) = (volume + part, moment + centroid * part);
        if let [a, b] = corners[..] {
            add(a.cross(&b).z / 2.0, (a + b) / 3.0);
        }
        for [a, b, c] in corners.windows(2).skip(1).map(|side| [corners[0], side[0], side[1]]) {
            add(a.cross(&b).dot(&c) / 6.0, (a + b + c) / 4.0);
        }
    }
    (volume, moment / volume)
}

/// The median of a value over the cells whose seeds are in a ball.
#[track_caller]
fn median_near(mesh: &ConformingMesh, centre: &[f64], radius: f64, value: impl Fn(u32) -> f64) -> f64 {
    let seeds = (0..).zip(mesh.cells().seeds());
    let mut values = Vec::from_iter(seeds.filter(|seed| distance(seed.1, centre) < radius).map(|seed| value(seed.0)));
    assert!(!values.is_empty(), "no seed is within {radius} of {centre:?}");
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Requires the cells near a point to be as wide as a size. Halving takes a lattice as far as half of it, and random
/// seeds, which are at least the size apart, have about two squares or cubes each.
#[track_caller]
fn assert_size(mesh: &ConformingMesh, point: &[f64], size: impl Fn(&[f64]) -> f64, interior: Interior) {
    let width = |cell: u32| measure(mesh, cell).0.powf(1.0 / point.len() as f64);
    let ratio =
        median_near(mesh, point, 2.0 * size(point), |cell| width(cell) / size(&mesh.cells().seeds()[cell as usize]));
    let range = if interior == Interior::Lattice { 0.49..1.3 } else { 1.0..1.8 };
    assert!(range.contains(&ratio), "cells near {point:?} are {ratio} of the size wide with {interior:?}");
}

/// The corners of each face on the input, by their bits.
fn boundary(mesh: &ConformingMesh) -> BTreeSet<BTreeSet<[u64; 3]>> {
    let bits = |&vertex: &u32| vector(&mesh.cells().vertices()[vertex as usize]).map(f64::to_bits).into();
    mesh.interfaces().iter().map(|on| mesh.cells().face(on.face).vertices.iter().map(bits).collect()).collect()
}

fn edge_lengths(mesh: &ConformingMesh) -> Vec<f64> {
    let (cells, mut edges) = (mesh.cells(), BTreeSet::new());
    for corners in cells.faces().map(|face| face.vertices) {
        edges.extend(corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| [a.min(b), a.max(b)]));
    }
    edges.into_iter().map(|[a, b]| distance(&cells.vertices()[a as usize], &cells.vertices()[b as usize])).collect()
}

#[test]
fn a_lattice_is_mostly_cubes_no_wider_than_the_size() {
    for (dimension, size) in [(2, 0.013), (3, 0.035)] {
        let meshing = meshed(dimension, 1, &Options::default().with_interior(Interior::Lattice).with_size(size));
        let (mesh, cells) = (meshing.mesh(), meshing.mesh().cells());
        let is_cube = |&cell: &u32| {
            let faces = cells.cell_faces(cell);
            faces.len() == 2 * dimension
                && faces.iter().all(|&face| cells.face(face).vertices.len() == 1 << (dimension - 1))
        };
        let cubes = Vec::from_iter((0..cells.len() as u32).filter(is_cube));
        assert!(cubes.iter().map(|&cell| measure(mesh, cell).0).sum::<f64>() > 0.5);
        let is_in_core = |&cell: &u32| distance(&cells.seeds()[cell as usize], &[0.5; 3][..dimension]) < 0.25;
        for cell in (0..cells.len() as u32).filter(is_in_core) {
            let steps = cells.cell_faces(cell).iter().map(|&face| mesh.face_seeds(face)).map(|[a, b]| distance(a, b));
            assert!(is_cube(&cell) && steps.fold(0.0, f64::max) <= size * (1.0 + 1e-9));
        }
    }
}

#[test]
fn relaxation_centres_the_seeds_and_no_interior_changes_the_boundary() {
    for (dimension, size) in [(2, 0.02), (3, 0.06)] {
        let [random, lattice, cvt, none] = [Interior::Random, Interior::Lattice, Interior::Cvt, Interior::None]
            .map(|interior| meshed(dimension, 1, &Options::default().with_size(size).with_interior(interior)))
            .map(Meshing::into_mesh);
        assert!([&lattice, &cvt, &none].iter().all(|mesh| boundary(mesh) == boundary(&random)));
        assert_eq!(cvt.cells().len(), random.cells().len());
        assert!(none.cells().len() <= none.interfaces().len());
        let [before, after] = [random, cvt]
            .map(|mesh| median_near(&mesh, &[0.5; 3][..dimension], 0.3, |cell| measure(&mesh, cell).1.norm()));
        assert!(after < 0.25 * before, "{before} and then {after}");
    }
}

#[test]
fn given_seeds_are_kept_exactly_or_reported() {
    let well = (0..9).map(|i| [0.3 + 0.05 * f64::from(i), 0.41, 0.52]);
    let others = [[1.5, 0.5, 0.5], [2.5, 0.5, 0.5], [1e300, 0.0, 0.0], [0.5, 1e-3, 0.5], [0.3, 0.41, 0.52]];
    let rows = Vec::from_iter(well.chain(others));
    for dimension in [2, 3] {
        let given = Points::from_rows(rows.iter().map(|row| &row[..dimension])).unwrap();
        for interior in FILLED.into_iter().chain([Interior::None]) {
            let options = Options::default().with_size(0.13).with_interior(interior).with_given_seeds(given.view());
            let meshing = meshed(dimension, 2, &options.with_short_edges_removed(0.005));
            let (mesh, (kept, refused)) = (meshing.mesh(), meshing.given_seeds().split_at(10));
            assert_eq!(refused, [GivenSeed::Outside, GivenSeed::Outside, GivenSeed::InsideBall, GivenSeed::Repeat(0)]);
            for (point, outcome) in given.iter().zip(kept) {
                let GivenSeed::Kept(cell) = *outcome else { panic!("{point:?} is {outcome:?}") };
                assert_eq!(&mesh.cells().seeds()[cell as usize], point);
                assert_eq!(mesh.regions()[cell as usize], if point[0] < 1.0 { 1 } else { 2 });
                assert_eq!(mesh.cells().seeds().iter().filter(|seed| distance(seed, point) < 0.04).count(), 1);
            }
        }
    }
}

#[test]
fn each_region_has_its_own_size() {
    for (dimension, fine, coarse) in [(2, 0.01, 0.035), (3, 0.05, 0.11)] {
        for interior in FILLED {
            let options = Options::default().with_interior(interior).with_size(coarse).with_region_size(2, fine);
            let mesh = meshed(dimension, 2, &options).into_mesh();
            assert_size(&mesh, &[0.4, 0.5, 0.5][..dimension], |_| coarse, interior);
            assert_size(&mesh, &[1.5, 0.5, 0.5][..dimension], |_| fine, interior);
        }
    }
    let error = run(2, 2, &Options::default().with_region_size(3, 0.1)).unwrap_err();
    assert!(matches!(error, Error::NoSuchRegion { region: 3, count: 2, .. }), "{error}");
}

#[test]
fn cells_are_small_near_points_and_lines_and_grow_away_from_them() {
    for (d, interior) in [2, 3].into_iter().flat_map(|dimension| FILLED.map(|interior| (dimension, interior))) {
        let (point, from, to) = (&[0.3, 0.7, 0.4][..d], &[0.6, 0.2, 0.5][..d], &[0.8, 0.4, 0.5][..d]);
        let options = Options::default().with_interior(interior).with_size(0.1);
        let mesh =
            meshed(d, 1, &options.with_size_near_point(point, 1e-4).with_size_near_line(from, to, 0.01)).into_mesh();
        for away in [0.0, 0.004, 0.08] {
            assert_size(&mesh, &[0.3, 0.7 - away, 0.4][..d], |at| 1e-4 + 0.25 * distance(at, point), interior);
        }
        let from_line = |at: &[f64]| {
            let (offset, along) = (vector(at) - vector(from), vector(to) - vector(from));
            (offset - along * (offset.dot(&along) / along.norm_squared()).clamp(0.0, 1.0)).norm()
        };
        for on_line in [from, &[0.7, 0.3, 0.5][..d], to] {
            assert_size(&mesh, on_line, |at| 0.01 + 0.25 * from_line(at), interior);
        }
    }
}

#[test]
fn a_size_function_is_followed() {
    for (dimension, least) in [(2, 0.004), (3, 0.03)] {
        let size = move |point: &[f64]| least * (1.0 + 4.0 * point[0]);
        for interior in FILLED {
            let mesh = meshed(dimension, 1, &Options::default().with_interior(interior).with_size_fn(size)).into_mesh();
            for point in [0.2, 0.4, 0.6].map(|x| [x, 0.5, 0.5]) {
                assert_size(&mesh, &point[..dimension], size, interior);
            }
        }
    }
}

#[test]
fn a_size_that_is_no_length_or_too_small_inside_is_refused() {
    for (d, interior) in [2, 3].into_iter().flat_map(|dimension| FILLED.map(|interior| (dimension, interior))) {
        let is_in_core = move |point: &[f64]| distance(point, &[0.5; 3][..d]) < 0.2;
        let with_core = |size: f64| {
            Options::default().with_interior(interior).with_size_fn(move |at| if is_in_core(at) { size } else { 0.1 })
        };
        let error = run(d, 1, &with_core(f64::NAN)).unwrap_err();
        assert!(matches!(error, Error::BadSize { place, .. } if is_in_core(place.coordinates())), "{error}");
        assert!(matches!(run(d, 1, &with_core(1e-6)), Err(Error::TooManyCells { .. })));
    }
}

#[test]
fn short_edges_go_and_the_report_agrees_with_the_meshes() {
    let shortest = |lengths: &[f64]| lengths.iter().copied().fold(f64::INFINITY, f64::min);
    for (dimension, size, share) in [(2, 0.02, 0.15), (3, 0.08, 0.02)] {
        for interior in FILLED {
            let options = Options::default().with_interior(interior).with_size(size);
            let plain = meshed(dimension, 1, &options);
            let mended = meshed(dimension, 1, &options.with_short_edges_removed(share));
            assert!(plain.short_edges().is_none() && boundary(plain.mesh()) == boundary(mended.mesh()));
            let (report, [before, after]) =
                (mended.short_edges().unwrap(), [&plain, &mended].map(|m| edge_lengths(m.mesh())));
            assert!((report.shortest_before / shortest(&before) - 1.0).abs() < 1e-6, "{report:?}");
            assert!((report.shortest_after / shortest(&after) - 1.0).abs() < 1e-6, "{report:?}");
            // The local size is below the size near a small ball.
            let below =
                |lengths: &[f64], limit: f64| lengths.iter().filter(|&&length| length < limit * share * size).count();
            assert!((below(&before, 0.5)..=below(&before, 1.0)).contains(&report.count_before), "{report:?}");
            assert!(report.count_after <= below(&after, 1.0), "{report:?}");
            assert!(20 * below(&after, 0.3) < below(&before, 0.3), "{report:?} with {interior:?}");
            assert!(20 * report.count_after < report.count_before, "{report:?} with {interior:?}");
            assert!(report.shortest_after > 0.1 * share * size, "{report:?} with {interior:?}");
        }
    }
}

#[test]
fn short_edges_go_beside_curved_walls_and_sheets() {
    let on_ring = |i: u32, j: u32| {
        let [(y, x), (z, out)] =
            [f64::from(i % 40) / 40.0, f64::from(j % 20) / 20.0].map(|turn| (TAU * turn).sin_cos());
        [(1.0 + 0.4 * out) * x, (1.0 + 0.4 * out) * y, 0.4 * z]
    };
    let square = |at: u32| quadrilateral([[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| on_ring(at / 20 + i, at + j)));
    let sheet = quadrilateral([[0.2, 0.3, 0.4], [0.8, 0.3, 0.6], [0.8, 0.7, 0.6], [0.2, 0.7, 0.4]]);
    for input in [Vec::from_iter((0..800).flat_map(square)), [&cuboid([0.0; 3], [1.0; 3])[..], &sheet].concat()] {
        for options in (0..2).map(|seed| Options::default().with_seed(seed)) {
            let [plain, mended] =
                [0.0, 0.01].map(|share| options.clone().with_short_edges_removed(share).run(&surface(&input)).unwrap());
            assert!(mended.is_valid() && boundary(plain.mesh()) == boundary(mended.mesh()));
            judge::measured_cells(mended.mesh());
            let report = mended.short_edges().unwrap();
            assert!(10 * report.count_after < report.count_before, "{report:?}");
        }
    }
}

#[test]
fn threads_change_nothing_and_the_seed_does() {
    for (dimension, size) in [(2, 0.01), (3, 0.08)] {
        for (interior, share) in FILLED.into_iter().zip([0.005, 0.0, 0.0]) {
            let options = Options::default().with_interior(interior).with_size(size).with_short_edges_removed(share);
            let [one, two, other] = [(1, 0), (2, 0), (2, 1)].map(|(threads, seed)| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| run(dimension, 1, &options.clone().with_seed(seed)).unwrap())
            });
            assert!(one.mesh() == two.mesh() && one.validation() == two.validation(), "{options:?}");
            assert!(one.mesh() != other.mesh(), "{options:?}");
        }
    }
}
