//! The shapes that are no products, each in its own coordinates.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2, TAU};

use delone_geom::kernel::orthonormalise;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Primitive {
    Sphere(usize),
    Torus { major: f64, minor: f64 },
    KleinBottle,
    ProjectivePlane,
    Rotations,
}

impl Primitive {
    pub(super) fn dimension(&self) -> usize {
        match *self {
            Self::Sphere(dimension) => dimension,
            Self::Torus { .. } | Self::KleinBottle | Self::ProjectivePlane => 2,
            Self::Rotations => 3,
        }
    }

    pub(super) fn ambient_dimension(&self) -> usize {
        match *self {
            Self::Sphere(dimension) => dimension + 1,
            Self::Torus { .. } => 3,
            Self::KleinBottle => 4,
            Self::ProjectivePlane => 6,
            Self::Rotations => 9,
        }
    }

    pub(super) fn betti_numbers(&self) -> Vec<usize> {
        match *self {
            Self::Sphere(top) => (0..=top).map(|j| usize::from(j == 0) + usize::from(j == top)).collect(),
            Self::Torus { .. } | Self::KleinBottle => vec![1, 2, 1],
            Self::ProjectivePlane | Self::Rotations => vec![1; self.dimension() + 1],
        }
    }

    pub(super) fn rational_betti_numbers(&self) -> Vec<usize> {
        match self {
            Self::Sphere(_) | Self::Torus { .. } => self.betti_numbers(),
            Self::KleinBottle => vec![1, 1, 0],
            Self::ProjectivePlane => vec![1, 0, 0],
            Self::Rotations => vec![1, 0, 0, 1],
        }
    }

    pub(super) fn reach(&self) -> f64 {
        match *self {
            // The circle of radius 2 is on the Klein bottle's medial axis, and 1 from each of its points. The tests
            // confirm by Federer's formula that no part of the axis is nearer.
            Self::Sphere(_) | Self::KleinBottle => 1.0,
            Self::Torus { major, minor } => minor.min(major - minor),
            // The nearest xxᵀ to a symmetric matrix is ambiguous when the largest eigenvalue is double. From
            // diag(1, 0, 0) the first such matrix is diag(1/2, 1/2, 0).
            Self::ProjectivePlane => FRAC_1_SQRT_2,
            // The nearest rotation is ambiguous when the two least signed singular values cancel. From the identity
            // the first such matrix is diag(1, 0, 0).
            Self::Rotations => SQRT_2,
        }
    }

    pub(super) fn local_feature_size(&self, point: &[f64]) -> f64 {
        match *self {
            // The medial axis is the central circle and the axis of revolution.
            Self::Torus { minor, .. } => minor.min(point[0].hypot(point[1])),
            _ => self.reach(),
        }
    }

