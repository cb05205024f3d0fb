//! The balls so far, and a record of what each change to them leaves to be looked at again.
//!
//! A ball has a *size*, which the ball conditions are kept for, and a radius. They are equal on corners and creases. On
//! a patch the radius may be trimmed a little below the size, to get rid of a half-covered pair.
//!
//! Invariant: within a stratum the sizes are Lipschitz (C3), and sizes only fall.

use smallvec::SmallVec;

use super::tree::{Entry, Node, Tree};
use crate::crust::Ball;
use crate::frame::Vector;
use crate::overlaps::Overlaps;
use crate::strata::{Element, Stratum};

#[derive(Debug)]
pub(crate) struct Union {
    pub(crate) overlaps: Overlaps,
    pub(crate) sizes: Vec<f64>,
    pub(crate) elements: Vec<Element>,
    trees: [Tree; 3],
    lipschitz: f64,
    /// For each stratum, the places where it may have lost its cover.
    pub(super) gaps: [Vec<Ball>; 3],
    /// The balls whose triplets may have changed.
    changed: Vec<u32>,
    is_changed: Vec<bool>,
}

impl Union {
    pub(super) fn new(lipschitz: f64) -> Self {
        let (overlaps, sizes, elements, trees, gaps, changed, is_changed) = Default::default();
        Self { overlaps, sizes, elements, trees, lipschitz, gaps, changed, is_changed }
    }

    /// The number of balls ever placed.
    pub(crate) fn len(&self) -> u32 {
        self.sizes.len() as u32
    }

    #[inline]
    pub(crate) fn ball(&self, ball: u32) -> Ball {
        self.overlaps.ball(ball)
    }

    #[inline]
    pub(crate) fn size(&self, ball: u32) -> f64 {
        self.sizes[ball as usize]
    }

    #[inline]
    pub(crate) fn stratum(&self, ball: u32) -> Stratum {
        self.elements[ball as usize].stratum
    }

    /// Lists the balls of a stratum that come, at `share` of their size, within `distance` of a point. It may stop once
    /// the list is longer than `enough`.
    #[inline]
    pub(crate) fn gather(&self, stratum: Stratum, near: Ball, share: f64, enough: usize, found: &mut Vec<u32>) {
        let reaches = |size: f64, squared: f64| squared < (near.radius + share * size).powi(2);
        let enters = |found: &&mut Vec<u32>, node: &Node, squared| found.len() <= enough && reaches(node.most, squared);
        self.trees[stratum as usize].search(near.centre, &mut { found }, enters, |found, entry| {
            if reaches(entry.size, (entry.centre - near.centre).norm_squared()) {
                found.push(entry.ball);
            }
        });
    }

    /// The largest size, up to `size`, that the Lipschitz condition allows at a point.
    pub(super) fn graded(&self, stratum: Stratum, point: Vector, mut size: f64) -> f64 {
        let rate = self.lipschitz;
        let lowers =
            |size: f64, other: f64, squared: f64| other < size && rate * rate * squared < (size - other).powi(2);
        let enters = |size: &f64, node: &Node, squared| lowers(*size, node.least, squared);
        self.trees[stratum as usize].search(point, &mut size, enters, |size, entry| {
            let squared = (entry.centre - point).norm_squared();
            if lowers(*size, entry.size, squared) {
                *size = entry.size + rate * squared.sqrt();
            }
        });
        size
    }

    /// Adds a ball, and removes those of later strata whose centres it covers. `meeting` are all that it overlaps.
    pub(super) fn insert(&mut self, centre: Vector, size: f64, element: Element, meeting: &[u32]) -> u32 {
        let ball = self.len();
        self.overlaps.balls.push(Ball { centre, radius: size });
        self.overlaps.neighbours.push(SmallVec::from_slice(meeting));
        self.sizes.push(size);
        self.elements.push(element);
        self.is_changed.push(false);
        self.trees[element.stratum as usize].insert(Entry { centre, size, ball });
        meeting.iter().for_each(|&other| self.overlaps.neighbours[other as usize].push(ball));
        self.touch(ball);
        for &other in meeting {
            if self.stratum(other) > element.stratum && (self.ball(other).centre - centre).norm() < size {
                self.resize(other, 0.0);
            }
        }
        self.regrade(ball);
        ball
    }

