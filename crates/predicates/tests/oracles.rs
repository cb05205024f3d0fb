//! The predicates against `robust` and against big integers, on ties, near-ties and extreme scales.

mod big;

use big::{PLACES, determinant, height, homogeneous, lifted_sign, whole};
use delone_predicates::{
    Sign, Site, compare_power, determinant_sign, fixed, orientation, perturbed_power_test, power_test,
    separating_facet, vertex_violates,
};
use num_bigint::BigInt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// `x + ε^(1 + key)` for `x` in units of `2^-places`, with ε = 2^-40, which is small enough for small integers.
fn nudged(x: BigInt, places: usize, key: u32) -> BigInt {
    x + (BigInt::from(1) << (places - 40 * (1 + key as usize)))
}

fn small_integers(rng: &mut ChaCha8Rng, count: usize, dimension: usize) -> Vec<Vec<f64>> {
    (0..count).map(|_| (0..dimension).map(|_| f64::from(rng.random_range(-1..=1))).collect()).collect()
}

fn shuffled_keys(rng: &mut ChaCha8Rng, count: usize) -> Vec<u32> {
    let mut keys: Vec<u32> = (0..count as u32).collect();
    keys.shuffle(rng);
    keys
}

/// Points of a lattice or a sphere, scaled, shifted, and sometimes moved by one unit in the last place.
fn hard_points(rng: &mut ChaCha8Rng, count: usize, dimension: usize, scales: &[f64]) -> Vec<Vec<f64>> {
    let scale = *scales.choose(rng).unwrap();
    let shift = *[0.0, 0.0, 0.3, 1e6].choose(rng).unwrap();
    let (kind, shaken) = (rng.random_range(0..5), rng.random_bool(0.3));
    let mut points = small_integers(rng, count, dimension);
    if kind == 4 {
        // The corners of a box.
        points.iter_mut().flatten().for_each(|x| *x = x.abs());
    }
    for point in &mut points {
        if kind < 2 {
            point.iter_mut().for_each(|x| *x = rng.random_range(-1.0..1.0));
            let (norm, sum) = (point.iter().map(|x| x * x).sum::<f64>().sqrt(), point[1..].iter().sum());
            if kind == 0 { point.iter_mut().for_each(|x| *x /= norm) } else { point[0] = sum }
        }
        for x in point {
            let scale = if kind == 2 && dimension < 5 { *scales.choose(rng).unwrap() } else { scale };
            *x = ((*x + shift) * scale).clamp(-1.7e308, 1.7e308);
            if shaken && *x != 0.0 && rng.random_bool(0.2) {
                *x = x.next_up();
            }
        }
    }
    points
}

const ALL_SCALES: [f64; 12] = [1.0, 1.0, 0.1, 0.1, 1e-9, 1e40, 1e-60, 1e-160, 1e-300, 1e300, 5e-324, 1.7e308];

/// Runs a check many times in low dimension and a few times in high, and requires that it meets every sign.
fn for_each_dimension(mut check: impl FnMut(&mut ChaCha8Rng, usize) -> Sign) {
    let (mut rng, mut seen) = (ChaCha8Rng::seed_from_u64(1), [0; 3]);
    for dimension in 1..=10 {
        for _ in 0..6000 / (dimension * dimension) {
            seen[(check(&mut rng, dimension) as isize + 1) as usize] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 100), "the inputs must reach every sign: {seen:?}");
}

fn slices(points: &[Vec<f64>]) -> Vec<&[f64]> {
    points.iter().map(Vec::as_slice).collect()
}

fn sites<'a>(points: &'a [Vec<f64>], weights: &[f64]) -> Vec<Site<'a>> {
    points.iter().zip(weights).map(|(point, &weight)| Site::new(point, weight)).collect()
}

fn hard_weights(rng: &mut ChaCha8Rng, points: &[Vec<f64>]) -> Vec<f64> {
    let square = (points[0][0] * points[0][0]).min(1e300);
    let unit = *[0.0, 0.0, square, square, 1.0, 1e-300].choose(rng).unwrap();
    let unit = if points.len() > 6 && unit != square { 0.0 } else { unit };
    points.iter().map(|_| unit * f64::from(rng.random_range(-1..=1))).collect()
}

