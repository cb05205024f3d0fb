//! The subpolytopes of one cell: each is the section of the one before, through the site and across its pole.
//!
//! Definitions 2.2 and 2.3 of the paper. Invariant: the normals of the half-spaces are in the coordinates of the first
//! `level` rows of `axes`, and each later row is the direction of the pole that was cut across.

use delone_delaunay::cell::ConvexCell;

use crate::MAX_DIMENSION;

/// Coordinates in the space of a cell, padded with zeros.
pub(crate) type Vector = [f64; MAX_DIMENSION];

/// A section is unbounded if it reaches this many times as far as the farthest neighbour.
const ENDLESS: f64 = 1e6;

/// Directions whose mean is shorter than this cancel, as those of a prism do.
const CANCELLED: f64 = 1e-6;

#[inline(always)]
pub(crate) fn difference(a: &[f64], b: &[f64]) -> Vector {
    std::array::from_fn(|c| if c < a.len() { a[c] - b[c] } else { 0.0 })
}

#[inline(always)]
pub(crate) fn inner(a: &Vector, b: &Vector) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The unit direction of a pole, and its distance.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pole {
    direction: Vector,
    height: f64,
}

/// Finds the pole of a polytope from its vertices and its unbounded edges.
#[derive(Debug, Default)]
pub(crate) struct PoleSearch {
    farthest: (f64, Vector),
    first_ray: Option<Vector>,
    ray_sum: Vector,
}

impl PoleSearch {
    #[inline(always)]
    pub(crate) fn vertex(&mut self, at: Vector) {
        let squared = inner(&at, &at);
        if squared > self.farthest.0 {
            self.farthest = (squared, at);
        }
    }

    #[inline(always)]
    pub(crate) fn ray(&mut self, direction: Vector) {
        let direction = unit(direction);
        self.first_ray.get_or_insert(direction);
        self.ray_sum = std::array::from_fn(|c| self.ray_sum[c] + direction[c]);
    }

    #[inline(always)]
    pub(crate) fn pole(self) -> Pole {
        let Some(first) = self.first_ray else {
            return Pole { direction: unit(self.farthest.1), height: self.farthest.0.sqrt() };
        };
        let cancel = inner(&self.ray_sum, &self.ray_sum) < CANCELLED * CANCELLED;
        Pole { direction: if cancel { first } else { unit(self.ray_sum) }, height: f64::INFINITY }
    }
}

/// The first axis, for a vector that has no direction.
#[inline(always)]
pub(crate) fn unit(vector: Vector) -> Vector {
    let factor = 1.0 / inner(&vector, &vector).sqrt();
    if factor.is_normal() { vector.map(|x| x * factor) } else { std::array::from_fn(|c| f64::from(c == 0)) }
}

/// The points x with normal · x ≤ offset: those nearer to the site at the origin than to this one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct HalfSpace {
    pub(crate) normal: Vector,
    pub(crate) offset: f64,
    pub(crate) site: u32,
}

/// A cell and what was measured of it. Reuse one value to avoid allocation.
#[derive(Debug)]
pub(crate) struct Sections {
    /// Used up by [`measure`](Self::measure).
    pub(crate) half_spaces: Vec<HalfSpace>,
    pub(crate) dimension: usize,
    /// The height and the direction of the pole of each subpolytope, from the segment up.
    pub(crate) heights: Vector,
    pub(crate) axes: [Vector; MAX_DIMENSION],
    /// For each subpolytope that was cut out here, the sites that meet in each of its vertices.
    pub(crate) corners: [Vec<u32>; MAX_DIMENSION],
    cells: (ConvexCell<1>, ConvexCell<2>, ConvexCell<3>, [ConvexCell<MAX_DIMENSION>; MAX_DIMENSION - 3]),
}

impl Sections {
    pub(crate) fn new() -> Self {
        let high = std::array::from_fn(|i| ConvexCell::new(i + 4, 1.0));
        Self {
            half_spaces: Vec::new(),
            dimension: 0,
            heights: [0.0; MAX_DIMENSION],
            axes: [[0.0; MAX_DIMENSION]; MAX_DIMENSION],
            corners: Default::default(),
            cells: (ConvexCell::new(1, 1.0), ConvexCell::new(2, 1.0), ConvexCell::new(3, 1.0), high),
        }
    }

