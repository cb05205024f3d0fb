//! The formats that can be written, and their names.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// A format to write. Its name is parsed in any letter case, and is its extension too unless it says otherwise.
///
/// ```
/// use delone_io::Format;
///
/// assert_eq!(Format::from_path("out/Torus.PLY")?, Format::Ply);
/// assert_eq!("vtu".parse::<Format>()?.to_string(), "vtu");
/// # Ok::<(), delone_io::UnknownFormat>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One simplex a line, as rows of the input counted from 0. It holds any dimension, and no coordinates.
    Simplices,
    /// Geomview's Object File Format.
    Off,
    /// The Stanford polygon format.
    Ply,
    /// Wavefront OBJ.
    Obj,
    /// VTK's XML unstructured grid, for ParaView.
    Vtu,
    /// A drawing, for points in the plane.
    Svg,
    /// PFLOTRAN's explicit unstructured grid, with the extension `uge`.
    Pflotran,
    /// The elements and connections of TOUGH2, in a file named `MESH`.
    Tough2,
    /// The folder of an OpenFOAM case.
    OpenFoam,
}

/// A name or an extension that is none of the formats.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{name:?} names no format; the formats are {}", Format::ALL.iter().map(|f| f.name()).collect::<Vec<_>>().join(", "))]
pub struct UnknownFormat {
    name: String,
}

impl Format {
    const ALL: &[Self] = &[
        Self::Simplices,
        Self::Off,
        Self::Ply,
        Self::Obj,
        Self::Vtu,
        Self::Svg,
        Self::Pflotran,
        Self::Tough2,
        Self::OpenFoam,
    ];

    /// The format that a path's extension names, or TOUGH2's for a file named `MESH`.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, UnknownFormat> {
        let path = path.as_ref();
        if path.file_name().is_some_and(|name| name == "MESH") {
            return Ok(Self::Tough2);
        }
        extension(path).parse().map_err(|_| UnknownFormat { name: path.display().to_string() })
    }

    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Simplices => "simplices",
            Self::Off => "off",
            Self::Ply => "ply",
            Self::Obj => "obj",
            Self::Vtu => "vtu",
            Self::Svg => "svg",
            Self::Pflotran => "pflotran",
            Self::Tough2 => "tough2",
            Self::OpenFoam => "openfoam",
        }
    }

    /// The most cells that the format can name, if it has such a limit.
    pub fn cell_limit(self) -> Option<usize> {
        (self == Self::Tough2).then_some(crate::write::ELEMENT_LIMIT)
    }
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let bare = name.strip_prefix('.').unwrap_or(name);
        let names = Self::ALL.iter().map(|&format| (format.name(), format));
        let mut names = names.chain([("uge", Self::Pflotran), ("tough", Self::Tough2)]);
        let found = names.find(|(known, _)| known.eq_ignore_ascii_case(bare));
        found.map(|(_, format)| format).ok_or_else(|| UnknownFormat { name: name.to_owned() })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A path's extension in lower case; empty if it has none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
