//! The landmarks, and the range of each one's weight. They are numbered as the rows of their index.

use delone_geom::DistanceSource;
use delone_sampling::Net;
use delone_spatial::{Cloud, MetricIndex};
use rayon::prelude::*;

pub(crate) struct Landmarks<'a> {
    pub(crate) index: MetricIndex<'a>,
    /// The landmark that each point of the net is.
    pub(crate) of_net: Vec<u32>,
    /// The least distance between two of them, which is the λ of a net.
    pub(crate) spacing: f64,
    /// The largest weight of each.
    pub(crate) caps: Vec<f64>,
}

impl<'a> Landmarks<'a> {
    /// The root of a weight is at most `amplitude` times the distance to the nearest other landmark.
    pub(crate) fn new(source: &'a dyn DistanceSource, net: &Net, amplitude: f64) -> Self {
        let index = MetricIndex::new(source, net.rows());
        let mut by_item: Vec<(u32, u32)> = index.items().iter().copied().zip(0..).collect();
        by_item.sort_unstable();
        let of_net = net.rows().iter().map(|&row| by_item[by_item.partition_point(|pair| pair.0 < row)].1).collect();
        let gaps = (0..index.count()).into_par_iter().map(|at| Cloud::from(&index).nearest(at, 2)[1].distance);
        let gaps: Vec<f64> = gaps.collect();
        let spacing = gaps.iter().copied().fold(f64::INFINITY, f64::min);
        Self { of_net, spacing, caps: gaps.iter().map(|gap| (amplitude * gap).powi(2)).collect(), index }
    }

    pub(crate) fn len(&self) -> usize {
        self.caps.len()
    }
}
