//! Estimates of the feature size and the sampling rate, against shapes on which they are known.

use approx::assert_relative_eq;
use delone_geom::{Control, Points};
use delone_sampling::feature_size::{self, Method};
use delone_sampling::shapes::Shape;
use delone_sampling::tangent::Frames;
use delone_sampling::{Error, FarthestPoints, conditions, quality};

fn exact_sizes(shape: &Shape, points: &Points<'_>) -> Vec<f64> {
    points.iter().map(|point| shape.local_feature_size(point).unwrap()).collect()
}

fn exact_frames(shape: &Shape, points: &Points<'_>) -> Frames {
    let vectors = points.iter().flat_map(|point| shape.tangent_frame(point).unwrap().into_flat()).collect();
    Frames::from_vectors(&Points::from_vec(vectors, points.dimension()).unwrap(), shape.dimension()).unwrap()
}

#[track_caller]
fn assert_within(estimates: &[f64], exact: &[f64], share: f64) {
    assert_eq!(estimates.len(), exact.len());
    estimates
        .iter()
        .zip(exact)
        .for_each(|(estimate, exact)| assert_relative_eq!(estimate, exact, max_relative = share));
}

#[test]
fn feature_sizes_of_the_reference_shapes() {
    let cases = [
        (Shape::sphere(1), Method::Poles, 0.001),
        (Shape::sphere(2), Method::Poles, 0.001),
        (Shape::torus(3.0, 2.0).unwrap(), Method::Poles, 0.03),
        (Shape::sphere(1).lift(3, 1).unwrap(), Method::TangentBalls, 0.03),
        (Shape::klein_bottle().lift(30, 1).unwrap(), Method::TangentBalls, 0.25),
        (Shape::projective_plane(), Method::TangentBalls, 0.1),
        (Shape::rotations(), Method::TangentBalls, 0.2),
    ];
    for (shape, method, share) in cases {
        let points = shape.sample(8000, 1);
        let (estimate, exact) = (feature_size::Options::default().run(&points).unwrap(), exact_sizes(&shape, &points));
        assert_eq!(estimate.method(), method);
        assert_within(estimate.sizes(), &exact, share);

        let frames = exact_frames(&shape, &points);
        let estimate = feature_size::Options::default().with_frames(&frames).run(&points).unwrap();
        assert_within(estimate.sizes(), &exact, 0.1);
        assert_relative_eq!(estimate.reach().value, shape.reach(), max_relative = 0.02);
    }
}

/// Two spheres that nearly touch have a medial axis between them, which no curvature betrays.
#[test]
fn a_bottleneck_is_seen() {
    let sphere = Shape::sphere(2).sample(12_000, 1);
    let points = Points::from_rows(sphere.iter().enumerate().map(|(i, p)| [p[0] + [1.2, -1.2][i % 2], p[1], p[2]]));
    let points = points.unwrap();
    let exact: Vec<f64> = points.iter().map(|p| p[0].abs().min(1.0)).collect();
    for method in [Method::Poles, Method::TangentBalls] {
        let estimate = feature_size::Options::default().with_method(method).run(&points).unwrap();
        assert_within(estimate.sizes(), &exact, 0.2);
        assert_relative_eq!(estimate.reach().value, 0.2, max_relative = 0.05);
    }
}

#[test]
fn the_rate_from_the_sample_alone_is_near_that_from_probes() {
    for shape in [Shape::sphere(1), Shape::torus(3.0, 1.0).unwrap(), Shape::projective_plane(), Shape::sphere(3)] {
        let probes = shape.sample(60_000, 1);
        let sample = shape.sample(if shape.dimension() == 1 { 100 } else { 2500 }, 2);
        let measured = conditions::sampling_rate(&sample, &probes, &exact_sizes(&shape, &probes)).unwrap();
        let report = quality::Options::default().run(&sample).unwrap();
        assert_eq!(report.dimension(), shape.dimension());
        assert_relative_eq!(report.sampling_rate().value, measured.value, max_relative = 0.2);
    }
}

