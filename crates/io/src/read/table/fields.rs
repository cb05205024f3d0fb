//! Splits a line into fields, and finds out how from a sample of lines.

use super::number::{Mark, is_digits, is_number};
use super::{split, usual_width};
use crate::read::text::Line;

/// What stands between the fields of a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Separator {
    /// A run of spaces or tabs.
    Space,
    /// A run of tabs. Fields may hold spaces.
    Tab,
    /// Exactly one of this character, so that a field may be empty.
    Sign(u8),
}

impl Separator {
    /// The separator that makes rows of one length with the most digits in well-formed numbers; among equals, the
    /// rarer character.
    ///
    /// So `1,5;2,5` splits at the semicolon, `1,5 2,5` at the space, and `1,5` at the comma.
    pub(super) fn detect(sample: &[Line<'_>], mark: Option<Mark>) -> Self {
        let is_common = |sign: u8| {
            let rows = sample.iter().filter(|line| line.text.contains(|c: char| c.is_ascii_digit()));
            rows.map(|line| if line.text.as_bytes().contains(&sign) { 1 } else { -1 }).sum::<i32>() >= 0
        };
        let score = |separator: &Self| {
            let rows = split(sample, *separator);
            let width = usual_width(&rows);
            let fields = rows.iter().filter(|row| row.fields.len() == width).flat_map(|row| &row.fields);
            let digits: usize = fields
                .filter(|field| is_number(field))
                .map(|field| field.bytes().filter(u8::is_ascii_digit).count())
                .sum();
            (width > 1 && digits > 0, digits)
        };
        let signs = b",|;\t".iter().filter(|&&sign| is_common(sign) && (sign, mark) != (b',', Some(Mark::Comma)));
        let mut candidates = signs.map(|&sign| if sign == b'\t' { Self::Tab } else { Self::Sign(sign) }).peekable();
        match candidates.peek() {
            Some(_) => [Self::Space].into_iter().chain(candidates).max_by_key(score).unwrap_or(Self::Space),
            None => Self::Space,
        }
    }

    pub(in crate::read) fn fields(self, line: &str) -> Vec<&str> {
        let mut fields = Vec::new();
        self.split(line, &mut fields);
        fields
    }

    /// Replaces `fields` with those of `line`, trimmed and unquoted, without the empty ones at its end.
    pub(in crate::read) fn split<'a>(self, line: &'a str, fields: &mut Vec<&'a str>) {
        fields.clear();
        let mut rest = line;
        while !rest.is_empty() {
            if !matches!(self, Self::Sign(_)) || rest.starts_with(' ') {
                rest = rest.trim_ascii_start();
            }
            let quoted = rest.strip_prefix('"').and_then(quoted_length);
            let from = quoted.map_or(0, |length| length + 2);
            let tail = &rest.as_bytes()[from..];
            let found = match self {
                Self::Space => memchr::memchr2(b' ', b'\t', tail),
                Self::Tab => memchr::memchr(b'\t', tail),
                Self::Sign(sign) => memchr::memchr(sign, tail),
            };
            let end = found.map_or(rest.len(), |at| from + at);
            fields.push(bare(&rest[..end]));
            rest = rest.get(end + 1..).unwrap_or("");
        }
        while fields.last().is_some_and(|field| field.is_empty()) {
            fields.pop();
        }
    }
}

/// The length of a quoted text up to its closing quote. Two quotes together stand for one inside it.
fn quoted_length(inside: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + inside[from..].find('"')?;
        if !inside[at + 1..].starts_with('"') {
            return Some(at);
        }
        from = at + 2;
    }
}

#[inline]
fn bare(field: &str) -> &str {
    if let [b'-' | b'0'..=b'9', .., b'0'..=b'9'] = field.as_bytes() {
        return field;
    }
    let field = field.trim();
    let within = |quote: char| field.strip_prefix(quote)?.strip_suffix(quote);
    within('"').or_else(|| within('\'')).map_or(field, str::trim)
}

/// Whether fields count up in ones from `first`.
pub(super) fn count_from<'a>(first: usize, fields: impl IntoIterator<Item = &'a str>) -> bool {
    fields.into_iter().zip(first..).all(|(field, count)| is_digits(field) && field.parse() == Ok(count))
}
