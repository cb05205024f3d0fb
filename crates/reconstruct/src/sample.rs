//! The input together with its index.

use delone_geom::{DistanceFn, DistanceSource, Points};
use delone_sampling::Sites;
use delone_spatial::Cloud;

/// Points: the input, a part of it, or its smoothed points.
pub(crate) struct Sample<'a> {
    pub(crate) points: Points<'a>,
    pub(crate) sites: Sites,
}

impl<'a> Sample<'a> {
    pub(crate) fn new(points: Points<'a>) -> Self {
        Self { sites: Sites::new(&points), points }
    }

    /// The number of distinct points.
    pub(crate) fn len(&self) -> usize {
        self.sites.rows().len()
    }

    pub(crate) fn view(&self) -> View<'_> {
        let Self { points, sites } = self;
        View { input: Input::Points(points), cloud: sites.index().into(), rows: sites.rows(), scale: sites.scale() }
    }
}

/// The rows that a result names, and is certified against.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    Points(&'a Points<'a>),
    Distances(&'a dyn DistanceSource),
}

impl DistanceSource for Input<'_> {
    fn count(&self) -> usize {
        match self {
            Self::Points(points) => points.len(),
            Self::Distances(source) => source.count(),
        }
    }

    #[inline]
    fn distance(&self, a: usize, b: usize) -> f64 {
        match self {
            Self::Points(points) => points.distance(a, b),
            Self::Distances(source) => source.distance(a, b),
        }
    }
}

impl Input<'_> {
    /// Does a job on some of the rows, numbered from 0.
    pub(crate) fn with_rows<T>(self, rows: &[u32], job: impl FnOnce(Input<'_>) -> T) -> T {
        match self {
            Self::Points(points) => job(Input::Points(&points.select(rows))),
            Self::Distances(source) => {
                let among = |a: usize, b: usize| source.distance(rows[a] as usize, rows[b] as usize);
                job(Input::Distances(&DistanceFn::new(rows.len(), among)))
            }
        }
    }
}

/// The sites that may become vertices, with or without coordinates: all the distinct rows of an input, or a net of them.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) input: Input<'a>,
    pub(crate) cloud: Cloud<'a>,
    /// The input row of each site.
    pub(crate) rows: &'a [u32],
    /// The cloud's lengths over the input's.
    pub(crate) scale: f64,
}

impl View<'_> {
    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn rows_of(&self, sites: &[u32]) -> Vec<u32> {
        relabelled(sites, self.rows)
    }

    /// Whether the sites have coordinates, and lie in a flat of dimension `k`.
    pub(crate) fn fills_flat(&self, k: usize) -> bool {
        matches!(self.cloud, Cloud::Points(index) if index.points().apparent_dimension(k + 1) <= k)
    }

    /// Does a job on some of the sites, with the same input.
    pub(crate) fn with_sites<T>(self, sites: &[u32], job: impl FnOnce(View<'_>) -> T) -> T {
        self.cloud.with_subset(sites, |cloud, sites| job(View { cloud, rows: &self.rows_of(sites), ..self }))
    }
}

pub(crate) fn relabelled(labels: &[u32], new: &[u32]) -> Vec<u32> {
    labels.iter().map(|&label| new[label as usize]).collect()
}

/// The rows below `count` that are not among `rows`, ascending.
pub(crate) fn other_rows(count: usize, rows: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut is_other = vec![true; count];
    rows.into_iter().for_each(|row| is_other[row as usize] = false);
    (0..).zip(is_other).filter_map(|(row, is_other)| is_other.then_some(row)).collect()
}
