//! The pipeline for items of which only the distances are known.
//!
//! Noise in the distances is in proportion to them, so no smoothing helps. Where noisy distances fail, two things can.
//! Coordinates from hundreds of anchors average the noise away, and the stars of a net are hard to upset.

use delone_geom::{DistanceSource, Embedding, Points};
use delone_sampling::MetricSites;
use delone_sampling::tangent::strain_at;
use delone_spatial::{Cloud, MetricIndex};
use rayon::prelude::*;

use crate::attempt::{Attempt, FEWEST_TO_ESTIMATE};
use crate::certificate::{check, longest_edge};
use crate::clock::Clock;
use crate::landmarks::fewest_landmarks;
use crate::pipeline::{Run, require_distinct};
use crate::reconstruction::Outcome;
use crate::sample::{Input, Sample, View};
use crate::{Error, Fault, FaultKind, Method, Options, Reconstruction};

/// Above this strain, distances are taken for noisy. Noise of 1% gives 0.01, and geodesic distances far less.
const NOISY: f64 = 0.003;

/// Above this, they fit no Euclidean space. The city-block distance has 0.15, and squared distances have more.
const NOT_EUCLIDEAN: f64 = 0.1;

/// The rows that are probed for the typical strain.
const PROBES: usize = 96;

/// Each net has half the points of the one before, and there are at most this many.
const NETS: usize = 4;

/// The anchors of the coordinates, and the most axes. An axis counts if its spread is this many times the strain.
const ANCHORS: usize = 300;
const MOST_AXES: usize = 32;
const ABOVE_NOISE: f64 = 2.0;

/// Coordinates are believed if no vertex's longest edge is this many times longer in truth, or shorter.
const DISTORTION: f64 = 2.0;

/// The effort for noisy distances, which get a smaller net if they take more.
const BRIEF: u32 = 30;

pub(crate) fn run(options: &Options, source: &dyn DistanceSource) -> Result<Reconstruction, Error> {
    options.check()?;
    let needs = [
        (options.method == Method::Cocone, "the cocone method"),
        (options.scale.is_some_and(|scale| scale > 0.0), "smoothing"),
        (options.frames.is_some(), "a tangent frame"),
    ];
    if let Some((_, what)) = needs.into_iter().find(|need| need.0) {
        return Err(Error::NeedsCoordinates { what });
    }
    let mut run = Run { options, clock: Clock::start(&options.control) };
    let sites = run.clock.time("index", || MetricSites::new(source))?;
    require_distinct(source.count(), sites.repeats())?;
    let index = sites.index();
    if index.count() == 0 {
        return Err(Error::TooFewPoints { count: 0, needed: FEWEST_TO_ESTIMATE });
    }
    let view = View { input: Input::Distances(source), cloud: index.into(), rows: index.items(), scale: index.scale() };
    let mut probed = run.clock.time("dimension", || strains(index, index.count().div_ceil(PROBES)))?;
    probed.sort_by(f64::total_cmp);
    let typical = probed[probed.len() / 2];

    let mut attempt = if options.landmarks.is_some() || options.method == Method::Witness {
        run.on_landmarks(view)?
    } else {
        run.on_all_or_fewer(view, (NOISY..NOT_EUCLIDEAN).contains(&typical) && options.effort > 0)?
    };
    let is_embedded = attempt.part.method == Method::Tangential;
    if !attempt.part.is_certified() || is_embedded && typical > NOT_EUCLIDEAN {
        let all = run.clock.time("certificate", || strains(index, 1))?;
        let strained = view.rows.iter().zip(all).filter(|(_, strain)| *strain > NOT_EUCLIDEAN);
        let fault = Fault::new(FaultKind::NotEuclidean, strained.map(|(&row, _)| row));
        attempt.part.faults.splice(0..0, Some(fault).filter(|fault| !fault.rows.is_empty()));
    }
    run.finish(Outcome::of(attempt), view.input, sites.repeats())
}

/// At every `stride`-th site.
fn strains(index: &MetricIndex<'_>, stride: usize) -> Vec<f64> {
    let sites = (0..index.count()).into_par_iter().step_by(stride);
    sites.map_init(|| Cloud::from(index).around(), |around, site| strain_at(index, around.start(site))).collect()
}

impl Run<'_> {
    fn on_all_or_fewer(&mut self, sample: View<'_>, is_noisy: bool) -> Result<Attempt, Error> {
        let guess = self.guess(sample, self.options.dimension)?;
        let Some(noisy) = guess.filter(|_| is_noisy) else { return self.attempt(sample, guess, None) };
        let brief = self.options.clone().with_effort(self.options.effort.min(BRIEF));
        let whole = self.with(&brief, |run| run.attempt(sample, guess, None))?;
        if !whole.part.is_certified()
            && let Some(placed) = self.on_coordinates(sample, noisy.dimension)?
        {
            return Ok(Attempt { estimate: noisy.estimate, ..placed });
        }
        let counts = (1..=NETS).map(|halvings| sample.len() >> halvings);
        for count in
            counts.take_while(|&count| !whole.part.is_certified() && count >= fewest_landmarks(noisy.dimension))
        {
            let thinned = self.with(&brief, |run| run.on_net(sample, count, Some(noisy.dimension)))?;
            if thinned.part.is_certified() {
                return Ok(Attempt { estimate: noisy.estimate, ..thinned });
            }
        }
        Ok(whole)
    }

    /// Reconstructs the points that classical scaling gives. `None` unless that is certified, and true to the distances.
    fn on_coordinates(&mut self, sample: View<'_>, dimension: usize) -> Result<Option<Attempt>, Error> {
        let points = self.clock.time("scaling", || coordinates(sample))??;
        if points.dimension() <= dimension {
            return Ok(None);
        }
        let (placed, options) = (Sample::new(points), self.options.clone().with_dimension(dimension));
        let mut attempt = match self.with(&options, |run| run.one_manifold(&placed)) {
            Ok(attempt) if attempt.part.is_certified() => attempt,
            Err(cancelled @ Error::Cancelled(_)) => return Err(cancelled),
            _ => return Ok(None),
        };
        let part = &mut attempt.part;
        let is_true = |&vertex: &u32| {
            let [given, drawn] =
                [sample.input, placed.view().input].map(|input| longest_edge(&part.complex, input, vertex));
            given <= DISTORTION * drawn && drawn <= DISTORTION * given
        };
        let is_true = part.complex.vertices().par_iter().all(is_true);
        part.certificate =
            self.clock.time("certificate", || check(&part.complex, sample.input, options.boundary))??;
        part.scaled_axes = Some(placed.points.dimension());
        attempt.weights.clear();
        Ok(Some(attempt).filter(|attempt| is_true && attempt.part.is_certified()))
    }
}

/// For each row of the input, on the axes that stand above the noise.
fn coordinates(sample: View<'_>) -> Result<Points<'static>, Error> {
    let anchors = sample.rows.iter().copied().step_by(sample.len().div_ceil(ANCHORS));
    let embedding = Embedding::new(&sample.input, anchors.collect(), MOST_AXES);
    let sound = embedding.spectrum().iter().take_while(|&&spread| spread > ABOVE_NOISE * embedding.strain());
    let axes = sound.count().clamp(1, MOST_AXES);
    let mut flat = vec![0.0; sample.input.count() * axes];
    flat.par_chunks_exact_mut(axes).enumerate().for_each(|(row, point)| embedding.place(&sample.input, row, point));
    Ok(Points::from_vec(flat, axes)?)
}
