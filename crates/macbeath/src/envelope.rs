//! Vertical ray shooting: the lowest of some affine functions at a point of a cube, to within a tolerance.
//!
//! A projective map turns the vertical rays into rays from the origin, and the region under the envelope into a convex
//! body. Let f be the function that is lowest at the cube's centre, and H a height. Function g becomes the facet whose
//! product with (x, 1) is 1 + (f(x) - g(x)) / H. The lowest function is then the facet that the ray along (x, 1) meets
//! first, and the hierarchy finds it.
//!
//! Invariant: an answer is proved by a leaf's patch, or comes from a scan and says so.

use delone_geom::kernel::dot;
use delone_geom::{Control, Points};

use crate::cover::{Plan, Rays, Stop};
use crate::facets::Facets;
use crate::graph::Graph;
use crate::patch::MIN_EXPANSION;
use crate::{DEFAULT_NODE_LIMIT, Error, MAX_HIERARCHY_DIMENSION};

/// H over the envelope's greatest depth below f. The gauge of (x, 1) is then in [1, 1 + 1 / this], so that a relative
/// error in it is nearly the same absolute error everywhere.
const FLATTENING: f64 = 8.0;

/// The walls that close the body are this far out, where no ray over the cube meets them.
const WALL: f64 = 8.0;

/// The share of the tolerance that is kept for rounding.
const ROUNDING_SHARE: f64 = 1.0 / 64.0;

/// The lower envelope of affine functions over the cube [-1, 1]^d.
///
/// ```
/// use delone_geom::Points;
/// use delone_macbeath::Envelope;
///
/// // The least of x, -x and -0.5.
/// let envelope = Envelope::new(&Points::from_rows([[1.0], [-1.0], [0.0]])?, &[0.0, 0.0, -0.5], 1e-3)?;
/// assert_eq!(envelope.lowest(&[0.9]).function, 1);
/// assert_eq!(envelope.lowest(&[0.1]).value, -0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Envelope {
    gradients: Points<'static>,
    values: Vec<f64>,
    /// The function that is lowest at the centre.
    central: u32,
    /// Its facets are functions. There is none if the central function is good everywhere.
    graph: Option<Graph>,
}

/// A function that is lowest at a point, to within the tolerance.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// Its row.
    pub function: u32,
    /// Its value at the point.
    pub value: f64,
    /// Whether the hierarchy left the point unsettled, so that every function was evaluated.
    pub is_exact_fallback: bool,
}

