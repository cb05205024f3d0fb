//! Sites whose vertices coincide, exactly or up to rounding.

use delone_delaunay::diagram::{Options, box_around};
use delone_geom::kernel::orthonormalise;
use delone_geom::{Aabb, HalfSpace, Points};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Rows, checked, cube, diagram, grid, moved, random, rotation, shapes};

#[test]
fn small_integers_tie_in_every_way() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for round in 0..1500 {
        let (d, count) = (1 + round % 4, rng.random_range(1..14));
        let mut draw = |range: std::ops::Range<i32>| f64::from(rng.random_range(range));
        let sites: Rows = (0..count).map(|_| (0..d).map(|_| draw(0..4)).collect()).collect();
        let weights: Vec<f64> = (0..count).map(|_| if round % 3 == 0 { 0.0 } else { draw(0..4) }).collect();
        let low = 0.5 * draw(-1..4);
        let bounds = cube(d, low, low + 0.5 * draw(1..7));
        let diagram = checked(&sites, &weights, &bounds, 1e-11);
        assert!(diagram.vertices().repeats().is_empty(), "round {round}");
        assert!(diagram.cells().all(|cell| cell.is_empty() == (cell.volume() < 1e-12)), "round {round}");
        assert!(diagram.facets().all(|facet| facet.area() > 1e-12), "round {round}");
    }
}

#[test]
fn a_cubic_lattice_has_cubes_wherever_the_box_cuts_it() {
    for (d, side) in [(2, 9), (3, 6), (4, 4)] {
        for shift in [0.0, -0.25, 4_100_000.3] {
            let sites: Rows = grid(side, d).iter().map(|site| site.iter().map(|x| 0.1 * x + shift).collect()).collect();
            // Around the sites, through them, and through the vertices with sites left outside.
            for (inset, cells) in [(-0.05, side), (0.0, side), (0.05, side - 2)] {
                let bounds = cube(d, shift + inset, shift + (side - 1) as f64 / 10.0 - inset);
                let diagram = checked(&sites, &[], &bounds, 1e-12 + 1e-14 * shift.abs());
                assert_eq!(shapes(&diagram, |_| true), [(2 * d, 1 << d)], "{d} {shift} {inset}");
                assert_eq!(diagram.vertices().len(), (cells + 1).pow(d as u32));
            }
        }
    }
}

#[test]
fn a_rotated_lattice_has_cubes_and_the_rays_of_an_upright_one() {
    for (d, side) in [(2, 12), (3, 6), (4, 4)] {
        let upright = grid(side, d);
        let is_inner = |site: usize| upright[site].iter().all(|&x| x > 0.0 && x < (side - 1) as f64);
        for (seed, shift) in [(1, 0.0), (2, 0.0), (3, 4_100_000.0), (4, -5e5)] {
            let sites = moved(&upright, &rotation(d, seed), 0.1, shift);
            let bounds = box_around(&Points::from_rows(&sites).unwrap()).unwrap();
            assert_eq!(
                shapes(&checked(&sites, &[], &bounds, 1e-12 + 1e-13 * shift.abs()), is_inner),
                [(2 * d, 1 << d)]
            );
            let whole = diagram(&sites, &[], Options::default()).unwrap();
            assert_eq!(whole.vertices().len(), (side - 1).pow(d as u32), "{d} {seed}");
            assert_eq!(whole.rays().len(), 2 * d * (side - 1).pow(d as u32 - 1));
            assert_eq!(whole.facets().len(), d * (side - 1) * side.pow(d as u32 - 1));
            assert!(whole.cells().all(|cell| cell.is_bounded() == is_inner(cell.site() as usize)));
        }
    }
}

#[test]
fn a_rotated_box_that_lies_along_bisectors_keeps_the_cubes() {
    for (d, shift) in [(2, 0.0), (3, 0.0), (3, 4_100_000.0), (4, 0.0)] {
        let turn = rotation(d, 10);
        let side = |axis: usize, sign: f64, at: f64| {
            let normal: Vec<f64> = turn.iter().map(|row| sign * row[axis]).collect();
            HalfSpace::new(&normal[..], sign * at + shift * normal.iter().sum::<f64>()).unwrap()
        };
        let region = Options::default()
            .with_half_spaces((0..d).flat_map(|axis| [side(axis, -1.0, 0.05), side(axis, 1.0, 0.25)]));
        let diagram = diagram(&moved(&grid(4, d), &turn, 0.1, shift), &[], region).unwrap();
        assert_eq!(
            (shapes(&diagram, |_| true), diagram.vertices().len()),
            (vec![(2 * d, 1 << d)], 3usize.pow(d as u32))
        );
    }
}

#[test]
fn other_lattices_have_their_known_cells() {
    let height = 0.75f64.sqrt();
    let hexagonal: Rows = grid(10, 2).iter().map(|at| vec![at[0] + 0.5 * (at[1] % 2.0), height * at[1]]).collect();
    let face_centred: Rows = grid(7, 3).into_iter().filter(|at| at.iter().sum::<f64>() % 2.0 == 0.0).collect();
    let honeycomb: Rows =
        (0..100).filter(|at| (at % 10 + 2 * (at / 10 % 2)) % 3 != 0).map(|at| hexagonal[at].clone()).collect();
    for (lattice, inner, shape) in
        [(&hexagonal, 1.5..7.0, (6, 6)), (&face_centred, 1.5..4.5, (12, 14)), (&honeycomb, 2.0..6.0, (3, 3))]
    {
        for shift in [0.0, 4_100_000.0] {
            let sites = moved(lattice, &rotation(lattice[0].len(), 5), 0.1, shift);
            let bounds = box_around(&Points::from_rows(&sites).unwrap()).unwrap();
            let diagram = checked(&sites, &[], &bounds, 1e-12 + 1e-13 * shift);
            assert_eq!(shapes(&diagram, |site| lattice[site].iter().all(|x| inner.contains(x))), [shape]);
        }
    }
    // Every side of this box passes through vertices, and two of them along edges.
    let sites: Rows = hexagonal.iter().map(|site| vec![0.1 * site[0], 0.1 * site[1]]).collect();
    let diagram =
        checked(&sites, &[], &Aabb::new([0.15, 0.4 / 3.0 * height], [0.75, 2.0 / 3.0 * height]).unwrap(), 1e-12);
    assert!(diagram.facets().all(|facet| facet.area() > 0.02));
}

#[test]
fn cells_stay_closed_when_noise_straddles_the_tolerance() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for (d, side) in [(2, 8), (3, 5), (4, 3)] {
        for noise in [1e-15, 1e-14, 3e-14, 1e-13, 3e-13, 1e-12, 1e-9] {
            let sites: Rows = grid(side, d)
                .iter()
                .map(|site| site.iter().map(|x| x + noise * rng.random::<f64>()).collect())
                .collect();
            checked(&sites, &[], &cube(d, 0.5, side as f64), 1e-10);
        }
    }
}

#[test]
fn sites_on_one_sphere_share_one_vertex() {
    let circle: Rows = (0..2000)
        .map(|at| (f64::from(at) * std::f64::consts::TAU / 2000.0).sin_cos())
        .map(|(y, x)| vec![x, y])
        .collect();
    let mut sphere = moved(&random(500, 3, &mut ChaCha8Rng::seed_from_u64(4)), &rotation(3, 1), 1.0, -0.3);
    sphere.iter_mut().for_each(|site| _ = orthonormalise(site, &[]));
    for sites in [circle, sphere] {
        assert_eq!(diagram(&sites, &[], Options::default()).unwrap().vertices().len(), 1);
    }
}
