//! Surfaces from candidate triangles in three dimensions: prune those with a sharp edge, then walk the outside.
//!
//! After Amenta, Choi, Dey and Leekha, "A simple algorithm for homeomorphic surface reconstruction". Pruning alone
//! would eat a surface away from its rim, so a triangle stays if it is needed for the last umbrella of a vertex.
//! Invariant: no edge of the result has more than two triangles.

use delone_geom::kernel::dot;
use delone_geom::{Cancelled, Control, Points};
use delone_predicates::{Sign, orientation};
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::BATCH;
use crate::dual::Incidence;

/// Two triangles on an edge fold onto each other if the cosine of their angle is above this. The paper's bound is a
/// right angle, which this lets pass in spite of rounding.
const FOLD: f64 = 0.01;

/// The triangles on an edge, each with its third site.
type Fan = SmallVec<[(u32, u32); 4]>;

/// The sites of the triangles that are kept, one after another, anticlockwise from outside.
pub(crate) fn extract(points: &Points<'_>, triangles: Vec<[u32; 3]>, control: &Control) -> Result<Vec<u32>, Cancelled> {
    let stars = Incidence::new(points.len(), triangles.as_flattened(), 3);
    let mut web = Web { points, is_left: vec![true; triangles.len()], triangles, stars };
    web.prune();
    control.check()?;
    Ok(web.walk())
}

struct Web<'a> {
    points: &'a Points<'a>,
    triangles: Vec<[u32; 3]>,
    stars: Incidence,
    is_left: Vec<bool>,
}

fn edges([a, b, c]: [u32; 3]) -> [[u32; 3]; 3] {
    [[a, b, c], [b, c, a], [c, a, b]]
}

