//! Pieces, orientations and components.
//!
//! A piece is a largest set of simplices that are joined through ridges with exactly two sides. A spanning tree of
//! each piece carries an orientation to all of it, and the piece is orientable if no other ridge contradicts that.
//! The trees are grown breadth first within blocks of consecutive simplices, in parallel, and then joined. They depend
//! on the order of the simplices alone.

use std::ops::{Index, Range};

use rayon::prelude::*;

use crate::adjacency::Adjacency;
use crate::forest::Forest;
use crate::incidence::{Corner, Incidence};
use crate::{BLOCK, with_width};

/// The simplices in which one thread grows trees. Their adjacency fits in a core's own cache.
const TREE_BLOCK: usize = 8 * BLOCK;

#[derive(Debug, Clone)]
pub(crate) struct Pieces {
    members: Members,
    /// The first simplex of each piece. None of these is flipped.
    pub(crate) firsts: Vec<u32>,
    /// For each piece that is not orientable, one side whose neighbour contradicts it.
    pub(crate) twists: Vec<Corner>,
    /// The component of each piece.
    components: Vec<u32>,
    pub(crate) component_count: usize,
}

/// A simplex's place in its piece, in one word so that it is read and written whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Member(u64);

impl Member {
    const UNREACHED: Self = Self(u64::MAX);

    /// `flipped` says that the piece's orientation is the opposite of that of the vertices in ascending order, and
    /// `tree` has a bit for each side through which the spanning tree passes.
    fn new(piece: u32, flipped: bool, tree: u16) -> Self {
        Self(u64::from(piece) << 32 | u64::from(flipped) << 16 | u64::from(tree))
    }

    fn piece(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn flipped(self) -> bool {
        self.0 >> 16 & 1 == 1
    }

    fn tree(self) -> u16 {
        self.0 as u16
    }

    fn add_to_tree(&mut self, position: usize, add: bool) {
        self.0 |= u64::from(add) << position;
    }
}

/// The members block by block. Each is allocated by the thread that fills it, and so starts in its cache.
#[derive(Debug, Clone)]
struct Members(Vec<Vec<Member>>);

impl Index<usize> for Members {
    type Output = Member;

    #[inline]
    fn index(&self, simplex: usize) -> &Member {
        &self.0[simplex / TREE_BLOCK][simplex % TREE_BLOCK]
    }
}

/// The trees of one block.
#[derive(Default)]
struct Trees {
    roots: Vec<u32>,
    /// Sides that lead to a later block.
    exits: Vec<Corner>,
    /// A side that contradicts the orientation of its tree, for each tree that has one.
    twists: Vec<Corner>,
}

/// Coherent simplices induce opposite orientations on their ridge, and side i has the sign (-1)^i.
#[inline]
fn must_differ(side: Corner, other: Corner) -> bool {
    (side.position() + other.position()).is_multiple_of(2)
}

impl Pieces {
    pub(crate) fn new(incidence: &Incidence, adjacency: &Adjacency) -> Self {
        let (len, sides) = (incidence.len(), if incidence.width == 1 { 0 } else { incidence.width });
        let ranges = (0..len).into_par_iter().step_by(TREE_BLOCK).map(|start| start..len.min(start + TREE_BLOCK));
        let grow = |range| with_width!(sides = sides => grow_trees(range, sides, adjacency));
        let (members, blocks): (_, Vec<Trees>) = ranges.map(grow).unzip();
        let mut members = Members(members);

        let (mut offsets, mut roots) = (Vec::new(), Vec::new());
        for block in &blocks {
            offsets.push(roots.len() as u32);
            roots.extend_from_slice(&block.roots);
        }
        let mut forest = Forest::new(roots.len());
        let exits = || blocks.iter().flat_map(|block| &block.exits).map(|&side| (side, adjacency.next(side)));
        let contradicts = |members: &Members, a: Corner, b: Corner| {
            members[a.simplex()].flipped() ^ members[b.simplex()].flipped() ^ must_differ(a, b)
        };
        for (side, other) in exits() {
            let tree = |side: Corner| offsets[side.simplex() / TREE_BLOCK] + members[side.simplex()].piece();
            if forest.join(tree(side), tree(other), contradicts(&members, side, other)) {
                for end in [side, other] {
                    members.0[end.simplex() / TREE_BLOCK][end.simplex() % TREE_BLOCK].add_to_tree(end.position(), true);
                }
            }
        }
        let (sets, count) = forest.into_sets();
        members.0.par_iter_mut().zip(&offsets).for_each(|(block, offset)| {
            for member in block {
                let (piece, differs) = sets[(offset + member.piece()) as usize];
                *member = Member::new(piece, member.flipped() ^ differs, member.tree());
            }
        });

        let mut firsts = vec![0; count];
        roots.iter().zip(&sets).rev().for_each(|(&root, &(piece, _))| firsts[piece as usize] = root);
        let mut twists: Vec<_> = blocks.iter().flat_map(|block| &block.twists).copied().collect();
        twists.extend(exits().filter(|&(side, other)| contradicts(&members, side, other)).map(|(side, _)| side));
        twists.sort_by_key(|side| members[side.simplex()].piece());
        twists.dedup_by_key(|side| members[side.simplex()].piece());
        let (components, component_count) = join_at_vertices(incidence, &members, count);
        Self { members, firsts, twists, components, component_count }
    }

