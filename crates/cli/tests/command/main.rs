//! The command as a user runs it.

mod distances;
mod files;
mod folder;
mod mesh;
mod search;

use delone::geom::Points;
use delone::sampling::shapes::Shape;
use folder::Folder;
use serde_json::json;

#[test]
fn reconstruct_writes_what_it_reports() {
    let points = Shape::klein_bottle().sample(1500, 1);
    let folder = Folder::with(&points);
    let report = folder.json("reconstruct in.csv -o out.simplices", 0);
    let said = ["dimension", "certified", "betti", "orientable", "components"].map(|key| &report[key]);
    assert_eq!(json!(said), json!([2, true, [1, 2, 1], false, 1]));
    assert_eq!(report["weights"].as_array().unwrap().len(), report["repair"]["weighted"]);
    let complex = delone::io::read_simplices(folder.path("out.simplices")).unwrap();
    assert!(complex.len() == report["simplices"] && delone::reconstruct::certify(&complex, &points).unwrap().holds());

    let quiet = folder.run("reconstruct in.csv --threads 1 --quiet --format simplices -o again.txt");
    assert_eq!((quiet.status, quiet.out + &quiet.err), (0, String::new()));
    assert_eq!(folder.read("again.txt"), folder.read("out.simplices"));
    for (name, start) in [("out.off", "OFF"), ("out.PLY", "ply"), ("out.obj", "v "), ("out.vtu", "<")] {
        assert!(folder.run(&format!("reconstruct in.csv -o {name}")).out.contains("three principal axes"));
        assert!(folder.read(name).starts_with(start));
    }
}

#[test]
fn an_uncertified_result_is_written_with_places_and_advice() {
    let folder =
        Folder::with(&Points::from_rows(Shape::sphere(2).sample(1500, 1).iter().filter(|p| p[2] > 0.0)).unwrap());
    let run = folder.run("reconstruct in.csv --quiet -o out.simplices");
    assert!(run.status == 3 && ["rim", "where:", "try:"].iter().all(|word| run.err.contains(word)), "{}", run.err);
    assert!(folder.read("out.simplices").lines().count() > 1200);
    let report = folder.json("reconstruct in.csv", 3);
    assert_eq!((&report["certified"], &report["faults"][0]["kind"]), (&json!(false), &json!("open")));
    assert!(run.err.contains("--boundary"));
    assert_eq!(folder.json("reconstruct in.csv --boundary", 0)["parts"][0]["rims"].as_array().unwrap().len(), 1);
}

#[test]
fn bad_input_names_its_place_and_leaves_the_output_whole() {
    let folder = Folder::with(&Shape::sphere(2).sample(100, 1));
    folder.write("out.simplices", "0 1 2\n");
    folder.write("nan.csv", "0,0\n1,0\nnan,2\n");
    folder.write("ragged.csv", "0,0,0\n1,0,0\n0,1\n0,0,1\n");
    folder.write("equal.csv", &"1,2\n".repeat(30));
    folder.write("few.csv", "0,0\n1,0\n");
    folder.write("weights.txt", "1\n2\n");
    for (line, words) in [
        ("reconstruct nan.csv", ["nan.csv", "line 3"]),
        ("reconstruct ragged.csv", ["ragged.csv", "line 3"]),
        ("reconstruct equal.csv", ["equal.csv", "all 30 points are equal"]),
        ("reconstruct few.csv", ["few.csv", "too few"]),
        ("reconstruct in.csv --dim 4", ["in.csv", "dimension 4"]),
        ("reconstruct absent.csv", ["absent.csv", "error"]),
        ("triangulate in.csv --weights weights.txt", ["weights.txt", "2 weights for 100 points"]),
        ("triangulate in.csv --max-simplices 10", ["in.csv", "limit is 10"]),
    ] {
        let run = folder.run(&format!("{line} -o out.simplices"));
        assert!(
            run.status == 1 && run.out.is_empty() && words.iter().all(|word| run.err.contains(word)),
            "{}",
            run.err
        );
    }
    assert!(folder.json("reconstruct nan.csv", 1)["error"].is_string());
    assert_eq!(folder.run("reconstruct in.csv -o absent/out.off").status, 1);
    assert_eq!(folder.read("out.simplices"), "0 1 2\n");
}