    /// Measures the cell of the half-spaces in `dimension` coordinates. Its own pole may be known already.
    #[inline(always)]
    pub(crate) fn measure(&mut self, dimension: usize, mut known: Option<Pole>) {
        self.dimension = dimension;
        self.axes = std::array::from_fn(|row| std::array::from_fn(|c| f64::from(c == row)));
        let farthest = self.half_spaces.iter().fold(f64::MIN_POSITIVE, |most, half| most.max(half.offset));
        let extent = ENDLESS * farthest.sqrt();
        for level in (1..=dimension).rev() {
            let (half_spaces, corners) = (&self.half_spaces, &mut self.corners[level - 1]);
            corners.clear();
            let pole = match (known.take(), level) {
                (Some(pole), _) => pole,
                (_, 1) => cut_out(&mut self.cells.0, extent, half_spaces, corners),
                (_, 2) => cut_out(&mut self.cells.1, extent, half_spaces, corners),
                (_, 3) => cut_out(&mut self.cells.2, extent, half_spaces, corners),
                _ => cut_out(&mut self.cells.3[level - 4], extent, half_spaces, corners),
            };
            self.heights[level - 1] = pole.height;
            self.turn(level - 1, pole.direction);
        }
    }

    /// Reflects the coordinates so that `direction` becomes the axis `last`, and drops that from the normals.
    #[inline(always)]
    fn turn(&mut self, last: usize, direction: Vector) {
        let (mut mirror, sign) = (direction, if direction[last] < 0.0 { -1.0 } else { 1.0 });
        mirror[last] += sign;
        let factor = 1.0 / mirror[last].abs();
        let mut sum = [0.0; MAX_DIMENSION];
        for (axis, weight) in self.axes[..=last].iter().zip(mirror) {
            sum = std::array::from_fn(|c| sum[c] + factor * weight * axis[c]);
        }
        for (axis, weight) in self.axes[..=last].iter_mut().zip(mirror) {
            *axis = std::array::from_fn(|c| axis[c] - weight * sum[c]);
        }
        self.axes[last] = self.axes[last].map(|x| -sign * x);
        for HalfSpace { normal, .. } in self.half_spaces.iter_mut().filter(|_| last > 0) {
            let along = factor * inner(normal, &mirror);
            *normal = std::array::from_fn(|c| if c < last { normal[c] - along * mirror[c] } else { 0.0 });
        }
    }

    /// Lines 4 to 8 of DIMENSION. Where even the segment is unbounded, the site ends a curve.
    pub(crate) fn shape_dimension(&self, ratio: f64) -> usize {
        let is_tangent = |&level: &usize| self.heights[0] >= ratio * self.heights[level - 1];
        (2..=self.dimension).rev().find(is_tangent).filter(|_| self.heights[0].is_finite()).unwrap_or(1)
    }
}

#[inline(always)]
fn cut_out<const K: usize>(
    cell: &mut ConvexCell<K>,
    extent: f64,
    half_spaces: &[HalfSpace],
    corners: &mut Vec<u32>,
) -> Pole {
    cell.reset(extent);
    for half in half_spaces {
        cell.clip(std::array::from_fn(|c| half.normal[c]), half.offset, half.site);
    }
    let (mut search, level) = (PoleSearch::default(), cell.dimension());
    let position = |vertex: usize| -> Vector {
        let at = cell.position(vertex).0;
        std::array::from_fn(|c| if c < level.min(K) && at[c].is_finite() { at[c] } else { 0.0 })
    };
    // The fewest walls: one at the end of an unbounded edge, and more only if the section holds a whole plane.
    let walls = (0..cell.vertex_count()).map(|vertex| cell.wall_count(vertex)).filter(|&walls| walls > 0).min();
    for vertex in 0..cell.vertex_count() {
        if let Some(keys) = cell.keys(vertex) {
            search.vertex(position(vertex));
            corners.extend_from_slice(&keys[..level]);
        } else if Some(cell.wall_count(vertex)) == walls {
            search.ray(position(vertex));
        }
    }
    search.pole()
}
