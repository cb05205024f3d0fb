//! `delone dimension`.

use std::collections::BTreeMap;
use std::path::Path;

use clap::{Args, ValueEnum};
use delone::cocone::Space;
use delone::geom::Control;
use delone::io::{Format, PointLabels};
use delone::reconstruct::stages::{DimensionMethod, DimensionOptions, Dimensions};
use serde_json::json;

use super::data::{Data, Source};
use super::timed;
use crate::common::Common;
use crate::failure::Failure;
use crate::report::{Report, some_rows};

/// Find the dimension of the shape at each point, and write one number a line, or a coloured ply or vtu
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  delone dimension scene.xyz -o dimensions.ply")]
pub(crate) struct Dimension {
    #[command(flatten)]
    source: Source,

    /// The method [default: pca, or voronoi where that is unsure of an even sample]
    #[arg(long, value_enum)]
    method: Option<Method>,

    /// For voronoi: a direction is normal to the shape if the cell's least height is below this share of its height there
    #[arg(long, value_name = "RHO", default_value_t = delone::cocone::Options::DEFAULT_RATIO, value_parser = share)]
    ratio: f64,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Method {
    /// The heights of each point's Voronoi cell: for even samples without noise
    Voronoi,
    /// The spectra of each point's neighbourhoods at several scales: for any sample
    Pca,
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&share| share > 0.0 && share < 1.0).ok_or("not a number above 0 and below 1")
}

impl Dimension {
    pub(crate) fn run(&self, common: &Common, control: Control) -> Result<Report, Failure> {
        let format = common.format.or_else(|| Format::from_path(common.output.as_ref()?).ok());
        let is_npy = common.output.as_deref().and_then(Path::extension).is_some_and(|end| end == "npy");
        if !matches!(format, None | Some(Format::Ply | Format::Vtu)) || is_npy && format.is_none() {
            return Err(Failure::Usage(
                "dimension writes ply, vtu, or text with one number a line: try -o dimensions.txt".into(),
            ));
        }
        if self.source.distances && matches!(self.method, Some(Method::Voronoi)) {
            return Err(Failure::Usage("--method voronoi needs coordinates, and does not go with --distances".into()));
        }
        let destination = common.destination(&[&self.source.file])?;
        let (mut report, mut times) = (Report::new(common), Vec::new());
        let data = self.source.read(&common.reading(&control), &mut report, &mut times)?;

        let options = DimensionOptions::default().with_ratio(self.ratio).with_control(control);
        let options = match self.method {
            Some(Method::Voronoi) => options.with_method(DimensionMethod::Voronoi),
            Some(Method::Pca) => options.with_method(DimensionMethod::Pca),
            None => options,
        };
        let found = timed(&mut times, "dimension", || match &data {
            Data::Points(points) => options.run(points),
            Data::Distances(matrix) => options.run_on_distances(matrix),
        });
        let found = found.map_err(|error| Failure::about(&self.source.file, error))?;
        summarise(&found, &mut report);

        if let Some(path) = destination {
            let values: Vec<u32> = found.values.iter().map(|&value| value as u32).collect();
            let labels = Some(PointLabels::new("dimension", &values));
            let picture = format.map(|format| data.picture(format, &mut report)).transpose()?;
            let notes = timed(&mut times, "write", || match format.zip(picture) {
                Some((format, points)) => {
                    delone::io::write_complexes(path, format, &[], &points, labels).map(|done| done.notes())
                }
                None => delone::io::write_indices(path, &values).map(|()| Vec::new()),
            })?;
            report.wrote(path, notes);
        }
        report.times(&times);
        Ok(report)
    }
}

fn summarise(found: &Dimensions, report: &mut Report) {
    let place = match found.space {
        Some(Space::Flat(dimension)) => format!(", in the {dimension} dimensions that the points span"),
        Some(_) => ", on a local projection at each point: the whole diagram is too large".to_owned(),
        None => String::new(),
    };
    report.line("method", format!("{}{place}", found.method.name()));
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    found.values.iter().for_each(|&value| *counts.entry(value).or_default() += 1);
    for (dimension, count) in &counts {
        let percent = 100.0 * *count as f64 / found.values.len() as f64;
        report.line("dimension", format!("{dimension} at {count} of the points ({percent:.1}%)"));
    }
    report.rows("unsure", &found.unsure);
    if 2 * found.unsure.len() > found.values.len() {
        let cause = match found.method {
            DimensionMethod::Voronoi => "the sample is too small or too uneven for Voronoi cells; try --method pca",
            _ => "the sample is too small or too noisy to show a clear dimension",
        };
        report.warn(format!("the answer is unsure at {}: {cause}", some_rows(&found.unsure)));
    }
    report.keys(|| {
        json!({
            "method": found.method.name(),
            "local_projection": found.space == Some(Space::Local),
            "counts": counts.iter().collect::<Vec<_>>(),
            "dimensions": found.values,
            "unsure": found.unsure,
        })
    });
}
