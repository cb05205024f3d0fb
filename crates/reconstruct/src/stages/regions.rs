//! Splits a sample into connected regions of one dimension each, and outliers.
//!
//! Two points are in one region if one is among the other's nearest, and they have the same dimension. Where sheets
//! cross or end, a thin seam of points shows another dimension; it goes to the region beside it.

use delone_geom::{Control, Partition, Points};
use delone_sampling::tangent::dimension_at_each_point;
use delone_spatial::Index;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{BATCH, outliers};
use crate::Error;
use crate::sample::Sample;

/// So many that no gap in a random curve parts it.
const NEIGHBOURS: usize = 16;

/// A region is a seam if more than this share of its points have a neighbour in another.
const SEAM: f64 = 0.5;

/// The points of a region are outliers if they are fewer than this for each dimension.
const FEWEST: usize = 10;

/// So are those of a region that fills its space or shows no clear dimension, if it is this many times as thin as the
/// largest region. Nor is a point joined to a neighbour that it is this many times as thin as.
const THIN: f64 = 2.5;

/// Connected rows of one dimension.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Region {
    /// The dimension at its points.
    pub dimension: usize,
    /// Its rows, ascending.
    pub rows: Vec<u32>,
}

/// Each row of a sample, in one region or among the outliers.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Split {
    /// From the largest down.
    pub regions: Vec<Region>,
    /// The rows that lie off every region, ascending.
    pub outliers: Vec<u32>,
    /// The rows that have a row of another region as one of their two nearest, ascending.
    pub contacts: Vec<u32>,
}

/// Finds the outliers, and splits the other rows by dimension and into connected regions.
pub fn split(points: &Points<'_>, control: &Control) -> Result<Split, Error> {
    split_sites(&Sample::new(points.view()), control)
}

pub(crate) fn split_sites(sample: &Sample<'_>, control: &Control) -> Result<Split, Error> {
    let (sites, d) = (&sample.sites, sample.points.dimension());
    let mut found = dimension_at_each_point(sites.index(), control)?;
    let is_outlier = outliers::find(sites.index(), &found);
    let kept: Vec<u32> = (0..).zip(&is_outlier).filter(|(_, out)| !**out).map(|(site, _)| site).collect();
    let points = sites.points().select(&kept);
    let index = Index::new(&points);
    if kept.len() < found.len() {
        found = dimension_at_each_point(&index, control)?;
    }
    let graph = Graph::new(&index);
    let mut dimensions: Vec<usize> = found.iter().map(|point| point.dimension).collect();
    graph.absorb_seams(&mut dimensions);
    let (labels, count) = graph.regions(&dimensions, THIN);
    control.check()?;

    let mut members: Vec<Vec<usize>> = vec![Vec::new(); count];
    labels.iter().enumerate().for_each(|(at, &label)| members[label as usize].push(at));
    members.sort_by_key(|members| std::cmp::Reverse(members.len()));
    let width = |members: &[usize]| members.iter().map(|&at| graph.widths[at]).sum::<f64>() / members.len() as f64;
    let usual = members.first().map_or(0.0, |largest| width(largest));
    members.retain(|members| {
        let k = dimensions[members[0]];
        let is_shaped = |&&at: &&usize| found[at].is_sure && (k == 1 || found[at].is_flat);
        let is_shapeless = k == d || 2 * members.iter().filter(is_shaped).count() < members.len();
        members.len() >= FEWEST * k && !(is_shapeless && width(members) > THIN * usual)
    });

    let (mut places, mut touches) = (vec![None; sample.len()], vec![false; sample.len()]);
    for (region, members) in members.iter().enumerate() {
        members.iter().for_each(|&at| places[kept[at] as usize] = Some(region));
    }
    for at in 0..kept.len() {
        let place = |at: usize| places[kept[at] as usize];
        let mut nearest = graph.near(at).iter().take(3).filter_map(|&other| place(other as usize));
        touches[kept[at] as usize] = place(at).is_some_and(|own| nearest.any(|other| other != own));
    }
    let regions = members.iter().map(|members| Region { dimension: dimensions[members[0]], rows: Vec::new() });
    let mut split = Split { regions: regions.collect(), outliers: Vec::new(), contacts: Vec::new() };
    for (row, &site) in (0..).zip(sites.of_rows()) {
        places[site as usize].map_or(&mut split.outliers, |region| &mut split.regions[region].rows).push(row);
        split.contacts.extend(touches[site as usize].then_some(row));
    }
    Ok(split)
}

