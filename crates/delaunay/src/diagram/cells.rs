//! A finished diagram, and borrowed views of its cells and facets.

use std::fmt;

use delone_geom::Points;
use delone_geom::mesh::{Across, Face, PolyhedralMesh};

use super::rays::{Ray, Rays};
use super::{Error, Options};
use crate::Triangulation;

/// A power diagram, with one cell for each row of the sites. Without weights it is the Voronoi diagram.
///
/// A cell is the convex hull of its vertices, extended along its rays and both ways along the diagram's lines.
///
/// ```
/// use delone_delaunay::Triangulation;
/// use delone_delaunay::diagram::Diagram;
/// use delone_geom::Points;
///
/// let grid = Points::from_rows((0..9).map(|i| [f64::from(i % 3), f64::from(i / 3)]))?;
/// let diagram = Diagram::new(&Triangulation::new(&grid)?)?;
/// assert_eq!((diagram.vertices().len(), diagram.rays().len()), (4, 8));
/// assert_eq!(diagram.cell(4).volume(), 1.0);
/// assert!(!diagram.cell(0).is_bounded());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Diagram {
    pub(super) mesh: PolyhedralMesh,
    pub(super) areas: Vec<f64>,
    pub(super) centroids: Points<'static>,
    pub(super) unbounded: Vec<bool>,
    pub(super) is_bounded: bool,
    pub(super) rays: Rays,
    pub(super) lines: Points<'static>,
}

impl Diagram {
    /// The whole diagram of a triangulation's sites. [`Options`] clips it.
    ///
    /// # Errors
    /// If there is no site, or the result would pass a limit.
    pub fn new(triangulation: &Triangulation) -> Result<Self, Error> {
        Options::default().run(triangulation)
    }

    /// The corners of all cells. Each is listed once, however many cells meet in it.
    pub fn vertices(&self) -> &Points<'static> {
        self.mesh.vertices()
    }

    /// The unbounded edges, each once.
    pub fn rays(&self) -> impl ExactSizeIterator<Item = Ray<'_>> {
        (0..self.rays.len()).map(|ray| self.rays.get(ray))
    }

    /// Orthonormal directions along which every cell and facet extends without end.
    ///
    /// There are none unless the sites span a lower flat and the region does not close it off. With lines, the vertices
    /// and rays are those of the diagram's section at right angles to them, through the sites.
    pub fn lines(&self) -> &Points<'static> {
        &self.lines
    }

    /// The cell of a row.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn cell(&self, site: u32) -> Cell<'_> {
        assert!((site as usize) < self.mesh.len(), "there is no site {site} among {}", self.mesh.len());
        Cell { diagram: self, site }
    }

    /// The cell of each row, in order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell<'_>> {
        (0..self.mesh.len() as u32).map(|site| Cell { diagram: self, site })
    }

    /// Every facet once, as seen from one of its cells.
    pub fn facets(&self) -> impl ExactSizeIterator<Item = Facet<'_>> {
        (0..self.areas.len() as u32).map(|face| Facet { diagram: self, face, site: self.mesh.face(face).owner })
    }

    /// The cells as a mesh, which is what the writers take.
    ///
    /// # Errors
    /// [`Error::Unbounded`], unless the diagram was clipped to a bounded region.
    pub fn mesh(&self) -> Result<&PolyhedralMesh, Error> {
        if self.is_bounded { Ok(&self.mesh) } else { Err(Error::Unbounded) }
    }
}

/// The part of the region where one site has the least power distance.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    diagram: &'a Diagram,
    site: u32,
}

impl<'a> Cell<'a> {
    /// The row of its site.
    pub fn site(self) -> u32 {
        self.site
    }

    /// Whether it has no interior: its site is hidden, repeated or removed, or the cell misses the region.
    pub fn is_empty(self) -> bool {
        self.is_bounded() && self.facets().len() == 0
    }

    /// Whether it has neither rays nor lines. An empty cell is bounded.
    pub fn is_bounded(self) -> bool {
        !self.diagram.unbounded[self.site as usize]
    }

    /// Its length, area or volume: 0 if it is empty, and infinite if it is unbounded or the number overflows.
    pub fn volume(self) -> f64 {
        self.diagram.mesh.volumes()[self.site as usize]
    }

    /// Its centre of mass, unless it is empty or unbounded.
    pub fn centroid(self) -> Option<&'a [f64]> {
        (self.is_bounded() && !self.is_empty()).then(|| &self.diagram.centroids[self.site as usize])
    }

    /// Rows of [`Diagram::vertices`]: anticlockwise in the plane, and otherwise in ascending order.
    pub fn vertices(self) -> Vec<u32> {
        self.diagram.mesh.cell_vertices(self.site)
    }

    /// Its unbounded edges.
    pub fn rays(self) -> impl Iterator<Item = Ray<'a>> {
        self.diagram.rays.shared(self.site, Across::Cell(self.site))
    }

    /// Its facets, as seen from inside it.
    pub fn facets(self) -> impl ExactSizeIterator<Item = Facet<'a>> {
        let Self { diagram, site } = self;
        diagram.mesh.cell_faces(site).iter().map(move |&face| Facet { diagram, face, site })
    }
}

/// A side of a cell.
#[derive(Clone, Copy)]
pub struct Facet<'a> {
    diagram: &'a Diagram,
    face: u32,
    site: u32,
}

impl<'a> Facet<'a> {
    fn face(self) -> Face<'a> {
        self.diagram.mesh.face(self.face)
    }

    /// The row of the site from whose cell it is seen.
    pub fn site(self) -> u32 {
        self.site
    }

    /// The row of the site across it, or the number of the half-space that it lies on, in the order they were given.
    /// A box is the lower and then the upper side of each axis in turn.
    pub fn across(self) -> Across {
        self.face().across_from(self.site)
    }

    /// Its volume in one dimension less than the cell's, which is infinite if it is unbounded.
    pub fn area(self) -> f64 {
        self.diagram.areas[self.face as usize]
    }

    /// Rows of [`Diagram::vertices`]. In the plane they have the cell on their left, and in space they run
    /// anticlockwise when the cell is seen from outside.
    pub fn vertices(self) -> impl ExactSizeIterator<Item = u32> + use<'a> {
        self.face().vertices_from(self.site)
    }

    /// Its unbounded edges.
    pub fn rays(self) -> impl Iterator<Item = Ray<'a>> {
        self.diagram.rays.shared(self.site, self.across())
    }
}

impl fmt::Debug for Diagram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Diagram")
            .field("cells", &self.mesh.len())
            .field("facets", &self.areas.len())
            .field("vertices", &self.vertices().len())
            .field("rays", &self.rays.len())
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cell").field("site", &self.site).field("vertices", &self.vertices()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Facet<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Facet").field("site", &self.site).field("across", &self.across()).finish_non_exhaustive()
    }
}
