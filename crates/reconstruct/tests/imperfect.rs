//! Samples as they really come: with noise, outliers, rims, several dimensions and crossings.

use std::f64::consts::TAU;

use delone_geom::{Control, Points};
use delone_reconstruct::stages::{self, DimensionMethod, DimensionOptions};
use delone_reconstruct::{Error, FaultKind, Method, Options, Reconstruction, certify, certify_with_boundary};
use delone_sampling::FarthestPoints;
use delone_sampling::shapes::Shape;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn rows<R: AsRef<[f64]>>(rows: impl IntoIterator<Item = R>) -> Points<'static> {
    Points::from_rows(rows).unwrap()
}

fn torus(count: usize) -> Points<'static> {
    Shape::torus(2.0, 1.0).unwrap().sample(count, 1)
}

fn cube(count: usize, d: usize, half: f64) -> Points<'static> {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    Points::from_vec((0..count * d).map(|_| rng.random_range(-half..half)).collect(), d).unwrap()
}

/// Each coordinate gets a sum of three uniform numbers, which has this deviation.
fn noisy(points: &Points, deviation: f64) -> Points<'static> {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let mut noise = || (0..3).map(|_| rng.random_range(-deviation..deviation)).sum::<f64>();
    Points::from_vec(points.as_flat().iter().map(|x| x + noise()).collect(), points.dimension()).unwrap()
}

fn shifted(points: &Points, by: [f64; 3]) -> Points<'static> {
    rows(points.iter().map(|p| [0, 1, 2].map(|c| p[c] + by[c])))
}

fn ring(count: usize) -> Points<'static> {
    rows(Shape::sphere(1).sample(count, 1).iter().map(|p| [4.5 * p[0], 4.5 * p[1], 0.0]))
}

fn ball(count: usize) -> Points<'static> {
    rows(cube(2 * count, 3, 1.0).iter().filter(|p| p.iter().map(|x| x * x).sum::<f64>() < 1.0).take(count))
}

#[track_caller]
fn certified(options: Options, points: &Points, betti: &[usize]) -> Reconstruction {
    let shape = options.run(points).unwrap();
    assert!(shape.is_certified(), "{:?}", shape.faults().iter().map(|fault| fault.kind).collect::<Vec<_>>());
    assert_eq!(shape.betti_numbers(), betti);
    shape
}

#[test]
fn noise_is_measured_and_smoothed_and_vertices_stay_rows() {
    for (shape, count) in [(Shape::klein_bottle(), 20_000), (Shape::sphere(1).lift(20, 1).unwrap(), 3000)] {
        let points = noisy(&shape.sample(count, 1), 0.02);
        let found = certified(Options::default(), &points, &shape.betti_numbers());
        let smoothing = found.parts()[0].smoothing().unwrap();
        let expected = 0.02 * ((shape.ambient_dimension() - shape.dimension()) as f64).sqrt();
        assert!((smoothing.noise.unwrap() / expected - 1.0).abs() < 0.25, "{smoothing:?}");
        assert!(!smoothing.topology_changes() && certify(found.complex(), &points).unwrap().holds());
    }
    assert!(certified(Options::default(), &torus(2000), &[1, 2, 1]).parts()[0].smoothing().is_none());
}

#[test]
fn the_scale_decides_whether_a_thin_torus_is_a_circle() {
    let points = Shape::torus(2.0, 0.1).unwrap().sample(12_000, 1);
    certified(Options::default(), &points, &[1, 2, 1]);
    assert_eq!(
        certified(Options::default().with_scale(0.4), &points, &[1, 1]).parts()[0].smoothing().unwrap().scale,
        0.4
    );
    assert!(matches!(Options::default().with_scale(50.0).run(&points), Err(Error::ScaleTooLarge { .. })));
    let of_none = Options::default().with_scale(0.1).run(&points.select(&[]));
    assert!(matches!(of_none, Err(Error::TooFewPoints { count: 0, .. })));
    assert_eq!(Options::default().with_scale(-1.0).run(&points).unwrap_err(), Error::Scale { scale: -1.0 });
}

#[test]
fn smoothing_alone_brings_points_back_to_the_shape() {
    let smoothed =
        stages::smooth(&noisy(&Shape::sphere(2).sample(20_000, 1), 0.02), None, &Control::default()).unwrap();
    let errors = smoothed.points.iter().map(|p| (p.iter().map(|x| x * x).sum::<f64>().sqrt() - 1.0).powi(2));
    assert!((errors.sum::<f64>() / smoothed.rows.len() as f64).sqrt() < 0.01);
}

#[test]
fn outliers_are_listed_and_left_out() {
    let off_torus = |p: &[f64]| ((p[0].hypot(p[1]) - 2.0).hypot(p[2]) - 1.0).abs();
    for strays in [40, 220] {
        let points = rows(torus(5000).iter().chain(&cube(strays, 3, 4.0)));
        let shape = certified(Options::default(), &points, &[1, 2, 1]);
        assert!(shape.outliers().iter().all(|&row| row >= 5000));
        assert!(
            (5000..points.len()).all(|row| off_torus(&points[row]) < 0.8 || shape.outliers().contains(&(row as u32)))
        );
    }
}

