//! The numbers of a matrix in a text file, and the lengths of its rows.

use std::io::Read;

use rayon::prelude::*;

use super::layout::Rows;
use crate::error::{Fault, excerpt};
use crate::read::ReadOptions;
use crate::read::kind::{self, Kind};
use crate::read::source::Source;
use crate::read::table::{Mark, Separator, is_word};
use crate::read::text::{self, Line};
use crate::{Cause, Note, Place};

/// The bytes that are read at a time.
const BLOCK: u64 = 1 << 22;

/// The lines that tell how numbers are written.
const SAMPLE: usize = 12;

#[derive(Debug, Default)]
struct Reader {
    values: Vec<f64>,
    rows: Rows,
    style: Option<(Separator, Mark)>,
    /// The lines before the block.
    lines: usize,
    /// The numbers so far of a line that is longer than a block.
    open: usize,
    has_labels: bool,
}

pub(super) fn read(
    source: Source<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<(Vec<f64>, Rows), Fault> {
    let Source { head: mut bytes, rest: mut file, extension, .. } = source;
    let (wide, mut reader) = (text::encoding(&bytes, &extension)?, Reader::default());
    loop {
        // The two bytes of a character in UTF-16 could be parted, so that is read whole.
        let is_last = file.by_ref().take(if wide.is_some() { u64::MAX } else { BLOCK }).read_to_end(&mut bytes)? == 0;
        let line_end = || memchr::memrchr(b'\n', &bytes).or_else(|| memchr::memrchr(b'\r', &bytes[..bytes.len() - 1]));
        let field_end = || [b';', b'\t', b' ', b','].into_iter().find_map(|sign| memchr::memrchr(sign, &bytes));
        let (end, is_cut) = match (is_last || wide.is_some(), bytes.len() as u64 > BLOCK) {
            (true, _) => (bytes.len(), false),
            (_, false) => continue,
            _ => line_end().map_or_else(|| (field_end().map_or(bytes.len(), |at| at + 1), true), |at| (at + 1, false)),
        };
        let rest = bytes.split_off(end);
        let block = text::decode_block(std::mem::replace(&mut bytes, rest), wide).text;
        reader.take(&block, is_cut, (&extension, options), notes)?;
        if is_last {
            notes.extend(reader.has_labels.then(|| Note::remark("left out column 1 as the names of the rows")));
            return Ok((reader.values, reader.rows));
        }
    }
}

impl Reader {
    fn take(
        &mut self,
        block: &str,
        is_cut: bool,
        (extension, options): (&str, &ReadOptions),
        notes: &mut Vec<Note>,
    ) -> Result<(), Fault> {
        let mut lines: Vec<Line<'_>> = text::lines(block, 0).collect();
        if let Some(skipped) = options.skipped.filter(|&skipped| skipped > self.lines) {
            let start = text::after_lines(block, skipped - self.lines);
            lines.retain(|line| line.start >= start);
        }
        if self.style.is_none() && !lines.is_empty() {
            if kind::of_text(block, extension).map_err(Cause::Unsupported)? != Kind::Table {
                return Err(Cause::HoldsCoordinates.into());
            }
            let (separator, mark) = style(&lines[..SAMPLE.min(lines.len())], options.mark);
            for line in lines.drain(..if options.skipped.is_some() { 0 } else { headings(&lines, separator) }) {
                let (number, what) = (self.lines + line.number(block), excerpt(line.text));
                notes.push(Note::remark(format!("skipped line {number} as a title or header: {what:?}")));
            }
            self.style = Some((separator, mark));
        }
        // The line that was cut may have had nothing more on it.
        if self.open > 0 && lines.first().is_none_or(|first| first.start > 0) {
            self.rows.push(std::mem::take(&mut self.open));
        }
        let pieces = lines.par_chunks(lines.len().div_ceil(32).max(1)).map(|lines| self.parse(block, lines));
        let mut lengths = Vec::new();
        for piece in pieces.collect::<Vec<_>>() {
            let (values, rows, has_labels) = piece?;
            self.values.try_reserve(values.len()).map_err(|_| std::io::Error::from(std::io::ErrorKind::OutOfMemory))?;
            self.values.extend(values);
            lengths.extend(rows);
            self.has_labels |= has_labels;
        }
        if let Some(first) = lengths.first_mut() {
            *first += std::mem::take(&mut self.open);
        }
        self.open = lengths.pop_if(|_| is_cut).unwrap_or(0);
        lengths.into_iter().filter(|&length| length > 0).for_each(|length| self.rows.push(length));
        self.lines += memchr::memchr_iter(b'\n', block.as_bytes()).count();
        Ok(())
    }

    /// The numbers on some lines, how many are on each, and whether any starts with a name.
    fn parse(&self, block: &str, lines: &[Line<'_>]) -> Result<(Vec<f64>, Vec<usize>, bool), Fault> {
        let (separator, mark) = self.style.unwrap_or((Separator::Space, Mark::Point));
        let (mut values, mut lengths, mut fields, mut has_labels) = (Vec::new(), Vec::new(), Vec::new(), false);
        for line in lines {
            separator.split(line.text, &mut fields);
            let is_named = fields.first().is_some_and(|first| is_name(first, line));
            // A spreadsheet leaves the cells before an upper triangle empty.
            let first = usize::from(is_named)
                + fields[usize::from(is_named)..].iter().take_while(|field| field.is_empty()).count();
            for (at, field) in fields.iter().enumerate().skip(first) {
                let place = || Place::Field(self.lines + line.number(block), self.open + at + 1);
                values.push(mark.any(field).map_err(|cause| cause.at(place()))?);
            }
            lengths.push(fields.len() - first);
            has_labels |= is_named;
        }
        Ok((values, lengths, has_labels))
    }
}

/// R quotes the names of rows, which are numbers unless it was given others, and leaves the values bare.
fn is_name(field: &str, line: &Line<'_>) -> bool {
    is_word(field) || line.text.starts_with('"') && !line.text.ends_with('"')
}

/// The lines above the numbers: titles, the names of the columns, and the count with which PHYLIP starts.
fn headings(lines: &[Line<'_>], separator: Separator) -> usize {
    let fields = |at: usize| lines.get(at).map_or(Vec::new(), |line| separator.fields(line.text));
    let is_heading = |at: usize| match &fields(at)[..] {
        [count] if count.parse::<usize>().is_ok() => at == 0 && fields(1).first().is_some_and(|first| is_word(first)),
        [_] | [] => !lines[at].text.contains(char::is_numeric) || is_word(lines[at].text),
        [first, rest @ ..] => {
            // The names of columns can be numbers, but then the corner above the names of the rows is empty.
            let is_corner = first.is_empty() && fields(at + 1).first().is_some_and(|below| !below.is_empty());
            let is_quoted =
                lines[at].text.ends_with('"') && lines.get(at + 1).is_some_and(|line| !line.text.ends_with('"'));
            is_corner || is_quoted || is_word(first) && rest.iter().any(|field| is_word(field))
        }
    };
    (0..lines.len().min(SAMPLE)).take_while(|&at| is_heading(at)).count()
}

/// Rows differ in length, so the separator is told from the signs that stand between digits.
fn style(sample: &[Line<'_>], given: Option<Mark>) -> (Separator, Mark) {
    let numeric = sample.iter().map(|line| line.text.as_bytes()).filter(|line| {
        line.iter().filter(|byte| byte.is_ascii_digit()).count()
            > line.iter().filter(|byte| byte.is_ascii_alphabetic()).count()
    });
    let lines: Vec<&[u8]> = numeric.collect();
    let has = |sign: u8| lines.iter().any(|line| line.contains(&sign));
    let follows_digit =
        |sign: u8| lines.iter().flat_map(|line| line.windows(2)).any(|two| two[0].is_ascii_digit() && two[1] == sign);
    let separator = match [b';', b'|'].into_iter().find(|&sign| has(sign)) {
        Some(sign) => Separator::Sign(sign),
        None if given != Some(Mark::Comma)
            && has(b',')
            && (has(b'.') || !follows_digit(b' ') && !follows_digit(b'\t')) =>
        {
            Separator::Sign(b',')
        }
        None if has(b'\t') => Separator::Tab,
        None => Separator::Space,
    };
    let is_comma = separator != Separator::Sign(b',') && has(b',') && !has(b'.');
    (separator, given.unwrap_or(if is_comma { Mark::Comma } else { Mark::Point }))
}
