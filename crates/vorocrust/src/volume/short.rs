//! Fewer short edges, by small moves of the free seeds. The cells stay Voronoi cells, since only seeds are moved.
//!
//! An edge joins the vertices of two neighbouring simplices, so it depends on d + 2 seeds, and it is short when those
//! are nearly on one sphere. Each round triangulates, counts, and has [`stretch`] lengthen the edges of that diagram.
//!
//! Invariant: a seed stays within a ball round its first place that meets no ball of the crust, and so in its region.
//! The seeds of the best round are kept, and the first round is the input.

use delone_geom::Control;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::dual::{Dual, NONE};
use super::field::Field;
use super::stretch::{Tether, stretch};
use super::vertices::Vertices;
use super::{Seeds, joined};
use crate::crust::Crust;
use crate::frame::Vector;
use crate::{Error, Options};

/// The most triangulations.
const ROUNDS: usize = 12;

/// The work ends after this many rounds in a row that are no better than the best.
const PATIENCE: usize = 3;

/// How far a seed may stray, in radii: the first of these that keeps it clear of the balls. Random seeds stay at least
/// a third of their distance apart.
const LEASHES: [f64; 3] = [0.33, 0.15, 0.05];

/// How near a seed may come to the centre of a ball, in radii.
const CLEARANCE: f64 = 1.05;

/// The seeds or simplices that one thread takes at a time.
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
    /// How many of those that are left lie between boundary seeds and given seeds alone, which are never moved.
    pub count_fixed: usize,
    /// The shortest edge of the mesh at first.
    pub shortest_before: f64,
    /// The shortest edge of the mesh now.
    pub shortest_after: f64,
}

/// The edges of one diagram.
struct Census {
    /// Each as two neighbouring simplices.
    short: Vec<[u32; 2]>,
    fixed: usize,
    shortest: f64,
    /// The sum over the short edges of the logarithm of the factor that each is short by. Unlike the count, it rises
    /// when an edge that was short already nearly vanishes.
    cost: f64,
}

pub(super) fn remove(seeds: &mut Seeds, crust: &Crust, field: &Field, options: &Options) -> Result<ShortEdges, Error> {
    let (frame, stage) = (field.space.frame, options.control.stage("removing short edges", ROUNDS));
    let quiet: Control = options.control.clone().with_progress(|_| ());
    let mut tethers = tethers(seeds, field, options.short_edge)?;
    let (mut points, mut best, mut before) = (seeds.points.clone(), None::<(usize, Census)>, (0, 0.0));
    for round in 0..ROUNDS {
        let mut dual = Dual::new(&points, |row| seeds.regions[row as usize] > 0, frame, &quiet)?;
        let vertices = Vertices::new(&dual, crust, frame);
        let census = Census::new(&dual, &vertices, &tethers, seeds.first_free);
        let (is_done, mut was_shaken) = (census.short.len() == census.fixed, false);
        if round == 0 {
            before = (census.short.len(), census.shortest);
            was_shaken = pin_or_shake(&dual, &vertices, &census, &mut tethers, &mut points, options.seed);
        }
        if best.as_ref().is_none_or(|(_, best)| census.cost < best.cost) {
            if round > 0 {
                seeds.points.clone_from(&points);
            }
            best = Some((round, census));
        }
        stage.advance(1)?;
        if is_done || round + 1 == ROUNDS || best.as_ref().is_some_and(|(at, _)| round >= at + PATIENCE) {
            break;
        }
        if !was_shaken {
            let sorted = Vec::from_iter(dual.rows.iter().map(|&row| tethers[row as usize]));
            stretch(&mut dual, &vertices, &sorted, &options.control)?;
            dual.rows.iter().zip(&dual.points).for_each(|(&row, &point)| points[row as usize] = point);
        }
    }
    let (_, after) = best.expect("the first round is the best until there is another");
    Ok(ShortEdges {
        count_before: before.0,
        count_after: after.short.len(),
        count_fixed: after.fixed,
        shortest_before: frame.length_out(before.1),
        shortest_after: frame.length_out(after.shortest),
    })
}

