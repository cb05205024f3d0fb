//! The input of the commands that take points or their distances.

use std::path::PathBuf;

use clap::Args;
use delone::geom::{DistanceMatrix, DistanceSource, MatrixLayout, Points, classical_scaling};
use delone::io::Place;
use delone::io::{Cause, Format, ReadOptions};
use serde_json::json;

use super::{Times, read_points, timed};
use crate::failure::Failure;
use crate::report::Report;

/// A smaller table can be symmetric by chance.
const FEWEST_TO_SUSPECT: usize = 5;

/// A triangle that is read as points fails within this many lines.
const TELLING_LINES: usize = 12;

#[derive(Debug, Args)]
pub(super) struct Source {
    /// The points: a table (csv, tsv, txt, xyz, pwn), npy, or the vertices of off, obj, ply or stl
    pub(super) file: PathBuf,

    /// The file is a matrix of distances: a square or a triangle, as a table or npy
    #[arg(long)]
    pub(super) distances: bool,
}

#[derive(Debug)]
pub(super) enum Data {
    Points(Points<'static>),
    Distances(DistanceMatrix<'static>),
}

impl Source {
    pub(super) fn read(&self, reading: &ReadOptions, report: &mut Report, times: &mut Times) -> Result<Data, Failure> {
        if self.distances { self.matrix(reading, report, times) } else { self.points(reading, report, times) }
    }

    fn matrix(&self, reading: &ReadOptions, report: &mut Report, times: &mut Times) -> Result<Data, Failure> {
        let read = timed(times, "read", || reading.distances(&self.file));
        let (matrix, notes) = read.map_err(|error| {
            let is_points = matches!(error.cause(), Cause::HoldsCoordinates | Cause::NotSquare { .. });
            if is_points { Failure::Input(format!("{error}; for points, leave out --distances")) } else { error.into() }
        })?;
        report.notes(notes);
        report.line("points", format!("{}, known by their distances", matrix.count()));
        report.keys(|| json!({ "points": matrix.count(), "ambient_dimension": null }));
        Ok(Data::Distances(matrix))
    }

    fn points(&self, reading: &ReadOptions, report: &mut Report, times: &mut Times) -> Result<Data, Failure> {
        let points = read_points(reading, &self.file, report, times).map_err(|error| {
            let is_triangle =
                matches!(error.place(), Some(Place::Line(..=TELLING_LINES) | Place::Field(..=TELLING_LINES, _)))
                    && self.file.is_file()
                    && delone::io::read_distances(&self.file).is_ok_and(|matrix| matrix.count() >= FEWEST_TO_SUSPECT);
            if is_triangle {
                Failure::Input(format!("{error}; for a triangle of distances, add --distances"))
            } else {
                error.into()
            }
        })?;
        let is_square = points.len() == points.dimension() && points.len() >= FEWEST_TO_SUSPECT;
        if is_square && DistanceMatrix::new(points.as_flat(), MatrixLayout::Square).is_ok() {
            report.warn(
                "the table was read as coordinates, but looks like a matrix of distances: add --distances".into(),
            );
        }
        Ok(Data::Points(points))
    }
}

impl Data {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Points(points) => points.len(),
            Self::Distances(matrix) => matrix.count(),
        }
    }

    /// The coordinates to write in a format.
    pub(super) fn picture(&self, format: Format, report: &mut Report) -> Result<Points<'_>, Failure> {
        let made = match (self, format) {
            (Self::Points(points), _) => return Ok(points.view()),
            (_, Format::Simplices) => Points::from_vec(vec![0.0; self.len()], 1),
            (Self::Distances(matrix), _) => {
                report.remark("the coordinates come from classical scaling, and keep the distances only roughly");
                classical_scaling(matrix, if format == Format::Svg { 2 } else { 3 })
            }
        };
        made.map_err(|error| Failure::Input(error.to_string()))
    }
}
