//! Conforming Voronoi meshes of the plane (Abdelkader, "Adaptive sampling for geometric approximation", 6.2.11).
//!
//! An outline is a set of corners and creases without patches, and is protected by the same balls. The two points where
//! consecutive circles cross are seeds, one on each side.
//!
//! Invariant: every circle has at least three seeds on it and none in it, so its centre is a Voronoi vertex.

mod links;

use delone_geom::Outline;
use links::{Allowance, Link};

use crate::balls::Balls;
use crate::crust::{Crust, Facet, NO_BALL, Seed, name_patches};
use crate::domain::Domain;
use crate::stopwatch::Stopwatch;
use crate::strata::{Angle, Strata};
use crate::{Error, Meshing, Options, Refinement};

impl Options {
    /// Meshes every area that an outline encloses, but for its holes. Inner segments become edges of the mesh.
    ///
    /// ```
    /// use delone_geom::{Outline, Points};
    ///
    /// // A square with a crack in it.
    /// let vertices = Points::from_rows([[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0], [0.5, 0.5], [1.5, 1.0]])?;
    /// let outline = Outline::new(vertices, vec![[0, 1], [1, 2], [2, 3], [3, 0], [4, 5]])?;
    /// let meshing = delone_vorocrust::Options::default().with_size(0.1).run_outline(&outline)?;
    /// assert!(meshing.is_valid());
    /// assert!((meshing.mesh().region_volumes()[0] - 4.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn run_outline(&self, outline: &Outline) -> Result<Meshing, Error> {
        self.check(2)?;
        let mut watch = Stopwatch::start();
        let (domain, cleaning) = Domain::of_outline(outline, self)?;
        watch.lap("input");
        let (surface, allowance) = (&domain.surface, Allowance::new(&domain, self));
        let edges = Vec::from_iter(surface.triangles.iter().map(|&[from, to, _]| [from, to]));
        let (corners, angle) = (corners(&domain, &allowance), Angle::from_degrees(self.angle));
        let strata = Strata::of_outline(&surface.vertices, &edges, &domain.sides, corners, angle);
        self.mesh(&domain, cleaning, &strata, watch, |balls| {
            let (links, rounds) = links::refine(balls, &domain, &allowance)?;
            Ok((crust(balls, &links, &domain), Refinement::of(balls, rounds, 0, &[])))
        })
    }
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

fn crust(balls: &Balls<'_>, links: &[Link], domain: &Domain) -> Crust {
    let (creases, circles) = (&balls.strata.creases, &balls.union.overlaps.balls);
    let (mut seeds, mut facets) = (Vec::with_capacity(2 * links.len()), Vec::with_capacity(links.len()));
    let first_edges = creases.creases.iter().map(|crease| creases.segments[crease.segments.start as usize].edge);
    let groups = Vec::from_iter(first_edges.map(|edge| domain.groups[edge as usize]));
    let (patches, patch_names) = name_patches(&groups, &domain.group_names);
    for link in links {
        let (ends, sides) = (link.balls.map(|ball| circles[ball as usize]), link.sides(balls, domain));
        let (segment, [a, b]) = (&creases.segments[link.segments[0] as usize], link.balls);
        let patch = patches[segment.crease as usize];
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
    Crust { balls: circles.clone(), seeds, facets, patch_names, region_names: domain.region_names.clone() }
}
