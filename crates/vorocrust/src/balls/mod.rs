//! Balls that protect the corners and creases of an input and cover its patches (Abdelkader, "Adaptive sampling for
//! geometric approximation", 6.2.3 to 6.2.6). The plane uses the same balls, and has no patches.
//!
//! Invariant, after [`Balls::cover`]:
//! - C1, C2: a ball reaches less than half way to any point that is not co-smooth with its centre, so balls on two such
//!   points do not meet.
//! - C3: sizes are Lipschitz within each stratum.
//! - C4: each point of a stratum is deep in one of its balls, or in a ball of an earlier stratum. No centre is.

mod cover;
mod forecast;
mod piece;
#[cfg(test)]
mod tests;
mod tree;
mod union;

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
pub(crate) use union::Union;

use crate::crust::Ball;
use crate::frame::{Frame, Vector};
use crate::size::Sizes;
use crate::strata::{Element, Strata, Stratum};
use crate::{Error, Options};

/// 1 - α: a point is deep in a ball within this share of its size.
pub(crate) const DEEP: f64 = 0.866_025_403_784_438_6;

/// A piece counts as covered this much beyond [`DEEP`], which ends the halving where three balls barely meet.
const SLACK: f64 = 0.005;

/// A radius may be trimmed to this share of the size with no new cover: α/2-deep coverage remains (Proposition 5).
pub(crate) const LEAST_TRIM: f64 = (DEEP + SLACK) / ((1.0 + DEEP) / 2.0);

/// The share of the distance to the nearest point that is not co-smooth that a ball may take.
const ROOM: f64 = 0.49;

/// How often a dart is given up if its ball would cover an earlier centre deeply (6.2.6).
const REJECTION: f64 = 0.1;

pub(crate) struct Balls<'a> {
    pub(crate) strata: &'a Strata<'a>,
    /// The ball of each corner has that corner's number.
    pub(crate) union: Union,
    pub(crate) random: ChaCha8Rng,
    sizes: &'a Sizes,
    pub(crate) frame: Frame,
    pub(crate) options: &'a Options,
    /// The balls on creases, by segment and by the bits of the distance along it.
    order: BTreeMap<(u32, u64), u32>,
    /// The forecast for each stratum.
    expected: [usize; 3],
    meeting: Vec<u32>,
}

impl<'a> Balls<'a> {
    /// Protects the corners and creases, and covers the patches.
    pub(crate) fn new(
        strata: &'a Strata<'a>,
        sizes: &'a Sizes,
        frame: Frame,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let (union, random) = (Union::new(options.lipschitz), ChaCha8Rng::seed_from_u64(options.seed));
        let (order, expected, meeting) = Default::default();
        let mut balls = Self { strata, union, random, sizes, frame, options, order, expected, meeting };
        balls.protect_corners()?;
        for stratum in [Stratum::Crease, Stratum::Patch] {
            let forecast = balls.forecast(stratum)?;
            options.admit(
                forecast * balls.cells_for_each_ball(),
                "covering the boundary at this size and tolerance, with its thin parts,",
            )?;
            balls.expected[stratum as usize] = forecast as usize;
            balls.cover_stratum(stratum, true)?;
            balls.cover_up_to(stratum)?;
        }
        Ok(balls)
    }

    /// Restores the cover after balls have been shrunk.
    pub(crate) fn cover(&mut self) -> Result<(), Error> {
        self.cover_up_to(Stratum::Patch)
    }

    fn cover_up_to(&mut self, last: Stratum) -> Result<(), Error> {
        // New balls shrink their neighbours in turn, but by ever less.
        while let Some(stratum) =
            [Stratum::Crease, last].into_iter().find(|&at| !self.union.gaps[at as usize].is_empty())
        {
            if self.union.gaps[stratum as usize].len() > self.union.len() as usize / 8 {
                self.union.tighten();
            }
            self.cover_stratum(stratum, false)?;
        }
        Ok(())
    }

    /// There are as many segments as balls in the plane, and twice as many triangles in space. Each has a cell behind it.
    fn cells_for_each_ball(&self) -> f64 {
        (self.frame.dimension - 1) as f64
    }

    fn protect_corners(&mut self) -> Result<(), Error> {
        let corners = &self.strata.creases.corners;
        let stage = self.options.control.stage("protecting corners", corners.len());
        let element = |index: usize| Element { stratum: Stratum::Corner, index: index as u32 };
        for (index, corner) in corners.iter().enumerate() {
            self.place(corner.position, element(index), self.room(corner.position, element(index))?)?;
            if index % 1024 == 1023 {
                stage.advance(1024)?;
            }
        }
        Ok(())
    }

