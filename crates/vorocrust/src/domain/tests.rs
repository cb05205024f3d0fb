//! Regions against known shapes, and crossings against integer arithmetic.

use delone_geom::{Control, Points, TriangleSurface};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Domain, Surface, crossing};
use crate::frame::Vector;
use crate::strata::{Angle, Features};
use crate::{Error, Options};

type Triangle = [[f64; 3]; 3];

/// A box whose squares are each cut along a random diagonal, and turned either way.
fn cube(low: [f64; 3], side: f64, random: &mut ChaCha8Rng) -> Vec<Triangle> {
    let corner = |bits: usize| std::array::from_fn(|axis| low[axis] + side * (bits >> axis & 1) as f64);
    let mut triangles = Vec::new();
    for mut square in [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]] {
        square.rotate_left(random.random_range(0..2));
        let [a, b, c, d] = square.map(corner);
        triangles.extend([[a, b, c], [a, c, d]]);
    }
    triangles.iter_mut().for_each(|triangle| triangle.shuffle(random));
    triangles
}

fn surface(triangles: &[Triangle]) -> TriangleSurface {
    let indices = (0..triangles.len() as u32).map(|face| [0, 1, 2].map(|corner| 3 * face + corner)).collect();
    TriangleSurface::new(Points::from_arrays(triangles.as_flattened()).unwrap(), indices).unwrap()
}

fn domain(triangles: &[Triangle]) -> Domain {
    Domain::new(&surface(triangles), &Options::default()).unwrap().0
}

/// Cubes of a grid share faces, edges and vertices, and the rays from their centres run through diagonals.
#[test]
fn cubes_of_a_grid_are_regions_in_the_order_given() {
    for seed in 0..40 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut cells: Vec<[f64; 3]> = (0..18).map(|i| [i % 3, i / 3 % 3, i / 9].map(f64::from)).collect();
        cells.shuffle(&mut random);
        cells.sort_by_key(|cell| cell[2] as u32);
        let (full, empty): (Vec<_>, Vec<_>) = cells.into_iter().partition(|_| random.random_bool(0.6));
        let domain = domain(&Vec::from_iter(full.iter().flat_map(|&low| cube(low, 1.0, &mut random))));
        let region = |low: &[f64; 3]| domain.region_of(domain.frame.point_in(&low.map(|x| x + 0.5)));
        assert!(full.iter().map(region).eq(1..=full.len() as u32), "seed {seed}");
        assert!(empty.iter().all(|low| region(low) == 0));
        assert!(domain.volumes.iter().all(|&volume| (domain.frame.volume_out(volume) - 1.0).abs() < 1e-14));
    }
}

#[test]
fn nested_shells_and_sheets_have_the_right_sides() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let boxes = [([1.0; 3], 4.0), ([0.0; 3], 8.0), ([2.0; 3], 1.0), ([5.0; 3], 2.0), ([9.0; 3], 3.0)];
    let mut triangles = Vec::from_iter(boxes.iter().flat_map(|&(low, side)| cube(low, side, &mut random)));
    triangles.push([[4.0, 2.0, 2.0], [4.0, 3.0, 2.0], [4.0, 2.0, 3.0]]);
    let domain = domain(&triangles);
    for (&found, volume) in domain.volumes.iter().zip([63.0, 440.0, 1.0, 8.0, 27.0]) {
        assert!((domain.frame.volume_out(found) - volume).abs() < 1e-12);
    }
    assert_eq!(domain.sides[60], [1, 1]);
    for (face, &sides) in (0..).zip(&domain.sides) {
        let (centre, step) = (crate::shape::centroid(domain.surface.corners(face)), domain.surface.normal(face) / 1e3);
        assert_eq!([centre + step, centre - step].map(|point| domain.region_of(point)), sides);
    }
}

/// Whether triangles with small integer corners share a point off the hull of their common corners. By linear
/// programming, one is found among the common points that are means of at most five corners in all.
fn meet_by_brute_force(points: &[Vector], [first, second]: [[u32; 3]; 2]) -> bool {
    let column = |i: usize| {
        let (at, own) = if i < 3 { (points[first[i] as usize], 1.0) } else { (-points[second[i - 3] as usize], 0.0) };
        [at.x, at.y, at.z, own, 1.0 - own]
    };
    (1..63u32).any(|subset| {
        let chosen: Vec<usize> = (0..6).filter(|i| subset >> i & 1 == 1).collect();
        let row = |r: usize| chosen.iter().map(|&i| column(i)[r] as i128).chain([i128::from(r > 2)]).collect();
        let (mut rows, count): (Vec<Vec<i128>>, usize) = ((0..5).map(row).collect(), chosen.len());
        let mut last = 1;
        for k in 0..count {
            let Some(pivot) = (k..5).find(|&r| rows[r][k] != 0) else { return false };
            rows.swap(k, pivot);
            let pivot = rows[k].clone();
            for row in rows.iter_mut().enumerate().filter(|row| row.0 != k).map(|row| row.1) {
                *row = row.iter().zip(&pivot).map(|(x, p)| (x * pivot[k] - row[k] * p) / last).collect();
            }
            last = pivot[k];
        }
        rows[count..].iter().all(|row| row[count] == 0)
            && (0..count).all(|k| rows[k][count] * rows[k][k] > 0)
            && chosen.iter().any(|&i| i < 3 && !second.contains(&first[i]))
    })
}

