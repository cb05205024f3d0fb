//! Builds the graph from the top down, each level a greedy Delone set of the boundary.
//!
//! Each node sends random rays through its own patch. A ray that passes through the core of no patch of the next level
//! gets a new one, centred on it. Probing follows the patches, so a corner gets as much of it as a broad facet.
//!
//! Invariant: no centre is in the core of an earlier node of its level, which makes a packing by Lemma 1 of Abdelkader,
//! "Adaptive sampling for geometric approximation". The cover is probed and not proved: what a core misses, the rim of
//! its patch mostly catches, and the rest goes to the exact test.

use delone_geom::kernel::dot;
use delone_geom::{Cancelled, Control};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::dense::{by_dimension, norm};
use crate::design::Design;
use crate::entry::Entries;
use crate::facets::Facets;
use crate::graph::{Graph, Layer};
use crate::lineage::Lineage;
use crate::patch::Patch;
use crate::{Error, MAX_HIERARCHY_DIMENSION};

/// The core of a patch, as a share of its radius. A larger core means fewer nodes and more fallbacks.
const CORE: f64 = 0.9;

/// The share of a patch's radius that its children cover. A ray goes to the most central patch, so few come farther
/// out, and each link to a child costs every query.
const PROBED: f64 = 0.85;

/// A node is covered after this many probes in a row have met a core, doubled for each dimension of the boundary up
/// to four, as the children multiply too. The root, which has more children, waits eight times as long.
const PATIENCE: usize = 16;

/// The logarithm of a level's growth is taken to fall by this factor on each level, which is faster than on a cube.
const FADING: f64 = 0.75;

/// The rays that the graph is to answer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Rays {
    All,
    /// Those along (x, 1) for x in [-1, 1]^(d-1).
    OverCube,
}

/// What to build.
#[derive(Debug)]
pub(crate) struct Plan<'a> {
    pub(crate) facets: &'a Facets,
    pub(crate) rays: Rays,
    /// That of the last level.
    pub(crate) expansion: f64,
    /// The first level is the finest whose expansion is at least this.
    pub(crate) coarsest: f64,
    pub(crate) node_limit: usize,
    pub(crate) seed: u64,
}

/// Why there is no graph.
#[derive(Debug)]
pub(crate) enum Stop {
    /// It would have about `nodes` or more. The levels down to the expansion `fitting` were within the limit.
    TooLarge {
        nodes: usize,
        fitting: Option<f64>,
    },
    Singular,
    Cancelled(Cancelled),
}

impl Stop {
    /// `tolerance` turns an expansion into what the caller asks for.
    pub(crate) fn into_error(self, limit: usize, tolerance: impl Fn(f64) -> f64) -> Error {
        match self {
            // The message rounds the suggestion, and it must still do.
            Self::TooLarge { nodes, fitting } => {
                Error::TooLarge { nodes, limit, fitting: fitting.map(|expansion| tolerance(1.1 * expansion)) }
            }
            Self::Singular => Error::IllConditioned,
            Self::Cancelled(cancelled) => cancelled.into(),
        }
    }
}

/// A low estimate of the nodes on `count` more levels. It lets the growth of the last level fade, as it does once the
/// ellipsoids are smaller than the facets. The first levels say little of growth, and are only taken not to shrink.
fn still_to_come(layers: &[Layer], count: usize) -> usize {
    let size = |layer: &Layer| layer.nodes.len() as f64;
    let (mut nodes, mut growth) = match layers {
        [_, .., before, last] => (size(last), (size(last) / size(before)).max(1.0)),
        _ => (layers.last().map_or(0.0, size), 1.0),
    };
    let levels = (0..count).map(|_| {
        growth = growth.powf(FADING);
        nodes *= growth;
        nodes
    });
    levels.sum::<f64>() as usize
}

impl Plan<'_> {
    /// The expansion of each level, from the top.
    pub(crate) fn expansions(&self) -> Vec<f64> {
        let doublings = (self.coarsest / self.expansion).log2().ceil().max(0.0) as i32;
        (0..=doublings).rev().map(|i| self.expansion * 2f64.powi(i)).collect()
    }

    pub(crate) fn build(&self, control: &Control) -> Result<Graph, Stop> {
        let mut cover = Cover {
            plan: self,
            graph: Graph::new(self.facets.dimension()),
            random: ChaCha8Rng::seed_from_u64(self.seed),
            design: Design::default(),
            supports: Vec::new(),
            lineage: Lineage::new(self.facets.dimension()),
        };
        let expansions = self.expansions();
        let stage = control.stage("levels of ellipsoids", expansions.len());
        for (level, &expansion) in expansions.iter().enumerate() {
            let first = cover.graph.len() as u32;
            cover.lineage.start_level();
            match cover.graph.layers.last().map(|layer| layer.nodes.clone()) {
                None => cover.cover(None, &self.facets.spanning().ok_or(Stop::Singular)?, expansion)?,
                Some(parents) => {
                    cover.check_size(still_to_come(&cover.graph.layers, expansions.len() - level))?;
                    for parent in parents {
                        control.check().map_err(Stop::Cancelled)?;
                        let seeds = std::mem::take(&mut cover.supports[parent as usize]);
                        cover.cover(Some(parent), &seeds, expansion)?;
                    }
                }
            }
            cover.graph.layers.push(Layer { expansion, nodes: first..cover.graph.len() as u32 });
            stage.advance(1).map_err(Stop::Cancelled)?;
        }
        let (mut graph, d) = (cover.graph, self.facets.dimension());
        let faces = if self.rays == Rays::All { 2 * d } else { 1 };
        graph.entries = Entries::new(d, faces, graph.len(), |ray, corners| graph.entry(ray, corners, PROBED));
        Ok(graph)
    }
}

