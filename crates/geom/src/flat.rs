//! Principal angles between flats.
//!
//! Cosines resolve large angles and sines small ones, so each angle is taken from both (Knyazev and Argentati,
//! "Principal angles between subspaces in an A-based scalar product").

use nalgebra::DMatrix;

use crate::kernel::{add_scaled, dot, largest_magnitude, orthonormalise, unit_scale};
use crate::{Error, Points};

/// A vector of about unit length with less than this outside a span lies in it, up to rounding.
const DEPENDENT: f64 = 1e-13;

/// The principal angles between the spans of the rows of `a` and of `b`, in radians, from the smallest up.
///
/// There is one for each dimension of the smaller span. The last is "the angle between the flats" of the
/// reconstruction papers. The rows must be independent, but need not be orthonormal.
pub fn principal_angles(a: &Points<'_>, b: &Points<'_>) -> Result<Vec<f64>, Error> {
    let dimension = a.dimension();
    if b.dimension() != dimension {
        return Err(Error::WrongDimension {
            what: "the second flat's space",
            expected: dimension,
            found: b.dimension(),
        });
    }
    let (small, large) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let (count, mut outside, basis) = (small.len(), orthonormal_basis(small)?, orthonormal_basis(large)?);
    if count == 0 {
        return Ok(Vec::new());
    }
    let mut inside = DMatrix::zeros(count, large.len());
    for (i, vector) in outside.chunks_exact_mut(dimension).enumerate() {
        for (j, axis) in basis.chunks_exact(dimension).enumerate() {
            inside[(i, j)] = dot(vector, axis);
            add_scaled(vector, -inside[(i, j)], axis);
        }
    }
    let cosines = inside.singular_values();
    let sines = DMatrix::from_vec(dimension, count, outside).singular_values();
    Ok(cosines.iter().zip(sines.iter().rev()).map(|(cosine, sine)| sine.atan2(*cosine)).collect())
}

/// Orthonormal axes, row after row, of which the first j span what the first j of the `vectors` do.
pub fn orthonormal_basis(vectors: &Points<'_>) -> Result<Vec<f64>, Error> {
    let mut basis = Vec::with_capacity(vectors.as_flat().len());
    for (row, vector) in vectors.iter().enumerate() {
        let scale = unit_scale(largest_magnitude(vector));
        basis.extend(vector.iter().map(|x| x * scale));
        let (earlier, last) = basis.split_at_mut(row * vectors.dimension());
        if orthonormalise(last, earlier) < DEPENDENT {
            return Err(Error::Dependent { row });
        }
    }
    Ok(basis)
}
