//! The geometric questions that the algorithm asks of a cell, compiled for each small width and once for any.

use delone_predicates::{self as predicates, Sign, Site, fixed};
use smallvec::SmallVec;

use super::mesh::Slot;
use super::{Cell, Mesh, Sites, Vertex};

/// Points given to a kernel have the axes of the flat first.
pub(crate) trait Kernel: Copy + Send + Sync {
    /// Whether [`filter`](Self::filter) is worth a call.
    const IS_BATCHED: bool;

    fn width(self) -> usize;

    /// The orientation of a cell with `query` in place of its infinite vertex.
    fn orientation(self, sites: &Sites, cell: &[Slot], query: Vertex) -> Sign;

    /// A slot of a finite cell whose facet has `query` strictly on its far side. `None` if there is none, and perhaps
    /// if the cell is in conflict with the query.
    fn step_toward(self, sites: &Sites, cell: &[Slot], query: Vertex) -> Option<usize>;

    /// Whether `query` is closer than orthogonal to the sphere of a finite cell, with ties broken by row.
    fn in_conflict(self, sites: &Sites, cell: &[Slot], query: Vertex) -> bool;

    /// Settles what it can quickly: `signs[i]` becomes positive if `query` conflicts with `cell(i)`,
    /// negative if it does not, and `None` if that is left open.
    fn filter<'a>(self, _: &Sites, _cell: impl Fn(usize) -> &'a [Slot], _query: Vertex, signs: &mut [Option<Sign>]) {
        signs.fill(None);
    }
}

/// Cells of `N` vertices that fill a space of dimension `D`, which is `N - 1`.
#[derive(Clone, Copy)]
pub(super) struct Fixed<const N: usize, const D: usize>;

#[inline(always)]
fn finite_or(vertex: Vertex, query: Vertex) -> Vertex {
    if vertex == Vertex::INFINITE { query } else { vertex }
}

/// The keys of the perturbation: the rows of a cell's vertices, and then that of the query.
#[inline(always)]
fn keys(sites: &Sites, cell: &[Slot], query: Vertex) -> impl Fn(usize) -> u32 {
    move |i| sites.row(cell.get(i).map_or(query, |slot| slot.vertex))
}

impl<const N: usize, const D: usize> Fixed<N, D> {
    #[inline(never)]
    fn in_weighted_conflict(self, sites: &Sites, cell: &[Slot], query: Vertex) -> bool {
        let site = |vertex| sites.fixed_site::<D>(vertex);
        fixed::in_conflict::<N>(|i| site(cell[i].vertex), site(query), keys(sites, cell, query))
    }
}

impl<const N: usize, const D: usize> Kernel for Fixed<N, D> {
    // In the plane, a determinant costs less than bringing its entries into lanes.
    const IS_BATCHED: bool = D > 2;

    #[inline(always)]
    fn width(self) -> usize {
        N
    }

    #[inline(never)]
    fn orientation(self, sites: &Sites, cell: &[Slot], query: Vertex) -> Sign {
        fixed::orientation::<N>(|i| &sites.points::<D>()[finite_or(cell[i].vertex, query).index()])
    }

    #[inline(always)]
    fn step_toward(self, sites: &Sites, cell: &[Slot], query: Vertex) -> Option<usize> {
        fixed::step_toward::<N>(|i| sites.fixed_site::<D>(cell[i].vertex), sites.fixed_site::<D>(query))
    }

    #[inline(always)]
    fn in_conflict(self, sites: &Sites, cell: &[Slot], query: Vertex) -> bool {
        // Inlined only where it is hot and short.
        if D > 3 || !sites.weights().is_empty() {
            return self.in_weighted_conflict(sites, cell, query);
        }
        let site = |vertex: Vertex| Site::new(&sites.points::<D>()[vertex.index()], 0.0);
        fixed::in_conflict::<N>(|i| site(cell[i].vertex), site(query), keys(sites, cell, query))
    }

    #[inline(always)]
    fn filter<'a>(self, sites: &Sites, cell: impl Fn(usize) -> &'a [Slot], query: Vertex, signs: &mut [Option<Sign>]) {
        fixed::filter_power_tests::<N, D>(
            sites.points::<D>(),
            sites.weights(),
            #[inline(always)]
            |i| {
                let slots = &cell(i)[..N];
                std::array::from_fn(|slot| slots[slot].vertex.0)
            },
            query.0,
            signs,
        );
    }
}

type List<T> = SmallVec<[T; 12]>;

impl Kernel for usize {
    const IS_BATCHED: bool = false;

    #[inline(always)]
    fn width(self) -> usize {
        self
    }

    fn orientation(self, sites: &Sites, cell: &[Slot], query: Vertex) -> Sign {
        let points: List<_> = cell.iter().map(|slot| sites.arranged(finite_or(slot.vertex, query))).collect();
        predicates::orientation(&points)
    }

    fn step_toward(self, sites: &Sites, cell: &[Slot], query: Vertex) -> Option<usize> {
        separating_facet(sites, cell, sites.arranged(query))
    }

    fn in_conflict(self, sites: &Sites, cell: &[Slot], query: Vertex) -> bool {
        let simplex: List<_> = cell.iter().map(|slot| sites.site(slot.vertex)).collect();
        let keys: List<_> = (0..=self).map(keys(sites, cell, query)).collect();
        predicates::perturbed_power_test(&simplex, sites.site(query), &keys) == Sign::Positive
    }
}

fn separating_facet(sites: &Sites, cell: &[Slot], point: &[f64]) -> Option<usize> {
    let points: List<_> = cell.iter().map(|slot| sites.arranged(slot.vertex)).collect();
    predicates::separating_facet(&points, point)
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

    /// A cell that `site` conflicts with, or if there is none, a finite cell that holds it.
    #[inline(always)]
    pub(crate) fn approach(&self, sites: &Sites, start: Cell, site: Vertex) -> Cell {
        self.follow(
            start,
            #[inline(always)]
            |cell| self.kernel.step_toward(sites, cell, site),
        )
    }

    /// A finite cell that holds `point`, or an infinite one whose facet has it strictly outside.
    pub(crate) fn walk(&self, sites: &Sites, start: Cell, point: &[f64]) -> Cell {
        self.follow(start, |cell| separating_facet(sites, cell, point))
    }

    /// Each step crosses a facet that has the point strictly beyond it. That lowers the point's power distance from
    /// the perturbed sphere of the cell, so no cell comes twice (Edelsbrunner, "An acyclicity theorem for cell
    /// complexes in d dimensions").
    #[inline(always)]
    fn follow(&self, start: Cell, step: impl Fn(&[Slot]) -> Option<usize>) -> Cell {
        let mut cell = self.finite_near(start);
        while let Some(slot) = step(self.slots(cell)) {
            cell = self.neighbour(cell, slot);
            if !self.is_finite(cell) {
                break;
            }
        }
        cell
    }
}
