//! Shrinks balls until the facets are within the tolerance of the input, both ways, and the regions have their volumes.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Error;
use crate::balls::Balls;
use crate::crust::Ball;
use crate::domain::Surface;
use crate::frame::Vector;
use crate::shape::{area_vector, cone_volume};
use crate::strata::{Patches, Stratum};
use crate::validate::{VOLUME_FACTOR, farthest, task_length};

/// The error in a region's volume that refinement aims below, in tolerances: a little less than the validator allows.
const VOLUME_ERROR: f64 = 0.97 * VOLUME_FACTOR;

pub(super) struct Accuracy<'a> {
    patches: &'a Patches<'a>,
    tolerance: f64,
    /// The tolerance as a length, less what rounding the result may add.
    limit: f64,
    /// The distance from each facet so far to the input. Centres never move, so it is measured once.
    distances: FxHashMap<[u32; 3], f64>,
}

impl<'a> Accuracy<'a> {
    pub(super) fn new(patches: &'a Patches<'a>, tolerance: f64) -> Self {
        let (domain, rounding) = (patches.domain, patches.domain.frame.rounding());
        let limit = (0.99 * tolerance * domain.diagonal - 4.0 * rounding).max(16.0 * rounding);
        Self { patches, tolerance, limit, distances: FxHashMap::default() }
    }

    /// Shrinks the balls of those facets that are too far from the input.
    pub(super) fn check_facets(&mut self, balls: &mut Balls, facets: &[[u32; 3]]) -> Result<(), Error> {
        let new: Vec<[u32; 3]> = facets.iter().copied().filter(|facet| !self.distances.contains_key(facet)).collect();
        let measure = |&facet| (facet, farthest(corners(balls, facet), &self.patches.domain.surface, self.limit).0);
        self.distances.extend(Vec::from_par_iter(new.par_iter().with_min_len(8).with_max_len(64).map(measure)));
        let excesses = facets.iter().map(|&facet| (facet, self.distances[&facet] / self.limit));
        shrink_facets(balls, excesses.filter(|facet| facet.1 > 1.0).collect())
    }

    /// Checks what only the finished surface shows, and shrinks balls where it falls short.
    pub(super) fn check_surface(&self, balls: &mut Balls, facets: &[[u32; 3]]) -> Result<(), Error> {
        let excesses = self.volume_excesses(balls, facets);
        if !excesses.is_empty() {
            return shrink_facets(balls, excesses);
        }
        let input = &self.patches.domain.surface;
        let mesh = Surface::new(balls.union.overlaps.balls.iter().map(|ball| ball.centre).collect(), facets.to_vec());
        let triangles = (0..input.triangles.len() as u32).into_par_iter().with_max_len(task_length(input, &mesh));
        let far = triangles.map(|at| farthest(input.corners(at), &mesh, self.limit)).filter(|far| far.0 > self.limit);
        let (mut near, mut targets) = (Vec::new(), Vec::new());
        for (distance, centre) in Vec::from_par_iter(far) {
            near.clear();
            for stratum in [Stratum::Corner, Stratum::Crease, Stratum::Patch] {
                balls.union.gather(stratum, Ball { centre, radius: 0.0 }, 1.0, usize::MAX, &mut near);
            }
            targets.extend(near.iter().map(|&ball| (ball, share(distance / self.limit) * balls.union.size(ball))));
        }
        targets.into_iter().for_each(|(ball, size)| balls.union.shrink(ball, size));
        Ok(())
    }

    /// The facets to refine for the sake of a region whose volume is off, each with how many times too far it is.
    fn volume_excesses(&self, balls: &Balls, facets: &[[u32; 3]]) -> Vec<([u32; 3], f64)> {
        let domain = self.patches.domain;
        let sides: Vec<[u32; 2]> = facets.par_iter().with_min_len(256).map(|&facet| self.sides(balls, facet)).collect();
        // For each region: an apex near it, its volume, and the sums of area times distance and times its square.
        let mut sums = vec![(None, 0.0, 0.0, 0.0); domain.volumes.len() + 1];
        for (facet, sides) in facets.iter().zip(&sides).filter(|(_, sides)| sides[0] != sides[1]) {
            let (corners, distance) = (corners(balls, *facet), self.distances[facet]);
            let weight = area_vector(corners).norm() * distance;
            for (region, sign) in sides.iter().zip([-1.0, 1.0]) {
                let (apex, volume, first, second) = &mut sums[*region as usize];
                *volume += sign * cone_volume(3, *apex.get_or_insert(corners[0]), corners);
                (*first, *second) = (*first + weight, *second + weight * distance);
            }
        }
        let limit = |(region, &(_, volume, first, second)): (usize, &(_, f64, f64, f64))| {
            let wanted = *domain.volumes.get(region.wrapping_sub(1))?;
            let excess = (volume / wanted - 1.0).abs() / (VOLUME_ERROR * self.tolerance);
            // The facets that are farther than the mean, by their share in the error, make about half of it.
            (excess > 1.0 && second > first * 16.0 * domain.frame.rounding()).then(|| second / first / excess)
        };
        let limits: Vec<f64> = sums.iter().enumerate().map(|sum| limit(sum).unwrap_or(f64::INFINITY)).collect();
        let excess = |(facet, sides): (&[u32; 3], &[u32; 2])| {
            (*facet, self.distances[facet] / limits[sides[0] as usize].min(limits[sides[1] as usize]))
        };
        facets.iter().zip(&sides).map(excess).filter(|facet| facet.1 > 1.0).collect()
    }

    /// The region in front of a facet and the one behind it, from the triangle that the smallest patch ball is on.
    fn sides(&self, balls: &Balls, facet: [u32; 3]) -> [u32; 2] {
        let (domain, union) = (self.patches.domain, &balls.union);
        let on_patch = facet.into_iter().filter(|&ball| union.stratum(ball) == Stratum::Patch);
        let triangles = on_patch.map(|ball| union.elements[ball as usize].index);
        let (normal, features) = (area_vector(corners(balls, facet)), &self.patches.features);
        let Some(first) = triangles.clone().next() else { return [0, 0] };
        let mean: Vector = triangles.map(|triangle| features.normals[triangle as usize]).sum();
        let is_flipped = features.normals[first as usize].dot(&area_vector(domain.surface.corners(first))) < 0.0;
        let [front, back] = domain.sides[first as usize];
        if (normal.dot(&mean) < 0.0) == is_flipped { [front, back] } else { [back, front] }
    }
}

fn corners(balls: &Balls, facet: [u32; 3]) -> [Vector; 3] {
    facet.map(|ball| balls.union.ball(ball).centre)
}

/// The share of its size that a ball keeps, where the surface is `excess` times too far. Distance falls as the square of
/// the size. A large step would be wasted where the facet was only unlucky.
fn share(excess: f64) -> f64 {
    (0.92 / excess.sqrt()).max(0.4)
}

fn shrink_facets(balls: &mut Balls, excesses: Vec<([u32; 3], f64)>) -> Result<(), Error> {
    // On a curved patch, and along an edge that is not sharp, a facet turns into about as many as its excess.
    balls.options.admit(excesses.iter().map(|facet| facet.1).sum(), "the tolerance")?;
    let largest = |facet: [u32; 3]| facet.iter().fold(0.0f64, |largest, &ball| largest.max(balls.union.size(ball)));
    let targets: Vec<_> = excesses.into_iter().map(|(facet, excess)| (facet, share(excess) * largest(facet))).collect();
    for (facet, size) in targets {
        facet.into_iter().for_each(|ball| balls.union.shrink(ball, size));
    }
    Ok(())
}
