//! Dart throwing on cells that are halved until disks cover them.
//!
//! Invariant: every point of the domain is in a disk or in a cell that is still listed.
//!
//! A round throws one dart into each of the largest cells and then halves them, so darts fall evenly on what may be
//! uncovered. Carried to the end, that would list exponentially many cells round each disk. A cell whose darts keep
//! missing is therefore kept whole, and halved afresh in each round, depth first and ever deeper, with only the few
//! disks that meet it.

use std::collections::BTreeMap;

use delone_geom::kernel::squared_distance;
use delone_geom::{Points, Stage};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use super::cells::CellKind;
use super::disks::{Disks, keep_meeting};
use super::{PoissonDisk, PoissonSample};
use crate::Error;

/// A cell is not halved below this length: a few units of rounding, as coordinates are scaled to below 4.
const RESOLUTION: f64 = 8.0 * f64::EPSILON;

/// The least radius, after scaling. A disk is then far larger than a cell that cannot be halved.
const LEAST_RADIUS: f64 = 64.0 * RESOLUTION;

/// A cell is kept whole once this many darts in a row have missed in it and its ancestors.
const PATIENCE: u8 = 3;

/// The rounds in which such a cell is searched to a limited depth, before the one that goes to the end.
const LIMITED_SEARCHES: u8 = 2;

/// The halvings by which each of those searches is deeper than the last.
const DEEPER: usize = 2;

/// In place of the count of misses, for a cell that is covered.
const COVERED: u8 = u8::MAX;

/// A round visits its cells in this many random subsets. Within one they are in spatial order, which suits the cache,
/// and few are neighbours, so that order leaves no direction in the sample.
const SWEEPS: u8 = 8;

/// The places at which the radius is read for the estimate of the sample's size.
const PROBES: usize = 64;

/// An estimate below this is not acted on: counting the points is quick enough, and cannot be wrong.
const QUICK_COUNT: f64 = 1e5;

/// The number of steps in which progress is reported.
const PROGRESS_STEPS: f64 = 1e6;

/// Cells whose volumes are within a factor of two.
#[derive(Default)]
struct Round {
    cells: Vec<f64>,
    tags: Vec<Tag>,
}

/// The rounds to come, by the exponent of their cells' volumes.
#[derive(Default)]
struct Schedule(BTreeMap<u64, Round>);

impl Schedule {
    fn push(&mut self, cell: &[f64], tag: Tag) {
        let round = self.0.entry(tag.volume.to_bits() >> 52).or_default();
        round.cells.extend_from_slice(cell);
        round.tags.push(tag);
    }
}

#[derive(Clone, Copy)]
struct Tag {
    /// For a cell that is kept whole it halves with each round all the same.
    volume: f64,
    /// The cell of the domain that this one is part of.
    origin: u32,
    /// The share of the domain, for progress.
    share: f32,
    misses: u8,
}

pub(super) struct Darts<'a, K> {
    options: &'a PoissonDisk<'a>,
    kind: K,
    scale: f64,
    rng: ChaCha8Rng,
    disks: Disks<K>,
    /// The disks that meet the current cell; in a depth-first search, after those of each of its ancestors.
    met: Vec<f64>,
    dart: Vec<f64>,
    /// The cells on the way down a depth-first search.
    path: Vec<f64>,
    comparisons: u64,
    points: Vec<f64>,
    radii: Vec<f64>,
    origins: Vec<u32>,
}

impl<'a, K: CellKind> Darts<'a, K> {
    /// Cells will be given in coordinates that are `scale` times the caller's.
    pub(super) fn new(options: &'a PoissonDisk<'a>, kind: K, scale: f64) -> Self {
        Self {
            options,
            kind,
            scale,
            rng: ChaCha8Rng::seed_from_u64(options.seed),
            disks: Disks::new(kind),
            met: Vec::new(),
            dart: vec![0.0; kind.dimension()],
            path: Vec::new(),
            comparisons: 0,
            points: Vec::new(),
            radii: Vec::new(),
            origins: Vec::new(),
        }
    }

