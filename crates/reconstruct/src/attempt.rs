//! One try at a sample as it is: find the dimension, build, certify, and name the faults.

use delone_complex::Complex;
use delone_sampling::tangent::{DimensionEstimate, Frames, dimension_by_scale, typical_misfit};
use delone_tangential::{MAX_DIMENSION, RepairReport};
use rustc_hash::FxHashSet;

use crate::certificate::check;
use crate::landmarks::ample_witnesses;
use crate::method::{self, Built, Request};
use crate::pipeline::Run;
use crate::sample::{View, relabelled};
use crate::{Error, Fault, FaultKind, Method, Part, chain, gaps, measure, rim, sheets};

/// The fewest points whose spectrum can have a gap.
pub(crate) const FEWEST_TO_ESTIMATE: usize = 5;

/// Above this typical misfit, a neighbourhood wraps so far round the manifold, or is so noisy, that the stars can
/// agree on the wrong shape.
const FLAT: f64 = 0.25;

/// The misfit adds up all the bends, and a 4-manifold has more of them at the same spacing.
const FLAT_IN_FOUR: f64 = 0.35;

/// Above this dimension stars are too costly to build on a second guess, or for a result that cannot be certified.
pub(crate) const CHEAP_DIMENSION: usize = 3;

/// What came of a try. Labels are rows of its sample.
#[derive(Debug, Clone)]
pub(crate) struct Attempt {
    pub(crate) part: Part,
    pub(crate) estimate: Option<DimensionEstimate>,
    pub(crate) inconsistent: Vec<u32>,
    pub(crate) weights: Vec<(u32, f64)>,
    pub(crate) repair: RepairReport,
    pub(crate) worst_fatness: Option<f64>,
}

impl Attempt {
    /// The same for the points that are these `rows`, ascending, of a larger sample.
    pub(crate) fn on_rows(mut self, rows: &[u32]) -> Result<Self, Error> {
        self.weights.iter_mut().for_each(|(row, _)| *row = rows[*row as usize]);
        Ok(Self { part: self.part.on_rows(rows)?, inconsistent: relabelled(&self.inconsistent, rows), ..self })
    }
}

/// A dimension to try, and how far the neighbourhoods typically are from flats of it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Guess {
    pub(crate) dimension: usize,
    pub(crate) misfit: f64,
    pub(crate) estimate: Option<DimensionEstimate>,
}

impl Guess {
    fn new(sample: View<'_>, dimension: usize, estimate: Option<DimensionEstimate>) -> Self {
        let misfit = (dimension <= MAX_DIMENSION).then(|| typical_misfit(sample.cloud, dimension)).flatten();
        Self { dimension, misfit: misfit.unwrap_or(f64::INFINITY), estimate }
    }

    pub(crate) fn is_flat(&self) -> bool {
        self.misfit <= if self.dimension == 4 { FLAT_IN_FOUR } else { FLAT }
    }
}

fn estimates<'a>(sample: View<'a>) -> impl Iterator<Item = DimensionEstimate> + 'a {
    dimension_by_scale(sample.cloud).filter(|found| found.dimension <= MAX_DIMENSION)
}

