//! What a two-point flux needs of a face: its area, and the seeds on its two sides.
//!
//! A mesh in the plane stands for a horizontal layer of unit thickness.

use delone_geom::mesh::ConformingMesh;

use crate::write::Written;
use crate::{Cause, Format};

#[derive(Debug)]
pub(super) struct Connection {
    /// The owner's first.
    pub(super) seeds: [[f64; 3]; 2],
    pub(super) area: f64,
}

impl Connection {
    #[inline]
    pub(super) fn new(mesh: &ConformingMesh, face: u32) -> Self {
        let area = mesh.cells().face_area(face).expect("a format admits only meshes in the plane or in space");
        Self { seeds: mesh.face_seeds(face).map(in_space), area }
    }

    /// Where the line between the seeds meets the plane of the face.
    pub(super) fn midpoint(&self) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.seeds[0][axis].midpoint(self.seeds[1][axis]))
    }
}

#[inline]
pub(super) fn in_space(point: &[f64]) -> [f64; 3] {
    [point[0], point[1], point.get(2).copied().unwrap_or(0.0)]
}

pub(super) fn difference(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}

/// Refuses a mesh whose volumes have left the range of `f64`, and starts the record of one that can be written.
pub(super) fn admit(mesh: &ConformingMesh, format: Format) -> Result<Written, Cause> {
    let (volumes, dimension) = (mesh.cells().volumes(), mesh.cells().dimension());
    if !volumes.iter().all(|volume| volume.is_finite()) || !volumes.iter().any(|volume| volume.is_normal()) {
        let what = "volumes beyond the range of double precision; give the input in other units".into();
        return Err(Cause::CannotHold { format, what });
    }
    Ok(Written { is_layer: dimension == 2, ..Written::default() })
}
