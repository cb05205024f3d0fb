//! Finds where a sample of the Klein bottle is too thin, and thins a good one evenly.

use delone::geom::Points;
use delone::geom::kernel::distance;
use delone::sampling::shapes::Shape;
use delone::sampling::{FarthestPoints, quality};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let options = quality::Options::default().with_target(0.5);
    let points = Shape::klein_bottle().sample(20_000, 1);
    println!("A random sample\n{}\n", options.run(&points)?);

    let hole = [3.0, 0.0, 0.0, 0.0];
    let holed = Points::from_rows(points.iter().filter(|point| distance(point, &hole) > 0.7))?;
    let report = options.run(&holed)?;
    println!("With a hole of radius 0.7\n{report}");
    for &row in report.thin_rows().iter().take(3) {
        println!("  row {row} is {:.2} from the centre of the hole", distance(&holed[row as usize], &hole));
    }

    let net = FarthestPoints::default().with_count(1500).run(&points)?;
    let report = options.run(&points.select(net.rows()))?;
    println!("\nA net that covers the first sample at radius {:.3}\n{report}", net.covering_radius());
    Ok(())
}
