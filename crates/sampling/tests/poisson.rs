//! Poisson-disk samples: separation by a scan of all pairs, and maximality at the corners that any gap must have.

use delone_geom::kernel::{distance, dot};
use delone_geom::{Aabb, Control, Points, TriangleSurface};
use delone_sampling::{Error, PoissonDisk, PoissonSample};

fn cube(dimension: usize, low: f64, high: f64) -> Aabb {
    Aabb::new(vec![low; dimension], vec![high; dimension]).unwrap()
}

#[track_caller]
fn assert_separated(sample: &PoissonSample) {
    let points = sample.points();
    for (later, earlier) in (0..points.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        assert!(distance(&points[earlier], &points[later]) >= sample.radii()[earlier] * (1.0 - 1e-15));
    }
}

/// The point on as many planes as there are axes, each given as a normal followed by an offset.
fn intersect(mut planes: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let d = planes.len();
    for axis in 0..d {
        let best = (axis..d).max_by(|&a, &b| planes[a][axis].abs().total_cmp(&planes[b][axis].abs()))?;
        planes.swap(axis, best);
        let pivot = Some(planes[axis].clone()).filter(|pivot| pivot[axis].abs() > 1e-9)?;
        for row in (0..d).filter(|&row| row != axis) {
            let factor = planes[row][axis] / pivot[axis];
            planes[row].iter_mut().zip(&pivot).for_each(|(x, y)| *x -= factor * y);
        }
    }
    Some((0..d).map(|axis| planes[axis][d] / planes[axis][axis]).collect())
}

fn for_each_choice(planes: &[Vec<f64>], chosen: &mut Vec<Vec<f64>>, count: usize, visit: &mut impl FnMut(Vec<f64>)) {
    if chosen.len() == count {
        return intersect(chosen.clone()).into_iter().for_each(visit);
    }
    for (index, plane) in planes.iter().enumerate() {
        chosen.push(plane.clone());
        for_each_choice(&planes[index + 1..], chosen, count, visit);
        chosen.pop();
    }
}

/// A point of the polytope, within the planes `flat`, that shows the first `count` disks not to cover it.
///
/// They cover it exactly if each holds the vertices of its own power cell there, and then only disks that meet share a
/// facet. A cell that does not hold its centre may lie wholly in other disks.
fn find_gap(sample: &PoissonSample, count: usize, walls: &[Vec<f64>], flat: &[Vec<f64>]) -> Option<Vec<f64>> {
    let (points, radii, d) = (sample.points(), sample.radii(), sample.points().dimension());
    let (lift, mut gap) = (|i: usize| dot(&points[i], &points[i]) - radii[i] * radii[i], None);
    for p in 0..count {
        let near = (0..count).filter(|&q| q != p && distance(&points[p], &points[q]) < radii[p] + radii[q]);
        let bisector =
            |q: usize| (0..d).map(|i| 2.0 * (points[q][i] - points[p][i])).chain([lift(q) - lift(p)]).collect();
        let planes: Vec<Vec<f64>> = near.map(bisector).chain(walls.iter().cloned()).collect();
        let in_cell = |x: &[f64]| planes.iter().all(|plane| dot(plane, x) <= plane[d] + 1e-11);
        let centred = in_cell(&points[p]) && flat.iter().all(|plane| (dot(plane, &points[p]) - plane[d]).abs() < 1e-11);
        for_each_choice(&planes, &mut flat.to_vec(), d, &mut |corner| {
            let mut disks = if centred { p..p + 1 } else { 0..count };
            if in_cell(&corner) && !disks.any(|q| distance(&points[q], &corner) < radii[q]) {
                gap = Some(corner);
            }
        });
    }
    gap
}

#[track_caller]
fn assert_covers(sample: &PoissonSample, walls: &[Vec<f64>], flat: &[Vec<f64>]) {
    assert!(!sample.points().is_empty());
    assert_eq!(find_gap(sample, sample.points().len(), walls, flat), None);
}

fn walls(bounds: &Aabb) -> Vec<Vec<f64>> {
    bounds.half_spaces().iter().map(|wall| [wall.normal(), &[wall.offset()]].concat()).collect()
}

#[test]
fn boxes_are_covered_without_a_gap() {
    for (dimension, radius) in [(1, 0.004), (2, 0.03), (3, 0.2), (4, 0.6), (5, 1.0), (7, 1.6)] {
        let bounds = cube(dimension, -1.5, -0.5);
        let sample = PoissonDisk::new(radius).sample_box(&bounds).unwrap();
        assert!(sample.points().iter().all(|point| bounds.contains(point)) && sample.triangles().is_empty());
        assert_separated(&sample);
        assert_covers(&sample, &walls(&bounds), &[]);
        // The last point fills one of the smallest gaps, and the check must see it.
        assert!(find_gap(&sample, sample.points().len() - 1, &walls(&bounds), &[]).is_some());
    }
}

#[test]
fn a_varying_radius_is_followed() {
    let (bounds, radius) = (cube(2, -1.0, 1.0), |p: &[f64]| 0.002 + 0.2 * p[0].hypot(p[1] - 0.3));
    let sample = PoissonDisk::varying(radius).sample_box(&bounds).unwrap();
    assert!(sample.points().iter().zip(sample.radii()).all(|(point, &r)| r == radius(point)));
    assert_separated(&sample);
    assert_covers(&sample, &walls(&bounds), &[]);
}

