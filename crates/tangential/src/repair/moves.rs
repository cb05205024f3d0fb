//! One visit to a vertex: the three moves, from the gentlest to the harshest.

use delone_geom::kernel::{add_scaled, dot, orthonormalise};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::trial::{Move, Star, Trial};
use super::workbench::Workbench;
use crate::stars::vertices;
use crate::state::DROPPED;

/// A frame is tilted only toward one whose axes it sees within 60°; farther apart, the two are on different sheets.
const LEAST_OVERLAP: f64 = 0.5;

/// The share of its range from which a weight is drawn to break ties. It far outweighs the rounding in a file.
const SCATTER: f64 = 0.25;

/// Tilts tried at one visit. A tilt costs one star, and more of them mean fewer drops.
const MOST_TILTS: usize = 8;

/// What a visit may do. Harsher moves wait until the gentler ones have had their turn.
#[derive(Debug, Clone, Copy)]
pub(super) struct Allowed {
    tilts: usize,
    drop: bool,
    /// Whether to make a move that gains nothing, in the hope that it lets another gain.
    wander: bool,
    round: usize,
    seed: u64,
}

impl Allowed {
    /// `idle` counts the rounds just before this one that gained next to nothing.
    pub(super) fn in_round(round: usize, idle: usize, seed: u64) -> Self {
        Self { tilts: MOST_TILTS.min(2 * round), drop: round >= 3 && idle > 0, wander: round > 0, round, seed }
    }
}

/// Random numbers of its own for each visit, so that the order of visits does not matter.
fn generator(seed: u64, round: usize, vertex: u32) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream((round as u64) << 32 | u64::from(vertex));
    rng
}

impl<const K: usize, const N: usize> Workbench<'_, '_, K, N> {
    /// The first move that gains, or else one that loses nothing.
    pub(super) fn visit(&mut self, vertex: u32, allowed: Allowed) -> Option<Trial<K, N>> {
        let mut rng = generator(allowed.seed, allowed.round, vertex);
        let mut level = Vec::new();
        for turn in 0..allowed.tilts + 2 {
            let trial = match turn {
                0 => self.try_weight(vertex, allowed.wander, &mut rng),
                _ if turn <= allowed.tilts => self.try_tilt(vertex, &mut rng),
                _ if allowed.drop => self.try_drop(vertex).filter(|trial| trial.gain > 0),
                _ => None,
            };
            match trial {
                Some(trial) if trial.gain > 0 => return Some(trial),
                trial => level.extend(trial.filter(|trial| trial.gain == 0)),
            }
        }
        (allowed.wander && !level.is_empty()).then(|| level.swap_remove(rng.random_range(0..level.len())))
    }

    /// The least harmful drop among the vertices of a conflict at `vertex`, even if it raises the discord.
    pub(super) fn sacrifice(&mut self, vertex: u32) -> Option<Trial<K, N>> {
        let simplex = self.conflicts.at(vertex).first()?;
        vertices(simplex).iter().filter_map(|&other| self.try_drop(other)).max_by_key(|trial| trial.gain)
    }

    /// A weight drawn at random from the lower part of the vertex's range.
    pub(super) fn random_weight(&mut self, vertex: u32, seed: u64) -> f64 {
        self.weight_range(vertex) * generator(seed, usize::MAX, vertex).random_range(0.0..SCATTER)
    }

    fn try_weight(&mut self, vertex: u32, wander: bool, rng: &mut ChaCha8Rng) -> Option<Trial<K, N>> {
        let (weight, affected) = self.sweep(vertex, wander, rng)?;
        let stars = affected.into_iter().map(|other| self.star_with(other, (vertex, weight))).collect();
        Trial::new(self.state, vertex, Move::Weight(weight), stars)
    }

    /// Turns the frame part of the way toward that of a vertex that it disagrees with. Only its own star changes.
    fn try_tilt(&mut self, vertex: u32, rng: &mut ChaCha8Rng) -> Option<Trial<K, N>> {
        let state = self.state;
        let simplex = self.conflicts.at(vertex).choose(rng)?;
        let held = state.stars.holds(vertex, simplex);
        let opposed = vertices(simplex).iter().copied().filter(|&other| state.stars.holds(other, simplex) != held);
        let rival = *opposed.collect::<Vec<_>>().choose(rng)?;
        let target = state.sample.space.carry(state.frame(rival), rival, vertex);

        let (share, d) = (rng.random_range(0.2..1.0), state.sample.space.dimension());
        let mut frame = vec![0.0; target.len()];
        for (j, axis) in state.frame(vertex).chunks_exact(d).enumerate() {
            let (basis, turned) = frame[..(j + 1) * d].split_at_mut(j * d);
            target.chunks_exact(d).for_each(|toward| add_scaled(turned, share * dot(axis, toward), toward));
            if dot(turned, axis) < share * LEAST_OVERLAP * LEAST_OVERLAP {
                return None;
            }
            add_scaled(turned, 1.0 - share, axis);
            if orthonormalise(turned, basis) < LEAST_OVERLAP {
                return None;
            }
        }
        let sites = self.chart(vertex).iter();
        let chart: Vec<_> =
            sites.map(|site| self.scratch.builder.project(&state.sample, vertex, &frame, site.vertex)).collect();
        let star = self.star_in(vertex, &frame, &chart, (vertex, state.weights[vertex as usize]));
        Trial::new(state, vertex, Move::Tilt { frame, chart }, vec![star])
    }

    /// Only the stars that name the vertex change, and each of their simplices with it is in its star or in conflict.
    fn try_drop(&mut self, vertex: u32) -> Option<Trial<K, N>> {
        let named = self.state.stars.of(vertex).iter().chain(self.conflicts.at(vertex)).flat_map(vertices);
        let mut others: Vec<u32> = named.copied().filter(|&other| other != vertex).collect();
        others.sort_unstable();
        others.dedup();
        let mut stars: Vec<_> = others.into_iter().map(|other| self.star_with(other, (vertex, DROPPED))).collect();
        stars.push(Star { vertex, simplices: Vec::new(), open: false });
        Trial::new(self.state, vertex, Move::Drop, stars)
    }
}
