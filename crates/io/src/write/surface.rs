//! OFF, OBJ and PLY: vertices in space, and triangles, edges or single points on them.

use std::io;

use delone_geom::Points;

use super::destination::Sink;
use super::text::{push_index, write_each, write_index_rows, write_numbers};
use super::{PointLabels, Simplices};

/// For points, segments and triangles.
pub(super) const OBJ_KEYWORDS: [&str; 3] = ["p ", "l ", "f "];

/// The patch of each simplex, and the name of each patch.
#[derive(Debug, Clone, Copy)]
pub(super) struct Patches<'a> {
    pub(super) members: &'a [u32],
    pub(super) names: &'a [String],
}

pub(super) fn write_off(sink: &mut Sink<'_>, layers: &[Simplices<'_>], points: &Points<'_>) -> io::Result<()> {
    writeln!(sink, "OFF\n{} {} 0", points.len(), layers.iter().map(Simplices::len).sum::<usize>())?;
    write_numbers(sink, points.as_flat(), 3, "", b' ')?;
    layers.iter().try_for_each(|layer| {
        let width = layer.dimension() + 1;
        write_index_rows(sink, layer.as_flat(), width, &format!("{width} "), 0)
    })
}

pub(super) fn write_obj(sink: &mut Sink<'_>, layers: &[Simplices<'_>], points: &Points<'_>) -> io::Result<()> {
    write_numbers(sink, points.as_flat(), 3, "v ", b' ')?;
    layers.iter().try_for_each(|layer| {
        write_index_rows(sink, layer.as_flat(), layer.dimension() + 1, OBJ_KEYWORDS[layer.dimension()], 1)
    })
}

/// No two layers have the same dimension. With `patches` there is one, and there are no `labels`.
pub(super) fn write_ply(
    sink: &mut Sink<'_>,
    layers: &[Simplices<'_>],
    points: &Points<'_>,
    patches: Option<Patches<'_>>,
    labels: Option<PointLabels<'_>>,
) -> io::Result<()> {
    // meshio reads a property of the faces from text alone.
    writeln!(sink, "ply\nformat {} 1.0", if patches.is_some() { "ascii" } else { "binary_little_endian" })?;
    for (patch, name) in patches.iter().flat_map(|patches| patches.names).enumerate() {
        writeln!(sink, "comment patch {patch} {name}")?;
    }
    writeln!(sink, "element vertex {}", points.len())?;
    writeln!(sink, "property double x\nproperty double y\nproperty double z")?;
    if let Some(PointLabels { name, .. }) = labels {
        writeln!(sink, "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty int {name}")?;
    }
    // Many readers expect the faces straight after the vertices.
    let mut layers = layers.iter().rev().filter(|layer| layer.dimension() > 0);
    for layer in layers.clone() {
        match layer.dimension() {
            1 => writeln!(sink, "element edge {}\nproperty int vertex1\nproperty int vertex2", layer.len())?,
            _ => writeln!(sink, "element face {}\nproperty list uchar int vertex_indices", layer.len())?,
        }
    }
    patches.iter().try_for_each(|_| writeln!(sink, "property int patch"))?;
    writeln!(sink, "end_header")?;
    match patches {
        Some(_) => write_numbers(sink, points.as_flat(), 3, "", b' ')?,
        None => write_each(sink, points.len(), 3, |bytes, row| {
            points[row].iter().for_each(|x| bytes.extend_from_slice(&x.to_le_bytes()));
            if let Some(value) = labels.map(|labels| labels.values[row]) {
                bytes.extend(PointLabels::colour(value).into_iter().chain(value.to_le_bytes()));
            }
        })?,
    }
    layers.try_for_each(|layer| {
        let width = layer.dimension() + 1;
        write_each(sink, layer.len(), width, |bytes, at| {
            let (count, corners) = ((width > 2).then_some(width as u32), &layer.as_flat()[at * width..][..width]);
            if let Some(patches) = patches {
                count.iter().chain(corners).for_each(|&value| push_index(bytes, value, b' '));
                return push_index(bytes, patches.members[at], b'\n');
            }
            bytes.extend(count.map(|count| count as u8));
            corners.iter().for_each(|value| bytes.extend_from_slice(&value.to_le_bytes()));
        })
    })
}
