//! Reads points, weights, surfaces and outlines from whichever format a file turns out to be.
//!
//! Invariant: every row and column of a file ends up in the result, in a [`Note`] or in an [`Error`], comments and
//! empty rows aside. Memory is taken in proportion to the file's size, never to a count that it declares.

mod kind;
mod matrix;
mod npy;
mod off;
mod shape;
mod simplices;
mod table;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use delone_geom::Points;
pub use matrix::{read_distances, read_distances_with_notes};
pub use shape::{
    Shape, read_outline, read_outline_with_notes, read_shape_with_notes, read_surface, read_surface_with_notes,
};
pub use simplices::read_simplices;

use crate::error::{Fault, in_file};
use crate::format::extension;
use crate::{Cause, Error, Note};
use kind::Kind;
use shape::{Listing, obj, ply, poly, stl};
use table::Content;

/// Reads points from a table or an npy array, or the vertices of an OFF, OBJ, PLY, STL or `.poly` file.
///
/// The content decides the format. Headers, row numbers, normals and the like are left out:
/// [`read_points_with_notes`] says which.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("survey.csv");
/// std::fs::write(&path, "x;y\n0,5;1\n2;3,25\n")?;
/// let points = delone_io::read_points(&path)?;
/// assert_eq!(points.as_flat(), [0.5, 1.0, 2.0, 3.25]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_points(path: impl AsRef<Path>) -> Result<Points<'static>, Error> {
    Ok(read_points_with_notes(path)?.0)
}

/// As [`read_points`], with a note on everything that was left out or assumed.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("scan.xyz");
/// std::fs::write(&path, "1 2 3 0 0 1\n")?;
/// let (points, notes) = delone_io::read_points_with_notes(&path)?;
/// assert_eq!(points.dimension(), 3);
/// assert_eq!(notes[0].to_string(), "left out columns 4 to 6 as normals or colours");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_points_with_notes(path: impl AsRef<Path>) -> Result<(Points<'static>, Vec<Note>), Error> {
    in_file(path, |path| read_rows(path, content_of(path)))
}

/// Reads one weight for each point, from a table or an npy array with one column or one row.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("weights.txt");
/// std::fs::write(&path, "weight\n0.25\n-1\n")?;
/// assert_eq!(delone_io::read_weights(&path)?, [0.25, -1.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_weights(path: impl AsRef<Path>) -> Result<Vec<f64>, Error> {
    Ok(read_weights_with_notes(path)?.0)
}

/// As [`read_weights`], with a note on everything that was left out or assumed.
pub fn read_weights_with_notes(path: impl AsRef<Path>) -> Result<(Vec<f64>, Vec<Note>), Error> {
    in_file(path, |path| {
        let (list, notes) = read_rows(path, Content::List)?;
        match (list.len(), list.dimension()) {
            (1, _) | (_, 1) => Ok((list.into_flat(), notes)),
            (rows, columns) => Err(Cause::NotAList { rows, columns }.into()),
        }
    })
}

fn content_of(path: &Path) -> Content {
    if matches!(extension(path).as_str(), "xyz" | "pwn") { Content::Scan } else { Content::Points }
}

fn read_rows(path: &Path, content: Content) -> Result<(Points<'static>, Vec<Note>), Fault> {
    let mut notes = Vec::new();
    Ok((read_listing(path, content, &mut notes)?.into_points(&mut notes), notes))
}

fn read_listing(path: &Path, content: Content, notes: &mut Vec<Note>) -> Result<Listing, Fault> {
    let ((mut file, mut head), extension) = (open(path)?, extension(path));
    let size = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
    match (kind::of_binary(&head, size, &extension), size) {
        (Some(Kind::Npy), Some(size)) => Ok(npy::read(head.chain(file), size, notes)?.into()),
        (Some(kind), _) => {
            file.read_to_end(&mut head)?;
            match kind {
                Kind::Ply => ply::parse_binary(&head, notes),
                Kind::Stl => stl::parse_binary(&head, notes),
                // A pipe has no size to check the header's counts against until it has been read.
                _ => Ok(npy::read(&head[..], head.len() as u64, notes)?.into()),
            }
        }
        (None, _) => {
            let text::Decoded { text, is_guessed } = text::read(file, head, &extension)?;
            let listing = match kind::of_text(&text, &extension).map_err(Cause::Unsupported)? {
                Kind::Ply => ply::parse_text(&text, notes),
                Kind::Stl => stl::parse_text(&text, notes),
                Kind::Obj => obj::parse(&text, notes),
                Kind::Off => off::parse(&text, notes),
                Kind::Poly => poly::parse(&text, path, notes),
                _ => Ok(table::parse(&text, content, notes)?.into()),
            };
            Ok(listing?.with_guessed_names(is_guessed))
        }
    }
}

/// Opens a file and reads enough of it to tell its kind, so that a large file of the wrong kind is refused at once.
fn open(path: &Path) -> Result<(File, Vec<u8>), Fault> {
    const HEAD: u64 = 4096;
    let (file, mut head) = (File::open(path)?, Vec::new());
    (&file).take(HEAD).read_to_end(&mut head)?;
    Ok((file, head))
}
