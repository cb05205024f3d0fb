//! The edges that a cut crosses, each of which gives a new vertex.
//!
//! An edge is k - 1 planes and has two ends. It is crossed exactly when one end is cut off, that is, when it occurs
//! once among the vertices that are.

use super::TUNED;

/// While planes are numbered below this, the parity of each edge is one bit of a directly addressed table.
const TABLE_PLANES: u32 = 64;

#[derive(Debug, Clone)]
pub(super) struct Horizon<const K: usize> {
    corners: Vec<[u32; K]>,
    /// All zero between calls.
    parities: Vec<u64>,
}

impl<const K: usize> Horizon<K> {
    pub(super) fn new() -> Self {
        let words = if K <= TUNED { TABLE_PLANES.pow(K.saturating_sub(2) as u32) } else { 0 };
        Self { corners: Vec::new(), parities: vec![0; words as usize] }
    }

    /// Finds the vertices that `plane`, numbered above all others, makes in place of `cut_off`, and counts them.
    #[inline(always)]
    pub(super) fn find<'c>(&mut self, cut_off: impl Iterator<Item = &'c [u32; K]>, plane: u32, k: usize) -> usize {
        self.corners.clear();
        for corner in cut_off {
            self.corners.extend((0..k).map(|left_out| {
                std::array::from_fn(|i| if i + 1 < k { corner[i + usize::from(i >= left_out)] } else { plane })
            }));
        }
        if K <= TUNED && plane <= TABLE_PLANES { self.keep_odd_by_table() } else { self.keep_odd_by_sorting(k) }
    }

    #[inline(always)]
    pub(super) fn corner(&self, index: usize) -> [u32; K] {
        self.corners[index]
    }

    #[inline(always)]
    fn keep_odd_by_table(&mut self) -> usize {
        let address = |corner: &[u32; K]| {
            let edge = corner[..K - 1].iter().fold(0, |edge, plane| edge * TABLE_PLANES + plane);
            ((edge / 64) as usize, 1u64 << (edge % 64))
        };
        for (word, bit) in self.corners.iter().map(address) {
            self.parities[word] ^= bit;
        }
        let mut kept = 0;
        for at in 0..self.corners.len() {
            let corner = self.corners[at];
            let (word, bit) = address(&corner);
            self.corners[kept] = corner;
            kept += usize::from(self.parities[word] & bit != 0);
            self.parities[word] &= !bit;
        }
        kept
    }

    fn keep_odd_by_sorting(&mut self, k: usize) -> usize {
        self.corners.sort_unstable();
        let (mut at, mut kept) = (0, 0);
        while let Some(&corner) = self.corners.get(at) {
            let paired = self.corners.get(at + 1) == Some(&corner);
            self.corners[kept] = corner;
            self.corners[kept][k..].fill(0);
            kept += usize::from(!paired);
            at += 1 + usize::from(paired);
        }
        kept
    }
}
