//! The input made ready: clean, free of crossings, and divided into regions.
//!
//! Invariant: faces meet only in shared vertices and edges, and each has a region on at least one side. In the plane a
//! face is a segment, stored as a triangle that repeats its second end, and its normal points to its right.

mod caps;
mod copies;
mod crossing;
mod exact;
mod examine;
mod ray;
mod regions;
mod shells;
mod smooth;
mod soup;
mod surface;
#[cfg(test)]
mod tests;

use delone_geom::{Groups, Outline, TriangleSurface};
pub use examine::{Examination, examine, examine_outline};
pub use soup::Cleaning;
use soup::Soup;
pub(crate) use surface::{Edges, Side, Surface};

use crate::frame::{Frame, Vector};
use crate::shape::measure;
use crate::strata::Angle;
use crate::{Error, Options};

/// The source of the faces of an enclosing box.
const BOX: u32 = u32::MAX;

#[derive(Debug, Clone)]
pub(crate) struct Domain {
    pub(crate) frame: Frame,
    pub(crate) surface: Surface,
    /// The group of each triangle, as a row of `group_names`; all 0 if there are no names.
    pub(crate) groups: Vec<u32>,
    pub(crate) group_names: Vec<String>,
    /// For each triangle, the region that its normal points into and then the one behind it. The outside is 0.
    pub(crate) sides: Vec<[u32; 2]>,
    /// That of region 1 first.
    pub(crate) volumes: Vec<f64>,
    pub(crate) region_names: Vec<String>,
    /// Of the box round the input as it was given, which the tolerance is a share of.
    pub(crate) diagonal: f64,
}

/// What the input says of its faces, besides where they are.
struct Labels<'a> {
    groups: &'a Groups,
    /// The number by which the caller knows a triangle or segment.
    number: &'a dyn Fn(u32) -> u32,
    holes: &'a [[f64; 2]],
}

impl Domain {
    pub(crate) fn new(input: &TriangleSurface, options: &Options) -> Result<(Self, Cleaning), Error> {
        let soup = Soup::of_surface(input, options)?;
        Self::divide(soup, &Labels { groups: input.groups(), number: &|face| input.face(face), holes: &[] }, options)
    }

    pub(crate) fn of_outline(input: &Outline, options: &Options) -> Result<(Self, Cleaning), Error> {
        let soup = Soup::of_outline(input)?;
        Self::divide(soup, &Labels { groups: input.groups(), number: &|face| face, holes: input.holes() }, options)
    }

    /// The region that holds a point, or 0 outside. A point on a face gets the region on one of its sides.
    pub(crate) fn region_of(&self, point: Vector) -> u32 {
        locate(&self.surface, self.frame.dimension, &self.sides, point)
    }

    /// For each region, that of region 1 first, the area of its boundary and a point of it.
    pub(crate) fn boundaries(&self) -> Vec<(f64, Vector)> {
        let mut boundaries = vec![(0.0, Vector::zeros()); self.volumes.len() + 1];
        for (face, sides) in (0..).zip(&self.sides).filter(|(_, sides)| sides[0] != sides[1]) {
            let corners = self.surface.corners(face);
            for &region in sides {
                boundaries[region as usize] = (boundaries[region as usize].0 + measure(corners), corners[0]);
            }
        }
        boundaries.split_off(1)
    }

    fn divide(mut soup: Soup, labels: &Labels<'_>, options: &Options) -> Result<(Self, Cleaning), Error> {
        if soup.faces.is_empty() {
            return Err(Error::NoFaces);
        }
        soup.drop_unused_vertices();
        if options.enclosing_box {
            soup.enclose(BOX);
        }
        let (mut surface, (mut groups, group_names)) = (soup.embedded(labels, options)?, soup.groups(labels, options));
        if options.smoothing {
            soup.smooth(&surface, &groups, Angle::from_degrees(options.angle), &options.control)?;
            groups = soup.groups(labels, options).0;
            surface = soup.embedded(labels, options).map_err(|error| match error {
                Error::Crossing { faces, place, .. } => Error::SmoothingCrosses { faces, place },
                error => error,
            })?;
        }
        let Soup { frame, diagonal, mut cleaning, .. } = soup;
        let dimension = frame.dimension;

        let mut found = shells::enclosures(&surface, dimension);
        let holes = labels.holes.iter().map(|hole| locate(&surface, dimension, &found.sides, frame.point_in(hole)));
        let holes: Vec<u32> = holes.filter(|&hole| hole != 0).collect();
        cleaning.unused_holes = labels.holes.len() - holes.len();
        found.number(&holes);
        if found.count == 0 && !holes.is_empty() {
            return Err(Error::OnlyHoles);
        }
        if let Some(stray) = found.sides.iter().position(|&sides| sides == [0, 0]) {
            let free = free_boundary(&surface, dimension, |face| found.sides[face as usize] == [0, 0]);
            let (face, place) = free.first().copied().unwrap_or((stray as u32, surface.corners(stray as u32)[0]));
            let (face, place) = ((labels.number)(soup.faces[face as usize].source), frame.place(place));
            return Err(match found.count {
                0 => Error::NotEnclosed { boundary_edges: free.len(), place },
                _ => Error::StrayFaces { face, boundary_edges: free.len(), place },
            });
        }
        let region_names = found.names(&groups, &group_names);
        let volumes = regions::volumes(&surface, dimension, &found.sides, found.count);
        let domain = Self { frame, surface, groups, group_names, sides: found.sides, volumes, region_names, diagonal };
        Ok((domain, cleaning))
    }
}

