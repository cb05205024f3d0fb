//! An exact check of everything that a triangulation claims.
//!
//! Cells that are glued in pairs, coherently and positively oriented, with a locally convex boundary, cover their hull
//! a whole number of times; once, if one point is covered once (Mehlhorn and others, "Checking geometric programs or
//! verification of geometric structures"). A triangulation that is regular at every facet is regular throughout
//! (Edelsbrunner and Shah, "Incremental topological flipping works for regular triangulations").

use delone_predicates::{Sign, orientation, separating_facet};
use smallvec::SmallVec;

use crate::Triangulation;
use crate::engine::{Cell, Vertex};
use crate::triangulation::State;

/// What [`Triangulation::validate`] found wrong. It is always a fault of this crate, never of the input.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{problem}, at sites {sites:?}")]
#[non_exhaustive]
pub struct Defect {
    /// The property that fails.
    pub problem: &'static str,
    /// The rows of the site or the simplex at fault.
    pub sites: Vec<u32>,
}

impl Triangulation {
    /// Checks, exactly and in linear time, that the simplices tile the convex hull of the sites, that none is flat,
    /// that every sphere is empty under the perturbation, and that each site has the right status.
    ///
    /// ```
    /// use delone_delaunay::Triangulation;
    /// use delone_geom::Points;
    ///
    /// let cube = Points::from_rows((0..8).map(|i| [i & 1, i >> 1 & 1, i >> 2].map(f64::from)))?;
    /// Triangulation::new(&cube)?.validate()?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The first defect found.
    pub fn validate(&self) -> Result<(), Defect> {
        for cell in self.mesh.cells() {
            self.check_links(cell).map_err(|problem| self.defect(problem, self.mesh.vertices(cell)))?;
        }
        for cell in self.mesh.cells() {
            self.check_geometry(cell).map_err(|problem| self.defect(problem, self.mesh.vertices(cell)))?;
        }
        for vertex in (0..self.site_count() as u32).map(Vertex) {
            self.check_site(vertex).map_err(|problem| self.defect(problem, [vertex]))?;
        }
        self.check_whole().map_err(|problem| self.defect(problem, []))
    }

    fn defect(&self, problem: &'static str, vertices: impl IntoIterator<Item = Vertex>) -> Defect {
        let known = vertices.into_iter().filter(|vertex| vertex.index() < self.site_count());
        Defect { problem, sites: known.map(|vertex| self.sites.row(vertex)).collect() }
    }

    fn is_cell(&self, cell: Cell) -> bool {
        cell.index() < self.mesh.capacity() && self.mesh.is_live(cell)
    }

    fn corners(&self, cell: Cell) -> SmallVec<[&[f64]; 12]> {
        self.mesh.vertices(cell).map(|vertex| self.sites.arranged(vertex)).collect()
    }

