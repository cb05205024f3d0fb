//! Reads one field as a number, however a program or a locale spelled it.

use crate::Cause;
use crate::error::excerpt;
use crate::read::text::FAILED;

/// The character that stands before the fraction. A file has one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Mark {
    Point,
    Comma,
}

impl Mark {
    /// The mark that a field can only be read with, if there is just one.
    pub(super) fn shown_by(field: &str) -> Option<Self> {
        match (Self::Point.read(field), Self::Comma.read(field)) {
            (Some(_), None) => Some(Self::Point),
            (None, Some(_)) => Some(Self::Comma),
            _ => None,
        }
    }

    /// The finite number in a field.
    #[inline]
    pub(in crate::read) fn finite(self, field: &str) -> Result<f64, Cause> {
        self.any(field)
            .and_then(|value| if value.is_finite() { Ok(value) } else { Err(Cause::NotFinite(excerpt(field))) })
    }

    /// The number in a field, finite or not.
    #[inline]
    pub(in crate::read) fn any(self, field: &str) -> Result<f64, Cause> {
        match self.read(field) {
            Some(value) => Ok(value),
            None if field.is_empty() => Err(Cause::Missing),
            None if is_number(field) => Err(Cause::AmbiguousNumber(excerpt(field))),
            None => Err(Cause::NotANumber(excerpt(field))),
        }
    }

    #[inline]
    fn read(self, field: &str) -> Option<f64> {
        if self == Self::Point
            && let Ok(value) = field.parse()
        {
            return Some(value);
        }
        self.respell(field)
    }

    /// Allows for a decimal comma, grouped thousands, Fortran's exponent and a typographic minus.
    fn respell(self, field: &str) -> Option<f64> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = field.split_once(mark).map_or((field, None), |(whole, rest)| (whole, Some(rest)));
        // Without a fraction, "1,234" could be a decimal and "1 234" two numbers; and "1," ends with a separator.
        let is_gap = |c: char| {
            matches!(c, '\'' | '’' | '\u{a0}' | '\u{2009}' | '\u{202f}')
                || fraction.is_some() && (c == other || c == ' ')
        };
        if whole.contains(is_gap) && !is_grouped(whole, is_gap) || fraction == Some("") && self == Self::Comma {
            return None;
        }
        let mut plain = String::with_capacity(field.len());
        for c in whole.chars().filter(|&c| !is_gap(c)).chain(field[whole.len()..].chars()) {
            plain.push(match c {
                _ if c == mark => '.',
                _ if c == other => return None,
                '−' | '–' => '-',
                'D' | 'd' => 'e',
                _ => c,
            });
        }
        plain.parse().ok()
    }
}

/// Whether digits, perhaps signed, come in threes after a first group that does not start with zero.
fn is_grouped(whole: &str, is_gap: impl Fn(char) -> bool) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+', '−']).split(is_gap);
    groups.next().is_some_and(|first| is_digits(first) && first.len() <= 3 && !first.starts_with('0'))
        && groups.all(|group| is_digits(group) && group.len() == 3)
}

/// Whether a field like "12,345" or "12.345" could be a whole number with its thousands grouped.
pub(super) fn may_be_thousands(field: &str) -> bool {
    is_grouped(field, |c| c == ',' || c == '.')
}

pub(super) fn is_digits(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a field is a number, finite or not, with either mark.
pub(super) fn is_number(field: &str) -> bool {
    Mark::Point.read(field).is_some() || Mark::Comma.read(field).is_some()
}

/// Whether a field is a way to say that there is no number.
pub(super) fn is_missing(field: &str) -> bool {
    const MISSING: [&str; 6] = ["na", "n/a", "null", "none", "nil", "missing"];
    MISSING.iter().any(|word| field.eq_ignore_ascii_case(word)) || FAILED.contains(&field)
}

/// Whether a field is a name: neither a number, nor a damaged one, nor a missing one.
pub(in crate::read) fn is_word(field: &str) -> bool {
    field.starts_with(char::is_alphabetic) && !is_number(field) && !is_missing(field)
}
