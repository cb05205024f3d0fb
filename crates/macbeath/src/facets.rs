//! The facets v · x ≤ 1 of a body around the origin, in a tree of boxes around their polar points v.
//!
//! The largest v · x is the gauge of x: the least factor by which the body must be scaled to hold x. The tree finds
//! it, and the facets that cut an ellipsoid, from the facets nearby.
//!
//! Invariant: a search gives what a scan would, to within rounding.

use std::ops::Range;

use delone_geom::kernel::{dot, with_simd};

use crate::blocks::{Blocks, LANES, Lanes, any_above};
use crate::dense::norm;
use crate::design::{Design, Slabs};

/// Testing a box costs about as much as two blocks, so smaller leaves gain nothing.
const BLOCKS_PER_LEAF: usize = 8;

#[derive(Debug, Clone)]
pub(crate) struct Facets {
    dimension: usize,
    polars: Vec<f64>,
    blocks: Blocks,
    /// In preorder, so a first child follows its parent.
    branches: Vec<Branch>,
    /// The centre and the half sides of each branch.
    boxes: Vec<f64>,
}

#[derive(Debug, Clone)]
struct Branch {
    blocks: Range<usize>,
    second_child: Option<usize>,
}

impl Facets {
    /// There must be at least one polar point.
    pub(crate) fn new(polars: Vec<f64>, dimension: usize) -> Self {
        let mut order: Vec<u32> = (0..(polars.len() / dimension) as u32).collect();
        let blocks = Blocks::new(&[], dimension, &[]);
        let mut facets = Self { dimension, polars, blocks, branches: Vec::new(), boxes: Vec::new() };
        facets.split(&mut order, 0);
        facets.blocks = Blocks::new(&facets.polars, dimension, &order);
        facets
    }

    fn split(&mut self, order: &mut [u32], first_block: usize) {
        let (d, branch, count) = (self.dimension, self.branches.len(), order.len().div_ceil(LANES));
        self.branches.push(Branch { blocks: first_block..first_block + count, second_child: None });
        self.boxes.resize((branch + 1) * 2 * d, 0.0);
        for j in 0..d {
            let values = order.iter().map(|&facet| self.polar(facet)[j]);
            let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
            self.boxes[2 * branch * d + j] = (low + high) / 2.0;
            self.boxes[(2 * branch + 1) * d + j] = (high - low) / 2.0;
        }
        if count > BLOCKS_PER_LEAF {
            let sides = self.bounds(branch).1;
            let axis = (0..d).max_by(|&a, &b| sides[a].total_cmp(&sides[b])).unwrap_or(0);
            let middle = count / 2 * LANES;
            order.select_nth_unstable_by(middle, |&a, &b| self.polar(a)[axis].total_cmp(&self.polar(b)[axis]));
            self.split(&mut order[..middle], first_block);
            self.branches[branch].second_child = Some(self.branches.len());
            self.split(&mut order[middle..], first_block + count / 2);
        }
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    pub(crate) fn len(&self) -> usize {
        self.polars.len() / self.dimension
    }

    pub(crate) fn polars(&self) -> &[f64] {
        &self.polars
    }

    #[inline]
    pub(crate) fn polar(&self, facet: u32) -> &[f64] {
        &self.polars[facet as usize * self.dimension..][..self.dimension]
    }

    /// Every facet, neighbours close together.
    pub(crate) fn in_order(&self) -> &[u32] {
        &self.blocks.rows().as_flattened()[..self.len()]
    }

    /// A few facets that span the space.
    pub(crate) fn spanning(&self) -> Option<Vec<u32>> {
        Some(Design::of_rows(&self.polars, self.dimension, f64::INFINITY)?.support().map(|(facet, _)| facet).collect())
    }

    pub(crate) fn bytes(&self) -> usize {
        let tree = size_of_val(&self.branches[..]) + size_of_val(&self.boxes[..]);
        size_of_val(&self.polars[..]) + self.blocks.bytes() + tree
    }

    #[inline(always)]
    fn bounds(&self, branch: usize) -> (&[f64], &[f64]) {
        self.boxes[2 * branch * self.dimension..][..2 * self.dimension].split_at(self.dimension)
    }

    /// No v · x in the branch is larger.
    #[inline(always)]
    fn ceiling(&self, branch: usize, x: &[f64]) -> f64 {
        let (centre, sides) = self.bounds(branch);
        centre.iter().zip(sides).zip(x).map(|((centre, side), x)| centre * x + side * x.abs()).sum()
    }

    /// The facet that the ray from the origin through `x` meets first, and the gauge of `x`.
    pub(crate) fn gauge(&self, x: &[f64]) -> (u32, f64) {
        self.highest(x, f64::NEG_INFINITY, |_| true).unwrap_or((0, f64::NAN))
    }

    /// Of the allowed facets with v · x above `floor`, that with the largest.
    pub(crate) fn highest(&self, x: &[f64], floor: f64, is_allowed: impl Fn(u32) -> bool) -> Option<(u32, f64)> {
        let mut best = (None, floor);
        self.climb(0, x, &is_allowed, &mut best);
        best.0.map(|facet| (facet, best.1))
    }

    fn climb(&self, branch: usize, x: &[f64], is_allowed: &impl Fn(u32) -> bool, best: &mut (Option<u32>, f64)) {
        if let Some(second) = self.branches[branch].second_child {
            let [a, b] = [branch + 1, second].map(|child| (child, self.ceiling(child, x)));
            for (child, ceiling) in if a.1 >= b.1 { [a, b] } else { [b, a] } {
                if ceiling > best.1 {
                    self.climb(child, x, is_allowed, best);
                }
            }
            return;
        }
        with_simd(
            #[inline(always)]
            || {
                for block in self.branches[branch].blocks.clone() {
                    let products = self.blocks.products(block, |j| x[j]);
                    if any_above(&products, best.1) {
                        for (&facet, product) in self.blocks.rows()[block].iter().zip(std::hint::black_box(products)) {
                            if product > best.1 && is_allowed(facet) {
                                *best = (Some(facet), product);
                            }
                        }
                    }
                }
            },
        );
    }
}

/// The slabs whose intersection, moved to `centre`, is the Macbeath region there of the body scaled by `scale`.
pub(crate) struct RegionSlabs<'a> {
    pub(crate) facets: &'a Facets,
    pub(crate) centre: &'a [f64],
    pub(crate) scale: f64,
}