#[test]
fn crossings_agree_with_brute_force_on_a_small_grid() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut counts = [0; 2];
    for round in 0..4000 {
        let side = 3 + round % 2;
        let grid = |i: u32| Vector::from([i % side, i / side % side, i / side / side].map(f64::from));
        let points: Vec<Vector> = (0..27).map(grid).collect();
        let pair = [0; 2].map(|_| [0; 3].map(|_| random.random_range(0..if side == 3 { 27 } else { 18 })));
        let surface = Surface::new(points.clone(), pair.to_vec());
        if (0..2).all(|face| surface.normal(face).x.is_finite()) && !pair[0].iter().all(|v| pair[1].contains(v)) {
            let found = crossing::first(&surface, 3, &Control::default()).unwrap();
            assert_eq!(found.is_some(), meet_by_brute_force(&points, pair), "{pair:?} of side {side}");
            counts[usize::from(found.is_some())] += 1;
            for (crossing, face) in found.iter().flat_map(|crossing| [(crossing, 0), (crossing, 1)]) {
                let foot = crate::shape::nearest_on_triangle(crossing.place, surface.corners(face));
                assert!((foot - crossing.place).norm() < 1e-9);
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 500), "{counts:?}");
}

fn smoothed(triangles: &[Triangle]) -> Result<Domain, Error> {
    Ok(Domain::new(&surface(triangles), &Options::default().with_smoothing())?.0)
}

/// A prism on a regular polygon, from z = 0 to 1, whose ends are fans.
fn prism(count: u32, radius: f64) -> Vec<Triangle> {
    let at = |i: u32, z: f64| {
        let (sine, cosine) = (std::f64::consts::TAU * f64::from(i % count) / f64::from(count)).sin_cos();
        [radius * cosine, radius * sine, z]
    };
    let sector = |i: u32| {
        let [a, b, c, d] = [at(i, 0.0), at(i + 1, 0.0), at(i + 1, 1.0), at(i, 1.0)];
        [[a, b, c], [d, c, a], [[0.0; 3], a, b], [[0.0, 0.0, 1.0], c, d]]
    };
    (0..count).flat_map(sector).collect()
}

#[test]
fn smoothing_rounds_a_prism_and_keeps_its_ends_flat_and_its_rims_sharp() {
    let domain = smoothed(&prism(12, 1.0)).unwrap();
    let features = Features::new(&domain.surface, &domain.groups, Angle::from_degrees(15.0), f64::INFINITY);
    assert_eq!(features.firsts.len(), 3);
    let sharp = domain.surface.edges.ends.iter().zip(&features.is_sharp).filter(|edge| *edge.1).flat_map(|edge| edge.0);
    // The cubic B-spline of a regular polygon is near the circle through its knots.
    let radius = (2.0 + 30f64.to_radians().cos()) / 3.0;
    for [x, y, z] in sharp.map(|&vertex| domain.frame.point_out(domain.surface.vertices[vertex as usize])) {
        assert!((z == 0.0 || z == 1.0) && (x.hypot(y) / radius - 1.0).abs() < 2e-3, "{x} {y} {z}");
    }
    assert!((domain.frame.volume_out(domain.volumes[0]) / (std::f64::consts::PI * radius * radius) - 1.0).abs() < 5e-3);
}

#[test]
fn smoothing_leaves_a_box_alone_and_is_refused_where_it_makes_a_crossing() {
    let random = &mut ChaCha8Rng::seed_from_u64(0);
    let plain = cube([0.0; 3], 1.0, random);
    assert_eq!(smoothed(&plain).unwrap().surface.vertices, domain(&plain).surface.vertices);
    let crowded = [prism(12, 1.0), cube([0.93, -0.02, 0.5], 0.04, random)].concat();
    assert_eq!(domain(&crowded).volumes.len(), 2);
    assert!(matches!(smoothed(&crowded), Err(Error::SmoothingCrosses { .. })));
}