    pub(crate) fn piece(&self, simplex: usize) -> u32 {
        self.members[simplex].piece()
    }

    pub(crate) fn component(&self, simplex: usize) -> usize {
        self.components[self.piece(simplex) as usize] as usize
    }

    pub(crate) fn is_flipped(&self, simplex: usize) -> bool {
        self.members[simplex].flipped()
    }

    pub(crate) fn is_in_tree(&self, side: Corner) -> bool {
        self.members[side.simplex()].tree() >> side.position() & 1 == 1
    }
}

/// Spans a block of simplices. Each member gets the number of its tree within the block.
#[inline(always)]
fn grow_trees(range: Range<usize>, sides: usize, adjacency: &Adjacency) -> (Vec<Member>, Trees) {
    let (start, mut block, mut trees) = (range.start, vec![Member::UNREACHED; range.len()], Trees::default());
    // Going through in order also brings the adjacency into the cache, far sooner than the search would.
    for simplex in range.clone() {
        for (position, &other) in adjacency.around(simplex, sides).iter().enumerate() {
            let (side, other) = (Corner::new(simplex, position), Corner(other));
            if other.simplex() >= range.end && adjacency.is_unbranched(side, other) {
                trees.exits.push(side);
            }
        }
    }
    let (mut queue, mut done, mut reached) = (vec![0u32; block.len() + 1], 0, 0);
    for root in 0..block.len() {
        if block[root] != Member::UNREACHED {
            continue;
        }
        let (piece, mut twist) = (trees.roots.len() as u32, None);
        trees.roots.push((start + root) as u32);
        (block[root], queue[reached]) = (Member::new(piece, false, 0), root as u32);
        reached += 1;
        while done < reached {
            let at = queue[done] as usize;
            let (mut here, around) = (block[at], adjacency.around(start + at, sides));
            done += 1;
            for position in 0..sides {
                let (side, other) = (Corner::new(start + at, position), Corner(around[position]));
                if other == side || !adjacency.is_unbranched(side, other) {
                    continue;
                }
                let Some(member) = block.get_mut(other.simplex().wrapping_sub(start)) else {
                    continue;
                };
                // Whether the neighbour is new cannot be predicted, so nothing branches on it.
                let child = Member::new(piece, here.flipped() ^ must_differ(side, other), 1 << other.position());
                let new = *member == Member::UNREACHED;
                *member = std::hint::select_unpredictable(new, child, *member);
                if member.flipped() != child.flipped() {
                    twist = Some(side);
                }
                here.add_to_tree(position, new);
                queue[reached] = (other.simplex() - start) as u32;
                reached += usize::from(new);
            }
            block[at] = here;
        }
        trees.twists.extend(twist);
    }
    (block, trees)
}

/// The component of each piece, and the number of components.
fn join_at_vertices(incidence: &Incidence, members: &Members, count: usize) -> (Vec<u32>, usize) {
    let mut forest = Forest::new(count);
    if count > 1 {
        let contacts = incidence.vertex_blocks().map(|vertices| {
            let mut contacts = Vec::new();
            for vertex in vertices {
                let pieces = incidence.star(vertex).map(|corner| members[corner.simplex()].piece());
                contacts.extend(pieces.clone().zip(pieces.skip(1)).filter(|(a, b)| a != b));
            }
            contacts
        });
        for (a, b) in contacts.collect::<Vec<_>>().into_iter().flatten() {
            forest.join(a, b, false);
        }
    }
    let (sets, count) = forest.into_sets();
    (sets.into_iter().map(|(set, _)| set).collect(), count)
}