#[test]
fn a_surface_is_covered_without_a_gap() {
    // The corner of a cube cut off by x + y + z = 1, and a triangle without area that leads away from it.
    let vertices = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [3.0, 0.0, 0.0]];
    let triangles = vec![[0, 2, 3], [0, 1, 3], [0, 1, 2], [1, 2, 3], [1, 4, 4]];
    let surface = TriangleSurface::new(Points::from_arrays(&vertices).unwrap(), triangles).unwrap();
    let faces = [[-1.0, 0.0, 0.0, 0.0], [0.0, -1.0, 0.0, 0.0], [0.0, 0.0, -1.0, 0.0], [1.0; 4]].map(Vec::from);
    for options in [PoissonDisk::new(0.06), PoissonDisk::varying(|p| 0.03 + 0.1 * p[2])] {
        let sample = options.sample_surface(&surface).unwrap();
        assert_separated(&sample);
        faces.iter().for_each(|face| assert_covers(&sample, &faces, std::slice::from_ref(face)));
        assert_covers(&sample, &[vec![-1.0, 0.0, 0.0, -1.0], vec![1.0, 0.0, 0.0, 3.0]], &faces[1..3]);
        for (point, &triangle) in sample.points().iter().zip(sample.triangles()) {
            let face = &faces[if triangle == 4 { 1 } else { triangle as usize }];
            assert!((dot(face, point) - face[3]).abs() < 1e-14);
        }
    }
}

/// Random sequential adsorption of discs jams when they cover 0.547 of the plane. A sweeping front packs tighter.
#[test]
fn the_density_is_near_that_of_unbiased_darts() {
    let options = PoissonDisk::new(1.0);
    let corners =
        Points::from_arrays(&[[-110.0, -110.0], [110.0, -110.0], [110.0, 110.0], [-110.0, 110.0], [9.0, 99.0]]);
    let fan = TriangleSurface::new(corners.unwrap(), (0..4).map(|i| [i, (i + 1) % 4, 4]).collect()).unwrap();
    for sample in [options.sample_box(&cube(2, -110.0, 110.0)).unwrap(), options.sample_surface(&fan).unwrap()] {
        let inner = sample.points().iter().filter(|point| point.iter().all(|x| x.abs() < 100.0)).count();
        let coverage = inner as f64 * std::f64::consts::FRAC_PI_4 / 40_000.0;
        assert!((coverage - 0.547).abs() < 0.008, "{coverage}");
    }
}

#[test]
fn needles_are_covered() {
    let corners = (0..82).map(|i| [f64::from(i / 2) * 0.005, f64::from(i % 2) * 5.0]);
    let strip = TriangleSurface::new(Points::from_rows(corners).unwrap(), (0..80).map(|i| [i, i + 1, i + 2]).collect());
    let sample = PoissonDisk::new(0.05).sample_surface(&strip.unwrap()).unwrap();
    assert_separated(&sample);
    assert_covers(&sample, &walls(&Aabb::new([0.0, 0.0], [0.2, 5.0]).unwrap()), &[]);
}

#[test]
fn scale_origin_and_flatness_do_not_matter() {
    let plain = PoissonDisk::new(0.1).with_seed(3).sample_box(&cube(2, -1.0, 1.0)).unwrap();
    assert_ne!(plain, PoissonDisk::new(0.1).sample_box(&cube(2, -1.0, 1.0)).unwrap());
    for scale in [2f64.powi(-1000), 2f64.powi(1022)] {
        let scaled = PoissonDisk::new(0.1 * scale).with_seed(3).sample_box(&cube(2, -scale, scale)).unwrap();
        assert!(scaled.points().as_flat().iter().map(|x| x / scale).eq(plain.points().as_flat().iter().copied()));
    }
    let far = Aabb::new([1e10, 5.0, -1e10], [1e10 + 2.0, 5.0, -1e10 + 2.0]).unwrap();
    let far = PoissonDisk::new(0.1).sample_box(&far).unwrap();
    assert_separated(&far);
    assert!(far.points().len().abs_diff(plain.points().len()) < 20);
    for (bounds, radius) in [(cube(3, 0.0, 0.0), 1.0), (cube(50, 0.0, 1e-300), 1e300)] {
        assert_eq!(PoissonDisk::new(radius).sample_box(&bounds).unwrap().points().len(), 1);
    }
    let nothing = TriangleSurface::new(Points::from_slice(&[], 3).unwrap(), Vec::new()).unwrap();
    assert!(PoissonDisk::new(1.0).sample_surface(&nothing).unwrap().points().is_empty());
}

#[test]
fn bad_input_is_refused() {
    let square = cube(2, 0.0, 1.0);
    for radius in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e-20] {
        assert!(matches!(PoissonDisk::new(radius).sample_box(&square), Err(Error::BadRadius { .. })));
    }
    assert!(matches!(
        PoissonDisk::varying(|p| 0.1 * p[0]).sample_box(&cube(1, 0.0, 1.0)),
        Err(Error::BadRadius { .. })
    ));
    assert_eq!(PoissonDisk::new(1e-9).sample_box(&square), Err(Error::SampleTooLarge { limit: 20_000_000 }));
    assert_eq!(PoissonDisk::new(0.1).with_max_points(9).sample_box(&square), Err(Error::SampleTooLarge { limit: 9 }));
    let hopeless = PoissonDisk::new(1.5).with_budget(10_000).sample_box(&cube(30, 0.0, 1.0));
    assert_eq!(hopeless, Err(Error::OverBudget { dimension: 30, budget: 10_000 }));
    let control = Control::default();
    control.cancel();
    assert!(matches!(PoissonDisk::new(0.1).with_control(control).sample_box(&square), Err(Error::Cancelled(_))));
}
