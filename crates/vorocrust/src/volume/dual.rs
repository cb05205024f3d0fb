//! The Delaunay simplices round some of the seeds, laid out for reading off Voronoi faces.
//!
//! A face is dual to an edge, and its vertices are those of the *ring* of simplices round that edge, in order.
//!
//! Invariant: seeds are renumbered along a space-filling curve, those whose cells are wanted first. Simplices are
//! positively oriented and sorted by their first seed, so work that goes cell by cell stays in the cache.

use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use delone_delaunay::{SimplexId, Status, Triangulation};
use delone_geom::{Control, Points};
use rayon::prelude::*;

use super::broken;
use crate::Error;
use crate::frame::{Frame, Vector};

/// No seed, simplex or vertex.
pub(super) const NONE: u32 = u32::MAX;

/// For the slots i and j of a tetrahedron, the slot k for which i, j, k and the last are an even permutation.
const THIRD: [[usize; 4]; 4] = [[0, 2, 3, 1], [3, 0, 0, 2], [1, 3, 0, 0], [2, 0, 1, 0]];

/// The fourth slot of a triangle holds [`NONE`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Simplex {
    pub(super) seeds: [u32; 4],
    /// The simplex opposite each seed, if there is one that has a wanted seed.
    pub(super) across: [u32; 4],
}

impl Simplex {
    /// The slot of one of its seeds, found without a branch.
    #[inline(always)]
    pub(super) fn slot(&self, seed: u32) -> usize {
        (1..4).map(|slot| slot * usize::from(self.seeds[slot] == seed)).sum::<usize>() % 4
    }

    /// The exclusive or of its seeds, from which any one follows given the others.
    #[inline(always)]
    fn checksum(&self) -> u32 {
        self.seeds.iter().fold(0, |sum, seed| sum ^ seed)
    }

    /// The seed of `other`, the simplex across `slot`, that this one lacks.
    #[inline(always)]
    pub(super) fn apex(&self, slot: usize, other: &Self) -> u32 {
        self.checksum() ^ self.seeds[slot] ^ other.checksum()
    }
}

pub(super) struct Dual {
    pub(super) dimension: usize,
    pub(super) points: Vec<Vector>,
    /// The caller's row for each seed.
    pub(super) rows: Vec<u32>,
    /// The seed for each of the caller's rows. Rows at one point share a seed.
    pub(super) numbers: Vec<u32>,
    /// The seeds below this number are wanted.
    pub(super) wanted: usize,
    /// For each wanted seed, whether it is on the convex hull.
    pub(super) is_unbounded: Vec<bool>,
    pub(super) simplices: Vec<Simplex>,
    stars: OnceLock<Stars>,
}

/// The simplices of each wanted seed.
pub(super) struct Stars {
    /// Where those of each seed start, and where those of the last end.
    starts: Vec<u32>,
    simplices: Vec<u32>,
}

/// Space that [`Dual::faces`] reuses.
#[derive(Default)]
pub(super) struct Scratch {
    edges: Vec<(u32, u32)>,
    ring: Vec<u32>,
}

impl Dual {
    /// Triangulates the points, exactly.
    pub(super) fn new(
        points: &[Vector],
        is_wanted: impl Fn(u32) -> bool,
        frame: Frame,
        control: &Control,
    ) -> Result<Self, Error> {
        let triangulation = triangulate(points, frame, control)?;
        let (mut rows, mut others, mut repeats) = (Vec::with_capacity(points.len()), Vec::new(), Vec::new());
        for row in triangulation.order() {
            match triangulation.status(row) {
                Status::Repeat(first) => repeats.push((row, first)),
                _ if is_wanted(row) => rows.push(row),
                _ => others.push(row),
            }
        }
        let (wanted, mut numbers) = (rows.len(), vec![NONE; points.len()]);
        rows.append(&mut others);
        (0..).zip(&rows).for_each(|(number, &row)| numbers[row as usize] = number);
        repeats.into_iter().for_each(|(row, first)| numbers[row as usize] = numbers[first as usize]);

        let (simplices, is_unbounded) = sorted_simplices(&triangulation, &numbers, wanted);
        let (dimension, points) = (frame.dimension, rows.iter().map(|&row| points[row as usize]).collect());
        Ok(Self { dimension, points, rows, numbers, wanted, is_unbounded, simplices, stars: OnceLock::new() })
    }

