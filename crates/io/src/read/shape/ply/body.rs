//! The values after a PLY header, as text or in either byte order.

use super::header::{Element, Encoding, Scalar};
use crate::error::Fault;
use crate::read::shape::Words;
use crate::{Cause, Note, Place};

/// A series of records, each a series of values.
pub(super) trait Body {
    /// Moves to a record. Its faults, and those of its values, are given the place that it has.
    fn start(&mut self, element: &Element, record: u64) -> Result<(), Fault>;
    /// The next value, which must be finite.
    fn value(&mut self, scalar: Scalar) -> Result<f64, Fault>;
    fn skip(&mut self, scalar: Scalar) -> Result<(), Fault>;
    fn end(&mut self) -> Result<(), Fault>;
    /// A fault in the last value.
    fn fault(&self, cause: Cause) -> Fault;
    /// Accounts for whatever follows the last record.
    fn finish(self, notes: &mut Vec<Note>) -> Result<(), Fault>;
}

/// What a message calls one record of an element, and several.
fn nouns(element: &Element) -> [&'static str; 2] {
    match element.name.as_str() {
        "vertex" => ["vertex", "vertices"],
        "face" => ["face", "faces"],
        "edge" => ["edge", "edges"],
        _ => ["record", "records of one element"],
    }
}

/// One record a line.
pub(super) struct Text<'a, I> {
    pub(super) lines: I,
    pub(super) words: Words<'a>,
}

impl<'a, I: Iterator<Item = Words<'a>>> Body for Text<'a, I> {
    fn start(&mut self, element: &Element, found: u64) -> Result<(), Fault> {
        let short = || Cause::WrongCount { what: nouns(element)[1], declared: element.count, found };
        self.words = self.lines.next().ok_or_else(short)?;
        Ok(())
    }

    fn value(&mut self, _: Scalar) -> Result<f64, Fault> {
        self.words.number()
    }

    fn skip(&mut self, _: Scalar) -> Result<(), Fault> {
        self.words.word().map(drop)
    }

    fn end(&mut self) -> Result<(), Fault> {
        self.words.next().map_or(Ok(()), |word| Err(self.words.unexpected("the end of the record", word)))
    }

    fn fault(&self, cause: Cause) -> Fault {
        self.words.fault(cause)
    }

    fn finish(mut self, _: &mut Vec<Note>) -> Result<(), Fault> {
        let Some(mut words) = self.lines.next() else { return Ok(()) };
        let word = words.word()?;
        Err(words.unexpected("no more records than the header declares", word))
    }
}

pub(super) struct Binary<'a> {
    bytes: &'a [u8],
    encoding: Encoding,
    nouns: [&'static str; 2],
    declared: u64,
    record: u64,
}

impl<'a> Binary<'a> {
    pub(super) fn new(bytes: &'a [u8], encoding: Encoding) -> Self {
        Self { bytes, encoding, nouns: [""; 2], declared: 0, record: 0 }
    }

    #[inline]
    fn take(&mut self, scalar: Scalar) -> Result<&'a [u8], Fault> {
        let short = || Cause::WrongCount { what: self.nouns[1], declared: self.declared, found: self.record }.into();
        self.bytes.split_off(..scalar.size()).ok_or_else(short)
    }
}

impl Body for Binary<'_> {
    fn start(&mut self, element: &Element, record: u64) -> Result<(), Fault> {
        if record == 0 {
            (self.nouns, self.declared) = (nouns(element), element.count);
        }
        self.record = record;
        Ok(())
    }

    #[inline]
    fn value(&mut self, scalar: Scalar) -> Result<f64, Fault> {
        let (bytes, append) = (self.take(scalar)?.iter(), |bits: u64, &byte: &u8| bits << 8 | u64::from(byte));
        let bits = if self.encoding == Encoding::BigEndian { bytes.fold(0, append) } else { bytes.rfold(0, append) };
        let value = match scalar {
            Scalar::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        };
        if value.is_finite() { Ok(value) } else { Err(self.fault(Cause::NotFinite(value.to_string()))) }
    }

    fn skip(&mut self, scalar: Scalar) -> Result<(), Fault> {
        self.take(scalar).map(drop)
    }

    fn end(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    fn fault(&self, cause: Cause) -> Fault {
        cause.at(Place::Record(self.nouns[0], self.record as usize))
    }

    fn finish(self, notes: &mut Vec<Note>) -> Result<(), Fault> {
        if !self.bytes.trim_ascii().is_empty() {
            notes.push(Note::warning(format!("left out {} bytes after the last record", self.bytes.len())));
        }
        Ok(())
    }
}
