//! `delone inspect`.

use std::path::PathBuf;

use clap::Args;
use delone::geom::{Control, MatrixLayout};
use delone::inspect::{Details, Inspection, Job, Options};
use delone::macbeath;
use delone::vorocrust::Examination;
use serde_json::json;

use super::timed;
use crate::common::{Common, quoted};
use crate::failure::{Failure, with_flags};
use crate::report::{Report, joined, some_rows};

/// The coordinates, volumes and names that a line shows before it leaves the rest to the JSON.
const SHOWN: usize = 6;

/// A shorter column of numbers too often has the length of a triangle of distances by chance.
const FEWEST_IN_A_RUN: usize = 20;

/// Say what a file holds, what is wrong with it, and what to run next
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  delone inspect scan.ply")]
pub(crate) struct Inspect {
    /// Points, a surface, an outline, a matrix of distances, a polytope or simplices
    file: PathBuf,
}

impl Inspect {
    pub(crate) fn run(&self, common: &Common, control: Control) -> Result<Report, Failure> {
        if common.output.is_some() || common.format.is_some() {
            return Err(Failure::Usage("inspect writes no file; for one, use --json and redirect it".into()));
        }
        let (mut report, mut times) = (Report::new(common), Vec::new());
        let options = Options::default().with_reading(common.reading(&control)).with_control(control);
        let found = timed(&mut times, "inspect", || options.run(&self.file));
        let mut found = found.map_err(|error| Failure::Input(with_flags(&error.to_string())))?;
        report.notes(std::mem::take(&mut found.notes));
        let mut problems = Vec::new();
        details(&found, &mut report, &mut problems);
        points(&found, &mut report, &mut problems);
        problems.iter().for_each(|problem| report.line("problem", problem));
        report.times(&times);

        let next = found.next.map(|job| self.command(job, common));
        let advice =
            if problems.is_empty() { "nothing: no command takes this kind of file" } else { "mend the problems above" };
        report.close_with("next", next.as_deref().unwrap_or(advice));
        report.keys(|| json!({ "problems": problems, "next": next }));
        Ok(report)
    }

    fn command(&self, job: Job, common: &Common) -> String {
        let (name, rest) = match job {
            Job::Reconstruct => ("reconstruct", "-o shape.vtu"),
            Job::ReconstructFromDistances => ("reconstruct", "--distances -o shape.vtu"),
            Job::Triangulate => ("triangulate", "-o triangulation.vtu"),
            Job::Mesh => ("mesh", "-o mesh.vtu"),
            Job::MeshEnclosed => ("mesh", "--enclose -o mesh.vtu"),
            Job::Contains => ("contains", "QUERIES --eps 0.001 -o inside.txt"),
            _ => ("dimension", "-o dimensions.txt"),
        };
        let file = self.file.to_string_lossy();
        let folder = if file.len() > 1 && file.starts_with('-') { "./" } else { "" };
        format!("delone {name} {folder}{}{} {rest}", quoted(&file), common.reading_flags())
    }
}

fn some(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = if items.len() > SHOWN { ", ..." } else { "" };
    joined(items.take(SHOWN), ", ") + more
}

/// Six digits, in whichever notation is shorter.
fn short(value: f64) -> String {
    format!("{:?}", format!("{value:.5e}").parse().unwrap_or(value))
}

fn points(found: &Inspection, report: &mut Report, problems: &mut Vec<String>) {
    if found.count > 0 {
        report.line(
            "points",
            format!("{}{}", found.count, found.ambient_dimension.map_or(String::new(), |d| format!(" in R^{d}"))),
        );
    }
    if let Some(bounds) = &found.bounds {
        report.line(
            "extent",
            some(
                bounds.min().iter().zip(bounds.max()).map(|(&low, &high)| format!("{} to {}", short(low), short(high))),
            ),
        );
    }
    let is_run = found.bounds.as_ref().is_some_and(|bounds| matches!(bounds.min(), [least] if *least >= 0.0));
    if let Some(items) = MatrixLayout::Upper.count_for(found.count).filter(|&items| is_run && items >= FEWEST_IN_A_RUN)
    {
        report.warn(format!("these may be the distances between {items} items: then give reconstruct --distances"));
    }
    if !found.non_finite.is_empty() {
        problems.push(format!("a value is missing or not finite in {}", some_rows(&found.non_finite)));
    }
    let (spread, spacing) = (found.spread.as_ref(), found.spread.as_ref().and_then(|spread| spread.spacing));
    let repeats = spread.map_or(&[][..], |spread| &spread.repeats);
    report.rows("repeated", &Vec::from_iter(repeats.iter().map(|repeat| repeat.row)));
    if let Some(spread) = spread.filter(|_| matches!(found.details, Details::Points | Details::Matrix { .. })) {
        report.line(
            "dimension",
            spread.dimension.map_or("unclear".to_owned(), |dimension| format!("{dimension} (estimated)")),
        );
    }
    if let Some(gaps) = spacing {
        report.line(
            "spacing",
            format!("{} typically, from {} to {}", short(gaps.median), short(gaps.least), short(gaps.greatest)),
        );
    }
    report.keys(|| {
        json!({
            "points": found.count,
            "ambient_dimension": found.ambient_dimension,
            "bounds": found.bounds.as_ref().map(|bounds| [bounds.min(), bounds.max()]),
            "non_finite": found.non_finite,
            "repeated": Vec::from_iter(repeats.iter().map(|repeat| [repeat.row, repeat.first])),
            "dimension": spread.and_then(|spread| spread.dimension),
            "spacing": spacing.map(|gaps| json!({ "least": gaps.least, "median": gaps.median, "greatest": gaps.greatest })),
        })
    });
}

