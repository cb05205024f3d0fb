//! Whether a sample of a closed manifold is dense enough, and where it is not, from the sample alone.
//!
//! The measure is the ε of an ε-sample, point by point: the widest gap beside a point over the local feature size
//! there. Both are estimates, so a feature that the sample missed altogether cannot be seen.
//!
//! ```
//! use delone_geom::Points;
//! use delone_sampling::{quality, shapes::Shape};
//!
//! let sphere = Shape::sphere(2).sample(3000, 1);
//! assert!(quality::Options::default().run(&sphere)?.is_good());
//!
//! let holed = Points::from_rows(sphere.iter().filter(|p| p[2] < 0.5))?;
//! let report = quality::Options::default().run(&holed)?;
//! assert!(!report.is_good());
//! assert!(report.thin_rows().iter().all(|&row| holed[row as usize][2] > 0.3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod gaps;

use std::fmt;

use delone_geom::{Control, Points};

use crate::Error;
use crate::conditions::{Worst, sparsity};
use crate::error::{require, require_feature_sizes};
use crate::feature_size::Method;
use crate::survey::Survey;
use crate::tangent::Frames;

/// Options for the assessment. By default everything is estimated from the sample.
#[derive(Debug, Clone)]
pub struct Options<'a> {
    target: f64,
    dimension: Option<usize>,
    frames: Option<&'a Frames>,
    feature_sizes: Option<&'a [f64]>,
    control: Control,
}

/// How well a sample covers its manifold. Its `Display` is a summary for people.
#[derive(Debug, Clone, PartialEq)]
pub struct Report {
    target: f64,
    dimension: usize,
    method: Option<Method>,
    gaps: Vec<f64>,
    feature_sizes: Vec<f64>,
    rates: Vec<f64>,
    sparsity: Worst,
    repeats: usize,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { target: 1.0, dimension: None, frames: None, feature_sizes: None, control: Control::default() }
    }
}

impl<'a> Options<'a> {
    /// The largest ε that counts as good. The default is 1, where gaps are as wide as the features and
    /// reconstruction begins to fail in practice. The theorems ask for far less.
    #[must_use]
    pub fn with_target(mut self, epsilon: f64) -> Self {
        self.target = epsilon;
        self
    }

    /// The dimension of the manifold, from 1 to 8.
    #[must_use]
    pub fn with_dimension(mut self, dimension: usize) -> Self {
        self.dimension = Some(dimension);
        self
    }

    /// A tangent frame for each point, in place of estimated ones.
    #[must_use]
    pub fn with_frames(mut self, frames: &'a Frames) -> Self {
        self.frames = Some(frames);
        self
    }

    /// The local feature size at each point, in place of an estimate.
    #[must_use]
    pub fn with_feature_sizes(mut self, sizes: &'a [f64]) -> Self {
        self.feature_sizes = Some(sizes);
        self
    }

    /// Reports progress to this control, and stops when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Assesses a sample. Repeated points count once.
    pub fn run(&self, points: &Points<'_>) -> Result<Report, Error> {
        require(self.target > 0.0 && self.target.is_finite(), "the target", self.target, "positive and finite")?;
        self.feature_sizes.map_or(Ok(()), |sizes| require_feature_sizes(sizes, points.len()))?;
        let survey = Survey::new(points, self.dimension, self.frames, &self.control)?;
        let (frames, method) = (survey.frames()?, Method::suiting(&survey));
        let mut sizes = match self.feature_sizes {
            Some(sizes) => survey.sites.rows().iter().map(|&row| sizes[row as usize] * survey.sites.scale()).collect(),
            None => method.estimate(&survey, Some(&frames))?,
        };
        // An estimated centre may fall on a site.
        sizes.iter_mut().for_each(|size| *size = size.max(f64::MIN_POSITIVE));
        let gaps = gaps::find(&survey, &frames)?;
        let mut closest = sparsity(survey.points(), &sizes)?;
        let row = |site: u32| survey.sites.rows()[site as usize];
        (closest.row, closest.other) = (row(closest.row), closest.other.map(row));
        Ok(Report {
            target: self.target,
            dimension: survey.dimension,
            method: self.feature_sizes.is_none().then_some(method),
            gaps: survey.sites.by_row(|site| gaps[site] / survey.sites.scale()),
            feature_sizes: survey.sites.by_row(|site| sizes[site] / survey.sites.scale()),
            rates: survey
                .sites
                .by_row(|site| if gaps[site].is_finite() { gaps[site] / sizes[site] } else { f64::INFINITY }),
            sparsity: closest,
            repeats: points.len() - survey.sites.rows().len(),
        })
    }
}

impl Report {
    /// Whether the sampling rate meets the target everywhere.
    pub fn is_good(&self) -> bool {
        self.sampling_rate().value <= self.target
    }

    /// The rows at which it does not, worst first.
    pub fn thin_rows(&self) -> Vec<u32> {
        let mut rows: Vec<u32> =
            (0..self.rates.len() as u32).filter(|&row| self.rates[row as usize] > self.target).collect();
        rows.sort_by(|&a, &b| self.rates[b as usize].total_cmp(&self.rates[a as usize]));
        rows
    }

    /// ε: the largest of the [`rates`](Self::rates), and its row.
    pub fn sampling_rate(&self) -> Worst {
        Worst::greatest_of(&self.rates)
    }

    /// δ: the [`sparsity`] of the distinct points. It has no part in the verdict, as a net can always raise it.
    pub fn sparsity(&self) -> Worst {
        self.sparsity
    }

    /// The least feature size, and its row.
    pub fn reach(&self) -> Worst {
        Worst::least_of(&self.feature_sizes)
    }

    /// At each row, the gap over the feature size.
    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// At each row, how far one can go along the tangent space before another point is nearer. It is infinite at an
    /// open edge of the sample.
    pub fn gaps(&self) -> &[f64] {
        &self.gaps
    }

    /// At each row, the local feature size.
    pub fn feature_sizes(&self) -> &[f64] {
        &self.feature_sizes
    }

    /// How the feature sizes were estimated; `None` if they were given.
    pub fn method(&self) -> Option<Method> {
        self.method
    }

    /// The dimension of the manifold, as given or estimated.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of rows that repeat an earlier one.
    pub fn repeats(&self) -> usize {
        self.repeats
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, thin, worst, reach) = (self.rates.len(), self.thin_rows(), self.sampling_rate(), self.reach());
        let (gap, size) = (self.gaps[worst.row as usize], self.feature_sizes[worst.row as usize]);
        writeln!(f, "{count} points ({} repeated) of dimension {}", self.repeats, self.dimension)?;
        writeln!(f, "reach {:.2e} at row {}", reach.value, reach.row)?;
        writeln!(f, "sampling rate {:.3} at row {}: gap {gap:.2e}, feature size {size:.2e}", worst.value, worst.row)?;
        writeln!(f, "sparsity {:.2e} at row {}", self.sparsity.value, self.sparsity.row)?;
        match thin.len() {
            0 => write!(f, "good: the sampling rate is at most {} everywhere", self.target),
            thin => write!(f, "too thin: the sampling rate is above {} at {thin} of the points", self.target),
        }
    }
}
