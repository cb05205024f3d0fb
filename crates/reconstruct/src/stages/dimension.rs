//! A dimension for each row, by the method that suits the points.

use delone_cocone::Space;
use delone_geom::{CheckedDistances, Control, DistanceSource, Points};
use delone_sampling::tangent::{PointDimension, dimension_at_each_point};
use delone_sampling::{MetricSites, Sites};
use delone_spatial::Index;

use crate::Error;

/// Local spectra are kept if they are sure of this share of the points.
const SURE: f64 = 0.9;

/// The spectra of a coarse net reach across the shape, and take it for a solid. Up to this many points, cells overrule
/// them if they are thin at this share of the points, which is more than the boundary of a solid of 5 × 5 × 5 has.
const COARSE: usize = 2000;
const MOSTLY: f64 = 0.85;

/// A sample is even if, at all but one in this many probes, the nearest neighbour is at least this share as far as the
/// second. A net has a half or more everywhere. A random solid falls short at one point in 11, and a surface at one in 5.
const UNEVEN_SHARE: usize = 50;
const EVEN: f64 = 0.45;
const PROBES: usize = 512;

/// In a smaller sample nearly every cell is unbounded.
const FEWEST_FOR_CELLS: usize = 24;

/// Above this many coordinates, cells are not chosen unasked: they cost far more.
const CHEAP_CELLS: usize = 3;

/// How the dimension at a point is told.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DimensionMethod {
    /// From the heights of its Voronoi cell: see [`delone_cocone`]. For even samples without noise, however thin.
    Voronoi,
    /// From the spectra of its neighbourhoods at several scales: see [`dimension_at_each_point`]. For any sample.
    Pca,
}

impl DimensionMethod {
    /// A name that never changes, for reports that programs read.
    pub fn name(self) -> &'static str {
        match self {
            Self::Voronoi => "voronoi",
            Self::Pca => "pca",
        }
    }
}

/// How to find the dimension at each row.
///
/// By default it is by local spectra. If those are unsure or take a coarse net for a solid, and the sample is even and
/// has at most three coordinates, it is by Voronoi cells.
#[derive(Debug, Clone, Default)]
pub struct DimensionOptions {
    method: Option<DimensionMethod>,
    cells: delone_cocone::Options,
    control: Control,
}

/// The dimension at each row.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Dimensions {
    /// One for each row. It is 0 only if all the rows are equal.
    pub values: Vec<usize>,
    /// The rows at which the value is a guess, ascending. By Voronoi cells, that is all of an uneven or tiny sample.
    pub unsure: Vec<u32>,
    /// The method that gave the values.
    pub method: DimensionMethod,
    /// Where the Voronoi cells were measured, if they were.
    pub space: Option<Space>,
}

impl DimensionOptions {
    /// Uses this method, whatever the points are.
    #[must_use]
    pub fn with_method(mut self, method: DimensionMethod) -> Self {
        self.method = Some(method);
        self
    }

    /// The [ratio of heights](delone_cocone::Options::with_ratio) for Voronoi cells.
    #[must_use]
    pub fn with_ratio(mut self, ratio: f64) -> Self {
        self.cells = self.cells.with_ratio(ratio);
        self
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Finds the dimensions.
    pub fn run(&self, points: &Points<'_>) -> Result<Dimensions, Error> {
        if self.method == Some(DimensionMethod::Voronoi) {
            return self.by_cells(points);
        }
        let sites = Sites::new(points);
        let found = dimension_at_each_point(sites.index(), &self.control)?;
        let sure = found.iter().filter(|point| point.is_sure && point.is_flat).count();
        let may_switch = self.method.is_none() && points.dimension() <= CHEAP_CELLS;
        if may_switch && (sure as f64) < SURE * found.len() as f64 && suits_cells(sites.index()) {
            return self.by_cells(points);
        }
        let is_mostly = |count: usize, of: usize| count as f64 >= MOSTLY * of as f64;
        let filling = found.iter().filter(|point| point.dimension == points.dimension()).count();
        if may_switch && found.len() <= COARSE && is_mostly(filling, found.len()) && suits_cells(sites.index()) {
            let cells = self.by_cells(points)?;
            if is_mostly(cells.values.iter().filter(|&&value| value < points.dimension()).count(), points.len()) {
                return Ok(cells);
            }
        }
        Ok(by_spectra(&found, sites.of_rows()))
    }

    /// Finds the dimensions from distances alone, by the spectra of local embeddings.
    pub fn run_on_distances(&self, source: &(impl DistanceSource + ?Sized)) -> Result<Dimensions, Error> {
        if self.method == Some(DimensionMethod::Voronoi) {
            return Err(Error::NeedsCoordinates { what: "the voronoi method" });
        }
        let source = CheckedDistances::new(source)?;
        let sites = MetricSites::new(&source);
        let found = dimension_at_each_point(sites.index(), &self.control)?;
        source.check()?;
        Ok(by_spectra(&found, sites.of_rows()))
    }

    fn by_cells(&self, points: &Points<'_>) -> Result<Dimensions, Error> {
        let cells = self.cells.clone().with_control(self.control.clone()).run(points)?;
        let unsure = if suits_cells(cells.sites().index()) { Vec::new() } else { points.rows_other_than([]) };
        Ok(Dimensions {
            values: cells.dimensions(),
            unsure,
            method: DimensionMethod::Voronoi,
            space: Some(cells.space()),
        })
    }
}

fn by_spectra(found: &[PointDimension], sites: &[u32]) -> Dimensions {
    let rows = || sites.iter().map(|&site| found[site as usize]);
    Dimensions {
        values: rows().map(|point| point.dimension).collect(),
        unsure: (0..).zip(rows()).filter(|(_, point)| !point.is_sure).map(|(row, _)| row).collect(),
        method: DimensionMethod::Pca,
        space: None,
    }
}

fn suits_cells(index: &Index<'_>) -> bool {
    let points = index.points();
    let probes = points.iter().step_by(points.len().div_ceil(PROBES).max(1));
    let is_uneven = |point: &&[f64]| {
        let near = index.nearest(point, 3);
        near[1].distance < EVEN * near[2].distance
    };
    points.len() >= FEWEST_FOR_CELLS && probes.clone().filter(is_uneven).count() * UNEVEN_SHARE <= probes.len()
}