fn tethers(seeds: &Seeds, field: &Field, share: f64) -> Result<Vec<Tether>, Error> {
    let tether = |row: usize| {
        let (home, region) = (seeds.points[row], seeds.regions[row]);
        let radius = if region == 0 { f64::INFINITY } else { field.radius(home, region)? };
        let mut leashes = LEASHES.into_iter().filter(|_| row >= seeds.first_free).map(|leash| leash * radius);
        let leash = leashes.find(|&leash| field.is_clear(home, CLEARANCE, leash)).unwrap_or(0.0);
        Ok(Tether { home, leash, least_edge: share * radius })
    };
    let count = seeds.points.len();
    joined(
        (0..count).into_par_iter().step_by(CHUNK).map(|at| (at..count.min(at + CHUNK)).map(tether).collect()).collect(),
    )
}

/// The least move of a seed on a merged vertex, as on a lattice, would split that into short edges. Such a seed is
/// pinned, unless it has a part in a short edge: then it is moved well away at random. Says whether any was.
fn pin_or_shake(
    dual: &Dual,
    vertices: &Vertices,
    census: &Census,
    tethers: &mut [Tether],
    points: &mut [Vector],
    seed: u64,
) -> bool {
    let mut is_needed = vec![false; dual.points.len()];
    let short = census.short.as_flattened().iter();
    short.flat_map(|&simplex| dual.seeds_of(simplex)).for_each(|&seed| is_needed[seed as usize] = true);
    let (mut random, mut was_shaken) = (ChaCha8Rng::seed_from_u64(seed), false);
    for at in 0..dual.wanted {
        let row = dual.rows[at] as usize;
        let is_merged = |&simplex: &u32| vertices.leaders[simplex as usize] != simplex;
        if tethers[row].leash == 0.0 || !dual.star(at as u32).iter().any(is_merged) {
            continue;
        }
        if is_needed[at] {
            let offset =
                Vector::from_fn(|axis, _| if axis < dual.dimension { random.random_range(-0.5..0.5) } else { 0.0 });
            (points[row], was_shaken) = (points[row] + offset * tethers[row].leash, true);
        } else {
            tethers[row].leash = 0.0;
        }
    }
    was_shaken
}

impl Census {
    fn new(dual: &Dual, vertices: &Vertices, tethers: &[Tether], first_free: usize) -> Self {
        let count = dual.simplices.len();
        let runs = (0..count).into_par_iter().step_by(CHUNK).map(|start| {
            let (mut short, mut shortest) = (Vec::new(), f64::INFINITY);
            for at in start as u32..count.min(start + CHUNK) as u32 {
                for (slot, other) in dual.simplices[at as usize].across.into_iter().enumerate() {
                    if other == NONE || other < at {
                        continue;
                    }
                    let ends = [at, other].map(|simplex| vertices.leaders[simplex as usize]);
                    let least = dual.least_on_facet(at, slot, |seed| tethers[dual.rows[seed] as usize].least_edge);
                    // It is infinite for an edge that only outer seeds have.
                    if ends[0] != ends[1] && least.is_finite() {
                        let length = (vertices.of(at) - vertices.of(other)).norm();
                        shortest = shortest.min(length);
                        let key = [ends[0].min(ends[1]), ends[0].max(ends[1])];
                        short.extend((length < least).then(|| (key, [at, other], (least / length).ln())));
                    }
                }
            }
            (short, shortest)
        });
        let (runs, shortest): (Vec<_>, Vec<f64>) = runs.unzip();
        let mut short = runs.concat();
        short.sort_by_key(|edge| edge.0);
        let is_free = |&seed: &u32| dual.rows[seed as usize] as usize >= first_free;
        let is_fixed = |pair: &[u32; 2]| !pair.iter().flat_map(|&simplex| dual.seeds_of(simplex)).any(is_free);
        let edges = || short.chunk_by(|a, b| a.0 == b.0);
        Self {
            short: edges().map(|same| same[0].1).collect(),
            fixed: edges().filter(|same| same.iter().all(|edge| is_fixed(&edge.1))).count(),
            shortest: shortest.into_iter().fold(f64::INFINITY, f64::min),
            cost: edges().map(|same| same[0].2).sum(),
        }
    }
}
