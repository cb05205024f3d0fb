//! The entry point: chooses an index, divides the allowed error, and builds.
//!
//! Invariant: the reduction, the leaves and rounding, taken twice, together expand the body by no more than ε allows.

use delone_geom::Control;

use crate::canonical::Canonical;
use crate::cover::{Plan, Rays, Stop};
use crate::facets::Facets;
use crate::membership::{Engine, Hierarchy};
use crate::patch::MIN_EXPANSION;
use crate::{DEFAULT_NODE_LIMIT, Error, MAX_HIERARCHY_DIMENSION, Membership, Polytope, forecast, reduce};

/// The first level has at least this expansion, at which a few ellipsoids cover the body.
const COARSEST: f64 = 0.3;

/// ε must be this many times the bound on rounding, so that most of it is left for the leaves.
const ROUNDING_MARGIN: f64 = 8.0;

/// The least ε of a hierarchy, whose leaves get more than half of it.
const LEAST_EPS: f64 = 2.0 * MIN_EXPANSION;

/// The share of the allowed error that the reduction takes.
const REDUCTION_SHARE: f64 = 1.0 / 8.0;

/// The reduction takes longer than it saves unless it is expected to divide the number of half-spaces by this.
const LEAST_SHRINKAGE: f64 = 16.0;

/// How queries are answered.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// Whichever of the others is estimated to answer the expected queries sooner, construction included.
    #[default]
    Auto,
    /// The hierarchy of Macbeath ellipsoids.
    Macbeath,
    /// A SIMD scan of the half-spaces, which stops at the first that is violated.
    Scan,
}

/// How to prepare a polytope for queries.
///
/// ```
/// use delone_geom::Aabb;
/// use delone_macbeath::{Method, Options, Polytope};
///
/// let cube = Polytope::new(&Aabb::new([0.0; 3], [1.0; 3])?.half_spaces())?;
/// assert_eq!(Options::default().with_eps(0.01).run(&cube)?.report().method, Method::Scan);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Options {
    eps: f64,
    method: Method,
    expected_queries: usize,
    node_limit: usize,
    seed: u64,
    control: Control,
}

impl Default for Options {
    fn default() -> Self {
        let (method, control) = Default::default();
        Self { eps: 1e-3, method, expected_queries: 1_000_000, node_limit: DEFAULT_NODE_LIMIT, seed: 0, control }
    }
}

impl Options {
    /// A point farther from the polytope than this share ε of its diameter is rejected. In (0, 1]; 0.001 by default.
    #[must_use]
    pub fn with_eps(mut self, eps: f64) -> Self {
        self.eps = eps;
        self
    }

    /// Sets the method; [`Method::Auto`] by default.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Tells [`Method::Auto`] how many queries must repay the construction; a million by default.
    #[must_use]
    pub fn with_expected_queries(mut self, count: usize) -> Self {
        self.expected_queries = count;
        self
    }

    /// Refuses a hierarchy of more nodes, or under [`Method::Auto`] scans instead; [`DEFAULT_NODE_LIMIT`] by default.
    #[must_use]
    pub fn with_node_limit(mut self, limit: usize) -> Self {
        self.node_limit = limit.min(i32::MAX as usize);
        self
    }

    /// Seeds the probes that place the ellipsoids, and the order of the scan. The guarantees hold for every seed.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Reports the progress of the construction to `control`, and stops when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Builds the index, on the calling thread.
    pub fn run(&self, polytope: &Polytope) -> Result<Membership, Error> {
        let form = &polytope.form;
        if !(self.eps > 0.0 && self.eps <= 1.0) {
            return Err(Error::OutOfRange { what: "eps", value: self.eps, range: "above 0 and at most 1" });
        }
        let floor = if self.method == Method::Macbeath { LEAST_EPS } else { 0.0 };
        self.check_precision(floor.max(ROUNDING_MARGIN * form.rounding))?;
        self.control.check()?;
        let scan = |reason| (Engine::scan(&form.facets, self.seed), reason);
        let (engine, reason) = match self.method {
            Method::Scan => scan("it was asked for"),
            Method::Macbeath => (self.hierarchy(form, self.node_limit)?, "it was asked for"),
            Method::Auto if polytope.dimension() > MAX_HIERARCHY_DIMENSION => {
                scan("the dimension is too high for a hierarchy")
            }
            Method::Auto if self.eps < LEAST_EPS => scan("eps is too small for a hierarchy"),
            Method::Auto => match forecast::affordable_nodes(&self.plan(form, 0.0), self.expected_queries) {
                0 => scan("there are too few half-spaces or queries to repay a hierarchy"),
                affordable => match self.hierarchy(form, affordable.min(self.node_limit)) {
                    Ok(engine) => (engine, "the queries repay its construction"),
                    Err(Error::TooLarge { .. }) => scan("a hierarchy would be too large to repay its construction"),
                    Err(Error::IllConditioned) => scan("a hierarchy would need more precision"),
                    Err(error) => return Err(error),
                },
            },
        };
        Ok(Membership::new(form.clone(), self.eps, engine, reason))
    }

    fn check_precision(&self, least: f64) -> Result<(), Error> {
        match self.eps >= least {
            true => Ok(()),
            // The message rounds the suggestion, and it must still do.
            false if 1.1 * least <= 1.0 => Err(Error::TooFine { asked: self.eps, least: 1.1 * least }),
            false => Err(Error::IllConditioned),
        }
    }

    /// The plan for a body that has already been expanded by `reduction`.
    fn plan<'a>(&self, form: &'a Canonical, reduction: f64) -> Plan<'a> {
        let expansion = (1.0 + form.allowance(self.eps)) / (1.0 + reduction) / (1.0 + form.rounding).powi(2) - 1.0;
        let Self { node_limit, seed, .. } = *self;
        Plan { facets: &form.facets, rays: Rays::All, expansion, coarsest: COARSEST, node_limit, seed }
    }

    fn hierarchy(&self, form: &Canonical, node_limit: usize) -> Result<Engine, Error> {
        let (dimension, limit) = (form.facets.dimension(), MAX_HIERARCHY_DIMENSION);
        if dimension > limit {
            return Err(Error::TooManyDimensions { what: "a hierarchy", dimension, limit });
        }
        let whole = Plan { node_limit, ..self.plan(form, 0.0) };
        let refusal = |stop: Stop| stop.into_error(node_limit, |expansion| (expansion / form.allowance(1.0)).min(1.0));
        let estimate = forecast::nodes(&whole).map_err(refusal)?;
        let remaining = estimate as f64 / REDUCTION_SHARE.powf((dimension - 1) as f64 / 2.0);
        if form.facets.len() as f64 <= LEAST_SHRINKAGE * remaining {
            let graph = whole.build(&self.control).map_err(refusal)?;
            return Ok(Engine::Hierarchy(Hierarchy { graph, reduction: 0.0, facet_count: form.facets.len() }));
        }
        let reduction = REDUCTION_SHARE * form.allowance(self.eps);
        let rows = reduce::approximation(&form.facets, reduction, &self.control)?;
        let facets = Facets::new(rows.iter().flat_map(|&row| form.facets.polar(row)).copied().collect(), dimension);
        let plan = Plan { facets: &facets, node_limit, ..self.plan(form, reduction) };
        let mut graph = plan.build(&self.control).map_err(refusal)?;
        graph.facets.iter_mut().for_each(|facet| *facet = rows[*facet as usize]);
        Ok(Engine::Hierarchy(Hierarchy { graph, reduction, facet_count: rows.len() }))
    }
}
