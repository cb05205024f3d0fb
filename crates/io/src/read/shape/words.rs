//! The words of one line, read as numbers, counts, indices or a name, with the place of any that is not.

use std::str::SplitWhitespace;

use crate::error::{Fault, excerpt};
use crate::read::table::Mark;
use crate::read::text::Line;
use crate::{Cause, Place};

#[derive(Debug, Clone)]
pub(in crate::read) struct Words<'a> {
    file: &'a str,
    line: Line<'a>,
    rest: SplitWhitespace<'a>,
    taken: usize,
}

impl<'a> Words<'a> {
    pub(in crate::read) fn new(file: &'a str, line: Line<'a>) -> Self {
        Self { file, line, rest: line.text.split_whitespace(), taken: 0 }
    }

    /// A fault in the word that was asked for last.
    pub(in crate::read) fn fault(&self, cause: Cause) -> Fault {
        cause.at(Place::Field(self.line.number(self.file), self.taken))
    }

    pub(super) fn unexpected(&self, expected: &'static str, found: &str) -> Fault {
        self.fault(Cause::Unexpected { expected, found: excerpt(found) })
    }

    pub(super) fn line_fault(&self, cause: Cause) -> Fault {
        cause.at(self.place())
    }

    pub(super) fn place(&self) -> Place {
        Place::Line(self.line.number(self.file))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rest.clone().next().is_none()
    }

    pub(super) fn word(&mut self) -> Result<&'a str, Fault> {
        self.next().ok_or_else(|| self.fault(Cause::Missing))
    }

    /// A finite number. Programs that follow the locale write a decimal comma, and none groups thousands here.
    pub(super) fn number(&mut self) -> Result<f64, Fault> {
        let word = self.word()?;
        let value = Mark::Point.finite(word).or_else(|cause| Mark::Comma.finite(word).map_err(|_| cause));
        value.map_err(|cause| self.fault(cause))
    }

    pub(super) fn integer(&mut self) -> Result<i64, Fault> {
        let word = self.word()?;
        integer(word).ok_or_else(|| self.fault(Cause::NotWhole(excerpt(word))))
    }

    pub(in crate::read) fn size(&mut self) -> Result<u64, Fault> {
        let count = self.integer()?;
        u64::try_from(count).map_err(|_| self.fault(Cause::NegativeCount(count)))
    }

    /// One of `count` vertices, counted from 0.
    pub(in crate::read) fn vertex(&mut self, count: usize) -> Result<u32, Fault> {
        let index = self.integer()?;
        vertex(index, count).map_err(|cause| self.fault(cause))
    }

    /// The rest of the line. Only a `#` that stands alone starts a comment, and not before a number, as in `Wall # 3`.
    pub(super) fn name(&self) -> String {
        let whole = &self.file[self.line.start..self.line.end];
        let is_comment = |&at: &usize| {
            let (before, after) = (&whole[..at], whole[at..].trim_start_matches('#'));
            let is_alone =
                before.ends_with(char::is_whitespace) && after.chars().next().is_none_or(char::is_whitespace);
            is_alone && after.trim().parse::<u64>().is_err()
        };
        let end = whole.match_indices('#').map(|(at, _)| at).find(is_comment).unwrap_or(whole.len());
        let words = whole[..end].split_whitespace().skip(self.taken).filter(|&word| word != "\\");
        words.collect::<Vec<_>>().join(" ").trim_matches('"').to_owned()
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        self.taken += 1;
        self.rest.next()
    }
}

/// Also takes a whole number that is written as a float, as `numpy.savetxt` does by default.
pub(in crate::read) fn integer(word: &str) -> Option<i64> {
    word.parse().ok().or_else(|| whole(word.parse().ok()?))
}

pub(super) fn whole(value: f64) -> Option<i64> {
    (value as i64 as f64 == value).then_some(value as i64)
}

/// An index from 0, if it is that of one of `count` vertices.
pub(super) fn vertex(index: i64, count: usize) -> Result<u32, Cause> {
    u32::try_from(index).ok().filter(|&row| (row as usize) < count).ok_or(Cause::NoSuchVertex {
        index,
        count,
        first: 0,
    })
}
