//! What the writers produce, and what they do to the destination.

use std::fs;

use base64::Engine;
use delone_geom::Points;
use delone_geom::mesh::{Across, Faces, PolyhedralMesh};
use delone_io::{
    Format, Simplices, Written, check_writable, read_points, write_cells, write_complex, write_indices, write_points,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn written(format: Format, dimension: usize, simplices: &[u32], points: &Points<'_>) -> (Vec<u8>, Written) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let changes = write_complex(file.path(), format, Simplices::new(dimension, simplices), points).unwrap();
    (fs::read(file.path()).unwrap(), changes)
}

fn vtu_array<T: bytemuck::Pod>(file: &[u8], name: &str) -> Vec<T> {
    let mut lines =
        str::from_utf8(file).unwrap().lines().skip_while(|line| !line.contains(&format!("Name=\"{name}\"")));
    let bytes = base64::engine::general_purpose::STANDARD.decode(lines.nth(1).unwrap()).unwrap();
    assert_eq!(bytes[..8], (bytes.len() as u64 - 8).to_ne_bytes());
    bytemuck::pod_collect_to_vec(&bytes[8..])
}

#[test]
fn a_triangle_keeps_its_order_in_every_format() {
    let points = Points::from_rows([[0.1, 0.0], [1e300, 0.0], [0.0, -2.0]]).unwrap();
    let file = |format| written(format, 2, &[2, 0, 1], &points).0;
    assert_eq!(file(Format::Simplices), b"2 0 1\n");
    assert_eq!(file(Format::Off), b"OFF\n3 1 0\n0.1 0.0 0.0\n1e300 0.0 0.0\n0.0 -2.0 0.0\n3 2 0 1\n");
    assert_eq!(file(Format::Obj), b"v 0.1 0.0 0.0\nv 1e300 0.0 0.0\nv 0.0 -2.0 0.0\nf 3 1 2\n");
    let padded = [0.1, 0.0, 0.0, 1e300, 0.0, 0.0, 0.0, -2.0, 0.0];
    let body = [b"end_header\n", &padded.map(f64::to_le_bytes).concat()[..], &[3, 2, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]];
    assert!(file(Format::Ply).ends_with(&body.concat()));
    let vtu = file(Format::Vtu);
    assert_eq!(vtu_array::<f64>(&vtu, "Points"), padded);
    assert_eq!(vtu_array::<i32>(&vtu, "connectivity"), [2, 0, 1]);
    assert_eq!((vtu_array::<i64>(&vtu, "offsets"), vtu_array::<u8>(&vtu, "types")), (vec![3], vec![5]));
    let svg = String::from_utf8(file(Format::Svg)).unwrap();
    assert_eq!((svg.matches("<line").count(), svg.matches("<circle").count()), (3, 3));
    assert!(svg.contains(r#"cx="980""#));
}

#[test]
fn what_a_format_cannot_hold_is_replaced_and_reported() {
    let points = Points::from_rows((0..5).map(|row| [0, 1, 2, 3].map(|axis| f64::from(row == axis)))).unwrap();
    let (off, changes) = written(Format::Off, 4, &[0, 1, 2, 3, 4], &points);
    assert!(off.starts_with(b"OFF\n5 10 0\n"));
    assert_eq!((changes.projected_from, changes.faces_of_dimension, changes.notes().len()), (Some(4), Some(2), 2));
    assert_eq!(vtu_array::<u8>(&written(Format::Vtu, 4, &[0, 1, 2, 3, 4], &points).0, "types"), [10; 5]);
    assert!(written(Format::Obj, 1, &[1, 0], &points).0.ends_with(b"\nl 2 1\n"));
    assert_eq!(written(Format::Simplices, 4, &[0, 1, 2, 3, 4], &points).1, Written::default());
}

#[test]
fn numbers_read_back_exactly_on_any_number_of_threads() {
    let (mut rng, folder) = (ChaCha8Rng::seed_from_u64(1), tempfile::tempdir().unwrap());
    let values = std::iter::repeat_with(|| f64::from_bits(rng.random())).filter(|x| x.is_finite());
    let points = Points::from_vec(values.take(150_000).collect(), 3).unwrap();
    let mut indices: Vec<u32> = (0..10).flat_map(|power| [10u32.pow(power) - 1, 10u32.pow(power)]).collect();
    indices.extend((0..300_000).map(|at| rng.random::<u32>() >> (at % 32)));
    for (threads, name) in [(1, "a.csv"), (2, "b.tsv"), (3, "c.txt")] {
        let path = folder.path().join(name);
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            write_points(&path, &points).unwrap();
            assert!(read_points(&path).unwrap() == points);
            write_indices(&path, &indices).unwrap();
        });
        assert!(
            fs::read_to_string(path).unwrap() == indices.iter().map(|index| format!("{index}\n")).collect::<String>()
        );
    }
}

#[test]
fn a_shared_face_turns_outwards_from_both_polyhedra() {
    let vertices = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, -1.0]];
    let mut faces = Faces::default();
    faces.push([0, 2, 1], 0, Across::Cell(2));
    for [a, b] in [[0, 1], [1, 2], [2, 0]] {
        faces.push([a, b, 3], 0, Across::Boundary(0));
        faces.push([b, a, 4], 2, Across::Boundary(0));
    }
    let seeds = Points::from_rows([[0.1, 0.1, 0.1], [9.0; 3], [0.1, 0.1, -0.1]]).unwrap();
    let volumes = vec![1.0 / 6.0, 0.0, 1.0 / 6.0];
    let mesh = PolyhedralMesh::new(Points::from_arrays(&vertices).unwrap(), faces, seeds, volumes).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_eq!(write_cells(file.path(), Format::Vtu, &mesh).unwrap().empty_cells, 1);
    let vtu = fs::read(file.path()).unwrap();
    let stream = vtu_array::<i32>(&vtu, "faces");
    assert_eq!((&stream[..5], &stream[17..22]), (&[4, 3, 0, 2, 1][..], &[4, 3, 1, 2, 0][..]));
    assert_eq!(vtu_array::<i64>(&vtu, "faceoffsets"), [17, 34]);
    assert_eq!(vtu_array::<i32>(&vtu, "connectivity"), [0, 1, 2, 3, 0, 1, 2, 4]);
    assert_eq!(vtu_array::<i32>(&vtu, "row"), [0, 2]);
    assert!(write_cells(file.path(), Format::Svg, &mesh).unwrap_err().to_string().contains("dimension 3"));
}

