//! The certificate must reject each way of being wrong.

use delone_complex::Complex;
use delone_delaunay::Triangulation;
use delone_geom::Points;
use delone_reconstruct::{Certificate, Error, certify};
use delone_sampling::shapes::Shape;

/// A sphere's points and their hull, which owes nothing to reconstruction.
fn sphere() -> (Vec<Vec<f64>>, Vec<Vec<u32>>) {
    let points = Shape::sphere(2).sample(400, 1);
    let hull = Triangulation::new(&points).unwrap().convex_hull();
    (points.iter().map(<[f64]>::to_vec).collect(), hull.iter().map(<[u32]>::to_vec).collect())
}

fn check(points: &[Vec<f64>], triangles: &[Vec<u32>]) -> Certificate {
    certify(&Complex::from_rows(2, triangles).unwrap(), &Points::from_rows(points).unwrap()).unwrap()
}

#[test]
fn a_hole() {
    let (points, mut triangles) = sphere();
    assert!(check(&points, &triangles).holds());
    let mut lost = triangles.pop().unwrap();
    lost.sort_unstable();
    let certificate = check(&points, &triangles);
    assert!(!certificate.holds() && certificate.covers());
    assert_eq!((certificate.manifold_faults().open_ridges.len(), &certificate.manifold_faults().bad_links), (3, &lost));
}

#[test]
fn a_pinched_vertex() {
    let (points, mut triangles) = sphere();
    let opposite = (0..400).find(|&row| delone_geom::kernel::dot(&points[0], &points[row as usize]) < -0.9).unwrap();
    triangles.iter_mut().flatten().filter(|row| **row == opposite).for_each(|row| *row = 0);
    let certificate = check(&points, &triangles);
    let faults = certificate.manifold_faults();
    assert!(!certificate.holds() && faults.open_ridges.is_empty() && faults.branching_ridges.is_empty());
    assert_eq!(faults.bad_links, [0]);
}

#[test]
fn a_fin() {
    let (mut points, mut triangles) = sphere();
    points.push(points[triangles[0][0] as usize].iter().map(|x| 1.1 * x).collect());
    triangles.push(vec![triangles[0][0], triangles[0][1], 400]);
    let certificate = check(&points, &triangles);
    assert!(!certificate.holds());
    assert_eq!(certificate.manifold_faults().branching_ridges.len(), 1);
}

#[test]
fn a_small_closed_piece_that_leaves_the_input_uncovered() {
    let (mut points, _) = sphere();
    points.extend([[1.0, 0.0, 0.0], [1.01, 0.0, 0.0], [1.0, 0.01, 0.0], [1.0, 0.0, 0.01]].map(Vec::from));
    let tetrahedron = [[400, 401, 402], [400, 401, 403], [400, 402, 403], [401, 402, 403]].map(Vec::from);
    let certificate = check(&points, &tetrahedron);
    assert!(certificate.manifold_faults().is_empty() && !certificate.holds() && certificate.outliers().len() > 395);
    assert!(!check(&points, &[]).holds());
}

#[test]
fn outliers_are_listed_and_allowed_up_to_one_row_in_twenty() {
    for (strays, holds) in [(2, true), (21, true), (22, false)] {
        let (mut points, triangles) = sphere();
        points.push(points[5].iter().map(|x| 1.01 * x).collect());
        points.extend((0..strays).map(|i| vec![9.0, f64::from(i), 0.0]));
        let certificate = check(&points, &triangles);
        assert_eq!(certificate.outliers(), (401..401 + strays).collect::<Vec<_>>());
        assert_eq!(certificate.holds(), holds);
    }
}

#[test]
fn a_row_that_does_not_exist() {
    let points = Shape::sphere(1).sample(3, 1);
    let complex = Complex::from_rows(1, [[0, 1], [1, 7], [7, 0]]).unwrap();
    assert_eq!(certify(&complex, &points), Err(Error::MissingRow { row: 7, count: 3 }));
}
