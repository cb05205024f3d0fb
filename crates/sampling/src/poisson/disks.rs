//! A growing set of disks, in a k-d tree on their centres whose nodes bound the whole disks below them.
//!
//! A disk is stored as its centre followed by its squared radius. Darts arrive in random order, which keeps the tree
//! balanced without any rotation.

use super::cells::{CellKind, larger, smaller};

/// A leaf is split when it reaches this many disks.
const LEAF: usize = 16;

pub(super) struct Disks<K> {
    kind: K,
    nodes: Vec<Node>,
    /// For each node, the lower and the upper corner of a box round its disks.
    bounds: Vec<f64>,
}

enum Node {
    Leaf(Vec<f64>),
    /// Centres below the value on the axis are in the node `first`, and the rest in the one after it.
    Split {
        axis: usize,
        value: f64,
        first: usize,
    },
}

impl<K: CellKind> Disks<K> {
    pub(super) fn new(kind: K) -> Self {
        let mut disks = Self { kind, nodes: Vec::new(), bounds: Vec::new() };
        disks.push_leaf();
        disks
    }

    fn push_leaf(&mut self) {
        let d = self.kind.dimension();
        self.nodes.push(Node::Leaf(Vec::with_capacity(LEAF * (d + 1))));
        self.bounds.extend((0..2 * d).map(|i| if i < d { f64::INFINITY } else { f64::NEG_INFINITY }));
    }

    pub(super) fn insert(&mut self, disk: &[f64]) {
        self.insert_below(0, disk);
    }

    fn insert_below(&mut self, mut node: usize, disk: &[f64]) {
        let d = self.kind.dimension();
        let radius = disk[d].sqrt().next_up();
        loop {
            let (low, high) = self.bounds[2 * d * node..][..2 * d].split_at_mut(d);
            for axis in 0..d {
                low[axis] = smaller(low[axis], disk[axis] - radius);
                high[axis] = larger(high[axis], disk[axis] + radius);
            }
            match &mut self.nodes[node] {
                Node::Split { axis, value, first } => node = *first + usize::from(disk[*axis] >= *value),
                Node::Leaf(disks) => {
                    disks.extend_from_slice(disk);
                    if disks.len() == LEAF * (d + 1) {
                        let disks = std::mem::take(disks);
                        self.split(node, &disks);
                    }
                    return;
                }
            }
        }
    }

    /// Splits at the middle of the centres' widest extent. They are distinct, so both halves get some.
    fn split(&mut self, node: usize, disks: &[f64]) {
        let (d, first) = (self.kind.dimension(), self.nodes.len());
        let (mut axis, mut value, mut widest) = (0, 0.0, 0.0);
        for candidate in 0..d {
            let along = disks.iter().skip(candidate).step_by(d + 1).copied();
            let (low, high) = (along.clone().fold(f64::INFINITY, smaller), along.fold(f64::NEG_INFINITY, larger));
            if high - low > widest {
                (axis, value, widest) = (candidate, larger((low + high) / 2.0, low.next_up()), high - low);
            }
        }
        self.nodes[node] = Node::Split { axis, value, first };
        self.push_leaf();
        self.push_leaf();
        disks.chunks_exact(d + 1).for_each(|disk| self.insert_below(node, disk));
    }

    /// Appends the disks that meet the cell's bounding box. Returns true, and stops, if one of them covers the cell.
    pub(super) fn gather(&self, cell: &[f64], met: &mut Vec<f64>, stack: &mut Vec<usize>) -> bool {
        let d = self.kind.dimension();
        let meets = |node: usize| {
            let bounds = &self.bounds[2 * d * node..][..2 * d];
            (0..d).fold(true, |meets, axis| {
                let (low, high) = self.kind.extent(cell, axis);
                meets & (low <= bounds[d + axis]) & (high >= bounds[axis])
            })
        };
        stack.clear();
        stack.push(0);
        while let Some(node) = stack.pop() {
            match &self.nodes[node] {
                &Node::Split { axis, value, first } => {
                    // The nearer half goes on top, as it is the likelier to cover the cell.
                    let near = usize::from(cell[axis] >= value);
                    stack.extend([first + 1 - near, first + near].into_iter().filter(|&child| meets(child)));
                }
                Node::Leaf(disks) => {
                    let start = met.len();
                    met.extend_from_slice(disks);
                    if keep_meeting(self.kind, cell, met, start) {
                        return true;
                    }
                }
            }
        }
        false
    }
}

/// Of the disks from `start` on, keeps those that meet the cell's bounding box, and tells whether one covers the cell.
#[inline(always)]
pub(super) fn keep_meeting<K: CellKind>(kind: K, cell: &[f64], disks: &mut Vec<f64>, start: usize) -> bool {
    let (d, cell, mut end) = (kind.dimension(), &cell[..kind.stride()], start);
    for at in (start..disks.len()).step_by(d + 1) {
        let disk = &disks[at..][..d + 1];
        let meets = kind.nearest(cell, &disk[..d]) < disk[d];
        disks.copy_within(at..at + d + 1, end);
        end += usize::from(meets) * (d + 1);
    }
    disks.truncate(end);
    disks[start..]
        .chunks_exact(d + 1)
        .fold(false, |covered, disk| covered | (kind.farthest(cell, &disk[..d]) < disk[d]))
}
