//! The validator passes a mesh that is right by construction, and each of its checks fails on one that is spoilt.

mod soup;

use std::collections::BTreeMap;

use delone_geom::Points;
use delone_geom::mesh::{Across, ConformingMesh, Faces, Interface, PolyhedralMesh};
use delone_vorocrust::{Fault, Options, Validation, validate};
use soup::{Triangle, cuboid, mapped, quadrilateral, surface};

/// The parts of a mesh, open to damage. The seeds beyond the first `regions.len()` are outside.
#[derive(Clone)]
struct Parts {
    vertices: Vec<[f64; 3]>,
    seeds: Vec<[f64; 3]>,
    regions: Vec<u32>,
    volumes: Vec<f64>,
    /// The vertices of each face, and its two seeds.
    faces: Vec<(Vec<u32>, [u32; 2])>,
}

/// The number of a point, which is added if it is new.
fn number(points: &mut Vec<[f64; 3]>, point: [f64; 3]) -> u32 {
    points.iter().position(|&other| other == point).unwrap_or_else(|| {
        points.push(point);
        points.len() - 1
    }) as u32
}

/// The unit cubes in a cube of side 4 for which `region` is not 0.
fn cubes(region: impl Fn([u32; 3]) -> u32) -> Parts {
    let grid = (0..64).map(|i| [i % 4, i / 4 % 4, i / 16]);
    let cells = BTreeMap::from_iter(grid.map(|at| (at, region(at))).filter(|cell| cell.1 > 0));
    let mut seeds = Vec::from_iter(cells.keys().map(|at| at.map(|i| f64::from(i) + 0.5)));
    let (mut vertices, mut faces) = (Vec::new(), Vec::new());
    for (cell, low) in (0..).zip(cells.keys().map(|at| at.map(f64::from))) {
        for (side, halves) in cuboid(low, low.map(|x| x + 1.0)).chunks(2).enumerate() {
            let mut beyond = seeds[cell as usize];
            beyond[side / 2] += [-1.0, 1.0][side % 2];
            let (other, [a, b, c]) = (number(&mut seeds, beyond), halves[0]);
            if other > cell {
                faces.push(([a, b, c, halves[1][2]].map(|at| number(&mut vertices, at)).to_vec(), [cell, other]));
            }
        }
    }
    Parts { vertices, seeds, volumes: vec![1.0; cells.len()], regions: cells.into_values().collect(), faces }
}

impl Parts {
    fn check(&self, input: &[Triangle], tolerance: f64) -> Validation {
        let (count, mut faces, mut interfaces) = (self.regions.len() as u32, Faces::default(), Vec::new());
        for (face, (corners, [owner, other])) in (0..).zip(&self.faces) {
            faces.push(
                corners.iter().copied(),
                *owner,
                if *other < count { Across::Cell(*other) } else { Across::Boundary(0) },
            );
            if self.regions.get(*other as usize) != Some(&self.regions[*owner as usize]) {
                interfaces.push(Interface::new(face, 0, other.checked_sub(count)));
            }
        }
        let (inner, outer) = self.seeds.split_at(count as usize);
        let [vertices, inner, outer] = [&self.vertices, inner, outer].map(|rows| Points::from_arrays(rows).unwrap());
        let cells = PolyhedralMesh::new(vertices, faces, inner, self.volumes.clone()).unwrap();
        let names = vec![String::new(); *self.regions.iter().max().unwrap() as usize];
        let mesh = ConformingMesh::new(cells, self.regions.clone(), outer, interfaces, names, vec![String::new()]);
        validate(&mesh.unwrap(), &surface(input), &Options::default().with_tolerance(tolerance)).unwrap()
    }
}

fn block() -> Vec<Triangle> {
    cuboid([0.0; 3], [4.0; 3])
}

fn faults_after(spoil: impl FnOnce(&mut Parts)) -> Vec<Fault> {
    let mut parts = cubes(|_| 1);
    spoil(&mut parts);
    parts.check(&block(), 0.02).faults().to_vec()
}

