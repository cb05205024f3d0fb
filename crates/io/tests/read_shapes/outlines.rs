//! Segments in the plane.

use delone_geom::Outline;
use delone_io::{Error, ReadOptions, Shape, read_outline};

use crate::common::with_file;

fn outline(name: &str, text: &str) -> Result<Outline, Error> {
    with_file(name, text, |path| read_outline(path))
}

#[test]
fn every_form_gives_the_same_triangle() {
    let files = [
        (
            "a.poly",
            "# a field\n3 2 1 1\n1 0 0 7.5 1\n2 4 0 7.5 1\n3 0 3 7.5 1 # top\n\n3 0\n1 1 2\n2 2 3\n3 3 1\n0\n0\n",
        ),
        ("a.POLY", "3\n0 0 0\n1 4 0\n2 0 3\n3\n0 0 1\n1 1 2\n2 2 0"),
        ("a.obj", "v 0 0 5\nv 4 0 5\nv 0 3 5\nl 1 2 3 1\n"),
        ("a.obj", "v 0 1e-8 0\nv 4 0 0\nv 0 0 3\nl 1/1 2/1\nl -2 -1 -3\n"),
        ("a.obj", "v 0 0\nv 4 0\nv 0 3\nl 1 2 3 1\n"),
        ("a.off", "OFF\n3 3 0\n0 0 0\n4 0 0\n0 3 0\n2 0 1\n2 1 2\n2 2 0\n"),
    ];
    for (name, text) in files {
        let Ok((Shape::Outline(read), _)) = with_file(name, text, |path| ReadOptions::default().shape(path)) else {
            panic!("{text}")
        };
        assert_eq!(read.vertices().as_flat(), [0.0, 0.0, 4.0, 0.0, 0.0, 3.0], "{text}");
        assert_eq!(read.segments(), [[0, 1], [1, 2], [2, 0]], "{text}");
    }
}

#[test]
fn vertices_may_be_in_a_node_file() {
    with_file("a.poly", "0 2 0 0\n3 1\n1 1 2 5\n2 2 3 0\n3 3 1 5\n1\n1 0.5 0.25\n", |path| {
        assert!(read_outline(path).unwrap_err().to_string().contains("a.node: "));
        std::fs::write(path.with_extension("node"), "3 2 0 0\n1 0 0\n2 4 0\n3 0 3\n").unwrap();
        let read = read_outline(path).unwrap();
        assert_eq!((read.vertices().len(), read.holes()), (3, &[[0.5, 0.25]][..]));
        assert_eq!(read.groups().names(), ["marker5", "default"]);
        assert_eq!([0, 1, 2].map(|segment| read.groups().of(segment)), [0, 1, 0]);
    });
}

#[test]
fn damage_is_refused_with_its_place() {
    let cases = [
        (
            "a.poly",
            "2 2 0 0\n1 0 0\n2 1 0\n1 0\n1 0 1\n",
            "line 5, column 2: there is no vertex 0: there are 2, counted from 1",
        ),
        ("a.poly", "2 2 0 0\n1 0 0\n1 1 0\n", "line 3, column 1: an earlier vertex"),
        ("a.poly", "1 2 0 0\n1 0 0\n2 1 0\n1 0\n1 1 2\n", "line 3: expected the count of segments"),
        (
            "a.poly",
            "2 2 0 0\n1 0 0\n2 1 0\n9999999999 0\n1 1 2\n",
            "declares 9999999999 segments, but the file holds 1",
        ),
        ("a.poly", "1 3 0 0\n1 0 0 0\n", "TetGen"),
        ("a.poly", "1 2 0 0\n1 0 0\n0 0\n0\n", "no segments"),
        ("a.obj", "v 0 0 0\nv 1 1 1\nl 1 2\n", "do not lie in a plane"),
    ];
    for (name, text, expected) in cases {
        let message = outline(name, text).expect_err(text).to_string();
        assert!(message.contains(expected), "{text:?}: {message}");
    }
}
