//! Turns the bytes of a text file into UTF-8 with line feeds. It is the only place that knows about encodings.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::kind;
use super::source::Source;
use crate::error::Fault;
use crate::{Cause, Place};

/// How spreadsheets and Microsoft's C library write values that are not numbers.
pub(super) const FAILED: [&str; 11] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#INF", "#IND", "#QNAN", "#SNAN"];

#[derive(Debug)]
pub(super) struct Decoded {
    pub(super) text: String,
    /// Whether some lines are not UTF-8, and were taken for Windows-1252.
    pub(super) is_guessed: bool,
}

/// The longest line, in bytes: a million coordinates, or as many weights in one row.
const LONGEST_LINE: usize = 32 << 20;

/// Reads all of a file, unless its first bytes show that it is not text.
pub(super) fn read(source: Source<'_>) -> Result<Decoded, Fault> {
    let wide = encoding(&source.head, &source.extension)?;
    let decoded = decode(source.into_bytes()?, wide)?;
    let (bytes, mut start) = (decoded.text.as_bytes(), 0);
    while let Some(window) = bytes.get(start..=start + LONGEST_LINE) {
        let too_long = || Cause::TooLarge { what: "a line", limit: LONGEST_LINE as u64 };
        let place = || Place::Line(Line { text: "", start, end: start }.number(&decoded.text));
        start += memchr::memrchr(b'\n', window).ok_or_else(|| too_long().at(place()))? + 1;
    }
    Ok(decoded)
}

/// The byte order if the first `bytes` of a file are UTF-16. Fails if they show that it is not text.
pub(super) fn encoding(bytes: &[u8], extension: &str) -> Result<Option<&'static Encoding>, Fault> {
    if bytes.is_empty() {
        return Err(Cause::Empty.into());
    }
    if let Some(kind) = kind::of_head(bytes, extension) {
        return Err(Cause::Unsupported(kind).into());
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Cause::Unsupported("UTF-32 text, to be saved as UTF-8 first").into());
    }
    if is_binary(bytes) {
        return Err(Cause::Unsupported("a binary file of an unknown kind").into());
    }
    Ok(utf16(bytes))
}

/// Whether the first bytes of a file have control characters that no text has.
pub(super) fn is_binary(head: &[u8]) -> bool {
    utf16(head).unwrap_or(UTF_8).decode(head).0.bytes().any(|byte| byte < b'\t')
}

/// Decodes UTF-16 in the given byte order, or else each line as UTF-8 or Windows-1252.
pub(super) fn decode(bytes: Vec<u8>, wide: Option<&'static Encoding>) -> Result<Decoded, Fault> {
    Some(decode_block(bytes, wide)).filter(|decoded| !decoded.text.trim_start().is_empty()).ok_or(Cause::Empty.into())
}

/// As [`decode`], for a part of a file, which may be blank.
pub(super) fn decode_block(bytes: Vec<u8>, wide: Option<&'static Encoding>) -> Decoded {
    // Code pages agree on digits and separators, so taking the wrong one can garble only a header or a name.
    let (mut text, is_guessed) = match wide {
        Some(encoding) => (encoding.decode(&bytes).0.into_owned(), false),
        None => String::from_utf8(bytes).map_or_else(|not| (guess(not.as_bytes()), true), |text| (text, false)),
    };
    // Files that were joined have a byte-order mark at each seam, and DOS ends a file with Control-Z.
    if memchr::memmem::find(text.as_bytes(), "\u{feff}".as_bytes()).is_some() {
        text = text.replace('\u{feff}', "");
    }
    text.truncate(text.trim_end_matches('\x1a').len());
    let is_alone = |at: usize| !matches!(text.as_bytes().get(at + 1), Some(b'\n' | b'\r'));
    if memchr::memchr_iter(b'\r', text.as_bytes()).any(is_alone) {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Decoded { text, is_guessed }
}

fn guess(bytes: &[u8]) -> String {
    let lines =
        bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).split_inclusive(|byte| b"\r\n".contains(byte));
    lines
        .map(|line| str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into))
        .collect()
}

/// The byte order of UTF-16 text: from its mark, or else from the zero byte that each ASCII character has.
fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let mostly_zero =
        |side: usize| 4 * head.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count() > head.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

/// A line without its comment and the space around it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) text: &'a str,
    /// Where the line starts in the file's text.
    pub(super) start: usize,
    /// Where the next one starts.
    pub(super) end: usize,
}

impl Line<'_> {
    /// The line's number in `text`, from 1. It is counted afresh, so this is for messages only.
    pub(super) fn number(&self, text: &str) -> usize {
        memchr::memchr_iter(b'\n', &text.as_bytes()[..self.start]).count() + 1
    }
}

/// The lines from offset `start` on that are neither empty nor comments.
pub(super) fn lines(text: &str, mut start: usize) -> impl Iterator<Item = Line<'_>> {
    std::iter::from_fn(move || {
        while start < text.len() {
            let rest = &text[start..];
            let next = |from: usize| memchr::memchr(b'\n', &rest.as_bytes()[from..]).map(|at| from + at);
            let (kept, length) = match memchr::memchr2(b'\n', b'#', rest.as_bytes()) {
                Some(at) if rest.as_bytes()[at] == b'#' => {
                    let length = next(at).unwrap_or(rest.len());
                    (comment_start(&rest[..length]), length)
                }
                at => (at.unwrap_or(rest.len()), at.unwrap_or(rest.len())),
            };
            let line = Line { text: rest[..kept].trim(), start, end: text.len().min(start + length + 1) };
            start = line.end;
            if !matches!(line.text.as_bytes(), [] | [b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..]) {
                return Some(line);
            }
        }
        None
    })
}

/// The offset after the first `count` lines, empty ones included.
pub(super) fn after_lines(text: &str, count: usize) -> usize {
    count
        .checked_sub(1)
        .map_or(0, |last| memchr::memchr_iter(b'\n', text.as_bytes()).nth(last).map_or(text.len(), |at| at + 1))
}

/// Where the comment on a line starts, or the line's length. A sign that belongs to a value starts none.
fn comment_start(line: &str) -> usize {
    let mut quoted = false;
    for (at, byte) in line.bytes().enumerate() {
        quoted ^= byte == b'"';
        if byte == b'#' && !quoted && !FAILED.iter().any(|value| line[at..].starts_with(value)) {
            return at;
        }
    }
    line.len()
}
