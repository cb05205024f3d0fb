//! Voronoi poles: the farthest vertex of a site's cell, and the farthest on the other side of the site.
//!
//! The poles of a dense sample of a hypersurface approach its medial axis, which the other Voronoi vertices need not
//! (Amenta and Bern, "Surface reconstruction by Voronoi filtering").

use delone_geom::kernel::{dot, squared_distance};
use delone_geom::{Points, Simplex};
use rayon::prelude::*;

use super::Balls;
use crate::Error;
use crate::survey::{Survey, chord};

/// A pole is used if it is within this many diagonals of its site.
const FARTHEST_POLE: f64 = 4.0;

/// Extra sites this many diagonals away close every cell. The poles that they make are too far off to be used.
const FENCE: f64 = 4.0 * FARTHEST_POLE;

pub(super) fn find(survey: &Survey<'_>) -> Result<Balls, Error> {
    let (count, d) = (survey.sites.rows().len(), survey.points().dimension());
    let mut fenced = survey.points().as_flat().to_vec();
    for (axis, side) in (0..d).flat_map(|axis| [(axis, -FENCE), (axis, FENCE)]) {
        let start = fenced.len();
        fenced.extend_from_within(..d);
        fenced[start + axis] += side * survey.diagonal;
    }
    let points = Points::from_vec(fenced, d)?;
    let triangulation = delone_delaunay::Options::default().with_control(survey.control.clone()).run(&points);
    survey.control.check()?;
    let simplices = triangulation.map_err(|error| Error::NoPoles { reason: error.to_string() })?.simplices();

    // A simplex that is flat to rounding has no centre, and NaN loses every comparison below.
    let mut vertices = vec![f64::NAN; simplices.len() * d];
    let work = vertices.par_chunks_exact_mut(d).zip(simplices.as_flat().par_chunks_exact(simplices.dimension() + 1));
    work.with_min_len(1024).for_each_init(Simplex::default, |simplex, (vertex, sites)| {
        simplex.set(sites.iter().map(|&site| &points[site as usize]));
        if let Some(sphere) = simplex.circumsphere() {
            vertex.copy_from_slice(&sphere.centre);
        }
    });

    // For each site, the squared distance and the place of the farthest vertex that is allowed.
    let farthest = |allowed: &mut dyn FnMut(usize, &[f64]) -> bool| {
        let mut poles: Vec<(f64, &[f64])> = vec![(0.0, &[]); count];
        for (sites, vertex) in simplices.iter().zip(vertices.chunks_exact(d)) {
            for site in sites.iter().map(|&site| site as usize).filter(|&site| site < count) {
                let squared = squared_distance(&points[site], vertex);
                if squared > poles[site].0 && allowed(site, vertex) {
                    poles[site] = (squared, vertex);
                }
            }
        }
        poles
    };
    let first = farthest(&mut |_, _| true);
    let (mut to_pole, mut to_vertex) = (vec![0.0; d], vec![0.0; d]);
    let second = farthest(&mut |site, vertex| {
        chord(&points[site], first[site].1, &mut to_pole);
        chord(&points[site], vertex, &mut to_vertex);
        dot(&to_pole, &to_vertex) < 0.0
    });

    let mut balls = Balls { centres: Vec::new(), radii: vec![f64::INFINITY; count] };
    for (site, (squared, pole)) in first.into_iter().enumerate().chain(second.into_iter().enumerate()) {
        if squared > 0.0 && squared.sqrt() <= FARTHEST_POLE * survey.diagonal {
            balls.centres.extend_from_slice(pole);
            balls.radii[site] = balls.radii[site].min(squared.sqrt());
        }
    }
    Ok(balls)
}
