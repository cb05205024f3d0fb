//! Matrices of distances, in every layout that programs write.
//!
//! Invariant: the entries are in memory once, in the precision of the file. A text is read a block at a time.

mod layout;
mod text;

use std::io::Read;
use std::path::Path;

use delone_geom::DistanceMatrix;

use super::kind::{self, Kind};
use super::{npy, open};
use crate::error::in_file;
use crate::format::extension;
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
    Ok(read_distances_with_notes(path)?.0)
}

/// As [`read_distances`], with a note on everything that was left out or assumed.
pub fn read_distances_with_notes(path: impl AsRef<Path>) -> Result<(DistanceMatrix<'static>, Vec<Note>), Error> {
    in_file(path, |path| {
        let ((mut file, mut head), extension, mut notes) = (open(path)?, extension(path), Vec::new());
        let size = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        let matrix = match kind::of_binary(&head, size, &extension) {
            Some(Kind::Npy) => {
                let size = size.map_or_else(|| file.read_to_end(&mut head).map(|_| head.len() as u64), Ok)?;
                match npy::read_array(head.chain(file), size, true, &mut notes)? {
                    (npy::Values::Single(values), rows) => Rows::even(rows, values.len()).arrange(values, &mut notes),
                    (npy::Values::Double(values), rows) => Rows::even(rows, values.len()).arrange(values, &mut notes),
                }
            }
            Some(_) => Err(Cause::HoldsCoordinates.into()),
            None => {
                let (values, rows) = text::read(file, head, &extension, &mut notes)?;
                rows.arrange(values, &mut notes)
            }
        }?;
        Ok((matrix, notes))
    })
}
