//! VTK's XML unstructured grids. Arrays are inline and in Base64, which is exact and keeps the file well-formed XML.
//!
//! The file version is 1.0: VTK 9.4 and later take a higher one to mean another layout of the faces of polyhedra.

use std::io::{self, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use delone_geom::Points;
use delone_geom::mesh::PolyhedralMesh;
use rayon::prelude::*;

use super::Simplices;
use super::destination::Sink;

/// VTK's cell types for a vertex, a line, a triangle and a tetrahedron.
const SIMPLEX_TYPES: [u8; 4] = [1, 3, 5, 10];
/// Those for a line, a polygon and a polyhedron.
const POLYTOPE_TYPES: [u8; 3] = [3, 7, 42];

trait Scalar: bytemuck::Pod {
    const NAME: &str;
}

impl Scalar for u8 {
    const NAME: &str = "UInt8";
}

impl Scalar for i32 {
    const NAME: &str = "Int32";
}

impl Scalar for i64 {
    const NAME: &str = "Int64";
}

impl Scalar for f64 {
    const NAME: &str = "Float64";
}

pub(super) fn write_simplices(sink: &mut Sink<'_>, complex: &Simplices<'_>, points: &Points<'_>) -> io::Result<()> {
    let (count, width) = (complex.len(), complex.dimension() + 1);
    grid(sink, points, count, |sink| {
        writeln!(sink, "<Cells>")?;
        indices(sink, "connectivity", complex.as_flat().iter().copied())?;
        ends(sink, "offsets", std::iter::repeat_n(width, count))?;
        array(sink, "types", 1, std::iter::repeat_n(SIMPLEX_TYPES[width - 1], count))?;
        writeln!(sink, "</Cells>")
    })
}

/// Writes the cells that are not empty. `vertices` and `seeds` are the mesh's, with three coordinates.
pub(super) fn write_cells(
    sink: &mut Sink<'_>,
    mesh: &PolyhedralMesh,
    vertices: &Points<'_>,
    seeds: &Points<'_>,
) -> io::Result<()> {
    let corners: Vec<Vec<u32>> = (0..mesh.len() as u32).into_par_iter().map(|cell| mesh.cell_vertices(cell)).collect();
    let mut cells: Vec<u32> = (0..mesh.len() as u32).filter(|&cell| !corners[cell as usize].is_empty()).collect();
    if mesh.dimension() == 3 {
        // meshio pairs polyhedra with their data correctly only in this order.
        cells.sort_by_key(|&cell| corners[cell as usize].len());
    }
    grid(sink, vertices, cells.len(), |sink| {
        let corners = cells.iter().map(|&cell| &corners[cell as usize]);
        writeln!(sink, "<Cells>")?;
        indices(sink, "connectivity", corners.clone().flatten().copied())?;
        ends(sink, "offsets", corners.map(Vec::len))?;
        array(sink, "types", 1, std::iter::repeat_n(POLYTOPE_TYPES[mesh.dimension() - 1], cells.len()))?;
        if mesh.dimension() == 3 {
            let streams: Vec<Vec<u32>> = cells.par_iter().map(|&cell| face_stream(mesh, cell)).collect();
            indices(sink, "faces", streams.iter().flatten().copied())?;
            ends(sink, "faceoffsets", streams.iter().map(Vec::len))?;
        }
        writeln!(sink, "</Cells>\n<CellData>")?;
        indices(sink, "row", cells.iter().copied())?;
        array(sink, "seed", 3, cells.iter().flat_map(|&cell| &seeds[cell as usize]).copied())?;
        array(sink, "volume", 1, cells.iter().map(|&cell| mesh.volumes()[cell as usize]))?;
        writeln!(sink, "</CellData>")
    })
}

/// The number of a cell's faces, and then the size and the vertices of each, turned outwards.
fn face_stream(mesh: &PolyhedralMesh, cell: u32) -> Vec<u32> {
    let faces = mesh.cell_faces(cell).iter().map(|&face| mesh.face(face));
    let mut stream = Vec::with_capacity(1 + faces.clone().map(|face| 1 + face.vertices.len()).sum::<usize>());
    stream.push(faces.len() as u32);
    for face in faces {
        stream.push(face.vertices.len() as u32);
        stream.extend(face.vertices_from(cell));
    }
    stream
}

/// Writes the frame of the file and the points, around what `cells` writes.
fn grid(
    sink: &mut Sink<'_>,
    points: &Points<'_>,
    cell_count: usize,
    cells: impl FnOnce(&mut Sink<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let order = if cfg!(target_endian = "big") { "BigEndian" } else { "LittleEndian" };
    writeln!(sink, r#"<?xml version="1.0"?>"#)?;
    writeln!(sink, r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="{order}" header_type="UInt64">"#)?;
    writeln!(sink, "<UnstructuredGrid>")?;
    writeln!(sink, r#"<Piece NumberOfPoints="{}" NumberOfCells="{cell_count}">"#, points.len())?;
    writeln!(sink, "<Points>")?;
    array(sink, "Points", 3, points.as_flat().iter().copied())?;
    writeln!(sink, "</Points>")?;
    cells(sink)?;
    writeln!(sink, "</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}

/// Rows of points are below 2^31, so they fit the signed type that every reader takes.
fn indices(sink: &mut Sink<'_>, name: &str, values: impl Iterator<Item = u32> + Clone) -> io::Result<()> {
    array(sink, name, 1, values.map(|index| index as i32))
}

/// Writes where each of a series of lists ends.
fn ends(sink: &mut Sink<'_>, name: &str, lengths: impl Iterator<Item = usize> + Clone) -> io::Result<()> {
    let ends = lengths.scan(0, |end, length| {
        *end += length as i64;
        Some(*end)
    });
    array(sink, name, 1, ends)
}

/// Writes an array: its size in bytes and then its values, as one Base64 text.
fn array<T: Scalar>(
    sink: &mut Sink<'_>,
    name: &str,
    components: usize,
    mut values: impl Iterator<Item = T> + Clone,
) -> io::Result<()> {
    const BLOCK: usize = 1 << 12;
    let components = if components == 1 { String::new() } else { format!(r#" NumberOfComponents="{components}""#) };
    writeln!(sink, r#"<DataArray type="{}" Name="{name}"{components} format="binary">"#, T::NAME)?;
    let (count, mut encoder, mut block) = (values.clone().count(), EncoderWriter::new(sink, &STANDARD), Vec::new());
    encoder.write_all(&((count * size_of::<T>()) as u64).to_ne_bytes())?;
    for _ in 0..count.div_ceil(BLOCK) {
        block.clear();
        block.extend(values.by_ref().take(BLOCK));
        encoder.write_all(bytemuck::cast_slice(&block))?;
    }
    writeln!(encoder.finish()?, "\n</DataArray>")
}