impl Soup {
    fn of_surface(input: &TriangleSurface, options: &Options) -> Result<Self, Error> {
        let found = input.vertices().dimension();
        if found != 3 {
            return Err(Error::WrongDimension { what: "the surface", expected: 3, found });
        }
        let mut soup = Self::new(input.vertices(), input.triangles().iter().copied())?;
        soup.remove_caps(options.tolerance);
        soup.drop_copies();
        Ok(soup)
    }

    fn of_outline(input: &Outline) -> Result<Self, Error> {
        Self::new(input.vertices(), input.segments().iter().map(|&[from, to]| [from, to, to]))
    }

    /// The faces as a surface, unless two of them cross.
    fn embedded(&self, labels: &Labels<'_>, options: &Options) -> Result<Surface, Error> {
        let (surface, dimension) = (Surface::new(self.vertices.clone(), self.triangles()), self.frame.dimension);
        let Some(crossing) = crossing::first(&surface, dimension, &options.control)? else { return Ok(surface) };
        Err(Error::Crossing {
            faces: crossing.faces.map(|face| (labels.number)(self.faces[face as usize].source)),
            contact: crossing.contact,
            on_sheet: dimension == 3 && crossing::is_on_sheet(&surface, crossing.faces),
            place: self.frame.place(crossing.place),
        })
    }

    /// The group of each face, and the names of the groups.
    fn groups(&self, labels: &Labels<'_>, options: &Options) -> (Vec<u32>, Vec<String>) {
        let mut names = if options.groups { labels.groups.names().to_vec() } else { Vec::new() };
        if options.enclosing_box {
            names.extend(names.is_empty().then(|| "input".to_owned()));
            names.push("box".to_owned());
        }
        let group = |source: u32| match source {
            BOX => names.len() as u32 - 1,
            _ if options.groups => labels.groups.of(source),
            _ => 0,
        };
        (self.faces.iter().map(|face| group(face.source)).collect(), names)
    }
}

/// Each face that a ray passes swaps one of its regions for the other, and the ray ends in region 0.
fn locate(surface: &Surface, dimension: usize, sides: &[[u32; 2]], point: Vector) -> u32 {
    let mut region = 0;
    ray::cast(surface, dimension, point, |face| region ^= sides[face as usize][0] ^ sides[face as usize][1]);
    region
}

/// The edges, or in the plane the vertices, that have one face only, and that a chosen one: the face, and the middle.
fn free_boundary(surface: &Surface, dimension: usize, chosen: impl Fn(u32) -> bool) -> Vec<(u32, Vector)> {
    let (edges, vertex) = (&surface.edges, |vertex: u32| surface.vertices[vertex as usize]);
    let mut free = Vec::new();
    if dimension == 2 {
        let mut degrees = vec![0u32; surface.vertices.len()];
        let ends = (0..).zip(&surface.triangles).flat_map(|(face, &[from, to, _])| [(face, from), (face, to)]);
        ends.clone().for_each(|(_, end)| degrees[end as usize] += 1);
        free.extend(ends.filter(|&(_, end)| degrees[end as usize] == 1).map(|(face, end)| (face, vertex(end))));
    } else {
        for (edge, &[from, to]) in (0..).zip(&edges.ends) {
            if let [side] = edges.sides(edge) {
                free.push((side.triangle(), (vertex(from) + vertex(to)) / 2.0));
            }
        }
    }
    free.retain(|&(face, _)| chosen(face));
    free
}
