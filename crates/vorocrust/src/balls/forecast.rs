//! Estimates how many balls a stratum will take, before any is placed on it.

use rand::RngExt;

use super::{Balls, DEEP};
use crate::Error;
use crate::crust::Ball;
use crate::shape::area_vector;
use crate::strata::{Element, Stratum};

/// The density of balls has rare, very high values, so the estimate is the median of several means.
const BATCHES: usize = 5;
const SAMPLES: usize = 48;

impl Balls<'_> {
    /// The integral of the density that the sizes imply, by random samples. Grading can only add to it.
    pub(super) fn forecast(&mut self, stratum: Stratum) -> Result<f64, Error> {
        let (creases, surface) = (&self.strata.creases, self.strata.patches().map(|patches| &patches.domain.surface));
        // Random packings jam at these numbers of points for each unit of their least distance, or of its square.
        let (measures, dimension, density): (Vec<f64>, _, _) = match (stratum, surface) {
            (Stratum::Patch, Some(surface)) => (
                (0..surface.triangles.len() as u32).map(|at| area_vector(surface.corners(at)).norm()).collect(),
                2,
                0.70,
            ),
            (Stratum::Crease, _) => {
                (creases.segments.iter().map(|at| (at.ends[1] - at.ends[0]).norm()).collect(), 1, 0.75)
            }
            _ => return Ok(0.0),
        };
        let running = measures.iter().scan(0.0, |sum, measure| {
            *sum += measure;
            Some(*sum)
        });
        let running: Vec<f64> = running.collect();
        let Some(&total) = running.last() else { return Ok(0.0) };
        let (mut means, mut near) = ([0.0; BATCHES], Vec::new());
        for sample in 0..BATCHES * SAMPLES {
            let [choice, u, v]: [f64; 3] = self.random.random();
            let index = running.partition_point(|&sum| sum < choice * total) as u32;
            let point = match surface.filter(|_| stratum == Stratum::Patch).map(|surface| surface.corners(index)) {
                Some([a, b, c]) => a.lerp(&b.lerp(&c, v), u.sqrt()),
                None => creases.segments[index as usize].ends[0].lerp(&creases.segments[index as usize].ends[1], u),
            };
            self.gather(stratum, Ball { centre: point, radius: 0.0 }, 0, &mut near);
            if near.is_empty() {
                let size = self.room(point, Element { stratum, index })?;
                means[sample % BATCHES] += total * density / (DEEP * size).powi(dimension) / SAMPLES as f64;
            }
        }
        means.sort_by(f64::total_cmp);
        Ok(means[BATCHES / 2])
    }
}
