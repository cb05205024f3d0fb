//! Lets a ray skip the top of the hierarchy.
//!
//! The rays are divided by a grid on each face of a cube around the origin, and each cell names the deepest node known
//! to serve all of its rays. On a smooth body that is a leaf or close to one. Where patches are smaller than cells, as
//! along a sharp edge, the descent starts higher. The table has a fixed number of cells for each node.
//!
//! Invariant: the table only steers. No answer rests on it.

use crate::MAX_HIERARCHY_DIMENSION;

/// Cells for each node of the graph. They then take about as much memory as the nodes do in the plane, and less above.
const CELLS_PER_NODE: usize = 8;

/// Where a descent starts.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) node: u32,
    pub(crate) level: u32,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Entries {
    /// The cells along a side of a face.
    side: usize,
    /// Face after face, from the upper one of the last axis. Faces that are left out have no entries.
    cells: Vec<Option<Entry>>,
}

impl Entries {
    /// A table over the first `faces` faces. `entry` gets the ray through a cell's centre, and those through its
    /// corners.
    pub(crate) fn new(d: usize, faces: usize, nodes: usize, entry: impl Fn(&[f64], &[f64]) -> Option<Entry>) -> Self {
        let power = d as u32 - 1;
        let fits = |side: &usize| d > 1 && faces * side.pow(power) <= CELLS_PER_NODE * nodes;
        let Some(side) = (1..).take_while(fits).last() else { return Self::default() };
        let mut corners = vec![0.0; d << power];
        let cells = (0..faces * side.pow(power)).map(|cell| {
            let (face, mut rest) = (cell / side.pow(power), cell);
            let (axis, mut centre) =
                (d - 1 - face / 2, [if face % 2 == 0 { 1.0 } else { -1.0 }; MAX_HIERARCHY_DIMENSION]);
            let across = || (0..d).rev().filter(|&j| j != axis);
            for j in across() {
                centre[j] = (2 * (rest % side) + 1) as f64 / side as f64 - 1.0;
                rest /= side;
            }
            for (bits, corner) in corners.chunks_exact_mut(d).enumerate() {
                corner.copy_from_slice(&centre[..d]);
                across().enumerate().for_each(|(bit, j)| corner[j] += [-1.0, 1.0][bits >> bit & 1] / side as f64);
            }
            entry(&centre[..d], &corners)
        });
        Self { side, cells: cells.collect() }
    }

    #[inline(always)]
    pub(crate) fn find(&self, u: &[f64]) -> Option<Entry> {
        let (d, last) = (u.len(), self.side.checked_sub(1)?);
        let longer = |axis: usize, j: usize| std::hint::select_unpredictable(u[j].abs() >= u[axis].abs(), j, axis);
        let axis = (1..d).fold(0, longer);
        let (half, mut cell) = (self.side as f64 / 2.0, 2 * (d - 1 - axis) + usize::from(u[axis] < 0.0));
        let scale = half / u[axis].abs();
        for k in 0..d - 1 {
            cell = cell * self.side + ((u[k + usize::from(k >= axis)] * scale + half) as u32 as usize).min(last);
        }
        *self.cells.get(cell)?
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }
}
