//! Volumes and centroids of the bounded faces of the polytope, before its vertices are merged.
//!
//! A face is the union of pyramids from its first vertex over those of its own facets that lack that vertex, and each
//! face is measured once (the hybrid method of Büeler, Enge and Fukuda, "Exact volume computation for polytopes: a
//! practical study"). No term is negative, so nothing cancels. Each face has its own scale, so nothing overflows.

use delone_geom::kernel::{orthonormalise, unit_scale};
use rustc_hash::FxHashMap;

use super::constraints::{Label, Labels, Vector, magnitude};
use super::polytope::Polytope;
use super::positions::Positions;

/// The size of a face, with all lengths multiplied by `scale`.
#[derive(Debug, Clone)]
pub(super) struct Measure {
    /// The vertex that `centre` is measured from.
    pub(super) apex: u32,
    /// A power of two.
    pub(super) scale: f64,
    pub(super) volume: f64,
    pub(super) centre: Vector,
}

impl Measure {
    /// A face with these vertices and no volume yet, to which pyramids can be added.
    pub(super) fn empty(positions: &Positions, vertices: &[u32]) -> Self {
        let apex = vertices[0];
        let extent = magnitude(vertices[1..].iter().map(|&vertex| magnitude(positions.between(apex, vertex))));
        Self {
            apex,
            scale: unit_scale(extent),
            volume: 0.0,
            centre: Vector::from_elem(0.0, positions.high(apex).len()),
        }
    }

    /// The vector to a vertex, in this face's scale.
    #[inline]
    pub(super) fn offset_of(&self, positions: &Positions, vertex: u32) -> Vector {
        positions.between(self.apex, vertex).map(|x| x * self.scale).collect()
    }

    /// Adds the pyramid of a dimension over `base`, whose apex is at `offset`, and returns its volume. Until
    /// [`finish`](Self::finish), `centre` holds the moment.
    #[inline]
    pub(super) fn add_pyramid(&mut self, dimension: usize, base: &Self, offset: &[f64], height: f64) -> f64 {
        // A base of no extent has an enormous scale, which takes it to nothing here.
        let ratio = self.scale / base.scale;
        let volume = (1..dimension).fold(base.volume, |volume, _| volume * ratio) * height / dimension as f64;
        let lever = volume * dimension as f64 / (dimension + 1) as f64;
        for ((moment, offset), centre) in self.centre.iter_mut().zip(offset).zip(&base.centre) {
            *moment += lever * (offset + centre * ratio);
        }
        self.volume += volume;
        volume
    }

    pub(super) fn finish(&mut self) {
        let volume = self.volume;
        self.centre.iter_mut().for_each(|moment| *moment = if volume > 0.0 { *moment / volume } else { 0.0 });
    }

    /// The volume in the units of the input, which may overflow or underflow.
    pub(super) fn true_volume(&self, dimension: usize) -> f64 {
        (0..dimension).fold(self.volume, |volume, _| volume / self.scale)
    }

    /// A point or a segment.
    pub(super) fn of_simplex(positions: &Positions, vertices: &[u32]) -> Self {
        let mut face = Self { volume: 1.0, ..Self::empty(positions, vertices) };
        if let [_, end] = *vertices {
            face.centre = positions.between(face.apex, end).map(|x| 0.5 * x * face.scale).collect();
            face.volume = 2.0 * face.centre.iter().map(|x| x * x).sum::<f64>().sqrt();
        }
        face
    }

    /// A polygon in space, from its vertices in order, anticlockwise about its unit normal.
    pub(super) fn of_polygon(positions: &Positions, ring: &[u32], normal: &[f64]) -> Self {
        let mut face = Self::empty(positions, ring);
        let corner = |vertex: u32| {
            let mut offset = positions.between(face.apex, vertex);
            [0; 3].map(|_| offset.next().unwrap_or(0.0) * face.scale)
        };
        let (mut a, mut twice_area, mut moment) = (corner(ring[1]), 0.0, [0.0; 3]);
        for b in ring[2..].iter().map(|&vertex| corner(vertex)) {
            let cross = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
            let twice = cross[0] * normal[0] + cross[1] * normal[1] + cross[2] * normal[2];
            (0..3).for_each(|axis| moment[axis] += twice * (a[axis] + b[axis]));
            (a, twice_area) = (b, twice_area + twice);
        }
        (face.volume, face.centre) = (0.5 * twice_area.max(0.0), moment.iter().map(|x| x / 6.0).collect());
        face.finish();
        face
    }
}

