//! A k-d tree with eight tight boxes to a node, searched depth first with the nearest box first.
//!
//! Invariant: a box is passed over only if its bound exceeds the search's threshold. For decomposable divergences and
//! Minkowski distances the bound is exact: the distance to the query clamped to the box.

mod build;

use delone_geom::kernel::with_simd;

use crate::filter::{LANES, Lanes, Probe, lanes, least, lowest, smaller};
use crate::goal::{Goal, Nearest};
use crate::scan::{Blocks, LEAF_SITES, Search};

/// Marks a link as the number of a leaf. Other links are nodes.
const LEAF: u64 = 1 << 31;

/// The link of a spare lane, which makes any key infinite.
const SPARE: u64 = f64::INFINITY.to_bits();

/// A child has at most 0.4 of its parent's sites, which bounds the levels over 2³¹ of them.
const LEVELS: usize = 24;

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
    /// in the best leaf. That settles the query if no bound can be under the threshold that results.
    pub(crate) fn nearest(&self, search: &mut Search<'_, Nearest>) {
        let (probe, shrink) = (search.probe, (1.0 + RESERVE) / search.slack);
        if probe.is_tight && shrink < 1.0 {
            let mut best = pack(f64::MAX, 0);
            // Below zero once a bound is zero, so that repeated sites are not all opened.
            let cut = |best: u64| shrink * unpack(best).0 - f64::MIN_POSITIVE;
            self.descend(
                probe,
                cut(best),
                #[inline(always)]
                |leaf| {
                    best = best.min(pack(lowest(&probe.sites(self.blocks.leaf(leaf))), leaf as u64));
                    cut(best)
                },
            );
            with_simd(
                #[inline(always)]
                || self.blocks.visit(unpack(best).1, search),
            );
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
                let (mut waiting, mut level) = ([[0.0; LANES]; LEVELS], 0);
                // Hidden, because a minimum with a constant infinity is compiled into something far slower.
                let infinity = std::hint::black_box(f64::INFINITY);
                let mut keys = self.keys(probe, 0, infinity);
                loop {
                    let nearest = least(keys);
                    let (bound, link) = unpack(nearest.to_bits());
                    if bound > threshold {
                        let Some(above) = usize::checked_sub(level, 1) else { return };
                        (keys, level) = (waiting[above], above);
                        continue;
                    }
                    keys = lanes(|lane| if keys[lane] == nearest { f64::INFINITY } else { keys[lane] });
                    if link as u64 & LEAF == 0 {
                        waiting[level] = keys;
                        (keys, level) = (self.keys(probe, link, infinity), level + 1);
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
