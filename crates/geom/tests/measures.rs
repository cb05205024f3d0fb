//! Measures against closed forms.

use approx::assert_relative_eq;
use delone_geom::{
    Error, Points, PrincipalAxes, Simplex, covariance_spectrum, kernel, orthonormal_basis, principal_angles,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn random(count: usize, dimension: usize, seed: u64) -> Points<'static> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    Points::from_vec((0..count * dimension).map(|_| rng.random_range(-1.0..1.0)).collect(), dimension).unwrap()
}

/// The same rows in orthonormal axes of a larger space.
fn lift(points: &Points, dimension: usize) -> Points<'static> {
    let axes = orthonormal_basis(&random(points.dimension(), dimension, 9)).unwrap();
    let lifted =
        |row: &[f64]| (0..dimension).map(|c| (0..row.len()).map(|j| row[j] * axes[j * dimension + c]).sum()).collect();
    Points::from_rows(points.iter().map(lifted).collect::<Vec<Vec<f64>>>()).unwrap()
}

#[test]
fn regular_simplices_at_every_scale() {
    for j in 1..7 {
        let corners =
            Points::from_rows((0..=j).map(|i| (0..=j).map(|c| f64::from(c == i)).collect::<Vec<_>>())).unwrap();
        let (n, edge) = (f64::from(j), 2f64.sqrt());
        let volume = (n + 1.0).sqrt() / (1..=j).map(f64::from).product::<f64>();
        let altitude = ((n + 1.0) / n).sqrt();
        assert_relative_eq!(Simplex::new(&lift(&corners, 40)).volume(), volume, max_relative = 1e-12);
        for scale in [1.0, 1e-300, 1e300] {
            let rows: Vec<Vec<f64>> =
                lift(&corners, 40).iter().map(|p| p.iter().map(|x| x * scale).collect()).collect();
            let simplex = Simplex::new(rows.iter().map(Vec::as_slice));
            assert_relative_eq!(simplex.longest_edge() / scale, edge, max_relative = 1e-12);
            assert_eq!(simplex.altitudes().len(), rows.len());
            simplex.altitudes().iter().for_each(|a| assert_relative_eq!(a / scale, altitude, max_relative = 1e-12));
            assert_relative_eq!(simplex.thickness(), altitude / (n * edge), max_relative = 1e-12);
            assert_relative_eq!(simplex.fatness(), volume.powf(1.0 / n) / edge, max_relative = 1e-12);
        }
    }
}

#[test]
fn flat_simplices_measure_zero_and_have_no_centre() {
    let rows = Points::from_rows([[0.0, 0.0], [1.0, 0.0], [3.0, 0.0], [0.0, 2.0]]).unwrap();
    let simplex = Simplex::new(&rows);
    assert_eq!((simplex.volume(), simplex.fatness(), simplex.thickness()), (0.0, 0.0, 0.0));
    assert_eq!(simplex.circumsphere(), None);
    assert_relative_eq!(simplex.altitudes()[..], [0.0, 0.0, 0.0, 2.0], epsilon = 1e-14);
    let (point, twins) = (Simplex::new([&rows[0]]), Simplex::new([&rows[1], &rows[1]]));
    assert_eq!((point.volume(), point.thickness(), point.fatness()), (1.0, 1.0, 1.0));
    assert_eq!((twins.volume(), twins.thickness(), twins.fatness()), (0.0, 0.0, 0.0));
}

#[test]
fn the_orthocentre_is_in_the_flat_at_one_power_distance() {
    for (j, d) in [(1, 3), (2, 2), (3, 7), (5, 30)] {
        let (rows, weights) = (random(j + 1, d, 1), random(j + 1, 1, 2).into_flat());
        let sphere = Simplex::new(&rows).orthosphere(&weights).unwrap();
        for (row, weight) in rows.iter().zip(&weights) {
            let power = kernel::squared_distance(row, &sphere.centre) - weight;
            assert_relative_eq!(power, sphere.squared_radius, max_relative = 1e-10);
        }
        assert!(Simplex::new(rows.iter().chain([&sphere.centre[..]])).altitudes()[j + 1] < 1e-12);
        assert_eq!(Simplex::new(&rows).orthosphere(&weights[1..]), None);
    }
}

#[test]
fn principal_angles_resolve_both_ends_of_the_range() {
    let angles = [1e-11, 0.7, std::f64::consts::FRAC_PI_2 - 1e-11];
    let flat = |turn: f64| {
        let axis = |i: usize| {
            (0..6).map(move |c| [(turn * angles[i]).cos(), (turn * angles[i]).sin()][c / 3] * f64::from(c % 3 == i))
        };
        // Mixed and stretched, so that the rows are not the principal vectors.
        let mixed = |i: usize| axis(i).zip(axis((i + 1) % 3)).map(|(a, b)| 3.0 * a + b).collect::<Vec<_>>();
        lift(&Points::from_rows((0..3).map(mixed)).unwrap(), 20)
    };
    assert_relative_eq!(principal_angles(&flat(0.0), &flat(1.0)).unwrap()[..], angles, epsilon = 1e-14);
    assert!(principal_angles(&flat(1.0), &flat(1.0).select(&[2])).unwrap()[0] < 1e-14);
    assert_eq!(principal_angles(&flat(0.0), &flat(0.0).select(&[0, 1, 0])), Err(Error::Dependent { row: 2 }));
}

#[test]
fn principal_axes_find_a_known_ellipsoid() {
    let half_axes = [8.0, 4.0, 2.0, 0.5];
    let tips =
        (0..8).map(|i| (0..4).map(|c| f64::from(c == i / 2) * half_axes[c] * [1.0, -1.0][i % 2]).collect::<Vec<_>>());
    let tips = Points::from_rows(tips).unwrap();
    for dimension in [4, 50] {
        let points = lift(&tips, dimension);
        let spectrum = covariance_spectrum(points.as_flat(), dimension);
        assert_relative_eq!(spectrum[..4], half_axes.map(|a| 2.0 * a * a), max_relative = 1e-12);
        assert_eq!((points.apparent_dimension(9), points.apparent_dimension(3)), (4, 3));
        let mut fit = PrincipalAxes::default();
        fit.fit(points.as_flat(), dimension, 9, 5);
        assert_relative_eq!(fit.spreads(), &spectrum[..4], max_relative = 1e-12);
        for (seen, tip) in points.principal_coordinates(3).unwrap().iter().zip(&tips) {
            (0..3).for_each(|c| assert_relative_eq!(seen[c].abs(), tip[c].abs(), epsilon = 1e-9));
        }
    }
}

#[test]
fn kernels_agree_with_exact_sums_at_every_length() {
    for length in 0..70 {
        let (a, b): (Vec<f64>, Vec<f64>) = (0..length).map(|i| (f64::from(i), f64::from(2 * i + 1))).unzip();
        assert_eq!(kernel::dot(&a, &b), f64::from((0..length).map(|i| i * (2 * i + 1)).sum::<i32>()));
        assert_eq!(kernel::squared_distance(&a, &b), f64::from((1..=length).map(|i| i * i).sum::<i32>()));
        let mut sum = b.clone();
        kernel::add_scaled(&mut sum, -2.0, &a);
        assert_eq!(sum, vec![1.0; length as usize]);
    }
    for scale in [2f64.powi(-1000), 2f64.powi(1000)] {
        assert_eq!(kernel::distance(&[3.0 * scale, 0.0], &[0.0, 4.0 * scale]), 5.0 * scale);
    }
}
