//! The outer cluster of a leaf: convexification, and vertical ray shooting (section 4.3, Lemmas 11 to 13).
//!
//! With Λ a bound on the Hessians, each f - Λ|x|²/2 is concave, so its tangent planes lie above it, by at most Λ/2
//! times the squared distance from where they touch. The lowest of the planes taken on a grid therefore names a site
//! whose function is nearly the lowest. Divergences need no grid: less their generator, they are planes already.

use delone_geom::{Points, kernel};
use delone_macbeath::Envelope;

use super::sift;
use crate::Cells;
use crate::cell::{Axes, Cell, MAX_AXES, Plane};
use crate::family::{Field, Vector};

/// A site is in the outer cluster if its plane varies by at most this share of its height. That is what a separation
/// of 2τ gives (Lemma 12), but measured in the cell, so that no global τ is needed.
const VARIATION: f64 = 0.25;

/// The most grid points along an axis. Past it, halving the cell is cheaper.
const MAX_GRID: usize = 4;

/// A limit on (slope / tolerance)^(d/2), which an envelope's size is proportional to.
const MAX_SIZE: f64 = 64.0;

/// Why a cell is halved and not given an envelope.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Refusal {
    /// More than one site is near the cell.
    NotSeparated,
    /// The envelope would be too large at this ε.
    TooLarge,
    /// The Hessians are too large for the distance from the sites, or unbounded.
    Inadmissible,
}

pub(super) struct Outer {
    /// The one site that is not well separated, if there is one.
    pub(super) single: Option<u32>,
    envelope: Envelope,
    /// The site of each plane.
    rows: Vec<u32>,
    /// For each axis along which the cell is not flat: its number, and the cell's middle and half width in the chart.
    axes: Vec<(usize, f64, f64)>,
}

impl Outer {
    pub(super) fn new(field: &dyn Field, cell: &Cell, planes: &[Plane], eps: f64) -> Result<Self, Refusal> {
        let is_outer = |plane: &&Plane| plane.spread + plane.error < VARIATION * plane.value;
        let mut near = planes.iter().filter(|plane| !is_outer(plane)).map(|plane| plane.row);
        let (single, None) = (near.next(), near.next()) else { return Err(Refusal::NotSeparated) };
        let outer = planes.iter().filter(is_outer);
        let floor = outer.clone().fold(f64::INFINITY, |least, plane| least.min(plane.floor()));
        let rows: Vec<u32> = outer.clone().map(|plane| plane.row).collect();

        let charted = Cell::new(cell.dimension, |axis| (field.chart(cell.low[axis]), field.chart(cell.high[axis])));
        let halves = charted.halves();
        let axes: Vec<_> =
            (0..cell.dimension).filter(|&j| halves[j] > 0.0).map(|j| (j, charted.middle(j), halves[j])).collect();
        let steepest = outer.fold(0.0, |most, plane| plane.spread.max(most)) / floor;
        if eps == 0.0 || (steepest / eps).powf(axes.len() as f64 / 2.0) > MAX_SIZE {
            return Err(Refusal::TooLarge);
        }

        // From here on heights are in units of the floor, and Λ is applied along each axis of the cube [-1, 1]^d.
        let bound = |row: &u32| Some(field.curvature(cell, *row)).filter(|bound| *bound >= 0.0);
        let curvature = rows.iter().fold(0.0, |most, row| bound(row).unwrap_or(f64::INFINITY).max(most));
        let bends: Axes = halves.map(|half| if half > 0.0 { curvature * half * (half / floor) } else { 0.0 });
        let sag = |grid: usize| 0.5 * bends.iter().sum::<f64>() / (grid * grid) as f64;
        let grid = (1..=MAX_GRID).find(|&grid| sag(grid) <= 0.5 * eps).ok_or(Refusal::Inadmissible)?;

        let (mut gradients, mut values, mut sources) = (Vec::new(), Vec::new(), Vec::new());
        let (mut rounding, mut reach) = (0.0_f64, 0.0_f64);
        for number in 0..grid.pow(axes.len() as u32) {
            let part = part(cell, &axes, grid, number);
            // A cell that is not cut may have a chart. One that is has none, and its part is placed as it was rounded.
            let (mut touch, mut stretch) = ([0.0; MAX_AXES], [1.0; MAX_AXES]);
            for &(axis, middle, half) in axes.iter().filter(|_| grid > 1) {
                (touch[axis], stretch[axis]) = ((part.middle(axis) - middle) / half, half / part.halves()[axis]);
            }
            reach = reach.max((0..MAX_AXES).map(|axis| 0.5 * bends[axis] / stretch[axis].powi(2)).sum());
            for plane in sift::candidates(field, &part, &rows) {
                let slope: Axes = std::array::from_fn(|axis| plane.slope[axis] * stretch[axis] / floor);
                let lift: f64 = (0..MAX_AXES).map(|axis| 0.5 * bends[axis] * touch[axis] * touch[axis]).sum();
                values.push(plane.value / floor - kernel::dot(&slope, &touch) + lift);
                gradients.extend(axes.iter().map(|&(axis, ..)| slope[axis] - bends[axis] * touch[axis]));
                sources.push(plane.row);
                rounding = rounding.max(plane.error / floor * grid as f64);
            }
        }
        let tolerance =
            Some(eps - reach - 4.0 * rounding).filter(|&left| left > 0.25 * eps).ok_or(Refusal::TooLarge)?;
        let gradients = Points::from_vec(gradients, axes.len()).map_err(|_| Refusal::Inadmissible)?;
        let envelope = Envelope::new(&gradients, &values, tolerance).map_err(|_| Refusal::TooLarge)?;
        Ok(Self { single, envelope, rows: sources, axes })
    }

    /// A site of the outer cluster that is within 1+ε of its nearest, and whether every plane had to be tested.
    pub(super) fn shoot(&self, field: &dyn Field, point: &[f64]) -> (u32, bool) {
        let place = |&(axis, middle, half): &(usize, f64, f64)| (field.chart(point[axis]) - middle) / half;
        let hit = self.envelope.lowest(&self.axes.iter().map(|axis| place(axis).clamp(-1.0, 1.0)).collect::<Vector>());
        (self.rows[hit.function as usize], hit.is_exact_fallback)
    }

    pub(super) fn census(&self, cells: &mut Cells) -> usize {
        cells.envelope_leaves += 1;
        cells.envelope_nodes += self.envelope.node_count();
        size_of::<Self>() + size_of_val(&self.rows[..]) + size_of_val(&self.axes[..])
    }
}

/// One box of a grid over the cell. Neighbours share their faces exactly.
fn part(cell: &Cell, axes: &[(usize, f64, f64)], grid: usize, mut number: usize) -> Cell {
    let mut part = *cell;
    for &(axis, ..) in axes {
        let (low, high, step) = (cell.low[axis], cell.high[axis], number % grid);
        let mark = |step: usize| if step == grid { high } else { low + (high - low) * (step as f64 / grid as f64) };
        (part.low[axis], part.high[axis]) = (mark(step), mark(step + 1));
        number /= grid;
    }
    part
}
