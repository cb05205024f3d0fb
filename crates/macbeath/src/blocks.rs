//! Vectors stored for SIMD, and the scan of them with early exit.
//!
//! Invariant: the last block is filled up with copies of the last vector, so no lane needs a mask.

use delone_geom::kernel::with_simd;

use crate::dense::by_dimension;

/// Vectors in a block: two AVX-512 registers for each coordinate.
pub(crate) const LANES: usize = 16;

pub(crate) type Lanes = [f64; LANES];

/// Some rows of a matrix, in a chosen order.
#[derive(Debug, Clone)]
pub(crate) struct Blocks {
    dimension: usize,
    columns: Vec<Column>,
    rows: Vec<[u32; LANES]>,
}

/// One coordinate of a block, aligned so that no load straddles two cache lines.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Column(Lanes);

impl Blocks {
    pub(crate) fn new(vectors: &[f64], dimension: usize, order: &[u32]) -> Self {
        let filled = |chunk: &[u32]| std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)]);
        let rows: Vec<[u32; LANES]> = order.chunks(LANES).map(filled).collect();
        let column = |rows: &[u32; LANES], j| Column(rows.map(|row| vectors[row as usize * dimension + j]));
        let columns = rows.iter().flat_map(|rows| (0..dimension).map(move |j| column(rows, j))).collect();
        Self { dimension, columns, rows }
    }

    /// The rows in the blocks' order, with the copies at the end.
    pub(crate) fn rows(&self) -> &[[u32; LANES]] {
        &self.rows
    }

    /// The scalar products of a block's vectors with the vector whose coordinate j is `x(j)`.
    #[inline(always)]
    pub(crate) fn products(&self, block: usize, x: impl Fn(usize) -> f64) -> Lanes {
        products(&self.columns[block * self.dimension..][..self.dimension], x)
    }

    /// The first row whose product with `x` exceeds `bound`.
    pub(crate) fn first_above(&self, x: &[f64], bound: f64) -> Option<u32> {
        let block = with_simd(
            #[inline(always)]
            || by_dimension!(self.dimension, |d| self.first_block_above(&x[..d], bound)),
        )?;
        self.products(block, |j| x[j]).iter().position(|&product| product > bound).map(|lane| self.rows[block][lane])
    }

    #[inline(always)]
    fn first_block_above(&self, x: &[f64], bound: f64) -> Option<usize> {
        for (block, columns) in self.columns.chunks_exact(x.len()).enumerate() {
            if any_above(&products(columns, |j| x[j]), bound) {
                return Some(block);
            }
        }
        None
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.columns[..]) + size_of_val(&self.rows[..])
    }
}

#[inline(always)]
fn products(columns: &[Column], x: impl Fn(usize) -> f64) -> Lanes {
    let first = x(0);
    let mut sums: Lanes = std::array::from_fn(|lane| columns[0].0[lane] * first);
    for j in 1..columns.len() {
        let factor = x(j);
        sums = std::array::from_fn(|lane| sums[lane] + columns[j].0[lane] * factor);
    }
    sums
}

#[inline(always)]
pub(crate) fn any_above(lanes: &Lanes, bound: f64) -> bool {
    lanes.iter().fold(false, |any, &x| any | (x > bound))
}
