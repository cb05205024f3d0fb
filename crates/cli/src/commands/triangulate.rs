//! `delone triangulate`.

use std::path::{Path, PathBuf};

use clap::Args;
use delone::delaunay::{Error, Options, Status, Triangulation};
use delone::geom::Control;
use delone::io::{self, Format, Simplices};
use serde_json::json;

use super::{read_points, timed};
use crate::common::Common;
use crate::failure::Failure;
use crate::report::Report;

/// Compute the exact Delaunay or weighted Delaunay triangulation of points
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  delone triangulate wells.csv -o wells.vtu")]
pub(crate) struct Triangulate {
    /// The points: a table (csv, tsv, txt, xyz, pwn), npy, OFF or nOFF
    #[arg(value_name = "POINTS")]
    file: PathBuf,

    /// One weight for each point; the power distance is |x - p|² - weight
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,

    /// The most simplices to allow [default: as many as fill 8 GiB]
    #[arg(long, value_name = "N")]
    max_simplices: Option<u64>,
}

impl Triangulate {
    pub(crate) fn run(&self, common: &Common, control: Control) -> Result<Report, Failure> {
        let inputs: Vec<&Path> = [Some(self.file.as_path()), self.weights.as_deref()].into_iter().flatten().collect();
        let destination = common.formatted_destination(&inputs)?;
        let (mut report, mut times) = (Report::new(common), Vec::new());
        let points = read_points(&self.file, &mut report, &mut times)?;

        let mut options = Options::default().with_seed(common.seed).with_control(control);
        if let Some(file) = &self.weights {
            let (weights, notes) = io::read_weights_with_notes(file)?;
            report.notes(notes);
            options = options.with_weights(weights);
        }
        if let Some(limit) = self.max_simplices {
            options = options.with_simplex_limit(limit);
        }
        let triangulation = timed(&mut times, "triangulate", || options.run(&points)).map_err(|error| {
            let is_about_weights = matches!(error, Error::WeightCount { .. } | Error::WeightNotFinite { .. });
            Failure::about(self.weights.as_ref().filter(|_| is_about_weights).unwrap_or(&self.file), error)
        })?;
        summarise(&triangulation, &mut report);

        if let Some((path, format)) = destination {
            let written = timed(&mut times, "write", || {
                let faces = match format {
                    Format::Simplices => triangulation.simplices(),
                    _ => triangulation.oriented_simplices(),
                };
                io::write_complex(path, format, Simplices::new(faces.dimension(), faces.as_flat()), &points)
            })?;
            report.wrote(path, written.notes());
        }
        report.times(&times);
        Ok(report)
    }
}

fn summarise(triangulation: &Triangulation, report: &mut Report) {
    let (mut hidden, mut repeated) = (Vec::new(), Vec::new());
    for row in 0..triangulation.site_count() as u32 {
        match triangulation.status(row) {
            Status::Hidden => hidden.push(row),
            Status::Repeat(first) => repeated.push([row, first]),
            _ => {}
        }
    }
    let (dimension, simplices) = (triangulation.dimension(), triangulation.simplex_count());
    let vertices = triangulation.site_count() - hidden.len() - repeated.len();
    let flat = if dimension < triangulation.ambient_dimension() { ": the points span no more" } else { "" };
    report.line("dimension", format!("{dimension}{flat}"));
    report.line("simplices", format!("{simplices} on {vertices} vertices"));
    report.rows("hidden", &hidden);
    report.rows("repeated", &repeated.iter().map(|repeat| repeat[0]).collect::<Vec<_>>());
    report.keys(|| {
        json!({ "dimension": dimension, "vertices": vertices, "simplices": simplices, "hidden": hidden, "repeated": repeated })
    });
}