    /// They are listed on first use, which takes one thread and so is best done beside other work.
    #[inline]
    pub(super) fn stars(&self) -> &Stars {
        self.stars.get_or_init(|| {
            let wanted_of = |simplex: &Simplex| simplex.seeds.into_iter().filter(|&seed| (seed as usize) < self.wanted);
            let mut starts = ends(self.simplices.iter().flat_map(wanted_of), self.wanted);
            let mut simplices = vec![0; starts[self.wanted] as usize];
            for (at, simplex) in self.simplices.iter().enumerate().rev() {
                wanted_of(simplex).for_each(|seed| simplices[step_back(&mut starts, seed) as usize] = at as u32);
            }
            Stars { starts, simplices }
        })
    }

    /// The seeds of a simplex.
    #[inline]
    pub(super) fn seeds_of(&self, simplex: u32) -> &[u32] {
        &self.simplices[simplex as usize].seeds[..=self.dimension]
    }

    /// The least value among the seeds of a simplex other than the one in `slot`.
    #[inline]
    pub(super) fn least_on_facet(&self, simplex: u32, slot: usize, values: &[f64]) -> f64 {
        let others = self.seeds_of(simplex).iter().enumerate().filter(|&(at, _)| at != slot);
        others.map(|(_, &seed)| values[seed as usize]).fold(f64::INFINITY, |a, b| if a < b { a } else { b })
    }

    /// The simplices of a wanted seed.
    #[inline]
    pub(super) fn star(&self, seed: u32) -> &[u32] {
        let Stars { starts, simplices } = self.stars();
        &simplices[starts[seed as usize] as usize..starts[seed as usize + 1] as usize]
    }

    /// Calls `visit` with each neighbour of a bounded seed that is numbered `first` or higher, in ascending order, and
    /// with the ring of their edge, which runs as the vertices of a [`Face`](delone_geom::mesh::Face) that `seed` owns.
    #[inline]
    pub(super) fn faces(&self, seed: u32, first: u32, scratch: &mut Scratch, mut visit: impl FnMut(u32, &[u32])) {
        let Scratch { edges, ring } = scratch;
        edges.clear();
        // A neighbour comes up some five times. This catches nearly all the repeats, and the sort the rest.
        let mut recent = [NONE; 64];
        for &at in self.star(seed) {
            let simplex = &self.simplices[at as usize];
            if self.dimension == 2 {
                let other = simplex.seeds[(simplex.slot(seed) + 1) % 3];
                edges.extend((other >= first).then_some((other, at)));
                continue;
            }
            for other in simplex.seeds {
                let is_new = std::mem::replace(&mut recent[other as usize % 64], other) != other;
                if is_new & (other >= first) & (other != seed) {
                    edges.push((other, at));
                }
            }
        }
        edges.sort_unstable();
        edges.dedup_by_key(|edge| edge.0);
        for &(other, start) in &*edges {
            ring.clear();
            self.walk_ring([seed, other], start, ring);
            visit(other, ring);
        }
    }

    /// In the plane, `start` must have the edge on its right side.
    #[inline]
    fn walk_ring(&self, [a, b]: [u32; 2], start: u32, ring: &mut Vec<u32>) {
        let (mut at, mut simplex) = (start, &self.simplices[start as usize]);
        if self.dimension == 2 {
            return ring.extend([simplex.across[(simplex.slot(a) + 2) % 3], start]);
        }
        let mut behind = simplex.seeds[THIRD[simplex.slot(a)][simplex.slot(b)]];
        loop {
            ring.push(at);
            at = simplex.across[simplex.slot(behind)];
            if at == start {
                return;
            }
            behind ^= simplex.checksum() ^ a ^ b;
            simplex = &self.simplices[at as usize];
        }
    }
}

