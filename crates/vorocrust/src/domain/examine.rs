//! What a surface or an outline is like, as the mesher would see it, without refusing any.

use delone_geom::{Control, Outline, TriangleSurface};

use super::soup::Soup;
use super::{Cleaning, Labels, Surface, free_boundary, regions, shells};
use crate::{Error, Options};

/// The soundness of an input. In the plane, read vertices for edges, and areas for volumes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Examination {
    /// What was mended before the rest was found.
    pub cleaning: Cleaning,
    /// The edges with one face.
    pub boundary_edges: usize,
    /// The edges with three faces or more.
    pub non_manifold_edges: usize,
    /// The first place where it intersects itself, as an [`Error::Crossing`].
    pub crossing: Option<Error>,
    /// The volume of each region that it encloses. There are none if it intersects itself.
    pub volumes: Vec<f64>,
    /// The triangles that bound no region, and lie in none.
    pub stray_faces: usize,
}

/// Examines a surface in space.
///
/// ```
/// use delone_geom::{Control, Points, TriangleSurface};
///
/// let corners = Points::from_rows([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]])?;
/// let cup = TriangleSurface::new(corners, vec![[0, 1, 2], [0, 1, 3], [0, 2, 3]])?;
/// let found = delone_vorocrust::examine(&cup, &Control::default())?;
/// assert!(found.boundary_edges == 3 && found.volumes.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn examine(surface: &TriangleSurface, control: &Control) -> Result<Examination, Error> {
    let options = Options::default().with_control(control.clone());
    let labels = Labels { groups: surface.groups(), number: &|face| surface.face(face), holes: &[] };
    Soup::of_surface(surface, &options)?.examine(&labels, &options)
}

/// Examines segments in the plane. Areas that are marked as holes are listed like the others.
pub fn examine_outline(outline: &Outline, control: &Control) -> Result<Examination, Error> {
    let labels = Labels { groups: outline.groups(), number: &|face| face, holes: &[] };
    Soup::of_outline(outline)?.examine(&labels, &Options::default().with_control(control.clone()))
}

impl Soup {
    fn examine(mut self, labels: &Labels<'_>, options: &Options) -> Result<Examination, Error> {
        if self.faces.is_empty() {
            return Err(Error::NoFaces);
        }
        self.drop_unused_vertices();
        let (surface, crossing) = match self.embedded(labels, options) {
            Ok(surface) => (surface, None),
            Err(crossing @ Error::Crossing { .. }) => {
                (Surface::new(self.vertices.clone(), self.triangles()), Some(crossing))
            }
            Err(error) => return Err(error),
        };
        let (dimension, edges) = (self.frame.dimension, &surface.edges);
        let non_manifold_edges = if dimension == 2 {
            let mut ends: Vec<u32> = surface.triangles.iter().flat_map(|&[from, to, _]| [from, to]).collect();
            ends.sort_unstable();
            ends.chunk_by(|a, b| a == b).filter(|same| same.len() > 2).count()
        } else {
            (0..edges.len()).filter(|&edge| edges.sides(edge).len() > 2).count()
        };
        let (mut volumes, mut stray_faces) = (Vec::new(), 0);
        if crossing.is_none() {
            let mut found = shells::enclosures(&surface, dimension);
            found.number(&[]);
            stray_faces = found.sides.iter().filter(|&&sides| sides == [0, 0]).count();
            let in_frame = regions::volumes(&surface, dimension, &found.sides, found.count);
            volumes.extend(in_frame.into_iter().map(|volume| self.frame.volume_out(volume)));
        }
        let boundary_edges = free_boundary(&surface, dimension, |_| true).len();
        Ok(Examination { cleaning: self.cleaning, boundary_edges, non_manifold_edges, crossing, volumes, stray_faces })
    }
}
