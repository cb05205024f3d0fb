//! Shapes of known volume and topology, each under many seeds, judged without the validator as well as by it.

mod judge;
mod soup;

use std::f64::consts::{PI, TAU};

use delone_geom::kernel::distance;
use delone_geom::mesh::{Across, ConformingMesh};
use delone_vorocrust::{Interior, Options};
use judge::{euler_characteristic, measured_cells, two_nearest};
use nalgebra::Vector3;
use soup::{Triangle, cuboid, mapped, quadrilateral, surface};

/// Sweeps a path of radii and heights round the z axis.
fn revolved(path: &[[f64; 2]], sides: u32) -> Vec<Triangle> {
    let point = |[radius, z]: [f64; 2], side: u32| {
        let (sine, cosine) = (TAU * f64::from(side % sides) / f64::from(sides)).sin_cos();
        [radius * cosine, radius * sine, z]
    };
    let band = |[a, b]: [[f64; 2]; 2], side| [point(a, side), point(a, side + 1), point(b, side + 1), point(b, side)];
    let bands = path.windows(2).flat_map(|ends| (0..sides).map(move |side| band([ends[0], ends[1]], side)));
    bands.flat_map(quadrilateral).collect()
}

fn revolved_volume(path: &[[f64; 2]], sides: u32) -> f64 {
    let frustum = |[a, low]: [f64; 2], [b, high]: [f64; 2]| (high - low) * (a * a + a * b + b * b) / 3.0;
    let section = f64::from(sides) / 2.0 * (TAU / f64::from(sides)).sin();
    section * path.windows(2).map(|ends| frustum(ends[0], ends[1])).sum::<f64>()
}

fn ring(count: u32) -> Vec<[f64; 2]> {
    let angles = (0..=count).map(|step| TAU * f64::from(step % count) / f64::from(count));
    angles.map(|angle| [1.0 + 0.4 * angle.cos(), 0.4 * angle.sin()]).collect()
}

fn seeded(count: u64) -> impl Iterator<Item = Options> {
    let interior = |seed: u64| if seed % 4 == 3 { Interior::None } else { Interior::Random };
    let rate = |seed: u64| [0.25, 0.5, 0.25, 0.2, 0.9][seed as usize % 5];
    (0..count)
        .map(move |seed| Options::default().with_seed(seed).with_lipschitz(rate(seed)).with_interior(interior(seed)))
}

/// Requires true Voronoi cells that add up to the volume of each region within a share, and an Euler characteristic.
#[track_caller]
fn meshed(input: &[Triangle], options: &Options, volumes: &[f64], share: f64, euler: i64) -> ConformingMesh {
    let meshing = options.run(&surface(input)).unwrap();
    assert!(meshing.is_valid(), "{options:?}: {:?}, {:?}", meshing.validation().faults(), meshing.refinement());
    let mesh = meshing.into_mesh();
    let mut found = vec![0.0; mesh.region_names().len()];
    measured_cells(&mesh).iter().zip(mesh.regions()).for_each(|(cell, &region)| found[region as usize - 1] += cell.0);
    assert_eq!(found.len(), volumes.len());
    assert!(found.iter().zip(volumes).all(|(a, b)| (a / b - 1.0).abs() <= share), "{found:?}, {options:?}");
    assert_eq!(euler_characteristic(&mesh), euler, "{options:?}");
    mesh
}

#[track_caller]
fn assert_has_vertex(mesh: &ConformingMesh, corner: [f64; 3]) {
    assert!(mesh.cells().vertices().iter().any(|vertex| vertex == corner), "{corner:?}");
}

/// Requires each corner to be a vertex, exactly, and each triangle to lie between two seeds.
#[track_caller]
fn assert_follows(mesh: &ConformingMesh, triangles: &[Triangle]) {
    for &[a, b, c] in triangles {
        [a, b, c].into_iter().for_each(|corner| assert_has_vertex(mesh, corner));
        for [u, v] in [[0.001, 0.002], [0.3, 0.3], [0.5, 0.0], [0.1, 0.89]] {
            let point = [0, 1, 2].map(|i| a[i] + u * (b[i] - a[i]) + v * (c[i] - a[i]));
            let [first, second] = two_nearest(mesh, &point);
            assert!(second <= first * (1.0 + 1e-6), "{point:?} is on no face");
        }
    }
}

