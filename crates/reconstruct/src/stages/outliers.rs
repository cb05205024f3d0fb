//! The points that lie off the shape that their neighbours sample.
//!
//! A point near the shape gives itself away by its distance from the flat of its neighbours. One far from it has
//! neighbours that are much closer to their own neighbours than to it.

use delone_geom::kernel::{add_scaled, dot};
use delone_geom::{Points, PrincipalAxes};
use delone_sampling::tangent::PointDimension;
use delone_spatial::Index;
use rayon::prelude::*;

use super::BATCH;

/// The neighbours that a flat is fitted to, for each dimension and beyond those.
const NEIGHBOURS: usize = 6;

/// An outlier is farther from that flat than this many times their own root mean square distance from it, and than
/// this share of their spread along it.
const DEVIATIONS: f64 = 5.0;
const OFF: f64 = 0.2;

/// Or its own neighbourhood is not flat, and is this many times as wide as the lower quartile of theirs.
const SPARSE: f64 = 3.0;

/// Outliers hide each other, so the search is repeated without those that were found.
const ROUNDS: usize = 8;

/// Whether each point is an outlier.
pub(super) fn find(index: &Index<'_>, dimensions: &[PointDimension]) -> Vec<bool> {
    let mut is_outlier = vec![false; dimensions.len()];
    for _ in 0..ROUNDS {
        let left: Vec<u32> = (0..).zip(&is_outlier).filter(|(_, out)| !**out).map(|(site, _)| site).collect();
        let points = index.points().select(&left);
        let found = round(&points, |at| dimensions[left[at] as usize]);
        if found.is_empty() {
            break;
        }
        found.into_iter().for_each(|at| is_outlier[left[at] as usize] = true);
    }
    is_outlier
}

fn round(points: &Points<'_>, dimension_at: impl Fn(usize) -> PointDimension + Sync) -> Vec<usize> {
    let (index, d) = (Index::new(points), points.dimension());
    if points.len() <= 4 * NEIGHBOURS {
        return Vec::new();
    }
    let all = || (0..points.len()).into_par_iter().with_min_len(BATCH);
    let widths = all().map_init(
        || index.search(),
        |search, at| search.start(&points[at]).nearest(NEIGHBOURS + 1)[NEIGHBOURS].distance,
    );
    let widths: Vec<f64> = widths.collect();
    let verdicts = all().map_init(
        || (index.search(), PrincipalAxes::default(), Vec::new(), Vec::new()),
        |(search, fit, vectors, theirs), at| {
            let PointDimension { dimension: k, is_flat, .. } = dimension_at(at);
            let near = &search.start(&points[at]).nearest(NEIGHBOURS * (k.min(8) + 1) + 1)[1..];
            theirs.clear();
            theirs.extend(near.iter().map(|other| widths[other.row as usize]));
            let typical = *theirs.select_nth_unstable_by(near.len() / 4, f64::total_cmp).1;
            if !is_flat && widths[at] > SPARSE * typical {
                return Some(at);
            }
            // Other outliers would tilt the flat and widen its margin. They are the neighbours that are most alone.
            let crowded = *theirs.select_nth_unstable_by(near.len() * 3 / 4, f64::total_cmp).1;
            vectors.clear();
            for other in near.iter().filter(|other| widths[other.row as usize] <= crowded) {
                vectors.extend(points[other.row as usize].iter().zip(&points[at]).map(|(q, p)| q - p));
            }
            let mut offset = vectors[..d].to_vec();
            PrincipalAxes::centre(vectors, d);
            add_scaled(&mut offset, -1.0, &vectors[..d]);
            fit.fit(vectors, d, k.min(d), 3);
            let off =
                dot(&offset, &offset) - fit.axes().chunks_exact(d).map(|axis| dot(axis, &offset).powi(2)).sum::<f64>();
            let bound = (DEVIATIONS.powi(2) * fit.residual()).max(OFF.powi(2) * fit.spreads().iter().sum::<f64>());
            (off * (vectors.len() / d) as f64 > bound).then_some(at)
        },
    );
    verdicts.flatten_iter().collect()
}