impl Envelope {
    /// The envelope of the functions `values[i] + gradients[i] · x`, built on the calling thread.
    ///
    /// The dimension must be below [`MAX_HIERARCHY_DIMENSION`]. A tolerance that rounding would swamp, or that needs
    /// more than [`DEFAULT_NODE_LIMIT`] nodes, is refused with one that will do.
    pub fn new(gradients: &Points<'_>, values: &[f64], tolerance: f64) -> Result<Self, Error> {
        check(gradients, values, tolerance)?;
        let d = gradients.dimension();
        let central = (0..values.len()).min_by(|&a, &b| values[a].total_cmp(&values[b])).ok_or(Error::NoFunctions)?;
        let gap = |i: usize| {
            let slopes = gradients[central].iter().zip(&gradients[i]).map(|(f, g)| f - g);
            slopes.chain([values[central] - values[i]])
        };
        let depth = |i: usize| gap(i).take(d).map(f64::abs).sum::<f64>() + (values[central] - values[i]);
        let rivals: Vec<usize> = (0..values.len()).filter(|&i| i == central || depth(i) > 0.0).collect();
        let deepest = rivals.iter().map(|&i| depth(i)).fold(0.0, f64::max);
        let gradients_owned = gradients.clone().into_owned();
        let mut envelope =
            Self { gradients: gradients_owned, values: values.to_vec(), central: central as u32, graph: None };
        if deepest <= tolerance * (1.0 - ROUNDING_SHARE) {
            return Ok(envelope);
        }

        // A function that is steep and barely dips under f must not make the polar points huge.
        let steepest = rivals.iter().map(|&i| gap(i).map(f64::abs).sum::<f64>()).fold(0.0, f64::max);
        let height = (FLATTENING * deepest).max(steepest);
        let per_expansion = (height + deepest) / (1.0 - ROUNDING_SHARE);
        let expansion = tolerance / per_expansion;
        if expansion < MIN_EXPANSION {
            return Err(Error::TooFine { asked: tolerance, least: 2.0 * MIN_EXPANSION * per_expansion });
        }
        let mut polars = Vec::with_capacity((rivals.len() + d) * (d + 1));
        for &i in &rivals {
            polars.extend(gap(i).enumerate().map(|(j, x)| x / height + f64::from(j == d)));
        }
        // Macbeath regions are symmetric, so one wall for each axis bounds them.
        polars.extend((0..d).flat_map(|axis| (0..=d).map(move |j| f64::from(j == axis) / WALL)));
        let facets = Facets::new(polars, d + 1);
        let coarsest = deepest / height / 8.0;
        let plan = Plan {
            facets: &facets,
            rays: Rays::OverCube,
            expansion,
            coarsest,
            node_limit: DEFAULT_NODE_LIMIT,
            seed: 0,
        };
        let refusal = |stop: Stop| stop.into_error(DEFAULT_NODE_LIMIT, |expansion| expansion * per_expansion);
        let mut graph = plan.build(&Control::default()).map_err(refusal)?;
        graph.facets.iter_mut().for_each(|facet| *facet = rivals[*facet as usize] as u32);
        envelope.graph = Some(graph);
        Ok(envelope)
    }

    /// A function whose value at `x` is within the tolerance of the least. Nothing is allocated. A point outside the
    /// cube is answered as well, by the fallback if need be.
    ///
    /// # Panics
    /// If `x` has the wrong length, as indexing does.
    pub fn lowest(&self, x: &[f64]) -> Hit {
        let d = self.gradients.dimension();
        let mut ray = [1.0; MAX_HIERARCHY_DIMENSION];
        ray[..d].copy_from_slice(x);
        let hit = |function: u32, is_exact_fallback| {
            let value = self.values[function as usize] + dot(&self.gradients[function as usize], x);
            Hit { function, value, is_exact_fallback }
        };
        if x.iter().all(|x| x.abs() <= 1.0) {
            let Some(graph) = &self.graph else { return hit(self.central, false) };
            let visit = graph.descend(&ray, |_| false);
            if visit.ceiling.is_finite() {
                return hit(graph.facets[visit.node as usize], false);
            }
        }
        let hits = (1..self.values.len() as u32).map(|function| hit(function, true));
        hits.fold(hit(0, true), |best, hit| if hit.value < best.value { hit } else { best })
    }

    /// The number of ellipsoids on all levels: 0 if one function is good over the whole cube.
    pub fn node_count(&self) -> usize {
        self.graph.as_ref().map_or(0, Graph::len)
    }
}

fn check(gradients: &Points<'_>, values: &[f64], tolerance: f64) -> Result<(), Error> {
    let (dimension, limit) = (gradients.dimension(), MAX_HIERARCHY_DIMENSION - 1);
    if dimension > limit {
        return Err(Error::TooManyDimensions { what: "an envelope", dimension, limit });
    }
    if values.len() != gradients.len() {
        return Err(Error::ValueCount { values: values.len(), gradients: gradients.len() });
    }
    if let Some(index) = values.iter().position(|value| !value.is_finite()) {
        return Err(Error::NotFinite { what: "the values", index, value: values[index] });
    }
    if tolerance > 0.0 {
        Ok(())
    } else {
        Err(Error::OutOfRange { what: "the tolerance", value: tolerance, range: "above 0" })
    }
}
