//! Every index, under every distance, is within 1+ε of an exhaustive search on every query.

mod common;

use common::{Case, case, cases, points, rng, uniform};
use delone_ann::{Index, Method, Options};
use delone_geom::Points;
use rand::RngExt;

fn judge_all(case: &Case, sites: &Points<'_>, queries: &Points<'_>) {
    let build = |method, eps| Options::default().with_method(method).with_eps(eps);
    let mut options = vec![(build(Method::Scan, 0.0), 0.0)];
    for eps in [0.0, 0.05, 1.0] {
        options.push((build(Method::Tree, eps), eps));
        options.extend((sites.dimension() <= 4).then(|| (build(Method::Avd, eps), eps)));
    }
    options.extend((sites.dimension() <= 2).then(|| (build(Method::Avd, 0.02).with_list_length(1), 0.02)));
    let indexes: Vec<(Index, f64)> =
        options.iter().map(|(o, eps)| (o.run(sites, &case.distance).unwrap(), *eps)).collect();
    case.judge(&indexes.iter().map(|(index, eps)| (index, *eps)).collect::<Vec<_>>(), sites, queries);
}

/// Queries on sites, at every distance from them down to rounding, far outside, and close to the axes.
fn awkward_queries(sites: &Points<'_>, count: usize) -> Points<'static> {
    let mut rng = rng(7);
    let query = |row: usize| {
        let (site, reach) = (&sites[rng.random_range(0..sites.len())], 10f64.powf(rng.random_range(-13.0..0.0)));
        let moved = |&x: &f64| match row % 8 {
            0 => x,
            1 => x * 10f64.powf(rng.random_range(0.0..7.0)),
            2 => x * 10f64.powf(rng.random_range(-7.0..0.5)),
            3 | 4 => x * rng.random_range(0.5..1.5),
            _ => x * (1.0 + reach * rng.random_range(-0.9..0.9)),
        };
        site.iter().map(moved).collect::<Vec<_>>()
    };
    Points::from_rows((0..count).map(query)).unwrap()
}

fn judge_every_distance(sites: &Points<'_>) {
    let queries = awkward_queries(sites, 120);
    cases(sites.len(), sites.dimension()).iter().for_each(|case| judge_all(case, sites, &queries));
}

#[test]
fn on_uniform_sites() {
    for (count, dimension) in [(300, 1), (700, 2), (500, 3), (200, 4), (300, 19)] {
        judge_every_distance(&uniform(count, dimension, 0.1, 1.0, 4));
    }
}

#[test]
fn on_clusters_at_very_different_scales() {
    for dimension in [2, 3] {
        let (centres, mut rng) = (uniform(3, dimension, 0.2, 1.0, 5), rng(6));
        let sizes = [1e-1, 1e-3, 1e-5, 1e-7, 1e-10, 1e-13];
        judge_every_distance(&points(400, dimension, |i, j| centres[i % 3][j] + sizes[i % 6] * rng.random::<f64>()));
    }
}

#[test]
fn on_repeated_sites_and_ties() {
    let mut rng = rng(8);
    judge_every_distance(&points(400, 2, |_, _| f64::from(rng.random_range(1..5)) / 4.0));
    judge_every_distance(&points(50, 3, |_, _| 0.5));
}

#[test]
fn on_few_sites_and_on_a_line() {
    [1, 2, 9, 33].into_iter().for_each(|count| judge_every_distance(&uniform(count, 2, 0.1, 1.0, 9)));
    judge_every_distance(&points(200, 3, |i, j| if j == 0 { 0.1 + i as f64 / 200.0 } else { 0.5 }));
}

#[test]
fn on_histograms_with_zeros() {
    for (dimension, zeros) in [(2, 0.2), (3, 0.4), (6, 0.3), (12, 0.7)] {
        let mut rng = rng(10);
        let mut entry = |_, _| if rng.random_bool(zeros) { 0.0 } else { f64::from(rng.random_range(1..40)) / 40.0 };
        let (sites, queries) = (points(300, dimension, &mut entry), points(200, dimension, &mut entry));
        ["kl", "kl reversed"].into_iter().for_each(|name| judge_all(&case(name, 300, dimension), &sites, &queries));
    }
}

#[test]
fn at_extreme_scales() {
    for scale in [1e-250, 1e-100, 1e100, 1e250] {
        let sites = uniform(200, 2, 0.1 * scale, scale, 11);
        for name in ["l2", "l3", "l1.5", "l40", "weighted", "kl", "kl reversed", "itakura-saito"] {
            judge_all(&case(name, 200, 2), &sites, &awkward_queries(&sites, 60));
        }
    }
}

#[test]
fn the_k_nearest_and_a_radius_agree_with_sorting() {
    let (sites, queries) = (uniform(600, 5, 0.1, 1.0, 12), uniform(12, 5, 0.05, 1.2, 13));
    for case in cases(600, 5) {
        for (method, eps) in [(Method::Scan, 0.0), (Method::Tree, 0.0), (Method::Tree, 0.5)] {
            let index = Options::default().with_method(method).with_eps(eps).run(&sites, &case.distance).unwrap();
            for query in &queries {
                let distances = case.distances(&sites, query);
                let mut order: Vec<u32> = (0..600).collect();
                order.sort_by(|&a, &b| distances[a as usize].total_cmp(&distances[b as usize]));
                let ranked = |rank: usize| distances[order[rank] as usize];

                let found = index.k_nearest(query, 20).unwrap();
                assert_eq!(found.iter().map(|found| found.row).collect::<std::collections::HashSet<_>>().len(), 20);
                for (rank, found) in found.iter().enumerate() {
                    assert!(case.is_at_most(distances[found.row as usize], (1.0 + eps) * ranked(rank), query));
                }
                let within = index.within(query, 0.5 * (ranked(40) + ranked(41))).unwrap();
                assert_eq!(within.iter().map(|found| found.row).collect::<Vec<_>>(), order[..41], "{}", case.name);
                assert_eq!(index.within(query, within[7].distance).unwrap(), within[..8]);
            }
        }
    }
}
