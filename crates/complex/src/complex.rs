//! The complex, and the questions that its tables answer directly.
//!
//! Invariant: no simplex repeats a vertex, and no two simplices have the same vertices.

use std::fmt;
use std::slice::ChunksExact;
use std::sync::OnceLock;

use rayon::prelude::*;

use crate::adjacency::Adjacency;
use crate::faces::Faces;
use crate::incidence::{Corner, Incidence, sort_rows};
use crate::numbering::Numbering;
use crate::pieces::Pieces;
use crate::{BLOCK, Error};

/// A pure simplicial complex: simplices of one dimension, with all their faces.
///
/// Vertices are any `u32` labels. Simplices are numbered from 0 in the order given, and keep the order of their
/// vertices until [`orient`](Self::orient) is called. Two complexes are equal if those lists are.
///
/// ```
/// use delone_complex::Complex;
///
/// let square = Complex::new(2, vec![10, 20, 30, 10, 30, 40])?;
/// assert_eq!(square.vertices(), [10, 20, 30, 40]);
/// assert_eq!(square.star(40).collect::<Vec<_>>(), [1]);
/// assert_eq!(square.boundary().len(), 4);
/// assert_eq!(square.euler_characteristic(), 1);
/// # Ok::<(), delone_complex::Error>(())
/// ```
#[derive(Clone)]
pub struct Complex {
    pub(crate) listed: Vec<u32>,
    /// Whether each simplex as listed is an odd permutation of its row in `incidence`.
    pub(crate) odd: Vec<bool>,
    pub(crate) numbering: Numbering,
    pub(crate) incidence: Incidence,
    pub(crate) adjacency: Adjacency,
    ascending_labels: OnceLock<Vec<u32>>,
    face_tables: Vec<OnceLock<Faces>>,
    pieces: OnceLock<Pieces>,
    pub(crate) betti_numbers: OnceLock<Vec<usize>>,
}

/// Computes outside the lock. A thread that waits for parallel work runs other tasks meanwhile, and one of those that
/// asked for the same value would deadlock.
pub(crate) fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = compute();
        cell.get_or_init(|| value)
    })
}

impl Complex {
    /// The highest dimension. A simplex of this dimension has 65,535 faces.
    pub const MAX_DIMENSION: usize = (1 << Corner::POSITION_BITS) - 1;

    /// The most simplices.
    pub const MAX_LEN: usize = u32::MAX as usize >> Corner::POSITION_BITS;

