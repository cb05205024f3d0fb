//! A ball tree, built from distances alone, that keeps each point's gap: its distance to the nearest chosen point.
//!
//! Invariant: a node knows the point with the widest gap below it. A newly chosen point that is farther than that gap
//! from the node's ball narrows no gap in it, so on data of low intrinsic dimension it visits little more than the
//! points that it takes over.
//!
//! The tree is complete and stored in preorder, and each node halves its range of points.

use delone_geom::Control;
use delone_spatial::BallTree;

use crate::Error;

/// The share by which the triangle inequality may fail. It allows for distances that were rounded to `f32`.
const TRIANGLE_SLACK: f64 = 1e-6;

/// Nodes with fewer points are left to one thread.
const PARALLEL: usize = 1 << 14;

pub(super) struct GapTree {
    nodes: Vec<Node>,
    items: Vec<Item>,
    /// The row at the centre of each node.
    centres: Vec<u32>,
}

/// A point, by its input row and by its place in the tree's order.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidate {
    pub(super) gap: f64,
    pub(super) row: u32,
    pub(super) place: u32,
}

#[derive(Clone, Copy)]
struct Node {
    /// A place.
    centre: u32,
    radius: f64,
    widest: Candidate,
}

#[derive(Clone, Copy)]
struct Item {
    gap: f64,
    row: u32,
    owner: u32,
}

impl Candidate {
    #[inline]
    fn wider(self, other: Self) -> Self {
        if other.gap > self.gap || (other.gap == self.gap && other.row < self.row) { other } else { self }
    }
}

impl GapTree {
    pub(super) fn new(
        count: usize,
        leaf: usize,
        distance: &(impl Fn(u32, u32) -> Result<f64, Error> + Sync),
        control: &Control,
    ) -> Result<Self, Error> {
        let BallTree { order, balls, .. } = BallTree::new(count, leaf, distance, &|| Ok(control.check()?))?;
        let items = order.into_iter().map(|row| Item { gap: f64::INFINITY, row, owner: 0 }).collect();
        let centres = balls.iter().take(count).map(|ball| ball.0).collect();
        let widest = Candidate { gap: f64::INFINITY, ..Candidate::default() };
        let nodes = (count as u32..).zip(balls).map(|(centre, (_, radius))| Node { centre, radius, widest }).collect();
        Ok(Self { nodes, items, centres })
    }

    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    /// The row at each place. The centres have places of their own after the points, so that they are close in memory.
    pub(super) fn rows(&self) -> Vec<u32> {
        self.items.iter().map(|item| item.row).chain(self.centres.iter().copied()).collect()
    }

    /// The owner of each row.
    pub(super) fn owners(&self) -> Vec<u32> {
        let mut owners = vec![0; self.len()];
        self.items.iter().for_each(|item| owners[item.row as usize] = item.owner);
        owners
    }

    /// The point of a row; one without a gap if the tree is empty.
    pub(super) fn find(&self, row: u32) -> Candidate {
        let place = self.items.iter().position(|item| item.row == row);
        place.map(|place| Candidate { gap: self.items[place].gap, row, place: place as u32 }).unwrap_or_default()
    }

    /// Narrows the gaps to the point at a place, and returns the point whose gap is then the widest.
    pub(super) fn choose(
        &mut self,
        place: usize,
        owner: u32,
        distance: &(impl Fn(usize, usize) -> Result<f64, Error> + Sync),
    ) -> Result<Candidate, Error> {
        (self.items[place].gap, self.items[place].owner) = (0.0, owner);
        Choice { place, owner, distance }.narrow(&mut self.nodes, &mut self.items, 0)?;
        Ok(self.nodes[0].widest)
    }
}

/// Runs two halves of `size` points each, in parallel if that pays. The first half's error goes first.
#[inline]
fn both(
    size: usize,
    first: impl FnOnce() -> Result<(), Error> + Send,
    second: impl FnOnce() -> Result<(), Error> + Send,
) -> Result<(), Error> {
    if size < PARALLEL {
        first()?;
        return second();
    }
    let (first, second) = rayon::join(first, second);
    first.and(second)
}

struct Choice<'a, D> {
    place: usize,
    owner: u32,
    distance: &'a D,
}

impl<D: Fn(usize, usize) -> Result<f64, Error> + Sync> Choice<'_, D> {
    /// Updates the subtree whose points begin at the place `start`.
    fn narrow(&self, nodes: &mut [Node], items: &mut [Item], start: usize) -> Result<(), Error> {
        let (node, below) = nodes.split_at_mut(1);
        let node = &mut node[0];
        if !(start..start + items.len()).contains(&self.place) {
            let limit = (node.radius + node.widest.gap) * (1.0 + TRIANGLE_SLACK);
            if node.widest.gap == 0.0 || (self.distance)(self.place, node.centre as usize)? > limit {
                return Ok(());
            }
        }
        if below.is_empty() {
            let mut widest = Candidate::default();
            for (place, item) in (start..).zip(items).filter(|(_, item)| item.gap > 0.0) {
                let distance = (self.distance)(self.place, place)?;
                item.owner = std::hint::select_unpredictable(distance < item.gap, self.owner, item.owner);
                item.gap = item.gap.min(distance);
                widest = widest.wider(Candidate { gap: item.gap, row: item.row, place: place as u32 });
            }
            node.widest = widest;
            return Ok(());
        }
        // A point that can reach only a small part of the ball leaves too little work to share.
        let half = items.len() / 2;
        let work = if node.widest.gap > node.radius / 4.0 { half } else { 0 };
        let (nodes, items) = (below.split_at_mut(below.len() / 2), items.split_at_mut(half));
        both(work, || self.narrow(nodes.0, items.0, start), || self.narrow(nodes.1, items.1, start + half))?;
        node.widest = nodes.0[0].widest.wider(nodes.1[0].widest);
        Ok(())
    }
}
