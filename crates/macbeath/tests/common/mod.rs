//! Seeded bodies, and oracles that use nothing but their half-spaces.

// Each test file uses its own part.
#![allow(dead_code)]

use delone_geom::HalfSpace;
use delone_geom::kernel::dot;
use delone_macbeath::{Ellipsoid, Polytope};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

pub(crate) type Random = ChaCha8Rng;

pub(crate) fn seeded(seed: u64) -> Random {
    ChaCha8Rng::seed_from_u64(seed)
}

pub(crate) fn direction(d: usize, random: &mut Random) -> Vec<f64> {
    let vector: Vec<f64> = (0..d).map(|_| random.sample(StandardNormal)).collect();
    vector.iter().map(|x| x / dot(&vector, &vector).sqrt()).collect()
}

pub(crate) fn sides<const D: usize>(rows: &[([f64; D], f64)]) -> Vec<HalfSpace> {
    rows.iter().map(|&(normal, offset)| HalfSpace::new(normal, offset).unwrap()).collect()
}

/// Random tangents of an ellipsoid with these radii, turned off the axes, and centred at `shift` on each axis.
pub(crate) fn tangents(radii: &[f64], count: usize, shift: f64, random: &mut Random) -> Vec<HalfSpace> {
    let mirror = direction(radii.len(), random);
    let side = |_| {
        let normal: Vec<f64> = direction(radii.len(), random).iter().zip(radii).map(|(x, radius)| x / radius).collect();
        let normal = along(&normal, -2.0 * dot(&normal, &mirror), &mirror);
        HalfSpace::new(normal.clone(), 1.0 + shift * normal.iter().sum::<f64>()).unwrap()
    };
    (0..count).map(side).collect()
}

/// A lopsided body with few facets, in two to four dimensions.
pub(crate) fn lopsided(seed: u64) -> (Polytope, Random) {
    let (d, mut random) = (2 + seed as usize % 3, seeded(seed));
    let mut half_spaces = simplex(d);
    half_spaces.extend((0..seed % 7).map(|_| HalfSpace::new(direction(d, &mut random), 0.6).unwrap()));
    (Polytope::new(&half_spaces).unwrap(), random)
}

/// The points with no negative coordinate and a sum of at most 1.
pub(crate) fn simplex(d: usize) -> Vec<HalfSpace> {
    let floor = |axis| HalfSpace::new((0..d).map(|j| -f64::from(j == axis)).collect::<Vec<_>>(), 0.0).unwrap();
    (0..d).map(floor).chain([HalfSpace::new(vec![1.0; d], 1.0).unwrap()]).collect()
}

pub(crate) fn along(origin: &[f64], parameter: f64, direction: &[f64]) -> Vec<f64> {
    origin.iter().zip(direction).map(|(x, step)| x + parameter * step).collect()
}

/// The parameter at which a ray from an inner point leaves.
pub(crate) fn exit(body: &Polytope, origin: &[f64], direction: &[f64]) -> f64 {
    let rate = |side: &HalfSpace| dot(side.normal(), direction) / (side.offset() - dot(side.normal(), origin));
    1.0 / body.half_spaces().iter().map(rate).fold(0.0, f64::max)
}

/// The gauge about the centre, from the half-spaces as given.
pub(crate) fn gauge(body: &Polytope, point: &[f64]) -> f64 {
    1.0 / exit(body, body.centre(), &along(point, -1.0, body.centre()))
}

/// A random direction, stretched as the body is.
pub(crate) fn stretched(ellipsoid: &Ellipsoid, random: &mut Random) -> Vec<f64> {
    let unit = direction(ellipsoid.centre().len(), random);
    ellipsoid.matrix().chunks_exact(unit.len()).map(|row| dot(row, &unit)).collect()
}

/// A random point of the given gauge.
pub(crate) fn at_gauge(body: &Polytope, gauge: f64, random: &mut Random) -> Vec<f64> {
    let ray = stretched(body.inscribed_ellipsoid(), random);
    along(body.centre(), gauge * exit(body, body.centre(), &ray), &ray)
}

/// The largest gauge of a point of the ellipsoid.
pub(crate) fn reach(body: &Polytope, ellipsoid: &Ellipsoid) -> f64 {
    let d = body.dimension();
    let height = |side: &HalfSpace| {
        let image: Vec<f64> =
            (0..d).map(|k| (0..d).map(|j| side.normal()[j] * ellipsoid.matrix()[j * d + k]).sum()).collect();
        let base = dot(side.normal(), body.centre());
        (dot(side.normal(), ellipsoid.centre()) + dot(&image, &image).sqrt() - base) / (side.offset() - base)
    };
    body.half_spaces().iter().map(height).fold(0.0, f64::max)
}
