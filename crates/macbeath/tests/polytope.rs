//! Making polytopes: inner points, hulls, redundancy, and what is refused.

mod common;

use common::*;
use delone_geom::kernel::dot;
use delone_geom::{Aabb, Control, HalfSpace, Points};
use delone_macbeath::{Error, Polytope};
use rand::RngExt;

/// The refusal, whose message must name this cause and no other.
fn refusal(half_spaces: &[HalfSpace], cause: &str) -> Error {
    let error = Polytope::new(half_spaces).unwrap_err();
    let named: Vec<_> =
        ["empty", "unbounded", "flat"].into_iter().filter(|word| error.to_string().contains(word)).collect();
    assert_eq!(named, [cause], "{error}");
    error
}

#[test]
fn an_empty_body_names_the_rows_that_contradict() {
    let square = sides(&[([1.0, 0.0], -1.0), ([-1.0, 0.0], -1.0), ([0.0, 1.0], 1.0), ([0.0, -1.0], 1.0)]);
    assert_eq!(refusal(&square, "empty"), Error::Empty { rows: vec![0, 1] });
    assert_eq!(refusal(&square[..2], "empty"), Error::Empty { rows: vec![0, 1] });
}

#[test]
fn an_open_body_gives_a_direction_without_end() {
    let quadrant = sides(&[([-1.0, 0.0], -1.0), ([-1.0, 0.0], -4.0), ([0.0, 1.0], 1.0), ([0.0, 1.0], 4.0)]);
    let strip = sides(&[([1.0, 3.0], 1.0), ([-1.0, -3.0], 1.0), ([3.0, -1.0], 0.0)]);
    let mut open = vec![quadrant, strip[..1].to_vec(), strip[..2].to_vec(), strip];
    for d in 2..7 {
        let (random, axis) = (&mut seeded(d as u64), direction(d, &mut seeded(0)));
        open.push(
            tangents(&vec![1.0; d], 200, 3.0, random)
                .into_iter()
                .filter(|side| dot(side.normal(), &axis) < 0.0)
                .collect(),
        );
        let wall = |normal: Vec<f64>| HalfSpace::new(along(&normal, -dot(&normal, &axis), &axis), 1.0).unwrap();
        open.push((0..100).map(|_| wall(direction(d, random))).collect());
    }
    for half_spaces in open {
        let Error::Unbounded { direction } = refusal(&half_spaces, "unbounded") else { panic!("another error") };
        assert!((dot(&direction, &direction) - 1.0).abs() < 1e-9);
        assert!(half_spaces.iter().all(|side| dot(side.normal(), &direction) < 1e-9));
    }
}

#[test]
fn a_flat_body_gives_its_equality() {
    for seed in 0..40 {
        let (body, mut random) = lopsided(seed);
        let (plane, mut half_spaces) = (direction(body.dimension(), &mut random), body.half_spaces().to_vec());
        let level = dot(&plane, body.centre());
        let scaled = |factor: f64| HalfSpace::new(plane.iter().map(|x| factor * x).collect::<Vec<_>>(), factor * level);
        half_spaces.extend([scaled(3.0).unwrap(), scaled(-0.7).unwrap()]);
        let Error::Flat { normal, offset } = refusal(&half_spaces, "flat") else { panic!("another error") };
        assert!(
            (dot(&normal, &plane).abs() - 1.0).abs() < 1e-12 && (dot(&normal, body.centre()) - offset).abs() < 1e-12
        );
    }
    refusal(&sides(&[([1.0, 0.0], 0.0), ([0.0, 1.0], 0.0), ([-1.0, -1.0], 0.0)]), "flat");
}

#[test]
fn degenerate_systems_get_the_same_verdict_after_a_reflection() {
    let verdict = |half_spaces: &[HalfSpace]| {
        let body = Polytope::new(half_spaces).and_then(|body| body.without_redundant(&Control::default()));
        assert_ne!(body.as_ref().err(), Some(&Error::IllConditioned), "{half_spaces:?}");
        body.map(|body| body.half_spaces().len()).map_err(|error| std::mem::discriminant(&error))
    };
    let random = &mut seeded(1);
    for d in (2..5).cycle().take(3000) {
        let mut small = |from: i32| f64::from(random.random_range(from..3));
        let mut side =
            |_| HalfSpace::new((0..d).map(|_| small(-2)).collect::<Vec<_>>(), small(-1).max(small(0) - 1.0)).ok();
        let (given, mirror): (Vec<_>, _) = ((0..4 * d).filter_map(&mut side).collect(), direction(d, random));
        let reflect = |side: &HalfSpace| {
            HalfSpace::new(along(side.normal(), -2.0 * dot(side.normal(), &mirror), &mirror), side.offset()).unwrap()
        };
        assert_eq!(verdict(&given), verdict(&given.iter().map(reflect).collect::<Vec<_>>()), "{given:?}");
    }
}

