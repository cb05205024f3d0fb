//! The stages in order. Each one after the first runs only if those before it leave something unexplained.

use delone_geom::{Points, Repeat};
use delone_sampling::tangent::{Noise, estimate_noise};

use crate::attempt::{Attempt, CHEAP_DIMENSION};
use crate::clock::Clock;
use crate::method::Request;
use crate::reconstruction::Outcome;
use crate::sample::{Input, Sample};
use crate::stages::{crossing, regions};
use crate::{Error, FaultKind, Method, Options, Reconstruction};

/// Up to this typical misfit a sample is tried as it is, before its noise is measured.
const CLEAN: f64 = 0.03;

/// What is off the tangent flats is noise, and not curvature, if a quadric leaves this share of it.
const NOISE_SHARE: f64 = 0.15;

/// Noise above these shares of the spacing is worth smoothing: if the points fail as they are, and without trying them.
const MILD: f64 = 0.02;
const STRONG: f64 = 0.11;

/// The effort for points with mild noise, which are smoothed if they take more.
const BRIEF: u32 = 10;

/// This many uncovered rows beside a certified manifold may be another part.
const ANOTHER_PART: usize = 20;

/// A region that is flat nowhere is a cloud of outliers if it has fewer than one in this many rows.
const CLOUD: usize = 20;

pub(crate) struct Run<'a> {
    pub(crate) options: &'a Options,
    pub(crate) clock: Clock<'a>,
}

pub(crate) fn run(options: &Options, points: &Points<'_>) -> Result<Reconstruction, Error> {
    if let Some(frames) = options.frames.as_ref().filter(|frames| frames.len() != points.len()) {
        return Err(Error::FrameCount { frames: frames.len(), points: points.len() });
    }
    options.check()?;
    let mut run = Run { options, clock: Clock::start(&options.control) };
    let sample = run.clock.time("index", || Sample::new(points.view()))?;
    let (view, repeats) = (sample.view(), sample.sites.repeats());
    require_distinct(points.len(), repeats)?;
    let outcome = if options.landmarks.is_some() || options.method == Method::Witness {
        Outcome::of(run.on_landmarks(view)?)
    } else if options.frames.is_some() || options.effort == 0 && options.scale.is_none() {
        let frames = options.frames.as_ref().map(|frames| frames.select(view.rows));
        let guess = run.guess(view, options.dimension.or(frames.as_ref().map(|frames| frames.dimension())))?;
        Outcome::of(run.attempt(view, guess, frames.as_ref())?)
    } else {
        run.unaided(&sample)?
    };
    run.finish(outcome, view.input, repeats)
}

pub(crate) fn require_distinct(count: usize, repeats: &[Repeat]) -> Result<(), Error> {
    if count > 1 && repeats.len() == count - 1 { Err(Error::AllEqual { count }) } else { Ok(()) }
}

