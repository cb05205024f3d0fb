//! Crates depend only toward `geom`.

use std::process::Command;

use serde_json::Value;

/// A package may use only those of earlier rows, in its tests too.
const ROWS: &[&[&str]] = &[
    &["delone-geom"],
    &["delone-predicates", "delone-spatial", "delone-complex"],
    &["delone-delaunay", "delone-io"],
    &["delone-sampling"],
    &["delone-tangential", "delone-cocone", "delone-vorocrust", "delone-macbeath"],
    &["delone-witness", "delone-ann"],
    &["delone-reconstruct", "delone-inspect"],
    &["delone"],
    &["delone-cli", "delone-examples", "delone-benches", "delone-fuzz"],
];

fn row(package: &str) -> usize {
    ROWS.iter().position(|row| row.contains(&package)).unwrap_or_else(|| panic!("{package} has no row in the layout"))
}

fn wrong_way(metadata: &Value) -> Vec<String> {
    let mut wrong = Vec::new();
    for package in metadata["packages"].as_array().unwrap() {
        let (name, dependencies) = (package["name"].as_str().unwrap(), package["dependencies"].as_array().unwrap());
        let (own, ours) = (row(name), dependencies.iter().filter(|dependency| dependency.get("path").is_some()));
        let ours = ours.map(|dependency| dependency["name"].as_str().unwrap());
        wrong.extend(ours.filter(|used| row(used) >= own).map(|used| format!("{name} -> {used}")));
    }
    wrong
}

#[test]
fn no_dependency_points_the_wrong_way() {
    let arguments = ["metadata", "--format-version=1", "--no-deps", "--offline"];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    let mut metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(wrong_way(&metadata), [""; 0]);

    let io = metadata["packages"].as_array_mut().unwrap().iter_mut().find(|package| package["name"] == "delone-io");
    let sideways = serde_json::json!({ "name": "delone-delaunay", "path": "." });
    io.unwrap()["dependencies"].as_array_mut().unwrap().push(sideways);
    assert_eq!(wrong_way(&metadata), ["delone-io -> delone-delaunay"]);
}
