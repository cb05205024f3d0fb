//! Manifolds from distances alone.

use std::sync::atomic::{AtomicUsize, Ordering};

use delone_geom::{DistanceFn, DistanceMatrix, DistanceSource, MatrixLayout, Points};
use delone_reconstruct::stages::DimensionOptions;
use delone_reconstruct::{Error, FaultKind, Method, Options, Reconstruction, certify_on_distances};
use delone_sampling::shapes::Shape;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn torus(count: usize) -> Points<'static> {
    Shape::torus(2.0, 1.0).unwrap().sample(count, 1)
}

#[track_caller]
fn certified(options: Options, source: &impl DistanceSource, betti: &[usize]) -> Reconstruction {
    let shape = options.run_on_distances(source).unwrap();
    assert!(shape.is_certified(), "{:?}", shape.faults().iter().map(|fault| fault.kind).collect::<Vec<_>>());
    assert_eq!(shape.betti_numbers(), betti);
    assert!(certify_on_distances(shape.complex(), source).unwrap().holds());
    shape
}

fn first_fault(options: Options, source: &impl DistanceSource) -> FaultKind {
    let shape = options.run_on_distances(source).unwrap();
    assert!(!shape.is_certified() && !shape.faults()[0].rows.is_empty());
    shape.faults()[0].kind
}

#[test]
fn few_points_keep_nearly_all_their_rows_in_any_dimension() {
    for (shape, count) in [(Shape::sphere(1), 300), (Shape::klein_bottle(), 3000), (Shape::rotations(), 3000)] {
        let points = shape.sample(count, 1);
        let found = certified(Options::default(), &points, &shape.betti_numbers());
        assert!(found.complex().vertex_count() * 100 >= count * 95 && found.parts()[0].method() == Method::Tangential);
        assert!(shape.dimension() < 3 || found.repair().tilted > 0);
        let dimensions = DimensionOptions::default().run_on_distances(&points).unwrap().values;
        assert!(dimensions.iter().filter(|&&k| k != shape.dimension()).count() * 50 <= count);
    }
}

#[test]
fn geodesic_noisy_and_extreme_distances_work() {
    let sphere = Shape::sphere(2).sample(1500, 1);
    for unit in [1.0, 1e-200, 1e200] {
        let geodesic = DistanceFn::new(1500, |a, b| unit * (0.5 * sphere.distance(a, b)).min(1.0).asin());
        certified(Options::default(), &geodesic, &[1, 0, 1]);
    }
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (shape, count) in
        [(Shape::torus(2.0, 1.0).unwrap(), 3000), (Shape::rotations(), 3000), (Shape::sphere(2), 1500)]
    {
        let points = shape.sample(count, 1);
        let chord = |a: usize, b: usize| points.distance(a, b);
        let true_distance = |a, b| if count == 1500 { (0.5 * chord(a, b)).min(1.0).asin() } else { chord(a, b) };
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
        let entries = Vec::from_iter(pairs.map(|(a, b)| true_distance(a, b) * rng.random_range(0.98..1.02)));
        let noisy = DistanceMatrix::new(entries, MatrixLayout::Lower).unwrap();
        assert!(certified(Options::default(), &noisy, &shape.betti_numbers()).complex().vertex_count() * 10 > count);
    }
}

#[test]
fn zeros_are_repeats_and_a_closure_is_asked_for_little() {
    let (points, asked) = (torus(8000), AtomicUsize::new(0));
    let twice = DistanceFn::new(8100, |a, b| {
        asked.fetch_add(1, Ordering::Relaxed);
        points.distance(a % 8000, b % 8000)
    });
    let shape = certified(Options::default(), &twice, &[1, 2, 1]);
    assert!(shape.repeated_rows().iter().map(|repeat| (repeat.row, repeat.first)).eq((8000..8100).zip(0..)));
    assert!(asked.into_inner() < 1500 * 8100);
    let none = DistanceFn::new(50, |_, _| 0.0);
    assert_eq!(Options::default().run_on_distances(&none).unwrap_err(), Error::AllEqual { count: 50 });
}

#[test]
fn the_number_of_witnesses_chooses_the_method_and_landmarks_bound_the_vertices() {
    let sphere = Shape::sphere(2).sample(20_000, 1);
    let cases = [
        (Options::default(), 40, Method::Witness),
        (Options::default(), 400, Method::Tangential),
        (Options::default().with_method(Method::Witness), 70, Method::Witness),
    ];
    for (options, count, method) in cases {
        let shape = certified(options.with_landmarks(count), &sphere, &[1, 0, 1]);
        let (part, landmarks) = (&shape.parts()[0], shape.parts()[0].landmarks().unwrap());
        assert!(part.method() == method && part.complex().vertex_count() <= count && landmarks.count == count);
        assert_eq!(landmarks.witness.is_some(), method == Method::Witness);
    }
    for method in [Method::Tangential, Method::Cocone, Method::Witness] {
        let shape = Options::default().with_method(method).with_landmarks(60).run(&sphere).unwrap();
        assert!(shape.is_certified() && shape.complex().vertex_count() <= 60);
    }
}

#[test]
fn arc_lengths_on_a_circle_of_few_points_count_as_euclidean() {
    for count in [24, 30, 36, 60] {
        let arc = |a: usize, b: usize| a.abs_diff(b).min(count - a.abs_diff(b)) as f64;
        certified(Options::default(), &DistanceFn::new(count, arc), &[1, 1]);
        let cubed = DistanceFn::new(count, |a, b| arc(a, b).powi(3));
        assert!(!Options::default().run_on_distances(&cubed).unwrap().is_certified());
    }
}

#[test]
fn what_cannot_be_certified_says_why_and_where() {
    let points = torus(2000);
    let squared = DistanceFn::new(2000, |a, b| points.distance(a, b).powi(2));
    assert_eq!(first_fault(Options::default(), &squared), FaultKind::NotEuclidean);
    let witness = || Options::default().with_method(Method::Witness);
    assert_eq!(first_fault(witness().with_landmarks(500), &points), FaultKind::FewWitnesses);
    let band = Points::from_rows(Shape::sphere(2).sample(3000, 1).iter().filter(|p| p[2].abs() < 0.6)).unwrap();
    assert_eq!(first_fault(Options::default(), &band), FaultKind::Open);
    let shape = Options::default().with_boundary().run_on_distances(&band).unwrap();
    assert!(shape.is_certified() && shape.parts()[0].rims().len() == 2);

    let broken = DistanceFn::new(2000, |a, b| if a == 5 { f64::NAN } else { points.distance(a, b) });
    let error = Options::default().run_on_distances(&broken).unwrap_err();
    assert!(matches!(error, Error::Distances(delone_geom::Error::BadDistance { row: 5, .. })));
    assert!(matches!(witness().with_boundary().run(&points), Err(Error::Clash { .. })));
    assert!(matches!(
        Options::default().with_scale(1.0).run_on_distances(&points),
        Err(Error::NeedsCoordinates { .. })
    ));
}
