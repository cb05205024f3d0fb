//! Which simplices share each ridge, a ridge being a face of one dimension less than the complex.
//!
//! Invariant: the sides on one ridge form a ring, in ascending order, and each side points to the next. So the side of
//! an open ridge points to itself, and the two sides of an ordinary ridge point to each other.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::incidence::{Corner, Incidence, without};
use crate::key::{Key, with_key};
use crate::{BLOCK, Error, with_width};

#[derive(Debug, Clone)]
pub(crate) struct Adjacency {
    width: usize,
    next: Vec<u32>,
    pub(crate) ridge_count: usize,
    /// The sides that have no other on their ridge.
    pub(crate) open: Vec<Corner>,
    /// The first side of each ridge that has more than two.
    pub(crate) branching: Vec<Corner>,
}

/// What a block of vertices found at the ridges of which they are the least vertex.
#[derive(Default)]
struct Found {
    ridge_count: usize,
    open: Vec<Corner>,
    branching: Vec<Corner>,
    /// Simplices, each with an earlier one that it repeats.
    repeats: Vec<(usize, usize)>,
}

impl Adjacency {
    /// Fails if a simplex is listed twice.
    pub(crate) fn new(incidence: &Incidence) -> Result<Self, Error> {
        let width = incidence.width;
        let next = (0..incidence.len() * width).into_par_iter().with_min_len(16 * BLOCK);
        let next: Vec<_> = next.map(|_| AtomicU32::new(0)).collect();
        let blocks: Vec<Found> = incidence
            .vertex_blocks()
            .map(|vertices| match width {
                1 => repeated_points(incidence, vertices),
                _ => with_width!(width = width => with_key!(width - 1, join_sides(incidence, width, vertices, &next))),
            })
            .collect();
        if let Some(&(simplex, first)) = blocks.iter().flat_map(|found| &found.repeats).min() {
            return Err(Error::RepeatedSimplex { simplex, first });
        }
        Ok(Self {
            width,
            next: next.into_iter().map(AtomicU32::into_inner).collect(),
            ridge_count: blocks.iter().map(|found| found.ridge_count).sum(),
            open: blocks.iter().flat_map(|found| &found.open).copied().collect(),
            branching: blocks.iter().flat_map(|found| &found.branching).copied().collect(),
        })
    }

    /// The next side on the same ridge. Points have no ridges, and must not be asked.
    #[inline]
    pub(crate) fn next(&self, side: Corner) -> Corner {
        Corner(self.next[side.index(self.width)])
    }

    /// [`next`](Self::next) for each side of a simplex. `width` is passed so that it can be a constant.
    #[inline(always)]
    pub(crate) fn around(&self, simplex: usize, width: usize) -> &[u32] {
        &self.next[simplex * width..][..width]
    }

    /// Whether the ridge of a side and the next one has no third.
    #[inline]
    pub(crate) fn is_unbranched(&self, side: Corner, next: Corner) -> bool {
        self.branching.is_empty() || self.next(next) == side
    }

    /// All sides on the same ridge.
    pub(crate) fn ring(&self, side: Corner) -> impl Iterator<Item = Corner> {
        std::iter::successors(Some(side), move |&at| Some(self.next(at)).filter(|&next| next != side))
    }
}

/// Sorts the sides at each vertex, so that those on one ridge come together. A side is joined at its least vertex
/// only, so no two threads write to one place.
#[inline(always)]
fn join_sides<K: Key>(
    incidence: &Incidence,
    width: usize,
    vertices: std::ops::Range<u32>,
    next: &[AtomicU32],
) -> Found {
    let (mut found, mut keys) = (Found::default(), Vec::<K>::new());
    let corner = |side: &K| Corner(side.pop().1);
    for vertex in vertices {
        let (star, mut count) = (incidence.star(vertex), 0);
        keys.resize(keys.len().max(width * star.len()), K::EMPTY);
        for at in star {
            let row = &incidence.rows[at.simplex() * width..][..width];
            // Every key is written and only some are kept, as a branch here could not be predicted.
            for position in 0..width {
                let tail = without(row, position).skip(1).fold(K::EMPTY, K::push);
                keys[count] = tail.push(Corner::new(at.simplex(), position).0);
                count += usize::from(at.position() == usize::from(position == 0));
            }
        }
        let sides = &mut keys[..count];
        sides.sort_unstable();
        for ring in sides.chunk_by(|a, b| a.pop().0 == b.pop().0) {
            found.ridge_count += 1;
            let mut before = corner(&ring[ring.len() - 1]);
            for side in ring.iter().map(corner) {
                next[before.index(width)].store(side.0, Relaxed);
                before = side;
            }
            match ring {
                [side] => found.open.push(corner(side)),
                [a, b] if incidence.vertex(corner(a)) != incidence.vertex(corner(b)) => {}
                _ => {
                    found.branching.push(corner(&ring[0]));
                    found.repeats.extend(first_repeat(incidence, ring.iter().map(corner)));
                }
            }
        }
    }
    found
}

fn repeated_points(incidence: &Incidence, vertices: std::ops::Range<u32>) -> Found {
    let repeats = vertices.filter_map(|vertex| first_repeat(incidence, incidence.star(vertex))).collect();
    Found { repeats, ..Found::default() }
}

/// Among simplices that share the side opposite these corners, the first that equals an earlier one, and that one.
fn first_repeat(incidence: &Incidence, corners: impl Iterator<Item = Corner>) -> Option<(usize, usize)> {
    let mut apexes: Vec<_> = corners.map(|corner| (incidence.vertex(corner), corner.simplex())).collect();
    apexes.sort_unstable();
    apexes.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| (pair[1].1, pair[0].1)).min()
}
