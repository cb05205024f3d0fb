//! The cases of section 6 of the paper, and Theorem 3.1, on generated samples.

use std::f64::consts::TAU;

use delone_cocone::{Error, Options, Space};
use delone_geom::kernel::{distance, dot};
use delone_geom::{Control, Points, principal_angles};
use delone_sampling::FarthestPoints;
use delone_sampling::shapes::Shape;

fn net(dense: &Points, count: usize) -> Points<'static> {
    dense.select(FarthestPoints::default().with_count(count).run(dense).unwrap().rows())
}

fn even(shape: &Shape, count: usize) -> Points<'static> {
    net(&shape.sample(12 * count, 1), count)
}

fn trefoil(count: usize) -> Points<'static> {
    let at = |t: f64| [t.sin() + 2.0 * (2.0 * t).sin(), t.cos() - 2.0 * (2.0 * t).cos(), -(3.0 * t).sin()];
    Points::from_rows((0..count).map(|i| at(TAU * i as f64 / count as f64))).unwrap()
}

/// An even sample of the unit sphere, which comes first, and of its inside.
fn ball(skin: usize, inside: usize) -> Points<'static> {
    // Dropping two coordinates of a uniform sample of a sphere gives one of a ball.
    let dense = Shape::sphere(4).sample(12 * inside, 2);
    let dense = Points::from_rows(dense.iter().map(|p| [0, 1, 2].map(|c| 0.88 * p[c]))).unwrap();
    Points::from_rows(even(&Shape::sphere(2), skin).iter().chain(net(&dense, inside).iter())).unwrap()
}

fn share(dimensions: &[usize], expected: usize) -> f64 {
    dimensions.iter().filter(|&&found| found == expected).count() as f64 / dimensions.len() as f64
}

#[test]
fn a_knot_is_one_closed_curve() {
    let cells = Options::default().run(&trefoil(400)).unwrap();
    assert_eq!((cells.space(), share(&cells.dimensions(), 1)), (Space::Flat(3), 1.0));
    let curve = cells.shape().unwrap().curves().unwrap();
    assert!(curve.len() == 400 && curve.simplices().all(|edge| [1, 399].contains(&edge[0].abs_diff(edge[1]))));
}

#[test]
fn the_rim_of_a_surface_has_dimension_one_and_is_joined_to_it() {
    let (around, rings) = (120, 12);
    let at = |i: usize| {
        let angle = TAU * ((i % around) as f64 + 0.5 * (i / around) as f64) / around as f64;
        [angle.cos(), angle.sin(), 0.045 * (i / around) as f64]
    };
    let cells = Options::default().run(&Points::from_rows((0..around * rings).map(at)).unwrap()).unwrap();
    for (ring, dimensions) in cells.dimensions().chunks(around).enumerate() {
        assert_eq!(share(dimensions, if ring % (rings - 1) == 0 { 1 } else { 2 }), 1.0, "ring {ring}");
    }
    let shape = cells.shape().unwrap();
    let tube = shape.surfaces().unwrap();
    assert_eq!((tube.vertex_count(), tube.betti_numbers()), (around * rings, vec![1, 1, 0]));
    assert!(tube.manifold_faults_with_boundary().unwrap().is_empty());
    assert_eq!(shape.curves().unwrap().betti_numbers(), [2, 2]);
}

#[test]
fn a_scene_gives_its_curve_its_surface_and_its_solid() {
    let (knot, torus, ball) = (trefoil(400), even(&Shape::torus(2.0, 1.0).unwrap(), 4000), ball(800, 1000));
    let moved = |points: &Points, z: f64| Vec::from_iter(points.iter().map(|p| [p[0], p[1], p[2] + z]));
    let scene = Points::from_rows([moved(&knot, -4.0), moved(&torus, 0.0), moved(&ball, 3.0)].concat()).unwrap();
    let cells = Options::default().run(&scene).unwrap();
    let dimensions = cells.dimensions();
    // The skin of the solid comes out as a surface.
    for (rows, expected) in [(0..400, 1), (400..4400, 2), (4400..5200, 2), (5200..6200, 3)] {
        assert!(share(&dimensions[rows.clone()], expected) >= 0.99, "{rows:?}");
    }
    let shape = cells.shape().unwrap();
    let surfaces = shape.surfaces().unwrap();
    assert!(surfaces.manifold_faults().is_empty());
    assert_eq!(surfaces.betti_numbers(), [2, 2, 2]);
    assert_eq!(shape.curves().unwrap().betti_numbers(), [1, 1]);
    let solid = shape.candidates(3).unwrap();
    assert!(solid.vertices()[0] >= 4400 && solid.betti_numbers() == [1, 0, 0, 0]);

    // Lemma 5.1: no candidate is far larger than the spacing, which is about 0.15.
    for candidates in [1, 2, 3].map(|k| shape.candidates(k).unwrap()) {
        let is_small =
            |rows: &[u32]| rows.iter().all(|&row| distance(&scene[rows[0] as usize], &scene[row as usize]) < 0.45);
        assert!(!candidates.is_empty() && candidates.simplices().all(is_small));
    }
}

