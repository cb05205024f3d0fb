//! What becomes of a cell: a leaf, a split or a shrink.
//!
//! These are the splits and shrinks of a balanced box decomposition (section 4.4.1, Lemma 15). A shrink takes more than
//! half of the candidates out of the cell around it, so the depth does not grow with the range of scales.

use std::sync::OnceLock;

use smallvec::SmallVec;

use super::cluster::Cluster;
use super::envelope::{Outer, Refusal};
use super::sift;
use crate::cell::{Axes, Cell};
use crate::family::{Family, Field};
use crate::{Cells, Options};

/// The separation beyond which inner clusters are not used: the cells between would cost more than the tree.
const MAX_SEPARATION: f64 = 1e9;

/// The reach of the outer root, in radii of the sites, when there are no inner clusters.
const PLAIN_SEPARATION: f64 = 1024.0;

/// Halvings in a row that may fail to rule out a site, beyond those from the edge of a shrink to its cluster.
const PATIENCE: u32 = 12;

/// A cell, which is empty until a query reaches it.
pub(super) type Slot = OnceLock<Node>;

pub(super) enum Node {
    /// The positions of the sites to measure.
    List(SmallVec<[u32; 16]>),
    Envelope(Box<Outer>),
    /// Nothing is known here that would beat the tree.
    Unresolved,
    Split {
        /// The axes that are halved, as bits.
        axes: u8,
        /// Where each axis is halved, or infinity.
        cuts: Axes,
        parts: Box<[Slot]>,
        split: Box<Split>,
    },
    Shrink(Box<Shrink>),
}

/// What only the building of its parts needs of a halved cell.
pub(super) struct Split {
    cell: Cell,
    rows: Box<[u32]>,
    /// The halvings in a row that have ruled out no site.
    stalls: u8,
    is_inadmissible: bool,
}

/// Where a slot gets its box and its candidates.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    Whole(&'a Cell, &'a [u32]),
    Part(&'a Split),
}

impl Origin<'_> {
    /// Builds the cell of a slot that a point has reached.
    #[cold]
    pub(super) fn fill<'s>(self, slot: &'s Slot, scene: &Scene<'_>, point: &[f64]) -> &'s Node {
        let node = match self {
            Self::Whole(cell, rows) => Node::new(scene, cell, rows, 0),
            Self::Part(split) => Node::new(scene, &split.cell.part_around(point), &split.rows, split.stalls),
        };
        slot.get_or_init(|| node)
    }
}

/// A small box around a cluster, and the rest of the cell, from which the cluster is well separated.
pub(super) struct Shrink {
    pub(super) cell: Cell,
    pub(super) hole: Cell,
    pub(super) rows: Vec<u32>,
    pub(super) inside: Slot,
    pub(super) cluster: Cluster,
    /// The candidates outside the cluster, and one site of it.
    pub(super) others: Vec<u32>,
    pub(super) outside: Slot,
}

/// The constants of one diagram.
pub(super) struct Plan {
    pub(super) eps: f64,
    list_length: usize,
    /// β: how far a query must be from the centre of an inner cluster, in its radii.
    pub(super) separation: f64,
    pub(super) has_clusters: bool,
    patience: u8,
    /// Where each row is in the tree's blocks.
    pub(super) positions: Vec<u32>,
}

impl Plan {
    pub(super) fn new(family: &dyn Family, order: &[u32], options: &Options) -> Self {
        let mut positions = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&row, position)| positions[row as usize] = position);
        let (eps, dimension) = (options.eps, family.sites().dimension());
        // Moving a site by the radius changes its function by a share δ = eccentricity / β at most (Lemma 18), and
        // (1 + δ) / (1 - δ) × (1 + ε/2) = 1 + ε. A divergence is about a square, which doubles δ.
        let separation = family.eccentricity().unwrap_or(2.0) * (4.0 / eps + 3.0);
        let has_clusters = separation <= MAX_SEPARATION;
        let separation = if has_clusters { separation } else { PLAIN_SEPARATION };
        let list_length = options.list_length.unwrap_or(4 << dimension.max(2));
        let patience = (PATIENCE + (separation as u64).ilog2()) as u8;
        Self { eps, list_length, separation, has_clusters, patience, positions }
    }
}

