//! Each stage of a reconstruction, and the whole.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use delone::complex::Complex;
use delone::sampling::shapes::Shape;
use delone::sampling::tangent::{Frames, estimate_dimension};
use delone::spatial::Index;
use delone::{reconstruct, tangential};

fn stages(criterion: &mut Criterion) {
    let cases = [
        ("Klein bottle in R^4", Shape::klein_bottle(), 50_000),
        ("Klein bottle in R^100", Shape::klein_bottle().lift(100, 1).unwrap(), 10_000),
        ("SO(3)", Shape::rotations(), 10_000),
        ("4-sphere", Shape::sphere(4), 3000),
    ];
    for (name, shape, count) in cases {
        let (points, k) = (shape.sample(count, 1), shape.dimension());
        let (index, _) = Index::sorted(&points);
        let method = tangential::Options::new(k);
        let built = method.run(&index).unwrap();
        // A complex keeps what it has computed, so each run makes a fresh one.
        let complex = || Complex::new(k, built.consistent_flat().to_vec()).unwrap();

        let mut group = criterion.benchmark_group(format!("reconstruct/{name}"));
        group.sample_size(10).throughput(Throughput::Elements(count as u64));
        group.bench_function("index", |b| b.iter(|| Index::sorted(&points)));
        group.bench_function("dimension", |b| b.iter(|| estimate_dimension(&index)));
        group.bench_function("frames", |b| b.iter(|| Frames::estimate(&index, k)));
        group.bench_function("frames and stars", |b| b.iter(|| method.clone().without_repair().run(&index)));
        group.bench_function("repair", |b| {
            b.iter_custom(|runs| (0..runs).map(|_| method.run(&index).unwrap().repair_time()).sum());
        });
        group.bench_function("certificate", |b| b.iter(|| reconstruct::certify(&complex(), index.points())));
        group.bench_function("homology", |b| b.iter(|| complex().betti_numbers()));
        group.bench_function("whole", |b| b.iter(|| reconstruct::Options::default().run(&points)));
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
