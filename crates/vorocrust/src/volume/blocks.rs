//! The space that the balls leave free, cut into the leaves of an octree, or of a quadtree in the plane.
//!
//! Invariant: a block is a few radii wide, and the radius varies within it by a bounded factor, so it holds a bounded
//! number of seeds. The balls cover the boundary, so a block that meets none lies in one region.

use delone_spatial::Bounds;
use rayon::prelude::*;

use super::estimate::POISSON_DENSITY;
use super::field::Field;
use super::{Admit, joined};
use crate::crust::Ball;
use crate::frame::Vector;
use crate::{Error, Options};

/// The widest block, in radii. Wider ones have more seeds to test each dart against, and narrower ones more overhead.
pub(super) fn widest(dimension: usize) -> f64 {
    if dimension == 2 { 10.0 } else { 5.0 }
}

/// A block is split if the grown radii of the balls may fall by this factor from its centre to a corner. The place
/// where they are least is inside a ball, so this can be generous.
const BALL_SPREAD: f64 = 3.0;

/// The same for the size that was asked for, which matters most where it is least.
const SIZE_SPREAD: f64 = 2.0;

/// A block of this level is still thousands of roundings wide.
pub(super) const DEEPEST: u32 = 40;

/// Fewer blocks are not worth a second thread.
pub(super) const CHUNK: usize = 32;

#[derive(Debug, Clone)]
pub(super) struct Block {
    pub(super) level: u32,
    /// Its place among the blocks of its level.
    pub(super) index: [u64; 3],
    pub(super) bounds: Bounds,
    /// Known if it meets no ball.
    pub(super) region: Option<u32>,
    /// The balls whose clearance reaches into it.
    pub(super) balls: Vec<u32>,
    /// The ball that sets the radius at its centre, unless the size does so throughout.
    pub(super) governor: Option<u32>,
    /// At most the size anywhere in it.
    pub(super) least_size: f64,
    /// At most the grown radius of any ball, anywhere in it, where that is below the size.
    pub(super) least_grown: f64,
    /// A radius within it.
    pub(super) radius: f64,
    /// At least the radius anywhere in it.
    pub(super) largest_radius: f64,
}

impl Block {
    pub(super) fn side(&self) -> f64 {
        self.bounds.max[0] - self.bounds.min[0]
    }

    /// The balls that are likely to set the radius somewhere in it.
    #[inline]
    pub(super) fn likely_balls(&self) -> impl Iterator<Item = u32> {
        self.balls.iter().chain(&self.governor).copied()
    }

    #[inline]
    pub(super) fn region_of(&self, field: &Field, point: Vector) -> u32 {
        self.region.unwrap_or_else(|| (field.space.region_of)(point))
    }
}

struct Splitter<'a> {
    field: &'a Field<'a>,
    dimension: usize,
    clearance: f64,
    origin: [f64; 3],
    side: f64,
}

/// The blocks, level by level. Points within `clearance` radii of the centre of a ball count as taken.
pub(super) fn blocks(field: &Field, clearance: f64, admit: Admit, options: &Options) -> Result<Vec<Block>, Error> {
    let (bounds, dimension) = (field.bounds(), field.space.frame.dimension);
    let side = bounds.max[bounds.longest_axis()] - bounds.min[bounds.longest_axis()];
    let splitter = Splitter { field, dimension, clearance, origin: bounds.min, side };
    let root = splitter.block(0, [0; 3], None, &Vec::from_iter(0..field.balls.len() as u32))?;
    let (mut leaves, mut level, mut settled) = (Vec::new(), Vec::from_iter(root), 0.0);
    while !level.is_empty() {
        options.control.check()?;
        let (mut parents, mut expected) = (Vec::new(), settled);
        for (block, is_leaf) in level {
            let radius = if is_leaf { block.radius } else { block.largest_radius };
            let count = block.region.map_or(0.0, |_| POISSON_DENSITY * (block.side() / radius).powi(dimension as i32));
            (expected, settled) = (expected + count, if is_leaf { settled + count } else { settled });
            if is_leaf { leaves.push(block) } else { parents.push(block) }
        }
        admit(expected)?;
        let children = parents.par_chunks(CHUNK).map(|parents| {
            let corners = parents.iter().flat_map(|parent| (0..1 << dimension).map(move |corner| (parent, corner)));
            let child = |(parent, corner): (&Block, u64)| {
                let index = std::array::from_fn(|axis| 2 * parent.index[axis] + (corner >> axis & 1));
                splitter.block(parent.level + 1, index, parent.region, &parent.balls).transpose()
            };
            corners.filter_map(child).collect()
        });
        level = joined(children.collect())?;
    }
    Ok(leaves)
}

