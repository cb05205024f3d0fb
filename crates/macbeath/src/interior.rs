//! Finds a point inside some half-spaces, or says why they are not a convex body.
//!
//! The point is the centre of the largest ball inside, by a linear program. A negative radius proves the body empty, a
//! radius lost in rounding proves it flat, and d + 1 more programs show whether it is bounded.
//!
//! Invariant: every normal has unit length, so that a violation is a distance.

use delone_geom::HalfSpace;
use delone_geom::kernel::{dot, largest_magnitude, unit_scale};

use crate::dense::{by_dimension, identity};
use crate::program::{NOISE, Vertex, maximise};
use crate::{Error, MAX_DIMENSION};

/// Half-spaces a · x ≤ b, of one dimension.
#[derive(Debug)]
pub(crate) struct System {
    pub(crate) dimension: usize,
    normals: Vec<f64>,
    offsets: Vec<f64>,
}

impl System {
    pub(crate) fn new(half_spaces: &[HalfSpace]) -> Result<Self, Error> {
        let dimension = half_spaces.first().ok_or(Error::NoHalfSpaces)?.normal().len();
        if dimension > MAX_DIMENSION {
            return Err(Error::TooManyDimensions { what: "a polytope", dimension, limit: MAX_DIMENSION });
        }
        let (mut normals, mut offsets) = (Vec::new(), Vec::new());
        for (row, half_space) in half_spaces.iter().enumerate() {
            let normal = half_space.normal();
            if normal.len() != dimension {
                return Err(Error::Ragged { row, expected: dimension, found: normal.len() });
            }
            let scale = unit_scale(largest_magnitude(normal));
            let length = normal.iter().map(|x| (x * scale).powi(2)).sum::<f64>().sqrt();
            normals.extend(normal.iter().map(|x| x * scale / length));
            offsets.push(half_space.offset() / length * scale);
        }
        let is_finite = offsets.iter().all(|offset| offset.is_finite());
        if is_finite { Ok(Self { dimension, normals, offsets }) } else { Err(Error::IllConditioned) }
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = (&[f64], f64)> {
        self.normals.chunks_exact(self.dimension).zip(self.offsets.iter().copied())
    }

    fn row(&self, row: u32) -> (&[f64], f64) {
        (&self.normals[row as usize * self.dimension..][..self.dimension], self.offsets[row as usize])
    }

    /// A point well inside, if the half-spaces are a convex body.
    pub(crate) fn inner_point(&self) -> Result<Vec<f64>, Error> {
        let d = self.dimension;
        let upward = &identity(d + 1)[d * (d + 1)..];
        let ball = maximise(upward, |vertex, normal| self.most_violated(vertex, normal))?;
        if !ball.far.as_ref().is_some_and(|far| far[d] > NOISE) {
            self.check_radius(&ball, upward)?;
        }
        // Every direction has a positive product with one of these.
        for objective in identity(d).chunks_exact(d).chain([&vec![-1.0; d][..]]) {
            if let Some(direction) = maximise(objective, |vertex, normal| self.most_violated(vertex, normal))?.far {
                return Err(Error::Unbounded { direction });
            }
        }
        if ball.far.is_some() { Err(Error::IllConditioned) } else { Ok(ball.near[..d].to_vec()) }
    }

    /// The normals that hold the ball cancel, and the same combination of their offsets is its radius.
    fn check_radius(&self, ball: &Vertex, upward: &[f64]) -> Result<(), Error> {
        let holding = ball.multipliers(upward).filter_map(|(row, weight)| row.zip((weight > NOISE).then_some(weight)));
        let mut holding: Vec<(u32, f64)> = holding.collect();
        holding.sort_unstable_by_key(|&(row, _)| row);
        let size = |row| uncertainty(self.row(row), &ball.near);
        let noise = holding.iter().map(|&(row, weight)| weight * size(row)).sum::<f64>();
        let radius = ball.near[self.dimension];
        if radius < -noise {
            return Err(Error::Empty { rows: holding.iter().map(|&(row, _)| row).collect() });
        }
        if radius > noise {
            return Ok(());
        }
        let heaviest = holding.into_iter().reduce(|a, b| if b.1 > a.1 { b } else { a });
        let (normal, offset) = self.row(heaviest.ok_or(Error::IllConditioned)?.0);
        Err(Error::Flat { normal: normal.to_vec(), offset: offset + 0.0 })
    }

    /// The oracle of the programs. A variable beyond the coordinates is the radius of a ball.
    fn most_violated(&self, vertex: &Vertex, out: &mut [f64]) -> Option<(u32, f64)> {
        let mut worst = (None, (0.0, 0.0));
        by_dimension!(self.dimension, |d| for (row, (normal, offset)) in (0..).zip(self.rows()) {
            let height = |x: &[f64]| dot(&normal[..d], &x[..d]) + x.get(d).unwrap_or(&0.0);
            let far = vertex.far.as_deref().map_or(0.0, height);
            let excess = (if far.abs() > NOISE { far } else { 0.0 }, height(&vertex.near) - offset);
            if excess > worst.1 && (excess.0 > 0.0 || excess.1 > uncertainty((normal, offset), &vertex.near) / 4.0) {
                worst = (Some(row), excess);
            }
        });
        let (normal, offset) = self.row(worst.0?);
        out.fill(1.0);
        out[..self.dimension].copy_from_slice(normal);
        Some((worst.0?, offset))
    }
}

/// The sum of the magnitudes of the terms of b - a · x, to which its rounding error is proportional.
pub(crate) fn magnitude((normal, offset): (&[f64], f64), x: &[f64]) -> f64 {
    normal.iter().zip(x).map(|(a, x)| (a * x).abs()).sum::<f64>() + offset.abs()
}

/// The slack of a computed vertex is uncertain by this much: each coordinate has some error from the largest one.
fn uncertainty(row: (&[f64], f64), vertex: &[f64]) -> f64 {
    NOISE * (magnitude(row, vertex) + largest_magnitude(vertex) / 16.0)
}
