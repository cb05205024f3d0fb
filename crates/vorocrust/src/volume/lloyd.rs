//! Lloyd's steps toward a centroidal Voronoi tessellation (Du, Faber and Gunzburger, "Centroidal Voronoi
//! tessellations: applications and algorithms").
//!
//! With the density r^-(d + 2), the cells of such a tessellation are as wide as the radius r, so the grading stays. The
//! density, the fixed seeds and the balls are what [`delone_delaunay::diagram::Lloyd`] has no place for.
//!
//! Invariant: a seed moves within its own cell, and so within its region, and never into a ball.

use delone_geom::Control;
use rayon::prelude::*;

use super::dual::{Dual, Scratch};
use super::field::Field;
use super::vertices::Vertices;
use super::{Seeds, in_order};
use crate::Error;
use crate::crust::Crust;
use crate::frame::Vector;

/// Each step costs a triangulation. The first few do most of the good.
const STEPS: usize = 8;

/// How near a moving seed may come to the centre of a ball, in radii, and so to the seeds on it.
const CLEARANCE: f64 = 1.2;

/// The seeds that one thread takes at a time.
const CHUNK: usize = 512;

pub(super) fn relax(seeds: &mut Seeds, field: &Field, control: &Control) -> Result<(), Error> {
    let (frame, first) = (field.space.frame, seeds.first_free as u32);
    // The cells of free seeds touch none outside, so those can be left out of the triangulation.
    let rows = Vec::from_iter((0..seeds.points.len()).filter(|&row| seeds.regions[row] > 0));
    let first_free = rows.partition_point(|&row| row < first as usize) as u32;
    if first_free as usize == rows.len() {
        return Ok(());
    }
    let (stage, no_crust) = (control.stage("relaxing the interior", STEPS), Crust::default());
    for _ in 0..STEPS {
        let points = Vec::from_iter(rows.iter().map(|&row| seeds.points[row]));
        let dual = Dual::new(&points, |row| row >= first_free, frame, &control.clone().with_progress(|_| ()))?;
        let vertices = Vertices::new(&dual, &no_crust, frame);
        let row_of = |seed: usize| rows[dual.rows[seed] as usize];
        let radii = in_order(dual.wanted, |seed| field.radius(dual.points[seed], seeds.regions[row_of(seed)]))?;
        let chunks = (0..dual.wanted).into_par_iter().step_by(CHUNK).map(|at| at..dual.wanted.min(at + CHUNK));
        let moved = chunks.flat_map_iter(|chunk| {
            let (mut scratch, dual, vertices, radii) = (Scratch::default(), &dual, &vertices, &radii);
            chunk.filter(|&seed| !dual.is_unbounded[seed]).filter_map(move |seed| {
                let step = to_centroid(dual, vertices, radii, seed as u32, &mut scratch);
                let mut places = [1.0, 0.5].into_iter().map(|share| dual.points[seed] + step * share);
                places
                    .find(|&place| place.x.is_finite() && field.is_clear(place, CLEARANCE, 0.0))
                    .map(|place| (seed, place))
            })
        });
        moved.collect::<Vec<_>>().into_iter().for_each(|(seed, place)| seeds.points[row_of(seed)] = place);
        stage.advance(1)?;
    }
    Ok(())
}

/// From a seed to the centroid of its cell, with the density of each face's pyramid taken at the centroid of that.
fn to_centroid(dual: &Dual, vertices: &Vertices, radii: &[f64], seed: u32, scratch: &mut Scratch) -> Vector {
    let (origin, d) = (dual.points[seed as usize], dual.dimension);
    let (mut mass, mut moment) = (0.0, Vector::zeros());
    dual.faces(seed, 0, scratch, |other, ring| {
        // That centroid is d / (d + 1) of the way to the face, which is half way to the neighbour.
        let ratio = radii.get(other as usize).map_or(1.0, |radius| radius / radii[seed as usize]);
        let density = (1.0 + (ratio - 1.0) * d as f64 / (2 * d + 2) as f64).powi(-(d as i32 + 2));
        let corner = |at: usize| vertices.of(ring[at]) - origin;
        let (first, mut last) = (corner(0), corner(1));
        let mut add = |volume: f64, corners: Vector| {
            mass += density * volume;
            moment += corners * (density * volume);
        };
        if d == 2 {
            add(first.cross(&last).z, first + last);
        }
        for next in (2..ring.len()).map(corner) {
            add(first.cross(&last).dot(&next), first + last + next);
            last = next;
        }
    });
    moment / (mass * (d + 1) as f64)
}
