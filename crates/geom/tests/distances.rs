//! Matrices, embeddings and measures from edge lengths, against the coordinates that they came from.

use approx::assert_relative_eq;
use delone_geom::{
    CheckedDistances, DistanceFn, DistanceMatrix, DistanceSource, Embedding, Error, MatrixLayout, Points, Simplex,
    classical_scaling,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn random(count: usize, d: usize, scale: f64) -> Points<'static> {
    let mut rng = ChaCha8Rng::seed_from_u64(count as u64);
    Points::from_vec((0..count * d).map(|_| scale * rng.random::<f64>()).collect(), d).unwrap()
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |a| (0..count).map(move |b| (a, b)))
}

fn square(points: &Points) -> Vec<f64> {
    pairs(points.len()).map(|(a, b)| points.distance(a, b)).collect()
}

#[test]
fn every_layout_gives_the_same_distances() {
    type IsStored = fn(&(usize, usize)) -> bool;
    let layouts: [(MatrixLayout, IsStored); 5] = [
        (MatrixLayout::Square, |_| true),
        (MatrixLayout::Lower, |(a, b)| b < a),
        (MatrixLayout::LowerWithDiagonal, |(a, b)| b <= a),
        (MatrixLayout::Upper, |(a, b)| b > a),
        (MatrixLayout::UpperWithDiagonal, |(a, b)| b >= a),
    ];
    for points in [1, 2, 3, 70].map(|count| random(count, 3, 1.0)) {
        for (layout, is_stored) in layouts {
            let mut entries: Vec<f64> =
                pairs(points.len()).filter(is_stored).map(|(a, b)| points.distance(a, b)).collect();
            assert_eq!(DistanceMatrix::new(&entries[..], layout).unwrap().count(), points.len());
            let single = DistanceMatrix::new(Vec::from_iter(entries.iter().map(|&x| x as f32)), layout).unwrap();
            assert!(pairs(points.len()).all(|(a, b)| single.distance(a, b) == f64::from(points.distance(a, b) as f32)));

            let off_diagonal = pairs(points.len()).filter(is_stored).enumerate().filter(|(_, (a, b))| a != b);
            if let Some((at, (row, column))) = off_diagonal.last() {
                entries[at] = -1.0;
                assert_eq!(DistanceMatrix::new(entries, layout), Err(Error::BadDistance { row, column, value: -1.0 }));
            }
        }
    }
}

#[test]
fn a_fault_is_named_by_row_and_column_but_rounding_is_none() {
    let with = |at: usize, change: fn(f64) -> f64| {
        let mut entries = square(&random(100, 2, 1.0));
        entries[at] = change(entries[at]);
        DistanceMatrix::new(entries, MatrixLayout::Square)
    };
    assert!(with(390, |x| x + 1e-6).is_ok() && with(101, |_| 1e-8).is_ok());
    assert!(matches!(with(390, |x| x + 0.1), Err(Error::Asymmetric { row: 3, column: 90, .. })));
    assert!(matches!(with(9003, |_| f64::NAN), Err(Error::BadDistance { row: 90, column: 3, .. })));
    assert!(matches!(with(390, |_| f64::INFINITY), Err(Error::BadDistance { row: 3, column: 90, .. })));
    assert!(matches!(with(202, |_| 0.5), Err(Error::NonZeroDiagonal { row: 2, is_largest: false, .. })));
    let similarities: Vec<f64> = square(&random(9, 2, 1.0)).iter().map(|x| (-x).exp()).collect();
    assert!(DistanceMatrix::new(similarities, MatrixLayout::Square).unwrap_err().to_string().contains("similarities"));
    assert!(matches!(DistanceMatrix::new(vec![1.0; 5], MatrixLayout::Lower), Err(Error::NotAMatrix { .. })));
}

#[test]
fn a_checked_source_remembers_its_least_fault() {
    let source = DistanceFn::new(9, |a, b| if a + b == 9 { -2.0 } else { 1.5 });
    let checked = CheckedDistances::new(&source).unwrap();
    assert_eq!((checked.distance(3, 3), checked.distance(1, 2), checked.check()), (0.0, 1.5, Ok(())));
    assert_eq!([checked.distance(5, 4), checked.distance(7, 2), checked.distance(3, 6)], [1.0; 3]);
    assert_eq!(checked.check(), Err(Error::BadDistance { row: 2, column: 7, value: -2.0 }));
}

#[test]
fn classical_scaling_restores_euclidean_distances_at_any_scale() {
    for scale in [1e-200, 1.0, 1e200] {
        let points = random(500, 3, scale);
        let placed = classical_scaling(&points, 4).unwrap();
        assert!(pairs(500).all(|(a, b)| (placed.distance(a, b) - points.distance(a, b)).abs() < 1e-9 * scale));
    }
    let claw = DistanceFn::new(4, |a, b| if a == b { 0.0 } else { 1.0 + f64::from(a * b > 0) });
    assert_relative_eq!(Embedding::new(&claw, vec![0, 1, 2, 3], 2).strain(), 0.125, epsilon = 1e-12);
}

#[test]
fn a_vector_carried_between_embeddings_is_the_same_edge() {
    let points = random(20, 3, 1.0);
    let [one, other] = [0..8, 8..20].map(|anchors| Embedding::new(&points, anchors.collect(), 3));
    let edge = |embedding: &Embedding| {
        let mut ends = [[0.0; 3]; 2];
        (0..2).for_each(|end| embedding.place(&points, 5 + 7 * end, &mut ends[end]));
        [0, 1, 2].map(|c| ends[1][c] - ends[0][c])
    };
    let mut carried = [0.0; 3];
    one.carry(&points, &edge(&one), &other, &mut carried);
    assert_relative_eq!(carried[..], edge(&other)[..], epsilon = 1e-9);
}

#[test]
fn edge_lengths_give_the_measures_that_coordinates_do() {
    for count in 2..7 {
        let (points, mut weights) = (random(count, 7, 3.0), random(count, 1, 0.3).into_flat());
        let (known, found) = (Simplex::new(&points), Simplex::from_edge_lengths(count, |a, b| points.distance(a, b)));
        assert_relative_eq!(found.volume(), known.volume(), max_relative = 1e-9);
        assert_relative_eq!(found.thickness(), known.thickness(), max_relative = 1e-9);
        assert_relative_eq!(found.altitudes()[..], known.altitudes()[..], max_relative = 1e-9);
        let radius = |simplex: &Simplex| simplex.orthosphere(&weights).unwrap().squared_radius;
        assert_relative_eq!(radius(&found), radius(&known), max_relative = 1e-9);

        weights.pop();
        let face = Simplex::new(points.iter().take(count - 1)).orthosphere(&weights).unwrap();
        let power = delone_geom::kernel::squared_distance(&face.centre, &points[count - 1]) - face.squared_radius;
        assert_relative_eq!(found.orthogonal_weight(&weights).unwrap(), power, max_relative = 1e-9);
    }
    assert_eq!(Simplex::from_edge_lengths(3, |a, b| if a + b == 3 { 5.0 } else { 1.0 }).volume(), 0.0);
}