fn triangulate(points: &[Vector], frame: Frame, control: &Control) -> Result<Triangulation, Error> {
    let flat = points.iter().flat_map(|point| &point.as_slice()[..frame.dimension]).copied().collect();
    let first = points.first().copied().unwrap_or_default();
    let sites = Points::from_vec(flat, frame.dimension).map_err(|error| broken(frame, first, error))?;
    match delone_delaunay::Options::default().with_control(control.clone()).run(&sites) {
        Ok(triangulation) if triangulation.dimension() == frame.dimension => Ok(triangulation),
        Ok(_) => Err(broken(frame, first, "the seeds enclose nothing")),
        Err(delone_delaunay::Error::Cancelled(cancelled)) => Err(cancelled.into()),
        Err(error) => Err(broken(frame, first, error)),
    }
}

/// The simplices that have a wanted seed, and for each wanted seed whether it is on the hull.
fn sorted_simplices(triangulation: &Triangulation, numbers: &[u32], wanted: usize) -> (Vec<Simplex>, Vec<bool>) {
    const CHUNK: usize = 1 << 12;
    let mut ids = Vec::with_capacity(triangulation.simplex_count());
    ids.extend(triangulation.iter_simplices().map(|simplex| simplex.id()));
    let simplex = |id: SimplexId| triangulation.simplex(id).expect("it has just been listed");
    let least = |&id: &SimplexId| simplex(id).sites().fold(NONE, |least, row| least.min(numbers[row as usize]));
    let leasts = Vec::from_par_iter(ids.par_iter().with_min_len(CHUNK).map(least));
    let kept = || ids.iter().zip(&leasts).filter(|&(_, &least)| (least as usize) < wanted);
    let mut starts = ends(kept().map(|(_, &least)| least), wanted);
    let (mut places, mut sorted) =
        (vec![NONE; triangulation.simplex_id_bound()], ids[..starts[wanted] as usize].to_vec());
    for (&id, &least) in kept() {
        let place = step_back(&mut starts, least);
        (places[id.index()], sorted[place as usize]) = (place, id);
    }
    drop((ids, leasts));

    let is_unbounded = Vec::from_iter((0..wanted).map(|_| AtomicBool::new(false)));
    let copy = |&id: &SimplexId| {
        let (mut copy, simplex) = (Simplex { seeds: [NONE; 4], across: [NONE; 4] }, simplex(id));
        copy.seeds.iter_mut().zip(simplex.sites()).for_each(|(seed, row)| *seed = numbers[row as usize]);
        for (slot, neighbour) in simplex.neighbours().enumerate() {
            match neighbour {
                Some(neighbour) => copy.across[slot] = places[neighbour.id().index()],
                None => (copy.seeds.iter().filter(|&&seed| seed != copy.seeds[slot] && (seed as usize) < wanted))
                    .for_each(|&seed| is_unbounded[seed as usize].store(true, Relaxed)),
            }
        }
        copy
    };
    let simplices = sorted.par_iter().with_min_len(CHUNK).map(copy).collect();
    (simplices, is_unbounded.into_iter().map(AtomicBool::into_inner).collect())
}

/// For a counting sort of keys below `count`: where the run of each ends, and then the total.
fn ends(keys: impl Iterator<Item = u32>, count: usize) -> Vec<u32> {
    let mut ends = vec![0; count + 1];
    keys.for_each(|key| ends[key as usize] += 1);
    (0..count).for_each(|key| ends[key + 1] += ends[key]);
    ends
}

/// The last free place in the run of a key. Once all are taken, the ends have become the starts.
#[inline]
fn step_back(ends: &mut [u32], key: u32) -> u32 {
    ends[key as usize] -= 1;
    ends[key as usize]
}
