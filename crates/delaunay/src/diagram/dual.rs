//! The lifted polytope in dual form: each vertex is the constraints that are tight at it, which make a simplex.
//!
//! Invariant: the simplices that have not been cut off form a sphere. Each lists its labels in ascending order, and for
//! each label the neighbour that lacks it, which is the vertex at the other end of an edge. Their order depends on the
//! labels alone, and so not on the triangulation's seed.

use std::collections::hash_map::Entry;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::constraints::{Label, Labels, label_of};
use crate::Triangulation;

const UNLINKED: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Dual {
    /// The number of labels of a vertex.
    pub(super) width: usize,
    labels: Vec<Label>,
    neighbours: Vec<u32>,
}

impl Dual {
    /// The simplices of a triangulation that has a site, closed by one with infinity on each facet of the hull.
    pub(super) fn new(triangulation: &Triangulation, infinity: Label) -> Self {
        let mut dual = match triangulation.vertices().next().filter(|_| triangulation.dimension() == 0) {
            Some(only) => Self { width: 1, labels: vec![label_of(triangulation, only)], neighbours: vec![UNLINKED] },
            None => Self::finite(triangulation),
        };
        let finite = dual.len();
        for at in 0..dual.neighbours.len() {
            if dual.neighbours[at] == UNLINKED {
                dual.cone((at / dual.width) as u32, at % dual.width, infinity);
            }
        }
        dual.link(finite);
        dual
    }

    fn finite(triangulation: &Triangulation) -> Self {
        let width = triangulation.dimension() + 1;
        let ids: Vec<_> = triangulation.iter_simplices().map(|simplex| simplex.id()).collect();
        // Each corner is a label above the storage index of the neighbour, so that sorting keeps them together.
        let mut corners = vec![0u64; ids.len() * width];
        corners.par_chunks_exact_mut(width).zip(&ids).with_min_len(1024).for_each(|(corners, &id)| {
            let Some(simplex) = triangulation.simplex(id) else { return };
            for ((corner, site), neighbour) in corners.iter_mut().zip(simplex.sites()).zip(simplex.neighbours()) {
                let neighbour = neighbour.map_or(UNLINKED, |neighbour| neighbour.id().index() as u32);
                *corner = u64::from(label_of(triangulation, site)) << 32 | u64::from(neighbour);
            }
            corners.sort_unstable();
        });
        let corners_of = |simplex: u32| &corners[simplex as usize * width..][..width];
        let labels_of = |simplex: u32| corners_of(simplex).iter().map(|corner| (corner >> 32) as Label);

        let firsts = || (0..ids.len() as u32).map(|simplex| ((corners_of(simplex)[0] >> 32) as Label, simplex));
        let order = Lists::group(triangulation.site_count(), firsts).sorted_by(|&a, &b| labels_of(a).cmp(labels_of(b)));
        let mut ranks = vec![UNLINKED; triangulation.simplex_id_bound()];
        (0..).zip(&order).for_each(|(rank, &simplex)| ranks[ids[simplex as usize].index()] = rank);

        let mut dual = Self { width, labels: vec![0; corners.len()], neighbours: vec![0; corners.len()] };
        let rows = dual.labels.par_chunks_exact_mut(width).zip(dual.neighbours.par_chunks_exact_mut(width));
        rows.zip(&order).with_min_len(1024).for_each(|((labels, neighbours), simplex)| {
            for (slot, &corner) in corners_of(*simplex).iter().enumerate() {
                labels[slot] = (corner >> 32) as Label;
                neighbours[slot] = ranks.get(corner as u32 as usize).copied().unwrap_or(UNLINKED);
            }
        });
        dual
    }

    pub(super) fn len(&self) -> usize {
        self.labels.len() / self.width
    }

    #[inline(always)]
    pub(super) fn labels(&self, vertex: u32) -> &[Label] {
        &self.labels[vertex as usize * self.width..][..self.width]
    }

    #[inline(always)]
    pub(super) fn neighbours(&self, vertex: u32) -> &[u32] {
        &self.neighbours[vertex as usize * self.width..][..self.width]
    }

