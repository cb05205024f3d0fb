//! Whole runs on shapes of known topology, on awkward forms of them, and on things that are no manifold.

use std::f64::consts::{PI, TAU};

use delone_geom::{Control, Points};
use delone_reconstruct::{Error, FaultKind, Options, Reconstruction};
use delone_sampling::shapes::Shape;
use delone_sampling::tangent::Frames;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn rows<R: AsRef<[f64]>>(rows: impl IntoIterator<Item = R>) -> Points<'static> {
    Points::from_rows(rows).unwrap()
}

fn moved(points: &Points, change: impl Fn(usize, f64) -> f64) -> Points<'static> {
    rows(points.iter().map(|point| point.iter().enumerate().map(|(c, &x)| change(c, x)).collect::<Vec<_>>()))
}

fn torus(count: usize, seed: u64) -> Points<'static> {
    Shape::torus(2.0, 1.0).unwrap().sample(count, seed)
}

#[track_caller]
fn certified(points: &Points, betti: &[usize]) -> Reconstruction {
    let shape = Options::default().run(points).unwrap();
    assert!(shape.is_certified(), "{:?}", shape.faults());
    assert_eq!(shape.complex().betti_numbers(), betti);
    assert_eq!(shape.complex().vertex_count() + shape.dropped_rows().len() + shape.repeated_rows().len(), points.len());
    shape
}

#[track_caller]
fn refused(options: Options, points: &Points) -> (Reconstruction, Vec<FaultKind>) {
    let shape = options.run(points).unwrap();
    let kinds: Vec<FaultKind> = shape.faults().iter().map(|fault| fault.kind).collect();
    assert!(!shape.is_certified() && !kinds.is_empty());
    (shape, kinds)
}

#[test]
fn reference_shapes_with_no_parameter() {
    let shapes = [
        (Shape::sphere(1).lift(50, 1).unwrap(), 400),
        (Shape::torus(2.0, 1.0).unwrap(), 500),
        (Shape::klein_bottle().lift(200, 1).unwrap(), 2000),
        (Shape::projective_plane(), 1000),
        (Shape::rotations(), 2500),
        (Shape::sphere(2).product(&Shape::sphere(1)), 3000),
        (Shape::sphere(4), 600),
    ];
    for (seed, (shape, count)) in (0..).zip(shapes) {
        let result = certified(&shape.sample(count, seed), &shape.betti_numbers());
        assert_eq!(result.complex().is_orientable(), shape.is_orientable());
        assert!(result.dropped_rows().len() * 50 <= count && result.worst_fatness().unwrap() > 0.0);
    }
}

#[test]
fn scale_changes_nothing_and_a_far_origin_does_no_harm() {
    let points = torus(1500, 1);
    let plain = certified(&points, &[1, 2, 1]);
    for scale in [2f64.powi(-1000), 2f64.powi(-40), 2f64.powi(1021)] {
        assert_eq!(
            certified(&moved(&points, |_, x| x * scale), &[1, 2, 1]).complex().as_flat(),
            plain.complex().as_flat()
        );
    }
    let larger = certified(&moved(&points, |_, x| x * 2f64.powi(100)), &[1, 2, 1]);
    assert!(plain.weights().iter().any(|&weight| weight > 0.0));
    assert!(larger.weights().iter().zip(plain.weights()).all(|(a, b)| *a == b * 2f64.powi(200)));
    certified(&moved(&points, |c, x| x + [5e5, 4e9, 0.0][c]), &[1, 2, 1]);
    certified(&rows(points.iter().map(|point| [point, &[1e300]].concat())), &[1, 2, 1]);
}

#[test]
fn repeated_rows_are_listed_and_the_first_stands_for_them() {
    let points = torus(800, 1).select(&(0..2400).map(|row| row % 800).collect::<Vec<_>>());
    let shape = certified(&points, &[1, 2, 1]);
    assert_eq!(shape.repeated_rows().len(), 1600);
    assert!(shape.complex().vertices().iter().all(|&row| row < 800));
}

