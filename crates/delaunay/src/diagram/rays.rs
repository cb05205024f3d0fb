//! The unbounded edges of a diagram, and the cells and walls that each lies on.

use delone_geom::mesh::Across;

use super::polytope::Polytope;

/// An edge that starts at a vertex and has no other end.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Ray<'a> {
    /// A row of [`Diagram::vertices`](super::Diagram::vertices).
    pub origin: u32,
    /// A vector of unit length.
    pub direction: &'a [f64],
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Rays {
    dimension: usize,
    origins: Vec<u32>,
    directions: Vec<f64>,
    /// Each cell and wall with each ray on it, in ascending order.
    incidences: Vec<(Across, usize)>,
}

impl Rays {
    /// Collects the edges from a merged point to a merged ray. `numbers` gives each merged point's row.
    pub(super) fn new(polytope: &Polytope, leaders: &[u32], numbers: &[u32]) -> Self {
        let Polytope { constraints, dual, positions, .. } = polytope;
        let mut ends = Vec::new();
        for vertex in polytope.live().filter(|&vertex| !positions.is_point(leaders[vertex as usize])) {
            let labels = dual.labels(vertex);
            for (&left, &next) in labels.iter().zip(dual.neighbours(vertex)) {
                let (origin, direction) = (leaders[next as usize], leaders[vertex as usize]);
                if positions.is_point(origin) {
                    let along = labels.iter().filter(|&&label| label != left);
                    ends.extend(along.map(|&label| (numbers[origin as usize], direction, constraints.public(label))));
                }
            }
        }
        ends.sort_unstable();
        ends.dedup();
        let mut rays =
            Self { dimension: constraints.dimension, origins: vec![], directions: vec![], incidences: vec![] };
        for (ray, same) in ends.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).enumerate() {
            rays.origins.push(same[0].0);
            rays.directions.extend(positions.high(same[0].1).iter().map(|x| x + 0.0));
            rays.incidences.extend(same.iter().map(|end| (end.2, ray)));
        }
        rays.incidences.sort_unstable();
        rays
    }

    pub(super) fn len(&self) -> usize {
        self.origins.len()
    }

    pub(super) fn get(&self, ray: usize) -> Ray<'_> {
        Ray { origin: self.origins[ray], direction: &self.directions[ray * self.dimension..][..self.dimension] }
    }

    /// The rays of a cell that are also on another cell or a wall. With the cell itself for that, they are all its rays.
    pub(super) fn shared(&self, cell: u32, other: Across) -> impl Iterator<Item = Ray<'_>> {
        let first = self.incidences.partition_point(|&(on, _)| on < Across::Cell(cell));
        let own = self.incidences[first..].iter().take_while(move |&&(on, _)| on == Across::Cell(cell));
        own.filter(move |&&(_, ray)| self.incidences.binary_search(&(other, ray)).is_ok())
            .map(|&(_, ray)| self.get(ray))
    }
}
