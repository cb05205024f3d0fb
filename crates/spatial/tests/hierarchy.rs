//! A hierarchy of boxes finds what a scan finds.

use delone_spatial::{Bounds, Hierarchy};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// On a small grid, so that many boxes touch, coincide or are flat.
fn random_box(random: &mut ChaCha8Rng) -> Bounds {
    let low = [(); 3].map(|()| f64::from(random.random_range(0..12)));
    Bounds::around([low, low.map(|x| x + f64::from(random.random_range(0..3)))])
}

#[test]
fn searches_agree_with_a_scan() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for count in [0, 1, 2, 5, 33, 700] {
        let boxes = Vec::from_iter((0..count).map(|_| random_box(&mut random)));
        let tree = Hierarchy::new(&boxes);
        let has_odd = tree.summarise(|item| item % 2 == 1, |a, b| a || b);
        for query in (0..100).map(|_| random_box(&mut random)) {
            let mut met = Vec::new();
            tree.visit(|node| node.meets(&query), |item| met.push(item));
            met.retain(|&item| boxes[item as usize].meets(&query));
            met.sort_unstable();
            assert_eq!(met, Vec::from_iter((0..count).filter(|&item| boxes[item as usize].meets(&query))));

            let to_odd = |item: u32| match item % 2 {
                1 => boxes[item as usize].squared_distance(query.min),
                _ => f64::INFINITY,
            };
            let nearest = tree.nearest(query.min, 20.0, |node, _| has_odd[node], to_odd);
            let least = (0..count).map(to_odd).filter(|&squared| squared < 20.0).reduce(f64::min);
            assert_eq!(nearest.map(|(item, squared)| [to_odd(item), squared]), least.map(|least| [least; 2]));
        }
    }
}
