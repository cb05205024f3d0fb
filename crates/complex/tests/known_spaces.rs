//! Spaces whose topology is known, sound and damaged.

mod common;

use std::collections::BTreeSet;

use common::*;
use delone_complex::{Complex, Error, LinkTest};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

fn complex(rows: &Rows) -> Complex {
    Complex::from_rows(rows[0].len() - 1, rows).unwrap()
}

#[track_caller]
fn assert_manifold(rows: &Rows, mod_two: &[usize], mod_three: &[usize]) {
    let mut complex = complex(rows);
    let faults = complex.manifold_faults();
    assert!(faults.is_empty() && faults.open_ridges.is_empty() && faults.branching_ridges.is_empty(), "{faults:?}");
    assert_eq!(faults.link_test == LinkTest::Sphere, complex.dimension() <= 3);
    assert_eq!(complex.betti_numbers(), mod_two);
    assert_eq!(complex.betti_numbers_mod(3).unwrap(), mod_three);
    assert_eq!(complex.is_orientable(), mod_three.last() == Some(&1));
    assert!(complex.boundary().is_empty());

    complex.orient();
    assert_eq!(complex.simplex(0), rows[0]);
    let mut oriented_sides = BTreeSet::new();
    for (simplex, gap) in complex.simplices().flat_map(|simplex| (0..simplex.len()).map(move |gap| (simplex, gap))) {
        let mut side = [&simplex[..gap], &simplex[gap + 1..]].concat();
        let inversions: usize = (0..side.len()).map(|i| side[..i].iter().filter(|&&v| v > side[i]).count()).sum();
        side.sort_unstable();
        oriented_sides.insert((side, (inversions + gap) % 2));
    }
    assert_eq!(oriented_sides.len() == complex.as_flat().len(), complex.is_orientable());
}

#[test]
fn spheres_up_to_dimension_eight() {
    for dimension in 1..=8 {
        let betti: Vec<_> = (0..=dimension).map(|j| usize::from(j % dimension == 0)).collect();
        assert_manifold(&sphere(dimension), &betti, &betti);
        assert_manifold(&(0..dimension).fold(sphere(0), |rows, _| join(&rows, &sphere(0))), &betti, &betti);
    }
}

#[test]
fn surfaces_and_their_products() {
    assert_manifold(&projective_plane(), &[1, 1, 1], &[1, 0, 0]);
    assert_manifold(&klein_bottle(5), &[1, 2, 1], &[1, 1, 0]);
    assert_manifold(&torus(2, 3), &[1, 2, 1], &[1, 2, 1]);
    assert_manifold(&torus(4, 3), &[1, 4, 6, 4, 1], &[1, 4, 6, 4, 1]);
    assert_manifold(&product(&klein_bottle(4), &circle(3)), &[1, 3, 3, 1], &[1, 2, 1, 0]);
    assert_manifold(&product(&projective_plane(), &projective_plane()), &[1, 2, 3, 2, 1], &[1, 0, 0, 0, 0]);
    assert_manifold(&product(&sphere(3), &sphere(3)), &[1, 0, 0, 2, 0, 0, 1], &[1, 0, 0, 2, 0, 0, 1]);
}

#[test]
fn large_manifolds_in_any_order_and_on_any_number_of_threads() {
    let cases: [(Rows, &[usize], &[usize]); 2] =
        [(klein_bottle(140), &[1, 2, 1], &[1, 1, 0]), (torus(3, 18), &[1, 3, 3, 1], &[1, 3, 3, 1])];
    for (mut rows, mod_two, mod_three) in cases {
        assert_manifold(&rows, mod_two, mod_three);
        rows.shuffle(&mut ChaCha8Rng::seed_from_u64(1));
        rows.iter_mut().flatten().for_each(|label| *label = label.wrapping_mul(0x9e37_79b9));
        assert_manifold(&rows, mod_two, mod_three);
        let oriented = |threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let mut complex = complex(&rows);
                complex.orient();
                complex
            })
        };
        assert!(oriented(1) == oriented(3));
    }
}

#[test]
fn torsion_shows_at_its_own_prime() {
    for order in [2, 3, 5, 6] {
        let (space, suspended) = (complex(&moore_space(order)), complex(&join(&moore_space(order), &sphere(1))));
        for prime in [2, 3, 5, 4_294_967_291] {
            let torsion = usize::from(order % prime == 0);
            assert_eq!(space.betti_numbers_mod(prime).unwrap(), [1, torsion, torsion]);
            assert_eq!(suspended.betti_numbers_mod(prime).unwrap(), [1, 0, 0, torsion, torsion]);
        }
    }
}

#[test]
fn suspensions_fail_exactly_at_their_poles() {
    for base in [torus(2, 3), projective_plane(), torus(3, 3), product(&sphere(2), &sphere(2))] {
        for poles in [sphere(0), sphere(1), sphere(2)] {
            let (count, shift) = (label_bound(&poles), label_bound(&base));
            let faults = complex(&join(&base, &poles)).manifold_faults();
            assert!(faults.open_ridges.is_empty() && faults.branching_ridges.is_empty());
            assert_eq!(faults.bad_links, Vec::from_iter(shift..shift + count));
            assert_eq!(complex(&join(&poles, &base)).manifold_faults().bad_links, Vec::from_iter(0..count));
        }
    }
}