#[test]
fn determinants_match_big_integers() {
    for_each_dimension(|rng, size| {
        let rows = hard_points(rng, size, size, &ALL_SCALES);
        let expected = determinant(rows.iter().map(|row| row.iter().copied().map(whole).collect()).collect());
        assert_eq!(determinant_sign(&rows.concat(), size), expected, "{rows:?}");
        expected
    });
    assert_eq!(determinant_sign(&[], 0), Sign::Positive);
}

#[test]
fn orientations_match_big_integers() {
    for_each_dimension(|rng, k| {
        let points = hard_points(rng, k + 1, k, &ALL_SCALES);
        let expected = determinant(points.iter().map(|point| homogeneous(point, k)).collect());
        assert_eq!(orientation(&slices(&points)), expected, "{points:?}");
        expected
    });
}

#[test]
fn power_tests_match_big_integers() {
    for_each_dimension(|rng, k| {
        let mut points = hard_points(rng, k + 2, k, &ALL_SCALES);
        if rng.random_bool(0.2) {
            // Into an oblique flat of a larger space.
            points.iter_mut().for_each(|point| point.push(-point[0]));
        }
        let weights = hard_weights(rng, &points);
        let expected = lifted_sign(&points, points.iter().zip(&weights).map(|(p, &w)| height(p, w)).collect());
        let sites = sites(&points, &weights);
        assert_eq!(power_test(&sites[..=k], sites[k + 1]), expected, "{points:?} {weights:?}");
        expected
    });
}

#[test]
fn power_distances_match_big_integers() {
    for_each_dimension(|rng, dimension| {
        let points = hard_points(rng, 3, dimension, &ALL_SCALES);
        let weights = hard_weights(rng, &points);
        let power = |i: usize| {
            let squares = points[i].iter().zip(&points[2]).map(|(&x, &q)| (whole(x) - whole(q)).pow(2));
            squares.sum::<BigInt>() - (whole(weights[i]) << PLACES)
        };
        let (sites, expected) = (sites(&points, &weights), power(0).cmp(&power(1)));
        assert_eq!(compare_power(&points[2], sites[0], sites[1]), expected, "{points:?} {weights:?}");
        expected.into()
    });
}

#[test]
fn the_perturbation_is_that_of_small_real_weights() {
    for_each_dimension(|rng, k| {
        let (points, keys) = (small_integers(rng, k + 2, k), shuffled_keys(rng, k + 2));
        let heights = points.iter().zip(&keys).map(|(point, &key)| -nudged(-height(point, 0.0), 2 * PLACES, key));
        let expected = lifted_sign(&points, heights.collect());
        let sites = sites(&points, &vec![0.0; k + 2]);
        assert_eq!(perturbed_power_test(&sites[..=k], sites[k + 1], &keys), expected, "{points:?} {keys:?}");
        expected
    });
}

#[test]
fn a_vertex_violates_as_with_small_real_relaxations() {
    for_each_dimension(|rng, k| {
        let (rows, keys) = (small_integers(rng, k + 1, k + 1), shuffled_keys(rng, k + 1));
        let normal = |row: &Vec<f64>| row[..k].iter().copied().map(whole).collect::<Vec<_>>();
        let relaxed = |(row, &key): (&Vec<f64>, _)| [normal(row), vec![nudged(whole(row[k]), PLACES, key)]].concat();
        let slack = determinant(rows.iter().zip(&keys).map(relaxed).collect())
            * determinant(rows[..k].iter().map(normal).collect());
        assert_eq!(vertex_violates(&rows.concat(), &keys), slack == Sign::Negative, "{rows:?} {keys:?}");
        slack
    });
}

#[test]
fn the_plane_and_space_match_robust() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let sign = |x: f64| Sign::from(x.partial_cmp(&0.0).unwrap());
    for _ in 0..20_000 {
        let points = hard_points(&mut rng, 4, 2, &[1.0, 0.1, 1e-9]);
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| robust::Coord { x: points[i][0], y: points[i][1] });
        let planar = sites(&points, &[0.0; 4]);
        assert_eq!(orientation(&slices(&points[..3])), sign(robust::orient2d(a, b, c)));
        assert_eq!(power_test(&planar[..3], planar[3]), sign(robust::incircle(a, b, c, d)));

        // `robust` calls a left-handed tetrahedron positive.
        let points = hard_points(&mut rng, 5, 3, &[1.0, 0.1, 1e-9]);
        let [a, b, c, d, e] =
            [0, 1, 2, 3, 4].map(|i| &points[i]).map(|p| robust::Coord3D { x: p[0], y: p[1], z: p[2] });
        let spatial = sites(&points, &[0.0; 5]);
        assert_eq!(orientation(&slices(&points[..4])), -sign(robust::orient3d(a, b, c, d)));
        assert_eq!(power_test(&spatial[..4], spatial[4]), -sign(robust::insphere(a, b, c, d, e)));
    }
}

