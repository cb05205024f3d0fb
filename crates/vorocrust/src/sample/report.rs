//! How a sample, and the mesh made from it, compare with what the theorems assume and promise.

use std::fmt;

use crate::{Place, Topology};

/// A measurement beside the bound that chapter 5 of Abdelkader's "Adaptive sampling for geometric approximation" has
/// for it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Measured {
    /// What was measured.
    pub value: f64,
    /// The bound.
    pub bound: f64,
    /// Whether the value keeps to it.
    pub holds: bool,
}

impl Measured {
    pub(super) fn at_most(value: f64, bound: f64) -> Self {
        Self { value, bound, holds: value <= bound }
    }

    pub(super) fn at_least(value: f64, bound: f64) -> Self {
        Self { value, bound, holds: value >= bound }
    }
}

/// What was made of a sample. Its `Display` is a summary for people.
///
/// The conditions are those of the points that were kept. They are what the proofs need, and a mesh can be valid
/// without them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SampleReport {
    /// Whether the feature sizes were estimated, and not given.
    pub is_estimated: bool,
    /// The rows that got a ball, in ascending order.
    pub kept: Vec<u32>,
    /// The number of rows that repeat an earlier one, to about 2e-5 of the sample's radius. They take no further part.
    pub repeats: usize,
    /// The number of other rows that were left out, for being too near to one that was kept.
    pub thinned: usize,
    /// Whether the balls that cover gaps were made as small as would close the surface, as ample ones gave no valid
    /// mesh.
    pub is_tightened: bool,
    /// Whether the sample was thinned beyond what sparsity asks, as it gave no valid mesh at its own scale.
    pub is_coarsened: bool,
    /// ε, the widest gap over the feature size there, which section 5.4 wants to be at most 1/500. It is infinite if the
    /// sample has an open edge.
    pub sampling_rate: Measured,
    /// The point beside that gap.
    pub thinnest: Place,
    /// σ, the least distance between two points over ε times the lesser of their feature sizes, which section 5.4 wants
    /// to be at least 3/4.
    pub sparsity: Measured,
    /// δ, the radius of a ball over the feature size. It is 2ε, but at most 0.132, where Lemma 23 ends.
    pub radius_share: f64,
    /// The number of balls that are larger than that, to cover gaps.
    pub enlarged: usize,
    /// The number of balls that are smaller, for the size or the tolerance.
    pub reduced: usize,
    /// The rows whose balls do not have disk caps (5.3.2), in ascending order. A row whose ball has them, one in each
    /// of two regions, is a vertex of the mesh, exactly.
    pub without_disk_caps: Vec<u32>,
    /// That of the mesh's boundary.
    pub topology: Topology,
    /// The greatest distance from any row to the mesh's boundary, as a share of the diagonal of the sample's box.
    pub distance: f64,
    /// The greatest ratio of outradius to inradius among the cells with no face on the boundary, if there are any,
    /// beside the bound of Lemma 33 for ε ≤ 1/500 and an octree.
    pub interior_fatness: Option<Measured>,
    /// The same among the other cells, beside the bound of Lemma 34.
    pub boundary_fatness: Measured,
}

impl fmt::Display for SampleReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = |measured: Measured| if measured.holds { "holds" } else { "does not hold" };
        let (kept, rate, sparsity) = (self.kept.len(), self.sampling_rate, self.sparsity);
        let coarsened = if self.is_coarsened { ", as the sample gave no valid mesh at its own scale" } else { "" };
        writeln!(f, "points: {kept} kept, {} repeated, {} thinned out{coarsened}", self.repeats, self.thinned)?;
        writeln!(f, "feature size: {}", if self.is_estimated { "estimated" } else { "given" })?;
        let (share, enlarged, reduced) = (self.radius_share, self.enlarged, self.reduced);
        let how = if self.is_tightened { ", and tightly, as ample ones gave no valid mesh" } else { "" };
        writeln!(
            f,
            "balls: {share:.3} of the feature size; {reduced} reduced, {enlarged} enlarged to cover gaps{how}"
        )?;
        let (place, bound) = (self.thinnest, rate.bound);
        writeln!(f, "sampling rate: {:.3} at {place}; the proofs' condition of {bound} {}", rate.value, verdict(rate))?;
        let bound = sparsity.bound;
        writeln!(f, "sparsity: {:.3}; the proofs' condition of {bound} {}", sparsity.value, verdict(sparsity))?;
        match self.without_disk_caps[..] {
            [] => writeln!(f, "disk caps: on every ball")?,
            [row, ..] => writeln!(f, "disk caps: not on {}, the first at row {row}", self.without_disk_caps.len())?,
        }
        writeln!(f, "boundary: {}, within {:.2e} of the diagonal from every point", self.topology, self.distance)?;
        let Measured { value, bound, .. } = self.boundary_fatness;
        write!(f, "fatness: {value:.2} on the boundary (proved for a dense sample: {bound})")?;
        self.interior_fatness.map_or(Ok(()), |inner| write!(f, ", {:.2} inside ({})", inner.value, inner.bound))
    }
}
