//! What went wrong with a mesh, and the flag that may help.

use std::path::Path;

use delone::io::Format;
use delone::vorocrust::{Error, Fault, Meshing, Place};
use serde_json::json;

use crate::failure::Failure;
use crate::report::{Report, joined};

const AT_A_FEATURE: &str = "a smaller --angle or another --seed; look there for a tiny feature, or parts that nearly \
    touch; if the input is far from the origin for its size, move it nearer";
const IN_A_GAP: &str = "sample more densely there, or remove stray points";

/// Places that a message names before it leaves the rest to the JSON.
const SHOWN_PLACES: usize = 3;

pub(super) fn failure(file: &Path, error: &Error, format: Option<Format>) -> Failure {
    let with = |advice: &str| format!("{}: {error}\n  try: {advice}", file.display());
    match error {
        Error::BadOption { .. } | Error::NeedsFaces { .. } => Failure::Usage(error.to_string()),
        // The dimensions of the files have been checked.
        Error::WrongDimension { .. } => Failure::Usage(format!("--size-near: {error}")),
        Error::NoSuchRegion { .. } => Failure::Usage(format!("--region-size: {error}")),
        Error::NotEnclosed { .. } | Error::StrayFaces { .. } => Failure::Input(with("--enclose, which adds the box")),
        Error::TooManyCells { limit, .. } => Failure::Input(with(&within_limit(*limit, format))),
        Error::CellLimit { limit, .. } => Failure::Unfinished(with(&within_limit(*limit, format))),
        Error::OutOfBudget { .. } | Error::NoCells { .. } => Failure::Unfinished(with(AT_A_FEATURE)),
        _ => Failure::about(file, error),
    }
}

fn within_limit(limit: usize, format: Option<Format>) -> String {
    let limit = match format.filter(|format| format.cell_limit() == Some(limit)) {
        Some(format) => format!("another format, as the limit is that of the {format} format"),
        None => "a higher --max-cells".to_owned(),
    };
    format!(
        "{limit}; larger values for any sizes and --tolerance that you gave; thin layers, narrow strips and flat folds \
         take many cells at any size, so thicken or remove them"
    )
}

/// Reports each reason why the mesh is not valid.
pub(super) fn faults(meshing: &Meshing, report: &mut Report) {
    let failed = meshing.validation().faults().iter();
    let mut faults: Vec<(String, Vec<Place>, &str)> =
        failed.map(|fault| (fault.to_string(), fault.place().into_iter().collect(), advice(fault, meshing))).collect();
    let unsettled = &meshing.refinement().unsettled;
    if !unsettled.is_empty() {
        let (count, shown) = (unsettled.len(), joined(unsettled.iter().take(SHOWN_PLACES), ", "));
        let (what, advice) = match meshing.sample() {
            Some(_) => ("the topology is in doubt, for balls without disk caps", IN_A_GAP),
            None => ("refinement ran out of its budget", AT_A_FEATURE),
        };
        faults.push((format!("{what} at {count} places, first {shown}"), unsettled.clone(), advice));
    }
    faults.iter().for_each(|(message, _, advice)| report.fault(format!("{message}\n  try: {advice}")));
    report.keys(|| {
        let each = faults.iter().map(|(message, places, advice)| {
            json!({ "message": message, "advice": advice, "places": places.iter().map(Place::coordinates).collect::<Vec<_>>() })
        });
        json!({ "faults": each.collect::<Vec<_>>() })
    });
}

fn advice(fault: &Fault, meshing: &Meshing) -> &'static str {
    match fault {
        Fault::TooFar { .. } | Fault::ThinSample { .. } if meshing.sample().is_some() => {
            "sample more densely there, remove stray points, or give a larger --tolerance"
        }
        Fault::TooFar { .. } => "a smaller size there, with --size-near, or a larger --tolerance",
        Fault::RegionVolume { .. } => "a smaller size in that region, with --region-size",
        Fault::RegionCount { .. } | Fault::Topology { .. } => "a smaller --size or --angle, or another --seed",
        _ => "another --seed; if the input is far from the origin for its size, move it nearer",
    }
}
