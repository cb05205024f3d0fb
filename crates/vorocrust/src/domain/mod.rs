//! The input made ready: clean, free of crossings, and divided into regions.

mod surface;

pub(crate) use surface::{Edges, Side, Surface};

use crate::frame::Frame;

#[derive(Debug, Clone)]
pub(crate) struct Domain {
    pub(crate) frame: Frame,
    pub(crate) surface: Surface,
    /// The group of each triangle, as a row of `group_names`; all 0 if there are no names.
    pub(crate) groups: Vec<u32>,
    pub(crate) group_names: Vec<String>,
    /// For each triangle, the region that its normal points into and then the one behind it. The outside is 0.
    pub(crate) sides: Vec<[u32; 2]>,
    /// That of region 1 first.
    pub(crate) volumes: Vec<f64>,
    pub(crate) region_names: Vec<String>,
    /// Of the box round the input as it was given, which the tolerance is a share of.
    pub(crate) diagonal: f64,
}
