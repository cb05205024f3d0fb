//! Lists of faces, in an order that depends on the sites alone.

use std::ops::Index;
use std::slice::ChunksExact;

use rayon::prelude::*;

use crate::Triangulation;
use crate::engine::{Sites, Slot, Vertex};

/// Faces of one dimension, each as the rows of its sites.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Faces {
    sites: Vec<u32>,
    width: usize,
}

impl Faces {
    /// The number of faces.
    pub fn len(&self) -> usize {
        self.sites.len() / self.width
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.sites.is_empty()
    }

    /// The dimension of a face: one less than the number of its sites.
    pub fn dimension(&self) -> usize {
        self.width - 1
    }

    /// The faces in order.
    pub fn iter(&self) -> ChunksExact<'_, u32> {
        self.sites.chunks_exact(self.width)
    }

    /// The sites of all faces, one face after another.
    pub fn as_flat(&self) -> &[u32] {
        &self.sites
    }

    /// The same, without a copy.
    pub fn into_flat(self) -> Vec<u32> {
        self.sites
    }
}

impl Index<usize> for Faces {
    type Output = [u32];

    fn index(&self, face: usize) -> &[u32] {
        &self.sites[face * self.width..][..self.width]
    }
}

impl<'a> IntoIterator for &'a Faces {
    type Item = &'a [u32];
    type IntoIter = ChunksExact<'a, u32>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl Triangulation {
    /// The simplices of full dimension, each with its sites in ascending order, in lexicographic order.
    pub fn simplices(&self) -> Faces {
        list(&self.sites, self.mesh.width(), self.mesh.finite_slots().map(|(_, slots)| (vertices(slots), None)))
    }

    /// The [`simplices`](Self::simplices), with the last two sites of each exchanged where that makes its orientation
    /// positive, in lexicographic order. In a lower flat, orientation is that of the projection on the first
    /// coordinate axes that keep the flat's dimension.
    pub fn oriented_simplices(&self) -> Faces {
        list(&self.sites, self.mesh.width(), self.mesh.finite_slots().map(|(_, slots)| (vertices(slots), Some(0))))
    }

    /// [`simplices`](Self::simplices) in no more memory than the triangulation took.
    pub fn into_simplices(self) -> Faces {
        self.into_list(None)
    }

    /// [`oriented_simplices`](Self::oriented_simplices) in no more memory than the triangulation took.
    pub fn into_oriented_simplices(self) -> Faces {
        self.into_list(Some(0))
    }

    fn into_list(self, swaps: Option<usize>) -> Faces {
        let (width, corners) = (self.mesh.width(), self.mesh.into_vertices());
        let cells = corners.chunks_exact(width).filter(|cell| cell.iter().all(|vertex| vertex.is_site()));
        list(&self.sites, width, cells.map(|cell| (cell.iter().copied(), swaps)))
    }

    /// The facets of the convex hull, within the flat of the sites, in lexicographic order.
    ///
    /// The sites of a facet ascend, save that the last two are exchanged where that makes it face outward: polygons
    /// run anticlockwise, and triangles do so seen from outside. Every vertex on the hull is used, not only the
    /// corners. A single point has no facet.
    ///
    /// ```
    /// use delone_delaunay::Triangulation;
    /// use delone_geom::Points;
    ///
    /// let points = Points::from_rows([[0.0, 0.0], [4.0, 0.0], [0.0, 4.0], [1.0, 1.0]])?;
    /// assert_eq!(Triangulation::new(&points)?.convex_hull().as_flat(), [0, 1, 1, 2, 2, 0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn convex_hull(&self) -> Faces {
        let cells = self.mesh.cells().filter(|_| self.dimension() > 0);
        let outer: Vec<_> = cells.filter_map(|cell| Some((cell, self.mesh.slot_of(cell, Vertex::INFINITE)?))).collect();
        // A facet faces outward if a point beyond it, put first, makes a negative simplex.
        let corners = |cell| self.mesh.vertices(cell).filter(|vertex| vertex.is_site());
        list(&self.sites, self.dimension().max(1), outer.iter().map(|&(cell, slot)| (corners(cell), Some(slot + 1))))
    }

    /// The faces of a dimension, in the order of [`simplices`](Self::simplices): 0 gives the vertices, 1 the edges.
    /// Above the dimension of the triangulation there are none.
    ///
    /// ```
    /// use delone_delaunay::Triangulation;
    /// use delone_geom::Points;
    ///
    /// let points = Points::from_rows([[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [3.0, 3.0]])?;
    /// assert_eq!(Triangulation::new(&points)?.faces(1).as_flat(), [0, 1, 0, 2, 1, 2, 1, 3, 2, 3]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn faces(&self, dimension: usize) -> Faces {
        let width = dimension.saturating_add(1);
        if dimension > self.dimension() {
            return Faces { sites: Vec::new(), width };
        }
        let (simplices, mut sites) = (self.simplices(), Vec::new());
        if dimension == self.dimension() {
            return simplices;
        }
        // Faces are gathered by their first site, so that repeats are dropped a few at a time.
        let tails = simplices.iter().flat_map(|simplex| (0..=simplex.len() - width).map(|first| &simplex[first..]));
        let mut tails: Vec<&[u32]> = tails.collect();
        tails.par_sort_unstable();
        tails.dedup();
        let (mut group, mut face) = (Vec::new(), Vec::new());
        for tails in tails.chunk_by(|a, b| a[0] == b[0]) {
            group.clear();
            for tail in tails {
                face.clear();
                face.push(tail[0]);
                complete(&mut face, &tail[1..], width, &mut group);
            }
            let mut faces: Vec<_> = group.chunks_exact(width).collect();
            faces.sort_unstable();
            faces.dedup();
            sites.extend(faces.into_iter().flatten());
        }
        Faces { sites, width }
    }
}

