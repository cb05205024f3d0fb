//! The figures of a mesh, each as a line of the summary and as keys of the JSON.

use delone::geom::mesh::ConformingMesh;
use delone::vorocrust::{GivenSeed, Meshing, Quality, ShortEdges};
use serde_json::json;

use crate::report::{Report, joined, some_rows};

/// Regions and patches that the summary names before it leaves the rest to the JSON.
const SHOWN: usize = 12;

/// `reference` names what the mesh was checked against.
pub(super) fn summarise(meshing: &Meshing, reference: &str, report: &mut Report) {
    if meshing.sample().is_none() {
        input(meshing, report);
    }
    let (cells, validation) = (meshing.mesh().cells(), meshing.validation());
    let (faces, vertices) = (cells.faces().len(), cells.vertices().len());
    report.line("cells", format!("{}, with {faces} faces and {vertices} vertices", cells.len()));
    report.line("valid", if meshing.is_valid() { "yes: closed, unclipped Voronoi cells" } else { "no" });
    if let Some(distance) = validation.distance() {
        report.line("distance", format!("{distance:.2e} of the diagonal, from {reference}"));
    }
    report.keys(|| {
        json!({
            "cells": cells.len(),
            "faces": faces,
            "vertices": vertices,
            "valid": meshing.is_valid(),
            "distance": validation.distance(),
        })
    });
    regions(meshing, reference, report);
    patches(meshing.mesh(), report);
    quality(validation.quality(), report);
    if let Some((_, seed)) = cells.volumes().iter().zip(cells.seeds().iter()).min_by(|a, b| a.0.total_cmp(b.0)) {
        report.line("smallest cell", format!("at ({})", joined(seed.iter().map(|&x| rounded(x, 9)), ", ")));
        report.keys(|| json!({ "smallest_cell": seed }));
    }
    meshing.short_edges().into_iter().for_each(|edges| short_edges(edges, report));
    given_seeds(meshing.given_seeds(), report);
}

