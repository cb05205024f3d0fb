//! Nets, Poisson disks and the assessment of a sample.

use criterion::{Criterion, criterion_group, criterion_main};
use delone::geom::{Aabb, Points, TriangleSurface};
use delone::sampling::shapes::Shape;
use delone::sampling::{FarthestPoints, PoissonDisk, quality};

fn farthest_points(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("farthest points");
    group.sample_size(10);
    let shapes = [
        ("Klein bottle", Shape::klein_bottle()),
        ("Klein bottle in R^100", Shape::klein_bottle().lift(100, 1).unwrap()),
        ("SO(3)", Shape::rotations()),
    ];
    for (name, shape) in shapes {
        let points = shape.sample(100_000, 1);
        for count in [1000, 100_000] {
            let options = FarthestPoints::default().with_count(count);
            group.bench_function(format!("{name}, {count} of 100000"), |b| b.iter(|| options.run(&points).unwrap()));
        }
    }
}

fn poisson_disks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("Poisson disks");
    group.sample_size(10);
    for (dimension, radius) in [(2, 0.003), (3, 0.04), (4, 0.15), (6, 0.55)] {
        let (cube, options) =
            (Aabb::new(vec![0.0; dimension], vec![1.0; dimension]).unwrap(), PoissonDisk::new(radius));
        let name = format!("cube of dimension {dimension}, radius {radius}");
        group.bench_function(name, |b| b.iter(|| options.sample_box(&cube).unwrap()));
    }
    let vertices = Points::from_arrays(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]).unwrap();
    let surface = TriangleSurface::new(vertices, vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]).unwrap();
    let graded = PoissonDisk::varying(|p| 0.002 + 0.02 * p[2]);
    group.bench_function("tetrahedron, graded", |b| b.iter(|| graded.sample_surface(&surface).unwrap()));
}

fn assessment(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("quality of 20000 points");
    group.sample_size(10);
    let torus = Shape::torus(2.0, 1.0).unwrap();
    for (name, shape) in [("torus", torus), ("Klein bottle", Shape::klein_bottle()), ("SO(3)", Shape::rotations())] {
        let points = shape.sample(20_000, 1);
        group.bench_function(name, |b| b.iter(|| quality::Options::default().run(&points).unwrap()));
    }
}

criterion_group!(benches, farthest_points, poisson_disks, assessment);
criterion_main!(benches);
