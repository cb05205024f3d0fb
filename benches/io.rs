//! Reading points and writing complexes, through the page cache.

use criterion::{Criterion, criterion_group, criterion_main};
use delone::geom::Points;
use delone::io::{Format, Simplices, read_points, write_complex, write_points};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const POINTS: usize = 1_000_000;

fn files(criterion: &mut Criterion) {
    let (mut rng, folder) = (ChaCha8Rng::seed_from_u64(1), tempfile::tempdir().unwrap());
    let points = Points::from_vec((0..3 * POINTS).map(|_| rng.random()).collect(), 3).unwrap();
    let triangles: Vec<u32> = (0..6 * POINTS).map(|_| rng.random_range(0..POINTS as u32)).collect();
    let [table, array, output] = ["points.csv", "points.npy", "output"].map(|name| folder.path().join(name));

    write_points(&table, &points).unwrap();
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({POINTS}, 3)}}\n");
    let mut bytes = [&b"\x93NUMPY\x01\0"[..], &(header.len() as u16).to_le_bytes(), header.as_bytes()].concat();
    bytes.extend(points.as_flat().iter().flat_map(|x| x.to_le_bytes()));
    std::fs::write(&array, bytes).unwrap();

    let mut group = criterion.benchmark_group("io");
    group.sample_size(10);
    group.bench_function("read a million points, csv", |b| b.iter(|| read_points(&table).unwrap()));
    group.bench_function("read a million points, npy", |b| b.iter(|| read_points(&array).unwrap()));
    for format in [Format::Simplices, Format::Off, Format::Ply, Format::Obj, Format::Vtu] {
        group.bench_function(format!("write two million triangles, {format}"), |b| {
            b.iter(|| write_complex(&output, format, Simplices::new(2, &triangles), &points).unwrap());
        });
    }
}

criterion_group!(benches, files);
criterion_main!(benches);
