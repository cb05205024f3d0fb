//! Tables of numbers, as people, spreadsheets and data frames save them.
//!
//! The first lines settle the layout: the separator, the decimal mark, where the rows begin and what each column is.
//! Every row is then held to it, so a line that does not fit is an error and is never skipped.

mod columns;
mod fields;
mod header;
mod number;
mod rows;

pub(super) use columns::keep_first;
pub(super) use fields::Separator;
pub(super) use rows::{Column, Layout};

use super::options::picked;
use super::text::{Line, after_lines, lines};
use super::{Findings, ReadOptions};
use crate::error::{Fault, excerpt};
use crate::{Cause, Note, Place};
use fields::count_from;
pub(super) use number::{Mark, is_word};
use number::{is_number, may_be_thousands};

/// What a table is expected to hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Points,
    /// Three coordinates, then normals or colours.
    Scan,
    /// One number for each point.
    List,
}

/// With fewer rows than this, a pattern in them may be chance.
const CONVINCING_ROWS: usize = 8;

/// A line of the sample, with its fields.
#[derive(Debug)]
pub(super) struct Row<'a> {
    pub(super) line: Line<'a>,
    pub(super) fields: Vec<&'a str>,
}

/// The values, and how many are in each row.
pub(super) fn parse(
    text: &str,
    purpose: Purpose,
    options: &ReadOptions,
    Findings { notes, names: kept, .. }: &mut Findings,
) -> Result<(Vec<f64>, usize), Fault> {
    let start = options.skipped.map_or(0, |count| after_lines(text, count));
    let sample = sample(lines(text, start));
    let mut separator = Separator::detect(&sample, options.mark);
    let mut all = split(&sample, separator);
    if purpose == Purpose::List
        && options.mark.is_none()
        && separator == Separator::Sign(b',')
        && is_column_of_decimals(&all)
    {
        separator = Separator::Tab;
        all = split(&sample, separator);
    }
    let first = if options.skipped.is_some() { (!all.is_empty()).then_some(0) } else { header::first_row(&all) };
    let (above, rows) = all.split_at(first.ok_or(if all.is_empty() { Cause::Empty } else { Cause::NoNumbers })?);

    let skipped = split(&Vec::from_iter(lines(&text[..start], 0).last()), separator);
    let header = above.last().filter(|row| !row.is_count());
    // A circle can start at (0, 1) and have no other whole number; nothing like it starts at (0, 1, 2).
    if let Some(row) = header.filter(|row| row.fields == ["0", "1"] && rows[0].fields.len() == 2) {
        let why = "cannot tell whether 0 and 1 name the columns or are a point; say how many lines to skip";
        return Err(Cause::BadHeader(why.to_owned()).at(Place::Line(row.line.number(text))));
    }
    for row in above {
        let (number, what) = (row.line.number(text), excerpt(row.line.text));
        let skipped = format!("skipped line {number} as a title or header: {what:?}");
        let is_plain = row.is_count() || row.numbers() == 0;
        notes.push(if is_plain { Note::remark(skipped) } else { Note::warning(skipped) });
    }
    let usual = usual_width(rows);
    let commented = header::commented_names(&text[..rows[0].line.start], usual, options.columns.is_some());
    let names = header.or(skipped.first()).map(|row| &row.fields).or(commented.as_ref()).map_or(&[][..], Vec::as_slice);
    // A last column that is often empty makes the rows shorter than the header.
    let width = if separator == Separator::Space { usual } else { usual.max(names.len()) };
    let chosen = options.columns.as_ref().map(|columns| columns.among(names, width)).transpose()?;
    let role = |chosen: &[usize], at: usize| if chosen.contains(&at) { Column::Value } else { Column::LeftOut };
    let columns = match &chosen {
        Some(chosen) => (0..width).map(|at| role(chosen, at)).collect(),
        None => columns::classify(names, rows, separator, purpose, notes),
    };
    *kept = columns::kept_names(names, &columns, chosen.as_deref()).unwrap_or_default();
    if chosen.is_none() {
        notes.extend(columns::beside_axes(kept));
    }
    let mark = options.mark.map_or_else(|| decimal_mark(text, rows, separator, &columns, notes), Ok)?;
    let layout = Layout { separator, mark, columns };
    let (values, width) = (layout.read(text, rows[0].line.start..text.len(), options)?, layout.dimension());

    // A number on its own above the rows may be skipped only if it counts them: otherwise it is a short row.
    if let Some(row) =
        above.first().filter(|row| row.is_count() && row.fields[0].parse() != Ok(values.len() / width.max(1)))
    {
        let ragged = Cause::Ragged { expected: layout.columns.len(), found: 1 };
        return Err(ragged.at(Place::Line(row.line.number(text))));
    }
    let Some(chosen) = chosen else { return Ok((values, width)) };
    let ranks = chosen.iter().map(|&at| layout.columns[..at].iter().filter(|&&column| column == Column::Value).count());
    Ok((picked(&values, width, &Vec::from_iter(ranks)), chosen.len()))
}

