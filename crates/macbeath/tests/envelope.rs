//! Vertical ray shooting against the evaluation of every function.

use delone_geom::Points;
use delone_geom::kernel::dot;
use delone_macbeath::{Envelope, Error};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Tangent planes of -|x|² `scale`, all tilted and lifted alike.
fn tangents(d: usize, count: usize, scale: f64, random: &mut ChaCha8Rng) -> (Points<'static>, Vec<f64>) {
    let sites: Vec<Vec<f64>> = (0..count).map(|_| (0..d).map(|_| random.random_range(-1.5..1.5)).collect()).collect();
    let gradients = sites.iter().map(|site| site.iter().map(|x| scale * (5.0 - 2.0 * x)).collect::<Vec<_>>());
    (Points::from_rows(gradients).unwrap(), sites.iter().map(|site| scale * (100.0 + dot(site, site))).collect())
}

#[test]
fn the_answer_is_within_the_tolerance_and_seldom_a_fallback() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for (d, count, share, scale) in [
        (1, 50, 1e-6, 1.0),
        (2, 3, 1e-4, 1e9),
        (2, 200, 1e-2, 1e-9),
        (2, 50, 1e-1, 1.0),
        (3, 100, 0.1, 1.0),
        (4, 60, 0.5, 1.0),
    ] {
        let (gradients, values) = tangents(d, count, scale, &mut random);
        let envelope = Envelope::new(&gradients, &values, share * scale).unwrap();
        let mut fallbacks = 0;
        for _ in 0..5000 {
            // One coordinate in six is on the cube's boundary.
            let x: Vec<f64> = (0..d).map(|_| random.random_range(-1.2..1.2f64).clamp(-1.0, 1.0)).collect();
            let value = |i: usize| values[i] + dot(&gradients[i], &x);
            let hit = envelope.lowest(&x);
            assert_eq!(hit.value, value(hit.function as usize));
            assert!((0..count).all(|i| hit.value <= value(i) + share * scale));
            fallbacks += usize::from(hit.is_exact_fallback);
        }
        assert!(envelope.node_count() > 0 && fallbacks < 50, "{fallbacks} fallbacks in dimension {d}");
    }
}

#[test]
fn one_good_function_needs_no_nodes_and_points_beyond_the_cube_are_exact() {
    let envelope = Envelope::new(&Points::from_rows([[0.0], [1.0], [0.0]]).unwrap(), &[0.0, 2.0, 0.0], 1e-9).unwrap();
    assert_eq!((envelope.node_count(), envelope.lowest(&[-1.0]).value), (0, 0.0));
    let beyond = envelope.lowest(&[-5.0]);
    assert_eq!((beyond.function, beyond.value, beyond.is_exact_fallback), (1, -3.0, true));
}

#[test]
fn bad_functions_are_refused() {
    let gradients = Points::from_rows([[1.0], [-1.0]]).unwrap();
    let refusal = |values: &[f64], tolerance| Envelope::new(&gradients, values, tolerance).unwrap_err();
    assert!(matches!(refusal(&[0.0], 0.1), Error::ValueCount { values: 1, gradients: 2 }));
    assert!(matches!(refusal(&[0.0, f64::NAN], 0.1), Error::NotFinite { index: 1, .. }));
    assert!(matches!(refusal(&[0.0, 0.0], f64::NAN), Error::OutOfRange { .. }));
    let Error::TooFine { least, .. } = refusal(&[0.0, 0.0], 1e-300) else { panic!("the tolerance was taken") };
    assert_eq!(Envelope::new(&gradients, &[0.0, 0.0], least).unwrap().lowest(&[1e-7]).function, 1);
    assert_eq!(Envelope::new(&Points::from_vec(vec![], 2).unwrap(), &[], 0.1).unwrap_err(), Error::NoFunctions);
}
