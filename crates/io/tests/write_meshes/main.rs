//! Conforming meshes, read back by the rules of each format.

mod block;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use block::{SIDES, bare, block};
use delone_geom::kernel::distance;
use delone_geom::mesh::ConformingMesh;
use delone_io::{Format, check_mesh_writable, read_points, read_surface, write_interfaces, write_mesh, write_seeds};
use tempfile::tempdir;

const PATCHES: [&str; 4] = ["bottom", "sides", "contact", "fault"];

fn plain() -> ConformingMesh {
    block([0.0; 3], ["clay", "sand"], PATCHES)
}

/// The lines of a file that hold numbers and brackets alone.
fn rows(path: impl AsRef<Path>) -> Vec<Vec<f64>> {
    let text = fs::read_to_string(path).unwrap().replace(['(', ')'], " ");
    let rows = text.lines().filter_map(|line| line.split_whitespace().map(|word| word.parse().ok()).collect());
    rows.filter(|row: &Vec<f64>| !row.is_empty()).collect()
}

fn listing(folder: &Path) -> Vec<String> {
    let names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.collect::<BTreeSet<_>>().into_iter().collect()
}

/// Six times the signed volume between a triangle and the origin.
fn determinant([a, b, c]: [&[f64]; 3]) -> f64 {
    (0..3).map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])).sum()
}

#[test]
fn pflotran_has_every_face_once_with_its_point_and_area() {
    let folder = tempdir().unwrap();
    let file = |name: &str| folder.path().join(name);
    write_mesh(file("a.uge"), Format::Pflotran, &plain()).unwrap();
    let grid = rows(file("a.uge"));
    let (cells, inner) = grid.split_at(27);
    assert!(fs::read_to_string(file("a.uge")).unwrap().contains("\nCONNECTIONS 54\n") && inner.len() == 54);
    let (bottom, sides) = (rows(file("a-bottom.ex")), rows(file("a-sides.ex")));
    assert!(bottom.len() == 9 && bottom.iter().all(|face| face[3] == 0.0));
    let mut faces = BTreeSet::new();
    for face in inner.iter().chain(&bottom).chain(&sides) {
        let (ids, [point @ .., area]) = face.split_last_chunk::<4>().unwrap();
        for cell in ids.iter().map(|&id| &cells[id as usize - 1]) {
            assert_eq!(2.0 * distance(&cell[1..4], point) * area, cell[4]);
            assert!(faces.insert(format!("{} {point:?}", cell[0])));
        }
    }
    assert_eq!(faces.len(), 6 * 27);
    assert_eq!(rows(file("a-sand.cells")).concat(), Vec::from_iter((19..=27).map(f64::from)));
    assert_eq!(rows(file("a-fault.cells")).concat(), [13.0, 14.0]);
    assert!(fs::read_to_string(file("a-regions.in")).unwrap().contains("REGION clay\n  FILE a-clay.cells\nEND"));
}

#[test]
fn a_second_export_leaves_nothing_stale_and_destroys_nothing_else() {
    let folder = tempdir().unwrap();
    let file = |name: &str| folder.path().join(name);
    write_mesh(file("a.uge"), Format::Pflotran, &plain()).unwrap();
    let first = listing(folder.path());
    assert_eq!(write_mesh(file("a.uge"), Format::Pflotran, &plain()).unwrap().notes(), []);
    assert_eq!(listing(folder.path()), first);

    ["a-sides.ex", "a-inlet.ex", "a-mine.ex"].iter().for_each(|name| fs::write(file(name), name).unwrap());
    let renamed = block([0.0; 3], ["clay", "sand"], ["inlet", "walls", "contact", "fault"]);
    let written = write_mesh(file("a.uge"), Format::Pflotran, &renamed).unwrap();
    assert_eq!(written.removed, [file("a-bottom.ex")]);
    assert_eq!(
        Vec::from_iter(written.set_aside.iter().map(|path| fs::read_to_string(path).unwrap())),
        ["a-inlet.ex", "a-sides.ex"]
    );
    let boundaries = listing(folder.path()).into_iter().filter(|name| name.ends_with(".ex"));
    assert_eq!(boundaries.collect::<Vec<_>>(), ["a-inlet.ex", "a-mine.ex", "a-walls.ex"]);
}

