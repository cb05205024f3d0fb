//! The vertices of each simplex and the simplices of each vertex.
//!
//! Invariant: vertices are numbered from 0 without gaps, a row is in ascending order, and so is a star.

use rayon::prelude::*;

use crate::{BLOCK, with_width};

/// A vertex of a simplex, or equally the side of the simplex that lies opposite that vertex.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Corner(pub(crate) u32);

impl Corner {
    pub(crate) const POSITION_BITS: usize = 4;

    #[inline]
    pub(crate) fn new(simplex: usize, position: usize) -> Self {
        Self((simplex << Self::POSITION_BITS | position) as u32)
    }

    #[inline]
    pub(crate) fn simplex(self) -> usize {
        self.0 as usize >> Self::POSITION_BITS
    }

    #[inline]
    pub(crate) fn position(self) -> usize {
        self.0 as usize % (1 << Self::POSITION_BITS)
    }

    /// The place in an array that has `width` entries for each simplex.
    #[inline]
    pub(crate) fn index(self, width: usize) -> usize {
        self.simplex() * width + self.position()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Incidence {
    /// The number of vertices of a simplex.
    pub(crate) width: usize,
    pub(crate) rows: Vec<u32>,
    star_starts: Vec<u32>,
    stars: Vec<u32>,
}

/// Sorts each row, and tells for each whether that was an odd permutation.
pub(crate) fn sort_rows(rows: &mut [u32], width: usize) -> Vec<bool> {
    #[inline(always)]
    fn sort(row: &mut [u32]) -> bool {
        let mut odd = false;
        for end in 1..row.len() {
            for i in (0..end).rev() {
                let (a, b) = (row[i], row[i + 1]);
                (row[i], row[i + 1]) = (a.min(b), a.max(b));
                odd ^= a > b;
            }
        }
        odd
    }
    let sort_any = |row: &mut [u32]| with_width!(width = width => sort(&mut row[..width]));
    rows.par_chunks_exact_mut(width).with_min_len(BLOCK).map(sort_any).collect()
}

impl Incidence {
    /// Finds the stars of sorted rows by a counting sort, in which each thread takes a range of vertices.
    pub(crate) fn new(rows: Vec<u32>, width: usize, vertex_count: usize) -> Self {
        // Each thread reads all the rows, so more than a few do not pay.
        let threads = rayon::current_num_threads().min(8);
        let share = vertex_count.div_ceil(threads).max(BLOCK);
        let mut star_starts = vec![0; vertex_count + 1];
        star_starts[1..].par_chunks_mut(share).enumerate().for_each(|(part, sizes)| {
            for &vertex in &rows {
                if let Some(size) = sizes.get_mut((vertex as usize).wrapping_sub(part * share)) {
                    *size += 1;
                }
            }
        });

        let mut stars = vec![0; rows.len()];
        let (mut parts, mut rest, mut total) = (Vec::new(), &mut stars[..], 0);
        for cursors in star_starts[1..].chunks_mut(share) {
            let offset = total;
            cursors.iter_mut().for_each(|cursor| total += std::mem::replace(cursor, total));
            let (corners, later) = rest.split_at_mut((total - offset) as usize);
            parts.push((cursors, corners, offset));
            rest = later;
        }
        // A cursor runs from the start of its star to the end, which is the start of the next.
        parts.into_par_iter().enumerate().for_each(|(part, (cursors, corners, offset))| {
            with_width!(width = width => for (simplex, row) in rows.chunks_exact(width).enumerate() {
                for (position, &vertex) in row.iter().enumerate() {
                    if let Some(cursor) = cursors.get_mut((vertex as usize).wrapping_sub(part * share)) {
                        corners[(*cursor - offset) as usize] = Corner::new(simplex, position).0;
                        *cursor += 1;
                    }
                }
            });
        });
        Self { width, rows, star_starts, stars }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len() / self.width
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.star_starts.len() - 1
    }

    #[inline]
    pub(crate) fn row(&self, simplex: usize) -> &[u32] {
        &self.rows[simplex * self.width..][..self.width]
    }

    #[inline]
    pub(crate) fn vertex(&self, corner: Corner) -> u32 {
        self.rows[corner.index(self.width)]
    }

    /// The vertices of the side opposite a corner, in ascending order.
    #[inline]
    pub(crate) fn side(&self, corner: Corner) -> impl Iterator<Item = u32> {
        without(self.row(corner.simplex()), corner.position())
    }

    #[inline]
    pub(crate) fn star(&self, vertex: u32) -> impl ExactSizeIterator<Item = Corner> + Clone {
        let (start, end) = (self.star_starts[vertex as usize], self.star_starts[vertex as usize + 1]);
        self.stars[start as usize..end as usize].iter().map(|&corner| Corner(corner))
    }

    /// The vertices in parallel, in consecutive ranges whose stars make up a block of work.
    pub(crate) fn vertex_blocks(&self) -> impl IndexedParallelIterator<Item = std::ops::Range<u32>> {
        let count = self.vertex_count();
        let size = (BLOCK * count / self.len().max(1)).clamp(1, BLOCK);
        let range = move |block: usize| (block * size) as u32..(block * size + size).min(count) as u32;
        (0..count.div_ceil(size)).into_par_iter().map(range)
    }
}

/// A row with one position left out.
#[inline]
pub(crate) fn without(row: &[u32], position: usize) -> impl Iterator<Item = u32> {
    (0..row.len() - 1).map(move |i| row[i + usize::from(i >= position)])
}
