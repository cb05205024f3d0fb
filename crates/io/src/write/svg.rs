//! Drawings of the plane: cells, over them the edges of a complex, and on top the points.
//!
//! Renderers work in single precision, so the drawing is moved to the origin and scaled to a fixed size.

use std::io;

use delone_geom::mesh::{ConformingMesh, PolyhedralMesh};
use delone_geom::{Points, kernel};

use super::Simplices;
use super::destination::Sink;
use super::text::{push_index, write_each, write_rows};

/// The longer side of the drawing, in pixels.
const SIZE: f64 = 960.0;
const MARGIN: f64 = 20.0;
/// A thousandth of a pixel leaves room to zoom in, and is about all that single precision holds.
const STEPS: f64 = 1000.0;
const FILLS: [&str; 7] = ["#fde2cf", "#fbf3c8", "#dcf0d0", "#d0eeea", "#d6e4f7", "#e4dcf4", "#f8dbe6"];

/// Maps the plane to pixels, with the second axis upwards.
#[derive(Debug)]
struct View {
    /// A power of two that keeps differences of coordinates from overflowing.
    unit: f64,
    corner: [f64; 2],
    extent: [f64; 2],
    zoom: f64,
}

impl View {
    fn around(coordinates: &[f64]) -> Self {
        let unit = kernel::unit_scale(kernel::largest_magnitude(coordinates));
        let ends = [0, 1].map(|axis| {
            let values = || coordinates.iter().skip(axis).step_by(2).map(|x| x * unit);
            (values().reduce(f64::min).unwrap_or(0.0), values().reduce(f64::max).unwrap_or(0.0))
        });
        let extent = ends.map(|(low, high)| high - low);
        let zoom = Some(SIZE / extent[0].max(extent[1])).filter(|zoom| zoom.is_finite()).unwrap_or(0.0);
        Self { unit, corner: [ends[0].0, ends[1].1], extent, zoom }
    }

    fn pixel(&self, point: &[f64]) -> [f64; 2] {
        let offset = [point[0] * self.unit - self.corner[0], self.corner[1] - point[1] * self.unit];
        offset.map(|x| x * self.zoom + MARGIN)
    }
}

/// Draws points in the plane. The view is of the cells if there are any, and otherwise of the points.
///
/// If the cells are those of `labels`, they are coloured by region, and their edges on the input are drawn bold.
pub(super) fn draw(
    sink: &mut Sink<'_>,
    points: &Points<'_>,
    edges: Option<&Simplices<'_>>,
    mesh: Option<&PolyhedralMesh>,
    labels: Option<&ConformingMesh>,
) -> io::Result<()> {
    let view = View::around(mesh.map_or(points.as_flat(), |mesh| mesh.vertices().as_flat()));
    let [width, height] = view.extent.map(|side| (side * view.zoom + 2.0 * MARGIN).round());
    // Lines thin out with the spacing of the points, so that a dense drawing does not fill in.
    let stroke = ((SIZE / 50.0 / (points.len() as f64).sqrt()).min(1.5) * 1000.0).ceil() / 1000.0;
    let size = format!(r#"width="{width}" height="{height}""#);
    writeln!(sink, r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}">"#)?;
    writeln!(sink, r#"<rect {size} fill="white"/>"#)?;

    if let Some(mesh) = mesh {
        writeln!(sink, r##"<g id="cells" stroke="#b4451f" stroke-width="{stroke}" stroke-linejoin="round">"##)?;
        write_each(sink, mesh.len(), 12, |text, cell| {
            let corners = mesh.cell_vertices(cell as u32);
            for (at, &vertex) in corners.iter().enumerate() {
                let before = if at == 0 { r#"<polygon points=""# } else { " " };
                push(text, [before, ","], view.pixel(&mesh.vertices()[vertex as usize]));
            }
            if !corners.is_empty() {
                let fill = FILLS[labels.map_or(cell, |labels| labels.regions()[cell] as usize - 1) % FILLS.len()];
                [r#"" fill=""#, fill, "\"/>\n"].iter().for_each(|part| text.extend_from_slice(part.as_bytes()));
            }
        })?;
        writeln!(sink, "</g>")?;
    }
    let mut lines = |id: &str, colour: &str, stroke: f64, ends: &[u32], points: &Points<'_>| {
        writeln!(sink, r#"<g id="{id}" stroke="{colour}" stroke-width="{stroke}" stroke-linecap="round">"#)?;
        write_rows(sink, ends, 2, |text, edge| {
            push(text, [r#"<line x1=""#, r#"" y1=""#], view.pixel(&points[edge[0] as usize]));
            push(text, [r#"" x2=""#, r#"" y2=""#], view.pixel(&points[edge[1] as usize]));
            text.extend_from_slice(b"\"/>\n");
        })?;
        writeln!(sink, "</g>")
    };
    if let Some(labels) = labels {
        let faces = labels
            .interfaces()
            .iter()
            .filter_map(|interface| labels.cells().face(interface.face).vertices.first_chunk::<2>());
        lines(
            "interfaces",
            "#001233",
            3.0 * stroke,
            &Vec::from_iter(faces.flatten().copied()),
            labels.cells().vertices(),
        )?;
    }
    if let Some(edges) = edges.filter(|edges| edges.dimension() == 1) {
        lines("edges", "#5c6f91", stroke, edges.as_flat(), points)?;
    }
    writeln!(sink, r##"<g id="points" fill="#001233">"##)?;
    let radius = format!("\" r=\"{}\"/>\n", 2.0 * stroke);
    write_rows(sink, points.as_flat(), 2, |text, point| {
        let pixel = view.pixel(point);
        // A seed may be far outside the view.
        if pixel.iter().all(|x| x.abs() < f64::from(u32::MAX) / STEPS) {
            push(text, [r#"<circle cx=""#, r#"" cy=""#], pixel);
            text.extend_from_slice(radius.as_bytes());
        }
    })?;
    writeln!(sink, "</g>\n</svg>")
}

/// Appends each coordinate after its text, with no more decimals than it needs.
fn push(text: &mut Vec<u8>, before: [&str; 2], pixel: [f64; 2]) {
    for (before, x) in before.into_iter().zip(pixel) {
        let steps = (x.abs() * STEPS + 0.5) as u32;
        text.extend_from_slice(before.as_bytes());
        text.extend((x < 0.0).then_some(b'-'));
        push_index(text, steps / 1000, b'.');
        let decimals = [steps / 100, steps / 10, steps].map(|digit| b'0' + (digit % 10) as u8);
        match decimals.iter().rposition(|&digit| digit != b'0') {
            Some(last) => text.extend_from_slice(&decimals[..=last]),
            None => _ = text.pop(),
        }
    }
}
