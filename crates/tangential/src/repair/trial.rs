//! A move that has been tried but not made, and what it would gain.

use crate::chart::Site;
use crate::stars::{Simplex, differences, vertices};
use crate::state::State;

#[derive(Debug)]
pub(super) enum Move<const K: usize> {
    Weight(f64),
    Tilt { frame: Vec<f64>, chart: Vec<Site<K>> },
    Drop,
}

#[derive(Debug)]
pub(super) struct Star<const N: usize> {
    pub(super) vertex: u32,
    pub(super) simplices: Vec<Simplex<N>>,
    pub(super) open: bool,
}

#[derive(Debug)]
pub(super) struct Trial<const K: usize, const N: usize> {
    pub(super) vertex: u32,
    pub(super) change: Move<K>,
    /// The stars that the move affects, as they would be.
    pub(super) stars: Vec<Star<N>>,
    /// The fall in total discord.
    pub(super) gain: i32,
    /// The simplices that enter or leave a star.
    changed: Vec<(Simplex<N>, i32)>,
}

/// The pairs of vertices that disagree about a simplex that `holders` of its `size` vertices hold.
///
/// Unlike a count of inconsistent simplices, it falls as a minority comes round, and so shows the way to agreement.
pub(super) fn discord(holders: i32, size: usize) -> i32 {
    holders * (size as i32 - holders)
}

impl<const K: usize, const N: usize> Trial<K, N> {
    /// `None` if the move opens a star: a hole has no inconsistent simplices, but is no cure.
    pub(super) fn new(state: &State<'_, K, N>, vertex: u32, change: Move<K>, stars: Vec<Star<N>>) -> Option<Self> {
        if stars.iter().any(|star| star.open && !state.open[star.vertex as usize]) {
            return None;
        }
        let mut changed = Vec::new();
        for star in &stars {
            let note = |simplex: &Simplex<N>, entered| changed.push((*simplex, if entered { 1 } else { -1 }));
            differences(state.stars.of(star.vertex), &star.simplices, note);
        }
        changed.sort_unstable();
        let gain_on = |run: &[(Simplex<N>, i32)]| {
            let (before, size) = (state.stars.holders(&run[0].0) as i32, state.dimension() + 1);
            discord(before, size) - discord(before + run.iter().map(|change| change.1).sum::<i32>(), size)
        };
        let gain = changed.chunk_by(|a, b| a.0 == b.0).map(gain_on).sum();
        Some(Self { vertex, change, stars, gain, changed })
    }

    /// The vertices on whose stars and weights the outcome rests.
    pub(super) fn ground(&self) -> impl Iterator<Item = u32> {
        let of_changed = self.changed.iter().flat_map(|(simplex, _)| vertices(simplex)).copied();
        self.stars.iter().map(|star| star.vertex).chain(of_changed)
    }
}