impl Run<'_> {
    /// The dimension that is given, or else that of the smallest scale that shows one.
    pub(crate) fn guess(&mut self, sample: View<'_>, given: Option<usize>) -> Result<Option<Guess>, Error> {
        if let Some(dimension) = given {
            return Ok(Some(Guess::new(sample, dimension, None)));
        }
        if sample.len() < FEWEST_TO_ESTIMATE {
            return Err(Error::TooFewPoints { count: sample.len(), needed: FEWEST_TO_ESTIMATE });
        }
        let first = || estimates(sample).next().map(|found| Guess::new(sample, found.dimension, Some(found)));
        self.clock.time("dimension", first)
    }

    /// Tries a guess. If an estimate fails or falls into many pieces, as the lines of a scan do, and a larger scale
    /// shows another dimension, tries that too and keeps it if it is certified.
    pub(crate) fn attempt(
        &mut self,
        sample: View<'_>,
        guess: Option<Guess>,
        frames: Option<&Frames>,
    ) -> Result<Attempt, Error> {
        let may_be_strung = |guess: Guess| !guess.is_flat() && (guess.dimension == 1 || guess.estimate.is_some());
        if frames.is_none()
            && self.options.method != Method::Witness
            && guess.is_none_or(may_be_strung)
            && self.clock.time("dimension", || chain::is_in_a_row(sample.cloud))?
        {
            let (options, request) = (self.options.clone().with_method(Method::Chain), Request::new(1, 0));
            let curve = self.with(&options, |run| run.build(sample, request, None))?;
            if curve.part.is_certified() {
                return Ok(curve);
            }
        }
        let Some(first) = guess else { return self.nothing(sample, FaultKind::NoDimension, None) };
        let result = self.in_guess(sample, first, frames)?;
        let is_certified = result.part.is_certified();
        if first.estimate.is_none() || is_certified && result.part.complex.component_count() < 3 {
            return Ok(result);
        }
        let worth_trying = |other: &DimensionEstimate| {
            let most = CHEAP_DIMENSION.min(sample.cloud.ambient_dimension() - 1);
            (first.dimension + 1..=most).contains(&other.dimension)
                || other.dimension < first.dimension && !is_certified
        };
        let second = self.clock.time("dimension", || estimates(sample).find(worth_trying))?;
        let second = second.map(|found| Guess::new(sample, found.dimension, Some(found))).filter(Guess::is_flat);
        let other = second.map(|second| self.in_guess(sample, second, None)).transpose()?;
        Ok(other.filter(|other| other.part.is_certified()).unwrap_or(result))
    }

    fn in_guess(&mut self, sample: View<'_>, guess: Guess, frames: Option<&Frames>) -> Result<Attempt, Error> {
        let (Guess { dimension, estimate, .. }, options) = (guess, self.options);
        let is_solid = dimension == sample.cloud.ambient_dimension() && !options.boundary;
        // The fault that the sample has in this dimension, whatever its simplices are.
        let doom = is_solid.then_some(FaultKind::Solid).or((!guess.is_flat()).then_some(FaultKind::NotFlat));
        let most = if options.method == Method::Cocone { 2 } else { CHEAP_DIMENSION };
        if let Some(kind) = doom.filter(|_| estimate.is_some() && dimension > most) {
            return self.nothing(sample, kind, estimate);
        }
        // Points that fill a flat have a rim whatever repair does: it only needs to break their ties.
        let fills_flat = guess.is_flat() && sample.fills_flat(dimension);
        let effort = if fills_flat { options.effort.min(1) } else { options.effort * u32::from(guess.is_flat()) };
        match self.build(sample, Request { frames, ..Request::new(dimension, effort) }, doom) {
            Err(Error::Tangential(delone_tangential::Error::TooLarge { .. }) | Error::MethodDimension { .. })
                if estimate.is_some() =>
            {
                self.nothing(sample, FaultKind::NoDimension, estimate)
            }
            result => Ok(Attempt { estimate, ..result? }),
        }
    }

    pub(crate) fn build(
        &mut self,
        sample: View<'_>,
        request: Request<'_>,
        doom: Option<FaultKind>,
    ) -> Result<Attempt, Error> {
        let (boundary, k) = (self.options.boundary, request.dimension);
        let mut built = method::build(self.options, sample, request, &mut self.clock)?;
        if boundary {
            self.clock.time("certificate", || cut_bridges(sample, &mut built))?;
        }
        let mut part = self.assess(sample, k, sample.rows_of(&built.simplices))?;
        part.landmarks = built.landmarks;
        let are_crossing = request.sheets.is_some();
        part.faults = self.clock.time("certificate", || faults(&part, sample, &built, doom, boundary, are_crossing))?;
        let weighted = sample.rows.iter().zip(&built.weights).filter(|(_, weight)| **weight > 0.0);
        let fatness = || measure::worst_fatness(&built.simplices, k, sample.cloud);
        Ok(Attempt {
            part,
            estimate: None,
            inconsistent: sample.rows_of(&built.inconsistent),
            weights: weighted.map(|(&row, weight)| (row, weight / sample.scale / sample.scale)).collect(),
            repair: built.repair,
            worst_fatness: self.clock.time("fatness", fatness)?,
        })
    }

    pub(crate) fn nothing(
        &mut self,
        sample: View<'_>,
        kind: FaultKind,
        estimate: Option<DimensionEstimate>,
    ) -> Result<Attempt, Error> {
        let empty = self.assess(sample, estimate.map_or(0, |estimate| estimate.dimension), Vec::new())?;
        let (part, repair) = (Part { faults: vec![Fault::new(kind, [])], ..empty }, RepairReport::default());
        Ok(Attempt { part, estimate, inconsistent: Vec::new(), weights: Vec::new(), repair, worst_fatness: None })
    }

    /// Orients and certifies simplices on rows.
    fn assess(&mut self, sample: View<'_>, dimension: usize, simplices: Vec<u32>) -> Result<Part, Error> {
        let (boundary, method) = (self.options.boundary, self.options.method);
        self.clock.time("certificate", || {
            let complex = Complex::new(dimension, simplices)?;
            let mut complex = if boundary && !complex.is_empty() { rim::trim(complex)? } else { complex };
            measure::orient(&mut complex, sample.input);
            let certificate = check(&complex, sample.input, boundary)?;
            Ok(Part {
                complex,
                certificate,
                faults: Vec::new(),
                method,
                smoothing: None,
                landmarks: None,
                scaled_axes: None,
            })
        })?
    }
}

