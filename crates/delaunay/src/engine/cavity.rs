//! One insertion: the cells in conflict with a site, and their replacement by a cone from the site.
//!
//! The cells in conflict form a ball that is star-shaped from the site, so the cone over its boundary is a valid
//! triangulation. The search is breadth-first. It ends with a copy of each cell in conflict, since the cone is written
//! over them.

use std::hint::{black_box, select_unpredictable};

use delone_predicates::Sign;

use super::glue::{Glue, hash};
use super::kernel::Kernel;
use super::mesh::{Facet, Slot};
use super::{Cell, MAX_DIMENSION, Mesh, Sites, UNCACHED_WIDTH, Vertex, room};
use crate::Error;

/// The most cells whose neighbours are filtered together: enough to fill the lanes, and few enough for the cache.
const WAVE: usize = 64;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    #[default]
    Untested,
    Outside,
    Inside,
}

/// Scratch space, which also holds the outcome of the last search.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cavity {
    /// For each cell of the mesh; all untested between searches.
    marks: Vec<Mark>,
    /// The cells inside, each as the facet through which it was reached. In this list and in `boundary` an entry is
    /// written either way and then counted or not, which spares a branch.
    reached: Vec<Facet>,
    inside: Vec<Cell>,
    inside_len: usize,
    /// The slots of the cells inside, in their order.
    copies: Vec<Slot>,
    /// The facets between the cells inside and the rest, with each cell numbered by its place in `inside`.
    boundary: Vec<Facet>,
    boundary_len: usize,
    cone: Vec<Cell>,
    /// The outcome for each cell that is tested with others.
    signs: Vec<Option<Sign>>,
    pub(super) glue: Glue,
}

/// The i-th of the slots other than `skipped`, counted without a branch.
#[inline(always)]
fn other(i: usize, skipped: usize) -> usize {
    i + usize::from(i >= skipped)
}

#[cold]
#[inline(never)]
fn settle<K: Kernel>(mesh: &Mesh<K>, sites: &Sites, cell: Cell, site: Vertex) -> bool {
    mesh.conflicts(sites, cell, site)
}

impl Cavity {
    /// The cells in conflict.
    #[inline(always)]
    pub(crate) fn cells(&self) -> &[Cell] {
        &self.inside[..self.inside_len]
    }

    /// Their slots.
    #[inline(always)]
    pub(super) fn slots(&self, width: usize) -> &[Slot] {
        &self.copies[..self.inside_len * width]
    }

    /// The number of finite cells that [`fill`](Self::fill) will make.
    pub(crate) fn finite_gain(&self, mesh: &Mesh) -> usize {
        let is_finite = |facet: &&Facet| {
            let (place, slot) = mesh.split(**facet);
            mesh.slot_of(self.cells()[place.index()], Vertex::INFINITE).is_none_or(|infinite| infinite == slot)
        };
        self.boundary[..self.boundary_len].iter().filter(is_finite).count()
    }

    /// The cells made by the last [`fill`](Self::fill).
    #[inline(always)]
    pub(crate) fn cone(&self) -> &[Cell] {
        &self.cone
    }

    /// Finds the cells in conflict with `site`, given where a walk to it ended. There are none if it is hidden.
    #[inline(always)]
    pub(crate) fn search<K: Kernel>(&mut self, mesh: &Mesh<K>, sites: &Sites, start: Cell, site: Vertex) {
        let width = mesh.width();
        room(&mut self.marks, 0, mesh.capacity());
        (self.inside_len, self.boundary_len) = (0, 0);
        if !mesh.conflicts(sites, start, site) {
            return;
        }
        (self.marks[start.index()], room(&mut self.reached, 0, 1)[0]) = (Mark::Inside, mesh.facet(start, 0));
        let (mut place, mut count) = (0, 1);
        while place < count {
            (place, count) = if K::IS_BATCHED {
                self.spread_in_lanes(mesh, sites, site, place, count)
            } else {
                self.spread(mesh, sites, site, place, count)
            };
        }

        let marks = self.marks.as_mut_slice();
        let (copies, boundary) = (room(&mut self.copies, 0, count * width), room(&mut self.boundary, 0, count * width));
        let cells = self.reached.iter().zip(room(&mut self.inside, 0, count)).zip(copies.chunks_exact_mut(width));
        let mut length = 0;
        for (place, ((&facet, cell), copy)) in cells.enumerate() {
            *cell = mesh.split(facet).0;
            if !K::IS_BATCHED {
                copy.copy_from_slice(mesh.slots(*cell));
            }
            for slot in 0..width {
                // A cell outside loses its mark at the first visit, and is still not inside at the next.
                let mark = &mut marks[mesh.split(copy[slot].across).0.index()];
                boundary[length] = mesh.facet(Cell(place as u32), slot);
                length += usize::from(*mark != Mark::Inside);
                *mark = select_unpredictable(*mark == Mark::Inside, Mark::Inside, Mark::Untested);
            }
        }
        self.inside[..count].iter().for_each(|cell| marks[cell.index()] = Mark::Untested);
        (self.inside_len, self.boundary_len) = (count, length);
    }

