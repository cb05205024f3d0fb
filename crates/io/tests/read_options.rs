//! Columns, marks, skipped lines, archives, limits, polytopes, and files of unknown content.

use std::io::Write;

use delone_geom::Control;
use delone_io::{Cause, Content, Error, Polytope, ReadOptions, Shape};
use flate2::Compression;
use flate2::write::GzEncoder;

fn on<T>(name: &str, bytes: impl AsRef<[u8]>, read: impl FnOnce(&std::path::Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    read(&folder.path().join(name))
}

fn flat(options: ReadOptions, name: &str, bytes: impl AsRef<[u8]>) -> Result<Vec<f64>, Error> {
    on(name, bytes, |path| Ok(options.points(path)?.0.into_flat()))
}

fn columns(list: &str) -> ReadOptions {
    ReadOptions::default().with_columns(list.parse().unwrap())
}

fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn columns_are_chosen_by_name_number_or_range_and_the_others_may_hold_anything() {
    let table = "when,X,Y,depth,remark\n2020-01-05,1,2,3,\n2020-02-05,4,5,n/a,dry\n2020-03-05,7,8,9,\n";
    for list in ["y,x", "3,2", "Y, 2-2"] {
        assert_eq!(flat(columns(list), "in.csv", table).unwrap(), [2.0, 1.0, 5.0, 4.0, 8.0, 7.0]);
    }
    assert_eq!(flat(columns("4-5"), "in.xyz", "1 2 3 4 5 6\n").unwrap(), [4.0, 5.0]);
    assert_eq!(flat(columns("z,1"), "in.obj", "v 1 2 3\n").unwrap(), [3.0, 1.0]);
    for list in ["east", "6", "1-99999999999"] {
        assert!(matches!(flat(columns(list), "in.csv", table).unwrap_err().cause(), Cause::NoSuchColumn { .. }));
    }
    assert!(["0", "", "x,,y", "3-2"].iter().all(|list| list.parse::<delone_io::Columns>().is_err()));
}

#[test]
fn a_header_in_a_comment_names_the_columns() {
    for text in
        ["# x,y,z\n1 2 3\n", "//X,Y,Z\r\n1,2,3\r\n", "# made today\n% x y z\n\n1 2 3\n", "#\"x\";\"y\";\"z\"\n1;2;3"]
    {
        assert_eq!(flat(columns("z,x"), "in.txt", text).unwrap(), [3.0, 1.0], "{text}");
    }
    assert_eq!(flat(ReadOptions::default(), "in.txt", "# id x y\n7 2 3\n").unwrap(), [2.0, 3.0]);
    assert_eq!(flat(ReadOptions::default(), "in.txt", "# no units given\n7 2 3\n").unwrap(), [7.0, 2.0, 3.0]);
    for (text, words) in [("a,b\n1,2\n", "are named \"a,b\""), ("1,2\n", "have no names")] {
        assert!(flat(columns("q"), "in.csv", text).unwrap_err().to_string().ends_with(words));
    }
}

#[test]
fn columns_beside_x_y_and_z_are_read_with_a_warning() {
    let cases = [
        ("in.csv", "point_id,x,y,z\n9,1,2,3\n", 4, true),
        ("in.asc", "//X,Y,Z,R\n1,2,3,255\n", 4, true),
        ("in.csv", "x,y,z,w\n1,2,3,4\n", 4, false),
        ("in.csv", "id,x,y,z\n9,1,2,3\n", 3, false),
        ("in.xyz", "x y z nx\n1 2 3 4\n", 3, false),
    ];
    for (name, text, width, is_doubtful) in cases {
        let (points, names, notes) = on(name, text, |path| ReadOptions::default().named_points(path).unwrap());
        assert_eq!([points.dimension(), names.len()], [width; 2], "{text}");
        assert_eq!(notes.iter().any(|note| note.is_warning()), is_doubtful, "{text}");
    }
}

#[test]
fn an_option_settles_what_the_file_leaves_open() {
    let options = ReadOptions::default;
    assert!(flat(options(), "in.txt", "1,234 5,678\n").is_err());
    assert_eq!(flat(options().with_decimal_comma(), "in.txt", "1,234 5,678\n").unwrap(), [1.234, 5.678]);
    assert_eq!(flat(options().with_decimal_comma(), "in.txt", "1,5\n2,5\n").unwrap(), [1.5, 2.5]);
    assert_eq!(flat(options().with_decimal_point(), "in.txt", "3.721;892\n").unwrap(), [3.721, 892.0]);
    let numbered = format!("0,1\n{}", "0.5,0.25\n".repeat(9));
    assert!(flat(options(), "in.csv", &numbered).is_err());
    assert_eq!(
        [0, 1].map(|lines| flat(options().with_skipped_lines(lines), "in.csv", &numbered).unwrap().len()),
        [20, 18]
    );
    assert_eq!(flat(columns("b").with_skipped_lines(3), "in.csv", "7,7\n\na,b\n1,2\n").unwrap(), [2.0]);
}

#[test]
fn an_archive_reads_as_its_content_unless_it_is_cut_short_or_vast() {
    let two = [packed(b"1 2 3 0 0 1\n"), packed(b"4 5 6 0 0 1\n")].concat();
    assert_eq!(flat(ReadOptions::default(), "scan.XYZ.gz", &two).unwrap(), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert!(flat(ReadOptions::default(), "scan.gz", &two[..two.len() - 9]).is_err());
    let corners = [0.0f32, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes);
    let stl = [&[b' '; 80][..], &[1, 0, 0, 0], corners.as_flattened(), &[0, 0]].concat();
    assert_eq!(flat(ReadOptions::default(), "nameless", packed(&stl)).unwrap().len(), 9);

    let bomb = packed(&b"0,0\n".repeat(1 << 20)).repeat(100);
    assert!(matches!(flat(ReadOptions::default(), "in.csv.gz", bomb).unwrap_err().cause(), Cause::TooLarge { .. }));
    let long = [&b"1\n"[..], &b"1 ".repeat(17 << 20)].concat();
    assert!(
        flat(ReadOptions::default(), "in.txt", long)
            .unwrap_err()
            .to_string()
            .contains("line 2: a line may have at most 32 MiB")
    );
}

#[test]
fn a_read_can_be_cancelled() {
    let control = Control::default();
    control.cancel();
    let error = flat(ReadOptions::default().with_control(control), "in.csv", "1,2\n").unwrap_err();
    assert!(matches!(error.cause(), Cause::Cancelled(_)));
}

fn polytope(text: &str) -> Result<Polytope, Error> {
    on("in.ine", text, |path| delone_io::read_polytope(path))
}

#[test]
fn cdd_files_read_with_fractions_wrapped_rows_and_equalities() {
    let text = "* a comment\nmy body\nH-representation\nlinearity 1 2\nbegin\n 3 3 rational\n 1/2 -1\n 0\n 2 0 4\n 1 0 0\nend\nmaximize 0 1 1\n";
    let Polytope::HalfSpaces(sides) = polytope(text).unwrap() else { panic!() };
    let rows: Vec<_> = sides.iter().map(|side| (side.normal().to_vec(), side.offset())).collect();
    assert_eq!(rows, [(vec![1.0, 0.0], 0.5), (vec![0.0, -4.0], 2.0), (vec![0.0, 4.0], -2.0)]);
    let Polytope::Points(corners) = polytope("V-representation\nbegin\n***** 2 real\n1 3\n2 1\nend").unwrap() else {
        panic!()
    };
    assert_eq!(corners.as_flat(), [3.0, 0.5]);

    let cases = [
        ("begin\n2 3 real\n1 2\n1 2 3\nend", "line 3: this row has 2 values"),
        ("begin\n4000000000 3 real\n1 2 3\nend", "line 2: the header declares 4000000000 rows"),
        ("begin\n1 3 real\n1 2 x\nend", "line 3: \"x\" is not a number"),
        ("begin\n1 3 real\n1 2 1/0\nend", "line 3: \"1/0\" is not a finite number"),
        ("begin\n1 3 complex\n1 2 3\nend", "line 2: expected real"),
        ("begin\n1 3 real\n1 2 3\n", "ends before `end`"),
        ("linearity 1 2\nbegin\n1 3 real\n1 2 3\nend", "line 1"),
        ("begin\n1 3 real\n-1 0 0\nend", "empty"),
        ("V-representation\nbegin\n1 3 real\n0 1 1\nend", "unbounded"),
        ("1 2 3\n", "`begin`"),
    ];
    for (text, words) in cases {
        let message = polytope(text).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn the_content_is_told_and_rows_that_are_not_finite_are_listed() {
    let contents = |name: &str, text: &str| on(name, text, |path| ReadOptions::default().contents(path).unwrap());
    let table = contents("in.csv", "x,y\n1,2\nnan,3\n4,5\nNA,6\n");
    assert!(matches!(table.content, Content::Shape(Shape::Points(points)) if points.len() == 2));
    assert_eq!((table.format, table.non_finite), ("table", vec![1, 3]));
    assert!(matches!(contents("in.csv", "1\n2,3\n4,5,6\n").content, Content::Distances(_)));
    assert!(matches!(contents("in.txt", "begin\n1 2 real\n1 1\nend\n").content, Content::Polytope(_)));
    assert!(matches!(contents("in.simplices", "0 1\n1 2\n").content, Content::Complex(_)));
}
