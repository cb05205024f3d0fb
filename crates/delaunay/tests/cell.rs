//! A clipped cell against the enumeration of all its vertices in integers.

use std::collections::BTreeSet;

use delone_delaunay::cell::ConvexCell;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn determinant(rows: &[Vec<i128>]) -> i128 {
    let Some((first, rest)) = rows.split_first() else { return 1 };
    let minor = |c: usize| rest.iter().map(|row| [&row[..c], &row[c + 1..]].concat()).collect::<Vec<_>>();
    (0..rows.len()).filter(|&c| first[c] != 0).map(|c| [1, -1][c % 2] * first[c] * determinant(&minor(c))).sum()
}

/// The sets of k half-spaces whose corner is strictly inside all others. Rows are a normal and then an offset.
fn enumerate(rows: &[Vec<i128>], k: usize) -> BTreeSet<Vec<u32>> {
    let subsets = (0u32..1 << rows.len()).filter(|bits| bits.count_ones() as usize == k);
    let subsets = subsets.map(|bits| (0..rows.len() as u32).filter(|i| bits >> i & 1 == 1).collect::<Vec<_>>());
    let is_vertex = |keys: &Vec<u32>| {
        let chosen: Vec<Vec<i128>> = keys.iter().map(|&i| rows[i as usize].clone()).collect();
        let sign = determinant(&chosen.iter().map(|row| row[..k].to_vec()).collect::<Vec<_>>()).signum();
        let mut others = (0..).zip(rows).filter(|(i, _)| !keys.contains(i));
        others.all(|(_, row)| sign * determinant(&[&chosen[..], std::slice::from_ref(row)].concat()).signum() > 0)
    };
    subsets.filter(is_vertex).collect()
}

fn vertices<const K: usize>(cell: &ConvexCell<K>) -> BTreeSet<Vec<u32>> {
    let sorted = |mut keys: [u32; K]| {
        keys.sort_unstable();
        keys[..cell.dimension()].to_vec()
    };
    (0..cell.vertex_count()).filter_map(|vertex| cell.keys(vertex)).map(sorted).collect()
}

/// Entries from -1 to 1 make ties the rule. The oracle breaks them with real offsets that shrink by 256 a key.
fn check_ties<const K: usize>(k: usize, count: usize, rounds: usize) {
    let mut rng = ChaCha8Rng::seed_from_u64(k as u64);
    let mut total = 0;
    for round in 0..rounds {
        let mut row = |_| (0..=k).map(|c| rng.random_range(if c < k { -1..2 } else { 1..3 })).collect::<Vec<i128>>();
        let rows: Vec<Vec<i128>> = (0..count).map(&mut row).collect();
        let relax = |(key, row): (usize, &Vec<i128>)| [&row[..k], &[(row[k] << 112) + (1 << (104 - 8 * key))]].concat();
        let expected = enumerate(&rows.iter().enumerate().map(relax).collect::<Vec<_>>(), k);
        total += expected.len();

        let scale = [1.0, 2f64.powi(-1000), 2f64.powi(1000)][round % 3];
        let mut order: Vec<usize> = (0..count).collect();
        order.shuffle(&mut rng);
        let mut cell = ConvexCell::<K>::new(k, 1e4);
        for key in order {
            let normal = std::array::from_fn(|c| if c < k { rows[key][c] as f64 * scale } else { 0.0 });
            cell.clip(normal, rows[key][k] as f64 * scale, key as u32);
        }
        assert_eq!(vertices(&cell), expected, "{rows:?}");
    }
    assert!(total > rounds);
}

#[test]
fn ties_are_broken_by_key_in_every_dimension_at_every_scale() {
    check_ties::<1>(1, 8, 60);
    check_ties::<2>(2, 12, 60);
    check_ties::<3>(3, 12, 30);
    check_ties::<4>(4, 11, 12);
    check_ties::<8>(3, 12, 12);
    check_ties::<8>(5, 10, 3);
}

#[test]
fn every_tangent_plane_of_a_sphere_is_a_facet() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut cell = ConvexCell::<3>::new(3, 1e3);
    let mut planes = Vec::new();
    for key in 0..300 {
        let normal: [f64; 3] = std::array::from_fn(|_| rng.random_range(-1.0..1.0));
        planes.push((normal, normal.iter().map(|x| x * x).sum::<f64>().sqrt()));
        assert!(cell.clip(normal, planes[key].1, key as u32));
    }
    assert_eq!(vertices(&cell).len(), 2 * 300 - 4);
    for vertex in 0..cell.vertex_count() {
        let (at, error) = cell.position(vertex);
        assert!(error < 1e-6 && at.iter().map(|x| x * x).sum::<f64>() <= cell.squared_radius());
        for (normal, offset) in cell.keys(vertex).unwrap().map(|key| planes[key as usize]) {
            assert!((delone_geom::kernel::dot(&normal, &at) - offset).abs() <= 3.0 * error);
        }
    }
    assert!(cell.clip([1.0, 0.0, 0.0], -50.0, 300));
    assert_eq!(cell.vertex_count(), 0);
}
