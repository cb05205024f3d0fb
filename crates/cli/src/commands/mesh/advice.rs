//! What went wrong with a mesh, and the flag that may help.

use std::path::Path;

use delone::io::Format;
use delone::vorocrust::{Error, Fault, Meshing, Place};
use serde_json::json;

use crate::failure::Failure;
use crate::report::{Report, joined};

const AT_A_FEATURE: &str = "look there for a tiny feature or parts that nearly touch; another --seed or --angle";

/// Places that a message names before it leaves the rest to the JSON.
const SHOWN_PLACES: usize = 3;

pub(super) fn failure(file: &Path, error: &Error, format: Option<Format>) -> Failure {
    let with = |advice: &str| format!("{}: {error}\n  try: {advice}", file.display());
    match error {
        Error::BadOption { .. } => Failure::Usage(error.to_string()),
        Error::NoSuchRegion { .. } => Failure::Usage(format!("--region-size: {error}")),
        Error::NotEnclosed { .. } | Error::StrayFaces { .. } => Failure::Input(with("--enclose, which adds the box")),
        Error::TooManyCells { limit, .. } => Failure::Input(with(&match format {
            Some(format) if format.cell_limit() == Some(*limit) => {
                format!("larger sizes or a larger --tolerance; the limit is that of the {format} format")
            }
            _ => "larger sizes, a larger --tolerance, or a higher --max-cells".to_owned(),
        })),
        Error::OutOfBudget { .. } | Error::NoCells { .. } => Failure::Unfinished(with(AT_A_FEATURE)),
        _ => Failure::about(file, error),
    }
}

/// Reports each reason why the mesh is not valid.
pub(super) fn faults(meshing: &Meshing, report: &mut Report) {
    let failed = meshing.validation().faults().iter();
    let mut faults: Vec<(String, Vec<Place>, &str)> =
        failed.map(|fault| (fault.to_string(), fault.place().into_iter().collect(), advice(fault))).collect();
    let unsettled = &meshing.refinement().unsettled;
    if !unsettled.is_empty() {
        let (count, shown) = (unsettled.len(), joined(unsettled.iter().take(SHOWN_PLACES), ", "));
        faults.push((
            format!("refinement ran out of its budget at {count} places, first {shown}"),
            unsettled.clone(),
            AT_A_FEATURE,
        ));
    }
    faults.iter().for_each(|(message, _, advice)| report.fault(format!("{message}\n  try: {advice}")));
    report.keys(|| {
        let each = faults.iter().map(|(message, places, advice)| {
            json!({ "message": message, "advice": advice, "places": places.iter().map(Place::coordinates).collect::<Vec<_>>() })
        });
        json!({ "faults": each.collect::<Vec<_>>() })
    });
}

fn advice(fault: &Fault) -> &'static str {
    match fault {
        Fault::TooFar { .. } => "a smaller size there, with --size-near, or a larger --tolerance",
        Fault::RegionVolume { .. } => "a smaller size in that region, with --region-size",
        Fault::RegionCount { .. } | Fault::Topology { .. } => "a smaller --size or --angle, or another --seed",
        _ => "another --seed; if the input is far from the origin for its size, move it nearer",
    }
}
