//! The result, on rows of the witnesses and in their units.

use std::slice::ChunksExact;

use delone_complex::Complex;

use crate::key::Key;
use crate::landmarks::Landmarks;
use crate::ledger::{Ledger, faulty};

/// How the weights were found, and what they reached.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Report {
    /// The candidate slivers, each counted at each of its vertices.
    pub slivers: usize,
    /// The landmarks at which they forbade every weight, and which got the least forbidden one.
    pub cornered: usize,
    /// The [faulty landmarks](WitnessComplex::faulty_landmarks) after that first round.
    pub faulty_at_first: usize,
    /// The further rounds.
    pub rounds: usize,
    /// The power protection δ² over the squared spacing λ² of the landmarks: the least step, at the witness nearest to
    /// a simplex's centre, from the power distance of its vertices to that of the next landmark. `None` without simplices.
    pub protection: Option<f64>,
}

/// A witness complex. Its vertices are rows of the witnesses, and ascend in each simplex.
#[derive(Debug, Clone, PartialEq)]
pub struct WitnessComplex {
    layers: Vec<Vec<u32>>,
    weights: Vec<f64>,
    faulty: Vec<u32>,
    report: Report,
}

impl WitnessComplex {
    pub(crate) fn new(landmarks: &Landmarks<'_>, ledger: &Ledger, weights: &[f64], mut report: Report) -> Self {
        let (index, layers) = (&landmarks.index, ledger.complex(landmarks.len()));
        let rows = |vertices: &[u32]| {
            let mut rows: Vec<u32> = vertices.iter().map(|&vertex| index.items()[vertex as usize]).collect();
            rows.sort_unstable();
            rows
        };
        let steps = layers[ledger.dimension].iter().map(|key| ledger.entries[key].closest.1);
        report.protection = steps.reduce(f64::min).map(|least| least / landmarks.spacing.powi(2));
        Self {
            layers: layers.iter().map(|layer| layer.iter().map(Key::vertices).flat_map(rows).collect()).collect(),
            weights: landmarks.of_net.iter().map(|&at| weights[at as usize] / index.scale() / index.scale()).collect(),
            faulty: rows(&faulty(&layers)),
            report,
        }
    }

    /// The highest dimension that was asked for.
    pub fn dimension(&self) -> usize {
        self.layers.len() - 1
    }

    /// The simplices of one dimension, whether or not they are faces of others.
    pub fn simplices(&self, dimension: usize) -> ChunksExact<'_, u32> {
        self.layers.get(dimension).map_or(&[][..], Vec::as_slice).chunks_exact(dimension.saturating_add(1))
    }

    /// The simplices of the highest dimension, as a complex.
    pub fn complex(&self) -> Result<Complex, delone_complex::Error> {
        Complex::from_rows(self.dimension(), self.simplices(self.dimension()))
    }

    /// For each landmark, in the order of the net, its weight: a squared length, which the power distance subtracts.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The rows of the landmarks on a ridge without two sides, or in no simplex of the highest dimension, ascending.
    pub fn faulty_landmarks(&self) -> &[u32] {
        &self.faulty
    }

    /// How the weights were found.
    pub fn report(&self) -> Report {
        self.report
    }
}
