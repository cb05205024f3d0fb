//! Tells a curve from a surface by the heights of Voronoi cells, and reconstructs both by cocones.
//!
//! `cargo run --release --example voronoi_heights`

use delone::geom::Points;
use delone::sampling::{FarthestPoints, shapes::Shape};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (torus, circle) = (Shape::torus(2.0, 1.0)?.sample(40_000, 1), Shape::sphere(1).sample(4000, 2));
    let ring = circle.iter().map(|p| vec![4.5 * p[0], 4.5 * p[1], 0.0]);
    let dense = Points::from_rows(torus.iter().map(Vec::from).chain(ring))?;
    // The heights tell the dimension only in an even sample.
    let points = dense.select(FarthestPoints::default().with_radius(0.1).run(&dense)?.rows());

    let cells = delone::cocone::Options::default().run(&points)?;
    let dimensions = cells.dimensions();
    for dimension in 1..=3 {
        let rows: Vec<usize> = (0..points.len()).filter(|&row| dimensions[row] == dimension).collect();
        println!("dimension {dimension}: {} points", rows.len());
        if let Some(&row) = rows.first() {
            println!("  the cell of row {row} has the heights {:.2?}", cells.subpolytopes(row).heights());
        }
    }
    let shape = cells.shape()?;
    println!("Betti numbers of the curves:   {:?}", shape.curves()?.betti_numbers());
    println!("Betti numbers of the surfaces: {:?}", shape.surfaces()?.betti_numbers());
    Ok(())
}
