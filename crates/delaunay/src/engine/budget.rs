//! Refuses a triangulation that will be too large, long before it is.
//!
//! Each round of insertion ends with the triangulation of a random sample. If m sites give f(m) simplices, the exponent
//! `d log f / d log m` starts high and sinks toward 1 on well-spread points, and stays put on curves
//! that make the triangulation quadratic or worse. On uniform points the reciprocal of its excess over 1 grows about
//! linearly in log m, so the forecast extends that line, which is level in the second case.

use super::kernel::Kernel;
use super::mesh::{Mesh, Slot, most_cells};
use crate::Error;

/// Without a limit from the caller, the cells may fill this many bytes.
const DEFAULT_BYTES: u64 = 8 << 30;
/// A forecast is trusted once the cells come to this over their squared width, which is about a second's work: three
/// million in R^3. So large a sample shows whether noise ends the growth along a curve.
const FULL_SAMPLE: usize = 50_000_000;
/// Points near a curve send most predicates to the exact stage, which from this width on costs microseconds.
/// There a smaller sample serves, if the forecast exceeds the limit by the factor that the sample falls short.
const SLOW_WIDTH: usize = 5;
/// That smaller sample has at least this many sites for each vertex of a cell. Below it the exponent is erratic.
const SETTLED_SAMPLE: usize = 8;
/// From this many sites for each vertex of a cell the exponent is steady, and the sample counts `STEADY_WORTH` times.
const STEADY_SAMPLE: usize = 64;
const STEADY_WORTH: usize = 16;
/// So few sites cannot exhaust the memory in any dimension, and are spared the bookkeeping.
const FEW_SITES: usize = 28;
/// The uncertainty of a forecast: this share, and as much again for each factor of e in sites that it looks ahead.
const UNCERTAINTY: f64 = 0.1;
/// An exponent is measured across at least this growth of the simplices.
const WINDOW: f64 = 12.0;

/// What the caller allows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    pub(crate) simplices: Option<u64>,
    pub(crate) forecast: bool,
}

impl Budget {
    pub(crate) const UNLIMITED: Self = Self { simplices: Some(u64::MAX), forecast: false };

    /// The most finite simplices of the given width.
    pub(crate) fn limit(self, width: usize) -> u64 {
        self.simplices.unwrap_or(DEFAULT_BYTES / (width * size_of::<Slot>()) as u64).min(most_cells(width) as u64)
    }

    pub(crate) fn admit(self, width: usize, simplices: usize) -> Result<(), Error> {
        let (estimate, limit) = (simplices as u64, self.limit(width));
        if estimate > limit { Err(Error::TooManySimplices { estimate, limit }) } else { Ok(()) }
    }
}

/// Follows one construction.
#[derive(Clone)]
pub(super) struct Watch {
    budget: Budget,
    sites: usize,
    /// The logarithms of the number of sites and of simplices at the end of each round.
    history: Vec<(f64, f64)>,
    /// The number of sites at the last of those.
    sample: usize,
    /// The number of cells at which to look closely again.
    next_look: usize,
}

impl Watch {
    pub(super) fn new(budget: Budget, sites: usize) -> Self {
        Self { budget, sites, history: Vec::new(), sample: 0, next_look: 0 }
    }

    pub(super) fn end_round<K: Kernel>(&mut self, sample: usize, mesh: &Mesh<K>) {
        if self.budget.forecast && sample < self.sites && self.sites > FEW_SITES {
            self.record(sample, mesh.finite_cells().count());
        }
    }

    fn record(&mut self, sample: usize, simplices: usize) {
        self.history.push(((sample as f64).ln(), (simplices as f64).ln()));
        (self.sample, self.next_look) = (sample, 0);
    }

    #[inline(always)]
    pub(super) fn check<K: Kernel>(&mut self, mesh: &Mesh<K>) -> Result<(), Error> {
        if mesh.len() < self.next_look { Ok(()) } else { self.look(mesh) }
    }

    #[cold]
    fn look<K: Kernel>(&mut self, mesh: &Mesh<K>) -> Result<(), Error> {
        let (cells, width) = (mesh.len(), mesh.width());
        self.next_look = cells + cells / 16 + 16;
        let is_slow = width >= SLOW_WIDTH;
        let worth = if is_slow && self.sample >= STEADY_SAMPLE * width { STEADY_WORTH } else { 1 };
        let (limit, shortfall) =
            (self.budget.limit(width), FULL_SAMPLE as f64 / (worth * cells * width * width) as f64);
        if (shortfall <= 1.0 || is_slow && self.sample >= SETTLED_SAMPLE * width)
            && let Some((forecast, margin)) = self.forecast()
            && forecast > limit as f64 * margin * shortfall.max(1.0)
        {
            return Err(Error::TooManySimplices { estimate: forecast as u64, limit });
        }
        // The infinite cells do not count.
        if cells as u64 <= limit { Ok(()) } else { self.budget.admit(width, mesh.finite_cells().count()) }
    }

    /// The number of simplices in the end, and the factor by which that may be too high.
    fn forecast(&self) -> Option<(f64, f64)> {
        let before = |later: (f64, f64)| self.history.iter().rfind(|round| round.1 <= later.1 - WINDOW.ln()).copied();
        let last = *self.history.last()?;
        let middle = before(last)?;
        let first = before(middle)?;
        let excess = |from: (f64, f64), to: (f64, f64)| (to.1 - from.1) / (to.0 - from.0) - 1.0;
        let (early, late) = (excess(first, middle), excess(middle, last));
        let ahead = (self.sites as f64).ln() - last.0;
        let gain = if late > 0.0 {
            // Each excess belongs to the middle of its window. The floor on the slope only avoids a division by zero.
            let slope = ((1.0 / late - 1.0 / early.max(late)) / ((last.0 - first.0) / 2.0)).max(f64::EPSILON);
            let now = 1.0 / late + slope * (last.0 - middle.0) / 2.0;
            (slope * ahead / now).ln_1p() / slope
        } else {
            late * ahead
        };
        Some(((last.1 + ahead + gain).exp(), 1.0 + UNCERTAINTY * (1.0 + ahead)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The forecast for `sites`, from samples of up to a thousand, over the truth.
    fn accuracy(sites: usize, cells: impl Fn(f64) -> f64) -> f64 {
        let mut watch = Watch::new(Budget::UNLIMITED, sites);
        (1..=1000).for_each(|sample| watch.record(sample, cells(sample as f64) as usize));
        watch.forecast().unwrap().0 / cells(sites as f64)
    }

    #[test]
    fn powers_are_forecast_exactly() {
        for exponent in 1..=4 {
            assert!((accuracy(1_000_000, |m| 7.0 * m.powi(exponent)) - 1.0).abs() < 1e-6);
        }
    }

    #[test]
    fn growth_that_slows_is_forecast_within_the_uncertainty() {
        let ratio = accuracy(100_000, |m| m * m.ln().powi(6));
        assert!((0.6..1.0 + UNCERTAINTY).contains(&ratio), "{ratio}");
    }
}