    /// The largest size at a point that the caller, the shape and the balls so far allow (6.2.3).
    fn room(&self, point: Vector, on: Element) -> Result<f64, Error> {
        // Coordinates are below 2, so nothing is as far away as this.
        const FAR: f64 = 8.0;
        let size = self.sizes.at(point, self.strata.regions(on))?.min(FAR);
        let size = self.union.graded(on.stratum, point, size);
        Ok(size.min(ROOM * self.strata.clearance(point, on, size / ROOM * (1.0 + 1e-9))))
    }

    /// Puts a ball on a point that had this much [`room`](Self::room), unless the point has been covered since or the
    /// regulation of density turns it down. Returns the ball that now covers it.
    fn place(&mut self, point: Vector, on: Element, room: f64) -> Result<Option<u32>, Error> {
        let mut size = self.union.graded(on.stratum, point, room);
        self.meeting.clear();
        for stratum in [Stratum::Corner, Stratum::Crease, Stratum::Patch] {
            self.union.gather(stratum, Ball { centre: point, radius: size }, 1.0, usize::MAX, &mut self.meeting);
        }
        let (union, meeting) = (&self.union, &self.meeting);
        let covers = |&&ball: &&u32| union.stratum(ball) <= on.stratum && self.covers(on.stratum, ball, point);
        if let Some(&cover) = meeting.iter().find(covers).filter(|_| on.stratum != Stratum::Corner) {
            return Ok(Some(cover));
        }
        let peers = meeting.iter().filter(|&&other| union.stratum(other) == on.stratum);
        let nearest =
            peers.map(|&other| (union.ball(other).centre - point).norm_squared()).fold(f64::INFINITY, f64::min);
        if nearest < (DEEP * size).powi(2) {
            if self.random.random_bool(REJECTION) {
                return Ok(None);
            }
            size = nearest.sqrt() / DEEP;
        }
        if size < self.frame.least_size() {
            let cause = "parts of the input are too close together there for the precision of its coordinates";
            return Err(Error::OutOfBudget { place: self.frame.place(point), cause });
        }
        let limit = self.options.cell_limit.min(1 << 30);
        if f64::from(self.union.len()) * self.cells_for_each_ball() >= limit as f64 {
            return Err(Error::CellLimit { place: self.frame.place(point), limit });
        }
        let ball = self.union.insert(point, size, on, &self.meeting);
        if on.stratum == Stratum::Crease {
            self.order.insert(self.key(ball), ball);
        }
        Ok(Some(ball))
    }

    fn key(&self, ball: u32) -> (u32, u64) {
        let segment = self.union.elements[ball as usize].index;
        let start = self.strata.creases.segments[segment as usize].ends[0];
        (segment, (self.union.ball(ball).centre - start).norm().to_bits())
    }

    /// The balls next to one along its creases, each with a segment of that crease.
    pub(crate) fn along_creases(&self, ball: u32) -> smallvec::SmallVec<[(u32, u32); 4]> {
        let (creases, element) = (&self.strata.creases, self.union.elements[ball as usize]);
        // The next ball after a key, toward the end `towards` of the crease.
        let next = |segment: u32, key: Option<(u32, u64)>, towards: usize| {
            let crease = &creases.creases[creases.segments[segment as usize].crease as usize];
            let (start, end) = ((crease.segments.start, 0), (crease.segments.end, 0));
            let first_of = |mut range: std::collections::btree_map::Range<'_, _, u32>| {
                if towards == 1 { range.next() } else { range.next_back() }.map(|entry| *entry.1)
            };
            let beyond = key.map_or(start..end, |key| if towards == 1 { (key.0, key.1 + 1)..end } else { start..key });
            let found = first_of(self.order.range(beyond)).or(crease.corners.map(|corners| corners[towards]));
            (found.or_else(|| first_of(self.order.range(start..end))).unwrap_or(ball), segment)
        };
        match element.stratum {
            Stratum::Corner => creases.corners[element.index as usize]
                .segments
                .iter()
                .map(|&(segment, end)| next(segment, None, 1 - end))
                .collect(),
            Stratum::Crease => {
                [0, 1].into_iter().map(|towards| next(element.index, Some(self.key(ball)), towards)).collect()
            }
            Stratum::Patch => smallvec::SmallVec::new(),
        }
    }
}
