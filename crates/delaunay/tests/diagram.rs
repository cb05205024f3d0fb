//! Clipped diagrams, judged by brute force, by the divergence theorem and by the shapes that lattices must have.

use std::collections::BTreeSet;

use delone_delaunay::diagram::{Across, Diagram, Error, Lloyd, Options, box_around};
use delone_geom::kernel::{dot, orthonormalise, squared_distance};
use delone_geom::{Aabb, Control, HalfSpace, Points};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Rows = Vec<Vec<f64>>;

fn random(count: usize, d: usize, rng: &mut ChaCha8Rng) -> Rows {
    (0..count).map(|_| (0..d).map(|_| rng.random()).collect()).collect()
}

fn grid(side: usize, d: usize) -> Rows {
    (0..side.pow(d as u32)).map(|at| (0..d as u32).map(|axis| (at / side.pow(axis) % side) as f64).collect()).collect()
}

fn cube(d: usize, low: f64, high: f64) -> Aabb {
    Aabb::new(vec![low; d], vec![high; d]).unwrap()
}

fn rotation(d: usize, seed: u64) -> Rows {
    let (mut rows, mut basis) = (random(d, d, &mut ChaCha8Rng::seed_from_u64(seed)), Vec::new());
    for row in &mut rows {
        orthonormalise(row, &basis);
        basis.extend(row.iter());
    }
    rows
}

fn moved(sites: &Rows, turn: &Rows, scale: f64, shift: f64) -> Rows {
    sites.iter().map(|site| turn.iter().map(|axis| dot(axis, site) * scale + shift).collect()).collect()
}

fn diagram(sites: &Rows, weights: &[f64], region: Options) -> Result<Diagram, Error> {
    let weights = if weights.is_empty() { vec![0.0; sites.len()] } else { weights.to_vec() };
    region.run(&delone_delaunay::Options::default().with_weights(weights).run(&Points::from_rows(sites).unwrap())?)
}

/// Clips to a box, and checks all that must hold of the result. `slack` is the error allowed in a position.
fn checked(sites: &Rows, weights: &[f64], bounds: &Aabb, slack: f64) -> Diagram {
    let diagram = diagram(sites, weights, Options::default().with_box(bounds)).unwrap();
    let (d, size) = (bounds.dimension(), bounds.diagonal());
    let power =
        |site: u32, x: &[f64]| squared_distance(x, &sites[site as usize]) - weights.get(site as usize).unwrap_or(&0.0);
    let least: Vec<f64> = diagram
        .vertices()
        .iter()
        .map(|x| (0..sites.len() as u32).map(|site| power(site, x)).fold(f64::MAX, f64::min))
        .collect();
    let (mut volume, mut moment) = (0.0, vec![0.0; d]);
    for cell in diagram.cells().filter(|cell| !cell.is_empty()) {
        for vertex in cell.vertices().into_iter().map(|vertex| vertex as usize) {
            let x = &diagram.vertices()[vertex];
            assert!(
                bounds.contains(x) && power(cell.site(), x) - least[vertex] <= 4.0 * size * slack,
                "{x:?} of {cell:?}"
            );
        }
        // The divergence theorem, for a constant field and for the position.
        let (centroid, mut flux, mut pyramids) = (cell.centroid().unwrap(), vec![0.0; d], 0.0);
        for facet in cell.facets() {
            let mut normal = match facet.across() {
                Across::Cell(other) => {
                    (0..d).map(|axis| sites[other as usize][axis] - sites[cell.site() as usize][axis]).collect()
                }
                Across::Boundary(wall) => bounds.half_spaces()[wall as usize].normal().to_vec(),
            };
            orthonormalise(&mut normal, &[]);
            let corner = &diagram.vertices()[facet.vertices().next().unwrap() as usize];
            pyramids += (0..d).map(|axis| normal[axis] * (corner[axis] - centroid[axis])).sum::<f64>() * facet.area()
                / d as f64;
            (0..d).for_each(|axis| flux[axis] += normal[axis] * facet.area());
        }
        let area = size.powi(d as i32 - 1);
        assert!(dot(&flux, &flux).sqrt() <= slack / size * area, "{cell:?} leaks {flux:?}");
        assert!((pyramids - cell.volume()).abs() <= slack * area, "{cell:?}: {pyramids} and {}", cell.volume());
        if matches!(d, 2 | 3) {
            assert!((enclosed(&diagram, cell.site()) - cell.volume()).abs() <= slack * area, "{cell:?}");
        }
        volume += cell.volume();
        (0..d).for_each(|axis| moment[axis] += cell.volume() * (centroid[axis] - bounds.min()[axis]));
    }
    assert!((volume / bounds.volume() - 1.0).abs() < 1e-12, "{volume} of {}", bounds.volume());
    assert!(
        (0..d).all(|axis| (moment[axis] / volume - 0.5 * (bounds.max()[axis] - bounds.min()[axis])).abs() <= slack)
    );
    diagram
}

/// The signed volume inside a cell's facets as they are listed, in the plane or in space. They must close up.
fn enclosed(diagram: &Diagram, site: u32) -> f64 {
    let (cell, d) = (diagram.cell(site), diagram.vertices().dimension());
    let at = |vertex: u32| -> Vec<f64> {
        (0..d).map(|axis| diagram.vertices()[vertex as usize][axis] - cell.centroid().unwrap()[axis]).collect()
    };
    let (mut volume, mut forwards, mut backwards) = (0.0, Vec::new(), Vec::new());
    for ring in cell.facets().map(|facet| facet.vertices().collect::<Vec<_>>()) {
        let a = at(ring[0]);
        if d == 2 {
            volume += (a[0] * at(ring[1])[1] - a[1] * at(ring[1])[0]) / 2.0;
            forwards.push((ring[0], 0));
            backwards.push((ring[1], 0));
            continue;
        }
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let (b, c) = (at(from), at(to));
            volume +=
                (0..3).map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])).sum::<f64>()
                    / 6.0;
            forwards.push((from, to));
            backwards.push((to, from));
        }
    }
    forwards.sort_unstable();
    backwards.sort_unstable();
    assert_eq!(forwards, backwards, "{cell:?} is open");
    volume
}

/// The numbers of facets and of vertices that occur among some cells.
fn shapes(diagram: &Diagram, is_wanted: impl Fn(usize) -> bool) -> Vec<(usize, usize)> {
    let cells = diagram.cells().filter(|cell| !cell.is_empty() && is_wanted(cell.site() as usize));
    cells.map(|cell| (cell.facets().len(), cell.vertices().len())).collect::<BTreeSet<_>>().into_iter().collect()
}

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
