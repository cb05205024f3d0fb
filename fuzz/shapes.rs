//! The readers of OFF, OBJ, PLY, STL and poly: no panic, and a surface that is read reads back from each format.
#![no_main]

mod common;

use delone::io::{Format, ReadOptions, Shape, Simplices, read_surface, write_complex};

/// A start that takes the input past the first checks of a format, and the name that goes with it.
const STARTS: [(&str, &str); 12] = [
    ("in.off", ""),
    ("in.off", "OFF\n5 2 0\n0 0 0\n2 0 0\n2 2 0\n1 1 0\n"),
    ("in.obj", ""),
    ("in.obj", "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 1 1 0\nv 0 2 1\nf "),
    ("in.ply", "ply\nformat "),
    ("in.ply", "ply\nformat ascii 1.0\nVERTICES"),
    ("in.ply", "ply\nformat ascii 1.0\nVERTICESelement face 1\nproperty list uchar int vertex_indices\nend_header\n"),
    (
        "in.ply",
        "ply\nformat binary_big_endian 1.0\nVERTICESelement tristrips 1\nproperty list char char vertex_indices\nend_header\n",
    ),
    ("in.stl", ""),
    ("in.stl", "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex "),
    ("in.poly", ""),
    ("in.poly", "3 2 0 0\n1 0 0\n2 4 0\n3 0 3\n"),
];
const VERTICES: &str = "element vertex 3\nproperty float x\nproperty float y\nproperty uchar z\n";

libfuzzer_sys::fuzz_target!(init: common::use_one_thread(), |bytes: &[u8]| {
    let [choice, rest @ ..] = bytes else { return };
    let (name, start) = STARTS[usize::from(*choice) % STARTS.len()];
    let path = common::file(name, &[start.replace("VERTICES", VERTICES).as_bytes(), rest].concat());
    let Ok((Shape::Surface(surface), _)) = ReadOptions::default().shape(&path).map_err(|error| error.to_string()) else { return };
    let format = [Format::Off, Format::Obj, Format::Ply][rest.len() % 3];
    let (copy, triangles) = (path.with_file_name(format!("copy.{format}")), surface.triangles());
    if write_complex(&copy, format, Simplices::new(2, triangles.as_flattened()), surface.vertices()).is_ok() {
        let again = read_surface(&copy).unwrap();
        assert_eq!((again.vertices(), again.triangles()), (surface.vertices(), triangles));
    }
});
