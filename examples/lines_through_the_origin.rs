//! The shape of a set that has no coordinates of its own: all the lines through a point, from the angles between them.

use std::sync::atomic::{AtomicU64, Ordering};

use delone::geom::{DistanceFn, kernel::dot};
use delone::reconstruct::Options;
use delone::sampling::shapes::Shape;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for (count, options) in [(3000, Options::default()), (60_000, Options::default().with_landmarks(100))] {
        let (directions, asked) = (Shape::sphere(2).sample(count, 1), AtomicU64::new(0));
        let angles = DistanceFn::new(count, |a, b| {
            asked.fetch_add(1, Ordering::Relaxed);
            dot(&directions[a], &directions[b]).abs().min(1.0).acos()
        });
        let shape = options.run_on_distances(&angles)?;
        let (complex, method) = (shape.complex(), shape.parts()[0].method().name());
        println!("{count} lines, {} angles asked for each", asked.into_inner() / count as u64);
        println!("  the {method} complex on {} of them, certified: {}", complex.vertex_count(), shape.is_certified());
        // A projective plane has the Betti numbers 1, 1, 1 over Z/2, and is not orientable.
        println!("  Betti numbers {:?}, orientable: {}", shape.betti_numbers(), complex.is_orientable());
    }
    Ok(())
}