#[test]
fn cells_in_the_plane_are_anticlockwise_polygons() {
    let build = |last: u32| {
        let mut faces = Faces::default();
        for edge in [[1, 0], [0, 2], [2, last]] {
            faces.push(edge, 0, Across::Boundary(0));
        }
        let corners = Points::from_rows([[0.0, 0.0], [0.0, 3.0], [3.0, 0.0]]).unwrap();
        PolyhedralMesh::new(corners, faces, Points::from_rows([[1.0, 1.0]]).unwrap(), vec![4.5])
    };
    assert_eq!(build(3), Err(delone_geom::mesh::Error::BadFace(2)));
    let file = tempfile::NamedTempFile::new().unwrap();
    write_cells(file.path(), Format::Vtu, &build(1).unwrap()).unwrap();
    assert_eq!(vtu_array::<i32>(&fs::read(file.path()).unwrap(), "connectivity"), [0, 2, 1]);
    write_cells(file.path(), Format::Svg, &build(1).unwrap()).unwrap();
    assert!(fs::read_to_string(file.path()).unwrap().contains(r#"<polygon points="20,980 980,980 20,20""#));
}

#[test]
fn a_failure_leaves_the_folder_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let (path, points) = (folder.path().join("out"), Points::from_rows([[0.0; 3]; 2]).unwrap());
    fs::write(&path, "earlier").unwrap();
    check_writable(&path).unwrap();
    for (format, simplices, expected) in
        [(Format::Off, &[0, 2][..], "row 2"), (Format::Off, &[0], "1 value"), (Format::Svg, &[0, 1], "svg")]
    {
        let message = write_complex(&path, format, Simplices::new(1, simplices), &points).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    assert!(check_writable(folder.path()).is_err() && write_indices(folder.path().join("new/"), &[0]).is_err());
    assert_eq!(
        (fs::read_to_string(path).unwrap().as_str(), fs::read_dir(folder.path()).unwrap().count()),
        ("earlier", 1)
    );
}

#[cfg(unix)]
#[test]
fn links_permissions_and_pipes_survive() {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [link, target, plain] = ["link", "target", "plain"].map(|name| folder.path().join(name));
    let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    symlink("target", &link).unwrap();
    fs::write(&plain, "").unwrap();
    write_indices(&link, &[1]).unwrap();
    assert_eq!(mode(&target), mode(&plain));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    write_indices(&link, &[2]).unwrap();
    assert!(link.is_symlink() && mode(&target) == 0o640 && fs::read(&target).unwrap() == b"2\n");

    let (reader, writer) = std::io::pipe().unwrap();
    write_indices(format!("/dev/fd/{}", writer.as_raw_fd()), &[3]).unwrap();
    drop(writer);
    assert_eq!(std::io::read_to_string(reader).unwrap(), "3\n");
}
