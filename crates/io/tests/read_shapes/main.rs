//! Surfaces and outlines, in every form that programs write them, and damaged.

#[allow(dead_code, reason = "each test program uses a part")]
#[path = "../common/mod.rs"]
mod common;
mod outlines;
mod polygons;

use common::with_file;
use delone_geom::TriangleSurface;
use delone_io::{Error, Note, ReadOptions};
use proptest::prelude::*;

const PYRAMID: [[f64; 3]; 5] = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0], [1.0, 1.0, -1.5]];
const FACES: [&[u32]; 5] = [&[0, 1, 2, 3], &[1, 0, 4], &[2, 1, 4], &[3, 2, 4], &[0, 3, 4]];

fn surface(name: &str, bytes: impl AsRef<[u8]>) -> Result<(TriangleSurface, Vec<Note>), Error> {
    with_file(name, bytes, |path| ReadOptions::default().surface(path))
}

fn corners(surface: &TriangleSurface) -> Vec<[[f64; 3]; 3]> {
    let position = |vertex: u32| surface.vertices()[vertex as usize].try_into().unwrap();
    surface.triangles().iter().map(|triangle| triangle.map(position)).collect()
}

fn cross([a, b]: [[f64; 3]; 2]) -> [f64; 3] {
    [1, 2, 3].map(|i| a[i % 3] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i % 3])
}

fn group_names(surface: &TriangleSurface) -> Vec<&str> {
    let groups = surface.groups();
    (0..surface.triangles().len() as u32).map(|at| groups.names()[groups.of(at) as usize].as_str()).collect()
}

fn vertex_lines(line: impl Fn([f64; 3]) -> String) -> String {
    PYRAMID.map(line).concat()
}

fn face_lines(line: impl Fn(usize, String) -> String, index: impl Fn(i64) -> String) -> String {
    let indices = |face: &[u32]| face.iter().map(|&at| index(at.into())).collect::<Vec<_>>().join(" ");
    FACES.map(|face| line(face.len(), indices(face))).concat()
}

fn binary_ply(order: &str, line_end: &str) -> Vec<u8> {
    let header = format!(
        "ply\nformat binary_{order}_endian 1.0\ncomment before end_header\nelement vertex 5\nproperty uchar red\n\
         property float z\nproperty short x\nproperty double y\nelement tag 1\nproperty list uchar ushort items\n\
         element face 5\nproperty list ushort uint vertex_index\nproperty float quality\nend_header\n"
    );
    let mut bytes = header.replace('\n', line_end).into_bytes();
    let mut push = |little: &[u8]| {
        bytes.extend(if order == "big" { little.iter().rev().copied().collect() } else { little.to_vec() })
    };
    for [x, y, z] in PYRAMID {
        [&b"\n"[..], &(z as f32).to_le_bytes(), &(x as i16).to_le_bytes(), &y.to_le_bytes()]
            .into_iter()
            .for_each(&mut push);
    }
    [&[2][..], &[7, 0], &[8, 0]].into_iter().for_each(&mut push);
    for face in FACES {
        push(&(face.len() as u16).to_le_bytes());
        face.iter().for_each(|vertex| push(&vertex.to_le_bytes()));
        push(&f32::NAN.to_le_bytes());
    }
    bytes
}

