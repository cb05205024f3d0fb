//! Nearest neighbours from distances alone: a best-first search of a ball tree.
//!
//! The search takes one step at a time and never looks ahead, so its answers depend only on the items and the query
//! (Hjaltason and Samet, "Distance browsing in spatial databases").

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::convert::Infallible;

use delone_geom::DistanceSource;
use delone_geom::kernel::safe_scale;

use crate::{BallTree, Neighbour};

/// Items in a leaf, at most. Each costs a distance, and so does each ball.
const LEAF: usize = 8;

/// The items that are measured to find the scale.
const PROBES: usize = 64;

/// A neighbour index over some items of a [`DistanceSource`]. Its rows are those items, with close ones together.
///
/// Answers are those of a scan if the triangle inequality holds to within 4%; otherwise near items can come late. It
/// is a source itself, over its rows and at a scale at which squares are safe.
///
/// ```
/// use delone_geom::DistanceFn;
/// use delone_spatial::{Cloud, MetricIndex};
///
/// let clock = DistanceFn::new(60, |a, b| a.abs_diff(b).min(60 - a.abs_diff(b)) as f64);
/// let index = MetricIndex::new(&clock, &[5, 20, 35, 50]);
/// let nearest = Cloud::from(&index).around().start_at_item(58).nearest(1)[0];
/// assert_eq!((index.items()[nearest.row as usize], nearest.distance), (5, 7.0));
/// ```
#[derive(Debug, Clone)]
pub struct MetricIndex<'a> {
    source: &'a dyn DistanceSource,
    items: Vec<u32>,
    /// With items of the source at their centres.
    balls: Vec<(u32, f64)>,
    scale: f64,
}

impl<'a> MetricIndex<'a> {
    /// The share by which the triangle inequality may fail. Distances that are each off by 2% stay within it.
    pub const SLACK: f64 = 0.045;

    /// Indexes these items. A value that is no distance counts as 0: see [`CheckedDistances`](delone_geom::CheckedDistances).
    pub fn new(source: &'a dyn DistanceSource, items: &[u32]) -> Self {
        let probes = items.iter().step_by(items.len().div_ceil(PROBES).max(1));
        let lengths = probes.map(|&item| source.distance(items[0] as usize, item as usize));
        let scale = safe_scale(lengths.filter(|length| length.is_finite()).fold(0.0, f64::max));
        let index = Self { source, items: Vec::new(), balls: Vec::new(), scale };
        let distance = |a: u32, b: u32| Ok::<_, Infallible>(index.between(items[a as usize], items[b as usize]));
        let Ok(BallTree { order, mut balls }) = BallTree::new(items.len(), LEAF, &distance, &|| Ok(()));
        balls.iter_mut().for_each(|ball| ball.0 = items.get(ball.0 as usize).copied().unwrap_or(0));
        Self { items: order.into_iter().map(|at| items[at as usize]).collect(), balls, ..index }
    }

    /// The source of the distances.
    pub fn source(&self) -> &'a dyn DistanceSource {
        self.source
    }

    /// The item of each row.
    pub fn items(&self) -> &[u32] {
        &self.items
    }

    /// The power of two that the source's distances are multiplied by. It is 1 unless they are extreme.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// An index over some of the rows, at the same scale.
    pub(crate) fn subset(&self, rows: &[u32]) -> Self {
        let mut subset = Self::new(self.source, &Vec::from_iter(rows.iter().map(|&row| self.items[row as usize])));
        subset.balls.iter_mut().for_each(|ball| ball.1 *= self.scale / subset.scale);
        Self { scale: self.scale, ..subset }
    }

    #[inline]
    fn between(&self, a: u32, b: u32) -> f64 {
        // The bound keeps fourth powers finite, and the comparison turns NaN and -0 into 0.
        let distance = self.source.distance(a as usize, b as usize) * self.scale;
        if distance > 0.0 { distance.min(1e70) } else { 0.0 }
    }
}

impl DistanceSource for MetricIndex<'_> {
    fn count(&self) -> usize {
        self.items.len()
    }

    #[inline]
    fn distance(&self, a: usize, b: usize) -> f64 {
        self.between(self.items[a], self.items[b])
    }
}

/// A row, or a ball that has not been opened. Rows come first among equals.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// The bits of the least distance that it can have.
    distance: u64,
    /// The number of balls in its subtree: 0 for a row.
    size: u32,
    first: u32,
    count: u32,
    ball: u32,
}

#[derive(Debug, Clone)]
pub(crate) struct MetricSearch<'a> {
    pub(crate) index: &'a MetricIndex<'a>,
    query: u32,
    waiting: BinaryHeap<Reverse<Waiting>>,
    found: Vec<Neighbour>,
}

impl<'a> MetricSearch<'a> {
    pub(crate) fn new(index: &'a MetricIndex<'a>) -> Self {
        Self { index, query: 0, waiting: BinaryHeap::new(), found: Vec::new() }
    }

    pub(crate) fn start(&mut self, item: u32) {
        let (size, count) = (self.index.balls.len() as u32, self.index.items.len() as u32);
        self.query = item;
        self.found.clear();
        self.waiting.clear();
        self.waiting.push(Reverse(Waiting { distance: 0, size, first: 0, count, ball: 0 }));
    }

    pub(crate) fn at_least(&mut self, count: usize) -> &[Neighbour] {
        while self.found.len() < count && self.step(f64::INFINITY) {}
        &self.found
    }

    pub(crate) fn within(&mut self, radius: f64) -> &[Neighbour] {
        while self.step(radius) {}
        &self.found[..self.found.iter().take_while(|neighbour| neighbour.distance <= radius).count()]
    }

    /// Takes the nearest row or opens the nearest ball, unless it is beyond `radius`.
    fn step(&mut self, radius: f64) -> bool {
        let (index, query) = (self.index, self.query);
        let Some(&Reverse(next)) = self.waiting.peek().filter(|next| f64::from_bits(next.0.distance) <= radius) else {
            return false;
        };
        self.waiting.pop();
        let Waiting { distance, size, first, count, ball } = next;
        match size {
            0 => self.found.push(Neighbour { row: first, distance: f64::from_bits(distance) }),
            1 => self.waiting.extend((first..first + count).map(|row| {
                let distance = index.between(query, index.items[row as usize]).to_bits();
                Reverse(Waiting { distance, size: 0, first: row, count: 1, ball })
            })),
            _ => {
                let (size, half) = (size / 2, count / 2);
                for (ball, first, count) in [(ball + 1, first, half), (ball + 1 + size, first + half, count - half)] {
                    let (centre, radius) = index.balls[ball as usize];
                    let least = (1.0 - MetricIndex::SLACK) * index.between(query, centre) - radius;
                    let distance = if least > 0.0 { distance.max(least.to_bits()) } else { distance };
                    self.waiting.push(Reverse(Waiting { distance, size, first, count, ball }));
                }
            }
        }
        true
    }
}
