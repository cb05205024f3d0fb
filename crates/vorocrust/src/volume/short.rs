//! Fewer short edges, by small moves of the seeds. The cells stay Voronoi cells, since only seeds are moved.
//!
//! An edge joins the vertices of two neighbouring simplices, so it depends on d + 2 seeds, and it is short when those
//! are nearly on one sphere. Each round triangulates and has a [`Stretcher`] lengthen the shortest edges of that diagram.
//! Where it fails, a seed is then moved at random, so that the next round has another structure there.
//!
//! Invariant: the seeds that are kept are those that had the least [`cost`], which may be those of the input.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::dual::{Dual, NONE};
use super::field::Field;
use super::rig::Rig;
use super::stretch::{Stretcher, cost};
use super::vertices::Vertices;
use super::{Seeds, in_order};
use crate::crust::Crust;
use crate::frame::{Frame, Vector};
use crate::{Error, Options};

/// The most triangulations.
const ROUNDS: usize = 8;

/// The work ends after this many rounds in a row that are no better than the best.
const PATIENCE: usize = 3;

/// The most edges for each cell that one round takes on. More would get in each other's way, at a far greater cost.
const LOAD: f64 = 0.3;

/// While there are more than that, only an edge that stays below this share of the goal is worth a random step.
const STUCK: f64 = 0.6;

/// The random steps that are drawn for one edge, until one is allowed.
const DRAWS: usize = 8;

/// The simplices that one thread takes at a time.
const CHUNK: usize = 4096;

/// What [`Options::with_short_edges_removed`] achieved.
///
/// An edge is short if it is below the given share of the local size. Lengths are in the units of the input.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ShortEdges {
    /// The number of short edges at first.
    pub count_before: usize,
    /// The number that are left.
    pub count_after: usize,
    /// The shortest edge of the mesh at first.
    pub shortest_before: f64,
    /// The shortest edge of the mesh now.
    pub shortest_after: f64,
}

struct Edge {
    /// In ascending order.
    vertices: [u32; 2],
    simplices: [u32; 2],
    /// Its length over its least length.
    share: f64,
}

/// The edges of one diagram.
struct Census {
    short: Vec<Edge>,
    shortest: f64,
}

/// The half of the report that is known before the cells are made.
pub(super) struct Removal {
    /// The least length for the edges of each seed; infinite for one outside.
    leasts: Vec<f64>,
    count_before: usize,
    shortest_before: f64,
}

impl Removal {
    /// Moves the seeds.
    pub(super) fn run(seeds: &mut Seeds, crust: &Crust, field: &Field, options: &Options) -> Result<Self, Error> {
        let (frame, stage) = (field.space.frame, options.control.stage("removing short edges", ROUNDS));
        let sizes = in_order(seeds.points.len(), |row| match seeds.regions[row] {
            0 => Ok(f64::INFINITY),
            region => field.radius(seeds.points[row], region),
        })?;
        let (mut rig, mut random) = (Rig::new(seeds, &sizes, crust, field)?, ChaCha8Rng::seed_from_u64(options.seed));
        let leasts = sizes.into_iter().map(|size| options.short_edge * size).collect();
        let mut removal = Self { leasts, count_before: 0, shortest_before: 0.0 };
        let (quiet, mut best) = (options.control.clone().with_progress(|_| ()), (0, f64::INFINITY));
        for round in 0..ROUNDS {
            let mut dual = Dual::new(&rig.points, |row| seeds.regions[row as usize] > 0, frame, &quiet)?;
            let (mut vertices, leasts) = (Vertices::new(&dual, crust, frame), removal.leasts_in(&dual));
            let census = Census::new(&dual, &vertices, &leasts);
            if round == 0 {
                (removal.count_before, removal.shortest_before) = (census.short.len(), census.shortest);
                best = (0, census.cost());
            }
            let goal = census.goal((LOAD * dual.wanted as f64) as usize);
            let goals = Vec::from_iter(leasts.iter().map(|least| goal * least));
            let short = census.short.iter().filter(|edge| edge.share < goal).map(|edge| edge.simplices);
            Stretcher::new(&mut dual, &mut vertices, &mut rig, &goals).run(short, &options.control)?;
            let left = Census::new(&dual, &vertices, &leasts);
            if left.cost() < best.1 {
                best = (round, left.cost());
                seeds.points.clone_from(&rig.points);
            }
            stage.advance(1)?;
            let stuck = left.short.iter().filter(|edge| edge.share < if goal < 1.0 { STUCK * goal } else { 1.0 });
            let shaken = stuck.filter_map(|edge| shake(edge, &dual, &mut rig, &mut random)).count();
            if (shaken == 0 && goal == 1.0) || round == best.0 + PATIENCE {
                break;
            }
        }
        Ok(removal)
    }

