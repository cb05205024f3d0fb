//! What an index says of itself.

use crate::Method;

/// The kind and the size of an index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The kind that was built.
    pub method: Method,
    /// Why, for display.
    pub reason: &'static str,
    /// The memory held, with the copy of the sites and the built-in parameters. Of an envelope it counts only the
    /// table of sites; see [`Cells::envelope_nodes`].
    pub bytes: usize,
    /// The cells of an `avd`.
    pub cells: Option<Cells>,
}

/// The cells of an `avd` that queries have reached so far, and how those queries were answered.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Cells {
    /// Leaves that one site answers.
    pub single_leaves: usize,
    /// Leaves that list a few candidates.
    pub list_leaves: usize,
    /// Leaves whose outer cluster is answered by shooting a ray at its convexified envelope.
    pub envelope_leaves: usize,
    /// Leaves that subdivision did not settle. The tree answers for them.
    pub unresolved_leaves: usize,
    /// Inner clusters, each shared by the leaves around it.
    pub inner_clusters: usize,
    /// Cells that were halved.
    pub splits: usize,
    /// Those of them that were well separated, but too sharply curved for an envelope: admissibility failed there.
    pub inadmissible_splits: usize,
    /// The ellipsoids of all envelopes.
    pub envelope_nodes: usize,
    /// The most cells on the way to a leaf.
    pub depth: usize,
    /// Rays shot at an envelope.
    pub envelope_queries: u64,
    /// Those of them that the ellipsoids did not settle, and that were tested against every plane.
    pub envelope_fallbacks: u64,
    /// Times that an inner cluster answered for its sites.
    pub inner_cluster_queries: u64,
    /// Queries that no cell could vouch for, and that the tree answered.
    pub tree_fallbacks: u64,
}