    /// Appends a point that is uniform by volume.
    pub(super) fn draw(&self, rng: &mut ChaCha8Rng, point: &mut Vec<f64>) {
        match *self {
            Self::Sphere(dimension) => {
                let start = point.len();
                point.resize(start + dimension + 1, 0.0);
                draw_direction(rng, &mut point[start..]);
            }
            Self::Torus { major, minor } => {
                let (u, (sin, cos)) = draw_angles(rng, |_, cos| (major + minor * cos) / (major + minor));
                let ring = major + minor * cos;
                point.extend([ring * u.cos(), ring * u.sin(), minor * sin]);
            }
            Self::KleinBottle => {
                let (u, (sin, cos)) = draw_angles(rng, |sin, cos| (2.0 + cos).hypot(sin / 2.0) / 3.0);
                let ring = 2.0 + cos;
                point.extend([ring * u.cos(), ring * u.sin(), sin * (u / 2.0).cos(), sin * (u / 2.0).sin()]);
            }
            Self::ProjectivePlane => {
                let mut line = [0.0; 3];
                draw_direction(rng, &mut line);
                point.extend(symmetric_product(&line, &line));
            }
            Self::Rotations => {
                let mut quaternion = [0.0; 4];
                draw_direction(rng, &mut quaternion);
                let [w, x, y, z] = quaternion;
                point.extend([1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y - w * z), 2.0 * (x * z + w * y)]);
                point.extend([2.0 * (x * y + w * z), 1.0 - 2.0 * (x * x + z * z), 2.0 * (y * z - w * x)]);
                point.extend([2.0 * (x * z - w * y), 2.0 * (y * z + w * x), 1.0 - 2.0 * (x * x + y * y)]);
            }
        }
    }

    /// A basis of the tangent space, row after row, of moderate lengths.
    pub(super) fn tangents(&self, p: &[f64]) -> Vec<f64> {
        match *self {
            Self::Sphere(_) => complement(p),
            Self::Torus { major, minor } => {
                let (sin_u, cos_u) = p[1].atan2(p[0]).sin_cos();
                let (sin_v, cos_v) = (p[2] / minor, (p[0].hypot(p[1]) - major) / minor);
                vec![-sin_u, cos_u, 0.0, -sin_v * cos_u, -sin_v * sin_u, cos_v]
            }
            Self::KleinBottle => {
                let (u, ring) = (p[1].atan2(p[0]), p[0].hypot(p[1]));
                let (sin_half, cos_half) = (u / 2.0).sin_cos();
                let (sin_v, cos_v) = (p[2] * cos_half + p[3] * sin_half, ring - 2.0);
                let along_u = [-p[1], p[0], -p[3] / 2.0, p[2] / 2.0];
                [along_u, [-sin_v * u.cos(), -sin_v * u.sin(), cos_v * cos_half, cos_v * sin_half]].concat()
            }
            Self::ProjectivePlane => {
                // Each row of xxᵀ is a multiple of x, and the one with the largest diagonal entry is the longest.
                let [xy, yz, zx] = [p[3], p[4], p[5]].map(|entry| entry / SQRT_2);
                let mut line = [[p[0], xy, zx], [xy, p[1], yz], [zx, yz, p[2]]][largest_axis(&p[..3])];
                orthonormalise(&mut line, &[]);
                complement(&line).chunks_exact(3).flat_map(|step| symmetric_product(&line, step)).collect()
            }
            Self::Rotations => {
                // Turning about an axis moves each of the other two rows along the other.
                let mut tangents = vec![0.0; 27];
                for (axis, column) in (0..9).map(|i| (i / 3, i % 3)) {
                    let (a, b) = ((axis + 1) % 3 * 3 + column, (axis + 2) % 3 * 3 + column);
                    (tangents[9 * axis + a], tangents[9 * axis + b]) = (-p[b], p[a]);
                }
                tangents
            }
        }
    }
}

fn draw_direction(rng: &mut ChaCha8Rng, direction: &mut [f64]) {
    loop {
        direction.fill_with(|| rng.sample(StandardNormal));
        if orthonormalise(direction, &[]) > 0.0 {
            return;
        }
    }
}

/// A uniform angle u, and the sine and cosine of an angle v whose density, at most 1, is a function of those.
fn draw_angles(rng: &mut ChaCha8Rng, density: impl Fn(f64, f64) -> f64) -> (f64, (f64, f64)) {
    loop {
        let (sin, cos) = rng.random_range(0.0..TAU).sin_cos();
        if rng.random::<f64>() < density(sin, cos) {
            return (rng.random_range(0.0..TAU), (sin, cos));
        }
    }
}

/// The matrix (abᵀ + baᵀ)/2, in coordinates that keep its Frobenius norm.
fn symmetric_product(a: &[f64], b: &[f64]) -> [f64; 6] {
    let mixed = |i: usize, j: usize| (a[i] * b[j] + a[j] * b[i]) / SQRT_2;
    [a[0] * b[0], a[1] * b[1], a[2] * b[2], mixed(0, 1), mixed(1, 2), mixed(2, 0)]
}

fn largest_axis(vector: &[f64]) -> usize {
    (0..vector.len()).max_by(|&i, &j| vector[i].abs().total_cmp(&vector[j].abs())).unwrap_or(0)
}

/// A basis of the vectors perpendicular to a unit vector: the projections of all axes but the nearest to it.
fn complement(unit: &[f64]) -> Vec<f64> {
    let nearest = largest_axis(unit);
    let projection = |axis: usize| (0..unit.len()).map(move |i| f64::from(i == axis) - unit[axis] * unit[i]);
    (0..unit.len()).filter(|&axis| axis != nearest).flat_map(projection).collect()
}