#[test]
fn rims_are_allowed_on_request_and_listed() {
    let band = rows(Shape::sphere(2).sample(5000, 1).iter().filter(|p| p[2].abs() < 0.6));
    assert_eq!(Options::default().run(&band).unwrap().faults()[0].kind, FaultKind::Open);
    for method in [Method::Tangential, Method::Cocone] {
        let shape = certified(Options::default().with_boundary().with_method(method), &band, &[1, 1, 0]);
        let rims = shape.parts()[0].rims();
        assert!(rims.len() == 2 && rims.iter().flatten().all(|&row| band[row as usize][2].abs() > 0.4));
        assert!(certify_with_boundary(shape.complex(), &band).unwrap().holds());
        assert!(!certify(shape.complex(), &band).unwrap().holds());
    }
    let arc = rows((0..200).map(|i| f64::from(i) / 50.0).map(|t| [t.cos(), t.sin()]));
    assert_eq!(certified(Options::default().with_boundary(), &arc, &[1, 0]).parts()[0].rims(), [[0], [199]]);
}

#[test]
fn a_scene_gets_a_certificate_for_each_dimension() {
    let points = rows(ring(400).iter().chain(&torus(3000)).chain(&shifted(&ball(2000), [0.0, 0.0, 3.0])));
    let shape = certified(Options::default().with_boundary(), &points, &[3, 3, 1, 0]);
    let each: Vec<_> = shape.parts().iter().map(|part| part.complex().betti_numbers()).collect();
    assert_eq!(each, [vec![1, 0, 0, 0], vec![1, 2, 1], vec![1, 1]]);

    let found = DimensionOptions::default().run(&points).unwrap();
    let inner = (3400..5400).filter(|&row| points[row][0].hypot(points[row][1]).hypot(points[row][2] - 3.0) < 0.8);
    for (part, dimension) in [(Vec::from_iter(0..400), 1), ((400..3400).collect(), 2), (inner.collect(), 3)] {
        assert!(part.iter().filter(|&&row| found.values[row] != dimension).count() * 50 <= part.len());
    }
}

#[test]
fn the_method_for_dimension_follows_the_data_and_few_points_are_unsure() {
    let dense = torus(5000);
    let net = dense.select(FarthestPoints::default().with_count(70).run(&dense).unwrap().rows());
    assert_eq!(DimensionOptions::default().run(&net).unwrap().method, DimensionMethod::Voronoi);
    let solid = rows((0..216).map(|at| [at % 6, at / 6 % 6, at / 36].map(f64::from)));
    assert_eq!(DimensionOptions::default().run(&solid).unwrap().values[43], 3);
    assert_eq!(DimensionOptions::default().run(&dense).unwrap().method, DimensionMethod::Pca);
    for method in [DimensionMethod::Pca, DimensionMethod::Voronoi] {
        let found = DimensionOptions::default().with_method(method).run(&cube(20, 1000, 1.0)).unwrap();
        assert!(found.unsure.len() == 20 && found.values.iter().all(|value| (1..20).contains(value)));
    }
}

#[test]
fn crossing_spheres_are_taken_apart_and_marked() {
    let (one, other) = (Shape::sphere(2).sample(3000, 1), Shape::sphere(2).sample(3000, 2));
    let points = rows(one.iter().chain(&shifted(&other, [1.2, 0.0, 0.0])));
    let shape = Options::default().run(&points).unwrap();
    assert_eq!(shape.faults()[0].kind, FaultKind::SheetsMeet);
    assert!(shape.parts().iter().all(|part| part.certificate().holds() && part.complex().betti_numbers() == [1, 0, 1]));
    for rows in [shape.singular_rows(), &stages::crossings(&points, 2)] {
        assert!(rows.len() > 50 && rows.iter().all(|&row| (points[row as usize][0] - 0.6).abs() < 0.25));
    }
}

#[test]
fn frames_of_a_film_make_a_loop_although_they_have_no_tangents() {
    // A bright spot goes round a ring of pixels, in steps of about its width.
    let frame = |at: u32| {
        (0..600).map(move |pixel| {
            (-((pixel + 600 - 10 * at + 300) % 600).abs_diff(300).pow(2).cast_signed() as f64 / 90.0).exp()
        })
    };
    let points = rows((0..60).map(|at| frame(at).collect::<Vec<_>>()));
    assert_eq!(certified(Options::default(), &points, &[1, 1]).complex().vertex_count(), 60);
}

#[test]
fn cocones_end_in_the_same_certificate() {
    let cocone = || Options::default().with_method(Method::Cocone);
    assert_eq!(certified(cocone(), &torus(5000), &[1, 2, 1]).parts()[0].method(), Method::Cocone);
    certified(cocone(), &rows((0..300).map(|i| f64::from(i) / 300.0 * TAU).map(|t| [2.0 * t.cos(), t.sin()])), &[1, 1]);
    let error = cocone().with_dimension(3).run(&Shape::sphere(3).sample(500, 1)).unwrap_err();
    assert_eq!(error, Error::MethodDimension { method: Method::Cocone, dimension: 3 });
}
