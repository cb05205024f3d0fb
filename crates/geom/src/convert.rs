//! Points from the matrices of other crates, one point a row.

use crate::{Error, Points};

/// With the feature `nalgebra`. It stores columns, so the coordinates are copied.
///
/// ```
/// let matrix = nalgebra::DMatrix::from_row_slice(2, 2, &[1.0, 2.0, 3.0, 4.0]);
/// assert_eq!(delone_geom::Points::try_from(&matrix)?[1], [3.0, 4.0]);
/// # Ok::<(), delone_geom::Error>(())
/// ```
#[cfg(feature = "nalgebra")]
impl TryFrom<&nalgebra::DMatrix<f64>> for Points<'static> {
    type Error = Error;

    fn try_from(matrix: &nalgebra::DMatrix<f64>) -> Result<Self, Error> {
        Self::from_vec(matrix.transpose().data.into(), matrix.ncols())
    }
}

/// With the feature `ndarray`. The coordinates are borrowed if they are stored row after row.
///
/// ```
/// let array = ndarray::array![[1.0, 2.0], [3.0, 4.0]];
/// assert_eq!(delone_geom::Points::try_from(array.view())?[1], [3.0, 4.0]);
/// assert_eq!(delone_geom::Points::try_from(array.t())?[1], [2.0, 4.0]);
/// # Ok::<(), delone_geom::Error>(())
/// ```
#[cfg(feature = "ndarray")]
impl<'a> TryFrom<ndarray::ArrayView2<'a, f64>> for Points<'a> {
    type Error = Error;

    fn try_from(array: ndarray::ArrayView2<'a, f64>) -> Result<Self, Error> {
        match array.to_slice() {
            Some(coordinates) => Self::from_slice(coordinates, array.ncols()),
            None => Points::from_vec(array.iter().copied().collect(), array.ncols()),
        }
    }
}
