//! Queries and rays against the half-spaces as given.

mod common;

use common::*;
use delone_geom::kernel::{distance, dot};
use delone_geom::{Aabb, Control, Points};
use delone_macbeath::{Envelope, Error, Membership, Method, Options, Polytope, Witness};
use rand::RngExt;

fn hierarchy(eps: f64) -> Options {
    Options::default().with_eps(eps).with_method(Method::Macbeath)
}

fn round(radii: &[f64], count: usize) -> Polytope {
    Polytope::new(&tangents(radii, count, 3.0 * radii[0], &mut seeded(1))).unwrap()
}

fn cube(d: usize) -> Polytope {
    Polytope::new(&Aabb::new(vec![0.0; d], vec![1.0; d]).unwrap().half_spaces()).unwrap()
}

fn cases() -> Vec<(Polytope, f64)> {
    vec![
        (cube(1), 1e-3),
        (cube(2), 1e-8),
        (cube(3), 1e-3),
        (cube(3), 1.0),
        (Polytope::new(&simplex(4)).unwrap(), 0.1),
        (round(&[1.0, 1.0], 2000), 1e-5),
        (round(&[1e-9, 2e-9], 10_000), 0.02),
        (round(&[1e9, 1e7, 1e11], 1000), 3e-3),
        (round(&[1.0, 2.0, 3.0, 4.0], 500), 0.03),
        (round(&[1.0; 5], 300), 0.2),
    ]
}

/// The largest expansion that `eps` diameters allow any body, whose diameter is at most twice its radius. The test on
/// the cube's corners checks the distance itself.
fn outer_gauge(eps: f64) -> f64 {
    1.0 + 2.0 * eps
}

fn near_boundary(body: &Polytope, eps: f64, random: &mut Random) -> Vec<f64> {
    let offset = (eps * 10f64.powf(random.random_range(-3.0..1.0))).min(if random.random() { 0.999 } else { 9.0 });
    at_gauge(body, if offset < 1.0 && random.random() { 1.0 - offset } else { 1.0 + offset }, random)
}

#[test]
fn answers_and_witnesses_keep_the_guarantee_and_seldom_fall_back() {
    for (case, (body, eps)) in cases().into_iter().enumerate() {
        for method in [Method::Macbeath, Method::Scan] {
            let (membership, random) = (hierarchy(eps).with_method(method).run(&body).unwrap(), &mut seeded(2));
            assert_eq!(membership.report().method, method);
            let mut fallbacks = 0;
            for query in 0..2000 {
                let point =
                    if query % 10 == 1 { at_gauge(&body, 1.0, random) } else { near_boundary(&body, eps, random) };
                let (answer, truth) = (membership.query(&point).unwrap(), gauge(&body, &point));
                assert!(if answer.is_inside { truth <= outer_gauge(eps) } else { truth > 1.0 }, "case {case}");
                fallbacks += usize::from(answer.is_exact_fallback);
                match (query < 100).then(|| membership.witness(&point).unwrap()) {
                    Some(Witness::Inside(ellipsoid)) => {
                        assert!(answer.is_inside && ellipsoid.gauge(&point).unwrap() <= 1.0 + 1e-6, "case {case}");
                        assert!(reach(&body, &ellipsoid) <= outer_gauge(eps), "case {case}");
                    }
                    Some(Witness::Outside(row)) => {
                        let side = &body.half_spaces()[row as usize];
                        assert!(!answer.is_inside && dot(side.normal(), &point) > side.offset(), "case {case}");
                    }
                    None => {}
                }
            }
            assert!(fallbacks < 20, "{fallbacks} fallbacks in case {case}");
        }
    }
}

#[test]
fn the_corners_and_edges_of_a_cube_are_covered_to_the_true_distance() {
    let (eps, random, mut fallbacks) = (1e-3, &mut seeded(1), 0);
    let membership = hierarchy(eps).run(&cube(3)).unwrap();
    for query in 0..20_000 {
        let mut point = [(); 3].map(|()| f64::from(random.random::<bool>()) + eps * random.random_range(-3.0..3.0));
        point[0] = if query % 2 == 0 { point[0] } else { random.random() };
        let nearest = point.map(|x| x.clamp(0.0, 1.0));
        let answer = membership.query(&point).unwrap();
        assert!(membership.contains(&nearest).unwrap());
        assert!(!answer.is_inside || distance(&point, &nearest) <= eps * 3f64.sqrt());
        fallbacks += usize::from(answer.is_exact_fallback);
    }
    assert!(fallbacks < 200, "{fallbacks} fallbacks");
}

#[test]
fn a_ray_ends_on_a_facet_just_after_its_exit() {
    for (case, (body, eps)) in cases().into_iter().enumerate() {
        for method in [Method::Macbeath, Method::Scan] {
            let (membership, random) = (hierarchy(eps).with_method(method).run(&body).unwrap(), &mut seeded(3));
            let mut fallbacks = 0;
            for _ in 0..500 {
                let origin = at_gauge(&body, random.random_range(0.0..0.999), random);
                let ray = stretched(body.inscribed_ellipsoid(), random);
                let (hit, truth) = (membership.shoot(&origin, &ray).unwrap(), exit(&body, &origin, &ray));
                let side = &body.half_spaces()[hit.half_space as usize];
                let crossing = (side.offset() - dot(side.normal(), &origin)) / dot(side.normal(), &ray);
                assert!(
                    (hit.parameter / crossing - 1.0).abs() < 1e-6 && hit.parameter >= truth * (1.0 - 1e-6),
                    "case {case}"
                );
                let most = if method == Method::Scan { 1.0 + 1e-8 } else { outer_gauge(eps) };
                assert!(gauge(&body, &along(&origin, hit.parameter, &ray)) <= most, "case {case}");
                fallbacks += usize::from(hit.is_exact_fallback);
            }
            assert!(fallbacks < 25, "{fallbacks} fallbacks in case {case}");
        }
    }
}

