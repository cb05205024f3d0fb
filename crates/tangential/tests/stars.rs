//! Stars against their definition, and repair against known topology.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use delone_delaunay::Triangulation;
use delone_geom::kernel::{dot, squared_distance};
use delone_geom::{Control, Points, Simplex};
use delone_sampling::shapes::Shape;
use delone_sampling::tangent::Frames;
use delone_spatial::Index;
use delone_tangential::{Error, Options, TangentialComplex};

fn sorted<'a>(simplices: impl Iterator<Item = &'a [u32]>) -> BTreeSet<Vec<u32>> {
    simplices.map(|simplex| BTreeSet::from_iter(simplex.iter().copied()).into_iter().collect()).collect()
}

/// By a scan: whether the sphere orthogonal to the simplex, with its centre in the tangent space at `at`, is empty.
fn is_in_star(built: &TangentialComplex, points: &Points, simplex: &[u32], at: u32) -> bool {
    let (origin, weight) = (&points[at as usize], |row: u32| built.weights()[row as usize]);
    // Lemma 2.3: project, and take the squared height off the weight.
    let project = |row: u32| {
        let offset: Vec<f64> = points[row as usize].iter().zip(origin).map(|(x, o)| x - o).collect();
        let local: Vec<f64> = built.frame(at as usize).chunks(origin.len()).map(|axis| dot(axis, &offset)).collect();
        (weight(row) - dot(&offset, &offset) + dot(&local, &local), local)
    };
    let (weights, corners): (Vec<f64>, Vec<Vec<f64>>) = simplex.iter().map(|&row| project(row)).unzip();
    let sphere = Simplex::new(corners.iter().map(Vec::as_slice)).orthosphere(&weights).unwrap();
    let others = (0..points.len() as u32).filter(|row| !simplex.contains(row) && !built.dropped().contains(row));
    others.map(project).all(|(weight, local)| squared_distance(&local, &sphere.centre) - weight > sphere.squared_radius)
}

fn exact_frames(shape: &Shape, points: &Points) -> Frames {
    let vectors = points.iter().flat_map(|point| shape.tangent_frame(point).unwrap().into_flat()).collect();
    Frames::from_vectors(&Points::from_vec(vectors, points.dimension()).unwrap(), shape.dimension()).unwrap()
}

fn assert_closed(built: &TangentialComplex, betti: &[usize]) {
    let complex = built.complex().unwrap();
    assert_eq!((built.inconsistent().len(), built.open_stars()), (0, &[][..]));
    assert!(complex.manifold_faults().is_empty());
    assert_eq!(complex.betti_numbers(), betti);
}

#[test]
fn on_a_sphere_it_is_the_convex_hull_in_every_kernel() {
    for (k, count) in [(1, 60), (2, 300), (3, 300), (4, 150), (5, 70)] {
        let points = Shape::sphere(k).sample(count, 1);
        let frames = exact_frames(&Shape::sphere(k), &points);
        let built = Options::new(k).with_frames(&frames).without_repair().run(&Index::new(&points)).unwrap();
        assert_eq!(sorted(built.consistent()), sorted(Triangulation::new(&points).unwrap().convex_hull().iter()));
    }
}

#[test]
fn unrepaired_simplices_are_consistent_just_when_every_star_has_them() {
    let points = Shape::klein_bottle().sample(600, 2);
    let built = Options::new(2).without_repair().run(&Index::new(&points)).unwrap();
    let holders = |simplex: &[u32]| simplex.iter().filter(|&&at| is_in_star(&built, &points, simplex, at)).count();
    assert!(built.inconsistent().len() > 20 && built.weights().iter().all(|&weight| weight == 0.0));
    assert!(built.inconsistent().all(|simplex| (1..3).contains(&holders(simplex))));
    assert!(built.consistent().step_by(3).all(|simplex| holders(simplex) == 3));
}

