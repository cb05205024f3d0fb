//! The candidate simplices of a sample, and the manifolds among them.

use delone_complex::Complex;

use crate::candidates::Candidates;
use crate::{Cells, Error, curves, surfaces};

/// What the cocones of a sample chose. Vertices are input rows; of repeated rows, the first.
#[derive(Debug, Clone)]
pub struct Shape<'a> {
    cells: &'a Cells,
    candidates: Candidates,
}

impl<'a> Shape<'a> {
    pub(crate) fn new(cells: &'a Cells) -> Result<Self, Error> {
        Ok(Self { cells, candidates: Candidates::find(cells)? })
    }

    /// The Delaunay simplices that a point of this dimension chose. They lie close to the shape, but overlap. In a
    /// solid they are all the simplices at its points.
    pub fn candidates(&self, dimension: usize) -> Result<Complex, Error> {
        self.on_rows(dimension, self.of_dimension(dimension).flatten().copied().collect())
    }

    /// The curves through the points of dimension 1, which include the rims of surfaces. Each point takes the shortest
    /// candidate on either side, and an edge is kept if both its ends took it.
    pub fn curves(&self) -> Result<Complex, Error> {
        self.on_rows(1, curves::extract(self.cells, self.of_dimension(1)))
    }

    /// The surfaces through the points of dimension 2, which include the skins of solids, each facing outwards.
    ///
    /// Of the triangles that all their vertices of dimension 2 chose, those with a sharp edge are pruned, and the
    /// outside of what is left is kept. For a dense sample that is the sampled surface. Otherwise it may have holes.
    pub fn surfaces(&self) -> Result<Complex, Error> {
        let dual = self.cells.dual.as_ref().filter(|dual| dual.dimension() <= 3).ok_or(Error::NoOutside)?;
        if dual.dimension() < 3 {
            return self.candidates(2);
        }
        let chosen = self.of_dimension(2).zip(&self.candidates.is_unanimous).filter(|(_, agreed)| **agreed);
        let triangles = chosen.map(|(sites, _)| [sites[0], sites[1], sites[2]]).collect();
        self.on_rows(2, surfaces::extract(&dual.flat.points, triangles, &self.cells.options.control)?)
    }

    fn of_dimension(&self, dimension: usize) -> impl Iterator<Item = &[u32]> {
        let width = dimension.saturating_add(1);
        let are_facets = self.cells.dual.as_ref().is_some_and(|dual| dual.dimension() == width);
        let facets = if are_facets { &self.candidates.facets[..] } else { &[] };
        let others = self.candidates.others.iter().filter(move |face| face.len() == width);
        facets.chunks_exact(width).chain(others.map(|face| &face[..]))
    }

    fn on_rows(&self, dimension: usize, mut sites: Vec<u32>) -> Result<Complex, Error> {
        sites.iter_mut().for_each(|site| *site = self.cells.sites.rows()[*site as usize]);
        Ok(Complex::new(dimension, sites)?)
    }
}
