//! One manifold of a reconstruction, with its own certificate.

use delone_complex::Complex;
use delone_geom::DistanceSource;

use crate::certificate::check;
use crate::sample::{Input, relabelled};
use crate::{Certificate, Error, Fault, FaultKind, Landmarks, Method, Smoothing};

/// A connected manifold or, where something is at fault, the sound simplices of one region. Labels are input rows.
#[derive(Debug, Clone)]
pub struct Part {
    pub(crate) complex: Complex,
    pub(crate) certificate: Certificate,
    pub(crate) faults: Vec<Fault>,
    pub(crate) method: Method,
    pub(crate) smoothing: Option<Smoothing>,
    pub(crate) landmarks: Option<Landmarks>,
    pub(crate) scaled_axes: Option<usize>,
}

impl Part {
    /// The simplices. Each orientable piece is coherently oriented, and outwards if it has one dimension less than the
    /// space, up to surfaces in three dimensions.
    pub fn complex(&self) -> &Complex {
        &self.complex
    }

    /// Whether the [`certificate`](Self::certificate) holds, and nothing in the sample casts doubt on it.
    pub fn is_certified(&self) -> bool {
        self.certificate.holds() && self.faults.is_empty()
    }

    /// The check of the complex against its points.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// Why it is not certified, causes before their effects. Empty if it is.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The rows on each connected piece of the boundary, ascending. An end of a curve is a rim of one row.
    pub fn rims(&self) -> Vec<Vec<u32>> {
        crate::rim::rims(&self.complex)
    }

    /// The method that chose the simplices.
    pub fn method(&self) -> Method {
        self.method
    }

    /// How its points were smoothed, if they were.
    pub fn smoothing(&self) -> Option<&Smoothing> {
        self.smoothing.as_ref()
    }

    /// The net that its vertices were taken from, if they were not all the distinct rows.
    pub fn landmarks(&self) -> Option<Landmarks> {
        self.landmarks
    }

    /// If its distances were too noisy as they are, the number of coordinates that classical scaling made of them.
    pub fn scaled_axes(&self) -> Option<usize> {
        self.scaled_axes
    }

    /// The same for the points that are these `rows`, ascending, of a larger sample.
    pub(crate) fn on_rows(mut self, rows: &[u32]) -> Result<Self, Error> {
        self.faults.iter_mut().for_each(|fault| fault.rows = relabelled(&fault.rows, rows));
        let complex = Complex::new(self.complex.dimension(), relabelled(self.complex.as_flat(), rows))?;
        Ok(Self { complex, certificate: self.certificate.on_rows(rows), ..self })
    }

    /// A part for each component, if it is a manifold and any fault can be placed. Otherwise itself.
    pub(crate) fn into_components(self, input: Input<'_>, boundary: bool) -> Result<Vec<Self>, Error> {
        let is_whole = self.certificate.holds() && self.faults.iter().all(|fault| fault.kind == FaultKind::SheetsMeet);
        if !is_whole || self.complex.component_count() < 2 {
            return Ok(vec![self]);
        }
        let mut places = vec![0; input.count()];
        let component = |simplices: Vec<usize>| {
            let flat: Vec<u32> = simplices.iter().flat_map(|&at| self.complex.simplex(at)).copied().collect();
            let mut rows = flat.clone();
            rows.sort_unstable();
            rows.dedup();
            (0..).zip(&rows).for_each(|(place, &row)| places[row as usize] = place);
            let complex = Complex::new(self.complex.dimension(), relabelled(&flat, &places))?;
            let certificate = input.with_rows(&rows, |own| check(&complex, own, boundary))?;
            let own = |fault: &Fault| {
                let here = (0..).zip(&rows).filter(|(_, row)| fault.rows.binary_search(row).is_ok());
                Some(Fault::new(fault.kind, here.map(|(place, _)| place))).filter(|fault| !fault.rows.is_empty())
            };
            let faults = self.faults.iter().filter_map(own).collect();
            Self { complex, certificate, faults, smoothing: self.smoothing.clone(), ..self }.on_rows(&rows)
        };
        self.complex.components().into_iter().map(component).collect()
    }
}
