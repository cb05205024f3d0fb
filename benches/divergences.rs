//! Times the scan, the tree and the approximate Voronoi diagram on one thread, and prints Markdown tables.
//!
//! An argument picks one of them: `histograms`, `plane`, `space`, `growth`, `shell` or `crossing`.

use std::hint::black_box;
use std::time::Instant;

use delone::ann::{Distance, Index, Method, Options};
use delone::geom::{Points, kernel::dot};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Gamma};

const EPS: f64 = 0.05;

/// Queries are timed in runs of this many: short enough that most are not interrupted.
const RUN: usize = 50;

fn uniform(count: usize, dimension: usize, low: f64, high: f64, seed: u64) -> Points<'static> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    Points::from_vec((0..count * dimension).map(|_| rng.random_range(low..high)).collect(), dimension).unwrap()
}

/// Like the output of a topic model: a few large shares, and the rest on a floor that differs from row to row.
fn histograms(count: usize, dimension: usize, seed: u64) -> Points<'static> {
    let (mut rng, gamma) = (ChaCha8Rng::seed_from_u64(seed), Gamma::new(0.2, 1.0).unwrap());
    let row = |_| {
        let shares: Vec<f64> = (0..dimension).map(|_| gamma.sample(&mut rng)).collect();
        let (total, floor) = (shares.iter().sum::<f64>(), 10f64.powf(rng.random_range(-3.5..-2.0)));
        shares.iter().map(|share| (share / total + floor) / (1.0 + floor * dimension as f64)).collect::<Vec<_>>()
    };
    Points::from_rows((0..count).map(row)).unwrap()
}

fn distance(name: &str, count: usize, d: usize) -> Distance {
    match name {
        "l2" => Distance::minkowski(2.0).unwrap(),
        "l3" => Distance::minkowski(3.0).unwrap(),
        "weighted" => Distance::weighted(2.0, uniform(count, 1, 1.0, 4.0, 3).as_flat()).unwrap(),
        "mahalanobis" => {
            let noise = uniform(count, d * d, -0.25, 0.25, 4);
            let matrices = noise.iter().map(|noise| {
                let root = |i: usize, k: usize| noise[i * d + k] + f64::from(i == k);
                (0..d * d).map(|at| (0..d).map(|k| root(at / d, k) * root(at % d, k)).sum()).collect::<Vec<f64>>()
            });
            Distance::mahalanobis(&Points::from_rows(matrices).unwrap()).unwrap()
        }
        "kl" => Distance::kl(),
        _ => Distance::itakura_saito(),
    }
}

