//! Builds the tree by cutting at the mean of the axis along which the sites are most scattered.
//!
//! The scatter is measured by the distance itself, as the sum of the divergences from the mean. Cuts are rounded so
//! that leaves and the nodes above them are full.

use std::ops::Range;

use delone_geom::{Cancelled, Control, Stage};

use super::{LEAF, SPARE, Tree};
use crate::family::Family;
use crate::filter::{LANES, Lanes, interleave};
use crate::scan::{Blocks, LEAF_SITES};

/// The sites that are looked at to choose a cut.
const SAMPLE: usize = 64;

struct Builder<'a> {
    family: &'a dyn Family,
    stage: Stage<'a>,
    rows: Vec<u32>,
    links: Vec<[u64; LANES]>,
    boxes: Vec<Lanes>,
}

impl Tree {
    pub(crate) fn new(family: &dyn Family, control: &Control) -> Result<Self, Cancelled> {
        let count = family.sites().len();
        let (stage, rows) = (control.stage("tree", count), (0..count as u32).collect());
        let mut builder = Builder { family, stage, rows, links: Vec::new(), boxes: Vec::new() };
        builder.node(0..count)?;
        let Builder { rows, mut links, mut boxes, .. } = builder;
        links.shrink_to_fit();
        boxes.shrink_to_fit();
        let width = boxes.len() / links.len();
        Ok(Self { blocks: Blocks::new(family, rows), links, boxes, width })
    }
}

impl Builder<'_> {
    fn node(&mut self, range: Range<usize>) -> Result<u64, Cancelled> {
        let unit = if range.len() > LANES * LEAF_SITES { LANES * LEAF_SITES } else { LEAF_SITES };
        let mut parts = vec![range];
        while parts.len() < LANES {
            let Some(at) = (0..parts.len()).filter(|&at| parts[at].len() > unit).max_by_key(|&at| parts[at].len())
            else {
                break;
            };
            let Range { start, end } = parts[at];
            let cut = start + cut(self.family, &mut self.rows[start..end], unit);
            parts.splice(at..=at, [start..cut, cut..end]);
        }

        let (node, mut descriptions) = (self.links.len(), Vec::new());
        parts.iter().for_each(|part| self.family.describe_box(&self.rows[part.clone()], &mut descriptions));
        self.boxes.extend(interleave::<1>(&descriptions, parts.len()).flatten());
        self.links.push([SPARE; LANES]);
        let mut finished = 0;
        for (lane, part) in parts.into_iter().enumerate() {
            self.links[node][lane] = if part.len() > LEAF_SITES {
                self.node(part)?
            } else {
                finished += part.len();
                LEAF | (part.start / LEAF_SITES) as u64
            };
        }
        self.stage.advance(finished)?;
        Ok(node as u64)
    }
}

/// Orders the rows about a cut, and returns its place: a multiple of `unit`, and far enough from either end to keep
/// the depth logarithmic.
fn cut(family: &dyn Family, rows: &mut [u32], unit: usize) -> usize {
    let sites = family.sites();
    let sample = rows.iter().step_by(rows.len().div_ceil(SAMPLE)).map(|&row| &sites[row as usize]);
    let (mut axis, mut mean, mut most) = (0, 0.0, f64::NEG_INFINITY);
    for j in 0..sites.dimension() {
        let centre = sample.clone().map(|site| site[j]).sum::<f64>() / sample.len() as f64;
        let scatter = sample.clone().map(|site| family.scatter(site[j], centre)).sum();
        if scatter > most {
            (axis, mean, most) = (j, centre, scatter);
        }
    }
    let mut keys: Vec<(f64, u32)> = rows.iter().map(|&row| (sites[row as usize][axis], row)).collect();
    let (below, units) = (keys.iter().filter(|key| key.0 < mean).count(), rows.len().div_ceil(unit));
    let place = unit * ((below + unit / 2) / unit).clamp(units.div_ceil(8), units - units.div_ceil(8));
    keys.select_nth_unstable_by(place, |a, b| a.0.total_cmp(&b.0));
    rows.iter_mut().zip(keys).for_each(|(row, key)| *row = key.1);
    place
}
