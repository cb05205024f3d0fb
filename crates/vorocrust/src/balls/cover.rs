//! Maximal Poisson-disk sampling of creases and patches (6.2.4): throw a dart at each piece that no ball covers, and
//! halve it.
//!
//! Pieces wait in a pool and are taken in random order, a batch at a time. The threads look for open places in a batch
//! while the balls stand still, and then one of them puts balls where it is still open. A piece that was found covered
//! needs no second look: a ball that shrinks leaves a gap, which is covered later.

use delone_geom::Stage;
use delone_spatial::{Bounds, Hierarchy};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::piece::Piece;
use super::{Balls, DEEP, SLACK};
use crate::Error;
use crate::crust::Ball;
use crate::frame::Vector;
use crate::strata::{Element, Stratum};

/// A piece that meets more balls than this goes back to the pool.
const CROWD: usize = 24;

/// A piece smaller than this share of every ball that it meets is judged by its corners.
const SPECK: f64 = 1e-2;

/// The least and the most pieces in a batch. Between these it has half as many as there are balls, so that few of its
/// darts land near each other.
const BATCH: [usize; 2] = [256, 8192];

/// The pieces that one thread takes at a time.
const CHUNK: usize = 32;

/// An open place on a piece, and the room for a ball there.
struct Dart {
    piece: Piece,
    point: Vector,
    room: f64,
}

/// The search of some pieces for open places.
struct Survey<'a> {
    balls: &'a Balls<'a>,
    stratum: Stratum,
    random: ChaCha8Rng,
    near: Vec<u32>,
    darts: Vec<Dart>,
    /// Pieces that are neither known to be covered nor have a dart.
    unsettled: Vec<Piece>,
}

impl Survey<'_> {
    fn look_at(&mut self, piece: &Piece) -> Result<(), Error> {
        let (balls, stratum, bounds) = (self.balls, self.stratum, piece.bounding_ball());
        let near = &mut self.near;
        balls.gather(stratum, bounds, CROWD, near);
        if near.iter().any(|&ball| balls.holds(stratum, ball, piece)) {
            return Ok(());
        }
        let is_crowded = near.len() > CROWD;
        if !is_crowded && near.iter().all(|&ball| 2.0 * bounds.radius < balls.union.size(ball)) {
            return self.search(piece, 0);
        }
        let point = piece.point(self.random.random());
        if is_crowded {
            balls.gather(stratum, Ball { centre: point, radius: 0.0 }, 0, near);
        }
        if balls.is_open(stratum, point, near) {
            return self.keep(piece, point);
        }
        self.unsettled.extend(piece.halves());
        Ok(())
    }

    /// Halves a piece that lies in no single ball until each part is covered or has a dart. `near[from..]` meet it.
    fn search(&mut self, piece: &Piece, from: usize) -> Result<(), Error> {
        let (balls, stratum, end) = (self.balls, self.stratum, self.near.len());
        let (point, near) = (piece.point(self.random.random()), &self.near[from..]);
        let least = near.iter().map(|&ball| balls.union.size(ball)).fold(f64::INFINITY, f64::min);
        if from < end && piece.farthest_from(point) < (SPECK * least).powi(2) {
            let open = piece.corners.into_iter().find(|&corner| balls.is_open(stratum, corner, near));
            return open.map_or(Ok(()), |corner| self.keep(piece, corner));
        }
        if balls.is_open(stratum, point, near) {
            return self.keep(piece, point);
        }
        'halves: for half in piece.halves() {
            let bounds = half.bounding_ball();
            self.near.truncate(end);
            for at in from..end {
                let ball = self.near[at];
                let distance = (balls.union.ball(ball).centre - bounds.centre).norm_squared();
                if distance < (balls.reach(stratum, ball, SLACK) + bounds.radius).powi(2) {
                    if balls.holds(stratum, ball, &half) {
                        continue 'halves;
                    }
                    self.near.push(ball);
                }
            }
            self.search(&half, end)?;
        }
        Ok(())
    }

    fn keep(&mut self, piece: &Piece, point: Vector) -> Result<(), Error> {
        let room = self.balls.room(point, Element { stratum: self.stratum, index: piece.element })?;
        self.darts.push(Dart { piece: *piece, point, room });
        Ok(())
    }
}

