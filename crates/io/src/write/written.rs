//! What a writer reports.

use std::fmt::Display;
use std::path::PathBuf;

use crate::Note;

/// How a file differs from what was given to be written, and what else changed with it.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Written {
    /// The dimension of the points, if it was too high and they were written along their three principal axes.
    pub projected_from: Option<usize>,
    /// The dimension of the points, if it was too low and they were padded with zeros.
    pub padded_from: Option<usize>,
    /// The dimension of the faces that stand in for simplices which the format cannot hold.
    pub faces_of_dimension: Option<usize>,
    /// The number of cells that were left out because they are empty.
    pub empty_cells: usize,
    /// Whether a mesh in the plane was written as a horizontal layer of unit thickness.
    pub is_layer: bool,
    /// The point that was subtracted from all coordinates, so that they keep their precision.
    pub origin: Option<[f64; 3]>,
    /// Each name of a patch or a region that the format cannot hold, and the name that it has there.
    pub renamed: Vec<(String, String)>,
    /// Every file, for a format that has several.
    pub files: Vec<PathBuf>,
    /// Files of an earlier export that were removed because this one has no such patch or region.
    pub removed: Vec<PathBuf>,
    /// The new names of files that were in the way, and were not as an earlier export left them.
    pub set_aside: Vec<PathBuf>,
    /// Files that were left alone among those of the mesh, and may describe an earlier one.
    pub outdated: Vec<PathBuf>,
}

impl Written {
    /// A line for each change, to show to the user.
    pub fn notes(&self) -> Vec<Note> {
        let name = |dimension: usize| if dimension == 3 { "tetrahedra" } else { "triangles" };
        let paths = |what, paths: &[PathBuf]| listed(what, paths.iter().map(|path| path.display()));
        let remarks = [
            self.projected_from.map(|d| format!("projected the {d} coordinates on their three principal axes")),
            self.padded_from.map(|_| "padded the coordinates with zeros".to_owned()),
            self.faces_of_dimension.map(|j| format!("wrote the simplices as their {}", name(j))),
            (self.empty_cells > 0).then(|| format!("left out the empty cells ({})", self.empty_cells)),
            self.is_layer.then(|| "wrote the plane as a horizontal layer of thickness 1".to_owned()),
            listed("renamed", self.renamed.iter().map(|(old, new)| format!("{old:?} to {new}"))),
            paths("removed what an earlier export left:", &self.removed),
        ];
        let misleads = |file: &&PathBuf| {
            let stem = file.file_stem().unwrap_or_default().to_string_lossy();
            let is_odd = stem.contains(char::is_whitespace) || stem.contains(".ex") || stem.contains(".ss");
            is_odd && file.extension().is_some_and(|extension| extension == "ex")
        };
        let warnings = [
            (self.files.iter().find(misleads))
                .map(|file| format!("a PFLOTRAN deck cannot name {file:?}: choose a name without spaces or dots")),
            self.origin.map(|origin| format!("shifted the origin to {origin:?}: add that to the file's coordinates")),
            paths("kept the files that were in the way as", &self.set_aside),
            paths("these may belong to an earlier mesh, and were left alone:", &self.outdated),
        ];
        remarks
            .into_iter()
            .flatten()
            .map(Note::remark)
            .chain(warnings.into_iter().flatten().map(Note::warning))
            .collect()
    }
}

/// `what` and the first few items, unless there are none.
fn listed(what: &str, items: impl ExactSizeIterator<Item = impl Display>) -> Option<String> {
    const SHOWN: usize = 12;
    let more = if items.len() > SHOWN { format!(" and {} more", items.len() - SHOWN) } else { String::new() };
    let shown: Vec<String> = items.take(SHOWN).map(|item| item.to_string()).collect();
    (!shown.is_empty()).then(|| format!("{what} {}{more}", shown.join(", ")))
}
