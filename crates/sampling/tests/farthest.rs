//! The farthest-point order against a plain scan.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use delone_geom::{Control, DistanceFn, DistanceSource, Points};
use delone_sampling::shapes::Shape;
use delone_sampling::{Error, FarthestPoints, Net};

#[track_caller]
fn assert_is_greedy(net: &Net, source: &impl DistanceSource) {
    let (mut gaps, mut owners) = (vec![f64::INFINITY; source.count()], vec![0; source.count()]);
    let mut next = net.rows()[0] as usize;
    for (index, (&row, &radius)) in net.rows().iter().zip(net.radii()).enumerate() {
        assert_eq!((row as usize, radius), (next, gaps[next]));
        for other in 0..gaps.len() {
            if source.distance(next, other) < gaps[other] {
                (gaps[other], owners[other]) = (source.distance(next, other), index as u32);
            }
        }
        next = (0..gaps.len()).fold(0, |best, row| if gaps[row] > gaps[best] { row } else { best });
    }
    assert_eq!((net.covering_radius(), net.owners()), (gaps[next], &owners[..]));
}

#[test]
fn matches_a_scan_in_any_dimension() {
    for shape in [Shape::sphere(1), Shape::sphere(12), Shape::rotations().lift(70, 1).unwrap()] {
        let points = shape.sample(1500, 1);
        for count in [1, 30, 200, 5000] {
            let options = FarthestPoints::default().with_count(count).with_start(7);
            let net = options.run(&points).unwrap();
            assert_eq!((net.rows().len(), net.rows()[0]), (count.min(1500), 7));
            assert_is_greedy(&net, &points);
            assert_eq!(net, options.run_on_distances(&points).unwrap());
        }
    }
    let large = Shape::klein_bottle().sample(70_000, 1);
    assert_is_greedy(&FarthestPoints::default().with_count(100).run(&large).unwrap(), &large);
}

#[test]
fn ties_and_repeats_on_a_grid_at_any_scale() {
    for scale in [1.0, 2f64.powi(-1000), 2f64.powi(1000)] {
        let points = Points::from_rows((0..1200).map(|i| [(i % 20) as f64 * scale, (i / 20 % 20) as f64 * scale]));
        let points = points.unwrap();
        let all = FarthestPoints::default().run(&points).unwrap();
        assert_eq!((all.rows().len(), all.covering_radius()), (400, 0.0));
        assert_is_greedy(&all, &points);
        let net = FarthestPoints::default().with_radius(3.0 * scale).run(&points).unwrap();
        assert!(net.covering_radius() <= 3.0 * scale && net.radii().iter().all(|&radius| radius > 3.0 * scale));
    }
    let same = Points::from_vec(vec![5.0; 3000], 3).unwrap();
    assert_eq!(FarthestPoints::default().run(&same).unwrap().rows(), [0]);
    assert!(FarthestPoints::default().run(&Points::from_slice(&[], 2).unwrap()).unwrap().rows().is_empty());
}

#[test]
fn other_metrics_and_dissimilarities() {
    let hamming = DistanceFn::new(1024, |a, b| (a ^ b).count_ones().into());
    assert_is_greedy(&FarthestPoints::default().run_on_distances(&hamming).unwrap(), &hamming);
    let points = Shape::sphere(2).sample(800, 1);
    let squared = DistanceFn::new(800, |a, b| points.distance(a, b).powi(2));
    assert_is_greedy(&FarthestPoints::default().with_full_scan().run_on_distances(&squared).unwrap(), &squared);
}

#[test]
fn a_surface_needs_few_distances_for_each_point() {
    let distances_per_point = |count: usize| {
        let (points, asked) = (Shape::klein_bottle().sample(count, 1), AtomicUsize::new(0));
        let source = DistanceFn::new(count, |a, b| {
            asked.fetch_add(1, Relaxed);
            points.distance(a, b)
        });
        FarthestPoints::default().run_on_distances(&source).unwrap();
        asked.into_inner() / count
    };
    let (small, large) = (distances_per_point(2500), distances_per_point(40_000));
    assert!(large < 2 * small && large < 400, "{small}, {large}");
}

#[test]
fn bad_input_is_named() {
    let (points, options) = (Shape::sphere(1).sample(9, 1), FarthestPoints::default);
    assert_eq!(options().with_start(9).run(&points), Err(Error::MissingRow { row: 9, count: 9 }));
    for options in [options().with_count(0), options().with_radius(-1.0), options().with_radius(f64::NAN)] {
        assert!(matches!(options.run(&points), Err(Error::BadOption { .. })));
    }
    let negative = DistanceFn::new(5, |a, b| if a + b == 3 { -1.0 } else { 1.0 });
    assert_eq!(
        options().run_on_distances(&negative),
        Err(delone_geom::Error::BadDistance { row: 0, column: 3, value: -1.0 }.into())
    );
    let control = Control::default();
    control.cancel();
    assert!(matches!(options().with_control(control).run(&points), Err(Error::Cancelled(_))));
}
