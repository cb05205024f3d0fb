//! The Stanford polygon format: vertices, faces, strips of triangles and edges, among any other elements.

mod body;
mod header;

use body::{Binary, Body, Text};
use delone_geom::Points;
use header::{Element, Encoding, Header, Property};
use memchr::memmem;

use super::words::{vertex, whole};
use super::{Elements, Listing, Words};
use crate::error::Fault;
use crate::labels::Labels;
use crate::read::text::{self, lines};
use crate::{Cause, Note};

/// The properties that are read, each with its other names. A record's values are kept in this order.
const VERTEX: &[&[&str]] = &[&["x"], &["y"], &["z"]];
const FACE: &[&[&str]] = &[&["vertex_indices", "vertex_index"], &["patch", "material_index"]];
const EDGE: &[&[&str]] = &[&["vertex1"], &["vertex2"], &["patch"]];

pub(in crate::read) fn is_binary(head: &[u8]) -> bool {
    let header = &head[..memmem::find(head, b"end_header").unwrap_or(head.len())];
    let is_format =
        |line: &[u8]| line.strip_prefix(b"format").is_some_and(|rest| rest.trim_ascii().starts_with(b"binary"));
    head.get(..3).is_some_and(|magic| magic.eq_ignore_ascii_case(b"ply"))
        && header.split(|byte| b"\r\n".contains(byte)).any(is_format)
}

pub(in crate::read) fn parse_binary(bytes: &[u8], notes: &mut Vec<Note>) -> Result<Listing, Fault> {
    let is_line_end = |byte: &u8| b"\r\n".contains(byte);
    let last = memmem::find_iter(bytes, b"end_header").find(|&at| is_line_end(&bytes[at - 1]));
    let last = last.ok_or(Cause::EndsEarly("end_header"))?;
    let mut end = bytes[last..].iter().position(is_line_end).map_or(bytes.len(), |at| last + at + 1);
    // The first value may look like a line feed, so the line before shows how this one ends.
    if bytes[last - 1] == b'\n' && bytes[end - 1..].starts_with(b"\r\n") {
        end += 1;
    }
    let text::Decoded { text, is_guessed } = text::decode(bytes[..end].to_vec(), None)?;
    let header = Header::read(&mut lines(&text, 0).map(|line| Words::new(&text, line)))?;
    Ok(read(&header, Binary::new(&bytes[end..], header.encoding), notes)?.with_guessed_names(is_guessed))
}

pub(in crate::read) fn parse_text(text: &str, notes: &mut Vec<Note>) -> Result<Listing, Fault> {
    let mut lines = lines(text, 0).map(|line| Words::new(text, line));
    let words = lines.next().ok_or(Cause::Empty)?;
    let header = Header::read(&mut lines)?;
    if header.encoding != Encoding::Text {
        return Err(Cause::Unsupported("a binary PLY file that has been saved as text").into());
    }
    read(&header, Text { lines, words }, notes)
}

#[derive(Debug, Default)]
struct Reader {
    vertex_count: usize,
    coordinates: Vec<f64>,
    /// Known once all the vertices have been read.
    dimension: Option<usize>,
    elements: Elements,
    patches: Labels<Option<i64>>,
    corners: Vec<u32>,
    left_out: Vec<String>,
}

fn read(header: &Header, mut body: impl Body, notes: &mut Vec<Note>) -> Result<Listing, Fault> {
    let vertices = header.elements.iter().find(|element| element.name == "vertex").filter(|element| element.count > 0);
    let vertex_count = usize::try_from(vertices.ok_or(Cause::Lacks("vertices"))?.count).unwrap_or(usize::MAX);
    let mut reader = Reader { vertex_count, ..Reader::default() };
    // An element without properties takes no room, however many records it declares.
    let mut filled = header.elements.iter().filter(|element| element.count > 0 && !element.properties.is_empty());
    let outcome = filled.try_for_each(|element| reader.element(element, &mut body));
    let Some(dimension) = reader.dimension else {
        return Err(outcome.err().unwrap_or(Cause::Lacks("coordinates").into()));
    };
    // Lines left over may be vertices, so they matter to a caller who wants nothing else.
    if outcome.is_ok() {
        body.finish(notes)?;
    }
    if !reader.left_out.is_empty() {
        notes.push(Note::remark(format!("left out {}", reader.left_out.join("; "))));
    }
    let name = |patch: i64| header.patch_names.get(&patch).cloned().unwrap_or_else(|| format!("patch{patch}"));
    reader.elements.names = reader.patches.keys.iter().map(|patch| patch.map(name).unwrap_or_default()).collect();
    Ok(Listing {
        points: Points::from_vec(reader.coordinates, dimension)?,
        elements: outcome.map(|()| reader.elements),
    })
}

