//! OFF, OBJ and PLY: vertices in space, and triangles, edges or single points on them.

use std::io;

use delone_geom::Points;

use super::Simplices;
use super::destination::Sink;
use super::text::{push_index, write_each, write_index_rows, write_numbers, write_rows};

/// For points, segments and triangles.
pub(super) const OBJ_KEYWORDS: [&str; 3] = ["p ", "l ", "f "];

/// The patch of each simplex, and the name of each patch.
#[derive(Debug, Clone, Copy)]
pub(super) struct Patches<'a> {
    pub(super) members: &'a [u32],
    pub(super) names: &'a [String],
}

pub(super) fn write_off(sink: &mut Sink<'_>, complex: &Simplices<'_>, points: &Points<'_>) -> io::Result<()> {
    let width = complex.dimension() + 1;
    writeln!(sink, "OFF\n{} {} 0", points.len(), complex.len())?;
    write_numbers(sink, points.as_flat(), 3, "", b' ')?;
    write_index_rows(sink, complex.as_flat(), width, &format!("{width} "), 0)
}

pub(super) fn write_obj(sink: &mut Sink<'_>, complex: &Simplices<'_>, points: &Points<'_>) -> io::Result<()> {
    write_numbers(sink, points.as_flat(), 3, "v ", b' ')?;
    write_index_rows(sink, complex.as_flat(), complex.dimension() + 1, OBJ_KEYWORDS[complex.dimension()], 1)
}

pub(super) fn write_ply(
    sink: &mut Sink<'_>,
    complex: &Simplices<'_>,
    points: &Points<'_>,
    patches: Option<Patches<'_>>,
) -> io::Result<()> {
    // meshio reads a property of the faces from text alone.
    writeln!(sink, "ply\nformat {} 1.0", if patches.is_some() { "ascii" } else { "binary_little_endian" })?;
    for (patch, name) in patches.iter().flat_map(|patches| patches.names).enumerate() {
        writeln!(sink, "comment patch {patch} {name}")?;
    }
    writeln!(sink, "element vertex {}", points.len())?;
    writeln!(sink, "property double x\nproperty double y\nproperty double z")?;
    match complex.dimension() {
        0 => {}
        1 => writeln!(sink, "element edge {}\nproperty int vertex1\nproperty int vertex2", complex.len())?,
        _ => writeln!(sink, "element face {}\nproperty list uchar int vertex_indices", complex.len())?,
    }
    patches.iter().try_for_each(|_| writeln!(sink, "property int patch"))?;
    writeln!(sink, "end_header")?;
    let width = complex.dimension() + 1;
    let corners = |at: usize| &complex.as_flat()[at * width..][..width];
    if let Some(patches) = patches {
        write_numbers(sink, points.as_flat(), 3, "", b' ')?;
        return write_each(sink, complex.len(), width, |line, at| {
            let count = (width > 2).then_some(width as u32);
            count.iter().chain(corners(at)).for_each(|&value| push_index(line, value, b' '));
            push_index(line, patches.members[at], b'\n');
        });
    }
    write_rows(sink, points.as_flat(), 1, |bytes, x| bytes.extend_from_slice(&x[0].to_le_bytes()))?;
    write_each(sink, complex.len(), width, |bytes, at| {
        match width {
            1 => return,
            2 => {}
            count => bytes.push(count as u8),
        }
        corners(at).iter().for_each(|value| bytes.extend_from_slice(&value.to_le_bytes()));
    })
}
