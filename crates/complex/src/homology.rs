//! Betti numbers, from the ranks of the boundary maps: b(j) = faces(j) - rank ∂(j) - rank ∂(j + 1).
//!
//! The ranks are found from the top down. The boundary of a boundary is zero, so the faces that are pivots of one map
//! can be left out of the next (the clearing of Chen and Kerber, "Persistent homology computation with a twist").
//! The top map needs little work: the spanning tree of a piece merges it into one cell, as a Morse matching would.
//! The bottom map needs none, as its rank is the number of vertices less the number of components.

use rayon::prelude::*;

use crate::field::Field;
use crate::incidence::{Corner, without};
use crate::rank::{Row, boundary_pivots, pivot_rows};
use crate::{BLOCK, Complex, Error};

pub(crate) struct Homology {
    pub(crate) betti_numbers: Vec<usize>,
    /// Whether they were found without arithmetic, and so hold over every field.
    pub(crate) any_field: bool,
}

impl Complex {
    /// The Betti numbers over Z/2, from dimension 0 to that of the complex.
    ///
    /// ```
    /// # use delone_complex::Complex;
    /// let band = Complex::from_rows(2, (0..5).map(|i| [i, (i + 1) % 5, (i + 2) % 5]))?;
    /// assert_eq!(band.betti_numbers(), [1, 1, 0]);
    /// # Ok::<(), delone_complex::Error>(())
    /// ```
    pub fn betti_numbers(&self) -> Vec<usize> {
        crate::complex::cached(&self.betti_numbers, || self.homology(Field::TWO).betti_numbers).clone()
    }

    /// The Betti numbers over the integers modulo a prime. They differ between primes where there is torsion.
    pub fn betti_numbers_mod(&self, prime: u32) -> Result<Vec<usize>, Error> {
        Ok(if prime == 2 { self.betti_numbers() } else { self.homology(Field::new(prime)?).betti_numbers })
    }

    pub(crate) fn homology(&self, field: Field) -> Homology {
        let top = self.dimension();
        let mut ranks = vec![0; top + 2];
        ranks[1] = self.vertex_count() - self.component_count();
        let mut any_field = self.is_orientable() && self.adjacency.branching.is_empty();
        if top >= 2 {
            let pivots = self.top_pivots(field);
            ranks[top] = self.len() - self.pieces().firsts.len() + pivots.len();
            let mut cells = if top > 2 { self.uncleared_ridges(&pivots) } else { Vec::new() };
            for dimension in (2..top).rev() {
                let (faces, width) = (self.face_table(dimension - 1), dimension + 1);
                cells.par_chunks_exact_mut(width).with_min_len(BLOCK).for_each(|cell| {
                    let (mut face, mut last) = ([0; Self::MAX_DIMENSION], cell[0]);
                    face.iter_mut().zip(without(cell, 0)).for_each(|(to, vertex)| *to = vertex);
                    for position in 0..width {
                        cell[position] = faces.find(&face[..dimension]) as u32;
                        // Swapping in the vertex just left out gives the next side.
                        std::mem::swap(&mut face[position], &mut last);
                    }
                });
                let (pivots, collapsed) = boundary_pivots(&cells, width, faces.len(), field);
                any_field &= collapsed;
                ranks[dimension] = pivots.iter().filter(|&&pivot| pivot).count();
                cells.clear();
                if dimension > 2 {
                    cells.extend(faces.iter().zip(pivots).filter(|(_, pivot)| !pivot).flat_map(|(face, _)| face));
                }
            }
        }
        let betti_numbers = (0..=top).map(|j| self.face_count(j) - ranks[j] - ranks[j + 1]).collect();
        Homology { betti_numbers, any_field }
    }

    /// The pivots of the top map outside the spanning trees, each as the last side of its ridge, in ascending order.
    fn top_pivots(&self, field: Field) -> Vec<Corner> {
        let (pieces, adjacency) = (self.pieces(), &self.adjacency);
        // On any other ridge two sides of one piece cancel, or repeat the row of the piece's twist.
        let ridges = [&adjacency.open[..], &adjacency.branching, &pieces.twists].concat();
        let row = |&ridge: &Corner| {
            let mut sides: Vec<_> = adjacency.ring(ridge).map(|side| (pieces.piece(side.simplex()), side)).collect();
            sides.sort_unstable();
            let sign = |side: Corner| field.sign(pieces.is_flipped(side.simplex()) ^ (side.position() % 2 == 1));
            let sum = |sides: &[(u32, Corner)]| sides.iter().fold(0, |sum, s| field.multiply_add(1, sign(s.1), sum));
            let entries = sides.chunk_by(|a, b| a.0 == b.0).map(|sides| (sides[0].0, sum(sides)));
            entries.filter(|&(_, value)| value != 0).collect::<Row>()
        };
        let rows = pivot_rows(ridges.iter().map(row).collect(), pieces.firsts.len(), field);
        let mut pivots: Vec<_> = rows.iter().filter_map(|&row| adjacency.ring(ridges[row as usize]).max()).collect();
        pivots.sort_unstable();
        pivots
    }

    /// The vertices of the ridges that are not pivots of the top map.
    fn uncleared_ridges(&self, pivots: &[Corner]) -> Vec<u32> {
        let (pieces, mut ridges) = (self.pieces(), Vec::new());
        for simplex in 0..self.len() {
            for side in (0..=self.dimension()).map(|position| Corner::new(simplex, position)) {
                let last = self.adjacency.next(side) <= side;
                if last & !pieces.is_in_tree(side) && pivots.binary_search(&side).is_err() {
                    ridges.extend(self.incidence.side(side));
                }
            }
        }
        ridges
    }
}
