//! A weighted Delaunay triangulation, and what has become of each of its sites.
//!
//! Invariant: the mesh is the one regular triangulation of the sites present, with each weight perturbed by its row.
//! A site present is either a vertex, whose home is a cell around it, or is *covered*, and its home is a finite cell
//! that holds it. A covered site can come back only when its home is destroyed.

use std::collections::BTreeSet;
use std::fmt;
use std::hash::Hasher;

use delone_geom::{Control, Points};
use rustc_hash::FxHasher;

use crate::Error;
use crate::engine::{Budget, Builder, Cavity, Cell, Flat, Mesh, Sites, Vertex, sort_along_curve};

/// Above every cell.
const NO_HOME: Cell = Cell(u32::MAX);

/// What has become of a site.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// It is a vertex of the triangulation.
    Vertex,
    /// Heavier sites leave it no power cell. One of them may be at the same point.
    Hidden,
    /// It has the point and the weight of this earlier site, the first such, which stands for both.
    Repeat(u32),
    /// It has been removed. Its row is not used again.
    Removed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Vertex,
    Covered,
    /// Removed, or in the course of an edit, waiting to be placed.
    Absent,
}

/// The exact Delaunay or weighted Delaunay triangulation of some sites, in the flat that they span.
///
/// A site is named by its row: its place in the input, or the number that [`insert`](Self::insert) gave it. Ties are
/// broken as if each weight were raised infinitesimally, an earlier row's by far more than a later one's. The
/// simplices therefore depend on the sites alone, and not on the seed or on the edits that led to them.
///
/// Methods that take a row and return no `Result` panic if it is not below [`site_count`](Self::site_count).
///
/// ```
/// use delone_delaunay::{Status, Triangulation};
/// use delone_geom::Points;
///
/// let points = Points::from_rows([[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [3.0, 3.0], [2.0, 0.0]])?;
/// let triangulation = Triangulation::new(&points)?;
/// assert_eq!(triangulation.simplices().as_flat(), [0, 1, 2, 1, 2, 3]);
/// assert_eq!(triangulation.status(4), Status::Repeat(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Triangulation {
    pub(crate) sites: Sites,
    /// The vertex of each row: a permutation that does not depend on the seed.
    pub(crate) places: Vec<Vertex>,
    pub(crate) flat: Flat,
    pub(crate) mesh: Mesh,
    pub(crate) simplex_count: usize,
    pub(crate) states: Vec<State>,
    pub(crate) homes: Vec<Cell>,
    /// The covered sites, by home.
    pub(crate) lodgers: BTreeSet<(Cell, Vertex)>,
    /// The rows of the covered sites, by the hash of their point and weight.
    pub(crate) twins: BTreeSet<(u64, u32)>,
    /// A live cell near the last edit.
    pub(crate) recent: Cell,
    pub(crate) cavity: Cavity,
    pub(crate) seed: u64,
    pub(crate) budget: Budget,
}

impl Triangulation {
    /// The Delaunay triangulation of the points, with default [`Options`](crate::Options).
    ///
    /// # Errors
    /// If the points span more than 31 dimensions, or the result would be too large.
    pub fn new(points: &Points) -> Result<Self, Error> {
        crate::Options::default().run(points)
    }

    pub(crate) fn build(
        points: &Points,
        weights: &[f64],
        seed: u64,
        budget: Budget,
        control: &Control,
    ) -> Result<Self, Error> {
        control.check()?;
        let flat = Flat::through(points.iter(), points.dimension())?;
        let mut rows: Vec<u32> = (0..points.len() as u32).collect();
        sort_along_curve(&mut rows, flat.axes(), |row| &points[row as usize]);
        let mut places = vec![Vertex(0); rows.len()];
        (0..).zip(&rows).for_each(|(place, &row)| places[row as usize] = Vertex(place));
        let mut triangulation = Self {
            sites: Sites::new(points, weights, rows),
            places,
            flat: Flat::empty(points.dimension()),
            mesh: Mesh::new(1),
            simplex_count: 0,
            states: vec![State::Absent; points.len()],
            homes: Vec::new(),
            lodgers: BTreeSet::new(),
            twins: BTreeSet::new(),
            recent: Cell::default(),
            cavity: Cavity::default(),
            seed,
            budget,
        };
        triangulation.triangulate(flat, &Vec::from_iter((0..points.len() as u32).map(Vertex)), budget, control)?;
        Ok(triangulation)
    }

