//! The convex cells into which a domain is halved: each is a slice of coordinates. Boxes are the plain case.
//!
//! The parameter `D` is the dimension where that is known at compile time, and otherwise 0.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

/// The share of a squared radius that trimming leaves unused. It is far above the rounding in a sum of squares.
const TRIM_SLACK: f64 = 1e-12;

pub(super) trait CellKind: Copy {
    fn dimension(self) -> usize;

    /// The number of coordinates in a cell.
    fn stride(self) -> usize;

    /// The volume of a cell of the domain, in any unit that is the same for all.
    fn volume(self, cell: &[f64]) -> f64;

    /// About how many disks of a radius it takes, at the least, to cover a cell.
    fn least_disks(self, cell: &[f64], radius: f64) -> f64;

    /// The least and the greatest coordinate on an axis.
    fn extent(self, cell: &[f64], axis: usize) -> (f64, f64);

    /// The squared distance to the farthest point of the cell.
    fn farthest(self, cell: &[f64], from: &[f64]) -> f64;

    /// A uniform point.
    fn draw(self, cell: &[f64], rng: &mut ChaCha8Rng, point: &mut [f64]);

    /// Halves a cell across its longest direction, leaving one half in its place and writing the other to `copy`,
    /// which must equal it. Returns the square of that length, and the first half's share of the volume.
    fn halve(self, cell: &mut [f64], copy: &mut [f64]) -> (f64, f64);

    /// Cuts off parts of the cell that lie in a disk, if what is left is still a cell.
    fn trim(self, _cell: &mut [f64], _disk: &[f64]) {}

    /// The squared distance to the nearest point of the cell's bounding box.
    #[inline(always)]
    fn nearest(self, cell: &[f64], from: &[f64]) -> f64 {
        (0..self.dimension()).fold(0.0, |sum, axis| {
            let (low, high) = self.extent(cell, axis);
            sum + larger(larger(low - from[axis], from[axis] - high), 0.0).powi(2)
        })
    }
}

/// The maximum of numbers that are not NaN, in one instruction.
#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// A lower corner followed by an upper one.
#[derive(Clone, Copy)]
pub(super) struct Boxes<const D: usize>(pub(super) usize);

impl<const D: usize> CellKind for Boxes<D> {
    #[inline(always)]
    fn dimension(self) -> usize {
        if D == 0 { self.0 } else { D }
    }

    #[inline(always)]
    fn stride(self) -> usize {
        2 * self.dimension()
    }

    fn volume(self, _: &[f64]) -> f64 {
        1.0
    }

    /// No disk holds two points of a grid whose spacing is its diameter.
    fn least_disks(self, cell: &[f64], radius: f64) -> f64 {
        let sides = (0..self.dimension()).map(|axis| self.extent(cell, axis));
        sides.map(|(low, high)| ((high - low) / (2.0 * radius)).floor() + 1.0).product()
    }

    #[inline(always)]
    fn extent(self, cell: &[f64], axis: usize) -> (f64, f64) {
        (cell[axis], cell[self.dimension() + axis])
    }

    #[inline(always)]
    fn farthest(self, cell: &[f64], from: &[f64]) -> f64 {
        (0..self.dimension()).fold(0.0, |sum, axis| {
            let (low, high) = self.extent(cell, axis);
            sum + larger(from[axis] - low, high - from[axis]).powi(2)
        })
    }

    #[inline(always)]
    fn draw(self, cell: &[f64], rng: &mut ChaCha8Rng, point: &mut [f64]) {
        for axis in 0..self.dimension() {
            let (low, high) = self.extent(cell, axis);
            point[axis] = smaller(low + (high - low) * rng.random::<f64>(), high);
        }
    }

    #[inline(always)]
    fn halve(self, cell: &mut [f64], copy: &mut [f64]) -> (f64, f64) {
        let d = self.dimension();
        let side = |axis: usize| cell[d + axis] - cell[axis];
        let axis = (1..d).fold(0, |longest, axis| if side(axis) > side(longest) { axis } else { longest });
        let (length, middle) = (side(axis), (cell[axis] + cell[d + axis]) / 2.0);
        (cell[d + axis], copy[axis]) = (middle, middle);
        (length * length, 0.5)
    }

    /// A disk that holds a whole side of the box holds a slab beside it.
    #[inline(always)]
    fn trim(self, cell: &mut [f64], disk: &[f64]) {
        let d = self.dimension();
        let spare = disk[d] * (1.0 - TRIM_SLACK) - self.farthest(cell, disk);
        for axis in 0..d {
            let (below, above) = (disk[axis] - cell[axis], cell[d + axis] - disk[axis]);
            let squared_reach = spare + larger(below, above).powi(2);
            if squared_reach > smaller(below, above).powi(2) {
                let reach = squared_reach.sqrt();
                if below < above {
                    cell[axis] = (disk[axis] + reach).next_down().clamp(cell[axis], cell[d + axis]);
                } else {
                    cell[d + axis] = (disk[axis] - reach).next_up().clamp(cell[axis], cell[d + axis]);
                }
                return;
            }
        }
    }
}
