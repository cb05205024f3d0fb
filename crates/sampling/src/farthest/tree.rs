//! A ball tree, built from distances alone, that keeps each point's gap: its distance to the nearest chosen point.
//!
//! Invariant: a node knows the point with the widest gap below it. A newly chosen point that is farther than that gap
//! from the node's ball narrows no gap in it, so on data of low intrinsic dimension it visits little more than the
//! points that it takes over.
//!
//! The tree is complete and stored in preorder, and each node halves its range of points.

use delone_geom::Control;

use crate::Error;

/// The share by which the triangle inequality may fail. It allows for distances that were rounded to `f32`.
const TRIANGLE_SLACK: f64 = 1e-6;

/// The points of a node among which its ends and its centre are sought.
const SCOUTS: usize = 48;

/// Nodes with fewer points are left to one thread.
const PARALLEL: usize = 1 << 14;

pub(super) struct BallTree {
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

#[derive(Clone, Copy, Default)]
struct Node {
    /// A row while the tree is built, and a place afterwards.
    centre: u32,
    radius: f64,
    widest: Candidate,
}

#[derive(Clone, Copy)]
struct Item {
    /// While the tree is built, the position along the line that last split the point's node.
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

impl BallTree {
    pub(super) fn new(
        count: usize,
        leaf: usize,
        distance: &(impl Fn(u32, u32) -> Result<f64, Error> + Sync),
        control: &Control,
    ) -> Result<Self, Error> {
        let mut items: Vec<_> = (0..count as u32).map(|row| Item { gap: 0.0, row, owner: 0 }).collect();
        let mut nodes = vec![Node::default(); 2 * count.div_ceil(leaf).next_power_of_two() - 1];
        if nodes.len() > 1 {
            build(&mut nodes, &mut items, distance, control)?;
        }
        items.iter_mut().for_each(|item| item.gap = f64::INFINITY);
        let centres = nodes.iter().take(count).map(|node| node.centre).collect();
        for (place, node) in (count as u32..).zip(&mut nodes) {
            (node.centre, node.widest.gap) = (place, f64::INFINITY);
        }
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

/// Finds two points that are far apart, centres the ball between them, and splits by the plane across them.
fn build(
    nodes: &mut [Node],
    items: &mut [Item],
    distance: &(impl Fn(u32, u32) -> Result<f64, Error> + Sync),
    control: &Control,
) -> Result<(), Error> {
    control.check()?;
    let scouts = || items.iter().step_by(items.len().div_ceil(SCOUTS));
    let best = |score: &dyn Fn(&Item) -> Result<f64, Error>| {
        let mut best = (items[0].row, f64::NEG_INFINITY);
        for scout in scouts() {
            let score = score(scout)?;
            best = if score > best.1 { (scout.row, score) } else { best };
        }
        Ok::<_, Error>(best)
    };
    let (a, _) = best(&|scout| distance(items[0].row, scout.row))?;
    let (b, length) = best(&|scout| distance(a, scout.row))?;
    let (centre, _) = best(&|scout| Ok(-distance(a, scout.row)?.max(distance(b, scout.row)?)))?;

    let ((node, below), mut radius) = (nodes.split_at_mut(1), 0.0f64);
    for item in items.iter_mut() {
        radius = radius.max(distance(centre, item.row)?);
        if !below.is_empty() && length > 0.0 {
            // The position along the line from a to b, by the law of cosines.
            let (from_a, from_b) = (distance(a, item.row)?, distance(b, item.row)?);
            item.gap = (from_a - from_b) / length * (from_a / 2.0 + from_b / 2.0);
        }
    }
    node[0] = Node { centre, radius, widest: Candidate::default() };
    if below.is_empty() {
        return Ok(());
    }
    let half = items.len() / 2;
    items.select_nth_unstable_by(half, |x, y| x.gap.total_cmp(&y.gap));
    let (nodes, items) = (below.split_at_mut(below.len() / 2), items.split_at_mut(half));
    both(half, || build(nodes.0, items.0, distance, control), || build(nodes.1, items.1, distance, control))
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
