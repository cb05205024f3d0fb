//! The points that a search has met so far, and their ordering by distance and row.

use std::cmp::Ordering;

use crate::tree::LEAF;

/// Up to this many, counting each key's rank with SIMD beats a comparison sort, whose branches cannot be predicted.
const RANKED: usize = 256;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Candidate {
    pub(crate) squared: f64,
    pub(crate) row: u32,
}

impl Candidate {
    #[inline(always)]
    pub(crate) fn order(&self, other: &Self) -> Ordering {
        // Squared distances are not negative, so their bits are ordered as they are.
        (self.squared.to_bits(), self.row).cmp(&(other.squared.to_bits(), other.row))
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Candidates {
    /// Longer than `len`, so that a leaf can be written before it is known how much of it stays.
    items: Vec<Candidate>,
    len: usize,
    spare: Vec<Candidate>,
    keys: Vec<i32>,
}

impl Candidates {
    #[inline(always)]
    pub(crate) fn as_slice(&self) -> &[Candidate] {
        &self.items[..self.len]
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Adds the points of a leaf that are within `bound`, without a branch on any of them.
    #[inline(always)]
    pub(crate) fn add(&mut self, squared: &[f64; LEAF], rows: &[u32; LEAF], bound: f64) {
        if self.items.len() < self.len + LEAF {
            self.items.resize(2 * (self.len + LEAF), Candidate::default());
        }
        let (room, mut kept) = (&mut self.items[self.len..][..LEAF], 0);
        for (&squared, &row) in squared.iter().zip(rows) {
            room[kept % LEAF] = Candidate { squared, row };
            kept += usize::from(squared <= bound);
        }
        self.len += kept;
    }

    /// Measures the candidates from `start` on again, and keeps those that are still within `bound`.
    #[inline(always)]
    pub(crate) fn remeasure(&mut self, start: usize, bound: f64, squared_distance: impl Fn(u32) -> f64) {
        for at in start..std::mem::replace(&mut self.len, start) {
            let row = self.items[at].row;
            let squared = squared_distance(row);
            self.items[self.len] = Candidate { squared, row };
            self.len += usize::from(squared <= bound);
        }
    }

    /// Keeps the nearest `count`, which must be at least 1 and at most all, and returns the farthest of them.
    pub(crate) fn keep_nearest(&mut self, count: usize) -> Candidate {
        let len = std::mem::replace(&mut self.len, count);
        *self.items[..len].select_nth_unstable_by(count - 1, Candidate::order).1
    }

    /// Sorts candidates that are all within `bound`.
    #[inline(always)]
    pub(crate) fn sort(&mut self, bound: f64) {
        let (len, scale) = (self.len, f64::from(1 << 22) / bound);
        if len > RANKED || !scale.is_normal() {
            return self.items[..len].sort_unstable_by(Candidate::order);
        }
        // A key is 23 bits of the distance over 8 of the position, so keys are distinct and nearly in the true order.
        // Adding 2^52 leaves the rounded integer in the low bits.
        let coarse = |squared: f64| (squared * scale + (1u64 << 52) as f64).to_bits() as i32;
        self.keys.clear();
        self.keys.extend(self.items[..len].iter().zip(0..).map(|(item, at)| coarse(item.squared) << 8 | at));
        self.keys.resize(len.next_multiple_of(16), i32::MAX);
        self.spare.resize(self.items.len(), Candidate::default());
        for (keys, items) in self.keys.as_chunks::<16>().0.iter().zip(self.items[..len].chunks(16)) {
            let ranks = ranks(keys, &self.keys[..len]);
            items.iter().zip(ranks).for_each(|(item, rank)| self.spare[rank as usize] = *item);
        }
        std::mem::swap(&mut self.items, &mut self.spare);

        let items = &mut self.items[..len];
        if !items.is_sorted_by(|a, b| a.squared < b.squared) {
            for run in items.chunk_by_mut(|a, b| coarse(a.squared) == coarse(b.squared)) {
                run.sort_unstable_by(Candidate::order);
            }
        }
    }
}

/// For each of `keys`, how many of `all` are less.
#[inline(always)]
fn ranks(keys: &[i32; 16], all: &[i32]) -> [i32; 16] {
    let mut ranks = [0; 16];
    for other in all {
        // Hiding the value keeps the compiler from vectorising across `all`, which would need sixteen reductions.
        let other = *std::hint::black_box(other);
        ranks = std::array::from_fn(|i| ranks[i] + i32::from(other < keys[i]));
    }
    ranks
}
