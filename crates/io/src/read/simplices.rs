//! The `.simplices` format: one simplex a line, as rows of a point file counted from 0.

use std::path::Path;

use delone_complex::Complex;
use delone_geom::Points;

use super::source::Source;
use super::text::lines;
use crate::error::{Fault, excerpt};
use crate::{Cause, Error, Place};

/// Reads a complex with one simplex a line, keeping the order of the simplices and of their vertices.
///
/// All lines must be equally long. Spaces, tabs, commas and semicolons all separate indices.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("square.simplices");
/// std::fs::write(&path, "# two triangles\n0 1 2\n0 2 3\n")?;
/// let complex = delone_io::read_simplices(&path)?;
/// assert_eq!((complex.dimension(), complex.len()), (2, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_simplices(path: impl AsRef<Path>) -> Result<Complex, Error> {
    Ok(super::ReadOptions::default().read(path, |source, _, _| parse(source))?.0)
}

pub(super) fn parse(source: Source<'_>) -> Result<Complex, Fault> {
    let text = super::text::read(source)?.text;
    let (mut vertices, mut sorted, mut width) = (Vec::new(), Vec::new(), None);
    for line in lines(&text, 0) {
        let start = vertices.len();
        for (at, field) in line.text.split([' ', '\t', ',', ';']).filter(|field| !field.is_empty()).enumerate() {
            let refuse = || Cause::NotAnIndex(excerpt(field)).at(Place::Field(line.number(&text), at + 1));
            vertices.push(index(field).ok_or_else(refuse)?);
        }
        let (found, place) = (vertices.len() - start, || Place::Line(line.number(&text)));
        if found == 0 {
            continue;
        }
        let expected = *width.get_or_insert(found);
        if found != expected {
            return Err(Cause::Ragged { expected, found }.at(place()));
        }
        vertices[start..].clone_into(&mut sorted);
        sorted.sort_unstable();
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Cause::RepeatedVertex(pair[0]).at(place()));
        }
    }
    Ok(Complex::new(width.ok_or(Cause::Empty)? - 1, vertices)?)
}

fn index(field: &str) -> Option<u32> {
    u32::try_from(super::shape::integer(field)?).ok().filter(|&index| (index as usize) < Points::MAX_LEN)
}
