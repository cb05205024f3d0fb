//! Removes the cells that merging has left as two facets back to back.
//!
//! They arise where a bisector lies in a wall up to rounding, and where a weight is just enough to keep a site from
//! being hidden. What lay on either side of such a cell then meets in one facet.

use rustc_hash::FxHashMap;

use super::constraints::Label;
use super::facets::Batch;

/// A batch, and a facet in it.
type Handle = (usize, usize);

/// Removes the flat cells among those of `sites` sites. Returns each, with the neighbour that takes its place.
pub(super) fn dissolve(batches: &mut [Batch], sites: Label) -> Vec<(Label, Label)> {
    let each_side = |visit: &mut dyn FnMut(Label, Handle)| {
        for (at, batch) in batches.iter().enumerate() {
            for (index, facet) in batch.facets.iter().enumerate() {
                [facet.owner, facet.across]
                    .into_iter()
                    .filter(|&label| label < sites)
                    .for_each(|site| visit(site, (at, index)));
            }
        }
    };
    let mut counts = vec![0u8; sites as usize];
    each_side(&mut |site, _| counts[site as usize] = counts[site as usize].saturating_add(1));
    let mut pairs: FxHashMap<Label, Vec<Handle>> = FxHashMap::default();
    if counts.contains(&2) {
        each_side(&mut |site, handle| {
            if counts[site as usize] == 2 {
                pairs.entry(site).or_default().push(handle);
            }
        });
    }

    let mut heirs = Vec::new();
    for site in (0..sites).filter(|&site| counts[site as usize] == 2) {
        let facet = |(at, index): Handle| &batches[at].facets[index];
        let beyond =
            |handle: Handle| if facet(handle).owner == site { facet(handle).across } else { facet(handle).owner };
        let corners = |handle: Handle| {
            let mut corners = batches[handle.0].corners[facet(handle).corners.clone()].to_vec();
            corners.sort_unstable();
            corners
        };
        // Sites come before walls, so the facet that is kept has a cell beyond it if either has.
        let mut both = [pairs[&site][0], pairs[&site][1]];
        both.sort_by_key(|&handle| beyond(handle));
        let ([kept, dropped], [heir, other]) = (both, both.map(beyond));
        if corners(kept) != corners(dropped) || heir >= sites || heir == other {
            continue;
        }
        batches[dropped.0].facets[dropped.1].corners = 0..0;
        let Batch { facets, corners } = &mut batches[kept.0];
        let facet = &mut facets[kept.1];
        if facet.owner == site {
            corners[facet.corners.clone()].reverse();
        }
        (facet.owner, facet.across) = (heir, other);
        pairs
            .get_mut(&other)
            .into_iter()
            .flatten()
            .filter(|handle| **handle == dropped)
            .for_each(|handle| *handle = kept);
        heirs.push((site, heir));
    }
    heirs
}
