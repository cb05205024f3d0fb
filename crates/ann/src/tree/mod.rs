//! A k-d tree with eight tight boxes to a node, searched depth first with the nearest box first.
//!
//! Invariant: a box is passed over only if its bound exceeds the search's threshold. For decomposable divergences and
//! Minkowski distances the bound is exact: the distance to the query clamped to the box.

mod build;

use delone_geom::kernel::with_simd;

use crate::filter::{LANES, Lanes};
use crate::goal::Goal;
use crate::scan::{Blocks, Search};

/// Marks a link as the first block of a leaf. Other links are nodes.
const LEAF: u32 = 1 << 31;

/// The link of a spare lane. The root is nobody's child.
const SPARE: u32 = 0;

/// A child has at most 0.4 of its parent's sites, so there are under 24 levels, and each leaves seven boxes waiting.
const STACK: usize = 7 * 24 + LANES;

pub(crate) struct Tree {
    pub(crate) blocks: Blocks,
    /// The blocks in a leaf.
    leaf_blocks: usize,
    links: Vec<[u32; LANES]>,
    boxes: Vec<Lanes>,
    width: usize,
}

impl Tree {
    pub(crate) fn bytes(&self) -> usize {
        self.blocks.bytes() + size_of_val(&self.links[..]) + size_of_val(&self.boxes[..])
    }

    pub(crate) fn search(&self, search: &mut Search<'_, impl Goal>) {
        with_simd(
            #[inline(always)]
            || self.descend(search),
        );
    }

    #[inline(always)]
    fn descend(&self, search: &mut Search<'_, impl Goal>) {
        // An entry is a bound with a link in its low bits. Clearing them rounds the bound down.
        const BOUND: u64 = !0 << 32;
        let (mut stack, mut waiting) = ([0u64; STACK], 1);
        while waiting > 0 {
            waiting -= 1;
            let (bound, link) = (f64::from_bits(stack[waiting] & BOUND), stack[waiting] as u32);
            if bound > search.threshold {
                continue;
            }
            if link & LEAF != 0 {
                let first = (link & !LEAF) as usize;
                self.blocks.visit(first..first + self.leaf_blocks, search);
                continue;
            }
            let bounds = search.probe.boxes(&self.boxes[link as usize * self.width..][..self.width]);
            let links = &self.links[link as usize];
            let (mut nearest, mut nearest_at, before) = (u64::MAX, waiting, waiting);
            for lane in 0..LANES {
                let entry = bounds[lane].to_bits() & BOUND | u64::from(links[lane]);
                let passes = (bounds[lane] <= search.threshold) & (links[lane] != SPARE);
                stack[waiting] = entry;
                let is_nearest = passes & (entry < nearest);
                (nearest, nearest_at) =
                    std::hint::select_unpredictable(is_nearest, (entry, waiting), (nearest, nearest_at));
                waiting += usize::from(passes);
            }
            if waiting > before {
                stack.swap(nearest_at, waiting - 1);
            }
        }
    }
}
