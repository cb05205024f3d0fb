//! The entry point, and the choice of an index.

use std::fmt;

use delone_geom::{Control, Points};

use crate::{Distance, Error, Index};

/// A kind of index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// Whichever should take the least time to build and to answer. [`Index::method`] tells which it was.
    #[default]
    Auto,
    /// The approximate Voronoi diagram, for low dimension. Its cells are built as queries reach them.
    ///
    /// It takes at most 6 dimensions, and 2³⁰ / 8^d sites in d of them.
    Avd,
    /// A k-d tree, for any dimension.
    Tree,
    /// A vectorised pass over all sites. It is exact whatever ε is.
    Scan,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Avd => "avd",
            Self::Tree => "tree",
            Self::Scan => "scan",
        })
    }
}

/// How to build an index. By default it is exact, and its kind is chosen for many queries.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(crate) eps: f64,
    pub(crate) method: Method,
    queries: Option<usize>,
    pub(crate) list_length: Option<usize>,
    pub(crate) control: Control,
}

impl Options {
    /// Lets an answer be up to 1+ε times as far as the nearest site.
    #[must_use]
    pub fn with_eps(mut self, eps: f64) -> Self {
        self.eps = eps;
        self
    }

    /// Asks for one kind of index.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Tells [`Method::Auto`] how many queries for the nearest site there will be. Without it, `avd` is never picked,
    /// so leave it out if the k nearest or a radius will be asked for.
    #[must_use]
    pub fn with_expected_queries(mut self, count: usize) -> Self {
        self.queries = Some(count);
        self
    }

    /// The most candidates that a leaf of an `avd` just lists, and at least 1. Longer lists make fewer cells and
    /// envelopes. The default is 16 up to the plane, and doubles with each further dimension.
    #[must_use]
    pub fn with_list_length(mut self, length: usize) -> Self {
        self.list_length = Some(length.max(1));
        self
    }

    /// Reports the progress of the build and of each batch to `control`, and stops them when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Indexes a copy of the sites.
    ///
    /// ```
    /// use delone_ann::{Distance, Method, Options};
    /// use delone_geom::Points;
    ///
    /// let sites = Points::from_rows((1..1000).map(|i| [f64::from(i), f64::from(i % 37 + 1)]))?;
    /// let index = Options::default().with_eps(0.1).run(&sites, &Distance::itakura_saito())?;
    /// assert_eq!(index.method(), Method::Tree);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run(&self, sites: &Points<'_>, distance: &Distance) -> Result<Index, Error> {
        if !(self.eps >= 0.0 && self.eps.is_finite()) {
            return Err(Error::Eps { eps: self.eps });
        }
        self.control.check()?;
        let (count, dimension, limit) = (sites.len(), sites.dimension(), crate::avd::site_limit(sites.dimension()));
        let (method, reason) = match self.method {
            Method::Auto => self.choose(count, dimension),
            Method::Avd if count > limit => return Err(Error::TooLarge { sites: count, dimension, limit }),
            method => (method, "it was asked for"),
        };
        Index::new(distance.bind(sites)?, method, reason, self)
    }

    /// The limits come from `benches/divergences.rs`. Built cells are level with the tree on sites that fill a box and
    /// far ahead where many sites are equally near, so they are picked once building them adds little to a query.
    fn choose(&self, sites: usize, dimension: usize) -> (Method, &'static str) {
        const FEW_SITES: usize = 128;
        const FEW_QUERIES: usize = 256;
        /// In dimensions 1, 2 and 3.
        const AVD_QUERIES_PER_SITE: [usize; 3] = [125, 500, 2000];
        let limits = self.queries.zip(AVD_QUERIES_PER_SITE.get(dimension - 1));
        let repays_cells = limits.is_some_and(|(queries, &needed)| queries / sites.max(1) >= needed);
        if sites <= FEW_SITES {
            (Method::Scan, "there are too few sites for an index to gain")
        } else if self.queries.is_some_and(|queries| queries <= FEW_QUERIES) {
            (Method::Scan, "there are too few queries to repay building an index")
        } else if self.eps > 0.0 && repays_cells && sites <= crate::avd::site_limit(dimension) {
            (Method::Avd, "the dimension is low, and there are enough queries to repay building cells")
        } else {
            (Method::Tree, "there are enough queries to repay a tree, and an avd is not expected to gain on it")
        }
    }
}
