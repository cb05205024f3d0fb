//! Meshes the volumes that a sample of a smooth surface encloses: the abstract algorithm of Abdelkader, "Adaptive
//! sampling for geometric approximation", chapter 5.
//!
//! Each point gets a ball, and the corners of their union are seeds. Half-covered pairs stay, as the boundary is still
//! sandwiched in the α-shape of the balls (Theorem 6). No normals are needed: the regions are the voids of the union.

mod attempt;
mod check;
mod cloud;
mod leaks;
mod octree;
mod radii;
mod regions;
mod report;
mod union;

use std::time::Duration;

use delone_geom::Points;
pub use report::{Measured, SampleReport};

use crate::size::Sizes;
use crate::stopwatch::Stopwatch;
use crate::{Error, Meshing, Options};
use attempt::{Outcome, Run};
use cloud::Cloud;
use radii::{Plan, Sizer};

/// What is tried, in order, until a mesh is valid.
const PLANS: [Plan; 5] = [Plan::Even(0.0), Plan::Tight, Plan::Even(0.6), Plan::Even(1.0), Plan::Even(1.6)];

/// A mesh that is not valid replaces an earlier one only if its distance from the points is less by this factor.
const NEARER: f64 = 0.9;

impl Options {
    /// Meshes every volume that a sample of a smooth, closed surface encloses. `feature_sizes` are the distances from
    /// the points to the medial axis, and are estimated if there are none.
    ///
    /// The interior is seeded from an octree, unless [another way](Self::with_interior) was chosen. A mesh that fails a
    /// check is still returned: ask [`Meshing::is_valid`], and see [`Meshing::sample`].
    ///
    /// ```
    /// let points = delone_sampling::shapes::Shape::sphere(2).sample(1000, 1);
    /// let meshing = delone_vorocrust::Options::default().run_sample(&points, None)?;
    /// assert!(meshing.is_valid());
    /// assert_eq!(meshing.sample().map(|report| report.topology.euler_characteristic), Some(2));
    /// # Ok::<(), delone_vorocrust::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an option is out of range or needs faces, a feature size is no length, the points are too few, enclose nothing
    /// or are too far apart for the size, the mesh would have too many cells, or on cancellation.
    pub fn run_sample(&self, points: &Points, feature_sizes: Option<&[f64]>) -> Result<Meshing, Error> {
        self.check(3)?;
        let need_faces = [
            (self.angle != Self::default().angle, "an angle for creases"),
            (self.smoothing, "smoothing"),
            (self.enclosing_box, "an enclosing box"),
        ];
        if let Some(&(_, option)) = need_faces.iter().find(|option| option.0) {
            return Err(Error::NeedsFaces { option });
        }
        let mut watch = Stopwatch::start();
        let cloud = Cloud::new(points, feature_sizes, &self.control)?;
        watch.lap("input");
        // The regions are not known yet.
        let sizes = Sizes::new(&Self { region_sizes: Vec::new(), ..self.clone() }, cloud.frame, 0)?;
        let sizes = (0..cloud.len() as u32).map(|point| sizes.at(cloud.position(point), [])).collect::<Result<_, _>>();
        let (is_estimated, repeats) = (feature_sizes.is_none(), points.len() - cloud.len());
        let run = Run { options: self, sizer: Sizer::new(&cloud, sizes?, self), cloud: &cloud, is_estimated, repeats };

        // Failing a valid mesh, the result is the one that keeps nearest to the points.
        let distance = |meshing: &Meshing| meshing.sample().map_or(0.0, |report| report.distance);
        let (mut found, mut thinnest, mut refusal, mut is_open) = (None::<Meshing>, None, None, false);
        for plan in PLANS {
            if is_open && plan == Plan::Tight {
                continue;
            }
            let Some(cover) = run.sizer.cover(plan)? else { continue };
            thinnest.get_or_insert(run.sizer.rate(&cover.subset).1);
            let meshing = match run.attempt(cover, plan, &mut watch) {
                Ok(Outcome::Mesh(meshing)) => *meshing,
                Ok(nothing) => {
                    is_open = matches!(nothing, Outcome::Open);
                    continue;
                }
                Err(Error::Cancelled(cancelled)) => return Err(cancelled.into()),
                // Tight balls may yet fit the size.
                Err(error @ Error::SampleTooThin { .. }) if plan == PLANS[0] => {
                    refusal = Some(error);
                    continue;
                }
                Err(error) if found.is_none() => return Err(refusal.unwrap_or(error)),
                Err(_) => continue,
            };
            // Fewer points will be no nearer.
            let is_last = meshing.is_valid() || (plan.is_coarse() && distance(&meshing) > self.tolerance);
            if meshing.is_valid() || found.as_ref().is_none_or(|found| distance(&meshing) < NEARER * distance(found)) {
                found = Some(meshing);
            }
            if is_last {
                break;
            }
        }
        let place = cloud.frame.place(cloud.position(thinnest.unwrap_or(0)));
        Ok(Meshing { times: totals(watch), ..found.ok_or(refusal.unwrap_or(Error::OpenSample { place }))? })
    }
}

/// The time of each phase, over all attempts.
fn totals(watch: Stopwatch) -> Vec<(&'static str, Duration)> {
    let mut totals = Vec::<(_, Duration)>::new();
    for (phase, time) in watch.times {
        match totals.iter_mut().find(|total| total.0 == phase) {
            Some(total) => total.1 += time,
            None => totals.push((phase, time)),
        }
    }
    totals
}