#[test]
fn a_thin_body_takes_as_many_nodes_as_a_round_one() {
    let [ball, needle] = [[1.0; 3], [1.0, 1.0, 1e4]].map(|radii| hierarchy(0.01).run(&round(&radii, 3000)).unwrap());
    assert!((needle.report().nodes as f64 / ball.report().nodes as f64 - 1.0).abs() < 0.1);
}

#[test]
fn very_many_half_spaces_are_reduced_first() {
    assert!(hierarchy(0.02).run(&round(&[1.0, 2.0], 10_000)).unwrap().report().half_spaces < 200);
}

#[test]
fn a_batch_is_its_queries_on_any_number_of_threads() {
    fn is_shared<T: Send + Sync>() {}
    let _ = (is_shared::<Membership>, is_shared::<Envelope>, is_shared::<Polytope>);
    let (body, random) = (round(&[1.0, 2.0, 3.0], 500), &mut seeded(1));
    let queries = Points::from_rows((0..5000).map(|_| near_boundary(&body, 0.01, random))).unwrap();
    let membership = hierarchy(0.01).run(&body).unwrap();
    let single: Vec<_> = queries.iter().map(|point| membership.query(point).unwrap()).collect();
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let batch = pool.install(|| hierarchy(0.01).run(&body)?.query_all(&queries, &Control::default())).unwrap();
        assert!(batch.inside.iter().zip(&single).all(|(&is_inside, answer)| is_inside == answer.is_inside));
        assert_eq!(batch.exact_fallbacks, single.iter().filter(|answer| answer.is_exact_fallback).count());
    }
}

#[test]
fn auto_scans_for_few_facets_few_queries_and_high_dimension() {
    let choice = |body: &Polytope, queries| {
        let membership = Options::default().with_eps(0.01).with_expected_queries(queries).run(body).unwrap();
        let random = &mut seeded(1);
        assert!(membership.contains(&at_gauge(body, 0.999, random)).unwrap());
        assert!(!membership.contains(&at_gauge(body, 1.03, random)).unwrap());
        membership.report().method
    };
    let many = round(&[1.0; 3], 20_000);
    assert_eq!([choice(&many, 1_000_000), choice(&many, 100)], [Method::Macbeath, Method::Scan]);
    for body in [cube(3), cube(30), round(&[1.0; 8], 1000), round(&[1.0; 20], 300)] {
        assert_eq!(choice(&body, 1_000_000), Method::Scan);
    }
}

#[test]
fn a_hierarchy_past_its_limit_suggests_an_eps_that_fits() {
    for body in [round(&[1.0; 3], 5000), cube(4)] {
        let error = hierarchy(1e-5).with_node_limit(3000).run(&body).unwrap_err();
        let Error::TooLarge { limit: 3000, fitting: Some(eps), .. } = error else { panic!("{error}") };
        assert!((100..=3000).contains(&hierarchy(eps).with_node_limit(3000).run(&body).unwrap().report().nodes));
    }
}

#[test]
fn bad_parameters_and_queries_are_refused() {
    let body = cube(2);
    for eps in [0.0, -1.0, 1.5, f64::NAN] {
        assert!(matches!(hierarchy(eps).run(&body), Err(Error::OutOfRange { what: "eps", .. })));
    }
    let Err(Error::TooFine { least, .. }) = hierarchy(1e-300).run(&body) else { panic!("the eps was taken") };
    assert!(hierarchy(least).run(&body).unwrap().contains(&[1.0, 1.0]).unwrap());
    assert!(matches!(hierarchy(0.5).run(&cube(9)), Err(Error::TooManyDimensions { dimension: 9, .. })));
    let control = Control::default();
    let listener = control.clone();
    let cancelled = hierarchy(0.01).with_control(control.with_progress(move |_| listener.cancel())).run(&body);
    assert!(matches!(cancelled, Err(Error::Cancelled(_))));

    for method in [Method::Macbeath, Method::Scan] {
        let membership = hierarchy(0.01).with_method(method).run(&body).unwrap();
        assert!(matches!(membership.contains(&[0.0; 3]), Err(Error::WrongDimension { expected: 2, found: 3, .. })));
        assert!(matches!(membership.contains(&[0.0, f64::NAN]), Err(Error::NotFinite { index: 1, .. })));
        let wrong = Points::from_rows([[0.0; 3]]).unwrap();
        assert!(matches!(membership.query_all(&wrong, &Control::default()), Err(Error::WrongDimension { .. })));
        assert_eq!(membership.witness(&[f64::MAX, -1e300]), Ok(Witness::Outside(1)));
        assert!(matches!(membership.shoot(&[2.0, 0.5], &[1.0, 0.0]), Err(Error::NotInside { row: 1, .. })));
        assert!(matches!(membership.shoot(&[0.5, 0.5], &[0.0, 0.0]), Err(Error::OutOfRange { .. })));
    }
}