/// With ε and δ measured against a sample that is 30 times as dense.
#[test]
fn heights_and_poles_obey_theorem_3_1() {
    let wavy = Shape::flat_torus(1).product(&Shape::flat_torus(1));
    for (shape, count) in
        [(Shape::sphere(1), 150), (Shape::sphere(2), 5000), (Shape::torus(2.0, 1.0).unwrap(), 20_000), (wavy, 9000)]
    {
        let dense = shape.sample(30 * count, 1);
        let chosen = FarthestPoints::default().with_count(count).run(&dense).unwrap();
        let (points, k, d) = (dense.select(chosen.rows()), shape.dimension(), shape.ambient_dimension());
        // The feature size of each of these shapes is its reach everywhere. The dense sample has gaps of its own.
        let f = shape.reach();
        let (epsilon, delta) = (1.5 * chosen.covering_radius() / f, chosen.covering_radius() / f);
        let alpha = 2.0 * (epsilon / (1.0 - epsilon)).asin();
        let turn = 0.5 * alpha * (1.0 + 4.0 * ((d - k) as f64).sqrt());
        assert!(turn < 1.0, "the net is too coarse for the theorem to say anything");
        let most = epsilon / (1.0 - epsilon) / turn.cos() * f;

        let cells = Options::default().run(&points).unwrap();
        assert_eq!(cells.space(), Space::Flat(d));
        for row in (0..count).step_by(7) {
            let (found, tangent) = (cells.subpolytopes(row), shape.tangent_frame(&points[row]).unwrap());
            let (short, long) = found.heights().split_at(k);
            assert!(long.len() == d - k && long.iter().all(|&height| height >= f * (1.0 - 1e-9)), "{found:?}");
            assert!(short.iter().all(|height| (0.5 * delta * f..=most).contains(height)), "{found:?}");
            for pole in found.pole_directions().skip(k) {
                assert!(tangent.iter().map(|axis| dot(axis, pole).powi(2)).sum::<f64>().sqrt() <= alpha.sin());
            }
            assert_eq!(found.dimension(), k);
        }
    }
}

#[test]
fn the_heights_of_a_lattice_are_its_half_diagonals() {
    let grid = Points::from_rows((0..125).map(|i| [i % 5, i / 5 % 5 * 2, i / 25 * 2].map(f64::from))).unwrap();
    let cells = Options::default().run(&grid).unwrap();
    let (centre, corner) = (cells.subpolytopes(62), cells.subpolytopes(0));
    assert!((centre.heights()[2] - 1.5).abs() < 1e-12 && centre.dimension() == 3);
    assert!(corner.heights()[2].is_infinite());
    assert!(corner.pole_directions().last().unwrap().iter().all(|&x| x < 0.0));
}

#[test]
fn a_random_sample_of_known_dimension_gives_its_surface_facing_outwards() {
    let points = Shape::sphere(2).sample(3000, 4);
    let cells = Options::default().with_dimension(2).run(&points).unwrap();
    let sphere = cells.shape().unwrap().surfaces().unwrap();
    assert!(sphere.manifold_faults().is_empty() && sphere.vertex_count() == 3000);
    for rows in sphere.simplices() {
        let corners = [&[0.0; 3][..], &points[rows[0] as usize], &points[rows[1] as usize], &points[rows[2] as usize]];
        assert_eq!(delone_predicates::orientation(&corners), delone_predicates::Sign::Positive);
    }
}

#[test]
fn a_shape_in_a_large_space_is_measured_in_its_flat_or_locally() {
    let lifted = Shape::torus(2.0, 1.0).unwrap().lift(40, 1).unwrap();
    let cells = Options::default().run(&even(&lifted, 4000)).unwrap();
    assert_eq!((cells.space(), share(&cells.dimensions(), 2)), (Space::Flat(3), 1.0));
    assert_eq!(cells.shape().unwrap().surfaces().unwrap().betti_numbers(), [1, 2, 1]);

    let points = even(&Shape::rotations(), 6000);
    let cells = Options::default().run(&points).unwrap();
    assert!(cells.space() == Space::Local && share(&cells.dimensions(), 3) > 0.98);
    let frame = cells.subpolytopes(0).tangent_frame().to_vec();
    let truth = Shape::rotations().tangent_frame(&points[0]).unwrap();
    let angles = principal_angles(&Points::from_slice(&frame, 9).unwrap(), &truth).unwrap();
    assert!(angles.iter().all(|&angle| angle < 0.2), "{angles:?}");
    assert_eq!(cells.shape().unwrap().surfaces().unwrap_err(), Error::NoOutside);

    let cells = Options::default().with_local_projection().run(&trefoil(900)).unwrap();
    assert_eq!(cells.shape().unwrap().curves().unwrap().betti_numbers(), [1, 1]);
}

#[test]
fn degenerate_input_gets_an_answer_or_an_error() {
    let line = Points::from_rows([0.0, 1.0, 2.0, 1.0, 3.0].map(|x| [x, 2.0 * x, 5.0])).unwrap();
    let cells = Options::default().run(&line).unwrap();
    assert_eq!((cells.space(), cells.dimensions()), (Space::Flat(1), vec![1; 5]));
    assert_eq!(cells.shape().unwrap().curves().unwrap().vertices(), [0, 1, 2, 4]);
    assert_eq!(cells.subpolytopes(3), cells.subpolytopes(1));

    assert_eq!(Options::default().run(&line.select(&[1, 3])).unwrap_err(), Error::TooFewPoints { count: 1 });
    assert!(matches!(Options::default().with_ratio(f64::NAN).run(&line), Err(Error::Ratio { .. })));
    assert_eq!(
        Options::default().with_dimension(2).run(&line).unwrap_err(),
        Error::Dimension { dimension: 2, most: 1 }
    );
    let control = Control::default();
    control.cancel();
    assert!(matches!(Options::default().with_control(control).run(&line), Err(Error::Cancelled(_))));

    for scale in [1e-200, 1e200] {
        let knot = Points::from_vec(trefoil(400).as_flat().iter().map(|x| x * scale).collect(), 3).unwrap();
        let cells = Options::default().run(&knot).unwrap();
        assert!((0.02..0.1).contains(&(cells.subpolytopes(0).heights()[0] / scale)));
        assert_eq!(cells.shape().unwrap().curves().unwrap().betti_numbers(), [1, 1]);
    }
}
