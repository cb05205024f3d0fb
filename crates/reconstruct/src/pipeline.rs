//! The stages in order: clean, find the dimension, build and repair, certify.

use std::time::{Duration, Instant};

use delone_complex::Complex;
use delone_geom::Points;
use delone_sampling::tangent::{DimensionEstimate, dimension_by_scale, typical_misfit};
use delone_tangential::{MAX_DIMENSION, RepairReport, TangentialComplex};
use rayon::prelude::*;

use crate::clean::{Clean, rows_other_than};
use crate::{Error, Fault, FaultKind, Options, Reconstruction, certify, gaps, measure, sheets};

/// The fewest points whose spectrum can have a gap.
const FEWEST_TO_ESTIMATE: usize = 5;

/// On fewer points a single choice of repair can decide the verdict, which should be a fact about the data.
const FEWEST_TO_SEED: usize = 200;

/// Above this typical misfit, a neighbourhood wraps so far round the manifold, or is so noisy, that the stars can
/// agree on the wrong shape.
const FLAT: f64 = 0.25;

/// Above this dimension stars are too costly to build on a second guess, or for a result that cannot be certified.
const CHEAP_DIMENSION: usize = 3;

pub(crate) fn run(options: &Options, points: &Points<'_>) -> Result<Reconstruction, Error> {
    if let Some(frames) = options.frames.as_ref().filter(|frames| frames.len() != points.len()) {
        return Err(Error::FrameCount { frames: frames.len(), points: points.len() });
    }
    let mut clock = Clock::start(options);
    let clean = clock.time("index", || Clean::new(points))?;
    if points.len() > 1 && clean.repeats.len() == points.len() - 1 {
        return Err(Error::AllEqual { count: points.len() });
    }
    let mut run = Run { options, points, clean: &clean, clock };
    let mut result = match options.dimension.or(options.frames.as_ref().map(|frames| frames.dimension())) {
        Some(dimension) => run.in_dimension(dimension, run.is_flat(dimension))?,
        None => run.in_estimated_dimension()?,
    };
    result.times = run.clock.times;
    result.repeats = clean.repeats;
    Ok(result)
}

struct Run<'a> {
    options: &'a Options,
    points: &'a Points<'a>,
    clean: &'a Clean,
    clock: Clock<'a>,
}

