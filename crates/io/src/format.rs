//! The formats that can be written, and their names.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// A format to write. Its name, which is also its extension, is parsed in any letter case.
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
}

/// A name or an extension that is none of the formats.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{name:?} names no format; the formats are {}", Format::ALL.iter().map(|f| f.name()).collect::<Vec<_>>().join(", "))]
pub struct UnknownFormat {
    name: String,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Simplices, Self::Off, Self::Ply, Self::Obj, Self::Vtu, Self::Svg];

    /// The format that a path's extension names.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, UnknownFormat> {
        let path = path.as_ref();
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
        }
    }
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let bare = name.strip_prefix('.').unwrap_or(name);
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(bare));
        found.copied().ok_or_else(|| UnknownFormat { name: name.to_owned() })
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
