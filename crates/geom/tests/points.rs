//! Points are checked once, at the entry.

use std::sync::{Arc, Mutex};

use delone_geom::{Aabb, Cancelled, Control, Error, HalfSpace, Points, TriangleSurface};

#[test]
fn bad_rows_are_refused_with_their_place() {
    assert_eq!(Points::from_rows([vec![0.0, 1.0], vec![2.0]]), Err(Error::Ragged { row: 1, expected: 2, found: 1 }));
    assert_eq!(Points::from_slice(&[0.0; 7], 3), Err(Error::Ragged { row: 2, expected: 3, found: 1 }));
    assert_eq!(Points::from_slice(&[], 0), Err(Error::ZeroDimension));
    let error = Points::from_arrays(&[[0.0, 1.0], [2.0, f64::NAN]]).unwrap_err();
    assert_eq!(error.to_string(), "row 1, column 1: NaN is not a finite number");
}

#[test]
fn repeats_name_the_first_equal_row() {
    let points =
        Points::from_rows((0..5000).map(|i| [f64::from(i % 1000), if i % 3 == 0 { -0.0 } else { 0.0 }])).unwrap();
    let repeats: Vec<_> = points.repeats().iter().map(|repeat| (repeat.row, repeat.first)).collect();
    assert_eq!(repeats, (1000..5000).map(|row| (row, row % 1000)).collect::<Vec<_>>());
}

#[test]
fn scaling_is_exact_and_only_where_needed() {
    for (largest, changes) in [(1e-310, true), (1e-300, true), (4e6, false), (0.0, false), (f64::MAX, true)] {
        let points = Points::from_rows([[largest, -largest / 4.0]]).unwrap();
        let (scaled, factor) = points.well_scaled();
        assert_eq!(factor != 1.0, changes);
        assert!(scaled[0][0] == 0.0 || scaled[0][0].powi(4).is_normal());
        assert_eq!([scaled[0][0] / factor, scaled[0][1] / factor], points[0]);
    }
}

#[test]
fn regions_and_surfaces_are_checked() {
    let bounds = Points::from_rows([[1.0, -2.0], [4.0, 2.0]]).unwrap().bounds().unwrap();
    assert_eq!((bounds.diagonal(), bounds.volume()), (5.0, 12.0));
    assert!(bounds.contains(&[1.0, 0.0]) && !bounds.contains(&[0.0, 0.0]));
    assert_eq!(bounds.half_spaces()[2], HalfSpace::new([0.0, -1.0], 2.0).unwrap());
    assert_eq!(Aabb::new([0.0, 3.0], [1.0, 2.0]), Err(Error::BadBox { axis: 1, min: 3.0, max: 2.0 }));
    assert_eq!(HalfSpace::new([0.0, 0.0], 1.0), Err(Error::BadHalfSpace));
    let surface = TriangleSurface::new(Points::from_slice(&[0.0; 9], 3).unwrap(), vec![[0, 1, 2], [0, 3, 1]]);
    assert_eq!(surface, Err(Error::MissingVertex { triangle: 1, vertex: 3, count: 3 }));
}

#[test]
fn a_stage_reports_until_it_is_cancelled() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    let control = Control::default().with_progress(move |progress| log.lock().unwrap().push(progress.done));
    let stage = control.stage("work", 5);
    assert_eq!(stage.advance(3), Ok(()));
    control.clone().cancel();
    assert_eq!(stage.advance(3), Err(Cancelled));
    assert_eq!(*seen.lock().unwrap(), [0, 3, 5]);
}
