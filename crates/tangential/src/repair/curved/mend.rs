//! Makes a manifold of simplices that nearly are one, by two moves that need no geometry.
//!
//! Simplices count modulo 2, so adding one that is there removes it. A *push* moves the rim of a hole off a vertex and
//! on to a neighbour, until the hole is gone. A *contraction* merges a vertex whose link is no sphere with a neighbour.
//! Both add the boundary of something small, so the simplices keep winding once round the sample.

use delone_complex::Complex;
use delone_geom::{Cancelled, Control, DistanceSource, Partition, Points};
use rayon::prelude::*;

use super::{K, Ridge, Simplex, joined, ridges};
use crate::stars::sorted;

/// The rounds of pushes, and those of contractions, at most. A handful is usual.
const MOST_ROUNDS: usize = 40;

/// The nearest neighbours that a vertex may be merged with.
const PARTNERS: usize = 24;

pub(super) struct Chain {
    /// The link of each vertex, ascending.
    pub(super) links: Vec<Vec<Ridge>>,
}

/// The items that occur an odd number of times, ascending.
fn odd<T: Ord + Copy>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect()
}

fn facets(ridge: &Ridge) -> impl Iterator<Item = [u32; K - 1]> {
    (0..K).map(|left| std::array::from_fn(|at| ridge[at + usize::from(at >= left)]))
}

fn with(face: &[u32; K - 1], vertex: u32) -> Ridge {
    sorted(std::array::from_fn(|at| face.get(at).copied().unwrap_or(vertex)))
}