#[test]
fn the_repaired_complex_is_that_of_the_reported_weights_and_frames() {
    for (shape, count, stride) in [(Shape::klein_bottle(), 500, 1), (Shape::rotations(), 2000, 40)] {
        let (index, _) = Index::sorted(&shape.sample(count, 3));
        let (points, built) = (index.points(), Options::new(shape.dimension()).run(&index).unwrap());
        assert_closed(&built, &shape.betti_numbers());
        assert!(built.repair().weighted > 0 && built.repair().tilted > 0);
        for simplex in built.consistent().step_by(stride) {
            assert!(simplex.iter().all(|&at| is_in_star(&built, points, simplex, at)));
        }
        for (row, &weight) in built.weights().iter().enumerate() {
            let mut others = index.nearest(&points[row], 20).into_iter().skip(1);
            let nearest = others.find(|other| !built.dropped().contains(&other.row)).unwrap();
            assert!((0.0..=(0.49 * nearest.distance).powi(2)).contains(&weight));
        }
    }
}

#[test]
fn weights_alone_repair_a_dense_surface() {
    let (index, _) = Index::sorted(&Shape::klein_bottle().sample(20_000, 1));
    let built = Options::new(2).run(&index).unwrap();
    assert_closed(&built, &[1, 2, 1]);
    let repair = built.repair();
    assert!(
        repair.inconsistent_before > 50 && repair.dropped == 0 && repair.tilted * 10 <= repair.weighted,
        "{repair:?}"
    );
}

#[test]
fn weights_break_the_ties_of_a_grid() {
    for (k, side, betti) in [(2, 24u32, &[1, 2, 1][..]), (3, 10, &[1, 3, 3, 1])] {
        let angles = |i: u32| (0..k).map(move |axis| f64::from(i / side.pow(axis) % side) / f64::from(side) * TAU);
        let rows = (0..side.pow(k)).map(|i| angles(i).flat_map(|t| [t.cos(), t.sin()]).collect::<Vec<_>>());
        let points = Points::from_rows(rows).unwrap();
        let built = Options::new(k as usize).run(&Index::new(&points)).unwrap();
        assert_closed(&built, betti);
        assert!(built.repair().inconsistent_before > points.len() && built.dropped().is_empty());
        let fatness = |simplex: &[u32]| Simplex::new(simplex.iter().map(|&row| &points[row as usize])).fatness();
        assert!(built.consistent().all(|simplex| fatness(simplex) > 0.2));
    }
}

#[test]
fn the_callers_frames_are_used() {
    let shape = Shape::flat_torus(2);
    let points = shape.sample(1500, 1);
    let frames = exact_frames(&shape, &points);
    let (index, options) = (Index::new(&points), Options::new(2).with_frames(&frames));
    assert_eq!(options.clone().without_repair().run(&index).unwrap().frame(77), frames.frame(77));
    assert_closed(&options.run(&index).unwrap(), &[1, 2, 1]);
    let error = Options::new(1).with_frames(&frames).run(&index).unwrap_err();
    assert_eq!(error.to_string(), "the dimension is 2 for the frames, but 1 for the manifold");
}

#[test]
fn a_small_effort_ends_early_and_says_so() {
    let (index, _) = Index::sorted(&Shape::flat_torus(3).sample(3000, 1));
    let repair = Options::new(3).with_effort(1).run(&index).unwrap().repair();
    assert!(repair.out_of_budget && (1..repair.inconsistent_before).contains(&repair.inconsistent_after), "{repair:?}");
}

#[test]
fn impossible_requests_are_refused() {
    let refusal = |options: Options, points: &Points| options.run(&Index::new(points)).unwrap_err();
    let (few, wide) = (Shape::sphere(2).sample(3, 1), Shape::sphere(9).sample(20_000, 1));
    assert_eq!(refusal(Options::new(4), &few), Error::DimensionAboveAmbient { dimension: 4, ambient: 3 });
    assert_eq!(refusal(Options::new(2), &few), Error::TooFewPoints { count: 3, dimension: 2 });
    assert_eq!(refusal(Options::new(0), &few), Error::UnsupportedDimension { dimension: 0 });
    assert_eq!(refusal(Options::new(9), &wide), Error::UnsupportedDimension { dimension: 9 });
    assert!(matches!(refusal(Options::new(8), &wide), Error::TooLarge { dimension: 8, .. }));
    let control = Control::default();
    control.cancel();
    assert!(matches!(refusal(Options::new(1).with_control(control), &few), Error::Cancelled(_)));
}
