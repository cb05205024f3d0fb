//! Random complexes against the definitions: faces as sets, and ranks by dense elimination.

use std::collections::BTreeSet;

use delone_complex::Complex;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

type Rows = Vec<Vec<u32>>;

fn faces(rows: &Rows, dimension: usize) -> Rows {
    let mut faces = BTreeSet::new();
    for row in rows {
        for mask in (0u32..1 << row.len()).filter(|mask| mask.count_ones() as usize == dimension + 1) {
            faces.insert((0..row.len()).filter(|i| mask >> i & 1 == 1).map(|i| row[i]).collect::<BTreeSet<_>>());
        }
    }
    faces.into_iter().map(Vec::from_iter).collect()
}

fn boundary_rank(cells: &Rows, sides: &Rows, prime: u32) -> usize {
    let mut reduced: Vec<(usize, Vec<u32>)> = Vec::new();
    for cell in cells {
        let mut chain = vec![0; sides.len()];
        for gap in 0..cell.len() {
            chain[sides.binary_search(&[&cell[..gap], &cell[gap + 1..]].concat()).unwrap()] = [1, prime - 1][gap % 2];
        }
        for (at, earlier) in &reduced {
            while chain[*at] != 0 {
                chain.iter_mut().zip(earlier).for_each(|(x, y)| *x = (*x + y) % prime);
            }
        }
        reduced.extend(chain.iter().position(|&x| x != 0).map(|at| (at, chain)));
    }
    reduced.len()
}

fn betti_numbers(rows: &Rows, prime: u32) -> Vec<usize> {
    let faces: Vec<_> = (0..=rows[0].len()).map(|dimension| faces(rows, dimension)).collect();
    let rank = |j: usize| if j == 0 { 0 } else { boundary_rank(&faces[j], &faces[j - 1], prime) };
    (0..rows[0].len()).map(|j| faces[j].len() - rank(j) - rank(j + 1)).collect()
}

/// The vertices of the faces whose links do not have the homology of a sphere.
fn bad_links(rows: &Rows) -> Vec<u32> {
    let is_bad = |face: &Vec<u32>| {
        let star = rows.iter().filter(|row| face.iter().all(|v| row.contains(v)));
        let link: Rows = star.map(|row| row.iter().copied().filter(|v| !face.contains(v)).collect()).collect();
        let mut sphere = vec![0; link[0].len()];
        sphere[0] += 1;
        sphere[link[0].len() - 1] += 1;
        [2, 3].into_iter().any(|prime| betti_numbers(&link, prime) != sphere)
    };
    let bad = (0..rows[0].len() - 1).flat_map(|dimension| faces(rows, dimension)).filter(is_bad);
    bad.flatten().collect::<BTreeSet<_>>().into_iter().collect()
}

fn compare(mut rows: Rows, rng: &mut ChaCha8Rng) {
    rows.shuffle(rng);
    rows.iter_mut().for_each(|row| row.shuffle(rng));
    let complex = Complex::from_rows(rows[0].len() - 1, &rows).unwrap();
    for prime in [2, 3, 7] {
        assert_eq!(complex.betti_numbers_mod(prime).unwrap(), betti_numbers(&rows, prime), "{rows:?} mod {prime}");
    }
    let mut euler = 0;
    for dimension in 0..=rows[0].len() {
        assert_eq!(complex.faces(dimension), faces(&rows, dimension));
        euler += [1, -1][dimension % 2] * faces(&rows, dimension).len() as i64;
    }
    assert_eq!(complex.euler_characteristic(), euler);
    assert_eq!(complex.manifold_faults().bad_links, bad_links(&rows), "{rows:?}");
    assert_eq!(complex.vertices(), faces(&rows, 0).concat());

    let components = complex.components();
    assert_eq!(components.len(), complex.betti_numbers()[0]);
    for &vertex in complex.vertices() {
        let star: Vec<_> = (0..rows.len()).filter(|&simplex| rows[simplex].contains(&vertex)).collect();
        assert_eq!(complex.star(vertex).collect::<Vec<_>>(), star);
        assert!(components.iter().any(|component| star.iter().all(|simplex| component.contains(simplex))));
    }
}

#[test]
fn random_simplices() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for case in 0..96 {
        let width = 2 + case % 8;
        let labels: Vec<u32> = (0..width + rng.random_range(1..2 + 20 / width)).map(|_| rng.random()).collect();
        let count = rng.random_range(1..[70, 24, 5][(width - 1) / 3]);
        let rows = (0..count).map(|_| labels.sample(&mut rng, width).copied().collect()).collect();
        compare(faces(&rows, width - 1), &mut rng);
    }
}

/// Spheres with a few vertices identified are closed nearly everywhere, so their faults are subtle.
#[test]
fn spheres_glued_to_themselves() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for case in 0..80 {
        let width = 2 + case % 4;
        let mut rows = faces(&vec![(0..=width as u32).collect()], width - 1);
        let end = width as u32 + rng.random_range(4..16);
        for apex in width as u32 + 1..end {
            let split = rows.swap_remove(rng.random_range(rows.len() - width..rows.len()));
            rows.extend((0..width).map(|gap| [&split[..gap], &split[gap + 1..], &[apex]].concat()));
        }
        for _ in 0..rng.random_range(0..4) {
            let (from, to) = (rng.random_range(0..end), rng.random_range(0..end));
            if !rows.iter().any(|row| row.contains(&from) && row.contains(&to)) {
                rows.iter_mut().flatten().filter(|vertex| **vertex == from).for_each(|vertex| *vertex = to);
            }
        }
        compare(faces(&rows, width - 1), &mut rng);
    }
}
