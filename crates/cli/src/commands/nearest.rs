//! `delone nearest`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use delone::ann::{self, Distance, Error, Method, Options, Role};
use delone::geom::Control;
use delone::io;
use serde_json::json;

use super::{read_named_points, timed};
use crate::common::Common;
use crate::failure::Failure;
use crate::report::Report;

/// Find a site within 1+ε of the nearest for each query, and write its row and distance a line
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  delone nearest topics.npy documents.npy --distance kl --eps 0.05 -o nearest.txt",
    allow_negative_numbers = true
)]
pub(crate) struct Nearest {
    /// The points to search among: a table or npy
    sites: PathBuf,

    /// The points to ask about
    queries: PathBuf,

    /// lP for P above 1 (l2, l3, l1.5), weighted, mahalanobis, kl, kl-reverse, itakura-saito or itakura-saito-reverse
    #[arg(long, value_name = "NAME", value_parser = kind)]
    distance: Kind,

    /// A row for each site: its weight for weighted, or its matrix, row after row, for mahalanobis
    #[arg(long, value_name = "FILE")]
    parameters: Option<PathBuf>,

    /// An answer is at most 1+E times as far as the nearest site; 0 is exact
    #[arg(long, value_name = "E", default_value_t = 0.0, value_parser = slack)]
    eps: f64,

    /// How to answer
    #[arg(long, value_enum, default_value_t = Index::Auto)]
    index: Index,
}

#[derive(Debug, Clone)]
enum Kind {
    Plain(Distance),
    Weighted,
    Mahalanobis,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Index {
    /// Whichever is estimated to finish sooner
    Auto,
    /// An approximate Voronoi diagram: for very many queries in low dimension
    Avd,
    /// A tree of boxes
    Tree,
    /// A scan of the sites
    Scan,
}

fn kind(text: &str) -> Result<Kind, String> {
    Ok(Kind::Plain(match text.to_ascii_lowercase().as_str() {
        "weighted" => return Ok(Kind::Weighted),
        "mahalanobis" => return Ok(Kind::Mahalanobis),
        "kl" => Distance::kl(),
        "kl-reverse" => Distance::kl_reversed(),
        "itakura-saito" => Distance::itakura_saito(),
        "itakura-saito-reverse" => Distance::itakura_saito_reversed(),
        other => {
            let exponent = other.strip_prefix('l').and_then(|exponent| exponent.parse().ok());
            let names = "try l2, l3, weighted, mahalanobis, kl, kl-reverse, itakura-saito or itakura-saito-reverse";
            Distance::minkowski(exponent.ok_or(names)?).map_err(|error| error.to_string())?
        }
    }))
}

fn slack(text: &str) -> Result<f64, &'static str> {
    super::length(text).map_err(|_| "not a finite number of 0 or more")
}

impl Nearest {
    pub(crate) fn run(&self, common: &Common, control: Control) -> Result<Report, Failure> {
        let inputs =
            Vec::from_iter([&self.sites, &self.queries].into_iter().chain(&self.parameters).map(PathBuf::as_path));
        let destination = common.text_destination("nearest writes text, a row and a distance a line", &inputs)?;
        let (mut report, mut times) = (Report::new(common), Vec::new());
        let distance = self.distance(common, &mut report)?;
        let reading = common.reading(&control);
        let (sites, names) = read_named_points(&reading, &self.sites, &mut report, &mut times)?;
        let (queries, others, notes) = timed(&mut times, "read_queries", || reading.named_points(&self.queries))?;
        report.notes(notes);
        let places = HashMap::<_, _>::from_iter(others.iter().map(|name| name.to_lowercase()).zip(0..));
        let has_moved = |(at, name): &(usize, &String)| {
            places.get(&name.to_lowercase()).is_some_and(|&place| place != *at && names.get(place) != Some(name))
        };
        if let Some((_, name)) = names.iter().enumerate().find(has_moved) {
            let advice = "they were read as they stand, unless you choose the columns by name (--columns)";
            report.warn(format!("the sites and the queries have {name:?} in different columns; {advice}"));
        }
        report.line("queries", queries.len());

        let method = match self.index {
            Index::Auto => Method::Auto,
            Index::Avd => Method::Avd,
            Index::Tree => Method::Tree,
            Index::Scan => Method::Scan,
        };
        let options = Options::default().with_eps(self.eps).with_method(method).with_expected_queries(queries.len());
        let blame = |error| Failure::about(self.source_of(&error), error);
        let index =
            timed(&mut times, "build", || options.with_control(control).run(&sites, &distance)).map_err(blame)?;
        let answers = timed(&mut times, "query", || index.nearest_batch(&queries)).map_err(blame)?;

        let infinite = answers.iter().filter(|answer| answer.distance.is_infinite()).count();
        describe(&mut report, &index.report());
        if infinite > 0 {
            report.line("infinite", format!("every site is infinitely far from {infinite} of the queries"));
        }
        report.keys(|| json!({ "queries": queries.len(), "eps": self.eps, "infinite": infinite }));
        if let Some(path) = destination {
            let lines = Vec::from_iter(answers.iter().map(|answer| (answer.row, answer.distance)));
            timed(&mut times, "write", || io::write_neighbours(path, &lines))?;
            report.wrote(path, Vec::new());
        }
        report.times(&times);
        Ok(report)
    }