#[test]
fn ragged_and_missing_rows_are_refused() {
    assert_eq!(Polytope::new(&[]).unwrap_err(), Error::NoHalfSpaces);
    let ragged = [simplex(2), simplex(3)].concat();
    assert_eq!(Polytope::new(&ragged).unwrap_err(), Error::Ragged { row: 3, expected: 2, found: 3 });
    assert!(matches!(Polytope::new(&simplex(200)), Err(Error::TooManyDimensions { dimension: 200, .. })));
}

#[test]
fn the_centre_is_found_at_any_scale_and_among_far_half_spaces() {
    for scale in [1e-150, 1e-9, 1.0, 1e9, 1e150] {
        let mut half_spaces =
            Aabb::new([3.0 * scale; 3], [5.0 * scale, 3.0001 * scale, 1e3 * scale]).unwrap().half_spaces();
        half_spaces.insert(0, HalfSpace::new([1.0, 2.0, 3.0], 1e30 * scale).unwrap());
        let body = Polytope::new(&half_spaces).unwrap();
        assert!(gauge(&body, &[4.0 * scale, 3.00005 * scale, 501.5 * scale]) < 0.02);
    }
}

#[test]
fn each_cut_may_take_the_centre_away() {
    let (mut body, mut random) = lopsided(1);
    for _ in 0..25 {
        let (normal, old) = (direction(3, &mut random), body.centre().to_vec());
        let beyond = along(&old, -0.1 * exit(&body, &old, &along(&[0.0; 3], -1.0, &normal)), &normal);
        body = body.cut(HalfSpace::new(normal.clone(), dot(&normal, &beyond)).unwrap()).unwrap();
        assert!(gauge(&body, &old) > 1.0 && reach(&body, body.inscribed_ellipsoid()) < 1.0 + 1e-6);
        assert!(body.half_spaces().iter().all(|side| dot(side.normal(), body.centre()) < side.offset()));
    }
}

#[test]
fn redundant_half_spaces_go_and_no_others() {
    for d in 2..6 {
        let random = &mut seeded(d as u64);
        let needed = tangents(&[1.0, 50.0, 0.1, 2.0, 3.0][..d], 120, 3.0, random);
        let mut all = needed.clone();
        // The sum of two half-spaces holds their intersection, and touches the body where they meet.
        for _ in 0..300 {
            let [a, b] = [(); 2].map(|()| &needed[random.random_range(0..needed.len())]);
            all.push(HalfSpace::new(along(a.normal(), 1.0, b.normal()), a.offset() + b.offset()).unwrap());
        }
        assert_eq!(Polytope::new(&all).unwrap().without_redundant(&Control::default()).unwrap().half_spaces(), needed);
    }
}

#[test]
fn a_reduced_body_has_few_half_spaces_and_is_close() {
    for (radii, expansion, most) in [(&[1.0, 9.0][..], 1e-3, 200), (&[1.0, 2.0, 0.01][..], 0.02, 1000)] {
        let random = &mut seeded(1);
        let body = Polytope::new(&tangents(radii, 10_000, 1.0, random)).unwrap();
        let reduced = body.reduced(expansion, &Control::default()).unwrap();
        assert!(reduced.half_spaces().len() < most, "{} half-spaces", reduced.half_spaces().len());
        assert!(
            (0..1000).all(|_| (1.0 - 1e-9..1.0 + expansion).contains(&gauge(&body, &at_gauge(&reduced, 1.0, random))))
        );
    }
}

#[test]
fn a_hull_holds_its_points_and_has_eulers_number_of_facets() {
    let (random, control) = (&mut seeded(1), Control::default());
    let radius = |i: usize| if i < 100 { 1.0 } else { 0.3 };
    let points = Points::from_rows((0..300).map(|i| along(&[7.0; 3], radius(i), &direction(3, random)))).unwrap();
    let hull = Polytope::from_points(&points, &control).unwrap();
    assert_eq!(hull.half_spaces().len(), 2 * 100 - 4);
    assert!((0..300).all(|i| if i < 100 {
        (gauge(&hull, &points[i]) - 1.0).abs() < 1e-12
    } else {
        gauge(&hull, &points[i]) < 1.0
    }));

    let grid = Points::from_rows((0..81).map(|i| [1, 3, 9, 27].map(|step| 0.1 * f64::from(i / step % 3)))).unwrap();
    assert_eq!(Polytope::from_points(&grid, &control).unwrap().half_spaces().len(), 8);
    let ends = Points::from_rows([[2.0], [5.0], [3.0]]).unwrap();
    assert!((Polytope::from_points(&ends, &control).unwrap().centre()[0] - 3.5).abs() < 0.01);
    let line = Points::from_rows([[0.0, 1.0], [1.0, 2.0], [2.0, 3.0]]).unwrap();
    let Err(Error::Flat { normal, offset }) = Polytope::from_points(&line, &control) else { panic!("not flat") };
    assert!(line.iter().all(|point| (dot(&normal, point) - offset).abs() < 1e-12) && dot(&normal, &normal) > 0.99);
}
