//! The bytes of a file, of standard input, or of what either holds if it is packed by gzip.
//!
//! Invariant: a stream of unknown size ends in an error at a stated limit, and a cancelled read ends at the next block.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::rc::Rc;

use delone_geom::{Control, Stage};
use flate2::read::MultiGzDecoder;

use super::kind::{self, Kind};
use super::text;
use crate::Cause;
use crate::error::Fault;
use crate::format::extension;

/// The first bytes, which tell the kind. So a large file of the wrong kind is refused at once.
const HEAD: u64 = 4096;

/// The most that is read between two reports of progress.
const BLOCK: usize = 1 << 24;

/// The most bytes in a pipe, or in an unpacked archive.
const LARGEST_STREAM: u64 = 8 << 30;

/// An archive may unpack to this many bytes, and this many times its own. Numbers shrink to a tenth at best.
const FREELY_UNPACKED: u64 = 256 << 20;
const PACKING: u64 = 100;

/// A binary stream that declares more triangles than this is not taken for STL.
const MOST_TRIANGLES: u64 = 20_000_000;

pub(super) struct Source<'a> {
    pub(super) head: Vec<u8>,
    pub(super) rest: Box<dyn Read + 'a>,
    size: Option<u64>,
    /// In lower case, and without that of an archive.
    pub(super) extension: String,
}

impl<'a> Source<'a> {
    /// The path `-` is standard input.
    pub(super) fn open(path: &Path, control: &'a Control) -> Result<Self, Fault> {
        let file = (path != Path::new("-")).then(|| File::open(path)).transpose()?;
        let size = file
            .as_ref()
            .and_then(|file| file.metadata().ok())
            .filter(|about| about.is_file())
            .map(|about| about.len());
        let inner: Box<dyn Read> = file.map_or_else(|| Box::new(io::stdin()) as _, |file| Box::new(file) as _);
        let (stage, taken) = (Some(control.stage("read", size.unwrap_or(0) as usize)), Rc::new(Cell::new(0)));
        let limit = Box::new(move || if size.is_some() { u64::MAX } else { LARGEST_STREAM });
        let raw = Metered { inner, stage, limit, taken: taken.clone() };
        let source = Self::new(Box::new(raw), size, extension(path))?;
        if !source.head.starts_with(b"\x1f\x8b") {
            return Ok(source);
        }
        let inner_name = path.file_stem().filter(|_| source.extension == "gz").map_or(path, Path::new);
        let inner = Box::new(MultiGzDecoder::new(Cursor::new(source.head).chain(source.rest)));
        let limit = Box::new(move || (FREELY_UNPACKED + PACKING * taken.get()).min(LARGEST_STREAM));
        Self::new(Box::new(Metered { inner, stage: None, limit, taken: Rc::default() }), None, extension(inner_name))
    }

    /// Bytes that were read before.
    pub(super) fn of_bytes(bytes: &'a [u8], extension: &str) -> Result<Self, Fault> {
        Self::new(Box::new(bytes), Some(bytes.len() as u64), extension.to_owned())
    }

    fn new(mut rest: Box<dyn Read + 'a>, size: Option<u64>, extension: String) -> Result<Self, Fault> {
        let mut head = Vec::new();
        rest.by_ref().take(HEAD).read_to_end(&mut head)?;
        Ok(Self { head, rest, size, extension })
    }

    /// The kind, if it is a binary one that can be read.
    pub(super) fn binary_kind(&mut self) -> Result<Option<Kind>, Fault> {
        // Only its size gives binary STL away, so a stream is read as far as that would be.
        let triangles = self.head.get(80..).and_then(|rest| rest.first_chunk()).map(|count| u32::from_le_bytes(*count));
        if let Some(triangles) = triangles.map(u64::from).filter(|&count| count <= MOST_TRIANGLES)
            && self.size.is_none()
            && text::is_binary(&self.head)
        {
            self.rest.by_ref().take(50 * triangles + 85).read_to_end(&mut self.head)?;
            self.size = Some(self.head.len() as u64).filter(|&size| size == 84 + 50 * triangles);
        }
        Ok(kind::of_binary(&self.head, self.size, &self.extension))
    }

    /// All the bytes, and their number. A stream has to be read to its end for that.
    pub(super) fn into_sized(mut self) -> Result<(impl Read + 'a, u64), Fault> {
        let size =
            self.size.map_or_else(|| self.rest.read_to_end(&mut self.head).map(|_| self.head.len() as u64), Ok)?;
        Ok((Cursor::new(self.head).chain(self.rest), size))
    }

    pub(super) fn into_bytes(mut self) -> Result<Vec<u8>, Fault> {
        let expected = self.size.map_or(0, |size| size.saturating_sub(self.head.len() as u64) + 1);
        self.head.try_reserve_exact(expected as usize).map_err(|_| io::Error::from(io::ErrorKind::OutOfMemory))?;
        self.rest.read_to_end(&mut self.head)?;
        Ok(self.head)
    }
}

struct Metered<'a> {
    inner: Box<dyn Read + 'a>,
    stage: Option<Stage<'a>>,
    limit: Box<dyn Fn() -> u64>,
    taken: Rc<Cell<u64>>,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = buffer.len().min(BLOCK);
        let count = self.inner.read(&mut buffer[..room]).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData
                if self.stage.is_none() =>
            {
                io::Error::new(
                    io::ErrorKind::InvalidData,
                    format!("the gzip archive is damaged or cut short ({error})"),
                )
            }
            _ => error,
        })?;
        self.taken.set(self.taken.get() + count as u64);
        self.stage
            .iter()
            .try_for_each(|stage| stage.advance(count))
            .map_err(|stop| io::Error::other(Cause::from(stop)))?;
        if self.taken.get() > (self.limit)() {
            let what = if self.stage.is_some() { "a stream" } else { "an unpacked archive" };
            return Err(io::Error::other(Cause::TooLarge { what, limit: (self.limit)() }));
        }
        Ok(count)
    }
}
