//! `delone mesh`.

use std::f64::consts::PI;
use std::fs;

use delone::geom::Points;
use delone::io;
use delone::sampling::shapes::Shape;
use delone::vorocrust::{Interior, Options};
use serde_json::{Value, json};

use crate::folder::Folder;

/// A unit cube of clay under a cube and a half of sand.
const LAYERS: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n\
    v 0 0 2.5\nv 1 0 2.5\nv 1 1 2.5\nv 0 1 2.5\n\
    g clay\nf 1 2 3 4\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\nf 5 6 7 8\n\
    g sand\nf 5 6 10 9\nf 6 7 11 10\nf 7 8 12 11\nf 8 5 9 12\nf 9 10 11 12\n";

const OCTAHEDRON: &str = "OFF\n6 8 0\n1 0 0\n0 1 0\n-1 0 0\n0 -1 0\n0 0 1\n0 0 -1\n\
    3 0 1 4\n3 1 2 4\n3 2 3 4\n3 3 0 4\n3 1 0 5\n3 2 1 5\n3 3 2 5\n3 0 3 5\n";

/// A square of side 4 with a hole of side 1.
const FIELD: &str = "8 2 0 0\n1 0 0\n2 4 0\n3 4 4\n4 0 4\n5 1 1\n6 2 1\n7 2 2\n8 1 2\n\
    8 1\n1 1 2 1\n2 2 3 1\n3 3 4 1\n4 4 1 1\n5 5 6 2\n6 6 7 2\n7 7 8 2\n8 8 5 2\n1\n1 1.5 1.5\n";

const SHEET: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0.5\nv 0 1 0.5\nf 1 2 3 4\n";

fn inputs() -> Folder {
    let folder = Folder::new();
    for (name, text) in [("in.obj", LAYERS), ("in.off", OCTAHEDRON), ("in.poly", FIELD), ("sheet.obj", SHEET)] {
        folder.write(name, text);
    }
    folder
}

fn column(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[track_caller]
fn assert_volumes(report: &Value, expected: &[f64]) {
    let found: Vec<f64> = serde_json::from_value(column(&report["regions"], "volume")).unwrap();
    let are_near = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-9);
    assert!(are_near && found.len() == expected.len(), "{found:?}");
}

#[test]
fn the_files_hold_what_is_reported_on_any_number_of_threads() {
    let (line, folder) = ("mesh in.obj --size 0.3 -o out.uge --seeds seeds.csv --surface skin.obj", inputs());
    let report = folder.json(&format!("{line} --threads 3"), 0);
    assert_eq!(json!([report["input"], report["valid"], report["faults"]]), json!(["surface", true, []]));
    assert_eq!(column(&report["regions"], "name"), json!(["clay", "sand"]));
    assert_volumes(&report, &[1.0, 1.5]);
    assert_eq!(report["renamed"], json!([["clay", "clay_boundary"], ["sand", "sand_boundary"]]));
    assert!(folder.read("out.uge").starts_with(&format!("CELLS {}\n", report["cells"])));
    let seeds = io::read_points(folder.path("seeds.csv")).unwrap();
    assert_eq!(seeds.iter().filter(|row| row[3] == 2.0).count(), report["regions"][1]["cells"]);
    assert_eq!(io::read_surface(folder.path("skin.obj")).unwrap().groups().names(), ["clay", "sand"]);
    assert_eq!(report["files"].as_array().unwrap().len(), folder.contents().len() - inputs().contents().len());

    let again = inputs();
    let quiet = again.run(&format!("{line} --threads 1 --quiet"));
    assert_eq!((quiet.status, quiet.out + &quiet.err), (0, String::new()));
    assert!(again.contents() == folder.contents());
    let summary = folder.run("mesh in.obj").out;
    assert!(["valid          yes", "2 \"sand\"", "under 30°"].iter().all(|words| summary.contains(words)), "{summary}");
}

