//! Polygons are cut into triangles that fill them, and in one way however they are listed.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{corners, cross, surface};

/// Affine maps of the plane into space. The last one rounds, and is far from the origin.
const PLANES: [fn([f64; 2]) -> [f64; 3]; 4] = [
    |[x, y]| [x, y, 0.0],
    |[x, y]| [1e300, y * 1e300, x * 1e300],
    |[x, y]| [y * 1e-300, 0.0, x * 1e-300],
    |[x, y]| [512e3 + 0.6 * x - 0.48 * y, 41e5 + 0.8 * x + 0.36 * y, 0.8 * y],
];

fn obj(ring: &[[f64; 3]]) -> String {
    let vertices: String = ring.iter().map(|[x, y, z]| format!("v {x:e} {y:e} {z:e}\n")).collect();
    format!("{vertices}f{}\n", (1..=ring.len()).map(|at| format!(" {at}")).collect::<String>())
}

fn twice_the_area(ring: &[[f64; 2]]) -> f64 {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| cross([a, b].map(|&[x, y]| [x, y, 0.0]))[2]).sum()
}

/// The triangles as a set, whichever way they turn.
fn unordered(ring: &[[f64; 3]]) -> Vec<[[u64; 3]; 3]> {
    let mut set: Vec<_> =
        corners(&surface("a.obj", obj(ring)).unwrap().0).iter().map(|t| t.map(|p| p.map(f64::to_bits))).collect();
    set.iter_mut().for_each(|triangle| triangle.sort_unstable());
    set.sort_unstable();
    set
}

fn assert_canonical(mut ring: Vec<[f64; 3]>) {
    let (expected, step) = (unordered(&ring), ring.len() / 3);
    for _ in 0..3 {
        ring.reverse();
        assert_eq!(unordered(&ring), expected);
        ring.rotate_left(step);
    }
}

/// Triangles that all turn as the polygon does, on its corners, and have its area, fill it.
fn assert_filled(ring: &[[f64; 2]], least_area: f64) {
    for plane in PLANES {
        let placed: Vec<_> = ring.iter().copied().map(plane).collect();
        let (read, notes) = surface("a.obj", obj(&placed)).unwrap();
        let whole = twice_the_area(ring);
        let areas = read
            .triangles()
            .iter()
            .map(|triangle| twice_the_area(&triangle.map(|at| ring[at as usize])) * whole.signum());
        assert!(notes.is_empty() && areas.clone().all(|area| area > 2.0 * least_area), "{placed:?}: {notes:?}");
        assert!((areas.sum::<f64>() / whole.abs() - 1.0).abs() < 1e-9, "{placed:?}");
        assert_canonical(placed);
    }
}

#[test]
fn hard_polygons_are_filled_without_slivers() {
    let rings: [&[[i32; 2]]; 7] = [
        &[[0, 0], [1, 0], [1, 1], [0, 1]],
        &[[0, 0], [2, 1], [4, 0], [2, 4]],
        &[[0, 0], [1, 0], [2, 0], [3, 0], [2, 1], [1, 2], [0, 3], [0, 2], [0, 1]],
        &[[0, 0], [0, 0], [0, 2], [1, 2], [1, 1], [2, 1], [2, 0], [0, 0]],
        // A keyhole, two of them, and two lobes that touch.
        &[[0, 0], [3, 0], [3, 3], [0, 3], [0, 0], [1, 1], [1, 2], [2, 2], [2, 1], [1, 1]],
        &[
            [0, 0],
            [5, 0],
            [5, 3],
            [0, 3],
            [0, 0],
            [1, 1],
            [1, 2],
            [2, 2],
            [3, 2],
            [4, 2],
            [4, 1],
            [3, 2],
            [2, 2],
            [2, 1],
            [1, 1],
        ],
        &[[0, 0], [1, 0], [1, 1], [2, 1], [2, 2], [1, 2], [1, 1], [0, 1]],
    ];
    for ring in rings {
        assert_filled(&ring.iter().map(|corner| corner.map(f64::from)).collect::<Vec<_>>(), 0.4);
    }
}

#[test]
fn random_stars_and_skylines_are_filled() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for count in (4..20).chain([40, 300]) {
        let corner = |at: i32| {
            let (radius, angle) = (random.random_range(0.2..1.0), TAU * f64::from(at) / f64::from(count));
            [radius * angle.cos(), radius * angle.sin()]
        };
        assert_filled(&(0..count).map(corner).collect::<Vec<_>>(), 0.0);
        let mut skyline: Vec<_> = (0..=count).rev().map(|x| [f64::from(x), 0.0]).collect();
        for x in 0..count {
            let height = f64::from(random.random_range(1..4));
            skyline.extend([[f64::from(x), height], [f64::from(x + 1), height]]);
        }
        assert_filled(&skyline, 0.4);
    }
}

#[test]
fn a_warped_polygon_is_cut_in_one_way() {
    let saddle = |at: i32| {
        let angle = TAU * f64::from(at) / 12.0;
        [angle.cos(), angle.sin(), angle.cos() + 0.9 * (2.0 * angle).sin()]
    };
    let ring: Vec<_> = (0..12).map(saddle).collect();
    let (read, notes) = surface("a.obj", obj(&ring)).unwrap();
    assert!(read.triangles().len() == 10 && notes.is_empty());
    assert_canonical(ring);
}

#[test]
fn a_polygon_that_crosses_itself_gets_a_warning() {
    let (read, notes) =
        surface("a.obj", obj(&[[0.0, 0.0], [3.0, 2.0], [3.0, 0.0], [0.0, 1.0]].map(PLANES[0]))).unwrap();
    assert!(read.triangles().len() == 2 && notes[0].is_warning() && notes[0].to_string().contains("face 0"));
}
