//! The caller's labels, renumbered from 0 in order of first appearance.
//!
//! Labels may be sparse and in no useful order, while neighbouring simplices tend to be listed together. Numbered
//! this way, so are neighbouring vertices, and the passes that follow stay in the cache.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::BLOCK;

/// A table indexed by label is used while it has at most this many entries for each label listed.
const TABLE_SLACK: usize = 4;

#[derive(Debug, Clone)]
pub(crate) struct Numbering {
    /// The label of each vertex.
    pub(crate) labels: Vec<u32>,
    vertices: Lookup,
}

/// One more than the vertex of each label, so that zero stands for a label that is not used.
#[derive(Debug, Clone)]
enum Lookup {
    Table(Vec<u32>),
    Map(FxHashMap<u32, u32>),
}

impl Numbering {
    /// The numbering, and `listed` rewritten in it.
    pub(crate) fn new(listed: &[u32]) -> (Self, Vec<u32>) {
        let largest = listed.par_chunks(16 * BLOCK).map(|block| block.iter().fold(0, |a, &b| b.max(a))).max();
        let largest = largest.unwrap_or(0) as usize;
        let mut labels = Vec::new();
        let mut number = |entry: &mut u32, label: u32| {
            if *entry == 0 {
                labels.push(label);
                *entry = labels.len() as u32;
            }
            *entry - 1
        };
        let (renumbered, vertices) = if largest / TABLE_SLACK <= listed.len() {
            let mut table = vec![0; largest + 1];
            (listed.iter().map(|&label| number(&mut table[label as usize], label)).collect(), Lookup::Table(table))
        } else {
            let mut map = FxHashMap::default();
            (listed.iter().map(|&label| number(map.entry(label).or_default(), label)).collect(), Lookup::Map(map))
        };
        (Self { labels, vertices }, renumbered)
    }

    pub(crate) fn vertex(&self, label: u32) -> Option<u32> {
        match &self.vertices {
            Lookup::Table(table) => table.get(label as usize)?.checked_sub(1),
            Lookup::Map(map) => map.get(&label)?.checked_sub(1),
        }
    }

    pub(crate) fn label(&self, vertex: u32) -> u32 {
        self.labels[vertex as usize]
    }

    pub(crate) fn ascending_labels(&self) -> Vec<u32> {
        match &self.vertices {
            Lookup::Table(table) => (0..table.len()).filter(|&label| table[label] != 0).map(|l| l as u32).collect(),
            Lookup::Map(_) => {
                let mut labels = self.labels.clone();
                labels.par_sort_unstable();
                labels
            }
        }
    }
}
