//! npy arrays and OFF files.

mod common;

use common::{read, with_file};
use delone_io::{Note, Place, read_simplices, read_weights};

fn npy(descr: &str, fortran: &str, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = format!("{{'descr': {descr}, 'fortran_order': {fortran}, 'shape': {shape}, }}  \n");
    b"\x93NUMPY\x01\0"
        .iter()
        .copied()
        .chain((header.len() as u16).to_le_bytes())
        .chain(header.bytes())
        .chain(data)
        .collect()
}

#[test]
fn npy_types_and_orders_agree() {
    let values = [1i8, -2, 3, 4, 5, -6];
    let halves = [0x3c00u16, 0xc000, 0x4200, 0x4400, 0x4500, 0xc600];
    let files = [
        npy("'<f8'", "False", "(2, 3)", values.map(|x| f64::from(x).to_le_bytes()).concat()),
        npy("'>f8'", "False", "(2L, 3L)", values.map(|x| f64::from(x).to_be_bytes()).concat()),
        npy("'>f4'", "False", "(2, 3)", values.map(|x| f32::from(x).to_be_bytes()).concat()),
        npy("'<f2'", "False", "(2, 3)", halves.map(u16::to_le_bytes).concat()),
        npy("'<i8'", "False", "(2, 3)", values.map(|x| i64::from(x).to_le_bytes()).concat()),
        npy("'>i2'", "False", "(2, 3)", values.map(|x| i16::from(x).to_be_bytes()).concat()),
        npy("'|i1'", "True", "(2, 3)", [0, 3, 1, 4, 2, 5].map(|at| values[at] as u8)),
    ];
    for (at, file) in files.into_iter().enumerate() {
        assert_eq!(
            read("in.dat", file).unwrap(),
            (vec![vec![1.0, -2.0, 3.0], vec![4.0, 5.0, -6.0]], vec![]),
            "file {at}"
        );
    }
}

#[test]
fn later_axes_are_flattened_in_either_order() {
    let by_columns = (0..3).flat_map(|k| (0..2).flat_map(move |j| (0..2).map(move |i| 6 * i + 3 * j + k)));
    for file in [npy("'|u1'", "False", "(2, 2, 3)", 0..12), npy("'|u1'", "True", "(2, 2, 3)", by_columns)] {
        let (rows, notes) = read("in.npy", file).unwrap();
        assert_eq!(rows, [[0.0, 1.0, 2.0, 3.0, 4.0, 5.0], [6.0, 7.0, 8.0, 9.0, 10.0, 11.0]]);
        assert!(notes[0].is_warning());
    }
    for shape in ["(3,)", "(3, 1)", "(1, 3)"] {
        assert_eq!(
            with_file("w.npy", npy("'|u1'", "False", shape, 1..4), |path| read_weights(path)).unwrap(),
            [1.0, 2.0, 3.0]
        );
    }
}

#[test]
fn faulty_arrays_are_refused() {
    let with_nan = npy("'<f8'", "False", "(2, 2)", [0.0, 1.0, 2.0, f64::NAN].map(f64::to_le_bytes).concat());
    assert_eq!(read("in.npy", &with_nan).unwrap_err().place(), Some(Place::Entry(1, 1)));
    let cases = [
        (npy("'<f8'", "False", "(4000000000, 3)", [0; 48]), "declares 4000000000 rows, but the file holds 2"),
        (npy("'<f8'", "False", "(9999999999999, 9999999999999)", []), "declares"),
        (npy("'<f8'", "False", "(0, 3)", []), "empty"),
        (npy("'<c16'", "False", "(1, 1)", [0; 16]), "<c16"),
        (npy("[('x', '<f8')]", "False", "(1,)", [0; 8]), "named fields"),
        (npy("'<f8'", "False", "(-1,)", []), "shape"),
        (with_nan[..20].to_vec(), "cut short"),
    ];
    for (file, expected) in cases {
        let message = read("in.npy", file).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn forms_of_off_agree() {
    let cases = [
        ("OFF\n2 0 0\n1 2 3\n4 5 6", false),
        ("# made by hand\nOFF2 1 0\n\n1 2 3#first\n# between\n4 5 6\n2 0 1\n", false),
        ("COFF\n2 0\n1 2 3 255 0 0 255\n4 5 6 0 0 0 255\n", false),
        ("NOFF 2 0 0\n1 2 3 0 0 1\n4 5 6 0 1 0\n", false),
        ("4OFF\n2 0 0\n1 2 3 1\n4 5 6 1\n", false),
        ("nOFF\n3\n2 0 0\n1 2 3\n4 5 6\n", false),
        ("nOFF\n3 2 0 0\n1,0 2 3\n4 5 6\n", false),
        ("2 0 0\n1 2 3\n4 5 6\n", false),
        ("OFF\n2 1 0\n1 2 3\n4 5 6\n", true),
        ("OFF\n2 1 0\n1 2 3 9 9 9\n4 5 6 9 9 9\n2 0 1\n", true),
    ];
    for (text, warns) in cases {
        let (rows, notes) = read("in.Off", text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(rows, [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]], "{text:?}");
        assert_eq!(notes.iter().any(Note::is_warning), warns, "{text:?}");
    }
    for text in ["4OFF\n1 0 0\n1 2 3 4\n", "OFF\n1 0 0\n1 2 3 4\n"] {
        let (rows, notes) = read("in.txt", text).unwrap();
        assert!(rows == [[1.0, 2.0, 3.0, 4.0]] && notes[0].is_warning(), "{text:?}");
    }
}

#[test]
fn faulty_off_is_refused() {
    let cases = [
        ("OFF\n4000000000 0 0\n1 2 3\n", "line 2: the header declares 4000000000 vertices, but the file holds 1"),
        ("OFF\n1 0 0\n1 2 3\n4 5 6\n", "declares 1 vertices, but the file holds 2"),
        ("OFF\n3 1 0\n1 2 3\n4 5 6\n3 0 1 2\n", "line 5: this row has 4"),
        ("nOFF\n9000000000\n1 0 0\n1 2 3\n", "line 4: this row has 3"),
        ("nOFF\n0 1 0 0\n1\n", "at least one coordinate"),
        ("OFF\n-1 0 0\n", "line 2: expected the counts"),
        ("OFF\n1 0 0\n1 nan 3\n", "line 3, column 2"),
        ("OFF\n0 0 0\n", "empty"),
    ];
    for (text, expected) in cases {
        let message = read("in.off", text).expect_err(text).to_string();
        assert!(message.contains(expected), "{text:?}: {message}");
    }
}

#[test]
fn simplices_are_read_in_order_or_refused_by_line() {
    let simplices = |text: &str| with_file("in.simplices", text, |path| read_simplices(path));
    assert_eq!(simplices("# two\r\n2 0 1\r\n3.0e+00,1,0\r\n").unwrap().as_flat(), [2, 0, 1, 3, 1, 0]);
    let cases =
        [("0 1 2\n0 1\n", "line 2"), ("0 1 -1\n", "column 3"), ("0 1.5\n", "column 2"), ("4 1 4\n", "vertex 4 twice")];
    for (text, expected) in cases {
        assert!(simplices(text).unwrap_err().to_string().contains(expected), "{text:?}");
    }
}