#[test]
fn a_parametrised_sphere_with_a_seam_and_poles_faces_outwards() {
    let angles = (0..41 * 21).map(|i| (f64::from(i % 41) / 40.0 * TAU, f64::from(i / 41) / 20.0 * PI));
    let points = rows(angles.map(|(u, v)| [v.sin() * u.cos(), v.sin() * u.sin(), v.cos()]));
    for points in [moved(&points, |_, x| -x), points] {
        let shape = certified(&points, &[1, 0, 1]);
        assert_eq!(shape.complex().vertex_count(), 40 * 19 + 2);
        for triangle in shape.complex().simplices() {
            let [a, b, c] = [0, 1, 2].map(|i| &points[triangle[i] as usize]);
            assert!(
                (0..3).map(|i| c[i] * (a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])).sum::<f64>()
                    > 0.0
            );
        }
    }
}

#[test]
fn a_surface_scanned_in_lines_is_a_surface_and_far_circles_are_circles() {
    let angles = (0..200 * 20).map(|i| (f64::from(i % 200) / 200.0 * TAU, f64::from(i / 200) / 20.0 * TAU));
    certified(&rows(angles.clone().map(|(u, v)| [u.cos(), u.sin(), v.cos(), v.sin()])), &[1, 2, 1]);
    certified(&rows(angles.map(|(u, v)| [u.cos(), u.sin(), 20.0 * v])), &[20, 20]);
}

#[test]
fn density_may_jump_and_components_may_differ_in_size() {
    let dense = torus(24_000, 1);
    certified(&rows(dense.iter().enumerate().filter(|(row, p)| p[0] > 0.0 || row % 20 == 0).map(|x| x.1)), &[1, 2, 1]);
    let speck = moved(&Shape::sphere(2).sample(300, 1), |_, x| 1e-7 * x);
    certified(&rows(torus(1000, 2).iter().chain(&speck)), &[2, 2, 2]);
}

#[test]
fn threads_change_nothing_and_the_seed_does() {
    let points = Shape::rotations().sample(2000, 1);
    let run = |threads: usize, seed: u64| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let shape = pool.install(|| Options::default().with_seed(seed).run(&points)).unwrap();
        (shape.complex().as_flat().to_vec(), shape.weights().to_vec(), shape.repair())
    };
    let alone = run(1, 0);
    assert!(alone == run(5, 0) && alone != run(2, 1));
}

#[test]
fn the_unrepaired_complex_and_given_frames_name_input_rows() {
    let (shape, points) = (Shape::klein_bottle(), Shape::klein_bottle().sample(1500, 1));
    let exact = points.iter().flat_map(|point| shape.tangent_frame(point).unwrap().into_flat()).collect();
    let frames = Frames::from_vectors(&Points::from_vec(exact, 4).unwrap(), 2).unwrap();
    let (raw, kinds) = refused(Options::default().with_frames(frames.clone()).without_repair(), &points);
    assert_eq!(kinds, [FaultKind::Inconsistent, FaultKind::NotManifold]);
    assert!((1..300).contains(&raw.inconsistent_simplices().len()) && raw.dimension_estimate().is_none());
    let error = Options::default().with_frames(frames).run(&points.select(&[0, 1])).unwrap_err();
    assert_eq!(error, Error::FrameCount { frames: 1500, points: 2 });
}

#[test]
fn a_rim_is_found_where_it_is() {
    let points = rows(Shape::sphere(2).sample(3000, 1).iter().filter(|point| point[2] > 0.0));
    let (shape, kinds) = refused(Options::default(), &points);
    assert_eq!((kinds[0], shape.complex().betti_numbers()), (FaultKind::Open, vec![1, 0, 0]));
    assert!(shape.faults().iter().flat_map(|fault| &fault.rows).all(|&row| points[row as usize][2] < 0.25));
}

