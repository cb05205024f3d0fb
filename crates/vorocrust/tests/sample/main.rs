//! Meshes of samples, judged against the surfaces that were sampled and by a scan of the seeds.

#[allow(dead_code)]
#[path = "../judge/mod.rs"]
mod judge;
mod trouble;

use std::collections::HashSet;
use std::f64::consts::{PI, TAU};

use delone_geom::kernel::distance;
use delone_geom::mesh::ConformingMesh;
use delone_geom::{Control, Points};
use delone_sampling::shapes::Shape;
use delone_sampling::{FarthestPoints, conditions};
use delone_vorocrust::{Error, GivenSeed, Interior, Meshing, Options};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Row = [f64; 3];

fn rows(points: &Points) -> Vec<Row> {
    points.iter().map(|point| [point[0], point[1], point[2]]).collect()
}

fn sphere(count: usize, seed: u64, radius: f64, centre: Row) -> Vec<Row> {
    Shape::sphere(2).sample(count, seed).iter().map(|point| [0, 1, 2].map(|i| centre[i] + radius * point[i])).collect()
}

/// A net of a shape whose feature size is 1, and the far denser sample that it was drawn from.
fn net(shape: &Shape, area: f64, radius: f64) -> (Vec<Row>, Points<'static>) {
    let probes = shape.sample((16.0 * area / (radius * radius)) as usize, 1);
    (rows(&probes.select(FarthestPoints::default().with_radius(radius).run(&probes).unwrap().rows())), probes)
}

fn run(options: &Options, rows: &[Row], sizes: Option<&[f64]>) -> Result<Meshing, Error> {
    options.run_sample(&Points::from_slice(rows.as_flattened(), 3).unwrap(), sizes)
}

/// Requires closed Voronoi cells, a boundary of this Euler characteristic, and regions of these volumes within a share.
#[track_caller]
fn judged(meshing: Result<Meshing, Error>, characteristic: i64, volumes: &[f64], share: f64) -> Meshing {
    let meshing = meshing.unwrap();
    let (mesh, report) = (meshing.mesh(), meshing.sample().unwrap());
    assert!(meshing.is_valid(), "{:?}\n{report}", meshing.validation().faults());
    let mut found = vec![0.0; mesh.region_names().len()];
    judge::measured_cells(mesh).iter().zip(mesh.regions()).for_each(|(cell, &at)| found[at as usize - 1] += cell.0);
    assert_eq!(found.len(), volumes.len());
    assert!(found.iter().zip(volumes).all(|(found, volume)| (found / volume - 1.0).abs() <= share), "{found:?}");
    assert_eq!([judge::euler_characteristic(mesh), report.topology.euler_characteristic], [characteristic; 2]);
    assert_eq!(report.topology.components, volumes.len());
    meshing
}

fn ball(radius: f64) -> f64 {
    4.0 / 3.0 * PI * radius.powi(3)
}

/// The corners of the boundary's faces, the middles of their sides, and their centres.
fn boundary_points(mesh: &ConformingMesh) -> Vec<Row> {
    let (cells, mut points) = (mesh.cells(), Vec::new());
    let mean = |some: &[u32]| {
        [0, 1, 2].map(|i| some.iter().map(|&at| cells.vertices()[at as usize][i]).sum::<f64>() / some.len() as f64)
    };
    for ring in mesh.interfaces().iter().map(|interface| cells.face(interface.face).vertices) {
        points.extend(ring.chunks(1).chain(ring.windows(2)).chain([ring]).map(mean));
    }
    points
}

#[track_caller]
fn assert_vertices(mesh: &ConformingMesh, points: &[Row]) {
    let vertices = HashSet::<_>::from_iter(rows(mesh.cells().vertices()).iter().map(|row| row.map(f64::to_bits)));
    assert!(points.iter().all(|point| vertices.contains(&point.map(f64::to_bits))));
}

