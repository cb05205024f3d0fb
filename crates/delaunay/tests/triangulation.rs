//! Triangulations against brute force and known answers, on generic, degenerate and bad input.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use delone_delaunay::{Error, Faces, Location, Options, Status, Triangulation};
use delone_geom::{Control, Points, Simplex};
use delone_predicates::{Sign, orientation};
use num_bigint::BigInt;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Whole coordinates below 2^20, which leaves room to shift and mix them exactly.
fn random(count: usize, dimension: usize, seed: u64) -> Points<'static> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let coordinates = (0..count * dimension).map(|_| f64::from(rng.random_range(0..1 << 20)));
    Points::from_vec(coordinates.collect(), dimension).unwrap()
}

fn grid(side: usize, dimension: u32) -> Points<'static> {
    let point = |i: usize| Vec::from_iter((0..dimension).map(|axis| (i / side.pow(axis) % side) as f64));
    Points::from_rows((0..side.pow(dimension)).map(point)).unwrap()
}

fn mapped<R: AsRef<[f64]>>(points: &Points, map: impl Fn(&[f64]) -> R) -> Points<'static> {
    Points::from_rows(points.iter().map(map)).unwrap()
}

fn valid(options: &Options, points: &Points) -> Triangulation {
    let triangulation = options.run(points).unwrap();
    triangulation.validate().unwrap();
    triangulation
}

fn plain(points: &Points) -> Triangulation {
    valid(&Options::default(), points)
}

fn subsets(items: &[u32], size: usize) -> Vec<Vec<u32>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let starting =
        |i: usize| subsets(&items[i + 1..], size - 1).into_iter().map(move |rest| [vec![items[i]], rest].concat());
    (0..items.len()).flat_map(starting).collect()
}

/// The determinant of the rows in reverse order, if no leading minor of that is zero.
fn determinant(mut rows: Vec<Vec<BigInt>>) -> BigInt {
    let mut pivot = BigInt::from(1);
    while let Some(top) = rows.pop() {
        let reduce =
            |row: &Vec<BigInt>| (1..row.len()).map(|j| (&row[j] * &top[0] - &row[0] * &top[j]) / &pivot).collect();
        rows = rows.iter().map(reduce).collect();
        pivot = top[0].clone();
    }
    pivot
}

/// The simplices of generic whole points: those whose lifted hyperplane has every other site above it.
fn brute_force(points: &Points, weights: &[f64]) -> Vec<u32> {
    let affine = |i: u32| Vec::from_iter(points[i as usize].iter().chain(&[1.0]).map(|&x| BigInt::from(x as i64)));
    let height = |i: u32| points[i as usize].iter().map(|x| x * x).sum::<f64>() - weights[i as usize];
    let lifted = |i: u32| [affine(i), vec![BigInt::from(height(i) as i64)]].concat();
    let rows = Vec::from_iter(0..points.len() as u32);
    let is_empty = |simplex: &Vec<u32>| {
        let base = determinant(simplex.iter().copied().map(affine).collect()).sign();
        let mut others = rows.iter().filter(|row| !simplex.contains(row));
        others.all(|row| determinant([row].into_iter().chain(simplex).copied().map(lifted).collect()).sign() == base)
    };
    subsets(&rows, points.dimension() + 1).into_iter().filter(is_empty).flatten().collect()
}

fn volume(triangulation: &Triangulation) -> f64 {
    let volume = |sites: &[u32]| Simplex::new(sites.iter().map(|&site| triangulation.point(site))).volume();
    triangulation.simplices().iter().map(volume).sum()
}

#[test]
fn generic_points_match_brute_force_in_every_dimension() {
    for (dimension, count) in (1..).zip([30, 30, 18, 14, 13, 13, 13, 13, 13, 14, 14, 15]) {
        let points = random(count, dimension, 1);
        let heavy: Vec<f64> = random(count, 1, 2).iter().map(|w| w[0] * 3e5).collect();
        for weights in [vec![0.0; count], heavy] {
            let expected = brute_force(&points, &weights);
            let triangulation = valid(&Options::default().with_weights(weights), &points);
            assert_eq!(triangulation.simplices().as_flat(), expected, "dimension {dimension}");
            for site in 0..count as u32 {
                assert_eq!(
                    triangulation.status(site),
                    if expected.contains(&site) { Status::Vertex } else { Status::Hidden }
                );
            }
        }
    }
}

