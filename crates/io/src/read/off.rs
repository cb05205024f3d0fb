//! OFF: Geomview's keyword `[ST][C][N][4][n]OFF`, counts, and then one vertex or one face a line.

use delone_geom::Points;

use super::shape::{Elements, Listing, Words};
use super::table::{self, Column, Layout, Separator};
use super::text::{Line, lines};
use crate::error::{Fault, excerpt};
use crate::{Cause, Note, Place};

#[derive(Debug, Default)]
struct Keyword {
    /// Texture coordinates, a colour or a normal follow each vertex.
    attributes: bool,
    /// Each vertex has one more coordinate.
    homogeneous: bool,
    /// The dimension comes before the counts.
    any_dimension: bool,
}

#[derive(Debug)]
struct Header {
    keyword: Keyword,
    dimension: u64,
    vertices: u64,
    faces: u64,
    edges: u64,
    /// The line of the counts.
    place: Place,
}

pub(super) fn has_keyword(text: &str) -> bool {
    lines(text, 0).next().and_then(|line| keyword(line.text)).is_some()
}

/// The keyword that a line starts with, and what follows it.
fn keyword(line: &str) -> Option<(Keyword, &str)> {
    let at = line.as_bytes().windows(3).take(8).position(|word| word.eq_ignore_ascii_case(b"OFF"))?;
    let (prefix, rest) = (&line[..at], &line[at + 3..]);
    let is_keyword = prefix.chars().all(|c| "STCN4nc".contains(c))
        && rest.trim_start().chars().next().is_none_or(|c| c.is_ascii_digit() || c == '-');
    let keyword = Keyword {
        attributes: prefix.contains(['S', 'C', 'c', 'N']),
        homogeneous: prefix.contains('4'),
        any_dimension: prefix.contains('n'),
    };
    is_keyword.then_some((keyword, rest))
}

/// The keyword is optional, and the numbers after it may be spread over lines in any way.
fn header<'a>(text: &str, lines: &mut impl Iterator<Item = Line<'a>>) -> Result<Header, Fault> {
    let mut line = lines.next().ok_or(Cause::Empty)?;
    let (keyword, mut rest) = keyword(line.text).unwrap_or((Keyword::default(), line.text));
    let mut counts: Vec<u64> = if keyword.any_dimension { Vec::new() } else { vec![3] };
    loop {
        let place = Place::Line(line.number(text));
        let bad =
            |found: &str| Cause::BadHeader(format!("expected the counts of an OFF file, found {found}")).at(place);
        for word in rest.split_whitespace() {
            counts.push(word.parse().map_err(|_| bad(&format!("{:?}", excerpt(word))))?);
        }
        match counts[..] {
            [0, ..] => return Err(Cause::Points(delone_geom::Error::ZeroDimension).at(place)),
            [dimension, vertices, faces] | [dimension, vertices, faces, _] => {
                let edges = counts.get(3).copied().unwrap_or(0);
                return Ok(Header { keyword, dimension, vertices, faces, edges, place });
            }
            [_, _, _, _, ..] => return Err(bad("too many numbers")),
            _ => line = lines.next().ok_or_else(|| bad("the end of the file"))?,
        }
        rest = line.text;
    }
}

pub(super) fn parse(text: &str, notes: &mut Vec<Note>) -> Result<Listing, Fault> {
    let mut rest = lines(text, 0).peekable();
    let header = header(text, &mut rest)?;
    let start = rest.peek().map_or(text.len(), |line| line.start);
    let vertices = rest.by_ref().take(usize::try_from(header.vertices).unwrap_or(usize::MAX));
    let (found, end) = vertices.fold((0, start), |(count, _), line| (count + 1, line.end));
    let after = rest.count() as u64;
    if found < header.vertices || after > 0 && header.faces == 0 && header.edges == 0 {
        let wrong = Cause::WrongCount { what: "vertices", declared: header.vertices, found: found + after };
        return Err(wrong.at(header.place));
    }
    let rows = table::split(&table::sample(lines(&text[..end], start)), Separator::Space);
    let first = rows.first().ok_or(Cause::Empty)?;

    let mut columns = vec![Column::Value; table::usual_width(&rows)];
    let dimension = dimension(&header, columns.len(), after > 0, notes);
    let dimension = dimension.map_err(|cause| cause.at(Place::Line(first.line.number(text))))?;
    table::keep_first(dimension, &mut columns, notes);
    let mark = table::decimal_mark(text, &rows, Separator::Space, &columns, notes)?;
    let mut values =
        Layout { separator: Separator::Space, mark, columns }.read(text, start..end, &Default::default())?;

    let elements = faces(text, end, &header, after, notes);
    if header.keyword.homogeneous {
        // Geomview defines the last coordinate as a divisor, but the keyword is also used for points in R^4.
        if values.chunks_exact(dimension).all(|vertex| vertex[dimension - 1] == 1.0) {
            notes.push(Note::remark("left out the homogeneous coordinate, which is 1 throughout"));
            values = values.chunks_exact(dimension).flat_map(|vertex| &vertex[..dimension - 1]).copied().collect();
            return Ok(Listing { points: Points::from_vec(values, dimension - 1)?, elements });
        }
        notes.push(Note::warning(format!("read {dimension} coordinates a vertex, without dividing by the last")));
    }
    Ok(Listing { points: Points::from_vec(values, dimension)?, elements })
}

/// The faces among the `found` lines from offset `start` on. A colour may follow each, and edges may follow them all.
fn faces(text: &str, start: usize, header: &Header, found: u64, notes: &mut Vec<Note>) -> Result<Elements, Fault> {
    let (declared, mut elements, mut corners) = (header.faces, Elements::default(), Vec::new());
    if found == 0 && declared > 0 {
        notes.push(Note::warning(format!("the count of faces is {declared}, but 0 lines follow the vertices")));
    } else if found < declared || found > declared.saturating_add(header.edges) {
        return Err(Cause::WrongCount { what: "faces", declared, found }.at(header.place));
    } else if found > declared {
        notes.push(Note::warning(format!("left out the lines after the last face ({})", found - declared)));
    }
    for line in lines(text, start).take(declared as usize) {
        let mut words = Words::new(text, line);
        corners.clear();
        for _ in 0..words.size()? {
            corners.push(words.vertex(header.vertices as usize)?);
        }
        elements.push_face(&corners, 0);
    }
    Ok(elements)
}

/// How many of the `width` numbers on a vertex's line are coordinates.
fn dimension(header: &Header, width: usize, has_faces: bool, notes: &mut Vec<Note>) -> Result<usize, Cause> {
    let Keyword { attributes, homogeneous, any_dimension } = header.keyword;
    let declared = usize::try_from(header.dimension).unwrap_or(usize::MAX).saturating_add(usize::from(homogeneous));
    if width == declared || width > declared && attributes {
        return Ok(declared);
    }
    if attributes || homogeneous || any_dimension {
        return Err(Cause::Ragged { expected: declared, found: width });
    }
    // Under the plain keyword, mesh programs add colours, and GUDHI lists points of any dimension.
    let dimension = if has_faces { width.min(declared) } else { width };
    notes.push(Note::warning(format!(
        "OFF has 3 numbers a vertex but this file has {width}; read {dimension} as coordinates"
    )));
    Ok(dimension)
}
