//! Wavefront OBJ: vertices, polygons and lines, in objects, groups and materials.

use delone_geom::Points;

use super::{Elements, Listing, Words, integer};
use crate::error::{Fault, excerpt};
use crate::labels::Labels;
use crate::read::text::{Line, lines};
use crate::{Cause, Note, Place};

/// Statements about rendering, which say nothing of the shape.
const APPEARANCE: &str = "vt vn vp vc s p mtllib maplib usemap mg lod bevel c_interp d_interp shadow_obj trace_obj";

/// What exporters call a group or a material when there is none.
const NO_NAME: [&str; 4] = ["default", "(null)", "none", "off"];

#[derive(Debug, Default)]
struct Reader {
    coordinates: Vec<f64>,
    /// That of the first vertex.
    dimension: Option<usize>,
    has_attributes: bool,
    elements: Elements,
    corners: Vec<u32>,
    object: String,
    group: String,
    material: String,
    /// Each pair of a group (or else an object) and a material that has elements.
    labels: Labels<[String; 2]>,
    /// `None` if a name has changed since the last element.
    label: Option<u32>,
    /// The first statement that was not understood, and how many there are.
    unknown: Option<(Place, String, usize)>,
}

pub(in crate::read) fn parse(text: &str, notes: &mut Vec<Note>) -> Result<Listing, Fault> {
    let (mut reader, mut fault, mut highest) = (Reader::default(), None, None);
    for_each_statement(text, |line| {
        let mut words = Words::new(text, line);
        match words.word()? {
            "v" | "V" => reader.vertex(&mut words)?,
            keyword @ ("f" | "F" | "fo" | "l" | "L") if fault.is_none() => match reader.element(keyword, &mut words) {
                Ok(last) => highest = highest.max(last.map(|row| (row, std::cmp::Reverse(line.start)))),
                Err(found) => fault = Some(found),
            },
            "f" | "F" | "fo" | "l" | "L" => {}
            keyword => reader.other(keyword, &words)?,
        }
        Ok(())
    })?;
    let points =
        Points::from_vec(std::mem::take(&mut reader.coordinates), reader.dimension.ok_or(Cause::Lacks("vertices"))?)?;
    // An element may come before its vertices, so their number is known only now.
    if let Some((row, start)) = highest.filter(|highest| highest.0 as usize >= points.len()) {
        let cause = Cause::NoSuchVertex { index: i64::from(row) + 1, count: points.len(), first: 1 };
        let line = Line { text: "", start: start.0, end: start.0 };
        fault.get_or_insert(cause.at(Place::Line(line.number(text))));
    }
    if reader.has_attributes {
        notes.push(Note::remark("left out the weights or colours that follow the coordinates"));
    }
    if let Some((place, keyword, count)) = &reader.unknown {
        notes.push(Note::warning(format!(
            "left out what is no vertex, face or line: {keyword:?} on {place} ({count} such lines in all)"
        )));
    }
    reader.elements.names = names(&reader.labels.keys);
    Ok(Listing { points, elements: fault.map_or(Ok(reader.elements), Err) })
}

/// Visits each line, joined with those that it continues on by a backslash.
fn for_each_statement(text: &str, mut visit: impl FnMut(Line<'_>) -> Result<(), Fault>) -> Result<(), Fault> {
    let (mut rest, mut joined) = (lines(text, 0), String::new());
    while let Some(first) = rest.next() {
        if !first.text.ends_with('\\') {
            visit(first)?;
            continue;
        }
        let mut end = first.end;
        first.text.clone_into(&mut joined);
        while joined.ends_with('\\') {
            joined.pop();
            if let Some(next) = rest.next() {
                joined.extend([" ", next.text]);
                end = next.end;
            }
        }
        if !joined.trim().is_empty() {
            visit(Line { text: &joined, start: first.start, end })?;
        }
    }
    Ok(())
}

impl Reader {
    fn vertex(&mut self, words: &mut Words<'_>) -> Result<(), Fault> {
        let expected = *self.dimension.get_or_insert_with(|| if words.clone().count() == 2 { 2 } else { 3 });
        for _ in 0..expected {
            self.coordinates.push(words.number()?);
        }
        if !words.is_empty() {
            if expected == 2 {
                return Err(words.line_fault(Cause::Ragged { expected, found: 2 + words.clone().count() }));
            }
            self.has_attributes = true;
        }
        Ok(())
    }

    /// Adds a face or a line, and returns the highest row that it names.
    fn element(&mut self, keyword: &str, words: &mut Words<'_>) -> Result<Option<u32>, Fault> {
        let count = self.coordinates.len() / self.dimension.unwrap_or(3);
        self.corners.clear();
        while let Some(word) = words.next() {
            let index = word.split('/').next().and_then(integer);
            let index = index.ok_or_else(|| words.fault(Cause::NotWhole(excerpt(word))))?;
            let row = u32::try_from(if index < 0 { index + count as i64 } else { index - 1 });
            self.corners.push(row.map_err(|_| words.fault(Cause::NoSuchVertex { index, count, first: 1 }))?);
        }
        let part = if self.group.is_empty() { &self.object } else { &self.group };
        let label = *self.label.get_or_insert_with(|| self.labels.of([part.clone(), self.material.clone()]));
        if keyword.eq_ignore_ascii_case("l") {
            self.corners.array_windows().for_each(|&ends| self.elements.push_segment(ends, label));
        } else {
            self.elements.push_face(&self.corners, label);
        }
        Ok(self.corners.iter().copied().max())
    }

    fn other(&mut self, keyword: &str, words: &Words<'_>) -> Result<(), Fault> {
        let is = |known: &str| known.eq_ignore_ascii_case(keyword);
        let name = || {
            Some(words.name())
                .filter(|name| !NO_NAME.iter().any(|no| no.eq_ignore_ascii_case(name)))
                .unwrap_or_default()
        };
        if is("o") {
            // A group that has elements ends with its object.
            if self.label.take().is_some() {
                self.group.clear();
            }
            self.object = name();
        } else if is("g") {
            (self.group, self.label) = (name(), None);
        } else if is("usemtl") {
            (self.material, self.label) = (name(), None);
        } else if !APPEARANCE.split(' ').any(is) {
            // To pass over a damaged vertex would shift every index after it.
            if keyword != "curv2" && !keyword.chars().all(|c| c.is_alphabetic() || c == '_') {
                return Err(words.unexpected("an OBJ statement such as v or f", keyword));
            }
            self.unknown.get_or_insert_with(|| (words.place(), excerpt(keyword), 0)).2 += 1;
        }
        Ok(())
    }
}

/// Names each pair of a part and a material by those of the two that vary in the file, or else by the part.
fn names(pairs: &[[String; 2]]) -> Vec<String> {
    let [parts_vary, materials_vary] = [0, 1].map(|side| pairs.iter().any(|pair| pair[side] != pairs[0][side]));
    let name = |[part, material]: &[String; 2]| {
        if part.is_empty() || materials_vary && !parts_vary && !material.is_empty() {
            material.clone()
        } else if materials_vary && !material.is_empty() && material != part {
            format!("{part}_{material}")
        } else {
            part.clone()
        }
    };
    pairs.iter().map(name).collect()
}