/// Theorem 7, and Corollary 1, on two nets of which one is twice as fine.
fn converges(shape: &Shape, [area, volume]: [f64; 2], characteristic: i64, radii: [f64; 2], off: fn(&Row) -> f64) {
    let [coarse, fine] = radii.map(|radius| {
        let (points, probes) = net(shape, area, radius);
        let options = Options::default().with_interior(Interior::None);
        let meshing = run(&options, &points, Some(&vec![1.0; points.len()]));
        let meshing = judged(meshing, characteristic, &[volume], 2.0 * radius * radius);
        let (report, sample) = (meshing.sample().unwrap(), Points::from_arrays(&points).unwrap());
        let rate = conditions::sampling_rate(&sample, &probes, &vec![1.0; probes.len()]).unwrap().value;
        // The probes miss the very middle of a gap.
        assert!((rate..1.3 * rate).contains(&report.sampling_rate.value), "{report}");
        assert!(report.sparsity.holds && !report.sampling_rate.holds && !report.is_estimated, "{report}");
        assert_eq!((report.kept.len(), report.without_disk_caps.len(), report.distance), (points.len(), 0, 0.0));
        assert_vertices(meshing.mesh(), &points);
        let farthest = boundary_points(meshing.mesh()).iter().map(off).fold(0.0, f64::max);
        // The theorem's constant is 30.52. A triangle of circumradius ε on a unit sphere is ε²/2 from it.
        assert!(farthest < 1.5 * rate * rate, "{farthest} at {rate}");
        (rate, farthest)
    });
    let order = (coarse.1 / fine.1).ln() / (coarse.0 / fine.0).ln();
    assert!((1.6..2.4).contains(&order), "{coarse:?}, {fine:?}");
}

#[test]
fn the_distance_from_a_sphere_falls_as_the_square_of_the_sampling_rate() {
    converges(&Shape::sphere(2), [2.0 * TAU, ball(1.0)], 2, [0.05, 0.025], |at| (distance(at, &[0.0; 3]) - 1.0).abs());
}

#[test]
fn the_distance_from_a_torus_falls_as_the_square_of_the_sampling_rate() {
    let off = |at: &Row| ((at[0].hypot(at[1]) - 2.0).hypot(at[2]) - 1.0).abs();
    converges(&Shape::torus(2.0, 1.0).unwrap(), [2.0 * TAU * TAU, TAU * TAU], 0, [0.11, 0.055], off);
}

#[test]
fn seeds_are_on_balls_of_twice_the_sampling_rate_or_in_an_octree_and_cells_are_fat() {
    let (points, _) = net(&Shape::sphere(2), 2.0 * TAU, 0.05);
    let meshing = judged(run(&Options::default(), &points, Some(&vec![1.0; points.len()])), 2, &[ball(1.0)], 0.005);
    let (report, cells) = (meshing.sample().unwrap(), meshing.mesh().cells());
    assert_eq!((report.radius_share, report.enlarged, report.reduced), (2.0 * report.sampling_rate.value, 0, 0));
    let (share, mut inner) = (report.radius_share, Vec::new());
    for seed in cells.seeds().iter() {
        let near = Vec::from_iter(points.iter().map(|point| distance(point, seed) / share).filter(|&far| far < 1.004));
        assert!(near.iter().all(|&far| far > 1.0 - 1e-12), "a seed is inside a ball");
        inner.extend((near.len() < 3).then_some(seed));
    }
    // Proposition 3 bounds the boxes, and so their number; the feature size inside is from 1 to 2.
    let boxes = |reach: f64| ball(1.0) / (2.0 * reach / 3f64.sqrt()).powi(3);
    assert!((boxes(2.0 * share)..boxes(share / 2.0)).contains(&(inner.len() as f64)), "{}", inner.len());
    let layers = HashSet::<u64>::from_iter(inner.iter().map(|seed| (seed[0] * 1e9).round().to_bits()));
    assert!(layers.len() < 80);
    let (interior, boundary) = (report.interior_fatness.unwrap(), report.boundary_fatness);
    assert!(interior.holds && boundary.holds && interior.value >= 3f64.sqrt() - 1e-9, "{report}");
    assert!(
        (interior.value.max(boundary.value) / meshing.validation().quality().largest_aspect_ratio - 1.0).abs() < 1e-9
    );
}