#[test]
fn grids_are_tiled_alike_under_every_seed_and_thread_count() {
    for (side, dimension) in [(300, 2), (12, 3), (5, 4), (3, 5), (2, 6)] {
        let points = mapped(&grid(side, dimension), |p| Vec::from_iter(p.iter().map(|x| 0.1 * x + 0.3)));
        let on = |threads: usize| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| Options::default().with_seed(threads as u64).run(&points).unwrap())
        };
        let triangulation = on(1);
        triangulation.validate().unwrap();
        assert_eq!(triangulation.vertices().count(), points.len());
        approx::assert_relative_eq!(
            volume(&triangulation),
            (0.1 * (side - 1) as f64).powi(dimension as i32),
            max_relative = 1e-9
        );
        assert_eq!(triangulation.simplices(), on(3).simplices());
    }
}

#[test]
fn points_on_one_sphere_are_all_vertices() {
    let centred = mapped(&grid(19, 3), |p| [p[0] - 9.0, p[1] - 9.0, p[2] - 9.0]);
    let squares = |p: &[f64]| p.iter().map(|x| x * x).sum::<f64>();
    let exact = Points::from_rows(centred.iter().filter(|p| squares(p) == 81.0)).unwrap();
    let rounded = mapped(&random(2000, 3, 1), |p| Vec::from_iter(p.iter().map(|x| x / squares(p).sqrt())));
    for points in [exact, rounded] {
        assert_eq!(plain(&points).convex_hull().len(), 2 * points.len() - 4);
    }
}

#[test]
fn scale_and_origin_change_nothing() {
    for (dimension, count) in [(2, 300), (3, 200), (5, 40), (7, 16)] {
        let points = random(count, dimension, 3);
        let expected = plain(&points).simplices();
        let tiniest = f64::from_bits(1);
        for (scale, shift) in [(tiniest, 0.0), (2f64.powi(-1000), 0.0), (2f64.powi(1004), -524_288.0), (1.0, 4e15)] {
            let moved = mapped(&points, |p| Vec::from_iter(p.iter().map(|x| (x + shift) * scale)));
            assert_eq!(plain(&moved).simplices(), expected, "dimension {dimension}, scale {scale:e}");
        }
    }
}

#[test]
fn a_flat_is_triangulated_with_the_metric_of_its_space() {
    // The images of the axes are orthogonal and of length 3, but no projection on coordinate axes keeps angles.
    let frame = [[1.0, 2.0, 2.0], [2.0, 1.0, -2.0], [2.0, -2.0, 1.0]];
    for dimension in 1..=3 {
        let points = random(200, dimension, 4);
        let embed = |p: &[f64]| {
            let mut image = vec![5.0; 60];
            (0..3).for_each(|j| image[20 * j + 7] = p.iter().zip(frame).map(|(x, axis)| x * axis[j]).sum());
            image
        };
        let triangulation = plain(&mapped(&points, embed));
        assert_eq!((triangulation.dimension(), triangulation.ambient_dimension()), (dimension, 60));
        assert_eq!(triangulation.simplices(), plain(&points).simplices());
        assert_eq!(triangulation.locate(&[0.0; 60]), Ok(Location::OutsideFlat));
    }
}

#[test]
fn every_point_of_a_thin_cluster_is_located_at_its_vertex() {
    let tilt = |p: &[f64]| [p[0], 0.6 * p[1] + 0.8e-9 * p[2], 0.8 * p[1] - 0.6e-9 * p[2] + 0.3 * p[0]];
    let points = mapped(&random(2000, 3, 5), tilt);
    let triangulation = plain(&points);
    assert_eq!(triangulation.dimension(), 3);
    for (site, point) in (0..).zip(&points) {
        let Ok(Location::Inside { simplex, face }) = triangulation.locate(point) else {
            panic!("site {site} is outside")
        };
        assert!(face == [site] && simplex.sites().any(|other| other == site));
        assert_eq!(triangulation.nearest_site(point), Ok(Some(site)));
    }
}

