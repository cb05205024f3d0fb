//! Tables of numbers, as people, spreadsheets and data frames save them.
//!
//! The first lines settle the layout: the separator, the decimal mark, where the rows begin and what each column is.
//! Every row is then held to it, so a line that does not fit is an error and is never skipped.

mod columns;
mod fields;
mod number;
mod rows;

pub(super) use columns::keep_first;
use delone_geom::Points;
pub(super) use fields::Separator;
pub(super) use rows::{Column, Layout};

use super::text::{Line, lines};
use crate::error::{Fault, excerpt};
use crate::{Cause, Note, Place};
use fields::count_from;
use number::{Mark, is_digits, is_number, is_word, may_be_thousands};

/// What a table is expected to hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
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

pub(super) fn parse(text: &str, content: Content, notes: &mut Vec<Note>) -> Result<Points<'static>, Fault> {
    let sample = sample(lines(text, 0));
    let mut separator = Separator::detect(&sample);
    let mut all = split(&sample, separator);
    if content == Content::List && separator == Separator::Sign(b',') && is_column_of_decimals(&all) {
        separator = Separator::Tab;
        all = split(&sample, separator);
    }
    let (above, rows) =
        all.split_at(first_row(&all).ok_or(if all.is_empty() { Cause::Empty } else { Cause::NoNumbers })?);

    let header = above.last().filter(|row| !is_count(row));
    for row in above {
        let (number, what) = (row.line.number(text), excerpt(row.line.text));
        let skipped = format!("skipped line {number} as a title or header: {what:?}");
        let is_plain = is_count(row) || numbers(row) == 0;
        notes.push(if is_plain { Note::remark(skipped) } else { Note::warning(skipped) });
    }
    let columns = columns::classify(header.map_or(&[], |row| &row.fields), rows, separator, content, notes);
    let layout = Layout { separator, mark: decimal_mark(text, rows, separator, &columns, notes)?, columns };
    let points = Points::from_vec(layout.read(text, rows[0].line.start..text.len())?, layout.dimension())?;

    // A number on its own above the rows may be skipped only if it counts them: otherwise it is a short row.
    if let Some(row) = above.first().filter(|row| is_count(row) && row.fields[0].parse() != Ok(points.len())) {
        let ragged = Cause::Ragged { expected: layout.columns.len(), found: 1 };
        return Err(ragged.at(Place::Line(row.line.number(text))));
    }
    Ok(points)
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

/// The commonest number of fields; among equals, the one met first.
pub(super) fn usual_width(rows: &[Row<'_>]) -> usize {
    let widths = || rows.iter().map(|row| row.fields.len());
    widths().rev().max_by_key(|&width| widths().filter(|&other| other == width).count()).unwrap_or(0)
}

fn is_count(row: &Row<'_>) -> bool {
    matches!(row.fields[..], [field] if is_digits(field))
}

/// Whether lines that split at commas are really one column with decimal commas, as a list of two columns must be.
fn is_column_of_decimals(all: &[Row<'_>]) -> bool {
    let mut rows = all.iter().skip_while(|row| row.fields.len() == 1 && is_word(row.fields[0]));
    let is_numbered =
        |first| count_from(first, all.iter().filter(|row| row.fields.len() == 2).map(|row| row.fields[0]));
    all.len() > 1 && rows.all(|row| is_number(row.line.text.trim_matches('"'))) && !is_numbered(0) && !is_numbered(1)
}

/// Where the rows of numbers begin. A line that may be a damaged row counts as a row, and so is reported.
fn first_row(all: &[Row<'_>]) -> Option<usize> {
    let body = &all[all.iter().position(|row| numbers(row) > 0)?..];
    let width = usual_width(body);
    let typical = body.iter().filter(|row| row.fields.len() == width).map(numbers).max()?;
    let is_row = |row: &Row<'_>| {
        let (numbers, words) = (numbers(row), row.fields.iter().filter(|field| is_word(field)).count());
        let has_letters = row.line.text.contains(char::is_alphabetic);
        let is_like_typical = row.fields.len() == width && numbers > 0 && numbers + 1 >= typical;
        is_like_typical || words == 0 && (numbers > 0 || !has_letters && row.line.text.contains(char::is_numeric))
    };
    let mut first = usize::from(width > 1 && is_count(&all[0]));
    first += all[first..].iter().position(is_row)?;
    // A title with a number in it can look like a row, but no row stands above the header.
    let is_header = |row: &Row<'_>| row.fields.len() == width && row.fields.iter().all(|field| is_word(field));
    let is_title = |row: &Row<'_>| numbers(row) < row.fields.len();
    let titles = all[first..].iter().take_while(|row| is_title(row) && !is_header(row)).count();
    if titles > 0 && titles < CONVINCING_ROWS && all.get(first + titles).is_some_and(is_header) {
        first += titles + 1;
    }
    first += usize::from(all.get(first).is_some_and(|row| is_numbered_header(row, &all[first + 1..])));
    (first < all.len()).then_some(first)
}

fn numbers(row: &Row<'_>) -> usize {
    row.fields.iter().filter(|field| is_number(field)).count()
}

/// Whether a line is the `0,1,2` with which pandas heads unnamed columns, and not a point.
fn is_numbered_header(row: &Row<'_>, below: &[Row<'_>]) -> bool {
    let is_fraction = |field: &&str| !is_digits(field.trim_start_matches('-'));
    match &row.fields[..] {
        ["", names @ ..] => count_from(0, names.iter().copied()) && below.iter().all(|row| !row.fields[0].is_empty()),
        names @ [_, _, ..] if count_from(0, names.iter().copied()) && below.len() >= CONVINCING_ROWS => {
            // With tabs or spaces, the empty name above the row numbers does not show.
            let is_indexed = below.iter().all(|row| row.fields.len() == names.len() + 1 && is_digits(row.fields[0]));
            is_indexed || below.iter().all(|row| row.fields.iter().all(is_fraction))
        }
        _ => false,
    }
}

/// The mark of the first value that shows one. Commas that could all group thousands are refused, unless the
/// separator is the semicolon, which goes with decimal commas.
pub(super) fn decimal_mark(
    text: &str,
    rows: &[Row<'_>],
    separator: Separator,
    columns: &[Column],
    notes: &mut Vec<Note>,
) -> Result<Mark, Fault> {
    let mut doubt = None;
    for row in rows {
        for (at, field) in row.fields.iter().enumerate().filter(|(at, _)| columns.get(*at) == Some(&Column::Value)) {
            match Mark::shown_by(field) {
                Some(Mark::Point) => return Ok(Mark::Point),
                Some(Mark::Comma) if may_be_thousands(field) && separator != Separator::Sign(b';') => {
                    doubt = doubt.or(Some((field, row.line, at)));
                }
                Some(Mark::Comma) => {
                    notes.push(Note::remark("read commas as decimal marks"));
                    return Ok(Mark::Comma);
                }
                None => {}
            }
        }
    }
    match doubt {
        Some((field, line, at)) => {
            Err(Cause::AmbiguousNumber(excerpt(field)).at(Place::Field(line.number(text), at + 1)))
        }
        // Every value so far is whole, so the rest of the file has to tell.
        None if separator == Separator::Sign(b';') && !text[rows[0].line.start..].contains('.') => Ok(Mark::Comma),
        None => Ok(Mark::Point),
    }
}