    /// Tests the neighbours of the cells inside from `place` on, one by one, for as long as the list has room. Takes and
    /// returns the place of the next cell and the number inside.
    #[inline(always)]
    fn spread<K: Kernel>(
        &mut self,
        mesh: &Mesh<K>,
        sites: &Sites,
        site: Vertex,
        mut place: usize,
        mut count: usize,
    ) -> (usize, usize) {
        let width = mesh.width();
        let (marks, reached) = (self.marks.as_mut_slice(), room(&mut self.reached, 0, count + WAVE + width));
        while place < count && count + width <= reached.len() {
            let (cell, entrance) = mesh.split(reached[place]);
            let slots = mesh.slots(cell);
            // The first cell was reached through no facet.
            for i in 0..width - usize::from(place > 0) {
                let across = slots[other(i, if place > 0 { entrance } else { width })].across;
                let neighbour = mesh.split(across).0;
                if marks[neighbour.index()] == Mark::Untested {
                    let is_hit = mesh.conflicts(sites, neighbour, site);
                    marks[neighbour.index()] = select_unpredictable(is_hit, Mark::Inside, Mark::Outside);
                    reached[count] = across;
                    count += usize::from(is_hit);
                }
            }
            place += 1;
        }
        (place, count)
    }

    /// The same for a wave of cells at once, through the kernel's filter and without a branch on any outcome.
    #[inline(always)]
    fn spread_in_lanes<K: Kernel>(
        &mut self,
        mesh: &Mesh<K>,
        sites: &Sites,
        site: Vertex,
        place: usize,
        mut count: usize,
    ) -> (usize, usize) {
        let (marks, width, end) = (self.marks.as_mut_slice(), mesh.width(), count.min(place + WAVE));
        let (known, wave) = room(&mut self.reached, 0, count + (end - place) * width).split_at_mut(count);
        let mut length = 0;
        let copies = &mut room(&mut self.copies, 0, end * width)[place * width..];
        for (&facet, copy) in known[place..end].iter().zip(copies.chunks_exact_mut(width)) {
            copy.copy_from_slice(mesh.slots(mesh.split(facet).0));
        }
        for copy in copies.chunks_exact(width) {
            for slot in copy {
                let mark = &mut marks[mesh.split(slot.across).0.index()];
                wave[length] = slot.across;
                length += usize::from(*mark == Mark::Untested);
                *mark = Mark::Outside.max(*mark);
            }
        }
        if width >= UNCACHED_WIDTH {
            // The filter is too long for the processor to look past it. Read here, the cells are all fetched at once.
            let cells = wave[..length].iter().map(|&facet| mesh.slots(mesh.split(facet).0));
            black_box(cells.fold(0, |sum, slots| sum ^ slots[0].vertex.0 ^ slots[width - 1].across.0));
        }
        let (signs, first) = (room(&mut self.signs, 0, length), count);
        mesh.kernel.filter(sites, |i| mesh.slots(mesh.split(wave[i]).0), site, signs);
        for (i, &sign) in signs.iter().enumerate() {
            let cell = mesh.split(wave[i]).0;
            let is_hit = sign.map_or_else(|| settle(mesh, sites, cell, site), |sign| sign == Sign::Positive);
            marks[cell.index()] = select_unpredictable(is_hit, Mark::Inside, Mark::Outside);
            wave[count - first] = wave[i];
            count += usize::from(is_hit);
        }
        (end, count)
    }

    /// Replaces the cells found by the cone from `site` over their boundary. On failure the mesh is unchanged.
    #[inline(never)]
    pub(crate) fn fill<K: Kernel>(&mut self, mesh: &mut Mesh<K>, site: Vertex) -> Result<(), Error> {
        let (boundary, width) = (&self.boundary[..self.boundary_len], mesh.width());
        mesh.exchange(&self.inside[..self.inside_len], boundary.len(), &mut self.cone)?;
        let (copies, mut table) = (self.copies.as_slice(), self.glue.table(boundary.len() * (width - 1)));
        let slots = mesh.slots.as_mut_slice();
        for (number, (&facet, &cell)) in boundary.iter().zip(&self.cone).enumerate() {
            let (place, apex) = facet.split(width);
            let copy = &copies[place.index() * width..][..width];
            // The site is in every facet of the cone, so the other vertices tell them apart.
            let (mut hashes, mut total) = ([0; MAX_DIMENSION], 0_u32);
            for i in 0..width - 1 {
                hashes[i] = hash(copy[other(i, apex)].vertex, 0);
                total = total.wrapping_add(hashes[i]);
            }
            table.enter(number * (width - 1), width - 1, |i| {
                (Facet::new(cell, other(i, apex), width), total.wrapping_sub(hashes[i]))
            });
            slots[copy[apex].across.index(width)].across = Facet::new(cell, apex, width);
            // The site is on the same side of the base as the vertex that it replaces, so the orientation holds.
            let new = &mut slots[cell.index() * width..][..width];
            new.copy_from_slice(copy);
            new[apex].vertex = site;
        }
        let left = table.join(slots, width);
        self.glue.retry(mesh, left);
        Ok(())
    }
}
