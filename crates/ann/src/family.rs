//! What an index needs to know of the sites and their distance functions.

use delone_geom::Points;
use smallvec::SmallVec;

use crate::cell::{Cell, Plane};
use crate::filter::Probe;
use crate::{Error, Role};

/// Coordinates that stay on the stack in low dimension.
pub(crate) type Vector = SmallVec<[f64; 16]>;

/// Sites, each with a function of the query. Only [`value`](Self::value) decides an answer; the rest rules sites out.
pub(crate) trait Family: Field + Send + Sync {
    fn sites(&self) -> &Points<'static>;

    /// Refuses a finite point at which the distance is not defined.
    fn check(&self, _point: &[f64], _role: Role, _row: usize) -> Result<(), Error> {
        Ok(())
    }

    /// The distance from a query to a site.
    fn value(&self, row: u32, query: &[f64]) -> f64;

    /// Does once what the filter needs of a query.
    fn probe<'q>(&self, query: &'q [f64]) -> Probe<'q>;

    /// The largest bound that the filter can give a site within a finite `distance`.
    fn threshold(&self, distance: f64) -> f64;

    /// Appends what the filter reads of a site: one number for each axis, and one more.
    fn describe_site(&self, row: u32, out: &mut Vec<f64>);

    /// Appends what the filter reads of a box around some sites.
    fn describe_box(&self, rows: &[u32], out: &mut Vec<f64>);

    /// How far a coordinate is from the mean of its kind, to choose an axis by.
    fn scatter(&self, coordinate: f64, mean: f64) -> f64 {
        (coordinate - mean) * (coordinate - mean)
    }

    /// Whether sites at one place have one function.
    fn is_uniform(&self) -> bool {
        true
    }

    /// The least and the greatest coordinate of a query.
    fn range(&self) -> (f64, f64) {
        (f64::MIN, f64::MAX)
    }

    /// Whether the generator has an infinite slope at a point, as that of KL has at a zero. Such a site is infinitely
    /// far from every query that is not of this kind too.
    fn is_singular_site(&self, _site: &[f64]) -> bool {
        false
    }

    /// Whether the planes of [`Field`] say nothing of this query.
    fn is_singular_query(&self, _query: &[f64]) -> bool {
        false
    }

    /// For a scaling distance, the same functions with every site moved to the origin.
    fn centred(&self) -> Option<&dyn Field> {
        None
    }

    /// For a scaling distance, the largest ratio of a body's outer radius to its inner one.
    fn eccentricity(&self) -> Option<f64> {
        None
    }

    /// The bytes held, the copy of the sites among them.
    fn bytes(&self) -> usize {
        size_of_val(self.sites().as_flat())
    }
}

/// Functions that are convex in the coordinates of [`chart`](Self::chart), seen from a cell.
///
/// The defaults suit Bregman divergences, which all exceed their planes by one and the same function.
pub(crate) trait Field {
    /// For each row, a tangent plane of its function.
    fn planes(&self, cell: &Cell, rows: &[u32]) -> Vec<Plane>;

    /// Heights at the corners of the cell. If another site's plane is above them all, that site is nowhere nearer.
    fn roof(&self, cell: &Cell, plane: &Plane) -> Vector {
        (0..cell.corners()).map(|corner| plane.at_corner(corner) + plane.error).collect()
    }

    /// A bound over the cell on the eigenvalues of the Hessian of a function, less the part that all have in common.
    fn curvature(&self, _cell: &Cell, _row: u32) -> f64 {
        0.0
    }

    /// An increasing map of each coordinate.
    fn chart(&self, coordinate: f64) -> f64 {
        coordinate
    }
}

/// The least and the greatest coordinate along each axis.
pub(crate) fn extents<V: AsRef<[f64]>>(dimension: usize, points: impl Iterator<Item = V>) -> Vec<(f64, f64)> {
    let mut extents = vec![(f64::INFINITY, f64::NEG_INFINITY); dimension];
    for point in points {
        for ((low, high), &x) in extents.iter_mut().zip(point.as_ref()) {
            (*low, *high) = (low.min(x), high.max(x));
        }
    }
    extents
}

/// Does `work` with a vector of zeros, which is on the stack in low dimension.
#[inline(always)]
pub(crate) fn with_scratch<T>(length: usize, work: impl FnOnce(&mut [f64]) -> T) -> T {
    let (mut small, mut large) = ([0.0; 16], Vec::new());
    work(small.get_mut(..length).unwrap_or_else(|| {
        large.resize(length, 0.0);
        &mut large
    }))
}

/// Does `work` with the vector from `from` to `to`.
#[inline(always)]
pub(crate) fn with_offset<T>(from: &[f64], to: &[f64], work: impl FnOnce(&mut [f64]) -> T) -> T {
    with_scratch(from.len(), |offset| {
        offset.iter_mut().zip(to.iter().zip(from)).for_each(|(offset, (to, from))| *offset = to - from);
        work(offset)
    })
}
