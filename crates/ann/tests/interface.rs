//! Refusals, limits, reports and measured constants.

mod common;

use std::f64::consts::TAU;

use common::{Drift, case, points, uniform};
use delone_ann::{Distance, Error, Method, Options, Role};
use delone_geom::{Control, Points};

fn rows<const D: usize>(rows: &[[f64; D]]) -> Points<'static> {
    Points::from_rows(rows).unwrap()
}

fn refusal(sites: &Points<'_>, distance: &Distance) -> Error {
    Options::default().run(sites, distance).unwrap_err()
}

#[test]
fn bad_parameters_are_refused_with_the_row() {
    assert_eq!(Distance::weighted(2.0, &[1.0, 0.0]).unwrap_err(), Error::Weight { row: 1, weight: 0.0 });
    assert!(matches!(Distance::weighted(2.0, &[f64::NAN]), Err(Error::Weight { row: 0, .. })));
    for exponent in [1.0, 0.5, f64::INFINITY, f64::NAN] {
        assert!(matches!(Distance::minkowski(exponent), Err(Error::Exponent { .. })));
    }
    let second = |matrix| Distance::mahalanobis(&rows(&[[1.0, 0.0, 0.0, 1e-30], matrix])).unwrap_err();
    for matrix in [[1.0, 2.0, 2.0, 1.0], [0.1, 0.3, 0.3, 0.9], [-1.0, 0.0, 0.0, -1.0], [0.0; 4]] {
        assert_eq!(second(matrix), Error::NotPositiveDefinite { row: 1 });
    }
    assert_eq!(second([1.0, 0.5, 0.0, 1.0]), Error::NotSymmetric { row: 1 });
    assert_eq!(Distance::squared_mahalanobis(&[1.0; 3]).unwrap_err(), Error::NotSquare { entries: 3 });
    assert_eq!(Distance::squared_mahalanobis(&[]).unwrap_err(), Error::NotSquare { entries: 0 });
}

#[test]
fn bad_sites_are_refused_with_the_row() {
    let sites = rows(&[[1.0, 1.0], [1.0, 0.0], [-1.0, 1.0]]);
    let at = |row, column, value| Error::Coordinate { role: Role::Site, row, column, value };
    assert_eq!(refusal(&sites, &Distance::kl()), at(2, 0, -1.0));
    assert_eq!(refusal(&sites, &Distance::itakura_saito()), at(1, 1, 0.0));
    assert!(at(2, 0, -1.0).to_string().starts_with("row 2, column 0 of the sites: -1 is negative"));
    let too_few = Distance::weighted(2.0, &[1.0]).unwrap();
    assert_eq!(refusal(&sites, &too_few), Error::ParameterCount { sites: 3, parameters: 1 });
    for name in ["mahalanobis", "squared mahalanobis"] {
        let wrong = Error::Dimension { role: Role::Site, expected: 3, found: 2 };
        assert_eq!(refusal(&sites, &case(name, 3, 3).distance), wrong);
    }
    assert!(matches!(refusal(&sites, &Distance::scaling(Drift(vec![0.0, 2.0, 0.0]))), Error::Radii { row: 1, .. }));
    assert_eq!(refusal(&points(0, 2, |_, _| 0.0), &Distance::kl()), Error::NoSites);
    assert_eq!(Options::default().with_eps(-1.0).run(&sites, &too_few).unwrap_err(), Error::Eps { eps: -1.0 });
}

#[test]
fn bad_queries_are_refused_with_the_first_row() {
    let index = Options::default().run(&uniform(9, 2, 0.1, 1.0, 1), &Distance::kl()).unwrap();
    let queries = points(2000, 2, |row, _| if row % 700 == 699 { -2.0 } else { 1.0 });
    let first = Error::Coordinate { role: Role::Query, row: 699, column: 0, value: -2.0 };
    assert_eq!(index.nearest_batch(&queries).unwrap_err(), first);
    assert_eq!(index.nearest(&[1.0]).unwrap_err(), Error::Dimension { role: Role::Query, expected: 2, found: 1 });
    assert!(matches!(index.nearest(&[1.0, f64::NAN]), Err(Error::Coordinate { column: 1, .. })));
    assert_eq!(index.within(&[1.0, 1.0], -1.0).unwrap_err(), Error::Radius { radius: -1.0 });
}

