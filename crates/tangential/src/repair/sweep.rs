//! The best weight for a vertex, from one sweep over its forbidden intervals (Boissonnat and Ghosh, section 3.1).
//!
//! As the weight t of p grows, the orthocentre of a simplex moves along a line in each tangent space, so each other
//! site's claim on it is linear in t, and the simplex is in each star for one interval of t: its *lifetime* there.
//! Weights that are in the lifetimes at some of its vertices but not at all are forbidden. A lifetime ends where a
//! further site becomes orthogonal, and the simplices that then appear are faces of the simplex joined to that site;
//! following these ends from the simplices of p finds the paper's candidates.
//!
//! The sweep is in plain floating point and only proposes: the stars that judge its proposal are exact.

use delone_geom::kernel::{dot, with_simd};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::trial::discord;
use super::workbench::Workbench;
use crate::chart::Site;
use crate::star::safe_squared_distance;
use crate::stars::{NO_VERTEX, Simplex, sorted, vertices};
use crate::state::is_outside;

/// A free interval narrower than this share of the range may be an effect of rounding.
const NARROWEST: f64 = 1e-6;

/// Candidates are followed up to this many times the simplices that the sweep starts from.
const MOST_CANDIDATES: usize = 8;

/// When a simplex is in one star, in shares of the largest weight, and the sites that end that on either side.
#[derive(Debug, Clone, Copy)]
struct Lifetime {
    span: [f64; 2],
    ended_by: [u32; 2],
}

const NEVER: Lifetime = Lifetime { span: [0.0, 0.0], ended_by: [NO_VERTEX; 2] };

impl Lifetime {
    fn covers(&self, at: f64) -> bool {
        self.span[0] <= at && at < self.span[1]
    }
}

#[derive(Debug, Default)]
pub(super) struct SweepScratch<const N: usize> {
    candidates: Vec<Simplex<N>>,
    seen: FxHashSet<Simplex<N>>,
    /// For each candidate, at each of its vertices.
    lifetimes: Vec<[Lifetime; N]>,
    /// Where the total discord changes, and by how much.
    events: Vec<(f64, i32)>,
}

impl<const K: usize, const N: usize> Workbench<'_, '_, K, N> {
    /// A better weight for `vertex`, or with `wander` an equally good one, and the vertices whose stars it changes.
    pub(super) fn sweep(&mut self, vertex: u32, wander: bool, rng: &mut ChaCha8Rng) -> Option<(f64, Vec<u32>)> {
        let state = self.state;
        let range = self.weight_range(vertex);
        let mut scratch = std::mem::take(&mut self.scratch.sweep);
        let promising = range > 0.0
            && with_simd(
                #[inline(always)]
                || self.follow_candidates(vertex, range, wander, &mut scratch),
            );
        let present = state.weights[vertex as usize] / range;
        let chosen = promising.then(|| scratch.choose(present, state.dimension() + 1, wander, rng)).flatten();
        let result = chosen.map(|share| {
            let mut affected = vec![vertex];
            for (simplex, lifetimes) in scratch.candidates.iter().zip(&scratch.lifetimes) {
                let all = vertices(simplex).iter().zip(lifetimes);
                affected.extend(
                    all.filter(|&(&at, life)| life.covers(share) != state.stars.holds(at, simplex)).map(|x| *x.0),
                );
            }
            affected.sort_unstable();
            affected.dedup();
            (share * range, affected)
        });
        self.scratch.sweep = scratch;
        result
    }

    /// Finds the candidates and their lifetimes. Stops early, with `false`, if no weight affects a conflict.
    #[inline(always)]
    fn follow_candidates(&mut self, vertex: u32, range: f64, wander: bool, scratch: &mut SweepScratch<N>) -> bool {
        let SweepScratch { candidates, seen, lifetimes, .. } = scratch;
        let (doubted, star) = (self.conflicts.at(vertex), self.state.stars.of(vertex));
        seen.clear();
        lifetimes.clear();
        candidates.clear();
        candidates.extend(doubted.iter().chain(star).filter(|&&simplex| seen.insert(simplex)));
        let (most, mut promising) = (MOST_CANDIDATES * candidates.len(), wander);
        while let Some(&simplex) = candidates.get(lifetimes.len()) {
            if lifetimes.len() == doubted.len() && !promising {
                return false;
            }
            let mut lives = [NEVER; N];
            let is_outside = self.state.has_boundary && is_outside(&self.state.surroundings, &simplex);
            for (life, &at) in lives.iter_mut().zip(vertices(&simplex)).filter(|_| !is_outside) {
                *life = self.lifetime(at, &simplex, vertex, range);
            }
            for ender in lives.iter().flat_map(|life| life.ended_by).filter(|&ender| ender != NO_VERTEX) {
                promising = true;
                for left_out in 0..if candidates.len() < most { vertices(&simplex).len() } else { 0 } {
                    let mut face = simplex;
                    face[left_out] = ender;
                    candidates.extend(Some(sorted(face)).filter(|&face| seen.insert(face)));
                }
            }
            lifetimes.push(lives);
        }
        self.work += lifetimes.len().div_ceil(star.len().max(1)) as u64;
        promising
    }

