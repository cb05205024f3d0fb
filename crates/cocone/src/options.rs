//! The entry point.

use delone_geom::{Control, Points};

use crate::{Cells, Error};

/// How to measure the cells.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) ratio: f64,
    pub(crate) dimension: Option<usize>,
    pub(crate) is_local: bool,
    pub(crate) control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self { ratio: Self::DEFAULT_RATIO, dimension: None, is_local: false, control: Control::default() }
    }
}

impl Options {
    /// The paper's ρ.
    pub const DEFAULT_RATIO: f64 = 0.3;

    /// A direction is normal to the shape if the cell's least height is below this share of its height there.
    #[must_use]
    pub fn with_ratio(mut self, ratio: f64) -> Self {
        self.ratio = ratio;
        self
    }

    /// Gives every point this dimension, whatever its heights are.
    #[must_use]
    pub fn with_dimension(mut self, dimension: usize) -> Self {
        self.dimension = Some(dimension);
        self
    }

    /// Works in [`Space::Local`](crate::Space::Local) even where the whole Voronoi diagram is affordable.
    #[must_use]
    pub fn with_local_projection(mut self) -> Self {
        self.is_local = true;
        self
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Measures the cell of each point: the paper's DIMENSION. Repeated rows share one cell.
    pub fn run(&self, points: &Points<'_>) -> Result<Cells, Error> {
        if !(self.ratio > 0.0 && self.ratio < 1.0) {
            return Err(Error::Ratio { ratio: self.ratio });
        }
        Cells::new(self, points)
    }
}
