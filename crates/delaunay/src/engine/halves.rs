//! Inserts a large round of sites as two halves at once, each into a copy of the mesh, and joins the copies.
//!
//! Vertices are numbered along a curve, so a range of them is a region. A half *owns* the cells whose finite vertices
//! are all in its range, and puts off any site that conflicts with another cell. Invariant: a cell that neither owns is
//! the same in both copies, and no two cells of different halves share a facet. So the changes never meet, and the
//! joined mesh is the triangulation of all the sites that went in. Where to halve depends on the sites alone, so cells
//! have the same numbers on any number of threads.

use std::ops::Range;

use super::kernel::Kernel;
use super::{Cell, Mesh, Slot, Vertex};
use crate::Error;

/// The cells that move from one copy to the other before the first gives their memory back.
const MOVED_AT_ONCE: usize = 1 << 18;

/// Whether every finite vertex in these slots is in the range.
#[inline(always)]
pub(super) fn owns(range: &Range<u32>, slots: &[Slot]) -> bool {
    let is_own =
        |vertex: Vertex| (vertex.0.wrapping_sub(range.start) < range.end - range.start) | (vertex == Vertex::INFINITE);
    slots.iter().fold(true, |all, slot| all & is_own(slot.vertex))
}

/// The cells that a copy of the mesh has been lent.
pub(super) struct Loan(Vec<bool>);

impl<K: Kernel> Mesh<K> {
    /// A copy in which to change the cells that a range owns. They must be left alone in this one until it is back.
    pub(super) fn lend(&self, range: &Range<u32>) -> (Self, Loan) {
        let lent = self.slots.chunks_exact(self.width()).map(|slots| owns(range, slots)).collect();
        (Self { kernel: self.kernel, slots: self.slots.clone(), free: Vec::new() }, Loan(lent))
    }

    /// Takes over the lent cells as the copy has them, and those that it has made.
    pub(super) fn take_back(&mut self, mut copy: Self, Loan(lent): Loan) -> Result<(), Error> {
        let (width, old, made) = (self.width(), lent.len(), copy.capacity() - lent.len());
        self.reserve(made)?;
        // The new cells come over from the last to the first, so that the copy can shrink on the way.
        let last = (self.capacity() + old + made) as u32 - 1;
        let renumbered = |cell: Cell| if cell.index() < old { cell } else { Cell(last - cell.0) };
        let move_cell = |mesh: &mut Self, copy: &Self, cell: Cell| {
            let to = renumbered(cell);
            for (at, slot) in copy.slots(cell).iter().enumerate() {
                let (other, side) = copy.split(slot.across);
                let across = copy.facet(renumbered(other), side);
                mesh.slots[to.index() * width + at] = Slot { across, ..*slot };
                if lent.get(other.index()) == Some(&false) && copy.is_live(cell) {
                    mesh.set_across(across, copy.facet(to, at));
                }
            }
        };
        (0..old).filter(|&cell| lent[cell]).for_each(|cell| move_cell(self, &copy, Cell(cell as u32)));
        while copy.capacity() > old {
            let from = old.max(copy.capacity().saturating_sub(MOVED_AT_ONCE));
            self.slots.resize(self.slots.len() + (copy.capacity() - from) * width, Slot::default());
            (from..copy.capacity()).rev().for_each(|cell| move_cell(self, &copy, Cell(cell as u32)));
            copy.slots.truncate(from * width);
            copy.slots.shrink_to_fit();
        }
        self.free.extend(copy.free.into_iter().map(renumbered));
        Ok(())
    }
}
