//! Faces on their way to being clean: welded, each once, and none without area.
//!
//! Invariant: a vertex is always at one of the input's positions, exactly, and faces stay in the input's order.

use delone_geom::Points;
use delone_geom::kernel::largest_magnitude;
use rayon::prelude::*;

use crate::Error;
use crate::frame::{Frame, Vector};

/// Vertices within this share of the diagonal are one. Files that repeat a vertex for each face agree to about 1e-9.
const WELD: f64 = 1e-8;

/// Single precision may widen that to two of its steps, but no further than this share: far from the origin, coordinates
/// that fit in it are more likely to be round numbers than rounded ones.
const WIDEST_WELD: f64 = 1e-5;

/// What was mended in the input before it was meshed. In the plane, a face is a segment and its area is its length.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cleaning {
    /// Vertices that were merged with an earlier one, within 1e-8 of the diagonal or the rounding of single precision.
    pub welded_vertices: usize,
    /// Vertices that no face uses.
    pub unused_vertices: usize,
    /// Triangles dropped because others cover the same place, whichever way they turn.
    pub repeated_faces: usize,
    /// Triangles dropped for having no area, or none but what rounding gave them.
    pub zero_area_faces: usize,
    /// Marks of holes that lie in no enclosed area.
    pub unused_holes: usize,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Face {
    /// A segment repeats its second end.
    pub(super) corners: [u32; 3],
    /// The triangle or segment of the input that it is, or is a part of.
    pub(super) source: u32,
}

pub(super) struct Soup {
    pub(super) frame: Frame,
    pub(super) vertices: Vec<Vector>,
    pub(super) faces: Vec<Face>,
    pub(super) diagonal: f64,
    /// The distance within which vertices were merged.
    pub(super) weld: f64,
    pub(super) cleaning: Cleaning,
}

impl Soup {
    /// Welds the vertices, and drops the faces that are repeated or have two corners in one place.
    pub(super) fn new(points: &Points<'_>, faces: impl Iterator<Item = [u32; 3]>) -> Result<Self, Error> {
        let mut faces: Vec<Face> = faces.zip(0..).map(|(corners, source)| Face { corners, source }).collect();
        let used = points.select(&keep_used(&mut faces, points.len()));
        let frame = Frame::around(&used.bounds().ok_or(Error::NoFaces)?);
        let vertices: Vec<Vector> = used.iter().map(|point| frame.point_in(point)).collect();
        let [low, high] = extremes(&vertices);
        let (diagonal, face_count) = ((high - low).norm(), faces.len());

        let is_single = used.as_flat().iter().all(|&x| f64::from(x as f32) == x);
        let step = if is_single { f64::from(f32::EPSILON) * largest_magnitude(used.as_flat()) } else { 0.0 };
        let weld = frame.length_in(2.0 * step).clamp(WELD * diagonal, WIDEST_WELD * diagonal);
        let first = first_within(&vertices, weld);
        faces.retain_mut(|face| {
            face.corners = face.corners.map(|vertex| first[vertex as usize]);
            let [a, b, c] = face.corners;
            a != b && (frame.dimension == 2 || (b != c && c != a))
        });
        let cleaning = Cleaning {
            welded_vertices: first.iter().zip(0..).filter(|&(&first, own)| first != own).count(),
            unused_vertices: points.len() - vertices.len(),
            zero_area_faces: face_count - faces.len(),
            ..Cleaning::default()
        };
        let mut soup = Self { frame, vertices, faces, diagonal, weld, cleaning };
        soup.drop_repeats();
        Ok(soup)
    }

    pub(super) fn corners(&self, face: &Face) -> [Vector; 3] {
        face.corners.map(|vertex| self.vertices[vertex as usize])
    }

    pub(super) fn triangles(&self) -> Vec<[u32; 3]> {
        self.faces.iter().map(|face| face.corners).collect()
    }

