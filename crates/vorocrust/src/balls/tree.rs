//! A growing k-d tree on the centres of balls, whose nodes know the range of the sizes below them.
//!
//! Invariant: that range holds every size below the node. Its top may be stale, since balls only shrink.

use delone_spatial::Bounds;

use crate::frame::Vector;

/// A leaf is split when it reaches this many balls.
const LEAF: usize = 16;

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub(super) centre: Vector,
    pub(super) size: f64,
    pub(super) ball: u32,
}

#[derive(Debug)]
pub(super) struct Node {
    pub(super) centres: Bounds,
    pub(super) least: f64,
    pub(super) most: f64,
    below: Below,
}

#[derive(Debug)]
enum Below {
    Leaf(Vec<Entry>),
    /// Centres below the value on the axis are in the node `first`, and the rest in the one after it.
    Split {
        axis: usize,
        value: f64,
        first: usize,
    },
}

impl Default for Node {
    fn default() -> Self {
        Self { centres: Bounds::EMPTY, least: f64::INFINITY, most: 0.0, below: Below::Leaf(Vec::with_capacity(LEAF)) }
    }
}

/// Darts arrive in random order, which keeps it balanced.
#[derive(Debug)]
pub(super) struct Tree(Vec<Node>);

impl Default for Tree {
    fn default() -> Self {
        Self(vec![Node::default()])
    }
}

impl Tree {
    pub(super) fn insert(&mut self, entry: Entry) {
        self.insert_below(0, entry);
    }

    /// Gives a ball a smaller size, or removes it if that is 0.
    pub(super) fn resize(&mut self, entry: Entry) {
        let (_, leaf) = self.descend(0, entry);
        leaf.iter_mut().filter(|other| other.ball == entry.ball).for_each(|other| *other = entry);
        leaf.retain(|other| other.size > 0.0);
    }

    /// Makes the largest sizes exact again.
    pub(super) fn tighten(&mut self) {
        for at in (0..self.0.len()).rev() {
            self.0[at].most = match &self.0[at].below {
                Below::Leaf(entries) => entries.iter().map(|entry| entry.size).fold(0.0, f64::max),
                &Below::Split { first, .. } => self.0[first].most.max(self.0[first + 1].most),
            };
        }
    }

    /// Goes down to an entry's leaf, making room for it in each node on the way.
    fn descend(&mut self, mut at: usize, entry: Entry) -> (usize, &mut Vec<Entry>) {
        loop {
            let node = &mut self.0[at];
            if entry.size > 0.0 {
                node.centres = node.centres.join(&Bounds::around([entry.centre]));
                (node.least, node.most) = (node.least.min(entry.size), node.most.max(entry.size));
            }
            let Below::Split { axis, value, first } = node.below else { break };
            at = first + usize::from(entry.centre[axis] >= value);
        }
        let Below::Leaf(entries) = &mut self.0[at].below else { unreachable!("the loop ends at a leaf") };
        (at, entries)
    }

    fn insert_below(&mut self, at: usize, entry: Entry) {
        let (at, entries) = self.descend(at, entry);
        entries.push(entry);
        if entries.len() == LEAF {
            // The centres are distinct, so both sides of the middle get some.
            let (entries, first) = (std::mem::take(entries), self.0.len());
            let bounds = Bounds::around(entries.iter().map(|entry| entry.centre));
            let axis = bounds.longest_axis();
            let value = bounds.min[axis].midpoint(bounds.max[axis]).max(bounds.min[axis].next_up());
            self.0[at].below = Below::Split { axis, value, first };
            self.0.extend([Node::default(), Node::default()]);
            entries.into_iter().for_each(|entry| self.insert_below(at, entry));
        }
    }

    /// Visits the entries in the nodes that `enters` accepts, those on the side of `point` first. Both functions share
    /// `state`, and `enters` is also given the squared distance to the node's centres.
    #[inline]
    pub(super) fn search<S>(
        &self,
        point: Vector,
        state: &mut S,
        enters: impl Fn(&S, &Node, f64) -> bool,
        mut visit: impl FnMut(&mut S, &Entry),
    ) {
        let mut stack = smallvec::SmallVec::<[usize; 32]>::new();
        let mut next = Some(0);
        while let Some(at) = next.take().or_else(|| stack.pop()) {
            let node = &self.0[at];
            if enters(state, node, node.centres.squared_distance(point.into())) {
                match &node.below {
                    Below::Leaf(entries) => entries.iter().for_each(|entry| visit(state, entry)),
                    &Below::Split { axis, value, first } => {
                        let near = usize::from(point[axis] >= value);
                        stack.push(first + 1 - near);
                        next = Some(first + near);
                    }
                }
            }
        }
    }
}
