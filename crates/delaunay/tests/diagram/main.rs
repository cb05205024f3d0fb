//! Diagrams, judged by brute force, by the divergence theorem and by the shapes that lattices must have.

mod support;
mod ties;

use delone_delaunay::diagram::{Across, Error, Lloyd, Options};
use delone_geom::kernel::{dot, squared_distance};
use delone_geom::{Aabb, Control, HalfSpace, Points};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use support::{Rows, checked, cube, diagram, enclosed, grid, moved, random, rotation, shapes};

#[test]
fn random_cells_tile_the_box_in_each_dimension() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (d, count) in [(1, 50), (2, 500), (3, 300), (4, 80), (5, 25), (7, 5)] {
        let (sites, weights) = (random(count, d, &mut rng), random(1, count, &mut rng).remove(0));
        assert!(checked(&sites, &[], &cube(d, 0.0, 1.0), 1e-11).cells().all(|cell| !cell.is_empty()));
        checked(&sites, &weights.iter().map(|weight| 0.1 * weight).collect::<Vec<_>>(), &cube(d, 0.2, 1.5), 1e-11);
    }
}

#[test]
fn sites_in_a_lower_flat_fill_the_box() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for d in 1..=4 {
        for flat in 0..d {
            let pad = |site: &Vec<f64>| (0..d).map(|axis| site.get(d - 1 - axis).copied().unwrap_or(0.25)).collect();
            let sites: Rows = random(20, flat, &mut rng).iter().map(pad).collect();
            checked(&sites, &[], &cube(d, 0.0, 1.0), 1e-11);
            // Rotated, they are in the flat only up to rounding.
            let sites = moved(&sites, &rotation(d, 6), 1.0, 0.0);
            checked(&sites, &[], &cube(d, -1.0, 2.0), 1e-10);
            let whole = diagram(&sites, &[], Options::default()).unwrap();
            assert!(flat == 0 || whole.cells().all(|cell| !cell.vertices().is_empty()));
        }
    }
}

#[test]
fn whole_diagrams_have_rays_and_lines() {
    let triangle = diagram(&vec![vec![0.0, 0.0], vec![2.0, 0.0], vec![0.0, 2.0]], &[], Options::default()).unwrap();
    assert_eq!((triangle.vertices().as_flat(), triangle.rays().len()), (&[1.0, 1.0][..], 3));
    let facet = triangle.cell(0).facets().find(|facet| facet.across() == Across::Cell(1)).unwrap();
    assert_eq!(facet.rays().map(|ray| (ray.origin, ray.direction)).collect::<Vec<_>>(), [(0, &[0.0, -1.0][..])]);
    assert!(
        facet.area().is_infinite() && triangle.cell(0).centroid().is_none() && triangle.cell(0).rays().count() == 2
    );
    assert_eq!(triangle.mesh().unwrap_err(), Error::Unbounded);

    let pair = vec![vec![0.0, 5.0, 1.0], vec![4.0, 5.0, 1.0]];
    let halves = diagram(&pair, &[8.0, 0.0], Options::default()).unwrap();
    assert_eq!((halves.vertices().as_flat(), halves.lines().len()), (&[3.0, 5.0, 1.0][..], 2));
    assert_eq!(halves.cell(1).rays().map(|ray| ray.direction).collect::<Vec<_>>(), [[1.0, 0.0, 0.0]]);
    let floor = Options::default().with_half_spaces([HalfSpace::new([0.0, 0.0, -1.0], 0.0).unwrap()]);
    let quarters = diagram(&pair, &[], floor).unwrap();
    assert_eq!((quarters.vertices().as_flat(), quarters.lines().len()), (&[2.0, 5.0, 0.0][..], 1));
    assert_eq!((quarters.rays().len(), quarters.facets().len()), (3, 3));

    let alone = diagram(&vec![vec![1.0, 2.0]; 2], &[], Options::default()).unwrap();
    assert!(alone.cell(0).volume().is_infinite() && !alone.cell(0).is_empty() && alone.cell(1).is_empty());
}

#[test]
fn bounded_cells_and_rays_agree_with_a_large_box() {
    for d in 2..=4 {
        let sites = random(60, d, &mut ChaCha8Rng::seed_from_u64(6));
        let (whole, clipped) =
            (diagram(&sites, &[], Options::default()).unwrap(), checked(&sites, &[], &cube(d, -1e5, 1e5), 1e-5));
        for (cell, same) in whole.cells().zip(clipped.cells()) {
            assert_eq!(cell.is_bounded(), same.facets().all(|facet| matches!(facet.across(), Across::Cell(_))));
            assert!(!cell.is_bounded() || (cell.volume() / same.volume() - 1.0).abs() < 1e-9);
            let height = |site: &[f64], direction| dot(site, direction) - dot(&sites[cell.site() as usize], direction);
            assert!(cell.rays().all(|ray| sites.iter().all(|site| height(site, ray.direction) < 1e-14)));
        }
    }
}

#[test]
fn a_polytope_is_filled_however_redundant_its_half_spaces() {
    let signs = |at: usize| [0, 1, 2].map(|axis| if at >> axis & 1 == 1 { 3.0 } else { -3.0 });
    let octahedron = (0..16).map(|at| HalfSpace::new(signs(at), 3.0).unwrap());
    let region = Options::default().with_half_spaces(octahedron).with_box(&cube(3, -1.0, 1.0));
    for sites in [random(2000, 3, &mut ChaCha8Rng::seed_from_u64(7)), grid(2, 3), grid(1, 3)] {
        let diagram = diagram(&sites, &[], region.clone()).unwrap();
        let cells = || diagram.cells().filter(|cell| !cell.is_empty());
        assert!((cells().map(|cell| cell.volume()).sum::<f64>() - 4.0 / 3.0).abs() < 1e-13);
        assert!(cells().all(|cell| (enclosed(&diagram, cell.site()) - cell.volume()).abs() < 1e-13));
    }
}

