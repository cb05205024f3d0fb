//! Draws the levels of a polygon's hierarchy of Macbeath ellipsoids, side by side, as SVG.

use std::error::Error;
use std::fmt::Write;

use delone::geom::{Control, Points};
use delone::macbeath::{Method, Options, Polytope};

const CORNERS: [[f64; 2]; 7] =
    [[-1.0, -0.5], [0.1, -0.9], [0.8, -0.7], [1.1, 0.0], [0.9, 0.5], [0.2, 0.9], [-0.6, 0.6]];

/// The side of a level's panel in the polygon's units, and the panels in a row.
const PANEL: f64 = 3.6;
const COLUMNS: usize = 3;

fn main() -> Result<(), Box<dyn Error>> {
    let polygon = Polytope::from_points(&Points::from_arrays(&CORNERS)?, &Control::default())?;
    let levels = Options::default().with_eps(0.008).with_method(Method::Macbeath).run(&polygon)?.levels()?;

    let (width, height) = (PANEL * COLUMNS as f64, PANEL * levels.len().div_ceil(COLUMNS) as f64);
    let mut svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="1080">"#);
    writeln!(svg, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
    for (depth, level) in levels.iter().enumerate() {
        let [x, y] = [depth % COLUMNS, depth / COLUMNS].map(|place| PANEL * (place as f64 + 0.5));
        writeln!(svg, r#"<g transform="translate({x} {y}) scale(1 -1)" stroke-width="0.006">"#)?;
        let body = outline(CORNERS.into_iter());
        writeln!(svg, r#"<polygon points="{body}" fill="gainsboro" stroke="black"/>"#)?;
        let centre = polygon.centre();
        let expand = |corner: [f64; 2]| [0, 1].map(|j| corner[j] + level.expansion * (corner[j] - centre[j]));
        writeln!(svg, r#"<polygon points="{}" fill="none" stroke="grey"/>"#, outline(CORNERS.into_iter().map(expand)))?;
        for node in &level.nodes {
            let (centre, matrix) = (node.ellipsoid.centre(), node.ellipsoid.matrix());
            let rim = (0..48).map(|step| {
                let (sin, cos) = (f64::from(step) * std::f64::consts::TAU / 48.0).sin_cos();
                [0, 1].map(|j| centre[j] + matrix[2 * j] * cos + matrix[2 * j + 1] * sin)
            });
            writeln!(svg, r#"<polygon points="{}" fill="teal" fill-opacity="0.2" stroke="teal"/>"#, outline(rim))?;
        }
        let label = format!("δ = {:.3}: {} ellipses", level.expansion, level.nodes.len());
        let place = format!("translate({x} {}) scale(0.01)", y + 0.46 * PANEL);
        writeln!(svg, r#"</g><text transform="{place}" font-size="15" text-anchor="middle">{label}</text>"#)?;
        println!("{label}");
    }
    let path = std::env::temp_dir().join("polygon_levels.svg");
    std::fs::write(&path, svg + "</svg>\n")?;
    println!("wrote {}", path.display());
    Ok(())
}

fn outline(points: impl Iterator<Item = [f64; 2]>) -> String {
    points.map(|[x, y]| format!("{x:.4},{y:.4} ")).collect()
}
