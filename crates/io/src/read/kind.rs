//! Recognises the kinds of file that are not read, so that they are refused by name and never taken for tables.

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"ply\n", "a PLY file"),
    (b"ply\r", "a PLY file"),
    (b"\x1f\x8b", "a gzip archive, to be unpacked first"),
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

/// The kind of a file that starts with a known signature.
pub(super) fn of_head(head: &[u8], extension: &str) -> Option<&'static str> {
    if head.starts_with(b"PK\x03\x04") {
        return Some(match extension {
            "xlsx" | "xlsm" | "ods" | "numbers" => SPREADSHEET,
            "npz" => "an npz archive, whose array is to be saved with numpy.save first",
            _ => "a zip archive or a spreadsheet, to be unpacked or saved as CSV first",
        });
    }
    let by_signature = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature));
    // A binary STL file has no signature.
    by_signature.map(|&(_, kind)| kind).or((extension == "stl").then_some("an STL file"))
}

/// The kind of a text that has rows of numbers in it, and yet is no table.
pub(super) fn of_text(text: &str, extension: &str) -> Option<&'static str> {
    const LINES_SEEN: usize = 200;
    let starts: Vec<&str> = text.lines().take(LINES_SEEN).filter_map(|line| line.split_whitespace().next()).collect();
    let (first, has) = (*starts.first()?, |word| starts.contains(&word));
    let is_obj_word = |word: &&str| ["v", "vn", "vt", "f", "l", "o", "g", "s", "mtllib", "usemtl"].contains(word);
    if first == "ply" {
        Some("a PLY file")
    } else if has("facet") && has("vertex") {
        Some("an STL file")
    } else if extension == "obj" || has("v") && starts.iter().filter(|word| !word.starts_with('#')).all(is_obj_word) {
        Some("an OBJ file")
    } else if extension == "simplices" {
        Some("a list of simplices, which has no coordinates")
    } else if extension == "ine" {
        Some("a polytope in cdd's format")
    } else if ["<?xml", "<VTKFile", "<svg", "<html", "<!DOCTYPE", "<!doctype"].iter().any(|tag| first.starts_with(tag))
    {
        Some("an XML or HTML file")
    } else if first.starts_with('{') || first == "[" || first.starts_with("[[") || first.starts_with("[{") {
        Some("JSON or a printed array")
    } else {
        None
    }
}
