//! The leading principal axes of a set of vectors, at a cost linear in their dimension.
//!
//! The axes start as the longest vectors, made orthonormal in turn, and improve by subspace iteration. Each step
//! shrinks the error by the ratio of the first eigenvalue left out to the last one kept (Golub and Van Loan, "Matrix
//! Computations", orthogonal iteration), so it is quick just where the axes mean something.

use nalgebra::DMatrix;

use crate::kernel::{add_scaled, dot, orthonormalise, with_simd};
use crate::{Error, Points};

/// A direction that holds less than this share of the squared length is rounding noise.
const NEGLIGIBLE: f64 = 1e-14;

/// Iteration ends once a step turns the axes by less than this many radians, to within a small factor.
const SETTLED: f64 = 1e-7;

/// Orthonormal axes along which some vectors spread most. Reuse one value to avoid allocation.
#[derive(Debug, Clone, Default)]
pub struct PrincipalAxes {
    axes: Vec<f64>,
    spreads: Vec<f64>,
    total: f64,
    next: Vec<f64>,
    residuals: Vec<f64>,
}

impl PrincipalAxes {
    /// Fits up to `count` axes through the origin to `vectors`, stored row after row, in at most `steps` steps.
    ///
    /// There are fewer axes if the vectors span fewer dimensions. For the axes of points, [`centre`](Self::centre)
    /// them first.
    pub fn fit(&mut self, vectors: &[f64], dimension: usize, count: usize, steps: usize) {
        with_simd(
            #[inline(always)]
            || match (dimension, count) {
                (0, _) => *self = Self::default(),
                // Constants let the compiler unroll the loops of the commonest cases.
                (3, 2) => self.fit_inlined(vectors, 3, 2, steps),
                (4, 2) => self.fit_inlined(vectors, 4, 2, steps),
                _ => self.fit_inlined(vectors, dimension, count.min(dimension), steps),
            },
        );
    }

    /// Subtracts from each of the `vectors` their mean.
    #[inline(always)]
    pub fn centre(vectors: &mut [f64], dimension: usize) {
        const BLOCK: usize = 64;
        let share = dimension as f64 / vectors.len() as f64;
        for start in (0..dimension).step_by(BLOCK) {
            let mean = &mut [0.0; BLOCK][..BLOCK.min(dimension - start)];
            vectors.chunks_exact(dimension).for_each(|vector| add_scaled(mean, share, &vector[start..]));
            vectors.chunks_exact_mut(dimension).for_each(|vector| add_scaled(&mut vector[start..], -1.0, mean));
        }
    }

    /// The axes, row after row.
    #[inline]
    pub fn axes(&self) -> &[f64] {
        &self.axes
    }

    /// For each axis, the sum of the squared coordinates along it, before the last step.
    #[inline]
    pub fn spreads(&self) -> &[f64] {
        &self.spreads
    }

    /// The sum of the squared lengths that the axes do not account for.
    #[inline]
    pub fn residual(&self) -> f64 {
        (self.total - self.spreads.iter().sum::<f64>()).max(0.0)
    }

    #[inline(always)]
    fn fit_inlined(&mut self, vectors: &[f64], dimension: usize, count: usize, steps: usize) {
        self.start(vectors, dimension, count);
        for _ in 0..steps {
            if self.step(vectors, dimension) < SETTLED * SETTLED {
                break;
            }
        }
    }

    #[inline(always)]
    fn start(&mut self, vectors: &[f64], dimension: usize, count: usize) {
        self.axes.clear();
        self.spreads.clear();
        self.residuals.resize(vectors.len() / dimension, 0.0);
        self.total = 0.0;
        for (residual, vector) in self.residuals.iter_mut().zip(vectors.chunks_exact(dimension)) {
            *residual = dot(vector, vector);
            self.total += *residual;
        }
        for found in 0..count {
            let farther = |best: (usize, f64), (i, &r): (usize, &f64)| if r > best.1 { (i, r) } else { best };
            let (longest, residual) = self.residuals.iter().enumerate().fold((0, 0.0), farther);
            if residual <= NEGLIGIBLE * self.total {
                break;
            }
            self.axes.extend_from_slice(&vectors[longest * dimension..][..dimension]);
            let (basis, axis) = self.axes.split_at_mut(found * dimension);
            let (axis, mut spread) = (&mut axis[..dimension], 0.0);
            orthonormalise(axis, basis);
            for (residual, vector) in self.residuals.iter_mut().zip(vectors.chunks_exact(dimension)) {
                let along = dot(vector, axis).powi(2);
                *residual -= along;
                spread += along;
            }
            self.spreads.push(spread);
        }
    }