#[test]
fn a_dense_random_sample_is_thinned_until_it_is_sparse() {
    let points = sphere(80_000, 3, 1.0, [0.0; 3]);
    let meshing = judged(run(&Options::default(), &points, Some(&vec![1.0; points.len()])), 2, &[ball(1.0)], 0.005);
    let report = meshing.sample().unwrap();
    assert!(report.sparsity.holds && report.without_disk_caps.is_empty() && !report.is_coarsened, "{report}");
    assert!(report.kept.len() + report.thinned + report.repeats == points.len() && report.thinned > 60_000);
    let kept = Vec::from_iter(report.kept.iter().map(|&row| points[row as usize]));
    let pairs = (0..kept.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let least = pairs.map(|(a, b)| distance(&kept[a], &kept[b])).fold(f64::INFINITY, f64::min);
    assert!((least / report.sampling_rate.value / report.sparsity.value - 1.0).abs() < 1e-9);
    assert_vertices(meshing.mesh(), &kept);
    let deepest = boundary_points(meshing.mesh()).iter().map(|at| 1.0 - distance(at, &[0.0; 3])).fold(0.0, f64::max);
    assert!((0.7..1.1).contains(&(report.distance * 12f64.sqrt() / deepest)), "{deepest}\n{report}");
}

#[test]
fn random_samples_with_estimated_feature_sizes() {
    for seed in 0..6 {
        let options = Options::default().with_seed(seed);
        let points = sphere(500 + 300 * seed as usize, seed, 1.0, [0.0; 3]);
        let meshing = judged(run(&options, &points, None), 2, &[ball(1.0)], 0.05);
        let report = meshing.sample().unwrap();
        assert!(report.is_estimated && report.enlarged > 0 && report.radius_share == 0.132, "{report}");
        let torus = rows(&Shape::torus(3.0, 1.0).unwrap().sample(4000, seed));
        judged(run(&options, &torus, None), 0, &[1.5 * TAU * TAU], 0.05);
    }
}

#[test]
fn nested_and_separate_shells_are_regions_in_the_order_of_their_rows() {
    let shells = [(1500, 2.0, 0.0), (700, 1.0, 6.0), (4000, 3.0, 0.0), (700, 1.0, 0.0)];
    let points = shells.map(|(count, radius, x)| sphere(count, count as u64, radius, [x, 0.0, 0.0])).concat();
    let volumes = [ball(2.0) - ball(1.0), ball(1.0), ball(3.0) - ball(2.0), ball(1.0)];
    let meshing = judged(run(&Options::default(), &points, None), 8, &volumes, 0.04);
    let mesh = meshing.mesh();
    for interface in mesh.interfaces() {
        let (_, radius, x) = shells[interface.patch as usize];
        let corner = &mesh.cells().vertices()[mesh.cells().face(interface.face).vertices[0] as usize];
        assert!((distance(corner, &[x, 0.0, 0.0]) - radius).abs() < 0.1);
    }
}

/// Every four neighbours are on one circle.
fn grid_torus(round: u32, along: u32) -> Vec<Row> {
    let angles = |count: u32| (0..count).map(move |step| (TAU * f64::from(step) / f64::from(count)).sin_cos());
    let ring = |(sine, cosine)| angles(round).map(move |(z, x)| [(2.0 + x) * cosine, (2.0 + x) * sine, z]);
    angles(along).flat_map(ring).collect()
}

#[test]
fn a_grid_at_any_scale_and_on_a_map() {
    for (scale, origin) in [(1.0, [0.0; 3]), (1e-9, [0.0; 3]), (1e9, [0.0; 3]), (50.0, [5e5, 4.1e6, 300.0])] {
        let points = Vec::from_iter(grid_torus(30, 80).iter().map(|at| [0, 1, 2].map(|i| origin[i] + scale * at[i])));
        let meshing = judged(run(&Options::default(), &points, None), 0, &[TAU * TAU * scale.powi(3)], 0.015);
        assert_vertices(meshing.mesh(), &points);
    }
}

#[test]
fn a_coarse_sample_gets_tight_balls() {
    let points = rows(&Shape::torus(3.0, 1.0).unwrap().sample(400, 1));
    let meshing = judged(run(&Options::default().with_tolerance(0.06), &points, None), 0, &[1.5 * TAU * TAU], 0.25);
    assert!(meshing.sample().unwrap().is_tightened);
}

#[test]
fn repeats_are_counted_and_change_nothing() {
    let (points, mut random) = (sphere(800, 1, 1.0, [0.0; 3]), ChaCha8Rng::seed_from_u64(0));
    let once = judged(run(&Options::default(), &points, None), 2, &[ball(1.0)], 0.04);
    for shake in [0.0, 1e-7] {
        let mut many = points.clone();
        many.extend((0..20 * 800).map(|at| points[at % 800].map(|x| x + shake * random.random::<f64>())));
        let again = run(&Options::default(), &many, None).unwrap();
        assert_eq!(
            (again.sample().unwrap().repeats, &again.sample().unwrap().kept),
            (16_000, &once.sample().unwrap().kept)
        );
        assert!(again.is_valid() && (shake > 0.0 || again.mesh() == once.mesh()));
    }
}

#[test]
fn each_option_is_honoured_or_refused() {
    let (points, plain) = (sphere(12_000, 1, 1.0, [0.0; 3]), Options::default);
    let sizes = vec![1.0; points.len()];
    let with = |options: Options| run(&options, &points, Some(&sizes));
    let meshed = |options: Options| judged(with(options), 2, &[ball(1.0)], 0.01);
    let count = |meshing: &Meshing| meshing.mesh().cells().len();
    let usual = meshed(plain());
    for options in [plain().with_angle(30.0), plain().with_smoothing(), plain().with_enclosing_box()] {
        assert!(matches!(with(options), Err(Error::NeedsFaces { .. })));
    }
    for options in [plain().with_size(1e-9), plain().with_region_size(1, 0.03), plain().with_size_fn(|_| 0.03)] {
        assert!(matches!(with(options), Err(Error::SampleTooThin { size, radius, .. }) if radius > size));
    }
    assert!(matches!(with(plain().with_size(-1.0)), Err(Error::BadOption { .. })));
    assert!(matches!(with(plain().with_size_fn(|_| f64::NAN)), Err(Error::BadSize { .. })));
    assert!(matches!(with(plain().with_region_size(2, 1.0)), Err(Error::NoSuchRegion { .. })));
    assert!(matches!(with(plain().with_cell_limit(count(&usual) - 1)), Err(Error::TooManyCells { .. })));
    let control = Control::default();
    control.cancel();
    assert!(matches!(with(plain().with_control(control)), Err(Error::Cancelled(_))));

    let small = meshed(plain().with_size(0.11));
    assert!(small.sample().unwrap().reduced > 0 && count(&small) > count(&usual));
    let reach = |seed: &[f64]| points.iter().map(|point| distance(point, seed)).fold(f64::INFINITY, f64::min);
    assert!(small.mesh().outer_seeds().iter().step_by(20).all(|seed| reach(seed) <= 0.11));
    assert!(meshed(plain().with_tolerance(7e-4)).sample().unwrap().distance < usual.sample().unwrap().distance);
    assert_ne!(meshed(plain().with_seed(1)).mesh(), usual.mesh());
    let near = meshed(plain().with_size_near_point(&[0.0; 3], 0.01));
    assert!(near.mesh().cells().seeds().iter().any(|seed| distance(seed, &[0.0; 3]) < 0.012));
    assert!(count(&meshed(plain().with_size_near_point(&[0.0; 3], 0.01).with_lipschitz(0.15))) > count(&near));
    assert!(meshed(plain().with_short_edges_removed(0.02)).short_edges().is_some());

    let wells = [[0.1, 0.2, 0.3], [0.0, 0.0, 0.99], [0.0, 2.0, 0.0]];
    let given = meshed(plain().with_given_seeds(Points::from_arrays(&wells).unwrap()));
    let &[GivenSeed::Kept(cell), GivenSeed::InsideBall, GivenSeed::Outside] = given.given_seeds() else { panic!() };
    assert_eq!(given.mesh().cells().seeds()[cell as usize], wells[0]);
    for interior in [Interior::Random, Interior::Lattice, Interior::Cvt, Interior::None] {
        let other = meshed(plain().with_interior(interior));
        assert_ne!(count(&other), count(&usual));
        assert!((other.validation().volumes()[0] / usual.validation().volumes()[0] - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_mesh_is_the_same_on_one_thread_and_on_two() {
    let points = rows(&Shape::torus(3.0, 1.0).unwrap().sample(12_000, 1));
    let [one, two] = [1, 2].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&Options::default(), &points, None).unwrap())
    });
    assert!(one.is_valid() && one.mesh() == two.mesh());
    assert_eq!((one.sample(), one.validation()), (two.sample(), two.validation()));
}
