//! The relaxed witness filtration of some points, printed for a program that computes persistence.
//!
//! `cargo run --example witness_filtration -- POINTS LANDMARKS DIMENSION RELAXATION` prints a line for each simplex:
//! its relaxation, then its rows. Without arguments it takes a small circle.

use delone::sampling::FarthestPoints;
use delone::sampling::shapes::Shape;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (points, count, dimension, relaxation) = match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [] => (Shape::sphere(1).sample(200, 1), 6, 2, 0.5),
        [file, count, dimension, relaxation] => {
            (delone::io::read_points(file)?, count.parse()?, dimension.parse()?, relaxation.parse()?)
        }
        _ => return Err("give POINTS LANDMARKS DIMENSION RELAXATION, or nothing".into()),
    };
    let landmarks = FarthestPoints::default().with_count(count).run(&points)?;
    let filtration = delone::witness::Options::new(dimension).filtration(&points, &landmarks, relaxation)?;
    for (rows, value) in filtration.simplices() {
        println!("{value} {}", rows.iter().map(u32::to_string).collect::<Vec<_>>().join(" "));
    }
    Ok(())
}