#[test]
fn each_flag_does_what_the_option_of_the_library_does() {
    let (folder, well) = (inputs(), Points::from_rows([[0.5, 0.5, 0.5]]).unwrap());
    folder.write("well.csv", "0.5,0.5,0.5\n");
    let base = || Options::default().with_size(0.3);
    let cases = [
        ("in.obj", "", base()),
        ("in.obj", " --seed 5", base().with_seed(5)),
        ("in.obj", " --region-size 2=0.2", base().with_region_size(2, 0.2)),
        ("in.obj", " --size-near -0.1,0,0=0.05", base().with_size_near_point(&[-0.1, 0.0, 0.0], 0.05)),
        ("in.obj", " --size-near 0,0,0,1,1,1=0.15", base().with_size_near_line(&[0.0; 3], &[1.0; 3], 0.15)),
        ("in.obj", " --interior lattice", base().with_interior(Interior::Lattice)),
        ("in.obj", " --interior cvt", base().with_interior(Interior::Cvt)),
        ("in.obj", " --interior none", base().with_interior(Interior::None)),
        ("in.obj", " --given-seeds well.csv", base().with_given_seeds(well)),
        ("in.obj", " --short-edges 0.02", base().with_short_edges_removed(0.02)),
        ("in.off", "", base()),
        ("in.off", " --angle 80", base().with_angle(80.0)),
        ("in.off", " --angle 80 --lipschitz 0.5", base().with_angle(80.0).with_lipschitz(0.5)),
        ("in.off", " --angle 80 --smooth", base().with_angle(80.0).with_smoothing()),
        (
            "in.off",
            " --angle 80 --smooth --tolerance 0.004",
            base().with_angle(80.0).with_smoothing().with_tolerance(0.004),
        ),
        ("sheet.obj", " --enclose", base().with_enclosing_box()),
    ];
    let mut seen = Vec::new();
    for (file, flags, options) in cases {
        let meshing = options.run(&io::read_surface(folder.path(file)).unwrap()).unwrap();
        io::write_seeds(folder.path("expected.csv"), meshing.mesh()).unwrap();
        let status = if meshing.is_valid() { 0 } else { 3 };
        let report = folder.json(&format!("mesh {file} --size 0.3 --seeds seeds.csv{flags}"), status);
        assert_eq!(report["short_edges"]["count_after"], json!(meshing.short_edges().map(|edges| edges.count_after)));
        let seeds = folder.read("seeds.csv");
        assert!(seeds == folder.read("expected.csv") && !seen.contains(&seeds), "{file}{flags}");
        seen.push(seeds);
    }
    let names = column(&folder.json("mesh in.obj --ignore-groups", 0)["regions"], "name");
    assert_eq!(names, json!(["region1", "region2"]));
}

#[test]
fn an_outline_is_meshed_in_the_plane() {
    let folder = inputs();
    let report = folder.json("mesh in.poly --size-near 3,3=0.05 -o out.svg", 0);
    assert_eq!(json!([report["input"], report["ambient_dimension"]]), json!(["outline", 2]));
    assert_eq!(column(&report["patches"], "name"), json!(["marker1", "marker2"]));
    assert_volumes(&report, &[15.0]);
    assert!(folder.read("out.svg").contains("<svg"));
    folder.write("lines.obj", "v 0 0 7\nv 2 0 7\nv 0 3 7\nl 1 2 3 1\n");
    assert_volumes(&folder.json("mesh lines.obj -o out.vtu", 0), &[3.0]);
}

#[test]
fn points_are_meshed_as_a_sample_of_a_surface() {
    let folder = Folder::with(&Shape::sphere(2).sample(1000, 1));
    folder.write("sizes.txt", &"1\n".repeat(1000));
    folder.write("few.txt", "1\n1\n");
    for (flags, is_estimated) in [("", true), (" --feature-sizes sizes.txt", false)] {
        let report = folder.json(&format!("mesh in.csv{flags}"), 0);
        let said = ["feature_sizes_estimated", "euler_characteristic", "components"].map(|key| &report["sample"][key]);
        assert_eq!(json!(said), json!([is_estimated, 2, 1]));
        assert!((report["regions"][0]["volume"].as_f64().unwrap() / (4.0 / 3.0 * PI) - 1.0).abs() < 0.05);
    }
    assert!(folder.run("mesh in.csv").out.contains("sampling rate"));
    let run = folder.run("mesh in.csv --feature-sizes few.txt");
    assert!(run.status == 1 && run.err.contains("few.txt: there are 2 feature sizes"), "{}", run.err);
    assert_eq!(folder.run("mesh in.csv --smooth").status, 2);
}

