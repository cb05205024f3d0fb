//! Cells on crusts whose boundary is known exactly: equal balls on a sphere or a circle, whose facets are their hull.

use std::collections::BTreeSet;

use delone_delaunay::Triangulation;
use delone_geom::mesh::{Across, ConformingMesh};
use delone_geom::{Aabb, Points};
use delone_spatial::{Bounds, Index};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::crust::{Ball, Facet, NO_BALL, Seed};
use crate::shape::area_vector;

struct Round {
    crust: Crust,
    frame: Frame,
    volume: f64,
}

impl Round {
    fn new(dimension: usize, count: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(count as u64);
        let centres = Vec::from_iter((0..count).map(|i| {
            let at = i as f64 + random.random_range(-0.002..0.002);
            let z = if dimension == 2 { 0.0 } else { 1.0 - (2.0 * at + 1.0) / count as f64 };
            let angle = at * if dimension == 2 { std::f64::consts::TAU / count as f64 } else { 2.399963229728653 };
            Vector::new((1.0 - z * z).sqrt() * angle.cos(), (1.0 - z * z).sqrt() * angle.sin(), z)
        }));
        let radius = if dimension == 2 { 4.5 / count as f64 } else { 3.2 / (count as f64).sqrt() };
        let balls = centres.iter().map(|&centre| Ball { centre, radius }).collect();
        let names = vec!["round".to_string()];
        let mut crust = Crust { balls, patch_names: names.clone(), region_names: names, ..Crust::default() };
        let sites = centres.iter().map(|centre| &centre.as_slice()[..dimension]).chain([&[0.0; 3][..dimension]]);
        let mut volume = 0.0;
        for simplex in
            Triangulation::new(&Points::from_rows(sites).unwrap()).unwrap().simplices().as_flat().chunks(dimension + 1)
        {
            let balls: [u32; 3] = std::array::from_fn(|i| if i < dimension { simplex[i] } else { NO_BALL });
            let [a, b, c] = [0, 1, dimension - 1].map(|i| centres[balls[i] as usize]);
            let area = if dimension == 2 { (b - a).cross(&Vector::z()) } else { area_vector([a, b, c]) };
            let normal = area.normalize() * area.dot(&a).signum();
            let foot = normal * normal.dot(&a);
            let height = (radius * radius - (a - foot).norm_squared()).sqrt();
            let first = crust.seeds.len() as u32;
            let seed = |side: f64, region| Seed { position: foot + normal * (side * height), balls, region };
            crust.seeds.extend([seed(1.0, 0), seed(-1.0, 1)]);
            crust.facets.push(Facet { seeds: [first, first + 1], patch: 0 });
            volume += area.dot(&a).abs() / dimension as f64;
        }
        let frame = Frame::around(&Aabb::new(vec![-1.0; dimension], vec![1.0; dimension]).unwrap());
        assert_eq!(frame.length_in(1.0), 1.0);
        Self { crust, frame, volume }
    }

    fn with_space<T>(&self, options: &Options, work: impl FnOnce(&Space) -> T) -> T {
        let (sizes, region_of) = (&Sizes::new(options, self.frame, 1).unwrap(), &|x: Vector| u32::from(x.norm() < 1.0));
        work(&Space { frame: self.frame, sizes, region_of, volumes: &[self.volume] })
    }

    fn fill(&self, options: &Options) -> Volume {
        let volume = self.with_space(options, |space| fill(&self.crust, space, options)).unwrap();
        self.check(&volume.mesh);
        volume
    }

