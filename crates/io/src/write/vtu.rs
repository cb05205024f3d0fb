//! VTK's XML unstructured grids. Arrays are inline and in Base64, which is exact and keeps the file well-formed XML.
//!
//! The file version is 1.0: VTK 9.4 and later take a higher one to mean another layout of the faces of polyhedra.

use std::io::{self, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use delone_geom::Points;
use delone_geom::mesh::PolyhedralMesh;
use rayon::prelude::*;

use super::destination::Sink;
use super::text::write_each;
use super::{PointLabels, Simplices};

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

/// Each of `arrays` has a name, and a value for each simplex.
pub(super) fn write_simplices(
    sink: &mut Sink<'_>,
    layers: &[Simplices<'_>],
    points: &Points<'_>,
    arrays: &[(&str, &[u32])],
    labels: Option<PointLabels<'_>>,
) -> io::Result<()> {
    let widths = layers.iter().flat_map(|layer| std::iter::repeat_n(layer.dimension() + 1, layer.len()));
    grid(sink, points, layers.iter().map(Simplices::len).sum(), |sink| {
        writeln!(sink, "<Cells>")?;
        indices(sink, "connectivity", layers.iter().flat_map(Simplices::as_flat).copied())?;
        ends(sink, "offsets", widths.clone())?;
        array(sink, "types", 1, widths.map(|width| SIMPLEX_TYPES[width - 1]))?;
        writeln!(sink, "</Cells>")?;
        if let Some(PointLabels { name, values }) = labels {
            writeln!(sink, r#"<PointData Scalars="{name}">"#)?;
            indices(sink, name, values.iter().copied())?;
            array(sink, "RGB", 3, values.iter().flat_map(|&value| PointLabels::colour(value)))?;
            writeln!(sink, "</PointData>")?;
        }
        writeln!(sink, "<CellData>")?;
        arrays.iter().try_for_each(|(name, values)| indices(sink, name, values.iter().copied()))?;
        writeln!(sink, "</CellData>")
    })
}

/// Writes the cells that are not empty. `vertices` and `seeds` are the mesh's, with three coordinates.
pub(super) fn write_cells(
    sink: &mut Sink<'_>,
    mesh: &PolyhedralMesh,
    vertices: &Points<'_>,
    seeds: &Points<'_>,
    regions: Option<&[u32]>,
) -> io::Result<()> {
    let faces = |cell: u32| mesh.cell_faces(cell).iter().map(|&face| mesh.face(face));
    // The lists themselves are larger than the mesh, so only their lengths are kept, and they are made as they are written.
    let measure = |corners: &mut Vec<u32>, cell: u32| {
        // Counting needs no order, which in the plane costs more than all the rest.
        corners.clear();
        faces(cell).for_each(|face| corners.extend_from_slice(face.vertices));
        let stream = 1 + faces(cell).len() + corners.len();
        corners.sort_unstable();
        (cell, [corners.chunk_by(u32::eq).count(), stream])
    };
    let mut cells: Vec<(u32, [usize; 2])> =
        (0..mesh.len() as u32).into_par_iter().map_init(Vec::new, measure).collect();
    cells.retain(|(_, [corners, _])| *corners > 0);
    if mesh.dimension() == 3 {
        // meshio pairs polyhedra with their data correctly only in this order.
        cells.par_sort_by_key(|(_, [corners, _])| *corners);
    }
    let (rows, lengths) = (cells.iter().map(|cell| cell.0), |list: usize| cells.iter().map(move |cell| cell.1[list]));
    let push = |bytes: &mut Vec<u8>, value: u32| bytes.extend_from_slice(&value.to_ne_bytes());
    grid(sink, vertices, cells.len(), |sink| {
        writeln!(sink, "<Cells>")?;
        lists(sink, ["connectivity", "offsets"], lengths(0), |bytes, at| {
            bytes.extend_from_slice(bytemuck::cast_slice(&mesh.cell_vertices(cells[at].0)));
        })?;
        array(sink, "types", 1, std::iter::repeat_n(POLYTOPE_TYPES[mesh.dimension() - 1], cells.len()))?;
        if mesh.dimension() == 3 {
            // The number of a cell's faces, and then the size and the vertices of each, turned outwards.
            lists(sink, ["faces", "faceoffsets"], lengths(1), |bytes, at| {
                let cell = cells[at].0;
                push(bytes, faces(cell).len() as u32);
                for face in faces(cell) {
                    push(bytes, face.vertices.len() as u32);
                    face.vertices_from(cell).for_each(|vertex| push(bytes, vertex));
                }
            })?;
        }
        writeln!(sink, "</Cells>\n<CellData>")?;
        indices(sink, "row", rows.clone())?;
        array(sink, "seed", 3, rows.clone().flat_map(|cell| &seeds[cell as usize]).copied())?;
        if let Some(regions) = regions {
            indices(sink, "region", rows.clone().map(|cell| regions[cell as usize]))?;
        }
        array(sink, "volume", 1, rows.map(|cell| mesh.volumes()[cell as usize]))?;
        writeln!(sink, "</CellData>")
    })
}

/// Writes a series of lists of indices as two arrays: what `list` appends for each, and where each ends.
fn lists(
    sink: &mut Sink<'_>,
    names: [&str; 2],
    lengths: impl ExactSizeIterator<Item = usize> + Clone,
    list: impl Fn(&mut Vec<u8>, usize) + Sync,
) -> io::Result<()> {
    let (count, total) = (lengths.len(), lengths.clone().sum::<usize>());
    encoded::<i32>(sink, names[0], 1, total, |sink| write_each(sink, count, 1 + total / count.max(1), list))?;
    ends(sink, names[1], lengths)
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

fn array<T: Scalar>(
    sink: &mut Sink<'_>,
    name: &str,
    components: usize,
    mut values: impl Iterator<Item = T> + Clone,
) -> io::Result<()> {
    const BLOCK: usize = 1 << 12;
    let (count, mut block) = (values.clone().count(), Vec::new());
    encoded::<T>(sink, name, components, count, |sink| {
        (0..count.div_ceil(BLOCK)).try_for_each(|_| {
            block.clear();
            block.extend(values.by_ref().take(BLOCK));
            sink.write_all(bytemuck::cast_slice(&block))
        })
    })
}

/// Writes an array of `count` values: its size in bytes and then what `values` writes, as one Base64 text.
fn encoded<T: Scalar>(
    sink: &mut Sink<'_>,
    name: &str,
    components: usize,
    count: usize,
    values: impl FnOnce(&mut Sink<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let components = if components == 1 { String::new() } else { format!(r#" NumberOfComponents="{components}""#) };
    writeln!(sink, r#"<DataArray type="{}" Name="{name}"{components} format="binary">"#, T::NAME)?;
    let mut encoder = EncoderWriter::new(sink, &STANDARD);
    encoder.write_all(&((count * size_of::<T>()) as u64).to_ne_bytes())?;
    values(&mut encoder)?;
    writeln!(encoder.finish()?, "\n</DataArray>")
}