#[test]
fn status_three_comes_with_a_place_and_advice() {
    let folder = Folder::with(&Shape::sphere(2).sample(1000, 1));
    let report = folder.json("mesh in.csv --tolerance 1e-5 -o out.vtu", 3);
    let fault = &report["faults"][0];
    assert!(report["valid"] == false && fault["places"][0][2].is_f64(), "{fault}");
    assert!(fault["advice"].as_str().unwrap().contains("--tolerance") && folder.path("out.vtu").exists());

    // Doubles are an eighth apart there.
    let corners = ["0 0 0", "1 0 0", "0 1 0", "0 0 1"].map(|corner| format!("v 100000000000000{corner}\n"));
    folder.write("far.obj", &(corners.concat() + "f 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 4\n"));
    let run = folder.run("mesh far.obj -o far.vtu");
    assert!(run.status == 3 && run.err.contains("near (") && run.err.contains("try:"), "{}", run.err);
    assert!(!folder.path("far.vtu").exists());
}

#[test]
fn each_given_seed_is_kept_or_reported() {
    let folder = inputs();
    folder.write("wells.csv", "x,y,z\n0.5,0.5,2\n5,5,5\n0.5,0.5,2\n0.5,0.5,0.0001\n");
    let report = folder.json("mesh in.obj --size 0.3 --given-seeds wells.csv --seeds seeds.csv", 0);
    assert_eq!(column(&report["given_seeds"], "outcome"), json!(["kept", "outside", "repeat", "near_boundary"]));
    let cell = report["given_seeds"][0]["cell"].as_u64().unwrap() as usize;
    assert_eq!(folder.read("seeds.csv").lines().nth(1 + cell), Some("0.5,0.5,2.0,2"));
    assert_eq!(report["warnings"].as_array().unwrap().len(), 3);
}

#[test]
fn bad_input_names_its_cause_and_changes_nothing() {
    let folder = inputs();
    folder.write("out.vtu", "earlier");
    folder.write("crossed.obj", &format!("{LAYERS}v 0.3 0.3 0.5\nv 0.7 0.3 0.5\nv 0.5 0.6 1.5\nf -1 -2 -3\n"));
    folder.write("index.obj", &format!("{SHEET}f 1 2 9\n"));
    folder.write("nan.obj", &LAYERS.replace("v 1 1 0", "v 1 nan 0"));
    folder.write("open.obj", "v 0 0\nv 1 0\nv 1 1\nl 1 2 3\n");
    folder.write("empty.stl", "");
    folder.write("flat.csv", "0.5,0.5\n");
    let before = folder.contents();
    for (line, words) in [
        ("sheet.obj -o out.vtu", ["4 boundary edges", "--enclose"]),
        ("crossed.obj -o out.vtu", ["crossed.obj", "faces 5 and 11"]),
        ("index.obj -o out.vtu", ["index.obj", "line 6"]),
        ("nan.obj -o out.vtu", ["nan.obj", "line 3"]),
        ("open.obj -o out.vtu", ["open.obj", "2 free ends"]),
        ("empty.stl -o out.vtu", ["empty.stl", "error"]),
        ("absent.obj -o out.vtu", ["absent.obj", "error"]),
        ("in.obj --size 1e-5 -o out.vtu", ["limit of 10000000", "--max-cells"]),
        ("in.obj --size 0.05 --max-cells 100 -o out.vtu", ["limit of 100", "--max-cells"]),
        ("in.obj --size 1e-5 -o MESH", ["limit of 3032640", "tough2"]),
        ("in.obj --given-seeds flat.csv -o out.vtu", ["flat.csv", "2 coordinates"]),
        ("flat.csv -o out.vtu", ["flat.csv", "3 coordinates"]),
        ("in.obj -o out.svg", ["out.svg", "use vtu"]),
        ("in.poly --format openfoam -o case", ["case", "in the plane"]),
        ("in.obj -o out.vtu --seeds absent/seeds.csv", ["absent", "cannot create"]),
        ("in.obj -o out.vtu --surface absent/skin.ply", ["absent", "cannot create"]),
    ] {
        let run = folder.run(&format!("mesh {line}"));
        let is_named = words.iter().all(|word| run.err.contains(word));
        assert!(run.status == 1 && run.out.is_empty() && is_named, "{line}: {}", run.err);
    }
    assert!(folder.contents() == before);
}

