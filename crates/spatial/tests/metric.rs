//! The index over distances, against a scan.

use delone_geom::{DistanceFn, DistanceSource, Points};
use delone_spatial::{Cloud, MetricIndex};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn neighbours_are_those_of_a_scan_even_with_two_per_cent_of_noise() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (count, scale) in [(1, 1.0), (9, 1e-200), (17, 1e200), (700, 1.0)] {
        let points = Points::from_vec((0..3 * count).map(|_| scale * rng.random::<f64>()).collect(), 3).unwrap();
        let noisy =
            DistanceFn::new(count, |a, b| points.distance(a, b) * (1.0 + 0.02 * ((a * b + a + b) as f64).sin()));
        let index = MetricIndex::new(&noisy, &Vec::from_iter(0..count as u32));
        let mut around = Cloud::from(&index).around();
        for row in 0..count {
            let mut scan: Vec<(f64, u32)> =
                (0..count).map(|other| (index.distance(row, other), other as u32)).collect();
            scan.sort_by(|a, b| a.0.total_cmp(&b.0));
            scan.truncate(20);
            assert_eq!(Vec::from_iter(around.start(row).nearest(20).iter().map(|one| (one.distance, one.row))), scan);
            assert_eq!(around.start(row).within(scan[scan.len() / 2].0).len(), scan.len() / 2 + 1);
        }
    }
}
