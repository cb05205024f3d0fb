//! Reconstructs a Klein bottle from random points in R^4, given neither its dimension nor any other parameter.
//!
//! `cargo run --release --example klein_bottle [PICTURE.ply]`

use delone::io::{Format, write_complex};
use delone::sampling::shapes::Shape;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let points = Shape::klein_bottle().sample(20_000, 1);
    let shape = delone::reconstruct::Options::default().run(&points)?;

    let (complex, repair) = (shape.complex(), shape.repair());
    println!(
        "{} points in R^{} lie on a manifold of dimension {}.",
        points.len(),
        points.dimension(),
        shape.dimension()
    );
    println!("certified:      {}", shape.is_certified());
    println!("triangles:      {} on {} vertices", complex.len(), complex.vertex_count());
    println!("orientable:     {}", complex.is_orientable());
    println!("Betti numbers:  {:?} over Z/2, {:?} over Z/3", complex.betti_numbers(), complex.betti_numbers_mod(3)?);
    println!(
        "repair:         {} inconsistent triangles, mended by {} weights, {} tilts and {} drops",
        repair.inconsistent_before, repair.weighted, repair.tilted, repair.dropped
    );

    if let Some(path) = std::env::args_os().nth(1) {
        let written = write_complex(&path, Format::from_path(&path)?, complex, &points)?;
        written.notes().iter().for_each(|note| println!("picture:        {note}"));
    }
    Ok(())
}
