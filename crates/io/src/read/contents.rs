//! Reads a file without being told what it holds.

use std::path::Path;

use delone_complex::Complex;
use delone_geom::{DistanceMatrix, DistanceSource};

use super::kind::{self, Kind};
use super::source::Source;
use super::table::Purpose;
use super::{Findings, Polytope, ReadOptions, Shape, matrix, polytope, simplices, text};
use crate::error::{Fault, in_file};
use crate::{Cause, Error, Note};

/// Fewer rows can make a triangle by being ragged.
const FEWEST_IN_A_TRIANGLE: usize = 4;

/// What a file can hold.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "there is one for a whole file")]
pub enum Content {
    /// Points, a surface or an outline. A square table comes as points, whether or not it is a matrix of distances.
    Shape(Shape),
    /// A triangle of distances.
    Distances(DistanceMatrix<'static>),
    /// A polytope in cdd's format.
    Polytope(Polytope),
    /// Simplices without coordinates.
    Complex(Complex),
}

/// All that a file turned out to hold.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Contents {
    /// The name of the format: `table`, `npy`, `off`, `obj`, `ply`, `stl`, `poly`, `cdd` or `simplices`.
    pub format: &'static str,
    /// What was read.
    pub content: Content,
    /// The rows of a table or an array that were left out for a value that is missing or not finite, ascending.
    pub non_finite: Vec<u32>,
    /// What else was left out or assumed.
    pub notes: Vec<Note>,
}

impl ReadOptions {
    /// Reads whatever the file holds, and lists the rows that are not finite in place of refusing them.
    pub fn contents(&self, path: impl AsRef<Path>) -> Result<Contents, Error> {
        in_file(path, |path| {
            let mut source = Source::open(path, &self.control)?;
            let extension = source.extension.clone();
            let kind = match source.binary_kind()? {
                Some(kind) => kind,
                None => {
                    let head = text::decode_block(source.head.clone(), text::encoding(&source.head, &extension)?).text;
                    kind::of_text(&head, &extension).map_err(Cause::Unsupported)?
                }
            };
            // It may have to be read in two ways, and a stream can be read only once.
            let (bytes, mut found) = (source.into_bytes()?, Findings { format: kind.name(), ..Findings::default() });
            let again = || Source::of_bytes(&bytes, &extension);
            let content = match kind {
                Kind::Cdd => Content::Polytope(polytope::parse(&text::read(again()?)?.text, &mut found.notes)?),
                Kind::Simplices => Content::Complex(simplices::parse(again()?)?),
                _ => self.shape_or_triangle(again, path, &mut found)?,
            };
            Ok(Contents { format: found.format, content, non_finite: found.non_finite, notes: found.notes })
        })
    }

    fn shape_or_triangle<'s>(
        &self,
        again: impl Fn() -> Result<Source<'s>, Fault>,
        path: &Path,
        found: &mut Findings,
    ) -> Result<Content, Fault> {
        let lenient = Self { is_lenient: true, ..self.clone() };
        let listing = lenient.listing(again()?, path, Purpose::Points, found);
        let shape = listing.and_then(|listing| Shape::new(listing, &mut found.notes));
        let may_be_triangle = match &shape {
            Ok(Shape::Points(points)) => points.len() == 1 && points.dimension() > 3,
            Ok(_) => false,
            Err(_) => found.format == Kind::Table.name(),
        };
        let mut notes = Vec::new();
        if may_be_triangle
            && let Ok(matrix) = matrix::parse(again()?, self, &mut notes)
            && matrix.count() >= FEWEST_IN_A_TRIANGLE
        {
            found.notes = notes;
            return Ok(Content::Distances(matrix));
        }
        shape.map(Content::Shape)
    }
}
