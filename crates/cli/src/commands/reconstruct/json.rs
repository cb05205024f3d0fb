//! A reconstruction as JSON.

use delone::complex::LinkTest;
use delone::reconstruct::{Fault, Landmarks, Part, Reconstruction, Rung, Smoothing};
use serde_json::{Value, json};

use super::Reconstruct;
use super::summary::advice;

pub(super) fn of(shape: &Reconstruction, command: &Reconstruct) -> Value {
    let (parts, repair) = (shape.parts(), shape.repair());
    let weights = shape.weights().iter().enumerate().filter(|(_, weight)| **weight > 0.0);
    let sum = |count: fn(&Part) -> usize| parts.iter().map(count).sum::<usize>();
    json!({
        "method": parts[0].method().name(),
        "dimension": shape.dimension(),
        "dimension_estimated": command.dim.is_none(),
        "certified": shape.is_certified(),
        "links": links(&parts[0]),
        "vertices": sum(|part| part.complex().vertex_count()),
        "simplices": sum(|part| part.complex().len()),
        "components": sum(|part| part.complex().component_count()),
        "orientable": parts.iter().all(|part| part.complex().is_orientable()),
        "betti": shape.betti_numbers(),
        "worst_fatness": shape.worst_fatness(),
        "parts": parts.iter().map(part).collect::<Vec<_>>(),
        "repair": {
            "inconsistent_before": repair.inconsistent_before,
            "inconsistent_after": repair.inconsistent_after,
            "weighted": repair.weighted,
            "tilted": repair.tilted,
            "dropped": repair.dropped,
            "curved": repair.curved,
            "mended": repair.mended,
            "work": repair.work,
            "out_of_budget": repair.out_of_budget,
        },
        "weights": weights.collect::<Vec<_>>(),
        "dropped": shape.dropped_rows(),
        "repeated": shape.repeated_rows().iter().map(|repeat| [repeat.row, repeat.first]).collect::<Vec<_>>(),
        "outliers": shape.outliers(),
        "singular": shape.singular_rows(),
        "faults": shape.faults().iter().map(fault).collect::<Vec<_>>(),
    })
}

fn links(part: &Part) -> &'static str {
    match part.certificate().manifold_faults().link_test {
        LinkTest::Sphere => "sphere",
        _ => "homology-sphere",
    }
}

fn part(part: &Part) -> Value {
    let complex = part.complex();
    json!({
        "dimension": complex.dimension(),
        "certified": part.is_certified(),
        "method": part.method().name(),
        "manifold": part.certificate().holds(),
        "links": links(part),
        "vertices": complex.vertex_count(),
        "simplices": complex.len(),
        "orientable": complex.is_orientable(),
        "betti": complex.betti_numbers(),
        "rims": part.rims(),
        "smoothing": part.smoothing().map(smoothing),
        "landmarks": part.landmarks().map(landmarks),
        "scaled_axes": part.scaled_axes(),
        "faults": part.faults().iter().map(|fault| fault.kind.name()).collect::<Vec<_>>(),
    })
}

fn landmarks(landmarks: Landmarks) -> Value {
    let witness = landmarks.witness.map(|report| {
        json!({
            "protection": report.protection,
            "slivers": report.slivers,
            "cornered": report.cornered,
            "faulty_at_first": report.faulty_at_first,
            "rounds": report.rounds,
        })
    });
    json!({ "count": landmarks.count, "radius": landmarks.radius, "witness": witness })
}

fn smoothing(smoothing: &Smoothing) -> Value {
    let rung = |rung: &Rung| json!({ "scale": rung.scale, "vertices": rung.vertices, "betti": rung.betti_numbers });
    json!({
        "noise": smoothing.noise,
        "scale": smoothing.scale,
        "topology_changes": smoothing.topology_changes(),
        "tried": smoothing.tried.iter().map(rung).collect::<Vec<_>>(),
    })
}

fn fault(fault: &Fault) -> Value {
    let kind = fault.kind;
    json!({ "kind": kind.name(), "message": kind.to_string(), "advice": advice(kind), "rows": fault.rows })
}
