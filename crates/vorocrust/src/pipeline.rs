//! The phases of meshing, in order.

use delone_geom::TriangleSurface;

use crate::balls::Balls;
use crate::crust::Crust;
use crate::domain::Domain;
use crate::size::Sizes;
use crate::stopwatch::Stopwatch;
use crate::strata::Strata;
use crate::volume::{self, Space};
use crate::{Cleaning, Error, Meshing, Options, Refinement, Validation, refine};

impl Options {
    /// Meshes every volume that a surface encloses.
    ///
    /// A mesh that fails a check is still returned: ask [`Meshing::is_valid`].
    ///
    /// # Errors
    /// If an option is out of range, the surface encloses nothing or crosses itself, the mesh would have too many cells,
    /// the surface cannot be covered within the budget, or on cancellation.
    pub fn run(&self, surface: &TriangleSurface) -> Result<Meshing, Error> {
        self.check(3)?;
        let mut watch = Stopwatch::start();
        let (domain, cleaning) = Domain::new(surface, self)?;
        watch.lap("input");
        let strata = Strata::of_surface(&domain, self);
        let patches = strata.patches().expect("a surface has patches");
        self.mesh(&domain, cleaning, &strata, watch, |balls| refine::refine(balls, patches))
    }

    /// The phases that the plane and space share. `refine` shrinks the first balls until they give a crust.
    pub(crate) fn mesh(
        &self,
        domain: &Domain,
        cleaning: Cleaning,
        strata: &Strata,
        mut watch: Stopwatch,
        refine: impl FnOnce(&mut Balls) -> Result<(Crust, Refinement), Error>,
    ) -> Result<Meshing, Error> {
        watch.lap("features");
        let (frame, sizes) = (domain.frame, Sizes::new(self, domain.frame, domain.volumes.len())?);
        let space =
            Space { frame, sizes: &sizes, region_of: &|point| domain.region_of(point), volumes: &domain.volumes };
        self.admit(volume::estimate(&space, &domain.surface.tree.bounds(), self), "the size")?;
        let mut balls = Balls::new(strata, &sizes, frame, self)?;
        watch.lap("balls");
        let (crust, refinement) = refine(&mut balls)?;
        drop(balls);
        watch.lap("refinement");
        let volume = volume::fill(&crust, &space, self)?;
        drop(crust);
        watch.include(&volume.times);
        let validation = Validation::new(&volume.mesh, domain, self)?;
        watch.lap("validation");
        Ok(Meshing::new(volume, validation, cleaning, refinement, watch))
    }
}
