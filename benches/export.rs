//! Each export of a mesh beside the time that it takes to make it, through the page cache.
//!
//! The throughput is in cells.

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use delone::geom::{Outline, Points, TriangleSurface};
use delone::io::{Format, write_mesh, write_seeds};
use delone::vorocrust::{Interior, Meshing, Options};

fn compare(criterion: &mut Criterion, name: &str, formats: &[Format], make: impl Fn() -> Meshing) {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), make().into_mesh());
    let mut group = criterion.benchmark_group(format!("export/{name}"));
    group.sample_size(10).sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(mesh.cells().len() as u64));
    group.bench_function("meshing", |b| b.iter(&make));
    for &format in formats {
        let path = folder.path().join(format.name());
        group.bench_function(format.name(), |b| b.iter(|| write_mesh(&path, format, &mesh).unwrap()));
    }
    group.bench_function("seeds", |b| b.iter(|| write_seeds(folder.path().join("seeds.csv"), &mesh).unwrap()));
}

/// Boxes are the quickest to mesh, which makes them the hardest to keep up with.
fn exports(criterion: &mut Criterion) {
    let corners = Points::from_rows((0..8).map(|corner| [1, 2, 4].map(|axis| f64::from(corner & axis != 0)))).unwrap();
    let sides = [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];
    let triangles = sides.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    let cube = TriangleSurface::new(corners, triangles.collect()).unwrap();
    let formats = [Format::Vtu, Format::Pflotran, Format::Tough2, Format::OpenFoam, Format::Obj, Format::Ply];
    for (name, interior) in [("cube, random", Interior::Random), ("cube, lattice", Interior::Lattice)] {
        let options = Options::default().with_size(0.02).with_interior(interior);
        compare(criterion, name, &formats, || options.run(&cube).unwrap());
    }

    let corners = Points::from_rows([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap();
    let square = Outline::new(corners, vec![[0, 1], [1, 2], [2, 3], [3, 0]]).unwrap();
    let formats = [Format::Vtu, Format::Svg, Format::Pflotran, Format::Tough2];
    compare(criterion, "square", &formats, || Options::default().with_size(0.002).run_outline(&square).unwrap());
}

criterion_group!(benches, exports);
criterion_main!(benches);
