//! Estimated frames and dimensions against those of the reference shapes.

use std::f64::consts::TAU;

use delone_geom::{Points, principal_angles};
use delone_sampling::shapes::Shape;
use delone_sampling::tangent::{FrameError, Frames, dimension_by_scale, estimate_dimension, typical_misfit};
use delone_spatial::Index;

fn worst_angle(shape: &Shape, points: &Points) -> f64 {
    let frames = Frames::estimate(&Index::new(points), shape.dimension()).unwrap();
    let angle = |row: usize| {
        let estimated = Points::from_slice(frames.frame(row), points.dimension()).unwrap();
        *principal_angles(&estimated, &shape.tangent_frame(&points[row]).unwrap()).unwrap().last().unwrap()
    };
    (0..points.len()).step_by(7).map(angle).fold(0.0, f64::max)
}

fn flat_grid(along: u32, across: u32) -> Points<'static> {
    let angles =
        |i: u32| [f64::from(i % along) / f64::from(along) * TAU, f64::from(i / along) / f64::from(across) * TAU];
    Points::from_rows((0..along * across).map(angles).map(|[u, v]| [u.cos(), u.sin(), v.cos(), v.sin()])).unwrap()
}

#[test]
fn the_dimension_is_found_and_frames_are_close_in_any_space() {
    let lifted = Shape::klein_bottle().lift(300, 1).unwrap();
    for (shape, count) in
        [(Shape::sphere(1), 300), (lifted, 4000), (Shape::rotations(), 6000), (Shape::sphere(4), 6000)]
    {
        let points = shape.sample(count, 1);
        assert_eq!(estimate_dimension(&Index::new(&points)).unwrap().dimension, shape.dimension());
        assert!(worst_angle(&shape, &points) < 0.45, "{shape:?}");
    }
}

#[test]
fn frames_converge_as_the_sample_grows() {
    let shape = Shape::sphere(2);
    assert!(worst_angle(&shape, &shape.sample(32_000, 1)) < 0.4 * worst_angle(&shape, &shape.sample(1000, 1)));
}

#[test]
fn a_stretched_grid_gets_a_neighbourhood_that_spans_its_lines() {
    let points = flat_grid(300, 20);
    assert!(worst_angle(&Shape::flat_torus(2), &points) < 0.2);
    let dimensions: Vec<usize> = dimension_by_scale(&Index::new(&points)).map(|found| found.dimension).collect();
    assert_eq!((dimensions[0], dimensions[dimensions.len() - 1]), (1, 2));
}

#[test]
fn the_misfit_tells_a_wrong_dimension() {
    let points = Shape::sphere(2).sample(2000, 1);
    let index = Index::new(&points);
    assert!(typical_misfit(&index, 2).unwrap() < 0.02 && typical_misfit(&index, 1).unwrap() > 0.3);
    assert_eq!(typical_misfit(&index, 4), None);
    assert_eq!(estimate_dimension(&Index::new(&Shape::sphere(40).sample(300, 1))), None);
}

#[test]
fn collinear_points_still_get_orthonormal_frames() {
    let points = Points::from_rows((0..20).map(|i| [f64::from(i), 0.0, 0.0])).unwrap();
    let frames = Frames::estimate(&Index::new(&points), 2).unwrap();
    assert_eq!(frames.frame(3).iter().map(|x| x.abs()).collect::<Vec<_>>(), [1.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
}

#[test]
fn given_frames_are_checked_and_made_orthonormal() {
    let vectors = Points::from_rows([[2.0, 0.0], [1.0, 3.0], [1.0, 1.0], [2.0, 2.0]]).unwrap();
    assert_eq!(Frames::from_vectors(&vectors.select(&[0, 1]), 2).unwrap().frame(0), [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(Frames::from_vectors(&vectors, 2), Err(FrameError::Dependent { row: 1 }));
    assert_eq!(Frames::from_vectors(&vectors, 3), Err(FrameError::Dimension { dimension: 3, ambient: 2 }));
    assert_eq!(
        Frames::from_vectors(&vectors.select(&[0]), 2),
        Err(FrameError::Incomplete { vectors: 1, dimension: 2 })
    );
}
