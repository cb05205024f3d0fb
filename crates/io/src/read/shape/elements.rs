//! What every format of surfaces and outlines comes down to, and the step from there to the nouns of `geom`.
//!
//! Invariant: a reader hands over only indices of vertices that exist.

use delone_geom::{Groups, Outline, Points, TriangleSurface};

use super::polygon::{Cut, triangulate};
use crate::error::Fault;
use crate::labels::Labels;
use crate::{Cause, Note};

/// The group of the elements that have no name, in a file where others have one.
const UNNAMED: &str = "default";

/// The content of a file.
#[derive(Debug)]
pub(in crate::read) struct Listing {
    pub(in crate::read) points: Points<'static>,
    /// A fault here does not stop a caller who wants the points alone.
    pub(in crate::read) elements: Result<Elements, Fault>,
}

impl From<Points<'static>> for Listing {
    fn from(points: Points<'static>) -> Self {
        Self { points, elements: Ok(Elements::default()) }
    }
}

impl Listing {
    pub(in crate::read) fn with_guessed_names(self, are_names_guessed: bool) -> Self {
        Self { elements: self.elements.map(|elements| Elements { are_names_guessed, ..elements }), ..self }
    }

    pub(in crate::read) fn into_points(self, notes: &mut Vec<Note>) -> Points<'static> {
        match self.elements {
            Ok(elements) => {
                let counts = [("faces", elements.faces.len()), ("segments", elements.segments.len())];
                for (what, count) in counts.into_iter().filter(|count| count.1 > 0) {
                    notes.push(Note::remark(format!("read the vertices and left out the {what} ({count})")));
                }
            }
            Err(fault) => notes.push(Note::warning(format!("read the vertices, but the rest is faulty: {fault}"))),
        }
        self.points
    }
}

/// Faces and segments, each with a label. What a label means is up to the reader, which names them at the end.
#[derive(Debug, Default)]
pub(in crate::read) struct Elements {
    pub(super) corners: Vec<u32>,
    /// Where each face ends in `corners`, and its label. Those of one or two corners keep their place in the count.
    faces: Vec<(usize, u32)>,
    segments: Vec<([u32; 2], u32)>,
    pub(super) holes: Vec<[f64; 2]>,
    /// The name of each label; empty or missing for none.
    pub(super) names: Vec<String>,
    /// Whether the encoding of the names is in doubt.
    are_names_guessed: bool,
}

impl Elements {
    pub(in crate::read) fn push_face(&mut self, corners: &[u32], label: u32) {
        if let &[from, to] = corners {
            self.push_segment([from, to], label);
        }
        self.corners.extend_from_slice(corners);
        self.faces.push((self.corners.len(), label));
    }

    pub(super) fn push_segment(&mut self, ends: [u32; 2], label: u32) {
        self.segments.push((ends, label));
    }

    /// The faces of three corners or more, each with its number and its label.
    fn polygons(&self) -> impl Iterator<Item = (u32, &[u32], u32)> {
        let starts = std::iter::once(0).chain(self.faces.iter().map(|face| face.0));
        let faces = (0..).zip(starts.zip(&self.faces));
        faces.map(|(at, (start, &(end, label)))| (at, &self.corners[start..end], label)).filter(|face| face.1.len() > 2)
    }

    pub(super) fn has_polygons(&self) -> bool {
        self.polygons().next().is_some()
    }

    pub(super) fn has_segments(&self) -> bool {
        !self.segments.is_empty()
    }

    pub(super) fn into_surface(self, points: Points<'static>, notes: &mut Vec<Note>) -> Result<TriangleSurface, Fault> {
        if points.dimension() != 3 {
            return Err(Cause::NotInSpace(points.dimension()).into());
        }
        let (mut triangles, mut faces, mut labels, mut fans) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut polygons = 0;
        for (face, corners, label) in self.polygons() {
            if triangulate(corners, points.as_flat().as_chunks().0, &mut triangles) == Cut::Fan {
                fans.push(face);
            }
            faces.resize(triangles.len(), face);
            labels.resize(triangles.len(), label);
            polygons += 1;
        }
        if let Some(first) = fans.first() {
            notes.push(Note::warning(format!(
                "cut the polygons that cross themselves or have no area into fans ({}; the first is face {first}, \
                 counted from 0)",
                fans.len()
            )));
        }
        let short = self.faces.len() - polygons;
        if short > 0 {
            notes.push(Note::warning(format!("left out the faces of fewer than three corners ({short})")));
        } else if self.has_segments() {
            notes.push(Note::remark(format!("read the faces and left out the segments ({})", self.segments.len())));
        }
        Ok(TriangleSurface::new(points, triangles)?.with_faces(faces)?.with_groups(self.groups(labels, notes)?)?)
    }

    pub(super) fn into_outline(self, points: Points<'static>, notes: &mut Vec<Note>) -> Result<Outline, Fault> {
        let (segments, labels): (Vec<_>, _) = self.segments.iter().copied().unzip();
        let polygons = self.polygons().count();
        if polygons > 0 {
            notes.push(Note::remark(format!("read the segments and left out the faces ({polygons})")));
        }
        let points = if points.dimension() == 3 { flatten(&points, segments.as_flattened(), notes)? } else { points };
        Ok(Outline::new(points, segments)?.with_groups(self.groups(labels, notes)?)?.with_holes(self.holes)?)
    }

    /// One group for each distinct name in use, in order of appearance; none if nothing is named.
    fn groups(&self, mut labels: Vec<u32>, notes: &mut Vec<Note>) -> Result<Groups, Fault> {
        let name = |label: u32| self.names.get(label as usize).map(String::as_str).filter(|name| !name.is_empty());
        if labels.iter().all(|&label| name(label).is_none()) {
            return Ok(Groups::default());
        }
        let mut names = Labels::default();
        for run in labels.chunk_by_mut(|a, b| a == b) {
            run.fill(names.of(name(run[0]).unwrap_or(UNNAMED)));
        }
        if let Some(name) = names.keys.iter().find(|name| self.are_names_guessed && !name.is_ascii()) {
            notes.push(Note::warning(format!(
                "took what is not UTF-8 for Windows-1252; if names such as {name:?} are wrong, save the file as UTF-8"
            )));
        }
        Ok(Groups::new(labels, names.keys.into_iter().map(str::to_owned).collect())?)
    }
}

/// Leaves out the coordinate in which the vertices in use agree.
fn flatten(points: &Points<'_>, used: &[u32], notes: &mut Vec<Note>) -> Result<Points<'static>, Fault> {
    // Programs that turn a drawing upright in single precision leave errors of this share of its extent.
    const FLAT: f64 = 4.0 * f32::EPSILON as f64;
    let bounds = points.select(used).bounds().ok_or(Cause::Empty)?;
    let extents: [f64; 3] = std::array::from_fn(|axis| bounds.max()[axis] / 2.0 - bounds.min()[axis] / 2.0);
    let widest = extents.into_iter().fold(0.0, f64::max);
    let level = (0..3).rev().find(|&axis| extents[axis] <= FLAT * widest).ok_or(Cause::NotInAPlane)?;
    let (name, height) = (["x", "y", "z"][level], bounds.min()[level]);
    let nearly = if extents[level] > 0.0 { "about " } else { "" };
    notes.push(Note::remark(format!("left out the {name} coordinate, which is {nearly}{height:?} on every segment")));
    let kept = points.iter().flat_map(|point| (0..3).filter(move |&axis| axis != level).map(|axis| point[axis]));
    Ok(Points::from_vec(kept.collect(), 2)?)
}