#[test]
fn an_export_that_fails_changes_nothing() {
    let folder = tempdir().unwrap();
    let file = |name: &str| folder.path().join(name);
    fs::write(file("a.uge"), "before").unwrap();
    fs::create_dir(file("a-sand.cells")).unwrap();
    assert!(write_mesh(file("a.uge"), Format::Pflotran, &plain()).unwrap_err().to_string().contains("a-sand.cells"));
    for (name, format) in [("a.uge", Format::OpenFoam), ("no/case", Format::OpenFoam), ("b.svg", Format::Svg)] {
        assert!(
            check_mesh_writable(file(name), format, 3).is_err() && write_mesh(file(name), format, &plain()).is_err()
        );
    }
    check_mesh_writable(file("case"), Format::OpenFoam, 3).unwrap();
    let too_many = bare(Format::Tough2.cell_limit().unwrap() + 1, 1.0);
    for (mesh, cause) in [(too_many, "five characters"), (bare(1, f64::INFINITY), "range"), (bare(1, 0.0), "range")] {
        assert!(write_mesh(file("MESH"), Format::Tough2, &mesh).unwrap_err().to_string().contains(cause));
    }
    assert_eq!(listing(folder.path()), ["a-sand.cells", "a.uge"]);
    assert_eq!(fs::read_to_string(file("a.uge")).unwrap(), "before");
}

#[test]
fn names_become_safe_and_stay_distinct() {
    let (folder, long) = (tempdir().unwrap(), "x".repeat(40));
    let mesh = block([0.0; 3], ["Side_1", &long], ["../side 1", "side_1", "", "3 Störung.ex"]);
    let written = write_mesh(folder.path().join("a.uge"), Format::Pflotran, &mesh).unwrap();
    let new: Vec<&str> = written.renamed.iter().map(|names| names.1.as_str()).collect();
    assert_eq!(new, ["side_1_1", "Side_1_3", &format!("{}4", &long[..31]), "n3_Storung_ex"]);
    assert_eq!(listing(folder.path()).len(), 7);
    let spaced = write_mesh(folder.path().join("my site.uge"), Format::Pflotran, &plain()).unwrap();
    assert!(spaced.notes().iter().any(|note| note.is_warning() && note.to_string().contains("without spaces")));
}

#[test]
fn tough2_keeps_its_columns_at_map_coordinates() {
    let (folder, origin) = (tempdir().unwrap(), [512_345.678, 4_100_000.123, -8.0]);
    let (path, mesh) = (folder.path().join("MESH"), block(origin, ["sandstone", "sandy clay"], PATCHES));
    let shift = write_mesh(&path, Format::from_path(&path).unwrap(), &mesh).unwrap().origin.unwrap();
    assert_eq!(shift, [512_346.0, 4_100_001.0, 0.0]);
    let text = fs::read_to_string(path).unwrap();
    let [elements, connections, ""] = text.split("\n\n").collect::<Vec<_>>()[..] else { panic!("{text}") };
    let field = |line: &str, at: usize| line[10 * at..][..10].trim().parse::<f64>().unwrap();
    let mut centres = BTreeMap::new();
    for (cell, line) in elements.lines().skip(1).enumerate() {
        let centre = [0, 1, 2].map(|axis| field(line, 5 + axis) + shift[axis]);
        assert!(distance(&centre, &mesh.cells().seeds()[cell]) < 1e-7 && line.len() == 80);
        assert_eq!((&line[15..20], field(line, 2)), (if cell < 18 { "sand1" } else { "sand2" }, 8.0));
        centres.insert(&line[..5], centre);
    }
    assert_eq!((centres.len(), connections.lines().count()), (27, 1 + 54));
    for line in connections.lines().skip(1) {
        let (axis, side) = (usize::from(line.as_bytes()[29] - b'1'), |at: usize| centres[&line[at..][..5]]);
        let expected = [SIDES[axis] / 2.0, SIDES[axis] / 2.0, 8.0 / SIDES[axis], (side(0)[2] - side(5)[2]) / 4.0];
        assert!(distance(&[3, 4, 5, 6].map(|at| field(line, at)), &expected) < 1e-7, "{line}");
        assert!(((side(0)[axis] - side(5)[axis]).abs() - SIDES[axis]).abs() < 1e-7);
    }
}

#[test]
fn tough2_names_do_not_repeat() {
    let folder = tempdir().unwrap();
    write_mesh(folder.path().join("MESH"), Format::Tough2, &bare(120_000, 1.0)).unwrap();
    let text = fs::read_to_string(folder.path().join("MESH")).unwrap();
    let names: BTreeSet<&str> = text.lines().filter(|line| line.len() == 80).map(|line| &line[..5]).collect();
    assert!(names.len() == 120_000 && names.iter().all(|name| name[3..].parse::<u8>().unwrap() >= 10));
}

