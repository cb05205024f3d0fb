//! Predicates on matrices given entry by entry.

use smallvec::SmallVec;

use crate::Sign;
use crate::dyadic::common_unit;
use crate::exact::{Integer, IntegerMatrix};
use crate::filter::{self, Entries};
use crate::sign::leading_term;

/// The exact sign of the determinant of a row-major `size` × `size` matrix. That of the empty matrix is positive.
///
/// ```
/// use delone_predicates::{Sign, determinant_sign};
///
/// assert_eq!(determinant_sign(&[1e-300, 0.0, 1e300, 1e-300], 2), Sign::Positive);
/// assert_eq!(determinant_sign(&[0.1, 0.2, 0.2, 0.4], 2), Sign::Zero);
/// ```
///
/// # Panics
/// If the matrix does not have `size * size` entries.
pub fn determinant_sign(matrix: &[f64], size: usize) -> Sign {
    assert_eq!(matrix.len(), size * size, "the matrix must be square");
    filter::estimate(&mut Entries::from_slice(matrix), size, 0.0).or_exactly(|| Given {
        entries: matrix,
        units: (0..size).map(|j| common_unit(matrix[j..].iter().step_by(size))).collect(),
    })
}

/// Whether the point where the boundaries of k half-spaces of R^k meet lies outside one more.
///
/// `rows` holds k + 1 rows `(a_1, .., a_k, b)`, each the half-space `a·x <= b`, and `keys` a distinct number for each.
/// Every `b` is relaxed to `b + ε^(1 + key)` for an infinitesimal ε, so the point is never on the last boundary. The
/// first k normals must be independent; if they are not, there is no such point and the answer is `false`.
///
/// ```
/// use delone_predicates::vertex_violates;
///
/// // The corner of x <= 1 and y <= 1 lies on x + y = 2: the half-space with the lowest key gives way most.
/// let rows = [1.0, 0.0, 1.0, 0.0, 1.0, 1.0, 1.0, 1.0, 2.0];
/// assert!(vertex_violates(&rows, &[0, 1, 2]));
/// assert!(!vertex_violates(&rows, &[1, 2, 0]));
/// ```
///
/// # Panics
/// If `keys` is empty, or `rows` does not have `keys.len()` squared entries.
pub fn vertex_violates(rows: &[f64], keys: &[u32]) -> bool {
    let k = keys.len().checked_sub(1).expect("there must be a half-space to test");
    // The determinant is that of the first k normals times the slack b - a·x of the last row, and is linear in each b.
    let unperturbed = determinant_sign(rows, k + 1);
    let cofactor = |skipped: usize| {
        let mut normals = Entries::new();
        for i in (0..=k).filter(|&i| i != skipped) {
            normals.extend_from_slice(&rows[i * (k + 1)..][..k]);
        }
        determinant_sign(&normals, k).swapped(k - skipped)
    };
    let determinant = if unperturbed == Sign::Zero { leading_term(keys, cofactor) } else { unperturbed };
    determinant * cofactor(k) == Sign::Negative
}

struct Given<'a> {
    entries: &'a [f64],
    units: SmallVec<[i32; 12]>,
}

impl IntegerMatrix for Given<'_> {
    fn size(&self) -> usize {
        self.units.len()
    }

    fn unit(&self) -> i64 {
        self.units.iter().copied().map(i64::from).sum()
    }

    fn fill<I: Integer>(&self, entries: &mut [I]) {
        for ((entry, &x), &unit) in entries.iter_mut().zip(self.entries).zip(self.units.iter().cycle()) {
            *entry = I::in_units(x, unit);
        }
    }
}
