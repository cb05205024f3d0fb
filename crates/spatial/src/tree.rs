//! A static k-d tree with eight children to a node, laid out for SIMD.
//!
//! Points are sorted so that each aligned run of 16 · 2^j of them is one cell of a k-d tree (Bentley,
//! "Multidimensional binary search trees used for associative searching"). The nodes then need no pointers: child c
//! of node i is entry 8 i + c of the level below. Each node keeps the tight boxes of its children, which follow a
//! curved manifold far more closely than splitting planes do.
//!
//! Invariant: a box's distance never exceeds that of a point in it, in floating point too, since both are summed in
//! the same order and rounding is monotone.

use delone_geom::Points;
use rayon::prelude::*;

pub(crate) const LEAF: usize = 16;
pub(crate) const FAN: usize = 8;

/// Below this many points, a second thread costs more than it saves.
const SERIAL: usize = 4096;

#[derive(Debug, Clone)]
pub(crate) struct Tree {
    dimension: usize,
    /// The row at each position, padded to whole leaves.
    rows: Vec<u32>,
    len: usize,
    /// For each leaf and axis, the coordinates of its points. Padding is NaN, which is within no bound.
    leaves: Vec<[f64; LEAF]>,
    /// From the parents of the leaves up to the root.
    levels: Vec<Level>,
}

#[derive(Debug, Clone)]
struct Level {
    /// For each node and axis, the lower and the upper bounds of its children.
    boxes: Vec<[[f64; FAN]; 2]>,
    /// For each child, the least row under it.
    first_rows: Vec<u32>,
}

impl Tree {
    pub(crate) fn new(points: &Points<'_>) -> Self {
        let (dimension, len) = (points.dimension(), points.len());
        let mut entries: Vec<u64> = (0..len as u64).collect();
        sort(&mut entries, points);
        let mut rows: Vec<u32> = entries.into_iter().map(|entry| entry as u32).collect();

        let mut leaves = vec![[f64::NAN; LEAF]; len.div_ceil(LEAF) * dimension];
        let blocks = leaves.par_chunks_mut(dimension).zip(rows.par_chunks(LEAF)).with_min_len(SERIAL / LEAF);
        blocks.for_each(|(leaf, rows)| {
            for (slot, &row) in rows.iter().enumerate() {
                leaf.iter_mut().zip(&points[row as usize]).for_each(|(axis, &x)| axis[slot] = x);
            }
        });

        let mut levels = vec![Level::above(&rows, LEAF, dimension, |at| [least(&leaves[at]), most(&leaves[at])])];
        while let Some(below) = levels.last().filter(|level| level.first_rows.len() > FAN) {
            let span = |at: usize| [least(&below.boxes[at][0]), most(&below.boxes[at][1])];
            levels.push(Level::above(&below.first_rows, FAN, dimension, span));
        }
        rows.resize(len.next_multiple_of(LEAF), u32::MAX);
        Self { dimension, rows, len, leaves, levels }
    }

    /// Renames each point by its position, and returns the former rows.
    pub(crate) fn renumber(&mut self) -> Vec<u32> {
        let former = self.order().to_vec();
        self.rows[..self.len].iter_mut().zip(0..).for_each(|(row, position)| *row = position);
        let mut run = LEAF;
        for level in &mut self.levels {
            level.first_rows.iter_mut().enumerate().for_each(|(child, row)| *row = (child * run) as u32);
            run *= FAN;
        }
        former
    }

    pub(crate) fn order(&self) -> &[u32] {
        &self.rows[..self.len]
    }

    /// The height of the root. Leaves have height 0.
    pub(crate) fn height(&self) -> u32 {
        self.levels.len() as u32
    }

    /// The squared distances to the boxes of a node's children, and the least row under each child that exists.
    #[inline(always)]
    pub(crate) fn children(&self, height: u32, node: usize, query: &[f64]) -> ([f64; FAN], &[u32]) {
        let level = &self.levels[height as usize - 1];
        let mut squared = [0.0; FAN];
        for ([low, high], &x) in level.boxes[node * self.dimension..][..self.dimension].iter().zip(query) {
            squared = std::array::from_fn(|c| {
                let nearest = if low[c] > x { low[c] } else { x };
                let nearest = if high[c] < nearest { high[c] } else { nearest };
                squared[c] + (nearest - x) * (nearest - x)
            });
        }
        let first_rows = &level.first_rows[node * FAN..];
        (squared, &first_rows[..first_rows.len().min(FAN)])
    }

