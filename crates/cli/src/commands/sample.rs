//! `delone sample`.

use std::ffi::OsStr;
use std::path::Path;

use clap::{ArgGroup, Args};
use delone::geom::Control;
use delone::sampling::FarthestPoints;
use serde_json::json;

use super::data::{Data, Source};
use super::{length, positive, timed};
use crate::common::Common;
use crate::failure::Failure;
use crate::report::Report;

/// Choose well-spread points, and write their rows in farthest-point order, one a line
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("size").required(true))]
#[command(after_help = "Examples:\n  delone sample scan.xyz --count 2000 -o rows.txt\n  \
                        delone sample scan.xyz --count 2000 --points -o thin.xyz")]
pub(crate) struct Sample {
    #[command(flatten)]
    source: Source,

    /// Choose this many points, or all the distinct ones if they are fewer
    #[arg(long, value_name = "N", group = "size", value_parser = positive)]
    count: Option<usize>,

    /// Choose points until every other is within this distance of one
    #[arg(long, value_name = "R", group = "size", allow_negative_numbers = true, value_parser = length)]
    radius: Option<f64>,

    /// Write the coordinates of the chosen points, as a table, in place of their rows
    #[arg(long, conflicts_with = "distances")]
    points: bool,
}

impl Sample {
    pub(crate) fn run(&self, common: &Common, control: Control) -> Result<Report, Failure> {
        let destination =
            common.text_destination("sample writes text, a row or a point a line", &[&self.source.file])?;
        let is_scan = |end: &OsStr| end.eq_ignore_ascii_case("xyz") || end.eq_ignore_ascii_case("pwn");
        if !self.points && destination.and_then(Path::extension).is_some_and(is_scan) {
            return Err(Failure::Usage("that name is for coordinates: add --points, or try -o rows.txt".into()));
        }
        let (mut report, mut times) = (Report::new(common), Vec::new());
        let data = self.source.read(&common.reading(&control), &mut report, &mut times)?;

        let mut options = FarthestPoints::default().with_control(control);
        if let Some(count) = self.count {
            options = options.with_count(count);
        }
        if let Some(radius) = self.radius {
            options = options.with_radius(radius);
        }
        let net = timed(&mut times, "sample", || match &data {
            Data::Points(points) => options.run(points),
            // A matrix need not obey the triangle inequality, and a scan of it costs no more than reading it.
            Data::Distances(matrix) => options.with_full_scan().run_on_distances(matrix),
        });
        let net = net.map_err(|error| Failure::about(&self.source.file, error))?;

        let (chosen, packing) = (net.rows().len(), net.radii().last().filter(|radius| radius.is_finite()));
        let short = self.count.is_some_and(|count| count > chosen);
        report.line("chosen", format!("{chosen}{}", if short { ", which is all the distinct points" } else { "" }));
        report.line("covering", format!("every point is within {:.6e} of a chosen one", net.covering_radius()));
        if let Some(packing) = packing {
            report.line("packing", format!("chosen points are at least {packing:.6e} apart"));
        }
        report.keys(|| {
            json!({ "chosen": chosen, "covering_radius": net.covering_radius(), "separation": packing, "rows": net.rows() })
        });
        if let Some(path) = destination {
            timed(&mut times, "write", || match &data {
                Data::Points(points) if self.points => delone::io::write_points(path, &points.select(net.rows())),
                _ => delone::io::write_indices(path, net.rows()),
            })?;
            report.wrote(path, Vec::new());
        }
        report.times(&times);
        Ok(report)
    }
}
