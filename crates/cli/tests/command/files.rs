//! `inspect`, the ways to read, and ends that are not the command's own.

use std::io::Write;
use std::process::{Command, Stdio};

use delone::sampling::shapes::Shape;
use serde_json::json;

use crate::folder::Folder;

const TETRAHEDRON: &str = "v 0 0 0\nv 6 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";

#[test]
fn the_command_that_inspect_suggests_works() {
    let folder = Folder::with(&Shape::sphere(2).sample(400, 1));
    folder.write("closed.obj", &format!("{TETRAHEDRON}f 1 3 2\n"));
    folder.write("flat.csv", "id,x,y,z\n1,0,0,7\n2,1,0,7\n3,0,1,7\n4,1,1,7\n");
    folder.write(
        "ring.txt",
        &String::from_iter(
            (0..30).map(|a| String::from_iter((0..a).map(|b: usize| format!("{} ", (a - b).min(30 + b - a)))) + "\n"),
        ),
    );
    folder.write("box.ine", "begin\n4 4 real\n0 1 0 0\n0 0 1 0\n0 0 0 1\n1 -1 -1 -1\nend\n");
    let cases = [
        ("in.csv", "points", "reconstruct in.csv"),
        ("closed.obj", "surface", "mesh closed.obj"),
        ("flat.csv --columns x,y", "points", "triangulate flat.csv --columns x,y"),
        ("ring.txt", "matrix", "reconstruct ring.txt --distances"),
        ("box.ine", "polytope", "contains box.ine"),
    ];
    for (given, kind, start) in cases {
        let report = folder.json(&format!("inspect {given}"), 0);
        let next = report["next"].as_str().unwrap().strip_prefix("delone ").unwrap();
        assert!(report["kind"] == kind && report["problems"] == json!([]) && next.starts_with(start), "{report}");
        assert!(folder.run(&format!("inspect {given}")).out.ends_with(&format!("{next}\n")));
        assert_eq!(folder.run(&next.replace("QUERIES", "in.csv")).status, 0, "{next}");
    }
    let volume = folder.json("inspect closed.obj", 0)["faces"]["volumes"][0].as_f64().unwrap();
    assert!((volume - 1.0).abs() < 1e-12);
    assert_eq!(folder.read("inside.txt").lines().count(), 400);
}

#[test]
fn inspect_names_what_is_wrong() {
    let (folder, pierced) = (Folder::new(), format!("{TETRAHEDRON}v -1 .2 .2\nv 1 .2 .2\nv -1 .3 .2\nf 5 6 7\n"));
    let cases = [
        ("a.csv", "1,2\nnan,0\n3,4\n1,2\n", "not finite in 1 row (from 0: 1)"),
        ("b.obj", TETRAHEDRON, "open"),
        ("c.obj", &pierced, "intersects itself"),
        ("d.csv", "0,1,2,3\n1,0,1,2\n2,1,0,1\n3,2,5,0\n", "symmetric"),
        ("e.ine", "begin\n1 3 real\n1 1 0\nend\n", "unbounded"),
    ];
    for (name, text, words) in cases {
        folder.write(name, text);
        let problems = folder.json(&format!("inspect {name}"), 0)["problems"].to_string();
        assert!(problems.contains(words), "{problems}");
    }
    let report = folder.json("inspect a.csv", 0);
    assert_eq!([&report["points"], &report["repeated"], &report["next"]], [&json!(4), &json!([[3, 0]]), &json!(null)]);
}

#[test]
fn an_ambiguous_table_names_the_flag_that_settles_it() {
    let folder = Folder::new();
    let numbered = format!("0,1\n{}", String::from_iter((0..9).map(|at| format!("0.{at},0.{}\n", at * at))));
    for (text, flag) in
        [("1,234 5,678\n", "--decimal comma"), (&numbered, "--skip 1"), ("1,2,3\n4,5,x\n6,7,8\n", "--columns 1-2")]
    {
        folder.write("in.csv", text);
        assert!(folder.run("triangulate in.csv").err.contains(flag.split(' ').next().unwrap()), "{flag}");
        assert_eq!(folder.json(&format!("triangulate in.csv {flag}"), 0)["ambient_dimension"], 2);
    }
    assert!(folder.run("completions bash").out.contains("--landmarks"));
}

#[test]
fn inspect_suspects_a_run_of_distances_and_keeps_a_name_from_being_a_flag() {
    let folder = Folder::new();
    folder
        .write("-run.txt", &String::from_iter((0..30).flat_map(|a| (a + 1..30).map(move |b| format!("{}\n", b - a)))));
    let run = folder.run("inspect -- -run.txt");
    assert!(run.err.contains("between 30 items") && run.out.contains(" ./-run.txt "), "{}", run.out);
}

#[test]
fn sample_writes_coordinates_only_on_request() {
    let folder = Folder::new();
    folder.write("in.xyz", "0 0 0\n1 0 0\n5 5 0.5\n");
    assert!(folder.run("sample in.xyz --count 2 -o thin.xyz").err.contains("--points"));
    assert_eq!(folder.run("sample in.xyz --count 2 --points -o thin.xyz").status, 0);
    assert_eq!(delone::io::read_points(folder.path("thin.xyz")).unwrap().as_flat(), [0.0, 0.0, 0.0, 5.0, 5.0, 0.5]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_on_standard_input_is_not_overwritten() {
    let folder = Folder::new();
    folder.write("in.csv", "0,0\n1,0\n");
    assert_eq!(folder.run_with_file_limit("sample - --count 1 -o in.csv <in.csv", 100).status, 2);
    assert_eq!(folder.read("in.csv"), "0,0\n1,0\n");
}

fn piped(arguments: &[&str]) -> std::process::Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_delone"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn a_dash_is_standard_input_or_output_and_a_closed_pipe_is_no_crash() {
    for is_closed in [false, true] {
        let mut child = piped(&["sample", "-", "--count", "2", "-o", "-", "--quiet"]);
        drop(child.stdout.take_if(|_| is_closed));
        child.stdin.take().unwrap().write_all(b"0,0\n1,0\n5,5\n").unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.stdout, if is_closed { &b""[..] } else { b"0\n2\n" });
        assert_eq!(output.status.code(), Some(i32::from(is_closed)));
        assert!(!String::from_utf8_lossy(&output.stderr).contains("panicked"));
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_the_earlier_output_and_nothing_else() {
    let folder = Folder::new();
    folder.write("out.simplices", "0 1 2\n");
    let (before, out) = (folder.contents(), folder.path("out.simplices"));
    let mut child = piped(&["triangulate", "-", "-o", out.to_str().unwrap()]);
    // More than a pipe holds, so the command is reading by the time this returns.
    let mut input = child.stdin.take().unwrap();
    input.write_all(&b"1,2\n".repeat(1 << 18)).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(folder.contents(), before);
}
