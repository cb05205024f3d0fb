//! Reconstruction on a net of the rows: by the witness complex, or by any other method on the net alone.

use delone_sampling::{FarthestPoints, Net};
use delone_spatial::Cloud;
use delone_witness::{MAX_DIMENSION, Report};

use crate::attempt::Attempt;
use crate::clock::Clock;
use crate::method::{Built, Request};
use crate::pipeline::Run;
use crate::sample::View;
use crate::{Error, FaultKind, Method, Options};

/// The net that the vertices of a part were taken from.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Landmarks {
    /// The number of its points.
    pub count: usize,
    /// Every row is within this distance of one of them.
    pub radius: f64,
    /// How their weights were found, if the other rows were their witnesses.
    pub witness: Option<Report>,
}

/// The witnesses for each landmark with which the weights are reliably found.
pub(crate) fn ample_witnesses(dimension: usize) -> usize {
    20usize.saturating_pow(dimension as u32)
}

/// The landmarks that a sphere needs. There are at least as many unless the caller says otherwise.
pub(crate) fn fewest_landmarks(dimension: usize) -> usize {
    4 * 3usize.pow(dimension.min(MAX_DIMENSION) as u32)
}

fn net(sample: View<'_>, count: usize, options: &Options) -> Result<(Net, Landmarks), Error> {
    let farthest = FarthestPoints::default().with_count(count).with_control(options.control.clone());
    let net = match sample.cloud {
        Cloud::Points(index) => farthest.run(index.points()),
        Cloud::Distances(index) => farthest.run_on_distances(index),
    }?;
    let about = Landmarks { count: net.rows().len(), radius: net.covering_radius() / sample.scale, witness: None };
    Ok((net, about))
}

pub(crate) fn witness(
    options: &Options,
    sample: View<'_>,
    request: Request<'_>,
    clock: &mut Clock<'_>,
) -> Result<Built, Error> {
    let dimension = request.dimension;
    if dimension > MAX_DIMENSION {
        return Err(Error::MethodDimension { method: Method::Witness, dimension });
    }
    let count =
        options.landmarks.unwrap_or((sample.len() / ample_witnesses(dimension)).max(fewest_landmarks(dimension)));
    let (net, about) = clock.time("landmarks", || net(sample, count, options))??;
    let method = delone_witness::Options::new(dimension).with_seed(options.seed).with_control(options.control.clone());
    let method = if request.effort == 0 { method.without_weights() } else { method };
    let found = clock.time("witnesses", || match sample.cloud {
        Cloud::Points(index) => method.run(index.points(), &net),
        Cloud::Distances(index) => method.run(index, &net),
    })??;
    let mut weights = vec![0.0; sample.len()];
    net.rows().iter().zip(found.weights()).for_each(|(&site, &weight)| weights[site as usize] = weight);
    Ok(Built {
        dimension,
        simplices: found.simplices(dimension).flatten().copied().collect(),
        weights,
        landmarks: Some(Landmarks { witness: Some(found.report()), ..about }),
        unsettled: found.faulty_landmarks().to_vec(),
        ..Built::default()
    })
}

impl Run<'_> {
    /// With the witness method, or with a limit on the vertices.
    pub(crate) fn on_landmarks(&mut self, sample: View<'_>) -> Result<Attempt, Error> {
        let (options, count) = (self.options, self.options.landmarks.unwrap_or(usize::MAX));
        let guess = self.guess(sample, options.dimension)?;
        if options.method == Method::Witness {
            // The witnesses need not be flat from close by: only the landmarks' scale matters.
            let Some(guess) = guess else { return self.nothing(sample, FaultKind::NoDimension, None) };
            let attempt = self.build(sample, Request::new(guess.dimension, options.effort), None)?;
            return Ok(Attempt { estimate: guess.estimate, ..attempt });
        }
        let dimension = guess.map(|guess| guess.dimension);
        let has_witnesses = dimension.is_some_and(|k| k <= 2 && sample.len() / ample_witnesses(k) >= count);
        let may_choose = !options.is_method_given && !options.boundary && matches!(sample.cloud, Cloud::Distances(_));
        if may_choose && has_witnesses {
            let witnessed = self.with(&options.clone().with_method(Method::Witness), |run| run.on_landmarks(sample))?;
            if witnessed.part.is_certified() {
                return Ok(witnessed);
            }
        }
        let attempt = self.on_net(sample, count, dimension)?;
        Ok(Attempt { estimate: guess.and_then(|guess| guess.estimate), ..attempt })
    }

    /// Reconstructs a net of at most `count` sites, and certifies the result against the whole input.
    pub(crate) fn on_net(
        &mut self,
        sample: View<'_>,
        count: usize,
        dimension: Option<usize>,
    ) -> Result<Attempt, Error> {
        let (net, about) = self.clock.time("landmarks", || net(sample, count, self.options))??;
        let mut attempt = sample.with_sites(net.rows(), |landmarks| {
            let guess = self.guess(landmarks, dimension)?;
            self.attempt(landmarks, guess, None)
        })?;
        attempt.part.landmarks = Some(about).filter(|about| about.count < sample.len());
        Ok(attempt)
    }
}
