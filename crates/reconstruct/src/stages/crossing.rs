//! The places where sheets cross, and at each point there the frame of its own sheet.
//!
//! Principal axes fall between two sheets. But a point lies on its own sheet and off the other, so of all the flats
//! through it and a few neighbours, its own sheet's holds the directions of most neighbours.

use delone_geom::kernel::{dot, orthonormalise};
use delone_geom::{Points, PrincipalAxes};
use delone_sampling::tangent::{FrameEstimator, Frames};
use rayon::prelude::*;

use super::BATCH;
use crate::attempt::CHEAP_DIMENSION;
use crate::sample::Sample;

/// The neighbours that are looked at, and those of them that flats are laid through, for each dimension.
const NEIGHBOURS: usize = 10;
const CORNERS: [usize; CHEAP_DIMENSION] = [8, 12, 11];

/// A direction is in a flat if the squared sine of its angle is within about the median misfit, or this if that is less.
const SHARP: f64 = 0.004;

/// A direction is on another sheet if that squared sine is above this, and above this many times the median misfit.
const STRAY: f64 = 0.07;
const STRAY_MISFITS: f64 = 6.0;

/// If more than this share of the points see another sheet, the sample is too thin to tell.
const MOST: f64 = 0.6;

/// The rows that have another sheet among their nearest neighbours, ascending. A sharp crease counts too.
///
/// It is empty unless the sheets' dimension is from 1 to 3, and below that of the space.
pub fn crossings(points: &Points<'_>, dimension: usize) -> Vec<u32> {
    let sample = Sample::new(points.view());
    let mut rows =
        sheet_frames(&sample, dimension).map_or(Vec::new(), |sheets| sample.view().rows_of(&sheets.crossing));
    rows.sort_unstable();
    rows
}

/// What keeps the sheets of a sample apart.
#[derive(Debug)]
pub(crate) struct Sheets {
    /// For each site, that of its own sheet.
    pub(crate) frames: Frames,
    /// The sites that see another sheet.
    pub(crate) crossing: Vec<u32>,
    /// Half of the typical angle between the sheets.
    pub(crate) angle: f64,
}

/// `None` if no sheets cross.
pub(crate) fn sheet_frames(sample: &Sample<'_>, k: usize) -> Option<Sheets> {
    let (index, points, d) = (sample.sites.index(), sample.sites.points(), sample.points.dimension());
    if !(1..=CHEAP_DIMENSION).contains(&k) || k >= d || points.len() <= 2 * NEIGHBOURS * k {
        return None;
    }
    let mut frames = vec![0.0; points.len() * k * d];
    let misfits = frames.par_chunks_exact_mut(k * d).enumerate().with_min_len(BATCH).map_init(
        || (index.search(), FrameEstimator::new(k)),
        |(search, estimator), (site, frame)| estimator.estimate(points, search.start(&points[site]), frame).misfit,
    );
    let mut misfits: Vec<f64> = misfits.collect();
    let usual = *misfits.select_nth_unstable_by(points.len() / 2, f64::total_cmp).1;
    let (width, stray) = (usual.max(SHARP), STRAY.max(STRAY_MISFITS * usual));

    let verdicts = frames.par_chunks_exact_mut(k * d).enumerate().with_min_len(BATCH).map_init(
        || (index.search(), Vec::new()),
        |(search, directions), (site, frame)| {
            directions.clear();
            for other in &search.start(&points[site]).nearest(NEIGHBOURS * k + 1)[1..] {
                let edge = points[other.row as usize].iter().zip(&points[site]);
                directions.extend(edge.map(|(q, p)| (q - p) / other.distance));
            }
            let has_strays = |frame: &[f64]| directions.chunks_exact(d).any(|direction| off(direction, frame) > stray);
            if !has_strays(frame) {
                return None;
            }
            own_sheet(directions, d, width, frame);
            has_strays(frame).then_some(site as u32)
        },
    );
    let crossing: Vec<u32> = verdicts.flatten_iter().collect();
    let frames = Frames::from_vectors(&Points::from_vec(frames, d).ok()?, k).ok()?;
    if crossing.is_empty() || crossing.len() as f64 > MOST * points.len() as f64 {
        return None;
    }
    let widest = |&site: &u32| {
        let near = index.nearest(&points[site as usize], NEIGHBOURS * k + 1);
        near.iter().map(|other| frames.squared_sine(site as usize, other.row as usize)).fold(0.0, f64::max)
    };
    let mut sines: Vec<f64> = crossing.par_iter().map(widest).collect();
    let typical = *sines.select_nth_unstable_by(crossing.len() / 2, f64::total_cmp).1;
    Some(Sheets { frames, crossing, angle: 0.5 * typical.min(1.0).sqrt().asin() })
}

/// The squared sine of the angle between a unit vector and a frame.
fn off(direction: &[f64], frame: &[f64]) -> f64 {
    1.0 - frame.chunks_exact(direction.len()).map(|axis| dot(axis, direction).powi(2)).sum::<f64>()
}

/// Replaces `frame` by the flat that holds most of the directions, which come nearest first.
fn own_sheet(directions: &[f64], d: usize, width: f64, frame: &mut [f64]) {
    let k = frame.len() / d;
    let weight = |direction: &[f64], frame: &[f64]| 1.0 / (1.0 + (off(direction, frame) / width).powi(2));
    // Near neighbours count for more: a far part of the other sheet is seen at a small angle too.
    let rank = |at: usize| 1.0 / ((at + 2 * k) as f64).sqrt();
    let support = |frame: &[f64]| {
        directions.chunks_exact(d).enumerate().map(|(at, direction)| rank(at) * weight(direction, frame)).sum::<f64>()
    };
    let (mut best, mut trial) = (support(frame), vec![0.0; k * d]);
    for choice in (0u32..1 << CORNERS[k - 1]).filter(|choice| choice.count_ones() as usize == k) {
        let corners = (0..CORNERS[k - 1]).filter(|at| choice >> at & 1 == 1);
        let is_wide = corners.enumerate().all(|(i, at)| {
            let (earlier, axis) = trial.split_at_mut(i * d);
            axis[..d].copy_from_slice(&directions[at * d..][..d]);
            orthonormalise(&mut axis[..d], earlier) > 0.3
        });
        if is_wide && support(&trial) > best {
            best = support(&trial);
            frame.copy_from_slice(&trial);
        }
    }
    let mut fit = PrincipalAxes::default();
    for _ in 0..2 {
        let frame_now = &*frame;
        let weighted = directions.chunks_exact(d).flat_map(|direction| {
            let factor = weight(direction, frame_now).sqrt();
            direction.iter().map(move |x| x * factor)
        });
        fit.fit(&weighted.collect::<Vec<_>>(), d, k, 4);
        if fit.axes().len() == frame.len() {
            frame.copy_from_slice(fit.axes());
        }
    }
}