    fn check_links(&self, cell: Cell) -> Result<(), &'static str> {
        let mesh = &self.mesh;
        for (i, slot) in mesh.slots(cell).iter().enumerate() {
            let is_vertex =
                slot.vertex == Vertex::INFINITE || self.states.get(slot.vertex.index()) == Some(&State::Vertex);
            require(is_vertex && mesh.slot_of(cell, slot.vertex) == Some(i), "a simplex has a false vertex")?;
            let (other, j) = mesh.split(slot.across);
            let is_mutual =
                self.is_cell(other) && j < mesh.width() && mesh.opposite(slot.across).across == mesh.facet(cell, i);
            require(is_mutual, "adjacency is not mutual")?;

            // With our vertex in place of its own, the neighbour must be an odd permutation of this cell.
            let renamed = mesh.vertices(other).enumerate().map(|(k, vertex)| if k == j { slot.vertex } else { vertex });
            let places: Option<SmallVec<[_; 12]>> = renamed.map(|vertex| mesh.slot_of(cell, vertex)).collect();
            let places = places.ok_or("adjacent simplices do not share a facet")?;
            let inversions: usize =
                (0..places.len()).map(|k| places[..k].iter().filter(|&&p| p > places[k]).count()).sum();
            require(inversions % 2 == 1 || mesh.width() == 1, "adjacent simplices are oriented against each other")?;
        }
        Ok(())
    }

    fn check_geometry(&self, cell: Cell) -> Result<(), &'static str> {
        let is_finite = self.mesh.is_finite(cell);
        require(!is_finite || orientation(&self.corners(cell)) == Sign::Positive, "a simplex is flat or inverted")?;
        let mut beyond = self.mesh.slots(cell).iter().map(|slot| self.mesh.opposite(slot.across).vertex);
        let is_empty =
            beyond.all(|vertex| vertex == Vertex::INFINITE || !self.mesh.conflicts(&self.sites, cell, vertex));
        require(is_empty, if is_finite { "a sphere is not empty" } else { "the hull is not convex" })
    }

    fn check_site(&self, vertex: Vertex) -> Result<(), &'static str> {
        let (state, home) = (self.states[vertex.index()], self.homes[vertex.index()]);
        if state == State::Absent {
            return Ok(());
        }
        require(self.flat.contains(self.sites.point(vertex)), "a site is outside the flat")?;
        require(self.is_cell(home), "a site refers to no simplex")?;
        if state == State::Vertex {
            return require(self.mesh.slot_of(home, vertex).is_some(), "a vertex is not in the simplex it refers to");
        }
        let is_held =
            self.mesh.is_finite(home) && separating_facet(&self.corners(home), self.sites.arranged(vertex)).is_none();
        require(is_held, "a hidden site is not in the simplex it refers to")?;
        require(!self.mesh.conflicts(&self.sites, home, vertex), "a hidden site should be a vertex")?;
        let is_listed =
            self.lodgers.contains(&(home, vertex)) && self.twins.contains(&(self.hash(vertex), self.sites.row(vertex)));
        require(is_listed, "a hidden site is not listed")
    }

    fn check_whole(&self) -> Result<(), &'static str> {
        let covered = self.states.iter().filter(|&&state| state == State::Covered).count();
        require(
            self.lodgers.len() == covered && self.twins.len() == covered,
            "a site is listed as hidden, but is not",
        )?;
        require(self.mesh.finite_cells().count() == self.simplex_count, "the count of simplices is wrong")?;

        // The probe is the first corner of a cell, moved toward each other corner infinitely less than the one before.
        let Some(first) = self.mesh.finite_cells().next() else { return Ok(()) };
        let probe = self.corners(first);
        let holds_probe = |&cell: &Cell| {
            (0..probe.len()).all(|slot| {
                let mut corners = self.corners(cell);
                let mut signs = probe.iter().map(|point| {
                    corners[slot] = point;
                    orientation(&corners)
                });
                signs.find(|&sign| sign != Sign::Zero) == Some(Sign::Positive)
            })
        };
        require(self.mesh.finite_cells().filter(holds_probe).count() == 1, "simplices overlap")
    }
}

fn require(condition: bool, problem: &'static str) -> Result<(), &'static str> {
    if condition { Ok(()) } else { Err(problem) }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use delone_geom::Points;

    use super::*;
    use crate::engine::Sites;

    /// A centre and `spokes` points on a circle that they go round `turns` times.
    fn wheel(spokes: u32, turns: f64) -> Vec<[f64; 2]> {
        let rim = (0..spokes).map(|i| TAU * turns * f64::from(i) / f64::from(spokes)).map(|a| [a.cos(), a.sin()]);
        [[0.0, 0.0]].into_iter().chain(rim).collect()
    }

    /// The problem with the triangulation of `before` once its sites are moved to `after`.
    fn problem(before: &[[f64; 2]], after: &[[f64; 2]], weights: &[f64]) -> Option<&'static str> {
        let mut triangulation = Triangulation::new(&Points::from_arrays(before).unwrap()).unwrap();
        let rows = (0..before.len() as u32).map(|place| triangulation.sites.row(Vertex(place))).collect();
        triangulation.sites = Sites::new(&Points::from_arrays(after).unwrap(), weights, rows);
        triangulation.validate().err().map(|defect| defect.problem)
    }

    #[test]
    fn wrong_geometry_is_found() {
        let good = wheel(7, 1.0);
        let moved = |site: usize, to: [f64; 2]| [&good[..site], &[to], &good[site + 1..]].concat();
        assert_eq!(problem(&good, &good, &[]), None);
        assert!(problem(&good, &moved(0, [3.0, 0.0]), &[]).is_some());
        assert!(problem(&good, &moved(1, [0.6, 0.0]), &[]).is_some_and(|problem| problem.contains("hull")));
        assert_eq!(problem(&good, &good, &[-2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]), Some("a sphere is not empty"));
    }

    #[test]
    fn a_double_cover_that_is_regular_at_every_facet_is_found() {
        assert_eq!(problem(&wheel(11, 1.0), &wheel(11, 2.0), &[]), Some("simplices overlap"));
    }

    #[test]
    fn a_lost_site_is_found() {
        let with = |last: [f64; 2]| [wheel(7, 1.0), vec![last]].concat();
        let expected = Some("a hidden site should be a vertex");
        assert_eq!(problem(&with([0.0; 2]), &with([0.0; 2]), &[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.1]), expected);
        assert!(problem(&with([0.0; 2]), &with([5.0; 2]), &[]).is_some_and(|problem| problem.contains("not in the")));
    }
}
