//! The lemmas of chapter 3 of Abdelkader, "Adaptive sampling for geometric approximation", on random bodies.

mod common;

use common::*;
use delone_geom::kernel::dot;
use delone_macbeath::{Method, Node, Options, Polytope};
use rand::RngExt;

const SLACK: f64 = 1.0 + 1e-7;

/// The least λ with `point` in M^λ(`centre`), from the definition.
fn region_gauge(body: &Polytope, centre: &[f64], point: &[f64]) -> f64 {
    let step = along(point, -1.0, centre);
    1.0 / exit(body, centre, &step).min(exit(body, centre, &along(centre, -1.0, point)))
}

fn inner(body: &Polytope, random: &mut Random) -> Vec<f64> {
    at_gauge(body, 1.0 - 10f64.powf(random.random_range(-4.0..0.0)), random)
}

#[test]
fn a_region_is_the_body_cut_by_its_reflection_and_scaled() {
    for (body, mut random) in (0..30).map(lopsided) {
        let (x, scale) = (inner(&body, &mut random), random.random_range(0.1..3.0));
        let region = body.macbeath_region(&x, scale).unwrap();
        for _ in 0..20 {
            assert!((region_gauge(&body, &x, &at_gauge(&region, 1.0, &mut random)) / scale - 1.0).abs() < 1e-7);
        }
    }
}

#[test]
fn an_expansion_of_a_region_contains_those_that_overlap_it() {
    for (body, mut random) in (0..60).map(lopsided) {
        let (scale, alpha) = (random.random_range(0.05..0.9), random.random_range(0.1..3.0));
        let x = inner(&body, &mut random);
        let shared = at_gauge(&body.macbeath_region(&x, scale).unwrap(), 1.0, &mut random);
        // Go from the shared point about as far as the region there still reaches back.
        let ray = stretched(&body.macbeath_ellipsoid(&shared, 1.0).unwrap(), &mut random);
        let steps = (1..200).map(|i| along(&shared, 0.9f64.powi(i) * exit(&body, &shared, &ray), &ray));
        let y = { steps }.find(|y| region_gauge(&body, y, &shared) <= scale).unwrap();
        let (beta, other) =
            ((2.0 + alpha * (1.0 + scale)) / (1.0 - scale), body.macbeath_region(&y, alpha * scale).unwrap());
        assert!((0..50).all(|_| region_gauge(&body, &x, &at_gauge(&other, 1.0, &mut random)) <= beta * scale * SLACK));
    }
}

#[test]
fn a_region_is_nested_between_two_hilbert_balls() {
    for (body, mut random) in (0..60).map(lopsided) {
        let (x, scale) = (inner(&body, &mut random), random.random_range(0.05..0.95f64));
        let region = body.macbeath_region(&x, scale).unwrap();
        for _ in 0..50 {
            let distance = 2.0 * body.hilbert_distance(&x, &at_gauge(&region, 1.0, &mut random)).unwrap();
            assert!(scale.ln_1p() <= distance * SLACK && distance <= ((1.0 + scale) / (1.0 - scale)).ln() * SLACK);
        }
    }
}

#[test]
fn the_hilbert_distance_is_the_cross_ratio_and_a_metric() {
    for (body, mut random) in (0..60).map(lopsided) {
        let [x, y, z] = [(); 3].map(|()| inner(&body, &mut random));
        let distance = |a: &[f64], b: &[f64]| body.hilbert_distance(a, b).unwrap();
        let (ahead, behind) = (exit(&body, &x, &along(&y, -1.0, &x)), exit(&body, &x, &along(&x, -1.0, &y)));
        assert!((2.0 * distance(&x, &y) - ((behind + 1.0) / behind * ahead / (ahead - 1.0)).ln()).abs() < 1e-7);
        assert!(distance(&x, &z) <= (distance(&x, &y) + distance(&z, &y)) * SLACK && distance(&x, &x) == 0.0);
    }
}

#[test]
fn a_region_grows_with_the_expansion_and_no_faster() {
    for (body, mut random) in (0..30).map(lopsided) {
        let (x, expansion) = (inner(&body, &mut random), 10f64.powf(random.random_range(-4.0..0.0)));
        let [fine, coarse] = [1.0, 2.0].map(|factor| body.expanded(factor * expansion).unwrap());
        assert!((gauge(&body, &at_gauge(&fine, 1.0, &mut random)) - 1.0 - expansion).abs() < 1e-9);
        let region = coarse.macbeath_region(&x, 1.0).unwrap();
        for _ in 0..50 {
            let scale = region_gauge(&fine, &x, &at_gauge(&region, 1.0, &mut random));
            assert!(1.0 <= scale * SLACK && scale <= 2.0 * SLACK);
        }
    }
}

