//! Coherent orientation, read off the spanning trees of the pieces.

use rayon::prelude::*;

use crate::{BLOCK, Complex};

impl Complex {
    /// Whether the simplices can be oriented so that they are coherent across every ridge with exactly two sides.
    pub fn is_orientable(&self) -> bool {
        self.pieces().twists.is_empty()
    }

    /// Swaps the last two vertices of simplices so that every orientable component is coherent, and agrees with its
    /// first simplex. A component that is not orientable is left coherent but for a seam.
    ///
    /// ```
    /// # use delone_complex::Complex;
    /// let mut square = Complex::from_rows(2, [[0, 1, 2], [0, 3, 2]])?;
    /// square.orient();
    /// assert_eq!(square.as_flat(), [0, 1, 2, 0, 2, 3]);
    /// # Ok::<(), delone_complex::Error>(())
    /// ```
    pub fn orient(&mut self) {
        self.orient_pieces(|_| false);
    }

    /// As [`orient`](Self::orient), and then reverses each piece whose simplices have a negative total score.
    ///
    /// A piece is a largest set of simplices joined through ridges with exactly two sides; in a manifold, a component.
    /// With the signed volume of the cone from a fixed point as the score, normals come to point outwards.
    ///
    /// ```
    /// # use delone_complex::Complex;
    /// let mut loops = Complex::from_rows(1, [[0, 1], [2, 1], [2, 0], [5, 4], [4, 3], [3, 5]])?;
    /// loops.orient_by(|edge| if edge[0] < edge[1] { 1.0 } else { -1.0 });
    /// assert_eq!(loops.as_flat(), [0, 1, 1, 2, 2, 0, 4, 5, 3, 4, 5, 3]);
    /// # Ok::<(), delone_complex::Error>(())
    /// ```
    pub fn orient_by(&mut self, score: impl Fn(&[u32]) -> f64 + Sync) {
        self.orient();
        let simplices = self.listed.par_chunks_exact(self.incidence.width).with_min_len(BLOCK);
        let (scores, pieces): (Vec<f64>, _) = (simplices.map(&score).collect(), self.pieces());
        // Summed in the order of the simplices, so that rounding does not depend on the threads.
        let mut totals = vec![0.0; pieces.firsts.len()];
        (0..).zip(scores).for_each(|(simplex, score)| totals[pieces.piece(simplex) as usize] += score);
        if totals.iter().any(|&total| total < 0.0) {
            self.orient_pieces(|piece| totals[piece] < 0.0);
        }
    }

    /// Makes each piece agree with its first simplex, or with the reverse of it.
    fn orient_pieces(&mut self, reversed: impl Fn(usize) -> bool) {
        let firsts = self.pieces().firsts.iter().enumerate();
        let first_odd: Vec<bool> = firsts.map(|(piece, &first)| self.odd[first as usize] ^ reversed(piece)).collect();
        let (mut listed, mut odd) = (std::mem::take(&mut self.listed), std::mem::take(&mut self.odd));
        let (pieces, width) = (self.pieces(), self.incidence.width);
        if width > 1 {
            let rows = listed.par_chunks_exact_mut(width).zip(&mut odd).with_min_len(BLOCK).enumerate();
            rows.for_each(|(simplex, (row, odd))| {
                let wanted = pieces.is_flipped(simplex) ^ first_odd[pieces.piece(simplex) as usize];
                row.swap(width - 1, width - 1 - usize::from(std::mem::replace(odd, wanted) != wanted));
            });
        }
        (self.listed, self.odd) = (listed, odd);
    }
}
