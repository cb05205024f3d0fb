//! `delone mesh`.

mod advice;
mod outputs;
mod sample;
mod settings;
mod summary;

use std::path::{Path, PathBuf};

use clap::Args;
use delone::geom::Control;
use delone::io::Shape;
use delone::vorocrust::Error;
use outputs::Outputs;
use serde_json::json;
use settings::Settings;

use super::timed;
use crate::common::Common;
use crate::failure::Failure;
use crate::report::Report;

const EXAMPLES: &str = "Examples:
  delone mesh part.stl -o part.vtu
  delone mesh site.obj --size 20 --interior lattice -o site.uge
  delone mesh site.obj --size-near 10,20,0,10,20,-50=1 -o MESH
  delone mesh part.stl --format openfoam -o case
  delone mesh field.poly -o field.svg
  delone mesh scan.xyz -o scan.vtu";

/// Fill a surface with Voronoi cells that follow it, for viewers and simulators
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Mesh {
    /// A surface (obj, off, stl, ply), an outline in the plane (poly, or lines in obj), or points on a surface
    #[arg(value_name = "SURFACE")]
    file: PathBuf,

    /// Points that are to be seeds, as for wells or probes; each is kept exactly or reported
    #[arg(long, value_name = "FILE")]
    given_seeds: Option<PathBuf>,

    /// For points on a surface: the distance of each from the medial axis, one a line [default: estimated]
    #[arg(long, value_name = "FILE")]
    feature_sizes: Option<PathBuf>,

    #[command(flatten)]
    settings: Settings,

    #[command(flatten)]
    outputs: Outputs,
}

impl Mesh {
    pub(crate) fn run(&self, common: &Common, control: Control) -> Result<Report, Failure> {
        let inputs = [Some(&self.file), self.given_seeds.as_ref(), self.feature_sizes.as_ref()];
        let inputs: Vec<&Path> = inputs.into_iter().flatten().map(AsRef::as_ref).collect();
        let plan = self.outputs.plan(common, &inputs)?;
        let (mut report, mut times) = (Report::new(common), Vec::new());
        let (shape, notes) = timed(&mut times, "read", || common.reading(&control).shape(&self.file))?;
        report.notes(notes);
        let dimension = describe(&shape, &mut report);
        if matches!(shape, Shape::Points(_)) && dimension != 3 {
            let cause = format!("without faces or segments, the points must have 3 coordinates, but have {dimension}");
            return Err(Failure::about(&self.file, cause));
        }
        plan.check(dimension)?;

        let mut options = self.settings.options(plan.format()).with_seed(common.seed).with_control(control);
        if let Some(file) = &self.given_seeds {
            let (seeds, notes) = common.reading_lists().points(file)?;
            if seeds.dimension() != dimension {
                let found = seeds.dimension();
                return Err(Failure::about(
                    file,
                    format!("the seeds have {found} coordinates, but the mesh has {dimension}"),
                ));
            }
            report.notes(notes);
            options = options.with_given_seeds(seeds);
        }
        let feature_sizes = self.read_feature_sizes(common, &shape, &mut report)?;
        let meshing = match shape {
            Shape::Surface(surface) => options.run(&surface),
            Shape::Outline(outline) => options.run_outline(&outline),
            Shape::Points(points) => options.run_sample(&points, feature_sizes.as_deref()),
        };
        let meshing = meshing.map_err(|error| match (&error, &self.feature_sizes) {
            (Error::FeatureSizeCount { .. } | Error::BadFeatureSize { .. }, Some(file)) => Failure::about(file, error),
            _ => advice::failure(&self.file, &error, plan.format()),
        })?;
        meshing.sample().into_iter().for_each(|sample| sample::summarise(sample, &mut report));
        times.extend(meshing.times());
        summary::summarise(&meshing, self.settings.reference(), &mut report);
        self.settings.warn_of_idle_sizes(meshing.mesh(), &mut report);
        advice::faults(&meshing, &mut report);

        plan.write(meshing.mesh(), &mut report, &mut times)?;
        report.times(&times);
        Ok(report)
    }

    fn read_feature_sizes(
        &self,
        common: &Common,
        shape: &Shape,
        report: &mut Report,
    ) -> Result<Option<Vec<f64>>, Failure> {
        let Some(file) = &self.feature_sizes else { return Ok(None) };
        if !matches!(shape, Shape::Points(_)) {
            let input = self.file.display();
            return Err(Failure::Usage(format!("--feature-sizes is for points, but {input} has faces or segments")));
        }
        let (sizes, notes) = common.reading_lists().weights(file)?;
        report.notes(notes);
        Ok(Some(sizes))
    }
}

/// Reports what was read, and returns its dimension.
fn describe(shape: &Shape, report: &mut Report) -> usize {
    let points = shape.points();
    let (kind, elements) = match shape {
        Shape::Surface(surface) => ("surface", format!("{} triangles on ", surface.triangles().len())),
        Shape::Outline(outline) => ("outline", format!("{} segments on ", outline.segments().len())),
        Shape::Points(_) => ("sample", String::new()),
    };
    report.line(kind, format!("{elements}{} points in R^{}", points.len(), points.dimension()));
    report.keys(|| json!({ "input": kind, "points": points.len(), "ambient_dimension": points.dimension() }));
    points.dimension()
}
