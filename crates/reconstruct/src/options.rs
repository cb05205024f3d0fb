//! The choices that a caller can make. None is required.

use delone_geom::{CheckedDistances, Control, DistanceSource, Points};
use delone_sampling::tangent::Frames;

use crate::{Error, Reconstruction, distances, pipeline};

/// How the simplices are chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// The tangential Delaunay complex, repaired by weights. For any dimension, in any space, and from
    /// distances alone.
    #[default]
    Tangential,
    /// The Delaunay simplices that cocones choose. For curves, and for surfaces that span at most three dimensions.
    Cocone,
    /// The weighted witness complex, on [landmarks](Options::with_landmarks). For closed manifolds with hundreds of rows
    /// for each vertex.
    Witness,
    /// The shortest edges that make curves. Whatever method is asked for, this is tried on points that are plainly in a
    /// row, but turn too sharply to have tangents: see [`Part::method`](crate::Part::method).
    Chain,
}

impl Method {
    /// A name that never changes, for reports that programs read.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tangential => "tangential",
            Self::Cocone => "cocone",
            Self::Witness => "witness",
            Self::Chain => "chain",
        }
    }
}

/// How to reconstruct. The default finds everything from the data.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) is_method_given: bool,
    pub(crate) landmarks: Option<usize>,
    pub(crate) dimension: Option<usize>,
    pub(crate) boundary: bool,
    pub(crate) scale: Option<f64>,
    pub(crate) frames: Option<Frames>,
    pub(crate) effort: u32,
    pub(crate) seed: u64,
    pub(crate) control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            is_method_given: false,
            landmarks: None,
            dimension: None,
            boundary: false,
            scale: None,
            frames: None,
            effort: delone_tangential::Options::DEFAULT_EFFORT,
            seed: 0,
            control: Control::default(),
        }
    }
}

impl Options {
    /// Chooses the simplices by this method. The other stages and the certificate are the same for all.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        (self.method, self.is_method_given) = (method, true);
        self
    }

    /// Takes the vertices from a net of at most this many rows. The points are then not smoothed, and not split.
    ///
    /// On distances, and unless a method is given, the witness complex is tried first if it has enough witnesses.
    #[must_use]
    pub fn with_landmarks(mut self, count: usize) -> Self {
        self.landmarks = Some(count);
        self
    }

    /// Lets a manifold have a boundary: see [`Part::rims`](crate::Part::rims).
    #[must_use]
    pub fn with_boundary(mut self) -> Self {
        self.boundary = true;
        self
    }

    /// [Smooths](crate::stages::smooth) over this radius, whether or not the points look noisy. With 0 they are never
    /// smoothed. By default only noisy points are, at a scale found from them.
    #[must_use]
    pub fn with_scale(mut self, scale: f64) -> Self {
        self.scale = Some(scale);
        self
    }

    /// Takes the manifold to have this dimension, in place of an estimate.
    #[must_use]
    pub fn with_dimension(mut self, dimension: usize) -> Self {
        self.dimension = Some(dimension);
        self
    }

    /// Starts from these tangent frames, one for each row, in place of estimates. They also tell the dimension.
    /// The points are then taken as they are: not smoothed, and not split.
    #[must_use]
    pub fn with_frames(mut self, frames: Frames) -> Self {
        self.frames = Some(frames);
        self
    }

    /// Lets repair compute about this many stars for each point, 100 by default. It stops sooner if it stalls.
    #[must_use]
    pub fn with_effort(mut self, effort: u32) -> Self {
        self.effort = effort;
        self
    }

    /// Gives the unrepaired complex of the points as they are: see [`Reconstruction::inconsistent_simplices`].
    #[must_use]
    pub fn without_repair(self) -> Self {
        self.with_effort(0)
    }

    /// Seeds the choices that repair makes. It has no effect on fewer than 200 distinct points.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Reconstructs the manifolds that the points lie on, or as much of them as is sound.
    pub fn run(&self, points: &Points<'_>) -> Result<Reconstruction, Error> {
        pipeline::run(self, points)
    }

    /// Reconstructs a manifold from the distances between its points, of which only those needed are asked for.
    ///
    /// ```
    /// use delone_geom::DistanceFn;
    ///
    /// let hours = DistanceFn::new(24, |a, b| a.abs_diff(b).min(24 - a.abs_diff(b)) as f64);
    /// let day = delone_reconstruct::Options::default().run_on_distances(&hours)?;
    /// assert!(day.is_certified() && day.betti_numbers() == [1, 1]);
    /// # Ok::<(), delone_reconstruct::Error>(())
    /// ```
    pub fn run_on_distances(&self, source: &(impl DistanceSource + ?Sized)) -> Result<Reconstruction, Error> {
        let source = CheckedDistances::new(source)?;
        let result = distances::run(self, &source);
        source.check()?;
        result
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if let Some(scale) = self.scale.filter(|scale| !(scale.is_finite() && *scale >= 0.0)) {
            return Err(Error::Scale { scale });
        }
        let (is_witness, is_smoothed) = (self.method == Method::Witness, self.scale.is_some_and(|scale| scale > 0.0));
        let clashes = [
            (is_witness && self.boundary, ["the witness complex", "a boundary"]),
            ((is_witness || self.landmarks.is_some()) && is_smoothed, ["landmarks", "a scale to smooth at"]),
            ((is_witness || self.landmarks.is_some()) && self.frames.is_some(), ["landmarks", "tangent frames"]),
        ];
        clashes.into_iter().find(|clash| clash.0).map_or(Ok(()), |(_, [one, other])| Err(Error::Clash { one, other }))
    }
}