impl Reader {
    fn element(&mut self, element: &Element, body: &mut impl Body) -> Result<(), Fault> {
        let (wanted, required) = match element.name.as_str() {
            "vertex" if self.dimension.is_none() => (VERTEX, 2),
            "face" | "tristrips" => (FACE, 1),
            "edge" => (EDGE, 0),
            _ => (&[][..], 0),
        };
        let slot = |property: &Property| {
            let slot = wanted.iter().position(|names| names.contains(&property.name.as_str()));
            slot.filter(|&slot| property.length.is_some() == (wanted == FACE && slot == 0))
        };
        let slots: Vec<Option<usize>> = element.properties.iter().map(slot).collect();
        let has = [0, 1, 2].map(|slot| slots.contains(&Some(slot)));
        if let Some(slot) = (0..required).find(|&slot| !has[slot]) {
            let missing = format!("the element {} has no property {}", element.name, wanted[slot][0]);
            return Err(Cause::BadHeader(missing).into());
        }
        let unused = element.properties.iter().zip(&slots).filter(|(_, slot)| slot.is_none());
        let unused: Vec<&str> = unused.map(|(property, _)| property.name.as_str()).collect();
        if !unused.is_empty() {
            self.left_out.push(format!("{} of each {}", crate::error::excerpt(&unused.join(", ")), element.name));
        }

        let (kind, dimension, mut list) = (element.name.as_str(), 2 + usize::from(has[2]), Vec::new());
        let is_vertex = wanted == VERTEX;
        for record in 0..element.count {
            let values = read_record(element, record, &slots, body, &mut list)?;
            if is_vertex {
                self.coordinates.extend_from_slice(&values[..dimension]);
                continue;
            }
            match kind {
                "face" => self.face(&list, has[1].then_some(values[1])),
                "tristrips" => self.strips(&list),
                "edge" if has[0] && has[1] => self.edge([values[0], values[1]], has[2].then_some(values[2])),
                _ => Ok(()),
            }
            .map_err(|cause| body.fault(cause))?;
        }
        if is_vertex {
            self.dimension = Some(dimension);
        }
        Ok(())
    }

    fn row(&self, index: f64) -> Result<u32, Cause> {
        vertex(integer(index)?, self.vertex_count)
    }

    fn face(&mut self, indices: &[f64], patch: Option<f64>) -> Result<(), Cause> {
        self.corners.clear();
        for &index in indices {
            self.corners.push(self.row(index)?);
        }
        self.elements.push_face(&self.corners, self.patches.of(patch.map(integer).transpose()?));
        Ok(())
    }

    /// Strips end at -1. Every other triangle of one is listed backwards, and a repeated vertex only turns a corner.
    fn strips(&mut self, indices: &[f64]) -> Result<(), Cause> {
        let triangles = indices.split(|&index| index == -1.0).flat_map(|strip| strip.array_windows().enumerate());
        triangles
            .filter(|(_, [a, b, c])| a != b && b != c && a != c)
            .try_for_each(|(at, &[a, b, c])| self.face(&if at % 2 == 0 { [a, b, c] } else { [b, a, c] }, None))
    }

    fn edge(&mut self, [from, to]: [f64; 2], patch: Option<f64>) -> Result<(), Cause> {
        let ends = [self.row(from)?, self.row(to)?];
        self.elements.push_segment(ends, self.patches.of(patch.map(integer).transpose()?));
        Ok(())
    }
}

/// Returns the value for each slot, and leaves the items of the list that has one in `list`.
fn read_record(
    element: &Element,
    record: u64,
    slots: &[Option<usize>],
    body: &mut impl Body,
    list: &mut Vec<f64>,
) -> Result<[f64; 3], Fault> {
    let mut values = [0.0; 3];
    list.clear();
    body.start(element, record)?;
    for (property, &slot) in element.properties.iter().zip(slots) {
        match (property.length, slot) {
            (None, Some(slot)) => values[slot] = body.value(property.value)?,
            (None, None) => body.skip(property.value)?,
            (Some(length), _) => {
                let length = integer(body.value(length)?).map_err(|cause| body.fault(cause))?;
                for _ in 0..u64::try_from(length).map_err(|_| body.fault(Cause::NegativeCount(length)))? {
                    if slot.is_some() { list.push(body.value(property.value)?) } else { body.skip(property.value)? }
                }
            }
        }
    }
    body.end()?;
    Ok(values)
}

fn integer(value: f64) -> Result<i64, Cause> {
    whole(value).ok_or_else(|| Cause::NotWhole(value.to_string()))
}