/// The join of two circles of length 4p, divided by the rotation that turns each by four steps, after a barycentric
/// subdivision that keeps the quotient simplicial.
fn lens_space(order: u32) -> Rows {
    let length = 4 * order;
    let turned = |v: u32, turns: u32| v / length * length + (v + 4 * turns) % length;
    let mut orbits = Vec::new();
    let mut label = |face: &[u32]| {
        let orbit = (0..order).map(|turns| face.iter().map(|&v| turned(v, turns)).collect::<BTreeSet<_>>()).min();
        if !orbits.contains(&orbit) {
            orbits.push(orbit.clone());
        }
        orbits.iter().position(|known| *known == orbit).unwrap() as u32
    };
    let mut rows = Rows::new();
    for simplex in join(&circle(length), &circle(length)).into_iter().filter(|simplex| simplex[0] < 4) {
        let flags = (0..256).map(|code| [0, 2, 4, 6].map(|shift| simplex[code >> shift & 3]));
        for flag in flags.filter(|flag| BTreeSet::from(*flag).len() == 4) {
            rows.push((1..=4).map(|size| label(&flag[..size])).collect());
        }
    }
    rows
}

#[test]
fn a_link_must_be_a_homology_sphere_over_both_fields() {
    assert_manifold(&lens_space(2), &[1, 1, 1, 1], &[1, 0, 0, 1]);
    assert_manifold(&lens_space(3), &[1, 0, 0, 1], &[1, 1, 1, 1]);
    for order in [2, 3] {
        assert_eq!(complex(&join(&sphere(0), &lens_space(order))).manifold_faults().bad_links, [0, 1]);
    }
}

#[test]
fn a_hole_a_fin_and_a_pinch_are_placed() {
    for dimension in 1..=4 {
        let sound = torus(dimension, 4);
        let mut first = sound[0].clone();
        first.sort_unstable();

        let holed = complex(&sound[1..].to_vec());
        let faults = holed.manifold_faults();
        assert_eq!((faults.open_ridges.len(), &faults.bad_links), (dimension + 1, &first));
        assert_eq!(holed.boundary().faces(dimension - 1), faults.open_ridges);

        let fin = [&first[1..], &[9999]].concat();
        let faults = complex(&[sound.clone(), vec![fin.clone()]].concat()).manifold_faults();
        assert_eq!((faults.branching_ridges, faults.bad_links), (vec![first[1..].to_vec()], fin));

        let copy = sound.iter().map(|row| row.iter().map(|&v| if v == 2 { v } else { v + 1000 }).collect());
        let pinched = complex(&sound.iter().cloned().chain(copy).collect());
        assert_eq!((pinched.manifold_faults().bad_links, pinched.component_count()), (vec![2], 1));
    }
}

#[test]
fn links_and_boundaries_inherit_the_orientation() {
    let square = Complex::from_rows(2, [[7, 1, 2], [3, 7, 2]]).unwrap();
    let edges = |complex: Complex| complex.simplices().map(|edge| (edge[0], edge[1])).collect::<BTreeSet<_>>();
    assert_eq!(edges(square.boundary()), BTreeSet::from([(7, 1), (1, 2), (2, 3), (3, 7)]));
    assert_eq!(edges(square.link(7)), BTreeSet::from([(1, 2), (2, 3)]));
    assert!(square.link(4).is_empty() && square.star(u32::MAX).next().is_none());
}

#[test]
fn empty_complexes_and_points() {
    for dimension in [0, 1, 2, 3, 5, Complex::MAX_DIMENSION] {
        let mut empty = Complex::new(dimension, Vec::new()).unwrap();
        empty.orient();
        assert_eq!(empty.betti_numbers(), vec![0; dimension + 1]);
        assert!(empty.manifold_faults().is_empty() && empty.components().is_empty() && empty.boundary().is_empty());
    }
    let mut points = Complex::new(0, vec![u32::MAX, 0, 5]).unwrap();
    points.orient();
    assert_eq!((points.betti_numbers(), points.euler_characteristic()), (vec![3], 3));
    assert!(points.manifold_faults().is_empty() && points.link(5).is_empty() && points.boundary().is_empty());
    assert_eq!(complex(&sphere(15)).betti_numbers().iter().sum::<usize>(), 2);
}

#[test]
fn bad_input_is_named() {
    assert_eq!(Complex::new(2, vec![0, 1, 2, 3]), Err(Error::Ragged { simplex: 1, expected: 3, found: 1 }));
    assert_eq!(Complex::from_rows(1, [&[0, 1][..], &[]]), Err(Error::Ragged { simplex: 1, expected: 2, found: 0 }));
    assert_eq!(Complex::new(2, vec![0, 1, 2, 8, 1, 8]), Err(Error::RepeatedVertex { simplex: 1, vertex: 8 }));
    assert_eq!(Complex::new(usize::MAX, vec![]), Err(Error::DimensionTooHigh { dimension: usize::MAX, limit: 15 }));
    for dimension in 0..5 {
        let mut rows = sphere(dimension);
        rows.push(rows[1].iter().rev().copied().collect());
        let repeat = Error::RepeatedSimplex { simplex: rows.len() - 1, first: 1 };
        assert_eq!(Complex::from_rows(dimension as usize, rows), Err(repeat));
    }
    for modulus in [0, 1, 4, 49] {
        assert_eq!(complex(&sphere(2)).betti_numbers_mod(modulus), Err(Error::NotPrime { modulus }));
    }
}
