//! The result and its report.

use std::slice::ChunksExact;
use std::time::Duration;

use delone_complex::Complex;
use delone_geom::{DistanceSource, Repeat};
use delone_sampling::tangent::DimensionEstimate;
use delone_tangential::RepairReport;

use crate::attempt::Attempt;
use crate::certificate::OUTLIER_SHARE;
use crate::sample::{Input, other_rows};
use crate::{Error, Fault, FaultKind, Options, Part};

/// Attempts on disjoint rows, and the rows that were given to none.
pub(crate) struct Outcome {
    pub(crate) attempts: Vec<Attempt>,
    pub(crate) outliers: Vec<u32>,
    /// The rows where two of them touch.
    pub(crate) contacts: Vec<u32>,
}

impl Outcome {
    pub(crate) fn of(attempt: Attempt) -> Self {
        Self { attempts: vec![attempt], outliers: Vec::new(), contacts: Vec::new() }
    }
}

/// A triangulation of sample points, and all that is known of its soundness. Rows count from 0.
#[derive(Debug, Clone)]
pub struct Reconstruction {
    /// At least one.
    parts: Vec<Part>,
    /// The parts of the highest dimension together, if there are several.
    union: Option<Complex>,
    betti_numbers: Vec<usize>,
    faults: Vec<Fault>,
    estimate: Option<DimensionEstimate>,
    inconsistent: Vec<u32>,
    weights: Vec<f64>,
    outliers: Vec<u32>,
    singular: Vec<u32>,
    dropped: Vec<u32>,
    repeats: Vec<Repeat>,
    repair: RepairReport,
    worst_fatness: Option<f64>,
    pub(crate) times: Vec<(&'static str, Duration)>,
}

impl Reconstruction {
    pub(crate) fn new(
        outcome: Outcome,
        input: Input<'_>,
        repeats: &[Repeat],
        options: &Options,
    ) -> Result<Self, Error> {
        let (Outcome { mut attempts, mut outliers, contacts }, count) = (outcome, input.count());
        let rank = |part: &Part| {
            std::cmp::Reverse((!part.complex.is_empty(), part.complex.dimension(), part.complex.vertex_count()))
        };
        attempts.sort_by_key(|attempt| rank(&attempt.part));
        let (dimension, estimate) = (attempts[0].part.complex.dimension(), attempts[0].estimate);
        let worst_fatness = attempts.iter().filter_map(|attempt| attempt.worst_fatness).reduce(f64::min);
        let (mut parts, mut inconsistent, mut weights) = (Vec::new(), Vec::new(), vec![0.0; count]);
        let mut repair = RepairReport::default();
        for attempt in attempts {
            let Attempt { part, .. } = attempt;
            inconsistent.extend(attempt.inconsistent.into_iter().filter(|_| part.complex.dimension() == dimension));
            attempt.weights.into_iter().for_each(|(row, weight)| weights[row as usize] = weight);
            repair += attempt.repair;
            outliers.extend(part.certificate.outliers());
            parts.extend(part.into_components(input, options.boundary)?);
        }
        parts.sort_by_key(rank);
        outliers.sort_unstable();

        let uncovered = (outliers.len() * OUTLIER_SHARE > count).then_some(&outliers);
        let faults = merged(&parts, uncovered);
        let meeting = faults.iter().filter(|fault| fault.kind == FaultKind::SheetsMeet).flat_map(|fault| &fault.rows);
        let singular = Fault::new(FaultKind::SheetsMeet, meeting.copied().chain(contacts)).rows;
        let highest: Vec<&Complex> = parts.iter().map(Part::complex).filter(|c| c.dimension() == dimension).collect();
        let all = highest.iter().flat_map(|complex| complex.simplices());
        let union = (highest.len() > 1).then(|| Complex::from_rows(dimension, all)).transpose()?;
        let mut betti_numbers = vec![0; dimension + 1];
        for part in &parts {
            betti_numbers.iter_mut().zip(part.complex.betti_numbers()).for_each(|(sum, number)| *sum += number);
        }
        let repeats = repeats.to_vec();
        let vertices = parts.iter().flat_map(|part| part.complex.vertices()).copied();
        let dropped = other_rows(count, vertices.chain(repeats.iter().map(|repeat| repeat.row)));
        let times = Vec::new();
        Ok(Self {
            parts,
            union,
            betti_numbers,
            faults,
            estimate,
            inconsistent,
            weights,
            outliers,
            singular,
            dropped,
            repeats,
            repair,
            worst_fatness,
            times,
        })
    }

