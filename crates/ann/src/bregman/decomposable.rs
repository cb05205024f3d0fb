//! Sites under a decomposable divergence, in either order, as the indexes see them.
//!
//! With f the generator and g(y) = y f'(y) - f(y) its conjugate at f'(y), a term of D(x ‖ y) is f(x) + g(y) - x f'(y).
//! Reversing the order swaps (x, f) with (f', g): the dual divergence, in the coordinates f'.

use std::sync::Arc;

use delone_geom::Points;

use super::{ScalarGenerator, rounding};
use crate::cell::{Axes, Cell, MAX_AXES, Plane};
use crate::family::{Family, Field, extents};
use crate::filter::{Kernel, Probe, Term};
use crate::{Error, Role};

pub(crate) struct Decomposable<G> {
    sites: Points<'static>,
    generator: Arc<G>,
    is_reversed: bool,
    range: (f64, f64),
    /// The ends of the range at which the slope is infinite.
    poles: Vec<f64>,
    rounding: f64,
}

/// A factor of the product in a term, and the summand that goes with it.
type Half = (f64, f64);

impl<G: ScalarGenerator> Decomposable<G> {
    pub(crate) fn new(sites: Points<'static>, generator: Arc<G>, is_reversed: bool) -> Self {
        let (range, rounding) = (generator.domain().into_inner(), rounding(sites.dimension()));
        let poles = [range.0, range.1].into_iter().filter(|&end| generator.derivative(end).is_infinite()).collect();
        Self { sites, generator, is_reversed, range, poles, rounding }
    }

    /// What a coordinate brings to a term as a query's, and as a site's.
    ///
    /// A term's product is no larger than the term and its summands together, so lowering the summands by a share of
    /// their magnitude covers all rounding but a share of the result.
    #[inline]
    fn halves(&self, x: f64) -> (Half, Half) {
        let (value, slope) = (self.generator.value(x), self.generator.derivative(x));
        let product = if x == 0.0 { 0.0 } else { x * slope };
        let margin = self.rounding * (value.abs() + product.abs());
        let (primal, dual) = ((x, value - margin), (slope, product - value - margin));
        if self.is_reversed { (dual, primal) } else { (primal, dual) }
    }

    fn has_pole(&self, point: &[f64]) -> bool {
        self.poles.iter().any(|pole| point.contains(pole))
    }
}

impl<G: ScalarGenerator> Family for Decomposable<G> {
    fn sites(&self) -> &Points<'static> {
        &self.sites
    }

    fn check(&self, point: &[f64], role: Role, row: usize) -> Result<(), Error> {
        match point.iter().position(|x| !(self.range.0..=self.range.1).contains(x)) {
            Some(column) => Err(Error::Coordinate { role, row, column, value: point[column] }),
            None => Ok(()),
        }
    }

    fn value(&self, row: u32, query: &[f64]) -> f64 {
        let site = &self.sites[row as usize];
        let (first, second) = if self.is_reversed { (site, query) } else { (query, site) };
        first.iter().zip(second).map(|(&x, &y)| self.generator.divergence(x, y)).sum()
    }

    fn probe<'q>(&self, query: &'q [f64]) -> Probe<'q> {
        let mut probe = Probe::new(query, Kernel::Terms, 0.0);
        for &x in query {
            let ((weight, base), (slope, offset)) = self.halves(x);
            probe.terms.push(Term { weight, slope, offset });
            probe.base += base;
            if weight == 0.0 || weight.is_infinite() {
                probe.kernel = Kernel::SingularTerms;
            }
        }
        probe
    }

    fn threshold(&self, distance: f64) -> f64 {
        distance * (1.0 + self.rounding) + f64::MIN_POSITIVE
    }

    fn describe_site(&self, row: u32, out: &mut Vec<f64>) {
        let mut offsets = 0.0;
        for &x in &self.sites[row as usize] {
            let (slope, offset) = self.halves(x).1;
            out.push(slope);
            offsets += offset;
        }
        out.push(offsets);
    }

    fn describe_box(&self, rows: &[u32], out: &mut Vec<f64>) {
        for (low, high) in extents(self.sites.dimension(), rows.iter().map(|&row| &self.sites[row as usize])) {
            out.extend([low, high].into_iter().flat_map(|end| <[f64; 2]>::from(self.halves(end).1)));
        }
    }

    fn scatter(&self, coordinate: f64, mean: f64) -> f64 {
        self.generator.divergence(coordinate, mean.max(self.range.0).min(self.range.1))
    }

    fn range(&self) -> (f64, f64) {
        self.range
    }

    fn is_singular_site(&self, site: &[f64]) -> bool {
        !self.is_reversed && self.has_pole(site)
    }

    fn is_singular_query(&self, query: &[f64]) -> bool {
        self.has_pole(query)
    }
}

impl<G: ScalarGenerator> Field for Decomposable<G> {
    fn planes(&self, cell: &Cell, rows: &[u32]) -> Vec<Plane> {
        let (d, centre) = (cell.dimension, cell.centre());
        let charted = Cell::new(d, |axis| (self.chart(cell.low[axis]), self.chart(cell.high[axis])));
        let halves = charted.halves();
        // The gradient in the chart is the difference of the other coordinates: f' for x, and x for f'.
        let other = |x: f64| if self.is_reversed { x } else { self.generator.derivative(x) };
        let (mut others, mut shifts): (Axes, Axes) = Default::default();
        for axis in 0..d {
            (others[axis], shifts[axis]) = (other(centre[axis]), charted.middle(axis) - self.chart(centre[axis]));
        }
        let plane = |&row: &u32| {
            let (mut value, mut slope, mut error) = (self.value(row, &centre[..d]), [0.0; MAX_AXES], 0.0);
            for (axis, &x) in self.sites[row as usize].iter().enumerate() {
                let gradient = others[axis] - other(x);
                value += gradient * shifts[axis];
                slope[axis] = gradient * halves[axis];
                // Whichever of the two factors is a difference of derivatives has lost digits.
                error += match self.is_reversed {
                    true => gradient.abs() * (charted.middle(axis).abs() + halves[axis]),
                    false => (others[axis].abs() + gradient.abs()) * halves[axis],
                };
            }
            Plane::new(row, value, slope, self.rounding * error)
        };
        rows.iter().map(plane).collect()
    }

    fn chart(&self, coordinate: f64) -> f64 {
        if self.is_reversed { self.generator.derivative(coordinate) } else { coordinate }
    }
}