#[test]
fn a_hole_is_measured_and_placed() {
    let sphere = Shape::sphere(2).sample(30_000, 1);
    let holed = Points::from_rows(sphere.iter().filter(|p| p[2] < 0.3f64.cos())).unwrap();
    let report = quality::Options::default().with_target(0.1).run(&holed).unwrap();
    assert_relative_eq!(report.sampling_rate().value, 0.3, max_relative = 0.1);
    assert_eq!(report.thin_rows()[0], report.sampling_rate().row);
    assert!(report.thin_rows().iter().all(|&row| holed[row as usize][2] > 0.35f64.cos()));
    assert!(report.to_string().contains("too thin"));
}

#[test]
fn thin_samples_fail_and_dense_ones_pass() {
    for shape in [Shape::torus(3.0, 1.0).unwrap(), Shape::klein_bottle(), Shape::rotations()] {
        let (points, options) =
            (shape.sample(20_000, 1), quality::Options::default().with_dimension(shape.dimension()));
        let net = |count| points.select(FarthestPoints::default().with_count(count).run(&points).unwrap().rows());
        assert!(options.run(&net(4000)).unwrap().is_good());
        assert!([5, 20, 100].into_iter().all(|count| !options.run(&net(count)).unwrap().is_good()));
    }
}

#[test]
fn a_flat_grid_has_no_features_but_an_open_edge() {
    let grid = Points::from_rows((0..400).map(|i| [f64::from(i % 20), f64::from(i / 20), 7.0])).unwrap();
    let report = quality::Options::default().run(&grid).unwrap();
    assert_eq!((report.reach().value, report.thin_rows().len()), (f64::INFINITY, 76));
    assert_relative_eq!(report.gaps()[210], 0.5f64.sqrt(), epsilon = 1e-12);
    let sizes = feature_size::Options::default().with_method(Method::TangentBalls).run(&grid).unwrap();
    assert_eq!(sizes.reach().value, f64::INFINITY);
}

#[test]
fn scale_origin_repeats_and_threads_do_not_matter() {
    for shape in [Shape::torus(2.0, 1.0).unwrap(), Shape::klein_bottle()] {
        let points = shape.sample(2000, 1);
        let plain = quality::Options::default().run(&points).unwrap();
        for (scale, origin) in [(1e-300, 0.0), (1e-18, 0.0), (1e300, 0.0), (1.0, 1e8)] {
            let moved = points.as_flat().repeat(2).iter().map(|x| x * scale + origin).collect();
            let report =
                quality::Options::default().run(&Points::from_vec(moved, points.dimension()).unwrap()).unwrap();
            assert_eq!((report.repeats(), &report.rates()[..2000]), (2000, &report.rates()[2000..]));
            assert_within(&report.rates()[..2000], plain.rates(), 0.03);
            assert_relative_eq!(report.reach().value / scale, plain.reach().value, max_relative = 1e-4);
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        assert!(pool.install(|| quality::Options::default().run(&points)) == Ok(plain));
    }
}

#[test]
fn bad_input_is_named() {
    let (points, options) = (Shape::klein_bottle().sample(500, 1), quality::Options::default);
    assert!(matches!(options().run(&points.select(&[3; 50])), Err(Error::TooFew { found: 1, .. })));
    for options in [options().with_dimension(0), options().with_dimension(5), options().with_target(f64::NAN)] {
        assert!(matches!(options.run(&points), Err(Error::BadOption { .. })));
    }
    assert!(matches!(options().with_feature_sizes(&[1.0]).run(&points), Err(Error::WrongCount { .. })));
    let frames = exact_frames(&Shape::klein_bottle(), &points).select(&[0]);
    assert!(matches!(options().with_frames(&frames).run(&points), Err(Error::WrongCount { .. })));
    let poles = feature_size::Options::default().with_dimension(2).with_method(Method::Poles);
    assert!(matches!(poles.run(&points), Err(Error::BadOption { .. })));
    let control = Control::default();
    control.cancel();
    assert!(matches!(options().with_dimension(2).with_control(control).run(&points), Err(Error::Cancelled(_))));
}
