//! Relaxes weighted sites in the unit square, and draws their power cells.
//!
//! `cargo run --release --example power_diagram [FILE.svg]`

use std::error::Error;

use delone::delaunay::diagram::{Lloyd, Options};
use delone::geom::{Aabb, Points};
use delone::io::{Format, write_cells};

fn main() -> Result<(), Box<dyn Error>> {
    // A spiral crowded into the middle of the square. Every seventh site is heavy, and claims a larger cell.
    let spiral = (0..150).map(|turn| {
        let (radius, angle) = (0.02 * f64::from(turn).sqrt(), 2.4 * f64::from(turn));
        [0.5 + radius * angle.cos(), 0.5 + radius * angle.sin()]
    });
    let sites = Points::from_rows(spiral)?;
    let weights: Vec<f64> = (0..sites.len()).map(|row| if row % 7 == 0 { 0.004 } else { 0.0 }).collect();

    let square = Options::default().with_box(&Aabb::new([0.0, 0.0], [1.0, 1.0])?);
    let relaxed = Lloyd::new(square).with_weights(weights).with_steps(1000).run(&sites)?;
    println!("{} steps, converged: {}", relaxed.steps, relaxed.converged);

    let diagram = &relaxed.diagram;
    let total: f64 = diagram.cells().map(|cell| cell.volume()).sum();
    println!("{} cells on {} vertices cover an area of {total:.12}", diagram.cells().len(), diagram.vertices().len());
    for facet in diagram.cell(0).facets() {
        println!("cell 0 meets {:?} along a length of {:.4}", facet.across(), facet.area());
    }

    if let Some(path) = std::env::args().nth(1) {
        write_cells(&path, Format::from_path(&path)?, diagram.mesh()?)?;
        println!("wrote {path}");
    }
    Ok(())
}
