//! Drops the second copy of a flat face that two solids have each cut into triangles in their own way.
//!
//! The copies fold onto each other along their common rim. Two flat pieces with one rim cover the same polygon.

use delone_geom::Partition;
use rustc_hash::FxHashMap;

use super::soup::Soup;
use super::{Edges, Side};
use crate::shape::area_vector;

/// Faces on one edge are folded together if their angle is below this, in radians. It only selects candidates.
const FOLD: f64 = 1e-2;

/// A piece is flat within this share of the diagonal, which allows for coordinates in single precision.
const FLAT: f64 = 4.0 * f32::EPSILON as f64;

impl Soup {
    pub(super) fn drop_copies(&mut self) {
        let edges = &Edges::new(&self.triangles());
        let folded: Vec<bool> = (0..edges.len()).map(|edge| self.has_fold(edges, edge)).collect();
        if !folded.contains(&true) {
            return;
        }
        let is_inner = |edge: u32| !folded[edge as usize] && edges.sides(edge).len() == 2;
        let mut pieces = Partition::new(self.faces.len());
        for sides in (0..edges.len()).filter(|&edge| is_inner(edge)).map(|edge| edges.sides(edge)) {
            pieces.join(sides[0].triangle(), sides[1].triangle());
        }
        let (piece_of, count) = pieces.into_labels();
        let (mut rims, mut members) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for edge in (0..edges.len()).filter(|&edge| !is_inner(edge)) {
            edges.sides(edge).iter().for_each(|side| rims[piece_of[side.triangle() as usize] as usize].push(edge));
        }
        piece_of.iter().enumerate().for_each(|(face, &piece)| members[piece as usize].push(face));

        let mut first_with = FxHashMap::default();
        let is_copy = Vec::from_iter((0..count).map(|piece| {
            let rim = &rims[piece];
            let may_be = !rim.is_empty() && rim.iter().all(|&edge| folded[edge as usize]);
            may_be && self.is_flat(&members[piece]) && *first_with.entry(rim).or_insert(piece) != piece
        }));
        self.drop_as_repeated(piece_of.iter().map(|&piece| is_copy[piece as usize]));
    }

    fn has_fold(&self, edges: &Edges, edge: u32) -> bool {
        let [from, to] = edges.ends[edge as usize].map(|end| self.vertices[end as usize]);
        let normal = |side: &Side| {
            area_vector([from, to, self.corners(&self.faces[side.triangle() as usize])[(side.corner() + 2) % 3]])
        };
        let sides = edges.sides(edge);
        (1..sides.len()).any(|at| {
            let own = normal(&sides[at]);
            sides[..at]
                .iter()
                .map(normal)
                .any(|other| own.dot(&other) > 0.0 && own.cross(&other).norm() <= FOLD * own.dot(&other))
        })
    }

    fn is_flat(&self, faces: &[usize]) -> bool {
        let triangles = faces.iter().map(|&face| self.corners(&self.faces[face]));
        let largest = triangles.clone().max_by(|&a, &b| area_vector(a).norm().total_cmp(&area_vector(b).norm()));
        largest.is_some_and(|largest| {
            let (normal, slack) = (area_vector(largest).normalize(), FLAT * self.diagonal + self.frame.rounding());
            triangles.flatten().all(|corner| (corner - largest[0]).dot(&normal).abs() <= slack)
        })
    }
}
