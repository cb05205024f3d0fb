//! Tables as people and programs save them, and tables that must be refused.

mod common;

use common::{read, with_file};
use delone_io::{Note, read_weights};
use proptest::prelude::*;

const ROWS: [[f64; 2]; 3] = [[0.5, -1234.25], [2.0, 0.003], [-7.0, 8.5]];

#[test]
fn spellings_of_one_table_agree() {
    let cases = [
        ("0.5,-1234.25\n2,3e-3\n-7,8.5", ""),
        ("  0.5   -1234.25\n\t+2. 3.0D-03 # a remark\n\n% another\n-7\t8.5\n", ""),
        ("0.5, -1234.25,\r2, .003,\r−7, 8.5,\r\x1a", ""),
        ("0.5|-1234.25\r\r\n2|0.003\r\r\n-7|8.5\r\r\n", ""),
        (",0.5,-1234.25\n,2,0.003\n,,\n,-7,8.5\n", ""),
        ("\"0.5\",\"-1,234.25\"\n\"2\",\"0.003\"\n\"-7\",\"8.5\"\n", ""),
        ("\u{feff}X,Y\r\n0.5,-1234.25\r\n2,0.003\r\n-7,8.5\r\n", "line 1"),
        ("Survey 2024\n\nx y\n0.5 -1234.25\n2 0.003\n-7 8.5\n", "line 3"),
        ("sep=;\nx;y\n[m];[m]\n0,5;-1.234,25\n2;0,003\n-7;8,5\n;\n", "decimal"),
        ("0,5\t-1 234,25\n2\t0,003\n-7\t8,5\n", "decimal"),
        ("0,5 -1234,25\n2 0,003\n-7 8,5\n", "decimal"),
        ("\"0,5\",\"-1234,25\"\n2,\"0,003\"\n-7,\"8,5\"\n", "decimal"),
        ("3\n0.5 -1234.25\n2 0.003\n-7 8.5\n", "line 1"),
        (",x,y\n4,0.5,-1234.25\n9,2,0.003\n11,-7,8.5\n", "row numbers"),
        (",0,1\n0,0.5,-1234.25\n1,2,0.003\n2,-7,8.5\n", "row numbers"),
        ("\"\",\"x\",\"y\"\n\"1\",0.5,-1234.25\n\"2\",2,0.003\n\"3\",-7,8.5\n", "row numbers"),
        ("\"x\" \"y\"\n\"1\" 0.5 -1234.25\n\"2\" 2 0.003\n\"3\" -7 8.5\n", "row numbers"),
        ("\tx\ty\n0\t0.5\t-1234.25\n1\t2\t0.003\n2\t-7\t8.5\n", "row numbers"),
        ("ID,x,y\n1,0.5,-1234.25\n2,2,0.003\n3,-7,8.5\n", "row numbers"),
        ("name,x,y\n\"Well #1, \"\"old\"\"\",0.5,-1234.25\nP2,2,0.003\nP3,-7,8.5\n", "column 1"),
        ("0.5,-1234.25,oak\n2,0.003,\n-7,8.5,ash\n", "column 3"),
    ];
    for (text, noted) in cases {
        let (rows, notes) = read("in.CSV", text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(rows, ROWS, "{text:?}");
        assert_eq!(notes.is_empty(), noted.is_empty(), "{text:?}: {notes:?}");
        assert!(noted.is_empty() || notes.iter().any(|note| note.to_string().contains(noted)), "{text:?}: {notes:?}");
    }
}

#[test]
fn encodings_agree() {
    let text = "Höhe\tBreite\n0.5\t-1234.25\n2\t0.003\n-7\t8.5\n";
    let wide = |mark: &str, order: fn(u16) -> [u8; 2]| format!("{mark}{text}").encode_utf16().flat_map(order).collect();
    let encoded: [Vec<u8>; 5] = [
        text.chars().map(|c| c as u8).collect(),
        wide("\u{feff}", u16::to_le_bytes),
        wide("\u{feff}", u16::to_be_bytes),
        wide("", u16::to_le_bytes),
        wide("", u16::to_be_bytes),
    ];
    for bytes in encoded {
        let (rows, notes) = read("in", bytes).unwrap();
        assert_eq!(rows, ROWS);
        assert!(notes[0].to_string().contains("Höhe"));
    }
}

#[test]
fn only_scans_lose_their_later_columns() {
    assert_eq!(read("in.PWN", "1 2 3 0 0 1\n").unwrap().0, [[1.0, 2.0, 3.0]]);
    assert_eq!(read("in.txt", "1 2 3 0 0 1\n").unwrap().0, [[1.0, 2.0, 3.0, 0.0, 0.0, 1.0]]);
    assert_eq!(read("in.xyz", "2\nwater\nO 0 0 1\nH 0 1 0\n").unwrap().0, [[0.0, 0.0, 1.0], [0.0, 1.0, 0.0]]);
}

#[test]
fn doubtful_readings_come_with_a_warning() {
    let fractions = |header: &str, row: &str| read("in.csv", header.to_owned() + &row.repeat(9));
    let (rows, notes) = fractions("0,1,2\n", "0.5,1.5,2.0\n").unwrap();
    assert!(rows.len() == 9 && notes[0].is_warning());
    assert!(fractions("0,1\n", "0.5,1.5\n").unwrap_err().to_string().contains("line 1: cannot tell"));
    let counted: String = (0..9).map(|row| format!("{row},0.5\n")).collect();
    let cases = [(counted, 9), ("x,y,z\n1,2\n".into(), 1), ("1.234;5.678\n".into(), 1)];
    for (text, count) in cases {
        let (rows, notes) = read("in.csv", &text).unwrap();
        assert_eq!((rows.len(), rows[0].len()), (count, 2), "{text:?}");
        assert!(notes.iter().any(Note::is_warning), "{text:?}");
    }
    assert_eq!(
        read("in.csv", "0,1\n1,0\n0.5,0.5\n").unwrap(),
        (vec![vec![0.0, 1.0], vec![1.0, 0.0], vec![0.5; 2]], vec![])
    );
}

#[test]
fn faults_are_named_with_their_place() {
    let cases = [
        ("0,0,0\n1,0,0\n0,1\n0,0,1\n", "line 3: this row has 2 values, but 3 were expected"),
        ("0,1\n1,0,0\n0,0,1\n", "line 1: this row has 2"),
        ("7\n1,0,0\n0,0,1\n", "line 1: this row has 1 value,"),
        ("0,0\n1,0\n0\n", "line 3: this row has 1"),
        ("0 0\n1 0\n0 1 5\n", "line 3: this row has 3"),
        ("0,0\n1,0\n0,1\nnan,2\n", "line 4, column 1: \"nan\" is not a finite number"),
        ("nan,inf\n1,0\n", "line 1, column 1"),
        ("NA,NA\n1,0\n", "line 1, column 1"),
        ("#N/A,1\n1,0\n", "line 1, column 1"),
        ("1,2\n3,-1.#IND\n", "line 2, column 2"),
        ("1,1e999\n", "line 1, column 2: \"1e999\" is not a finite number"),
        ("1,x,3\n1,2,3\n4,5,6\n", "line 1, column 2: \"x\" is not a number"),
        ("x\ty\nabout 1\t2\n3\t4\n5\t6\n", "line 2, column 1"),
        ("x,y\nabout 1,2\n3,4\n5,6\n", "line 2, column 1"),
        ("x,y\n1,2\n3,4\nx,y\n5,6\n", "line 4, column 1"),
        ("1,2,3\n4,,6\n", "line 2, column 2: a value is missing"),
        ("12,345\t1,000\n", "line 1, column 1: cannot tell"),
        ("3.721;892\n", "line 1, column 1: cannot tell"),
        ("0,5;1\n1.5;2\n", "line 2, column 1: cannot tell"),
        ("", "empty"),
        ("\u{feff} \n# nothing\n", "empty"),
        ("x,y\n", "no line is a row of numbers"),
    ];
    for (text, expected) in cases {
        let message = read("in.csv", text).expect_err(text).to_string();
        assert!(message.contains("in.csv: ") && message.contains(expected), "{text:?}: {message}");
    }
}

#[test]
fn other_kinds_are_refused_whatever_their_name() {
    let cases: [(&[u8], &str); 4] = [
        (b"\x1f\x8b\x08\0", "gzip"),
        (b"PK\x03\x04", "spreadsheet"),
        (b"[[0, 1],\n[2, 3]]", "JSON"),
        (b"1 2\n\0\0\0\x01\x02\0\0\0", "binary"),
    ];
    for (bytes, kind) in cases {
        assert!(read("in.txt", bytes).unwrap_err().to_string().contains(kind), "{kind}");
    }
}

#[test]
fn a_long_table_keeps_its_order_and_reports_its_first_fault() {
    let mut lines: Vec<String> = (0..200_000).map(|row| format!("{row}.5,{}", -row)).collect();
    let (rows, _) = read("in.csv", lines.join("\n")).unwrap();
    assert!(
        rows.len() == lines.len()
            && rows.iter().zip(0..).all(|(row, at)| *row == [f64::from(at) + 0.5, f64::from(-at)])
    );
    (lines[150_000], lines[190_000]) = ("1,?".into(), "1".into());
    assert!(read("in.csv", lines.join("\n")).unwrap_err().to_string().contains("line 150001, column 2"));
}

#[test]
fn weights_are_one_column_or_one_row() {
    let weights = |text: &str| with_file("w.csv", text, |path| read_weights(path));
    for text in [
        "0.25\n3\n-1.5\n",
        "0.25, 3, -1.5",
        "w\n0,25\n3\n-1,5\n",
        ",w\n0,0.25\n1,3\n2,-1.5\n",
        ",0\n0,0.25\n1,3\n2,-1.5\n",
    ] {
        assert_eq!(weights(text).unwrap(), [0.25, 3.0, -1.5], "{text:?}");
    }
    assert_eq!(weights("0,25\n0,5\n0,125\n").unwrap(), [0.25, 0.5, 0.125]);
    assert!(weights("1 2\n3 4\n").unwrap_err().to_string().contains("2 rows of 2"));
    for text in ["w\nn/a\n1\n2\n", "w\n#DIV/0!\n1\n2\n", "w\nabout 3\n1\n2\n"] {
        assert!(weights(text).unwrap_err().to_string().contains("line 2"), "{text:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_gives_points_or_an_error_that_names_the_file(
        pieces in prop::collection::vec(prop::sample::select(&["0", "1", "2", "345", ".", ",", ";", " ", "\t", "\n", "\n", "\r", "\"", "#", "-", "x", "é", "OFF", "n", "4"][..]), 0..30)
    ) {
        match read("in", pieces.concat()) {
            Ok((rows, _)) => prop_assert!(!rows.is_empty()),
            Err(error) => prop_assert!(error.path().ends_with("in")),
        }
    }
}
