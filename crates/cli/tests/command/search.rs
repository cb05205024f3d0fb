//! `contains` and `nearest`.

use crate::folder::Folder;

#[test]
fn contains_answers_alike_from_half_spaces_and_from_corners() {
    let folder = Folder::new();
    folder.write("t.ine", "begin\n3 3 rational\n0 1 0\n0 0 1\n1/2 -1/2 -1/2\nend\n");
    folder.write("t.csv", "0,0\n1,0\n0,1\n0.2,0.2\n");
    folder.write("q.csv", "0.1,0.1\n0.5,0.5\n0.6,0.6\n-1,0\n");
    for (polytope, index) in [("t.ine", "macbeath"), ("t.ine", "scan"), ("t.csv", "macbeath")] {
        let report = folder.json(&format!("contains {polytope} q.csv --eps 0.01 --index {index} -o out.txt"), 0);
        assert!(report["index"] == index && folder.read("out.txt") == "1\n1\n0\n0\n", "{report}");
    }
    folder.write("q.csv", "0.1,0.1,0.1\n");
    assert!(folder.run("contains t.ine q.csv --eps 0.01").err.contains("q.csv: the queries have 3 coordinates"));
}

#[test]
fn nearest_writes_the_row_and_the_distance() {
    let folder = Folder::new();
    folder.write("s.csv", "4,0\n1,0\n");
    folder.write("q.csv", "1,0\n1,4\n");
    folder.write("w.txt", "1\n2\n");
    folder.write("m.txt", "0.25 0 0 0.25\n1 0 0 1\n");
    let cases = [
        ("l2", "1 0.0\n1 4.0\n"),
        ("weighted --parameters w.txt", "1 0.0\n0 5.0\n"),
        ("mahalanobis --parameters m.txt", "1 0.0\n0 2.5\n"),
        ("kl", "1 0.0\n0 inf\n"),
    ];
    for (distance, lines) in cases {
        for index in ["avd", "tree", "scan"] {
            let report =
                folder.json(&format!("nearest s.csv q.csv --distance {distance} --index {index} -o out.txt"), 0);
            assert!(report["index"] == index && folder.read("out.txt") == lines, "{distance}: {report}");
        }
    }
}

#[test]
fn nearest_names_the_file_that_is_at_fault() {
    let folder = Folder::new();
    folder.write("s.csv", "4,1\n1,1\n");
    folder.write("q.csv", "1,1\n1,-4\n");
    folder.write("w.txt", "1\n2\n3\n");
    let cases = [
        ("kl", 1, "q.csv: row 1, column 1"),
        ("weighted --parameters w.txt", 1, "w.txt: 2 sites have 3 rows"),
        ("weighted", 2, "--parameters"),
        ("l1", 2, "above 1"),
    ];
    for (distance, status, words) in cases {
        let run = folder.run(&format!("nearest s.csv q.csv --distance {distance}"));
        assert!(run.status == status && run.err.contains(words), "{}", run.err);
    }
}

#[test]
fn nearest_warns_of_headers_in_another_order() {
    let folder = Folder::new();
    folder.write("s.csv", "red,blue\n8,1\n1,8\n");
    folder.write("q.csv", "Blue,Red\n1,8\n");
    assert!(folder.run("nearest s.csv q.csv --distance kl").err.contains("\"red\" in different columns"));
    assert_eq!(folder.run("nearest s.csv q.csv --distance kl --columns red,blue -o out.txt").err, "");
    assert_eq!(folder.read("out.txt"), "0 0.0\n");
}