    /// Counts again in the diagram that the cells are made from.
    pub(super) fn report(&self, dual: &Dual, vertices: &Vertices, frame: Frame) -> ShortEdges {
        let after = Census::new(dual, vertices, &self.leasts_in(dual));
        ShortEdges {
            count_before: self.count_before,
            count_after: after.short.len(),
            shortest_before: frame.length_out(self.shortest_before),
            shortest_after: frame.length_out(after.shortest),
        }
    }

    fn leasts_in(&self, dual: &Dual) -> Vec<f64> {
        dual.rows.iter().map(|&row| self.leasts[row as usize]).collect()
    }
}

/// Takes a random step with one of the handles of an edge, if it finds one that is allowed.
fn shake(edge: &Edge, dual: &Dual, rig: &mut Rig, random: &mut ChaCha8Rng) -> Option<()> {
    let mut handles = Vec::new();
    for &seed in edge.simplices.iter().flat_map(|&simplex| dual.seeds_of(simplex)) {
        rig.pull(dual.rows[seed as usize], Vector::zeros(), |handle, _| handles.push(handle));
    }
    let chosen = (0..DRAWS).find_map(|_| {
        let handle = *handles.choose(random)?;
        rig.propose(handle, Vector::from_fn(|_, _| random.random_range(-1.0..1.0)) * rig.range(handle))
    })?;
    rig.apply(&chosen);
    Some(())
}

impl Census {
    fn new(dual: &Dual, vertices: &Vertices, leasts: &[f64]) -> Self {
        let count = dual.simplices.len();
        let runs = (0..count).into_par_iter().step_by(CHUNK).map(|start| {
            let (mut short, mut shortest) = (Vec::new(), f64::INFINITY);
            for at in start as u32..count.min(start + CHUNK) as u32 {
                for (slot, other) in dual.simplices[at as usize].across.into_iter().enumerate() {
                    if other == NONE || other < at {
                        continue;
                    }
                    let [a, b] = [at, other].map(|simplex| vertices.leaders[simplex as usize]);
                    let least = dual.least_on_facet(at, slot, leasts);
                    // It is infinite for an edge that only outer seeds have.
                    if a != b && least.is_finite() {
                        let length = (vertices.of(at) - vertices.of(other)).norm();
                        shortest = shortest.min(length);
                        let edge =
                            Edge { vertices: [a.min(b), a.max(b)], simplices: [at, other], share: length / least };
                        short.extend((length < least).then_some(edge));
                    }
                }
            }
            (short, shortest)
        });
        let (runs, shortest): (Vec<_>, Vec<f64>) = runs.unzip();
        let mut short = Vec::from_iter(runs.into_iter().flatten());
        short.sort_by_key(|edge| edge.vertices);
        short.dedup_by_key(|edge| edge.vertices);
        Self { short, shortest: shortest.into_iter().fold(f64::INFINITY, f64::min) }
    }

    fn cost(&self) -> f64 {
        self.short.iter().map(|edge| cost(edge.share, 1.0)).sum()
    }

    /// The share of their least lengths that at most this many edges are below, up to 1.
    fn goal(&self, count: usize) -> f64 {
        let mut shares = Vec::from_iter(self.short.iter().map(|edge| edge.share));
        if count < shares.len() { *shares.select_nth_unstable_by(count, f64::total_cmp).1 } else { 1.0 }
    }
}
