//! `delone contains`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use delone::geom::Control;
use delone::io;
use delone::macbeath::{self, Options, Polytope};
use serde_json::json;

use super::{read_points, timed};
use crate::common::Common;
use crate::failure::Failure;
use crate::report::Report;

/// Say of each point whether a convex polytope contains it, and write 1 or 0 a line
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  delone contains region.ine states.csv --eps 0.001 -o inside.txt",
    allow_negative_numbers = true
)]
pub(crate) struct Contains {
    /// Half-spaces in cdd's ine, or points whose convex hull is meant
    polytope: PathBuf,

    /// The points to ask about: a table or npy
    queries: PathBuf,

    /// A point inside is always accepted, and one farther out than this share of the diameter always rejected
    #[arg(long, value_name = "E", value_parser = share)]
    eps: f64,

    /// How to answer
    #[arg(long, value_enum, default_value_t = Index::Auto)]
    index: Index,

    /// The most ellipsoids to allow in the hierarchy
    #[arg(long, value_name = "N", default_value_t = macbeath::DEFAULT_NODE_LIMIT)]
    max_nodes: usize,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Index {
    /// Whichever is estimated to finish sooner
    Auto,
    /// A hierarchy of Macbeath ellipsoids: for many facets and queries in low dimension
    Macbeath,
    /// A scan of the half-spaces
    Scan,
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&share| share > 0.0 && share <= 1.0).ok_or("not a number above 0 and at most 1")
}

impl Contains {
    pub(crate) fn run(&self, common: &Common, control: Control) -> Result<Report, Failure> {
        let destination =
            common.text_destination("contains writes text, 1 or 0 a line", &[&self.polytope, &self.queries])?;
        let (mut report, mut times) = (Report::new(common), Vec::new());
        let (given, notes) = timed(&mut times, "read_polytope", || common.reading_lists().polytope(&self.polytope))?;
        report.notes(notes);
        let about_polytope = |error| Failure::about(&self.polytope, error);
        let body = timed(&mut times, "polytope", || match &given {
            io::Polytope::HalfSpaces(sides) => Polytope::new(sides),
            io::Polytope::Points(points) => Polytope::from_points(points, &control),
        });
        let body = body.map_err(about_polytope)?;
        report.line("polytope", format!("{} half-spaces in R^{}", body.half_spaces().len(), body.dimension()));
        let queries = read_points(&common.reading(&control), &self.queries, &mut report, &mut times)?;
        if queries.dimension() != body.dimension() {
            let cause = format!(
                "the queries have {} coordinates, but the polytope has {}",
                queries.dimension(),
                body.dimension()
            );
            return Err(Failure::about(&self.queries, cause));
        }

        let index = match self.index {
            Index::Auto => macbeath::Method::Auto,
            Index::Macbeath => macbeath::Method::Macbeath,
            Index::Scan => macbeath::Method::Scan,
        };
        let options = Options::default().with_eps(self.eps).with_method(index).with_expected_queries(queries.len());
        let options = options.with_node_limit(self.max_nodes).with_seed(common.seed).with_control(control.clone());
        let membership = timed(&mut times, "build", || options.run(&body)).map_err(about_polytope)?;
        let answers = timed(&mut times, "query", || membership.query_all(&queries, &control));
        let answers = answers.map_err(|error| Failure::about(&self.queries, error))?;

        let (built, inside) = (membership.report(), answers.inside.iter().filter(|&&inside| inside).count());
        let name = if built.method == macbeath::Method::Scan { "scan" } else { "macbeath" };
        report.line("index", format!("{name}, because {}", built.reason));
        if built.nodes > 0 {
            report.line(
                "hierarchy",
                format!("{} ellipsoids on {} levels, in {:.1} MB", built.nodes, built.levels, built.bytes as f64 / 1e6),
            );
            report.line("exact tests", format!("{} queries fell through to one", answers.exact_fallbacks));
        }
        report.line("inside", format!("{inside} of {}", queries.len()));
        report.keys(|| {
            json!({
                "half_spaces": body.half_spaces().len(),
                "index": name,
                "reason": built.reason,
                "levels": built.levels,
                "nodes": built.nodes,
                "bytes": built.bytes,
                "exact_fallbacks": answers.exact_fallbacks,
                "inside": inside,
            })
        });
        if let Some(path) = destination {
            timed(&mut times, "write", || {
                io::write_indices(path, &Vec::from_iter(answers.inside.iter().map(|&inside| u32::from(inside))))
            })?;
            report.wrote(path, Vec::new());
        }
        report.times(&times);
        Ok(report)
    }
}