    pub(super) fn cover(mut self, cells: &[f64]) -> Result<PoissonSample, Error> {
        self.check_size(cells)?;
        let cells = cells.chunks_exact(self.kind.stride());
        let mut rounds = Schedule::default();
        let share = 1.0 / cells.len() as f32;
        for (origin, cell) in (0..).zip(cells) {
            rounds.push(cell, Tag { volume: self.kind.volume(cell), origin, share, misses: 0 });
        }
        let stage = self.options.control.stage("Poisson disks", PROGRESS_STEPS as usize);
        while let Some((_, mut round)) = rounds.0.pop_last() {
            self.play(&mut round, &stage)?;
            self.carry_over(round, &mut rounds);
        }
        let points = Points::from_vec(self.points, self.kind.dimension())?;
        Ok(PoissonSample { points, radii: self.radii, triangles: self.origins })
    }

    /// Refuses a sample that is too large even at the largest radius met at a few random places.
    fn check_size(&mut self, cells: &[f64]) -> Result<(), Error> {
        let (kind, mut largest) = (self.kind, 0.0f64);
        let cells = cells.chunks_exact(kind.stride());
        for cell in cells.clone().step_by(cells.len() / PROBES + 1).cycle().take(PROBES) {
            kind.draw(cell, &mut self.rng, &mut self.dart);
            largest = largest.max(self.radius_at_dart()?.1);
        }
        let least: f64 = cells.map(|cell| kind.least_disks(cell, largest * self.scale)).sum();
        let limit = self.options.max_points;
        if least > QUICK_COUNT.max(limit as f64) { Err(Error::SampleTooLarge { limit }) } else { Ok(()) }
    }

    /// Throws a dart into each cell, and marks those that are covered.
    fn play(&mut self, round: &mut Round, stage: &Stage<'_>) -> Result<(), Error> {
        let (stride, mut stack, mut covered) = (self.kind.stride(), Vec::new(), 0.0f64);
        let sweeps: Vec<u8> = round.tags.iter().map(|_| self.rng.random_range(0..SWEEPS)).collect();
        for sweep in 0..SWEEPS {
            for index in (0..sweeps.len()).filter(|&index| sweeps[index] == sweep) {
                let (cell, tag) = (&round.cells[index * stride..][..stride], &mut round.tags[index]);
                self.met.clear();
                let done = self.disks.gather(cell, &mut self.met, &mut stack);
                tag.misses = if done { COVERED } else { self.visit(cell, *tag)? };
                if tag.misses == COVERED {
                    covered += f64::from(tag.share) * PROGRESS_STEPS;
                }
                if index.is_multiple_of(256) {
                    stage.advance(covered as usize)?;
                    covered = covered.fract();
                }
            }
        }
        Ok(stage.advance(covered.round() as usize)?)
    }

    /// Schedules the cells that may still be uncovered, halved or whole.
    fn carry_over(&self, mut round: Round, rounds: &mut Schedule) {
        let mut copy = vec![0.0; self.kind.stride()];
        for (cell, tag) in round.cells.chunks_exact_mut(copy.len()).zip(round.tags) {
            if tag.misses < PATIENCE {
                copy.copy_from_slice(cell);
                let (_, first) = self.kind.halve(cell, &mut copy);
                for (half, part) in [(&*cell, first), (&copy, 1.0 - first)] {
                    rounds.push(half, Tag { volume: tag.volume * part, share: tag.share * part as f32, ..tag });
                }
            } else if tag.misses != COVERED {
                rounds.push(cell, Tag { volume: tag.volume / 2.0, ..tag });
            }
        }
    }