fn vertices(slots: &[Slot]) -> impl Iterator<Item = Vertex> {
    slots.iter().map(|slot| slot.vertex)
}

/// Lists faces, each as [`normalise`] orders it given the number that comes with it.
///
/// A counting sort on the first site leaves only short runs to compare.
fn list<V: Iterator<Item = Vertex>>(
    all: &Sites,
    width: usize,
    cells: impl Iterator<Item = (V, Option<usize>)> + Clone,
) -> Faces {
    let rows = |corners: V| corners.map(|vertex| all.row(vertex));
    let mut face = vec![0; width];
    let write = |face: &mut [u32], (corners, swaps)| {
        face.iter_mut().zip(rows(corners)).for_each(|(site, row)| *site = row);
        normalise(face, swaps);
    };
    let mut ends = vec![0_u32; all.len()];
    for cell in cells.clone() {
        // Only in a pair can orientation move the least site from the front.
        if width == 2 {
            write(&mut face, cell)
        } else {
            face[0] = rows(cell.0).fold(u32::MAX, u32::min)
        }
        ends[face[0] as usize] += 1;
    }
    let count = ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
    let mut sites = vec![0; count as usize * width];
    for cell in cells {
        write(&mut face, cell);
        let end = &mut ends[face[0] as usize];
        sites[*end as usize * width..][..width].copy_from_slice(&face);
        *end += 1;
    }
    let (mut start, mut copy, mut order) = (0, Vec::new(), Vec::new());
    for end in ends {
        let run = &mut sites[start * width..end as usize * width];
        copy.clear();
        copy.extend_from_slice(run);
        // The next two sites, as one number, decide most comparisons.
        let prefix = |face: &[u32]| face[1..].iter().take(2).fold(0, |key, &site| key << 32 | u64::from(site));
        order.clear();
        order.extend(copy.chunks_exact(width).map(prefix).zip((0..).step_by(width)));
        order.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| copy[a.1..][..width].cmp(&copy[b.1..][..width])));
        run.chunks_exact_mut(width).zip(&order).for_each(|(to, &(_, at))| to.copy_from_slice(&copy[at..][..width]));
        start = end as usize;
    }
    Faces { sites, width }
}

/// Sorts the rows. Given `swaps`, it then exchanges the last two if that makes the parity of the permutation the same.
#[inline]
fn normalise(rows: &mut [u32], swaps: Option<usize>) {
    let mut sorting = 0;
    for end in 1..rows.len() {
        for i in (0..end).rev() {
            let (a, b) = (rows[i], rows[i + 1]);
            (rows[i], rows[i + 1]) = (a.min(b), a.max(b));
            sorting += usize::from(a > b);
        }
    }
    if let [.., a, b] = rows
        && swaps.is_some_and(|swaps| (swaps + sorting) % 2 == 1)
    {
        std::mem::swap(a, b);
    }
}

/// Appends to `out` every way to bring `face` to `width` sites with some of `rest`.
fn complete(face: &mut Vec<u32>, rest: &[u32], width: usize, out: &mut Vec<u32>) {
    if face.len() == width {
        return out.extend_from_slice(face);
    }
    for i in 0..=rest.len() - (width - face.len()) {
        face.push(rest[i]);
        complete(face, &rest[i + 1..], width, out);
        face.pop();
    }
}
