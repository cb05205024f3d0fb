//! The readers of tables, npy, matrices, polytopes, simplices and archives: no panic, and what is read reads back.
#![no_main]

mod common;

use delone::geom::DistanceSource;
use delone::io::{ReadOptions, read_points, read_simplices, write_points};

/// A start that takes the input past the first checks of a format, and the name that goes with it.
const STARTS: [(&str, &[u8]); 8] = [
    ("in.csv", b""),
    ("in.xyz", b"x y z\n1 2 3\n"),
    ("in.csv", b"0;1,5;2\n1,5;0;3\n"),
    ("in.npy", b"\x93NUMPY\x01\x00"),
    ("in.npy", b"\x93NUMPY\x01\x00\x30\x00{'fortran_order':True,'descr':'<f4','shape':(2,"),
    ("in.ine", b"begin\n2 3 rational\n"),
    ("in.simplices", b"0 1 2\n"),
    ("in.gz", b"\x1f\x8b\x08\0\0\0\0\0\0\0"),
];

libfuzzer_sys::fuzz_target!(init: common::use_one_thread(), |bytes: &[u8]| {
    let [start, choice, rest @ ..] = bytes else { return };
    let (name, start) = STARTS[usize::from(*start) % STARTS.len()];
    let path = common::file(name, &[start, rest].concat());
    let options = match choice / 8 % 8 {
        1 => ReadOptions::default().with_columns("2,x,1-2".parse().unwrap()),
        2 => ReadOptions::default().with_columns("2".parse().unwrap()).with_decimal_comma(),
        3 => ReadOptions::default().with_skipped_lines(1).with_decimal_point(),
        _ => ReadOptions::default(),
    };
    match choice % 8 {
        0 => _ = options.weights(&path).map_err(|error| error.to_string()),
        1 => _ = options.polytope(&path).map_err(|error| error.to_string()),
        2 => _ = options.contents(&path).map_err(|error| error.to_string()),
        3 => _ = read_simplices(&path).map_err(|error| error.to_string()),
        4 | 5 => {
            let Ok((matrix, _)) = options.distances(&path).map_err(|error| error.to_string()) else { return };
            assert!((0..matrix.count()).all(|a| (0..a).all(|b| matrix.checked_distance(a, b).is_ok())));
        }
        _ => {
            let Ok((points, _)) = options.points(&path).map_err(|error| error.to_string()) else { return };
            let copy = path.with_file_name("copy.csv");
            write_points(&copy, &points).unwrap();
            assert_eq!(read_points(&copy).unwrap(), points);
        }
    }
});
