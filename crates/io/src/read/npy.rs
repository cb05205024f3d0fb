//! NumPy's npy format, versions 1 to 3: a Python dictionary that describes an array, and then its bytes.

use std::io::{self, Read};

use crate::error::{Fault, excerpt};
use crate::{Cause, Note};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// Whole numbers of this size and above are not all doubles.
const EXACT_INTEGERS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

#[derive(Debug)]
struct Header {
    /// NumPy's code for the type, without the byte order.
    code: String,
    item_size: usize,
    big_endian: bool,
    fortran_order: bool,
    shape: Vec<u64>,
}

/// The numbers of an array, row after row.
pub(super) enum Values {
    Single(Vec<f32>),
    Double(Vec<f64>),
}

/// Reads a file of `size` bytes from its start: the numbers, and how many are in each row of the first axis.
pub(super) fn read(file: impl Read, size: u64, notes: &mut Vec<Note>) -> Result<(Vec<f64>, usize), Fault> {
    let (values, rows) = match read_array(file, size, false, notes)? {
        (Values::Double(values), rows) => (values, rows),
        (Values::Single(values), rows) => (values.into_iter().map(f64::from).collect(), rows),
    };
    let width = values.len() / rows;
    Ok((values, width))
}

/// The numbers, as doubles unless `keep_single` is set and they are singles, and the length of the first axis.
pub(super) fn read_array(
    mut file: impl Read,
    size: u64,
    keep_single: bool,
    notes: &mut Vec<Note>,
) -> Result<(Values, usize), Fault> {
    let (header, length) = Header::read(&mut file)?;
    let declared = header.shape.iter().fold(1u64, |product, &side| product.saturating_mul(side));
    let held = size.saturating_sub(length) / header.item_size as u64;
    if declared > held {
        let (rows, columns) = header.shape.split_first().map_or((1, &[][..]), |(&rows, rest)| (rows, rest));
        let found = columns.iter().fold(held, |held, &side| held / side);
        return Err(Cause::WrongCount { what: "rows", declared: rows, found }.into());
    }
    if declared == 0 {
        return Err(Cause::Empty.into());
    }
    let count = usize::try_from(declared).map_err(|_| io::Error::from(io::ErrorKind::OutOfMemory))?;
    let rows = header.shape.first().map_or(1, |&rows| rows as usize);
    if header.shape.len() > 2 {
        let text =
            format!("read the array of shape {:?} as {rows} points of {} coordinates", header.shape, count / rows);
        notes.push(Note::warning(text));
    }
    if declared < held {
        notes.push(Note::warning("more data follows the array, and was not read"));
    }
    let no_room = |()| io::Error::from(io::ErrorKind::OutOfMemory);
    if keep_single && header.code == "f4" {
        let mut values = bytemuck::try_zeroed_vec(count).map_err(no_room)?;
        if header.is_as_in_memory() {
            file.read_exact(bytemuck::cast_slice_mut(&mut values))?;
        } else {
            header.convert(&mut file, &mut values, f32::from_le_bytes)?;
        }
        return Ok((Values::Single(values), rows));
    }
    let mut values = bytemuck::try_zeroed_vec(count).map_err(no_room)?;
    header.fill(&mut file, &mut values)?;
    if matches!(header.code.as_str(), "i8" | "u8") && values.iter().any(|x| x.abs() >= EXACT_INTEGERS) {
        notes.push(Note::warning("integers beyond 2^53 were rounded to the nearest double"));
    }
    Ok((Values::Double(values), rows))
}

