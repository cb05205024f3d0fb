//! Farthest-point order, and the nets that its prefixes are.
//!
//! Each point is the farthest from those before it, so any prefix covers the input at a radius that is no more than
//! the distance between any two of its points (Gonzalez, "Clustering to minimize the maximum intercluster distance").
//! The order is that of a plain scan, with ties going to the lowest row; a ball tree only saves work.

mod tree;

use delone_geom::{Control, DistanceSource, Points, kernel};

use crate::Error;
use crate::error::require;
use tree::GapTree;

/// Points in a leaf, at the least. Below this a scan is quicker than the tests that would spare it.
const LEAF: usize = 24;

/// Options for the farthest-point order. By default it starts at row 0 and takes every distinct point.
///
/// ```
/// use delone_geom::Points;
/// use delone_sampling::FarthestPoints;
///
/// let points = Points::from_slice(&[0.0, 1.0, 4.0, 10.0, 10.0], 1)?;
/// let net = FarthestPoints::default().with_radius(2.0).run(&points)?;
/// assert_eq!(net.rows(), [0, 3, 2]);
/// assert_eq!(net.radii(), [f64::INFINITY, 10.0, 4.0]);
/// assert_eq!(net.covering_radius(), 1.0);
/// # Ok::<(), delone_sampling::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct FarthestPoints {
    count: Option<usize>,
    radius: f64,
    start: usize,
    scan: bool,
    control: Control,
}

/// A prefix of the farthest-point order.
#[derive(Debug, Clone, PartialEq)]
pub struct Net {
    rows: Vec<u32>,
    radii: Vec<f64>,
    covering_radius: f64,
    owners: Vec<u32>,
}

impl FarthestPoints {
    /// Stops at this many points, at least one. There are fewer if the distinct points run out.
    #[must_use]
    pub fn with_count(mut self, count: usize) -> Self {
        self.count = Some(count);
        self
    }

    /// Stops once every point is within this distance of a chosen one. Chosen points are then farther apart than it.
    #[must_use]
    pub fn with_radius(mut self, radius: f64) -> Self {
        self.radius = radius;
        self
    }

    /// Begins with this row.
    #[must_use]
    pub fn with_start(mut self, row: usize) -> Self {
        self.start = row;
        self
    }

    /// Measures from each chosen point to every other, for dissimilarities that break the triangle inequality.
    #[must_use]
    pub fn with_full_scan(mut self) -> Self {
        self.scan = true;
        self
    }

    /// Reports progress to this control, and stops when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Orders points by Euclidean distance.
    pub fn run(&self, points: &Points<'_>) -> Result<Net, Error> {
        let (points, scale) = points.well_scaled();
        let mut net = match points.dimension() {
            2 => self.run_scaled::<2>(&points, scale),
            3 => self.run_scaled::<3>(&points, scale),
            4 => self.run_scaled::<4>(&points, scale),
            _ => self.run_scaled::<0>(&points, scale),
        }?;
        net.radii.iter_mut().chain([&mut net.covering_radius]).for_each(|radius| *radius /= scale);
        Ok(net)
    }

    /// Orders anything that has distances. They must obey the triangle inequality to one part in a million, unless
    /// [`with_full_scan`](Self::with_full_scan) is set.
    pub fn run_on_distances(&self, source: &(impl DistanceSource + ?Sized)) -> Result<Net, Error> {
        let tree = self.plant(source.count(), |a, b| Ok(source.checked_distance(a as usize, b as usize)?))?;
        let rows = tree.rows();
        self.traverse(tree, 1.0, |a, b| Ok(source.checked_distance(rows[a] as usize, rows[b] as usize)?))
    }

    /// `D` is the dimension where that is known at compile time, and otherwise 0.
    fn run_scaled<const D: usize>(&self, points: &Points<'_>, scale: f64) -> Result<Net, Error> {
        let distance = |flat: &[f64], a: usize, b: usize| {
            let d = if D == 0 { points.dimension() } else { D };
            Ok(kernel::distance(&flat[a * d..][..d], &flat[b * d..][..d]))
        };
        let flat = points.as_flat();
        let tree = self.plant(points.len(), |a, b| distance(flat, a as usize, b as usize))?;
        // In the tree's order, the points of a leaf are together in memory.
        let sorted = points.select(&tree.rows()).into_flat();
        self.traverse(tree, scale, |a, b| distance(&sorted, a, b))
    }

    fn plant(&self, count: usize, distance: impl Fn(u32, u32) -> Result<f64, Error> + Sync) -> Result<GapTree, Error> {
        require(self.radius >= 0.0, "the radius", self.radius, "zero or more")?;
        require(self.count != Some(0), "the count", 0.0, "at least 1")?;
        if count > Points::MAX_LEN {
            return Err(delone_geom::Error::TooManyPoints { count, limit: Points::MAX_LEN }.into());
        }
        if self.start >= count.max(1) {
            return Err(Error::MissingRow { row: self.start, count });
        }
        // Leaves much smaller than the cells of the net would cost more to build than they save, and for a few points
        // so would any tree.
        let leaf = match self.count {
            _ if self.scan => count,
            Some(wanted) if wanted <= 2 * LEAF => count,
            Some(wanted) => count / wanted,
            None => 0,
        };
        GapTree::new(count, leaf.max(LEAF), &distance, &self.control)
    }

    /// `distance` takes places in the tree's order, and its unit is `scale` times the caller's.
    fn traverse(
        &self,
        mut tree: GapTree,
        scale: f64,
        distance: impl Fn(usize, usize) -> Result<f64, Error> + Sync,
    ) -> Result<Net, Error> {
        let wanted = self.count.unwrap_or(usize::MAX).min(tree.len());
        let stage = self.control.stage("farthest points", wanted);
        let (mut rows, mut radii, mut reported) = (Vec::new(), Vec::new(), 0);
        let mut next = tree.find(self.start as u32);
        while rows.len() < wanted && (rows.is_empty() || next.gap > self.radius * scale) {
            radii.push(next.gap);
            rows.push(next.row);
            next = tree.choose(next.place as usize, rows.len() as u32 - 1, &distance)?;
            // The early points take the longest, so batches grow with the count.
            if rows.len() > reported + reported / 64 {
                stage.advance(rows.len() - std::mem::replace(&mut reported, rows.len()))?;
            }
        }
        Ok(Net { rows, radii, covering_radius: next.gap, owners: tree.owners() })
    }
}

impl Net {
    /// The chosen rows, in order. No two are at distance zero.
    pub fn rows(&self) -> &[u32] {
        &self.rows
    }

    /// The distance of each chosen point from those before it: infinite for the first, and never rising.
    pub fn radii(&self) -> &[f64] {
        &self.radii
    }

    /// The largest distance from an input point to its nearest chosen one.
    pub fn covering_radius(&self) -> f64 {
        self.covering_radius
    }

    /// For each input row, its nearest chosen point as an index into [`rows`](Self::rows); the earliest of a tie.
    pub fn owners(&self) -> &[u32] {
        &self.owners
    }
}
