//! Each part of the approximate Voronoi diagram is made to run, and answers for itself.

mod common;

use std::f64::consts::TAU;

use common::{Case, case, points, rng, uniform};
use delone_ann::{Cells, Distance, Method, Options};
use delone_geom::Points;
use rand::RngExt;

fn avd(eps: f64) -> Options {
    Options::default().with_method(Method::Avd).with_eps(eps)
}

fn judged(case: &Case, eps: f64, list_length: usize, sites: &Points<'_>, queries: &Points<'_>) -> Cells {
    let index = avd(eps).with_list_length(list_length).run(sites, &case.distance).unwrap();
    case.judge(&[(&index, eps)], sites, queries);
    index.report().cells.unwrap()
}

/// Sites that are all about equally far from (1, 1, ...) under the case's distance.
fn shell(case: &Case, count: usize, dimension: usize) -> Points<'static> {
    let (rays, centre) = (uniform(count, dimension, -1.0, 1.0, 1), vec![1.0; dimension]);
    let level = (case.formula)(&centre, &vec![1.1; dimension], 0);
    let site = |(row, ray): (usize, &[f64])| {
        let longest = ray.iter().fold(0.0, |most, x| x.abs().max(most));
        let at = |t: f64| ray.iter().map(|x| 1.0 + t * x / longest).collect::<Vec<_>>();
        let steps = (1..30).map(|k| 0.5f64.powi(k));
        at(steps.fold(0.0, |t, step| if (case.formula)(&centre, &at(t + step), row) < level { t + step } else { t }))
    };
    Points::from_rows(rays.iter().enumerate().map(site)).unwrap()
}

#[test]
fn inside_a_shell_of_sites_envelopes_answer() {
    for dimension in [2, 3] {
        for name in ["l2", "l3", "weighted", "mahalanobis", "drift", "kl", "kl reversed", "itakura-saito", "cubic"] {
            let case = case(name, 400, dimension);
            let (sites, queries) = (shell(&case, 400, dimension), uniform(500, dimension, 0.995, 1.005, 2));
            let cells = judged(&case, 0.03, 2, &sites, &queries);
            assert!(cells.envelope_leaves > 0 && cells.envelope_nodes > 0, "{name}: {cells:?}");
            assert!(cells.envelope_queries > 250 && cells.envelope_fallbacks < 25, "{name}: {cells:?}");
            assert_eq!(cells.tree_fallbacks, 0, "{name}");
        }
    }
}

#[test]
fn around_a_tight_cluster_the_cluster_answers() {
    let mut rng = rng(3);
    let sites =
        points(330, 2, |row, _| if row < 300 { 0.5 + 1e-8 * rng.random::<f64>() } else { rng.random_range(0.1..1.0) });
    for name in ["l3", "weighted", "mahalanobis", "drift", "kl", "kl reversed", "itakura-saito", "cubic"] {
        let cells = judged(&case(name, 330, 2), 0.01, 1, &sites, &uniform(300, 2, 0.499, 0.501, 4));
        assert!(cells.inner_clusters >= 2 && cells.inner_cluster_queries >= 300, "{name}: {cells:?}");
        assert_eq!(cells.tree_fallbacks, 0, "{name}");
    }
}

#[test]
fn from_afar_the_direction_picks_the_site() {
    // Long ellipses at one place, each turned by its own angle.
    let turn = |row: usize| (TAU * row as f64 / 400.0).sin_cos();
    let matrices = Points::from_rows(
        (0..200).map(turn).map(|(s, c)| [1.0 + 3.0 * s * s, -3.0 * s * c, -3.0 * s * c, 1.0 + 3.0 * c * c]),
    );
    let distance = Distance::mahalanobis(&matrices.unwrap()).unwrap();
    let index = avd(0.01).with_list_length(1).run(&points(200, 2, |_, _| 0.0), &distance).unwrap();
    for (sin, cos) in (0..400).map(turn) {
        let nearest = index.nearest(&[1e6 * cos, 1e6 * sin]).unwrap();
        assert!(nearest.distance <= 1.01e6, "{nearest:?}");
    }
    let cells = index.report().cells.unwrap();
    assert!(cells.envelope_queries > 0, "{cells:?}");
    assert_eq!((cells.inner_cluster_queries, cells.tree_fallbacks), (400, 0));
}

#[test]
fn depth_does_not_follow_the_range_of_scales() {
    let sites = points(900, 2, |row, axis| 0.5f64.powi(row as i32) * (1.0 + 0.3 * axis as f64));
    let queries = points(300, 2, |row, _| 0.5f64.powi(3 * row as i32));
    let cells = judged(&case("weighted", 900, 2), 0.1, 8, &sites, &queries);
    assert!(cells.depth < 60 && cells.tree_fallbacks == 0, "{cells:?}");
}

#[test]
fn failures_of_admissibility_are_counted() {
    let sharp = case("l1.5", 400, 2);
    let cells = judged(&sharp, 0.03, 2, &shell(&sharp, 400, 2), &uniform(300, 2, 0.99, 1.01, 5));
    assert!(cells.inadmissible_splits > 0 && cells.tree_fallbacks == 0, "{cells:?}");

    let on_an_axis = points(50, 2, |row, axis| (axis * row) as f64 / 50.0);
    let cells = judged(&case("kl", 400, 2), 0.03, 8, &uniform(400, 2, 0.0, 1.0, 6), &on_an_axis);
    assert_eq!(cells.tree_fallbacks, 50);
}

#[test]
fn ordinary_queries_end_in_leaves() {
    for (name, dimension) in [("l1.5", 2), ("weighted", 2), ("mahalanobis", 3), ("kl", 3), ("itakura-saito", 2)] {
        let (sites, queries) = (uniform(2000, dimension, 0.1, 1.0, 7), uniform(300, dimension, 0.05, 1.2, 8));
        let cells = judged(&case(name, 2000, dimension), 0.05, 12, &sites, &queries);
        assert!(
            cells.list_leaves > 100 && cells.unresolved_leaves == 0 && cells.tree_fallbacks == 0,
            "{name}: {cells:?}"
        );
    }
}

#[test]
fn answers_and_cells_depend_on_neither_order_nor_threads() {
    for name in ["weighted", "kl"] {
        let case = case(name, 500, 2);
        let (sites, queries) = (shell(&case, 500, 2), uniform(3000, 2, 0.8, 1.2, 9));
        let build = || avd(0.1).with_list_length(2).run(&sites, &case.distance).unwrap();
        let (backwards, parallel) = (build(), build());
        let mut answers: Vec<_> = queries.iter().rev().map(|query| backwards.nearest(query).unwrap()).collect();
        answers.reverse();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        assert_eq!(pool.install(|| parallel.nearest_batch(&queries)).unwrap(), answers);
        assert_eq!(parallel.report(), backwards.report());
        assert_eq!(build().nearest(&queries[1234]).unwrap(), answers[1234]);
    }
}
