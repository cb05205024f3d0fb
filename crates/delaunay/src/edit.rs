//! Insertion, removal and changes of weight. Each touches only the cells around the site, unless the flat changes.

use delone_geom::{Control, Points};

use crate::engine::{Budget, Builder, Cell, Filling, Flat, Vertex, sort_along_curve};
use crate::options::check_weight;
use crate::triangulation::State;
use crate::{Error, Triangulation};

impl Triangulation {
    /// Adds a site and returns its row. It may be hidden or a repeat, may hide others, and may raise the dimension.
    ///
    /// ```
    /// use delone_delaunay::Triangulation;
    /// use delone_geom::Points;
    ///
    /// let mut triangulation = Triangulation::new(&Points::from_rows([[0.0, 0.0], [1.0, 0.0]])?)?;
    /// assert_eq!(triangulation.insert(&[0.0, 1.0], 0.0)?, 2);
    /// assert_eq!(triangulation.dimension(), 2);
    /// triangulation.remove(0)?;
    /// assert_eq!(triangulation.simplices().as_flat(), [1, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the point has the wrong length, a number is not finite, or a limit would be passed.
    pub fn insert(&mut self, point: &[f64], weight: f64) -> Result<u32, Error> {
        let row = self.site_count() as u32;
        self.check_point(point)?;
        check_weight(row, weight)?;
        if self.site_count() == Points::MAX_LEN {
            return Err(Error::TooManySites { limit: Points::MAX_LEN });
        }
        let start = self.flat.contains(point).then(|| self.start_near(point));
        let vertex = self.sites.push(point, weight, &self.flat);
        self.places.push(vertex);
        self.states.push(State::Absent);
        self.homes.push(Cell::default());
        let outcome = match start {
            Some(start) => {
                self.recent = start;
                self.place(vec![vertex], self.budget)
            }
            None => self.rebuild(self.present().chain([vertex]).collect(), self.budget),
        };
        if outcome.is_err() {
            self.sites.pop();
            self.places.pop();
            self.states.pop();
            self.homes.pop();
        }
        outcome.map(|()| row)
    }

    /// Removes a site. Sites that it hid, or that repeated it, come back, and the dimension may fall.
    ///
    /// # Errors
    /// If there is no such site, or the limit on simplices would be passed.
    pub fn remove(&mut self, site: u32) -> Result<(), Error> {
        self.replace(site, None)
    }

    /// Changes the weight of a site, which may hide it or others, or bring them back.
    ///
    /// ```
    /// use delone_delaunay::{Status, Triangulation};
    /// use delone_geom::Points;
    ///
    /// let mut line = Triangulation::new(&Points::from_rows([[0.0], [1.0], [2.0]])?)?;
    /// line.set_weight(0, 3.0)?;
    /// assert_eq!(line.status(1), Status::Hidden);
    /// line.set_weight(0, 1.0)?;
    /// assert_eq!(line.status(1), Status::Vertex);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such site, the weight is not finite, or the limit on simplices would be passed.
    pub fn set_weight(&mut self, site: u32, weight: f64) -> Result<(), Error> {
        check_weight(site, weight)?;
        self.replace(site, Some(weight))
    }

    /// Takes a site out and, given a weight, puts it back with that.
    fn replace(&mut self, row: u32, weight: Option<f64>) -> Result<(), Error> {
        let vertex = self.places.get(row as usize).copied();
        let vertex = vertex.filter(|v| self.states[v.index()] != State::Absent).ok_or(Error::NoSuchSite { row })?;
        let (old_weight, mut displaced) = (self.sites.weight(vertex), Vec::new());
        let is_local = self.withdraw(vertex, &mut displaced)?;
        self.sites.set_weight(vertex, weight.unwrap_or(old_weight));
        let outcome = if is_local {
            // The site goes first: it is likely to cover again most of those that it covered.
            let waiting = weight.map(|_| vertex).into_iter().chain(displaced.iter().copied()).collect();
            self.place(waiting, Budget::UNLIMITED)
                .and_then(|()| self.budget.admit(self.mesh.width(), self.simplex_count))
        } else {
            self.rebuild(self.present().filter(|&other| other != vertex || weight.is_some()).collect(), self.budget)
        };
        if outcome.is_err() {
            self.sites.set_weight(vertex, old_weight);
            if is_local {
                let mut before: Vec<_> = self.present().chain(displaced).chain([vertex]).collect();
                before.sort_unstable();
                before.dedup();
                self.rebuild(before, Budget::UNLIMITED)?;
            }
        }
        outcome
    }

