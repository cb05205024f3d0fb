//! Graded Poisson-disk seeds, by throwing darts at one block at a time.
//!
//! Blocks of one level whose indices agree modulo a stride are too far apart to affect each other, so they are filled
//! at once, each from a random stream of its own (Wei, "Parallel Poisson disk sampling"). Fine levels go first.
//!
//! Invariant: a seed is at least its own radius from every earlier one, and [`CLEARANCE`] radii from every ball's
//! centre. The number of darts is fixed, so the sample is not maximal: the last gaps would cost the most to find, and
//! filling them only adds cells.

use delone_geom::kernel::with_simd;
use delone_spatial::{Bounds, Hierarchy};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::blocks::{Block, CHUNK, blocks};
use super::estimate::require_within_limit;
use super::field::Field;
use super::given::Kept;
use super::{Inner, joined};
use crate::frame::Vector;
use crate::{Error, Options};

/// The seeds on a ball lie some 0.6 of its radius from the boundary. This leaves about 0.8 more to the next layer.
const CLEARANCE: f64 = 1.6;

/// Darts for each cube whose side is the radius. They place about two thirds of the seeds of a maximal sample.
const DARTS: f64 = 8.0;

/// No radius counts for more than this many sides of its block, which bounds the stride where the size jumps.
const LONGEST_REACH: f64 = 3.0;

/// Points that are tested at once.
const LANES: usize = 8;

/// At most `room` seeds, which keep their distance from those given.
pub(super) fn throw(field: &Field, given: &Kept, room: usize, options: &Options) -> Result<Vec<Inner>, Error> {
    let blocks = blocks(field, CLEARANCE, room, options)?;
    let tree = Hierarchy::new(&Vec::from_iter(blocks.iter().map(|block| block.bounds)));
    let stage = options.control.stage("seeding the interior", blocks.len());
    let (mut seeds, mut ranges, mut end) = (Vec::<Inner>::new(), vec![0..0; blocks.len()], blocks.len());
    for level in blocks.chunk_by(|a, b| a.level == b.level).rev() {
        let stride = 1 + level.iter().map(|block| (reach(block) / block.side()).ceil() as u64).max().unwrap_or(1);
        let colour = |at: usize| blocks[at].index.iter().fold(0, |colour, index| colour * stride + index % stride);
        let mut order = Vec::from_iter((end - level.len()..end).map(|at| (colour(at), at)));
        order.sort_unstable();
        end -= level.len();
        for phase in order.chunk_by(|a, b| a.0 == b.0) {
            let filled = phase.par_chunks(CHUNK).map(|chunk| {
                let (mut board, mut found) = (Board::default(), Vec::new());
                for &(_, at) in chunk {
                    let near = blocks[at].bounds.grown(reach(&blocks[at]));
                    board.reset(field, &blocks[at]);
                    let mut add = |seed: &Inner| board.add_if_near(seed.position);
                    let earlier = |other: u32| seeds[ranges[other as usize].clone()].iter().for_each(&mut add);
                    tree.visit(|bounds| bounds.meets(&near), earlier);
                    given.near(&near, add);
                    let mut random = ChaCha8Rng::seed_from_u64(options.seed);
                    random.set_stream(at as u64);
                    with_simd(
                        #[inline(always)]
                        || board.play(field, &blocks[at], &mut random, |seed| found.push((at, seed))),
                    )?;
                }
                stage.advance(chunk.len())?;
                Ok(found)
            });
            for of_block in joined(filled.collect())?.chunk_by(|a, b| a.0 == b.0) {
                ranges[of_block[0].0] = seeds.len()..seeds.len() + of_block.len();
                seeds.extend(of_block.iter().map(|found| found.1).filter(|seed| seed.region > 0));
                ranges[of_block[0].0].end = seeds.len();
            }
            require_within_limit(seeds.len() as f64, room, options)?;
        }
    }
    Ok(seeds)
}

/// How far from a block a seed can matter to its darts.
fn reach(block: &Block) -> f64 {
    block.largest_radius.min(LONGEST_REACH * block.side())
}

