//! The header of a PLY file: its elements, and the types of their properties.

use rustc_hash::FxHashMap;

use crate::Cause;
use crate::error::Fault;
use crate::read::shape::Words;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// A type of number, with its size in bytes.
#[derive(Debug, Clone, Copy)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

#[derive(Debug)]
pub(super) struct Property {
    /// In lower case.
    pub(super) name: String,
    /// For a list, the type of its length.
    pub(super) length: Option<Scalar>,
    pub(super) value: Scalar,
}

#[derive(Debug)]
pub(super) struct Element {
    /// In lower case.
    pub(super) name: String,
    pub(super) count: u64,
    pub(super) properties: Vec<Property>,
}

#[derive(Debug)]
pub(super) struct Header {
    pub(super) encoding: Encoding,
    pub(super) elements: Vec<Element>,
    /// From lines such as `comment patch 0 inlet`.
    pub(super) patch_names: FxHashMap<i64, String>,
}

impl Scalar {
    pub(super) fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }

    fn read(words: &mut Words<'_>) -> Result<Self, Fault> {
        let word = words.word()?;
        Ok(match word.to_ascii_lowercase().as_str() {
            "char" | "int8" => Self::Signed(1),
            "short" | "int16" => Self::Signed(2),
            "int" | "int32" => Self::Signed(4),
            "int64" => Self::Signed(8),
            "uchar" | "uint8" => Self::Unsigned(1),
            "ushort" | "uint16" => Self::Unsigned(2),
            "uint" | "uint32" => Self::Unsigned(4),
            "uint64" => Self::Unsigned(8),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return Err(words.unexpected("a PLY type such as float or int", word)),
        })
    }
}

impl Header {
    /// Reads up to and including `end_header`.
    pub(super) fn read<'a>(lines: &mut impl Iterator<Item = Words<'a>>) -> Result<Self, Fault> {
        let (mut encoding, mut elements, mut patch_names) = (None, Vec::<Element>::new(), FxHashMap::default());
        for mut words in lines {
            let keyword = words.word()?;
            match keyword.to_ascii_lowercase().as_str() {
                "format" => {
                    let name = words.word()?;
                    encoding = Some(match name.to_ascii_lowercase().as_str() {
                        "ascii" => Encoding::Text,
                        "binary_little_endian" => Encoding::LittleEndian,
                        "binary_big_endian" => Encoding::BigEndian,
                        _ => return Err(words.unexpected("ascii, binary_little_endian or binary_big_endian", name)),
                    });
                }
                "element" => {
                    let name = words.word()?.to_ascii_lowercase();
                    elements.push(Element { name, count: words.size()?, properties: Vec::new() });
                }
                "property" => {
                    let element = elements.last_mut().ok_or_else(|| words.unexpected("an element", keyword))?;
                    let is_list = words.clone().next().is_some_and(|word| word.eq_ignore_ascii_case("list"));
                    let length = is_list.then(|| words.word().and_then(|_| Scalar::read(&mut words))).transpose()?;
                    let value = Scalar::read(&mut words)?;
                    element.properties.push(Property { name: words.word()?.to_ascii_lowercase(), length, value });
                }
                "comment" => {
                    if words.next() == Some("patch")
                        && let Some(Ok(patch)) = words.next().map(str::parse)
                    {
                        patch_names.insert(patch, words.name());
                    }
                }
                "end_header" => {
                    let missing = || words.line_fault(Cause::BadHeader("the header has no format line".into()));
                    return Ok(Self { encoding: encoding.ok_or_else(missing)?, elements, patch_names });
                }
                // Programs leave remarks here without the word `comment`.
                _ if keyword.starts_with(char::is_alphabetic) => {}
                _ => return Err(words.unexpected("end_header", keyword)),
            }
        }
        Err(Cause::EndsEarly("end_header").into())
    }
}