/// A graph under construction, and for each node what only the construction needs.
struct Cover<'a> {
    plan: &'a Plan<'a>,
    graph: Graph,
    random: ChaCha8Rng,
    design: Design,
    /// The facets that hold the node's ellipsoid, from which its children start.
    supports: Vec<Vec<u32>>,
    lineage: Lineage,
}

impl Cover<'_> {
    fn check_size(&self, coming: usize) -> Result<(), Stop> {
        let nodes = self.graph.len() + coming;
        let fitting = self.graph.layers.last().map(|layer| layer.expansion);
        if nodes > self.plan.node_limit { Err(Stop::TooLarge { nodes, fitting }) } else { Ok(()) }
    }

    /// Finds or makes the children of `parent`, until a run of probes has all been covered.
    fn cover(&mut self, parent: Option<u32>, seeds: &[u32], expansion: f64) -> Result<(), Stop> {
        let d = self.graph.dimension;
        let patience = PATIENCE << (d.min(5) - 1) << if parent.is_none() { 3 } else { 0 };
        let (mut children, mut run, mut buffer) = (Vec::new(), 0, [0.0; MAX_HIERARCHY_DIMENSION]);
        while run < patience {
            let ray = &mut buffer[..d];
            self.probe(parent, ray);
            let graph = &self.graph;
            if by_dimension!(d, |d| children.iter().any(|&child| graph.meet(child, &ray[..d]).1 <= CORE * CORE)) {
                run += 1;
                continue;
            }
            let (neighbour, squared) =
                by_dimension!(d, |d| graph.most_central(&self.lineage.around(&ray[..d]), &ray[..d]));
            let child = if squared <= CORE * CORE { neighbour } else { self.add(parent, ray, seeds, expansion)? };
            children.push(child);
            run = 0;
        }
        children.sort_unstable();
        self.graph.push_children(&children);
        Ok(())
    }

    fn add(&mut self, maker: Option<u32>, ray: &[f64], seeds: &[u32], expansion: f64) -> Result<u32, Stop> {
        self.check_size(1)?;
        let patch = Patch::new(self.plan.facets, ray, expansion, seeds, &mut self.design).ok_or(Stop::Singular)?;
        self.supports.push(self.design.support().map(|(facet, _)| facet).collect());
        let sides = patch.centre.iter().zip(patch.shape.chunks_exact(ray.len())).map(|(centre, row)| {
            // A probe has a gauge in [1, 1 + 2δ], and its ray meets this patch at one in [1, 1 + δ].
            let (reach, factors) = (norm(&row[1..]) * CORE, [1.0 / (1.0 + expansion), 1.0 + 2.0 * expansion]);
            let [low, high] = [centre - reach, centre + reach].map(|end| factors.map(|factor| factor * end));
            [low[0].min(low[1]), high[0].max(high[1])]
        });
        self.lineage.push(maker, sides);
        Ok(self.graph.push(&patch))
    }

    /// Writes a random ray that may come to `parent`, as the point where it meets the plane of that patch.
    fn probe(&mut self, parent: Option<u32>, ray: &mut [f64]) {
        let d = ray.len();
        ray.fill_with(|| self.random.sample(StandardNormal));
        if let Some(parent) = parent {
            // A sphere's shadow is densest at its rim, which is where the gaps are.
            let (mut z, scale) = ([0.0; MAX_HIERARCHY_DIMENSION], PROBED / norm(ray));
            (1..d).for_each(|k| z[k] = ray[k] * scale);
            let (centre, shape) = self.graph.ellipsoid(parent);
            (0..d).for_each(|j| ray[j] = centre[j] + dot(&shape[j * d..][..d], &z));
        }
        if self.plan.rays == Rays::OverCube {
            let last = if parent.is_some() { ray[d - 1].max(f64::MIN_POSITIVE) } else { 1.0 };
            ray.iter_mut().for_each(|x| *x = (*x / last).clamp(-1.0, 1.0));
            ray[d - 1] = 1.0;
            let height = parent.map_or(1.0, |parent| self.graph.meet(parent, ray).0);
            ray.iter_mut().for_each(|x| *x /= height);
        }
    }
}