    /// The squared distances to the points of a leaf, and their rows.
    #[inline(always)]
    pub(crate) fn leaf(&self, leaf: usize, query: &[f64]) -> ([f64; LEAF], &[u32; LEAF]) {
        let mut squared = [0.0; LEAF];
        for (axis, &x) in self.leaves[leaf * self.dimension..][..self.dimension].iter().zip(query) {
            squared = std::array::from_fn(|i| squared[i] + (axis[i] - x) * (axis[i] - x));
        }
        (squared, &self.rows.as_chunks().0[leaf])
    }
}

impl Level {
    /// The level whose children each hold `run` of `rows`; `span(child * dimension + axis)` is a child's extent.
    fn above(rows: &[u32], run: usize, dimension: usize, span: impl Fn(usize) -> [f64; 2] + Sync) -> Self {
        let first_rows: Vec<u32> = rows.chunks(run).map(|rows| rows.iter().fold(u32::MAX, |a, &b| a.min(b))).collect();
        let empty = [[f64::INFINITY; FAN], [f64::NEG_INFINITY; FAN]];
        let mut boxes = vec![empty; first_rows.len().div_ceil(FAN).max(1) * dimension];
        boxes.par_chunks_mut(dimension).enumerate().with_min_len(SERIAL / LEAF).for_each(|(node, axes)| {
            for child in node * FAN..first_rows.len().min((node + 1) * FAN) {
                for (axis, [low, high]) in axes.iter_mut().enumerate() {
                    [low[child % FAN], high[child % FAN]] = span(child * dimension + axis);
                }
            }
        });
        Self { boxes, first_rows }
    }
}

fn least(values: &[f64]) -> f64 {
    values.iter().fold(f64::INFINITY, |a, &b| if b < a { b } else { a })
}

fn most(values: &[f64]) -> f64 {
    values.iter().fold(f64::NEG_INFINITY, |a, &b| if b > a { b } else { a })
}

/// Puts entries in tree order. The low half of an entry is its row; the high half is scratch for a sort key.
fn sort(entries: &mut [u64], points: &Points<'_>) {
    if entries.len() <= LEAF {
        return;
    }
    let (axis, low, width) = widest_axis(entries, points);
    let inverse = if width > 0.0 { 1.0 / width } else { 0.0 };
    let rekey = |entry: &mut u64| {
        // Measured within the cell, 24 bits are plenty: a poor split costs time, never correctness.
        let bits = (((points[*entry as u32 as usize][axis] - low) * inverse) as f32 + 0.0).to_bits();
        let ordered = bits ^ ((bits as i32 >> 31) as u32 | 1 << 31);
        *entry = u64::from(ordered) << 32 | *entry & 0xffff_ffff;
    };
    let parallel = entries.len() > SERIAL;
    if parallel {
        entries.par_iter_mut().with_min_len(SERIAL).for_each(rekey);
    } else {
        entries.iter_mut().for_each(rekey);
    }
    let split = entries.len().div_ceil(LEAF).next_power_of_two() / 2 * LEAF;
    entries.select_nth_unstable(split);
    let (left, right) = entries.split_at_mut(split);
    if parallel {
        rayon::join(|| sort(left, points), || sort(right, points));
    } else {
        sort(left, points);
        sort(right, points);
    }
}

/// The axis along which a sample of the entries extends most, with its least value there and its extent.
fn widest_axis(entries: &[u64], points: &Points<'_>) -> (usize, f64, f64) {
    const SAMPLE: usize = 16;
    let among = |stride: usize| {
        let mut widest = (0, 0.0, 0.0);
        for axis in 0..points.dimension() {
            let values = entries.iter().step_by(stride).map(|&entry| points[entry as u32 as usize][axis]);
            let widen = |(low, high): (f64, f64), x| (if x < low { x } else { low }, if x > high { x } else { high });
            let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), widen);
            if high - low > widest.2 {
                widest = (axis, low, high - low);
            }
        }
        widest
    };
    Some(among((entries.len() / SAMPLE) | 1)).filter(|widest| widest.2 > 0.0).unwrap_or_else(|| among(1))
}
