//! A reconstruction in words.

use delone::complex::LinkTest;
use delone::reconstruct::{Fault, FaultKind, Landmarks, Method, Part, Reconstruction, Rung, Smoothing};

use super::Reconstruct;
use crate::commands::data::Data;
use crate::report::{Report, joined, some_rows};

/// The parts and the rims that get a line before the rest are left to the JSON.
const SHOWN: usize = 8;

pub(super) fn write(shape: &Reconstruction, command: &Reconstruct, report: &mut Report) {
    let (parts, repair) = (shape.parts(), shape.repair());
    let mut dimensions: Vec<usize> = parts.iter().map(|part| part.complex().dimension()).collect();
    dimensions.dedup();
    let origin = if command.dim.is_none() { " (estimated)" } else { "" };
    report
        .line("dimension", if dimensions == [0] { "none found".to_owned() } else { joined(dimensions, ", ") + origin });
    let verdict = match (shape.is_certified(), parts) {
        (false, _) => "no: what follows is about the sound part".to_owned(),
        (true, [only]) => format!("yes: {} that covers the points", kind(only)),
        (true, _) => format!("yes: {} manifolds that cover the points", parts.len()),
    };
    report.line("certified", verdict);
    let sum = |count: fn(&Part) -> usize| parts.iter().map(count).sum::<usize>();
    let (simplices, vertices) = (sum(|part| part.complex().len()), sum(|part| part.complex().vertex_count()));
    report.line("simplices", format!("{simplices} on {vertices} vertices"));
    if let Some(fatness) = shape.worst_fatness() {
        report.line("components", sum(|part| part.complex().component_count()));
        report.line("orientable", if parts.iter().all(|part| part.complex().is_orientable()) { "yes" } else { "no" });
        report.line("Betti numbers", format!("{} (over Z/2)", joined(shape.betti_numbers(), " ")));
        report.line("worst fatness", format!("{fatness:.2e}"));
    }
    if parts.len() > 1 {
        list(report, "part", parts.iter().map(part_line).collect());
    }
    if parts.iter().any(|part| part.method() == Method::Chain) {
        report.line(
            "method",
            "a chain of nearest neighbours, where points are in a row but too far apart to have tangents",
        );
    } else if parts[0].method() == Method::Witness {
        report.line("method", "the weighted witness complex");
    } else if let Some(axes) = parts[0].scaled_axes() {
        report.line(
            "method",
            format!("the tangential complex, on {axes} coordinates by classical scaling: the distances are noisy"),
        );
    } else if command.source.distances {
        report.line("method", "the tangential complex, with each star in an embedding of its neighbourhood");
    }
    parts[0].landmarks().into_iter().for_each(|landmarks| net(landmarks, command, report));
    if command.boundary {
        list(report, "rim", parts.iter().flat_map(Part::rims).map(|rim| some_rows(&rim)).collect());
    }
    let mut smoothings: Vec<&Smoothing> = parts.iter().filter_map(Part::smoothing).collect();
    smoothings.dedup();
    smoothings.iter().take(SHOWN).for_each(|smoothing| smoothed(smoothing, report));
    if repair.inconsistent_before > 0 {
        let counts = format!("{} simplices at first, {} left", repair.inconsistent_before, repair.inconsistent_after);
        report.line("inconsistent", counts + if repair.out_of_budget { " when the effort was spent" } else { "" });
        report
            .line("repair", format!("{} weights, {} tilts, {} drops", repair.weighted, repair.tilted, repair.dropped));
    }
    if repair.curved > 0 {
        report.line(
            "curved",
            format!("{} simplices chosen on a curved surface, {} holes mended", repair.curved, repair.mended),
        );
    }
    report.rows("singular", shape.singular_rows());
    report.rows("dropped", shape.dropped_rows());
    report.rows("repeated", &shape.repeated_rows().iter().map(|repeat| repeat.row).collect::<Vec<_>>());
    if !shape.outliers().is_empty() && parts.iter().any(Part::is_certified) {
        report.warn(format!("the result leaves out, as outliers, {}", some_rows(shape.outliers())));
    }
}