impl Balls<'_> {
    /// Covers a stratum: all of it the first time, and after that only where balls have shrunk.
    pub(super) fn cover_stratum(&mut self, stratum: Stratum, is_first: bool) -> Result<(), Error> {
        let gaps = std::mem::take(&mut self.union.gaps[stratum as usize]);
        let boxes: Vec<Bounds> = gaps.iter().map(|gap| Bounds::around([gap.centre]).grown(gap.radius)).collect();
        let mut pool = self.pieces(stratum, (!is_first).then_some(&boxes));
        let tree = Hierarchy::new(if is_first { &[] } else { &boxes });
        let is_in_gap = |piece: &Piece| {
            let (near, is_met) = (piece.bounding_ball(), std::cell::Cell::new(false));
            let (bounds, meets) = (Bounds::around(piece.corners), |gap: Ball| {
                (gap.centre - near.centre).norm() < gap.radius + near.radius
            });
            tree.visit(
                |node| !is_met.get() && node.meets(&bounds),
                |gap| is_met.set(is_met.get() || meets(gaps[gap as usize])),
            );
            is_met.get()
        };
        let name = if stratum == Stratum::Crease { "protecting creases" } else { "covering patches" };
        let control = &self.options.control;
        let stage: Option<Stage> = is_first.then(|| control.stage(name, self.expected[stratum as usize]));
        let mut next = Vec::new();
        while !pool.is_empty() {
            pool.shuffle(&mut self.random);
            let mut rest = pool.as_slice();
            while !rest.is_empty() {
                let before = self.union.len();
                let batch;
                (batch, rest) = rest.split_at((before as usize / 2).clamp(BATCH[0], BATCH[1]).min(rest.len()));
                self.work_on(stratum, batch, |piece| is_first || is_in_gap(piece), &mut next)?;
                stage.as_ref().map_or(control.check(), |stage| stage.advance((self.union.len() - before) as usize))?;
            }
            pool.clear();
            std::mem::swap(&mut pool, &mut next);
        }
        Ok(())
    }

    /// Puts balls on a batch of pieces, and adds to `left` the parts that may still be open.
    fn work_on(
        &mut self,
        stratum: Stratum,
        batch: &[Piece],
        is_wanted: impl Fn(&Piece) -> bool + Sync,
        left: &mut Vec<Piece>,
    ) -> Result<(), Error> {
        let seed: u64 = self.random.random();
        let surveys = batch.par_chunks(CHUNK).enumerate().map(|(number, pieces)| {
            let (near, darts, unsettled) = Default::default();
            let random = ChaCha8Rng::seed_from_u64(seed.wrapping_add(number as u64));
            let mut survey = Survey { balls: self, stratum, random, near, darts, unsettled };
            pieces.iter().filter(|piece| is_wanted(piece)).try_for_each(|piece| survey.look_at(piece))?;
            Ok((survey.darts, survey.unsettled))
        });
        for survey in Vec::<Result<_, Error>>::from_par_iter(surveys) {
            let (darts, unsettled) = survey?;
            left.extend(unsettled);
            for Dart { piece, point, room } in darts {
                let cover = self.place(point, Element { stratum, index: piece.element }, room)?;
                let is_open = |half: &Piece| !cover.is_some_and(|ball| self.holds(stratum, ball, half));
                left.extend(piece.halves().into_iter().filter(is_open));
            }
        }
        Ok(())
    }

    /// The elements of a stratum: all, or at least those that meet some boxes.
    fn pieces(&self, stratum: Stratum, boxes: Option<&Vec<Bounds>>) -> Vec<Piece> {
        let chosen = |tree: &Hierarchy, count: usize| {
            let Some(boxes) = boxes else { return Vec::from_iter(0..count as u32) };
            let meeting = |mut chosen: Vec<u32>, gap: &Bounds| {
                tree.visit(|node| node.meets(gap), |element| chosen.push(element));
                chosen
            };
            let mut chosen = Vec::from_par_iter(boxes.par_iter().with_min_len(CHUNK).fold(Vec::new, meeting)).concat();
            chosen.par_sort_unstable();
            chosen.dedup();
            chosen
        };
        let creases = &self.strata.creases;
        match (stratum, self.strata.patches().map(|patches| &patches.domain.surface)) {
            (Stratum::Patch, Some(surface)) => (chosen(&surface.tree, surface.triangles.len()).into_iter())
                .flat_map(|triangle| Piece::of_triangle(surface.corners(triangle), triangle))
                .collect(),
            (Stratum::Crease, _) => (chosen(&creases.segment_tree, creases.segments.len()).into_iter())
                .map(|segment| Piece::of_segment(creases.segments[segment as usize].ends, segment))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Lists the balls that may cover some of a stratum within `bounds`, or more than `enough` of them.
    pub(super) fn gather(&self, stratum: Stratum, bounds: Ball, enough: usize, near: &mut Vec<u32>) {
        near.clear();
        self.union.gather(stratum, bounds, DEEP, enough, near);
        for earlier in [Stratum::Crease, Stratum::Corner].into_iter().filter(|&earlier| earlier < stratum) {
            self.union.gather(earlier, bounds, 1.0, enough, near);
        }
    }

    /// How far a ball covers a stratum: deeply if it is the ball's own, and to the rim if it is a later one (6.2.5).
    #[inline]
    fn reach(&self, stratum: Stratum, ball: u32, slack: f64) -> f64 {
        self.union.size(ball) * if self.union.stratum(ball) == stratum { DEEP + slack } else { 1.0 }
    }

    #[inline]
    fn holds(&self, stratum: Stratum, ball: u32, piece: &Piece) -> bool {
        piece.farthest_from(self.union.ball(ball).centre) < self.reach(stratum, ball, SLACK).powi(2)
    }

    #[inline]
    pub(super) fn covers(&self, stratum: Stratum, ball: u32, point: Vector) -> bool {
        (self.union.ball(ball).centre - point).norm_squared() < self.reach(stratum, ball, 0.0).powi(2)
    }

    #[inline]
    fn is_open(&self, stratum: Stratum, point: Vector, near: &[u32]) -> bool {
        !near.iter().any(|&ball| self.covers(stratum, ball, point))
    }
}