    /// Starts afresh from the sites `present`, which span `flat` and are in curve order. On failure nothing changes.
    pub(crate) fn triangulate(
        &mut self,
        flat: Flat,
        present: &[Vertex],
        budget: Budget,
        control: &Control,
    ) -> Result<(), Error> {
        self.sites.arrange(&flat);
        let rescaled = self.sites.rescaled();
        let sites = rescaled.as_ref().unwrap_or(&self.sites);
        let builder = Builder { sites, dimension: flat.dimension(), seed: self.seed, budget, control };
        let built = builder.triangulate(present).and_then(|mesh| {
            let mesh = mesh.unwrap_or_else(|| Mesh::new(1));
            let (mut homes, mut count) = (vec![NO_HOME; self.sites.len()], 0);
            for (cell, slots) in mesh.finite_slots() {
                slots.iter().for_each(|slot| homes[slot.vertex.index()] = cell);
                count += 1;
            }
            budget.admit(mesh.width(), count).map(|()| (mesh, homes, count))
        });
        let (mesh, homes, count) = built.inspect_err(|_| self.sites.arrange(&self.flat))?;
        self.recent = mesh.finite_cells().next().unwrap_or_default();
        (self.flat, self.mesh, self.homes, self.simplex_count) = (flat, mesh, homes, count);
        self.states.fill(State::Absent);
        let (mut lodgers, mut twins) = (Vec::new(), Vec::new());
        for &vertex in present {
            match self.homes[vertex.index()] {
                NO_HOME => {
                    lodgers.push((self.lodge(vertex), vertex));
                    twins.push((self.hash(vertex), self.sites.row(vertex)));
                }
                home => self.settle(vertex, home),
            }
        }
        (self.lodgers, self.twins) = (lodgers.into_iter().collect(), twins.into_iter().collect());
        Ok(())
    }

    /// Records that a site is a vertex of `home`.
    #[inline]
    pub(crate) fn settle(&mut self, vertex: Vertex, home: Cell) {
        (self.states[vertex.index()], self.homes[vertex.index()], self.recent) = (State::Vertex, home, home);
    }

    /// Finds the home of a covered site.
    fn lodge(&mut self, vertex: Vertex) -> Cell {
        let home = self.mesh.walk(&self.sites, self.recent, self.sites.arranged(vertex));
        (self.states[vertex.index()], self.homes[vertex.index()], self.recent) = (State::Covered, home, home);
        home
    }

    /// Records that a site is covered.
    pub(crate) fn cover(&mut self, vertex: Vertex) {
        let home = self.lodge(vertex);
        self.lodgers.insert((home, vertex));
        self.twins.insert((self.hash(vertex), self.sites.row(vertex)));
    }

    /// Undoes [`cover`](Self::cover).
    pub(crate) fn uncover(&mut self, vertex: Vertex) {
        self.states[vertex.index()] = State::Absent;
        self.lodgers.remove(&(self.homes[vertex.index()], vertex));
        self.twins.remove(&(self.hash(vertex), self.sites.row(vertex)));
    }

    pub(crate) fn hash(&self, vertex: Vertex) -> u64 {
        let mut hasher = FxHasher::default();
        for x in self.sites.point(vertex).iter().chain([&self.sites.weight(vertex)]) {
            // Adding zero turns -0 into 0.
            hasher.write_u64((x + 0.0).to_bits().swap_bytes());
        }
        hasher.finish()
    }

    /// The dimension of the flat that the sites span, and so of the simplices. It is 0 with no site too.
    pub fn dimension(&self) -> usize {
        self.flat.dimension()
    }

    /// The number of coordinates of a site.
    pub fn ambient_dimension(&self) -> usize {
        self.sites.dimension()
    }

    /// The number of rows given out, whatever their [`status`](Self::status).
    pub fn site_count(&self) -> usize {
        self.sites.len()
    }

    /// The number of simplices of full dimension, in constant time.
    pub fn simplex_count(&self) -> usize {
        self.simplex_count
    }

    /// The coordinates of a site, as they were given.
    #[inline]
    pub fn point(&self, site: u32) -> &[f64] {
        self.sites.point(self.places[site as usize])
    }

    /// The weight of a site.
    #[inline]
    pub fn weight(&self, site: u32) -> f64 {
        self.sites.weight(self.places[site as usize])
    }

    /// Whether a site is a vertex, and if not, why.
    pub fn status(&self, site: u32) -> Status {
        let vertex = self.places[site as usize];
        match self.states[vertex.index()] {
            State::Vertex => Status::Vertex,
            State::Absent => Status::Removed,
            State::Covered => {
                // The first of equal sites wins every tie. If it is a vertex, it is one of every cell that holds it.
                let corners = self.mesh.vertices(self.homes[vertex.index()]).map(|corner| self.sites.row(corner));
                let hash = self.hash(vertex);
                let covered = self.twins.range((hash, 0)..(hash, site)).map(|&(_, row)| row);
                let is_twin = |&row: &u32| self.point(row) == self.point(site) && self.weight(row) == self.weight(site);
                corners.chain(covered).find(is_twin).map_or(Status::Hidden, Status::Repeat)
            }
        }
    }

    /// All rows, in an order that keeps close sites together. Those inserted since construction come last.
    pub fn order(&self) -> impl ExactSizeIterator<Item = u32> + Clone {
        (0..self.site_count() as u32).map(|place| self.sites.row(Vertex(place)))
    }

    /// The sites that are vertices, in ascending order.
    pub fn vertices(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.places).filter(|(_, vertex)| self.states[vertex.index()] == State::Vertex).map(|(row, _)| row)
    }
}

impl fmt::Debug for Triangulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Triangulation")
            .field("dimension", &self.dimension())
            .field("ambient_dimension", &self.ambient_dimension())
            .field("sites", &self.site_count())
            .field("simplices", &self.simplex_count)
            .finish_non_exhaustive()
    }
}
