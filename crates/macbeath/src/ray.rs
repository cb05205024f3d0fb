//! Ray shooting from any inner point.
//!
//! The gauge is convex along the ray, so Newton's method finds where it is 1: from a point beyond the body, go back to
//! the plane of the facet that the hierarchy gives for it, until the hierarchy accepts the point. From the centre, one
//! step does it.
//!
//! Invariant: after the first step the point is on the plane of a facet, and so never before the true exit.

use delone_geom::kernel::dot;

use crate::canonical::FAR;
use crate::dense::norm;
use crate::membership::{Engine, Proof};
use crate::{Error, MAX_DIMENSION, Membership};

/// Where a ray leaves the polytope.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Exit {
    /// The point is the origin plus this multiple of the direction.
    pub parameter: f64,
    /// The row of the half-space on whose boundary it lies.
    pub half_space: u32,
    /// Whether any step needed the exact test. Never so under a scan.
    pub is_exact_fallback: bool,
}

impl Membership {
    /// A point of the ray that is not before its exit, and is within ε diameters of the polytope. Under a scan it is
    /// the exit itself. Nothing is allocated.
    ///
    /// The origin must be a point that is accepted. From the polytope's centre the point is also within ε diameters of
    /// the exit; a ray that grazes the boundary may go farther.
    ///
    /// ```
    /// use delone_geom::Aabb;
    /// use delone_macbeath::{Method, Options, Polytope};
    ///
    /// let square = Polytope::new(&Aabb::new([0.0; 2], [4.0; 2])?.half_spaces())?;
    /// let exit = Options::default().with_method(Method::Macbeath).run(&square)?.shoot(&[1.0, 1.0], &[2.0, 1.0])?;
    /// assert!(exit.half_space == 1 && (exit.parameter - 1.5).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn shoot(&self, origin: &[f64], direction: &[f64]) -> Result<Exit, Error> {
        let (form, [mut start, mut along, mut point]) = (&self.form, [[0.0; MAX_DIMENSION]; 3]);
        let start = form.locate("the origin", origin, &mut start)?;
        form.frame.check("the direction", direction)?;
        if direction.iter().all(|&x| x == 0.0) {
            return Err(Error::OutOfRange { what: "the length of the direction", value: 0.0, range: "above 0" });
        }
        let (proof, mut is_exact_fallback) = self.prove(start);
        if let Proof::Violated(row) = proof {
            return Err(Error::NotInside { what: "the origin", row });
        }
        let (along, point) = (&mut along[..start.len()], &mut point[..start.len()]);
        along.copy_from_slice(direction);
        let unit = form.turn(along, 1.0);
        let (mut distance, mut half_space) = (FAR * form.radius + norm(start), 0);
        while distance > 0.0 {
            (0..start.len()).for_each(|j| point[j] = start[j] + distance * along[j]);
            let Some(facet) = self.blocking(point, &mut is_exact_fallback) else { break };
            let polar = form.facets.polar(facet);
            // An origin that is accepted may be just beyond the plane, and is then the answer itself.
            let slack = 1.0 - dot(polar, start);
            let nearer = if slack > 0.0 { slack / dot(polar, along) } else { 0.0 };
            if !(0.0..distance).contains(&nearer) {
                break;
            }
            (distance, half_space) = (nearer, facet);
        }
        Ok(Exit { parameter: distance * unit, half_space, is_exact_fallback })
    }

    /// A facet that a canonical point violates nearly the most, unless the point can be accepted.
    fn blocking(&self, u: &[f64], is_exact_fallback: &mut bool) -> Option<u32> {
        let bound = 1.0 + self.form.rounding;
        if let Engine::Hierarchy(hierarchy) = &self.engine {
            let visit = hierarchy.graph.descend(u, |_| false);
            if visit.ceiling.is_finite() {
                return (visit.ceiling > hierarchy.accepted(bound))
                    .then(|| hierarchy.graph.facets[visit.node as usize]);
            }
            *is_exact_fallback = true;
        }
        self.form.facets.highest(u, bound, |_| true).map(|(facet, _)| facet)
    }
}
