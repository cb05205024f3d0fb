//! Sites with scaling distances, as the indexes see them.
//!
//! The filter bounds each gauge from below by a weighted Minkowski norm: the gauge itself if it is one, and otherwise
//! the Euclidean norm over the outer radius of the body.

use std::sync::Arc;

use delone_geom::Points;
use smallvec::smallvec;

use super::minkowski::power;
use super::{Gauge, Minkowski};
use crate::cell::{Axes, Cell, MAX_AXES, Plane, sign};
use crate::family::{Family, Field, Vector, extents, with_offset};
use crate::filter::{Kernel, Probe};
use crate::{Error, Role};

/// The highest power in the filter, which keeps offsets from 1e-36 to 1e36 within the range of a float.
const MAX_POWER: f64 = 8.0;

/// Powers below this may have been rounded by more than their last bit.
const UNDERFLOW: f64 = 1e-290;

/// The share of a threshold that is set aside for rounding, enough for sums of a million powers.
const ROUNDING: f64 = 1e-9;

pub(crate) struct Scaling {
    sites: Points<'static>,
    bodies: Centred,
    /// The gauge again, if the filter can use its own norm.
    norm: Option<Minkowski>,
    /// The power in the filter.
    exponent: f64,
    /// The largest weight in the filter. The others are stored as shares of it.
    heaviest: f64,
    /// The least ratio of the gauge's norm to the filter's.
    discount: f64,
    eccentricity: f64,
    parameter_bytes: usize,
}

/// The gauges, with every site at the origin.
struct Centred(Arc<dyn Gauge>);

impl Scaling {
    pub(crate) fn minkowski(sites: Points<'static>, norm: Minkowski) -> Result<Self, Error> {
        let bytes = norm.weights.as_deref().map_or(0, size_of_val);
        let mut family = Self::new(sites, Arc::new(norm.clone()), bytes)?;
        family.exponent = norm.exponent.min(MAX_POWER);
        family.discount = (family.sites.dimension() as f64).powf(1.0 / norm.exponent - 1.0 / family.exponent);
        family.heaviest = (0..family.sites.len() as u32).fold(0.0, |most, row| norm.weight(row).max(most));
        family.norm = Some(norm);
        Ok(family)
    }

    pub(crate) fn new(sites: Points<'static>, gauge: Arc<dyn Gauge>, parameter_bytes: usize) -> Result<Self, Error> {
        if let Some(expected) = gauge.dimension().filter(|&expected| expected != sites.dimension()) {
            return Err(Error::Dimension { role: Role::Site, expected, found: sites.dimension() });
        }
        if let Some(parameters) = gauge.site_count().filter(|&count| count != sites.len()) {
            return Err(Error::ParameterCount { sites: sites.len(), parameters });
        }
        let (mut heaviest, mut eccentricity) = (f64::MIN_POSITIVE, 1.0_f64);
        for (inner, outer) in (0..sites.len() as u32).map(|row| gauge.radii(row)) {
            (heaviest, eccentricity) = (heaviest.max(outer.recip()), eccentricity.max(outer / inner));
        }
        let bodies = Centred(gauge);
        Ok(Self { sites, bodies, norm: None, exponent: 2.0, heaviest, discount: 1.0, eccentricity, parameter_bytes })
    }

    /// Refuses a body whose radii are belied by its gauge along an axis.
    pub(crate) fn check_radii(self) -> Result<Self, Error> {
        let mut unit = vec![0.0; self.sites.dimension()];
        for row in 0..self.sites.len() {
            let (inner, outer) = self.bodies.0.radii(row as u32);
            for (axis, side) in (0..unit.len()).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
                unit[axis] = side;
                let reach = self.bodies.0.value(row as u32, &unit).recip();
                unit[axis] = 0.0;
                if !(inner > 0.0 && inner <= reach * (1.0 + ROUNDING) && reach <= outer * (1.0 + ROUNDING)) {
                    return Err(Error::Radii { row, inner, outer });
                }
            }
        }
        Ok(self)
    }

    fn weight(&self, row: u32) -> f64 {
        self.norm.as_ref().map_or_else(|| self.bodies.0.radii(row).1.recip(), |norm| norm.weight(row))
    }

    fn stored(&self, weight: f64) -> f64 {
        let stored = power(weight / self.heaviest * self.discount, self.exponent);
        if stored > UNDERFLOW { stored } else { 0.0 }
    }

    /// The cell as a site sees it.
    fn seen_from(&self, row: u32, cell: &Cell) -> Cell {
        let site = &self.sites[row as usize];
        Cell::new(cell.dimension, |axis| (cell.low[axis] - site[axis], cell.high[axis] - site[axis]))
    }
}

