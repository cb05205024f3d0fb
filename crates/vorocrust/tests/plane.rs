//! Meshes of outlines, judged by a scan of all the seeds and by known areas as well as by the validator.

use std::f64::consts::{PI, TAU};

use delone_geom::kernel::distance;
use delone_geom::mesh::ConformingMesh;
use delone_geom::{Groups, Outline, Points};
use delone_vorocrust::{Contact, Error, Fault, Interior, Options, validate_outline};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Path = Vec<[f64; 2]>;

/// Each segment has its own two vertices, so every test welds.
fn outline(paths: &[Path]) -> Outline {
    let ends = Vec::from_iter(paths.iter().flat_map(|path| path.windows(2).flatten().copied()));
    let segments = (0..ends.len() as u32 / 2).map(|segment| [2 * segment, 2 * segment + 1]).collect();
    Outline::new(Points::from_arrays(&ends).unwrap(), segments).unwrap()
}

fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Path {
    vec![[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]
}

fn polar(count: u32, mut radius: impl FnMut(f64) -> f64) -> Path {
    let angles = (0..count).map(|i| TAU * f64::from(i) / f64::from(count));
    let mut path = Vec::from_iter(angles.map(|angle| (angle, radius(angle))).map(|(a, r)| [r * a.cos(), r * a.sin()]));
    path.push(path[0]);
    path
}

fn area(path: &[[f64; 2]]) -> f64 {
    let local = |point: [f64; 2]| [point[0] - path[0][0], point[1] - path[0][1]];
    path.windows(2).map(|ends| (local(ends[0]), local(ends[1]))).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>()
        / 2.0
}

/// The distances to the two nearest seeds.
fn two_nearest(mesh: &ConformingMesh, point: &[f64]) -> [f64; 2] {
    let distances = mesh.cells().seeds().iter().chain(mesh.outer_seeds().iter()).map(|seed| distance(seed, point));
    distances.fold([f64::INFINITY; 2], |[first, second], next| [first.min(next), second.min(first.max(next))])
}

/// Requires true Voronoi cells, whose areas add up to those of the regions within a share.
#[track_caller]
fn meshed(input: &Outline, options: &Options, areas: &[f64], share: f64) -> ConformingMesh {
    let meshing = options.run_outline(input).unwrap();
    assert_eq!(meshing.validation().faults(), [], "{options:?}");
    let (mesh, cells) = (meshing.mesh(), meshing.mesh().cells());
    let (mut found, rounding) = (vec![0.0; mesh.region_names().len()], 1e-14 * distance(&cells.seeds()[0], &[0.0; 2]));
    for (cell, seed) in cells.seeds().iter().enumerate() {
        let corners = cells.cell_vertices(cell as u32).into_iter().map(|vertex| &cells.vertices()[vertex as usize]);
        let path = Vec::from_iter(corners.map(|corner| [corner[0], corner[1]]));
        assert!(area(&path) > 0.0);
        found[mesh.regions()[cell] as usize - 1] += area(&path);
        // A scan for every cell of a large mesh would take too long.
        if cell % cells.len().div_ceil(300) == 0 {
            assert!(path.iter().all(|at| distance(at, seed) <= two_nearest(mesh, at)[0] * (1.0 + 1e-7) + rounding));
        }
    }
    assert_eq!(found.len(), areas.len());
    assert!(found.iter().zip(areas).all(|(found, area)| (found / area - 1.0).abs() <= share), "{found:?}, {options:?}");
    mesh.clone()
}

/// Requires the vertices of the paths to be in the mesh exactly, and their segments to lie between two seeds.
#[track_caller]
fn assert_follows(mesh: &ConformingMesh, paths: &[Path]) {
    for ends in paths.iter().flat_map(|path| path.windows(2)) {
        assert!(ends.iter().all(|end| mesh.cells().vertices().iter().any(|vertex| vertex == end)), "{ends:?}");
        for share in [0.001, 0.13, 0.5, 0.77, 0.999] {
            let [first, second] = two_nearest(mesh, &[0, 1].map(|i| ends[0][i] + share * (ends[1][i] - ends[0][i])));
            assert!(second <= first * (1.0 + 1e-6), "{ends:?} at {share}");
        }
    }
}

fn seeded(count: u64) -> impl Iterator<Item = Options> {
    let rate = |seed: u64| [0.25, 0.25, 0.1, 0.6, 0.95][seed as usize % 5];
    (0..count).map(move |seed| Options::default().with_seed(seed).with_lipschitz(rate(seed)))
}

#[test]
fn a_hole_an_island_in_it_and_an_inclusion() {
    let paths = [[0.0, 9.0], [1.0, 5.0], [2.0, 3.0], [6.0, 8.0]].map(|[low, high]| rectangle([low; 2], [high; 2]));
    let input = outline(&paths).with_holes(vec![[4.0, 4.0], [-1.0, 20.0]]).unwrap();
    for options in seeded(30) {
        assert_follows(&meshed(&input, &options, &[61.0, 1.0, 4.0], 1e-12), &paths);
    }
}

#[test]
fn wedges_of_tiny_angles() {
    for (options, degrees) in seeded(20).zip([20.0f64, 5.0, 1.0, 0.1].into_iter().cycle()) {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let wedge = [vec![[0.0, 0.0], [1.0, 0.0], [cosine, sine], [0.0, 0.0]]];
        assert_follows(&meshed(&outline(&wedge), &options, &[sine / 2.0], 1e-10), &wedge);
        let notch = [vec![
            [0.0, 0.0],
            [cosine, sine],
            [1.0, 1.0],
            [-1.0, 1.0],
            [-1.0, -1.0],
            [1.0, -1.0],
            [1.0, 0.0],
            [0.0, 0.0],
        ]];
        assert_follows(&meshed(&outline(&notch), &options, &[area(&notch[0])], 1e-10), &notch);
    }
}

#[test]
fn inner_segments_dangle_branch_and_divide() {
    let paths = [
        vec![[0.0, 0.0], [2.0, 0.0], [4.0, 0.0], [4.0, 2.0], [2.0, 2.0], [0.0, 2.0], [0.0, 0.0]],
        vec![[2.0, 0.0], [2.0, 2.0], [3.0, 1.0], [3.5, 1.5]],
        vec![[3.0, 1.0], [3.0, 0.3]],
        vec![[0.3, 0.5], [1.9, 1.1]],
    ];
    for options in seeded(30) {
        let options = options.with_angle(30.0);
        let mesh = meshed(&outline(&paths), &options, &[4.0, 4.0], 1e-12);
        assert_follows(&mesh, &paths);
    }
}

#[test]
fn random_stars_under_every_interior() {
    let interiors = [Interior::Random, Interior::Lattice, Interior::Cvt, Interior::None];
    for (seed, (options, interior)) in (0..).zip(seeded(60).zip(interiors.into_iter().cycle())) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (count, depth) = (random.random_range(3..60), random.random_range(0.01..0.9));
        let star = polar(count, |_| 1.0 - depth * random.random::<f64>());
        let options = options.with_interior(interior).with_size(0.2).with_angle(random.random_range(10.0..89.0));
        meshed(&outline(std::slice::from_ref(&star)), &options, &[area(&star)], 0.06);
    }
}

