//! Linear programs with few variables and many constraints, by the dual simplex method.
//!
//! The constraints come from an oracle, which names one that the current vertex violates. The search starts at a corner
//! of a box whose size M is a symbol, so a vertex is M far + near, and no scale has to be guessed.
//!
//! Invariant: the objective is a non-negative combination of the normals of the basis.

use delone_geom::kernel::{add_scaled, dot};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Error;
use crate::dense::{apply, apply_transposed, identity, invert, norm};

/// A sum below this share of the magnitudes of its terms is taken as zero: some hundred ulps.
pub(crate) const NOISE: f64 = 5e-14;

/// The search takes a few pivots for each variable. So many more mean that rounding has made it circle.
const MAX_PIVOTS_PER_VARIABLE: usize = 2000;

/// The point M `far` + `near`, where the constraints of a basis meet.
#[derive(Debug, Clone)]
pub(crate) struct Vertex {
    /// A unit vector. At the optimum, the feasible region has no end in this direction.
    pub(crate) far: Option<Vec<f64>>,
    pub(crate) near: Vec<f64>,
    /// `None` is a wall of the box.
    basis: Vec<Option<u32>>,
    normals: Vec<f64>,
    offsets: Vec<f64>,
    /// Row k has the product 1 with normal k, and 0 with the others.
    edges: Vec<f64>,
}

/// Maximises `objective` · x over constraints that have a common point.
///
/// `violated` writes the normal of a constraint that a vertex violates, and returns its name and its offset.
pub(crate) fn maximise(
    objective: &[f64],
    mut violated: impl FnMut(&Vertex, &mut [f64]) -> Option<(u32, f64)>,
) -> Result<Vertex, Error> {
    let n = objective.len();
    let mut normals = identity(n);
    (0..n).filter(|&k| objective[k] < 0.0).for_each(|k| normals[k * n + k] = -1.0);
    let (edges, near, offsets) = (normals.clone(), vec![0.0; n], vec![0.0; n]);
    let mut vertex = Vertex { far: None, near, basis: vec![None; n], normals, offsets, edges };
    let (mut normal, mut random) = (vec![0.0; n], ChaCha8Rng::seed_from_u64(0));
    for pivots in 1..MAX_PIVOTS_PER_VARIABLE * n {
        vertex.locate();
        let entering = violated(&vertex, &mut normal).filter(|(name, _)| !vertex.basis.contains(&Some(*name)));
        let Some((name, offset)) = entering else { return Ok(vertex) };
        let leaving = vertex.leaving(objective, &normal, &mut random).ok_or(Error::IllConditioned)?;
        (vertex.basis[leaving], vertex.offsets[leaving]) = (Some(name), offset);
        vertex.exchange(leaving, &normal);
        if pivots % (2 * n) == 0 {
            // The updates gather error.
            let transposed: Vec<f64> = (0..n * n).map(|at| vertex.normals[at % n * n + at / n]).collect();
            vertex.edges = invert(&transposed, n).ok_or(Error::IllConditioned)?.0;
        }
    }
    Err(Error::IllConditioned)
}

impl Vertex {
    /// The constraints of the basis, and their factors in the combination that gives `objective`.
    pub(crate) fn multipliers(&self, objective: &[f64]) -> impl Iterator<Item = (Option<u32>, f64)> {
        self.basis
            .iter()
            .zip(self.edges.chunks_exact(objective.len()))
            .map(|(&name, edge)| (name, dot(edge, objective)))
    }

    fn locate(&mut self) {
        self.near = self.solve(&self.offsets);
        self.far = self.basis.contains(&None).then(|| {
            let far = self.solve(&self.basis.iter().map(|name| f64::from(name.is_none())).collect::<Vec<_>>());
            far.iter().map(|x| x / norm(&far)).collect()
        });
    }

    /// The point whose products with the normals are `right`. One refinement brings the residual down to rounding.
    fn solve(&self, right: &[f64]) -> Vec<f64> {
        let (mut x, mut products) = (vec![0.0; right.len()], vec![0.0; right.len()]);
        apply_transposed(&self.edges, right, &mut x);
        apply(&self.normals, &x, &mut products);
        for (k, edge) in self.edges.chunks_exact(right.len()).enumerate() {
            add_scaled(&mut x, right[k] - products[k], edge);
        }
        x
    }

    /// The ratio test. Ties go to a large pivot, and partly by lot, which ends any cycle.
    fn leaving(&self, objective: &[f64], normal: &[f64], random: &mut ChaCha8Rng) -> Option<usize> {
        let candidates = self.edges.chunks_exact(normal.len()).enumerate().filter_map(|(k, edge)| {
            let length = norm(edge);
            let (pivot, multiplier) = (dot(edge, normal) / length, (dot(edge, objective) / length).max(0.0));
            (pivot > NOISE / 8.0 * norm(normal)).then_some((k, pivot, multiplier))
        });
        let candidates: Vec<_> = candidates.collect();
        let slack = NOISE / 64.0 * norm(objective);
        let bound = candidates.iter().map(|(_, pivot, multiplier)| (multiplier + slack) / pivot).reduce(f64::min)?;
        let tied = candidates.iter().filter(|(_, pivot, multiplier)| multiplier / pivot <= bound);
        let drawn = tied.map(|&(k, pivot, _)| (k, pivot * random.random::<f64>()));
        drawn.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(k, _)| k)
    }

    fn exchange(&mut self, k: usize, normal: &[f64]) {
        let n = normal.len();
        self.normals[k * n..][..n].copy_from_slice(normal);
        let pivot = dot(&self.edges[k * n..][..n], normal);
        let new: Vec<f64> = self.edges[k * n..][..n].iter().map(|x| x / pivot).collect();
        self.edges.chunks_exact_mut(n).for_each(|edge| add_scaled(edge, -dot(edge, normal), &new));
        self.edges[k * n..][..n].copy_from_slice(&new);
    }
}
