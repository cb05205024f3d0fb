//! The stages of a certificate, on triangulated tori whose labels are in random order, whole and with holes.

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use delone::complex::Complex;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

/// Freudenthal's triangulation of a periodic grid, less a share of its simplices.
fn torus(dimension: usize, side: usize, lost: f64) -> Vec<u32> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut labels: Vec<u32> = (0..side.pow(dimension as u32) as u32).collect();
    labels.shuffle(&mut rng);
    let mut orders = vec![Vec::new()];
    for axis in 0..dimension {
        let stride = side.pow(axis as u32);
        let longer = |order: &Vec<usize>, at: usize| [&order[..at], &[stride], &order[at..]].concat();
        orders = orders.iter().flat_map(|order| (0..=axis).map(move |at| longer(order, at))).collect();
    }
    let mut simplices = Vec::new();
    for start in 0..labels.len() {
        for order in orders.iter().filter(|_| !rng.random_bool(lost)) {
            let mut at = start;
            simplices.push(labels[at]);
            for stride in order {
                at = if at / stride % side == side - 1 { at - (side - 1) * stride } else { at + stride };
                simplices.push(labels[at]);
            }
        }
    }
    simplices
}

fn stages(criterion: &mut Criterion) {
    for (dimension, side, lost) in [(2, 316, 0.0), (2, 1000, 0.0), (3, 23, 0.0), (3, 23, 0.05), (4, 7, 0.0)] {
        let simplices = torus(dimension, side, lost);
        let count = simplices.len() / (dimension + 1);
        let new = |simplices| Complex::new(dimension, simplices).unwrap();
        let mut group = criterion.benchmark_group(format!("complex/{count} of dimension {dimension}, {lost} lost"));
        group.sample_size(10).throughput(Throughput::Elements(count as u64));
        group.bench_function("new", |b| b.iter_batched(|| simplices.clone(), new, BatchSize::PerIteration));

        // A complex keeps what it has computed, so each run gets a fresh one.
        let fresh = new(simplices.clone());
        let mut stage = |name: &str, work: fn(&mut Complex) -> usize| {
            group.bench_function(name, |b| b.iter_batched_ref(|| fresh.clone(), work, BatchSize::PerIteration));
        };
        stage("manifold faults", |complex| complex.manifold_faults().bad_links.len());
        stage("components", |complex| complex.component_count());
        stage("Betti numbers", |complex| complex.betti_numbers()[1]);

        let certificate = |simplices| {
            let mut complex = new(simplices);
            complex.orient();
            (complex.manifold_faults(), complex.component_count(), complex.betti_numbers(), complex)
        };
        group.bench_function("all", |b| b.iter_batched(|| simplices.clone(), certificate, BatchSize::PerIteration));
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
