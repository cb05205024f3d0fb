//! Membership queries, one at a time or in batches.
//!
//! This is Theorem 3 of Abdelkader, "Adaptive sampling for geometric approximation", with each answer resting on what
//! one node proves.
//!
//! Invariant: a point is rejected only for a half-space that it violates by more than rounding explains, and accepted
//! only for a bound on its gauge that is within the allowance, rounding included.

use std::sync::Arc;

use delone_geom::kernel::dot;
use delone_geom::{Control, Points};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::blocks::Blocks;
use crate::canonical::Canonical;
use crate::facets::Facets;
use crate::graph::{Graph, Visit};
use crate::{Error, MAX_DIMENSION, MAX_HIERARCHY_DIMENSION, Method};

/// The queries that one task takes.
const BATCH: usize = 1024;

/// A point of smaller canonical length is well inside the inscribed ellipsoid, and needs no ray.
const CENTRAL: f64 = 0.5;

/// A polytope that is ready for queries. [`Options::run`](crate::Options::run) makes one.
///
/// A point inside is always accepted, and one farther than ε diameters from the polytope always rejected.
#[derive(Debug, Clone)]
pub struct Membership {
    pub(crate) form: Arc<Canonical>,
    pub(crate) eps: f64,
    pub(crate) engine: Engine,
    report: Report,
}

#[derive(Debug, Clone)]
pub(crate) enum Engine {
    Scan(Blocks),
    Hierarchy(Hierarchy),
}

#[derive(Debug, Clone)]
pub(crate) struct Hierarchy {
    /// Its facets are rows of the polytope.
    pub(crate) graph: Graph,
    /// The graph was built on a body within the polytope scaled by 1 plus this.
    pub(crate) reduction: f64,
    pub(crate) facet_count: usize,
}

/// What was built, and why.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The method in use, which is never [`Method::Auto`].
    pub method: Method,
    /// Why it was taken, as a clause that follows "because".
    pub reason: &'static str,
    /// The half-spaces that it was built on: fewer than the polytope's if they were reduced first.
    pub half_spaces: usize,
    /// The levels of the hierarchy, or 0.
    pub levels: usize,
    /// The ellipsoids on all levels.
    pub nodes: usize,
    /// The size of everything that queries use.
    pub bytes: usize,
}

/// The answer to one query.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// Whether the point is accepted.
    pub is_inside: bool,
    /// Whether the hierarchy left it unsettled, so that the exact test decided. Never so under a scan.
    pub is_exact_fallback: bool,
}

/// The answers to a batch.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answers {
    /// Whether each point is accepted.
    pub inside: Vec<bool>,
    /// How many the hierarchy left to the exact test.
    pub exact_fallbacks: usize,
}

/// What settled a query.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Proof {
    Violated(u32),
    Node(Visit),
    Central,
    NoneViolated,
}

impl Engine {
    /// The order is random, so that the many facets that a far point violates do not all come late.
    pub(crate) fn scan(facets: &Facets, seed: u64) -> Self {
        let mut order: Vec<u32> = (0..facets.len() as u32).collect();
        order.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        Self::Scan(Blocks::new(facets.polars(), facets.dimension(), &order))
    }
}

impl Hierarchy {
    /// The largest ceiling that a leaf gives a point whose height is at most `bound`.
    #[inline]
    pub(crate) fn accepted(&self, bound: f64) -> f64 {
        bound * (1.0 + self.graph.layers.last().map_or(0.0, |leaves| leaves.expansion))
    }
}

impl Membership {
    pub(crate) fn new(form: Arc<Canonical>, eps: f64, engine: Engine, reason: &'static str) -> Self {
        let (method, half_spaces, levels, nodes, bytes) = match &engine {
            Engine::Scan(blocks) => (Method::Scan, form.facets.len(), 0, 0, blocks.bytes()),
            Engine::Hierarchy(Hierarchy { graph, facet_count, .. }) => {
                (Method::Macbeath, *facet_count, graph.layers.len(), graph.len(), graph.bytes())
            }
        };
        let report = Report { method, reason, half_spaces, levels, nodes, bytes: bytes + form.facets.bytes() };
        Self { form, eps, engine, report }
    }