impl Header {
    /// The header, and the number of bytes up to its end.
    fn read(file: &mut impl Read) -> Result<(Self, u64), Fault> {
        let bad = |why: &str| Cause::BadHeader(format!("the npy header {why}"));
        let mut take = |count: u64| -> Result<Vec<u8>, Fault> {
            let mut bytes = Vec::new();
            let found = file.by_ref().take(count).read_to_end(&mut bytes)?;
            if found as u64 == count { Ok(bytes) } else { Err(bad("is cut short").into()) }
        };
        let length_size = match take(8)?[MAGIC.len()] {
            1 => 2,
            2 | 3 => 4,
            version => return Err(bad(&format!("has the unknown version {version}")).into()),
        };
        let length = take(length_size)?.iter().rev().fold(0, |length, &byte| length << 8 | u64::from(byte));
        let text = String::from_utf8_lossy(&take(length)?).replace('"', "'").replace(' ', "");
        let value = |key: &str| {
            text.split_once(&format!("'{key}':")).map(|(_, rest)| rest).ok_or_else(|| bad(&format!("has no {key}")))
        };

        let Some((descr, _)) = value("descr")?.strip_prefix('\'').and_then(|rest| rest.split_once('\'')) else {
            return Err(bad("describes records with named fields; save a plain array of numbers").into());
        };
        let code = descr.trim_start_matches(['<', '>', '|', '=']);
        if !["f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1"].contains(&code) {
            let why =
                format!("has the type {:?}; save the array as floats or integers of up to 64 bits", excerpt(descr));
            return Err(bad(&why).into());
        }
        let sides = value("shape")?.strip_prefix('(').and_then(|rest| rest.split_once(')'));
        // Python 2 wrote an L after a long integer.
        let shape = sides.and_then(|(sides, _)| {
            sides.split_terminator(',').map(|side| side.trim_end_matches('L').parse().ok()).collect()
        });
        let header = Self {
            code: code.to_owned(),
            item_size: usize::from(code.as_bytes()[1] - b'0'),
            big_endian: descr.starts_with('>'),
            fortran_order: value("fortran_order")?.starts_with("True"),
            shape: shape.ok_or_else(|| bad("has a shape that is not a list of sizes"))?,
        };
        Ok((header, 8 + length_size + length))
    }

    fn is_as_in_memory(&self) -> bool {
        !self.fortran_order && self.big_endian == cfg!(target_endian = "big")
    }

    /// Reads the array into `values`, row after row.
    fn fill(&self, file: &mut impl Read, values: &mut [f64]) -> io::Result<()> {
        match self.code.as_str() {
            "f8" if self.is_as_in_memory() => file.read_exact(bytemuck::cast_slice_mut(values)),
            "f8" => self.convert(file, values, f64::from_le_bytes),
            "f4" => self.convert(file, values, |bytes| f32::from_le_bytes(bytes).into()),
            "f2" => self.convert(file, values, |bytes| half(u16::from_le_bytes(bytes))),
            "i8" => self.convert(file, values, |bytes| i64::from_le_bytes(bytes) as f64),
            "i4" => self.convert(file, values, |bytes| i32::from_le_bytes(bytes).into()),
            "i2" => self.convert(file, values, |bytes| i16::from_le_bytes(bytes).into()),
            "i1" => self.convert(file, values, |bytes| i8::from_le_bytes(bytes).into()),
            "u8" => self.convert(file, values, |bytes| u64::from_le_bytes(bytes) as f64),
            "u4" => self.convert(file, values, |bytes| u32::from_le_bytes(bytes).into()),
            "u2" => self.convert(file, values, |bytes| u16::from_le_bytes(bytes).into()),
            _ => self.convert(file, values, |[byte]| byte.into()),
        }
    }

    /// Converts a block at a time, so that the file's own bytes are never all in memory.
    fn convert<const N: usize, T>(
        &self,
        file: &mut impl Read,
        values: &mut [T],
        from_le_bytes: impl Fn([u8; N]) -> T,
    ) -> io::Result<()> {
        const BLOCK: usize = 1 << 14;
        let (count, mut block) = (values.len(), vec![[0; N]; BLOCK]);
        let rows = self.shape.first().map_or(1, |&rows| rows as usize);
        let (mut row, mut run, mut column) = (0, 0, 0);
        for start in (0..count).step_by(BLOCK) {
            let items = &mut block[..BLOCK.min(count - start)];
            file.read_exact(items.as_flattened_mut())?;
            if self.big_endian {
                items.iter_mut().for_each(|item| item.reverse());
            }
            if !self.fortran_order {
                values[start..].iter_mut().zip(items).for_each(|(value, item)| *value = from_le_bytes(*item));
                continue;
            }
            for item in items {
                values[row * (count / rows) + column] = from_le_bytes(*item);
                row += 1;
                if row == rows {
                    (row, run) = (0, run + 1);
                    column = self.column_of(run);
                }
            }
        }
        Ok(())
    }

    /// The column that the given run of a Fortran-order array fills: its index with the later axes reversed.
    fn column_of(&self, run: usize) -> usize {
        let sides = self.shape.iter().skip(1).map(|&side| side as usize);
        sides.fold((0, run), |(column, rest), side| (column * side + rest % side, rest / side)).0
    }
}

/// The value of an IEEE 754 half-precision number.
fn half(bits: u16) -> f64 {
    let (exponent, fraction) = (bits >> 10 & 31, f64::from(bits & 1023));
    let steps = match exponent {
        0 => fraction,
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * f64::from(1u32 << (exponent - 1)),
    };
    steps / f64::from(1u32 << 24) * if bits >> 15 == 1 { -1.0 } else { 1.0 }
}
