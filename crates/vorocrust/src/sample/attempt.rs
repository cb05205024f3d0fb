//! From the balls on a sample to a mesh, its checks and its report.

use delone_spatial::{Bounds, Hierarchy};

use super::cloud::Cloud;
use super::radii::{Cover, Plan, SPARSITY, Sizer};
use super::regions::Regions;
use super::union::Union;
use super::{Measured, SampleReport, check, leaks, octree};
use crate::crust::{Ball, Crust};
use crate::frame::Vector;
use crate::size::Sizes;
use crate::stopwatch::Stopwatch;
use crate::volume::{self, Space, Volume};
use crate::{Cleaning, Error, Fault, Meshing, Options, Refinement, Validation};

/// The ε of section 5.4, and the fatness that Lemmas 33 and 34 prove for it.
const PROVED_RATE: f64 = 1.0 / 500.0;
const INTERIOR_FATNESS: f64 = 14.1;
const BOUNDARY_FATNESS: f64 = 13.65;

/// What the attempts share.
pub(super) struct Run<'a> {
    pub(super) options: &'a Options,
    pub(super) cloud: &'a Cloud,
    pub(super) sizer: Sizer<'a>,
    pub(super) is_estimated: bool,
    pub(super) repeats: usize,
}

pub(super) enum Outcome {
    Mesh(Box<Meshing>),
    /// The balls leave a hole.
    Open,
    /// They enclose nothing, perhaps for being too large.
    Lump,
}

impl Run<'_> {
    pub(super) fn attempt(&self, cover: Cover, plan: Plan, watch: &mut Stopwatch) -> Result<Outcome, Error> {
        let (options, cloud, frame) = (self.options, self.cloud, self.cloud.frame);
        let Cover { subset, mut balls, share } = cover;
        watch.lap("balls");
        let (union, rounds) = leaks::close(&mut balls, plan, frame, &options.control)?;
        let rows = Vec::from_iter(subset.points.iter().map(|&point| cloud.rows[point as usize]));
        let Regions { crust, volumes, topology: expected } = Regions::new(&union, &balls, &rows);
        watch.lap("regions");
        if volumes.is_empty() {
            return Ok(if leaks::is_open(&union) { Outcome::Open } else { Outcome::Lump });
        }
        let Union { caps, bands, .. } = { union };
        let volume = self.fill(&crust, &volumes, share, watch)?;

        let (mut topology, mut distance, regions) = (expected, 0.0, volumes.len());
        let (validation, [inner, outer]) =
            Validation::of_sample(&volume.mesh, frame, &options.control, |boundary, found, faults| {
                faults.extend((found != expected).then_some(Fault::Topology { region: None, found, expected }));
                // Each piece of a smooth surface has one region inside it.
                let expected = expected.components;
                faults.extend((regions != expected).then_some(Fault::RegionCount { found: regions, expected }));
                (topology, distance) = (found, check::distances(cloud, boundary, options.tolerance, faults));
            })?;
        let has_free_poles = check::free_poles(&balls, &subset.normals);
        let has_disk_caps = |ball: usize| caps[ball] == 2 && bands[ball] == 1 && has_free_poles[ball];
        let mut flawed = Vec::from_iter((0..balls.len()).filter(|&ball| !has_disk_caps(ball)));
        flawed.sort_unstable_by_key(|&ball| rows[ball]);
        let mut refinement =
            Refinement { smooth_patches: expected.components, balls: balls.len(), rounds, ..Refinement::default() };
        if topology != expected || regions != expected.components {
            // Where two parts of the surface touch, a ball has a second band. Failing that, a neck is pinched shut.
            let is_touching = bands.iter().any(|&bands| bands > 1);
            let suspects = flawed.iter().filter(|&&ball| if is_touching { bands[ball] > 1 } else { caps[ball] != 2 });
            refinement.unsettled = suspects.map(|&ball| frame.place(balls[ball].centre)).collect();
        }

        let (rate, thinnest) = self.sizer.rate(&subset);
        let departures =
            subset.points.iter().zip(&balls).map(|(&at, ball)| self.sizer.departure(at, ball.radius, share));
        let [enlarged, reduced] = [0, 1].map(|way| departures.clone().filter(|departure| departure[way]).count());
        let (without_disk_caps, mut kept) = (flawed.iter().map(|&ball| rows[ball]).collect(), rows);
        kept.sort_unstable();
        let report = SampleReport {
            is_estimated: self.is_estimated,
            repeats: self.repeats,
            thinned: cloud.len() - kept.len(),
            kept,
            is_tightened: plan == Plan::Tight,
            is_coarsened: plan.is_coarse(),
            sampling_rate: Measured::at_most(rate, PROVED_RATE),
            thinnest: frame.place(cloud.position(thinnest)),
            sparsity: Measured::at_least(self.sizer.sparsity(&subset, rate), SPARSITY),
            radius_share: share,
            enlarged,
            reduced,
            without_disk_caps,
            topology,
            distance,
            interior_fatness: (inner > 0.0).then(|| Measured::at_most(inner, INTERIOR_FATNESS)),
            boundary_fatness: Measured::at_most(outer, BOUNDARY_FATNESS),
        };
        watch.lap("validation");
        let meshing = Meshing::new(volume, validation, Cleaning::default(), refinement, Stopwatch::start());
        Ok(Outcome::Mesh(Box::new(Meshing { sample: Some(report), ..meshing })))
    }

    /// Seeds the regions and makes the cells, unless a ball is larger than the size. `share` is δ.
    fn fill(&self, crust: &Crust, volumes: &[f64], share: f64, watch: &mut Stopwatch) -> Result<Volume, Error> {
        let (options, frame) = (self.options, self.cloud.frame);
        let sizes = Sizes::new(options, frame, volumes.len())?;
        for seed in &crust.seeds {
            for Ball { centre, radius } in seed.balls.map(|ball| crust.balls[ball as usize]) {
                let size = sizes.at(centre, [seed.region])?;
                if radius > size {
                    let [size, radius] = [size, radius].map(|length| frame.length_out(length));
                    return Err(Error::SampleTooThin { place: frame.place(centre), size, radius });
                }
            }
        }
        // The boundary is within the balls, so outside them the nearest seed tells the region.
        let guides = Hierarchy::new(&Vec::from_iter(crust.seeds.iter().map(|seed| Bounds::around([seed.position]))));
        let region_of = |point: Vector| {
            let squared = |seed: u32| (crust.seeds[seed as usize].position - point).norm_squared();
            let nearest = guides.nearest(point.into(), f64::INFINITY, |_, _| true, squared);
            nearest.map_or(0, |(seed, _)| crust.seeds[seed as usize].region)
        };
        let space = Space { frame, sizes: &sizes, region_of: &region_of, volumes };
        options.admit(volume::estimate(&space, &guides.bounds(), options), "the size")?;
        // δ times the 1-Lipschitz extension of the feature size is a radius that grows at the rate δ.
        let own = (!options.is_interior_chosen)
            .then(|| octree::seeds(crust, &guides, &space, share.min(options.lipschitz), options))
            .transpose()?;
        watch.lap("interior");
        let volume = volume::fill_with(crust, &space, own, options)?;
        watch.include(&volume.times);
        Ok(volume)
    }
}