    /// One step of the iteration. Returns the sum of the squared distances that the axes moved.
    #[inline(always)]
    fn step(&mut self, vectors: &[f64], dimension: usize) -> f64 {
        self.next.clear();
        self.next.resize(self.axes.len(), 0.0);
        let mut moved = 0.0;
        for (j, axis) in self.axes.chunks_exact(dimension).enumerate() {
            let (basis, next) = self.next.split_at_mut(j * dimension);
            let (next, mut spread) = (&mut next[..dimension], 0.0);
            for vector in vectors.chunks_exact(dimension) {
                let along = dot(vector, axis);
                spread += along * along;
                add_scaled(next, along, vector);
            }
            self.spreads[j] = spread;
            // Dividing by the total keeps fourth powers of the lengths out of the arithmetic.
            let share = 1.0 / self.total;
            next.iter_mut().for_each(|x| *x *= share);
            orthonormalise(next, basis);
            moved += crate::kernel::squared_distance(next, axis);
        }
        std::mem::swap(&mut self.axes, &mut self.next);
        moved
    }
}

/// The eigenvalues of the sum of v vᵀ over `vectors`, stored row after row, from the largest down.
///
/// There are as many as there are vectors or dimensions, whichever is less; the cost is linear in the other.
pub fn covariance_spectrum(vectors: &[f64], dimension: usize) -> Vec<f64> {
    let count = vectors.len().checked_div(dimension).unwrap_or(0);
    if count == 0 {
        return Vec::new();
    }
    // The covariance and the Gram matrix have the same spectrum but for zeros: take the smaller.
    let transposed: Vec<f64>;
    let (rows, size, length) = if count <= dimension {
        (vectors, count, dimension)
    } else {
        transposed = (0..count * dimension).map(|at| vectors[at % count * dimension + at / count]).collect();
        (&transposed[..], dimension, count)
    };
    let row = |i: usize| &rows[i * length..][..length];
    let lower = DMatrix::from_fn(size, size, |i, j| if j <= i { dot(row(i), row(j)) } else { 0.0 });
    let mut values: Vec<f64> = lower.symmetric_eigenvalues().iter().map(|value| value.max(0.0)).collect();
    values.sort_by(|a, b| b.total_cmp(a));
    values
}

impl Points<'_> {
    /// The dimension of a flat that holds the points to about 1e-7 of their spread, or `most` if that is less.
    ///
    /// It is judged from at most 1,024 evenly spaced rows.
    pub fn apparent_dimension(&self, most: usize) -> usize {
        self.well_scaled().0.fit_axes(most, 0).spreads().len()
    }

    fn fit_axes(&self, count: usize, steps: usize) -> PrincipalAxes {
        const FITTED_ROWS: usize = 1024;
        let rows = self.iter().step_by(self.len().div_ceil(FITTED_ROWS).max(1));
        // Measuring from a point first keeps a far origin out of the mean's rounding.
        let mut sample: Vec<f64> = rows.flat_map(|row| row.iter().zip(&self[0]).map(|(x, first)| x - first)).collect();
        PrincipalAxes::centre(&mut sample, self.dimension());
        let mut fit = PrincipalAxes::default();
        fit.fit(&sample, self.dimension(), count, steps);
        fit
    }

    /// Coordinates about the centroid along the `count` principal axes, zero where the points span fewer.
    ///
    /// The axes are fitted to at most 1,024 evenly spaced rows.
    pub fn principal_coordinates(&self, count: usize) -> Result<Points<'static>, Error> {
        const STEPS: usize = 40;
        let (points, factor) = self.well_scaled();
        let (dimension, fit) = (points.dimension(), points.fit_axes(count, STEPS));

        let mut centroid = vec![0.0; dimension];
        points.iter().for_each(|point| add_scaled(&mut centroid, 1.0 / points.len() as f64, point));
        let mut offset = vec![0.0; dimension];
        let mut coordinates = vec![0.0; points.len() * count];
        for (to, point) in coordinates.chunks_exact_mut(count.max(1)).zip(&points) {
            offset.copy_from_slice(point);
            add_scaled(&mut offset, -1.0, &centroid);
            for (to, axis) in to.iter_mut().zip(fit.axes().chunks_exact(dimension)) {
                *to = dot(&offset, axis) / factor;
            }
        }
        Points::from_vec(coordinates, count)
    }
}
