//! One module for each command: its arguments, its call to the library, and its report.

mod contains;
mod data;
mod dimension;
mod inspect;
mod mesh;
mod nearest;
mod reconstruct;
mod sample;
mod triangulate;

use std::path::Path;
use std::time::{Duration, Instant};

pub(crate) use contains::Contains;
use delone::geom::Points;
pub(crate) use dimension::Dimension;
pub(crate) use inspect::Inspect;
pub(crate) use mesh::Mesh;
pub(crate) use nearest::Nearest;
pub(crate) use reconstruct::Reconstruct;
pub(crate) use sample::Sample;
use serde_json::json;
pub(crate) use triangulate::Triangulate;

use crate::report::Report;

/// The name and the elapsed time of each stage so far.
type Times = Vec<(&'static str, Duration)>;

fn timed<T>(times: &mut Times, name: &'static str, work: impl FnOnce() -> T) -> T {
    let (start, _turn) = (Instant::now(), name.starts_with("write").then(crate::interrupt::hold_off));
    let value = work();
    times.push((name, start.elapsed()));
    value
}

fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&number| number > 0).ok_or("not a whole number of 1 or more")
}

fn length(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|radius| (0.0..f64::INFINITY).contains(radius)).ok_or("not a finite length of 0 or more")
}

fn read_points(
    reading: &delone::io::ReadOptions,
    file: &Path,
    report: &mut Report,
    times: &mut Times,
) -> Result<Points<'static>, delone::io::Error> {
    read_named_points(reading, file, report, times).map(|(points, _)| points)
}

fn read_named_points(
    reading: &delone::io::ReadOptions,
    file: &Path,
    report: &mut Report,
    times: &mut Times,
) -> Result<(Points<'static>, Vec<String>), delone::io::Error> {
    let (points, names, notes) = timed(times, "read", || reading.named_points(file))?;
    report.notes(notes);
    report.line("points", format!("{} in R^{}", points.len(), points.dimension()));
    report.keys(|| json!({ "points": points.len(), "ambient_dimension": points.dimension() }));
    Ok((points, names))
}
