//! Finds the nodes of the level under construction that a ray may meet.
//!
//! Each node was made by one parent. These links are a tree, and with a box at each node they are a bounding hierarchy
//! that grows as nodes are added.
//!
//! Invariant: a node's box holds the boxes of its descendants on the current level.

use std::ops::Range;

#[derive(Debug)]
pub(crate) struct Lineage {
    dimension: usize,
    /// Entry 0 is the root, and entry n + 1 is node n.
    makers: Vec<usize>,
    made: Vec<Range<usize>>,
    /// The low and the high end on each axis.
    boxes: Vec<[f64; 2]>,
    level_start: usize,
}

const NOWHERE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

impl Lineage {
    pub(crate) fn new(dimension: usize) -> Self {
        let made = vec![Range::default()];
        Self { dimension, makers: vec![0], made, boxes: vec![NOWHERE; dimension], level_start: 1 }
    }

    pub(crate) fn start_level(&mut self) {
        self.boxes.fill(NOWHERE);
        self.level_start = self.makers.len();
    }

    /// Adds the next node. Those of one maker must come in a run.
    pub(crate) fn push(&mut self, maker: Option<u32>, sides: impl Iterator<Item = [f64; 2]>) {
        let (d, entry) = (self.dimension, self.makers.len());
        let mut above = maker.map_or(0, |node| node as usize + 1);
        self.made[above] = if self.made[above].is_empty() { entry } else { self.made[above].start }..entry + 1;
        self.makers.push(above);
        self.made.push(0..0);
        self.boxes.extend(sides);
        loop {
            for j in 0..d {
                let ([low, high], old) = (self.boxes[entry * d + j], &mut self.boxes[above * d + j]);
                *old = [old[0].min(low), old[1].max(high)];
            }
            if above == 0 {
                return;
            }
            above = self.makers[above];
        }
    }

    /// The nodes of the current level whose boxes hold `point`.
    #[inline(always)]
    pub(crate) fn around(&self, point: &[f64]) -> Vec<u32> {
        let (d, mut pending, mut found) = (point.len(), Vec::with_capacity(64), Vec::with_capacity(64));
        pending.push(0);
        while let Some(above) = pending.pop() {
            for entry in self.made[above].clone() {
                let sides = self.boxes[entry * d..][..d].iter().zip(point);
                if sides.fold(true, |holds, ([low, high], x)| holds & (low <= x) & (x <= high)) {
                    if entry < self.level_start { pending.push(entry) } else { found.push(entry as u32 - 1) }
                }
            }
        }
        found
    }
}