impl Slabs for RegionSlabs<'_> {
    fn write(&self, slab: u32, w: &mut [f64]) {
        let polar = self.facets.polar(slab);
        let slack = self.scale - dot(polar, self.centre);
        w.iter_mut().zip(polar).for_each(|(w, v)| *w = v / slack);
    }

    fn cutting(&self, shape: &[f64], found: &mut Vec<(u32, f64)>) {
        let (facets, d) = (self.facets, self.facets.dimension);
        let widths: Vec<f64> = shape.chunks_exact(d).map(norm).collect();
        let mut pending = vec![0];
        while let Some(branch) = pending.pop() {
            let (centre, sides) = facets.bounds(branch);
            let image = (0..d).map(|k| (0..d).map(|j| centre[j] * shape[j * d + k]).sum::<f64>());
            let reach = image.map(|x| x * x).sum::<f64>().sqrt() + dot(sides, &widths);
            if facets.ceiling(branch, self.centre) + reach > self.scale {
                match facets.branches[branch].second_child {
                    Some(second) => pending.extend([second, branch + 1]),
                    None => with_simd(
                        #[inline(always)]
                        || self.cutting_among(facets.branches[branch].blocks.clone(), shape, found),
                    ),
                }
            }
        }
    }
}

impl RegionSlabs<'_> {
    #[inline(always)]
    fn cutting_among(&self, range: Range<usize>, shape: &[f64], found: &mut Vec<(u32, f64)>) {
        let (blocks, d) = (&self.facets.blocks, self.facets.dimension);
        for block in range {
            let mut squares = [0.0; LANES];
            for k in 0..d {
                let image = blocks.products(block, |j| shape[j * d + k]);
                squares = std::array::from_fn(|lane| squares[lane] + image[lane] * image[lane]);
            }
            let heights = blocks.products(block, |j| self.centre[j]);
            let ratios: Lanes = std::array::from_fn(|lane| squares[lane] / (self.scale - heights[lane]).powi(2));
            if any_above(&ratios, 1.0) {
                let cuts = blocks.rows()[block].into_iter().zip(std::hint::black_box(ratios));
                found.extend(cuts.filter(|cut| cut.1 > 1.0));
            }
        }
    }
}
