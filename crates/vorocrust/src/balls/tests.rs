//! The ball conditions, checked by brute force on a wedge, whose faces are the only co-smooth sets.

use delone_geom::{Points, TriangleSurface};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Balls, DEEP};
use crate::Options;
use crate::domain::Domain;
use crate::frame::Vector;
use crate::shape::{area_vector, nearest_on_triangle};
use crate::size::Sizes;
use crate::strata::{Strata, Stratum};

#[test]
fn the_conditions_hold_before_and_after_refinement() {
    let corners = Points::from_rows([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.4, 0.9, 0.0], [0.5, 0.3, 0.45]]).unwrap();
    let input = TriangleSurface::new(corners, vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]).unwrap();
    for (seed, rate) in (0..).zip([0.25, 0.1, 0.7]) {
        let options = Options::default().with_seed(seed).with_lipschitz(rate);
        let (domain, _) = Domain::new(&input, &options).unwrap();
        let strata = Strata::of_surface(&domain, &options);
        let sizes = Sizes::new(&options, domain.frame, 1).unwrap();
        let mut balls = Balls::new(&strata, &sizes, domain.frame, &options).unwrap();
        check(&balls, &domain, rate);
        crate::refine::refine(&mut balls, strata.patches().unwrap()).unwrap();
        check(&balls, &domain, rate);
    }
}

fn check(balls: &Balls, domain: &Domain, rate: f64) {
    let (union, faces) = (&balls.union, [0, 1, 2, 3].map(|face| domain.surface.corners(face)));
    let present = Vec::from_iter((0..union.len()).filter(|&ball| union.size(ball) > 0.0));
    for &a in &present {
        let centre = union.ball(a).centre;
        for &face in &faces {
            let gap = (nearest_on_triangle(centre, face) - centre).norm();
            assert!(gap < 1e-12 || gap > 2.0 * union.size(a), "C1 and C2, at ball {a}");
        }
        for &b in present.iter().filter(|&&b| b != a && union.stratum(b) == union.stratum(a)) {
            let gap = (union.ball(b).centre - centre).norm();
            assert!(union.size(a) <= (union.size(b) + rate * gap) * (1.0 + 1e-8), "C3, at balls {a} and {b}");
            assert!(gap >= DEEP * union.size(a) * (1.0 - 1e-8), "the spacing of C4, at balls {a} and {b}");
        }
    }
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for face @ [a, b, c] in faces.repeat(500) {
        let point: Vector = a.lerp(&b.lerp(&c, random.random()), random.random());
        let is_on_face = |ball: u32| area_vector(face).dot(&(union.ball(ball).centre - a)).abs() < 1e-12;
        let covers = |&ball: &u32| {
            let depth = if union.stratum(ball) == Stratum::Patch { (1.0 + DEEP) / 2.0 } else { 1.0 };
            is_on_face(ball) && (union.ball(ball).centre - point).norm() < depth * union.ball(ball).radius
        };
        assert!(present.iter().any(covers), "the cover of C4, at {point:?}");
    }
}