#[test]
fn a_block_of_cubes_is_valid_and_has_the_known_figures() {
    let validation = cubes(|_| 1).check(&block(), 1e-15);
    assert!(validation.is_valid() && validation.distance().unwrap() < 1e-15, "{validation:?}");
    let (quality, triangles) = (validation.quality(), validation.quality().triangles.unwrap());
    let pairs = [
        (validation.volumes()[0], 64.0),
        (validation.input_volumes()[0], 64.0),
        (quality.largest_aspect_ratio, 3f64.sqrt()),
        (quality.shortest_edge, 1.0),
        (quality.median_volume, 1.0),
        (quality.volume_variation, 0.0),
        (triangles.share_under_30 + triangles.share_over_90, 0.0),
        (triangles.least_quality, 3f64.sqrt() / (1.0 + 2f64.sqrt())),
    ];
    assert!(pairs.iter().all(|(found, expected)| (found - expected).abs() < 1e-12), "{pairs:?}");
}

#[test]
fn bricks_have_the_known_figures_at_any_scale_and_place() {
    for (scale, origin) in [(1.0, 0.0), (1e-300, 0.0), (1e300, 0.0), (1.0, 4.1e6)] {
        let stretch = |[x, y, z]: [f64; 3]| [3.0 * x, 4.0 * y, 12.0 * z].map(|x| x * scale + origin);
        let mut parts = cubes(|_| 1);
        parts.vertices.iter_mut().chain(&mut parts.seeds).for_each(|point| *point = stretch(*point));
        parts.volumes.fill(144.0 * scale.powi(3));
        let validation = parts.check(&mapped(&block(), stretch), 1e-12);
        assert_eq!(validation.faults(), []);
        assert!((validation.quality().largest_aspect_ratio - 13.0 / 3.0).abs() < 1e-9);
        assert!((validation.quality().shortest_edge / scale - 3.0).abs() < 1e-9);
        assert_eq!(validation.quality().triangles.unwrap().share_under_30, 2.0 / 3.0);
    }
}

#[test]
fn a_missing_or_doubled_face_opens_both_its_cells() {
    for faults in [
        faults_after(|parts| _ = parts.faces.remove(1)),
        faults_after(|parts| parts.faces.push(parts.faces[1].clone())),
    ] {
        assert!(matches!(faults[0], Fault::OpenCells(cells) if (cells.count, cells.first) == (2, 0)), "{faults:?}");
        assert_eq!(faults[0].place().unwrap().coordinates(), [0.5; 3]);
    }
}

#[test]
fn faces_turned_inwards_are_found() {
    let faults = faults_after(|parts| parts.faces.iter_mut().for_each(|face| face.0.reverse()));
    assert!(matches!(faults[0], Fault::InvertedCells(cells) if cells.count == 64), "{faults:?}");
}

#[test]
fn a_misstated_volume_is_found() {
    let faults = faults_after(|parts| parts.volumes[7] *= 1.0001);
    assert!(matches!(faults[..], [Fault::MisstatedVolumes(cells)] if cells.first == 7), "{faults:?}");
}

#[test]
fn a_seed_moved_by_a_millionth_takes_its_faces_off_their_bisectors() {
    let faults = faults_after(|parts| parts.seeds[21][0] += 1e-6);
    assert!(matches!(faults[..], [Fault::OffBisector(faces), Fault::NearerSeed(_)] if faces.count == 6), "{faults:?}");
    let faults = faults_after(|parts| parts.seeds[64][0] -= 1e-6);
    assert!(matches!(faults[..], [Fault::OffBisector(faces)] if faces.count == 1), "{faults:?}");
    assert_eq!(faults_after(|parts| parts.seeds[21][0] += 1e-8), []);
}

#[test]
fn a_seed_that_no_face_knows_of_is_found() {
    let faults = faults_after(|parts| parts.seeds.push([4.5, 2.0, 2.0]));
    assert!(
        matches!(faults[..], [Fault::NearerSeed(vertices)] if vertices.place.coordinates() == [4.0, 2.0, 2.0]),
        "{faults:?}"
    );
}

#[test]
fn an_outer_seed_deep_inside_is_found() {
    let faults = faults_after(|parts| parts.seeds.push([2.1, 2.0, 2.0]));
    assert!(matches!(faults[..], [Fault::NearerSeed(vertices)] if vertices.count == 1), "{faults:?}");
}