#[test]
fn large_determinants_near_zero_have_the_sign_of_their_construction() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for size in [12, 20, 32] {
        for exponent in [0, 10, 20, 25, 30, 35, 40, 45] {
            // The last row is the sum of the others but for one entry, so the determinant is that gap times a minor.
            let mut rows = vec![vec![0.0; size]; size];
            for j in 0..size {
                (0..size - 1).for_each(|i| rows[i][j] = f64::from(rng.random_range(-7..=7)));
                rows[size - 1][j] = rows.iter().map(|row| row[j]).sum();
            }
            assert_eq!(determinant_sign(&rows.concat(), size), Sign::Zero);
            rows[size - 1][size - 1] += 0.5_f64.powi(exponent);
            let minor: Vec<f64> = rows[..size - 1].iter().flat_map(|row| &row[..size - 1]).copied().collect();
            assert_eq!(determinant_sign(&rows.concat(), size), determinant_sign(&minor, size - 1));
        }
    }
}

/// The inlined and the batched predicates must agree with the general ones, which are checked above.
fn check_fixed<const N: usize, const D: usize>(rng: &mut ChaCha8Rng) {
    let mut settled = 0;
    for _ in 0..300 {
        let points = hard_points(rng, N + 3, D, &ALL_SCALES);
        let weights = hard_weights(rng, &points);
        let (all, query) = (sites(&points, &weights), N + 2);
        let mut simplices = Vec::new();
        let mut expected = Vec::new();
        for _ in 0..11 {
            let mut keys = shuffled_keys(rng, query)[..N].to_vec();
            let mut corners: Vec<_> = keys.iter().map(|&i| points[i as usize].as_slice()).collect();
            let simplex: Vec<_> = keys.iter().map(|&i| all[i as usize]).collect();
            let mut sign = power_test(&simplex, all[query]);
            keys.push(query as u32);
            let conflict = perturbed_power_test(&simplex, all[query], &keys) == Sign::Positive;
            assert_eq!(fixed::in_conflict::<N>(|i| simplex[i], all[query], |i| keys[i]), conflict);

            let beyond = |i: usize| orientation(&[&corners[..i], &[&points[query][..]], &corners[i + 1..]].concat());
            let is_held = (0..N).all(|i| beyond(i) != Sign::Negative);
            assert!(separating_facet(&corners, &points[query]).map_or(is_held, |i| beyond(i) == Sign::Negative));
            let step = fixed::step_toward::<N>(|i| simplex[i], all[query]);
            assert!(step.map_or(is_held || sign == Sign::Positive, |i| beyond(i) == Sign::Negative));

            if rng.random_bool(0.2) {
                let slot = rng.random_range(0..N);
                (keys[slot], corners[slot]) = (fixed::INFINITE, &points[query]);
                sign = orientation(&corners);
            }
            simplices.push(std::array::from_fn::<_, N, _>(|i| keys[i]));
            expected.push(sign);
        }
        let mut signs = vec![None; simplices.len()];
        fixed::filter_power_tests(
            points.concat().as_chunks::<D>().0,
            &weights,
            |i| simplices[i],
            query as u32,
            &mut signs,
        );
        assert!(signs.iter().zip(&expected).all(|(sign, expected)| sign.is_none_or(|sign| sign == *expected)));
        settled += signs.iter().flatten().count();
    }
    assert!(settled > 200, "the filter settled only {settled} tests");
}

#[test]
fn fixed_sizes_match_the_general_predicates() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    check_fixed::<3, 2>(&mut rng);
    check_fixed::<4, 3>(&mut rng);
    check_fixed::<5, 4>(&mut rng);
    check_fixed::<7, 6>(&mut rng);
}