/// The nearest points of each point, itself first.
struct Graph {
    near: Vec<u32>,
    degree: usize,
    /// The distance to the last of them.
    widths: Vec<f64>,
}

impl Graph {
    fn new(index: &Index<'_>) -> Self {
        let (points, degree) = (index.points(), (NEIGHBOURS + 1).min(index.points().len()).max(1));
        let mut near = vec![0; points.len() * degree];
        let widths = near.par_chunks_exact_mut(degree).enumerate().with_min_len(BATCH).map_init(
            || index.search(),
            |search, (at, near)| {
                let found = search.start(&points[at]).nearest(degree);
                near.iter_mut().zip(found).for_each(|(slot, other)| *slot = other.row);
                found[degree - 1].distance
            },
        );
        Self { widths: widths.collect(), near, degree }
    }

    fn near(&self, at: usize) -> &[u32] {
        &self.near[at * self.degree..][..self.degree]
    }

    /// The region of each point, and their number. A point joins no neighbour that it is `thinner` times as thin as.
    fn regions(&self, dimensions: &[usize], thinner: f64) -> (Vec<u32>, usize) {
        let mut partition = Partition::new(dimensions.len());
        for (at, &dimension) in dimensions.iter().enumerate() {
            let is_alike =
                |other: usize| dimensions[other] == dimension && self.widths[at] <= thinner * self.widths[other];
            for &other in self.near(at).iter().filter(|&&other| is_alike(other as usize)) {
                partition.join(at as u32, other);
            }
        }
        partition.into_labels()
    }

    /// Gives each seam the dimension of the larger region that it meets most, until none is left.
    fn absorb_seams(&self, dimensions: &mut [usize]) {
        loop {
            let (labels, count) = self.regions(dimensions, f64::INFINITY);
            let (mut sizes, mut edging) = (vec![0usize; count], vec![0usize; count]);
            labels.iter().for_each(|&label| sizes[label as usize] += 1);
            let mut meetings: FxHashMap<(u32, u32), (usize, usize)> = FxHashMap::default();
            for (at, &own) in labels.iter().enumerate() {
                let rank = |label: u32| (sizes[label as usize], label);
                let mut near = self.near(at).iter().map(|&other| other as usize);
                edging[own as usize] += usize::from(near.clone().any(|other| labels[other] != own));
                if let Some(other) = near.find(|&other| rank(labels[other]) > rank(own)) {
                    meetings.entry((own, labels[other])).or_insert((0, dimensions[other])).0 += 1;
                }
            }
            // A seam may only join a region that stays as it is in this pass, so that their number falls.
            let is_seam = |label: u32| edging[label as usize] as f64 > SEAM * sizes[label as usize] as f64;
            let mut moves = vec![false; count];
            meetings.keys().for_each(|&(own, _)| moves[own as usize] = is_seam(own));
            let mut best: Vec<Option<(usize, usize)>> = vec![None; count];
            for (&(own, other), &meeting) in &meetings {
                if moves[own as usize] && !moves[other as usize] {
                    best[own as usize] = best[own as usize].max(Some(meeting));
                }
            }
            if best.iter().all(Option::is_none) {
                return;
            }
            for (dimension, &label) in dimensions.iter_mut().zip(&labels) {
                *dimension = best[label as usize].map_or(*dimension, |best| best.1);
            }
        }
    }
}
