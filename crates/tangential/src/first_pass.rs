//! The unweighted stars. One neighbour search at each vertex serves both its frame and its cell.

use delone_geom::DistanceSource;
use delone_sampling::tangent::FrameEstimator;
use delone_spatial::Cloud;
use rayon::prelude::*;

use crate::sheets::Sheets;
use crate::space::Space;
use crate::star::{Request, StarBuilder, neighbour_budget};
use crate::stars::{CHUNK, Chunk, Stars};
use crate::state::{HORIZON, Sample, State, Surroundings, is_outside};
use crate::{Error, Options};

/// The local scale is the distance to this many neighbours for each dimension, or the frame's radius if that is more.
const SCALE_NEIGHBOURS: usize = 12;

/// Stars that are computed beforehand, to estimate the size of the whole.
const PILOTS: usize = 8;

/// The most simplices in all stars together. Up to dimension 4 this bounds memory, and above it time.
fn size_limit(dimension: usize) -> usize {
    1 << if dimension <= 4 { 29 } else { 36 - 2 * dimension }
}

/// In local scales, the radius of a cell that a random sample of this size hardly ever has. The volume of its largest
/// empty ball grows as the logarithm of the size. On a curve the local scale is itself far less certain.
fn exposure(dimension: usize, count: usize) -> f64 {
    let usual = if dimension == 1 { 1.25 } else { 0.85 };
    usual * (count as f64).log(1e5).max(1.0).powf(1.0 / dimension as f64)
}

/// The neighbours that most stars of a random sample need. Fetching too few costs a second search.
fn expected_neighbours(dimension: usize) -> usize {
    [0, 25, 56, 150].get(dimension - 1).map_or(400, |&count| count.max(SCALE_NEIGHBOURS * dimension + 1))
}

pub(crate) fn run<'a, const K: usize, const N: usize>(
    cloud: Cloud<'a>,
    options: &Options<'a>,
) -> Result<State<'a, K, N>, Error> {
    let ((space, scale), dimension) = (Space::new(cloud, options.dimension), options.dimension);
    let (count, limit) = (cloud.count(), size_limit(dimension));
    let crossing = options.frames.filter(|_| !options.crossing.0.is_empty());
    let sheets = crossing.map(|frames| Sheets::new(frames, options.crossing.0, options.crossing.1));
    let sample =
        Sample { cloud, count, space, scale, dimension, largest_star: (PILOTS * limit / count).max(1 << 12), sheets };
    let weights = vec![0.0; count];

    let (mut pilot, mut frame, mut size) = (Worker::<K, N>::new(&sample, &weights), vec![0.0; sample.frame_size()], 0);
    for vertex in (0..count).step_by(count.div_ceil(PILOTS)) {
        pilot.visit(&sample, options, vertex as u32, &mut frame);
        size += pilot.builder.cell_size();
        if size * count > PILOTS * limit {
            return Err(Error::TooLarge { dimension, limit });
        }
    }

    let stage = options.control.stage("stars", count);
    let mut frames = vec![0.0; count * sample.frame_size()];
    let (mut surroundings, mut open) = (vec![Surroundings::default(); count], vec![false; count]);
    let parts = (
        frames.par_chunks_mut(CHUNK * sample.frame_size()),
        surroundings.par_chunks_mut(CHUNK),
        open.par_chunks_mut(CHUNK),
    );
    let chunks = parts.into_par_iter().enumerate().map_init(
        || Worker::<K, N>::new(&sample, &weights),
        |worker, (number, (frames, surroundings, open))| {
            let mut chunk = Chunk::default();
            for (at, frame) in frames.chunks_exact_mut(sample.frame_size()).enumerate() {
                (surroundings[at], open[at]) = worker.visit(&sample, options, (number * CHUNK + at) as u32, frame);
                chunk.push(&worker.builder.star);
            }
            chunk.shrink();
            stage.advance(open.len()).map(|()| chunk)
        },
    );
    let mut stars = Stars(chunks.collect::<Result<_, _>>()?);
    for vertex in (0..count as u32).filter(|&vertex| options.boundary && surroundings[vertex as usize].is_exposed) {
        let inside = stars.of(vertex).iter().filter(|simplex| !is_outside(&surroundings, simplex));
        stars.replace(vertex, &Vec::from_iter(inside.copied()));
    }
    Ok(State { sample, surroundings, frames, weights, heaviest: 0.0, stars, open, has_boundary: options.boundary })
}

struct Worker<'w, 'a, const K: usize, const N: usize> {
    weights: &'w [f64],
    builder: StarBuilder<'a, K, N>,
    estimator: FrameEstimator,
    exposure: f64,
}

impl<'w, 'a, const K: usize, const N: usize> Worker<'w, 'a, K, N> {
    fn new(sample: &Sample<'a>, weights: &'w [f64]) -> Self {
        let (estimator, exposure) = (FrameEstimator::new(sample.dimension), exposure(sample.dimension, weights.len()));
        Self { weights, builder: StarBuilder::new(sample), estimator, exposure }
    }

    /// Fills in the vertex's frame and builds its star. Also says whether the star is open.
    fn visit(
        &mut self,
        sample: &Sample<'_>,
        options: &Options<'_>,
        vertex: u32,
        frame: &mut [f64],
    ) -> (Surroundings, bool) {
        let search = self.builder.around(vertex);
        search.at_least(expected_neighbours(sample.dimension));
        let fit = sample.space.fit(vertex, search, &mut self.estimator, frame);
        if let Some(frames) = options.frames {
            frame.copy_from_slice(frames.frame(vertex as usize));
        }
        let rank = SCALE_NEIGHBOURS * sample.dimension;
        let farthest = match &sample.sheets {
            None => search.nearest(fit.neighbours.max(rank + 1)).last().copied(),
            Some(sheets) => {
                let near =
                    (0..neighbour_budget(sample.dimension)).map_while(|at| search.at_least(at + 1).get(at).copied());
                near.filter(|other| !sheets.are_apart(vertex, other.row)).take(rank + 1).last()
            }
        };
        let scale = sample.scale * farthest.map_or(0.0, |farthest| farthest.distance);
        let horizon = HORIZON * scale;
        let (weights, changed) = (self.weights, (vertex, 0.0));
        let request =
            Request { vertex, frame, horizon, chart: &[], beyond: None, guests: &[], weights, changed, heaviest: 0.0 };
        let outcome = self.builder.build(sample, request);
        let (misfit, examined) = (fit.misfit as f32, outcome.examined as u16);
        let is_exposed = outcome.squared_radius > (self.exposure * scale).powi(2);
        (Surroundings { horizon, misfit, examined, is_final: outcome.is_final, is_exposed }, outcome.open)
    }
}