#[test]
fn sites_at_one_point_are_each_reported_as_what_they_are() {
    let points = Points::from_rows([[0.0], [0.0], [-0.0], [0.0], [9.0]]).unwrap();
    let mut triangulation = valid(&Options::default().with_weights([0.0, 1.0, 0.0, 1.0, 0.0]), &points);
    let statuses = |triangulation: &Triangulation| [0, 1, 2, 3].map(|site| triangulation.status(site));
    assert_eq!(statuses(&triangulation), [Status::Hidden, Status::Vertex, Status::Repeat(0), Status::Repeat(1)]);
    triangulation.remove(1).unwrap();
    assert_eq!(statuses(&triangulation), [Status::Hidden, Status::Removed, Status::Repeat(0), Status::Vertex]);
    triangulation.remove(3).unwrap();
    assert_eq!(statuses(&triangulation), [Status::Vertex, Status::Removed, Status::Repeat(0), Status::Removed]);

    let single = plain(&Points::from_rows([[1.0, 2.0]; 50]).unwrap());
    assert_eq!(
        (single.dimension(), single.simplices().into_flat(), single.status(49)),
        (0, vec![0], Status::Repeat(0))
    );
    assert!(single.convex_hull().is_empty());
}

#[test]
fn faces_stars_and_the_hull_agree_with_the_simplices() {
    for dimension in 1..=5 {
        let points = random(60, dimension, 6);
        let triangulation = plain(&points);
        let simplices = triangulation.simplices();
        let listed = |faces: Faces| Vec::from_iter(faces.iter().map(<[u32]>::to_vec));
        for size in 1..=dimension + 2 {
            let expected: BTreeSet<_> = simplices.iter().flat_map(|simplex| subsets(simplex, size)).collect();
            assert_eq!(listed(triangulation.faces(size - 1)), Vec::from_iter(expected));
        }
        for site in 0..60 {
            let star: Vec<_> = simplices.iter().filter(|simplex| simplex.contains(&site)).collect();
            let around: BTreeSet<_> = star.concat().into_iter().filter(|&other| other != site).collect();
            assert_eq!(
                (triangulation.star(site).len(), triangulation.neighbours(site)),
                (star.len(), Vec::from_iter(around))
            );
        }
        let mut open = 0;
        for simplex in triangulation.iter_simplices() {
            assert_eq!(triangulation.simplex(simplex.id()), Some(simplex));
            for site in simplex.sites() {
                let Some(other) = simplex.across(site) else {
                    open += 1;
                    continue;
                };
                assert!(simplex.sites().all(|shared| other.sites().any(|x| x == shared) == (shared != site)));
            }
        }
        let turn = |sites: &[u32]| orientation(&Vec::from_iter(sites.iter().map(|&site| &points[site as usize])));
        let hull = triangulation.convex_hull();
        assert_eq!(hull.len(), open);
        if dimension > 1 {
            assert!(hull.iter().all(|facet| (0..60).all(|site| turn(&[&[site], facet].concat()) != Sign::Negative)));
        }
        assert_eq!(triangulation.clone().into_simplices(), simplices);
        assert_eq!(triangulation.clone().into_oriented_simplices(), triangulation.oriented_simplices());
        assert!(triangulation.oriented_simplices().iter().all(|simplex| turn(simplex) == Sign::Positive));
    }
}

#[test]
fn the_nearest_site_is_that_of_a_scan() {
    for dimension in 1..=4 {
        let weights: Vec<f64> = random(500, 1, 7).iter().map(|w| w[0] * 5e4).collect();
        let triangulation = valid(&Options::default().with_weights(weights), &random(500, dimension, 8));
        for query in &mapped(&random(200, dimension, 9), |p| Vec::from_iter(p.iter().map(|x| 2.0 * x - 5e5))) {
            let squares =
                |site| triangulation.point(site).iter().zip(query).map(|(x, q)| (x - q) * (x - q)).sum::<f64>();
            let expected = (0..500).min_by_key(|&site| (squares(site) - triangulation.weight(site)) as i64);
            assert_eq!(triangulation.nearest_site(query), Ok(expected));
        }
    }
}

#[test]
fn removing_a_heavy_site_brings_back_all_that_it_hid() {
    let points = random(3000, 3, 10);
    let mut triangulation = plain(&points);
    let expected = triangulation.simplices();
    let heavy = triangulation.insert(&[5e5; 3], 1e12).unwrap();
    assert!(triangulation.vertices().count() < 1000);
    triangulation.validate().unwrap();
    triangulation.remove(heavy).unwrap();
    triangulation.validate().unwrap();
    assert_eq!(triangulation.simplices(), expected);
}