#[test]
fn wrong_usage_is_status_two() {
    let folder = Folder::with(&Shape::sphere(2).sample(100, 1));
    for line in [
        "reconstruct",
        "reconstruct in.csv --dim 0",
        "reconstruct in.csv --threads 0",
        "reconstruct in.csv -o out.xlsx",
        "reconstruct in.csv --format off",
        "reconstruct in.csv --format off -o ./in.csv",
        "triangulate in.csv -o out.uge",
        "sample in.csv",
        "sample in.csv --count 3 -o rows.npy",
        "sample in.csv --count 3 --radius 1",
        "sample in.csv --radius -1",
        "triangulate in.csv --cells out.off",
        "triangulate in.csv --cells out.vtu -o out.vtu",
        "triangulate in.csv --cells out.vtu --box 0,0,1,1",
    ] {
        assert_eq!(folder.run(line).status, 2, "{line}");
    }
}

#[test]
fn triangulate_reports_hidden_and_repeated_rows_and_writes_cells() {
    let folder =
        Folder::with(&Points::from_rows([[0.0, 0.0], [4.0, 0.0], [0.0, 4.0], [1.0, 1.0], [4.0, 0.0]]).unwrap());
    folder.write("weights.txt", "9\n9\n9\n0\n9\n");
    let report =
        folder.json("triangulate in.csv --weights weights.txt -o out.simplices --cells out.svg --box -1,-1,5,5", 0);
    let said = ["simplices", "hidden", "repeated", "cells"].map(|key| &report[key]);
    assert_eq!(json!(said), json!([1, [3], [[4, 1]], 3]));
    assert_eq!(folder.read("out.simplices"), "0 1 2\n");
    assert!(folder.read("out.svg").contains("<svg"));
}

#[test]
fn outliers_and_nearly_flat_input_get_warnings() {
    let sphere = Shape::sphere(2).sample(500, 1);
    let folder = Folder::with(&Points::from_rows(sphere.iter().chain([&[40.0, 0.0, 0.0][..]])).unwrap());
    let run = folder.run("reconstruct in.csv --quiet");
    assert!(run.status == 0 && run.err.contains("outliers, 1 row (from 0: 500)"), "{}", run.err);
    assert_eq!(folder.json("triangulate in.csv", 0)["warnings"], json!([]));

    let folder = Folder::with(&Shape::sphere(1).lift(3, 1).unwrap().sample(30, 1));
    assert!(folder.json("triangulate in.csv", 0)["warnings"][0].as_str().unwrap().contains("flat of dimension 2"));
}

#[test]
fn dimension_writes_a_number_for_each_row() {
    let (sphere, circle) = (Shape::sphere(2).sample(1500, 1), Shape::sphere(1).sample(300, 1));
    let ring = circle.iter().map(|p| vec![3.0 * p[0], 3.0 * p[1], 0.0]);
    let folder = Folder::with(&Points::from_rows(sphere.iter().map(Vec::from).chain(ring)).unwrap());
    assert_eq!(folder.json("dimension in.csv -o out.txt", 0)["counts"], json!([[1, 300], [2, 1500]]));
    assert_eq!(folder.read("out.txt"), "2\n".repeat(1500) + &"1\n".repeat(300));
    assert!(
        folder.json("dimension in.csv --method voronoi -o out.ply", 0)["warnings"][0].to_string().contains("uneven")
    );
    assert!(["property uchar red", "dimension"].iter().all(|word| folder.read("out.ply").contains(word)));
    assert_eq!(folder.run("dimension in.csv -o out.off").status, 2);

    let report = folder.json("reconstruct in.csv -o out.simplices", 0);
    assert_eq!(json!([0, 1].map(|at| &report["parts"][at]["betti"])), json!([[1, 0, 1], [1, 1]]));
    let sizes: Vec<usize> = folder.read("out.simplices").lines().map(|line| line.split(' ').count()).collect();
    assert_eq!([2, 3].map(|size| sizes.iter().filter(|&&found| found == size).count()), [300, 2996]);
}

#[test]
fn sample_writes_the_farthest_point_order() {
    let folder = Folder::with(&Points::from_rows([[0.0], [1.0], [10.0], [4.0], [10.0]]).unwrap());
    assert_eq!(folder.json("sample in.csv --count 9 -o out.txt", 0)["chosen"], 4);
    assert_eq!(folder.read("out.txt"), "0\n2\n3\n1\n");
    assert_eq!(folder.json("sample in.csv --radius 2", 0)["rows"], json!([0, 2, 3]));
}