/// Opens the holes that the method closed: with a boundary allowed, they are rims.
fn cut_bridges(sample: View<'_>, built: &mut Built) {
    let bridges: FxHashSet<[u32; 2]> = gaps::bridges(sample.cloud, built).into_iter().collect();
    if !bridges.is_empty() {
        let is_sound = |simplex: &&[u32]| simplex.iter().all(|&a| simplex.iter().all(|&b| !bridges.contains(&[a, b])));
        built.simplices =
            built.simplices.chunks_exact(built.dimension + 1).filter(is_sound).flatten().copied().collect();
        built.exposed.extend(bridges.into_iter().flatten());
    }
}

fn faults(
    part: &Part,
    sample: View<'_>,
    built: &Built,
    doom: Option<FaultKind>,
    boundary: bool,
    are_crossing: bool,
) -> Vec<Fault> {
    let (certificate, mut faults) = (&part.certificate, Vec::from_iter(doom.map(|kind| Fault::new(kind, []))));
    let mut add = |kind, rows: Vec<u32>| faults.extend((!rows.is_empty()).then(|| Fault::new(kind, rows)));
    let mut exposed = sample.rows_of(&built.exposed);
    exposed.sort_unstable();
    let holes = if boundary { rim::unfounded(&part.complex, &exposed) } else { Vec::new() };
    let is_sound = certificate.holds() && holes.is_empty();
    if doom.is_none() && (is_sound || are_crossing) {
        add(FaultKind::SheetsMeet, sheets::meeting(&part.complex, sample, built));
    }
    if !is_sound {
        if let Some(landmarks) = built.landmarks.filter(|_| built.weights.iter().any(|&weight| weight > 0.0)) {
            let is_ample = sample.len() >= ample_witnesses(built.dimension) * landmarks.count;
            let unreached = sample.rows_of(&built.unsettled);
            let places = [&certificate.manifold_faults().bad_links[..], &unreached].concat();
            add(if is_ample { FaultKind::FewLandmarks } else { FaultKind::FewWitnesses }, places);
        }
        add(FaultKind::Open, if boundary { Vec::new() } else { exposed });
        add(FaultKind::Inconsistent, sample.rows_of(&built.inconsistent));
        add(FaultKind::NotManifold, [&certificate.manifold_faults().bad_links[..], &holes].concat());
        add(FaultKind::Uncovered, if certificate.covers() { Vec::new() } else { certificate.outliers().to_vec() });
    } else if doom.is_none() && !boundary {
        add(FaultKind::Open, sample.rows_of(gaps::bridges(sample.cloud, built).as_flattened()));
    }
    faults
}
