//! Points together with their index.

use delone_geom::Points;
use delone_sampling::Sites;

/// The input, a part of it, or its smoothed points.
pub(crate) struct Sample<'a> {
    pub(crate) points: Points<'a>,
    pub(crate) sites: Sites,
}

impl<'a> Sample<'a> {
    pub(crate) fn new(points: Points<'a>) -> Self {
        Self { sites: Sites::new(&points), points }
    }

    /// The number of distinct points.
    pub(crate) fn len(&self) -> usize {
        self.sites.rows().len()
    }

    pub(crate) fn rows(&self, sites: &[u32]) -> Vec<u32> {
        relabelled(sites, self.sites.rows())
    }
}

pub(crate) fn relabelled(labels: &[u32], new: &[u32]) -> Vec<u32> {
    labels.iter().map(|&label| new[label as usize]).collect()
}
