//! Formats many rows in parallel, and writes them in order.

use std::io;
use std::path::Path;

use rayon::prelude::*;

use super::destination::Sink;
use crate::format::extension;

/// Writes what `format` appends for each row of `width` values.
pub(super) fn write_rows<T: Sync>(
    sink: &mut Sink<'_>,
    values: &[T],
    width: usize,
    format: impl Fn(&mut Vec<u8>, &[T]) + Sync,
) -> io::Result<()> {
    write_each(sink, values.len() / width, width, |bytes, row| format(bytes, &values[row * width..][..width]))
}

/// Writes what `format` appends for each of `count` rows, of roughly `width` values. One batch is written while the
/// next is formatted.
pub(super) fn write_each(
    sink: &mut Sink<'_>,
    count: usize,
    width: usize,
    format: impl Fn(&mut Vec<u8>, usize) + Sync,
) -> io::Result<()> {
    // Few enough for a batch to stay in the cache until it is written.
    const VALUES_IN_PIECE: usize = 1 << 14;
    let piece = VALUES_IN_PIECE.div_ceil(width);
    let pieces = (4 * rayon::current_num_threads()).min(count / piece + 1);
    let (mut ready, mut next) = (vec![Vec::new(); pieces], vec![Vec::new(); pieces]);
    let mut flush = |ready: &mut [Vec<u8>]| {
        ready.iter_mut().try_for_each(|bytes| {
            sink.write_all(bytes)?;
            bytes.clear();
            io::Result::Ok(())
        })
    };
    for batch in (0..count).step_by(piece * pieces) {
        let fill = |(at, bytes): (usize, &mut Vec<u8>)| {
            // The headers of the buffers share a cache line, so each is moved out while it grows.
            let (mut own, start) = (std::mem::take(bytes), batch + at * piece);
            (start..count.min(start + piece)).for_each(|row| format(&mut own, row));
            *bytes = own;
        };
        rayon::join(|| flush(&mut ready), || next.par_iter_mut().enumerate().for_each(fill)).0?;
        std::mem::swap(&mut ready, &mut next);
    }
    flush(&mut ready)
}

/// Writes a line for each row: `prefix`, then its numbers.
pub(super) fn write_numbers(
    sink: &mut Sink<'_>,
    values: &[f64],
    width: usize,
    prefix: &str,
    gap: u8,
) -> io::Result<()> {
    write_rows(sink, values, width, |line, row| {
        line.extend_from_slice(prefix.as_bytes());
        push_numbers(line, row, gap, b'\n');
    })
}

/// Appends the shortest decimals that read back as the same doubles, with `gap` between them and `end` after them.
#[inline]
pub(super) fn push_numbers(line: &mut Vec<u8>, values: &[f64], gap: u8, end: u8) {
    for (at, &value) in values.iter().enumerate() {
        line.extend_from_slice(ryu::Buffer::new().format(value).as_bytes());
        line.push(if at + 1 == values.len() { end } else { gap });
    }
}

/// What stands between the columns of a table with this name.
pub(super) fn separator(path: &Path, otherwise: u8) -> u8 {
    match extension(path).as_str() {
        "csv" => b',',
        "tsv" => b'\t',
        _ => otherwise,
    }
}

/// Writes a line for each row: `prefix`, then the indices counted from `base`.
pub(super) fn write_index_rows(
    sink: &mut Sink<'_>,
    indices: &[u32],
    width: usize,
    prefix: &str,
    base: u32,
) -> io::Result<()> {
    write_rows(sink, indices, width, |line, row| {
        if !prefix.is_empty() {
            line.extend_from_slice(prefix.as_bytes());
        }
        for (at, &index) in row.iter().enumerate() {
            push_index(line, index + base, if at + 1 == width { b'\n' } else { b' ' });
        }
    })
}

/// Appends an index and one more byte.
///
/// Up to eight digits are worked out side by side in one word and stored at once, with no branch on their number.
#[inline]
pub(super) fn push_index(line: &mut Vec<u8>, index: u32, after: u8) {
    if index < 100_000_000 {
        // Each step halves the lanes: x / 100 is x · 10486 >> 20 below 10^4, and x / 10 is x · 103 >> 10 below 100.
        let fours = u64::from(index / 10_000) | u64::from(index % 10_000) << 32;
        let hundreds = (fours * 10_486) >> 20 & 0x7f_0000_007f;
        let twos = hundreds | (fours - 100 * hundreds) << 16;
        let tens = (twos * 103) >> 10 & 0xf_000f_000f_000f;
        let digits = tens | (twos - 10 * tens) << 8;
        let zeros = (digits | 1 << 56).trailing_zeros() / 8;
        line.extend_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
        line.truncate(line.len() - zeros as usize);
    } else {
        line.extend_from_slice(index.to_string().as_bytes());
    }
    line.push(after);
}
