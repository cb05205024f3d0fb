//! The hierarchy of Macbeath ellipsoids against the SIMD scan, on one thread, as Markdown tables.
//!
//! With `--plot FILE` it also draws nodes and query time against 1/ε, as SVG.

use std::error::Error;
use std::fmt::Write;
use std::hint::black_box;
use std::time::Instant;

use delone::geom::kernel::dot;
use delone::geom::{Aabb, HalfSpace};
use delone::macbeath::{Membership, Method, Options, Polytope};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Outcome<T> = Result<T, Box<dyn Error>>;

const QUERIES: usize = 20_000;

/// The scan is timed on the first queries only.
const SCANNED: usize = 500;

/// Each dimension and its values of ε.
const SERIES: [(usize, &[f64]); 4] = [
    (2, &[1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6]),
    (3, &[1e-1, 1e-2, 1e-3, 1e-4]),
    (4, &[1e-1, 3e-2, 1e-2]),
    (5, &[2e-1, 1e-1, 5e-2]),
];

const COLOURS: [&str; 4] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"];

struct Row {
    dimension: usize,
    eps: f64,
    nodes: f64,
    nanoseconds: f64,
}

fn direction(d: usize, random: &mut ChaCha8Rng) -> Vec<f64> {
    loop {
        let vector: Vec<f64> = (0..d).map(|_| random.random_range(-1.0..1.0)).collect();
        let length = dot(&vector, &vector).sqrt();
        if (0.1..1.0).contains(&length) {
            return vector.iter().map(|x| x / length).collect();
        }
    }
}

/// Random tangents of the unit ball, stretched along the first axis.
fn ball(d: usize, count: usize, stretch: f64) -> Outcome<Polytope> {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let side = |_| {
        let mut normal = direction(d, random);
        normal[0] /= stretch;
        HalfSpace::new(normal, 1.0)
    };
    Ok(Polytope::new(&(0..count).map(side).collect::<Result<Vec<_>, _>>()?)?)
}

/// Points inside and outside by turns, whose gauges are within `eps` of 1.
fn queries(body: &Polytope, eps: f64) -> Outcome<Vec<f64>> {
    let (d, random, mut points) = (body.dimension(), &mut ChaCha8Rng::seed_from_u64(2), Vec::new());
    for sign in [-1.0, 1.0].into_iter().cycle().take(QUERIES) {
        let (unit, rows) = (direction(d, random), body.inscribed_ellipsoid().matrix().chunks_exact(d));
        let ray: Vec<f64> = rows.map(|row| dot(row, &unit)).collect();
        let at = |factor: f64| body.centre().iter().zip(&ray).map(|(x, step)| x + factor * step).collect::<Vec<_>>();
        points.extend(at((1.0 + sign * eps * random.random::<f64>()) / body.gauge(&at(1.0))?));
    }
    Ok(points)
}

/// The result, and its seconds: this thread's processor time where Linux tells it, to some milliseconds, or the
/// clock's.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let used = || std::fs::read_to_string("/proc/thread-self/schedstat").ok()?.split(' ').next()?.parse::<f64>().ok();
    let (before, start) = (used(), Instant::now());
    let result = work();
    let seconds = used().zip(before).map(|(after, before)| (after - before) / 1e9).filter(|&seconds| seconds > 0.0);
    (result, seconds.unwrap_or(start.elapsed().as_secs_f64()))
}

/// The seconds for a query, and the share of fallbacks. Short runs, each timed apart, escape a busy machine's pauses.
fn time_queries(membership: &Membership, points: &[f64], d: usize) -> (f64, f64) {
    let chunks: Vec<_> = points.chunks(points.len() / 50).collect();
    let (mut seconds, mut fallbacks) = (vec![f64::INFINITY; chunks.len()], 0);
    for _ in 0..7 {
        fallbacks = 0;
        for (chunk, seconds) in chunks.iter().zip(&mut seconds) {
            let falls_back = |point: &&[f64]| black_box(membership.query(point)).is_ok_and(|a| a.is_exact_fallback);
            let start = Instant::now();
            fallbacks += chunk.chunks_exact(d).filter(falls_back).count();
            *seconds = seconds.min(start.elapsed().as_secs_f64());
        }
    }
    let count = (points.len() / d) as f64;
    (seconds.iter().sum::<f64>() / count, fallbacks as f64 / count)
}

