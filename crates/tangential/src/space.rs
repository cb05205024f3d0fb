//! The space that a vertex's frame lives in: that of the coordinates, or an embedding of the vertex's own neighbourhood.
//!
//! This is all that stars and repair know of the difference between coordinates and distances.

use std::borrow::Cow;
use std::sync::OnceLock;

use delone_geom::kernel::squared_distance;
use delone_geom::{DistanceSource, Embedding, Points};
use delone_sampling::tangent::{FrameEstimator, FrameFit, embed_neighbourhood};
use delone_spatial::{Around, Cloud, MetricIndex};

#[derive(Debug)]
pub(crate) enum Space<'a> {
    Shared(Points<'a>),
    Local(LocalSpaces<'a>),
}

#[derive(Debug)]
pub(crate) struct LocalSpaces<'a> {
    index: &'a MetricIndex<'a>,
    /// Each vertex's embedding and its own place in it. The first pass sets them.
    embeddings: Vec<OnceLock<(Embedding, Vec<f64>)>>,
    /// The tangent axes, and one for each term of the second fundamental form, which is as far as a frame can tilt.
    axes: usize,
}

impl<'a> Space<'a> {
    /// Also gives the factor from the cloud's lengths to its own.
    pub(crate) fn new(cloud: Cloud<'a>, k: usize) -> (Self, f64) {
        match cloud {
            Cloud::Points(index) => {
                let (points, scale) = index.points().well_scaled();
                (Self::Shared(points), scale)
            }
            Cloud::Distances(index) => {
                let embeddings = vec![OnceLock::new(); index.count()];
                (Self::Local(LocalSpaces { index, embeddings, axes: k + k * (k + 1) / 2 }), 1.0)
            }
        }
    }

    /// The number of coordinates in an axis of a frame.
    pub(crate) fn dimension(&self) -> usize {
        match self {
            Self::Shared(points) => points.dimension(),
            Self::Local(local) => local.axes,
        }
    }

    pub(crate) fn squared_distance(&self, a: usize, b: usize) -> f64 {
        match self {
            Self::Shared(points) => squared_distance(&points[a], &points[b]),
            Self::Local(local) => local.index.distance(a, b).powi(2),
        }
    }

    /// Writes the frame of the vertex that `around` is about.
    #[inline]
    pub(crate) fn fit(
        &self,
        vertex: u32,
        around: &mut Around<'_>,
        estimator: &mut FrameEstimator,
        frame: &mut [f64],
    ) -> FrameFit {
        let LocalSpaces { index, embeddings, axes } = match self {
            Self::Shared(points) => return estimator.estimate_around(points, around, frame),
            Self::Local(local) => local,
        };
        let (embedding, fit) = embed_neighbourhood(index, around, frame.len() / axes, *axes);
        let mut origin = vec![0.0; *axes];
        embedding.place(*index, vertex as usize, &mut origin);
        embeddings[vertex as usize].get_or_init(|| (embedding, origin));
        frame.fill(0.0);
        frame.iter_mut().step_by(axes + 1).for_each(|entry| *entry = 1.0);
        fit
    }

    /// The `frame` of the vertex `from`, as it looks in the space of the vertex `to`.
    pub(crate) fn carry<'f>(&self, frame: &'f [f64], from: u32, to: u32) -> Cow<'f, [f64]> {
        let Self::Local(local) = self else { return frame.into() };
        let mut carried = vec![0.0; frame.len()];
        for (axis, carried) in frame.chunks_exact(local.axes).zip(carried.chunks_exact_mut(local.axes)) {
            local.at(from).0.carry(local.index, axis, &local.at(to).0, carried);
        }
        carried.into()
    }
}

impl LocalSpaces<'_> {
    fn at(&self, vertex: u32) -> &(Embedding, Vec<f64>) {
        self.embeddings[vertex as usize].get().expect("a vertex gets its embedding before its first star")
    }

    /// Writes the edge from `vertex` to `other` as the former's space has it, and returns its true squared length.
    pub(crate) fn edge(&self, vertex: u32, other: u32, edge: &mut Vec<f64>) -> f64 {
        let (embedding, origin) = self.at(vertex);
        edge.resize(self.axes, 0.0);
        embedding.place(self.index, other as usize, edge);
        edge.iter_mut().zip(origin).for_each(|(x, origin)| *x -= origin);
        self.index.distance(vertex as usize, other as usize).powi(2)
    }
}
