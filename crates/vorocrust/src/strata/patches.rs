//! The distance from a point of a surface to the nearest one that is not co-smooth with it.
//!
//! Each node of the surface's hierarchy knows its patch, if it has only one, and a box round its normals. A search
//! passes over the nodes that are co-smooth as a whole, so its cost does not depend on how finely a patch is cut.

use delone_spatial::Bounds;
use smallvec::SmallVec;

use super::{Angle, Features};
use crate::domain::Domain;
use crate::frame::Vector;
use crate::shape::{area_vector, centroid, nearest_on_triangle};

/// A patch, or `None` for several, and a box round the normals.
type Summary = (Option<u32>, Bounds);

#[derive(Debug)]
pub(crate) struct Patches<'a> {
    pub(crate) domain: &'a Domain,
    pub(crate) features: Features,
    summaries: Vec<Summary>,
}

impl<'a> Patches<'a> {
    pub(super) fn new(domain: &'a Domain, features: Features) -> Self {
        let summaries = domain.surface.tree.summarise(
            |triangle| {
                (Some(features.patches[triangle as usize]), Bounds::around([features.normals[triangle as usize]]))
            },
            |a: Summary, b| (a.0.filter(|_| a.0 == b.0), a.1.join(&b.1)),
        );
        Self { domain, features, summaries }
    }

    /// The normal at a point of a triangle, blended from those at its corners. The paper smooths the patches, and this
    /// gives the same steady sizes without moving them. A blend of normals within the angle of another is within it too.
    fn normal_at(&self, point: Vector, triangle: u32) -> Vector {
        let ([a, b, c], normals) =
            (self.domain.surface.corners(triangle), self.features.corner_normals[triangle as usize]);
        let weights = [[b, c], [c, a], [a, b]].map(|[from, to]| area_vector([point, from, to]).norm());
        (normals[0] * weights[0] + normals[1] * weights[1] + normals[2] * weights[2]).normalize()
    }

    /// Where the blended normal has turned by the angle from `normal`, on the way from a point of a triangle to its
    /// centroid. The triangle's own normal, which has turned that far, stands for its middle and not for its rim.
    fn first_turned(&self, from: Vector, triangle: u32, normal: &Vector, angle: Angle) -> Vector {
        let start = self.normal_at(from, triangle).dot(normal);
        let end = self.features.normals[triangle as usize].dot(normal);
        let share = if start > angle.cosine { (start - angle.cosine) / (start - end) } else { 0.0 };
        from.lerp(&centroid(self.domain.surface.corners(triangle)), share)
    }

    /// The squared distance, up to `limit`, to the nearest triangle that is co-smooth with none of those that the point
    /// is on. This is the relaxed test of 6.2.4: one patch, normals within the angle, and a direction that is within
    /// the angle of the tangent plane.
    pub(super) fn clearance(&self, point: Vector, own: impl Iterator<Item = u32>, angle: Angle, limit: f64) -> f64 {
        let plane =
            |triangle: u32| (self.features.patches[triangle as usize], self.features.normals[triangle as usize]);
        let mut planes = SmallVec::<[(u32, Vector); 4]>::new();
        for (patch, normal) in own.map(|triangle| (plane(triangle).0, self.normal_at(point, triangle))) {
            // One plane stands for all those near it, so that the tip of a fine cone has few.
            if !planes.iter().any(|kept| kept.0 == patch && 1.0 - kept.1.dot(&normal) < (1.0 - angle.cosine) / 64.0) {
                planes.push((patch, normal));
            }
        }
        let enters = |node: usize, bounds: &Bounds| {
            let (only_patch, normals) = &self.summaries[node];
            !planes.iter().any(|(patch, normal)| {
                *only_patch == Some(*patch) && span(normals, normal).0 >= angle.cosine && {
                    let ((low, high), level) = (span(bounds, normal), point.dot(normal));
                    angle.is_aligned((high - level).max(level - low), bounds.squared_distance(point.into()).sqrt())
                }
            })
        };
        let measure = |triangle: u32| {
            let (nearest, other) = (nearest_on_triangle(point, self.domain.surface.corners(triangle)), plane(triangle));
            let (step, mut reach) = (nearest - point, 0.0f64);
            for (_, normal) in planes.iter().filter(|plane| plane.0 == other.0) {
                if angle.is_aligned(step.dot(normal).abs(), step.norm()) {
                    if normal.dot(&other.1) >= angle.cosine {
                        return limit;
                    }
                    reach = reach.max((self.first_turned(nearest, triangle, normal, angle) - point).norm_squared());
                }
            }
            reach.max(step.norm_squared())
        };
        self.domain.surface.tree.nearest(point.into(), limit, enters, measure).map_or(limit, |found| found.1)
    }
}

/// The least and the greatest product of a direction with a point of a box.
#[inline]
fn span(bounds: &Bounds, direction: &Vector) -> (f64, f64) {
    let (min, max) = (Vector::from(bounds.min), Vector::from(bounds.max));
    let (middle, reach) = ((min + max).dot(direction) / 2.0, (max - min).dot(&direction.abs()) / 2.0);
    (middle - reach, middle + reach)
}