#[test]
fn scale_and_distance_cost_no_accuracy() {
    let sites = random(60, 3, &mut ChaCha8Rng::seed_from_u64(8));
    let unit = checked(&sites, &[], &cube(3, 0.0, 1.0), 1e-11);
    for scale in [1e-300, 1e300] {
        let scaled: Rows = sites.iter().map(|site| site.iter().map(|x| x * scale).collect()).collect();
        let diagram = diagram(&scaled, &[], Options::default().with_box(&cube(3, 0.0, scale))).unwrap();
        for (cell, same) in unit.cells().zip(diagram.cells()) {
            assert_eq!(cell.facets().len(), same.facets().len());
            assert!(
                cell.centroid()
                    .unwrap()
                    .iter()
                    .zip(same.centroid().unwrap())
                    .all(|(x, y)| (x - y / scale).abs() < 1e-12)
            );
        }
    }
    for bounds in [cube(3, 0.5, 0.5 + 1e-13), cube(3, 1e9, 1e9 + 1.0), cube(3, -1e30, 1e30)] {
        let diagram = diagram(&sites, &[], Options::default().with_box(&bounds)).unwrap();
        assert!(
            (diagram.cells().map(|cell| cell.volume()).sum::<f64>() / bounds.volume() - 1.0).abs() < 1e-12,
            "{bounds:?}"
        );
        assert!(shapes(&diagram, |_| true).iter().all(|&(facets, _)| facets >= 4));
    }
    let twins: Rows =
        sites.iter().flat_map(|site| [site.clone(), site.iter().map(|x| x.next_up()).collect()]).collect();
    checked(&twins, &[], &cube(3, 0.0, 1.0), 1e-11);
}

#[test]
fn neither_seed_nor_threads_change_the_diagram() {
    let mut sites = moved(&grid(8, 3), &rotation(3, 9), 0.1, 0.0);
    sites.extend(random(3000, 3, &mut ChaCha8Rng::seed_from_u64(9)));
    let [first, second] = [1, 3].map(|threads| {
        let triangulation =
            delone_delaunay::Options::default().with_seed(threads).run(&Points::from_rows(&sites).unwrap()).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads as usize).build().unwrap();
        pool.install(|| Options::default().with_box(&cube(3, -1.0, 0.9)).run(&triangulation).unwrap())
    });
    assert_eq!(first, second);
}

#[test]
fn hidden_repeated_and_removed_sites_have_empty_cells() {
    let sites = Points::from_rows([[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [0.0, 0.0], [1.0, 1.0]]).unwrap();
    let mut triangulation =
        delone_delaunay::Options::default().with_weights([0.0, -5.0, 0.0, 0.0, 0.0]).run(&sites).unwrap();
    triangulation.remove(4).unwrap();
    let diagram = Options::default().with_box(&cube(2, 0.0, 4.0)).run(&triangulation).unwrap();
    assert_eq!(diagram.cells().map(|cell| cell.volume()).collect::<Vec<_>>(), [4.0, 0.0, 12.0, 0.0, 0.0]);
    assert_eq!(diagram.cells().map(|cell| cell.is_empty()).collect::<Vec<_>>(), [false, true, false, true, true]);
}

#[test]
fn bad_requests_are_refused() {
    let refusal = |sites: &Rows, region: Options| diagram(sites, &[], region).unwrap_err();
    let (sites, boxed) = (grid(3, 2), |bounds: Aabb| Options::default().with_box(&bounds));
    assert_eq!(refusal(&sites, boxed(cube(3, 0.0, 1.0))), Error::WrongDimension { expected: 2, found: 3 });
    assert_eq!(refusal(&sites, boxed(Aabb::new([0.0, 1.0], [2.0, 1.0]).unwrap())), Error::EmptyRegion);
    assert_eq!(refusal(&sites, boxed(cube(2, 0.0, 1.0)).with_box(&cube(2, 2.0, 3.0))), Error::EmptyRegion);
    assert_eq!(refusal(&grid(1, 11), boxed(cube(11, 0.0, 1.0))), Error::TooManyDimensions { found: 11, limit: 10 });
    assert!(matches!(refusal(&sites, Options::default().with_vertex_limit(5)), Error::TooManyVertices { .. }));
    assert_eq!(
        refusal(&vec![vec![0.0, 0.0], vec![2e300, 0.0], vec![1e300, 1e290]], Options::default()),
        Error::Overflow
    );
    let control = Control::default();
    control.cancel();
    assert!(matches!(refusal(&sites, Options::default().with_control(control)), Error::Cancelled(_)));
    assert_eq!(Lloyd::new(Options::default()).run(&Points::from_rows(&sites).unwrap()).unwrap_err(), Error::Unbounded);
}

#[test]
fn lloyd_relaxation_reaches_the_known_fixed_point() {
    let start = Points::from_rows([[0.1, 0.2], [0.3, 0.15], [0.15, 0.4], [0.35, 0.45]]).unwrap();
    let lloyd = Lloyd::new(Options::default().with_box(&cube(2, 0.0, 2.0))).with_tolerance(1e-9);
    let relaxed = lloyd.clone().with_steps(1000).run(&start).unwrap();
    assert!(
        relaxed.converged
            && squared_distance(relaxed.sites.as_flat(), &[0.5, 0.5, 1.5, 0.5, 0.5, 1.5, 1.5, 1.5]) < 1e-14
    );
    let early = lloyd.with_steps(2).run(&start).unwrap();
    assert!(!early.converged && early.steps == 2 && early.diagram.mesh().unwrap().seeds() == &early.sites);
}
