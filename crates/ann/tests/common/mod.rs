//! Generated inputs, and distances written out a second time as oracles.

#![allow(dead_code)]

use std::sync::Arc;

use delone_ann::{Distance, Gauge, Generator, Index, ScalarGenerator};
use delone_geom::Points;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The distance from a query to a site, given with its row.
type Formula = Arc<dyn Fn(&[f64], &[f64], usize) -> f64>;

pub(crate) struct Case {
    pub(crate) name: &'static str,
    pub(crate) distance: Distance,
    pub(crate) formula: Formula,
    /// What the formula may lose to cancellation, for each unit of the coordinates.
    pub(crate) noise: f64,
}

pub(crate) fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub(crate) fn points(
    count: usize,
    dimension: usize,
    mut coordinate: impl FnMut(usize, usize) -> f64,
) -> Points<'static> {
    Points::from_vec((0..count * dimension).map(|i| coordinate(i / dimension, i % dimension)).collect(), dimension)
        .unwrap()
}

pub(crate) fn uniform(count: usize, dimension: usize, low: f64, high: f64, seed: u64) -> Points<'static> {
    let mut rng = rng(seed);
    points(count, dimension, |_, _| rng.random_range(low..high))
}

fn sum(q: &[f64], p: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    q.iter().zip(p).map(|(&q, &p)| term(q, p)).sum()
}

fn minkowski(q: &[f64], p: &[f64], exponent: f64) -> f64 {
    let scale = q.iter().zip(p).fold(f64::MIN_POSITIVE, |most, (q, p)| most.max((q - p).abs()));
    scale * sum(q, p, |q, p| ((q - p).abs() / scale).powf(exponent)).powf(1.0 / exponent)
}

fn quadratic(q: &[f64], p: &[f64], matrix: &[f64]) -> f64 {
    let d = q.len();
    (0..d * d).map(|at| (q[at / d] - p[at / d]) * matrix[at] * (q[at % d] - p[at % d])).sum()
}

/// t - ln(1 + t) for t = (x - y) / y.
fn log_excess(x: f64, y: f64) -> f64 {
    let t = (x - y) / y;
    if t.abs() < 1e-2 { (2..12).map(|k| (-t).powi(k) / f64::from(k)).sum() } else { t - (x / y).ln() }
}

fn kl(q: f64, p: f64) -> f64 {
    match (q, p) {
        (0.0, _) => p,
        (_, 0.0) => f64::INFINITY,
        _ => q * log_excess(p, q),
    }
}

/// The length plus a drift along the first axis, which differs from site to site.
pub(crate) struct Drift(pub(crate) Vec<f64>);

impl Gauge for Drift {
    fn value(&self, site: u32, v: &[f64]) -> f64 {
        v.iter().fold(0.0, |length: f64, x| length.hypot(*x)) + self.0[site as usize] * v[0]
    }

    fn gradient(&self, site: u32, v: &[f64], gradient: &mut [f64]) {
        let length = v.iter().fold(0.0, |length: f64, x| length.hypot(*x));
        gradient.iter_mut().zip(v).for_each(|(slope, x)| *slope = x / length);
        gradient[0] += self.0[site as usize];
    }

    fn radii(&self, site: u32) -> (f64, f64) {
        let drift = self.0[site as usize].abs();
        (1.0 / (1.0 + drift), 1.0 / (1.0 - drift))
    }

    fn curvature(&self, _: u32, low: &[f64], high: &[f64]) -> f64 {
        1.0 / sum(low, high, |low, high| low.max(-high).max(0.0).powi(2)).sqrt()
    }
}

/// -√x, whose slope is infinite at 0.
struct Root;

impl ScalarGenerator for Root {
    fn value(&self, x: f64) -> f64 {
        -x.sqrt()
    }

    fn derivative(&self, x: f64) -> f64 {
        -0.5 / x.sqrt()
    }

    fn domain(&self) -> std::ops::RangeInclusive<f64> {
        0.0..=f64::MAX
    }
}

/// |x|^p / p, which is not decomposable. The conjugate has the conjugate exponent.
pub(crate) struct Radial(pub(crate) f64);

impl Generator for Radial {
    fn value(&self, x: &[f64]) -> f64 {
        sum(x, x, |a, b| a * b).powf(self.0 / 2.0) / self.0
    }

    fn gradient(&self, x: &[f64], gradient: &mut [f64]) {
        let factor = sum(x, x, |a, b| a * b).powf(self.0 / 2.0 - 1.0);
        gradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = factor * x);
    }
}

fn cubic(q: &[f64], p: &[f64]) -> f64 {
    let (a, b) = (sum(q, q, |a, b| a * b).sqrt(), sum(p, p, |a, b| a * b).sqrt());
    (a.powi(3) / 3.0 + 2.0 * b.powi(3) / 3.0 - b * sum(q, p, |a, b| a * b)).max(0.0)
}

