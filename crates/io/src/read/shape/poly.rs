//! The `.poly` and `.node` files of Shewchuk's Triangle: numbered vertices, then segments, holes and regions.

use std::path::Path;

use delone_geom::{Control, Points};
use rustc_hash::FxHashMap;

use super::{Elements, Listing, Words};
use crate::error::{Fault, in_file};
use crate::labels::Labels;
use crate::read::source::Source;
use crate::read::text::{self, lines};
use crate::{Cause, Note};

#[derive(Debug, Default)]
struct Vertices {
    coordinates: Vec<f64>,
    /// The row of each number that the file gives a vertex. They may start at 0 or at 1.
    rows: FxHashMap<i64, u32>,
    first: i64,
}

pub(in crate::read) fn parse(text: &str, path: &Path, notes: &mut Vec<Note>) -> Result<Listing, Fault> {
    let mut rest = lines(text, 0).map(|line| Words::new(text, line));
    let mut vertices = Vertices::read(&mut rest, notes)?;
    if vertices.rows.is_empty() {
        let node = path.with_extension(if path.extension().is_some_and(|end| end == "POLY") { "NODE" } else { "node" });
        let read = in_file(&node, |node| {
            let text = text::read(Source::open(node, &Control::default())?)?.text;
            Vertices::read(&mut lines(&text, 0).map(|line| Words::new(&text, line)), notes)
        });
        vertices = read.map_err(|error| Cause::InOtherFile(Box::new(error)))?;
        notes.push(Note::remark(format!("read the vertices from {}", node.display())));
    }
    if vertices.rows.is_empty() {
        return Err(Cause::Lacks("vertices").into());
    }
    let elements = elements(&mut rest, &vertices, notes);
    Ok(Listing { points: Points::from_vec(vertices.coordinates, 2)?, elements })
}

/// Visits as many lines as the first word of `header` declares.
fn section<'a>(
    what: &'static str,
    mut header: Words<'a>,
    rest: &mut impl Iterator<Item = Words<'a>>,
    mut visit: impl FnMut(&mut Words<'a>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let declared = header.size()?;
    for found in 0..declared {
        visit(&mut rest.next().ok_or_else(|| header.line_fault(Cause::WrongCount { what, declared, found }))?)?;
    }
    Ok(())
}

/// Refuses a line of data where a count is due, which shows that the count before it was too low.
fn require_header(header: &Words<'_>, widest: usize, expected: &'static str) -> Result<(), Fault> {
    let words: Vec<&str> = header.clone().collect();
    if words.len() > widest {
        return Err(header.line_fault(Cause::Unexpected { expected, found: crate::error::excerpt(&words.join(" ")) }));
    }
    Ok(())
}

impl Vertices {
    fn read<'a>(rest: &mut impl Iterator<Item = Words<'a>>, notes: &mut Vec<Note>) -> Result<Self, Fault> {
        let (header, mut vertices) = (rest.next().ok_or(Cause::Empty)?, Self::default());
        let mut fields = header.clone();
        fields.size()?;
        let [dimension, attributes] = [2, 0].map(|default| if fields.is_empty() { Ok(default) } else { fields.size() });
        match dimension? {
            2 => {}
            3 => return Err(Cause::Unsupported("a file of TetGen's, to be saved as OBJ, OFF, STL or PLY first").into()),
            other => return Err(header.line_fault(Cause::BadHeader(format!("the dimension is {other}, not 2")))),
        }
        if attributes? > 0 {
            notes.push(Note::remark("left out the attributes of the vertices"));
        }
        section("vertices", header, rest, |words| {
            let (number, row) = (words.integer()?, vertices.rows.len() as u32);
            if vertices.rows.insert(number, row).is_some() {
                return Err(words.fault(Cause::RepeatedNumber(number)));
            }
            vertices.first = if row == 0 { number } else { vertices.first };
            vertices.coordinates.extend([words.number()?, words.number()?]);
            Ok(())
        })?;
        Ok(vertices)
    }

    fn row(&self, words: &mut Words<'_>) -> Result<u32, Fault> {
        let index = words.integer()?;
        let missing = || words.fault(Cause::NoSuchVertex { index, count: self.rows.len(), first: self.first });
        self.rows.get(&index).copied().ok_or_else(missing)
    }
}

fn elements<'a>(
    rest: &mut impl Iterator<Item = Words<'a>>,
    vertices: &Vertices,
    notes: &mut Vec<Note>,
) -> Result<Elements, Fault> {
    let (mut elements, mut markers) = (Elements::default(), Labels::default());
    let Some(header) = rest.next() else { return Ok(elements) };
    require_header(&header, 2, "the count of segments")?;
    section("segments", header, rest, |words| {
        words.integer()?;
        let ends = [vertices.row(words)?, vertices.row(words)?];
        elements.push_segment(ends, markers.of(if words.is_empty() { 0 } else { words.integer()? }));
        Ok(())
    })?;
    // To Triangle, marker 0 is no marker.
    let name = |&marker: &i64| if marker == 0 { String::new() } else { format!("marker{marker}") };
    elements.names = markers.keys.iter().map(name).collect();

    let Some(header) = rest.next() else { return Ok(elements) };
    require_header(&header, 2, "the count of holes")?;
    section("holes", header, rest, |words| {
        words.integer()?;
        elements.holes.push([words.number()?, words.number()?]);
        Ok(())
    })?;

    let Some(mut header) = rest.next() else { return Ok(elements) };
    require_header(&header, 2, "the count of regions")?;
    let regions = header.size()?;
    if regions > 0 {
        notes.push(Note::warning(format!("left out the attributes and area limits of regions ({regions})")));
    }
    Ok(elements)
}