    /// The lifetime of `simplex` in the star of `at`, as the weight of `moving` goes from 0 to `range`.
    #[inline(always)]
    fn lifetime(&mut self, at: u32, simplex: &Simplex<N>, moving: u32, range: f64) -> Lifetime {
        let (state, k) = (self.state, self.state.dimension());
        let weights = |vertex: u32| if vertex == moving { [0.0, range] } else { [state.weights[vertex as usize]; 2] };
        let own = weights(at);
        let offsets = |site: &Site<K>| {
            let theirs = weights(site.vertex);
            [site.squared - theirs[0] + own[0], site.squared - theirs[1] + own[1]]
        };

        let (chart, mut normals, mut centres) = (self.chart(at), [[0.0; K]; K], [[0.0; 2]; K]);
        for (row, &other) in vertices(simplex).iter().filter(|&&other| other != at).enumerate() {
            let site = match chart.iter().find(|site| site.vertex == other) {
                Some(&site) => site,
                None => self.scratch.builder.project(&state.sample, at, state.frame(at), other),
            };
            (normals[row], centres[row]) = (site.normal, offsets(&site));
        }
        solve(&mut normals, &mut centres, k);
        let centres: [[f64; K]; 2] = [0, 1].map(|end| centres.map(|centre| centre[end]));
        let squared_radius = dot(&centres[0], &centres[0]).max(dot(&centres[1], &centres[1]));
        if !squared_radius.is_finite() {
            return NEVER;
        }

        let safe = safe_squared_distance(squared_radius, state.heaviest.max(range) - own[0]);
        let mut life = Lifetime { span: [0.0, 1.0], ended_by: [NO_VERTEX; 2] };
        for site in chart.iter().take_while(|site| site.squared <= safe) {
            let offsets = offsets(site);
            let room = [0, 1].map(|end| offsets[end] - dot(&site.normal, &centres[end]));
            if (room[0] < 0.0 || room[1] < 0.0) && !simplex.contains(&site.vertex) {
                if room[0] < 0.0 && room[1] < 0.0 {
                    return NEVER;
                }
                let (crossing, side) = (room[0] / (room[0] - room[1]), usize::from(room[1] < 0.0));
                if (crossing < life.span[side]) == (side == 1) {
                    (life.span[side], life.ended_by[side]) = (crossing, site.vertex);
                }
            }
        }
        if life.span[0] < life.span[1] { life } else { NEVER }
    }
}

impl<const N: usize> SweepScratch<N> {
    /// The middle of an interval of least discord, other than the one that the `present` weight is in.
    fn choose(&mut self, present: f64, size: usize, wander: bool, rng: &mut ChaCha8Rng) -> Option<f64> {
        self.events.clear();
        for lives in &self.lifetimes {
            let first = self.events.len();
            let ends = lives.iter().filter(|life| life.span[0] < life.span[1]);
            if ends.clone().all(|life| life.span == [0.0, 1.0]) {
                continue;
            }
            self.events.extend(ends.flat_map(|life| [(life.span[0], 1), (life.span[1], -1)]));
            self.events[first..].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let mut holders = 0;
            for (_, step) in &mut self.events[first..] {
                let before = holders;
                holders += *step;
                *step = discord(holders, size) - discord(before, size);
            }
        }
        self.events.push((1.0, 0));
        self.events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let (mut start, mut level, mut present_level) = (0.0, 0, i32::MAX);
        let (mut best_level, mut best_width, mut best) = (i32::MAX, 0.0, None);
        for &(end, step) in &self.events {
            let width = end - start;
            if width > NARROWEST {
                // A weight at the very end of an interval is on a tie, and any free interval is better.
                if (start..end).contains(&present) && (present - start > NARROWEST || start == 0.0) {
                    present_level = level;
                } else if level <= best_level {
                    // Among equals, each is chosen in proportion to its width.
                    best_width = if level < best_level { width } else { best_width + width };
                    best_level = level;
                    if rng.random::<f64>() * best_width < width {
                        best = Some(start + width * rng.random_range(0.35..0.65));
                    }
                }
            }
            (start, level) = (end, level + step);
        }
        best.filter(|_| best_level < present_level || wander && best_level == present_level)
    }
}

/// Solves k equations for M right-hand sides in place. A singular system gives values that are not finite.
#[inline(always)]
pub(super) fn solve<const K: usize, const M: usize>(matrix: &mut [[f64; K]; K], sides: &mut [[f64; M]; K], k: usize) {
    for column in 0..k {
        let larger =
            |best: usize, row: usize| if matrix[row][column].abs() > matrix[best][column].abs() { row } else { best };
        let pivot = (column + 1..k).fold(column, larger);
        matrix.swap(column, pivot);
        sides.swap(column, pivot);
        let inverse = 1.0 / matrix[column][column];
        let (unit, side) = (matrix[column].map(|x| x * inverse), sides[column].map(|x| x * inverse));
        for row in 0..k {
            let factor = matrix[row][column];
            matrix[row] = std::array::from_fn(|c| matrix[row][c] - factor * unit[c]);
            sides[row] = std::array::from_fn(|end| sides[row][end] - factor * side[end]);
        }
        (matrix[column], sides[column]) = (unit, side);
    }
}