#[test]
fn sharp_wedges() {
    for (options, degrees) in seeded(6).zip([30.0f64, 10.0, 30.0, 20.0, 3.0, 45.0]) {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let [low, high] = [0.0, 0.5].map(|z| [[0.0, 0.0, z], [1.0, 0.0, z], [cosine, sine, z]]);
        let walls = (0..3).flat_map(|i| quadrilateral([low[i], low[(i + 1) % 3], high[(i + 1) % 3], high[i]]));
        let wedge = Vec::from_iter(walls.chain([low, high]));
        assert_follows(&meshed(&wedge, &options, &[sine / 4.0], 1e-10, 2), &wedge);
    }
}

#[test]
fn the_tip_of_a_cone_is_kept() {
    for (options, radius) in seeded(8).zip([0.5, 0.15].into_iter().cycle()) {
        let path = [[0.0, 0.0], [radius, 0.0], [0.0, 1.0]];
        let mesh = meshed(&revolved(&path, 40), &options, &[revolved_volume(&path, 40)], 0.06, 2);
        assert_has_vertex(&mesh, [0.0, 0.0, 1.0]);
    }
}

#[test]
fn a_narrow_waist_stays_open() {
    let path = Vec::from_iter((0..=40).map(|step| PI * f64::from(step) / 40.0).map(|angle| {
        let z = -angle.cos();
        [if z.abs() == 1.0 { 0.0 } else { angle.sin() * (0.02 + z * z) }, z]
    }));
    for options in seeded(6) {
        meshed(&revolved(&path, 24), &options, &[revolved_volume(&path, 24)], 0.06, 2);
    }
}

#[test]
fn a_thin_plate_keeps_both_sides() {
    let plate = cuboid([0.0; 3], [1.0, 0.6, 0.04]);
    for options in seeded(5) {
        assert_follows(&meshed(&plate, &options, &[0.024], 1e-10, 2), &plate);
    }
}

#[test]
fn two_boxes_that_share_a_face_are_two_regions() {
    let boxes = [cuboid([0.0; 3], [1.0; 3]), cuboid([1.0, 0.0, 0.0], [3.0, 1.0, 1.0])].concat();
    for options in seeded(10) {
        assert_follows(&meshed(&boxes, &options, &[1.0, 2.0], 1e-10, 3), &boxes);
    }
}

#[test]
fn a_box_in_a_box_whichever_way_its_faces_turn() {
    let mut boxes = [cuboid([0.0; 3], [4.0; 3]), cuboid([1.0; 3], [2.0, 2.5, 3.0])].concat();
    for (turned, options) in seeded(6).enumerate() {
        boxes.iter_mut().step_by(turned + 1).for_each(|triangle| triangle.swap(0, 1));
        assert_follows(&meshed(&boxes, &options, &[61.0, 3.0], 1e-10, 4), &boxes);
    }
}

#[test]
fn boxes_that_meet_in_an_edge_or_a_corner() {
    for (options, (low, euler)) in seeded(6).zip([([1.0, 1.0, 0.0], 3), ([1.0; 3], 3)].into_iter().cycle()) {
        let boxes = [cuboid([0.0; 3], [1.0; 3]), cuboid(low, low.map(|x| x + 1.0))].concat();
        assert_follows(&meshed(&boxes, &options, &[1.0, 1.0], 1e-10, euler), &boxes);
    }
}

