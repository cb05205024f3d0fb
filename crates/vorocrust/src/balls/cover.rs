//! Maximal Poisson-disk sampling of creases and patches (6.2.4): throw a dart at each piece that no ball covers, and
//! halve it.
//!
//! Large pieces wait in a pool and are taken in random order. One as small as the balls round it is finished at once,
//! from a list of those balls.

use delone_geom::Stage;
use delone_spatial::{Bounds, Hierarchy};
use rand::RngExt;
use rand::seq::SliceRandom;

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
        let (mut next, mut near) = (Vec::new(), Vec::new());
        while !pool.is_empty() {
            pool.shuffle(&mut self.random);
            for batch in pool.chunks(1024) {
                let before = self.union.len();
                for piece in batch.iter().filter(|piece| is_first || is_in_gap(piece)) {
                    if !self.try_piece(stratum, piece, &mut near)? {
                        next.extend(piece.halves());
                    }
                }
                stage.as_ref().map_or(control.check(), |stage| stage.advance((self.union.len() - before) as usize))?;
            }
            pool.clear();
            std::mem::swap(&mut pool, &mut next);
        }
        Ok(())
    }

    /// The elements of a stratum: all, or at least those that meet some boxes.
    fn pieces(&self, stratum: Stratum, boxes: Option<&Vec<Bounds>>) -> Vec<Piece> {
        let chosen = |tree: &Hierarchy, count: usize| {
            let Some(boxes) = boxes else { return Vec::from_iter(0..count as u32) };
            let mut chosen = Vec::new();
            boxes.iter().for_each(|gap| tree.visit(|node| node.meets(gap), |element| chosen.push(element)));
            chosen.sort_unstable();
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

    /// Works on a piece from the pool, and tells whether it is now covered.
    fn try_piece(&mut self, stratum: Stratum, piece: &Piece, near: &mut Vec<u32>) -> Result<bool, Error> {
        let bounds = piece.bounding_ball();
        self.gather(stratum, bounds, CROWD, near);
        if near.iter().any(|&ball| self.holds(stratum, ball, piece)) {
            return Ok(true);
        }
        let is_crowded = near.len() > CROWD;
        if !is_crowded && !near.is_empty() && near.iter().all(|&ball| 2.0 * bounds.radius < self.union.size(ball)) {
            return self.finish(stratum, piece, near, 0).map(|()| true);
        }
        let dart = piece.point(self.random.random());
        if is_crowded {
            self.gather(stratum, Ball { centre: dart, radius: 0.0 }, 0, near);
        }
        if self.is_open(stratum, dart, near) {
            self.place(dart, Element { stratum, index: piece.element })?;
        }
        Ok(false)
    }

    /// Covers a piece that lies in no single ball. `near[from..]` are the balls that meet it.
    fn finish(&mut self, stratum: Stratum, piece: &Piece, near: &mut Vec<u32>, from: usize) -> Result<(), Error> {
        let (end, known, element) = (near.len(), self.union.len(), Element { stratum, index: piece.element });
        let least = near[from..].iter().map(|&ball| self.union.size(ball)).fold(f64::INFINITY, f64::min);
        let mut dart = piece.point(self.random.random());
        if from < end && piece.farthest_from(dart) < (SPECK * least).powi(2) {
            let open = piece.corners.into_iter().find(|&corner| self.is_open(stratum, corner, &near[from..]));
            let Some(corner) = open else { return Ok(()) };
            dart = corner;
        }
        if self.is_open(stratum, dart, &near[from..]) {
            self.place(dart, element)?;
        }
        'halves: for half in piece.halves() {
            let bounds = half.bounding_ball();
            near.truncate(end);
            for at in from..end + (self.union.len() - known) as usize {
                let ball = if at < end { near[at] } else { known + (at - end) as u32 };
                let distance = (self.union.ball(ball).centre - bounds.centre).norm_squared();
                if distance < (self.reach(stratum, ball, SLACK) + bounds.radius).powi(2) {
                    if self.holds(stratum, ball, &half) {
                        continue 'halves;
                    }
                    near.push(ball);
                }
            }
            self.finish(stratum, &half, near, end)?;
        }
        Ok(())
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
    fn is_open(&self, stratum: Stratum, point: Vector, near: &[u32]) -> bool {
        let covers = |&ball: &u32| {
            (self.union.ball(ball).centre - point).norm_squared() < self.reach(stratum, ball, 0.0).powi(2)
        };
        !near.iter().any(covers)
    }
}
