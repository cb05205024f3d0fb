//! The index, and its one-off queries.

use delone_geom::Points;

use crate::Search;
use crate::projection::Projection;
use crate::tree::Tree;

/// A point that a query found.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its row among the indexed points.
    pub row: u32,
    /// Its distance from the query.
    pub distance: f64,
}

/// An exact neighbour index over a fixed set of points, in any dimension and at any scale.
///
/// "Exact" means that answers are those of a scan that compares floating-point squared distances. Distances below
/// 1e-130 of the largest coordinate may count as zero.
#[derive(Debug, Clone)]
pub struct Index<'a> {
    points: Points<'a>,
    /// The points times `scale`, if that is not 1.
    rescaled: Option<Points<'static>>,
    pub(crate) scale: f64,
    pub(crate) projection: Option<Projection>,
    pub(crate) tree: Tree,
}

impl Index<'static> {
    /// An index over a copy of the points in which close rows are close in space, and the row that each came from.
    ///
    /// Work that visits every point and its neighbours stays in the cache on such a copy.
    pub fn sorted(points: &Points<'_>) -> (Self, Vec<u32>) {
        let Index { rescaled, scale, projection, mut tree, .. } = Index::new(points);
        let rows = tree.renumber();
        let rescaled = rescaled.map(|rescaled| rescaled.select(&rows));
        (Self { points: points.select(&rows), rescaled, scale, projection, tree }, rows)
    }
}

impl<'a> Index<'a> {
    /// Indexes the points.
    pub fn new(points: &'a Points<'_>) -> Self {
        let (scaled, scale) = points.well_scaled();
        let (projection, projected) = Projection::fit(&scaled).unzip();
        let tree = Tree::new(projected.as_ref().unwrap_or(&scaled));
        let rescaled = (scale != 1.0).then(|| scaled.into_owned());
        Self { points: points.view(), rescaled, scale, projection, tree }
    }

    /// The indexed points.
    #[inline]
    pub fn points(&self) -> &Points<'a> {
        &self.points
    }

    /// All rows, in an order that keeps close points together. A [`Search`] is quickest on queries in this order.
    pub fn order(&self) -> &[u32] {
        self.tree.order()
    }

    /// A reusable search, for many queries or for "the next nearest".
    pub fn search(&self) -> Search<'_> {
        Search::new(self)
    }

    /// The `count` points nearest to `query`, nearest first; all of them if there are fewer.
    ///
    /// # Panics
    /// As [`Search::start`].
    pub fn nearest(&self, query: &[f64], count: usize) -> Vec<Neighbour> {
        self.search().start(query).nearest(count).to_vec()
    }

    /// The points no farther than `radius` from `query`, nearest first.
    ///
    /// # Panics
    /// As [`Search::start`].
    pub fn within(&self, query: &[f64], radius: f64) -> Vec<Neighbour> {
        self.search().start(query).within(radius).to_vec()
    }

    pub(crate) fn scaled_points(&self) -> &Points<'a> {
        self.rescaled.as_ref().unwrap_or(&self.points)
    }
}
