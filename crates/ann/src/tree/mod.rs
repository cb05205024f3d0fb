//! A k-d tree with eight tight boxes to a node, searched depth first with the nearest box first.
//!
//! Invariant: a box is passed over only if its bound exceeds the search's threshold. For decomposable divergences and
//! Minkowski distances the bound is exact: the distance to the query clamped to the box.

mod build;

use delone_geom::kernel::with_simd;
use smallvec::SmallVec;

use crate::filter::{LANES, Lanes, Probe, lanes, least, lowest, place_of, smaller};
use crate::goal::{Goal, Nearest};
use crate::scan::{BLOCKS, Blocks, LEAF_SITES, Search};

/// Marks a link as the number of a leaf. Other links are nodes.
const LEAF: u64 = 1 << 31;

/// The link of a spare lane, which makes any key infinite.
const SPARE: u64 = f64::INFINITY.to_bits();

/// The share of 1+ε that a search by bounds alone leaves unspent. It covers the 2⁻²⁰ that a key loses, and the margins
/// of the filter unless the nearest site is very near.
const RESERVE: f64 = 1e-3;

pub(crate) struct Tree {
    pub(crate) blocks: Blocks,
    links: Vec<[u64; LANES]>,
    boxes: Vec<Lanes>,
    width: usize,
}

/// A bound with a number in place of its low bits, so that one minimum finds both.
#[inline(always)]
fn pack(bound: f64, number: u64) -> u64 {
    bound.to_bits() & !0 << 32 | number
}

/// The bound of a key, rounded down, and its number.
#[inline(always)]
fn unpack(key: u64) -> (f64, usize) {
    (f64::from_bits(key & !0 << 32), key as u32 as usize)
}

impl Tree {
    pub(crate) fn bytes(&self) -> usize {
        self.blocks.bytes() + size_of_val(&self.links[..]) + size_of_val(&self.boxes[..])
    }

    /// Measures each site that passes the filter. Returns the number of sites in the leaves that it opened.
    pub(crate) fn search(&self, search: &mut Search<'_, impl Goal>) -> usize {
        let (probe, threshold, mut opened) = (search.probe, search.threshold, 0);
        self.descend(
            probe,
            threshold,
            #[inline(always)]
            |leaf| {
                opened += LEAF_SITES;
                self.blocks.visit(leaf, search);
                search.threshold
            },
        );
        opened
    }

    /// As [`search`](Self::search), but where the filter is tight it first goes by the bounds alone and measures only
    /// the winner. That settles the query if no bound can be under the threshold that results.
    pub(crate) fn nearest(&self, search: &mut Search<'_, Nearest>) {
        let (probe, shrink) = (search.probe, (1.0 + RESERVE) / search.slack);
        if probe.is_tight && shrink < 1.0 {
            let (mut best, mut kept, mut spare) = (pack(f64::MAX, 0), 0, [[[0.0; LANES]; BLOCKS]; 2]);
            // Below zero once a bound is zero, so that repeated sites are not all opened.
            let cut = |best: u64| shrink * unpack(best).0 - f64::MIN_POSITIVE;
            self.descend(
                probe,
                cut(best),
                #[inline(always)]
                |leaf| {
                    // The best leaf's bounds stay in one buffer while the other is overwritten, with no branch.
                    let bounds = probe.sites(self.blocks.leaf(leaf));
                    let key = pack(lowest(&bounds), leaf as u64);
                    spare[kept ^ 1] = bounds;
                    (kept, best) = (kept ^ usize::from(key < best), best.min(key));
                    cut(best)
                },
            );
            let position = unpack(best).1 * LEAF_SITES + place_of(lowest(&spare[kept]), &spare[kept]);
            search.measure(self.blocks.rows[position.min(self.blocks.rows.len() - 1)]);
            if search.threshold < cut(best) {
                return;
            }
        }
        self.search(search);
    }

    /// Opens the leaves whose bound is within the threshold, which each of them may lower.
    #[inline(always)]
    fn descend(&self, probe: &Probe<'_>, mut threshold: f64, mut open: impl FnMut(usize) -> f64) {
        with_simd(
            #[inline(always)]
            || {
                let mut waiting: SmallVec<[Lanes; 16]> = SmallVec::new();
                // Hidden, because a minimum with a constant infinity is compiled into something far slower.
                let infinity = std::hint::black_box(f64::INFINITY);
                let mut keys = self.keys(probe, 0, infinity);
                loop {
                    let nearest = least(keys);
                    let (bound, link) = unpack(nearest.to_bits());
                    if bound > threshold {
                        let Some(above) = waiting.pop() else { return };
                        keys = above;
                        continue;
                    }
                    keys = lanes(|lane| if keys[lane] == nearest { f64::INFINITY } else { keys[lane] });
                    if link as u64 & LEAF == 0 {
                        waiting.push(keys);
                        keys = self.keys(probe, link, infinity);
                    } else {
                        threshold = open(link - LEAF as usize);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn keys(&self, probe: &Probe<'_>, node: usize, infinity: f64) -> Lanes {
        let (bounds, links) = (probe.boxes(&self.boxes[node * self.width..][..self.width]), &self.links[node]);
        lanes(|lane| smaller(f64::from_bits(pack(bounds[lane], links[lane])), infinity))
    }
}
