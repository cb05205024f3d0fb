//! The reference shapes against Federer's formula for the reach, and against their defining equations.

use approx::assert_relative_eq;
use delone_geom::kernel::{distance, dot};
use delone_sampling::Error;
use delone_sampling::shapes::Shape;

fn shapes() -> Vec<Shape> {
    let lifted = Shape::sphere(1).lift(3, 1).unwrap();
    vec![
        Shape::sphere(1),
        Shape::sphere(4),
        Shape::torus(3.0, 1.0).unwrap(),
        Shape::torus(3.0, 2.0).unwrap(),
        Shape::flat_torus(2),
        Shape::klein_bottle(),
        Shape::klein_bottle().lift(40, 1).unwrap(),
        Shape::projective_plane(),
        Shape::rotations(),
        lifted.product(&Shape::flat_torus(0)).product(&Shape::projective_plane()),
    ]
}

/// The reach is the infimum of |q - p|² / (2 distance(q, tangent space at p)). A wrong frame would bring it near zero.
#[test]
fn frames_and_reach_agree_with_federers_formula() {
    for shape in shapes() {
        let (points, mut largest_curvature) = (shape.sample(900, 1), 0.0f64);
        for p in &points {
            let frame = shape.tangent_frame(p).unwrap();
            assert_eq!(frame.len(), shape.dimension());
            for (i, j) in (0..frame.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                assert_relative_eq!(dot(&frame[i], &frame[j]), f64::from(i == j), epsilon = 1e-12);
            }
            for q in points.iter().filter(|q| distance(p, q) > 0.01) {
                let squared = distance(p, q).powi(2);
                let along: f64 = frame.iter().map(|axis| (dot(axis, q) - dot(axis, p)).powi(2)).sum();
                let curvature = 2.0 * (squared - along).max(0.0).sqrt() / squared;
                assert!(curvature * shape.local_feature_size(p).unwrap() < 1.0 + 1e-6, "{shape:?}");
                largest_curvature = largest_curvature.max(curvature);
            }
        }
        assert_relative_eq!(largest_curvature * shape.reach(), 1.0, epsilon = 0.01);
    }
}

#[test]
fn samples_are_seeded_and_a_lift_keeps_lengths() {
    for shape in shapes() {
        let (points, lifted) = (shape.sample(50, 3), shape.lift(64, 3).unwrap().sample(50, 3));
        assert!(points.as_flat().starts_with(shape.sample(20, 3).as_flat()));
        assert_ne!(points, shape.sample(50, 4));
        (1..50).for_each(|i| {
            assert_relative_eq!(distance(&points[0], &points[i]), distance(&lifted[0], &lifted[i]), epsilon = 1e-12);
        });
    }
}

#[test]
fn a_torus_is_sampled_by_area_at_any_scale() {
    for scale in [1e-300, 1.0, 1e300] {
        let torus = Shape::torus(2.0 * scale, scale).unwrap();
        let points = torus.sample(20_000, 1);
        let outer = points.iter().filter(|p| p[0].hypot(p[1]) > 2.0 * scale).count() as f64 / 20_000.0;
        assert_relative_eq!(outer, 0.5 + 0.5 / std::f64::consts::PI, epsilon = 0.01);
        let frame = torus.tangent_frame(&points[0]).unwrap();
        assert_relative_eq!(dot(frame.as_flat(), frame.as_flat()), 2.0, epsilon = 1e-12);
    }
}

#[test]
fn products_multiply_topology() {
    assert_eq!(Shape::flat_torus(4).betti_numbers(), [1, 4, 6, 4, 1]);
    assert_eq!(Shape::sphere(0).product(&Shape::sphere(2)).betti_numbers(), [2, 0, 2]);
    let twisted = Shape::projective_plane().product(&Shape::sphere(1));
    assert_eq!((twisted.betti_numbers(), twisted.rational_betti_numbers()), (vec![1, 2, 2, 1], vec![1, 1, 0, 0]));
    assert!(!twisted.is_orientable() && Shape::rotations().is_orientable());
}

#[test]
fn bad_input_is_refused() {
    for (major, minor) in [(1.0, 1.0), (1.0, 0.0), (f64::NAN, 1.0), (f64::INFINITY, 1.0), (2.0, f64::NAN)] {
        assert!(matches!(Shape::torus(major, minor), Err(Error::BadOption { .. })));
    }
    assert!(matches!(Shape::rotations().lift(8, 0), Err(Error::BadOption { .. })));
    assert!(matches!(Shape::sphere(2).tangent_frame(&[1.0, 0.0]), Err(Error::Points(_))));
    assert!(matches!(Shape::sphere(1).local_feature_size(&[1.0, f64::NAN]), Err(Error::Points(_))));
}
