//! The local feature size and the reach, estimated from a sample.
//!
//! The local feature size at a point of a manifold is its distance from the medial axis, and the reach is the least of
//! those. Both methods find the centres of large empty balls that touch the sample, which lie near the medial axis, and
//! measure to the nearest centre. Noise has features of its own, so a noisy sample gets small sizes.
//!
//! ```
//! use delone_sampling::{feature_size, shapes::Shape};
//!
//! let points = Shape::torus(3.0, 1.0)?.sample(4000, 1);
//! let sizes = feature_size::Options::default().run(&points)?;
//! assert_eq!(sizes.method(), feature_size::Method::Poles);
//! assert!((sizes.reach().value - 1.0).abs() < 0.1);
//! # Ok::<(), delone_sampling::Error>(())
//! ```

mod poles;
mod tangent_balls;

use delone_geom::{Control, Points};
use delone_spatial::Index;

use crate::conditions::Worst;
use crate::error::require;
use crate::survey::{Survey, nearest_distance};
use crate::tangent::Frames;
use crate::{Error, FarthestPoints};

/// Centres that are closer together than this share of a small ball's radius count as one. A sphere has all its
/// centres in one place, where a search could not tell them apart without a scan.
const MERGED: f64 = 1.0 / 64.0;

/// How the medial axis is found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The farthest Voronoi vertex on either side of each point. For hypersurfaces in low dimension.
    Poles,
    /// The largest empty ball that touches each point's tangent frame. For any dimension and codimension.
    TangentBalls,
}

/// Options for the estimate. By default the dimension and the method are chosen from the sample.
#[derive(Debug, Clone, Default)]
pub struct Options<'a> {
    dimension: Option<usize>,
    frames: Option<&'a Frames>,
    method: Option<Method>,
    control: Control,
}

/// An estimate of the local feature size at each point.
#[derive(Debug, Clone, PartialEq)]
pub struct FeatureSizes {
    sizes: Vec<f64>,
    method: Method,
}

/// Empty balls that touch the sample.
struct Balls {
    centres: Vec<f64>,
    /// For each site, the radius of the smallest that touches it; infinite if none does.
    radii: Vec<f64>,
}

impl<'a> Options<'a> {
    /// The dimension of the manifold, from 1 to 8.
    #[must_use]
    pub fn with_dimension(mut self, dimension: usize) -> Self {
        self.dimension = Some(dimension);
        self
    }

    /// A tangent frame for each point, in place of estimated ones.
    #[must_use]
    pub fn with_frames(mut self, frames: &'a Frames) -> Self {
        self.frames = Some(frames);
        self
    }

    /// The default is poles for a curve in the plane or a surface in space, unless frames are given.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        self.method = Some(method);
        self
    }

    /// Reports progress to this control, and stops when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Estimates the size at each point. Repeated points count once.
    pub fn run(&self, points: &Points<'_>) -> Result<FeatureSizes, Error> {
        let survey = Survey::new(points, self.dimension, self.frames, &self.control)?;
        let method = self.method.unwrap_or_else(|| Method::suiting(&survey));
        let sizes = method.estimate(&survey, None)?;
        Ok(FeatureSizes { sizes: survey.sites.by_row(|site| sizes[site] / survey.sites.scale()), method })
    }
}

impl Method {
    pub(crate) fn suiting(survey: &Survey<'_>) -> Self {
        let ambient = survey.points().dimension();
        let poles = ambient <= 3 && survey.dimension + 1 == ambient && !survey.has_given_frames();
        if poles { Self::Poles } else { Self::TangentBalls }
    }

    /// The size at each site, in the survey's unit. `frames` are the survey's, if the caller has them already.
    pub(crate) fn estimate(self, survey: &Survey<'_>, frames: Option<&Frames>) -> Result<Vec<f64>, Error> {
        let (points, ambient) = (survey.points(), survey.points().dimension());
        let Balls { centres, radii } = match (self, frames) {
            (Self::Poles, _) => {
                let range = "one less than that of the points, for poles";
                require(survey.dimension + 1 == ambient, "the dimension", survey.dimension as f64, range)?;
                poles::find(survey)?
            }
            (Self::TangentBalls, Some(frames)) => tangent_balls::find(survey, frames)?,
            (Self::TangentBalls, None) => tangent_balls::find(survey, &survey.frames()?)?,
        };
        let mut finite: Vec<f64> = radii.iter().copied().filter(|radius| radius.is_finite()).collect();
        if finite.is_empty() {
            return Ok(radii);
        }
        let decile = finite.len() / 10;
        let small = *finite.select_nth_unstable_by(decile, f64::total_cmp).1;
        let centres = Points::from_vec(centres, ambient)?;
        let net = FarthestPoints::default().with_radius(MERGED * small).with_control(survey.control.clone());
        let centres = centres.select(net.run(&centres)?.rows());
        let index = Index::new(&centres);
        let size = |search: &mut _, site: usize| nearest_distance(search, &points[site]).min(radii[site]);
        survey.map_sites("feature size", || index.search(), size)
    }
}

impl FeatureSizes {
    /// The size at each input row. It is infinite where the sample is flat.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// The least size, and the row that has it.
    pub fn reach(&self) -> Worst {
        Worst::least_of(&self.sizes)
    }

    /// The method that was used.
    pub fn method(&self) -> Method {
        self.method
    }
}