#[test]
fn a_smooth_curve_is_followed_to_any_tolerance() {
    let flower = [polar(2000, |angle| 1.0 + 0.3 * (5.0 * angle).cos())];
    let counts = [1e-2, 1e-3, 1e-4, 1e-12].map(|tolerance| {
        let options = Options::default().with_tolerance(tolerance);
        meshed(&outline(&flower), &options, &[area(&flower[0])], 3.0 * tolerance).interfaces().len()
    });
    assert!(counts.is_sorted() && counts[1] < 500, "{counts:?}");
}

#[test]
fn a_thin_ring_keeps_its_area() {
    let ring = [polar(300, |_| 1.0), polar(200, |_| 0.98)];
    for options in seeded(5) {
        meshed(&outline(&ring).with_holes(vec![[0.0; 2]]).unwrap(), &options, &[area(&ring[0]) - area(&ring[1])], 0.06);
    }
}

#[test]
fn map_coordinates_and_extreme_scales_lose_nothing() {
    let site = [
        rectangle([512_000.0, 4_100_000.0], [512_300.0, 4_100_200.0]),
        vec![[512_100.1, 4_100_050.3], [512_200.7, 4_100_120.9]],
    ];
    for options in seeded(10) {
        assert_follows(&meshed(&outline(&site), &options.with_size(10.0).with_tolerance(1e-9), &[6e4], 1e-10), &site);
    }
    for scale in [1e-300, 1e300] {
        let meshing =
            Options::default().with_size(scale / 9.0).run_outline(&outline(&[rectangle([-scale; 2], [scale; 2])]));
        assert_eq!(meshing.unwrap().validation().faults(), []);
    }
}

