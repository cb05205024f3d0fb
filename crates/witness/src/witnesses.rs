//! The few landmarks that can matter to each witness, whatever the weights turn out to be.
//!
//! A landmark within r of a witness is within r + d of the landmark that owns it, at distance d. So each witness
//! measures only the start of its owner's list of neighbours, and memory is linear in the witnesses.

use delone_geom::{Control, DistanceSource};
use delone_sampling::Net;
use delone_spatial::{Cloud, MetricIndex};
use rayon::prelude::*;

use crate::landmarks::Landmarks;
use crate::{Error, MAX_DIMENSION};

/// The most landmarks that one witness keeps. On a manifold of dimension 4 it needs some twenty.
const MOST_KEPT: usize = 256;

/// A landmark, and its squared or power distance from a witness.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Near {
    pub(crate) power: f64,
    pub(crate) landmark: u32,
}

/// The witnesses that one landmark owns.
#[derive(Debug, Default)]
pub(crate) struct Cell {
    pub(crate) rows: Vec<u32>,
    near: Vec<Near>,
    ends: Vec<usize>,
}

impl Cell {
    /// For each witness, the landmarks that it keeps, in no order.
    pub(crate) fn witnesses(&self) -> impl Iterator<Item = &[Near]> {
        self.ends.iter().scan(0, |start, &end| Some(&self.near[std::mem::replace(start, end)..end]))
    }
}

/// The least few of a stream of landmarks, in order. A tie goes to the lower number, as a tiny weight would decide it.
pub(crate) struct Ranking {
    best: [Near; MAX_DIMENSION + 2],
    depth: usize,
}

impl Ranking {
    /// Stands in for a landmark while there are fewer than are asked for.
    const NONE: Near = Near { power: f64::INFINITY, landmark: u32::MAX };

    #[inline]
    fn new(depth: usize) -> Self {
        Self { best: [Self::NONE; MAX_DIMENSION + 2], depth }
    }

    /// The `depth` nearest by power distance.
    #[inline]
    pub(crate) fn of<'n>(near: impl IntoIterator<Item = &'n Near>, weights: &[f64], depth: usize) -> Self {
        let mut ranking = Self::new(depth);
        near.into_iter()
            .for_each(|one| ranking.add(Near { power: one.power - weights[one.landmark as usize], ..*one }));
        ranking
    }

    #[inline]
    fn add(&mut self, near: Near) {
        let precedes = |other: &Near| (near.power, near.landmark) < (other.power, other.landmark);
        let mut at = self.depth - 1;
        if precedes(&self.best[at]) {
            while at > 0 && precedes(&self.best[at - 1]) {
                self.best[at] = self.best[at - 1];
                at -= 1;
            }
            self.best[at] = near;
        }
    }

    #[inline]
    pub(crate) fn best(&self) -> &[Near] {
        &self.best[..self.depth]
    }
}

/// For each witness, the landmarks whose squared distance less their margin is within that of its `depth`-th nearest.
pub(crate) fn gather(
    source: &(impl DistanceSource + ?Sized),
    net: &Net,
    landmarks: &Landmarks<'_>,
    (depth, margins): (usize, &[f64]),
    control: &Control,
) -> Result<Vec<Cell>, Error> {
    let (index, widest) = (&landmarks.index, margins.iter().copied().fold(0.0, f64::max));
    let mut cells: Vec<Cell> = (0..landmarks.len()).map(|_| Cell::default()).collect();
    (0..).zip(net.owners()).for_each(|(row, &owner)| cells[landmarks.of_net[owner as usize] as usize].rows.push(row));
    let stage = control.stage("witnesses", source.count());
    let outcomes = cells.par_iter_mut().enumerate().map(|(owner, Cell { rows, near, ends })| {
        let (mut around, mut measured) = (Cloud::from(index).around(), Vec::new());
        around.start(owner);
        near.reserve(rows.len() * (depth + 2));
        for &row in rows.iter() {
            let (mut ranking, mut from_owner) = (Ranking::new(depth), 0.0);
            measured.clear();
            while let Some(next) = around.at_least(measured.len() + 1).get(measured.len()) {
                let least = (1.0 - MetricIndex::SLACK) * next.distance - from_owner;
                if least > 0.0 && least * least > ranking.best()[depth - 1].power + widest {
                    break;
                }
                let distance = index.scale() * source.distance(row as usize, index.items()[next.row as usize] as usize);
                if measured.is_empty() {
                    from_owner = distance;
                }
                measured.push(Near { power: distance * distance, landmark: next.row });
                ranking.add(measured[measured.len() - 1]);
            }
            let (bound, start) = (ranking.best()[depth - 1].power, near.len());
            near.extend(measured.iter().filter(|one| one.power - margins[one.landmark as usize] <= bound));
            if near.len() - start > MOST_KEPT {
                return Err(Error::Crowded { row: row as usize, count: near.len() - start });
            }
            ends.push(near.len());
        }
        Ok(stage.advance(rows.len())?)
    });
    outcomes.find_first(Result::is_err).transpose()?;
    Ok(cells)
}