    /// Throws darts into a cell whose disks are in `met`, and returns its new count of misses.
    fn visit(&mut self, cell: &[f64], tag: Tag) -> Result<u8, Error> {
        if tag.misses < PATIENCE {
            return Ok(if self.throw(cell, 0, tag.origin)? { 0 } else { tag.misses + 1 });
        }
        let searches = tag.misses - PATIENCE;
        let depth = if searches < LIMITED_SEARCHES { usize::from(searches + 1) * DEEPER } else { usize::MAX };
        self.path.clear();
        self.path.extend_from_slice(cell);
        self.comparisons = 0;
        Ok(if self.search(0, depth, tag.origin)? { COVERED } else { tag.misses + 1 })
    }

    /// Halves the last cell of the path `depth` times with a dart in each part, takes it off, and tells whether it is
    /// then covered. The disks that meet it are those in `met` from `start` on. Disks that are added on the way stay at
    /// the end of `met`, as they may meet the cell's ancestors.
    fn search(&mut self, start: usize, depth: usize, origin: u32) -> Result<bool, Error> {
        let (stride, width) = (self.kind.stride(), self.kind.dimension() + 1);
        let at = self.path.len() - stride;
        self.met[start..].chunks_exact(width).for_each(|disk| self.kind.trim(&mut self.path[at..], disk));
        self.path.extend_from_within(at..);
        let (cell, copy) = self.path[at..].split_at_mut(stride);
        if depth == 0 || self.kind.halve(cell, copy).0 < RESOLUTION * RESOLUTION {
            self.path.truncate(at);
            return Ok(depth > 0);
        }
        let mut covered = true;
        for _ in 0..2 {
            let (end, count, half) = (self.met.len(), self.radii.len(), self.path.len() - stride);
            self.spend(end - start)?;
            self.met.extend_from_within(start..);
            if keep_meeting(self.kind, &self.path[half..], &mut self.met, end) {
                self.path.truncate(half);
            } else {
                let path = std::mem::take(&mut self.path);
                self.throw(&path[half..], end, origin)?;
                self.path = path;
                covered &= self.search(end, depth - 1, origin)?;
            }
            let added = self.met.len() - (self.radii.len() - count) * width;
            self.met.drain(end..added);
        }
        Ok(covered)
    }

    fn spend(&mut self, comparisons: usize) -> Result<(), Error> {
        self.comparisons += comparisons as u64;
        if self.comparisons > self.options.budget {
            return Err(Error::OverBudget { dimension: self.kind.dimension(), budget: self.options.budget });
        }
        Ok(self.options.control.check()?)
    }

    /// Throws a dart into a cell, and keeps it unless it is in one of the disks in `met` from `start` on.
    #[inline(always)]
    fn throw(&mut self, cell: &[f64], start: usize, origin: u32) -> Result<bool, Error> {
        let d = self.kind.dimension();
        self.kind.draw(cell, &mut self.rng, &mut self.dart);
        let inside = |disk: &[f64]| squared_distance(&disk[..d], &self.dart[..d]) < disk[d];
        if self.met[start..].chunks_exact(d + 1).fold(false, |any, disk| any | inside(disk)) {
            return Ok(false);
        }
        self.keep_dart(origin).map(|()| true)
    }

    fn keep_dart(&mut self, origin: u32) -> Result<(), Error> {
        if self.radii.len() == self.options.max_points {
            return Err(Error::SampleTooLarge { limit: self.options.max_points });
        }
        let (point, radius) = self.radius_at_dart()?;
        self.points.extend(point);
        self.radii.push(radius);
        self.origins.push(origin);
        let start = self.met.len();
        self.met.extend_from_slice(&self.dart);
        self.met.push((radius * self.scale).powi(2));
        self.disks.insert(&self.met[start..]);
        Ok(())
    }

    /// The dart and its radius, in the caller's units.
    fn radius_at_dart(&self) -> Result<(Vec<f64>, f64), Error> {
        let point: Vec<f64> = self.dart.iter().map(|x| x / self.scale).collect();
        let (radius, least) = ((self.options.radius)(&point), LEAST_RADIUS / self.scale);
        let valid = radius.is_finite() && radius * self.scale >= LEAST_RADIUS;
        if valid { Ok((point, radius)) } else { Err(Error::BadRadius { point, radius, least }) }
    }
}
