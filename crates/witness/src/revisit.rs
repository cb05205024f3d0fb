//! The later rounds: new weights at the landmarks where the complex is not yet a manifold.
//!
//! The witnesses say exactly which weights are bad. As the weight of p grows, p takes the j-th place at a witness at
//! one threshold. So a simplex with p has a witness above some weight, one without p below some weight, and a simplex is
//! in the complex for the interval on which it and all its faces have one. A visit takes a weight at which the ridges
//! are least far from having two sides each.

use delone_geom::Cancelled;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Options;
use crate::key::Key;
use crate::ledger::{Ledger, faulty};
use crate::witnesses::{Cell, Ranking};

/// The rounds end after this many in which the faulty landmarks do not fall by a sixteenth: few while they are more
/// than half of all, as they are with too few witnesses, and many for the last ones.
const IDLE_ROUNDS: [usize; 2] = [8, 80];

/// The weights between which a simplex has a witness, or is in the complex.
type Span = [f64; 2];

/// The weights of the visited landmark at which witnesses come to vouch for a simplex with it, or cease to for one
/// without it.
#[derive(Default)]
struct Thresholds(Vec<f64>);

impl Thresholds {
    fn witnesses(&self, is_with: bool, weight: f64) -> u32 {
        self.0.iter().filter(|&&threshold| (weight > threshold) == is_with).count() as u32
    }
}

struct Revisit<'a> {
    cells: &'a [Cell],
    /// For each landmark, the cells that have a witness which keeps it.
    cells_of: Vec<Vec<u32>>,
    ledger: Ledger,
    /// For each landmark, the ridges and highest simplices at it that have ever had a witness.
    stars: Vec<Vec<Key>>,
    rng: ChaCha8Rng,
}

/// Improves the `weights`, which the `ledger` is of. Returns the number of rounds.
pub(crate) fn run(
    cells: &[Cell],
    ledger: Ledger,
    caps: &[f64],
    weights: &mut [f64],
    options: &Options,
) -> Result<usize, Cancelled> {
    let (count, mut cells_of) = (caps.len(), vec![Vec::new(); caps.len()]);
    for (at, cell) in (0..).zip(cells) {
        for near in cell.witnesses().flatten() {
            let list: &mut Vec<u32> = &mut cells_of[near.landmark as usize];
            list.extend((list.last() != Some(&at)).then_some(at));
        }
    }
    let (known, rng): (Vec<Key>, _) =
        (ledger.entries.keys().copied().collect(), ChaCha8Rng::seed_from_u64(options.seed));
    let mut state = Revisit { cells, cells_of, ledger, stars: vec![Vec::new(); count], rng };
    known.into_iter().chain((0..count as u32).map(|vertex| Key::EMPTY.with(vertex))).for_each(|key| state.list(key));

    let stage = options.control.stage("rounds", options.rounds);
    let (mut current, mut least, mut record, mut idle) = (weights.to_vec(), usize::MAX, usize::MAX, 0);
    for round in 0.. {
        let mut waiting = faulty(&state.ledger.complex(count));
        if waiting.len() < least {
            least = waiting.len();
            weights.copy_from_slice(&current);
        }
        (record, idle) = if least < record - record / 16 { (least, 0) } else { (record, idle + 1) };
        if least == 0 || round == options.rounds || idle == IDLE_ROUNDS[usize::from(2 * least <= count)] {
            return Ok(round);
        }
        waiting.shuffle(&mut state.rng);
        for landmark in waiting {
            options.control.check()?;
            current[landmark as usize] = state.visit(landmark, caps[landmark as usize], &current);
        }
        stage.advance(1)?;
    }
    Ok(options.rounds)
}