#[test]
fn crossings_and_gaps_are_never_certified() {
    for seed in 0..12 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let count = [100, 400, 2000][seed as usize % 3];
        let eight = rows((0..count).map(|_| rng.random_range(0.0..TAU)).map(|t| [t.sin(), (2.0 * t).sin() / 2.0]));
        refused(Options::default().with_seed(seed), &eight);
        let arc = rows((0..60).map(|_| rng.random_range(0.0..4.5f64)).map(|t| [t.cos(), t.sin()]));
        refused(Options::default(), &arc);
        let sphere = Shape::sphere(2).sample(count / 2 + 100, seed);
        let shifted = moved(&sphere, |c, x| x + [1.6, 0.0, 0.0][c]);
        let (shape, _) = refused(Options::default().with_seed(seed), &rows(sphere.iter().chain(&shifted)));
        assert!(shape.complex().vertex_count() > 3 * sphere.len() / 2);
    }
}

#[test]
fn a_hole_that_the_stars_close_is_still_a_hole() {
    let arc = rows((0..1000).map(|i| f64::from(i) * 0.985 * TAU / 1000.0).map(|t| [t.cos(), t.sin()]));
    let (shape, kinds) = refused(Options::default(), &arc);
    assert!(shape.parts()[0].certificate().holds() && kinds == [FaultKind::Open] && shape.faults()[0].rows == [0, 999]);

    let spiral = (0..1000).map(|i| (f64::from(i) * PI * (3.0 - 5f64.sqrt()), 1.0 - (f64::from(i) + 0.5) / 500.0));
    let sphere = rows(spiral.map(|(t, z)| [(1.0 - z * z).sqrt() * t.cos(), (1.0 - z * z).sqrt() * t.sin(), z]));
    certified(&sphere, &[1, 0, 1]);
    let cut = rows(sphere.iter().filter(|point| point[2] < 0.9));
    let (shape, kinds) = refused(Options::default(), &cut);
    assert!(kinds == [FaultKind::Open] && shape.faults()[0].rows.iter().all(|&row| cut[row as usize][2] > 0.8));
}

#[test]
fn thin_samples_are_right_or_refused_and_a_handful_ignores_the_seed() {
    for count in [6, 12, 25, 60, 100, 150, 190] {
        for draw in 0..4 {
            let run = |seed| Options::default().with_dimension(2).with_seed(seed).run(&torus(count, draw)).unwrap();
            let shape = run(0);
            assert!(!shape.is_certified() || shape.complex().betti_numbers() == [1, 2, 1]);
            assert_eq!(shape.faults(), run(7).faults());
        }
    }
}

#[test]
fn solids_and_noise_are_named() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut cube = |d: usize| Points::from_vec((0..1000 * d).map(|_| rng.random()).collect(), d).unwrap();
    assert_eq!(refused(Options::default(), &cube(3)).1[0], FaultKind::Solid);
    assert_eq!(refused(Options::default(), &cube(6)).1, [FaultKind::Solid]);
    assert_eq!(refused(Options::default(), &cube(60)).1, [FaultKind::NoDimension]);
    assert_eq!(refused(Options::default().with_dimension(2), &cube(4)).1[0], FaultKind::NotFlat);
}

#[test]
fn bad_input_is_an_error() {
    let message = |options: Options, points: &Points| options.run(points).unwrap_err().to_string();
    assert_eq!(message(Options::default(), &rows([[1.0, 2.0]; 40])), "all 40 points are equal");
    assert!(message(Options::default(), &torus(4, 1)).starts_with("too few points"));
    assert!(message(Options::default(), &Points::from_slice(&[], 3).unwrap()).starts_with("too few points"));
    assert!(message(Options::default().with_dimension(2), &torus(3, 1)).starts_with("too few points"));
    assert!(message(Options::default().with_dimension(4), &torus(99, 1)).contains("3 coordinates"));
    let control = Control::default();
    let handle = control.clone();
    let control = control.with_progress(move |progress| _ = (progress.stage == "repair").then(|| handle.cancel()));
    assert_eq!(message(Options::default().with_control(control), &torus(999, 1)), "cancelled");
}