/// Measures faces of any dimension, and remembers them.
#[derive(Debug, Default)]
pub(super) struct FaceMeasures {
    known: FxHashMap<Labels, usize>,
    /// Each face's measure, and where an orthonormal basis of its directions starts in `bases`.
    faces: Vec<(Measure, usize)>,
    bases: Vec<f64>,
}

impl FaceMeasures {
    pub(super) fn clear(&mut self) {
        self.known.clear();
        self.faces.clear();
        self.bases.clear();
    }

    /// The face on which the ascending labels `tight` are tight, given its vertices in ascending order.
    pub(super) fn measure(&mut self, polytope: &Polytope, tight: &[Label], vertices: &[u32]) -> Measure {
        let face = self.find(polytope, Labels::from_slice(tight), vertices);
        self.faces[face].0.clone()
    }

    fn find(&mut self, polytope: &Polytope, tight: Labels, vertices: &[u32]) -> usize {
        let Polytope { dual, positions, constraints, .. } = polytope;
        let (dimension, d) = (dual.width - tight.len(), constraints.dimension);
        if dimension == 1 {
            let edge = Measure::of_simplex(positions, vertices);
            let (start, mut direction) = (self.bases.len(), edge.centre.clone());
            orthonormalise(&mut direction, &[]);
            self.bases.extend(direction);
            self.faces.push((edge, start));
            return self.faces.len() - 1;
        }
        if let Some(&face) = self.known.get(&tight) {
            return face;
        }
        let mut face = Measure::empty(positions, vertices);
        let at_apex = dual.labels(vertices[0]);
        // The directions come from the largest pyramid, whose base and height are the most accurate.
        let mut largest = (-1.0, 0, Vector::new());
        for_each_group(
            polytope,
            vertices,
            &mut Groups::default(),
            |label| !at_apex.contains(&label),
            |label, side| {
                let mut labels = tight.clone();
                labels.insert(labels.partition_point(|&other| other < label), label);
                let found = self.find(polytope, labels, side);
                let (base, start) = &self.faces[found];
                let offset = face.offset_of(positions, base.apex);
                let mut rise = offset.clone();
                let height = orthonormalise(&mut rise, &self.bases[*start..][..(dimension - 1) * d]);
                let volume = face.add_pyramid(dimension, base, &offset, height);
                if volume > largest.0 {
                    largest = (volume, *start, rise);
                }
            },
        );
        face.finish();
        let (start, (_, from, mut rise)) = (self.bases.len(), largest);
        self.bases.extend_from_within(from..from + (dimension - 1) * d);
        rise.resize(d, 0.0);
        self.bases.extend(rise);
        self.faces.push((face, start));
        self.known.insert(tight, self.faces.len() - 1);
        self.faces.len() - 1
    }
}

/// Scratch space for [`for_each_group`].
#[derive(Debug, Default)]
pub(super) struct Groups {
    pairs: smallvec::SmallVec<[u64; 32]>,
    members: smallvec::SmallVec<[u32; 16]>,
}

/// Visits each wanted label that some of the vertices have, in ascending order, with those vertices.
#[inline]
pub(super) fn for_each_group(
    polytope: &Polytope,
    vertices: &[u32],
    Groups { pairs, members }: &mut Groups,
    is_wanted: impl Fn(Label) -> bool,
    mut visit: impl FnMut(Label, &[u32]),
) {
    pairs.clear();
    for &vertex in vertices {
        for &label in polytope.dual.labels(vertex).iter().filter(|&&label| is_wanted(label)) {
            pairs.push(u64::from(label) << 32 | u64::from(vertex));
        }
    }
    pairs.sort_unstable();
    for group in pairs.chunk_by(|a, b| a >> 32 == b >> 32) {
        members.clear();
        members.extend(group.iter().map(|&pair| pair as u32));
        visit((group[0] >> 32) as Label, members);
    }
}
