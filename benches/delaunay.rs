//! Construction by dimension and by kind of input, then queries and edits. `delaunay_peers.py` times other libraries.

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use delone::delaunay::{Options, Triangulation};
use delone::geom::Points;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SIDE: usize = 50;
const COUNT: usize = SIDE * SIDE * SIDE;

fn uniform(count: usize, dimension: usize, seed: u64) -> Points<'static> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    Points::from_vec((0..count * dimension).map(|_| rng.random()).collect(), dimension).unwrap()
}

fn construction(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("triangulate");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let mut time = |kind: &str, points: Points, options: Options| {
        group.throughput(Throughput::Elements(points.len() as u64));
        let id = BenchmarkId::new(kind, format!("{} in R^{}", points.len(), points.dimension()));
        group.bench_function(id, |bencher| bencher.iter(|| options.run(&points).unwrap()));
    };
    for (dimension, count) in [(2, COUNT), (3, COUNT), (4, 10_000), (5, 2000), (6, 500), (8, 100), (10, 40)] {
        time("uniform", uniform(count, dimension, 1), Options::default());
    }

    let cube = uniform(COUNT, 3, 1);
    let shaped = |shape: fn(&[f64]) -> [f64; 3]| Points::from_rows(cube.iter().map(shape)).unwrap();
    let grid = |step: f64| {
        let node = |i: usize| [i % SIDE, i / SIDE % SIDE, i / SIDE / SIDE].map(|x| x as f64 * step);
        Points::from_rows((0..COUNT).map(node)).unwrap()
    };
    let sphere = shaped(|p| {
        let (z, (sin, cos)) = (2.0 * p[0] - 1.0, (std::f64::consts::TAU * p[1]).sin_cos());
        [cos * (1.0 - z * z).sqrt(), sin * (1.0 - z * z).sqrt(), z]
    });
    let mut sorted: Vec<_> = cube.iter().collect();
    sorted.sort_by(|a, b| a[0].total_cmp(&b[0]));
    time("integer grid", grid(1.0), Options::default());
    time("grid of tenths", grid(0.1), Options::default());
    time("sphere", sphere, Options::default());
    time("plane", shaped(|p| [p[0], p[1], -p[0]]), Options::default());
    time("sorted", Points::from_rows(sorted).unwrap(), Options::default());
    let weights: Vec<_> = uniform(COUNT, 1, 2).iter().map(|w| w[0] / (SIDE * SIDE) as f64).collect();
    time("weighted", cube.view(), Options::default().with_weights(weights));
    group.finish();
}

fn queries_and_edits(criterion: &mut Criterion) {
    for dimension in [2, 3] {
        let mut group = criterion.benchmark_group(format!("{COUNT} sites in R^{dimension}"));
        let mut triangulation = Triangulation::new(&uniform(COUNT, dimension, 1)).unwrap();
        let queries = uniform(10_000, dimension, 2);
        let mut queries = queries.iter().cycle();
        let mut next = || queries.next().unwrap();
        group.bench_function("locate", |bencher| bencher.iter(|| triangulation.locate(next())));
        group.bench_function("nearest site", |bencher| bencher.iter(|| triangulation.nearest_site(next())));
        group.bench_function("insert and remove", |bencher| {
            bencher.iter(|| triangulation.insert(next(), 0.0).and_then(|site| triangulation.remove(site)).unwrap());
        });
        group.sample_size(10).bench_function("list simplices", |bencher| bencher.iter(|| triangulation.simplices()));
        group.finish();
    }
}

criterion_group!(benches, construction, queries_and_edits);
criterion_main!(benches);
