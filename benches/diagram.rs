//! Power diagrams from finished triangulations, and Lloyd relaxation.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use delone::delaunay::Triangulation;
use delone::delaunay::diagram::{Diagram, Lloyd, Options, box_around};
use delone::geom::Points;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn uniform(count: usize, dimension: usize) -> Points<'static> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    Points::from_vec((0..count * dimension).map(|_| rng.random()).collect(), dimension).unwrap()
}

/// Turned about two axes, so that every tie is broken by rounding alone and every vertex has to be merged.
fn rotated_lattice(side: u32) -> Points<'static> {
    let turn = |a: f64, b: f64| (0.8 * a - 0.6 * b, 0.6 * a + 0.8 * b);
    let site = |at: u32| {
        let [x, y, z] = [1, side, side * side].map(|step| 0.1 * f64::from(at / step % side));
        let (x, y) = turn(x, y);
        let (y, z) = turn(y, z);
        [x, y, z]
    };
    Points::from_rows((0..side.pow(3)).map(site)).unwrap()
}

fn diagrams(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("diagram");
    group.sample_size(10);
    let inputs = [
        ("uniform in R^2", uniform(200_000, 2)),
        ("uniform in R^3", uniform(50_000, 3)),
        ("uniform in R^4", uniform(3000, 4)),
        ("rotated lattice in R^3", rotated_lattice(30)),
    ];
    for (name, sites) in inputs {
        let triangulation = Triangulation::new(&sites).unwrap();
        let clipped = Options::default().with_box(&box_around(&sites).unwrap());
        group.throughput(Throughput::Elements(sites.len() as u64));
        group.bench_function(format!("whole, {name}"), |b| b.iter(|| Diagram::new(&triangulation).unwrap()));
        group.bench_function(format!("clipped, {name}"), |b| b.iter(|| clipped.run(&triangulation).unwrap()));
    }
    let sites = uniform(10_000, 2);
    let lloyd = Lloyd::new(Options::default().with_box(&box_around(&sites).unwrap())).with_steps(10);
    group.throughput(Throughput::Elements(sites.len() as u64));
    group.bench_function("ten Lloyd steps in R^2", |b| b.iter(|| lloyd.run(&sites).unwrap()));
}

criterion_group!(benches, diagrams);
criterion_main!(benches);