    /// The slot of the label that `vertex` has and its neighbour `other` lacks.
    #[inline(always)]
    pub(super) fn slot_towards(&self, vertex: u32, other: u32) -> usize {
        self.neighbours(vertex).iter().take_while(|&&neighbour| neighbour != other).count()
    }

    /// Adds the simplex that has `label` in place of one slot of `vertex`, as its neighbour there.
    pub(super) fn cone(&mut self, vertex: u32, slot: usize, label: Label) {
        let (new, mut labels) = (self.len() as u32, Labels::from_slice(self.labels(vertex)));
        labels[slot] = label;
        labels.sort_unstable();
        self.neighbours[vertex as usize * self.width + slot] = new;
        self.neighbours.extend(labels.iter().map(|&own| if own == label { vertex } else { UNLINKED }));
        self.labels.extend(labels);
    }

    /// Joins the simplices from `first` on to each other, wherever they still lack a neighbour.
    pub(super) fn link(&mut self, first: usize) {
        let mut open: FxHashMap<Labels, usize> = FxHashMap::default();
        for at in first * self.width..self.neighbours.len() {
            if self.neighbours[at] != UNLINKED {
                continue;
            }
            let mut ridge = Labels::from_slice(self.labels((at / self.width) as u32));
            ridge.remove(at % self.width);
            match open.entry(ridge) {
                Entry::Occupied(entry) => {
                    let other = entry.remove();
                    (self.neighbours[at], self.neighbours[other]) =
                        ((other / self.width) as u32, (at / self.width) as u32);
                }
                Entry::Vacant(entry) => _ = entry.insert(at),
            }
        }
    }

    /// Adds a wall that crosses a line of the polytope. Every vertex slides along the line to the wall, and from each
    /// finite one a ray leads away from it.
    pub(super) fn raised(&self, wall: Label, infinity: Label) -> Self {
        let mut labels = Vec::new();
        for old in self.labels.chunks_exact(self.width) {
            for added in [wall, infinity].into_iter().filter(|added| !old.contains(added)) {
                let (below, above) = old.split_at(old.partition_point(|&label| label < added));
                labels.extend(below.iter().chain([&added]).chain(above));
            }
        }
        let mut raised = Self { width: self.width + 1, neighbours: vec![UNLINKED; labels.len()], labels };
        raised.link(0);
        raised
    }
}

/// Lists of vertices, one for each site.
#[derive(Debug)]
pub(super) struct Lists {
    starts: Vec<usize>,
    vertices: Vec<u32>,
}

impl Lists {
    /// Groups pairs of a site and a vertex by counting, and keeps their order within each list.
    pub(super) fn group<I: Iterator<Item = (Label, u32)>>(sites: usize, pairs: impl Fn() -> I) -> Self {
        let mut starts = vec![0; sites + 2];
        pairs().for_each(|(site, _)| starts[site as usize + 2] += 1);
        for site in 2..starts.len() {
            starts[site] += starts[site - 1];
        }
        let mut vertices = vec![0; starts[sites + 1]];
        pairs().for_each(|(site, vertex)| {
            vertices[starts[site as usize + 1]] = vertex;
            starts[site as usize + 1] += 1;
        });
        Self { starts, vertices }
    }

    #[inline]
    pub(super) fn of(&self, site: Label) -> &[u32] {
        &self.vertices[self.starts[site as usize]..self.starts[site as usize + 1]]
    }

    /// The lists one after another, each sorted.
    fn sorted_by(mut self, compare: impl Fn(&u32, &u32) -> std::cmp::Ordering + Sync) -> Vec<u32> {
        let mut rest = &mut self.vertices[..];
        let lists: Vec<&mut [u32]> =
            self.starts.windows(2).filter_map(|ends| rest.split_off_mut(..ends[1] - ends[0])).collect();
        lists.into_par_iter().with_min_len(1024).for_each(|list| list.sort_unstable_by(&compare));
        self.vertices
    }
}