#[test]
fn zeros_follow_the_limit() {
    let sites = rows(&[[0.0, 1.0], [0.5, -0.0], [0.0, 2.0]]);
    for method in [Method::Scan, Method::Tree, Method::Avd] {
        let index = Options::default().with_method(method).with_eps(0.1).run(&sites, &Distance::kl()).unwrap();
        let nearest = |query: [f64; 2]| index.nearest(&query).map(|found| (found.row, found.distance)).unwrap();
        assert_eq!([[0.0, 2.0], [0.0, 0.0], [1e-300, 1.0]].map(nearest), [(2, 0.0), (1, 0.5), (0, f64::INFINITY)]);
        if method == Method::Avd {
            assert_eq!(index.k_nearest(&[0.0, 2.0], 2).unwrap_err(), Error::NearestOnly);
        } else {
            let all = index.k_nearest(&[0.0, 2.0], usize::MAX).unwrap();
            assert_eq!(all.iter().map(|found| found.row).collect::<Vec<_>>(), [2, 0, 1]);
            assert_eq!(index.within(&[0.0, 2.0], f64::INFINITY).unwrap(), all);
            assert_eq!(index.within(&[0.0, 2.0], f64::MAX).unwrap(), all[..2]);
            assert_eq!(index.k_nearest(&[0.0, 2.0], 0).unwrap(), []);
        }
    }
}

#[test]
fn a_large_avd_is_refused_with_a_pointer_to_the_tree() {
    for (sites, dimension, limit) in [(10, 8, 0), (5000, 6, 4096)] {
        let error =
            Options::default().with_method(Method::Avd).run(&uniform(sites, dimension, 0.1, 1.0, 2), &Distance::kl());
        assert_eq!(error.as_ref().unwrap_err(), &Error::TooLarge { sites, dimension, limit });
        assert!(error.unwrap_err().to_string().contains("tree"));
    }
}

#[test]
fn auto_follows_the_work_and_says_so() {
    let pick = |sites, dimension, eps, queries| {
        let options = Options::default().with_eps(eps).with_expected_queries(queries);
        options.run(&uniform(sites, dimension, 0.1, 1.0, 3), &Distance::kl()).unwrap().report().method
    };
    assert_eq!([pick(20, 2, 0.1, 1 << 30), pick(5000, 2, 0.1, 3)], [Method::Scan; 2]);
    assert_eq!([pick(5000, 2, 0.1, 5000), pick(5000, 8, 0.1, 1 << 30), pick(5000, 2, 0.0, 1 << 30)], [Method::Tree; 3]);
    assert_eq!(pick(5000, 2, 0.1, 1 << 30), Method::Avd);
    assert_eq!(pick(2000, 100, 0.1, 5000), Method::Scan);
}

#[test]
fn a_tree_takes_at_most_three_times_the_memory_of_the_sites() {
    for dimension in [2, 3, 8, 64] {
        let sites = uniform(20_000, dimension, 0.1, 1.0, 4);
        for distance in [Distance::kl(), Distance::minkowski(3.0).unwrap()] {
            let bytes = Options::default().with_method(Method::Tree).run(&sites, &distance).unwrap().report().bytes;
            assert!(bytes <= 3 * size_of_val(sites.as_flat()), "{bytes} in dimension {dimension}");
        }
    }
}

#[test]
fn a_build_and_a_batch_can_be_cancelled() {
    let (control, sites) = (Control::default(), uniform(1000, 2, 0.1, 1.0, 5));
    let options = Options::default().with_control(control.clone());
    let index = options.run(&sites, &Distance::kl()).unwrap();
    control.cancel();
    assert!(matches!(index.nearest_batch(&sites), Err(Error::Cancelled(_))));
    assert!(matches!(options.run(&sites, &Distance::kl()), Err(Error::Cancelled(_))));
}

#[test]
fn measured_constants_match_the_formulas() {
    let circle = Points::from_rows((0..360).map(|i| <[f64; 2]>::from((TAU * f64::from(i) / 360.0).sin_cos()))).unwrap();
    let (origin, control) = (rows(&[[0.0, 0.0]]), Control::default());
    // Semi-axes a = 1 and b = 1/2: fatness b/a, and the least radius of curvature is b²/a.
    let ellipse = Distance::mahalanobis(&rows(&[[1.0, 0.0, 0.0, 4.0]])).unwrap();
    let measured = ellipse.admissibility(&origin, &circle, &control).unwrap();
    for (found, expected) in
        [(measured.fatness.unwrap(), 0.5), (measured.smoothness.unwrap(), 0.25), (measured.tau, 2.0)]
    {
        assert!((found - expected).abs() < 1e-3, "{measured:?}");
    }
    let pointed = Distance::minkowski(1.2).unwrap().admissibility(&origin, &circle, &control).unwrap();
    assert!(pointed.smoothness.unwrap() < 0.01 && pointed.worst.unwrap().1.is_multiple_of(90), "{pointed:?}");

    // Near zero the Hessian of KL is 1/q and the divergence from 1 is about 1, so τ² = 1/q.
    let kl = |q: f64| Distance::kl().admissibility(&rows(&[[1.0]]), &rows(&[[1.0], [q]]), &control).unwrap();
    assert!((kl(1e-4).tau - 100.0).abs() < 1.0 && kl(1e-4).fatness.is_none());
    assert_eq!((kl(0.0).tau, kl(0.0).worst), (f64::INFINITY, Some((0, 1))));
}