    /// Which index was built, why, and how large it is.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Whether the point is accepted. Nothing is allocated.
    pub fn contains(&self, point: &[f64]) -> Result<bool, Error> {
        Ok(self.query(point)?.is_inside)
    }

    /// As [`contains`](Self::contains), and says whether the exact test was needed.
    pub fn query(&self, point: &[f64]) -> Result<Answer, Error> {
        let answer = |buffer: &mut [f64]| {
            let (proof, is_exact_fallback) = self.prove(self.form.locate("the query", point, buffer)?);
            Ok(Answer { is_inside: !matches!(proof, Proof::Violated(_)), is_exact_fallback })
        };
        // Clearing the long buffer would take as long as a small scan.
        match self.form.facets.dimension() {
            ..=MAX_HIERARCHY_DIMENSION => answer(&mut [0.0; MAX_HIERARCHY_DIMENSION]),
            _ => answer(&mut [0.0; MAX_DIMENSION]),
        }
    }

    /// Answers every row, on the threads of the current rayon pool.
    ///
    /// ```
    /// use delone_geom::{Aabb, Control, Points};
    /// use delone_macbeath::{Options, Polytope};
    ///
    /// let square = Options::default().run(&Polytope::new(&Aabb::new([0.0; 2], [1.0; 2])?.half_spaces())?)?;
    /// let queries = Points::from_rows([[1.0, 1.0], [1.1, 0.5]])?;
    /// assert_eq!(square.query_all(&queries, &Control::default())?.inside, [true, false]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn query_all(&self, queries: &Points<'_>, control: &Control) -> Result<Answers, Error> {
        let (expected, found) = (self.form.facets.dimension(), queries.dimension());
        if found != expected {
            return Err(Error::WrongDimension { what: "each query", expected, found });
        }
        let (stage, mut inside) = (control.stage("queries", queries.len()), vec![false; queries.len()]);
        let batches = inside.par_chunks_mut(BATCH).zip(queries.as_flat().par_chunks(BATCH * found));
        let fallbacks = batches.map(|(inside, points)| {
            let mut fallbacks = 0;
            for (is_inside, point) in inside.iter_mut().zip(points.chunks_exact(found)) {
                let answer = self.query(point)?;
                *is_inside = answer.is_inside;
                fallbacks += usize::from(answer.is_exact_fallback);
            }
            stage.advance(inside.len())?;
            Ok(fallbacks)
        });
        let exact_fallbacks = fallbacks.sum::<Result<usize, Error>>()?;
        Ok(Answers { inside, exact_fallbacks })
    }

    /// Settles a canonical point, and says whether it took the fallback.
    #[inline]
    pub(crate) fn prove(&self, u: &[f64]) -> (Proof, bool) {
        let bound = 1.0 + self.form.rounding;
        let hierarchy = match &self.engine {
            Engine::Scan(blocks) => {
                return (blocks.first_above(u, bound).map_or(Proof::NoneViolated, Proof::Violated), false);
            }
            Engine::Hierarchy(_) if dot(u, u) <= CENTRAL * CENTRAL => return (Proof::Central, false),
            Engine::Hierarchy(hierarchy) => hierarchy,
        };
        let accepted = hierarchy.accepted(bound);
        let visit = hierarchy.graph.descend(u, |visit| (visit.height > bound) | (visit.ceiling <= accepted));
        if visit.height > bound {
            (Proof::Violated(hierarchy.graph.facets[visit.node as usize]), false)
        } else if visit.ceiling <= accepted {
            (Proof::Node(visit), false)
        } else {
            let violated = self.form.facets.highest(u, bound, |_| true);
            (violated.map_or(Proof::NoneViolated, |(facet, _)| Proof::Violated(facet)), true)
        }
    }
}