fn measure(name: &str, body: &Polytope, eps: f64) -> Outcome<Row> {
    let (d, options, points) = (body.dimension(), Options::default().with_eps(eps), queries(body, eps)?);
    let (hierarchy, build) =
        timed(|| options.clone().with_method(Method::Macbeath).run(&Polytope::new(body.half_spaces())?));
    let (hierarchy, scan) = (hierarchy?, options.with_method(Method::Scan).run(body)?);
    let ((query, fallbacks), report) = (time_queries(&hierarchy, &points, d), hierarchy.report());
    let scanned = time_queries(&scan, &points[..SCANNED * d], d).0;
    println!(
        "| {name} | {d} | {} | {eps:e} | {} | {:.1} | {build:.2} | {:.0} | {:.0} | {:.0} | {:.2} | {:.2}% |",
        body.half_spaces().len(),
        report.nodes,
        report.bytes as f64 / 1e6,
        build / scanned,
        query * 1e9,
        scanned * 1e9,
        scanned / query,
        fallbacks * 100.0,
    );
    Ok(Row { dimension: d, eps, nodes: report.nodes as f64, nanoseconds: query * 1e9 })
}

fn header() {
    println!(
        "| body | d | facets | ε | nodes | MB | build, s | build, scans | query, ns | scan, ns | gain | fallbacks |"
    );
    println!("{}|", "|---".repeat(12));
}

/// Two panels with logarithmic axes. Each dashed line is the theorem's growth through the last point of its series.
fn plot(rows: &[Row]) -> Outcome<String> {
    let mut svg =
        String::from(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 330" font-family="sans-serif" "#);
    writeln!(svg, r#"font-size="12" text-anchor="middle"><rect width="800" height="330" fill="white"/>"#)?;
    let panels = [("nodes (dashed: slope (d-1)/2)", 50.0, 1, 6), ("ns a query (dashed: log 1/ε)", 450.0, 1, 4)];
    for (panel, (title, left, low, high)) in panels.into_iter().enumerate() {
        let x = |eps: f64| left - 50.0 * eps.log10();
        let y = |value: f64| 290.0 - 260.0 * (value.log10() - f64::from(low)) / f64::from(high - low);
        writeln!(svg, r#"<text x="{0}" y="18">{title}</text><text x="{0}" y="324">1/ε</text>"#, left + 150.0)?;
        for power in 0..=6 {
            let x = x(10f64.powi(-power));
            writeln!(svg, r#"<path d="M{x:.0} 30V290" stroke="gainsboro"/><text x="{x:.0}" y="306">1e{power}</text>"#)?;
        }
        for power in low..=high {
            let y = y(10f64.powi(power));
            write!(svg, r#"<path d="M{left} {y:.0}h300" stroke="gainsboro"/>"#)?;
            writeln!(svg, r#"<text x="{}" y="{:.0}">1e{power}</text>"#, left - 18.0, y + 4.0)?;
        }
        for (series, colour) in rows.chunk_by(|a, b| a.dimension == b.dimension).zip(COLOURS) {
            let (last, value) = (&series[series.len() - 1], |row: &Row| [row.nodes, row.nanoseconds][panel]);
            let slope = (last.dimension - 1) as f64 / 2.0;
            let theory =
                |row: &Row| value(last) * [(last.eps / row.eps).powf(slope), row.eps.ln() / last.eps.ln()][panel];
            for (height, dashes) in [(&value as &dyn Fn(&Row) -> f64, "none"), (&theory, "4")] {
                let points: String =
                    series.iter().map(|row| format!("{:.1},{:.1} ", x(row.eps), y(height(row)))).collect();
                writeln!(
                    svg,
                    r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-dasharray="{dashes}"/>"#
                )?;
            }
            let (x, y) = (x(last.eps) + 18.0, y(value(last)));
            writeln!(svg, r#"<text x="{x:.0}" y="{y:.0}" fill="{colour}">d = {}</text>"#, last.dimension)?;
        }
    }
    Ok(svg + "</svg>\n")
}

fn main() -> Outcome<()> {
    let mut rows = Vec::new();
    header();
    for (d, values) in SERIES {
        let body = ball(d, 100_000, 1.0)?;
        for &eps in values {
            rows.push(measure("ball", &body, eps)?);
        }
    }
    println!();
    header();
    measure("needle", &ball(3, 100_000, 1e4)?, 1e-3)?;
    for count in [10_000, 1000, 100] {
        measure("ball", &ball(3, count, 1.0)?, 1e-3)?;
    }
    measure("cube", &Polytope::new(&Aabb::new([0.0; 3], [1.0; 3])?.half_spaces())?, 1e-3)?;
    if let Some(path) = std::env::args().skip_while(|argument| argument != "--plot").nth(1) {
        std::fs::write(path, plot(&rows)?)?;
    }
    Ok(())
}
