//! Where a point lies, and which site is nearest to it.
//!
//! A search starts from the nearest of a sample of the vertices, and walks from there (Mücke, Saias and Zhu, "Fast
//! randomized point location without preprocessing in two- and three-dimensional Delaunay triangulations").

use delone_predicates::{Sign, Site, compare_power, orientation};
use smallvec::SmallVec;

use crate::engine::{Cell, Vertex};
use crate::triangulation::State;
use crate::{Error, SimplexRef, Triangulation};

/// A step of a walk, with its cache misses, costs about as much as the distances to this many sampled vertices.
const STEP_COST: f64 = 4.0;

/// Where a point lies with respect to a triangulation. The answer is exact.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Location<'a> {
    /// In the convex hull, its boundary included.
    Inside {
        /// A simplex that holds the point. Where several do, the choice depends on the seed.
        simplex: SimplexRef<'a>,
        /// The sites of the smallest face that holds it, in ascending order: one if it is at a vertex.
        face: Vec<u32>,
    },
    /// In the flat of the sites, but outside their convex hull.
    OutsideHull,
    /// Not in the flat of the sites.
    OutsideFlat,
}

impl Triangulation {
    /// Finds the simplex and the face that hold a point.
    ///
    /// ```
    /// use delone_delaunay::{Location, Triangulation};
    /// use delone_geom::Points;
    ///
    /// let triangulation = Triangulation::new(&Points::from_rows([[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]])?)?;
    /// assert!(matches!(triangulation.locate(&[1.0, 1.0])?, Location::Inside { face, .. } if face == [1, 2]));
    /// assert_eq!(triangulation.locate(&[2.0, 2.0])?, Location::OutsideHull);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the point has the wrong length or is not finite.
    pub fn locate(&self, point: &[f64]) -> Result<Location<'_>, Error> {
        self.check_point(point)?;
        if !self.flat.contains(point) {
            return Ok(Location::OutsideFlat);
        }
        let arranged: SmallVec<[f64; 8]> = self.flat.arrange(point).collect();
        let cell = self.mesh.walk(&self.sites, self.start_near(point), &arranged);
        if !self.mesh.is_finite(cell) {
            return Ok(Location::OutsideHull);
        }
        let corners = self.mesh.vertices(cell);
        let is_needed = |&corner: &Vertex| {
            let replaced = corners.clone().map(|v| if v == corner { &arranged[..] } else { self.sites.arranged(v) });
            orientation(&replaced.collect::<SmallVec<[_; 8]>>()) != Sign::Zero
        };
        let mut face: Vec<_> = corners.clone().filter(is_needed).map(|corner| self.sites.row(corner)).collect();
        face.sort_unstable();
        Ok(Location::Inside { simplex: SimplexRef { owner: self, cell }, face })
    }

    /// The site of least power distance from a point, the first if there are several, or `None` if there is no site.
    /// With equal weights that is the nearest. The point may lie anywhere in the ambient space.
    ///
    /// ```
    /// use delone_delaunay::Triangulation;
    /// use delone_geom::Points;
    ///
    /// let triangulation = Triangulation::new(&Points::from_rows([[0.0, 0.0], [2.0, 0.0], [4.0, 0.0]])?)?;
    /// assert_eq!(triangulation.nearest_site(&[3.0, 5.0])?, Some(1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the point has the wrong length or is not finite.
    pub fn nearest_site(&self, point: &[f64]) -> Result<Option<u32>, Error> {
        self.check_point(point)?;
        if self.simplex_count == 0 {
            return Ok(None);
        }
        let site = |vertex| Site::new(self.sites.point(vertex), self.sites.weight(vertex));
        let nearer = |a: Vertex, b: Vertex| {
            let by_row = || self.sites.row(a).cmp(&self.sites.row(b));
            if a == b || compare_power(point, site(a), site(b)).then_with(by_row).is_lt() { a } else { b }
        };
        let arranged: SmallVec<[f64; 8]> = self.flat.arrange(point).collect();
        let cell = self.mesh.finite_near(self.mesh.walk(&self.sites, self.start_near(point), &arranged));
        let mut best = self.mesh.vertices(cell).fold(self.mesh.slots(cell)[0].vertex, nearer);
        // A power cell is cut out by the site's neighbours alone, so a point outside it is nearer to one of them.
        loop {
            let next = self.mesh.vertices_of(&self.cells_around(best), best).into_iter().fold(best, nearer);
            if next == best {
                return Ok(Some(self.sites.row(best)));
            }
            best = next;
        }
    }

    pub(crate) fn check_point(&self, point: &[f64]) -> Result<(), Error> {
        if point.len() != self.ambient_dimension() {
            return Err(Error::WrongDimension { expected: self.ambient_dimension(), found: point.len() });
        }
        match point.iter().position(|x| !x.is_finite()) {
            Some(axis) => Err(Error::CoordinateNotFinite { axis, value: point[axis] }),
            None => Ok(()),
        }
    }

    /// A live cell from which the walk to `point` is likely to be short. There must be one.
    pub(crate) fn start_near(&self, point: &[f64]) -> Cell {
        // With s of n vertices sampled, the walk has about (n / s)^(1/k) steps; this s balances the two costs.
        let count = self.site_count();
        let samples = STEP_COST * (count as f64).powf(1.0 / (self.dimension() + 1) as f64);
        let sampled = (0..count as u32).step_by((count / samples as usize).max(1)).map(Vertex);
        let recent = self.mesh.slots(self.mesh.finite_near(self.recent))[0].vertex;
        // The largest difference of coordinates serves as the distance: unlike a square, it keeps to the range.
        let distance_to = |vertex| {
            let differences = self.sites.point(vertex).iter().zip(point).map(|(x, y)| (x - y).abs());
            differences.fold(0.0, |most, x| if most > x { most } else { x })
        };
        let mut best = (distance_to(recent), recent);
        for vertex in sampled {
            let distance: f64 = distance_to(vertex);
            if distance < best.0 && self.states[vertex.index()] != State::Absent {
                best = (distance, vertex);
            }
        }
        self.homes[best.1.index()]
    }
}