/// Spheres, stored so that the power distances from a point to several are found at once.
#[derive(Default)]
struct Spheres {
    /// Three coordinates and the squared radius.
    lanes: Vec<[[f64; LANES]; 4]>,
    count: usize,
}

impl Spheres {
    fn clear(&mut self) {
        self.lanes.clear();
        self.count = 0;
    }

    #[inline(always)]
    fn push(&mut self, centre: Vector, radius: f64) {
        if self.count.is_multiple_of(LANES) {
            self.lanes.push([[0.0; LANES], [0.0; LANES], [0.0; LANES], [f64::NEG_INFINITY; LANES]]);
        }
        let values = [centre.x, centre.y, centre.z, radius * radius];
        (0..4).for_each(|row| self.lanes[self.count / LANES][row][self.count % LANES] = values[row]);
        self.count += 1;
    }

    #[inline(always)]
    fn least_power(&self, point: Vector) -> f64 {
        let mut least = [f64::INFINITY; LANES];
        for [x, y, z, squared] in &self.lanes {
            for lane in 0..LANES {
                let (x, y, z) = (x[lane] - point.x, y[lane] - point.y, z[lane] - point.z);
                let power = x * x + y * y + z * z - squared[lane];
                least[lane] = if power < least[lane] { power } else { least[lane] };
            }
        }
        least.into_iter().fold(f64::INFINITY, |a, b| if a < b { a } else { b })
    }
}

/// What the darts of one block must avoid.
struct Board {
    bounds: Bounds,
    reach: f64,
    balls: Spheres,
    seeds: Spheres,
}

impl Default for Board {
    fn default() -> Self {
        Self { bounds: Bounds::EMPTY, reach: 0.0, balls: Spheres::default(), seeds: Spheres::default() }
    }
}

impl Board {
    fn reset(&mut self, field: &Field, block: &Block) {
        (self.bounds, self.reach) = (block.bounds, reach(block));
        self.seeds.clear();
        self.balls.clear();
        for ball in block.balls.iter().map(|&ball| field.balls[ball as usize]) {
            self.balls.push(ball.centre, CLEARANCE * ball.radius);
        }
    }

    #[inline]
    fn add_if_near(&mut self, seed: Vector) {
        if self.bounds.squared_distance(seed.into()) < self.reach * self.reach {
            self.seeds.push(seed, 0.0);
        }
    }

    /// A dart that lands outside is kept too, in region 0, so that it spares others the question of their region.
    #[inline(always)]
    fn play(
        &mut self,
        field: &Field,
        block: &Block,
        random: &mut ChaCha8Rng,
        mut keep: impl FnMut(Inner),
    ) -> Result<(), Error> {
        let (low, high) = (Vector::from(block.bounds.min), Vector::from(block.bounds.max));
        let mut share = || f64::from(random.next_u32()) / (1u64 << 32) as f64;
        let (dimension, floor) = (field.space.frame.dimension, block.least_size.min(self.reach).max(0.0));
        // Only a block of the deepest level can be wider than this, and its count must stay finite.
        let width = (block.side() / block.radius).min(8.0);
        for _ in 0..(DARTS * width.powi(dimension as i32) + share()) as usize {
            let shares = Vector::new(share(), share(), if dimension == 3 { share() } else { 0.0 });
            let position = low + (high - low).component_mul(&shares);
            if !block.balls.is_empty() && self.balls.least_power(position) < 0.0 {
                continue;
            }
            let squared_gap = self.seeds.least_power(position);
            let fits = |radius: f64| squared_gap >= radius * radius;
            if !fits(floor.min(block.least_grown).max(0.0)) {
                continue;
            }
            let grown = block.grown(field, position).min(self.reach);
            if !fits(floor.min(grown)) {
                continue;
            }
            let region = block.region_of(field, position);
            if region == 0 || fits(grown.min(field.space.sizes.at(position, [region])?)) {
                self.seeds.push(position, 0.0);
                keep(Inner { position, region });
            }
        }
        Ok(())
    }
}
