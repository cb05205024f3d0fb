//! Small reconstructions, by each method: no panic, and what is called certified passes the certificate by itself.
#![no_main]

mod common;

use delone::geom::{DistanceFn, DistanceSource, Points};
use delone::reconstruct::stages::DimensionOptions;
use delone::reconstruct::{Method, Options, certify, certify_with_boundary};

libfuzzer_sys::fuzz_target!(init: common::use_one_thread(), |bytes: &[u8]| {
    let [shape, method, flags, rest @ ..] = bytes else { return };
    let (d, has) = (usize::from(shape % 4) + 1, |bit: u8| flags >> bit & 1 == 1);
    let mut points = common::grid_points(rest, d, (shape | 3, common::step(shape / 4)), 120);
    if has(0) {
        // Directions make a sphere, which random bytes would hardly ever do.
        let centred = rest.chunks_exact(d).take(120).map(|row| Vec::from_iter(row.iter().map(|&x| f64::from(x) - 127.5)));
        let unit = |row: Vec<f64>| Vec::from_iter(row.iter().map(|x| x / delone::geom::kernel::dot(&row, &row).sqrt()));
        points = Points::from_rows(centred.map(unit)).unwrap_or(points);
    }
    let mut options = Options::default().with_effort(2);
    options = options.with_method([Method::Tangential, Method::Cocone, Method::Witness][usize::from(method % 3)]);
    options = if has(1) { options.with_boundary() } else { options };
    options = if has(2) { options.with_dimension(usize::from(method / 4 % 4)) } else { options };
    options = if has(3) { options.with_landmarks(usize::from(method / 8)) } else { options };
    options = if has(4) && has(5) { options.with_scale(f64::from(*method) / 200.0) } else { options };
    let garbled = DistanceFn::new(points.len(), |a, b| points.distance(a, b) * f64::from(rest[(a + b) % rest.len()] % 4));
    let result = match (has(6), has(7)) {
        (false, false) => options.run(&points),
        (false, true) => return drop(DimensionOptions::default().run(&points)),
        (true, false) => options.run_on_distances(&points),
        (true, true) => return drop(options.run_on_distances(&garbled)),
    };
    let Ok(found) = result.map_err(|error| error.to_string()) else { return };
    assert_eq!(found.is_certified(), found.faults().is_empty());
    for part in found.parts().iter().filter(|part| part.is_certified()) {
        let certificate = if has(1) { certify_with_boundary(part.complex(), &points) } else { certify(part.complex(), &points) };
        assert!(certificate.unwrap().manifold_faults().is_empty());
    }
});
