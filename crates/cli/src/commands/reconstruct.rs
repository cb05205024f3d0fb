//! `delone reconstruct`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use delone::complex::LinkTest;
use delone::geom::{Control, Points};
use delone::reconstruct::{Fault, Options, Reconstruction};
use serde_json::{Value, json};

use super::{positive, read_points, timed};
use crate::common::Common;
use crate::failure::Failure;
use crate::report::{Report, joined, some_rows};

/// Triangulate the manifold that points lie on, and certify the result
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  delone reconstruct scan.xyz -o scan.ply")]
pub(crate) struct Reconstruct {
    /// The points: a table (csv, tsv, txt, xyz, pwn), npy, or the vertices of off, obj, ply or stl
    file: PathBuf,

    /// The dimension of the manifold [default: estimated]
    #[arg(long, value_name = "K", value_parser = positive)]
    dim: Option<usize>,

    /// The method of reconstruction
    #[arg(long, value_enum, default_value_t = Method::Tangential)]
    method: Method,

    /// The stars that repair may compute for each point; 0 gives the unrepaired complex
    #[arg(long, value_name = "N", default_value_t = delone::tangential::Options::DEFAULT_EFFORT)]
    effort: u32,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Method {
    /// The tangential Delaunay complex, repaired by weights
    Tangential,
}

impl Reconstruct {
    pub(crate) fn run(&self, common: &Common, control: Control) -> Result<Report, Failure> {
        let destination = common.formatted_destination(&[&self.file])?;
        let (mut report, mut times) = (Report::new(common), Vec::new());
        let points = read_points(&self.file, &mut report, &mut times)?;

        let Method::Tangential = self.method;
        let mut options = Options::default().with_effort(self.effort).with_seed(common.seed).with_control(control);
        if let Some(dimension) = self.dim {
            options = options.with_dimension(dimension);
        }
        let shape = options.run(&points).map_err(|error| Failure::about(&self.file, error))?;
        times.extend(shape.stage_times());
        summarise(&shape, &mut report);
        report.keys(|| as_json(&shape));
        shape.faults().iter().for_each(|fault| report.fault(describe(fault, &points)));

        if let Some((path, format)) = destination {
            let written =
                timed(&mut times, "write", || delone::io::write_complex(path, format, shape.complex(), &points))?;
            report.wrote(path, written.notes());
        }
        report.times(&times);
        Ok(report)
    }
}

fn summarise(shape: &Reconstruction, report: &mut Report) {
    let (complex, repair, k) = (shape.complex(), shape.repair(), shape.dimension());
    let origin = if shape.dimension_estimate().is_some() { " (estimated)" } else { "" };
    report.line("dimension", if k == 0 { "none found".to_owned() } else { format!("{k}{origin}") });
    let verdict = match (shape.is_certified(), shape.certificate().manifold_faults().link_test) {
        (false, _) => "no: what follows is about the sound part".to_owned(),
        (true, LinkTest::Sphere) => format!("yes: a closed {k}-manifold that covers the points"),
        (true, _) => format!("yes: a closed homology {k}-manifold, over Z/2 and Z/3, that covers the points"),
    };
    report.line("certified", verdict);
    report.line("simplices", format!("{} on {} vertices", complex.len(), complex.vertex_count()));
    if let Some(fatness) = shape.worst_fatness() {
        report.line("components", complex.component_count());
        report.line("orientable", if complex.is_orientable() { "yes" } else { "no" });
        report.line("Betti numbers", format!("{} (over Z/2)", joined(complex.betti_numbers(), " ")));
        report.line("worst fatness", format!("{fatness:.2e}"));
    }
    if repair.inconsistent_before > 0 {
        let counts = format!("{} simplices at first, {} left", repair.inconsistent_before, repair.inconsistent_after);
        report.line("inconsistent", counts + if repair.out_of_budget { " when the effort was spent" } else { "" });
        report
            .line("repair", format!("{} weights, {} tilts, {} drops", repair.weighted, repair.tilted, repair.dropped));
    }
    report.rows("dropped", shape.dropped_rows());
    report.rows("repeated", &shape.repeated_rows().iter().map(|repeat| repeat.row).collect::<Vec<_>>());
    let outliers = shape.certificate().outliers();
    if shape.is_certified() && !outliers.is_empty() {
        report.warn(format!("the manifold leaves out, as outliers, {}", some_rows(outliers)));
    }
}

fn as_json(shape: &Reconstruction) -> Value {
    let (complex, repair) = (shape.complex(), shape.repair());
    let weights = shape.weights().iter().enumerate().filter(|(_, weight)| **weight > 0.0);
    let fault = |fault: &Fault| {
        let kind = fault.kind;
        json!({ "kind": kind.name(), "message": kind.to_string(), "advice": kind.advice(), "rows": fault.rows })
    };
    json!({
        "method": "tangential",
        "dimension": shape.dimension(),
        "dimension_estimated": shape.dimension_estimate().is_some(),
        "certified": shape.is_certified(),
        "links": match shape.certificate().manifold_faults().link_test {
            LinkTest::Sphere => "sphere",
            _ => "homology-sphere",
        },
        "vertices": complex.vertex_count(),
        "simplices": complex.len(),
        "components": complex.component_count(),
        "orientable": complex.is_orientable(),
        "betti": complex.betti_numbers(),
        "worst_fatness": shape.worst_fatness(),
        "repair": {
            "inconsistent_before": repair.inconsistent_before,
            "inconsistent_after": repair.inconsistent_after,
            "weighted": repair.weighted,
            "tilted": repair.tilted,
            "dropped": repair.dropped,
            "work": repair.work,
            "out_of_budget": repair.out_of_budget,
        },
        "weights": weights.collect::<Vec<_>>(),
        "dropped": shape.dropped_rows(),
        "repeated": shape.repeated_rows().iter().map(|repeat| [repeat.row, repeat.first]).collect::<Vec<_>>(),
        "outliers": shape.certificate().outliers(),
        "faults": shape.faults().iter().map(fault).collect::<Vec<_>>(),
    })
}

fn describe(fault: &Fault, points: &Points<'_>) -> String {
    let place = fault.rows.first().map_or(String::new(), |&first| {
        let point = &points[first as usize];
        let position = if point.len() <= 4 { format!(", the first at {point:?}") } else { String::new() };
        format!("\n  where: {}{position}", some_rows(&fault.rows))
    });
    format!("{}{place}\n  try: {}", fault.kind, fault.kind.advice())
}
