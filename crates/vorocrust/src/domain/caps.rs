//! Removes caps: triangles whose corners are distinct points of a line, up to the rounding of a file.
//!
//! A cap joins one long edge to two short ones, so dropping it would open a slit. The other faces on the long edge are
//! split at the middle corner instead. Longer edges go first, and the pieces of a cap have shorter ones, so this ends.

use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::soup::{Face, Soup};
use crate::shape::area_vector;

/// How far six digits of text may put a point off its line, as a share of the diagonal. Left in place, a cap that rounding
/// has folded over its neighbour would be a gap too thin for any number of balls.
const NOISE: f64 = 2e-6;

/// A cap is lower than its shortest side by this factor, so that the middle corner lies between the others.
const SLENDER: f64 = 8.0;

/// Ordered by the long edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cap {
    /// The bits of the squared length, which are in the order of the lengths.
    length: u64,
    ends: [u32; 2],
    middle: u32,
    face: usize,
}

fn edge(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl Soup {
    fn cap(&self, face: usize, height: f64) -> Option<Cap> {
        let (corners, points) = (self.faces[face].corners, self.corners(&self.faces[face]));
        let opposite = |i: usize| (points[(i + 1) % 3] - points[(i + 2) % 3]).norm_squared();
        let middle = (1..3).fold(0, |best, i| if opposite(i) > opposite(best) { i } else { best });
        let squared = (0..3).map(|i| opposite(i) / (SLENDER * SLENDER)).fold(height * height, f64::min);
        let is_low = 4.0 * area_vector(points).norm_squared() <= squared * opposite(middle);
        let ends = edge(corners[(middle + 1) % 3], corners[(middle + 2) % 3]);
        is_low.then_some(Cap { length: opposite(middle).to_bits(), ends, middle: corners[middle], face })
    }

    /// This moves the surface by no more than welding may, or than a hundredth of the tolerance.
    pub(super) fn remove_caps(&mut self, tolerance: f64) {
        let height = (NOISE.min(tolerance / 100.0) * self.diagonal).max(self.weld);
        let mut caps: BinaryHeap<Cap> = (0..self.faces.len()).filter_map(|face| self.cap(face, height)).collect();
        if caps.is_empty() {
            return;
        }
        self.cleaning.zero_area_faces += caps.len();
        let on_caps: FxHashSet<u32> = caps.iter().flat_map(|cap| self.faces[cap.face].corners).collect();
        let mut faces_on: FxHashMap<[u32; 2], Vec<usize>> = FxHashMap::default();
        let list = |faces_on: &mut FxHashMap<_, Vec<_>>, face: usize, [a, b, c]: [u32; 3]| {
            let edges = [edge(a, b), edge(b, c), edge(c, a)].into_iter();
            for edge in edges.filter(|ends| ends.iter().all(|end| on_caps.contains(end))) {
                faces_on.entry(edge).or_default().push(face);
            }
        };
        self.faces.iter().enumerate().for_each(|(at, face)| list(&mut faces_on, at, face.corners));

        let mut gone = FxHashSet::default();
        while let Some(cap) = caps.pop() {
            if !gone.insert(cap.face) {
                continue;
            }
            for other in faces_on.remove(&cap.ends).unwrap_or_default() {
                let Face { corners, source } = self.faces[other];
                if !gone.insert(other) || corners.contains(&cap.middle) {
                    continue;
                }
                for end in cap.ends {
                    let (piece, corners) = (self.faces.len(), corners.map(|v| if v == end { cap.middle } else { v }));
                    self.faces.push(Face { corners, source });
                    list(&mut faces_on, piece, corners);
                    caps.extend(self.cap(piece, height).filter(|next| next.length < cap.length));
                }
            }
        }
        let mut faces = 0..;
        self.faces.retain(|_| faces.next().is_some_and(|face| !gone.contains(&face)));
        self.faces.sort_by_key(|face| face.source);
        self.drop_repeats();
    }
}
