//! Finds two faces that meet anywhere but in a vertex or an edge that they share.
//!
//! Every decision is an exact sign. Two triangles meet only if a side of one meets the other; if they share one vertex,
//! they meet elsewhere only if a side opposite that vertex does.

use delone_geom::{Cancelled, Control, Partition};
use delone_predicates::Sign;
use delone_spatial::Bounds;
use rayon::prelude::*;

use super::Surface;
use super::exact::{segments_meet, shadow, side_of, turn};
use crate::Contact;
use crate::frame::Vector;
use crate::shape::{area_vector, nearest_on_triangle};

/// The faces in one parallel task.
const BLOCK: usize = 1 << 10;

pub(super) struct Crossing {
    pub(super) faces: [u32; 2],
    pub(super) contact: Contact,
    pub(super) place: Vector,
}

/// The crossing of the least pair of faces.
pub(super) fn first(surface: &Surface, dimension: usize, control: &Control) -> Result<Option<Crossing>, Cancelled> {
    let count = surface.triangles.len();
    let boxes: Vec<Bounds> = (0..count as u32).map(|face| Bounds::around(surface.corners(face))).collect();
    let first_with = |face: u32| {
        let (own, bounds, mut found) = (Figure::new(surface, face), &boxes[face as usize], None::<Crossing>);
        let meet = |other: u32| {
            if other > face && boxes[other as usize].meets(bounds) && found.as_ref().is_none_or(|f| other < f.faces[1])
            {
                let (vertices, corners) = (surface.triangles[other as usize], surface.corners(other));
                let met =
                    if dimension == 2 { own.meets_segment(vertices, corners) } else { own.meets(vertices, corners) };
                if let Some((contact, place)) = met {
                    found = Some(Crossing { faces: [face, other], contact, place });
                }
            }
        };
        surface.tree.visit(|node| node.meets(bounds), meet);
        found
    };
    let stage = control.stage("checking the input", count);
    let in_block = |start: usize| {
        let end = count.min(start + BLOCK);
        stage.advance(end - start).map(|()| (start as u32..end as u32).find_map(first_with)).transpose()
    };
    (0..count).into_par_iter().step_by(BLOCK).find_map_first(in_block).transpose()
}

/// Whether one of the faces lies on a sheet: a piece, joined by edges that have two faces, with a free edge.
pub(super) fn is_on_sheet(surface: &Surface, faces: [u32; 2]) -> bool {
    let all_sides = || (0..surface.edges.len()).map(|edge| surface.edges.sides(edge));
    let mut pieces = Partition::new(surface.triangles.len());
    for sides in all_sides().filter(|sides| sides.len() == 2) {
        pieces.join(sides[0].triangle(), sides[1].triangle());
    }
    let roots = faces.map(|face| pieces.root(face));
    all_sides().any(|sides| sides.len() == 1 && roots.contains(&pieces.root(sides[0].triangle())))
}

/// A face with its shadow along an axis.
struct Figure {
    vertices: [u32; 3],
    corners: [Vector; 3],
    axis: usize,
    shadow: [[f64; 2]; 3],
    turn: Sign,
}

impl Figure {
    fn new(surface: &Surface, face: u32) -> Self {
        Self::face_on(surface.triangles[face as usize], surface.corners(face))
    }

    fn face_on(vertices: [u32; 3], corners: [Vector; 3]) -> Self {
        let is_segment = vertices[1] == vertices[2];
        Self::along(vertices, corners, if is_segment { 2 } else { area_vector(corners).iamax() })
    }

    #[inline]
    fn along(vertices: [u32; 3], corners: [Vector; 3], axis: usize) -> Self {
        let shadow = corners.map(|corner| shadow(corner, axis));
        let turn = if vertices[1] == vertices[2] { Sign::Zero } else { turn(shadow[0], shadow[1], shadow[2]) };
        Self { vertices, corners, axis, shadow, turn }
    }

    /// Positive if a point is on the inner side of the shadow's side that starts at this corner.
    #[inline]
    fn within(&self, side: usize, point: [f64; 2]) -> Sign {
        turn(self.shadow[side], self.shadow[(side + 1) % 3], point) * self.turn
    }

    /// Whether the shadow of another triangle is beyond one side of this, but for vertices of that side.
    #[inline]
    fn shuts_out(&self, vertices: [u32; 3], shadow: [[f64; 2]; 3]) -> bool {
        (0..3).any(|side| {
            let on_side = |vertex| vertex == self.vertices[side] || vertex == self.vertices[(side + 1) % 3];
            !vertices.contains(&self.vertices[(side + 2) % 3])
                && (0..3).all(|i| on_side(vertices[i]) || self.within(side, shadow[i]) == Sign::Negative)
        })
    }

    #[inline]
    fn meets(&self, vertices: [u32; 3], corners: [Vector; 3]) -> Option<(Contact, Vector)> {
        // Shadows settle nearly every pair, and spare the neighbours on a flat patch the slow sign of an exact zero.
        if self.shuts_out(vertices, corners.map(|corner| shadow(corner, self.axis)))
            || Self::along(vertices, corners, self.axis).shuts_out(self.vertices, self.shadow)
        {
            return None;
        }
        self.meets_in_space(&Self::face_on(vertices, corners))
    }

