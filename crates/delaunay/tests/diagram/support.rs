//! Inputs, and the checks that every clipped diagram has to pass.

use std::collections::BTreeSet;

use delone_delaunay::diagram::{Across, Diagram, Error, Options};
use delone_geom::kernel::{dot, orthonormalise, squared_distance};
use delone_geom::{Aabb, Points};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) type Rows = Vec<Vec<f64>>;

pub(crate) fn random(count: usize, d: usize, rng: &mut ChaCha8Rng) -> Rows {
    (0..count).map(|_| (0..d).map(|_| rng.random()).collect()).collect()
}

pub(crate) fn grid(side: usize, d: usize) -> Rows {
    (0..side.pow(d as u32)).map(|at| (0..d as u32).map(|axis| (at / side.pow(axis) % side) as f64).collect()).collect()
}

pub(crate) fn cube(d: usize, low: f64, high: f64) -> Aabb {
    Aabb::new(vec![low; d], vec![high; d]).unwrap()
}

pub(crate) fn rotation(d: usize, seed: u64) -> Rows {
    let (mut rows, mut basis) = (random(d, d, &mut ChaCha8Rng::seed_from_u64(seed)), Vec::new());
    for row in &mut rows {
        orthonormalise(row, &basis);
        basis.extend(row.iter());
    }
    rows
}

pub(crate) fn moved(sites: &Rows, turn: &Rows, scale: f64, shift: f64) -> Rows {
    sites.iter().map(|site| turn.iter().map(|axis| dot(axis, site) * scale + shift).collect()).collect()
}

pub(crate) fn diagram(sites: &Rows, weights: &[f64], region: Options) -> Result<Diagram, Error> {
    let weights = if weights.is_empty() { vec![0.0; sites.len()] } else { weights.to_vec() };
    region.run(&delone_delaunay::Options::default().with_weights(weights).run(&Points::from_rows(sites).unwrap())?)
}

/// Clips to a box, and checks all that must hold of the result. `slack` is the error allowed in a position.
pub(crate) fn checked(sites: &Rows, weights: &[f64], bounds: &Aabb, slack: f64) -> Diagram {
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
pub(crate) fn enclosed(diagram: &Diagram, site: u32) -> f64 {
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
pub(crate) fn shapes(diagram: &Diagram, is_wanted: impl Fn(usize) -> bool) -> Vec<(usize, usize)> {
    let cells = diagram.cells().filter(|cell| !cell.is_empty() && is_wanted(cell.site() as usize));
    cells.map(|cell| (cell.facets().len(), cell.vertices().len())).collect::<BTreeSet<_>>().into_iter().collect()
}
