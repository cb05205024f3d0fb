//! Graded Poisson-disk seeds, by throwing darts at one block at a time.
//!
//! Blocks of one level whose indices agree modulo a stride are too far apart to affect each other, so they are filled
//! at once, each from a random stream of its own (Wei, "Parallel Poisson disk sampling"). Fine levels go first.
//!
//! Invariant: a seed is at least its own radius from every earlier one, and [`CLEARANCE`] radii from every ball's
//! centre. The number of darts is fixed, so the sample is not maximal: the last gaps would cost the most to find, and
//! filling them only adds cells. That, and the regions, set it apart from [`delone_sampling::PoissonDisk`].

use delone_geom::kernel::with_simd;
use delone_spatial::Hierarchy;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::blocks::{Block, CHUNK, blocks, widest};
use super::field::Field;
use super::given::Kept;
use super::{Admit, Inner, joined};
use crate::crust::Ball;
use crate::frame::Vector;
use crate::{Error, Options};

/// The seeds on a ball lie some 0.6 of its radius from the boundary. This leaves about 0.8 more to the next layer.
const CLEARANCE: f64 = 1.6;

/// Darts for each cube whose side is the radius. They place about two thirds of the seeds of a maximal sample.
const DARTS: f64 = 8.0;

/// No radius counts for more than this many sides of its block, which bounds the stride where the size jumps.
const LONGEST_REACH: f64 = 3.0;

/// Darts are padded to a multiple of this, so that no loop over them has a scalar tail.
const LANES: usize = 16;

/// The seeds, which keep their distance from those given.
pub(super) fn throw(field: &Field, given: &Kept, admit: Admit, options: &Options) -> Result<Vec<Inner>, Error> {
    let blocks = blocks(field, CLEARANCE, admit, options)?;
    let tree = Hierarchy::new(&Vec::from_iter(blocks.iter().map(|block| block.bounds)));
    let streams = ChaCha8Rng::seed_from_u64(options.seed);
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
                let (mut board, mut near, mut found) = (Board::default(), Vec::new(), Vec::new());
                for &(_, at) in chunk {
                    let (block, reach) = (&blocks[at], reach(&blocks[at]));
                    let around = block.bounds.grown(reach);
                    let mut add = |seed: &Inner| {
                        if block.bounds.squared_distance(seed.position.into()) < reach * reach {
                            near.push(seed.position);
                        }
                    };
                    let earlier = |other: u32| {
                        if blocks[other as usize].bounds.meets(&around) {
                            seeds[ranges[other as usize].clone()].iter().for_each(&mut add);
                        }
                    };
                    tree.visit(|bounds| bounds.meets(&around), earlier);
                    given.near(&around, add);
                    let mut random = streams.clone();
                    random.set_stream(at as u64);
                    with_simd(
                        #[inline(always)]
                        || {
                            board.throw(block, field.space.frame.dimension, &mut random);
                            for ball in block.likely_balls() {
                                board.avoid_ball(field.balls[ball as usize], field.rate);
                            }
                            for seed in near.drain(..) {
                                board.avoid_seed(seed, 0);
                            }
                            board.play(field, block, |seed| found.push((at, seed)))
                        },
                    )?;
                }
                stage.advance(chunk.len())?;
                Ok(found)
            });
            for of_block in joined(filled.collect())?.chunk_by(|a, b| a.0 == b.0) {
                ranges[of_block[0].0] = seeds.len()..seeds.len() + of_block.len();
                seeds.extend(of_block.iter().map(|found| found.1));
            }
            admit(seeds.len() as f64)?;
        }
    }
    Ok(seeds)
}

/// How far from a block a seed can matter to its darts.
fn reach(block: &Block) -> f64 {
    block.largest_radius.min(LONGEST_REACH * block.side())
}

/// The darts of one block, all thrown at once so that each obstacle is tested against many in SIMD lanes.
///
/// Lengths are in sides of the block, from its lower corner, so single precision serves.
#[derive(Default)]
struct Board {
    corner: Vector,
    side: f64,
    bits: Vec<u32>,
    coordinates: [Vec<f32>; 3],
    /// The squared distance from each dart to the nearest seed, or -1 if it is out of play.
    gaps: Vec<f32>,
    /// The radius at each dart, as the balls set it.
    radii: Vec<f32>,
}

/// The squared distances from a point to the darts from `first` on.
#[inline(always)]
fn squared_distances([xs, ys, zs]: &[Vec<f32>; 3], first: usize, [x, y, z]: [f32; 3]) -> impl Iterator<Item = f32> {
    let darts = xs[first..].iter().zip(&ys[first..]).zip(&zs[first..]);
    darts.map(move |((a, b), c)| (a - x) * (a - x) + (b - y) * (b - y) + (c - z) * (c - z))
}

