//! The power test at each of its stages.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use delone::predicates::{Site, orientation, perturbed_power_test};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const CASES: usize = 256;

/// Takes a uniform point of the cube around the origin to one of the kind.
type Shape = fn(&mut [f64]);

const KINDS: [(&str, Shape); 5] = [
    ("generic", |_| {}),
    ("generic, 1e-300", |point| point.iter_mut().for_each(|x| *x *= 1e-300)),
    ("ties on integers", |point| point.iter_mut().for_each(|x| *x = x.signum())),
    ("ties on tenths", |point| point.iter_mut().for_each(|x| *x = 0.7 + 0.1 * x.signum())),
    ("near-ties on a sphere", |point| {
        let norm = point.iter().map(|x| x * x).sum::<f64>().sqrt();
        point.iter_mut().for_each(|x| *x /= norm);
    }),
];

fn predicates(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("predicates");
    group.throughput(Throughput::Elements(CASES as u64));
    for dimension in [2, 3, 4, 6, 10] {
        let (size, mut rng) = (dimension + 2, ChaCha8Rng::seed_from_u64(1));
        let keys = Vec::from_iter(0..size as u32);
        for (kind, shape) in KINDS {
            let mut coordinates = Vec::from_iter((0..CASES * size * dimension).map(|_| rng.random_range(-1.0..1.0)));
            coordinates.chunks_exact_mut(dimension).for_each(shape);
            let points: Vec<_> = coordinates.chunks_exact(dimension).collect();
            let sites: Vec<_> = points.iter().map(|point| Site::new(point, 0.0)).collect();
            group.bench_function(BenchmarkId::new(format!("power test, {kind}"), dimension), |bencher| {
                bencher.iter(|| {
                    for case in sites.chunks_exact(size) {
                        black_box(perturbed_power_test(&case[1..], case[0], &keys));
                    }
                });
            });
            group.bench_function(BenchmarkId::new(format!("orientation, {kind}"), dimension), |bencher| {
                bencher.iter(|| {
                    for case in points.chunks_exact(size) {
                        black_box(orientation(&case[1..]));
                    }
                });
            });
        }
    }
    group.finish();
}

criterion_group!(benches, predicates);
criterion_main!(benches);
