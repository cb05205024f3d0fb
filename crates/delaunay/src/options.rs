//! The entry point: options, and the checks on the input.

use delone_geom::{Control, Points};

use crate::engine::Budget;
use crate::{Error, Triangulation};

/// How to triangulate.
///
/// ```
/// use delone_delaunay::{Options, Status};
/// use delone_geom::Points;
///
/// let points = Points::from_rows([[0.0, 0.0], [4.0, 0.0], [0.0, 4.0], [1.0, 1.0]])?;
/// let triangulation = Options::default().with_weights([9.0, 9.0, 9.0, 0.0]).run(&points)?;
/// assert_eq!(triangulation.status(3), Status::Hidden);
/// assert_eq!(triangulation.simplex_count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Options {
    weights: Option<Vec<f64>>,
    seed: u64,
    budget: Budget,
    control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self { weights: None, seed: 0, budget: Budget { simplices: None, forecast: true }, control: Control::default() }
    }
}

impl Options {
    /// One weight for each point. The power distance from `x` to site `p` is `|x - p|² - weight`. The default is 0.
    #[must_use]
    pub fn with_weights(mut self, weights: impl Into<Vec<f64>>) -> Self {
        self.weights = Some(weights.into());
        self
    }

    /// Seeds the order of insertion, which affects the time taken but not the simplices.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The most simplices, during construction and after each later change.
    ///
    /// The default is as many as fill 8 GiB, at 8 bytes for each vertex of each: 268 million in R^3. No limit goes
    /// beyond what 32-bit handles can name, which is 2^32 over the vertices of a simplex rounded up to a power of two.
    #[must_use]
    pub fn with_simplex_limit(mut self, limit: u64) -> Self {
        self.budget.simplices = Some(limit);
        self
    }

    /// Gives up only on reaching the limit, and not as soon as the growth of random samples shows that it will be.
    #[must_use]
    pub fn without_forecast(mut self) -> Self {
        self.budget.forecast = false;
        self
    }

    /// Reports the progress of [`run`](Self::run), and lets it be cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Triangulates the points in the flat that they span. No points give an empty triangulation to insert into.
    ///
    /// # Errors
    /// If the weights do not match the points or are not finite, if the points span more than 31 dimensions, if the
    /// result would be too large, or on cancellation.
    pub fn run(&self, points: &Points) -> Result<Triangulation, Error> {
        let weights = self.weights.as_deref().unwrap_or_default();
        if self.weights.is_some() && weights.len() != points.len() {
            return Err(Error::WeightCount { weights: weights.len(), points: points.len() });
        }
        (0..).zip(weights).try_for_each(|(row, &weight)| check_weight(row, weight))?;
        Triangulation::build(points, weights, self.seed, self.budget, &self.control)
    }
}

pub(crate) fn check_weight(row: u32, value: f64) -> Result<(), Error> {
    if value.is_finite() { Ok(()) } else { Err(Error::WeightNotFinite { row, value }) }
}
