//! Insertions, removals and new weights, under the validator and against a triangulation built afresh.
#![no_main]

mod common;

use delone::delaunay::{Options, Status};
use delone::geom::Points;

libfuzzer_sys::fuzz_target!(init: common::use_one_thread(), |bytes: &[u8]| {
    let [choice, first, rest @ ..] = bytes else { return };
    let (d, grid) = (usize::from(choice % 4) + 1, (choice / 16 + 2, common::step(choice / 4)));
    let (start, edits) = rest.split_at((d * usize::from(first % 12)).min(rest.len()));
    let Ok(mut edited) = Options::default().run(&common::grid_points(start, d, grid, 12)) else { return };
    for edit in edits.chunks_exact(d + 1).take(24) {
        let (weight, site) = (f64::from(edit[0] / 4 % 8) * grid.1 * grid.1, u32::from(edit[1]) % edited.site_count().max(1) as u32);
        match edit[0] % 4 {
            0 => _ = edited.remove(site),
            1 => _ = edited.set_weight(site, weight),
            _ => _ = edited.insert(&common::grid_points(&edit[1..], d, grid, 1)[0], weight).unwrap(),
        }
        edited.validate().unwrap();
    }
    let left = || (0..edited.site_count() as u32).filter(|&site| edited.status(site) != Status::Removed);
    let Ok(points) = Points::from_rows(left().map(|site| edited.point(site))) else { return };
    let afresh = Options::default().with_weights(Vec::from_iter(left().map(|site| edited.weight(site)))).run(&points).unwrap();
    afresh.validate().unwrap();
    assert_eq!(afresh.dimension(), edited.dimension());
});