/// The lesser of two numbers, unless they are negative and differ. `f32::min` does not stay in the lanes, and a comparison
/// of floats becomes a masked store, which is several times slower on some processors.
#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    f32::from_bits(a.to_bits().cast_signed().min(b.to_bits().cast_signed()).cast_unsigned())
}

#[inline(always)]
fn has_room(squared_gap: f32, radius: f32, size: f32) -> bool {
    squared_gap >= lesser(radius, size).powi(2)
}

impl Board {
    #[inline(always)]
    fn throw(&mut self, block: &Block, dimension: usize, random: &mut ChaCha8Rng) {
        (self.corner, self.side) = (block.bounds.min.into(), block.side());
        // Only a block of the deepest level can be wider than the limit.
        let width = (self.side / block.radius).min(widest(dimension));
        let count = (DARTS * width.powi(dimension as i32) + random.random::<f64>()) as usize;
        let padded = count.next_multiple_of(LANES);
        for (axis, shares) in self.coordinates.iter_mut().enumerate() {
            shares.clear();
            self.bits.resize(if axis < dimension { count } else { 0 }, 0);
            random.fill(self.bits.as_mut_slice());
            shares.extend(self.bits.iter().map(|&bits| (bits >> 8) as i32 as f32 / (1 << 24) as f32));
            shares.resize(padded, 0.0);
        }
        self.gaps.clear();
        self.gaps.resize(count, f32::INFINITY);
        self.gaps.resize(padded, -1.0);
        self.radii.clear();
        self.radii.resize(padded, (reach(block) / self.side) as f32);
    }

    #[inline(always)]
    fn local(&self, point: Vector) -> [f32; 3] {
        ((point - self.corner) * self.side.recip()).cast().into()
    }

    #[inline(always)]
    fn avoid_ball(&mut self, ball: Ball, rate: f64) {
        let (centre, radius) = (self.local(ball.centre), (ball.radius / self.side) as f32);
        let squared_clearance = (CLEARANCE as f32 * radius).powi(2);
        let darts = self.gaps.iter_mut().zip(&mut self.radii);
        for ((gap, least), squared) in darts.zip(squared_distances(&self.coordinates, 0, centre)) {
            *gap = lesser(*gap, if squared < squared_clearance { -1.0 } else { f32::INFINITY });
            *least = lesser(*least, radius + rate as f32 * squared.sqrt());
        }
    }

    /// The darts before `first` have been played.
    #[inline(always)]
    fn avoid_seed(&mut self, seed: Vector, first: usize) {
        let (seed, first) = (self.local(seed), first / LANES * LANES);
        for (gap, squared) in self.gaps[first..].iter_mut().zip(squared_distances(&self.coordinates, first, seed)) {
            *gap = lesser(*gap, squared);
        }
    }

    /// The first dart from `first` on that has room at this size.
    #[inline(always)]
    fn next_with_room(&self, first: usize, size: f32) -> Option<usize> {
        let mut runs = self.gaps.as_chunks::<LANES>().0.iter().zip(self.radii.as_chunks::<LANES>().0).enumerate();
        let mut run = runs.nth(first / LANES);
        while let Some((at, (gaps, radii))) = run {
            let mut mask = 0u32;
            for lane in 0..LANES {
                mask |= u32::from(has_room(gaps[lane], radii[lane], size)) << lane;
            }
            mask &= u32::MAX << first.saturating_sub(at * LANES);
            if mask != 0 {
                return Some(at * LANES + mask.trailing_zeros() as usize);
            }
            run = runs.next();
        }
        None
    }

    /// Keeps each dart in turn that has room. One that lands outside is avoided too, which spares its neighbours the
    /// question of their region.
    #[inline(always)]
    fn play(&mut self, field: &Field, block: &Block, mut keep: impl FnMut(Inner)) -> Result<(), Error> {
        let least_size = (block.least_size / self.side).max(0.0) as f32;
        let mut next = 0;
        while let Some(at) = self.next_with_room(next, least_size) {
            next = at + 1;
            let position = self.corner + Vector::from_fn(|axis, _| f64::from(self.coordinates[axis][at])) * self.side;
            let region = block.region_of(field, position);
            if region > 0 {
                let size = (field.space.sizes.at(position, [region])? / self.side) as f32;
                if !has_room(self.gaps[at], self.radii[at], size) {
                    continue;
                }
                keep(Inner { position, region });
            }
            self.avoid_seed(position, at);
        }
        Ok(())
    }
}
