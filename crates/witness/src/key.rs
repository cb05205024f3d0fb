//! A simplex on landmarks, as a value that can be hashed.
//!
//! Invariant: its vertices ascend, and the slots after them hold a number above any landmark's.

use crate::MAX_DIMENSION;

const UNUSED: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key([u32; MAX_DIMENSION + 1]);

impl Key {
    pub(crate) const EMPTY: Self = Self([UNUSED; MAX_DIMENSION + 1]);

    #[inline]
    pub(crate) fn vertices(&self) -> &[u32] {
        &self.0[..self.len()]
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.iter().filter(|&&vertex| vertex != UNUSED).count()
    }

    #[inline]
    pub(crate) fn with(mut self, mut vertex: u32) -> Self {
        for slot in &mut self.0 {
            (*slot, vertex) = (vertex.min(*slot), vertex.max(*slot));
        }
        self
    }

    /// The faces with one vertex less. A vertex has none.
    pub(crate) fn facets(self) -> impl Iterator<Item = Self> {
        let shifted = move |from: usize, at: usize| self.0.get(at + usize::from(at >= from)).copied().unwrap_or(UNUSED);
        (0..if self.len() > 1 { self.len() } else { 0 })
            .map(move |from| Self(std::array::from_fn(|at| shifted(from, at))))
    }
}