impl Family for Scaling {
    fn sites(&self) -> &Points<'static> {
        &self.sites
    }

    fn value(&self, row: u32, query: &[f64]) -> f64 {
        with_offset(&self.sites[row as usize], query, |offset| self.bodies.0.value(row, offset))
    }

    fn probe<'q>(&self, query: &'q [f64]) -> Probe<'q> {
        let kernel = match self.exponent {
            2.0 => Kernel::Squares,
            3.0 => Kernel::Cubes,
            exponent => Kernel::Powers(exponent),
        };
        Probe {
            is_tight: self.norm.is_some() && !matches!(kernel, Kernel::Powers(_)),
            ..Probe::new(query, kernel, 0.0)
        }
    }

    fn threshold(&self, distance: f64) -> f64 {
        power(distance / self.heaviest, self.exponent) * (1.0 + ROUNDING) + UNDERFLOW
    }

    fn describe_site(&self, row: u32, out: &mut Vec<f64>) {
        out.extend_from_slice(&self.sites[row as usize]);
        out.push(self.stored(self.weight(row)));
    }

    fn describe_box(&self, rows: &[u32], out: &mut Vec<f64>) {
        let extents = extents(self.sites.dimension(), rows.iter().map(|&row| &self.sites[row as usize]));
        out.extend(extents.into_iter().flat_map(<[f64; 2]>::from));
        out.push(self.stored(rows.iter().fold(f64::INFINITY, |least, &row| least.min(self.weight(row)))));
    }

    fn is_uniform(&self) -> bool {
        self.norm.as_ref().is_some_and(|norm| norm.weights.is_none())
    }

    fn centred(&self) -> Option<&dyn Field> {
        Some(&self.bodies)
    }

    fn eccentricity(&self) -> Option<f64> {
        Some(self.eccentricity)
    }

    fn bytes(&self) -> usize {
        size_of_val(self.sites.as_flat()) + self.parameter_bytes
    }
}

impl Field for Scaling {
    fn planes(&self, cell: &Cell, rows: &[u32]) -> Vec<Plane> {
        let (centre, halves) = (cell.centre(), cell.halves());
        rows.iter()
            .map(|&row| with_offset(&self.sites[row as usize], &centre, |at| self.bodies.plane(row, at, &halves)))
            .collect()
    }

    fn roof(&self, cell: &Cell, plane: &Plane) -> Vector {
        with_offset(&self.sites[plane.row as usize], &cell.centre(), |at| {
            self.bodies.heights(plane, at, &cell.halves())
        })
    }

    fn curvature(&self, cell: &Cell, row: u32) -> f64 {
        self.bodies.curvature(&self.seen_from(row, cell), row)
    }
}

impl Centred {
    fn plane(&self, row: u32, centre: &[f64], halves: &Axes) -> Plane {
        let (value, mut slope) = (self.0.value(row, centre), [0.0; MAX_AXES]);
        if value > 0.0 {
            self.0.gradient(row, centre, &mut slope[..centre.len()]);
        }
        Plane::new(row, value, std::array::from_fn(|axis| slope[axis] * halves[axis]), 0.0)
    }

    /// A convex function that is below a plane at the corners of a box is below it throughout.
    fn heights(&self, plane: &Plane, centre: &[f64], halves: &Axes) -> Vector {
        let mut at: Vector = smallvec![0.0; centre.len()];
        let height = |corner| {
            (0..centre.len()).for_each(|axis| at[axis] = centre[axis] + sign(corner, axis) * halves[axis]);
            self.0.value(plane.row, &at) + plane.error
        };
        (0..1 << centre.len()).map(height).collect()
    }
}

impl Field for Centred {
    fn planes(&self, cell: &Cell, rows: &[u32]) -> Vec<Plane> {
        let (centre, halves) = (cell.centre(), cell.halves());
        rows.iter().map(|&row| self.plane(row, &centre[..cell.dimension], &halves)).collect()
    }

    fn roof(&self, cell: &Cell, plane: &Plane) -> Vector {
        self.heights(plane, &cell.centre()[..cell.dimension], &cell.halves())
    }

    fn curvature(&self, cell: &Cell, row: u32) -> f64 {
        self.0.curvature(row, &cell.low[..cell.dimension], &cell.high[..cell.dimension])
    }
}