#[test]
fn the_cells_of_a_faceted_cylinder_add_up_to_its_volume_and_centroid() {
    let path = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.5], [0.0, 1.5]];
    let (cylinder, volume) =
        (mapped(&revolved(&path, 9), |[x, y, z]| [x + 3.0, y - 2.0, z]), revolved_volume(&path, 9));
    for options in seeded(6) {
        let mesh = meshed(&cylinder, &options.with_angle(35.0), &[volume], 1e-10, 2);
        let centroid = measured_cells(&mesh).iter().map(|cell| cell.1 * cell.0).sum::<Vector3<f64>>() / volume;
        assert!((centroid - Vector3::new(3.0, -2.0, 0.75)).norm() < 1e-10, "{centroid:?}");
    }
}

#[test]
fn a_torus_is_within_each_tolerance() {
    let (torus, diagonal) = (revolved(&ring(60), 120), (2.0 * 2.8f64.powi(2) + 0.64).sqrt());
    // How far the facets of the input are from the true torus.
    let own_error = 0.4 * (1.0 - (PI / 60.0).cos()) + 1.4 * (1.0 - (PI / 120.0).cos());
    for (options, tolerance) in seeded(4).zip([0.02, 0.005, 0.002, 0.01]) {
        let options = options.with_tolerance(tolerance);
        let mesh = meshed(&torus, &options, &[revolved_volume(&ring(60), 120)], 3.0 * tolerance, 0);
        for ring in mesh.interfaces().iter().map(|interface| mesh.cells().face(interface.face).vertices) {
            let corners = ring.iter().map(|&at| Vector3::from_column_slice(&mesh.cells().vertices()[at as usize]));
            let middle = corners.sum::<Vector3<f64>>() / ring.len() as f64;
            assert!(((middle.xy().norm() - 1.0).hypot(middle.z) - 0.4).abs() <= tolerance * diagonal + own_error);
        }
    }
}

#[test]
fn a_rough_surface_ends_under_every_seed() {
    let path =
        Vec::from_iter((0..=14).map(|step| PI * f64::from(step) / 14.0).map(|a| [a.sin().max(1e-9) - 1e-9, -a.cos()]));
    let rough = mapped(&revolved(&path, 21), |[x, y, z]| {
        [x, y, z].map(|along| along * (1.0 + 0.06 * (31.0 * x).sin() * (17.0 * y + 23.0 * z).cos()))
    });
    let volume = rough.iter().map(|t| t.map(Vector3::from)).map(|[a, b, c]| a.dot(&b.cross(&c)) / 6.0).sum();
    for options in seeded(5) {
        meshed(&rough, &options, &[volume], 0.06, 2);
    }
}

#[test]
fn the_same_box_at_any_scale_and_on_a_map() {
    let places = [(1e-9, [0.0; 3]), (1e9, [0.0; 3]), (1.0, [512_000.0, 4_100_000.0, -800.0])];
    for (scale, low) in places {
        let site = cuboid(low, [0, 1, 2].map(|i| low[i] + scale * [300.0, 200.0, 100.0][i]));
        assert_follows(&meshed(&site, &Options::default(), &[6e6 * scale.powi(3)], 1e-9, 2), &site);
    }
}

#[test]
fn the_size_bounds_the_edges_of_the_boundary() {
    let size = |point: &[f64]| 0.04 + 0.2 * point[0];
    let mesh = meshed(&cuboid([0.0; 3], [1.0; 3]), &Options::default().with_size_fn(size), &[1.0], 1e-10, 2);
    let mut longest = 0.0f64;
    for ring in mesh.interfaces().iter().map(|interface| mesh.cells().face(interface.face).vertices) {
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let [from, to] = [from, to].map(|vertex| &mesh.cells().vertices()[vertex as usize]);
            assert!(distance(from, to) <= size(from) + size(to));
            longest = longest.max(distance(from, to));
        }
    }
    assert!(longest > 0.15, "the far side is as fine as the near one");
}

#[test]
fn threads_change_nothing_and_seeds_do() {
    let torus = surface(&revolved(&ring(20), 40));
    let run = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Options::default().with_tolerance(0.004).with_seed(seed).run(&torus).unwrap().into_mesh())
    };
    let alone = run(1, 0);
    assert!(alone == run(2, 0) && alone == run(5, 0) && alone != run(1, 1));
}

