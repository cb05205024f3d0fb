//! Reads points, weights, distances, surfaces, outlines and polytopes from whichever format a file turns out to be.
//!
//! Invariant: every row and column of a file ends up in the result, in a [`Note`] or in an [`Error`], comments and
//! empty rows aside. Memory is taken in proportion to the file's size, never to a count that it declares.

mod contents;
mod kind;
mod matrix;
mod npy;
mod off;
mod options;
mod polytope;
mod shape;
mod simplices;
mod source;
mod table;
mod text;

use std::path::Path;

pub use contents::{Content, Contents};
use delone_geom::Points;
pub use matrix::read_distances;
pub use options::{BadColumns, Columns, ReadOptions};
pub use polytope::{Polytope, read_polytope};
pub use shape::{Shape, read_outline, read_surface};
pub use simplices::read_simplices;

use crate::error::{Fault, in_file};
use crate::{Cause, Error, Note, Place};
use kind::Kind;
use shape::{Listing, obj, ply, poly, stl};
use source::Source;
use table::Purpose;

/// Reads points from a table or an npy array, or the vertices of an OFF, OBJ, PLY, STL or `.poly` file.
///
/// The content decides the format. Headers, row numbers, normals and the like are left out:
/// [`ReadOptions::points`] says which.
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
    Ok(ReadOptions::default().points(path)?.0)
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
    Ok(ReadOptions::default().weights(path)?.0)
}

/// What a read has found out, besides the numbers.
#[derive(Debug, Default)]
struct Findings {
    notes: Vec<Note>,
    format: &'static str,
    /// Those of the coordinates, if a header gives all of them.
    names: Vec<String>,
    /// The rows that a lenient read left out.
    non_finite: Vec<u32>,
}

impl ReadOptions {
    /// As [`read_points`].
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("scan.xyz");
    /// std::fs::write(&path, "1 2 3 0 0 1\n")?;
    /// let (points, notes) = delone_io::ReadOptions::default().points(&path)?;
    /// assert_eq!(points.dimension(), 3);
    /// assert_eq!(notes[0].to_string(), "left out columns 4 to 6 as normals or colours");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn points(&self, path: impl AsRef<Path>) -> Result<(Points<'static>, Vec<Note>), Error> {
        self.named_points(path).map(|(points, _, notes)| (points, notes))
    }

    /// As [`points`](Self::points), with the name of each coordinate. There are none unless a header names them all.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("colours.csv");
    /// std::fs::write(&path, "id,red,green\n1,0.5,0.25\n")?;
    /// let (_points, names, _notes) = delone_io::ReadOptions::default().named_points(&path)?;
    /// assert_eq!(names, ["red", "green"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn named_points(&self, path: impl AsRef<Path>) -> Result<(Points<'static>, Vec<String>, Vec<Note>), Error> {
        let ((points, names), notes) = self.read(path, |source, path, found| {
            let points = self.listing(source, path, Purpose::Points, found)?.into_points(&mut found.notes);
            Ok((points, std::mem::take(&mut found.names)))
        })?;
        Ok((points, names, notes))
    }

    /// As [`read_weights`].
    pub fn weights(&self, path: impl AsRef<Path>) -> Result<(Vec<f64>, Vec<Note>), Error> {
        self.read(path, |source, path, found| {
            let list = self.listing(source, path, Purpose::List, found)?.into_points(&mut found.notes);
            match (list.len(), list.dimension()) {
                (1, _) | (_, 1) => Ok(list.into_flat()),
                (rows, columns) => Err(Cause::NotAList { rows, columns }.into()),
            }
        })
    }

    fn read<T>(
        &self,
        path: impl AsRef<Path>,
        parse: impl FnOnce(Source<'_>, &Path, &mut Findings) -> Result<T, Fault>,
    ) -> Result<(T, Vec<Note>), Error> {
        in_file(path, |path| {
            let mut found = Findings::default();
            Ok((parse(Source::open(path, &self.control)?, path, &mut found)?, found.notes))
        })
    }

    fn listing(
        &self,
        mut source: Source<'_>,
        path: &Path,
        purpose: Purpose,
        found: &mut Findings,
    ) -> Result<Listing, Fault> {
        let notes = &mut found.notes;
        let (kind, listing) = match source.binary_kind()? {
            Some(Kind::Ply) => (Kind::Ply, ply::parse_binary(&source.into_bytes()?, notes)?),
            Some(Kind::Stl) => (Kind::Stl, stl::parse_binary(&source.into_bytes()?, notes)?),
            Some(kind) => {
                let (file, size) = source.into_sized()?;
                let (values, width) = npy::read(file, size, notes)?;
                found.format = kind.name();
                return self.finite(self.chosen(values, width)?, found);
            }
            None => {
                let extension = source.extension.clone();
                let text::Decoded { text, is_guessed } = text::read(source)?;
                let kind = kind::of_text(&text, &extension).map_err(Cause::Unsupported)?;
                let listing = match kind {
                    Kind::Ply => ply::parse_text(&text, notes),
                    Kind::Stl => stl::parse_text(&text, notes),
                    Kind::Obj => obj::parse(&text, notes),
                    Kind::Off => off::parse(&text, notes),
                    Kind::Poly => poly::parse(&text, path, notes),
                    Kind::Cdd | Kind::Simplices => Err(Cause::NoCoordinates(kind.name()).into()),
                    Kind::Table | Kind::Npy => {
                        let is_scan = purpose == Purpose::Points && matches!(extension.as_str(), "xyz" | "pwn");
                        let rows = table::parse(&text, if is_scan { Purpose::Scan } else { purpose }, self, found)?;
                        found.format = kind.name();
                        return self.finite(rows, found);
                    }
                };
                (kind, listing?.with_guessed_names(is_guessed))
            }
        };
        found.format = kind.name();
        if self.columns.is_none() {
            return Ok(listing);
        }
        let width = listing.points.dimension();
        let (values, width) = self.chosen(listing.points.into_flat(), width)?;
        Ok(Listing { points: Points::from_vec(values, width)?, elements: listing.elements })
    }

    /// The columns that were asked for, of a format that has no header. Its first three are x, y and z.
    fn chosen(&self, values: Vec<f64>, width: usize) -> Result<(Vec<f64>, usize), Fault> {
        let Some(columns) = &self.columns else { return Ok((values, width)) };
        let names: Vec<&str> = ["x", "y", "z"].into_iter().chain(std::iter::repeat("")).take(width).collect();
        let chosen = columns.among(&names, width)?;
        Ok((options::picked(&values, width, &chosen), chosen.len()))
    }

    fn finite(&self, (mut values, width): (Vec<f64>, usize), found: &mut Findings) -> Result<Listing, Fault> {
        if self.is_lenient && width > 0 {
            let is_finite = |row: &&[f64]| row.iter().all(|value| value.is_finite());
            found.non_finite =
                (0..).zip(values.chunks_exact(width)).filter(|(_, row)| !is_finite(row)).map(|(at, _)| at).collect();
            if !found.non_finite.is_empty() {
                values = values.chunks_exact(width).filter(is_finite).flatten().copied().collect();
            }
        }
        Points::from_vec(values, width).map(Listing::from).map_err(|error| match error {
            delone_geom::Error::NotFinite { row, column, value } => {
                Cause::NotFinite(value.to_string()).at(Place::Entry(row, column))
            }
            other => other.into(),
        })
    }
}