    fn meets_in_space(&self, other: &Self) -> Option<(Contact, Vector)> {
        let shared = |i: &usize| other.vertices.contains(&self.vertices[*i]);
        let (ours, theirs) = (other.heights_of(self), self.heights_of(other));
        let is_coplanar = theirs == [Sign::Zero; 3];
        if (0..3).filter(shared).count() == 2 {
            let middle = (0..3).filter(shared).map(|i| self.corners[i] / 2.0).sum();
            return is_coplanar.then_some((Contact::Overlap, middle));
        }
        let place = other.met_by_side_of(self, ours).or_else(|| self.met_by_side_of(other, theirs))?;
        let straddles = |heights: [Sign; 3]| heights.contains(&Sign::Positive) && heights.contains(&Sign::Negative);
        let contact = if straddles(ours) && straddles(theirs) {
            Contact::Cross
        } else if is_coplanar && !self.only_borders(other) && !other.only_borders(self) {
            Contact::Overlap
        } else {
            Contact::Touch
        };
        Some((contact, place))
    }

    fn heights_of(&self, other: &Self) -> [Sign; 3] {
        std::array::from_fn(|i| {
            if self.vertices.contains(&other.vertices[i]) {
                Sign::Zero
            } else {
                side_of(self.corners, other.corners[i])
            }
        })
    }

    /// Whether a coplanar triangle is on or beyond one side of this.
    fn only_borders(&self, other: &Self) -> bool {
        (0..3).any(|side| other.corners.iter().all(|&at| self.within(side, shadow(at, self.axis)) != Sign::Positive))
    }

    /// A point where this is met by a side of the other that has no shared vertex.
    fn met_by_side_of(&self, other: &Self, heights: [Sign; 3]) -> Option<Vector> {
        let meets = |&[i, j]: &[usize; 2]| {
            let (p, q) = (other.corners[i], other.corners[j]);
            if heights[i] != heights[j] {
                let around = [0, 1, 2].map(|side| side_of([p, q, self.corners[side]], self.corners[(side + 1) % 3]));
                return !(around.contains(&Sign::Positive) && around.contains(&Sign::Negative));
            }
            let ends = [p, q].map(|end| shadow(end, self.axis));
            heights[i] == Sign::Zero
                && ((0..3).all(|side| self.within(side, ends[0]) == Sign::Positive)
                    || (0..3).any(|side| segments_meet([self.shadow[side], self.shadow[(side + 1) % 3]], ends)))
        };
        let is_free = |side: &[usize; 2]| side.iter().all(|&i| !self.vertices.contains(&other.vertices[i]));
        let side = [[0, 1], [1, 2], [2, 0]].into_iter().filter(is_free).find(meets)?;
        Some(self.nearest_of(side.map(|i| other.corners[i])))
    }

    /// [`meets`](Self::meets) for two segments in the plane.
    fn meets_segment(&self, vertices: [u32; 3], corners: [Vector; 3]) -> Option<(Contact, Vector)> {
        let (ours, theirs) = ([self.shadow[0], self.shadow[1]], [0, 1].map(|i| shadow(corners[i], 2)));
        let shared = (0..2).find_map(|i| Some((i, vertices.iter().position(|&vertex| vertex == self.vertices[i])?)));
        if let Some((i, j)) = shared {
            let (apex, p, q) = (ours[i], ours[1 - i], theirs[1 - j]);
            let same_way = (0..2).all(|axis| p[axis].partial_cmp(&apex[axis]) == q[axis].partial_cmp(&apex[axis]));
            return (same_way && turn(apex, p, q) == Sign::Zero).then_some((Contact::Overlap, self.corners[i]));
        }
        segments_meet(ours, theirs).then(|| {
            let turns = [(ours, theirs), (theirs, ours)].map(|([a, b], ends)| ends.map(|end| turn(a, b, end)));
            let contact = match turns.as_flattened().iter().filter(|&&turn| turn == Sign::Zero).count() {
                0 => Contact::Cross,
                4 => Contact::Overlap,
                _ => Contact::Touch,
            };
            (contact, self.nearest_of([corners[0], corners[1]]))
        })
    }

    /// The point of a segment that is nearest to this face. The distance is convex, so a search by thirds finds it.
    fn nearest_of(&self, [mut from, mut to]: [Vector; 2]) -> Vector {
        let distance = |point: Vector| (nearest_on_triangle(point, self.corners) - point).norm();
        // (2/3)^90 is below the precision of a coordinate.
        for _ in 0..90 {
            let (early, late) = (from.lerp(&to, 1.0 / 3.0), to.lerp(&from, 1.0 / 3.0));
            (from, to) = if distance(early) <= distance(late) { (from, late) } else { (early, to) };
        }
        from
    }
}