fn distinct(vertices: &[u32]) -> Vec<u32> {
    let mut vertices = vertices.to_vec();
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

/// How far a link is from a sphere: 0 for a homology sphere, and for nothing.
fn flaws(link: &[Ridge]) -> usize {
    let Some(link) = Complex::new(K - 1, link.as_flattened().to_vec()).ok().filter(|link| !link.is_empty()) else {
        return 0;
    };
    let faults = link.manifold_faults();
    match faults.open_ridges.len() + faults.branching_ridges.len() + faults.bad_links.len() {
        0 => link.betti_numbers().iter().sum::<usize>().abs_diff(2),
        count => count,
    }
}

impl Chain {
    pub(super) fn new(count: usize, simplices: &[Simplex]) -> Self {
        let mut links = vec![Vec::new(); count];
        simplices.iter().flat_map(ridges).for_each(|(ridge, vertex)| links[vertex as usize].push(ridge));
        links.par_iter_mut().for_each(|link: &mut Vec<Ridge>| link.sort_unstable());
        Self { links }
    }

    fn toggle(&mut self, simplex: &Simplex) {
        for (ridge, vertex) in ridges(simplex) {
            let link = &mut self.links[vertex as usize];
            match link.binary_search(&ridge) {
                Ok(at) => _ = link.remove(at),
                Err(at) => link.insert(at, ridge),
            }
        }
    }

    /// The ridges at a vertex that have an odd number of sides, without that vertex.
    fn rim(&self, vertex: u32) -> Vec<[u32; K - 1]> {
        odd(self.links[vertex as usize].iter().flat_map(facets).collect())
    }

    fn sides(&self, ridge: &Ridge) -> usize {
        self.links[ridge[0] as usize]
            .iter()
            .filter(|other| ridge[1..].iter().all(|vertex| other.contains(vertex)))
            .count()
    }

    /// The best push at a vertex: the rise in the ridges without two sides, and the simplices to toggle.
    fn push(&self, vertex: u32) -> Option<(isize, Vec<Simplex>)> {
        let rim = self.rim(vertex);
        let mut pieces = Partition::new(rim.len());
        for (a, b) in (0..rim.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if rim[a].iter().filter(|corner| rim[b].contains(corner)).count() == K - 2 {
                pieces.join(a as u32, b as u32);
            }
        }
        let (labels, count) = pieces.into_labels();
        let piece = |label: u32| {
            Vec::from_iter(rim.iter().zip(&labels).filter(|(_, own)| **own == label).map(|(face, _)| *face))
        };
        let piece = (0..count as u32).map(piece).min_by_key(Vec::len)?;
        let toward = |apex: u32| {
            let far = piece.iter().filter(|face| !face.contains(&apex));
            let toggled: Vec<Simplex> = far.map(|face| joined(&with(face, vertex), apex)).collect();
            let mut changes: Vec<(Ridge, isize)> = Vec::new();
            for simplex in &toggled {
                let is_there = ridges(simplex)
                    .next()
                    .is_some_and(|(ridge, first)| self.links[first as usize].binary_search(&ridge).is_ok());
                changes.extend(ridges(simplex).map(|(ridge, _)| (ridge, if is_there { -1 } else { 1 })));
            }
            changes.sort_unstable();
            let cost = |sides: isize| if sides == 0 { 0 } else { (sides - 2).abs() };
            let rise = |run: &[(Ridge, isize)]| {
                let before = self.sides(&run[0].0) as isize;
                cost(before + run.iter().map(|change| change.1).sum::<isize>()) - cost(before)
            };
            (changes.chunk_by(|a, b| a.0 == b.0).map(rise).sum(), toggled)
        };
        distinct(piece.as_flattened())
            .into_iter()
            .map(toward)
            .min_by_key(|(rise, toggled): &(isize, Vec<Simplex>)| (*rise, toggled.len()))
    }

    /// Pushes until no hole is left, those that gain first. Returns the number of pushes, or `None` if holes are left.
    pub(super) fn close_holes(&mut self, control: &Control) -> Result<Option<usize>, Cancelled> {
        let (mut waiting, mut pushes) = (Vec::from_iter(0..self.links.len() as u32), 0);
        for _ in 0..MOST_ROUNDS {
            let mut rises: Vec<(isize, u32)> =
                waiting.par_iter().filter_map(|&vertex| Some((self.push(vertex)?.0, vertex))).collect();
            rises.sort_unstable();
            waiting = rises.iter().map(|&(_, vertex)| vertex).collect();
            let Some(&(least, _)) = rises.first() else { return Ok(Some(pushes)) };
            let allowed = if least < 0 { -1 } else { 2 * least + 2 };
            for &(_, vertex) in rises.iter().take_while(|(rise, _)| *rise <= allowed) {
                control.check()?;
                while let Some((_, toggled)) = self.push(vertex).filter(|(rise, _)| *rise <= allowed) {
                    toggled.iter().for_each(|simplex| self.toggle(simplex));
                    pushes += 1;
                }
            }
        }
        Ok(None)
    }

    /// The link that `kept` would have if `gone` were merged with it.
    fn merged(&self, gone: u32, kept: u32) -> Vec<Ridge> {
        let all = self.links[gone as usize].iter().chain(&self.links[kept as usize]);
        odd(all.filter(|ridge| !ridge.contains(&gone) && !ridge.contains(&kept)).copied().collect())
    }

    /// Makes up to `budget` contractions, each the best at its vertex. Says whether all links are then spheres.
    pub(super) fn contract(
        &mut self,
        points: &Points<'_>,
        mut budget: usize,
        control: &Control,
    ) -> Result<bool, Cancelled> {
        let mut flawed: Vec<usize> = self.links.par_iter().map(|link| flaws(link)).collect();
        // A contraction must gain, unless none could in the round before.
        let mut slack = 0;
        for _ in 0..MOST_ROUNDS {
            let before = budget;
            for vertex in 0..flawed.len() as u32 {
                if flawed[vertex as usize] == 0 || budget == 0 {
                    continue;
                }
                control.check()?;
                let mut near = distinct(self.links[vertex as usize].as_flattened());
                near.sort_by_key(|&other| points.distance(vertex as usize, other as usize).to_bits());
                let rise = |&other: &u32| {
                    let now = flawed[vertex as usize] + flawed[other as usize];
                    (flaws(&self.merged(vertex, other)) as isize - now as isize, other)
                };
                let rises: Vec<(isize, u32)> = near.par_iter().take(PARTNERS).map(rise).collect();
                let Some((_, kept)) = rises.into_iter().min_by_key(|rise| rise.0).filter(|rise| rise.0 < slack) else {
                    continue;
                };
                for ridge in self.links[vertex as usize].clone() {
                    self.toggle(&joined(&ridge, vertex));
                    if !ridge.contains(&kept) {
                        self.toggle(&joined(&ridge, kept));
                    }
                }
                let fresh: Vec<usize> = near.par_iter().map(|&other| flaws(&self.links[other as usize])).collect();
                near.into_iter()
                    .zip(fresh)
                    .chain([(vertex, 0)])
                    .for_each(|(other, flaws)| flawed[other as usize] = flaws);
                budget -= 1;
            }
            if budget == 0 || flawed.iter().all(|&flaws| flaws == 0) {
                break;
            }
            slack = if budget == before { 2 * slack + 1 } else { 0 };
        }
        Ok(flawed.iter().all(|&flaws| flaws == 0))
    }
}

#[cfg(test)]
mod tests {
    use delone_sampling::shapes::Shape;
    use delone_spatial::Index;

    use super::*;

    #[test]
    fn holes_are_closed_and_pinches_are_contracted_away() {
        let (index, control) = (Index::sorted(&Shape::sphere(4).sample(300, 1)).0, Control::default());
        let sphere = crate::Options::new(4).run(&index).unwrap();
        let all: Vec<Simplex> = sphere.consistent_flat().as_chunks().0.to_vec();
        let mut chain = Chain::new(300, &all);
        all.iter().step_by(97).for_each(|simplex| chain.toggle(simplex));
        assert!(chain.close_holes(&control).unwrap().unwrap() > 0);

        // The boundary of a 5-simplex on six near points is a bubble, which meets the sphere in its faces.
        for centre in [0, 100, 200] {
            let six = distinct(&Vec::from_iter(
                index.nearest(&index.points()[centre], 11).iter().step_by(2).map(|near| near.row),
            ));
            (0..6).for_each(|left| chain.toggle(&std::array::from_fn(|at| six[at + usize::from(at >= left)])));
        }
        assert!(!chain.contract(index.points(), 0, &control).unwrap());
        assert!(chain.contract(index.points(), 30, &control).unwrap());
        let each =
            (0..).zip(&chain.links).flat_map(|(vertex, link)| link.iter().map(move |ridge| joined(ridge, vertex)));
        let complex = Complex::from_rows(K, each.collect::<std::collections::BTreeSet<_>>()).unwrap();
        assert!(complex.manifold_faults().is_empty() && complex.betti_numbers() == [1, 0, 0, 0, 1]);
    }
}