#[test]
fn openfoam_faces_are_in_order_and_close_their_cells() {
    let folder = tempdir().unwrap();
    let case = folder.path().join("case");
    write_mesh(&case, Format::OpenFoam, &plain()).unwrap();
    fs::write(case.join("system/controlDict"), "mine").unwrap();
    fs::write(case.join("constant/polyMesh/pointZones"), "old").unwrap();
    assert_eq!(write_mesh(&case, Format::OpenFoam, &plain()).unwrap().outdated.len(), 1);
    assert_eq!(fs::read_to_string(case.join("system/controlDict")).unwrap(), "mine");

    let [points, faces, owners, neighbours] = ["points", "faces", "owner", "neighbour"].map(|name| {
        let mut list = rows(case.join("constant/polyMesh").join(name));
        assert_eq!(list.remove(0), [list.len() as f64]);
        list
    });
    assert_eq!([points.len(), faces.len(), owners.len(), neighbours.len()], [64, 108, 108, 54]);
    assert!(owners.iter().zip(&neighbours).is_sorted() && owners.iter().zip(&neighbours).all(|(a, b)| a < b));
    let mut volumes = [0.0; 27];
    for (at, face) in faces.iter().enumerate() {
        let fan = [[1, 2, 3], [1, 3, 4]].map(|corners| determinant(corners.map(|i| &points[face[i] as usize][..])));
        volumes[owners[at][0] as usize] += fan[0] + fan[1];
        neighbours.get(at).iter().for_each(|cell| volumes[cell[0] as usize] -= fan[0] + fan[1]);
    }
    assert_eq!(volumes, [6.0 * 8.0; 27]);
    let boundary = fs::read_to_string(case.join("constant/polyMesh/boundary")).unwrap();
    assert!(boundary.contains("sides\n{\n    type patch;\n    nFaces 45;\n    startFace 63;"));
    let fault = rows(case.join("constant/polyMesh/faceZones")).into_iter().rev().nth(2).unwrap()[0] as usize;
    assert_eq!([owners[fault][0], neighbours[fault][0]], [12.0, 13.0]);
}

#[test]
fn patches_stay_apart_when_their_names_become_single_words() {
    let (folder, mesh) = (tempdir().unwrap(), block([0.0; 3], ["clay", "sand"], ["a b", "a_b", "a#b", "a_b_1"]));
    for format in [Format::Obj, Format::Ply] {
        let path = folder.path().join("surface");
        assert_eq!(write_interfaces(&path, format, &mesh).unwrap().renamed.len(), 2);
        assert_eq!(read_surface(&path).unwrap().groups().names(), ["a_b_1_1", "a_b", "a_b_3", "a_b_1"]);
    }
}

#[test]
fn the_interfaces_read_back_with_their_patches() {
    let folder = tempdir().unwrap();
    for format in [Format::Obj, Format::Ply] {
        let path = folder.path().join("surface");
        write_interfaces(&path, format, &plain()).unwrap();
        let surface = read_surface(&path).unwrap();
        assert_eq!((surface.groups().names(), surface.vertices().len()), (&PATCHES.map(String::from)[..], 62));
        let mut volumes = [0.0; 4];
        for (at, triangle) in (0..).zip(surface.triangles()) {
            let corners = triangle.map(|vertex| &surface.vertices()[vertex as usize]);
            volumes[surface.groups().of(at) as usize] += determinant(corners);
        }
        // The contact has area 18 at height 8, and turns down, away from the sand.
        assert_eq!(volumes[..3], [0.0, 6.0 * 27.0 * 8.0, -2.0 * 18.0 * 8.0]);
    }
}

#[test]
fn seeds_read_back_exactly() {
    let (folder, mesh) = (tempdir().unwrap(), block([0.1, 1e-3, 7e5], ["a", "b"], PATCHES));
    write_seeds(folder.path().join("seeds.csv"), &mesh).unwrap();
    let regions = mesh.regions().iter().copied().chain(std::iter::repeat(0));
    let seeds = mesh.cells().seeds().iter().chain(mesh.outer_seeds().iter());
    let expected: Vec<f64> = seeds.zip(regions).flat_map(|(seed, region)| [seed, &[region.into()]].concat()).collect();
    assert_eq!(read_points(folder.path().join("seeds.csv")).unwrap().as_flat(), expected);
}