/// A number to so many digits.
fn rounded(value: f64, digits: usize) -> String {
    format!("{:?}", format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}

fn input(meshing: &Meshing, report: &mut Report) {
    let (cleaning, refinement) = (meshing.cleaning(), meshing.refinement());
    let cleaned = [
        ("welded_vertices", cleaning.welded_vertices),
        ("unused_vertices", cleaning.unused_vertices),
        ("repeated_faces", cleaning.repeated_faces),
        ("zero_area_faces", cleaning.zero_area_faces),
        ("unused_holes", cleaning.unused_holes),
    ];
    let features = [
        ("corners", refinement.corners),
        ("creases", refinement.creases),
        ("free_edges", refinement.free_edges),
        ("smooth_patches", refinement.smooth_patches),
    ];
    let work = [("balls", refinement.balls), ("rounds", refinement.rounds), ("slivers", refinement.slivers)];
    for (label, counts) in [("cleaning", &cleaned[..]), ("features", &features), ("refinement", &work)] {
        let shown =
            counts.iter().filter(|count| count.1 > 0).map(|(key, count)| format!("{} {count}", key.replace('_', " ")));
        Some(joined(shown, ", ")).filter(|line| !line.is_empty()).into_iter().for_each(|line| report.line(label, line));
        report.keys(|| json!({ label: serde_json::Value::from_iter(counts.iter().copied()) }));
    }
}

fn regions(meshing: &Meshing, reference: &str, report: &mut Report) {
    let (mesh, validation) = (meshing.mesh(), meshing.validation());
    let mut counts = vec![0usize; mesh.region_names().len()];
    mesh.regions().iter().for_each(|&region| counts[region as usize - 1] += 1);
    let measure = if mesh.cells().dimension() == 2 { "area" } else { "volume" };
    let regions = mesh.region_names().iter().zip(counts).zip(validation.volumes()).enumerate();
    let regions =
        regions.map(|(at, ((name, cells), &volume))| (at + 1, name, cells, volume, validation.input_volumes().get(at)));
    for (region, name, cells, volume, input) in regions.clone().take(SHOWN) {
        let input = input.map(|&input| format!(" ({reference}'s is {})", rounded(input, 6))).unwrap_or_default();
        report.line("region", format!("{region} {name:?}: {cells} cells, {measure} {}{input}", rounded(volume, 6)));
    }
    if regions.len() > SHOWN {
        report.line("region", format!("and {} more", regions.len() - SHOWN));
    }
    report.keys(|| {
        let each = regions.map(|(region, name, cells, volume, input)| {
            json!({ "region": region, "name": name, "cells": cells, "volume": volume, "input_volume": input })
        });
        json!({ "regions": each.collect::<Vec<_>>() })
    });
}

fn patches(mesh: &ConformingMesh, report: &mut Report) {
    let (names, mut counts) = (mesh.patch_names(), vec![[0usize; 2]; mesh.patch_names().len()]);
    mesh.interfaces().iter().for_each(|face| counts[face.patch as usize][usize::from(face.outer_seed.is_none())] += 1);
    let more = if names.len() > SHOWN { ", ..." } else { "" };
    let shown = joined(names.iter().take(SHOWN).map(|name| format!("{name:?}")), ", ");
    report.line("patches", format!("{} ({shown}{more})", names.len()));
    report.keys(|| {
        let mut areas = vec![0.0; names.len()];
        mesh.interfaces()
            .iter()
            .for_each(|face| areas[face.patch as usize] += mesh.cells().face_area(face.face).unwrap_or(0.0));
        let each = names.iter().zip(counts).zip(areas).map(|((name, [outer, inner]), area)| {
            json!({ "name": name, "outer_faces": outer, "inner_faces": inner, "area": area })
        });
        json!({ "patches": each.collect::<Vec<_>>() })
    });
}

fn quality(quality: &Quality, report: &mut Report) {
    let triangles = quality.triangles;
    if let Some(triangles) = triangles {
        let [under, over] = [triangles.share_under_30, triangles.share_over_90].map(|share| 100.0 * share);
        let least = rounded(triangles.least_quality, 3);
        report.line(
            "triangles",
            format!("{under:.1}% with an angle under 30°, {over:.1}% over 90°; least quality {least}"),
        );
    }
    report.line("aspect ratio", format!("at most {}", rounded(quality.largest_aspect_ratio, 3)));
    report.line("shortest edge", rounded(quality.shortest_edge, 3));
    let [least, median, greatest, variation] =
        [quality.least_volume, quality.median_volume, quality.greatest_volume, quality.volume_variation]
            .map(|x| rounded(x, 3));
    let label = if triangles.is_some() { "cell volumes" } else { "cell areas" };
    report.line(label, format!("{least} to {greatest}, median {median}, deviation {variation} of the mean"));
    report.keys(|| {
        json!({ "quality": {
            "share_under_30": triangles.map(|triangles| triangles.share_under_30),
            "share_over_90": triangles.map(|triangles| triangles.share_over_90),
            "least_triangle_quality": triangles.map(|triangles| triangles.least_quality),
            "largest_aspect_ratio": quality.largest_aspect_ratio,
            "shortest_edge": quality.shortest_edge,
            "least_volume": quality.least_volume,
            "median_volume": quality.median_volume,
            "greatest_volume": quality.greatest_volume,
            "volume_variation": quality.volume_variation,
        }})
    });
}

fn short_edges(edges: &ShortEdges, report: &mut Report) {
    let ShortEdges { count_before, count_after, shortest_before, shortest_after, .. } = *edges;
    let [before, after] = [shortest_before, shortest_after].map(|length| rounded(length, 3));
    let counts = format!("{count_before} before, {count_after} after");
    report.line("short edges", format!("{counts}; the shortest {before} before, {after} after"));
    report.keys(|| {
        json!({ "short_edges": {
            "count_before": count_before,
            "count_after": count_after,
            "shortest_before": shortest_before,
            "shortest_after": shortest_after,
        }})
    });
}

fn given_seeds(seeds: &[GivenSeed], report: &mut Report) {
    let outcome = |seed: &GivenSeed| match *seed {
        GivenSeed::Kept(cell) => ("kept", Some(cell)),
        GivenSeed::Repeat(first) => {
            ("repeat", if let GivenSeed::Kept(cell) = seeds[first as usize] { Some(cell) } else { None })
        }
        GivenSeed::InsideBall => ("near_boundary", None),
        _ => ("outside", None),
    };
    let rows = |name: &str| {
        (0..).zip(seeds).filter(|(_, seed)| outcome(seed).0 == name).map(|(row, _)| row).collect::<Vec<u32>>()
    };
    if !seeds.is_empty() {
        report.line("given seeds", format!("{} of {} kept", rows("kept").len(), seeds.len()));
    }
    let reasons = [
        ("repeat", "repeat earlier ones"),
        ("outside", "lie in no region"),
        ("near_boundary", "are too near the boundary for the size there, which --size-near can lower"),
    ];
    for (rows, reason) in
        reasons.map(|(name, reason)| (rows(name), reason)).into_iter().filter(|left| !left.0.is_empty())
    {
        report.warn(format!("left out the given seeds that {reason}: {}", some_rows(&rows)));
    }
    report.keys(|| {
        let each = seeds.iter().map(outcome).map(|(outcome, cell)| json!({ "outcome": outcome, "cell": cell }));
        json!({ "given_seeds": each.collect::<Vec<_>>() })
    });
}
