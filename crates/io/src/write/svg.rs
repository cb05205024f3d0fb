//! Drawings of the plane: cells, over them the edges of a complex, and on top the points.
//!
//! Renderers work in single precision, so the drawing is moved to the origin and scaled to a fixed size.

use std::io::{self, Write};

use delone_geom::mesh::PolyhedralMesh;
use delone_geom::{Points, kernel};

use super::Simplices;
use super::destination::Sink;
use super::text::write_rows;

/// The longer side of the drawing, in pixels.
const SIZE: f64 = 960.0;
const MARGIN: f64 = 20.0;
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
        // A thousandth of a pixel leaves room to zoom in, and is about all that single precision holds.
        offset.map(|x| ((x * self.zoom + MARGIN) * 1000.0).round() / 1000.0)
    }
}

/// Draws points in the plane. The view is of the cells if there are any, and otherwise of the points.
pub(super) fn draw(
    sink: &mut Sink<'_>,
    points: &Points<'_>,
    edges: Option<&Simplices<'_>>,
    mesh: Option<&PolyhedralMesh>,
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
        let cells: Vec<u32> = (0..mesh.len() as u32).filter(|&cell| !mesh.cell_faces(cell).is_empty()).collect();
        write_rows(sink, &cells, 1, |text, cell| {
            let corners =
                mesh.cell_vertices(cell[0]).into_iter().map(|vertex| view.pixel(&mesh.vertices()[vertex as usize]));
            let corners = corners.map(|[x, y]| format!("{x},{y}")).collect::<Vec<_>>().join(" ");
            push(
                text,
                format_args!(r#"<polygon points="{corners}" fill="{}"/>"#, FILLS[cell[0] as usize % FILLS.len()]),
            );
        })?;
        writeln!(sink, "</g>")?;
    }
    if let Some(edges) = edges.filter(|edges| edges.dimension() == 1) {
        writeln!(sink, r##"<g id="edges" stroke="#5c6f91" stroke-width="{stroke}" stroke-linecap="round">"##)?;
        write_rows(sink, edges.as_flat(), 2, |text, edge| {
            let [[x1, y1], [x2, y2]] = [0, 1].map(|end| view.pixel(&points[edge[end] as usize]));
            push(text, format_args!(r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>"#));
        })?;
        writeln!(sink, "</g>")?;
    }
    writeln!(sink, r##"<g id="points" fill="#001233">"##)?;
    write_rows(sink, points.as_flat(), 2, |text, point| {
        let [x, y] = view.pixel(point);
        // A seed far outside the view may have no finite pixel.
        if x.is_finite() && y.is_finite() {
            push(text, format_args!(r#"<circle cx="{x}" cy="{y}" r="{}"/>"#, 2.0 * stroke));
        }
    })?;
    writeln!(sink, "</g>\n</svg>")
}

fn push(text: &mut Vec<u8>, element: std::fmt::Arguments<'_>) {
    // Writing to memory cannot fail.
    writeln!(text, "{element}").ok();
}
