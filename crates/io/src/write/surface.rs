//! OFF, OBJ and PLY: vertices in space, and triangles, edges or single points on them.

use std::io;

use delone_geom::Points;

use super::Simplices;
use super::destination::Sink;
use super::text::{write_index_rows, write_numbers, write_rows};

pub(super) fn write_off(sink: &mut Sink<'_>, complex: &Simplices<'_>, points: &Points<'_>) -> io::Result<()> {
    let width = complex.dimension() + 1;
    writeln!(sink, "OFF\n{} {} 0", points.len(), complex.len())?;
    write_numbers(sink, points.as_flat(), 3, "", b' ')?;
    write_index_rows(sink, complex.as_flat(), width, &format!("{width} "), 0)
}

pub(super) fn write_obj(sink: &mut Sink<'_>, complex: &Simplices<'_>, points: &Points<'_>) -> io::Result<()> {
    write_numbers(sink, points.as_flat(), 3, "v ", b' ')?;
    write_index_rows(sink, complex.as_flat(), complex.dimension() + 1, ["p ", "l ", "f "][complex.dimension()], 1)
}

pub(super) fn write_ply(sink: &mut Sink<'_>, complex: &Simplices<'_>, points: &Points<'_>) -> io::Result<()> {
    writeln!(sink, "ply\nformat binary_little_endian 1.0\nelement vertex {}", points.len())?;
    writeln!(sink, "property double x\nproperty double y\nproperty double z")?;
    match complex.dimension() {
        0 => {}
        1 => writeln!(sink, "element edge {}\nproperty int vertex1\nproperty int vertex2", complex.len())?,
        _ => writeln!(sink, "element face {}\nproperty list uchar int vertex_indices", complex.len())?,
    }
    writeln!(sink, "end_header")?;
    write_rows(sink, points.as_flat(), 1, |bytes, x| bytes.extend_from_slice(&x[0].to_le_bytes()))?;
    write_rows(sink, complex.as_flat(), complex.dimension() + 1, |bytes, simplex| {
        match simplex.len() {
            1 => return,
            2 => {}
            count => bytes.push(count as u8),
        }
        simplex.iter().for_each(|vertex| bytes.extend_from_slice(&vertex.to_le_bytes()));
    })
}
