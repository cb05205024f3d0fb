//! An order of queries in which neighbours follow each other, so that they find their part of an index in the cache.

use delone_geom::Points;

/// Above this dimension a coarse grid says little about which sites a query needs.
const MAX_DIMENSION: usize = 8;

/// The grid has at most 2 to this power of cells, whose counts then stay in the cache themselves.
const MAX_BITS: usize = 16;

/// The queries that are looked at to place the grid.
const SAMPLE: usize = 128;

/// The rows of the queries, along a Z-shaped curve through a grid with about one query in each cell.
pub(crate) fn along_a_curve(queries: &Points<'_>) -> Vec<u32> {
    let d = queries.dimension();
    let bits = (queries.len().max(1).ilog2() as usize).min(MAX_BITS) / d;
    let mut order: Vec<u32> = (0..queries.len() as u32).collect();
    if bits == 0 || d > MAX_DIMENSION {
        return order;
    }

    let steps = 1usize << bits;
    let spread: Vec<usize> = (0..steps).map(|i| (0..bits).map(|bit| (i >> bit & 1) << (bit * d)).sum()).collect();
    // The grid reaches two mean deviations from the mean: just to the ends of a uniform distribution.
    let sample = queries.iter().step_by(queries.len().div_ceil(SAMPLE));
    let average = |value: &dyn Fn(&[f64]) -> f64| sample.clone().map(value).sum::<f64>() / sample.len() as f64;
    let place = |axis: usize| {
        let mean = average(&|query| query[axis]);
        let reach = 2.0 * average(&|query| (query[axis] - mean).abs());
        (mean - reach, 0.5 * steps as f64 / reach)
    };
    let grid: Vec<(f64, f64)> = (0..d).map(place).collect();
    let step = |x: f64, axis: usize| (((x - grid[axis].0) * grid[axis].1) as u32 as usize).min(steps - 1);
    let cell = |query: &[f64]| query.iter().enumerate().map(|(j, &x)| spread[step(x, j)] << j).sum::<usize>() as u16;
    let cells: Vec<u16> = queries.iter().map(cell).collect();

    let mut next = vec![0u32; 1 << (bits * d)];
    cells.iter().for_each(|&cell| next[usize::from(cell)] += 1);
    next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    for (&cell, row) in cells.iter().zip(0..) {
        let place = &mut next[usize::from(cell)];
        order[*place as usize] = row;
        *place += 1;
    }
    order
}