    /// Keeps the first of the faces on each set of vertices.
    pub(super) fn drop_repeats(&mut self) {
        let key = |face: &Face| {
            let mut corners = face.corners;
            corners.sort_unstable();
            // A segment may have either end twice.
            [corners[0], if self.frame.dimension == 2 { 0 } else { corners[1] }, corners[2]]
        };
        let mut keys: Vec<([u32; 3], u32)> = self.faces.iter().map(key).zip(0..).collect();
        keys.par_sort_unstable();
        let mut repeated = vec![false; keys.len()];
        keys.windows(2).for_each(|pair| repeated[pair[1].1 as usize] = pair[0].0 == pair[1].0);
        self.drop_as_repeated(repeated);
    }

    pub(super) fn drop_as_repeated(&mut self, repeated: impl IntoIterator<Item = bool>) {
        let (before, mut repeated) = (self.faces.len(), repeated.into_iter());
        self.faces.retain(|_| repeated.next() == Some(false));
        self.cleaning.repeated_faces += before - self.faces.len();
    }

    pub(super) fn drop_unused_vertices(&mut self) {
        let rows = keep_used(&mut self.faces, self.vertices.len());
        self.vertices = rows.into_iter().map(|row| self.vertices[row as usize]).collect();
    }

    /// Adds the sides of a box, a quarter of the diagonal away from everything, as faces from `source`.
    pub(super) fn enclose(&mut self, source: u32) {
        let ([low, high], margin) = (extremes(&self.vertices), self.diagonal / 4.0);
        let (first, dimension) = (self.vertices.len() as u32, self.frame.dimension);
        self.vertices.extend((0..1 << dimension).map(|corner: u32| {
            let at = |axis: usize| if corner >> axis & 1 == 0 { low[axis] - margin } else { high[axis] + margin };
            Vector::from_fn(|axis, _| if axis < dimension { at(axis) } else { 0.0 })
        }));
        let sides = if dimension == 2 {
            vec![[0, 1, 1], [1, 3, 3], [3, 2, 2], [2, 0, 0]]
        } else {
            let squares = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
            squares.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect()
        };
        self.faces.extend(sides.into_iter().map(|side| Face { corners: side.map(|corner| first + corner), source }));
    }
}

fn extremes(vertices: &[Vector]) -> [Vector; 2] {
    let bounds = delone_spatial::Bounds::around(vertices.iter().copied());
    [bounds.min.into(), bounds.max.into()]
}

/// Numbers the vertices that the faces use from 0, in the same order, and returns their old numbers.
fn keep_used(faces: &mut [Face], count: usize) -> Vec<u32> {
    let mut numbers = vec![0; count];
    faces.iter().flat_map(|face| face.corners).for_each(|vertex| numbers[vertex as usize] = 1);
    let rows: Vec<u32> = (0..count as u32).filter(|&row| numbers[row as usize] == 1).collect();
    rows.iter().zip(0..).for_each(|(&row, number)| numbers[row as usize] = number);
    faces.iter_mut().for_each(|face| face.corners = face.corners.map(|vertex| numbers[vertex as usize]));
    rows
}

/// For each vertex, the first of the cluster that it is in. A cluster lies within `reach` of one of its members.
fn first_within(vertices: &[Vector], reach: f64) -> Vec<u32> {
    // No grid or wall is square to this direction, so a sweep along it has few vertices within reach at a time.
    let direction = Vector::new(1.0, std::f64::consts::E, std::f64::consts::PI).normalize();
    let mut swept: Vec<(f64, u32)> = vertices.iter().map(|vertex| vertex.dot(&direction)).zip(0..).collect();
    swept.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (mut leaders, mut leader_of) = (Vec::<(f64, u32)>::new(), vec![0; vertices.len()]);
    let mut first = vec![u32::MAX; vertices.len()];
    for (height, vertex) in swept {
        let mut near = leaders.iter().rev().take_while(|leader| height - leader.0 <= reach).map(|leader| leader.1);
        let found = near.find(|&leader| (vertices[leader as usize] - vertices[vertex as usize]).norm() <= reach);
        leaders.extend(found.is_none().then_some((height, vertex)));
        let leader = found.unwrap_or(vertex) as usize;
        (leader_of[vertex as usize], first[leader]) = (leader, first[leader].min(vertex));
    }
    leader_of.into_iter().map(|leader| first[leader]).collect()
}