/// The pyramid in every form, each with a name that it might have.
fn pyramids() -> Vec<(&'static str, Vec<u8>)> {
    let plain = vertex_lines(|[x, y, z]| format!("{x} {y} {z}\n"));
    let counted = face_lines(|count, indices| format!("{count} {indices}\n"), |at| at.to_string());
    let obj = vertex_lines(|[x, y, z]| format!("v {x} {y} {z}\n"));
    let f = |index: fn(i64) -> String| face_lines(|_, indices| format!("f {indices}\n"), index);
    let ply = |elements: &str| format!("ply\nformat ascii 1.0 \n{elements}end_header\n");
    let vertex = "element vertex 5\nproperty float32 x\nproperty float32 y\nproperty float32 z\n";
    let face = "element face 5\nproperty list uint8 int32 vertex_indices\n";
    let triangles = corners(&surface("a.off", format!("OFF\n5 5 0\n{plain}{counted}")).unwrap().0);
    let facet = |corners: &[[f64; 3]; 3]| {
        let corners = corners.map(|[x, y, z]| format!("  vertex {x:e} {y:e} {z:e}\n")).concat();
        format!("facet normal nan -1.#IND 0\n outer loop\n{corners} endloop\nendfacet\n")
    };
    let stl = format!("solid a\n{}endsolid a\n", triangles.iter().map(facet).collect::<String>());
    let mut binary_stl = [format!("{:80}", "solid facet vertex").as_bytes(), &6u32.to_le_bytes()].concat();
    for triangle in &triangles {
        binary_stl.extend([0.0; 3].iter().chain(triangle.as_flattened()).flat_map(|&x| (x as f32).to_le_bytes()));
        binary_stl.extend([0, 0]);
    }
    let texts = [
        ("a.off", format!("# a pyramid\nOFF5 5 8\n{plain}\n{}", counted.replace('\n', " 0.9 0 0 # red\n"))),
        ("a.txt", format!("nOFF\n3\n5 5 0\n{plain}{counted}")),
        ("a.obj", format!("{obj}vt 0 0\n{}", f(|at| format!("{}/1/1", at + 1)).trim_end())),
        ("a.txt", format!("mtllib a.mtl\n{}{}", obj.replace('.', ","), f(|at| format!("{}//-1", at - 5)))),
        (
            "a.OBJ",
            format!(
                "{}{}",
                f(|at| format!("{} \\\r\n", at + 1)).replace("\\\r\n\n", "\n"),
                obj.replace('\n', " 1 0 0\r\n")
            ),
        ),
        ("a.ply", format!("{}{plain}{counted}", ply(&format!("{vertex}{face}")))),
        ("a.dat", format!("{}{counted}{plain}", ply(&format!("{face}element none 9999999999999\n{vertex}")))),
        ("a.stl", stl.to_uppercase()),
        ("a.txt", stl.replace('.', ",").replace("#IND", "0")),
        ("a.stl", stl.replace("#IND", "0").replace('\n', " ")),
    ];
    let wide = texts[5].1.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut files = texts.map(|(name, text)| (name, text.into_bytes())).to_vec();
    files.extend([("a.ply", wide), ("a.STL", binary_stl.clone()), ("a", binary_stl)]);
    files.extend(
        [("little", "\n"), ("big", "\r\n"), ("big", "\r")].map(|(order, end)| ("a.ply", binary_ply(order, end))),
    );
    files
}

#[test]
fn every_form_gives_the_same_closed_surface() {
    let files = pyramids();
    let expected = corners(&surface(files[0].0, &files[0].1).unwrap().0);
    let volume: f64 = expected.iter().map(|&[a, b, c]| delone_geom::kernel::dot(&a, &cross([b, c])) / 6.0).sum();
    assert_eq!(volume, 2.0);
    for (name, bytes) in files {
        let text = String::from_utf8_lossy(&bytes);
        let (read, notes) = surface(name, &bytes).expect(&text);
        assert_eq!((corners(&read), read.vertices().len()), (expected.clone(), 5), "{text}");
        assert!(!notes.iter().any(Note::is_warning), "{text}: {notes:?}");
        assert_eq!(common::read(name, &bytes).unwrap().0.concat(), read.vertices().as_flat());
    }
}

#[test]
fn triangles_know_their_faces_and_groups() {
    let obj = |body: &str| {
        surface("a.obj", format!("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n{}", body.replace('F', "\nf 1 2 3\n"))).unwrap().0
    };
    let read = obj("f 1 2 3 4\nf 1 2F");
    assert_eq!(([0, 1, 2].map(|at| read.face(at)), read.groups().names().len()), ([0, 0, 2], 0));
    assert_eq!(
        group_names(&obj("Fg left wall # westFg topFg left wallF")),
        ["default", "left wall", "top", "left wall"]
    );
    assert_eq!(group_names(&obj("o rock\nusemtl Material #25Fusemtl clayF")), ["Material #25", "clay"]);
    assert_eq!(group_names(&obj("g a #bFg a#cFg a # 3Fg a ## dF")), ["a #b", "a#c", "a # 3", "a"]);
    assert_eq!(group_names(&obj("usemtl grey\no a\ng lidFo bFo c\ng defaultF")), ["lid", "b", "c"]);
    assert_eq!(group_names(&obj("g a\nusemtl sandFusemtl clayFg bF")), ["a_sand", "a_clay", "b_clay"]);

    let solid = |name: &str| {
        format!(
            "solid {name}\nfacet\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex -0 1 0\nendloop\nendfacet\nendsolid\n"
        )
    };
    let (read, _) = surface("a.stl", solid("in let") + &solid("") + &solid("wall").replace("-0", "0")).unwrap();
    assert_eq!((group_names(&read), read.vertices().len()), (vec!["in let", "solid2", "wall"], 3));
}

#[test]
fn strips_turn_one_way() {
    let ply = "ply\nformat ascii 1.0\nelement vertex 4\nproperty int x\nproperty int y\nproperty int z\nelement tristrips 1\n\
               property list int int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n9 0 1 2 3 3 -1 2 1 0\n";
    assert_eq!(surface("a.ply", ply).unwrap().0.triangles(), [[0, 1, 2], [2, 1, 3], [2, 1, 0]]);
}

