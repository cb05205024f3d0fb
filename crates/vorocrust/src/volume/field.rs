//! The radius that belongs to a point inside: the size there, or the radius of a ball grown at the Lipschitz rate with
//! the distance from its centre, whichever is least (Abdelkader and others, "VoroCrust: Voronoi meshing without
//! clipping").

use std::cell::Cell;

use delone_spatial::{Bounds, Hierarchy};

use super::Space;
use crate::Error;
use crate::crust::Ball;
use crate::frame::Vector;

pub(crate) struct Field<'a> {
    pub(super) space: &'a Space<'a>,
    pub(super) balls: &'a [Ball],
    /// The Lipschitz rate.
    pub(super) rate: f64,
    /// Over the centres.
    tree: Hierarchy,
    /// The least and the largest radius below each node.
    radii: Vec<[f64; 2]>,
}

impl<'a> Field<'a> {
    pub(crate) fn new(space: &'a Space<'a>, balls: &'a [Ball], rate: f64) -> Self {
        let tree = Hierarchy::new(&Vec::from_iter(balls.iter().map(|ball| Bounds::around([ball.centre]))));
        let radii = tree.summarise(|ball| [balls[ball as usize].radius; 2], |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        Self { space, balls, rate, tree, radii }
    }

    /// The box round the centres, which holds all of the domain that the balls leave free.
    pub(super) fn bounds(&self) -> Bounds {
        self.tree.bounds()
    }

    /// The radius of one ball, grown as far as a point.
    #[inline]
    pub(crate) fn grown(&self, ball: u32, point: Vector) -> f64 {
        let Ball { centre, radius } = self.balls[ball as usize];
        radius + self.rate * (point - centre).norm()
    }

    /// The ball whose grown radius is least, if that is below `limit`.
    pub(crate) fn governing_ball(&self, point: Vector, limit: f64) -> Option<u32> {
        let (least, mut best) = (Cell::new(limit), None);
        let enters = |node: usize, bounds: &Bounds| {
            let room = least.get() - self.radii[node][0];
            room > 0.0 && self.rate * self.rate * bounds.squared_distance(point.into()) < room * room
        };
        // The hierarchy only lends its order of search: what is pruned depends on the radii too.
        self.tree.nearest(point.into(), f64::INFINITY, enters, |ball| {
            let radius = self.grown(ball, point);
            if radius < least.get() {
                least.set(radius);
                best = Some(ball);
            }
            f64::INFINITY
        });
        best
    }

    /// The radius at a point of a region.
    pub(super) fn radius(&self, point: Vector, region: u32) -> Result<f64, Error> {
        let size = self.space.sizes.at(point, [region])?;
        Ok(self.governing_ball(point, size).map_or(size, |ball| self.grown(ball, point)))
    }

    /// Whether a point is at least `clearance` radii and `margin` more from the centre of every ball.
    pub(crate) fn is_clear(&self, point: Vector, clearance: f64, margin: f64) -> bool {
        let mut is_clear = true;
        self.near(point, clearance, margin, |_| is_clear = false);
        is_clear
    }

    /// Calls `visit` with each ball that a point is not clear of.
    #[inline]
    pub(super) fn near(&self, point: Vector, clearance: f64, margin: f64, mut visit: impl FnMut(u32)) {
        let is_within = |squared: f64, radius: f64| squared < (clearance * radius + margin).powi(2);
        let enters =
            |node: usize, bounds: &Bounds| is_within(bounds.squared_distance(point.into()), self.radii[node][1]);
        self.tree.nearest(point.into(), f64::INFINITY, enters, |ball| {
            let Ball { centre, radius } = self.balls[ball as usize];
            if is_within((point - centre).norm_squared(), radius) {
                visit(ball);
            }
            f64::INFINITY
        });
    }
}