/// The functions that a decomposition is built on.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub(super) plan: &'a Plan,
    pub(super) field: &'a dyn Field,
    pub(super) eps: f64,
    /// The sites, unless all have been moved to one point.
    pub(super) family: Option<&'a dyn Family>,
}

impl Node {
    /// Builds a cell from the candidates of its parent.
    fn new(scene: &Scene<'_>, cell: &Cell, inherited: &[u32], stalls: u8) -> Self {
        let Scene { plan, field, eps, family } = *scene;
        let planes = sift::candidates(field, cell, inherited);
        if let Some(rows) = sift::shortlist(field, cell, &planes, eps, plan.list_length) {
            return Self::List(rows.iter().map(|&row| plan.positions[row as usize]).collect());
        }
        let (axes, stalls) = (cell.long_axes(), if planes.len() < inherited.len() { 0 } else { stalls + 1 });
        if axes == 0 || stalls > plan.patience {
            return Self::Unresolved;
        }
        let rows: Vec<u32> = planes.iter().map(|plane| plane.row).collect();
        let family = family.filter(|_| plan.has_clusters);
        if let Some((cluster, hole, others)) = family.and_then(|f| Cluster::find(f, cell, &rows, plan.separation)) {
            let (inside, outside) = (Slot::new(), Slot::new());
            return Self::Shrink(Box::new(Shrink { cell: *cell, hole, rows, inside, cluster, others, outside }));
        }
        let is_inadmissible = match Outer::new(field, cell, &planes, eps) {
            Ok(outer) => return Self::Envelope(Box::new(outer)),
            Err(refusal) => refusal == Refusal::Inadmissible,
        };
        let parts = (0..1 << axes.count_ones()).map(|_| Slot::new()).collect();
        let cuts = std::array::from_fn(|axis| if axes >> axis & 1 == 1 { cell.middle(axis) } else { f64::INFINITY });
        Self::Split {
            axes,
            cuts,
            parts,
            split: Box::new(Split { cell: *cell, rows: rows.into(), stalls, is_inadmissible }),
        }
    }

    /// Counts the cells from a slot down, and returns their bytes.
    pub(super) fn census(slot: &Slot, depth: usize, cells: &mut Cells) -> usize {
        let Some(node) = slot.get() else { return size_of::<Slot>() };
        cells.depth = cells.depth.max(depth);
        let held = match node {
            Self::List(positions) => {
                *(if positions.len() == 1 { &mut cells.single_leaves } else { &mut cells.list_leaves }) += 1;
                if positions.spilled() { positions.capacity() * size_of::<u32>() } else { 0 }
            }
            Self::Envelope(outer) => outer.census(cells),
            Self::Unresolved => {
                cells.unresolved_leaves += 1;
                0
            }
            Self::Split { parts, split, .. } => {
                cells.splits += 1;
                cells.inadmissible_splits += usize::from(split.is_inadmissible);
                size_of::<Split>()
                    + size_of_val(&split.rows[..])
                    + parts.iter().map(|part| Self::census(part, depth + 1, cells)).sum::<usize>()
            }
            Self::Shrink(shrink) => {
                let own = size_of::<Shrink>() + size_of_val(&shrink.rows[..]) + size_of_val(&shrink.others[..]);
                let below = [&shrink.inside, &shrink.outside].map(|slot| Self::census(slot, depth + 1, cells));
                own + below[0] + below[1] + shrink.cluster.census(depth + 1, cells)
            }
        };
        size_of::<Slot>() + held
    }
}
