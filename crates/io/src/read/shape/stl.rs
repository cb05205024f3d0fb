//! STL, as text or binary. Each triangle has its own corners there, so equal ones are made one vertex.

use delone_geom::Points;

use super::{Elements, Listing, Words};
use crate::error::Fault;
use crate::read::text::lines;
use crate::{Cause, Note, Place};

/// Eighty bytes of anything, the word `solid` included, and the number of triangles.
const HEADER: usize = 84;
/// A normal and three corners in single precision, and two spare bytes.
const RECORD: usize = 50;

fn declared(head: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*head.get(HEADER - 4..)?.first_chunk()?).into())
}

/// Whether a file has just the size that it would declare as binary STL, which has no signature.
pub(in crate::read) fn has_binary_size(head: &[u8], size: u64) -> bool {
    declared(head).is_some_and(|count| size == HEADER as u64 + RECORD as u64 * count)
}

pub(in crate::read) fn parse_binary(bytes: &[u8], notes: &mut Vec<Note>) -> Result<Listing, Fault> {
    let declared =
        declared(bytes).ok_or_else(|| Cause::BadHeader("the file ends within the header of binary STL".into()))?;
    let (mut records, spare) = bytes[HEADER..].as_chunks::<RECORD>();
    let found = records.len() as u64;
    if declared == 0 && found > 0 && spare.is_empty() {
        // A program that writes to a stream cannot go back to fill in the count.
        notes.push(Note::warning(format!("the header declares no triangles; read the {found} that follow it")));
    } else if declared > found || declared < found && spare.is_empty() {
        return Err(Cause::WrongCount { what: "triangles", declared, found }.into());
    } else if !spare.is_empty() {
        records = &records[..declared as usize];
        let extra = bytes.len() - HEADER - RECORD * records.len();
        notes.push(Note::warning(format!("left out {extra} bytes after the last triangle")));
    }
    let (mut coordinates, mut elements) = (Vec::with_capacity(9 * records.len()), Elements::default());
    for (triangle, record) in records.iter().enumerate() {
        for &value in record[12..48].as_chunks().0 {
            let value = f32::from_le_bytes(value);
            if !value.is_finite() {
                return Err(Cause::NotFinite(value.to_string()).at(Place::Record("triangle", triangle)));
            }
            coordinates.push(value.into());
        }
        elements.push_face(&[0, 1, 2].map(|corner| (3 * triangle + corner) as u32), 0);
    }
    weld(coordinates, elements)
}

pub(in crate::read) fn parse_text(text: &str, notes: &mut Vec<Note>) -> Result<Listing, Fault> {
    let (mut coordinates, mut elements, mut corners) = (Vec::new(), Elements::default(), Vec::new());
    let (mut solids, mut is_open, mut last) = (Vec::new(), false, Place::Line(1));
    let mut rest = lines(text, 0).peekable();
    while let Some(line) = rest.next() {
        let mut words = Words::new(text, line);
        while let Some(word) = words.next() {
            let is = |keyword: &str| keyword.eq_ignore_ascii_case(word);
            if is("vertex") {
                corners.push((coordinates.len() / 3) as u32);
                coordinates.extend([words.number()?, words.number()?, words.number()?]);
            } else if is("normal") {
                // The corners' order says the same, and a triangle without area may have anything here.
                words.nth(2);
            } else if is("endloop") || is("endfacet") || is("facet") {
                match corners.len() {
                    0 if !is("endloop") => {}
                    found @ 0..3 => return Err(words.line_fault(Cause::TooFewCorners(found))),
                    _ => elements.push_face(&corners, solids.len().saturating_sub(1) as u32),
                }
                corners.clear();
            } else if is("solid") {
                is_open = true;
                // Some programs write the whole file on one line.
                if words.clone().any(|word| word.eq_ignore_ascii_case("vertex")) && words.clone().count() > 12 {
                    solids.push(String::new());
                    words.find(|word| word.eq_ignore_ascii_case("facet"));
                } else {
                    solids.push(words.name());
                    break;
                }
            } else if is("endsolid") || is("end") || is("color") {
                is_open &= is("color");
                break;
            } else if !is("outer") && !is("loop") {
                return Err(words.unexpected("an STL keyword", word));
            }
        }
        if rest.peek().is_none() {
            last = Place::Line(line.number(text));
        }
    }
    if !corners.is_empty() {
        return Err(Cause::EndsEarly("the end of a facet").at(last));
    }
    if is_open {
        notes.push(Note::warning("the last solid has no endsolid, so the file may have been cut short"));
    }
    if solids.len() > 1 {
        for (at, name) in solids.iter_mut().enumerate().filter(|solid| solid.1.is_empty()) {
            *name = format!("solid{}", at + 1);
        }
    }
    elements.names = solids;
    weld(coordinates, elements)
}

/// Keeps the first of each set of equal corners.
fn weld(coordinates: Vec<f64>, mut elements: Elements) -> Result<Listing, Fault> {
    if coordinates.is_empty() {
        return Err(Cause::Lacks("triangles").into());
    }
    let corners = Points::from_vec(coordinates, 3)?;
    let (mut repeats, mut kept) = (corners.repeats().into_iter().peekable(), Vec::new());
    for row in 0..corners.len() as u32 {
        elements.corners[row as usize] = match repeats.next_if(|repeat| repeat.row == row) {
            Some(repeat) => elements.corners[repeat.first as usize],
            None => {
                kept.push(row);
                kept.len() as u32 - 1
            }
        };
    }
    Ok(Listing { points: corners.select(&kept), elements: Ok(elements) })
}
