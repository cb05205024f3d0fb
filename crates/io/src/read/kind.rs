//! Tells the kind of a file. Those that are not read are refused by name, and never taken for tables.

use super::shape::{ply, stl};
use super::{npy, off, text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Table,
    Npy,
    Off,
    Obj,
    Ply,
    Stl,
    Poly,
    Cdd,
    Simplices,
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Npy => "npy",
            Self::Off => "off",
            Self::Obj => "obj",
            Self::Ply => "ply",
            Self::Stl => "stl",
            Self::Poly => "poly",
            Self::Cdd => "cdd",
            Self::Simplices => "simplices",
        }
    }
}

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"\x1f\x8b", "an archive within an archive, to be unpacked first"),
    (b"BZh", "a bzip2 archive, to be unpacked first"),
    (b"\xfd7zXZ", "an xz archive, to be unpacked first"),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive, to be unpacked first"),
    (b"7z\xbc\xaf", "a 7-Zip archive, to be unpacked first"),
    (b"\xd0\xcf\x11\xe0", SPREADSHEET),
    (b"\x89HDF", "an HDF5 file"),
    (b"PAR1", "a Parquet file"),
    (b"MATLAB 5", "a MATLAB file"),
    (b"MATLAB 7", "a MATLAB file"),
    (b"LASF", "a LAS point cloud"),
    (b"glTF", "a glTF scene"),
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"# vtk DataFile", "a VTK file"),
    (b"# .PCD", "a PCD point cloud"),
    (b"$MeshFormat", "a Gmsh file"),
    (b"{\\rtf", "a rich text document, to be saved as plain text first"),
    (b"OFF BINARY", "a binary OFF file, to be saved as text first"),
];

const SPREADSHEET: &str = "a spreadsheet, to be saved as CSV first";

/// The kind of a binary file that can be read, from its first bytes and its size if it has one.
pub(super) fn of_binary(head: &[u8], size: Option<u64>, extension: &str) -> Option<Kind> {
    let may_be_stl = || extension == "stl" && of_head(head, extension).is_none() && text::is_binary(head);
    if head.starts_with(npy::MAGIC) {
        Some(Kind::Npy)
    } else if ply::is_binary(head) {
        Some(Kind::Ply)
    } else {
        (size.is_some_and(|size| stl::has_binary_size(head, size)) || may_be_stl()).then_some(Kind::Stl)
    }
}

/// The name of a kind that is not read, if the file starts with its signature.
pub(super) fn of_head(head: &[u8], extension: &str) -> Option<&'static str> {
    if head.starts_with(b"PK\x03\x04") {
        return Some(match extension {
            "xlsx" | "xlsm" | "ods" | "numbers" => SPREADSHEET,
            "npz" => "an npz archive, whose array is to be saved with numpy.save first",
            _ => "a zip archive or a spreadsheet, to be unpacked or saved as CSV first",
        });
    }
    SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)).map(|&(_, kind)| kind)
}

/// The kind of a text, or the name of one that has rows of numbers in it and yet cannot be read.
pub(super) fn of_text(text: &str, extension: &str) -> Result<Kind, &'static str> {
    const LINES_SEEN: usize = 200;
    let starts = text::lines(text, 0).take(LINES_SEEN).filter_map(|line| line.text.split_whitespace().next());
    let starts: Vec<&str> = starts.collect();
    let first = starts.first().copied().unwrap_or_default();
    let has = |word: &str| starts.iter().any(|start| start.eq_ignore_ascii_case(word));
    let is_obj_word = |word: &&str| ["v", "vn", "vt", "f", "l", "o", "g", "s", "mtllib", "usemtl"].contains(word);
    // A table may have a column named `v`, but it does not start its rows with a letter.
    let is_obj = has("v") && starts.iter().take_while(|&&word| word != "f" && word != "l").all(is_obj_word);
    if first.eq_ignore_ascii_case("ply") {
        Ok(Kind::Ply)
    } else if has("facet") && has("vertex") {
        Ok(Kind::Stl)
    } else if off::has_keyword(text) {
        Ok(Kind::Off)
    } else if has("begin") && text::lines(text, 0).take(LINES_SEEN).any(|line| is_cdd_size(line.text)) {
        Ok(Kind::Cdd)
    } else if is_obj {
        Ok(Kind::Obj)
    } else if ["<?xml", "<VTKFile", "<svg", "<html", "<!DOCTYPE", "<!doctype"].iter().any(|tag| first.starts_with(tag))
    {
        Err("an XML or HTML file")
    } else if first.starts_with('{') || first == "[" || first.starts_with("[[") || first.starts_with("[{") {
        Err("JSON or a printed array")
    } else if first == "version" && text.contains("git-lfs") {
        Err("a Git LFS pointer, whose file is to be fetched first")
    } else {
        match extension {
            "off" => Ok(Kind::Off),
            "obj" => Ok(Kind::Obj),
            "stl" => Ok(Kind::Stl),
            "poly" | "node" => Ok(Kind::Poly),
            "simplices" => Ok(Kind::Simplices),
            "ine" | "ext" => Ok(Kind::Cdd),
            _ => Ok(Kind::Table),
        }
    }
}

fn is_cdd_size(line: &str) -> bool {
    ["real", "integer", "rational"].iter().any(|kind| line.ends_with(kind)) && line.split_whitespace().count() <= 4
}