fn details(found: &Inspection, report: &mut Report, problems: &mut Vec<String>) {
    let mut kind = |name: &str, what: String| {
        report.line("kind", format!("{what} ({})", found.format));
        report.keys(|| json!({ "kind": name, "format": found.format }));
    };
    match &found.details {
        Details::Surface { triangles, groups, examination, .. } => {
            kind("surface", format!("a surface of {triangles} triangles"));
            faces(["edges", "volumes"], *triangles, groups, examination, report, problems);
        }
        Details::Outline { segments, groups, examination, .. } => {
            kind("outline", format!("an outline of {segments} segments"));
            faces(["vertices", "areas"], *segments, groups, examination, report, problems);
        }
        Details::Matrix { layout, asymmetry, fault, .. } => {
            let shape = if *layout == MatrixLayout::Square { "square" } else { "triangular" };
            kind("matrix", format!("a {shape} matrix{}", if fault.is_none() { " of distances" } else { "" }));
            report.line(
                "symmetric",
                if *asymmetry == 0.0 { "exactly".to_owned() } else { format!("to within {}", short(*asymmetry)) },
            );
            problems.extend(fault.iter().map(ToString::to_string));
            report
                .keys(|| json!({ "matrix": { "shape": shape, "asymmetry": asymmetry, "distances": fault.is_none() } }));
        }
        Details::Polytope { half_spaces, centre, .. } => {
            let given = if *half_spaces == 0 { "vertices".to_owned() } else { format!("{half_spaces} half-spaces") };
            kind("polytope", format!("a polytope in R^{}, by its {given}", found.ambient_dimension.unwrap_or(0)));
            match centre {
                Ok(centre) => {
                    report.line("bounded", format!("yes, about the point {}", some(centre.iter().map(|&x| short(x)))))
                }
                Err(error) => problems.push(error.to_string()),
            }
            let bounded = match centre {
                Err(macbeath::Error::Unbounded { .. }) => Some(false),
                _ => centre.is_ok().then_some(true),
            };
            report.keys(|| json!({ "polytope": { "half_spaces": half_spaces, "bounded": bounded, "centre": centre.as_ref().ok() } }));
        }
        Details::Complex { dimension, simplices, is_manifold, betti_numbers, .. } => {
            kind("complex", format!("{simplices} simplices of dimension {dimension}"));
            report.line("manifold", if *is_manifold { "yes, closed" } else { "not a closed one" });
            report.line("Betti numbers", format!("{} (over Z/2)", joined(betti_numbers, " ")));
            report.keys(|| json!({ "complex": { "dimension": dimension, "simplices": simplices, "manifold": is_manifold, "betti": betti_numbers } }));
        }
        _ => kind("points", "points".to_owned()),
    }
}

fn faces(
    [joints, measures]: [&'static str; 2],
    count: usize,
    groups: &[String],
    found: &Examination,
    report: &mut Report,
    problems: &mut Vec<String>,
) {
    let Examination { cleaning, boundary_edges, non_manifold_edges, crossing, volumes, stray_faces, .. } = found;
    if !groups.is_empty() {
        report.line("groups", some(groups.iter().map(|name| format!("{name:?}"))));
    }
    report.line(joints, format!("{boundary_edges} on a boundary, {non_manifold_edges} non-manifold"));
    report.line("crossings", if crossing.is_some() { "yes" } else { "none" });
    if crossing.is_none() {
        report.line(
            measures,
            if volumes.is_empty() {
                "none enclosed".to_owned()
            } else {
                some(volumes.iter().map(|&volume| short(volume)))
            },
        );
    }
    let (welded, repeated, flat) = (cleaning.welded_vertices, cleaning.repeated_faces, cleaning.zero_area_faces);
    if welded + repeated + flat > 0 {
        report.line(
            "cleaning",
            format!("{welded} vertices to weld; {repeated} repeated and {flat} degenerate elements to drop"),
        );
    }
    problems.extend(crossing.iter().map(ToString::to_string));
    if *stray_faces > 0 {
        problems.push(format!("it is open: {stray_faces} of its elements bound no region and lie in none"));
    }
    report.keys(|| {
        json!({ "faces": {
            "count": count,
            "groups": groups,
            "boundary_edges": boundary_edges,
            "non_manifold_edges": non_manifold_edges,
            "crosses_itself": crossing.is_some(),
            "volumes": volumes,
            "welded_vertices": welded,
            "repeated_faces": repeated,
            "zero_area_faces": flat,
        }})
    });
}
