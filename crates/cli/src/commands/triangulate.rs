//! `delone triangulate`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use delone::delaunay::{Error, Options, Status, Triangulation, diagram};
use delone::geom::{Aabb, Control, Points};
use delone::io::{self, Format, Simplices};
use serde_json::json;

use super::{read_points, timed};
use crate::common::{Common, check_destination};
use crate::failure::Failure;
use crate::report::Report;

/// From this dimension, a thin solid of even a few dozen points takes minutes.
const HIGH_DIMENSION: usize = 8;

/// Compute the exact Delaunay or weighted Delaunay triangulation of points
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  delone triangulate wells.csv -o wells.vtu")]
pub(crate) struct Triangulate {
    /// The points: a table (csv, tsv, txt, xyz, pwn), npy, or the vertices of off, obj, ply or stl
    #[arg(value_name = "POINTS")]
    file: PathBuf,

    /// One weight for each point; the power distance is |x - p|² - weight
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,

    /// Write the power cells too, clipped to a box: as vtu up to dimension 3, or as svg in the plane
    #[arg(long, value_name = "FILE")]
    cells: Option<PathBuf>,

    /// The box for the cells: its lower corner, then its upper one [default: a little larger than the points]
    #[arg(
        long = "box",
        value_name = "X0,Y0,...,X1,Y1,...",
        value_delimiter = ',',
        allow_hyphen_values = true,
        requires = "cells"
    )]
    corners: Option<Vec<f64>>,

    /// The most simplices to allow [default: as many as fill 8 GiB]
    #[arg(long, value_name = "N")]
    max_simplices: Option<u64>,
}

impl Triangulate {
    pub(crate) fn run(&self, common: &Common, control: Control) -> Result<Report, Failure> {
        let inputs: Vec<&Path> = [Some(self.file.as_path()), self.weights.as_deref()].into_iter().flatten().collect();
        let destination = common.formatted_destination(&inputs)?;
        let cells = self.cells_destination(&inputs, common)?;
        let (mut report, mut times) = (Report::new(common), Vec::new());
        let points = read_points(&common.reading(&control), &self.file, &mut report, &mut times)?;
        let cells = cells
            .map(|(path, format)| self.bounds(path, format, &points).map(|bounds| (path, format, bounds)))
            .transpose()?;

        let mut options = Options::default().with_seed(common.seed).with_control(control.clone());
        if let Some(file) = &self.weights {
            let (weights, notes) = common.reading_lists().weights(file)?;
            report.notes(notes);
            options = options.with_weights(weights);
        }
        if let Some(limit) = self.max_simplices {
            options = options.with_simplex_limit(limit);
        }
        let apparent = points.apparent_dimension(HIGH_DIMENSION);
        if !common.quiet
            && points.dimension() >= HIGH_DIMENSION
            && apparent < HIGH_DIMENSION.min(points.len().saturating_sub(1))
        {
            // Said at once, since the run may be so long that the report comes too late.
            let _ = writeln!(std::io::stderr(), "hint: if this is slow, {}", nearly_flat(apparent));
        }
        let triangulation = timed(&mut times, "triangulate", || options.run(&points)).map_err(|error| {
            let is_about_weights = matches!(error, Error::WeightCount { .. } | Error::WeightNotFinite { .. });
            let hint = if matches!(error, Error::TooManySimplices { .. }) { ", or raise --max-simplices" } else { "" };
            Failure::about(
                self.weights.as_ref().filter(|_| is_about_weights).unwrap_or(&self.file),
                format!("{error}{hint}"),
            )
        })?;
        summarise(&triangulation, &mut report);
        if apparent < triangulation.dimension().min(HIGH_DIMENSION) {
            report.warn(nearly_flat(apparent));
        }

        if let Some((path, format, bounds)) = cells {
            let about_points = |error| Failure::about(&self.file, error);
            let options = diagram::Options::default().with_box(&bounds).with_control(control);
            let diagram = timed(&mut times, "cells", || options.run(&triangulation)).map_err(about_points)?;
            let mesh = diagram.mesh().map_err(about_points)?;
            let written = timed(&mut times, "write_cells", || io::write_cells(path, format, mesh))?;
            report.line("box", format!("{:?} to {:?}", bounds.min(), bounds.max()));
            report.keys(|| json!({ "cells": mesh.len() - written.empty_cells, "box": [bounds.min(), bounds.max()] }));
            report.wrote(path, written.notes());
        }
        if let Some((path, format)) = destination {
            let written = timed(&mut times, "write", || {
                let faces = triangulation.into_oriented_simplices();
                io::write_complex(path, format, Simplices::new(faces.dimension(), faces.as_flat()), &points)
            })?;
            report.wrote(path, written.notes());
        }
        report.times(&times);
        Ok(report)
    }

    fn cells_destination(&self, inputs: &[&Path], common: &Common) -> Result<Option<(&Path, Format)>, Failure> {
        let Some(path) = self.cells.as_deref() else { return Ok(None) };
        let format = Format::from_path(path).ok().filter(|format| matches!(format, Format::Vtu | Format::Svg));
        let format =
            format.ok_or_else(|| Failure::Usage("--cells takes a file whose name ends in .vtu or .svg".into()))?;
        check_destination(path, &[inputs, common.output.as_deref().as_slice()].concat())?;
        Ok(Some((path, format)))
    }

    /// The box to clip to, once it is known that cells of the points' dimension can be written.
    fn bounds(&self, path: &Path, format: Format, points: &Points<'_>) -> Result<Aabb, Failure> {
        let d = points.dimension();
        io::check_cells_writable(path, format, d)?;
        match self.corners.as_deref() {
            None => diagram::box_around(points).map_err(|error| Failure::about(&self.file, error)),
            Some(corners) if corners.len() == 2 * d => {
                Aabb::new(&corners[..d], &corners[d..]).map_err(|error| Failure::Usage(format!("--box: {error}")))
            }
            Some(corners) => {
                Err(Failure::Usage(format!("--box needs {} numbers for points in R^{d}, not {}", 2 * d, corners.len())))
            }
        }
    }
}

fn nearly_flat(apparent: usize) -> String {
    format!(
        "the points are near a flat of dimension {apparent} but not exactly in it, so they make a thin solid of slivers; \
         to triangulate the flat, give coordinates within it"
    )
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
