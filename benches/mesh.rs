//! Each phase of meshing on generated models, how the time grows, and the peak memory.
//!
//! A run takes up to seconds and times its own phases, so this prints tables of the quickest of a few runs. An argument
//! selects the parts whose names hold it: `cargo bench --bench mesh -- plane`.

use std::f64::consts::TAU;
use std::time::{Duration, Instant};

use delone::delaunay::Triangulation;
use delone::geom::{Outline, Points, TriangleSurface};
use delone::vorocrust::{Error, Interior, Meshing, Options};

const REPEATS: usize = 3;

/// Concentric cubes with these sides.
fn cubes(sides: &[f64]) -> TriangleSurface {
    let corner = |side: f64, bits: u32| [0, 1, 2].map(|axis| side * (f64::from(bits >> axis & 1) - 0.5));
    let vertices = sides.iter().flat_map(|&side| (0..8).map(move |bits| corner(side, bits)));
    let squares = [[0, 4, 6, 2], [3, 7, 5, 1], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let squares = (0..sides.len() as u32).flat_map(|cube| squares.map(|square| square.map(|at| 8 * cube + at)));
    let triangles = squares.flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    TriangleSurface::new(Points::from_rows(vertices).unwrap(), triangles).unwrap()
}

/// A ring round the third axis, whose section is a regular polygon of this radius.
fn ring(steps: u32, sides: u32, radius: f64) -> TriangleSurface {
    let vertex = |at: u32| {
        let (u, v) = (TAU * f64::from(at / sides) / f64::from(steps), TAU * f64::from(at % sides) / f64::from(sides));
        [(1.0 + radius * v.cos()) * u.cos(), (1.0 + radius * v.cos()) * u.sin(), radius * v.sin()]
    };
    let square =
        |at: u32| [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| (at / sides + i) % steps * sides + (at + j) % sides);
    let triangles = (0..steps * sides).map(square).flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    TriangleSurface::new(Points::from_rows((0..steps * sides).map(vertex)).unwrap(), triangles).unwrap()
}

/// The unit square, with a round inclusion and a crack.
fn plate() -> Outline {
    let circle = (0..200).map(|i| (TAU * f64::from(i) / 200.0).sin_cos()).map(|(y, x)| [0.3 + x / 6.0, 0.6 + y / 6.0]);
    let vertices = circle.chain([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.5, 0.2], [0.8, 0.5]]);
    let straight = [[200, 201], [201, 202], [202, 203], [203, 200], [204, 205]];
    let segments = (0..200).map(|i| [i, (i + 1) % 200]).chain(straight).collect();
    Outline::new(Points::from_rows(vertices).unwrap(), segments).unwrap()
}

struct Timing {
    seconds: f64,
    cells: f64,
}

impl Timing {
    /// How many times as long this takes as another, for each cell.
    fn over(&self, other: &Self) -> f64 {
        (self.seconds / self.cells) / (other.seconds / other.cells)
    }
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// Prints the phases of the quickest run, in milliseconds.
fn timed(name: &str, threads: usize, run: impl Fn() -> Result<Meshing, Error> + Sync) -> Timing {
    let once = |_| {
        let start = Instant::now();
        let meshing = run().unwrap();
        let time = start.elapsed();
        assert!(meshing.is_valid(), "{name}: {:?}", meshing.validation().faults());
        (time, meshing.mesh().cells().len(), meshing.times().to_vec())
    };
    let (time, cells, phases) = on_threads(threads, || (0..REPEATS).map(once).min().unwrap());
    let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
    let phases = Vec::from_iter(phases.into_iter().map(|(phase, time)| format!("{phase} {:.0}", milliseconds(time))));
    println!("{name:<22} {threads:>7} {cells:>8} {:>7.0}  {}", milliseconds(time), phases.join(", "));
    Timing { seconds: time.as_secs_f64(), cells: cells as f64 }
}

/// The most that the process has had resident, where the system says so.
fn peak_gigabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().strip_suffix(" kB")?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e9)
}

fn models() {
    let cases = [
        ("cube", cubes(&[1.0]), Options::default()),
        ("cube in a cube", cubes(&[1.0, 0.8]), Options::default()),
        ("ring with creases", ring(100, 4, 0.2), Options::default()),
        ("torus", ring(200, 80, 0.3), Options::default()),
        ("torus to 0.001", ring(200, 80, 0.3), Options::default().with_tolerance(0.001)),
    ];
    for (name, surface, options) in cases {
        timed(name, 1, || options.run(&surface));
    }
}

fn growth() {
    let (cube, sized) = (cubes(&[1.0]), |size| Options::default().with_size(size));
    for threads in [1, 2] {
        let [small, large] = [0.0185, 0.0082].map(|size| timed("fine cube", threads, || sized(size).run(&cube)));
        println!("  ten times the cells take {:.1} times as long", 10.0 * large.over(&small));
    }
    match peak_gigabytes() {
        Some(peak) => println!("  the peak memory so far is {peak:.2} GB"),
        None => println!("  this system does not report the peak memory"),
    }
}

fn interiors() {
    let (cube, base) = (cubes(&[1.0]), Options::default().with_size(0.015));
    let random = timed("random", 1, || base.run(&cube));
    let cases = [
        ("lattice", base.clone().with_interior(Interior::Lattice).with_size(0.018)),
        ("cvt", base.clone().with_interior(Interior::Cvt)),
        ("short edges removed", base.clone().with_short_edges_removed(0.02)),
    ];
    for (name, options) in cases {
        println!("  {:.2} times as long as random, for each cell", timed(name, 1, || options.run(&cube)).over(&random));
    }
}

fn plane() {
    let (plate, options) = (plate(), Options::default().with_size(0.00072));
    let mesh = options.run_outline(&plate).unwrap().into_mesh();
    let seeds = Points::from_rows(mesh.cells().seeds().iter().chain(mesh.outer_seeds().iter())).unwrap();
    drop(mesh);
    for threads in [1, 2] {
        let meshing = timed("plate", threads, || options.run_outline(&plate));
        let once = |_| {
            let start = Instant::now();
            let _triangulation = Triangulation::new(&seeds).unwrap();
            start.elapsed()
        };
        let alone = on_threads(threads, || (0..REPEATS).map(once).min().unwrap()).as_secs_f64();
        println!("  {:.2} times the {:.0} ms of triangulating its seeds", meshing.seconds / alone, alone * 1e3);
    }
}

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let parts: [(&str, fn()); 4] = [("models", models), ("growth", growth), ("interiors", interiors), ("plane", plane)];
    for (name, part) in parts.into_iter().filter(|(name, _)| name.contains(&filter)) {
        println!("\n{name:<22} threads    cells      ms  phases");
        part();
    }
}
