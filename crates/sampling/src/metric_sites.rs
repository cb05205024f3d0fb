//! The distinct items of a distance source, indexed.
//!
//! Invariant: each item has one site, and a site is the first of the items that it stands for.

use delone_geom::{DistanceSource, Repeat};
use delone_spatial::{Cloud, MetricIndex};
use rayon::prelude::*;

use crate::sites::{COINCIDENT, probe_radii};

/// As [`Sites`](crate::Sites), for items of which only the distances are known.
#[derive(Debug, Clone)]
pub struct MetricSites<'a> {
    index: MetricIndex<'a>,
    sites: Vec<u32>,
    repeats: Vec<Repeat>,
}

impl<'a> MetricSites<'a> {
    /// Takes items at distance zero for one site, and so too those within 3·10⁻⁵ of a neighbourhood's radius.
    pub fn new(source: &'a dyn DistanceSource) -> Self {
        let mut firsts: Vec<u32> = (0..source.count() as u32).collect();
        let mut index = MetricIndex::new(source, &firsts);
        let cloud = Cloud::from(&index);
        let radii = probe_radii(cloud);
        let tolerance = COINCIDENT * radii.get(radii.len() / 10).copied().unwrap_or(0.0);
        let twinned = index.items().par_iter().enumerate().with_min_len(256).map_init(
            || cloud.around(),
            |around, (row, &item)| {
                around.start(row).nearest(2).get(1).is_some_and(|next| next.distance <= tolerance).then_some(item)
            },
        );
        let mut twinned: Vec<u32> = twinned.flatten_iter().collect();
        twinned.sort_unstable();

        let (mut around, mut repeats) = (cloud.around(), Vec::new());
        for first in twinned.iter().copied() {
            if firsts[first as usize] != first {
                continue;
            }
            for twin in around.start_at_item(first as usize).within(tolerance) {
                let row = index.items()[twin.row as usize];
                if row > first && firsts[row as usize] == row {
                    firsts[row as usize] = first;
                    repeats.extend((twin.distance == 0.0).then_some(Repeat { row, first }));
                }
            }
        }
        repeats.sort_unstable();
        if !twinned.is_empty() {
            let kept = (0..).zip(&firsts).filter(|(item, first)| item == *first).map(|(item, _)| item);
            index = MetricIndex::new(source, &Vec::from_iter(kept));
        }
        let mut sites = vec![0; firsts.len()];
        (0..).zip(index.items()).for_each(|(site, &item)| sites[item as usize] = site);
        Self { sites: firsts.iter().map(|&first| sites[first as usize]).collect(), index, repeats }
    }

    /// An index over the sites. Its [`items`](MetricIndex::items) are their input rows.
    pub fn index(&self) -> &MetricIndex<'a> {
        &self.index
    }

    /// The site of each input row.
    pub fn of_rows(&self) -> &[u32] {
        &self.sites
    }

    /// The rows at distance zero from an earlier row.
    pub fn repeats(&self) -> &[Repeat] {
        &self.repeats
    }
}
