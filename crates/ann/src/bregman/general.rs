//! Sites under the divergence of any generator, as the indexes see them.

use std::sync::Arc;

use delone_geom::{Points, kernel};
use smallvec::smallvec;

use super::Generator;
use crate::cell::{Cell, MAX_AXES, Plane};
use crate::family::{Family, Field, Vector, extents};
use crate::filter::{Kernel, Probe};
use crate::{Error, Role};

/// The error allowed to a generator and its gradient, as a share of their magnitudes: four digits lost.
const ROUNDING: f64 = 1e-12;

pub(crate) struct General {
    sites: Points<'static>,
    generator: Arc<dyn Generator>,
    /// The largest entry of a gradient at a site.
    steepest: f64,
}

/// The gradient at a point, which must be in the domain and give finite numbers.
pub(crate) fn gradient_of(generator: &dyn Generator, point: &[f64], role: Role, row: usize) -> Result<Vector, Error> {
    if let Some(expected) = generator.dimension().filter(|&expected| expected != point.len()) {
        return Err(Error::Dimension { role, expected, found: point.len() });
    }
    let is_inside = generator.contains(point) && generator.value(point).is_finite();
    let gradient = is_inside.then(|| gradient(generator, point));
    gradient.filter(|gradient| gradient.iter().all(|x| x.is_finite())).ok_or(Error::Domain { role, row })
}

fn gradient(generator: &dyn Generator, point: &[f64]) -> Vector {
    let mut gradient: Vector = smallvec![0.0; point.len()];
    generator.gradient(point, &mut gradient);
    gradient
}

impl General {
    pub(crate) fn new(sites: Points<'static>, generator: Arc<dyn Generator>) -> Result<Self, Error> {
        let mut steepest = 0.0_f64;
        for (row, site) in sites.iter().enumerate() {
            steepest = steepest.max(kernel::largest_magnitude(&gradient_of(&*generator, site, Role::Site, row)?));
        }
        Ok(Self { sites, generator, steepest })
    }

    /// The generator at a point, and a bound on what rounding costs it and the point's products with gradients.
    fn value_and_margin(&self, point: &[f64]) -> (f64, f64) {
        let value = self.generator.value(point);
        (value, ROUNDING * (value.abs() + self.steepest * point.iter().map(|x| x.abs()).sum::<f64>()))
    }
}

impl Family for General {
    fn sites(&self) -> &Points<'static> {
        &self.sites
    }

    fn check(&self, point: &[f64], role: Role, row: usize) -> Result<(), Error> {
        let is_inside = self.generator.contains(point) && self.generator.value(point).is_finite();
        if is_inside { Ok(()) } else { Err(Error::Domain { role, row }) }
    }

    fn value(&self, row: u32, query: &[f64]) -> f64 {
        self.generator.divergence(query, &self.sites[row as usize])
    }

    fn probe<'q>(&self, query: &'q [f64]) -> Probe<'q> {
        let (value, margin) = self.value_and_margin(query);
        Probe::new(query, Kernel::Anchored, value - margin)
    }

    fn threshold(&self, distance: f64) -> f64 {
        distance * (1.0 + ROUNDING) + f64::MIN_POSITIVE
    }

    fn describe_site(&self, row: u32, out: &mut Vec<f64>) {
        let site = &self.sites[row as usize];
        let (gradient, (value, margin)) = (gradient(&*self.generator, site), self.value_and_margin(site));
        out.extend_from_slice(&gradient);
        out.push(kernel::dot(site, &gradient) - value - margin);
    }

    fn describe_box(&self, rows: &[u32], out: &mut Vec<f64>) {
        let sites = rows.iter().map(|&row| &self.sites[row as usize]);
        let mut mean = vec![0.0; self.sites.dimension()];
        sites.clone().for_each(|site| kernel::add_scaled(&mut mean, 1.0 / rows.len() as f64, site));
        // Only rounding can take the mean out of the domain.
        let anchor = if self.generator.contains(&mean) { &mean[..] } else { &self.sites[rows[0] as usize] };
        let slopes = extents(anchor.len(), sites.map(|site| gradient(&*self.generator, site)));
        out.extend(slopes.into_iter().zip(anchor).flat_map(|((low, high), &x)| [low, high, x]));
        let (value, margin) = self.value_and_margin(anchor);
        out.push(-value - margin);
    }
}

impl Field for General {
    fn planes(&self, cell: &Cell, rows: &[u32]) -> Vec<Plane> {
        let (centre, halves) = (&cell.centre()[..cell.dimension], cell.halves());
        let Ok(here) = gradient_of(&*self.generator, centre, Role::Query, 0) else {
            return rows.iter().map(|&row| Plane::unknown(row)).collect();
        };
        let error = ROUNDING * (kernel::largest_magnitude(&here) + self.steepest) * halves.iter().sum::<f64>();
        let plane = |&row: &u32| {
            let (there, mut slope) = (gradient(&*self.generator, &self.sites[row as usize]), [0.0; MAX_AXES]);
            (0..cell.dimension).for_each(|axis| slope[axis] = (here[axis] - there[axis]) * halves[axis]);
            Plane::new(row, self.value(row, centre), slope, error)
        };
        rows.iter().map(plane).collect()
    }
}
