//! Handles to simplices, and steps between them.

use std::fmt;

use crate::Triangulation;
use crate::engine::{Cell, Vertex};
use crate::triangulation::State;

/// Names a simplex until the triangulation next changes. The numbers depend on the seed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SimplexId(Cell);

impl SimplexId {
    /// An index for arrays of length [`Triangulation::simplex_id_bound`].
    #[inline]
    pub fn index(self) -> usize {
        self.0.index()
    }
}

/// A simplex of full dimension, borrowed from its triangulation.
///
/// ```
/// use delone_delaunay::Triangulation;
/// use delone_geom::Points;
///
/// let triangulation = Triangulation::new(&Points::from_rows([[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [3.0, 3.0]])?)?;
/// let corner = triangulation.star(0)[0];
/// let other = corner.across(0).expect("the edge from 1 to 2 is inside");
/// assert!(other.sites().any(|site| site == 3));
/// assert!(corner.across(1).is_none());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct SimplexRef<'a> {
    pub(crate) owner: &'a Triangulation,
    pub(crate) cell: Cell,
}

impl<'a> SimplexRef<'a> {
    /// Its handle.
    #[inline]
    pub fn id(self) -> SimplexId {
        SimplexId(self.cell)
    }

    /// Its vertices, in a positively oriented order that depends on the seed.
    #[inline]
    pub fn sites(self) -> impl ExactSizeIterator<Item = u32> + Clone + 'a {
        self.owner.mesh.vertices(self.cell).map(move |vertex| self.owner.sites.row(vertex))
    }

    /// For each vertex in the order of [`sites`](Self::sites), the simplex across the facet opposite it, or `None`
    /// where that facet is on the convex hull.
    #[inline]
    pub fn neighbours(self) -> impl ExactSizeIterator<Item = Option<SimplexRef<'a>>> + Clone + 'a {
        let mesh = &self.owner.mesh;
        mesh.slots(self.cell).iter().map(move |slot| {
            let is_inside = mesh.opposite(slot.across).vertex != Vertex::INFINITE;
            is_inside.then(|| SimplexRef { cell: mesh.split(slot.across).0, ..self })
        })
    }

    /// The simplex across the facet opposite `site`. `None` if that is on the hull, or `site` is not a vertex here.
    pub fn across(self, site: u32) -> Option<SimplexRef<'a>> {
        self.neighbours().nth(self.sites().position(|other| other == site)?)?
    }
}

impl PartialEq for SimplexRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.owner, other.owner) && self.cell == other.cell
    }
}

impl Eq for SimplexRef<'_> {}

impl fmt::Debug for SimplexRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.sites()).finish()
    }
}

impl Triangulation {
    /// Every simplex, in storage order, which depends on the seed. Simplices close in it tend to be close in space.
    pub fn iter_simplices(&self) -> impl Iterator<Item = SimplexRef<'_>> {
        self.mesh.finite_cells().map(|cell| SimplexRef { owner: self, cell })
    }

    /// The simplex with a handle, or `None` if an edit has left the handle without one.
    #[inline]
    pub fn simplex(&self, id: SimplexId) -> Option<SimplexRef<'_>> {
        (id.index() < self.mesh.capacity() && self.mesh.is_finite(id.0))
            .then_some(SimplexRef { owner: self, cell: id.0 })
    }

    /// A number above the [`index`](SimplexId::index) of every simplex.
    pub fn simplex_id_bound(&self) -> usize {
        self.mesh.capacity()
    }

    /// The simplices that have a site as a vertex, in an order that depends on the seed.
    pub fn star(&self, site: u32) -> Vec<SimplexRef<'_>> {
        let cells = self.cells_around(self.places[site as usize]).into_iter();
        cells.filter(|&cell| self.mesh.is_finite(cell)).map(|cell| SimplexRef { owner: self, cell }).collect()
    }

    /// The sites that share an edge with a site, in ascending order. There are none unless it is a vertex.
    pub fn neighbours(&self, site: u32) -> Vec<u32> {
        let vertex = self.places[site as usize];
        let around = self.mesh.vertices_of(&self.cells_around(vertex), vertex);
        let mut rows: Vec<_> = around.into_iter().map(|other| self.sites.row(other)).collect();
        rows.sort_unstable();
        rows
    }

    /// Infinite cells included.
    pub(crate) fn cells_around(&self, vertex: Vertex) -> Vec<Cell> {
        match self.states[vertex.index()] {
            State::Vertex => self.mesh.star(vertex, self.homes[vertex.index()]),
            State::Covered | State::Absent => Vec::new(),
        }
    }
}
