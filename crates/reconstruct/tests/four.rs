//! Manifolds of dimension 4, on which stars alone never agree.

use delone_geom::Points;
use delone_reconstruct::{Options, certify};
use delone_sampling::shapes::Shape;

/// The complex lines through 0 in C³, each as the matrix that projects on it.
fn complex_projective_plane(count: usize) -> Points<'static> {
    let entries = |z: &[f64]| {
        let product = |a: usize, b: usize| [z[a] * z[b] + z[a + 1] * z[b + 1], z[a + 1] * z[b] - z[a] * z[b + 1]];
        Vec::from_iter((0..9).flat_map(|at| product(at / 3 * 2, at % 3 * 2)))
    };
    Points::from_rows(Shape::sphere(5).sample(count, 1).iter().map(entries)).unwrap()
}

#[test]
fn products_of_spheres_and_the_complex_projective_plane_are_certified() {
    let product = |j: usize| Shape::sphere(j).product(&Shape::sphere(4 - j));
    let cases = [
        (product(2).lift(40, 1).unwrap().sample(2000, 1), [1, 0, 2, 0, 1]),
        (product(3).sample(2000, 1), [1, 1, 0, 1, 1]),
        (complex_projective_plane(1500), [1, 0, 1, 0, 1]),
    ];
    for (points, betti) in cases {
        let shape = Options::default().run(&points).unwrap();
        assert!(shape.is_certified() && shape.repair().curved > 0, "{betti:?}: {:?}", shape.repair());
        assert_eq!(shape.betti_numbers(), betti);
        assert!(certify(shape.complex(), &points).unwrap().holds());
        assert!(shape.complex().vertex_count() * 100 >= 99 * points.len());
    }
}

#[test]
fn threads_change_nothing_and_a_rim_is_not_closed() {
    let points = complex_projective_plane(1200);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Options::default().run(&points).unwrap().into_complex())
    };
    assert_eq!(on(1).as_flat(), on(3).as_flat());
    let cut = Points::from_rows(points.iter().filter(|point| point[0] < 0.5)).unwrap();
    assert!(!Options::default().with_dimension(4).run(&cut).unwrap().is_certified());
}
