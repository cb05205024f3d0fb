//! The part of the report that only a mesh from points has.

use delone::vorocrust::{Measured, SampleReport};
use serde_json::json;

use crate::report::Report;

pub(super) fn summarise(sample: &SampleReport, report: &mut Report) {
    sample.to_string().lines().for_each(|line| report.line("", line));
    let measured = |Measured { value, bound, holds, .. }| json!({ "value": value, "bound": bound, "holds": holds });
    report.keys(|| {
        json!({ "sample": {
            "feature_sizes_estimated": sample.is_estimated,
            "kept": sample.kept,
            "repeats": sample.repeats,
            "thinned": sample.thinned,
            "tightened": sample.is_tightened,
            "coarsened": sample.is_coarsened,
            "sampling_rate": measured(sample.sampling_rate),
            "thinnest": sample.thinnest.coordinates(),
            "sparsity": measured(sample.sparsity),
            "radius_share": sample.radius_share,
            "enlarged": sample.enlarged,
            "reduced": sample.reduced,
            "without_disk_caps": sample.without_disk_caps,
            "euler_characteristic": sample.topology.euler_characteristic,
            "components": sample.topology.components,
            "distance": sample.distance,
            "interior_fatness": sample.interior_fatness.map(measured),
            "boundary_fatness": measured(sample.boundary_fatness),
        }})
    });
}
