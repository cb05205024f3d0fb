//! The geometric questions that the algorithm asks of a cell, compiled for each small width and once for any.

use delone_predicates::{self as predicates, Sign, Site, fixed};
use smallvec::SmallVec;

use super::mesh::Slot;
use super::{Cell, Mesh, Sites, Vertex};

/// Points given to a kernel have the axes of the flat first.
pub(crate) trait Kernel: Copy {
    fn width(self) -> usize;

    /// The orientation of a cell with `query` in place of its infinite vertex.
    fn orientation(self, sites: &Sites, cell: &[Slot], query: Vertex) -> Sign;

    /// A slot of a finite cell whose facet has `point` strictly on its far side.
    fn separating_facet(self, sites: &Sites, cell: &[Slot], point: &[f64]) -> Option<usize>;

    /// Whether `query` is closer than orthogonal to the sphere of a finite cell, with ties broken by row.
    fn in_conflict(self, sites: &Sites, cell: &[Slot], query: Vertex) -> bool;
}

/// Cells of `N` vertices that fill a space of dimension `D`, which is `N - 1`.
#[derive(Clone, Copy)]
pub(super) struct Fixed<const N: usize, const D: usize>;

#[inline(always)]
fn finite_or(vertex: Vertex, query: Vertex) -> Vertex {
    if vertex == Vertex::INFINITE { query } else { vertex }
}

impl<const N: usize, const D: usize> Kernel for Fixed<N, D> {
    #[inline(always)]
    fn width(self) -> usize {
        N
    }

    #[inline]
    fn orientation(self, sites: &Sites, cell: &[Slot], query: Vertex) -> Sign {
        fixed::orientation::<N>(|i| &sites.points::<D>()[finite_or(cell[i].vertex, query).index()])
    }

    #[inline(always)]
    fn separating_facet(self, sites: &Sites, cell: &[Slot], point: &[f64]) -> Option<usize> {
        fixed::separating_facet::<N>(|i| &sites.points::<D>()[cell[i].vertex.index()], &point[..D])
    }

    #[inline(always)]
    fn in_conflict(self, sites: &Sites, cell: &[Slot], query: Vertex) -> bool {
        let point = |vertex: Vertex| &sites.points::<D>()[vertex.index()];
        let key = |i: usize| sites.row(cell.get(i).map_or(query, |slot| slot.vertex));
        if sites.is_weighted() {
            let site = |vertex| Site::new(point(vertex), sites.weight(vertex));
            fixed::in_conflict::<N>(|i| site(cell[i].vertex), site(query), key)
        } else {
            let site = |vertex| Site::new(point(vertex), 0.0);
            fixed::in_conflict::<N>(|i| site(cell[i].vertex), site(query), key)
        }
    }
}

type List<T> = SmallVec<[T; 12]>;

impl Kernel for usize {
    #[inline(always)]
    fn width(self) -> usize {
        self
    }

    fn orientation(self, sites: &Sites, cell: &[Slot], query: Vertex) -> Sign {
        let points: List<_> = cell.iter().map(|slot| sites.arranged(finite_or(slot.vertex, query))).collect();
        predicates::orientation(&points)
    }

    fn separating_facet(self, sites: &Sites, cell: &[Slot], point: &[f64]) -> Option<usize> {
        let points: List<_> = cell.iter().map(|slot| sites.arranged(slot.vertex)).collect();
        predicates::separating_facet(&points, point)
    }

    fn in_conflict(self, sites: &Sites, cell: &[Slot], query: Vertex) -> bool {
        let simplex: List<_> = cell.iter().map(|slot| sites.site(slot.vertex)).collect();
        let keys: List<_> = cell.iter().map(|slot| slot.vertex).chain([query]).map(|v| sites.row(v)).collect();
        predicates::perturbed_power_test(&simplex, sites.site(query), &keys) == Sign::Positive
    }
}

impl<K: Kernel> Mesh<K> {
    /// Whether inserting `query` destroys a cell.
    #[inline(always)]
    pub(crate) fn conflicts(&self, sites: &Sites, mut cell: Cell, query: Vertex) -> bool {
        if !self.is_finite(cell) {
            match self.kernel.orientation(sites, self.slots(cell), query) {
                // Within the facet's hyperplane, every sphere through the facet gives the same answer.
                Sign::Zero => cell = self.finite_near(cell),
                // A flat of one point has nothing beyond its hull.
                sign => return sign == Sign::Positive && self.width() > 1,
            }
        }
        self.kernel.in_conflict(sites, self.slots(cell), query)
    }

    /// A finite cell that holds `point`, or an infinite one whose facet has it strictly outside.
    ///
    /// Each step crosses a facet that has the point strictly beyond it. That lowers the point's power distance from
    /// the perturbed sphere of the cell, so no cell comes twice (Edelsbrunner, "An acyclicity theorem for cell
    /// complexes in d dimensions").
    #[inline(always)]
    pub(crate) fn walk(&self, sites: &Sites, start: Cell, point: &[f64]) -> Cell {
        let mut cell = self.finite_near(start);
        while let Some(slot) = self.kernel.separating_facet(sites, self.slots(cell), point) {
            cell = self.neighbour(cell, slot);
            if !self.is_finite(cell) {
                break;
            }
        }
        cell
    }
}
