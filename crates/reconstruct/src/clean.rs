//! Sets aside the rows that repeat another, exactly or up to rounding, and indexes the rest.

use delone_geom::kernel::{distance, dot, largest_magnitude, orthonormalise, safe_scale};
use delone_geom::{Points, Repeat};
use delone_spatial::Index;
use rayon::prelude::*;

/// Rows closer than this share of a neighbourhood's radius are one point written twice, as on the seam of a
/// parametrised grid. It is above the rounding of `f32` and of six digits, and far below a sample's chance pairs.
const COINCIDENT: f64 = 3e-5;

/// The neighbourhood's radius is the lowest decile, over this many points, of the distance to this many neighbours.
const PROBES: usize = 64;
const PROBE_NEIGHBOURS: usize = 16;

/// Bounds the work where the points do line up across the direction. A pair that is missed is left to repair.
const MOST_COMPARED: usize = 32;

/// The distinct points, at a safe scale and in spatial order.
#[derive(Debug)]
pub(crate) struct Clean {
    pub(crate) index: Index<'static>,
    /// The input row of each indexed point.
    pub(crate) rows: Vec<u32>,
    /// The factor from the input's lengths to those of the index.
    pub(crate) scale: f64,
    pub(crate) repeats: Vec<Repeat>,
}

impl Clean {
    pub(crate) fn new(points: &Points<'_>) -> Self {
        let centred = without_vast_constants(points);
        let (scaled, scale) = centred.well_scaled();
        let repeats = points.repeats();
        let (mut index, mut rows) = sorted_without(&scaled, repeats.iter().map(|repeat| repeat.row).collect());
        let shadowed = coincident_rows(&index, &rows);
        if !shadowed.is_empty() {
            (index, rows) = sorted_without(&scaled, repeats.iter().map(|repeat| repeat.row).chain(shadowed).collect());
        }
        Self { index, rows, scale, repeats }
    }
}

/// The points, with zero for any coordinate that never varies, if it is so large that it would set their scale.
fn without_vast_constants<'a>(points: &'a Points<'_>) -> Points<'a> {
    let is_vast = safe_scale(largest_magnitude(points.as_flat())) < 1.0;
    let Some(bounds) = is_vast.then(|| points.bounds()).flatten() else { return points.view() };
    let varying = |(c, &x): (usize, &f64)| if bounds.min()[c] == bounds.max()[c] { 0.0 } else { x };
    let coordinates = points.iter().flat_map(|point| point.iter().enumerate().map(varying)).collect();
    Points::from_vec(coordinates, points.dimension()).unwrap_or_else(|_| points.view())
}

fn sorted_without(points: &Points<'_>, left_out: Vec<u32>) -> (Index<'static>, Vec<u32>) {
    if left_out.is_empty() {
        return Index::sorted(points);
    }
    let kept = rows_other_than(points.len(), left_out);
    let (index, positions) = Index::sorted(&points.select(&kept));
    (index, positions.into_iter().map(|position| kept[position as usize]).collect())
}

/// The rows below `count` that are not among `rows`, ascending.
pub(crate) fn rows_other_than(count: usize, rows: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut wanted = vec![true; count];
    rows.into_iter().for_each(|row| wanted[row as usize] = false);
    (0..count as u32).filter(|&row| wanted[row as usize]).collect()
}

/// The input rows of the points that coincide with another, which stays.
///
/// Such points are close along any line too, so one sort finds them, and only the points that stay are compared with.
fn coincident_rows(index: &Index<'_>, rows: &[u32]) -> Vec<u32> {
    let points = index.points();
    if points.len() < 2 {
        return Vec::new();
    }
    let radius_at = |point: &[f64]| index.nearest(point, PROBE_NEIGHBOURS).last().map_or(0.0, |last| last.distance);
    let mut radii: Vec<f64> = points.iter().step_by(points.len().div_ceil(PROBES)).map(radius_at).collect();
    radii.sort_by(f64::total_cmp);
    let rounding = 4.0 * f64::EPSILON * largest_magnitude(points.as_flat());
    // If even a typical neighbourhood is at the level of rounding, the last digits are all the shape there is.
    let tolerance = (COINCIDENT * radii[radii.len() / 10]).max(rounding.min(radii[radii.len() / 2] / 64.0));

    // No lattice lines up with a direction of unrelated irrational coordinates.
    let mut direction: Vec<f64> = (0..points.dimension()).map(|c| (1.0 + c as f64 * 2.4).sin()).collect();
    orthonormalise(&mut direction, &[]);
    let along = |at: u32| (dot(&points[at as usize], &direction), at);
    let mut line: Vec<(f64, u32)> = (0..points.len() as u32).into_par_iter().with_min_len(4096).map(along).collect();
    line.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

    let window = tolerance + rounding * points.dimension() as f64;
    let (mut shadowed, mut kept) = (Vec::new(), 0);
    for next in 0..line.len() {
        let (position, at) = line[next];
        let recent = line[..kept].iter().rev().take_while(|earlier| position - earlier.0 <= window);
        if recent
            .take(MOST_COMPARED)
            .any(|earlier| distance(&points[earlier.1 as usize], &points[at as usize]) <= tolerance)
        {
            shadowed.push(rows[at as usize]);
        } else {
            line[kept] = line[next];
            kept += 1;
        }
    }
    shadowed
}
