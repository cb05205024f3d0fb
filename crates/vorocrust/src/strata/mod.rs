//! The corners, creases and patches of an input, and how much room a ball has on each (Abdelkader, "Adaptive sampling
//! for geometric approximation", 6.2.2 and 6.2.3).

mod creases;
mod features;
mod folds;
mod patches;

pub(crate) use creases::Creases;
pub(crate) use features::Features;
pub(crate) use patches::Patches;
use smallvec::SmallVec;

use crate::Options;
use crate::domain::Domain;
use crate::frame::Vector;

/// The angle θ♯ that divides sharp from smooth.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Angle {
    cosine: f64,
    sine: f64,
    /// The cosine of an angle a thousandth less. A model's angles of exactly θ♯ are then all sharp, however they were
    /// rounded, and whatever is not sharp is co-smooth beyond doubt.
    sharp_cosine: f64,
}

impl Angle {
    pub(crate) fn from_degrees(degrees: f64) -> Self {
        // Below this, in radians, a cosine cannot tell a turn from the rounding of two normals.
        const LEAST: f64 = 1e-5;
        let angle = degrees.to_radians().max(LEAST);
        Self { cosine: angle.cos(), sine: angle.sin(), sharp_cosine: (0.999 * angle).cos() }
    }

    /// Whether a turn with this cosine is sharp.
    pub(crate) fn is_sharp(self, cosine: f64) -> bool {
        cosine <= self.sharp_cosine
    }

    /// Whether a step of `length` that leaves a line or a plane by `offset` is within the angle of it.
    #[inline]
    fn is_aligned(self, offset: f64, length: f64) -> bool {
        // Coordinates are near 1, so this much of an offset is rounding.
        offset <= self.sine * length + 64.0 * f64::EPSILON
    }
}

/// What kind of thing a point of the input is on. Each kind is protected from the later ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stratum {
    Corner,
    Crease,
    Patch,
}

/// A corner, a segment of a crease, or a triangle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Element {
    pub(crate) stratum: Stratum,
    pub(crate) index: u32,
}

#[derive(Debug)]
pub(crate) struct Strata<'a> {
    pub(crate) creases: Creases,
    faces: Faces<'a>,
    angle: Angle,
}

/// What lies beside the creases.
#[derive(Debug)]
enum Faces<'a> {
    Patches(Patches<'a>),
    /// In the plane: the regions on the two sides of each edge.
    Regions(&'a [[u32; 2]]),
}

impl<'a> Strata<'a> {
    pub(crate) fn of_surface(domain: &'a Domain, options: &Options) -> Self {
        let (surface, angle) = (&domain.surface, Angle::from_degrees(options.angle));
        // A turn that only rounding makes is none.
        let distance = (options.tolerance * domain.diagonal).max(16.0 * domain.frame.rounding());
        let features = Features::new(surface, &domain.groups, angle, distance);
        let edges = (0..).zip(surface.edges.ends.iter().copied());
        let sharp: Vec<(u32, [u32; 2])> = edges.filter(|edge| features.is_sharp[edge.0 as usize]).collect();
        let creases = Creases::new(&surface.vertices, &sharp, features.is_corner.clone(), angle);
        Self { creases, faces: Faces::Patches(Patches::new(domain, features)), angle }
    }

    /// `sides` has the two regions beside each edge, and `is_corner` any vertices to keep whatever their angle.
    pub(crate) fn of_outline(
        vertices: &[Vector],
        edges: &[[u32; 2]],
        sides: &'a [[u32; 2]],
        is_corner: Vec<bool>,
        angle: Angle,
    ) -> Self {
        let creases = Creases::new(vertices, &Vec::from_iter((0..).zip(edges.iter().copied())), is_corner, angle);
        Self { creases, faces: Faces::Regions(sides), angle }
    }

    /// There are none in the plane.
    pub(crate) fn patches(&self) -> Option<&Patches<'a>> {
        if let Faces::Patches(patches) = &self.faces { Some(patches) } else { None }
    }

    /// The distance, up to `limit`, from a point of an element to the nearest point that is not co-smooth with it.
    pub(crate) fn clearance(&self, point: Vector, on: Element, limit: f64) -> f64 {
        let corner = (on.stratum == Stratum::Corner).then_some(on.index);
        let squared = self.creases.clearance(point, corner, &self.segments_at(on), self.angle, limit * limit);
        let to_triangles =
            |patches: &Patches| patches.clearance(point, self.triangles_at(on).into_iter(), self.angle, squared);
        self.patches().map_or(squared, to_triangles).sqrt()
    }

    /// The regions that an element borders, perhaps with repeats.
    pub(crate) fn regions(&self, on: Element) -> SmallVec<[u32; 4]> {
        match &self.faces {
            Faces::Patches(patches) => {
                self.triangles_at(on).iter().flat_map(|&triangle| patches.domain.sides[triangle as usize]).collect()
            }
            Faces::Regions(sides) => {
                let edges =
                    self.segments_at(on).into_iter().map(|segment| self.creases.segments[segment as usize].edge);
                edges.flat_map(|edge| sides[edge as usize]).collect()
            }
        }
    }

    /// The triangles that hold an element.
    pub(crate) fn triangles_at(&self, on: Element) -> SmallVec<[u32; 4]> {
        let (Some(patches), at) = (self.patches(), on.index as usize) else { return SmallVec::new() };
        match on.stratum {
            Stratum::Corner => patches.features.triangles_round(self.creases.corners[at].vertex).collect(),
            Stratum::Crease => {
                let sides = patches.domain.surface.edges.sides(self.creases.segments[at].edge);
                sides.iter().map(|side| side.triangle()).collect()
            }
            Stratum::Patch => SmallVec::from_slice(&[on.index]),
        }
    }

    /// Whether a segment of a crease has only one triangle.
    pub(crate) fn is_free(&self, segment: u32) -> bool {
        self.triangles_at(Element { stratum: Stratum::Crease, index: segment }).len() == 1
    }

    /// The number of parts into which the triangles round a point of an element fall, if the point is taken out.
    pub(crate) fn fans(&self, on: Element) -> usize {
        let Some(patches) = self.patches().filter(|_| on.stratum == Stratum::Corner) else { return 1 };
        patches
            .features
            .sectors(&patches.domain.surface, self.creases.corners[on.index as usize].vertex, |_| true)
            .len()
    }

    fn segments_at(&self, on: Element) -> SmallVec<[u32; 4]> {
        match on.stratum {
            Stratum::Corner => self.creases.corners[on.index as usize].segments.iter().map(|end| end.0).collect(),
            Stratum::Crease => SmallVec::from_slice(&[on.index]),
            Stratum::Patch => SmallVec::new(),
        }
    }
}
