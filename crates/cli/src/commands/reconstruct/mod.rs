//! `delone reconstruct`.

mod json;
mod summary;

use clap::{Args, ValueEnum};
use delone::geom::Control;
use delone::io::{PointLabels, Simplices};
use delone::reconstruct::{self, Options, Reconstruction};

use super::data::{Data, Source};
use super::{length, positive, timed};
use crate::common::Common;
use crate::failure::Failure;
use crate::report::Report;

/// Triangulate the manifolds that points lie on, and certify the result
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  delone reconstruct scan.xyz -o scan.ply\n  delone reconstruct shapes.csv --distances -o shapes.simplices"
)]
pub(crate) struct Reconstruct {
    #[command(flatten)]
    source: Source,

    /// The dimension of the manifold [default: estimated, for each part]
    #[arg(long, value_name = "K", value_parser = positive)]
    dim: Option<usize>,

    /// The method [default: tangential, or witness for distances with hundreds of rows for each landmark]
    #[arg(long, value_enum)]
    method: Option<Method>,

    /// Take the vertices from a net of at most this many rows
    #[arg(long, value_name = "N", value_parser = positive)]
    landmarks: Option<usize>,

    /// Let a manifold have a boundary, and list its rims
    #[arg(long)]
    boundary: bool,

    /// Average the points over this radius first; 0 never does [default: only noisy points, at a scale found from them]
    #[arg(long, value_name = "R", allow_negative_numbers = true, value_parser = length)]
    scale: Option<f64>,

    /// The stars that repair may compute for each point; 0 gives the unrepaired complex
    #[arg(long, value_name = "N", default_value_t = delone::tangential::Options::DEFAULT_EFFORT)]
    effort: u32,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Method {
    /// The tangential Delaunay complex, repaired by weights: any dimension, in any space
    Tangential,
    /// The Delaunay simplices that cocones choose: curves, and surfaces in three dimensions
    Cocone,
    /// The weighted witness complex on landmarks: closed manifolds with hundreds of rows for each vertex
    Witness,
}

impl Reconstruct {
    pub(crate) fn run(&self, common: &Common, control: Control) -> Result<Report, Failure> {
        let destination = common.formatted_destination(&[&self.source.file])?;
        let (mut report, mut times) = (Report::new(common), Vec::new());
        let data = self.source.read(&common.reading(&control), &mut report, &mut times)?;

        let options = self.options().with_seed(common.seed).with_control(control);
        let shape = match &data {
            Data::Points(points) => options.run(points),
            Data::Distances(matrix) => options.run_on_distances(matrix),
        };
        let shape = shape.map_err(|error| match error {
            reconstruct::Error::Clash { .. } | reconstruct::Error::NeedsCoordinates { .. } => {
                Failure::Usage(error.to_string())
            }
            _ => Failure::about(&self.source.file, error),
        })?;
        times.extend(shape.stage_times());
        summary::write(&shape, self, &mut report);
        report.keys(|| json::of(&shape, self));
        shape.faults().iter().for_each(|fault| report.fault(summary::describe(fault, &data)));

        if let Some((path, format)) = destination {
            let parts: Vec<Simplices<'_>> = shape.parts().iter().map(|part| part.complex().into()).collect();
            let marks = marks(&shape, data.len(), self.boundary);
            let labels = marks.as_deref().map(|marks| PointLabels::new("mark", marks));
            let points = data.picture(format, &mut report)?;
            let write = || delone::io::write_complexes(path, format, &parts, &points, labels);
            report.wrote(path, timed(&mut times, "write", write)?.notes());
        }
        report.times(&times);
        Ok(report)
    }

    fn options(&self) -> Options {
        let mut options = Options::default().with_effort(self.effort);
        if let Some(dimension) = self.dim {
            options = options.with_dimension(dimension);
        }
        if let Some(method) = self.method {
            options = options.with_method(match method {
                Method::Tangential => reconstruct::Method::Tangential,
                Method::Cocone => reconstruct::Method::Cocone,
                Method::Witness => reconstruct::Method::Witness,
            });
        }
        if let Some(count) = self.landmarks {
            options = options.with_landmarks(count);
        }
        if let Some(scale) = self.scale {
            options = options.with_scale(scale);
        }
        if self.boundary { options.with_boundary() } else { options }
    }
}

/// For each row, 1 where sheets meet, 2 on a rim, 3 for an outlier and 4 at any other fault. `None` if all are 0.
fn marks(shape: &Reconstruction, count: usize, has_rims: bool) -> Option<Vec<u32>> {
    let faults: Vec<u32> = shape.faults().iter().flat_map(|fault| &fault.rows).copied().collect();
    let rims: Vec<u32> = shape.parts().iter().filter(|_| has_rims).flat_map(|part| part.rims()).flatten().collect();
    let mut marks = vec![0; count];
    for (rows, mark) in [(&faults[..], 4), (shape.outliers(), 3), (&rims, 2), (shape.singular_rows(), 1)] {
        rows.iter().for_each(|&row| marks[row as usize] = mark);
    }
    marks.iter().any(|&mark| mark > 0).then_some(marks)
}
