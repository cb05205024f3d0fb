//! Cells and their adjacency, in one flat array.
//!
//! Invariant: with one more vertex at infinity, joined to each facet of the convex hull, the live cells triangulate a
//! sphere. A finite cell is positively oriented, and an infinite one is so with a point beyond its facet in place of
//! the infinite vertex. Slot i of a cell holds a vertex, and the facet opposite it as seen from the cell across.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::kernel::Kernel;
use crate::Error;

/// A site's place in storage.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Vertex(pub(crate) u32);

/// A simplex of full dimension, finite or not.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell(pub(crate) u32);

/// One side of a facet: a cell in the high bits, and the slot opposite the facet in the low.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Facet(pub(crate) u32);

impl Vertex {
    pub(crate) const INFINITE: Self = Self(delone_predicates::fixed::INFINITE);
    /// In the first slot of a cell that is free for reuse.
    const UNUSED: Self = Self(u32::MAX - 1);

    #[inline(always)]
    pub(crate) fn is_site(self) -> bool {
        self < Self::UNUSED
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<u32> for Vertex {
    fn from(place: u32) -> Self {
        Self(place)
    }
}

impl From<Vertex> for u32 {
    fn from(vertex: Vertex) -> Self {
        vertex.0
    }
}

impl Facet {
    #[inline(always)]
    pub(super) fn new(cell: Cell, slot: usize, width: usize) -> Self {
        Self(cell.0 << slot_bits(width) | slot as u32)
    }

    #[inline(always)]
    pub(super) fn split(self, width: usize) -> (Cell, usize) {
        let bits = slot_bits(width);
        (Cell(self.0 >> bits), self.0 as usize & ((1 << bits) - 1))
    }

    /// The place of its slot in the array.
    #[inline(always)]
    pub(super) fn index(self, width: usize) -> usize {
        let (cell, slot) = self.split(width);
        cell.index() * width + slot
    }
}

impl Cell {
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Slot {
    pub(crate) vertex: Vertex,
    pub(crate) across: Facet,
}

const UNUSED: Slot = Slot { vertex: Vertex::UNUSED, across: Facet(0) };

/// The array grows by at least this many cells at a time.
const GROWTH: usize = 128;

#[derive(Debug, Clone)]
pub(crate) struct Mesh<K = usize> {
    pub(super) kernel: K,
    pub(super) slots: Vec<Slot>,
    pub(super) free: Vec<Cell>,
}

/// The most cells that a [`Facet`] can name.
pub(super) fn most_cells(width: usize) -> usize {
    u32::MAX as usize >> slot_bits(width)
}

#[inline(always)]
fn slot_bits(width: usize) -> u32 {
    usize::BITS - (width - 1).leading_zeros()
}

#[inline(always)]
fn is_finite(cell: &[Slot]) -> bool {
    cell.iter().all(|slot| slot.vertex.is_site())
}

impl<K: Kernel> Mesh<K> {
    pub(crate) fn new(kernel: K) -> Self {
        Self { kernel, slots: Vec::new(), free: Vec::new() }
    }

    /// The same mesh, with its width as a run-time value.
    pub(super) fn into_general(self) -> Mesh {
        Mesh { kernel: self.width(), slots: self.slots, free: self.free }
    }

    /// The vertex in every slot, of live and free cells alike. The array is reused, and its other half given back.
    pub(crate) fn into_vertices(self) -> Vec<Vertex> {
        let mut vertices: Vec<_> = self.slots.into_iter().map(|slot| slot.vertex).collect();
        vertices.shrink_to_fit();
        vertices
    }

    #[inline(always)]
    pub(crate) fn width(&self) -> usize {
        self.kernel.width()
    }

    /// One more than the highest cell, live or not.
    #[inline(always)]
    pub(crate) fn capacity(&self) -> usize {
        self.slots.len() / self.width()
    }

    /// The number of live cells, the infinite ones included.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.capacity() - self.free.len()
    }

    #[inline(always)]
    fn range(&self, cell: Cell) -> Range<usize> {
        cell.index() * self.width()..(cell.index() + 1) * self.width()
    }

    #[inline(always)]
    pub(crate) fn slots(&self, cell: Cell) -> &[Slot] {
        &self.slots[self.range(cell)]
    }

    #[inline(always)]
    pub(super) fn slots_mut(&mut self, cell: Cell) -> &mut [Slot] {
        let range = self.range(cell);
        &mut self.slots[range]
    }

    #[inline(always)]
    pub(crate) fn vertices(&self, cell: Cell) -> impl ExactSizeIterator<Item = Vertex> + Clone {
        self.slots(cell).iter().map(|slot| slot.vertex)
    }

    #[inline(always)]
    pub(crate) fn slot_of(&self, cell: Cell, vertex: Vertex) -> Option<usize> {
        self.vertices(cell).position(|other| other == vertex)
    }

    /// Whether a cell is live and has no infinite vertex.
    #[inline(always)]
    pub(crate) fn is_finite(&self, cell: Cell) -> bool {
        is_finite(self.slots(cell))
    }

    #[inline(always)]
    pub(crate) fn is_live(&self, cell: Cell) -> bool {
        self.slots(cell)[0].vertex != Vertex::UNUSED
    }

    #[inline(always)]
    pub(crate) fn facet(&self, cell: Cell, slot: usize) -> Facet {
        Facet::new(cell, slot, self.width())
    }

    #[inline(always)]
    pub(crate) fn split(&self, facet: Facet) -> (Cell, usize) {
        facet.split(self.width())
    }

    /// The slot opposite a facet.
    #[inline(always)]
    pub(crate) fn opposite(&self, facet: Facet) -> Slot {
        self.slots[facet.index(self.width())]
    }

    #[inline(always)]
    pub(crate) fn neighbour(&self, cell: Cell, slot: usize) -> Cell {
        self.split(self.slots(cell)[slot].across).0
    }

    /// Records what lies across a facet, on this side only.
    #[inline(always)]
    pub(super) fn set_across(&mut self, facet: Facet, across: Facet) {
        let index = facet.index(self.width());
        self.slots[index].across = across;
    }

    /// The live cells.
    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell> + Clone {
        (0..self.capacity() as u32).map(Cell).filter(|&cell| self.is_live(cell))
    }

    pub(crate) fn finite_cells(&self) -> impl Iterator<Item = Cell> + Clone {
        self.finite_slots().map(|(cell, _)| cell)
    }

    #[inline(always)]
    pub(crate) fn finite_slots(&self) -> impl Iterator<Item = (Cell, &[Slot])> + Clone {
        (0..).map(Cell).zip(self.slots.chunks_exact(self.width())).filter(|(_, slots)| is_finite(slots))
    }

    /// The cell itself if it is finite, and otherwise the one across its hull facet.
    #[inline(always)]
    pub(crate) fn finite_near(&self, cell: Cell) -> Cell {
        if self.is_finite(cell) {
            return cell;
        }
        self.slot_of(cell, Vertex::INFINITE).map_or(cell, |slot| self.neighbour(cell, slot))
    }

    /// The cells around a vertex, given one of them.
    pub(crate) fn star(&self, vertex: Vertex, start: Cell) -> Vec<Cell> {
        let expected = 2 << self.width().min(8);
        let (mut star, mut next) = (Vec::with_capacity(expected), 0);
        let mut seen = FxHashSet::with_capacity_and_hasher(expected, Default::default());
        star.push(start);
        seen.insert(start);
        while let Some(&cell) = star.get(next) {
            let around = self.slots(cell).iter().filter(|slot| slot.vertex != vertex);
            star.extend(around.map(|slot| self.split(slot.across).0).filter(|&other| seen.insert(other)));
            next += 1;
        }
        star
    }

    /// The finite vertices of some cells, in ascending order, without `except`.
    pub(crate) fn vertices_of(&self, cells: &[Cell], except: Vertex) -> Vec<Vertex> {
        let all = cells.iter().flat_map(|&cell| self.vertices(cell));
        let mut vertices: Vec<_> = all.filter(|&vertex| vertex != except && vertex != Vertex::INFINITE).collect();
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    /// Gives up the cells `old`, and lists in `new` `count` cells that the caller must fill, the old ones first. On
    /// failure nothing changes.
    #[inline(always)]
    pub(super) fn exchange(&mut self, old: &[Cell], count: usize, new: &mut Vec<Cell>) -> Result<(), Error> {
        let (reused, spare) = old.split_at(count.min(old.len()));
        let wanted = count - reused.len();
        if self.free.len() < wanted {
            self.grow(wanted - self.free.len())?;
        }
        new.clear();
        new.extend_from_slice(reused);
        new.extend(self.free.drain(self.free.len() - wanted..));
        for &cell in spare {
            self.slots_mut(cell)[0].vertex = Vertex::UNUSED;
            self.free.push(cell);
        }
        Ok(())
    }

    /// Makes room for `count` more cells.
    pub(super) fn reserve(&mut self, count: usize) -> Result<(), Error> {
        let (width, before) = (self.width(), self.capacity());
        if before + count > most_cells(width) {
            return Err(Error::TooManySimplices { estimate: (before + count) as u64, limit: most_cells(width) as u64 });
        }
        if (before + count) * width > self.slots.capacity() {
            let more = count.max(before / 2) * width;
            self.slots.try_reserve_exact(more).map_err(|_| Error::OutOfMemory { simplices: before as u64 })?;
        }
        Ok(())
    }

    #[cold]
    fn grow(&mut self, count: usize) -> Result<(), Error> {
        let (width, before) = (self.width(), self.capacity());
        let after = before + count.max(GROWTH);
        self.reserve(after - before)?;
        self.slots.resize(after * width, UNUSED);
        // Beneath the cells already free, which are still in the cache.
        self.free.splice(0..0, (before as u32..after as u32).rev().map(Cell));
        Ok(())
    }
}
