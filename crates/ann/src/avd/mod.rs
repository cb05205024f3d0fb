//! The approximate Voronoi diagram of Abdelkader, "Adaptive sampling for geometric approximation", chapter 4.
//!
//! A balanced box decomposition leads a query to a leaf. The leaf, and the inner clusters that were cut out on the
//! way, name a few sites, which are then measured.
//!
//! Invariant: a cell drops a site only with a proof that holds throughout the cell, and it is a function of its parent
//! alone. So cells can be built when a query first reaches them, and no answer depends on that order.

mod cluster;
mod envelope;
mod node;
mod sift;
mod walk;

use std::sync::atomic::{AtomicU64, Ordering};

use delone_geom::Cancelled;

use self::cluster::Cluster;
use self::node::{Node, Plan, Slot};
use self::walk::Walk;
use crate::cell::{Cell, MAX_AXES};
use crate::family::{Family, extents};
use crate::goal::Nearest;
use crate::scan::Search;
use crate::tree::Tree;
use crate::{Cells, Options};

/// The most sites. The cells for each site grow about eightfold with each dimension.
pub(crate) fn site_limit(dimension: usize) -> usize {
    if dimension <= MAX_AXES { 1 << (30 - 3 * dimension) } else { 0 }
}

pub(crate) struct Avd {
    /// It holds the sites for the filter, and answers where no cell can.
    tree: Tree,
    plan: Plan,
    /// The sites that can be nearest to a query that is not singular.
    rows: Vec<u32>,
    /// The box around the sites, and then one so large that from outside it they are a single cluster.
    roots: Vec<(Cell, Slot)>,
    beyond: Option<Cluster>,
    tally: Tally,
}

/// How often queries left the common path.
#[derive(Default)]
struct Tally {
    envelopes: AtomicU64,
    envelope_fallbacks: AtomicU64,
    clusters: AtomicU64,
    tree_fallbacks: AtomicU64,
}

fn count(counter: &AtomicU64) {
    counter.fetch_add(1, Ordering::Relaxed);
}

impl Avd {
    pub(crate) fn new(family: &dyn Family, options: &Options) -> Result<Self, Cancelled> {
        let (sites, tree) = (family.sites(), Tree::new(family, &options.control)?);
        let plan = Plan::new(family, &tree.blocks.rows, options);
        let repeats = if family.is_uniform() { sites.repeats() } else { Vec::new() };
        let mut rows = sites.rows_other_than(repeats.iter().map(|repeat| repeat.row));
        rows.retain(|&row| !family.is_singular_site(&sites[row as usize]));

        let (mut roots, mut beyond) = (Vec::new(), None);
        if !rows.is_empty() {
            let extents = extents(sites.dimension(), rows.iter().map(|&row| &sites[row as usize]));
            let near = Cell::new(sites.dimension(), |axis| extents[axis]);
            let cluster = Cluster::new(family, near.centre(), rows.clone());
            roots = vec![(near, Slot::new()), (cluster.surroundings(family, plan.separation), Slot::new())];
            beyond = plan.has_clusters.then_some(cluster);
        }
        Ok(Self { tree, plan, rows, roots, beyond, tally: Tally::default() })
    }

    pub(crate) fn nearest<'a>(&'a self, family: &'a dyn Family, search: &mut Search<'a, Nearest>) {
        let query = search.probe.point;
        // The sites that are named get an exact search, as the cells have spent ε already.
        search.slack = 1.0;
        let mut walk = Walk { avd: self, family, search };
        let is_settled = !family.is_singular_query(query)
            && match self.roots.iter().find(|(cell, _)| cell.contains(query)) {
                Some((cell, slot)) => walk.space(slot, cell, &self.rows),
                None => self.beyond.as_ref().is_some_and(|cluster| walk.cluster(cluster)),
            };
        if !is_settled {
            count(&self.tally.tree_fallbacks);
            *search = Search::new(family, search.probe, self.plan.eps, Nearest::default());
            self.tree.nearest(search);
        }
    }

    /// The bytes held, and the cells by kind.
    pub(crate) fn census(&self) -> (usize, Cells) {
        let read = |counter: &AtomicU64| counter.load(Ordering::Relaxed);
        let mut cells = Cells {
            envelope_queries: read(&self.tally.envelopes),
            envelope_fallbacks: read(&self.tally.envelope_fallbacks),
            inner_cluster_queries: read(&self.tally.clusters),
            tree_fallbacks: read(&self.tally.tree_fallbacks),
            ..Cells::default()
        };
        let mut bytes = self.tree.bytes() + size_of_val(&self.rows[..]) + size_of_val(&self.plan.positions[..]);
        bytes += self.roots.iter().map(|(_, slot)| Node::census(slot, 1, &mut cells)).sum::<usize>();
        bytes += self.beyond.as_ref().map_or(0, |cluster| cluster.census(1, &mut cells));
        (bytes, cells)
    }
}