    /// Takes a site out, and lists those that may now be uncovered. If the remaining vertices would not span the
    /// flat, this returns `false` and, as on failure, changes nothing.
    fn withdraw(&mut self, vertex: Vertex, displaced: &mut Vec<Vertex>) -> Result<bool, Error> {
        self.recent = self.homes[vertex.index()];
        if self.states[vertex.index()] == State::Covered {
            self.uncover(vertex);
            return Ok(true);
        }
        let (star, control) = (self.mesh.star(vertex, self.recent), Control::default());
        let (dimension, budget) = (self.dimension(), Budget { simplices: None, ..self.budget });
        let builder = Builder { sites: &self.sites, dimension, seed: self.seed, budget, control: &control };
        let Some(filling) = Filling::new(&builder, &self.mesh, vertex, &star)? else { return Ok(false) };
        let lost = self.count_finite(&star);
        let cells = filling.replace(&mut self.mesh, vertex, &star)?;
        self.states[vertex.index()] = State::Absent;
        self.record(&star, lost, &cells, displaced);
        Ok(true)
    }

    /// Makes each waiting site a vertex or covers it. On failure the sites that were present still are, and no
    /// others but those that came before the one at fault.
    fn place(&mut self, waiting: Vec<Vertex>, budget: Budget) -> Result<(), Error> {
        let mut covered = Vec::new();
        let mut cavity = std::mem::take(&mut self.cavity);
        let outcome = waiting.into_iter().try_for_each(|site| {
            self.recent = self.mesh.walk(&self.sites, self.recent, self.sites.arranged(site));
            cavity.search(&self.mesh, &self.sites, self.recent, site);
            if cavity.cells().is_empty() {
                covered.push(site);
                return Ok(());
            }
            let lost = self.count_finite(cavity.cells());
            budget.admit(self.mesh.width(), self.simplex_count - lost + cavity.finite_gain(&self.mesh))?;
            let touched = self.mesh.vertices_of(cavity.cells(), site);
            cavity.fill(&mut self.mesh, site)?;
            touched.iter().for_each(|vertex| self.states[vertex.index()] = State::Absent);
            self.record(cavity.cells(), lost, cavity.cone(), &mut covered);
            covered.extend(touched.into_iter().filter(|vertex| self.states[vertex.index()] == State::Absent));
            Ok(())
        });
        self.cavity = cavity;
        covered.sort_unstable();
        covered.into_iter().for_each(|site| self.cover(site));
        outcome
    }

    /// Notes that the cells `old`, of which `lost` were finite, gave way to `new`, and lists the sites left homeless.
    fn record(&mut self, old: &[Cell], lost: usize, new: &[Cell], homeless: &mut Vec<Vertex>) {
        self.simplex_count = self.simplex_count + self.count_finite(new) - lost;
        for &cell in new {
            for slot in 0..self.mesh.width() {
                let vertex = self.mesh.slots(cell)[slot].vertex;
                if vertex != Vertex::INFINITE {
                    self.settle(vertex, cell);
                }
            }
        }
        for &cell in old {
            while let Some(&(_, site)) = self.lodgers.range((cell, Vertex(0))..(cell, Vertex::INFINITE)).next() {
                self.uncover(site);
                homeless.push(site);
            }
        }
    }

    fn count_finite(&self, cells: &[Cell]) -> usize {
        cells.iter().filter(|&&cell| self.mesh.is_finite(cell)).count()
    }

    fn present(&self) -> impl Iterator<Item = Vertex> {
        (0..).map(Vertex).zip(&self.states).filter(|(_, state)| **state != State::Absent).map(|(vertex, _)| vertex)
    }

    /// Triangulates the given sites afresh. On failure nothing changes.
    fn rebuild(&mut self, mut present: Vec<Vertex>, budget: Budget) -> Result<(), Error> {
        let flat = Flat::through(present.iter().map(|&vertex| self.sites.point(vertex)), self.ambient_dimension())?;
        sort_along_curve(&mut present, flat.axes(), |vertex| self.sites.point(vertex));
        self.triangulate(flat, &present, budget, &Control::default())
    }
}
