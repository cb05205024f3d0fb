//! Sequences of insertions, removals and weight changes on small integers, where nearly every predicate is a tie.

use delone_delaunay::{Error, Location, Options, Status, Triangulation};
use delone_geom::Points;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Debug, Clone)]
enum Edit {
    Insert(Vec<f64>, f64),
    Remove(prop::sample::Index),
    SetWeight(prop::sample::Index, f64),
}

fn edits(dimension: usize, side: i32, length: usize) -> impl Strategy<Value = Vec<Edit>> {
    let weight = || prop_oneof![3 => Just(0.0), 2 => (-2..=4).prop_map(f64::from)];
    let point = prop::collection::vec((0..side).prop_map(f64::from), dimension);
    let edit = prop_oneof![
        5 => (point, weight()).prop_map(|(point, weight)| Edit::Insert(point, weight)),
        3 => any::<prop::sample::Index>().prop_map(Edit::Remove),
        2 => (any::<prop::sample::Index>(), weight()).prop_map(|(site, weight)| Edit::SetWeight(site, weight)),
    ];
    prop::collection::vec(edit, 1..length)
}

/// The triangulation must be valid, and be the one that its sites give when triangulated afresh.
fn check(edited: &Triangulation, present: &[u32], seed: u64) {
    edited.validate().unwrap();
    let coordinates = present.iter().flat_map(|&site| edited.point(site)).copied().collect();
    let points = Points::from_vec(coordinates, edited.ambient_dimension()).unwrap();
    let weights: Vec<_> = present.iter().map(|&site| edited.weight(site)).collect();
    let fresh = Options::default().with_weights(weights).with_seed(seed).run(&points).unwrap();
    assert_eq!(edited.dimension(), fresh.dimension());
    let renamed: Vec<_> = fresh.oriented_simplices().as_flat().iter().map(|&site| present[site as usize]).collect();
    assert_eq!(edited.oriented_simplices().as_flat(), renamed);

    for &site in present {
        let same =
            |&&other: &&u32| edited.point(other) == edited.point(site) && edited.weight(other) == edited.weight(site);
        let first = *present.iter().find(same).unwrap();
        let unless_repeat = if renamed.contains(&site) { Status::Vertex } else { Status::Hidden };
        assert_eq!(edited.status(site), if first < site { Status::Repeat(first) } else { unless_repeat });
        assert!(matches!(edited.locate(edited.point(site)), Ok(Location::Inside { .. })));
    }

    let query = vec![1.0; edited.ambient_dimension()];
    let power = |site| edited.point(site).iter().map(|x| (x - 1.0) * (x - 1.0)).sum::<f64>() - edited.weight(site);
    assert_eq!(edited.nearest_site(&query).unwrap(), present.iter().copied().min_by_key(|&site| power(site) as i64));
}

/// Applies the edits, with each point sent through `embed`. Under a limit, an edit that fails must change nothing.
fn run(edits: &[Edit], options: &Options, dimension: usize, embed: impl Fn(&[f64]) -> Vec<f64>) {
    let mut triangulation = options.run(&Points::from_vec(Vec::new(), dimension).unwrap()).unwrap();
    let mut present = Vec::new();
    for (step, edit) in (0..).zip(edits) {
        let before = triangulation.clone();
        let outcome = match edit {
            Edit::Insert(point, weight) => triangulation.insert(&embed(point), *weight).map(|site| present.push(site)),
            _ if present.is_empty() => Ok(()),
            Edit::SetWeight(site, weight) => triangulation.set_weight(*site.get(&present), *weight),
            Edit::Remove(site) => {
                let place = site.index(present.len());
                triangulation.remove(present[place]).map(|()| {
                    assert_eq!(triangulation.status(present.remove(place)), Status::Removed);
                })
            }
        };
        if let Err(error) = outcome {
            assert!(matches!(error, Error::TooManySimplices { limit: LIMIT, .. }), "{error}");
            assert_eq!(
                (triangulation.simplices(), triangulation.site_count()),
                (before.simplices(), before.site_count())
            );
            assert!(present.iter().all(|&site| triangulation.weight(site) == before.weight(site)));
        }
        check(&triangulation, &present, step);
    }
}

const LIMIT: u64 = 6;

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 120,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn on_a_line(edits in edits(1, 6, 60)) {
        run(&edits, &Options::default(), 1, <[f64]>::to_vec);
    }

    #[test]
    fn in_the_plane(edits in edits(2, 4, 100)) {
        run(&edits, &Options::default(), 2, <[f64]>::to_vec);
    }

    #[test]
    fn in_space(edits in edits(3, 3, 100)) {
        run(&edits, &Options::default(), 3, <[f64]>::to_vec);
    }

    #[test]
    fn on_cubes_of_higher_dimension(
        (dimension, edits) in (4..=8_usize).prop_flat_map(|dimension| (Just(dimension), edits(dimension, 2, 50)))
    ) {
        run(&edits, &Options::default(), dimension, <[f64]>::to_vec);
    }

    #[test]
    fn in_an_oblique_plane(edits in edits(2, 4, 60)) {
        run(&edits, &Options::default(), 5, |p| vec![7.0, p[0] + p[1], -p[0] - p[1], p[0], 2.0 * p[1]]);
    }

    #[test]
    fn at_the_limit(edits in edits(3, 3, 80)) {
        run(&edits, &Options::default().with_simplex_limit(LIMIT), 3, <[f64]>::to_vec);
    }
}
