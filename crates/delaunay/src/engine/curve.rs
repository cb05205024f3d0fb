//! Order along a Hilbert curve, in any dimension (Skilling, "Programming the Hilbert curve").
//!
//! Keys have 32 bits. Points that share one are sorted again within their own bounding cube, so clusters of any size
//! are ordered as finely as uniform points. The order affects speed only.

use delone_geom::kernel::{unit_scale, with_simd};
use rayon::slice::ParallelSliceMut;

use super::MAX_DIMENSION;

/// The order of this few points does not matter.
const SHORT_RUN: usize = 8;
/// Keys computed at once, in SIMD lanes.
const LANES: usize = 16;
/// Fewer keys are sorted on one thread.
const PARALLEL_SORT: usize = 1 << 16;

type Lanes = [u32; LANES];

/// Sorts `items` by the place of their points on the curve through the given axes.
pub(crate) fn sort_along_curve<'a, T>(items: &mut [T], axes: &[usize], point: impl Fn(T) -> &'a [f64])
where
    T: Copy + From<u32> + Into<u32>,
{
    let mut runs = Vec::from_iter(std::iter::once(0..items.len()));
    let mut keys = Vec::new();
    while let Some(range) = runs.pop() {
        let run = &mut items[range.clone()];
        if run.len() <= SHORT_RUN || !compute_keys(run, axes, &point, &mut keys) {
            continue;
        }
        if keys.len() < PARALLEL_SORT || rayon::current_num_threads() == 1 {
            keys.sort_unstable();
        } else {
            keys.par_sort_unstable();
        }
        run.iter_mut().zip(&keys).for_each(|(item, &key)| *item = T::from(key as u32));
        let mut start = range.start;
        for equal in keys.chunk_by(|a, b| a >> 32 == b >> 32) {
            if equal.len() > SHORT_RUN && equal.len() < keys.len() {
                runs.push(start..start + equal.len());
            }
            start += equal.len();
        }
    }
}

/// Writes each item beneath its key, unless the points coincide.
fn compute_keys<'a, T: Copy + Into<u32>>(
    items: &[T],
    axes: &[usize],
    point: impl Fn(T) -> &'a [f64],
    keys: &mut Vec<u64>,
) -> bool {
    // Halves, so that no difference overflows.
    let mut bounds = vec![(f64::INFINITY, f64::NEG_INFINITY); axes.len()];
    for &item in items {
        let point = point(item);
        for ((low, high), &axis) in bounds.iter_mut().zip(axes) {
            let x = point[axis] / 2.0;
            (*low, *high) = (if *low < x { *low } else { x }, if *high > x { *high } else { x });
        }
    }
    let side = bounds.iter().fold(0.0, |side, (low, high)| f64::max(side, high - low));
    if side == 0.0 {
        return false;
    }
    let (bits, scale) = (u32::BITS / axes.len() as u32, unit_scale(side));
    let steps = ((1_u64 << bits) as f64 - 0.5) / (side * scale);

    keys.clear();
    keys.reserve(items.len());
    let mut cells = [[0; LANES]; MAX_DIMENSION];
    for chunk in items.chunks(LANES) {
        for (lane, &item) in chunk.iter().enumerate() {
            let point = point(item);
            for ((cell, &axis), (low, _)) in cells.iter_mut().zip(axes).zip(&bounds) {
                cell[lane] = ((point[axis] / 2.0 - low) * scale * steps) as u32;
            }
        }
        let indices = with_simd(
            #[inline(always)]
            || hilbert_indices(&cells[..axes.len()], bits),
        );
        keys.extend(chunk.iter().zip(indices).map(|(&item, index)| u64::from(index) << 32 | u64::from(item.into())));
    }
    true
}

/// The position along the curve of grid cells with `bits` bits on each axis.
#[inline(always)]
fn hilbert_indices(cells: &[Lanes], bits: u32) -> Lanes {
    let mut storage = [[0; LANES]; MAX_DIMENSION];
    storage[..cells.len()].copy_from_slice(cells);
    let (mut first, rest) = (cells[0], &mut storage[1..cells.len()]);
    let mut index: Lanes = [0; LANES];
    for level in (0..bits).rev() {
        // The bit of each axis either reflects the lower bits of the first axis, or exchanges them with its own.
        let lower = (1 << level) - 1;
        for lane in 0..LANES {
            let bit = first[lane] >> level & 1;
            first[lane] ^= lower & bit.wrapping_neg();
            index[lane] = index[lane] << 1 | (bit ^ index[lane] & 1);
        }
        for axis in &mut *rest {
            for lane in 0..LANES {
                let bit = axis[lane] >> level & 1;
                let exchanged = (first[lane] ^ axis[lane]) & lower & bit.wrapping_sub(1);
                first[lane] ^= lower & bit.wrapping_neg() | exchanged;
                axis[lane] ^= exchanged;
                index[lane] = index[lane] << 1 | (bit ^ index[lane] & 1);
            }
        }
    }
    index
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(side: usize, dimension: usize) -> Vec<Vec<f64>> {
        let coordinates = |i: usize| (0..dimension as u32).map(|axis| (i / side.pow(axis) % side) as f64).collect();
        (0..side.pow(dimension as u32)).map(coordinates).collect()
    }

    /// The number of consecutive pairs that are not neighbours on the grid.
    fn jumps(points: &[Vec<f64>]) -> usize {
        let mut order: Vec<u32> = (0..points.len() as u32).collect();
        sort_along_curve(&mut order, &Vec::from_iter(0..points[0].len()), |i| &points[i as usize]);
        let distance =
            |pair: &[u32]| delone_geom::kernel::distance(&points[pair[0] as usize], &points[pair[1] as usize]);
        order.windows(2).filter(|pair| distance(pair) != 1.0).count()
    }

    #[test]
    fn the_curve_takes_unit_steps_through_a_grid() {
        for (side, dimension) in [(64, 1), (32, 2), (8, 3), (4, 5), (2, 10)] {
            assert_eq!(jumps(&grid(side, dimension)), 0, "dimension {dimension}");
        }
    }

    #[test]
    fn a_far_point_does_not_spoil_the_order_of_the_rest() {
        let mut points = grid(16, 2);
        points.push(vec![1e100, 1e100]);
        assert_eq!(jumps(&points), 1);
    }
}
