//! Seeds on cubic lattices, whose spacing is halved where the sizes call for it.
//!
//! Invariant: the lattices of a region are nested, and a point belongs to the coarsest that has it. It is a seed if
//! the lattice of twice that spacing is too coarse there. The cells are hexahedra wherever there is only one lattice.

use rayon::prelude::*;

use super::blocks::{Block, CHUNK, DEEPEST, blocks};
use super::field::Field;
use super::given::Kept;
use super::{Admit, Inner, joined};
use crate::crust::Crust;
use crate::frame::Vector;
use crate::{Error, Options};

/// In radii from the centre of a ball. Seeds cannot be placed at will here, so this is less than for darts: the first
/// layer lies up to a spacing farther in.
const CLEARANCE: f64 = 1.25;

/// The spacing may be this many times the grown radius of a ball. Following the balls closely would put a change of
/// lattice, and so cells of other shapes, along every crease.
const COARSENESS: f64 = 2.0;

/// The share of the spacing that is kept from a given seed, so that it takes the place of the nearest points.
const GIVEN_GAP: f64 = 0.75;

/// Sheared by this much, the corners of a cube are far enough from one sphere for floating point to triangulate them,
/// which halves the time, and near enough by a factor of a hundred for their vertices to be merged again.
const SHEAR: f64 = 2e-12;

/// The seeds, which leave room for those given.
pub(super) fn place(
    field: &Field,
    crust: &Crust,
    given: &Kept,
    admit: Admit,
    options: &Options,
) -> Result<Vec<Inner>, Error> {
    let (space, bounds) = (field.space, field.bounds());
    // With no size, the lattice has about as many cells as the boundary.
    let boundary_cells = crust.seeds.iter().filter(|seed| seed.region > 0).count().max(1);
    let natural = (space.volumes.iter().sum::<f64>() / boundary_cells as f64).powf(1.0 / space.frame.dimension as f64);
    let extent = bounds.max[bounds.longest_axis()] - bounds.min[bounds.longest_axis()];
    let spacing = |&size: &f64| if size < extent { size } else { natural };
    let spacings: Vec<f64> = space.sizes.by_region.iter().map(spacing).collect();
    let mut distinct = spacings[1..].to_vec();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();

    let lattices = Lattices { field, given, spacings, corner: bounds.min.into() };
    let blocks = blocks(field, CLEARANCE, admit, options)?;
    let (stage, mut seeds) = (options.control.stage("seeding the interior", blocks.len()), Vec::new());
    for batch in blocks.chunks(64 * CHUNK) {
        let filled = batch.par_chunks(CHUNK).map(|chunk| {
            let mut found = Vec::new();
            for block in chunk {
                let own = block.region.map(|region| [lattices.spacings[region as usize]]);
                for &spacing in own.as_ref().map_or(distinct.as_slice(), |own| own) {
                    lattices.fill(block, spacing, &mut found)?;
                }
            }
            Ok(found)
        });
        seeds.append(&mut joined(filled.collect())?);
        admit(seeds.len() as f64)?;
        stage.advance(batch.len())?;
    }
    Ok(seeds)
}

struct Lattices<'a> {
    field: &'a Field<'a>,
    given: &'a Kept,
    /// The coarsest in each region.
    spacings: Vec<f64>,
    /// A corner of a cell of each coarsest lattice.
    corner: Vector,
}

impl Lattices<'_> {
    /// Adds the seeds of a block that lie in regions with this coarsest spacing.
    fn fill(&self, block: &Block, coarsest: f64, found: &mut Vec<Inner>) -> Result<(), Error> {
        let (field, space) = (self.field, self.field.space);
        let least_size = if space.sizes.is_constant() { coarsest } else { block.least_size.max(block.radius / 2.0) };
        let least = least_size.min(COARSENESS * block.least_grown).max(block.side() / 64.0);
        let depth = (0..DEEPEST).find(|&depth| coarsest / (1u64 << depth) as f64 <= least).unwrap_or(DEEPEST);
        let step = coarsest / (1u64 << depth) as f64;
        // The indices and coordinates on each axis. Blocks are half-open, so that a point is in only one.
        let [xs, ys, zs]: [Vec<(i64, f64)>; 3] = std::array::from_fn(|axis| {
            if axis >= space.frame.dimension {
                return vec![(0, 0.0)];
            }
            let (origin, low, high) =
                (self.corner[axis] + coarsest / 2.0, block.bounds.min[axis], block.bounds.max[axis]);
            let indices = ((low - origin) / step).floor() as i64..=((high - origin) / step).ceil() as i64;
            indices
                .map(|index| (index, origin + index as f64 * step))
                .filter(|(_, x)| (low..high).contains(x))
                .collect()
        });
        let rows = zs.iter().flat_map(|z| ys.iter().map(move |y| (y, z)));
        for (x, y, z) in rows.flat_map(|(y, z)| xs.iter().map(move |x| (x, y, z))) {
            let position = Vector::new(x.1 - SHEAR * (y.1 + 1.3 * z.1), y.1 - SHEAR * 1.7 * z.1, z.1);
            let is_taken = |&ball: &u32| {
                let ball = field.balls[ball as usize];
                (position - ball.centre).norm_squared() < (CLEARANCE * ball.radius).powi(2)
            };
            if block.balls.iter().any(is_taken) {
                continue;
            }
            let region = block.region_of(field, position);
            if region == 0 || self.spacings[region as usize] != coarsest {
                continue;
            }
            let grown = block.likely_balls().map(|ball| COARSENESS * field.grown(ball, position));
            let wanted = grown.fold(space.sizes.at(position, [region])?, f64::min);
            let level = depth - (x.0 | y.0 | z.0).trailing_zeros().min(depth);
            let is_needed = level == 0 || coarsest / (1u64 << (level - 1)) as f64 > wanted;
            if is_needed && self.given.is_clear(position, GIVEN_GAP * wanted.min(coarsest)) {
                found.push(Inner { position, region });
            }
        }
        Ok(())
    }
}
