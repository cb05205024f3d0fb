//! Pieces, orientations and components.
//!
//! A piece is a largest set of simplices that are joined through ridges with exactly two sides. A spanning tree of
//! each piece carries an orientation to all of it, and the piece is orientable if no other ridge contradicts that.
//! The trees are grown breadth first within blocks of consecutive simplices, in parallel, and then joined. They depend
//! on the order of the simplices alone.

use rayon::prelude::*;

use crate::BLOCK;
use crate::adjacency::Adjacency;
use crate::forest::Forest;
use crate::incidence::{Corner, Incidence};

/// The simplices in which one thread grows trees. Their adjacency fits in a core's own cache.
const TREE_BLOCK: usize = 8 * BLOCK;

#[derive(Debug, Clone)]
pub(crate) struct Pieces {
    members: Vec<Member>,
    /// The first simplex of each piece. None of these is flipped.
    pub(crate) firsts: Vec<u32>,
    /// For each piece that is not orientable, one side whose neighbour contradicts it.
    pub(crate) twists: Vec<Corner>,
    /// The component of each piece.
    components: Vec<u32>,
    pub(crate) component_count: usize,
}

#[derive(Debug, Clone, Copy)]
struct Member {
    piece: u32,
    /// A bit for each side through which the spanning tree passes.
    tree: u16,
    /// Whether the piece's orientation is the opposite of that given by the ascending order of the vertices.
    flipped: bool,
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
        let unreached = Member { piece: u32::MAX, tree: 0, flipped: false };
        let mut members: Vec<_> = rayon::iter::repeat_n(unreached, incidence.len()).with_min_len(TREE_BLOCK).collect();
        let sides = if incidence.width == 1 { 0 } else { incidence.width };
        let blocks = members.par_chunks_mut(TREE_BLOCK).enumerate();
        let blocks: Vec<_> = blocks.map(|(i, block)| grow_trees(block, i * TREE_BLOCK, sides, adjacency)).collect();

        let (mut offsets, mut roots) = (Vec::new(), Vec::new());
        for block in &blocks {
            offsets.push(roots.len() as u32);
            roots.extend_from_slice(&block.roots);
        }
        let mut forest = Forest::new(roots.len());
        let exits = || blocks.iter().flat_map(|block| &block.exits).map(|&side| (side, adjacency.next(side)));
        let contradicts = |members: &[Member], a: Corner, b: Corner| {
            members[a.simplex()].flipped ^ members[b.simplex()].flipped ^ must_differ(a, b)
        };
        for (side, other) in exits() {
            let tree = |side: Corner| offsets[side.simplex() / TREE_BLOCK] + members[side.simplex()].piece;
            if forest.join(tree(side), tree(other), contradicts(&members, side, other)) {
                members[side.simplex()].tree |= 1 << side.position();
                members[other.simplex()].tree |= 1 << other.position();
            }
        }
        let (sets, count) = forest.into_sets();
        members.par_chunks_mut(TREE_BLOCK).zip(&offsets).for_each(|(block, offset)| {
            for member in block {
                let (piece, differs) = sets[(offset + member.piece) as usize];
                (member.piece, member.flipped) = (piece, member.flipped ^ differs);
            }
        });

        let mut firsts = vec![0; count];
        roots.iter().zip(&sets).rev().for_each(|(&root, &(piece, _))| firsts[piece as usize] = root);
        let mut twists: Vec<_> = blocks.iter().flat_map(|block| &block.twists).copied().collect();
        twists.extend(exits().filter(|&(side, other)| contradicts(&members, side, other)).map(|(side, _)| side));
        twists.sort_by_key(|side| members[side.simplex()].piece);
        twists.dedup_by_key(|side| members[side.simplex()].piece);
        let (components, component_count) = join_at_vertices(incidence, &members, count);
        Self { members, firsts, twists, components, component_count }
    }

    pub(crate) fn piece(&self, simplex: usize) -> u32 {
        self.members[simplex].piece
    }

    pub(crate) fn component(&self, simplex: usize) -> usize {
        self.components[self.piece(simplex) as usize] as usize
    }

    pub(crate) fn is_flipped(&self, simplex: usize) -> bool {
        self.members[simplex].flipped
    }

    pub(crate) fn is_in_tree(&self, side: Corner) -> bool {
        self.members[side.simplex()].tree >> side.position() & 1 == 1
    }
}

/// Spans the block of simplices that begins at `start`, and leaves in each the number of its tree within the block.
fn grow_trees(block: &mut [Member], start: usize, sides: usize, adjacency: &Adjacency) -> Trees {
    let (mut trees, mut queue, mut done) = (Trees::default(), Vec::with_capacity(block.len()), 0);
    for root in 0..block.len() {
        if block[root].piece != u32::MAX {
            continue;
        }
        let (piece, mut twist) = (trees.roots.len() as u32, None);
        trees.roots.push((start + root) as u32);
        block[root].piece = piece;
        queue.push(root);
        while let Some(&at) = queue.get(done) {
            done += 1;
            for side in (0..sides).map(|position| Corner::new(start + at, position)) {
                let Some(other) = adjacency.across(side) else { continue };
                let flipped = block[at].flipped ^ must_differ(side, other);
                match block.get_mut(other.simplex().wrapping_sub(start)) {
                    Some(member) if member.piece == u32::MAX => {
                        *member = Member { piece, tree: 1 << other.position(), flipped };
                        block[at].tree |= 1 << side.position();
                        queue.push(other.simplex() - start);
                    }
                    Some(member) if member.flipped != flipped => twist = Some(side),
                    None if other > side => trees.exits.push(side),
                    _ => {}
                }
            }
        }
        trees.twists.extend(twist);
    }
    trees
}

/// The component of each piece, and the number of components.
fn join_at_vertices(incidence: &Incidence, members: &[Member], count: usize) -> (Vec<u32>, usize) {
    let mut forest = Forest::new(count);
    if count > 1 {
        let contacts = incidence.vertex_blocks().map(|vertices| {
            let mut contacts = Vec::new();
            for vertex in vertices {
                let pieces = incidence.star(vertex).map(|corner| members[corner.simplex()].piece);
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
