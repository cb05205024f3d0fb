//! The choice of a distance, and its parameters.

use std::fmt;
use std::sync::Arc;

use delone_geom::Points;

use crate::bregman::{Burg, Decomposable, Entropy, General, Quadratic, Square, gradient_of};
use crate::family::Family;
use crate::scaling::{Ellipsoids, Minkowski, Scaling};
use crate::{Error, Gauge, Generator, Role, ScalarGenerator};

/// How far a query is from each site. Clones share their parameters.
///
/// A divergence is D(query ‖ site) unless its name says that it is reversed.
///
/// ```
/// use delone_ann::{Distance, Options};
/// use delone_geom::Points;
///
/// let sites = Points::from_rows([[0.0, 0.0], [3.0, 0.0]])?;
/// let index = Options::default().run(&sites, &Distance::weighted(2.0, &[5.0, 1.0])?)?;
/// let nearest = index.nearest(&[1.0, 0.0])?;
/// assert_eq!((nearest.row, nearest.distance), (1, 2.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Distance(Kind);

#[derive(Clone)]
enum Kind {
    Minkowski {
        exponent: f64,
        weights: Option<Arc<[f64]>>,
    },
    Mahalanobis(Arc<Ellipsoids>),
    Scaling(Arc<dyn Gauge>),
    /// A closure, so that the family is compiled for its generator and takes each logarithm once.
    Decomposable(Arc<dyn Fn(Points<'static>) -> Box<dyn Family> + Send + Sync>),
    Bregman(Arc<dyn Generator>),
    Dual {
        generator: Arc<dyn Generator>,
        conjugate: Arc<dyn Generator>,
    },
}

impl Distance {
    /// The Minkowski distance with an exponent above 1. The exponent 2 gives the Euclidean distance.
    pub fn minkowski(exponent: f64) -> Result<Self, Error> {
        Self::norm(exponent, None)
    }

    /// A positive weight for each site, times the Minkowski distance.
    pub fn weighted(exponent: f64, weights: &[f64]) -> Result<Self, Error> {
        match weights.iter().position(|weight| !(weight.is_finite() && *weight > 0.0)) {
            Some(row) => Err(Error::Weight { row, weight: weights[row] }),
            None => Self::norm(exponent, Some(weights.into())),
        }
    }

    fn norm(exponent: f64, weights: Option<Arc<[f64]>>) -> Result<Self, Error> {
        let is_smooth = exponent > 1.0 && exponent.is_finite();
        if is_smooth { Ok(Self(Kind::Minkowski { exponent, weights })) } else { Err(Error::Exponent { exponent }) }
    }

    /// The square root of (q - p)ᵀM(q - p), with a row for each site that holds its positive definite matrix M.
    pub fn mahalanobis(matrices: &Points<'_>) -> Result<Self, Error> {
        Ok(Self(Kind::Mahalanobis(Arc::new(Ellipsoids::new(matrices.as_flat(), matrices.dimension())?))))
    }

    /// The scaling distance of the caller's own convex bodies.
    pub fn scaling(gauge: impl Gauge + 'static) -> Self {
        Self(Kind::Scaling(Arc::new(gauge)))
    }

    /// The square of the Euclidean distance.
    pub fn squared_euclidean() -> Self {
        Self::decomposable(Square)
    }

    /// (q - p)ᵀM(q - p), with one positive definite matrix for all sites, given row after row.
    pub fn squared_mahalanobis(matrix: &[f64]) -> Result<Self, Error> {
        Ok(Self::bregman(Quadratic(Ellipsoids::new(matrix, matrix.len())?)))
    }

    /// The generalised Kullback-Leibler divergence: the sum of q ln(q / p) - q + p, for entries that are not negative.
    ///
    /// 0 ln 0 is 0, and a site with a zero where the query has none is infinitely far.
    pub fn kl() -> Self {
        Self::decomposable(Entropy)
    }

    /// As [`kl`](Self::kl), but D(site ‖ query).
    pub fn kl_reversed() -> Self {
        Self::decomposable_reversed(Entropy)
    }

    /// The Itakura-Saito divergence: the sum of q / p - ln(q / p) - 1, for positive entries.
    pub fn itakura_saito() -> Self {
        Self::decomposable(Burg)
    }

    /// As [`itakura_saito`](Self::itakura_saito), but D(site ‖ query).
    pub fn itakura_saito_reversed() -> Self {
        Self::decomposable_reversed(Burg)
    }

    /// The divergence that the caller's own function generates, summed over the coordinates.
    pub fn decomposable(generator: impl ScalarGenerator + 'static) -> Self {
        Self::summed(Arc::new(generator), false)
    }

    /// As [`decomposable`](Self::decomposable), but D(site ‖ query).
    pub fn decomposable_reversed(generator: impl ScalarGenerator + 'static) -> Self {
        Self::summed(Arc::new(generator), true)
    }

    fn summed(generator: Arc<impl ScalarGenerator + 'static>, is_reversed: bool) -> Self {
        Self(Kind::Decomposable(Arc::new(move |sites| {
            Box::new(Decomposable::new(sites, generator.clone(), is_reversed))
        })))
    }

    /// The Bregman divergence of the caller's own generator.
    pub fn bregman(generator: impl Generator + 'static) -> Self {
        Self(Kind::Bregman(Arc::new(generator)))
    }

    /// D(site ‖ query) for `generator`, as the divergence of its Legendre `conjugate` between their gradients.
    pub fn bregman_reversed(generator: impl Generator + 'static, conjugate: impl Generator + 'static) -> Self {
        Self(Kind::Dual { generator: Arc::new(generator), conjugate: Arc::new(conjugate) })
    }

    /// Checks the sites and joins them to their functions.
    pub(crate) fn bind(&self, sites: &Points<'_>) -> Result<Space, Error> {
        if sites.is_empty() {
            return Err(Error::NoSites);
        }
        let (own, mut dual) = (sites.view().into_owned(), None);
        let family: Box<dyn Family> = match self.0.clone() {
            Kind::Minkowski { exponent, weights } => {
                Box::new(Scaling::minkowski(own, Minkowski::new(exponent, weights, sites.dimension()))?)
            }
            Kind::Mahalanobis(bodies) => Box::new(Scaling::new(own, bodies.clone(), bodies.bytes())?),
            Kind::Scaling(gauge) => Box::new(Scaling::new(own, gauge, 0)?.check_radii()?),
            Kind::Decomposable(family) => family(own),
            Kind::Bregman(generator) => Box::new(General::new(own, generator)?),
            Kind::Dual { generator, conjugate } => {
                let gradients = own.iter().enumerate().map(|(row, p)| gradient_of(&*generator, p, Role::Site, row));
                let gradients = Points::from_rows(gradients.collect::<Result<Vec<_>, _>>()?);
                dual = Some(generator);
                Box::new(General::new(gradients.expect("the gradients are finite, and one for each site"), conjugate)?)
            }
        };
        family.sites().iter().enumerate().try_for_each(|(row, site)| family.check(site, Role::Site, row))?;
        Ok(Space { family, dual })
    }
}

impl fmt::Debug for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Distance").finish_non_exhaustive()
    }
}

/// Sites with their functions, and the way from a caller's query to their argument.
pub(crate) struct Space {
    pub(crate) family: Box<dyn Family>,
    /// The generator whose gradients stand for the points, if the order is reversed through its conjugate.
    dual: Option<Arc<dyn Generator>>,
}

impl Space {
    pub(crate) fn check_dimension(&self, found: usize) -> Result<(), Error> {
        let expected = self.family.sites().dimension();
        if found == expected { Ok(()) } else { Err(Error::Dimension { role: Role::Query, expected, found }) }
    }

    /// Checks a query, and does `work` with it in the family's coordinates.
    #[inline]
    pub(crate) fn enter<T>(&self, query: &[f64], row: usize, work: impl FnOnce(&[f64]) -> T) -> Result<T, Error> {
        self.check_dimension(query.len())?;
        if let Some(column) = query.iter().position(|x| !x.is_finite()) {
            return Err(Error::Coordinate { role: Role::Query, row, column, value: query[column] });
        }
        let gradient;
        let point = match &self.dual {
            Some(generator) => {
                gradient = gradient_of(&**generator, query, Role::Query, row)?;
                &gradient[..]
            }
            None => query,
        };
        self.family.check(point, Role::Query, row)?;
        Ok(work(point))
    }
}
