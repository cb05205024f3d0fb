//! One insertion: the cells in conflict with a site, and their replacement by a cone from the site.
//!
//! The cells in conflict form a ball that is star-shaped from the site, so the cone over its boundary is a valid
//! triangulation. The search goes in waves, each a list of independent tests, and never branches on their outcome.

use super::glue::Glue;
use super::kernel::Kernel;
use super::mesh::Facet;
use super::{Cell, Mesh, Sites, Vertex};
use crate::Error;

const SEEN: u8 = 1;
const INSIDE: u8 = 2;

/// A list that takes items conditionally without a branch, by writing each one past its end.
#[derive(Debug, Clone, Default)]
struct Sieve<T> {
    items: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> Sieve<T> {
    /// The room for `count` more items.
    #[inline(always)]
    fn spare(&mut self, count: usize) -> &mut [T] {
        if self.items.len() < self.len + count {
            self.items.resize(2 * (self.len + count), T::default());
        }
        &mut self.items[self.len..]
    }

    #[inline(always)]
    fn as_slice(&self) -> &[T] {
        &self.items[..self.len]
    }
}

/// Scratch space, which also holds the outcome of the last search.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cavity {
    /// For each cell of the mesh; all zero between searches.
    marks: Vec<u8>,
    seen: Sieve<Cell>,
    inside: Sieve<Cell>,
    boundary: Sieve<Facet>,
    cone: Vec<Cell>,
    pub(super) glue: Glue,
}

impl Cavity {
    /// The cells in conflict.
    #[inline(always)]
    pub(crate) fn cells(&self) -> &[Cell] {
        self.inside.as_slice()
    }

    /// The facets between those cells and the rest, seen from inside.
    #[inline(always)]
    pub(crate) fn boundary(&self) -> &[Facet] {
        self.boundary.as_slice()
    }

    /// The cells made by the last [`fill`](Self::fill).
    #[inline(always)]
    pub(crate) fn cone(&self) -> &[Cell] {
        &self.cone
    }

    /// Finds the cells in conflict with `site`, given where a walk to it ended. There are none if it is hidden.
    #[inline(always)]
    pub(crate) fn search<K: Kernel>(&mut self, mesh: &Mesh<K>, sites: &Sites, start: Cell, site: Vertex) {
        if self.marks.len() < mesh.capacity() {
            self.marks.resize(mesh.capacity(), 0);
        }
        let marks = self.marks.as_mut_slice();
        (self.seen.len, self.inside.len, self.boundary.len) = (0, 0, 0);
        self.seen.spare(1)[0] = start;
        self.seen.len = 1;

        let mut tested = 0;
        while tested < self.seen.len {
            let wave = &self.seen.as_slice()[tested..];
            let (inside, mut hits) = (self.inside.spare(wave.len()), 0);
            for &cell in wave {
                let hit = mesh.conflicts(sites, cell, site);
                marks[cell.index()] = SEEN | (u8::from(hit) * INSIDE);
                inside[hits] = cell;
                hits += usize::from(hit);
            }
            tested = self.seen.len;

            let (next, mut found) = (self.seen.spare(hits * mesh.width()), 0);
            for &cell in &inside[..hits] {
                for slot in mesh.slots(cell) {
                    let other = mesh.split(slot.across).0;
                    next[found] = other;
                    found += usize::from(marks[other.index()] == 0);
                    marks[other.index()] |= SEEN;
                }
            }
            self.inside.len += hits;
            self.seen.len += found;
        }

        let (boundary, mut found) = (self.boundary.spare(self.inside.len * mesh.width()), 0);
        for &cell in self.inside.as_slice() {
            for (i, slot) in mesh.slots(cell).iter().enumerate() {
                boundary[found] = mesh.facet(cell, i);
                found += usize::from(marks[mesh.split(slot.across).0.index()] & INSIDE == 0);
            }
        }
        self.boundary.len = found;
        for cell in self.seen.as_slice() {
            marks[cell.index()] = 0;
        }
    }

    /// Replaces the cells found by the cone from `site` over their boundary. On failure the mesh is unchanged.
    #[inline(always)]
    pub(crate) fn fill<K: Kernel>(&mut self, mesh: &mut Mesh<K>, site: Vertex) -> Result<(), Error> {
        let boundary = self.boundary.as_slice();
        mesh.allocate(boundary.len(), &mut self.cone)?;
        for (&facet, &cell) in boundary.iter().zip(&self.cone) {
            // The site is on the same side of the facet as the vertex that it replaces, so the orientation holds.
            let (old, slot) = mesh.split(facet);
            let outside = mesh.opposite(facet).across;
            mesh.copy(old, cell);
            mesh.slots_mut(cell)[slot].vertex = site;
            mesh.set_across(outside, mesh.facet(cell, slot));
        }
        self.glue.join_cone(mesh, &self.cone, boundary);
        mesh.release(self.inside.as_slice());
        Ok(())
    }
}