/// The area of the faces that have a cell on both sides and lie on the input, for each patch that has any.
fn inner_areas(mesh: &ConformingMesh) -> Vec<f64> {
    let mut areas = vec![0.0; mesh.patch_names().len()];
    for interface in mesh.interfaces() {
        let face = mesh.cells().face(interface.face);
        let corners = face.vertices.iter().map(|&at| Vector3::from_column_slice(&mesh.cells().vertices()[at as usize]));
        let twice: Vector3<f64> = corners.clone().zip(corners.cycle().skip(1)).map(|(a, b)| a.cross(&b)).sum();
        areas[interface.patch as usize] += if let Across::Cell(_) = face.across { twice.norm() / 2.0 } else { 0.0 };
    }
    areas.retain(|&area| area > 0.0);
    areas
}

/// Meshes sheets in a shell of volume 64, and requires each to be a patch of its own area.
#[track_caller]
fn assert_sheets(shell: &[Triangle], sheets: &[[[f64; 3]; 4]], euler: i64) {
    let input = Vec::from_iter(shell.iter().copied().chain(sheets.iter().copied().flat_map(quadrilateral)));
    for options in seeded(5) {
        let mesh = meshed(&input, &options, &[64.0], 1e-10, euler);
        assert_follows(&mesh, &input);
        let areas = inner_areas(&mesh);
        assert_eq!(areas.len(), sheets.len());
        for (area, [a, b, c, _]) in areas.into_iter().zip(sheets) {
            assert!((area - distance(a, b) * distance(b, c)).abs() < 1e-10, "{area}, {options:?}");
        }
    }
}

#[test]
fn a_fracture_ends_inside_a_box() {
    let sheet = [[-1.0, -1.0, -0.5], [1.0, -1.0, 0.5], [1.0, 1.0, 0.5], [-1.0, 1.0, -0.5]];
    assert_sheets(&cuboid([-2.0; 3], [2.0; 3]), &[sheet], 3);
}

#[test]
fn fractures_meet_each_other_along_an_edge() {
    let page = |[x, y]: [f64; 2]| [[0.0, 0.0, -1.0], [x, y, -1.0], [x, y, 1.0], [0.0, 0.0, 1.0]];
    assert_sheets(&cuboid([-2.0; 3], [2.0; 3]), &[[1.0, 0.0], [0.8, 0.6], [-1.0, 0.0], [0.0, -1.0]].map(page), 3);
}

#[test]
fn a_fracture_meets_the_boundary_along_an_edge() {
    let sheet = [[-2.0, -2.0, -2.0], [-2.0, -2.0, 2.0], [0.0, -0.5, 2.0], [0.0, -0.5, -2.0]];
    let mut shell = cuboid([-2.0; 3], [2.0; 3])[..8].to_vec();
    for z in [-2.0, 2.0] {
        let rim = [[-2.0, -2.0, z], [2.0, -2.0, z], [2.0, 2.0, z], [-2.0, 2.0, z]];
        shell.extend((0..4).map(|side| [[0.0, -0.5, z], rim[side], rim[(side + 1) % 4]]));
    }
    assert_sheets(&shell, &[sheet], 2);
}

#[test]
fn an_open_bowl_is_meshed_within_a_box() {
    let path = Vec::from_iter((0..=12).map(|step| f64::from(step) / 8.0).map(|angle| [angle.sin(), -angle.cos()]));
    for options in seeded(4) {
        let meshing = options.with_enclosing_box().run(&surface(&revolved(&path, 40))).unwrap();
        assert!(meshing.is_valid(), "{:?}", meshing.validation().faults());
        assert_eq!(euler_characteristic(meshing.mesh()), 3);
        let [area] = inner_areas(meshing.mesh())[..] else { panic!("the bowl is one patch") };
        assert!((area / (TAU * (1.0 - 1.5f64.cos())) - 1.0).abs() < 0.05, "{area}");
    }
}