#[test]
fn johns_ellipsoids_sandwich_a_region_and_the_body() {
    for (body, mut random) in (0..60).map(lopsided) {
        let (x, d) = (inner(&body, &mut random), body.dimension() as f64);
        let (region, ellipsoid) = (body.macbeath_region(&x, 0.5).unwrap(), body.macbeath_ellipsoid(&x, 0.5).unwrap());
        let canonical = body.canonical().unwrap();
        assert!(reach(&region, &ellipsoid) <= SLACK && reach(&body, body.inscribed_ellipsoid()) <= SLACK);
        for _ in 0..200 {
            assert!(ellipsoid.gauge(&at_gauge(&region, 1.0, &mut random)).unwrap() <= d.sqrt() * 1.001);
            let point = at_gauge(&canonical, 1.0, &mut random);
            assert!((1.0 / SLACK..d * 1.03).contains(&dot(&point, &point).sqrt()));
        }
    }
}

#[test]
fn the_largest_ellipsoid_in_a_simplex_has_its_corners_at_d_radii() {
    for d in 1..=6 {
        let body = Polytope::new(&simplex(d)).unwrap();
        for corner in 0..=d {
            let corner: Vec<f64> = (0..d).map(|j| f64::from(j == corner)).collect();
            assert!((body.inscribed_ellipsoid().gauge(&corner).unwrap() / d as f64 - 1.0).abs() < 0.02);
        }
    }
}

#[test]
fn each_level_packs_the_boundary_and_covers_the_rays_within_its_expanded_body() {
    let round = Polytope::new(&tangents(&[1.0, 2.0, 3.0], 500, 0.0, &mut seeded(1))).unwrap();
    for (body, mut random) in [lopsided(3), lopsided(4), (round, seeded(2))] {
        let levels =
            Options::default().with_eps(0.02).with_method(Method::Macbeath).run(&body).unwrap().levels().unwrap();
        for (depth, level) in levels.iter().enumerate() {
            for (place, node) in level.nodes.iter().enumerate() {
                assert!((gauge(&body, node.ellipsoid.centre()) - 1.0).abs() < 1e-9);
                assert!(reach(&body, &node.ellipsoid) <= 1.0 + level.expansion);
                let apart = |earlier: &Node| earlier.ellipsoid.gauge(node.ellipsoid.centre()).unwrap();
                assert!(level.nodes[..place].iter().all(|earlier| apart(earlier) > 0.25));
                assert_eq!(node.children.is_empty(), depth + 1 == levels.len());
                assert!(node.children.len() < 60);
                assert!(node.children.iter().all(|&child| (child as usize) < levels[depth + 1].nodes.len()));
            }
            let meets = |node: &Node, ray: &[f64]| {
                let side = &body.half_spaces()[node.half_space as usize];
                let parameter = (side.offset() - dot(side.normal(), body.centre())) / dot(side.normal(), ray);
                parameter > 0.0 && node.ellipsoid.gauge(&along(body.centre(), parameter, ray)).unwrap() <= 1.0
            };
            let is_covered = |ray: &Vec<f64>| level.nodes.iter().any(|node| meets(node, ray));
            assert!(
                (0..500).map(|_| stretched(body.inscribed_ellipsoid(), &mut random)).filter(is_covered).count() >= 495
            );
        }
    }
}

#[test]
fn size_and_height_grow_as_the_theorem_says() {
    for (radii, eps) in [(&[1.0; 2][..], 1e-3), (&[1.0; 3][..], 0.04)] {
        let body = Polytope::new(&tangents(radii, 10_000, 0.0, &mut seeded(1))).unwrap();
        let [coarse, fine] = [eps, eps / 16.0]
            .map(|eps| Options::default().with_eps(eps).with_method(Method::Macbeath).run(&body).unwrap());
        let slope = (fine.report().nodes as f64 / coarse.report().nodes as f64).log(16.0);
        assert!((slope - (radii.len() - 1) as f64 / 2.0).abs() < 0.12, "the slope is {slope}");
        assert_eq!(fine.report().levels, coarse.report().levels + 4);
    }
}