/// The first lines: enough to get past any title, and few enough to cost nothing.
pub(super) fn sample<'a>(lines: impl Iterator<Item = Line<'a>>) -> Vec<Line<'a>> {
    const LINES: usize = 200;
    const BYTES: usize = 1 << 16;
    let mut bytes = 0;
    let is_wanted = |(seen, line): &(usize, Line<'_>)| {
        bytes += line.text.len();
        bytes < BYTES || *seen < CONVINCING_ROWS + 2
    };
    lines.take(LINES).enumerate().take_while(is_wanted).map(|(_, line)| line).collect()
}

pub(super) fn split<'a>(sample: &[Line<'a>], separator: Separator) -> Vec<Row<'a>> {
    let rows = sample.iter().map(|&line| Row { line, fields: separator.fields(line.text) });
    rows.filter(|row| !row.fields.is_empty()).collect()
}

/// The commonest length of the rows that hold a number; among equals, the one met first.
pub(super) fn usual_width(rows: &[Row<'_>]) -> usize {
    let numeric = rows.iter().filter(|row| row.fields.iter().any(|field| is_number(field)));
    let widths: Vec<usize> = numeric.map(|row| row.fields.len()).collect();
    let count = |width: &usize| widths.iter().filter(|&other| other == width).count();
    widths.iter().copied().rev().max_by_key(count).or(rows.first().map(|row| row.fields.len())).unwrap_or(0)
}

/// Whether lines that split at commas are really one column with decimal commas, as a list of two columns must be.
fn is_column_of_decimals(all: &[Row<'_>]) -> bool {
    let mut rows = all.iter().skip_while(|row| row.fields.len() == 1 && is_word(row.fields[0]));
    let is_numbered =
        |first| count_from(first, all.iter().filter(|row| row.fields.len() == 2).map(|row| row.fields[0]));
    all.len() > 1 && rows.all(|row| is_number(row.line.text.trim_matches('"'))) && !is_numbered(0) && !is_numbered(1)
}

/// The mark of the first value that shows one.
///
/// A value like "12,345" shows nothing by itself. If all are like it, the table is refused, unless it follows custom:
/// the decimal comma goes with semicolons, and the point with every other separator.
pub(super) fn decimal_mark(
    text: &str,
    rows: &[Row<'_>],
    separator: Separator,
    columns: &[Column],
    notes: &mut Vec<Note>,
) -> Result<Mark, Fault> {
    let custom = if separator == Separator::Sign(b';') { Mark::Comma } else { Mark::Point };
    let (mut doubt, mut any_whole) = (None, false);
    for row in rows {
        for (at, field) in row.fields.iter().enumerate().filter(|(at, _)| columns.get(*at) == Some(&Column::Value)) {
            match Mark::shown_by(field) {
                Some(mark) if mark != custom && may_be_thousands(field) => {
                    doubt = doubt.or(Some((mark, field, row.line, at)));
                }
                Some(mark) => {
                    notes.extend((mark == Mark::Comma).then(|| Note::remark("read commas as decimal marks")));
                    return Ok(mark);
                }
                None => any_whole = true,
            }
        }
    }
    match doubt {
        // Grouping would leave the numbers below a thousand bare.
        Some((Mark::Point, field, ..)) if !any_whole => {
            notes.push(Note::warning(format!("read the point in {field:?} as a decimal mark, not as grouping")));
            Ok(Mark::Point)
        }
        Some((_, field, line, at)) => {
            Err(Cause::AmbiguousNumber(excerpt(field)).at(Place::Field(line.number(text), at + 1)))
        }
        // Every value so far is whole, so the rest of the file has to tell.
        None if custom == Mark::Comma && text[rows[0].line.start..].contains('.') => Ok(Mark::Point),
        None => Ok(custom),
    }
}
