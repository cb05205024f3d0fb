//! The removal of a vertex, as an insertion run backwards.
//!
//! Triangulate the vertex's neighbours alone. The cells of that small triangulation which the vertex conflicts with
//! are those that its insertion destroyed, so they fill the hole that its star leaves. The perturbation depends on
//! rows only, so the two triangulations break every tie alike.

use super::mesh::Facet;
use super::{Builder, Cavity, Cell, Mesh, Vertex, sort_along_curve};
use crate::Error;

/// The cells that replace a star.
pub(crate) struct Filling {
    local: Mesh,
    cavity: Cavity,
}

impl Filling {
    /// `None` if the other vertices of the mesh do not span its flat; the star then has them all.
    pub(crate) fn new(builder: &Builder, mesh: &Mesh, vertex: Vertex, star: &[Cell]) -> Result<Option<Self>, Error> {
        let (sites, axes) = (builder.sites, Vec::from_iter(0..builder.dimension));
        let triangulate = |cells: &[Cell]| {
            let mut order = mesh.vertices_of(cells, vertex);
            sort_along_curve(&mut order, &axes, |other| sites.arranged(other));
            builder.triangulate(&order)
        };
        let mut local = triangulate(star)?;
        if local.is_none() {
            // The neighbours of a hull vertex can lie in one hyperplane. Any vertex beyond it then lends a dimension.
            let beyond = outer_sides(mesh, vertex, star).map(|side| mesh.split(side).0);
            local = triangulate(&Vec::from_iter(beyond))?;
        }
        let Some(local) = local else { return Ok(None) };
        let (mut cavity, start) = (Cavity::default(), local.cells().next().unwrap_or_default());
        cavity.search(&local, sites, local.walk(sites, start, sites.arranged(vertex)), vertex);
        Ok(Some(Self { local, cavity }))
    }

    /// Puts the cells in place of the star, and returns them. On failure the mesh is unchanged.
    pub(crate) fn replace(mut self, mesh: &mut Mesh, vertex: Vertex, star: &[Cell]) -> Result<Vec<Cell>, Error> {
        let mut sides: Vec<Facet> = outer_sides(mesh, vertex, star).collect();
        let mut cells = Vec::new();
        mesh.exchange(star, self.cavity.cells().len(), &mut cells)?;
        for (&from, &to) in self.cavity.cells().iter().zip(&cells) {
            mesh.slots_mut(to).copy_from_slice(self.local.slots(from));
            sides.extend((0..mesh.width()).map(|slot| mesh.facet(to, slot)));
        }
        self.cavity.glue.join(mesh, sides);
        Ok(cells)
    }
}

/// The boundary of a star, seen from outside.
fn outer_sides(mesh: &Mesh, vertex: Vertex, star: &[Cell]) -> impl Iterator<Item = Facet> {
    star.iter().flat_map(|&cell| mesh.slots(cell)).filter(move |slot| slot.vertex == vertex).map(|slot| slot.across)
}
