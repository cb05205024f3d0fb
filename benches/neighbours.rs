//! The neighbours of every point of a manifold, beside kiddo where the dimension is low enough for it.

use std::num::NonZero;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use delone::geom::Points;
use delone::sampling::shapes::Shape;
use delone::spatial::Index;
use kiddo::{ImmutableKdTree, SquaredEuclidean};

fn ours(criterion: &mut Criterion, name: &str, points: &Points<'_>, count: usize) {
    let mut group = criterion.benchmark_group(format!("neighbours/{name}"));
    group.sample_size(10).throughput(Throughput::Elements(points.len() as u64));
    group.bench_function("build", |b| b.iter(|| Index::new(points).order()[0]));
    let index = Index::new(points);
    let mut search = index.search();
    let mut last = |row: u32| search.start(&points[row as usize]).nearest(count)[count - 1].distance;
    group.bench_function("query", |b| b.iter(|| index.order().iter().map(|&row| last(row)).sum::<f64>()));
    group.bench_function("query unordered", |b| b.iter(|| (0..points.len() as u32).map(&mut last).sum::<f64>()));
}

fn both<const D: usize>(criterion: &mut Criterion, name: &str, points: &Points<'_>, count: usize) {
    ours(criterion, name, points, count);
    let mut group = criterion.benchmark_group(format!("neighbours/{name}"));
    group.sample_size(10).throughput(Throughput::Elements(points.len() as u64));
    // kiddo gets the same spatial order.
    let (sorted, _) = Index::sorted(points);
    let rows = sorted.points().as_flat().as_chunks::<D>().0;
    let build = || ImmutableKdTree::<f64, D>::new_from_slice(rows).unwrap();
    group.bench_function("kiddo build", |b| b.iter(build));
    let (tree, count) = (build(), NonZero::new(count).unwrap());
    let last = |row| tree.query(row).nearest_n::<SquaredEuclidean<f64>>(count).execute().last().unwrap().distance;
    group.bench_function("kiddo query", |b| b.iter(|| rows.iter().map(last).sum::<f64>()));
}

fn neighbours(criterion: &mut Criterion) {
    let klein = Shape::klein_bottle();
    both::<3>(criterion, "sphere in R^3, 25 nearest", &Shape::sphere(2).sample(100_000, 1), 25);
    both::<4>(criterion, "Klein bottle in R^4, 25 nearest", &klein.sample(100_000, 1), 25);
    both::<9>(criterion, "SO(3) in R^9, 56 nearest", &Shape::rotations().sample(20_000, 1), 56);
    for dimension in [100, 1000] {
        let points = klein.lift(dimension, 1).unwrap().sample(10_000, 1);
        ours(criterion, &format!("Klein bottle in R^{dimension}, 25 nearest"), &points, 25);
    }
}

criterion_group!(benches, neighbours);
criterion_main!(benches);