/// Every kind of distance, for `count` sites with positive coordinates.
pub(crate) fn cases(count: usize, d: usize) -> Vec<Case> {
    let (weights, drifts) = (uniform(count, 1, 1.0, 4.0, 1).into_flat(), uniform(count, 1, -0.6, 0.6, 2).into_flat());
    let roots = uniform(count, d * d, -0.5 / d as f64, 0.5 / d as f64, 3);
    let root = |row: usize, i: usize, k: usize| roots[row][i * d + k] + f64::from(i == k);
    let matrices = points(count, d * d, |row, at| (0..d).map(|k| root(row, at / d, k) * root(row, at % d, k)).sum());
    let (shared, heavy) = (matrices[0].to_vec(), weights.clone());
    let case = |name, distance, noise, formula| Case { name, distance, formula, noise };
    let norm = |name, p| {
        case(
            name,
            Distance::minkowski(p).unwrap(),
            0.0,
            Arc::new(move |q: &[f64], s: &[f64], _| minkowski(q, s, p)) as Formula,
        )
    };
    let summed = |term: fn(f64, f64) -> f64| Arc::new(move |q: &[f64], p: &[f64], _| sum(q, p, term)) as Formula;
    vec![
        norm("l2", 2.0),
        norm("l3", 3.0),
        norm("l1.5", 1.5),
        norm("l1.05", 1.05),
        norm("l40", 40.0),
        case(
            "weighted",
            Distance::weighted(2.0, &weights).unwrap(),
            0.0,
            Arc::new(move |q, p, i| weights[i] * minkowski(q, p, 2.0)),
        ),
        case(
            "weighted l1.5",
            Distance::weighted(1.5, &heavy).unwrap(),
            0.0,
            Arc::new(move |q, p, i| heavy[i] * minkowski(q, p, 1.5)),
        ),
        case(
            "mahalanobis",
            Distance::mahalanobis(&matrices).unwrap(),
            0.0,
            Arc::new(move |q, p, i| quadratic(q, p, &matrices[i]).sqrt()),
        ),
        case(
            "drift",
            Distance::scaling(Drift(drifts.clone())),
            0.0,
            Arc::new(move |q, p, i| minkowski(q, p, 2.0) + drifts[i] * (q[0] - p[0])),
        ),
        case("squared", Distance::squared_euclidean(), 0.0, summed(|q, p| (q - p).powi(2))),
        case(
            "squared mahalanobis",
            Distance::squared_mahalanobis(&shared).unwrap(),
            0.0,
            Arc::new(move |q, p, _| quadratic(q, p, &shared)),
        ),
        case("kl", Distance::kl(), 0.0, summed(kl)),
        case("kl reversed", Distance::kl_reversed(), 0.0, summed(|q, p| kl(p, q))),
        case("itakura-saito", Distance::itakura_saito(), 0.0, summed(log_excess)),
        case("itakura-saito reversed", Distance::itakura_saito_reversed(), 0.0, summed(|q, p| log_excess(p, q))),
        case(
            "root",
            Distance::decomposable(Root),
            1e-14,
            summed(|q, p| (q.sqrt() - p.sqrt()).powi(2) / (2.0 * p.sqrt())),
        ),
        case("cubic", Distance::bregman(Radial(3.0)), 1e-13, Arc::new(|q, p, _| cubic(q, p))),
        case(
            "cubic reversed",
            Distance::bregman_reversed(Radial(3.0), Radial(1.5)),
            1e-13,
            Arc::new(|q, p, _| cubic(p, q)),
        ),
    ]
}

pub(crate) fn case(name: &str, count: usize, dimension: usize) -> Case {
    cases(count, dimension).into_iter().find(|case| case.name == name).unwrap()
}

impl Case {
    pub(crate) fn distances(&self, sites: &Points<'_>, query: &[f64]) -> Vec<f64> {
        sites.iter().enumerate().map(|(row, site)| (self.formula)(query, site, row)).collect()
    }

    /// Whether `a` is at most `b`, to within the formula's rounding.
    pub(crate) fn is_at_most(&self, a: f64, b: f64, query: &[f64]) -> bool {
        a <= b * (1.0 + 1e-10) + self.noise * query.iter().map(|x| 1.0 + x.abs()).sum::<f64>()
    }

    /// Asserts that each index, with its ε, keeps its promise on each query and gives true distances.
    pub(crate) fn judge(&self, indexes: &[(&Index, f64)], sites: &Points<'_>, queries: &Points<'_>) {
        let answers: Vec<_> = indexes.iter().map(|(index, _)| index.nearest_batch(queries).unwrap()).collect();
        for (row, query) in queries.iter().enumerate() {
            let distances = self.distances(sites, query);
            let best = distances.iter().copied().fold(f64::INFINITY, f64::min);
            for ((index, eps), answers) in indexes.iter().zip(&answers) {
                let (given, truth) = (answers[row].distance, distances[answers[row].row as usize]);
                let is_true = self.is_at_most(given, truth, query) && self.is_at_most(truth, given, query);
                assert!(is_true, "{}, {index:?}, {query:?}: {given} for {truth}", self.name);
                let is_good = self.is_at_most(truth, (1.0 + eps) * best, query);
                assert!(is_good, "{}, {index:?}, {query:?}: {truth}, and the best is {best}", self.name);
            }
        }
    }
}