#[test]
fn the_size_bounds_the_edges_and_threads_change_nothing() {
    let (input, options) = (outline(&[polar(50, |_| 1.0)]), Options::default().with_size(0.01));
    let [one, two] = [1, 2].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| meshed(&input, &options, &[25.0 * (TAU / 50.0).sin()], 1e-3))
    });
    assert_eq!(one, two);
    let (cells, ends) =
        (one.cells(), one.interfaces().iter().map(|interface| one.cells().face(interface.face).vertices));
    assert!(ends.map(|ends| [0, 1].map(|i| &cells.vertices()[ends[i] as usize])).all(|[a, b]| distance(a, b) <= 0.02));
}

#[test]
fn groups_name_the_patches_and_end_at_vertices() {
    let path = vec![[0.0, 0.0], [0.3, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]];
    let groups = Groups::new(vec![1, 0, 0, 0, 0], vec!["wall".into(), "inlet".into()]).unwrap();
    let mesh = meshed(&outline(&[path]).with_groups(groups).unwrap(), &Options::default(), &[1.0], 1e-12);
    let inlet = mesh.interfaces().iter().filter(|interface| mesh.patch_names()[interface.patch as usize] == "inlet");
    let lengths = inlet
        .map(|interface| mesh.cells().face(interface.face).vertices)
        .map(|ends| distance(&mesh.cells().vertices()[ends[0] as usize], &mesh.cells().vertices()[ends[1] as usize]));
    assert!((lengths.sum::<f64>() - 0.3).abs() < 1e-14);
}

#[test]
fn smoothing_rounds_a_polygon_to_its_spline() {
    // The cubic B-spline of a regular polygon is near the circle through its knots.
    let radius = (2.0 + (TAU / 12.0).cos()) / 3.0;
    let options = Options::default().with_smoothing().with_tolerance(1e-4);
    meshed(&outline(&[polar(12, |_| 1.0)]), &options, &[PI * radius * radius], 2e-3);
}

#[test]
fn the_validator_tells_one_outline_from_another() {
    let (square, options) = (rectangle([0.0; 2], [1.0; 2]), Options::default());
    let mesh = meshed(&outline(std::slice::from_ref(&square)), &options, &[1.0], 1e-12);
    let other = outline(&[square, vec![[0.3, 0.5], [0.7, 0.5]]]);
    let validation = validate_outline(&mesh, &other, &options).unwrap();
    assert!(
        matches!(validation.faults(), [Fault::Topology { region: None, .. }, Fault::TooFar { .. }]),
        "{validation:?}"
    );
    assert!((0.95..1.001).contains(&(validation.distance().unwrap() * 8f64.sqrt())));
}

#[test]
fn bad_outlines_are_refused_by_name() {
    let square = rectangle([0.0; 2], [1.0; 2]);
    let refusal = |paths: &[Path]| Options::default().run_outline(&outline(paths)).unwrap_err();
    let cases = [([0.5, -1.0], Contact::Cross), ([0.5, 0.0], Contact::Touch)]
        .map(|(end, contact)| (vec![[0.5, 0.5], end], contact));
    for (path, expected) in cases.into_iter().chain([(vec![[0.5, 0.0], [0.7, 0.0]], Contact::Overlap)]) {
        let error = refusal(&[square.clone(), path]);
        let Error::Crossing { faces: [0, 4], contact, place, .. } = error else { panic!("{error}") };
        assert!(contact == expected && distance(place.coordinates(), &[0.5, 0.0]) < 1e-9, "{error}");
    }
    assert!(matches!(refusal(&[square[1..].to_vec()]), Error::NotEnclosed { boundary_edges: 2, .. }));
    assert!(matches!(refusal(&[square.clone(), vec![[1.0; 2], [2.0; 2]]]), Error::StrayFaces { face: 4, .. }));
    assert_eq!(refusal(&[vec![[1.0; 2]; 2]]), Error::NoFaces);
    let input = outline(&[square]);
    assert_eq!(
        Options::default().run_outline(&input.clone().with_holes(vec![[0.5; 2]]).unwrap()).unwrap_err(),
        Error::OnlyHoles
    );
    assert!(matches!(Options::default().with_size(1e-5).run_outline(&input), Err(Error::TooManyCells { .. })));
}

#[test]
fn an_open_outline_is_meshed_within_a_box() {
    let crack = [vec![[0.0, 0.0], [4.0, 0.0], [4.0, 0.0], [0.0, 0.0]]];
    let options = Options::default().with_enclosing_box();
    assert_follows(&meshed(&outline(&crack), &options, &[12.0], 1e-12), &crack);
    let cleaning = *options.run_outline(&outline(&crack)).unwrap().cleaning();
    assert_eq!((cleaning.welded_vertices, cleaning.repeated_faces, cleaning.zero_area_faces), (4, 1, 1));
}
