//! The sample, checked and in the frame, with a feature size at each point.
//!
//! Invariant: the points are distinct and in spatial order, and each feature size is positive and finite.

use delone_geom::{Control, Points};
use delone_sampling::tangent::Frames;
use delone_sampling::{feature_size, quality};
use delone_spatial::Index;
use rayon::prelude::*;

use crate::Error;
use crate::frame::{Frame, Vector};

/// No fewer balls, centred on a closed surface, leave room inside it.
pub(super) const LEAST_POINTS: usize = 20;

/// A point repeats another within this share of the sample's spread, as the same point does in two files with six
/// digits. Left apart, the two would pass for a feature.
const WELD: f64 = 2e-5;

/// But not beyond this share of a feature size that was given, which is well below the spacing of section 5.4.
const WELD_RATE: f64 = 1e-4;

/// The points round a point that give the scale of the sample there.
const NEIGHBOURS: usize = 16;

pub(super) struct Cloud {
    pub(super) frame: Frame,
    pub(super) diagonal: f64,
    pub(super) index: Index<'static>,
    /// The first input row of each point.
    pub(super) rows: Vec<u32>,
    pub(super) feature_sizes: Vec<f64>,
    /// How far the neighbours of each point reach. It is a median among them, so that of a stray point is not its own.
    pub(super) scales: Vec<f64>,
}

/// Some points of a cloud, and how well they cover its surface.
pub(super) struct Subset {
    /// In ascending order.
    pub(super) points: Vec<u32>,
    pub(super) positions: Points<'static>,
    pub(super) normals: Vec<Vector>,
    /// How far the surface reaches from each before another is nearer. It is infinite at an open edge.
    pub(super) gaps: Vec<f64>,
}

impl Cloud {
    pub(super) fn new(points: &Points<'_>, feature_sizes: Option<&[f64]>, control: &Control) -> Result<Self, Error> {
        if points.dimension() != 3 {
            return Err(Error::WrongDimension { what: "the sample", expected: 3, found: points.dimension() });
        }
        if let Some(sizes) = feature_sizes.filter(|sizes| sizes.len() != points.len()) {
            return Err(Error::FeatureSizeCount { expected: points.len(), found: sizes.len() });
        }
        let too_few = |found| Error::TooFewPoints { needed: LEAST_POINTS, found };
        let frame = Frame::around(&points.bounds().ok_or(too_few(0))?);
        let all = from_vectors(points.iter().map(|point| frame.point_in(point)));
        let diagonal = all.bounds().map_or(0.0, |bounds| bounds.diagonal());
        let weld = (WELD * spread(&all)).max(frame.rounding());
        let weld = |row: usize| feature_sizes.map_or(weld, |sizes| weld.min(WELD_RATE * frame.length_in(sizes[row])));
        // The medial axis of a closed surface has a part inside it.
        let largest = frame.length_out(diagonal).min(f64::MAX);
        let bad = feature_sizes.into_iter().flatten().enumerate().find(|&(_, &size)| !(size > 0.0 && size <= largest));
        if let Some((row, &value)) = bad.filter(|_| points.len() >= LEAST_POINTS && diagonal > 0.0) {
            return Err(Error::BadFeatureSize { row, value, largest });
        }
        let rows = thin(&Index::new(&all), &Vec::from_iter((0..all.len()).map(|row| weld(row).max(f64::MIN_POSITIVE))));
        if rows.len() < LEAST_POINTS {
            return Err(too_few(rows.len()));
        }
        let distinct = all.select(&rows);

        let sizes: Vec<f64> = match feature_sizes {
            Some(sizes) => rows.iter().map(|&row| frame.length_in(sizes[row as usize])).collect(),
            None => {
                let estimate = feature_size::Options::default().with_dimension(2).with_control(control.clone());
                estimate.run(&distinct).map_err(|error| unmeasured(frame, &distinct, error))?.sizes().to_vec()
            }
        };
        let (index, order) = Index::sorted(&distinct);
        let feature_sizes = order.iter().map(|&at| sizes[at as usize].max(frame.rounding()).min(diagonal)).collect();
        let rows = order.iter().map(|&at| rows[at as usize]).collect();
        Ok(Self { frame, diagonal, scales: scales(&index), index, rows, feature_sizes })
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub(super) fn position(&self, point: u32) -> Vector {
        Vector::from_column_slice(&self.index.points()[point as usize])
    }

    /// Measures the gaps between some of the points. `None` if they are too few to enclose anything.
    pub(super) fn subset(&self, points: Vec<u32>, control: &Control) -> Result<Option<Subset>, Error> {
        if points.len() < LEAST_POINTS {
            return Ok(None);
        }
        let positions = self.index.points().select(&points);
        let fail = |error| unmeasured(self.frame, &positions, error);
        let frames = Frames::estimate(&Index::new(&positions), 2).map_err(|error| fail(error.into()))?;
        let sizes = Vec::from_iter(points.iter().map(|&point| self.feature_sizes[point as usize]));
        let survey = quality::Options::default().with_frames(&frames).with_feature_sizes(&sizes);
        let gaps = survey.with_control(control.clone()).run(&positions).map_err(fail)?.gaps().to_vec();
        let normal = |axes: &[f64]| Vector::from_column_slice(&axes[..3]).cross(&Vector::from_column_slice(&axes[3..]));
        let normals = (0..points.len()).map(|at| normal(frames.frame(at))).collect();
        Ok(Some(Subset { points, positions, normals, gaps }))
    }
}

pub(super) fn from_vectors(vectors: impl Iterator<Item = Vector>) -> Points<'static> {
    Points::from_vec(vectors.flat_map(<[f64; 3]>::from).collect(), 3).expect("points of the frame are finite")
}

