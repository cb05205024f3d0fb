//! The layered graph of patches, and the descent of a ray through it.
//!
//! This is the structure of section 3.4.1 of Abdelkader, "Adaptive sampling for geometric approximation", over the
//! boundary alone.
//!
//! Invariant: nodes are numbered level by level from the coarsest, each level has half the expansion of the one
//! before, and every node above the last level has a child. The links only steer: a descent may end at a patch that the
//! ray misses, and then says so.

use std::ops::Range;

use crate::dense::by_dimension;
use crate::entry::{Entries, Entry};
use crate::patch::{Patch, meet};

#[derive(Debug, Clone)]
pub(crate) struct Graph {
    pub(crate) dimension: usize,
    pub(crate) layers: Vec<Layer>,
    /// The facet of each node.
    pub(crate) facets: Vec<u32>,
    /// Apart from the ellipsoids, as a query reads nothing else.
    cones: Vec<f64>,
    ellipsoids: Vec<f64>,
    /// List 0 holds the first level, and list n + 1 the children of node n.
    list_starts: Vec<usize>,
    links: Vec<u32>,
    pub(crate) entries: Entries,
}

#[derive(Debug, Clone)]
pub(crate) struct Layer {
    pub(crate) expansion: f64,
    pub(crate) nodes: Range<u32>,
}

/// A ray at a node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Visit {
    pub(crate) node: u32,
    /// The vector's product with the facet's polar point: at most its gauge.
    pub(crate) height: f64,
    /// At least its gauge: infinite if the ray misses the patch.
    pub(crate) ceiling: f64,
}

impl Graph {
    pub(crate) fn new(dimension: usize) -> Self {
        let (layers, facets, cones, ellipsoids, links, entries) = Default::default();
        Self { dimension, layers, facets, cones, ellipsoids, list_starts: vec![0], links, entries }
    }

    pub(crate) fn len(&self) -> usize {
        self.facets.len()
    }

    pub(crate) fn push(&mut self, patch: &Patch) -> u32 {
        self.facets.push(patch.facet);
        self.cones.extend(&patch.cone);
        self.ellipsoids.extend(patch.centre.iter().chain(&patch.shape));
        self.len() as u32 - 1
    }

    /// Gives its children to the first node that has none, the root before all.
    pub(crate) fn push_children(&mut self, children: &[u32]) {
        self.links.extend(children);
        self.list_starts.push(self.links.len());
    }

    /// The children of a node, or of the root. A leaf has none, and nor has a node whose turn has not come.
    #[inline(always)]
    pub(crate) fn children(&self, parent: Option<u32>) -> &[u32] {
        let list = parent.map_or(0, |node| node as usize + 1);
        self.list_starts.get(list + 1).map_or(&[], |&end| &self.links[self.list_starts[list]..end])
    }

    /// The centre and the shape of a node's ellipsoid.
    pub(crate) fn ellipsoid(&self, node: u32) -> (&[f64], &[f64]) {
        let d = self.dimension;
        self.ellipsoids[node as usize * (d + d * d)..][..d + d * d].split_at(d)
    }

    /// As [`meet`], for a node.
    #[inline(always)]
    pub(crate) fn meet(&self, node: u32, u: &[f64]) -> (f64, f64) {
        let size = u.len() * u.len();
        meet(&self.cones[node as usize * size..][..size], u)
    }

    /// The node whose patch the ray meets nearest to its centre, and the squared distance from it. Node 0 and infinity
    /// if there is none.
    #[inline(always)]
    pub(crate) fn most_central(&self, nodes: &[u32], u: &[f64]) -> (u32, f64) {
        // Non-negative floats are ordered as their bits are, and an integer minimum needs no branch.
        let mut best = (0, f64::INFINITY.to_bits());
        for &node in nodes {
            let squared = self.meet(node, u).1.abs().to_bits();
            best = std::hint::select_unpredictable(squared < best.1, (node, squared), best);
        }
        (best.0, f64::from_bits(best.1))
    }

    /// Follows the ray along `u` to the first node that `settles` it, or else to a leaf.
    #[inline]
    pub(crate) fn descend(&self, u: &[f64], settles: impl Fn(&Visit) -> bool) -> Visit {
        by_dimension!(self.dimension, |d| {
            let u = &u[..d];
            let root = || Entry { node: self.most_central(self.children(None), u).0, level: 0 };
            let Entry { mut node, mut level } = self.entries.find(u).unwrap_or_else(root);
            loop {
                let ((height, squared), layer) = (self.meet(node, u), &self.layers[level as usize]);
                let ceiling = if squared <= 1.0 { height * (1.0 + layer.expansion) } else { f64::INFINITY };
                let visit = Visit { node, height, ceiling };
                level += 1;
                if level as usize == self.layers.len() || settles(&visit) {
                    break visit;
                }
                node = self.most_central(self.children(Some(node)), u).0;
            }
        })
    }

    /// The deepest node on the path of `ray` that serves every ray between `corners`: a leaf if they meet its patch,
    /// another node if they meet the share `probed` of its radius.
    pub(crate) fn entry(&self, ray: &[f64], corners: &[f64], probed: f64) -> Option<Entry> {
        let (mut parent, mut entry) = (None, None);
        by_dimension!(self.dimension, |d| for level in 0..self.layers.len() {
            let node = self.most_central(self.children(parent), &ray[..d]).0;
            let bound = if level + 1 == self.layers.len() { 1.0 } else { probed * probed };
            if corners.chunks_exact(d).all(|corner| self.meet(node, corner).1 <= bound) {
                entry = Some(Entry { node, level: level as u32 });
            }
            parent = Some(node);
        });
        entry
    }

    pub(crate) fn bytes(&self) -> usize {
        let numbers = size_of_val(&self.cones[..]) + size_of_val(&self.ellipsoids[..]) + self.entries.bytes();
        numbers + size_of_val(&self.facets[..]) + size_of_val(&self.list_starts[..]) + size_of_val(&self.links[..])
    }
}