#[test]
fn parts_that_are_sound_alone_but_overlap_are_found() {
    let (mut parts, other) = (cubes(|_| 1), cubes(|at| u32::from(at == [1; 3])));
    let (first, shifted) = (parts.vertices.len() as u32, |point: &[f64; 3]| point.map(|x| x + 0.25));
    parts.vertices.extend(other.vertices.iter().map(shifted));
    parts.faces.iter_mut().filter(|face| face.1[1] >= 64).for_each(|face| face.1[1] += 1);
    parts.seeds.insert(64, shifted(&other.seeds[0]));
    for (corners, [_, beyond]) in other.faces {
        parts.faces.push((corners.iter().map(|corner| first + corner).collect(), [64, parts.seeds.len() as u32]));
        parts.seeds.push(shifted(&other.seeds[beyond as usize]));
    }
    parts.regions.push(1);
    parts.volumes.push(1.0);
    let validation = parts.check(&block(), 0.02);
    assert!(matches!(validation.faults()[0], Fault::NearerSeed(_)), "{validation:?}");
}

#[test]
fn a_cavity_and_a_tunnel_change_the_topology() {
    for (parts, euler, pieces) in
        [(cubes(|at| u32::from(at != [1; 3])), 4, 2), (cubes(|at| u32::from(at[..2] != [1; 2])), 0, 1)]
    {
        let validation = parts.check(&block(), 1.0);
        let [Fault::Topology { region: None, found, .. }, Fault::Topology { region: Some(1), .. }] =
            *validation.faults()
        else {
            panic!("{validation:?}");
        };
        assert_eq!((found.euler_characteristic, found.components), (euler, pieces));
    }
}

#[test]
fn regions_are_compared_one_by_one() {
    let nested = [block(), cuboid([1.0; 3], [3.0; 3])].concat();
    let is_core = |at: [u32; 3]| at.iter().all(|i| (1..3).contains(i));
    assert_eq!(cubes(|at| 1 + u32::from(is_core(at))).check(&nested, 1e-12).faults(), []);
    let swapped = cubes(|at| 2 - u32::from(is_core(at))).check(&nested, 0.02);
    assert!(matches!(swapped.faults()[0], Fault::Topology { region: Some(1), .. }), "{swapped:?}");
    assert!(matches!(swapped.faults()[3], Fault::RegionVolume { region: 2, error, .. } if (error - 6.0).abs() < 1e-12));
    let merged = cubes(|_| 1).check(&nested, 0.02);
    assert!(matches!(merged.faults()[0], Fault::RegionCount { found: 1, expected: 2, .. }), "{merged:?}");
}

#[test]
fn the_distance_is_measured_both_ways_and_between_the_vertices() {
    let dented = cubes(|at| u32::from(at != [1, 1, 3]));
    let share = 1.0 / 48f64.sqrt();
    assert!(dented.check(&block(), 1.01 * share).is_valid());
    assert!(matches!(dented.check(&block(), 0.99 * share).faults(), [Fault::TooFar { .. }]));
    assert!((0.95..1.001).contains(&(dented.check(&block(), 1.0).distance().unwrap() / share)));

    // Every corner of this sheet is a tenth from the boundary, and its middle is far from it.
    let sheet = quadrilateral([[0.1, 0.1, 2.0], [3.9, 0.1, 2.0], [3.9, 3.9, 2.0], [0.1, 3.9, 2.0]]);
    let validation = cubes(|_| 1).check(&[&block()[..], &sheet].concat(), 0.1);
    let place = validation.faults().iter().find_map(Fault::place).unwrap();
    assert!(place.coordinates().iter().all(|x| (x - 2.0).abs() < 0.1), "{place}");
}

#[test]
fn a_thin_region_can_be_near_enough_and_still_have_the_wrong_volume() {
    let validation = cubes(|at| u32::from(at[2] == 0)).check(&cuboid([0.0; 3], [4.0, 4.0, 1.1]), 0.02);
    assert!(matches!(validation.faults(), [Fault::RegionVolume { region: 1, .. }]), "{validation:?}");
    assert!(validation.faults()[0].to_string().contains("-9.09e-2"));
}