fn list(report: &mut Report, label: &'static str, lines: Vec<String>) {
    lines.iter().take(SHOWN).for_each(|line| report.line(label, line));
    if lines.len() > SHOWN {
        report.line("", format!("and {} more; --json lists them all", lines.len() - SHOWN));
    }
}

/// What the certificate of a part shows it to be.
fn kind(part: &Part) -> String {
    let (k, is_closed) = (part.complex().dimension(), part.complex().boundary().is_empty());
    let (before, after) = if is_closed { ("closed ", "") } else { ("", " with a boundary") };
    match part.certificate().manifold_faults().link_test {
        LinkTest::Sphere => format!("a {before}{k}-manifold{after}"),
        _ => format!("a {before}homology {k}-manifold{after}, over Z/2 and Z/3,"),
    }
}

fn part_line(part: &Part) -> String {
    let complex = part.complex();
    let what = if part.certificate().holds() { kind(part) } else { format!("dimension {}", complex.dimension()) };
    let faults = joined(part.faults().iter().map(|fault| fault.kind.name()), ", ");
    let verdict = if part.is_certified() { "certified".to_owned() } else { format!("not certified ({faults})") };
    let betti = joined(complex.betti_numbers(), " ");
    format!("{what} on {} vertices, Betti numbers {betti}: {verdict}", complex.vertex_count())
}

fn net(landmarks: Landmarks, command: &Reconstruct, report: &mut Report) {
    let Landmarks { count, radius, witness, .. } = landmarks;
    let why = if command.landmarks.is_none() && witness.is_none() {
        ", as the distances are too noisy to keep all"
    } else {
        ""
    };
    report.line("landmarks", format!("{count}, within {radius:.3e} of every point{why}"));
    if let Some(found) = witness {
        let first =
            format!("{} candidate slivers, {} landmarks at fault after them", found.slivers, found.faulty_at_first);
        report.line("weights", format!("{first}, {} more rounds", found.rounds));
        found
            .protection
            .into_iter()
            .for_each(|least| report.line("protection", format!("{least:.2e} of the squared spacing")));
    }
}

fn smoothed(smoothing: &Smoothing, report: &mut Report) {
    let noise = smoothing.noise.map_or(String::new(), |noise| format!(", for noise of about {noise:.2e}"));
    report.line(
        "smoothed",
        format!("over a radius of {:.3e}{noise}; each vertex is the row nearest a mean", smoothing.scale),
    );
    let outcome = |rung: &Rung| {
        let found = rung.betti_numbers.as_ref().map_or("not certified".to_owned(), |betti| joined(betti, " "));
        format!("{:.3e}: {found}", rung.scale)
    };
    let tried = joined(smoothing.tried.iter().map(outcome), "; ");
    if smoothing.topology_changes() {
        report.warn(format!("the topology changes with the scale ({tried}); choose one with --scale"));
    } else if smoothing.tried.len() > 1 {
        report.line("scales tried", tried);
    }
}

pub(super) fn describe(fault: &Fault, data: &Data) -> String {
    let place = fault.rows.first().map_or(String::new(), |&first| {
        let position = match data {
            Data::Points(points) if points.dimension() <= 4 => format!(", the first at {:?}", &points[first as usize]),
            _ => String::new(),
        };
        format!("\n  where: {}{position}", some_rows(&fault.rows))
    });
    format!("{}{place}\n  try: {}", fault.kind, advice(fault.kind))
}

/// The library's advice, with the flags that follow it.
pub(super) fn advice(kind: FaultKind) -> String {
    let flags = [
        ("allow a boundary", "--boundary"),
        ("give a scale to smooth at", "--scale"),
        ("give the dimension", "--dim"),
        ("fewer landmarks", "--landmarks"),
        ("more landmarks", "--landmarks"),
        ("the tangential method", "--method tangential"),
    ];
    flags.iter().fold(kind.advice().to_owned(), |text, (words, flag)| text.replace(words, &format!("{words} ({flag})")))
}
