//! The commands on a matrix of distances.

use delone::geom::{DistanceSource, Points};
use delone::sampling::shapes::Shape;
use serde_json::json;

use crate::folder::Folder;

#[test]
fn a_matrix_gives_a_manifold_a_picture_dimensions_and_a_net() {
    let points = Shape::sphere(2).sample(400, 1);
    let row = |a: usize| Vec::from_iter((0..400).map(|b| points.distance(a, b)));
    let folder = Folder::with(&Points::from_rows((0..400).map(row)).unwrap());
    let report = folder.json("reconstruct in.csv --distances -o out.off", 0);
    assert_eq!((&report["method"], &report["betti"]), (&json!("tangential"), &json!([1, 0, 1])));
    assert!(report["notes"].to_string().contains("classical scaling"));
    let drawn = delone::io::read_points(folder.path("out.off")).unwrap();
    assert!((0..400).all(|other| (drawn.distance(0, other) - points.distance(0, other)).abs() < 1e-9));

    assert_eq!(folder.json("dimension in.csv --distances", 0)["counts"], json!([[2, 400]]));
    let net = delone::sampling::FarthestPoints::default().with_count(20).run(&points).unwrap();
    assert_eq!(folder.json("sample in.csv --distances --count 20", 0)["rows"], json!(net.rows()));
    let few = folder.json("reconstruct in.csv --distances --method witness --landmarks 150", 3);
    assert_eq!((&few["method"], &few["faults"][0]["kind"]), (&json!("witness"), &json!("few-witnesses")));
    assert!(folder.run("sample in.csv --count 2").err.contains("add --distances"));
    assert_eq!(folder.run("reconstruct in.csv --distances --method cocone").status, 2);
}

#[test]
fn the_wrong_kind_of_table_gets_a_hint() {
    let folder = Folder::with(&Shape::sphere(2).sample(50, 1));
    assert!(folder.run("reconstruct in.csv --distances").err.contains("look like coordinates"));
    folder.write("in.csv", "1\n2,3\n4,5,6\n7,8,9,1\n");
    assert!(folder.run("reconstruct in.csv").err.contains("add --distances"));
}
