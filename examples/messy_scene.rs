//! Reconstructs a scene as a scanner might give it: a noisy torus, a wire, an open bowl and some stray points.
//!
//! `cargo run --release --example messy_scene [PICTURE.vtu]`

use delone::geom::Points;
use delone::io::{Format, Simplices, write_complexes};
use delone::sampling::shapes::Shape;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (torus, jolts) = (Shape::torus(2.0, 1.0)?.sample(30_000, 1), Shape::sphere(2).sample(30_000, 2));
    let (circle, sphere) = (Shape::sphere(1).sample(600, 3), Shape::sphere(2).sample(6000, 4));
    let noisy = torus.iter().zip(&jolts).map(|(p, jolt)| [0, 1, 2].map(|c| p[c] + 0.04 * jolt[c]));
    let wire = circle.iter().map(|p| [4.5 * p[0], 4.5 * p[1], 0.0]);
    let bowl = sphere.iter().filter(|p| p[2] < 0.0).map(|p| [p[0], p[1], p[2] + 3.5]);
    let strays = jolts.iter().take(30).map(|p| [6.0 * p[0], 6.0 * p[1], 6.0 * p[2]]);
    let points = Points::from_rows(noisy.chain(wire).chain(bowl).chain(strays))?;

    let scene = delone::reconstruct::Options::default().with_boundary().run(&points)?;
    println!(
        "{} points, {} of them outliers; certified: {}",
        points.len(),
        scene.outliers().len(),
        scene.is_certified()
    );
    for part in scene.parts() {
        let (complex, rims) = (part.complex(), part.rims().len());
        let smoothed = part.smoothing().map_or(String::new(), |done| format!(", smoothed over {:.2}", done.scale));
        println!(
            "dimension {}: Betti numbers {:?}, rims: {rims}{smoothed}",
            complex.dimension(),
            complex.betti_numbers()
        );
    }

    if let Some(path) = std::env::args_os().nth(1) {
        let parts: Vec<Simplices<'_>> = scene.parts().iter().map(|part| part.complex().into()).collect();
        write_complexes(&path, Format::from_path(&path)?, &parts, &points, None)?;
    }
    Ok(())
}
