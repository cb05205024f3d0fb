//! Matrices of distances, in every layout that programs write.
//!
//! Invariant: the entries are in memory once, in the precision of the file. A text is read a block at a time.

mod layout;
mod text;

use std::path::Path;

use delone_geom::DistanceMatrix;

use super::kind::Kind;
use super::source::Source;
use super::{ReadOptions, npy};
use crate::error::Fault;
use crate::{Cause, Error, Note};
use layout::Rows;

/// Reads distances from a table or an npy array: a square, or either triangle with or without its diagonal, in rows or
/// as one run of numbers. Names of rows and columns are left out.
///
/// ```
/// use delone_geom::DistanceSource;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("towns.csv");
/// std::fs::write(&path, "\n3,\n4,5,\n")?;
/// let distances = delone_io::read_distances(&path)?;
/// assert_eq!((distances.count(), distances.distance(2, 1)), (3, 5.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_distances(path: impl AsRef<Path>) -> Result<DistanceMatrix<'static>, Error> {
    Ok(ReadOptions::default().distances(path)?.0)
}

impl ReadOptions {
    /// As [`read_distances`]. A choice of columns does not apply.
    pub fn distances(&self, path: impl AsRef<Path>) -> Result<(DistanceMatrix<'static>, Vec<Note>), Error> {
        self.read(path, |source, _, found| parse(source, self, &mut found.notes))
    }
}

pub(super) fn parse(
    mut source: Source<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<DistanceMatrix<'static>, Fault> {
    match source.binary_kind()? {
        Some(Kind::Npy) => {
            let (file, size) = source.into_sized()?;
            match npy::read_array(file, size, true, notes)? {
                (npy::Values::Single(values), rows) => Rows::even(rows, values.len()).arrange(values, notes),
                (npy::Values::Double(values), rows) => Rows::even(rows, values.len()).arrange(values, notes),
            }
        }
        Some(_) => Err(Cause::HoldsCoordinates.into()),
        None => {
            let (values, rows) = text::read(source, options, notes)?;
            rows.arrange(values, notes)
        }
    }
}