impl Splitter<'_> {
    /// A block and whether it is a leaf, unless no seed can lie in it. `region` and `near` are those of its parent.
    fn block(
        &self,
        level: u32,
        index: [u64; 3],
        mut region: Option<u32>,
        near: &[u32],
    ) -> Result<Option<(Block, bool)>, Error> {
        let (field, side) = (self.field, self.side / (1u64 << level) as f64);
        let corner = |step: u64| {
            let coordinate = |axis: usize| self.origin[axis] + (index[axis] + step) as f64 * side;
            std::array::from_fn(|axis| if axis < self.dimension { coordinate(axis) } else { 0.0 })
        };
        let bounds = Bounds { min: corner(0), max: corner(1) };
        let (low, high) = (Vector::from(bounds.min), Vector::from(bounds.max));
        let (centre, half) = ((low + high) / 2.0, (high - low) / 2.0);

        let (mut balls, mut smallest) = (Vec::new(), f64::INFINITY);
        for &ball in near {
            let Ball { centre: middle, radius } = field.balls[ball as usize];
            let (offset, squared_reach) = ((middle - centre).abs(), (self.clearance * radius).powi(2));
            if (offset - half).sup(&Vector::zeros()).norm_squared() < squared_reach {
                if (offset + half).norm_squared() < squared_reach {
                    return Ok(None);
                }
                smallest = smallest.min(radius);
                balls.push(ball);
            }
        }
        if region.is_none() && balls.is_empty() {
            region = Some((field.space.region_of)(centre));
        }
        if region == Some(0) {
            return Ok(None);
        }

        let change = field.rate * half.norm();
        let [least_size, size, largest_size] = self.sizes(centre, half, region)?;
        // A block that is too wide for a ball that it meets is split without a search.
        let is_too_wide = side > widest(self.dimension) * smallest * (1.0 + field.rate * self.clearance);
        let governor = (!is_too_wide).then(|| field.governing_ball(centre, largest_size + change)).flatten();
        let grown = governor.map_or(f64::INFINITY, |ball| field.grown(ball, centre));
        let (radius, least_grown) = (size.min(grown), grown - change);
        let is_even = least_grown * BALL_SPREAD >= radius && least_size * SIZE_SPREAD >= radius;
        let is_leaf = level == DEEPEST || (!is_too_wide && is_even && side <= widest(self.dimension) * radius);
        let by_region = &field.space.sizes.by_region;
        let least_size =
            if region.is_some() { least_size } else { by_region.iter().fold(least_size, |a, &b| a.min(b)) };
        let largest_radius = largest_size.min(grown + change);
        let block =
            Block { level, index, bounds, region, balls, governor, least_size, least_grown, radius, largest_radius };
        Ok(Some((block, is_leaf)))
    }

    /// A lower bound on the size in a block, the least size found there, and an upper bound. The bounds hold for a
    /// size that keeps to the Lipschitz rate. It is asked for only inside the domain.
    fn sizes(&self, centre: Vector, half: Vector, region: Option<u32>) -> Result<[f64; 3], Error> {
        let space = self.field.space;
        let cap = space.sizes.by_region[region.unwrap_or(0) as usize];
        if space.sizes.is_constant() {
            return Ok([cap; 3]);
        }
        let at = |point: Vector| match region.unwrap_or_else(|| (space.region_of)(point)) {
            0 => Ok(None),
            region => space.sizes.at(point, [region]).map(Some),
        };
        let middle = at(centre)?;
        let (mut least, mut most) = (middle.unwrap_or(cap), middle);
        for corner in 0..1 << self.dimension {
            let signs = Vector::from_fn(|axis, _| if corner >> axis & 1 == 0 { -1.0 } else { 1.0 });
            if let Some(size) = at(centre + half.component_mul(&signs))? {
                (least, most) = (least.min(size), Some(most.map_or(size, |most| most.max(size))));
            }
        }
        let change = self.field.rate * half.norm();
        let largest = most.filter(|_| region.is_some()).map_or(cap, |most| cap.min(most + change));
        Ok([least.min(middle.unwrap_or(least) - change), least, largest])
    }
}
