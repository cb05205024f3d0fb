//! Inner clusters: sites so close together that from afar only their functions differ (sections 4.4.3 and 4.5.2).
//!
//! Under scaling distances the sites are moved to their centre, and the answer then depends on the query's direction
//! alone (Lemma 18). Under a divergence one site stands for all (Lemma 22); as τ is unbounded near the edge of a
//! domain, each query checks that against a lower bound for the cluster's box.

use delone_geom::kernel;

use super::node::{Node, Slot};
use crate::Cells;
use crate::cell::{Axes, Cell, MAX_AXES};
use crate::family::Family;
use crate::filter::{Lanes, interleave};

/// A shrink must save at least three halvings.
const SHRINKAGE: f64 = 8.0;

pub(super) struct Cluster {
    pub(super) centre: Axes,
    radius: f64,
    /// Never empty. The first stands for all where one can.
    pub(super) rows: Vec<u32>,
    /// For scaling distances, a decomposition of each face of the cube around the centre.
    pub(super) faces: Vec<Slot>,
    /// For divergences, the box around the sites, as the filter reads it.
    pub(super) bounds: Vec<Lanes>,
}

impl Cluster {
    pub(super) fn new(family: &dyn Family, centre: Axes, mut rows: Vec<u32>) -> Self {
        let radius = rows.iter().fold(0.0, |most, &row| reach(family, &centre, row).max(most));
        let (mut faces, mut bounds) = (Vec::new(), Vec::new());
        if family.centred().is_some() {
            faces.resize_with(2 * family.sites().dimension(), Slot::new);
        } else {
            let mut description = Vec::new();
            family.describe_box(&rows, &mut description);
            bounds.extend(interleave::<1>(&description, 1).flatten());
        }
        if family.is_uniform() {
            rows = vec![rows[0]];
        }
        Self { centre, radius, rows, faces, bounds }
    }

    /// Looks for a cluster of more than half of two or more rows, whose surroundings are a small part of the cell.
    /// Returns it, that part, and the other rows with one of its own.
    pub(super) fn find(
        family: &dyn Family,
        cell: &Cell,
        rows: &[u32],
        separation: f64,
    ) -> Option<(Self, Cell, Vec<u32>)> {
        let (sites, mut scratch) = (family.sites(), Vec::with_capacity(rows.len()));
        let mut median = |value: &dyn Fn(u32) -> f64| {
            scratch.clear();
            scratch.extend(rows.iter().map(|&row| value(row)));
            *scratch.select_nth_unstable_by(rows.len() / 2, f64::total_cmp).1
        };
        let widest = kernel::largest_magnitude(&cell.halves()) / (SHRINKAGE * separation);
        // A box around more than half of the points holds their median along each axis.
        let mut centre = [0.0; MAX_AXES];
        for axis in 0..cell.dimension {
            centre[axis] = median(&|row| sites[row as usize][axis]);
            let close = rows.iter().filter(|&&row| (sites[row as usize][axis] - centre[axis]).abs() <= widest);
            if 2 * close.count() <= rows.len() {
                return None;
            }
        }
        let radius = Some(median(&|row| reach(family, &centre, row))).filter(|&radius| radius <= widest)?;
        let (members, mut others): (Vec<u32>, _) = rows.iter().partition(|&&row| reach(family, &centre, row) <= radius);
        others.push(members[0]);
        let cluster = Self::new(family, centre, members);
        let hole = cluster.surroundings(family, separation).intersection(cell)?;
        Some((cluster, hole, others))
    }

    /// The box outside of which every query is well separated from the cluster.
    pub(super) fn surroundings(&self, family: &dyn Family, separation: f64) -> Cell {
        let ((least, greatest), reach) = (family.range(), separation * self.radius);
        let side = |axis: usize| ((self.centre[axis] - reach).max(least), (self.centre[axis] + reach).min(greatest));
        Cell::new(family.sites().dimension(), side)
    }

    pub(super) fn census(&self, depth: usize, cells: &mut Cells) -> usize {
        cells.inner_clusters += 1;
        let faces: usize = self.faces.iter().map(|face| Node::census(face, depth + 1, cells)).sum();
        faces + size_of_val(&self.rows[..]) + size_of_val(&self.bounds[..])
    }
}

fn reach(family: &dyn Family, centre: &Axes, row: u32) -> f64 {
    kernel::distance(centre, &family.sites()[row as usize])
}
