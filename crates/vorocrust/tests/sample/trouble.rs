//! Samples that are not what the theorems assume.

use delone_geom::kernel::distance;
use delone_sampling::shapes::Shape;
use delone_vorocrust::{Error, Fault, Meshing, Options};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Row, ball, judge, judged, run, sphere};

#[test]
fn noise_within_the_tolerance_is_meshed_and_beyond_it_is_reported() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let shaken = |point: &Row| point.map(|x| x + random.random_range(-0.02..0.02));
    let points = Vec::from_iter(sphere(6000, 1, 1.0, [0.0; 3]).iter().map(shaken));
    let meshing = judged(run(&Options::default(), &points, None), 2, &[ball(1.0)], 0.02);
    assert!(!meshing.sample().unwrap().without_disk_caps.is_empty());
    let strict = run(&Options::default().with_tolerance(0.001), &points, None).unwrap();
    assert!(strict.validation().faults().iter().any(|fault| matches!(fault, Fault::TooFar { .. })));
}

#[test]
fn what_the_mesh_leaves_out_is_reported_with_its_place() {
    let place = |meshing: &Meshing| {
        assert!(!meshing.is_valid());
        meshing.validation().faults().iter().find_map(Fault::place).unwrap().coordinates().to_vec()
    };
    // A scanner's dropout, far from a model on a map.
    let mut points = sphere(1000, 1, 100.0, [5e5, 4.1e6, 0.0]);
    points.push([0.0; 3]);
    let meshing = run(&Options::default(), &points, None).unwrap();
    assert_eq!((place(&meshing), meshing.sample().unwrap().without_disk_caps.last()), (vec![0.0; 3], Some(&1000)));
    assert!((meshing.validation().volumes()[0] / ball(100.0) - 1.0).abs() < 0.04);

    let bowl = sphere(2000, 2, 1.0, [4.0, 0.0, 0.0]).into_iter().filter(|point| point[2] < 0.0);
    let points = Vec::from_iter(sphere(1000, 1, 1.0, [0.0; 3]).into_iter().chain(bowl));
    assert!(place(&run(&Options::default(), &points, None).unwrap())[0] > 4.0);

    // A hole that the balls close, but in which the surface is not known to the tolerance.
    let holed = Vec::from_iter(sphere(5000, 1, 1.0, [0.0; 3]).into_iter().filter(|point| point[2] < 0.98));
    let meshing = run(&Options::default().with_tolerance(0.003), &holed, Some(&vec![1.0; holed.len()])).unwrap();
    assert!(matches!(meshing.validation().faults(), [Fault::ThinSample { .. }]) && place(&meshing)[2] > 0.95);
    assert!(meshing.sample().unwrap().thinnest.coordinates()[2] > 0.95);
}

#[test]
fn surfaces_that_touch_are_not_passed_as_valid() {
    let points = [-1.0, 1.0].map(|x| sphere(2000, 1, 1.0, [x, 0.0, 0.0])).concat();
    let meshing = run(&Options::default(), &points, None).unwrap();
    let (origin, unsettled) = ([0.0; 3], &meshing.refinement().unsettled);
    assert!(!meshing.is_valid() && !unsettled.is_empty());
    assert!(distance(unsettled[0].coordinates(), &origin) < 0.7, "{unsettled:?}");
}

#[test]
fn samples_that_enclose_nothing_are_refused() {
    let refusal = |points: &[Row]| run(&Options::default(), points, None).unwrap_err();
    let whole = sphere(2000, 1, 1.0, [0.0; 3]);
    let bowl = Vec::from_iter(whole.iter().copied().filter(|point| point[2] < 0.0));
    assert!(matches!(refusal(&bowl), Error::OpenSample { place, .. } if place.coordinates()[2] > -0.2));
    let flatten: [fn(&Row) -> Row; 4] = [
        |at| [at[0], at[1], 7.0],
        |at| [at[0], at[1], at[0] + at[1]],
        |at| [at[0], 2.0 * at[0], 0.0],
        |at| [(4.0 * at[0]).cos(), (4.0 * at[0]).sin(), 0.0],
    ];
    for flatten in flatten {
        assert!(matches!(refusal(&Vec::from_iter(whole.iter().map(flatten))), Error::OpenSample { .. }));
    }
    for (points, count) in [(&whole[..0], 0), (&whole[..19], 19), (&[[1.0; 3]; 100], 1)] {
        assert!(matches!(refusal(points), Error::TooFewPoints { found, .. } if found == count));
    }
    for dimension in [1, 3] {
        let error = Options::default().run_sample(&Shape::sphere(dimension).sample(100, 1), None).unwrap_err();
        assert!(matches!(error, Error::WrongDimension { found, .. } if found == dimension + 1));
    }
}

#[test]
fn clouds_of_small_integers_give_a_report_or_an_error() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for _ in 0..60 {
        let (count, sides) = (random.random_range(15..300), [0; 3].map(|_| random.random_range(1..9)));
        let scale = [1.0, 1e-300, 1e300][random.random_range(0..3)];
        let points =
            Vec::from_iter((0..count).map(|_| sides.map(|side| scale * f64::from(random.random_range(0..side)))));
        match run(&Options::default(), &points, None) {
            // Whatever its boundary, a mesh is of closed Voronoi cells. The judge's volumes need a moderate scale.
            Ok(meshing) if scale == 1.0 => assert!(!judge::measured_cells(meshing.mesh()).is_empty()),
            Ok(meshing) => assert_eq!(meshing.is_valid(), meshing.validation().faults().is_empty()),
            Err(error) => assert!(matches!(error, Error::TooFewPoints { .. } | Error::OpenSample { .. }), "{error}"),
        }
    }
}

#[test]
fn bad_feature_sizes_are_refused_by_row_and_poor_ones_show_in_the_report() {
    let (points, options) = (sphere(1000, 1, 1.0, [0.0; 3]), Options::default());
    let short = run(&options, &points, Some(&[1.0; 999]));
    assert!(matches!(short, Err(Error::FeatureSizeCount { expected: 1000, found: 999, .. })));
    let short = run(&options, &points[..3], Some(&[f64::NAN; 3]));
    assert!(matches!(short, Err(Error::TooFewPoints { found: 3, .. })));
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY, 1000.0] {
        let sizes = Vec::from_iter((0..1000).map(|row| if row == 17 { bad } else { 1.0 }));
        assert!(matches!(run(&options, &points, Some(&sizes)), Err(Error::BadFeatureSize { row: 17, .. })));
    }
    let sizes = Vec::from_iter((0..1000).map(|row| [1e-300, 3.0][row % 2]));
    let meshing = judged(run(&options.with_tolerance(0.1), &points, Some(&sizes)), 2, &[ball(1.0)], 0.05);
    assert!(meshing.sample().unwrap().sampling_rate.value > 1e6);
}
