//! The measurements against their definitions, evaluated over all pairs, and on figures worked by hand.

use approx::assert_relative_eq;
use delone_complex::Complex;
use delone_delaunay::Options;
use delone_geom::kernel::{distance, squared_distance};
use delone_geom::{DistanceSource, Points, Simplex};
use delone_sampling::conditions::*;
use delone_sampling::shapes::Shape;
use delone_sampling::{Error, FarthestPoints};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

fn random(count: usize, low: f64, high: f64, seed: u64) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| rng.random_range(low..high)).collect()
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |p| (0..count).filter(move |&q| q != p).map(move |q| (p, q)))
}

#[track_caller]
fn assert_worst(worst: Worst, expected: Option<(f64, usize, usize)>) {
    let (value, row, other) = expected.unwrap();
    assert_relative_eq!(worst.value, value, max_relative = 1e-7);
    assert_eq!((worst.row as usize, worst.other), (row, Some(other as u32)));
}

fn by_value(a: &(f64, usize, usize), b: &(f64, usize, usize)) -> std::cmp::Ordering {
    a.0.total_cmp(&b.0)
}

#[test]
fn spacing_and_weights_match_their_definitions() {
    for seed in 0..8 {
        let (sample, probes) = (Shape::klein_bottle().sample(300, seed), Shape::klein_bottle().sample(900, seed + 9));
        let (sizes, d) = (random(900, 0.1, 2.0, seed), |p, q| sample.distance(p, q));
        let nearest = |x: usize| (0..300).map(|p| (distance(&probes[x], &sample[p]) / sizes[x], x, p)).min_by(by_value);
        assert_worst(sampling_rate(&sample, &probes, &sizes).unwrap(), (0..900).flat_map(nearest).max_by(by_value));

        let sizes = &sizes[..300];
        let delta = pairs(300).map(|(p, q)| (d(p, q) / sizes[p], p, q));
        assert_worst(sparsity(&sample, sizes).unwrap(), delta.min_by(by_value));
        let sigma = pairs(300).filter(|&(p, q)| sizes[q] >= sizes[p]).map(|(p, q)| (d(p, q) / (0.2 * sizes[p]), p, q));
        assert_worst(sigma_sparsity(&sample, sizes, 0.2).unwrap(), sigma.min_by(by_value));
        let amplitude = pairs(300).map(|(p, q)| (sizes[p].sqrt() / d(p, q), p, q));
        assert_worst(relative_amplitude(&sample, sizes).unwrap(), amplitude.max_by(by_value));
    }
}

#[test]
fn a_farthest_point_prefix_is_a_net() {
    let points = Shape::sphere(2).sample(2000, 1);
    for count in [1, 2, 90] {
        let net = FarthestPoints::default().with_count(count).with_start(5).run(&points).unwrap();
        let radii = net_radii(&points, net.rows()).unwrap();
        assert_eq!((radii.covering.value, radii.separation.value), (net.covering_radius(), net.radii()[count - 1]));
        assert!(radii.is_net(net.covering_radius()) && !radii.is_net(0.99 * net.covering_radius()));
        assert_eq!(net_radii_of_distances(&points, net.rows()), Ok(radii));
    }
    assert_eq!(net_radii(&points, &[4, 9, 4]).unwrap().separation.value, 0.0);
}

#[test]
fn power_protection_matches_its_definition() {
    for (dimension, seed) in [(2, 1), (3, 2), (4, 3)] {
        let points = Points::from_vec(random(60 * dimension, 0.0, 1.0, seed), dimension).unwrap();
        let weights = random(60, 0.0, 0.02, seed + 9);
        let simplices = Options::default().with_weights(&weights[..]).run(&points).unwrap().simplices();
        let complex = Complex::new(dimension, simplices.into_flat()).unwrap();
        let margins = |weights: &[f64]| {
            let mut margins = Vec::new();
            for (index, rows) in complex.simplices().enumerate() {
                let simplex = Simplex::new(rows.iter().map(|&row| &points[row as usize]));
                let own: Vec<_> = rows.iter().map(|&row| weights[row as usize]).collect();
                let sphere = simplex.orthosphere(&own).unwrap();
                for q in (0..60).filter(|&q| !rows.contains(&(q as u32))) {
                    let margin = squared_distance(&points[q], &sphere.centre) - weights[q] - sphere.squared_radius;
                    margins.push((margin.abs().sqrt().copysign(margin), index, q));
                }
            }
            margins.into_iter().min_by(by_value)
        };
        let own = power_protection(&points, Some(&weights), &complex).unwrap();
        let unweighted = power_protection(&points, None, &complex).unwrap();
        assert!(own.value > 0.0 && unweighted.value < 0.0);
        assert_worst(own, margins(&weights));
        assert_worst(unweighted, margins(&[0.0; 60]));
    }
}