    /// The cells are closed, are Voronoi cells, have no dust, and fill the hull, whose facets are the interfaces.
    fn check(&self, mesh: &ConformingMesh) {
        let (cells, d) = (mesh.cells(), self.frame.dimension);
        let all = Points::from_rows(cells.seeds().iter().chain(mesh.outer_seeds().iter())).unwrap();
        let (index, distance) = (Index::new(&all), delone_geom::kernel::distance);
        let nearest = Vec::from_iter(cells.vertices().iter().map(|vertex| index.nearest(vertex, 1)[0].distance));
        let mut is_used = vec![false; nearest.len()];
        for cell in 0..cells.len() as u32 {
            let mut edges = BTreeSet::new();
            for &face in cells.cell_faces(cell) {
                let corners = Vec::from_iter(cells.face(face).vertices_from(cell));
                for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    let vertex = &cells.vertices()[from as usize];
                    assert!(distance(vertex, &cells.seeds()[cell as usize]) <= nearest[from as usize] * (1.0 + 1e-8));
                    assert!(distance(vertex, &cells.vertices()[to as usize]) > 1e-10 * nearest[from as usize]);
                    is_used[from as usize] = true;
                    assert!(d == 2 || edges.insert([from, to]));
                }
                assert!(d == 3 || (edges.insert([corners[0], u32::MAX]) && edges.insert([u32::MAX, corners[1]])));
            }
            assert!(edges.iter().all(|&[from, to]| edges.contains(&[to, from])), "cell {cell} is open");
        }
        assert!(is_used.iter().all(|&is_used| is_used) && cells.volumes().iter().all(|&volume| volume > 0.0));
        assert!((mesh.region_volumes()[0] / self.volume - 1.0).abs() < 1e-11);
        assert_eq!(mesh.interfaces().len(), self.crust.facets.len());
        for face in mesh.interfaces().iter().map(|interface| cells.face(interface.face)) {
            assert_eq!((face.vertices.len(), face.across), (d, Across::Boundary(0)));
        }
    }
}

#[test]
fn every_interior_fills_the_hull_with_voronoi_cells() {
    for round in [Round::new(2, 200), Round::new(3, 600)] {
        let near = &[0.1, 0.2, 0.0][..round.frame.dimension];
        for interior in [Interior::None, Interior::Random, Interior::Lattice, Interior::Cvt] {
            let options = Options::default().with_interior(interior);
            round.fill(&options);
            round.fill(&options.with_size(0.11).with_size_near_point(near, 0.02));
        }
    }
}

#[test]
fn rings_of_given_seeds_share_their_vertices() {
    let (round, turn) = (Round::new(3, 600), |i: usize| (i as f64 * std::f64::consts::FRAC_PI_4 + 0.1).sin_cos());
    let ring = |i: usize| [0.1 * turn(i).0, 0.1 * turn(i).1, 0.1 * (i / 8) as f64 + 0.03 * turn(i).0 - 0.2];
    let volume = round.fill(&Options::default().with_given_seeds(Points::from_rows((0..40).map(ring)).unwrap()));
    for (row, outcome) in volume.given_seeds.into_iter().enumerate() {
        let GivenSeed::Kept(cell) = outcome else { panic!("{outcome:?}") };
        assert_eq!(volume.mesh.cells().seeds()[cell as usize], ring(row));
    }
}

#[test]
fn the_estimate_is_near_the_count() {
    for (round, size) in [(Round::new(2, 400), 0.01), (Round::new(3, 4000), 0.05)] {
        let d = round.frame.dimension;
        let line = Options::default().with_size_near_line(&[-0.4, 0.0, 0.1][..d], &[0.4, 0.3, 0.0][..d], size / 10.0);
        for options in [Options::default().with_size(size), line.with_size(size)] {
            let bounds = Bounds::around(round.crust.balls.iter().map(|ball| ball.centre));
            let expected = round.with_space(&options, |space| estimate(space, &bounds, &options));
            let ratio = (round.fill(&options).mesh.cells().len() - round.crust.facets.len()) as f64 / expected;
            assert!((0.7..1.3).contains(&ratio), "{ratio} in dimension {d}");
        }
    }
}

#[test]
fn a_wrong_crust_is_an_error_with_a_place() {
    let (mut round, options) = (Round::new(3, 100), Options::default());
    round.crust.seeds.iter_mut().for_each(|seed| seed.region = 1);
    let refusal = |crust: &Crust| round.with_space(&options, |space| fill(crust, space, &options)).unwrap_err();
    let error = refusal(&round.crust);
    assert!(matches!(error, Error::NoCells { place, .. } if Vector::from_row_slice(place.coordinates()).norm() > 1.0));
    assert!(matches!(refusal(&Crust::default()), Error::NoCells { .. }));
}
