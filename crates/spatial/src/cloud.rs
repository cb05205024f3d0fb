//! One view of indexed items, with coordinates or without, for the work that needs only neighbours and distances.

use delone_geom::DistanceSource;

use crate::metric::MetricSearch;
use crate::{Index, MetricIndex, Neighbour, Search};

/// Either kind of index.
#[derive(Debug, Clone, Copy)]
pub enum Cloud<'a> {
    /// Points with coordinates.
    Points(&'a Index<'a>),
    /// Items of which only the distances are known.
    Distances(&'a MetricIndex<'a>),
}

impl<'a> From<&'a Index<'_>> for Cloud<'a> {
    fn from(index: &'a Index<'_>) -> Self {
        Self::Points(index)
    }
}

impl<'a> From<&'a MetricIndex<'_>> for Cloud<'a> {
    fn from(index: &'a MetricIndex<'_>) -> Self {
        Self::Distances(index)
    }
}

impl DistanceSource for Cloud<'_> {
    #[inline]
    fn count(&self) -> usize {
        match self {
            Self::Points(index) => index.points().len(),
            Self::Distances(index) => index.count(),
        }
    }

    #[inline]
    fn distance(&self, a: usize, b: usize) -> f64 {
        match self {
            Self::Points(index) => index.points().distance(a, b),
            Self::Distances(index) => index.distance(a, b),
        }
    }
}

impl<'a> Cloud<'a> {
    /// The number of coordinates, or `usize::MAX` if there are none to limit the dimension.
    pub fn ambient_dimension(self) -> usize {
        match self {
            Self::Points(index) => index.points().dimension(),
            Self::Distances(_) => usize::MAX,
        }
    }

    /// A reusable search, one for each thread.
    pub fn around(self) -> Around<'a> {
        Around(match self {
            Self::Points(index) => Kind::Points(index.points(), index.search()),
            Self::Distances(index) => Kind::Distances(MetricSearch::new(index)),
        })
    }

    /// The `count` rows nearest to a row, itself first unless it has a twin.
    pub fn nearest(self, row: usize, count: usize) -> Vec<Neighbour> {
        self.around().start(row).nearest(count).to_vec()
    }

    /// Indexes some of the rows for the length of a job, which also gets the row that each came from.
    pub fn with_subset<T>(self, rows: &[u32], job: impl FnOnce(Cloud<'_>, &[u32]) -> T) -> T {
        match self {
            Self::Points(index) => {
                let (subset, places) = Index::sorted(&index.points().select(rows));
                job(Cloud::Points(&subset), &Vec::from_iter(places.iter().map(|&place| rows[place as usize])))
            }
            Self::Distances(index) => {
                let (subset, mut by_item) = (index.subset(rows), rows.to_vec());
                let item = |row: &u32| index.items()[*row as usize];
                by_item.sort_unstable_by_key(item);
                let origin = |wanted: &u32| by_item[by_item.partition_point(|row| item(row) < *wanted)];
                job(Cloud::Distances(&subset), &Vec::from_iter(subset.items().iter().map(origin)))
            }
        }
    }
}

/// The neighbours of one row at a time, in a [`Cloud`]. Its queries are those of a [`Search`].
#[derive(Debug, Clone)]
pub struct Around<'a>(Kind<'a>);

#[derive(Debug, Clone)]
enum Kind<'a> {
    Points(&'a delone_geom::Points<'a>, Search<'a>),
    Distances(MetricSearch<'a>),
}

impl Around<'_> {
    /// Makes a row of its own cloud the query.
    #[inline]
    pub fn start(&mut self, row: usize) -> &mut Self {
        match &mut self.0 {
            Kind::Points(points, search) => _ = search.start(&points[row]),
            Kind::Distances(search) => search.start(search.index.items()[row]),
        }
        self
    }

    /// Makes a row of `whole` the query, of which its own cloud is a [subset](Cloud::with_subset).
    ///
    /// # Panics
    /// If only one of the two clouds has coordinates.
    pub fn start_from(&mut self, whole: Cloud<'_>, row: usize) -> &mut Self {
        match (&mut self.0, whole) {
            (Kind::Points(_, search), Cloud::Points(whole)) => _ = search.start(&whole.points()[row]),
            (Kind::Distances(search), Cloud::Distances(whole)) => search.start(whole.items()[row]),
            _ => panic!("a query must come from a cloud of the same kind"),
        }
        self
    }

    /// Makes any item of a [`MetricIndex`]'s source the query. Among points, an item is a row.
    pub fn start_at_item(&mut self, item: usize) -> &mut Self {
        match &mut self.0 {
            Kind::Points(..) => return self.start(item),
            Kind::Distances(search) => search.start(item as u32),
        }
        self
    }

    /// As [`Search::nearest`].
    #[inline]
    pub fn nearest(&mut self, count: usize) -> &[Neighbour] {
        let found = self.at_least(count);
        &found[..count.min(found.len())]
    }

    /// As [`Search::at_least`].
    #[inline]
    pub fn at_least(&mut self, count: usize) -> &[Neighbour] {
        match &mut self.0 {
            Kind::Points(_, search) => search.at_least(count),
            Kind::Distances(search) => search.at_least(count),
        }
    }

    /// As [`Search::within`].
    pub fn within(&mut self, radius: f64) -> &[Neighbour] {
        match &mut self.0 {
            Kind::Points(_, search) => search.within(radius),
            Kind::Distances(search) => search.within(radius),
        }
    }
}