    /// The manifolds, each with its own certificate, from the highest dimension and the largest down. There is at
    /// least one, and no two share a row.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The [`parts`](Self::parts) of the highest dimension as one complex. Labels are input rows.
    pub fn complex(&self) -> &Complex {
        self.union.as_ref().unwrap_or(&self.parts[0].complex)
    }

    /// Keeps only the [`complex`](Self::complex).
    pub fn into_complex(mut self) -> Complex {
        self.union.unwrap_or_else(|| self.parts.swap_remove(0).complex)
    }

    /// The highest dimension of a part; 0 if the points showed none.
    pub fn dimension(&self) -> usize {
        self.complex().dimension()
    }

    /// The Betti numbers over Z/2 of all the parts together.
    pub fn betti_numbers(&self) -> &[usize] {
        &self.betti_numbers
    }

    /// The gap in the local spectra that gave the first part its dimension, if that is how it was found.
    pub fn dimension_estimate(&self) -> Option<DimensionEstimate> {
        self.estimate
    }

    /// Whether each part is certified, and at most 5% of the rows are outliers.
    pub fn is_certified(&self) -> bool {
        self.faults.is_empty() && self.parts.iter().all(Part::is_certified)
    }

    /// Why the result is not certified: one fault of each kind, causes before their effects. Empty if it is.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The rows that lie on no part, ascending.
    pub fn outliers(&self) -> &[u32] {
        &self.outliers
    }

    /// The rows where two sheets cross or two parts touch, ascending.
    pub fn singular_rows(&self) -> &[u32] {
        &self.singular
    }

    /// The simplices of the highest dimension that some of their vertices' stars have and others lack. They are not in
    /// the complex; with it, they make up the whole tangential complex.
    pub fn inconsistent_simplices(&self) -> ChunksExact<'_, u32> {
        self.inconsistent.chunks_exact(self.dimension() + 1)
    }

    /// For each row its weight, a squared length in the input's units. It is 0 unless repair changed it, and in a part
    /// that was smoothed.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The rows that are neither vertices nor exact repeats, ascending: outliers, those within rounding of another row,
    /// those that a net left out, smoothing merged or repair dropped, and those in no sound simplex.
    pub fn dropped_rows(&self) -> &[u32] {
        &self.dropped
    }

    /// The rows that equal an earlier row, which stands for them.
    pub fn repeated_rows(&self) -> &[Repeat] {
        &self.repeats
    }

    /// What repair did, in all the parts together.
    pub fn repair(&self) -> RepairReport {
        self.repair
    }

    /// The least [`fatness`](delone_geom::Simplex::fatness) of a simplex as it was built, if there is one.
    pub fn worst_fatness(&self) -> Option<f64> {
        self.worst_fatness
    }

    /// The name and the elapsed time of each stage, in order.
    pub fn stage_times(&self) -> &[(&'static str, Duration)] {
        &self.times
    }
}

/// The faults of all the parts, with the rows of each kind together.
fn merged(parts: &[Part], uncovered: Option<&Vec<u32>>) -> Vec<Fault> {
    let mut kinds: Vec<(FaultKind, Vec<u32>)> = Vec::new();
    let of_parts = parts.iter().flat_map(|part| &part.faults).map(|fault| (fault.kind, &fault.rows));
    let is_built = parts.iter().any(|part| !part.complex.is_empty());
    for (kind, rows) in of_parts.chain(uncovered.filter(|_| is_built).map(|rows| (FaultKind::Uncovered, rows))) {
        match kinds.iter_mut().find(|known| known.0 == kind) {
            Some(known) => known.1.extend(rows),
            None => kinds.push((kind, rows.clone())),
        }
    }
    kinds.into_iter().map(|(kind, rows)| Fault::new(kind, rows)).collect()
}