impl Run<'_> {
    pub(crate) fn finish(
        mut self,
        outcome: Outcome,
        input: Input<'_>,
        repeats: &[Repeat],
    ) -> Result<Reconstruction, Error> {
        let mut result =
            self.clock.time("homology", || Reconstruction::new(outcome, input, repeats, self.options))??;
        result.times = self.clock.times;
        Ok(result)
    }

    /// Does some work with other options, on the same clock.
    pub(crate) fn with<T>(&mut self, options: &Options, work: impl FnOnce(&mut Run<'_>) -> T) -> T {
        let mut inner = Run { options, clock: Clock::start(&options.control) };
        let value = work(&mut inner);
        inner.clock.times.into_iter().for_each(|(name, time)| self.clock.add(name, time));
        value
    }

    fn unaided(&mut self, sample: &Sample<'_>) -> Result<Outcome, Error> {
        let whole = self.one_manifold(sample)?;
        if whole.part.is_certified() && whole.part.certificate.outliers().len() < ANOTHER_PART {
            return Ok(Outcome::of(whole));
        }
        let control = &self.options.control;
        let split = self.clock.time("split", || regions::split_sites(sample, control))??;
        let is_given = |region: &regions::Region| self.options.dimension.is_none_or(|k| k == region.dimension);
        if split.regions.len() < 2 && split.outliers.is_empty() || !split.regions.iter().any(is_given) {
            return Ok(Outcome::of(self.or_sheets(sample, whole)?));
        }
        let mut parts = Outcome { attempts: Vec::new(), outliers: split.outliers, contacts: split.contacts };
        for region in &split.regions {
            if self.options.dimension.is_some_and(|k| k != region.dimension) {
                parts.outliers.extend(&region.rows);
                continue;
            }
            let own = self.clock.time("index", || Sample::new(sample.points.select(&region.rows)))?;
            match self.one_manifold(&own).and_then(|attempt| self.or_sheets(&own, attempt)) {
                Ok(attempt) if is_cloud(&attempt) && region.rows.len() * CLOUD < sample.points.len() => {
                    parts.outliers.extend(&region.rows);
                }
                Ok(attempt) => parts.attempts.push(attempt.on_rows(&region.rows)?),
                Err(Error::TooFewPoints { .. } | Error::ScaleTooLarge { .. }) => parts.outliers.extend(&region.rows),
                Err(error) => return Err(error),
            }
        }
        if parts.merit().0 > 0 && parts.merit() > merit(&whole) {
            return Ok(parts);
        }
        let whole = self.or_sheets(sample, whole)?;
        Ok(if parts.merit() > merit(&whole) { parts } else { Outcome::of(whole) })
    }

    /// Takes the sample for a manifold of one dimension, with or without noise.
    pub(crate) fn one_manifold(&mut self, sample: &Sample<'_>) -> Result<Attempt, Error> {
        let given = self.options.dimension;
        if let Some(scale) = self.options.scale.filter(|&scale| scale > 0.0) {
            let noise = self.clock.time("noise", || estimate_noise(sample.sites.index(), given))?;
            return self.at_scale(sample, scale, noise.filter(|noise| noise.share > NOISE_SHARE));
        }
        let guess = self.guess(sample.view(), given)?;
        // Noise fills the flat that it lies in, so points that fill one only look clean.
        let fills = |k: usize| sample.view().fills_flat(k);
        let looks_clean = guess.is_some_and(|guess| guess.misfit <= CLEAN && !fills(guess.dimension));
        let noise = if looks_clean { None } else { self.noise(sample)? };
        let is_strong = noise.is_some_and(|noise| noise.distance > STRONG * noise.spacing);
        let mut raw = None;
        if !is_strong {
            let brief = noise.map(|_| self.options.clone().with_effort(self.options.effort.min(BRIEF)));
            let first =
                self.with(brief.as_ref().unwrap_or(self.options), |run| run.attempt(sample.view(), guess, None))?;
            if first.part.is_certified() {
                return Ok(first);
            }
            raw = brief.is_none().then_some(first);
        }
        let noise = if looks_clean { self.noise(sample)? } else { noise };
        let smoothed = noise.map(|noise| self.at_best_scale(sample, noise)).transpose()?.flatten();
        // A thin solid passes for a noisy sheet, so it gets its turn if solids are allowed.
        let may_be_solid = self.options.boundary && guess.is_some_and(|guess| fills(guess.dimension));
        match smoothed {
            Some(found) if found.part.is_certified() || is_strong && !may_be_solid => Ok(found),
            _ => raw.map_or_else(|| self.attempt(sample.view(), guess, None), Ok),
        }
    }

    /// The noise, if there is enough to smooth and the caller allows that.
    fn noise(&mut self, sample: &Sample<'_>) -> Result<Option<Noise>, Error> {
        if self.options.scale.is_some() {
            return Ok(None);
        }
        let noise = self.clock.time("noise", || estimate_noise(sample.sites.index(), self.options.dimension))?;
        Ok(noise.filter(|noise| noise.share > NOISE_SHARE && noise.distance > MILD * noise.spacing))
    }

    /// If an attempt failed where sheets cross, triangulates each sheet by itself.
    fn or_sheets(&mut self, sample: &Sample<'_>, first: Attempt) -> Result<Attempt, Error> {
        let (part, dimension) = (&first.part, first.part.complex.dimension());
        let is_local = |kind| !matches!(kind, FaultKind::NoDimension | FaultKind::Solid | FaultKind::NotFlat);
        let may_cross = !part.faults.is_empty() && part.faults.iter().all(|fault| is_local(fault.kind));
        let is_able = self.options.method == Method::Tangential && dimension <= CHEAP_DIMENSION;
        if !may_cross || !is_able || part.smoothing.is_some() {
            return Ok(first);
        }
        let Some(sheets) = self.clock.time("sheets", || crossing::sheet_frames(sample, dimension))? else {
            return Ok(first);
        };
        let request = Request { sheets: Some(&sheets), ..Request::new(dimension, self.options.effort) };
        let apart = self.build(sample.view(), request, None)?;
        let flaws = |attempt: &Attempt| {
            let links = attempt.part.certificate.manifold_faults().bad_links.len();
            links + attempt.inconsistent.len() + attempt.part.certificate.outliers().len()
        };
        let do_cross = apart.part.faults.iter().any(|fault| fault.kind == FaultKind::SheetsMeet);
        Ok(if do_cross && flaws(&apart) <= flaws(&first) {
            Attempt { estimate: first.estimate, ..apart }
        } else {
            first
        })
    }
}

fn is_cloud(attempt: &Attempt) -> bool {
    attempt.part.faults.iter().any(|fault| matches!(fault.kind, FaultKind::NotFlat | FaultKind::NoDimension))
}

/// How much of a sample an attempt explains: the rows that a certified manifold covers, then the sound vertices.
fn merit(attempt: &Attempt) -> (usize, usize) {
    let part = &attempt.part;
    (if part.is_certified() { part.certificate.covered() } else { 0 }, part.complex.vertex_count())
}

impl Outcome {
    fn merit(&self) -> (usize, usize) {
        self.attempts.iter().map(merit).fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1))
    }
}