    /// Takes over simplices stored one after another, each as `dimension + 1` labels. There may be none.
    pub fn new(dimension: usize, simplices: Vec<u32>) -> Result<Self, Error> {
        let width = checked_width(dimension)?;
        let (count, rest) = (simplices.len() / width, simplices.len() % width);
        if rest != 0 {
            return Err(Error::Ragged { simplex: count, expected: width, found: rest });
        }
        if count > Self::MAX_LEN {
            return Err(Error::TooManySimplices { count, limit: Self::MAX_LEN });
        }
        let (numbering, mut rows) = Numbering::new(&simplices);
        let odd = sort_rows(&mut rows, width);
        let repeat = rows.par_chunks_exact(width).with_min_len(BLOCK).enumerate().filter_map(|(simplex, row)| {
            row.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| (simplex, numbering.label(pair[0])))
        });
        if let Some((simplex, vertex)) = repeat.min() {
            return Err(Error::RepeatedVertex { simplex, vertex });
        }
        let incidence = Incidence::new(rows, width, numbering.labels.len());
        Ok(Self {
            listed: simplices,
            odd,
            numbering,
            adjacency: Adjacency::new(&incidence)?,
            incidence,
            ascending_labels: OnceLock::new(),
            face_tables: vec![OnceLock::new(); width],
            pieces: OnceLock::new(),
            betti_numbers: OnceLock::new(),
        })
    }

    /// Copies simplices of `dimension + 1` labels each.
    pub fn from_rows<R: AsRef<[u32]>>(dimension: usize, rows: impl IntoIterator<Item = R>) -> Result<Self, Error> {
        let (expected, mut simplices) = (checked_width(dimension)?, Vec::new());
        for (simplex, row) in rows.into_iter().enumerate() {
            if row.as_ref().len() != expected {
                return Err(Error::Ragged { simplex, expected, found: row.as_ref().len() });
            }
            simplices.extend_from_slice(row.as_ref());
        }
        Self::new(dimension, simplices)
    }

    /// The dimension of the simplices.
    pub fn dimension(&self) -> usize {
        self.incidence.width - 1
    }

    /// The number of simplices, not counting their faces.
    pub fn len(&self) -> usize {
        self.odd.len()
    }

    /// Whether there are no simplices.
    pub fn is_empty(&self) -> bool {
        self.odd.is_empty()
    }

    /// The labels of one simplex.
    ///
    /// # Panics
    /// If the index is out of range.
    pub fn simplex(&self, index: usize) -> &[u32] {
        &self.listed[index * self.incidence.width..][..self.incidence.width]
    }

    /// The labels of each simplex.
    pub fn simplices(&self) -> ChunksExact<'_, u32> {
        self.listed.chunks_exact(self.incidence.width)
    }

    /// The labels of all simplices, one after another.
    pub fn as_flat(&self) -> &[u32] {
        &self.listed
    }

    /// The distinct labels, in ascending order.
    pub fn vertices(&self) -> &[u32] {
        cached(&self.ascending_labels, || self.numbering.ascending_labels()).as_slice()
    }

    /// The number of distinct labels.
    pub fn vertex_count(&self) -> usize {
        self.numbering.labels.len()
    }

    /// The indices of the simplices that hold a vertex, in ascending order. There are none for an unused label.
    pub fn star(&self, vertex: u32) -> impl Iterator<Item = usize> + Clone {
        self.corners_at(vertex).map(Corner::simplex)
    }

    /// The sides opposite a vertex in its star, oriented as their simplices induce. Points have an empty link.
    pub fn link(&self, vertex: u32) -> Self {
        self.of_sides(self.corners_at(vertex))
    }

    /// The ridges that are in one simplex only, oriented as it induces. Points have an empty boundary.
    ///
    /// # Panics
    /// If there are more than [`MAX_LEN`](Self::MAX_LEN) of them.
    pub fn boundary(&self) -> Self {
        self.of_sides(self.adjacency.open.iter().copied())
    }

    /// The distinct faces of a dimension, each in ascending order of label, in lexicographic order.
    pub fn faces(&self, dimension: usize) -> Vec<Vec<u32>> {
        if dimension > self.dimension() {
            return Vec::new();
        }
        self.labelled(Faces::new(&self.incidence, dimension).iter().map(|face| face.iter().copied()))
    }

    /// The number of distinct faces of a dimension.
    pub fn face_count(&self, dimension: usize) -> usize {
        match self.dimension().checked_sub(dimension) {
            None => 0,
            Some(0) => self.len(),
            Some(1) => self.adjacency.ridge_count,
            _ if dimension == 0 => self.vertex_count(),
            _ => self.face_table(dimension).len(),
        }
    }

    /// The alternating sum of the face counts.
    pub fn euler_characteristic(&self) -> i64 {
        (0..=self.dimension()).rev().fold(0, |higher, dimension| self.face_count(dimension) as i64 - higher)
    }

    /// The number of connected components.
    pub fn component_count(&self) -> usize {
        self.pieces().component_count
    }

    /// The indices of the simplices of each connected component, in ascending order. A shared vertex connects.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let pieces = self.pieces();
        if pieces.component_count == 1 {
            return vec![(0..self.len()).into_par_iter().with_min_len(16 * BLOCK).collect()];
        }
        let mut components = vec![Vec::new(); pieces.component_count];
        (0..self.len()).for_each(|simplex| components[pieces.component(simplex)].push(simplex));
        components
    }

    pub(crate) fn pieces(&self) -> &Pieces {
        cached(&self.pieces, || Pieces::new(&self.incidence, &self.adjacency))
    }

    pub(crate) fn face_table(&self, dimension: usize) -> &Faces {
        cached(&self.face_tables[dimension], || Faces::new(&self.incidence, dimension))
    }

    /// Faces in the caller's labels, each in ascending order, in lexicographic order.
    pub(crate) fn labelled(&self, faces: impl Iterator<Item = impl Iterator<Item = u32>>) -> Vec<Vec<u32>> {
        let mut faces: Vec<Vec<u32>> = faces.map(|face| face.map(|v| self.numbering.label(v)).collect()).collect();
        faces.iter_mut().for_each(|face| face.sort_unstable());
        faces.par_sort_unstable();
        faces
    }

    fn corners_at(&self, label: u32) -> impl Iterator<Item = Corner> + Clone {
        self.numbering.vertex(label).into_iter().flat_map(|vertex| self.incidence.star(vertex))
    }

    /// The complex of sides that lie on distinct ridges.
    fn of_sides(&self, sides: impl Iterator<Item = Corner>) -> Self {
        let mut listed = Vec::new();
        for side in sides {
            listed.extend(self.incidence.side(side).map(|vertex| self.numbering.label(vertex)));
            if self.dimension() >= 2 && self.odd[side.simplex()] != (side.position() % 2 == 1) {
                let end = listed.len();
                listed.swap(end - 2, end - 1);
            }
        }
        Self::new(self.dimension().saturating_sub(1), listed).expect("distinct ridges within the limit are a complex")
    }
}

fn checked_width(dimension: usize) -> Result<usize, Error> {
    let limit = Complex::MAX_DIMENSION;
    if dimension > limit { Err(Error::DimensionTooHigh { dimension, limit }) } else { Ok(dimension + 1) }
}

impl PartialEq for Complex {
    fn eq(&self, other: &Self) -> bool {
        self.dimension() == other.dimension() && self.listed == other.listed
    }
}

impl Eq for Complex {}

impl fmt::Debug for Complex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let simplices: Vec<_> = self.simplices().collect();
        f.debug_struct("Complex").field("dimension", &self.dimension()).field("simplices", &simplices).finish()
    }
}
