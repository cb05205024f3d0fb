//! The complexes against their definitions, and the conclusion of Theorem 19.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicUsize, Ordering};

use delone_delaunay::cell::ConvexCell;
use delone_geom::kernel::{dot, squared_distance};
use delone_geom::{DistanceFn, DistanceSource, Points};
use delone_sampling::shapes::Shape;
use delone_sampling::{FarthestPoints, Net};
use delone_witness::{Error, Options, WitnessComplex};

fn net(points: &Points, count: usize) -> Net {
    FarthestPoints::default().with_count(count).run(points).unwrap()
}

/// Every simplex of up to `size` landmarks with the least relaxation at which it and its faces have a witness.
fn by_definition(points: &Points, net: &Net, weights: &[f64], size: u32) -> BTreeMap<Vec<u32>, f64> {
    let (count, mut values) = (net.rows().len(), BTreeMap::<u32, f64>::new());
    let powers = |p: &[f64]| {
        Vec::from_iter(net.rows().iter().zip(weights).map(|(&l, w)| squared_distance(p, &points[l as usize]) - w))
    };
    let powers: Vec<Vec<f64>> = points.iter().map(powers).collect();
    for set in (1u32..1 << count).filter(|set| set.count_ones() <= size) {
        let side = |inside: u32| (0..count).filter(move |at| set >> at & 1 == inside);
        let needed = |powers: &Vec<f64>| {
            side(1).map(|at| powers[at]).fold(f64::MIN, f64::max)
                - side(0).map(|at| powers[at]).fold(f64::MAX, f64::min)
        };
        let own = powers.iter().map(needed).fold(f64::MAX, f64::min).max(0.0);
        values.insert(set, side(1).filter_map(|at| values.get(&(set ^ 1 << at)).copied()).fold(own, f64::max));
    }
    let rows = |set: u32| {
        Vec::from_iter(BTreeSet::from_iter((0..count).filter(|at| set >> at & 1 == 1).map(|at| net.rows()[at])))
    };
    values.into_iter().map(|(set, value)| (rows(set), value)).collect()
}

fn all(found: &WitnessComplex) -> BTreeSet<Vec<u32>> {
    (0..=found.dimension()).flat_map(|dimension| found.simplices(dimension)).map(Vec::from).collect()
}

#[test]
fn plain_and_weighted_complexes_are_what_the_definition_says() {
    for seed in 0..6 {
        let (k, points) = (2 + seed as usize % 2, Shape::sphere(2 + seed as usize % 2).sample(400, seed));
        let net = net(&points, 16);
        for options in [Options::new(k).without_weights(), Options::new(k).with_rounds(0), Options::new(k)] {
            let found = options.run(&points, &net).unwrap();
            let expected = by_definition(&points, &net, found.weights(), k as u32 + 1);
            assert_eq!(
                all(&found),
                expected.into_iter().filter(|(_, value)| *value == 0.0).map(|(rows, _)| rows).collect()
            );
        }
    }
}

#[test]
fn the_filtration_is_what_the_definition_says() {
    let points = Shape::torus(2.0, 1.0).unwrap().sample(300, 1);
    let (net, mut seen) = (net(&points, 15), BTreeSet::new());
    let mut expected = by_definition(&points, &net, &[0.0; 15], 4);
    expected.retain(|_, value| *value <= 2.5);
    let found = Options::new(3).filtration(&points, &net, 2.5).unwrap();
    assert!(found.simplices().len() == expected.len() && expected.keys().any(|rows| rows.len() == 4));
    for (rows, value) in found.simplices() {
        assert!((value - expected[rows]).abs() < 1e-12);
        assert!(rows.len() == 1 || (0..rows.len()).all(|at| seen.contains(&[&rows[..at], &rows[at + 1..]].concat())));
        seen.insert(rows.to_vec());
    }
}

#[test]
fn with_dense_witnesses_it_is_the_tangential_complex_of_the_weighted_landmarks() {
    let points = Shape::sphere(2).sample(150_000, 1);
    let net = net(&points, 150);
    let found = Options::new(2).run(&points, &net).unwrap();
    assert!(found.faulty_landmarks().is_empty() && found.report().protection.unwrap() > 0.0);
    let (witnessed, mut agreeing) = (BTreeSet::from_iter(found.simplices(2).map(Vec::from)), 0);

    let landmarks =
        || net.rows().iter().zip(found.weights()).map(|(&row, weight)| (row, &points[row as usize], weight));
    for (row, p, own) in landmarks() {
        let across = p[0].hypot(p[1]);
        let frame = [[-p[1] / across, p[0] / across, 0.0], [-p[2] * p[0] / across, -p[2] * p[1] / across, across]];
        let mut cell = ConvexCell::<2>::new(2, 10.0);
        for (other, q, weight) in landmarks().filter(|other| other.0 != row) {
            cell.clip(frame.map(|axis| 2.0 * dot(&axis, q)), squared_distance(p, q) - weight + own, other);
        }
        let simplex = |at| Vec::from_iter(BTreeSet::from_iter(cell.keys(at).unwrap().iter().copied().chain([row])));
        let star: BTreeSet<Vec<u32>> = (0..cell.vertex_count()).map(simplex).collect();
        agreeing += usize::from(star == witnessed.iter().filter(|simplex| simplex.contains(&row)).cloned().collect());
    }
    assert_eq!(agreeing, 150);
}

#[test]
fn weights_close_the_holes_of_the_plain_complex_and_few_distances_are_asked_for() {
    let (points, asked) = (Shape::torus(2.0, 1.0).unwrap().sample(100_000, 1), AtomicUsize::new(0));
    let net = net(&points, 250);
    let source = DistanceFn::new(points.len(), |a, b| {
        asked.fetch_add(1, Ordering::Relaxed);
        points.distance(a, b)
    });
    let plain = Options::new(2).without_weights().run(&points, &net).unwrap();
    let found = Options::new(2).run(&source, &net).unwrap();
    assert!(found.report().faulty_at_first < plain.faulty_landmarks().len(), "{:?}", found.report());
    assert!(found.complex().unwrap().manifold_faults().is_empty());
    assert_eq!(found.complex().unwrap().betti_numbers(), [1, 2, 1]);
    assert!(asked.into_inner() < 30 * points.len());

    let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert_eq!(alone.install(|| Options::new(2).run(&points, &net)).unwrap(), found);
}

#[test]
fn bad_input_is_refused_by_name() {
    let points = Shape::sphere(2).sample(2000, 1);
    let (few, many) = (net(&points, 3), net(&points, 300));
    assert_eq!(Options::new(2).run(&points, &few), Err(Error::TooFewLandmarks { count: 3, dimension: 2 }));
    assert!(matches!(Options::new(2).with_amplitude(0.5).run(&points, &many), Err(Error::BadOption { .. })));
    assert!(matches!(Options::new(2).run(&points.select(&[0, 1]), &many), Err(Error::ForeignNet { .. })));
    assert!(matches!(Options::new(2).filtration(&points, &many, f64::INFINITY), Err(Error::Crowded { .. })));
    let broken = DistanceFn::new(2000, |a, b| if a == 7 || b == 7 { f64::NAN } else { points.distance(a, b) });
    assert!(matches!(Options::new(2).run(&broken, &many), Err(Error::Distances(_))));
}
