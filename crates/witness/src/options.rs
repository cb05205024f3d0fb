//! The entry points.

use delone_geom::{CheckedDistances, Control, DistanceSource};
use delone_sampling::Net;

use crate::landmarks::Landmarks;
use crate::ledger::{Ledger, faulty};
use crate::witnesses::{Cell, gather};
use crate::{Error, Filtration, Report, WitnessComplex, revisit, slivers};

/// The largest dimension of a simplex.
pub const MAX_DIMENSION: usize = 5;

/// How to build a witness complex.
///
/// The paper's widths forbid every weight at the densities that occur. These defaults work in their place.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) dimension: usize,
    amplitude: f64,
    pub(crate) thickness: f64,
    pub(crate) width: f64,
    pub(crate) reach: f64,
    pub(crate) rounds: usize,
    pub(crate) seed: u64,
    pub(crate) control: Control,
}

impl Options {
    /// For a manifold of this dimension, with weights.
    pub fn new(dimension: usize) -> Self {
        let control = Control::default();
        Self { dimension, amplitude: 0.49, thickness: 0.38, width: 0.1, reach: 2.3, rounds: 400, seed: 0, control }
    }

    /// Gives the plain witness complex up to the dimension. The same as an amplitude of 0.
    #[must_use]
    pub fn without_weights(self) -> Self {
        self.with_amplitude(0.0)
    }

    /// The root of a weight is at most this share of the distance to the nearest landmark: α̃₀, below 1/2, and 0.49 by
    /// default.
    #[must_use]
    pub fn with_amplitude(mut self, amplitude: f64) -> Self {
        self.amplitude = amplitude;
        self
    }

    /// A simplex of dimension j is thin if its [thickness](delone_geom::Simplex::thickness) is below the j-th power of
    /// this: Γ₀, 0.38 by default.
    #[must_use]
    pub fn with_thickness(mut self, thickness: f64) -> Self {
        self.thickness = thickness;
        self
    }

    /// The width η of a forbidden interval, over the squared spacing of the landmarks; 0.1 by default.
    #[must_use]
    pub fn with_width(mut self, width: f64) -> Self {
        self.width = width;
        self
    }

    /// The longest edge of a candidate sliver, over the spacing of the landmarks: 16 in the paper, and 2.3 by default.
    /// Only a landmark's nearest 63 are candidates.
    #[must_use]
    pub fn with_reach(mut self, reach: f64) -> Self {
        self.reach = reach;
        self
    }

    /// Goes round the faulty landmarks again at most this often, 400 times by default. It stops sooner if it stalls.
    #[must_use]
    pub fn with_rounds(mut self, rounds: usize) -> Self {
        self.rounds = rounds;
        self
    }

    /// Seeds the choices of those rounds.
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

    /// Builds the complex on the `landmarks`, a net of the `witnesses`.
    ///
    /// Of two landmarks at exactly the same power distance, the same one is always taken for the nearer. The distances
    /// must obey the triangle inequality to within 4%.
    pub fn run(&self, witnesses: &(impl DistanceSource + ?Sized), landmarks: &Net) -> Result<WitnessComplex, Error> {
        let (source, net) = (self.checked(witnesses, landmarks)?, landmarks);
        let landmarks = Landmarks::new(&source, net, self.amplitude);
        let cells = gather(&source, net, &landmarks, (self.dimension + 2, &landmarks.caps), &self.control);
        source.check()?;
        let found = self.weigh(&landmarks, &cells?)?;
        Ok(source.check().map(|()| found)?)
    }

    /// The unweighted simplices up to the dimension that enter by the relaxation α², a squared length.
    ///
    /// ```
    /// use delone_sampling::{FarthestPoints, shapes::Shape};
    ///
    /// let circle = Shape::sphere(1).sample(500, 1);
    /// let landmarks = FarthestPoints::default().with_count(8).run(&circle)?;
    /// let filtration = delone_witness::Options::new(2).filtration(&circle, &landmarks, 1.0)?;
    /// assert_eq!(filtration.simplices().filter(|(_, relaxation)| *relaxation == 0.0).count(), 8 + 8);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn filtration(
        &self,
        witnesses: &(impl DistanceSource + ?Sized),
        landmarks: &Net,
        relaxation: f64,
    ) -> Result<Filtration, Error> {
        require(relaxation >= 0.0, "the relaxation", relaxation, "zero or more")?;
        let (source, net) = (self.checked(witnesses, landmarks)?, landmarks);
        let landmarks = Landmarks::new(&source, net, 0.0);
        let relaxation = relaxation * landmarks.index.scale() * landmarks.index.scale();
        let margins = vec![relaxation; landmarks.len()];
        let cells = gather(&source, net, &landmarks, (self.dimension + 1, &margins), &self.control);
        source.check()?;
        Filtration::new(&cells?, &landmarks, (self.dimension, relaxation), &self.control)
    }

    fn checked<'s, S: DistanceSource + ?Sized>(
        &self,
        source: &'s S,
        net: &Net,
    ) -> Result<CheckedDistances<'s, S>, Error> {
        let (dimension, count) = (self.dimension, net.rows().len());
        require((1..=MAX_DIMENSION).contains(&dimension), "the dimension", dimension as f64, "from 1 to 5")?;
        require((0.0..0.5).contains(&self.amplitude), "the amplitude", self.amplitude, "from 0 to below 0.5")?;
        for (name, value) in [("the thickness", self.thickness), ("the width", self.width), ("the reach", self.reach)] {
            require((0.0..f64::INFINITY).contains(&value), name, value, "finite, and zero or more")?;
        }
        if net.owners().len() != source.count() {
            return Err(Error::ForeignNet { net: net.owners().len(), witnesses: source.count() });
        }
        if count < dimension + 2 {
            return Err(Error::TooFewLandmarks { count, dimension });
        }
        Ok(CheckedDistances::new(source)?)
    }

    fn weigh(&self, landmarks: &Landmarks<'_>, cells: &[Cell]) -> Result<WitnessComplex, Error> {
        let (mut weights, mut report) = (vec![0.0; landmarks.len()], Report::default());
        if self.amplitude > 0.0 {
            slivers::Assignment { weights, slivers: report.slivers, cornered: report.cornered } =
                slivers::assign(landmarks, self)?;
        }
        let mut ledger = Ledger::new(cells, &weights, self.dimension);
        report.faulty_at_first = faulty(&ledger.complex(landmarks.len())).len();
        if self.amplitude > 0.0 && self.rounds > 0 && report.faulty_at_first > 0 {
            report.rounds = revisit::run(cells, ledger, &landmarks.caps, &mut weights, self)?;
            // The rounds only propose weights. The complex is counted afresh from them.
            ledger = Ledger::new(cells, &weights, self.dimension);
        }
        Ok(WitnessComplex::new(landmarks, &ledger, &weights, report))
    }
}

fn require(holds: bool, name: &'static str, value: f64, range: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::BadOption { name, value, range }) }
}
