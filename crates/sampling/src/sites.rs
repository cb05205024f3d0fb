//! The distinct points of a sample, indexed.
//!
//! Invariant: the sites are in spatial order, at a scale at which squared lengths are safe, and each input row has one.

use delone_geom::kernel::{distance, dot, largest_magnitude, orthonormalise, safe_scale};
use delone_geom::{DistanceSource, Points, Repeat};
use delone_spatial::{Cloud, Index};
use rayon::prelude::*;

/// Rows closer than this share of a neighbourhood's radius are one point written twice, as on the seam of a
/// parametrised grid. It is above the rounding of `f32` and of six digits, and far below a sample's chance pairs.
pub(crate) const COINCIDENT: f64 = 3e-5;

/// The neighbourhood's radius is the lowest decile, over this many points, of the distance to this many neighbours.
const PROBES: usize = 64;
const PROBE_NEIGHBOURS: usize = 16;

/// Bounds the work where the points do line up across the direction. A pair that is missed is left to repair.
const MOST_COMPARED: usize = 32;

/// A sample without its repeats, ready for local work, and the way back to its rows.
///
/// ```
/// use delone_geom::Points;
/// use delone_sampling::Sites;
///
/// let sites = Sites::new(&Points::from_slice(&[5.0, 7.0, 5.0], 1)?);
/// assert_eq!(sites.points().len(), 2);
/// assert_eq!(sites.by_row(|site| sites.rows()[site]), [0, 1, 0]);
/// # Ok::<(), delone_geom::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sites {
    index: Index<'static>,
    rows: Vec<u32>,
    /// The site of each input row.
    sites: Vec<u32>,
    scale: f64,
    repeats: Vec<Repeat>,
}

impl Sites {
    /// Takes equal rows for one site, and so too rows within 3·10⁻⁵ of a neighbourhood's radius of each other.
    pub fn new(points: &Points<'_>) -> Self {
        Self::merging(points, coincident_rows)
    }

    /// Takes only equal rows for one site.
    pub(crate) fn exact(points: &Points<'_>) -> Self {
        Self::merging(points, |_, _| Vec::new())
    }

    fn merging(points: &Points<'_>, coincident: impl Fn(&Index<'_>, &[u32]) -> Vec<[u32; 2]>) -> Self {
        let centred = without_vast_constants(points);
        let ((scaled, scale), repeats) = (centred.well_scaled(), points.repeats());
        let mut merged: Vec<[u32; 2]> = repeats.iter().map(|repeat| [repeat.row, repeat.first]).collect();
        let (mut index, mut rows) = sorted_without(&scaled, &merged);
        merged.extend(coincident(&index, &rows));
        if merged.len() > repeats.len() {
            (index, rows) = sorted_without(&scaled, &merged);
        }
        let mut sites = vec![0; points.len()];
        (0..).zip(&rows).for_each(|(site, &row)| sites[row as usize] = site);
        // Backwards, as a row that has repeats may itself coincide with another.
        merged.iter().rev().for_each(|&[row, kept]| sites[row as usize] = sites[kept as usize]);
        Self { index, rows, sites, scale, repeats }
    }

    /// An index over the sites.
    pub fn index(&self) -> &Index<'static> {
        &self.index
    }

    /// The coordinates of the sites, which are those of the input times the [`scale`](Self::scale).
    #[inline]
    pub fn points(&self) -> &Points<'static> {
        self.index.points()
    }

    /// The input row of each site.
    #[inline]
    pub fn rows(&self) -> &[u32] {
        &self.rows
    }

    /// The site of each input row.
    #[inline]
    pub fn of_rows(&self) -> &[u32] {
        &self.sites
    }

    /// A power of two, which is 1 unless the coordinates are extreme.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// The rows that equal an earlier row.
    pub fn repeats(&self) -> &[Repeat] {
        &self.repeats
    }

    /// Values of the sites, as values of the input rows.
    pub fn by_row<T>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        self.sites.iter().map(|&site| value(site as usize)).collect()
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

fn sorted_without(points: &Points<'_>, merged: &[[u32; 2]]) -> (Index<'static>, Vec<u32>) {
    if merged.is_empty() {
        return Index::sorted(points);
    }
    let kept = points.rows_other_than(merged.iter().map(|pair| pair[0]));
    let (index, positions) = Index::sorted(&points.select(&kept));
    (index, positions.into_iter().map(|position| kept[position as usize]).collect())
}

/// The radii of some neighbourhoods, ascending.
pub(crate) fn probe_radii(cloud: Cloud<'_>) -> Vec<f64> {
    let radius_at = |row: usize| cloud.nearest(row, PROBE_NEIGHBOURS).last().map_or(0.0, |last| last.distance);
    let mut radii: Vec<f64> =
        (0..cloud.count()).step_by(cloud.count().div_ceil(PROBES).max(1)).map(radius_at).collect();
    radii.sort_by(f64::total_cmp);
    radii
}

/// The input rows of the points that coincide with another, each with that other, which stays.
///
/// Such points are close along any line too, so one sort finds them, and only the points that stay are compared with.
fn coincident_rows(index: &Index<'_>, rows: &[u32]) -> Vec<[u32; 2]> {
    let points = index.points();
    if points.len() < 2 {
        return Vec::new();
    }
    let radii = probe_radii(index.into());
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
        let coincides =
            |earlier: &&(f64, u32)| distance(&points[earlier.1 as usize], &points[at as usize]) <= tolerance;
        if let Some(earlier) = recent.take(MOST_COMPARED).find(coincides) {
            shadowed.push([rows[at as usize], rows[earlier.1 as usize]]);
        } else {
            line[kept] = line[next];
            kept += 1;
        }
    }
    shadowed
}