#[test]
fn power_protection_at_any_scale_and_origin() {
    // The circle about (1, 1) has the squared radius 2, and the last point is at the squared distance 18.
    let triangle = Complex::new(2, vec![0, 1, 2]).unwrap();
    for (scale, origin) in [(1.0, 0.0), (1e-300, 0.0), (1e300, 0.0), (1.0, 1e12)] {
        let points =
            Points::from_vec([0., 0., 2., 0., 0., 2., 4., 4.].map(|x| x * scale + origin).to_vec(), 2).unwrap();
        assert_worst(power_protection(&points, None, &triangle).unwrap(), Some((4.0 * scale, 0, 3)));
    }
    let line = Points::from_slice(&[0.0, 0.0, 1.0, 1.0, 2.0, 2.0], 2).unwrap();
    assert_eq!(power_protection(&line, None, &triangle).unwrap().value, f64::NEG_INFINITY);
}

#[test]
fn a_sliver_is_a_bad_face_without_a_bad_face() {
    let kite = [[1.0, 0.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 1.0, 1e-3], [0.0, -1.0, 1e-3]];
    let points = Points::from_rows(kite.into_iter().chain([[0.0, 0.0, 1.0], [0.0, 0.0, -1e-6]])).unwrap();
    let complex = Complex::from_rows(3, [[0, 1, 2, 3], [0, 2, 3, 4], [0, 1, 2, 5]]).unwrap();
    for (measure, least) in [(SliverMeasure::Fatness, 2.5e-7f64.sqrt()), (SliverMeasure::Thickness, 5e-4)] {
        let found = slivers(&points, &complex, measure, 0.1).unwrap();
        assert_eq!(found.faces, [vec![0, 1, 5], vec![0, 1, 2, 3]]);
        assert_eq!(found.worst, [0, 1, 5]);
        assert_relative_eq!(found.least, least, max_relative = 1e-6);
        assert!(slivers(&points, &complex, measure, found.least).unwrap().faces.is_empty());
    }
}

#[test]
fn repeated_points_and_bad_input() {
    let points = Points::from_slice(&[0.0, 1.0, 1.0], 1).unwrap();
    assert_worst(sparsity(&points, &[1.0; 3]).unwrap(), Some((0.0, 1, 2)));
    assert_worst(sigma_sparsity(&points, &[1.0, 2.0, 1.0], 0.1).unwrap(), Some((0.0, 2, 1)));
    assert_eq!(relative_amplitude(&points, &[0.25, 0.0, 0.0]).unwrap().value, 0.5);
    assert_eq!(relative_amplitude(&points, &[0.0, 0.0, 0.1]).unwrap().value, f64::INFINITY);

    assert!(matches!(sparsity(&points, &[1.0; 2]), Err(Error::WrongCount { expected: 3, found: 2, .. })));
    assert!(matches!(sparsity(&points, &[1.0, f64::NAN, 1.0]), Err(Error::BadValue { row: 1, .. })));
    assert!(matches!(sparsity(&points.select(&[0]), &[1.0]), Err(Error::TooFew { needed: 2, .. })));
    assert!(matches!(relative_amplitude(&points, &[0.0, 0.0, -1.0]), Err(Error::BadValue { row: 2, .. })));
    assert!(matches!(sampling_rate(&points, &Shape::sphere(1).sample(1, 0), &[1.0]), Err(Error::Points(_))));
    assert_eq!(net_radii(&points, &[3]), Err(Error::MissingRow { row: 3, count: 3 }));
    let edge = Complex::new(1, vec![0, 7]).unwrap();
    assert_eq!(power_protection(&points, None, &edge), Err(Error::MissingRow { row: 7, count: 3 }));
}