impl Web<'_> {
    fn point(&self, site: u32) -> &[f64] {
        &self.points[site as usize]
    }

    fn star(&self, site: u32) -> impl Iterator<Item = u32> {
        self.stars.of(site).iter().copied().filter(|&triangle| self.is_left[triangle as usize])
    }

    /// Those of `among`, which are triangles at `a`, that have `b` too.
    fn fan(&self, a: u32, b: u32, among: impl Iterator<Item = u32>) -> Fan {
        let on_edge = among.filter(|&triangle| self.triangles[triangle as usize].contains(&b));
        on_edge.map(|triangle| (triangle, self.triangles[triangle as usize].iter().fold(a ^ b, |x, y| x ^ y))).collect()
    }

    fn normal(&self, [a, b, c]: [u32; 3]) -> [f64; 3] {
        let [u, v]: [[f64; 3]; 2] = [b, c].map(|end| std::array::from_fn(|i| self.point(end)[i] - self.point(a)[i]));
        let normal: [f64; 3] =
            std::array::from_fn(|i| u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]);
        let length = dot(&normal, &normal).sqrt().max(f64::MIN_POSITIVE);
        normal.map(|x| x / length)
    }

    fn folds(&self, a: u32, b: u32, x: u32, y: u32) -> bool {
        dot(&self.normal([a, b, x]), &self.normal([a, b, y])) > FOLD
    }

    /// Whether all the triangles on an edge lie in one narrow wedge, as a single one does.
    fn is_sharp(&self, a: u32, b: u32, fan: &Fan) -> bool {
        (1..fan.len()).all(|i| fan[..i].iter().all(|earlier| self.folds(a, b, earlier.1, fan[i].1)))
    }

    fn has_sharp_edge(&self, triangle: u32) -> bool {
        let is_sharp = |&[a, b, _]: &[u32; 3]| self.is_sharp(a, b, &self.fan(a, b, self.star(a)));
        edges(self.triangles[triangle as usize]).iter().any(is_sharp)
    }

    /// Whether the triangles at a site, but for one, close round it without a sharp edge.
    fn has_umbrella(&self, site: u32, without: Option<u32>) -> bool {
        let mut left: SmallVec<[u32; 16]> = self.star(site).filter(|&triangle| Some(triangle) != without).collect();
        loop {
            let ends = left.iter().flat_map(|&triangle| self.triangles[triangle as usize]).filter(|&end| end != site);
            let mut fans = ends.map(|end| (end, self.fan(site, end, left.iter().copied())));
            let Some((_, sharp)) = fans.find(|(end, fan)| self.is_sharp(site, *end, fan)) else {
                return !left.is_empty();
            };
            left.retain(|triangle| sharp.iter().all(|gone| gone.0 != *triangle));
        }
    }

    fn prune(&mut self) {
        let all = (0..self.triangles.len() as u32).into_par_iter().with_min_len(BATCH);
        let mut waiting: Vec<u32> = all.filter(|&triangle| self.has_sharp_edge(triangle)).collect();
        while let Some(triangle) = waiting.pop() {
            let sites = self.triangles[triangle as usize];
            let is_needed = |&site: &u32| !self.has_umbrella(site, Some(triangle)) && self.has_umbrella(site, None);
            if self.is_left[triangle as usize] && self.has_sharp_edge(triangle) && !sites.iter().any(is_needed) {
                self.is_left[triangle as usize] = false;
                let beside = edges(sites).into_iter().flat_map(|[a, b, _]| self.fan(a, b, self.star(a)));
                waiting.extend(beside.map(|(other, _)| other));
            }
        }
    }

    /// The triangles to start from, best first, each turned to face along the first axis. The one that is farthest that
    /// way then faces outwards. One with a single neighbour on each edge is not part of a pocket.
    fn seeds(&self) -> Vec<(u32, [u32; 3])> {
        let left = (0..self.triangles.len()).into_par_iter().with_min_len(BATCH).filter(|&at| self.is_left[at]);
        let rank = |at: usize| {
            let sites = self.triangles[at];
            let in_pocket = edges(sites).iter().any(|&[a, b, _]| self.fan(a, b, self.star(a)).len() > 2);
            (in_pocket, -sites.iter().map(|&site| self.point(site)[0]).sum::<f64>(), at as u32)
        };
        let mut ranks: Vec<(bool, f64, u32)> = left.map(rank).collect();
        ranks.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
        let turned = |[a, b, c]: [u32; 3]| if self.normal([a, b, c])[0] < 0.0 { [b, a, c] } else { [a, b, c] };
        ranks.into_iter().map(|(_, _, triangle)| (triangle, turned(self.triangles[triangle as usize]))).collect()
    }

    /// The first triangle of a fan that is met on turning about `a b`, from `c` toward its outside.
    fn next(&self, [a, b, c]: [u32; 3], fan: &Fan) -> Option<(u32, u32)> {
        let side = |x: u32, y: u32| orientation(&[a, b, x, y].map(|site| self.point(site)));
        let precedes = |x: u32, y: u32| match (side(c, x) == Sign::Positive, side(c, y) == Sign::Positive) {
            (early, late) if early != late => early,
            _ => side(x, y) == Sign::Positive,
        };
        let others = fan.iter().copied().filter(|&(_, x)| x != c && (fan.len() == 2 || !self.folds(a, b, c, x)));
        others.reduce(|best, other| if precedes(other.1, best.1) { other } else { best })
    }

    fn walk(&self) -> Vec<u32> {
        let (mut is_taken, mut is_reached) = (vec![false; self.triangles.len()], vec![false; self.points.len()]);
        let (mut taken, mut next): (Vec<[u32; 3]>, usize) = (Vec::new(), 0);
        for (seed, sites) in self.seeds() {
            if sites.iter().any(|&site| is_reached[site as usize]) {
                continue;
            }
            is_taken[seed as usize] = true;
            taken.push(sites);
            while let Some(&sites) = taken.get(next) {
                for [a, b, c] in edges(sites) {
                    is_reached[a as usize] = true;
                    let fan = self.fan(a, b, self.star(a));
                    let has_room = |fan: &Fan| fan.iter().filter(|other| is_taken[other.0 as usize]).count() < 2;
                    let Some((triangle, x)) = has_room(&fan).then(|| self.next([a, b, c], &fan)).flatten() else {
                        continue;
                    };
                    if has_room(&self.fan(x, a, self.star(x))) && has_room(&self.fan(x, b, self.star(x))) {
                        is_taken[triangle as usize] = true;
                        taken.push([b, a, x]);
                    }
                }
                next += 1;
            }
        }
        taken.into_flattened()
    }
}