    /// Lowers a ball's size, and those of others as far as the Lipschitz condition then asks.
    pub(crate) fn shrink(&mut self, ball: u32, size: f64) {
        if size < self.size(ball) {
            self.resize(ball, size);
            self.regrade(ball);
        }
    }

    /// Sets the radius of a ball on a patch to something up to its size.
    pub(crate) fn trim(&mut self, ball: u32, radius: f64) {
        self.overlaps.balls[ball as usize].radius = radius;
        self.touch(ball);
    }

    /// By the triangle inequality, the balls that this shrinks call for no others to shrink.
    fn regrade(&mut self, ball: u32) {
        // Without some slack, a ball that was sized by this one would be shrunk by a rounding error.
        let (centre, size, rate) = (self.ball(ball).centre, self.size(ball) * (1.0 + 1e-9), self.lipschitz);
        let exceeds = |other: f64, squared: f64| other > size && rate * rate * squared < (other - size).powi(2);
        let mut too_large = SmallVec::<[(u32, f64); 16]>::new();
        let enters = |_: &_, node: &Node, squared| exceeds(node.most, squared);
        self.trees[self.stratum(ball) as usize].search(centre, &mut too_large, enters, |too_large, entry| {
            let squared = (entry.centre - centre).norm_squared();
            if exceeds(entry.size, squared) {
                too_large.push((entry.ball, self.size(ball) + rate * squared.sqrt()));
            }
        });
        too_large.into_iter().for_each(|(other, size)| self.resize(other, size));
    }

    fn resize(&mut self, ball: u32, size: f64) {
        let (Ball { centre, radius }, stratum) = (self.ball(ball), self.stratum(ball));
        let old = std::mem::replace(&mut self.sizes[ball as usize], size);
        self.gaps[stratum.max(Stratum::Crease) as usize..]
            .iter_mut()
            .for_each(|gaps| gaps.push(Ball { centre, radius: old }));
        self.trees[stratum as usize].resize(Entry { centre, size, ball });
        if size < radius {
            self.trim(ball, size);
        }
        let Overlaps { balls, neighbours } = &mut self.overlaps;
        let mut own = std::mem::take(&mut neighbours[ball as usize]);
        own.retain(|&mut other| {
            let meets =
                size > 0.0 && (balls[other as usize].centre - centre).norm() < size + self.sizes[other as usize];
            if !meets {
                neighbours[other as usize].retain(|theirs| *theirs != ball);
            }
            meets
        });
        neighbours[ball as usize] = own;
    }

    fn touch(&mut self, ball: u32) {
        self.revisit(ball);
        (0..self.overlaps.neighbours[ball as usize].len())
            .for_each(|at| self.revisit(self.overlaps.neighbours[ball as usize][at]));
    }

    /// Has a ball listed by the next [`take_changed`](Self::take_changed).
    pub(crate) fn revisit(&mut self, ball: u32) {
        if !std::mem::replace(&mut self.is_changed[ball as usize], true) {
            self.changed.push(ball);
        }
    }

    /// Whether the next [`take_changed`](Self::take_changed) will list a ball.
    pub(crate) fn is_changed(&self, ball: u32) -> bool {
        self.is_changed[ball as usize]
    }

    /// The balls, still in place, whose triplets may have changed since the last call, in ascending order.
    pub(crate) fn take_changed(&mut self) -> Vec<u32> {
        let mut changed = std::mem::take(&mut self.changed);
        changed.iter().for_each(|&ball| self.is_changed[ball as usize] = false);
        changed.retain(|&ball| self.size(ball) > 0.0);
        changed.sort_unstable();
        changed
    }

    pub(super) fn tighten(&mut self) {
        self.trees.iter_mut().for_each(Tree::tighten);
    }
}