/// The index, and the least time of three builds, in seconds.
fn build(method: Method, sites: &Points<'_>, distance: &Distance) -> (Index, f64) {
    let once = |_| {
        let start = Instant::now();
        let index = Options::default().with_method(method).with_eps(EPS).run(sites, distance).unwrap();
        (index, start.elapsed().as_secs_f64())
    };
    (0..3).map(once).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

/// Microseconds for a query, from the least time of each run over several passes through all queries.
fn query(index: &Index, queries: &[f64], dimension: usize, passes: usize) -> f64 {
    let mut least = vec![f64::INFINITY; queries.len().div_ceil(RUN * dimension)];
    for _ in 0..passes {
        for (least, run) in least.iter_mut().zip(queries.chunks(RUN * dimension)) {
            let start = Instant::now();
            run.chunks(dimension).for_each(|query| _ = black_box(index.nearest(query)));
            *least = least.min(start.elapsed().as_secs_f64());
        }
    }
    1e6 * least.iter().sum::<f64>() / (queries.len() / dimension) as f64
}

/// The processor time of this thread where the system tells it, to a few milliseconds, and otherwise the clock's.
fn seconds(work: impl FnOnce()) -> f64 {
    let used = || std::fs::read_to_string("/proc/thread-self/schedstat").ok()?.split(' ').next()?.parse::<f64>().ok();
    let (before, start) = (used(), Instant::now());
    work();
    used().zip(before).map_or(start.elapsed().as_secs_f64(), |(after, before)| 1e-9 * (after - before))
}

/// Microseconds for a query of a batch, from the least of three times of five batches.
fn batch(index: &Index, queries: &Points<'_>) -> f64 {
    let five = |_| seconds(|| (0..5).for_each(|_| _ = black_box(index.nearest_batch(queries))));
    1e6 * (0..3).map(five).fold(f64::INFINITY, f64::min) / (5 * queries.len()) as f64
}

fn scan(sites: &Points<'_>, distance: &Distance, queries: &Points<'_>) -> f64 {
    let d = sites.dimension();
    query(&build(Method::Scan, sites, distance).0, &queries.as_flat()[..200 * d], d, 7)
}

fn header(title: &str, columns: &str) {
    println!("\n{title}\n\n| {columns} |\n{}|", "|---".repeat(columns.split('|').count()));
}

fn topic_histograms() {
    header("KL on histograms", "sites | scan | tree | tree's build | tree's memory over the sites'");
    for (count, d) in [(10_000, 8), (100_000, 8), (10_000, 32), (10_000, 128)] {
        let (sites, queries) = (histograms(count, d, 1), histograms(1000, d, 2));
        let ((tree, built), scan) =
            (build(Method::Tree, &sites, &Distance::kl()), scan(&sites, &Distance::kl(), &queries));
        let (time, memory) =
            (query(&tree, queries.as_flat(), d, 5), tree.report().bytes as f64 / (8 * count * d) as f64);
        println!("| {count} × {d} | {scan:.1} µs | {time:.2} µs | {:.1} ms | {memory:.2} |", 1e3 * built);
    }
}

fn low_dimension(d: usize) {
    const SITES: usize = 100_000;
    header(
        &format!("{SITES} sites and as many queries in dimension {d}; µs in a batch (and one by one)"),
        "distance | scan | tree | build | memory | avd | scan over avd | build | memory",
    );
    let (sites, queries) = (uniform(SITES, d, 0.1, 1.0, 1), uniform(SITES, d, 0.1, 1.0, 2));
    for name in ["l2", "l3", "weighted", "mahalanobis", "kl", "itakura-saito"] {
        let distance = distance(name, SITES, d);
        let scan = scan(&sites, &distance, &queries);
        let times = |index: &Index| (batch(index, &queries), query(index, queries.as_flat(), d, 4));
        let megabytes = |index: &Index| index.report().bytes as f64 / 1e6;
        let (tree, built) = build(Method::Tree, &sites, &distance);
        let (many, one) = times(&tree);
        print!("| {name} | {scan:.0} | {many:.2} ({one:.2}) | {:.0} ms | {:.1} MB ", 1e3 * built, megabytes(&tree));

        let (avd, built) = build(Method::Avd, &sites, &distance);
        let built = built + seconds(|| _ = black_box(avd.nearest_batch(&queries)));
        let ((many, one), memory) = (times(&avd), megabytes(&avd));
        println!("| {many:.2} ({one:.2}) | {:.0} ({:.0}) | {built:.1} s | {memory:.0} MB |", scan / many, scan / one);
        assert_eq!(avd.report().cells.unwrap().tree_fallbacks, 0);
    }
}

fn growth() {
    header(
        "KL as the sites grow; µs in a batch of 100,000 (and one by one)",
        "index | 1,000 | 10,000 | 100,000 | 1,000,000",
    );
    for (d, method) in [(2, Method::Tree), (2, Method::Avd), (3, Method::Tree), (3, Method::Avd)] {
        let queries = uniform(100_000, d, 0.1, 1.0, 2);
        let times = [1000, 10_000, 100_000, 1_000_000].map(|count| {
            let options = Options::default().with_method(method).with_eps(EPS);
            let index = options.run(&uniform(count, d, 0.1, 1.0, 1), &Distance::kl()).unwrap();
            format!("{:.2} ({:.2})", batch(&index, &queries), query(&index, queries.as_flat(), d, 4))
        });
        println!("| {method}, dimension {d} | {} |", times.join(" | "));
    }
}

/// Every site is nearly as far as the nearest, so boxes rule out little.
fn shell() {
    header(
        "Euclidean, 100,000 sites on a sphere and queries near its centre; µs in a batch",
        "dimension | ε | tree | avd | avd's build",
    );
    for (d, eps) in [(2, 0.05), (2, 0.001), (3, 0.05), (3, 0.001)] {
        let (rays, queries) = (uniform(100_000, d, -1.0, 1.0, 1), uniform(20_000, d, -0.02, 0.02, 2));
        let unit = |ray: &[f64]| ray.iter().map(|x| x / dot(ray, ray).sqrt()).collect::<Vec<_>>();
        let sites = Points::from_rows(rays.iter().map(unit)).unwrap();
        let [tree, avd] = [Method::Tree, Method::Avd].map(|method| {
            Options::default().with_method(method).with_eps(eps).run(&sites, &distance("l2", 0, d)).unwrap()
        });
        let built = seconds(|| _ = black_box(avd.nearest_batch(&queries)));
        println!("| {d} | {eps} | {:.2} | {:.2} | {built:.1} s |", batch(&tree, &queries), batch(&avd, &queries));
    }
}

fn crossing() {
    header("Where the tree overtakes the scan", "distance | sites | scan | tree | queries that repay the tree");
    for (name, d) in [("l2", 2), ("kl", 2), ("kl", 8), ("l2", 16), ("l2", 64)] {
        for count in [64, 256, 1024, 16_384] {
            let (sites, queries) = (uniform(count, d, 0.1, 1.0, 1), uniform(200, d, 0.1, 1.0, 2));
            let [(scan, filled), (tree, built)] = [Method::Scan, Method::Tree].map(|method| {
                let (index, built) = build(method, &sites, &distance(name, count, d));
                (query(&index, queries.as_flat(), d, 5), built)
            });
            let repaid =
                if tree < scan { format!("{:.0}", 1e6 * (built - filled) / (scan - tree)) } else { "none".into() };
            println!("| {name} | {count} × {d} | {scan:.2} µs | {tree:.2} µs | {repaid} |");
        }
    }
}

fn main() {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let tables: [(&str, fn()); 6] = [
        ("histograms", topic_histograms),
        ("plane", || low_dimension(2)),
        ("space", || low_dimension(3)),
        ("growth", growth),
        ("shell", shell),
        ("crossing", crossing),
    ];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| tables.iter().filter(|(name, _)| name.contains(&wanted)).for_each(|(_, table)| table()));
}
