//! Voronoi meshes whose faces follow a boundary.
//!
//! Invariant: every cell has a region from 1, and every face on the outside or between two regions is an [`Interface`].

use super::{Across, Error, PolyhedralMesh};
use crate::Points;

/// A face of the mesh that lies on the input: on the outer boundary, between two regions, or on a sheet within one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interface {
    /// The number of the face.
    pub face: u32,
    /// The patch of the input that it lies on, from 0.
    pub patch: u32,
    /// For a face on the outside, the seed beyond it, as a row of [`ConformingMesh::outer_seeds`].
    pub outer_seed: Option<u32>,
}

impl Interface {
    /// The fields, in order.
    pub fn new(face: u32, patch: u32, outer_seed: Option<u32>) -> Self {
        Self { face, patch, outer_seed }
    }
}

/// Voronoi cells that fill the regions of a domain, in the plane or in space.
///
/// Every face lies on the bisector of two seeds. Those of the faces on the outside are a cell's and an *outer* seed,
/// which has no cell here. Such a face is across from [`Across::Boundary`] with the number of its patch.
#[derive(Debug, Clone, PartialEq)]
pub struct ConformingMesh {
    cells: PolyhedralMesh,
    regions: Vec<u32>,
    outer_seeds: Points<'static>,
    interfaces: Vec<Interface>,
    region_names: Vec<String>,
    patch_names: Vec<String>,
}

impl ConformingMesh {
    /// Checks that the parts fit. There is one region for each cell, and one name for each region and each patch.
    pub fn new(
        cells: PolyhedralMesh,
        regions: Vec<u32>,
        outer_seeds: Points<'_>,
        mut interfaces: Vec<Interface>,
        region_names: Vec<String>,
        patch_names: Vec<String>,
    ) -> Result<Self, Error> {
        if outer_seeds.dimension() != cells.dimension() {
            return Err(Error::BadSeeds);
        }
        let is_named = |region: &u32| (1..=region_names.len()).contains(&(*region as usize));
        if let Some(cell) = (0..cells.len().max(regions.len()))
            .find(|&cell| cell >= cells.len() || !regions.get(cell).is_some_and(is_named))
        {
            return Err(Error::BadRegion(cell));
        }
        interfaces.sort_unstable_by_key(|interface| interface.face);
        let mut listed = interfaces.iter().peekable();
        for (at, face) in cells.faces().enumerate() {
            let interface = listed.next_if(|interface| interface.face as usize == at);
            let fits = match (face.across, interface) {
                (Across::Cell(other), None) => regions[other as usize] == regions[face.owner as usize],
                (Across::Cell(_), Some(interface)) => interface.outer_seed.is_none(),
                (Across::Boundary(_), None) => false,
                (Across::Boundary(patch), Some(interface)) => {
                    patch == interface.patch
                        && interface.outer_seed.is_some_and(|row| (row as usize) < outer_seeds.len())
                }
            };
            if !fits || interface.is_some_and(|interface| interface.patch as usize >= patch_names.len()) {
                return Err(Error::BadInterface(at));
            }
        }
        if let Some(left) = listed.next() {
            return Err(Error::BadInterface(left.face as usize));
        }
        Ok(Self { cells, regions, outer_seeds: outer_seeds.into_owned(), interfaces, region_names, patch_names })
    }

    /// The cells, with their faces, vertices, seeds and volumes.
    pub fn cells(&self) -> &PolyhedralMesh {
        &self.cells
    }

    /// The region of each cell, from 1.
    pub fn regions(&self) -> &[u32] {
        &self.regions
    }

    /// The seeds outside every region. With those of the cells, they give the mesh as a Voronoi diagram.
    pub fn outer_seeds(&self) -> &Points<'static> {
        &self.outer_seeds
    }

    /// The faces that lie on the input, in ascending order.
    pub fn interfaces(&self) -> &[Interface] {
        &self.interfaces
    }

    /// The place of a face on the input, if it has one.
    pub fn interface(&self, face: u32) -> Option<&Interface> {
        self.interfaces.binary_search_by_key(&face, |interface| interface.face).ok().map(|at| &self.interfaces[at])
    }

    /// The two seeds that a face lies between, its owner's first.
    ///
    /// # Panics
    /// If there is no such face, as indexing does.
    pub fn face_seeds(&self, face: u32) -> [&[f64]; 2] {
        let (seeds, sides) = (self.cells.seeds(), self.cells.face(face));
        let beyond = match sides.across {
            Across::Cell(cell) => &seeds[cell as usize],
            Across::Boundary(_) => {
                let row = self.interface(face).and_then(|interface| interface.outer_seed);
                &self.outer_seeds[row.expect("`new` requires a seed beyond each outer face") as usize]
            }
        };
        [&seeds[sides.owner as usize], beyond]
    }

    /// The name of each region, that of region 1 first.
    pub fn region_names(&self) -> &[String] {
        &self.region_names
    }

    /// The name of each patch.
    pub fn patch_names(&self) -> &[String] {
        &self.patch_names
    }

    /// The volume of each region, that of region 1 first.
    pub fn region_volumes(&self) -> Vec<f64> {
        let mut volumes = vec![0.0; self.region_names.len()];
        self.regions
            .iter()
            .zip(self.cells.volumes())
            .for_each(|(&region, volume)| volumes[region as usize - 1] += volume);
        volumes
    }
}
