//! Ear clipping with exact signs, for polygons that may touch themselves, as one with a keyhole does.
//!
//! Invariant: the triangles so far all turn anticlockwise, and with the ring that is left they add up to the polygon.

use std::collections::VecDeque;

use delone_predicates::{Sign, orientation};
use delone_spatial::{Bounds, Hierarchy};

/// Up to this many corners, testing them all costs less than building a hierarchy.
const SCANNED: usize = 32;

struct Ring<'a> {
    points: &'a [[f64; 2]],
    /// The corner before and the corner after each one that is left.
    links: Vec<Option<[usize; 2]>>,
    left: usize,
    tree: Option<Hierarchy>,
}

/// Triangles of positive area that fill an anticlockwise polygon, or `None` if it crosses itself or has no area.
pub(super) fn clip(points: &[[f64; 2]]) -> Option<Vec<[usize; 3]>> {
    let count = points.len();
    let links = (0..count).map(|at| Some([(at + count - 1) % count, (at + 1) % count])).collect();
    let boxes = || points.iter().map(|&point| bounds([point])).collect::<Vec<_>>();
    let mut ring = Ring { points, links, left: count, tree: (count > SCANNED).then(|| Hierarchy::new(&boxes())) };
    let mut triangles = Vec::with_capacity(count - 2);
    while ring.left > 2 {
        let before = ring.left;
        // A corner whose neighbour goes waits for its turn again, so ears are cut all round and stay small.
        let mut queue: VecDeque<_> = (0..count).filter_map(|at| Some((at, ring.links[at]?))).collect();
        while let Some((b, [a, c])) = queue.pop_front() {
            if ring.links[b] == Some([a, c]) && ring.is_ear([a, b, c]) {
                triangles.push([a, b, c]);
                ring.remove(b);
                ring.remove_spike(a);
                ring.remove_spike(c);
                queue.extend([a, c].into_iter().filter_map(|at| Some((at, ring.links[at]?))));
            }
        }
        (0..count).for_each(|tip| ring.remove_spike(tip));
        if ring.left == before {
            return None;
        }
    }
    (!triangles.is_empty()).then_some(triangles)
}

fn bounds<const N: usize>(points: [[f64; 2]; N]) -> Bounds {
    Bounds::around(points.map(|[x, y]| [x, y, 0.0]))
}

impl Ring<'_> {
    fn turn(&self, a: usize, b: usize, c: usize) -> Sign {
        orientation(&[&self.points[a], &self.points[b], &self.points[c]])
    }

    fn is_ear(&self, [a, b, c]: [usize; 3]) -> bool {
        if self.turn(a, b, c) != Sign::Positive {
            return false;
        }
        let corners = [a, b, c].map(|at| self.points[at]);
        let blocks = |other: usize| match self.links[other] {
            None => false,
            // The ring passes through the tip again, and may lead into the ear from there.
            Some(ends) if self.points[other] == corners[1] => {
                other != b
                    && ends.iter().any(|&end| [self.turn(a, b, end), self.turn(b, c, end)] == [Sign::Positive; 2])
            }
            // A corner on the cut blocks it too, or a triangle without area would be left.
            Some(_) => {
                !corners.contains(&self.points[other])
                    && [(c, a), (a, b), (b, c)].iter().all(|&(from, to)| self.turn(from, to, other) != Sign::Negative)
            }
        };
        let Some(tree) = &self.tree else { return !(0..self.points.len()).any(blocks) };
        let (reach, is_blocked) = (bounds(corners), std::cell::Cell::new(false));
        tree.visit(
            |node| !is_blocked.get() && node.meets(&reach),
            |other| is_blocked.update(|is| is || blocks(other as usize)),
        );
        !is_blocked.get()
    }

    fn remove(&mut self, corner: usize) {
        let Some([before, after]) = self.links[corner].take() else { return };
        self.left -= 1;
        for (neighbour, side, link) in [(before, 1, after), (after, 0, before)] {
            self.links[neighbour].iter_mut().for_each(|links| links[side] = link);
        }
    }

    /// Removes a path that the ring goes along and straight back, as it does where a part has been used up.
    fn remove_spike(&mut self, mut tip: usize) {
        while let Some([before, after]) = self.links[tip]
            && self.left > 2
            && self.points[before] == self.points[after]
        {
            self.remove(tip);
            self.remove(after);
            tip = before;
        }
    }
}
