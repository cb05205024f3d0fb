//! Fills a torus with Voronoi cells, and writes them for ParaView.
//!
//! `cargo run --release --example mesh_torus [FILE.vtu]`

use std::error::Error;
use std::f64::consts::TAU;
use std::path::PathBuf;

use delone::geom::{Points, TriangleSurface};
use delone::io::{Format, write_mesh};
use delone::vorocrust::Options;

fn main() -> Result<(), Box<dyn Error>> {
    let (long, short) = (96u32, 48u32);
    let grid = || (0..long).flat_map(|i| (0..short).map(move |j| (i, j)));
    let vertices = grid().map(|(i, j)| {
        let (u, v) = (TAU * f64::from(i) / f64::from(long), TAU * f64::from(j) / f64::from(short));
        [(1.0 + 0.4 * v.cos()) * u.cos(), (1.0 + 0.4 * v.cos()) * u.sin(), 0.4 * v.sin()]
    });
    let row = |i, j| i % long * short + j % short;
    let triangles = grid().flat_map(|(i, j)| {
        [[row(i, j), row(i + 1, j), row(i + 1, j + 1)], [row(i, j), row(i + 1, j + 1), row(i, j + 1)]]
    });
    let torus = TriangleSurface::new(Points::from_rows(vertices)?, triangles.collect())?;

    let meshing = Options::default().with_size(0.1).with_tolerance(0.002).run(&torus)?;
    let (mesh, checks) = (meshing.mesh(), meshing.validation());
    println!("{} cells, valid: {}", mesh.cells().len(), meshing.is_valid());
    println!("volume {:.4}, and the input's is {:.4}", checks.volumes()[0], checks.input_volumes()[0]);

    let path = std::env::args_os().nth(1).map_or_else(|| std::env::temp_dir().join("torus.vtu"), PathBuf::from);
    write_mesh(&path, Format::Vtu, mesh)?;
    println!("wrote {}", path.display());
    Ok(())
}