#[test]
fn wrong_usage_is_status_two() {
    let folder = inputs();
    for flags in [
        "--size 0",
        "--size nan",
        "--angle 90",
        "--lipschitz -1",
        "--tolerance 0",
        "--short-edges 0.5",
        "--interior hex",
        "--region-size 3=0.1",
        "--region-size clay",
        "--size-near 1=0.1",
        "--size-near 0,0=0.1",
        "--feature-sizes in.off",
        "--format openfoam",
        "-o in.obj",
        "-o out.msh",
        "--seeds out.vtu",
        "--surface skin.stl",
        "-o out.vtu --surface out.vtu",
    ] {
        let run = folder.run(&format!("mesh in.obj {flags}"));
        assert_eq!(run.status, 2, "{flags}: {}", run.err);
    }
    assert!(folder.contents() == inputs().contents());
    assert_eq!(folder.run("mesh in.obj -o out.uge --seeds out-clay.cells").status, 2);
    assert!(folder.read("out-clay.cells").lines().all(|line| line.parse::<u32>().is_ok()));
}

#[test]
fn an_export_with_one_file_blocked_changes_none() {
    for (output, blocked) in
        [("-o out.uge", "out-sand.cells"), ("--format openfoam -o case", "case/constant/polyMesh/owner")]
    {
        let folder = inputs();
        folder.json(&format!("mesh in.obj {output}"), 0);
        fs::remove_file(folder.path(blocked)).unwrap();
        fs::create_dir(folder.path(blocked)).unwrap();
        let before = folder.contents();
        let run = folder.run(&format!("mesh in.obj --size 0.3 --seeds seeds.csv {output}"));
        assert!(run.status == 1 && run.err.contains(blocked), "{}", run.err);
        assert!(folder.contents() == before, "{output}");
    }
}

#[cfg(unix)]
#[test]
fn an_export_that_runs_out_of_room_appears_not_at_all() {
    for output in ["-o out.uge", "--format openfoam -o case", "-o MESH", "-o out.vtu"] {
        let (line, folder) = (format!("mesh in.obj --size 0.3 {output}"), inputs());
        let fails_without_trace = |blocks| {
            let before = folder.contents();
            let run = folder.run_with_file_limit(&line, blocks);
            assert!(run.status == 1 && folder.contents() == before, "{output}: {}", run.err);
        };
        fails_without_trace(1);
        folder.json(&line, 0);
        let largest = folder.contents().into_values().flatten().map(|bytes| bytes.len()).max().unwrap();
        folder.json(&format!("mesh in.obj {output}"), 0);
        fails_without_trace(largest / 1024);
    }
}

#[test]
fn sizes_that_do_nothing_get_a_warning_and_smoothing_is_named() {
    let folder = inputs();
    let idle = folder.run("mesh in.obj --size 0.5 --region-size 1=2 --region-size 2=0.4 --size-near 9,0,0=0.1");
    assert!(idle.err.contains("1=2 has no effect") && idle.err.contains("9,0,0 lies outside"), "{}", idle.err);
    assert!(idle.status == 0 && !idle.err.contains("2=0.4"), "{}", idle.err);
    assert!(folder.run("mesh in.off --angle 80 --smooth").out.contains("from the smoothed input"));
    let report = folder.json("mesh in.obj --size-near 0.5,0.5,2=0.01", 0);
    let areas: Vec<f64> = serde_json::from_value(column(&report["patches"], "area")).unwrap();
    assert!((areas[0] - 6.0).abs() < 1e-9 && (areas[1] - 7.0).abs() < 1e-9, "{areas:?}");
    assert!((report["smallest_cell"][2].as_f64().unwrap() - 2.0).abs() < 0.1);
}
