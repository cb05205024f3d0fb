//! Refuses a triangulation that will be too large, long before it is.
//!
//! Each round of insertion ends with the triangulation of a random sample. If m sites give f(m) cells, the exponent
//! `d log f / d log m` starts high and sinks toward 1 on well-spread points, ever more slowly, and stays put on curves
//! that make the triangulation quadratic or worse. The forecast lets its excess over 1 go on falling as the power of m
//! that it has lately followed, which errs low in the first case and is right in the second.

use super::kernel::Kernel;
use super::mesh::{Mesh, Slot, most_cells};
use crate::Error;

/// Without a limit from the caller, the cells may fill this many bytes.
const DEFAULT_BYTES: u64 = 8 << 30;
/// A forecast is acted on only once the cells times their squared width, a measure of the work done, come to this.
/// By then the sample is large enough to trust, and a second or so has passed.
const TRUSTED_WORK: usize = 50_000_000;
/// A forecast must exceed the limit by this factor, which covers its noise.
const MARGIN: f64 = 1.25;
/// An exponent is measured across at least this growth of the cells.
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
pub(super) struct Watch {
    budget: Budget,
    sites: usize,
    /// The logarithms of the number of sites and of cells at the end of each round.
    history: Vec<(f64, f64)>,
    /// The number of cells at which to look closely again.
    next_look: usize,
}

impl Watch {
    pub(super) fn new(budget: Budget, sites: usize) -> Self {
        Self { budget, sites, history: Vec::new(), next_look: 0 }
    }

    pub(super) fn end_round(&mut self, sites: usize, cells: usize) {
        self.history.push(((sites as f64).ln(), (cells as f64).ln()));
        self.next_look = 0;
    }

    #[inline(always)]
    pub(super) fn check<K: Kernel>(&mut self, mesh: &Mesh<K>) -> Result<(), Error> {
        if mesh.len() < self.next_look { Ok(()) } else { self.look(mesh) }
    }

    #[cold]
    fn look<K: Kernel>(&mut self, mesh: &Mesh<K>) -> Result<(), Error> {
        let (cells, width) = (mesh.len(), mesh.width());
        self.next_look = cells + cells / 16 + 16;
        let trusted = self.budget.forecast && cells >= TRUSTED_WORK / (width * width);
        let forecast = if trusted { self.forecast().unwrap_or(0.0) } else { 0.0 };
        let limit = self.budget.limit(width);
        if (cells as f64).max(forecast / MARGIN) <= limit as f64 {
            return Ok(());
        }
        // The infinite cells do not count. Their share only falls as sites are added.
        let finite = mesh.finite_cells().count();
        let forecast = forecast * finite as f64 / cells as f64;
        if forecast / MARGIN > limit as f64 {
            return Err(Error::TooManySimplices { estimate: forecast as u64, limit });
        }
        self.budget.admit(width, finite)
    }

    /// The number of cells in the end.
    fn forecast(&self) -> Option<f64> {
        let before = |later: (f64, f64)| self.history.iter().rfind(|round| round.1 <= later.1 - WINDOW.ln()).copied();
        let last = *self.history.last()?;
        let middle = before(last)?;
        let first = before(middle)?;
        let excess = |from: (f64, f64), to: (f64, f64)| (to.1 - from.1) / (to.0 - from.0) - 1.0;
        let (early, late) = (excess(first, middle), excess(middle, last));
        let ahead = (self.sites as f64).ln() - last.0;
        // Each excess belongs to the middle of its window. The floor on the decay only avoids a division by zero.
        let gain = if late > 0.0 {
            let decay = ((early.max(late) / late).ln() / ((last.0 - first.0) / 2.0)).max(f64::EPSILON);
            late * (-decay * (last.0 - middle.0) / 2.0).exp() * -(-decay * ahead).exp_m1() / decay
        } else {
            late * ahead
        };
        Some((last.1 + ahead + gain).exp())
    }
}