#[test]
fn damage_is_refused_with_its_place() {
    let ply = |format: &str, count: &str| {
        format!(
            "ply\nformat {format} 1.0\nelement vertex {count}\nproperty float x\nproperty float y\nproperty float z\nend_header\n"
        )
    };
    let cases = [
        (
            "a.obj",
            "v 0 0 0\nf 1 1 1\nf 1 1 2\n".to_owned(),
            "line 3: there is no vertex 2: there are 1, counted from 1",
        ),
        ("a.obj", "v 0 0 0\nf 1 0 1\n".into(), "line 2, column 3: there is no vertex 0"),
        ("a.obj", "v 0 0 0\nf 1 -2 1\n".into(), "no vertex -2"),
        ("a.obj", "v 0 0 0\nv 1 nan 0\n".into(), "line 2, column 3: \"nan\" is not a finite"),
        ("a.obj", "v 0 0 0\nv 1 0\n".into(), "line 2, column 4: a value is missing"),
        ("a.obj", "v 0 0 0\nv1 0 0\n".into(), "line 2, column 1: expected an OBJ statement"),
        ("a.obj", "v 0 0\nv 1 0\nv 0 1\nf 1 2 3\n".into(), "three coordinates"),
        ("a.csv", "0,0,0\n".into(), "holds no faces"),
        ("a.off", "OFF\n1 2 0\n0 0 0\n3 0 0 0\n".into(), "declares 2 faces, but the file holds 1"),
        ("a.off", "OFF\n1 1 0\n0 0 0\n3 0 0 1\n".into(), "line 4, column 4: there is no vertex 1"),
        ("a.off", "OFF\n1 1 0\n0 0 0\n99999999999 0 0\n".into(), "line 4, column 4: a value is missing"),
        ("a.ply", ply("binary_big_endian", "4000000000"), "declares 4000000000 vertices, but the file holds 0"),
        ("a.ply", ply("ascii", "1") + "0 0 0\n1 1 1\n", "line 9, column 1: expected no more records"),
        ("a.ply", ply("ascii", "1") + "0 0 0 1\n", "line 8, column 4: expected the end of the record"),
        ("a.ply", ply("ascii", "1").replace("float y", "float v") + "0 0 0\n", "no property y"),
        ("a.ply", ply("ascii", "-1"), "line 3, column 3: a count cannot be -1"),
        ("a.stl", "solid\nfacet\nouter loop\nvertex 0 0 0\n".into(), "line 4: the file ends before"),
        ("a.stl", "solid\nfacet\nouter loop\nvertex 0 0 0\nendloop\n".into(), "line 5: a facet needs three"),
        ("a.stl", format!("{:80}\x02\0\0\0{:60}", "solid", ""), "declares 2 triangles, but the file holds 1"),
    ];
    for (name, text, expected) in cases {
        let message = surface(name, &text).expect_err(&text).to_string();
        assert!(message.contains(expected), "{text:?}: {message}");
    }
    let (points, notes) = common::read("a.obj", "v 1 2 3\nf 1 2 3\n").unwrap();
    assert!(points == [[1.0, 2.0, 3.0]] && notes[0].is_warning());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_file_is_read_or_refused_in_one_line(
        file in prop::sample::select(pyramids()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b"\0\xff\n\\#-/ 09f"[..])), 1..4),
        kept in 0.5..1.5f64,
    ) {
        let (name, mut bytes) = file;
        edits.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
        bytes.truncate((bytes.len() as f64 * kept) as usize);
        if let Err(error) = with_file(name, bytes, |path| ReadOptions::default().shape(path)) {
            prop_assert_eq!(error.to_string().lines().count(), 1);
        }
    }
}

#[test]
fn a_guess_at_the_encoding_spares_other_lines_and_is_reported_for_names() {
    let read = |comment: &[u8], name: &[u8]| {
        let text = [b"v 0 0 0\nv 1 0 0\nv 0 1 0\n# ", comment, b"\ng ", name, b"\nf 1 2 3\n"].concat();
        let (surface, notes) = surface("a.obj", text).unwrap();
        (surface.groups().names()[0].clone(), notes.iter().any(Note::is_warning))
    };
    assert_eq!(read(b"", "grès".as_bytes()), ("grès".into(), false));
    assert_eq!(read(b"caf\xe9", b"clay"), ("clay".into(), false));
    assert_eq!(read(b"caf\xe9", "grès".as_bytes()), ("grès".into(), true));
    assert_eq!(read(b"", b"gr\xe8s"), ("grès".into(), true));
}
