//! Reads the rows of a table whose layout is known, in parallel.
//!
//! The text is cut at line ends into pieces of a fixed size, so the values, and the first fault, do not depend on the
//! number of threads.

use std::ops::Range;

use rayon::prelude::*;

use super::fields::Separator;
use super::number::{Mark, is_missing};
use crate::error::{Fault, excerpt};
use crate::read::ReadOptions;
use crate::read::text::lines;
use crate::{Cause, Place};

/// What a column is taken for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Column {
    Value,
    LeftOut,
    /// A spacer, which has to stay empty.
    Empty,
}

#[derive(Debug)]
pub(in crate::read) struct Layout {
    pub(in crate::read) separator: Separator,
    pub(in crate::read) mark: Mark,
    pub(in crate::read) columns: Vec<Column>,
}

impl Layout {
    pub(in crate::read) fn dimension(&self) -> usize {
        self.columns.iter().filter(|&&column| column == Column::Value).count()
    }

    /// The values in a range of whole lines of `text`, row after row.
    pub(in crate::read) fn read(
        &self,
        text: &str,
        range: Range<usize>,
        options: &ReadOptions,
    ) -> Result<Vec<f64>, Fault> {
        const PIECE: usize = 1 << 18;
        let (text, mut start, mut pieces) = (&text[..range.end], range.start, Vec::new());
        while start < text.len() {
            let from = text.len().min(start + PIECE);
            let end = memchr::memchr(b'\n', &text.as_bytes()[from..]).map_or(text.len(), |at| from + at + 1);
            pieces.push(start..end);
            start = end;
        }
        // A batch at a time keeps the second copy of the values small, and stops soon after a fault.
        let mut values = Vec::new();
        for batch in pieces.chunks(4 * rayon::current_num_threads()) {
            let read: Vec<_> = batch
                .par_iter()
                .map(|piece| self.read_piece(&text[..piece.end], piece.start, options.is_lenient))
                .collect();
            options.control.check()?;
            for piece in read {
                values.extend(piece?);
            }
        }
        Ok(values)
    }

    fn read_piece(&self, text: &str, start: usize, is_lenient: bool) -> Result<Vec<f64>, Fault> {
        let (mut values, mut fields) = (Vec::new(), Vec::new());
        // A label at the end of a row may be left empty, unless nothing would show that a field is missing.
        let needed = match self.separator {
            Separator::Sign(_) => {
                self.columns.iter().rposition(|&column| column == Column::Value).map_or(0, |at| at + 1)
            }
            _ => self.columns.len(),
        };
        for line in lines(text, start) {
            self.separator.split(line.text, &mut fields);
            if fields.is_empty() {
                continue;
            }
            for (at, (&field, column)) in fields.iter().zip(&self.columns).enumerate() {
                let place = || Place::Field(line.number(text), at + 1);
                match column {
                    Column::Value if is_lenient && (field.is_empty() || is_missing(field)) => values.push(f64::NAN),
                    Column::Value if is_lenient => {
                        values.push(self.mark.any(field).map_err(|cause| cause.at(place()))?)
                    }
                    Column::Value => values.push(self.mark.finite(field).map_err(|cause| cause.at(place()))?),
                    Column::Empty if !field.is_empty() => return Err(Cause::Stray(excerpt(field)).at(place())),
                    Column::Empty | Column::LeftOut => {}
                }
            }
            if !(needed..=self.columns.len()).contains(&fields.len()) {
                let ragged = Cause::Ragged { expected: self.columns.len(), found: fields.len() };
                return Err(ragged.at(Place::Line(line.number(text))));
            }
        }
        Ok(values)
    }
}
