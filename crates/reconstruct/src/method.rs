//! Runs a method, and puts what it found in one form for the checks that follow.

use delone_geom::kernel::{add_scaled, dot};
use delone_sampling::tangent::{FrameEstimator, Frames};
use delone_spatial::{Cloud, Index};
use delone_tangential::RepairReport;
use rayon::prelude::*;

use crate::clock::Clock;
use crate::sample::View;
use crate::stages::crossing::Sheets;
use crate::{Error, Landmarks, Method, Options, chain, landmarks};

/// On fewer points a single choice of repair can decide the verdict, which should be a fact about the data.
const FEWEST_TO_SEED: usize = 200;

/// The local scale is the distance to this many neighbours for each dimension, as in the tangential complex.
const SCALE_NEIGHBOURS: usize = 12;

/// A point is on a rim if the centroid of its neighbours is this share of their radius away along the manifold. That
/// of half a disc is 0.42 away, and that of a whole one some 0.15 by chance.
const LOPSIDED: f64 = 0.3;

/// What to build.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) dimension: usize,
    pub(crate) effort: u32,
    /// One for each site.
    pub(crate) frames: Option<&'a Frames>,
    pub(crate) sheets: Option<&'a Sheets>,
}

impl Request<'_> {
    pub(crate) fn new(dimension: usize, effort: u32) -> Self {
        Self { dimension, effort, frames: None, sheets: None }
    }
}

/// Simplices on sites, and what was learnt of the sites. Lengths are in their units.
#[derive(Debug, Default)]
pub(crate) struct Built {
    pub(crate) dimension: usize,
    pub(crate) simplices: Vec<u32>,
    pub(crate) inconsistent: Vec<u32>,
    /// The sites beside a large empty ball.
    pub(crate) exposed: Vec<u32>,
    pub(crate) dropped: Vec<u32>,
    pub(crate) weights: Vec<f64>,
    pub(crate) misfits: Vec<f32>,
    pub(crate) scales: Vec<f64>,
    pub(crate) repair: RepairReport,
    /// Of a witness complex: its net, and the landmarks at which it is no manifold.
    pub(crate) landmarks: Option<Landmarks>,
    pub(crate) unsettled: Vec<u32>,
}

pub(crate) fn build(
    options: &Options,
    sample: View<'_>,
    request: Request<'_>,
    clock: &mut Clock<'_>,
) -> Result<Built, Error> {
    match options.method {
        Method::Tangential => tangential(options, sample, request, clock),
        Method::Cocone => match sample.cloud {
            Cloud::Points(index) => cocone(options, index, request.dimension, clock),
            Cloud::Distances(_) => Err(Error::NeedsCoordinates { what: "the cocone method" }),
        },
        Method::Witness => landmarks::witness(options, sample, request, clock),
        Method::Chain if request.dimension == 1 => clock.time("chain", || chain::build(sample.cloud)),
        Method::Chain => Err(Error::MethodDimension { method: Method::Chain, dimension: request.dimension }),
    }
}

fn tangential(
    options: &Options,
    sample: View<'_>,
    request: Request<'_>,
    clock: &mut Clock<'_>,
) -> Result<Built, Error> {
    let mut method = delone_tangential::Options::new(request.dimension)
        .with_effort(request.effort)
        .with_seed(if sample.len() < FEWEST_TO_SEED { 0 } else { options.seed })
        .with_control(options.control.clone());
    if let Some(frames) = request.frames {
        method = method.with_frames(frames);
    }
    if let Some(sheets) = request.sheets {
        method = method.with_sheets(&sheets.frames, &sheets.crossing, sheets.angle);
    }
    let found = if options.boundary { method.with_boundary() } else { method }.run(sample.cloud)?;
    clock.add("stars", found.stars_time());
    clock.add("repair", found.repair_time());
    Ok(Built {
        dimension: request.dimension,
        simplices: found.consistent_flat().to_vec(),
        inconsistent: found.inconsistent().flatten().copied().collect(),
        exposed: [found.exposed(), found.open_stars()].concat(),
        dropped: found.dropped().to_vec(),
        weights: found.weights().to_vec(),
        misfits: found.misfits().to_vec(),
        scales: found.local_scales().to_vec(),
        repair: found.repair(),
        ..Built::default()
    })
}

fn cocone(options: &Options, sites: &Index<'_>, dimension: usize, clock: &mut Clock<'_>) -> Result<Built, Error> {
    if dimension > 2 {
        return Err(Error::MethodDimension { method: Method::Cocone, dimension });
    }
    let method = delone_cocone::Options::default().with_dimension(dimension).with_control(options.control.clone());
    let cells = clock.time("cells", || method.run(sites.points()))??;
    let shape = clock.time("cocones", || cells.shape())??;
    let complex = clock.time("extraction", || if dimension == 1 { shape.curves() } else { shape.surfaces() })??;
    let surroundings = clock.time("certificate", || surroundings(sites, dimension))?;
    let on_rims = complex.boundary();
    Ok(Built {
        dimension,
        simplices: complex.as_flat().to_vec(),
        exposed: on_rims.vertices().iter().copied().filter(|&site| surroundings[site as usize].2).collect(),
        dropped: sites.points().rows_other_than(complex.vertices().iter().copied()),
        misfits: surroundings.iter().map(|found| found.0).collect(),
        scales: surroundings.iter().map(|found| found.1).collect(),
        ..Built::default()
    })
}

/// At each site the misfit, the local scale, and whether its neighbours are all to one side.
fn surroundings(sites: &Index<'_>, k: usize) -> Vec<(f32, f64, bool)> {
    let (points, d) = (sites.points(), sites.points().dimension());
    let each = (0..points.len()).into_par_iter().with_min_len(256).map_init(
        || (sites.search(), FrameEstimator::new(k), vec![0.0; k * d], vec![0.0; d]),
        |(search, estimator, frame, offset), site| {
            search.start(&points[site]).at_least(SCALE_NEIGHBOURS * k + 1);
            let fit = estimator.estimate(points, search, frame);
            let near = search.nearest(fit.neighbours.max(SCALE_NEIGHBOURS * k + 1));
            offset.copy_from_slice(&points[site]);
            near.iter().for_each(|other| add_scaled(offset, -1.0 / near.len() as f64, &points[other.row as usize]));
            let along = frame.chunks_exact(d).map(|axis| dot(axis, offset).powi(2)).sum::<f64>().sqrt();
            let scale = near[near.len() - 1].distance;
            (fit.misfit as f32, scale, along > LOPSIDED * scale)
        },
    );
    each.collect()
}
