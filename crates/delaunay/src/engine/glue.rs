//! Pairs up the two sides of facets, given a set in which every facet appears exactly twice.
//!
//! Each side adds its handle, and one to a count, to a bucket chosen by its vertices. Both sides choose the same
//! bucket, so a count of two proves that they are alone there, and each finds the other by subtraction. No vertices
//! are compared. The few that share a bucket try again under another hash.

use std::hint::select_unpredictable;

use super::kernel::Kernel;
use super::mesh::Facet;
use super::{Mesh, Slot, UNCACHED_WIDTH, Vertex, room};

/// A pair then has its bucket to itself with probability 15/16 or better.
const BUCKETS_PER_SIDE: usize = 8;
/// Beyond this many buckets, cache misses cost more than second tries, and the table is kept tighter.
const CACHED_BUCKETS: usize = 1 << 15;
/// 2^64 over the golden ratio.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Debug, Clone, Default)]
pub(super) struct Glue {
    /// The sum of the handles in the high half, and their count in the low. All zero between attempts.
    buckets: Vec<u64>,
    /// Each side with its key.
    sides: Vec<(Facet, u32)>,
}

/// One attempt: every side is entered, and then all are joined.
pub(super) struct Table<'a> {
    /// Their number is a power of two.
    buckets: &'a mut [u64],
    sides: &'a mut [(Facet, u32)],
}

/// The key of a facet is the sum of these over its vertices, so their order does not matter.
#[inline(always)]
pub(super) fn hash(vertex: Vertex, attempt: u32) -> u32 {
    let x = (u64::from(attempt) << 32 | u64::from(vertex.0)).wrapping_mul(GOLDEN);
    (x.wrapping_mul(x.rotate_left(32)) >> 32) as u32
}

#[inline(always)]
fn entry(side: Facet) -> u64 {
    u64::from(side.0) << 32 | 1
}

#[inline(always)]
fn bucket(buckets: &mut [u64], key: u32) -> &mut u64 {
    assert!(!buckets.is_empty());
    &mut buckets[key as usize & (buckets.len() - 1)]
}

impl Table<'_> {
    /// Enters `count` sides, each with its key, under the numbers from `first` on.
    #[inline(always)]
    pub(super) fn enter(&mut self, first: usize, count: usize, side: impl Fn(usize) -> (Facet, u32)) {
        let sides = &mut self.sides[first..][..count];
        for i in 0..count {
            sides[i] = side(i);
            let bucket = bucket(self.buckets, sides[i].1);
            *bucket = bucket.wrapping_add(entry(sides[i].0));
        }
    }

    /// Ends the attempt. Returns the number of sides that found their bucket shared, which gather at the front.
    #[inline(always)]
    pub(super) fn join(self, slots: &mut [Slot], width: usize) -> usize {
        let mut left = 0;
        for number in 0..self.sides.len() {
            let (side, key) = self.sides[number];
            let bucket = bucket(self.buckets, key);
            slots[side.index(width)].across = Facet(((*bucket >> 32) as u32).wrapping_sub(side.0));
            // Each side counts itself again, so the second of a pair that is alone finds three, and clears up.
            let is_shared = *bucket as u32 > 3;
            *bucket = select_unpredictable(*bucket as u32 == 3, 0, bucket.wrapping_add(1));
            // In a tight table, sharing is too common for a branch.
            if width >= UNCACHED_WIDTH || is_shared {
                (self.sides[left], left) = ((side, key), left + usize::from(is_shared));
            }
        }
        self.sides[..left].iter().for_each(|&(_, key)| *bucket(self.buckets, key) = 0);
        left
    }
}

impl Glue {
    /// Begins an attempt on `count` sides.
    #[inline(always)]
    pub(super) fn table(&mut self, count: usize) -> Table<'_> {
        let buckets = (count * BUCKETS_PER_SIDE).min(CACHED_BUCKETS).max(2 * count).next_power_of_two();
        Table { buckets: room(&mut self.buckets, 0, buckets.max(1)), sides: room(&mut self.sides, 0, count) }
    }

    /// Joins any sides that come in pairs.
    pub(super) fn join<K: Kernel>(&mut self, mesh: &mut Mesh<K>, sides: impl IntoIterator<Item = Facet>) {
        self.sides = sides.into_iter().map(|side| (side, key(mesh, side, 0))).collect();
        self.retry(mesh, self.sides.len());
    }

    /// Joins the sides that an attempt left over.
    #[inline(always)]
    pub(super) fn retry<K: Kernel>(&mut self, mesh: &mut Mesh<K>, mut count: usize) {
        let mut attempt = 0;
        while count > 0 {
            attempt += 1;
            let mut table = self.table(count);
            for number in 0..count {
                // Other bits of the old key part nearly all pairs. Those with equal keys need new ones.
                let (side, old) = table.sides[number];
                let new = if attempt % 3 == 0 { key(mesh, side, attempt) } else { hash(Vertex(old), attempt) };
                table.enter(number, 1, |_| (side, new));
            }
            let width = mesh.width();
            count = table.join(&mut mesh.slots, width);
        }
    }
}

fn key<K: Kernel>(mesh: &Mesh<K>, side: Facet, attempt: u32) -> u32 {
    let all = mesh.vertices(mesh.split(side).0).map(|vertex| hash(vertex, attempt));
    all.fold(0, u32::wrapping_add).wrapping_sub(hash(mesh.opposite(side).vertex, attempt))
}
