//! Pairs up the two sides of facets, given a set in which every facet appears exactly twice.
//!
//! Each side adds its handle, and one to a count, to a bucket chosen by its vertices. Both sides choose the same
//! bucket, so a count of two proves that they are alone there, and each finds the other by subtraction. No vertices
//! are compared and nothing branches. The few that share a bucket try again under another hash.

use super::kernel::Kernel;
use super::mesh::Facet;
use super::{Cell, Mesh, Vertex};

/// A pair is then alone with probability 1 - 1/16 or better.
const BUCKETS_PER_SIDE: usize = 8;
/// Beyond this many buckets, cache misses cost more than second tries.
const CACHED_BUCKETS: usize = 1 << 15;

#[derive(Debug, Clone, Default)]
pub(super) struct Glue {
    /// The sum of the handles in the high half, and their count in the low.
    buckets: Vec<u64>,
    /// Each side and its bucket. Only a prefix is in use.
    sides: Vec<(Facet, u32)>,
}

/// The hash of a facet is the sum of those of its vertices, so their order does not matter.
#[inline(always)]
fn hash(vertex: Vertex, attempt: u64) -> u64 {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let x = (attempt << 32 | u64::from(vertex.0)).wrapping_mul(GOLDEN);
    x.wrapping_mul(x.rotate_left(32) | 1)
}

#[inline(always)]
fn entry(side: Facet) -> u64 {
    u64::from(side.0) << 32 | 1
}

impl Glue {
    /// Makes room, and returns the shift that takes a hash to its bucket.
    #[inline(always)]
    fn prepare(&mut self, count: usize) -> u32 {
        let buckets = (count * BUCKETS_PER_SIDE).min(CACHED_BUCKETS).max(count.max(2)).next_power_of_two();
        if self.buckets.len() < buckets {
            self.buckets.resize(buckets, 0);
        }
        if self.sides.len() < count {
            self.sides.resize(count, Default::default());
        }
        u64::BITS - buckets.ilog2().min(u32::BITS)
    }

    /// Joins cells around a common apex to each other. `bases` holds a facet for each, whose slot is that of the apex.
    #[inline(always)]
    pub(super) fn join_cone<K: Kernel>(&mut self, mesh: &mut Mesh<K>, cells: &[Cell], bases: &[Facet]) {
        let (width, count) = (mesh.width(), cells.len() * (mesh.width() - 1));
        let shift = self.prepare(count);
        let (buckets, sides) = (self.buckets.as_mut_slice(), &mut self.sides[..count]);
        for ((&cell, &base), sides) in cells.iter().zip(bases).zip(sides.chunks_exact_mut((width - 1).max(1))) {
            let (slots, apex) = (mesh.slots(cell), mesh.split(base).1);
            let other = |i: usize| i + usize::from(i >= apex);
            let mut hashes = [0; super::MAX_DIMENSION];
            let mut total = 0_u64;
            for i in 0..width - 1 {
                hashes[i] = hash(slots[other(i)].vertex, 0);
                total = total.wrapping_add(hashes[i]);
            }
            for i in 0..width - 1 {
                let (side, bucket) = (mesh.facet(cell, other(i)), (total.wrapping_sub(hashes[i]) >> shift) as usize);
                buckets[bucket] = buckets[bucket].wrapping_add(entry(side));
                sides[i] = (side, bucket as u32);
            }
        }
        let left = self.settle(mesh, count);
        self.retry(mesh, left);
    }

    /// Joins any sides that come in pairs.
    pub(super) fn join<K: Kernel>(&mut self, mesh: &mut Mesh<K>, sides: impl IntoIterator<Item = Facet>) {
        self.sides.clear();
        self.sides.extend(sides.into_iter().map(|side| (side, 0)));
        self.retry(mesh, self.sides.len());
    }

    #[inline(always)]
    fn retry<K: Kernel>(&mut self, mesh: &mut Mesh<K>, mut count: usize) {
        let mut attempt = 0;
        while count > 0 {
            attempt += 1;
            let shift = self.prepare(4 * count);
            for (side, bucket) in &mut self.sides[..count] {
                let all = mesh.vertices(mesh.split(*side).0).map(|vertex| hash(vertex, attempt));
                let key = all.fold(0, u64::wrapping_add).wrapping_sub(hash(mesh.opposite(*side).vertex, attempt));
                *bucket = (key >> shift) as u32;
                self.buckets[*bucket as usize] = self.buckets[*bucket as usize].wrapping_add(entry(*side));
            }
            count = self.settle(mesh, count);
        }
    }

    /// Links the pairs that are alone, moves the other sides to the front, counts them, and empties the buckets.
    #[inline(always)]
    fn settle<K: Kernel>(&mut self, mesh: &mut Mesh<K>, count: usize) -> usize {
        let (buckets, sides) = (self.buckets.as_mut_slice(), &mut self.sides[..count]);
        let mut left = 0;
        for i in 0..count {
            let (side, bucket) = sides[i];
            let rest = buckets[bucket as usize].wrapping_sub(entry(side));
            // Wrong if the bucket is shared, and then overwritten by a later attempt.
            mesh.set_across(side, Facet((rest >> 32) as u32));
            sides[left].0 = side;
            left += usize::from(rest as u32 != 1);
        }
        for &(_, bucket) in &*sides {
            buckets[bucket as usize] = 0;
        }
        left
    }
}
