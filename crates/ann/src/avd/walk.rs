//! Leads one query through the cells, and builds those that are missing.
//!
//! Each step returns whether it could vouch for the sites in its care. Every site is in the care of the leaf or of a
//! cluster on the way, so the best of their answers is within 1+ε.

use super::cluster::Cluster;
use super::node::{Node, Origin, Scene, Slot};
use super::{Avd, count};
use crate::cell::Cell;
use crate::family::{Family, Vector};
use crate::goal::{Goal, Nearest};
use crate::scan::Search;

pub(super) struct Walk<'w, 'a> {
    pub(super) avd: &'a Avd,
    pub(super) family: &'a dyn Family,
    pub(super) search: &'w mut Search<'a, Nearest>,
}

impl<'a> Walk<'_, 'a> {
    /// Descends from a cell of the space of the queries.
    pub(super) fn space(&mut self, slot: &'a Slot, cell: &Cell, rows: &[u32]) -> bool {
        let plan = &self.avd.plan;
        let scene = Scene { plan, field: self.family, eps: plan.eps, family: Some(self.family) };
        self.descend(&scene, slot, cell, rows, self.search.probe.point)
    }

    fn descend(&mut self, scene: &Scene<'_>, mut slot: &'a Slot, cell: &Cell, rows: &[u32], at: &[f64]) -> bool {
        let mut origin = Origin::Whole(cell, rows);
        loop {
            // No lock is held while a cell is built. Threads that race build the same one.
            match slot.get().unwrap_or_else(|| origin.fill(slot, scene, at)) {
                Node::Split { axes, cuts, parts, split } => {
                    let halved = |part: usize, (axis, (x, cut)): (usize, (&f64, &f64))| {
                        part << (axes >> axis & 1) | usize::from(x > cut)
                    };
                    slot = &parts[at.iter().zip(cuts).enumerate().fold(0, halved)];
                    origin = Origin::Part(split);
                }
                Node::Shrink(shrink) if shrink.hole.contains(at) => {
                    (slot, origin) = (&shrink.inside, Origin::Whole(&shrink.hole, &shrink.rows));
                }
                Node::Shrink(shrink) => {
                    if !self.cluster(&shrink.cluster) {
                        return false;
                    }
                    (slot, origin) = (&shrink.outside, Origin::Whole(&shrink.cell, &shrink.others));
                }
                Node::List(positions) => {
                    self.avd.tree.blocks.visit_listed(positions, self.search);
                    return true;
                }
                Node::Envelope(outer) => {
                    let (row, is_fallback) = outer.shoot(scene.field, at);
                    count(&self.avd.tally.envelopes);
                    if is_fallback {
                        count(&self.avd.tally.envelope_fallbacks);
                    }
                    outer.single.into_iter().chain([row]).for_each(|row| self.search.measure(row));
                    return true;
                }
                Node::Unresolved => return false,
            }
        }
    }

    /// Answers for a cluster from which the query is well separated.
    pub(super) fn cluster(&mut self, cluster: &'a Cluster) -> bool {
        let plan = &self.avd.plan;
        let is_settled = if let Some(field) = self.family.centred() {
            let mut ray: Vector = self.search.probe.point.iter().zip(cluster.centre).map(|(x, c)| x - c).collect();
            let axis = (0..ray.len()).fold(0, |best, axis| if ray[axis].abs() > ray[best].abs() { axis } else { best });
            let (length, side) = (ray[axis].abs(), ray[axis].signum());
            ray.iter_mut().for_each(|x| *x /= length);
            let face = Cell::new(ray.len(), |j| if j == axis { (side, side) } else { (-1.0, 1.0) });
            let scene = Scene { plan, field, eps: 0.5 * plan.eps, family: None };
            let slot = &cluster.faces[2 * axis + usize::from(side > 0.0)];
            length.is_normal() && self.descend(&scene, slot, &face, &cluster.rows, &ray)
        } else {
            self.search.measure(cluster.rows[0]);
            let enough = self.family.threshold(self.search.goal.limit() / (1.0 + plan.eps));
            self.search.probe.boxes(&cluster.bounds)[0] > enough
        };
        if is_settled {
            count(&self.avd.tally.clusters);
        }
        is_settled
    }
}