/// A maximal set of rows of which no two are nearer than the lesser of their spacings.
pub(super) fn thin(index: &Index<'_>, spacings: &[f64]) -> Vec<u32> {
    let (mut is_dropped, mut search, mut kept) = (vec![false; spacings.len()], index.search(), Vec::new());
    for (row, point) in index.points().iter().enumerate() {
        if !is_dropped[row] {
            kept.push(row as u32);
            for near in search.start(point).within(spacings[row]) {
                is_dropped[near.row as usize] |= near.distance < spacings[near.row as usize];
            }
        }
    }
    kept
}

/// The median distance from the middle of the points, which a stray one does not change.
fn spread(points: &Points<'_>) -> f64 {
    let median = |mut values: Vec<f64>| *values.select_nth_unstable_by(points.len() / 2, f64::total_cmp).1;
    let middle = [0, 1, 2].map(|axis| median(points.iter().map(|point| point[axis]).collect()));
    median(points.iter().map(|point| delone_geom::kernel::distance(point, &middle)).collect())
}

fn unmeasured(frame: Frame, points: &Points<'_>, error: delone_sampling::Error) -> Error {
    match error {
        delone_sampling::Error::Cancelled(cancelled) => cancelled.into(),
        error => {
            let place = frame.place(Vector::from_column_slice(&points[0]));
            Error::NoCells { place, cause: format!("the sample cannot be measured: {error}") }
        }
    }
}

fn scales(index: &Index<'_>) -> Vec<f64> {
    let each = |measure: &(dyn Fn(&[delone_spatial::Neighbour]) -> f64 + Sync)| {
        let points = index.points().as_flat().par_chunks_exact(3).with_min_len(1024);
        Vec::from_par_iter(
            points.map_init(|| index.search(), |search, point| measure(search.start(point).nearest(NEIGHBOURS + 1))),
        )
    };
    let reaches = each(&|near| near[NEIGHBOURS].distance);
    each(&|near| {
        let mut reaches: [f64; NEIGHBOURS + 1] = std::array::from_fn(|at| reaches[near[at].row as usize]);
        *reaches.select_nth_unstable_by(NEIGHBOURS / 2, f64::total_cmp).1
    })
}
