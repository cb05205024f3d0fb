//! Reconstructs a noisy sample at several scales, and keeps the finest at which the topology has settled.

use delone_sampling::tangent::Noise;

use crate::attempt::{Attempt, FEWEST_TO_ESTIMATE};
use crate::certificate::check;
use crate::pipeline::Run;
use crate::sample::Sample;
use crate::stages::smoothing::{least_scale, smooth_sites};
use crate::{Error, Fault, FaultKind};

/// Each scale is this many times the one before.
const STEP: f64 = std::f64::consts::SQRT_2;

/// The scales that are always tried, and the most. Beyond those, features far above the noise would be lost.
const RUNGS: [usize; 2] = [3, 5];

/// A scale is not tried if it leaves fewer points than this, times 3 for each dimension.
const FEWEST: usize = 4;

/// Smoothed points are even, and quick to repair if they can be. So a scale that is too fine is given up early.
const EFFORT: u32 = 20;

/// How a part was smoothed. Lengths are in the units of the input.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Smoothing {
    /// The estimated root mean square distance of a point from the manifold, if there is an estimate.
    pub noise: Option<f64>,
    /// The radius that points were averaged over, and about the spacing of the vertices.
    pub scale: f64,
    /// All the scales that were tried, ascending.
    pub tried: Vec<Rung>,
}

/// What came of one scale.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rung {
    /// The radius that points were averaged over.
    pub scale: f64,
    /// The number of vertices.
    pub vertices: usize,
    /// The Betti numbers over Z/2, if the result was certified.
    pub betti_numbers: Option<Vec<usize>>,
}

impl Smoothing {
    /// Whether two scales gave certified manifolds with different Betti numbers.
    pub fn topology_changes(&self) -> bool {
        let mut found = self.tried.iter().filter_map(|rung| rung.betti_numbers.as_ref());
        found.next().is_some_and(|first| found.any(|other| other != first))
    }
}

impl Run<'_> {
    /// At the scale that the caller gave.
    pub(crate) fn at_scale(&mut self, sample: &Sample<'_>, scale: f64, noise: Option<Noise>) -> Result<Attempt, Error> {
        if sample.len() < FEWEST_TO_ESTIMATE {
            return Err(Error::TooFewPoints { count: sample.len(), needed: FEWEST_TO_ESTIMATE });
        }
        let (smoothed, rows) = self.smoothed(sample, scale * sample.sites.scale(), noise)?;
        if smoothed.len() < FEWEST_TO_ESTIMATE {
            return Err(Error::ScaleTooLarge { scale, count: smoothed.len() });
        }
        let guess = self.guess(smoothed.view(), self.options.dimension)?;
        let attempt = self.attempt(smoothed.view(), guess, None)?;
        let tried = vec![rung(scale, &attempt)];
        self.on_input(sample, attempt, &rows, Smoothing { noise: input_noise(sample, noise), scale, tried })
    }

    /// At the first scale that is certified and agrees with the next; or else the first that is certified; or else the
    /// first. `None` if the sample is too small for any.
    pub(crate) fn at_best_scale(&mut self, sample: &Sample<'_>, noise: Noise) -> Result<Option<Attempt>, Error> {
        let (mut tried, mut attempts): (Vec<Rung>, Vec<_>) = (Vec::new(), Vec::new());
        let settled = |tried: &[Rung]| {
            tried
                .windows(2)
                .position(|two| two[0].betti_numbers.is_some() && two[0].betti_numbers == two[1].betti_numbers)
        };
        let options = self.options.clone().with_effort(self.options.effort.min(EFFORT));
        while tried.len() < if settled(&tried).is_some() { RUNGS[0] } else { RUNGS[1] } {
            let scale = least_scale(&noise) * STEP.powi(tried.len() as i32);
            let (smoothed, rows) = self.smoothed(sample, scale, Some(noise))?;
            if smoothed.len() < FEWEST * 3usize.pow(noise.dimension as u32) {
                break;
            }
            let attempt = self.with(&options, |run| {
                let guess = run.guess(smoothed.view(), Some(noise.dimension))?;
                run.attempt(smoothed.view(), guess, None)
            })?;
            tried.push(rung(scale / sample.sites.scale(), &attempt));
            attempts.push((attempt, rows));
        }
        let chosen = settled(&tried).or(tried.iter().position(|rung| rung.betti_numbers.is_some())).unwrap_or(0);
        let Some((attempt, rows)) = attempts.into_iter().nth(chosen) else { return Ok(None) };
        let smoothing = Smoothing { noise: input_noise(sample, Some(noise)), scale: tried[chosen].scale, tried };
        self.on_input(sample, attempt, &rows, smoothing).map(Some)
    }

    fn smoothed(
        &mut self,
        sample: &Sample<'_>,
        scale: f64,
        noise: Option<Noise>,
    ) -> Result<(Sample<'static>, Vec<u32>), Error> {
        let control = &self.options.control;
        self.clock.time("smoothing", || {
            let smoothed = smooth_sites(sample, scale, noise, control)?;
            Ok((Sample::new(smoothed.points), smoothed.rows))
        })?
    }

    /// Moves the vertices back to the rows that stand for them, and certifies again, against all the points.
    fn on_input(
        &mut self,
        sample: &Sample<'_>,
        attempt: Attempt,
        rows: &[u32],
        smoothing: Smoothing,
    ) -> Result<Attempt, Error> {
        let (mut attempt, boundary) = (attempt.on_rows(rows)?, self.options.boundary);
        let part = &mut attempt.part;
        part.certificate = self.clock.time("certificate", || check(&part.complex, sample.view().input, boundary))??;
        part.faults.retain(|fault| fault.kind != FaultKind::Uncovered);
        if !part.certificate.covers() {
            part.faults.push(Fault::new(FaultKind::Uncovered, part.certificate.outliers().iter().copied()));
        }
        part.smoothing = Some(smoothing);
        // They belong to the smoothed points, and say nothing of the rows.
        attempt.weights.clear();
        Ok(attempt)
    }
}

fn input_noise(sample: &Sample<'_>, noise: Option<Noise>) -> Option<f64> {
    noise.map(|noise| noise.distance / sample.sites.scale())
}

fn rung(scale: f64, attempt: &Attempt) -> Rung {
    let complex = &attempt.part.complex;
    let betti_numbers = attempt.part.is_certified().then(|| complex.betti_numbers());
    Rung { scale, vertices: complex.vertex_count(), betti_numbers }
}
