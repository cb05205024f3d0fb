//! The files that `mesh` writes, checked before the work.

use std::path::{Path, PathBuf};

use clap::Args;
use delone::geom::mesh::ConformingMesh;
use delone::io::{self, Format};
use serde_json::json;

use crate::commands::{Times, timed};
use crate::common::{Common, check_destination, check_distinct, is_standard_output};
use crate::failure::Failure;
use crate::report::Report;

#[derive(Debug, Args)]
#[command(next_help_heading = "Other outputs")]
pub(super) struct Outputs {
    /// Write every seed with its region as CSV; those outside have region 0
    #[arg(long, value_name = "FILE")]
    seeds: Option<PathBuf>,

    /// Write the faces that lie on the input, inner ones too, with their patches: obj, ply, vtu or off
    #[arg(long, value_name = "FILE")]
    surface: Option<PathBuf>,
}

#[derive(Debug)]
pub(super) struct Plan<'a> {
    cells: Option<(&'a Path, Format)>,
    seeds: Option<&'a Path>,
    surface: Option<(&'a Path, Format)>,
}

impl Outputs {
    /// Checks all that can be checked before the input is read.
    pub(super) fn plan<'a>(&'a self, common: &'a Common, inputs: &[&Path]) -> Result<Plan<'a>, Failure> {
        let (cells, seeds, mut taken) = (common.formatted_output()?, self.seeds.as_deref(), inputs.to_vec());
        if let Some((path, _)) = cells {
            check_distinct(path, &taken)?;
            taken.push(path);
        }
        if let Some(path) = seeds {
            if Format::from_path(path).is_ok() || is_standard_output(path) {
                return Err(Failure::Usage("--seeds writes a table to a file: try --seeds seeds.csv".into()));
            }
            check_destination(path, &taken)?;
            taken.push(path);
        }
        let surface = self.surface.as_deref().map(|path| {
            let format = Format::from_path(path);
            let format = format
                .map_err(|_| Failure::Usage("--surface takes a name that ends in .obj, .ply, .vtu or .off".into()))?;
            check_distinct(path, &taken)?;
            io::check_interfaces_writable(path, format)?;
            Ok::<_, Failure>((path, format))
        });
        Ok(Plan { cells, seeds, surface: surface.transpose()? })
    }
}

impl Plan<'_> {
    pub(super) fn format(&self) -> Option<Format> {
        self.cells.map(|(_, format)| format)
    }

    /// Fails unless the cells can be written if they have this dimension.
    pub(super) fn check(&self, dimension: usize) -> Result<(), Failure> {
        Ok(self.cells.iter().try_for_each(|&(path, format)| io::check_mesh_writable(path, format, dimension))?)
    }

    /// The cells go first, since their format alone may still refuse the mesh.
    pub(super) fn write(&self, mesh: &ConformingMesh, report: &mut Report, times: &mut Times) -> Result<(), Failure> {
        let mut files = Vec::new();
        if let Some((path, format)) = self.cells {
            let written = timed(times, "write", || io::write_mesh(path, format, mesh))?;
            report.keys(|| json!({ "renamed": written.renamed, "origin": written.origin }));
            match written.files.len() {
                0 => report.line("wrote", path.display()),
                count => report.line("wrote", format!("{} ({count} files)", path.display())),
            }
            report.notes(written.notes());
            files = if written.files.is_empty() { vec![path.to_owned()] } else { written.files };
        }
        if let Some(path) = self.seeds {
            // Only now are the names of the export's files known.
            check_distinct(path, &files.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
            timed(times, "write_seeds", || io::write_seeds(path, mesh))?;
            report.wrote(path, Vec::new());
            files.push(path.to_owned());
        }
        if let Some((path, format)) = self.surface {
            report.wrote(path, timed(times, "write_surface", || io::write_interfaces(path, format, mesh))?.notes());
            files.push(path.to_owned());
        }
        report.keys(|| json!({ "files": files.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>() }));
        Ok(())
    }
}
