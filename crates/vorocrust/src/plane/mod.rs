//! Conforming Voronoi meshes of the plane (Abdelkader, "Adaptive sampling for geometric approximation", 6.2.11).
//!
//! An outline is a set of corners and creases without patches, and is protected by the same balls. The two points where
//! consecutive circles cross are seeds, one on each side.
//!
//! Invariant: every circle has at least three seeds on it and none in it, so its centre is a Voronoi vertex.

mod links;

use links::{Allowance, Link};

use crate::balls::Balls;
use crate::crust::{Crust, Facet, NO_BALL, Seed};
use crate::domain::Domain;
use crate::size::Sizes;
use crate::strata::{Angle, Strata};
use crate::{Error, Options};

/// The circles along an outline, and the seeds on them.
pub(crate) fn crust(domain: &Domain, sizes: &Sizes, options: &Options) -> Result<Crust, Error> {
    let (surface, allowance) = (&domain.surface, Allowance::new(domain, options));
    let edges = Vec::from_iter(surface.triangles.iter().map(|&[from, to, _]| [from, to]));
    let (corners, angle) = (corners(domain, &allowance), Angle::from_degrees(options.angle));
    let strata = Strata::of_outline(&surface.vertices, &edges, &domain.sides, corners, angle);
    let mut balls = Balls::new(&strata, sizes, domain.frame, options)?;
    let links = links::refine(&mut balls, domain, &allowance, options)?;
    Ok(seeds(&balls, &links, domain))
}

/// The vertices to keep whatever their angle: where the group changes, and where only circles far smaller than the
/// segments could round off the bend within the tolerance.
fn corners(domain: &Domain, allowance: &Allowance) -> Vec<bool> {
    let (vertices, mut is_corner) = (&domain.surface.vertices, domain.surface.changes_of_group(&domain.groups));
    let mut first_step = vec![None; vertices.len()];
    for (&[a, b, _], &sides) in domain.surface.triangles.iter().zip(&domain.sides) {
        for (own, other) in [(a as usize, b as usize), (b as usize, a as usize)] {
            let step = vertices[other] - vertices[own];
            let first = *first_step[own].get_or_insert(step);
            // The distance of a chord that reaches a quarter of the way along the shorter segment.
            let depth = first.cross(&step).norm() / first.norm().max(step.norm()) / 8.0;
            is_corner[own] |= depth > allowance.distance.min(allowance.mean_distance(sides)) + domain.frame.rounding();
        }
    }
    is_corner
}

fn seeds(balls: &Balls<'_>, links: &[Link], domain: &Domain) -> Crust {
    let (creases, circles) = (&balls.strata.creases, &balls.union.overlaps.balls);
    let (mut seeds, mut facets) = (Vec::with_capacity(2 * links.len()), Vec::with_capacity(links.len()));
    for link in links {
        let (ends, sides) = (link.balls.map(|ball| circles[ball as usize]), link.sides(balls, domain));
        let (segment, [a, b]) = (&creases.segments[link.segments[0] as usize], link.balls);
        let patch = if domain.group_names.is_empty() { segment.crease } else { domain.groups[segment.edge as usize] };
        facets.push(Facet { seeds: [0, 1].map(|side| seeds.len() as u32 + side), patch });
        let positions = links::crossings(ends).expect("refinement ends only when consecutive circles cross");
        seeds.extend([0, 1].map(|side| Seed {
            position: positions[side],
            balls: [a, b, NO_BALL],
            region: sides[side],
        }));
        // At a free end, a third seed straight ahead stops the edge at the centre.
        for (ball, own, other) in [(a, ends[0], ends[1]), (b, ends[1], ends[0])] {
            if creases.corners.get(ball as usize).is_some_and(|corner| corner.segments.len() == 1) {
                let position = own.centre + (own.centre - other.centre).normalize() * own.radius;
                seeds.push(Seed { position, balls: [ball, NO_BALL, NO_BALL], region: sides[0] });
            }
        }
    }
    let mut patch_names = domain.group_names.clone();
    if patch_names.is_empty() {
        patch_names.extend((1..=creases.creases.len()).map(|number| format!("patch{number}")));
    }
    Crust { balls: circles.clone(), seeds, facets, patch_names, region_names: domain.region_names.clone() }
}