    fn distance(&self, common: &Common, report: &mut Report) -> Result<Distance, Failure> {
        let (file, distance, notes) = match (&self.distance, &self.parameters) {
            (Kind::Plain(distance), None) => return Ok(distance.clone()),
            (Kind::Plain(_), Some(_)) => {
                return Err(Failure::Usage("--parameters goes only with --distance weighted or mahalanobis".into()));
            }
            (_, None) => {
                return Err(Failure::Usage("this distance needs a row for each site: add --parameters FILE".into()));
            }
            (Kind::Weighted, Some(file)) => {
                let (weights, notes) = common.reading_lists().weights(file)?;
                (file, Distance::weighted(2.0, &weights), notes)
            }
            (Kind::Mahalanobis, Some(file)) => {
                let (matrices, notes) = common.reading_lists().points(file)?;
                (file, Distance::mahalanobis(&matrices), notes)
            }
        };
        report.notes(notes);
        distance.map_err(|error| Failure::about(file, error))
    }

    /// The file that an error is about.
    fn source_of(&self, error: &Error) -> &Path {
        match error {
            Error::Dimension { role: Role::Query, .. } | Error::Coordinate { role: Role::Query, .. } => &self.queries,
            Error::ParameterCount { .. } | Error::Dimension { .. } => self.parameters.as_ref().unwrap_or(&self.sites),
            _ => &self.sites,
        }
    }
}

fn describe(report: &mut Report, built: &ann::Report) {
    let name = match built.method {
        Method::Avd => "avd",
        Method::Tree => "tree",
        _ => "scan",
    };
    report.line("index", format!("{name}, in {:.1} MB: {}", built.bytes as f64 / 1e6, built.reason));
    report.keys(|| json!({ "index": name, "reason": built.reason, "bytes": built.bytes }));
    let Some(cells) = built.cells else { return };
    let ann::Cells { single_leaves, list_leaves, envelope_leaves, unresolved_leaves, inner_clusters, .. } = cells;
    let leaves = format!(
        "{single_leaves} of one site, {list_leaves} lists, {envelope_leaves} envelopes, {unresolved_leaves} unresolved"
    );
    report.line("leaves", format!("{leaves}; {inner_clusters} inner clusters"));
    report.line(
        "fallbacks",
        format!("{} queries to the tree, {} rays to a scan", cells.tree_fallbacks, cells.envelope_fallbacks),
    );
    report.keys(|| {
        json!({
            "leaves": { "single": single_leaves, "list": list_leaves, "envelope": envelope_leaves, "unresolved": unresolved_leaves },
            "inner_clusters": inner_clusters,
            "inadmissible_splits": cells.inadmissible_splits,
            "tree_fallbacks": cells.tree_fallbacks,
            "envelope_fallbacks": cells.envelope_fallbacks,
        })
    });
}
