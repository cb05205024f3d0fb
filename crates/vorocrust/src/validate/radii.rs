//! The radii of the least ball that holds a cell and of the greatest that it holds.
//!
//! Each is fixed by at most four vertices or faces, and is found by exchanging one of four for the worst offender.

use delone_geom::Simplex;
use nalgebra::{Matrix4, Vector4};
use smallvec::SmallVec;

use crate::frame::Vector;

/// Far more exchanges than a cell needs. A search cut short still gives a ball that holds the cell or fits in it.
const EXCHANGES: usize = 200;

/// The share of the radius by which a vertex or face may offend once the search is over.
const SETTLED: f64 = 1e-12;

/// The farthest point from a centre, and its distance.
pub(super) fn reach(points: &[Vector], centre: Vector) -> (Vector, f64) {
    let distances = points.iter().map(|&point| (point, (point - centre).norm_squared()));
    let (point, squared) = distances.fold((centre, 0.0), |a, b| if b.1 > a.1 { b } else { a });
    (point, squared.sqrt())
}

/// The nearest of some planes, each a unit outward normal and an offset, and its distance from a centre within them.
pub(super) fn room(planes: &[(Vector, f64)], centre: Vector) -> (usize, f64) {
    let distances = planes.iter().map(|(normal, offset)| offset - normal.dot(&centre)).enumerate();
    distances.fold((0, f64::INFINITY), |a, b| if b.1 < a.1 { b } else { a })
}

/// The method of Elzinga and Hearn, "The minimum covering sphere problem".
pub(super) fn outradius(points: &[Vector]) -> f64 {
    let mut basis = SmallVec::<[Vector; 5]>::from_slice(&points[..1]);
    let (mut centre, mut radius) = (points[0], 0.0);
    for _ in 0..EXCHANGES {
        let (worst, distance) = reach(points, centre);
        if distance <= radius * (1.0 + SETTLED) {
            break;
        }
        let balls = (1..1u32 << basis.len()).filter(|subset| subset.count_ones() < 4).filter_map(|subset| {
            let kept = (0..basis.len()).filter(|i| subset >> i & 1 == 1).map(|i| basis[i]);
            let support: SmallVec<[Vector; 5]> = kept.chain([worst]).collect();
            let sphere = Simplex::new(support.iter().map(Vector::as_slice)).circumsphere()?;
            let centre = Vector::from_column_slice(&sphere.centre);
            // The centre of the least ball is in the hull of its support, so that ball holds all and is no larger.
            Some((reach(&basis, centre).1.max((worst - centre).norm()), centre, support))
        });
        let Some(least) = balls.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        (radius, centre, basis) = least;
    }
    reach(points, centre).1
}

/// The dual simplex method on the centre and the radius. All of the cell is within `reach` of the origin.
pub(super) fn inradius(planes: &[(Vector, f64)], reach: f64) -> f64 {
    let row = |normal: Vector| normal.push(1.0);
    // The start is a tetrahedron round the cell, wide enough to leave room for the ball above and below a flat one.
    let start = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
    let mut columns = Matrix4::from_columns(&start.map(|normal| row(Vector::from(normal).normalize())));
    let (mut offsets, mut best) = (Vector4::repeat(2.0 * reach), room(planes, Vector::zeros()).1);
    for _ in 0..EXCHANGES {
        let Some(inverse) = columns.lu().try_inverse() else { break };
        let ball = inverse.tr_mul(&offsets);
        let (worst, distance) = room(planes, ball.xyz());
        best = best.max(distance);
        if distance >= ball.w * (1.0 - SETTLED) {
            break;
        }
        let (entering, weights) = (row(planes[worst].0), inverse.column(3));
        let shares = inverse * entering;
        let candidates = (0..4).filter(|&i| shares[i] > 1e-9);
        let Some(leaving) = candidates.min_by(|&i, &j| (weights[i] / shares[i]).total_cmp(&(weights[j] / shares[j])))
        else {
            break;
        };
        columns.set_column(leaving, &entering);
        offsets[leaving] = planes[worst].1;
    }
    best
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::shape::area_vector;

    #[test]
    fn a_brick_and_a_rectangle_have_their_known_radii() {
        let (low, high) = (Vector::new(-1.0, -0.2, -0.1), Vector::new(11.0, 3.8, 2.9));
        let corner =
            |bits: usize| Vector::from_fn(|axis, _| if bits >> axis & 1 == 0 { low[axis] } else { high[axis] });
        let sides =
            (0..3).flat_map(|axis| [(-Vector::ith(axis, 1.0), -low[axis]), (Vector::ith(axis, 1.0), high[axis])]);
        let (corners, planes) = (Vec::from_iter((0..8).map(corner)), Vec::from_iter(sides));
        assert!((outradius(&corners) - 6.5).abs() < 1e-12 && (outradius(&corners[..4]) - 40f64.sqrt()).abs() < 1e-12);
        assert!((inradius(&planes, 13.0) - 1.5).abs() < 1e-12 && (inradius(&planes[..4], 13.0) - 2.0).abs() < 1e-12);
    }

    #[test]
    fn random_cells_agree_with_formulae_and_a_slow_descent() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        for _ in 0..100 {
            let points = [0; 12].map(|_| Vector::from_fn(|_, _| random.random_range(-1.0..1.0)));
            // The steps of Badoiu and Clarkson, "Smaller core-sets for balls".
            let centre =
                (1..5000).fold(points[0], |at, step| at.lerp(&reach(&points, at).0, 1.0 / f64::from(step + 1)));
            assert!((0.99..=1.0 + 1e-12).contains(&(outradius(&points) / reach(&points, centre).1)));

            let faces = [0, 1, 2, 3].map(|i| (area_vector([1, 2, 3].map(|j| points[(i + j) % 4])), i));
            let planes = faces.map(|(area, i)| {
                let normal = area.normalize() * area.dot(&(points[(i + 1) % 4] - points[i])).signum();
                (normal, normal.dot(&points[(i + 1) % 4]))
            });
            let area: f64 = faces.iter().map(|face| face.0.norm()).sum();
            let expected = faces[0].0.dot(&(points[1] - points[0])).abs() / area;
            assert!((inradius(&planes, 2.0) / expected - 1.0).abs() < 1e-9);
        }
    }
}