impl Revisit<'_> {
    fn list(&mut self, key: Key) {
        if key.len() >= self.ledger.dimension {
            key.vertices().iter().for_each(|&vertex| self.stars[vertex as usize].push(key));
        }
    }

    /// Chooses a weight for a landmark, and brings the ledger up to date with it.
    fn visit(&mut self, landmark: u32, cap: f64, weights: &[f64]) -> f64 {
        let (present, affected) = (weights[landmark as usize], self.thresholds(landmark, cap, weights));
        let mut spans: FxHashMap<Key, Span> = FxHashMap::default();
        for (&key, thresholds) in &affected {
            if !self.ledger.entries.contains_key(&key) {
                self.list(key);
            }
            let (is_with, entry) = (key.vertices().contains(&landmark), self.ledger.entries.entry(key).or_default());
            entry.witnesses = entry.witnesses.saturating_sub(thresholds.witnesses(is_with, present));
            let each = thresholds.0.iter().copied();
            let span = if is_with { [each.fold(cap, f64::min), cap] } else { [0.0, each.fold(0.0, f64::max)] };
            spans.extend((entry.witnesses == 0).then_some((key, span)));
        }
        let chosen = self.choose(&spans, cap).unwrap_or(present);
        for (&key, thresholds) in &affected {
            let is_with = key.vertices().contains(&landmark);
            self.ledger.entries.entry(key).or_default().witnesses += thresholds.witnesses(is_with, chosen);
        }
        chosen
    }

    /// The thresholds that are within the range of the weight. The other witnesses never change their minds.
    fn thresholds(&self, landmark: u32, cap: f64, weights: &[f64]) -> FxHashMap<Key, Thresholds> {
        let mut affected: FxHashMap<Key, Thresholds> = FxHashMap::default();
        for near in self.cells_of[landmark as usize].iter().flat_map(|&cell| self.cells[cell as usize].witnesses()) {
            let Some(own) = near.iter().find(|one| one.landmark == landmark) else { continue };
            let others = near.iter().filter(|one| one.landmark != landmark);
            let mut before = Key::EMPTY;
            for (rank, other) in Ranking::of(others, weights, self.ledger.dimension + 1).best().iter().enumerate() {
                let threshold = own.power - other.power;
                if rank > 0 && (0.0..cap).contains(&threshold) {
                    for last in [landmark, other.landmark] {
                        affected.entry(before.with(last)).or_default().0.push(threshold);
                    }
                }
                before = before.with(other.landmark);
            }
        }
        affected
    }

    /// The weights at which a simplex is in the complex, given the `spans` of those that depend on the weight.
    fn lifetime(&self, key: Key, spans: &FxHashMap<Key, Span>, cap: f64) -> Span {
        let is_witnessed = key.len() == 1 || self.ledger.entries.get(&key).is_some_and(|entry| entry.witnesses > 0);
        let own = if is_witnessed { [0.0, cap] } else { spans.get(&key).copied().unwrap_or([cap, 0.0]) };
        let faces = key.facets().filter(|face| face.len() > 1 && own[0] < own[1]);
        faces.map(|face| self.lifetime(face, spans, cap)).fold(own, |a, b| [a[0].max(b[0]), a[1].min(b[1])])
    }

    /// A weight near the middle of one of the stretches with the fewest missing and surplus sides.
    fn choose(&mut self, spans: &FxHashMap<Key, Span>, cap: f64) -> Option<f64> {
        let touched: FxHashSet<u32> = spans.keys().flat_map(Key::vertices).copied().collect();
        let nearby: FxHashSet<Key> = touched.iter().flat_map(|&vertex| &self.stars[vertex as usize]).copied().collect();
        let lives = nearby.iter().map(|&key| (key, self.lifetime(key, spans, cap)));
        let (tops, ridges): (Vec<_>, Vec<_>) =
            lives.filter(|(_, life)| life[0] < life[1]).partition(|(key, _)| key.len() > self.ledger.dimension);
        // A ridge that is there lacks two sides, and each simplex on it gives it one.
        let mut changes: FxHashMap<Key, Vec<(f64, i32)>> =
            ridges.into_iter().map(|(key, [from, to])| (key, vec![(from, -2), (to, 2)])).collect();
        for (top, [from, to]) in tops {
            top.facets().for_each(|ridge| {
                changes.get_mut(&ridge).into_iter().for_each(|list| list.extend([(from, 1), (to, -1)]))
            });
        }
        let mut events = vec![(cap, 0)];
        for mut list in changes.into_values() {
            list.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut surplus: i32 = 0;
            for same in list.chunk_by(|a, b| a.0 == b.0) {
                let before = surplus;
                surplus += same.iter().map(|change| change.1).sum::<i32>();
                events.extend((surplus.abs() != before.abs()).then_some((same[0].0, surplus.abs() - before.abs())));
            }
        }
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut start, mut cost, mut stretches) = (0.0, 0, Vec::new());
        for (end, step) in events {
            stretches.extend((end > start).then_some((cost, start, end - start)));
            (start, cost) = (end, cost + step);
        }
        let least = stretches.iter().map(|stretch| stretch.0).min()?;
        stretches.retain(|stretch| stretch.0 == least);
        let &(_, start, width) = stretches.choose(&mut self.rng)?;
        Some(start + width * self.rng.random_range(0.1..0.9))
    }
}
