//! What cannot be done is refused with its cause, and nothing runs for ever.

mod soup;

use std::sync::{Arc, Mutex};

use delone_geom::Control;
use delone_geom::kernel::distance;
use delone_vorocrust::{Error, Options};
use soup::{Triangle, cuboid, mapped, surface};

fn refusal(options: Options) -> Error {
    options.run(&surface(&cuboid([0.0; 3], [1.0; 3]))).unwrap_err()
}

#[test]
fn options_out_of_range_are_named() {
    type Setter = fn(Options, f64) -> Options;
    let setters: [(&str, Setter, f64); 4] = [
        ("size", Options::with_size, -1.0),
        ("angle", Options::with_angle, 90.0),
        ("Lipschitz", Options::with_lipschitz, 1.0),
        ("tolerance", Options::with_tolerance, 1.5),
    ];
    for (word, set, beyond) in setters {
        for value in [0.0, f64::NAN, beyond] {
            let error = refusal(set(Options::default(), value));
            assert!(matches!(error, Error::BadOption { name, .. } if name.contains(word)), "{error}");
        }
    }
}

#[test]
fn a_size_below_the_precision_of_the_coordinates_is_refused() {
    let error = refusal(Options::default().with_size_near_point(&[0.5; 3], 1e-13));
    assert!(matches!(error, Error::BadOption { value: 1e-13, .. }), "{error}");
}

#[test]
fn a_limit_that_no_estimate_foresaw_gives_the_place() {
    // Too little of the boundary is near the gap for a few random points to find it.
    let boxes = [cuboid([0.0; 3], [1.0; 3]), cuboid([1.0 + 3e-5; 3], [2.0; 3])].concat();
    let error = Options::default().with_cell_limit(1500).run(&surface(&boxes)).unwrap_err();
    assert!(matches!(error, Error::CellLimit { limit: 1500, .. }), "{error}");
}

#[test]
fn a_size_function_that_fails_is_reported_with_the_place() {
    for bad in [0.0, -1.0, f64::NAN] {
        let error = refusal(Options::default().with_size_fn(move |point| if point[0] > 0.5 { bad } else { 1.0 }));
        assert!(matches!(error, Error::BadSize { place, .. } if place.coordinates()[0] > 0.5), "{error}");
    }
}

#[test]
fn too_many_cells_are_refused_before_they_are_made() {
    for options in [Options::default().with_size(1e-4), Options::default().with_size(0.02).with_cell_limit(10_000)] {
        let error = refusal(options);
        assert!(matches!(error, Error::TooManyCells { estimate, limit, .. } if estimate > limit as f64), "{error}");
    }
    let foil = Options::default().run(&surface(&cuboid([0.0; 3], [1.0, 1.0, 1e-5]))).unwrap_err();
    assert!(matches!(foil, Error::TooManyCells { .. }), "{foil}");
}

#[test]
fn a_tight_tolerance_is_met_by_keeping_a_fold_or_refused() {
    // The top is folded along its diagonal by too little to make a crease.
    let roof =
        |depth: f64| surface(&mapped(&cuboid([0.0; 3], [1.0; 3]), |[x, y, z]| [x, y, z * (1.0 + depth * x * y)]));
    for (depth, tolerance) in [(0.2, 1e-4), (0.2, 1e-12), (1e-6, 1e-10)] {
        let meshing = Options::default().with_tolerance(tolerance).run(&roof(depth)).unwrap();
        assert!(meshing.is_valid() && meshing.mesh().cells().len() < 2000);
        assert!((meshing.mesh().region_volumes()[0] - 1.0 - depth / 3.0).abs() < 1e-12);
        assert_eq!(meshing.mesh().patch_names().len(), 6);
    }
    // A pebble with no sharp edge is coarse at the default tolerance, and not at a tight one.
    let mut pebble = cuboid([-1.0; 3], [1.0; 3]);
    for _ in 0..3 {
        let middle = |a: [f64; 3], b: [f64; 3]| [0, 1, 2].map(|i| (a[i] + b[i]) / 2.0);
        let quarters = |[a, b, c]: Triangle| {
            let [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
            [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
        };
        pebble = pebble.into_iter().flat_map(quarters).collect();
    }
    let pebble = surface(&mapped(&pebble, |point| point.map(|x| x / distance(&point, &[0.0; 3]))));
    let options = Options::default().with_cell_limit(3000);
    assert!(options.run(&pebble).unwrap().is_valid());
    let error = options.with_tolerance(1e-8).run(&pebble).unwrap_err();
    assert!(matches!(error, Error::TooManyCells { cause, .. } if cause.contains("tolerance")), "{error}");
}

#[test]
fn a_gap_too_fine_for_the_coordinates_gives_its_place() {
    let boxes = [cuboid([0.0; 3], [1.0; 3]), cuboid([1.0 + 1e-5; 3], [2.0; 3])].concat();
    let error = Options::default().run(&surface(&mapped(&boxes, |point| point.map(|x| x + 1e7)))).unwrap_err();
    let is_at_gap = |point: &[f64]| point.iter().all(|x| (x - 1e7 - 1.0).abs() < 1e-3);
    assert!(matches!(error, Error::OutOfBudget { place, .. } if is_at_gap(place.coordinates())), "{error}");
}

#[test]
fn the_phases_are_reported_and_can_be_cancelled() {
    let stages = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&stages);
    let control = Control::default().with_progress(move |progress| heard.lock().unwrap().push(progress.stage));
    let options = Options::default().with_control(control.clone());
    options.run(&surface(&cuboid([0.0; 3], [1.0; 3]))).unwrap();
    let phases = ["protecting corners", "protecting creases", "covering patches", "removing slivers"];
    let firsts = phases.map(|phase| stages.lock().unwrap().iter().position(|&stage| stage == phase).unwrap());
    assert!(firsts.is_sorted());
    control.cancel();
    assert!(matches!(refusal(options), Error::Cancelled(_)));
}
