//! Matrices of distances, as programs write them.

use delone_geom::{DistanceMatrix, DistanceSource};
use delone_io::{Error, read_distances};

/// Points that wander through the plane, at distances that three decimals hold.
fn distance(a: usize, b: usize) -> f64 {
    let place = |at: usize| [(at * 37 % 101) as f64, (at * at % 1009) as f64 / 10.0];
    ((place(a)[0] - place(b)[0]).hypot(place(a)[1] - place(b)[1]) * 8.0).round() / 8.0
}

fn read(bytes: impl AsRef<[u8]>) -> Result<DistanceMatrix<'static>, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    read_distances(&file)
}

fn rows(count: usize, is_stored: fn(usize, usize) -> bool, gap: &str) -> Vec<String> {
    let row = |a| Vec::from_iter((0..count).filter(|&b| is_stored(a, b)).map(|b| distance(a, b).to_string())).join(gap);
    (0..count).map(row).collect()
}

#[track_caller]
fn assert_whole(bytes: impl AsRef<[u8]>, count: usize) {
    let matrix = read(bytes).unwrap();
    assert_eq!(matrix.count(), count);
    assert!((0..count).all(|a| (0..count).all(|b| matrix.distance(a, b) == distance(a, b))));
}

const LAYOUTS: [fn(usize, usize) -> bool; 5] = [|_, _| true, |a, b| b < a, |a, b| b <= a, |a, b| b > a, |a, b| b >= a];

#[test]
fn every_layout_reads_in_rows_and_as_one_run_with_any_separator() {
    for (count, layout) in [9, 12, 36].into_iter().flat_map(|count| LAYOUTS.map(|layout| (count, layout))) {
        for gap in [",", ", ", ";", " ", "\t"] {
            let rows = rows(count, layout, gap);
            assert_whole(rows.join("\n"), count);
            assert_whole(format!("\u{feff}\r\n{}", rows.join(&format!("{gap}\r\n"))), count);
            let run = Vec::from_iter(rows.iter().filter(|row| !row.is_empty()).cloned()).join(gap);
            assert_whole(run.replace(gap, "\n"), count);
            assert_whole(run, count);
        }
        assert_whole(rows(count, layout, ";").join("\n").replace('.', ","), count);
        let wide = format!("\u{feff}{}", rows(count, layout, "\t").join("\n"));
        assert_whole(Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes)), count);
    }
}

#[test]
fn names_of_rows_and_columns_are_left_out() {
    let names: [fn(usize) -> String; 3] =
        [|at| at.to_string(), |at| format!("site{at}"), |at| format!("\"{}\"", at + 1)];
    for (name, gap) in names.into_iter().flat_map(|name| [(name, ","), (name, "\t")]) {
        let (square, header) = (rows(12, LAYOUTS[0], gap), Vec::from_iter((0..12).map(name)).join(gap));
        let named =
            Vec::from_iter(square.iter().enumerate().map(|(at, row)| format!("{}{gap}{row}", name(at)))).join("\n");
        assert_whole(format!("{gap}{header}\n{named}"), 12);
        assert_whole(format!("{header}\n{}", square.join("\n")), 12);
        assert_whole(named, 12);
    }
    let phylip = rows(12, LAYOUTS[1], " ").into_iter().enumerate().map(|(at, row)| format!("taxon{at}  {row}\n"));
    assert_whole(format!("  12\n{}", String::from_iter(phylip)), 12);
}

#[test]
fn files_of_many_blocks_lose_nothing_at_the_seams() {
    let rows = rows(1700, LAYOUTS[1], ",");
    assert_whole(rows.join("\n"), 1700);
    assert_whole(rows[1..].join(","), 1700);
}

#[test]
fn arrays_are_squares_or_runs_in_either_precision() {
    for (layout, shape) in [(LAYOUTS[0], "(20, 20)"), (LAYOUTS[1], "(190,)"), (LAYOUTS[3], "(190,)")] {
        let values = || (0..400).filter(|at| layout(at / 20, at % 20)).map(|at| distance(at / 20, at % 20));
        let single = Vec::from_iter(values().flat_map(|value| (value as f32).to_le_bytes()));
        for (code, data) in [("<f4", single), (">f8", values().flat_map(f64::to_be_bytes).collect())] {
            let header = format!("{{'descr': '{code}', 'fortran_order': False, 'shape': {shape}, }}\n");
            assert_whole([b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), &data].concat(), 20);
        }
    }
}

#[test]
fn faults_are_refused_with_their_place() {
    let cases = [
        ("0,1,2\n1,0,nan\n2,3,0\n", "row 1, column 2"),
        ("1\n2,-3\n", "row 2, column 1"),
        ("0,1,2\n1,0,3\n2,4,0\n", "row 1, column 2 (counted from 0): the matrix must be symmetric"),
        ("0,1,2\n1,5,3\n2,3,0\n", "row 1, column 1 (counted from 0): the diagonal"),
        ("1,.5,.2\n.5,1,.3\n.2,.3,1\n", "similarities"),
        ("1\n2,3\n4,5\n6,7,8,9\n1,2,3,4,5\n", "row 2 (counted from 0): this row has 2 values, but 3"),
        ("0,1,2\n1,0\n2,3,0\n1,1,1\n4,4,4\n", "row 1 (counted from 0)"),
        ("0,1,2\n1,0,x3\n2,3,0\n", "line 2, column 3"),
        (
            &"0.5,1.5\n".repeat(9),
            "9 rows of 2, which is neither a square nor a triangle of distances; these look like coordinates",
        ),
        ("OFF\n1 0 0\n1 2 3\n", "holds coordinates"),
        ("", "empty"),
    ];
    for (text, words) in cases {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
