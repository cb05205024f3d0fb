//! The certificate: a complex is a manifold, and it covers the points.
//!
//! It is computed from the simplices and the distances between points alone, so it checks any method's output.

use std::sync::OnceLock;

use delone_complex::{Complex, ManifoldFaults};
use delone_geom::{CheckedDistances, DistanceSource, Points};
use delone_spatial::{Cloud, Index, MetricIndex};
use rayon::prelude::*;

use crate::Error;
use crate::sample::{Input, other_rows};

/// A row is covered if its nearest vertex is within this many times that vertex's longest edge.
const COVER: f64 = 2.0;

/// At most one row in this many may be uncovered.
pub(crate) const OUTLIER_SHARE: usize = 20;

/// Up to this many rows find their nearest vertex by a scan, which costs less than indexing the vertices.
const SCANNED: usize = 8;

/// What was checked of a complex against its points, and what failed.
///
/// If it [`holds`](Self::holds), the complex is a manifold (from dimension 4, a homology manifold: see
/// [`ManifoldFaults::link_test`]) that passes near 95% of the rows. That it is *the* manifold that was sampled follows
/// only if the sample is dense enough, which the points alone cannot prove.
#[derive(Debug, Clone, PartialEq)]
pub struct Certificate {
    manifold_faults: ManifoldFaults,
    outliers: Vec<u32>,
    covers: bool,
    covered: usize,
}

impl Certificate {
    /// Whether the complex is a manifold that covers the points: a closed one, unless a boundary was allowed.
    pub fn holds(&self) -> bool {
        self.manifold_faults.is_empty() && self.covers
    }

    /// The ridges without exactly two sides, and the vertices whose links are not spheres.
    pub fn manifold_faults(&self) -> &ManifoldFaults {
        &self.manifold_faults
    }

    /// The rows that are farther from their nearest vertex than twice that vertex's longest edge, ascending.
    pub fn outliers(&self) -> &[u32] {
        &self.outliers
    }

    /// Whether there are simplices, and at most 5% of the rows are outliers.
    pub fn covers(&self) -> bool {
        self.covers
    }

    /// The number of rows that are no outliers.
    pub(crate) fn covered(&self) -> usize {
        self.covered
    }

    /// The same for the points that are these `rows`, ascending, of a larger sample.
    pub(crate) fn on_rows(mut self, rows: &[u32]) -> Self {
        let ManifoldFaults { open_ridges, branching_ridges, bad_links, .. } = &mut self.manifold_faults;
        let lists = open_ridges.iter_mut().chain(branching_ridges).chain([bad_links, &mut self.outliers]);
        lists.flatten().for_each(|row| *row = rows[*row as usize]);
        self
    }
}

/// Checks that a complex whose labels are rows of `points` is a closed manifold that covers them.
///
/// ```
/// use delone_complex::Complex;
/// use delone_geom::Points;
///
/// let square = Points::from_arrays(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
/// let path = Complex::from_rows(1, [[0, 1], [1, 2], [2, 3]])?;
/// let certificate = delone_reconstruct::certify(&path, &square)?;
/// assert!(!certificate.holds());
/// assert_eq!(certificate.manifold_faults().bad_links, [0, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn certify(complex: &Complex, points: &Points<'_>) -> Result<Certificate, Error> {
    check(complex, Input::Points(points), false)
}

/// As [`certify`], but the manifold may have a boundary: a link may be a ball as well as a sphere.
pub fn certify_with_boundary(complex: &Complex, points: &Points<'_>) -> Result<Certificate, Error> {
    check(complex, Input::Points(points), true)
}

/// As [`certify`], for a complex whose labels are items of `source`.
pub fn certify_on_distances(complex: &Complex, source: &(impl DistanceSource + ?Sized)) -> Result<Certificate, Error> {
    let source = CheckedDistances::new(source)?;
    let certificate = check(complex, Input::Distances(&source), false);
    source.check()?;
    certificate
}

pub(crate) fn check(complex: &Complex, input: Input<'_>, boundary: bool) -> Result<Certificate, Error> {
    let count = input.count();
    if let Some(&row) = complex.vertices().last().filter(|&&row| row as usize >= count) {
        return Err(Error::MissingRow { row, count });
    }
    let links = || if boundary { complex.manifold_faults_with_boundary() } else { Ok(complex.manifold_faults()) };
    let (manifold_faults, outliers) = rayon::join(links, || match input {
        Input::Points(points) => outliers(complex, Input::Points(&points.well_scaled().0)),
        Input::Distances(_) => outliers(complex, input),
    });
    let covers = !complex.is_empty() && outliers.len() * OUTLIER_SHARE <= count;
    Ok(Certificate { manifold_faults: manifold_faults?, covered: count - outliers.len(), outliers, covers })
}

fn outliers(complex: &Complex, input: Input<'_>) -> Vec<u32> {
    let vertices = complex.vertices();
    let mut others = other_rows(input.count(), vertices.iter().copied());
    if vertices.is_empty() {
        return others;
    }
    let between = |a: u32, b: u32| input.distance(a as usize, b as usize);
    if others.len() <= SCANNED {
        others.retain(|&row| {
            let gaps = vertices.par_iter().with_min_len(4096).map(|&vertex| (between(row, vertex).to_bits(), vertex));
            gaps.min().is_none_or(|(_, vertex)| between(row, vertex) > COVER * longest_edge(complex, input, vertex))
        });
        return others;
    }
    let longest = vec![OnceLock::new(); vertices.len()];
    let far = |row: u32, nearest: usize, vertex: u32| {
        (between(row, vertex) > COVER * longest[nearest].get_or_init(|| longest_edge(complex, input, vertex)))
            .then_some(row)
    };
    let rows = others.par_iter().with_min_len(256);
    match input {
        Input::Points(points) => {
            let corners = points.select(vertices);
            let index = Index::new(&corners);
            let verdicts = rows.map_init(
                || index.search(),
                |search, &row| {
                    let nearest = search.start(&points[row as usize]).nearest(1)[0].row as usize;
                    far(row, nearest, vertices[nearest])
                },
            );
            verdicts.flatten_iter().collect()
        }
        Input::Distances(source) => {
            let index = MetricIndex::new(source, vertices);
            let verdicts = rows.map_init(
                || Cloud::from(&index).around(),
                |around, &row| {
                    let nearest = around.start_at_item(row as usize).nearest(1)[0].row as usize;
                    far(row, nearest, index.items()[nearest])
                },
            );
            verdicts.flatten_iter().collect()
        }
    }
}

/// The length of the longest edge at a vertex.
pub(crate) fn longest_edge(complex: &Complex, input: Input<'_>, vertex: u32) -> f64 {
    let ends = complex.star(vertex).flat_map(|simplex| complex.simplex(simplex));
    ends.map(|&end| input.distance(vertex as usize, end as usize)).fold(0.0, f64::max)
}
