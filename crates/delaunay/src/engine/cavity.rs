//! One insertion: the cells in conflict with a site, and their replacement by a cone from the site.
//!
//! The cells in conflict form a ball that is star-shaped from the site, so the cone over its boundary is a valid
//! triangulation. The search is breadth-first. Cells lie scattered in memory, so those in conflict are copied as they
//! are found, and the later steps work on the copies.

use std::ops::Range;

use delone_predicates::Sign;

use super::glue::{Glue, hash};
use super::kernel::Kernel;
use super::mesh::{Facet, Slot};
use super::{Cell, MAX_DIMENSION, Mesh, Sites, Vertex, room};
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
    inside: Vec<Cell>,
    /// The slots of the cells inside, in their order.
    copies: Vec<Slot>,
    /// The facets between the cells inside and the rest, with each cell numbered by its place in `inside`. Only the
    /// first `boundary_len` count: a facet is written either way and then kept or not, which spares a branch.
    boundary: Vec<Facet>,
    boundary_len: usize,
    cone: Vec<Cell>,
    wave: Wave,
    pub(super) glue: Glue,
}

/// Cells that are tested together, with a copy of each and the outcome.
#[derive(Debug, Clone, Default)]
struct Wave {
    cells: Vec<Cell>,
    copies: Vec<Slot>,
    signs: Vec<Option<Sign>>,
}

impl Cavity {
    /// The cells in conflict.
    #[inline(always)]
    pub(crate) fn cells(&self) -> &[Cell] {
        &self.inside
    }

    /// Their slots.
    #[inline(always)]
    pub(super) fn slots(&self) -> &[Slot] {
        &self.copies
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
        self.inside.clear();
        self.copies.clear();
        self.boundary_len = 0;
        self.test(mesh, sites, start, site);

        let (mut place, mut filtered, mut count) = (0, 0, 0);
        while place < self.inside.len() {
            if place >= filtered && K::LEAST_WAVE.is_some_and(|least| self.inside.len() - place >= least) {
                filtered = self.inside.len().min(place + WAVE);
                self.filter_neighbours(mesh, sites, place..filtered, site);
            }
            room(&mut self.boundary, count, width);
            for slot in 0..width {
                let other = mesh.split(self.copies[place * width + slot].across).0;
                let mark = match self.marks[other.index()] {
                    Mark::Untested => self.test(mesh, sites, other, site),
                    mark => mark,
                };
                self.boundary[count] = mesh.facet(Cell(place as u32), slot);
                count += usize::from(mark == Mark::Outside);
            }
            place += 1;
        }
        self.boundary_len = count;

        // Every cell tested is the first, or next to one inside.
        let marks = self.marks.as_mut_slice();
        marks[start.index()] = Mark::Untested;
        self.copies.iter().for_each(|slot| marks[mesh.split(slot.across).0.index()] = Mark::Untested);
    }

    #[inline(always)]
    fn test<K: Kernel>(&mut self, mesh: &Mesh<K>, sites: &Sites, cell: Cell, site: Vertex) -> Mark {
        let mark = if mesh.conflicts(sites, cell, site) { Mark::Inside } else { Mark::Outside };
        self.marks[cell.index()] = mark;
        if mark == Mark::Inside {
            self.inside.push(cell);
            self.copies.extend_from_slice(mesh.slots(cell));
        }
        mark
    }

    /// Does the work of [`test`](Self::test) for the neighbours of some cells inside, all at once and without a branch
    /// on any outcome. Those that the filter cannot settle stay untested.
    #[inline(never)]
    fn filter_neighbours<K: Kernel>(&mut self, mesh: &Mesh<K>, sites: &Sites, places: Range<usize>, site: Vertex) {
        let (marks, width) = (self.marks.as_mut_slice(), mesh.width());
        let (cells, mut count) = (room(&mut self.wave.cells, 0, places.len() * width), 0);
        for slot in &self.copies[places.start * width..places.end * width] {
            let other = mesh.split(slot.across).0;
            let mark = marks[other.index()];
            cells[count] = other;
            count += usize::from(mark == Mark::Untested);
            marks[other.index()] = mark.max(Mark::Outside);
        }
        let (copies, signs) = (room(&mut self.wave.copies, 0, count * width), room(&mut self.wave.signs, 0, count));
        for (copy, &cell) in copies.chunks_exact_mut(width).zip(&*cells) {
            copy.copy_from_slice(mesh.slots(cell));
        }
        mesh.kernel.filter(sites, copies, site, signs);

        let mut hits = 0;
        for (i, &sign) in signs.iter().enumerate() {
            let is_hit = sign == Some(Sign::Positive);
            marks[cells[i].index()] =
                [Mark::Untested, Mark::Outside, Mark::Inside][usize::from(sign.is_some()) + usize::from(is_hit)];
            cells[hits] = cells[i];
            copies.copy_within(i * width..(i + 1) * width, hits * width);
            hits += usize::from(is_hit);
        }
        self.inside.extend_from_slice(&cells[..hits]);
        self.copies.extend_from_slice(&copies[..hits * width]);
    }

    /// Replaces the cells found by the cone from `site` over their boundary. On failure the mesh is unchanged.
    #[inline(never)]
    pub(crate) fn fill<K: Kernel>(&mut self, mesh: &mut Mesh<K>, site: Vertex) -> Result<(), Error> {
        let (boundary, width) = (&self.boundary[..self.boundary_len], mesh.width());
        mesh.exchange(&self.inside, boundary.len(), &mut self.cone)?;
        let copies = self.copies.as_slice();
        let base = |mesh: &Mesh<K>, facet| {
            let (place, apex) = mesh.split(facet);
            (&copies[place.index() * width..][..width], apex)
        };
        // The slots other than that of the apex, counted without a branch.
        let other = |i: usize, apex: usize| i + usize::from(i >= apex);

        let mut table = self.glue.table(boundary.len() * (width - 1));
        for (number, (&facet, &cell)) in boundary.iter().zip(&self.cone).enumerate() {
            let (copy, apex) = base(mesh, facet);
            // The site is in every facet of the cone, so the other vertices tell them apart.
            let (mut hashes, mut total) = ([0; MAX_DIMENSION], 0_u32);
            for i in 0..width - 1 {
                hashes[i] = hash(copy[other(i, apex)].vertex, 0);
                total = total.wrapping_add(hashes[i]);
            }
            for i in 0..width - 1 {
                let key = total.wrapping_sub(hashes[i]);
                table.enter(number * (width - 1) + i, mesh.facet(cell, other(i, apex)), key);
            }
        }
        for (number, (&facet, &cell)) in boundary.iter().zip(&self.cone).enumerate() {
            let (copy, apex) = base(mesh, facet);
            mesh.set_across(copy[apex].across, mesh.facet(cell, apex));
            // The site is on the same side of the base as the vertex that it replaces, so the orientation holds.
            let slots = mesh.slots_mut(cell);
            slots.copy_from_slice(copy);
            slots[apex].vertex = site;
            for i in 0..width - 1 {
                slots[other(i, apex)].across = table.partner(number * (width - 1) + i);
            }
        }
        let left = table.clear();
        self.glue.retry(mesh, left);
        Ok(())
    }
}
