//! The result and its report.

use std::slice::ChunksExact;
use std::time::Duration;

use delone_complex::Complex;
use delone_geom::Repeat;
use delone_sampling::tangent::DimensionEstimate;
use delone_tangential::RepairReport;

use crate::{Certificate, Fault};

/// A triangulation of sample points, and all that is known of its soundness. Rows count from 0.
#[derive(Debug, Clone)]
pub struct Reconstruction {
    pub(crate) complex: Complex,
    pub(crate) certificate: Certificate,
    pub(crate) faults: Vec<Fault>,
    pub(crate) estimate: Option<DimensionEstimate>,
    pub(crate) inconsistent: Vec<u32>,
    pub(crate) weights: Vec<f64>,
    pub(crate) dropped: Vec<u32>,
    pub(crate) repeats: Vec<Repeat>,
    pub(crate) repair: RepairReport,
    pub(crate) worst_fatness: Option<f64>,
    pub(crate) times: Vec<(&'static str, Duration)>,
}

impl Reconstruction {
    /// The manifold or, if it is not certified, its sound part. Labels are input rows.
    ///
    /// Each orientable piece is coherently oriented, and outwards if it has one dimension less than the space, up to
    /// surfaces in three dimensions. It also gives components, orientability and Betti numbers.
    pub fn complex(&self) -> &Complex {
        &self.complex
    }

    /// Keeps only the complex.
    pub fn into_complex(self) -> Complex {
        self.complex
    }

    /// The dimension of the simplices; 0 if the points showed none.
    pub fn dimension(&self) -> usize {
        self.complex.dimension()
    }

    /// How the dimension was found, unless the caller gave it.
    pub fn dimension_estimate(&self) -> Option<DimensionEstimate> {
        self.estimate
    }

    /// Whether the [`certificate`](Self::certificate) holds, and nothing in the sample casts doubt on it.
    pub fn is_certified(&self) -> bool {
        self.certificate.holds() && self.faults.is_empty()
    }

    /// The check of the complex against the input.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// Why the result is not certified, causes before their effects. Empty if it is.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The simplices that some of their vertices' stars have and others lack. They are not in the complex; with it,
    /// they make up the whole tangential complex.
    pub fn inconsistent_simplices(&self) -> ChunksExact<'_, u32> {
        self.inconsistent.chunks_exact(self.dimension() + 1)
    }

    /// For each row its weight, a squared length in the input's units. It is 0 unless repair changed it.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The rows that are neither vertices nor exact repeats, ascending: those within rounding of another row, those
    /// that repair dropped, and those in no sound simplex.
    pub fn dropped_rows(&self) -> &[u32] {
        &self.dropped
    }

    /// The rows that equal an earlier row, which stands for them.
    pub fn repeated_rows(&self) -> &[Repeat] {
        &self.repeats
    }

    /// What repair did.
    pub fn repair(&self) -> RepairReport {
        self.repair
    }

    /// The least [`fatness`](delone_geom::Simplex::fatness) of a simplex, if there is one.
    pub fn worst_fatness(&self) -> Option<f64> {
        self.worst_fatness
    }

    /// The name and the elapsed time of each stage, in order.
    pub fn stage_times(&self) -> &[(&'static str, Duration)] {
        &self.times
    }
}
