//! Rules out the sites that another site beats throughout a cell.
//!
//! A function is above its tangent plane, and a rival's function minus that plane is convex, so a comparison at the
//! corners holds for the cell. This needs no smoothness, and so it stands where admissibility fails.

use crate::cell::{Cell, Plane};
use crate::family::{Field, Vector};

/// Up to this many candidates are compared with several rivals. More are compared with the best alone.
const FEW: usize = 128;

/// The rivals that are worth their cost.
const RIVALS: usize = 8;

/// The heights of a site's function at the corners.
struct Roof {
    heights: Vector,
    lowest: f64,
    highest: f64,
}

impl Roof {
    fn new(field: &dyn Field, cell: &Cell, plane: &Plane) -> Self {
        let mut heights = field.roof(cell, plane);
        heights.iter_mut().filter(|height| height.is_nan()).for_each(|height| *height = f64::INFINITY);
        let lowest = heights.iter().fold(f64::INFINITY, |a, &b| a.min(b));
        let highest = heights.iter().fold(f64::NEG_INFINITY, |a, &b| a.max(b));
        Self { heights, lowest, highest }
    }

    /// Whether this site is everywhere at most `slack` times as far as that of the plane.
    fn beats(&self, plane: &Plane, slack: f64) -> bool {
        let floor = slack * plane.floor();
        let is_below = |(corner, &height): (usize, &f64)| height < slack * (plane.at_corner(corner) - plane.error);
        self.highest < floor || (self.lowest < floor && self.heights.iter().enumerate().all(is_below))
    }
}

/// The planes of the sites that may be the very nearest somewhere in the cell. There is at least one.
pub(super) fn candidates(field: &dyn Field, cell: &Cell, rows: &[u32]) -> Vec<Plane> {
    let mut planes = field.planes(cell, rows);
    if let Some(&best) = planes.iter().min_by(|a, b| a.value.total_cmp(&b.value)) {
        let roof = Roof::new(field, cell, &best);
        planes.retain(|plane| plane.row == best.row || !roof.beats(plane, 1.0));
    }
    if planes.len() <= FEW {
        planes.sort_by(|a, b| a.value.total_cmp(&b.value));
        let mut roofs: Vec<Roof> = Vec::new();
        planes.retain(|plane| {
            let stays = !roofs.iter().any(|roof| roof.beats(plane, 1.0));
            if stays && roofs.len() < RIVALS {
                roofs.push(Roof::new(field, cell, plane));
            }
            stays
        });
    }
    planes
}

/// At most `length` rows of which one is within 1+ε of the nearest, at each point of the cell, if they can be found.
///
/// The slack is spent once: each site that is left out is beaten by one that is listed.
pub(super) fn shortlist(field: &dyn Field, cell: &Cell, planes: &[Plane], eps: f64, length: usize) -> Option<Vec<u32>> {
    let (mut rest, mut rows): (Vec<&Plane>, _) = (planes.iter().collect(), Vec::new());
    while let Some(&best) = rest.iter().min_by(|a, b| a.value.total_cmp(&b.value)) {
        // A long list that the first rival hardly shortens is not worth a pass for each of the others.
        let is_hopeless = rows.len() == 1 && rest.len() > FEW.max(length) && best.floor() <= 0.0;
        if rows.len() == length || is_hopeless {
            return None;
        }
        let roof = Roof::new(field, cell, best);
        rest.retain(|plane| plane.row != best.row && !roof.beats(plane, 1.0 + eps));
        rows.push(best.row);
    }
    Some(rows)
}