#[test]
fn bad_input_is_refused_by_name() {
    let points = random(4, 2, 1);
    let weighted = |weights: &[f64]| Options::default().with_weights(weights).run(&points).unwrap_err();
    assert_eq!(weighted(&[]), Error::WeightCount { weights: 0, points: 4 });
    assert_eq!(weighted(&[0.0, 0.0, f64::INFINITY, 0.0]), Error::WeightNotFinite { row: 2, value: f64::INFINITY });
    assert_eq!(Triangulation::new(&random(100, 100, 1)).unwrap_err(), Error::TooManyDimensions { limit: 31 });
    assert_eq!(plain(&random(32, 100, 1)).simplex_count(), 1);

    let mut triangulation = plain(&points);
    assert_eq!(triangulation.insert(&[0.0], 0.0), Err(Error::WrongDimension { expected: 2, found: 1 }));
    assert!(matches!(triangulation.locate(&[0.0, f64::NAN]), Err(Error::CoordinateNotFinite { axis: 1, .. })));
    assert!(matches!(triangulation.set_weight(1, f64::NAN), Err(Error::WeightNotFinite { row: 1, .. })));
    assert_eq!(triangulation.remove(4), Err(Error::NoSuchSite { row: 4 }));
    triangulation.remove(0).unwrap();
    assert_eq!(triangulation.set_weight(0, 1.0), Err(Error::NoSuchSite { row: 0 }));
}

#[test]
fn a_limit_admits_exactly_as_many_simplices_as_it_says() {
    for (dimension, count) in [(2, 1000), (3, 1000), (6, 300), (9, 30)] {
        let points = random(count, dimension, 11);
        let size = Triangulation::new(&points).unwrap().simplex_count() as u64;
        assert!(Options::default().with_simplex_limit(size).run(&points).is_ok());
        let refusal = Options::default().with_simplex_limit(size - 1).run(&points).unwrap_err();
        assert_eq!(refusal, Error::TooManySimplices { estimate: size, limit: size - 1 });
    }
}

#[test]
fn explosive_input_is_refused_by_forecast_but_not_for_its_repeats() {
    for (dimension, count) in [(12, 5000), (31, 1000)] {
        let refusal = Triangulation::new(&random(count, dimension, 12)).unwrap_err();
        assert!(matches!(refusal, Error::TooManySimplices { estimate, limit } if estimate > 10 * limit), "{refusal}");
    }
    let repeated = random(30, 12, 13).select(&Vec::from_iter((0..3000).map(|row| row % 30)));
    assert_eq!(Options::default().with_simplex_limit(100_000).run(&repeated).unwrap().vertices().count(), 30);
}

#[test]
fn progress_is_reported_and_a_run_can_be_cancelled() {
    let (points, done) = (random(30_000, 2, 1), Arc::new(AtomicU64::new(0)));
    let seen = Arc::clone(&done);
    let control = Control::default().with_progress(move |progress| seen.store(progress.done, Ordering::Relaxed));
    Options::default().with_control(control).run(&points).unwrap();
    assert_eq!(done.load(Ordering::Relaxed), 30_000);

    let handle = Control::default();
    let control = handle.clone().with_progress(move |_| handle.cancel());
    assert!(matches!(Options::default().with_control(control).run(&points), Err(Error::Cancelled(_))));
}

#[test]
fn rounds_that_are_halved_give_a_valid_triangulation_on_any_threads() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for (d, lines, heaviest) in [(2, 1e9, 0.0), (2, 300.0, 3.0), (3, 1e9, 0.0), (3, 45.0, 0.0)] {
        let points =
            Points::from_vec((0..70_000 * d).map(|_| (rng.random::<f64>() * lines).floor()).collect(), d).unwrap();
        let options =
            Options::default().with_weights(Vec::from_iter((0..70_000).map(|_| heaviest * rng.random::<f64>())));
        let on = |threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| options.run(&points))
        };
        let (alone, shared) = (on(1).unwrap(), on(3).unwrap());
        shared.validate().unwrap();
        assert_eq!(alone.simplices(), shared.simplices());
    }
}
