//! The balls that cover a boundary and the seeds on them: what refinement hands to the filling of the volume.
//!
//! Invariant: no seed lies inside a ball. Any further seeds that keep out of the balls leave the facets as they are.

use crate::frame::Vector;

/// Fills the unused places of [`Seed::balls`].
pub(crate) const NO_BALL: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ball {
    pub(crate) centre: Vector,
    pub(crate) radius: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Seed {
    pub(crate) position: Vector,
    /// The balls on whose spheres it lies: three as a rule, two in the plane, and fewer at the free edge of a sheet.
    pub(crate) balls: [u32; 3],
    /// From 1, or 0 for the outside.
    pub(crate) region: u32,
}

/// Two seeds whose Voronoi face is the triangle, or in the plane the segment, on the centres of their balls.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Facet {
    pub(crate) seeds: [u32; 2],
    /// A row of [`Crust::patch_names`].
    pub(crate) patch: u32,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Crust {
    pub(crate) balls: Vec<Ball>,
    pub(crate) seeds: Vec<Seed>,
    /// Where half-covered pairs remain, seeds of different regions are neighbours without being listed here.
    pub(crate) facets: Vec<Facet>,
    pub(crate) patch_names: Vec<String>,
    /// That of region 1 first.
    pub(crate) region_names: Vec<String>,
}

/// The patch of each smooth part of an input, given its group, and the names of the patches.
///
/// An input of several groups has those as its patches. Otherwise each part is one, named after the input.
pub(crate) fn name_patches(groups: &[u32], group_names: &[String]) -> (Vec<u32>, Vec<String>) {
    let mut used = groups.to_vec();
    used.sort_unstable();
    used.dedup();
    let name = |group: u32| group_names.get(group as usize).cloned();
    if used.len() > 1 || groups.len() == 1 {
        let patches = groups.iter().map(|&group| used.partition_point(|&other| other < group) as u32).collect();
        return (patches, used.iter().map(|&group| name(group).unwrap_or_else(|| "patch1".to_owned())).collect());
    }
    let stem = used.first().and_then(|&group| name(group)).map_or("patch".to_owned(), |name| name + "_");
    ((0..groups.len() as u32).collect(), (1..=groups.len()).map(|number| format!("{stem}{number}")).collect())
}
