//! Every query must give what a plain scan gives.

use delone_geom::{Points, kernel};
use delone_spatial::{Index, Neighbour};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn scan(points: &Points, query: &[f64]) -> Vec<(u32, f64)> {
    let mut all: Vec<(u32, f64)> = (0..).zip(points.iter().map(|p| kernel::squared_distance(p, query))).collect();
    all.sort_by(|a, b| a.1.total_cmp(&b.1));
    all.into_iter().map(|(row, squared)| (row, squared.sqrt())).collect()
}

fn pairs(found: &[Neighbour]) -> Vec<(u32, f64)> {
    found.iter().map(|n| (n.row, n.distance)).collect()
}

fn check(index: &Index, rng: &mut ChaCha8Rng) {
    let points = index.points();
    let mut search = index.search();
    for round in 0..40 {
        let mut query = points[rng.random_range(0..points.len())].to_vec();
        if round % 3 == 0 {
            query.iter_mut().for_each(|x| *x += f64::from(rng.random_range(-4..4)) * 0.5);
        }
        let all = scan(points, &query);
        let count = [1, 7, 30, 300][round / 10];
        assert_eq!(pairs(search.start(&query).nearest(count)), all[..count.min(all.len())]);
        let radius = all[rng.random_range(0..all.len().min(60))].1;
        let inside: Vec<_> = all.iter().copied().filter(|n| n.1 <= radius).collect();
        assert_eq!(pairs(search.within(radius)), inside);
        assert_eq!(pairs(&index.within(&query, radius)), inside);
        if round % 10 == 9 {
            assert_eq!(pairs(&search.start(&query).collect::<Vec<_>>()), all);
        }
    }
}

fn generate(count: usize, dimension: usize, mut value: impl FnMut(usize) -> f64) -> Points<'static> {
    Points::from_vec((0..count * dimension).map(|at| value(at / dimension)).collect(), dimension).unwrap()
}

#[test]
fn random_points_grids_and_clusters_in_low_and_high_dimension() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for dimension in [1, 2, 3, 9, 15, 16, 70] {
        for count in [1, 16, 17, 129, 2500] {
            let uniform = generate(count, dimension, |_| rng.random());
            let lattice = generate(count, dimension, |_| f64::from(rng.random_range(0..4)) + 4e6);
            let clusters = generate(count, dimension, |row| rng.random::<f64>() * 1e-4f64.powi(row as i32 % 4));
            for points in [uniform, lattice, clusters, generate(count, dimension, |_| 1.5)] {
                check(&Index::new(&points), &mut rng);
                let (sorted, rows) = Index::sorted(&points);
                assert_eq!(sorted.points(), &points.select(&rows));
                check(&sorted, &mut rng);
            }
        }
    }
}

#[test]
fn a_lattice_in_a_flat_of_high_dimension_keeps_its_ties() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let rows = (0..900).map(|i| (0..200).map(|c| f64::from(i / 30 * (c % 3) + i % 30 * (c % 2))).collect::<Vec<_>>());
    check(&Index::new(&Points::from_rows(rows).unwrap()), &mut rng);
}

#[test]
fn the_scale_changes_no_answer() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for dimension in [3, 40] {
        let points = generate(500, dimension, |_| rng.random());
        for scale in [2f64.powi(-990), 2f64.powi(1000)] {
            let scaled = Points::from_vec(points.as_flat().iter().map(|x| x * scale).collect(), dimension).unwrap();
            let expected: Vec<_> = scan(&points, &points[7])[..20].iter().map(|n| (n.0, n.1 * scale)).collect();
            assert_eq!(pairs(&Index::new(&scaled).nearest(&scaled[7], 20)), expected);
        }
    }
}

#[test]
fn odd_queries_end_with_a_sensible_answer() {
    let none = Points::from_vec(Vec::new(), 2).unwrap();
    assert!(Index::new(&none).nearest(&[0.0, 0.0], 3).is_empty());
    assert!(Index::new(&none).within(&[0.0, 0.0], 3.0).is_empty());
    for dimension in [2, 30] {
        let points = generate(50, dimension, |row| row as f64);
        let (index, mut query) = (Index::new(&points), vec![0.0; dimension]);
        assert!(index.within(&query, -1.0).is_empty() && index.within(&query, f64::NAN).is_empty());
        assert_eq!(index.within(&query, f64::INFINITY).len(), 50);
        assert_eq!(index.nearest(&query, usize::MAX).len(), 50);
        query[0] = 1e300;
        assert_eq!(pairs(&index.nearest(&query, 2)), [(0, 1e300), (1, 1e300)]);
        query[0] = f64::NAN;
        assert!(index.nearest(&query, 2).is_empty());
    }
}
