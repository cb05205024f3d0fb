//! The seeds that the caller gives.
//!
//! Invariant: each is kept at exactly its coordinates, or has a reason why not.

use delone_spatial::{Bounds, Hierarchy};
use rustc_hash::FxHashMap;

use super::field::Field;
use super::{Admit, Inner};
use crate::frame::Vector;
use crate::{Error, Options};

/// What became of a seed given by [`Options::with_given_seeds`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum GivenSeed {
    /// It is, exactly, the seed of the cell with this number.
    Kept(u32),
    /// It lies in no region.
    Outside,
    /// It lies inside one of the balls that cover the boundary, where its cell would cut into that. A smaller size
    /// near it makes the balls smaller.
    InsideBall,
    /// It is at the same point as the given seed of this earlier row, which was kept.
    Repeat(u32),
}

/// The given seeds that are kept.
pub(super) struct Kept {
    pub(super) seeds: Vec<Inner>,
    tree: Hierarchy,
}

impl Kept {
    /// Also gives the outcome for each row, with a row of `seeds` in place of the number of a cell.
    pub(super) fn new(field: &Field, options: &Options) -> (Self, Vec<GivenSeed>) {
        let (mut seeds, mut first_rows) = (Vec::new(), FxHashMap::default());
        // A ball is no wider than the domain, and nothing farther out than that is worth a question.
        let bounds = field.bounds();
        let near = bounds.grown(bounds.max[bounds.longest_axis()] - bounds.min[bounds.longest_axis()]);
        let outcomes = (0..).zip(options.given_seeds.iter().flat_map(|points| points.iter())).map(|(row, point)| {
            let position = field.space.frame.point_in(point);
            let is_near = near.meets(&Bounds::around([position]));
            let region = if is_near { (field.space.region_of)(position) } else { 0 };
            if region == 0 {
                return GivenSeed::Outside;
            }
            if !field.is_clear(position, 1.0, 0.0) {
                return GivenSeed::InsideBall;
            }
            // Adding zero turns -0 into 0.
            let first = *first_rows.entry(<[f64; 3]>::from(position).map(|x| (x + 0.0).to_bits())).or_insert(row);
            if first != row {
                return GivenSeed::Repeat(first);
            }
            seeds.push(Inner { position, region });
            GivenSeed::Kept(seeds.len() as u32 - 1)
        });
        let outcomes = outcomes.collect();
        let tree = Hierarchy::new(&Vec::from_iter(seeds.iter().map(|seed| Bounds::around([seed.position]))));
        (Self { seeds, tree }, outcomes)
    }

    /// The free seeds that are at least half their radius from these.
    pub(super) fn make_way(&self, free: Vec<Inner>, field: &Field, admit: Admit) -> Result<Vec<Inner>, Error> {
        let mut kept = Vec::with_capacity(free.len());
        for seed in free {
            if self.seeds.is_empty() || self.is_clear(seed.position, field.radius(seed.position, seed.region)? / 2.0) {
                kept.push(seed);
            }
        }
        admit(kept.len() as f64).map(|()| kept)
    }

    /// Calls `visit` with each seed in a box, and a few more.
    #[inline]
    pub(super) fn near(&self, bounds: &Bounds, mut visit: impl FnMut(&Inner)) {
        self.tree.visit(|other| other.meets(bounds), |seed| visit(&self.seeds[seed as usize]));
    }

    /// Whether none is nearer to a point than `gap`.
    #[inline]
    pub(super) fn is_clear(&self, point: Vector, gap: f64) -> bool {
        let squared = |seed: u32| (self.seeds[seed as usize].position - point).norm_squared();
        self.seeds.is_empty() || self.tree.nearest(point.into(), gap * gap, |_, _| true, squared).is_none()
    }
}
