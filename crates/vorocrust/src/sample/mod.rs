//! Meshes the volumes that a sample of a smooth surface encloses: the abstract algorithm of Abdelkader, "Adaptive
//! sampling for geometric approximation", chapter 5.
//!
//! Each point gets a ball, and the corners of their union are seeds. Half-covered pairs stay, as the boundary is still
//! sandwiched in the α-shape of the balls (Theorem 6). No normals are needed: the regions are the voids of the union.

mod check;
mod cloud;
mod octree;
mod radii;
mod regions;
mod report;
mod union;

use delone_geom::Points;
use delone_spatial::{Bounds, Hierarchy, Index};
pub use report::{Measured, SampleReport};

use crate::crust::Ball;
use crate::frame::Vector;
use crate::size::Sizes;
use crate::stopwatch::Stopwatch;
use crate::volume::{self, Space};
use crate::{Cleaning, Error, Fault, Meshing, Options, Refinement, Validation};
use cloud::Cloud;
use radii::{Cover, SPARSITY, Sizer};
use regions::Regions;
use union::Union;

/// The ε of section 5.4, and the fatness that Lemmas 33 and 34 prove for it.
const PROVED_RATE: f64 = 1.0 / 500.0;
const INTERIOR_FATNESS: f64 = 14.1;
const BOUNDARY_FATNESS: f64 = 13.65;

/// The least spacing of each attempt, in reaches of a point's neighbours. Balls see past noise that is smaller than
/// they are, so a sample that gives no valid mesh may give one with fewer points.
const COARSENESS: [f64; 4] = [0.0, 0.6, 1.0, 1.6];

/// The most rounds in which balls round a leak grow, and by how much each time.
const ROUNDS: usize = 4;
const GROWTH: f64 = 1.15;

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

        // Failing a valid mesh, the result is that of the finest attempt that encloses anything.
        let (mut found, mut thinnest) = (None, None);
        for coarseness in COARSENESS {
            let Some(cover) = run.sizer.cover(coarseness)? else { break };
            thinnest.get_or_insert(run.sizer.rate(&cover.subset).1);
            let meshing = match run.attempt(cover, coarseness > 0.0, &mut watch) {
                Err(Error::SampleTooThin { .. } | Error::NoSuchRegion { .. }) if found.is_some() => break,
                result => result?,
            };
            if let Some(meshing) = meshing.filter(|meshing| found.is_none() || meshing.is_valid()) {
                let is_valid = meshing.is_valid();
                found = Some(meshing);
                if is_valid {
                    break;
                }
            }
        }
        let place = cloud.frame.place(cloud.position(thinnest.unwrap_or(0)));
        Ok(Meshing { times: totals(watch), ..found.ok_or(Error::OpenSample { place })? })
    }
}

/// What the attempts share.
struct Run<'a> {
    options: &'a Options,
    cloud: &'a Cloud,
    sizer: Sizer<'a>,
    is_estimated: bool,
    repeats: usize,
}

impl Run<'_> {
    /// `None` if the balls enclose nothing.
    fn attempt(&self, mut cover: Cover, is_coarsened: bool, watch: &mut Stopwatch) -> Result<Option<Meshing>, Error> {
        let (options, cloud, frame) = (self.options, self.cloud, self.cloud.frame);
        watch.lap("balls");
        let (union, has_free_poles, rounds) = self.close_leaks(&mut cover)?;
        let Cover { subset, balls, share } = cover;
        let rows = Vec::from_iter(subset.points.iter().map(|&point| cloud.rows[point as usize]));
        let Regions { crust, volumes, topology: expected } = Regions::new(&union, &balls, &rows);
        let has_disk_caps = |ball: usize| union.caps[ball] == 2 && union.bands[ball] == 1 && has_free_poles[ball];
        let mut flawed = Vec::from_iter((0..balls.len()).filter(|&ball| !has_disk_caps(ball)));
        flawed.sort_unstable_by_key(|&ball| rows[ball]);
        drop(union);
        watch.lap("regions");
        if volumes.is_empty() {
            return Ok(None);
        }

        let sizes = Sizes::new(options, frame, volumes.len())?;
        for seed in &crust.seeds {
            for Ball { centre, radius } in seed.balls.map(|ball| balls[ball as usize]) {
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
        let space = Space { frame, sizes: &sizes, region_of: &region_of, volumes: &volumes };
        options.admit(volume::estimate(&space, &guides.bounds(), options), "the size")?;
        let own = (!options.is_interior_chosen)
            .then(|| octree::seeds(&crust, &guides, &space, share.min(options.lipschitz), options))
            .transpose()?;
        watch.lap("interior");
        let volume = volume::fill_with(&crust, &space, own, options)?;
        watch.include(&volume.times);

        let (mut topology, mut distance) = (expected, 0.0);
        let (validation, [inner, outer]) =
            Validation::of_sample(&volume.mesh, frame, &options.control, |boundary, found, faults| {
                faults.extend((found != expected).then_some(Fault::Topology { region: None, found, expected }));
                (topology, distance) = (found, check::distances(cloud, boundary, options.tolerance, faults));
            })?;
        // With disk caps on every ball the two topologies agree, so those without are where to look.
        let unsettled = flawed.iter().filter(|_| topology != expected).map(|&ball| frame.place(balls[ball].centre));
        let (smooth_patches, unsettled) = (expected.components, unsettled.collect());
        let refinement = Refinement { smooth_patches, balls: balls.len(), rounds, unsettled, ..Refinement::default() };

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
            is_coarsened,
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
        Ok(Some(Meshing { sample: Some(report), ..meshing }))
    }

    /// Grows each ball on which one cap holds both poles, as the surface beside it is not covered. Also tells for each
    /// ball whether its poles are uncovered, and the number of rounds.
    fn close_leaks(&self, cover: &mut Cover) -> Result<(Union, Vec<bool>, usize), Error> {
        let (Cover { subset, balls, .. }, mut rounds) = (cover, 0);
        loop {
            let union = Union::new(balls, self.cloud.frame, &self.options.control)?;
            let mut has_free_poles = vec![true; balls.len()];
            let ends = balls.iter().zip(&subset.normals).map(|(ball, normal)| (ball.centre, normal * ball.radius));
            let poles = cloud::from_vectors(ends.flat_map(|(centre, step)| [centre + step, centre - step]));
            let poles = Index::new(&poles);
            let mut search = poles.search();
            for (at, ball) in balls.iter().enumerate() {
                let covered = search.start(ball.centre.as_slice()).within(ball.radius).iter();
                covered.map(|pole| pole.row as usize / 2).for_each(|other| has_free_poles[other] &= other == at);
            }
            let leaks = Vec::from_iter((0..balls.len()).filter(|&ball| union.caps[ball] == 1 && has_free_poles[ball]));
            if leaks.is_empty() || rounds == ROUNDS {
                return Ok((union, has_free_poles, rounds));
            }
            leaks.into_iter().for_each(|ball| balls[ball].radius *= GROWTH);
            rounds += 1;
        }
    }
}

/// The time of each phase, over all attempts.
fn totals(watch: Stopwatch) -> Vec<(&'static str, std::time::Duration)> {
    let mut totals = Vec::<(_, std::time::Duration)>::new();
    for (phase, time) in watch.times {
        match totals.iter_mut().find(|total| total.0 == phase) {
            Some(total) => total.1 += time,
            None => totals.push((phase, time)),
        }
    }
    totals
}