impl Run<'_> {
    /// Tries the dimension of the smallest scale. If that fails or falls into many pieces, as the lines of a scan do,
    /// and a larger scale shows another dimension, tries that too and keeps it if it is certified.
    fn in_estimated_dimension(&mut self) -> Result<Reconstruction, Error> {
        let (count, ambient) = (self.clean.rows.len(), self.points.dimension());
        if count < FEWEST_TO_ESTIMATE {
            return Err(Error::TooFewPoints { count, needed: FEWEST_TO_ESTIMATE });
        }
        let mut estimates = dimension_by_scale(&self.clean.index).filter(|found| found.dimension <= MAX_DIMENSION);
        let Some(first) = self.clock.time("dimension", || estimates.next())? else {
            return self.nothing(FaultKind::NoDimension, None);
        };
        let result = self.in_estimate(first, self.is_flat(first.dimension))?;
        if result.is_certified() && result.complex.component_count() < 3 {
            return Ok(result);
        }
        let worth_trying = |other: &DimensionEstimate| {
            let rises = other.dimension > first.dimension && other.dimension <= CHEAP_DIMENSION.min(ambient - 1);
            rises || other.dimension < first.dimension && !result.is_certified()
        };
        let second = self.clock.time("dimension", || estimates.find(worth_trying))?;
        let other = second.filter(|second| self.is_flat(second.dimension)).map(|second| self.in_estimate(second, true));
        Ok(other.transpose()?.filter(Reconstruction::is_certified).unwrap_or(result))
    }

    fn in_estimate(&mut self, estimate: DimensionEstimate, is_flat: bool) -> Result<Reconstruction, Error> {
        let dimension = estimate.dimension;
        if let Some(kind) = self.doomed(dimension, is_flat).filter(|_| dimension > CHEAP_DIMENSION) {
            return self.nothing(kind, Some(estimate));
        }
        match self.in_dimension(dimension, is_flat) {
            Err(Error::Tangential(delone_tangential::Error::TooLarge { .. })) => {
                self.nothing(FaultKind::NoDimension, Some(estimate))
            }
            result => Ok(Reconstruction { estimate: Some(estimate), ..result? }),
        }
    }

    fn is_flat(&self, dimension: usize) -> bool {
        dimension <= MAX_DIMENSION && typical_misfit(&self.clean.index, dimension).is_some_and(|misfit| misfit <= FLAT)
    }

    /// The fault that the sample has in this dimension, whatever its stars are.
    fn doomed(&self, dimension: usize, is_flat: bool) -> Option<FaultKind> {
        (dimension == self.points.dimension()).then_some(FaultKind::Solid).or((!is_flat).then_some(FaultKind::NotFlat))
    }

    fn in_dimension(&mut self, dimension: usize, is_flat: bool) -> Result<Reconstruction, Error> {
        let Self { options, points, clean, .. } = *self;
        let frames = options.frames.as_ref().map(|frames| frames.select(&clean.rows));
        // Points that fill a flat have a rim whatever repair does: it only needs to break their ties.
        let is_solid = is_flat && clean.index.points().apparent_dimension(dimension + 1) <= dimension;
        let effort = if is_solid { options.effort.min(1) } else { options.effort };
        let mut method = delone_tangential::Options::new(dimension)
            .with_effort(if is_flat { effort } else { 0 })
            .with_seed(if clean.rows.len() < FEWEST_TO_SEED { 0 } else { options.seed })
            .with_control(options.control.clone());
        if let Some(frames) = &frames {
            method = method.with_frames(frames);
        }
        let built = method.run(&clean.index)?;
        self.clock.add("stars", built.stars_time());
        self.clock.add("repair", built.repair_time());

        let row = |&vertex: &u32| clean.rows[vertex as usize];
        let mut result =
            self.assess(dimension, built.consistent_flat().par_iter().with_min_len(1 << 14).map(row).collect())?;
        result.inconsistent = built.inconsistent().flatten().map(row).collect();
        result.worst_fatness = self.clock.time("fatness", || measure::worst_fatness(&built, clean.index.points()))?;
        result.repair = built.repair();
        for (&row, &weight) in clean.rows.iter().zip(built.weights()).filter(|(_, weight)| **weight > 0.0) {
            result.weights[row as usize] = weight / clean.scale / clean.scale;
        }
        let doom = self.doomed(dimension, is_flat);
        result.faults = self.clock.time("certificate", || faults(&result, &built, doom, points, clean))?;
        Ok(result)
    }

    fn nothing(&mut self, kind: FaultKind, estimate: Option<DimensionEstimate>) -> Result<Reconstruction, Error> {
        let empty = self.assess(estimate.map_or(0, |estimate| estimate.dimension), Vec::new())?;
        Ok(Reconstruction { faults: vec![Fault::new(kind, [])], estimate, ..empty })
    }

    /// Orients and certifies simplices on input rows. Homology is computed here too, and kept.
    fn assess(&mut self, dimension: usize, simplices: Vec<u32>) -> Result<Reconstruction, Error> {
        let Self { points, clean, .. } = *self;
        let (complex, certificate) = self.clock.time("certificate", || {
            let mut complex = Complex::new(dimension, simplices)?;
            measure::orient(&mut complex, points);
            certify(&complex, points).map(|certificate| (complex, certificate))
        })??;
        self.clock.time("homology", || complex.betti_numbers())?;
        let placed = complex.vertices().iter().copied().chain(clean.repeats.iter().map(|repeat| repeat.row));
        Ok(Reconstruction {
            dropped: rows_other_than(points.len(), placed),
            complex,
            certificate,
            faults: Vec::new(),
            estimate: None,
            inconsistent: Vec::new(),
            weights: vec![0.0; points.len()],
            repeats: Vec::new(),
            repair: RepairReport::default(),
            worst_fatness: None,
            times: Vec::new(),
        })
    }
}

fn faults(
    result: &Reconstruction,
    built: &TangentialComplex,
    doom: Option<FaultKind>,
    points: &Points<'_>,
    clean: &Clean,
) -> Vec<Fault> {
    let (certificate, mut faults) = (&result.certificate, Vec::from_iter(doom.map(|kind| Fault::new(kind, []))));
    let mut add = |kind, rows: Vec<u32>| faults.extend((!rows.is_empty()).then(|| Fault::new(kind, rows)));
    if !certificate.holds() {
        add(FaultKind::Open, built.open_stars().par_iter().map(|&vertex| clean.rows[vertex as usize]).collect());
        add(FaultKind::Inconsistent, result.inconsistent.clone());
        add(FaultKind::NotManifold, certificate.manifold_faults().bad_links.clone());
        add(FaultKind::Uncovered, if certificate.covers() { Vec::new() } else { certificate.outliers().to_vec() });
    } else if doom.is_none() {
        add(FaultKind::SheetsMeet, sheets::meeting(&result.complex, points, clean, built));
        add(FaultKind::Open, gaps::bridged(clean, built));
    }
    faults
}

/// Adds up the time of each stage, and is the place between stages where a cancelled run ends.
struct Clock<'a> {
    options: &'a Options,
    times: Vec<(&'static str, Duration)>,
}

impl<'a> Clock<'a> {
    fn start(options: &'a Options) -> Self {
        Self { options, times: Vec::new() }
    }

    fn time<T>(&mut self, name: &'static str, work: impl FnOnce() -> T) -> Result<T, Error> {
        let (stage, start) = (self.options.control.stage(name, 1), Instant::now());
        let value = work();
        self.add(name, start.elapsed());
        stage.advance(1)?;
        Ok(value)
    }

    fn add(&mut self, name: &'static str, time: Duration) {
        match self.times.iter_mut().find(|stage| stage.0 == name) {
            Some(stage) => stage.1 += time,
            None => self.times.push((name, time)),
        }
    }
}
