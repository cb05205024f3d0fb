//! Measures of one simplex, in a space of any dimension.
//!
//! The edges from the first vertex are factored as E = L Q, with orthonormal rows in Q. Row i of the triangular L is
//! vertex i + 1 in coordinates of the simplex's own flat, and every measure follows from L. Edges are first scaled by
//! a power of two, so ratios such as thickness are right at any scale.

use crate::kernel::{add_scaled, dot, orthonormalise, safe_scale, squared_distance};

/// A simplex prepared for measuring. Reuse one value through [`set`](Self::set) to avoid allocation.
#[derive(Debug, Clone, Default)]
pub struct Simplex {
    origin: Vec<f64>,
    basis: Vec<f64>,
    /// L, square and row after row, in scaled units.
    local: Vec<f64>,
    dimension: usize,
    scale: f64,
}

/// A sphere whose squared radius may be negative, as that of one orthogonal to weighted points can be.
#[derive(Debug, Clone, PartialEq)]
pub struct WeightedSphere {
    /// The centre.
    pub centre: Vec<f64>,
    /// The power distance from the centre to each of the points.
    pub squared_radius: f64,
}

impl Simplex {
    /// The simplex on these vertices.
    ///
    /// # Panics
    /// If the vertices differ in length.
    pub fn new<'v>(vertices: impl IntoIterator<Item = &'v [f64]>) -> Self {
        let mut simplex = Self::default();
        simplex.set(vertices);
        simplex
    }

    /// Becomes the simplex on these vertices, as by [`new`](Self::new).
    pub fn set<'v>(&mut self, vertices: impl IntoIterator<Item = &'v [f64]>) {
        let mut vertices = vertices.into_iter();
        self.origin.clear();
        self.origin.extend_from_slice(vertices.next().unwrap_or_default());
        self.basis.clear();
        let (d, mut j) = (self.origin.len(), 0);
        for vertex in vertices {
            assert_eq!(vertex.len(), d, "the vertices of a simplex must have one dimension");
            // Halves cannot overflow when they are subtracted.
            self.basis.extend(vertex.iter().zip(&self.origin).map(|(x, origin)| 0.5 * x - 0.5 * origin));
            j += 1;
        }
        let scale = safe_scale(self.basis.iter().fold(0.0, |most, x| x.abs().max(most)));
        self.basis.iter_mut().for_each(|x| *x *= scale);
        (self.dimension, self.scale) = (j, 0.5 * scale);
        self.local.clear();
        self.local.resize(j * j, 0.0);
        let mut rank = 0;
        for i in 0..j {
            let (earlier, rest) = self.basis.split_at_mut(i * d);
            for c in 0..i {
                self.local[i * j + c] = dot(&rest[..d], &earlier[c * d..][..d]);
            }
            if rank < d {
                self.local[i * j + i] = orthonormalise(&mut rest[..d], earlier);
                rank += usize::from(self.local[i * j + i] > 0.0);
            } else {
                rest[..d].fill(0.0);
            }
        }
    }

    /// The simplex on `count` vertices whose edges have these lengths. A centre is then given in coordinates of the
    /// simplex's own flat, from the first vertex.
    ///
    /// L is the Cholesky factor of the edges' scalar products, so a height below 1e-7 of the longest edge counts as
    /// zero. So does one that comes out imaginary, as it does if the lengths fit no Euclidean space.
    ///
    /// ```
    /// let right_angled = delone_geom::Simplex::from_edge_lengths(3, |a, b| [3.0, 4.0, 5.0][a + b - 1]);
    /// assert!((right_angled.volume() - 6.0).abs() < 1e-12);
    /// ```
    pub fn from_edge_lengths(count: usize, length: impl Fn(usize, usize) -> f64) -> Self {
        let j = count.saturating_sub(1);
        let longest = (1..count).map(|vertex| length(0, vertex)).fold(0.0, f64::max);
        let scale = safe_scale(longest);
        let squared = |a: usize, b: usize| (length(a, b) * scale).powi(2);
        let (mut local, mut basis) = (vec![0.0; j * j], vec![0.0; j * j]);
        for i in 0..j {
            let (own, (earlier, row)) = (squared(0, i + 1), local.split_at_mut(i * j));
            for (c, other) in earlier.chunks_exact(j).enumerate().filter(|(c, other)| other[*c] > 0.0) {
                let product = 0.5 * (own + squared(0, c + 1) - squared(c + 1, i + 1));
                row[c] = (product - dot(&row[..c], other)) / other[c];
            }
            let rest = own - dot(&row[..i], &row[..i]);
            row[i] = if rest > (1e-7 * longest * scale).powi(2) { rest.sqrt() } else { 0.0 };
            basis[i * j + i] = 1.0;
        }
        Self { origin: vec![0.0; j], basis, local, dimension: j, scale }
    }

    /// One less than the number of vertices.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The volume in the simplex's own dimension; 1 for a point.
    pub fn volume(&self) -> f64 {
        self.volume_in_units(self.scale)
    }

    /// The length of the longest edge.
    pub fn longest_edge(&self) -> f64 {
        if self.dimension == 0 { 0.0 } else { self.scaled_longest_edge() / self.scale }
    }

    /// For each vertex, its distance from the flat of the others. Empty for a point.
    pub fn altitudes(&self) -> Vec<f64> {
        self.scaled_altitudes().into_iter().map(|altitude| altitude / self.scale).collect()
    }

    /// The least altitude over j times the longest edge, for dimension j; 1 for a point.
    ///
    /// As in Boissonnat, Dyer, Ghosh and Oudot, "Only distances are required to reconstruct submanifolds".
    pub fn thickness(&self) -> f64 {
        let longest = self.scaled_longest_edge();
        match self.scaled_altitudes().into_iter().reduce(f64::min) {
            None => 1.0,
            Some(_) if longest == 0.0 => 0.0,
            Some(least) => least / (self.dimension as f64 * longest),
        }
    }

    /// The j-th root of [`relative_volume`](Self::relative_volume), for dimension j; 1 for a point.
    ///
    /// As in Boissonnat and Ghosh, "Manifold reconstruction using tangential Delaunay complexes", section 2.3.
    pub fn fatness(&self) -> f64 {
        self.relative_volume().powf(1.0 / self.dimension.max(1) as f64)
    }

    /// The volume over the j-th power of the longest edge, for dimension j; 1 for a point.
    pub fn relative_volume(&self) -> f64 {
        self.volume_in_units(self.scaled_longest_edge().max(f64::MIN_POSITIVE))
    }

    /// The smallest sphere through the vertices, or `None` if the simplex is flat.
    pub fn circumsphere(&self) -> Option<WeightedSphere> {
        self.orthosphere(&vec![0.0; self.dimension + 1])
    }

    /// The weighted circumsphere: its centre is in the simplex's flat, at the same power distance |x - p|² - w(p)
    /// from every vertex p. `None` if the simplex is flat, or there is not one weight for each vertex.
    pub fn orthosphere(&self, weights: &[f64]) -> Option<WeightedSphere> {
        if weights.len() != self.dimension + 1 || self.is_flat(self.dimension) {
            return None;
        }
        let mut local = self.local_centre(weights);
        local.iter_mut().for_each(|x| *x /= self.scale);
        let mut offset = vec![0.0; self.origin.len()];
        for (&x, axis) in local.iter().zip(self.basis.chunks_exact(self.origin.len().max(1))) {
            add_scaled(&mut offset, x, axis);
        }
        add_scaled(&mut offset, 1.0, &self.origin);
        Some(WeightedSphere { centre: offset, squared_radius: dot(&local, &local) - weights[0] })
    }

    /// The weight that puts the last vertex on the [`orthosphere`](Self::orthosphere) of the others, which have these
    /// `weights`. `None` if those are flat, or there is not one weight for each of them.
    pub fn orthogonal_weight(&self, weights: &[f64]) -> Option<f64> {
        let last = self.dimension.checked_sub(1).filter(|&last| weights.len() == last + 1 && !self.is_flat(last))?;
        let (centre, vertex) = (self.local_centre(weights), self.local_vertex(last));
        Some((dot(vertex, vertex) - 2.0 * dot(vertex, &centre)) / self.scale / self.scale + weights[0])
    }

    /// The orthocentre of as many of the first vertices as there are weights.
    fn local_centre(&self, weights: &[f64]) -> Vec<f64> {
        let mut local: Vec<f64> = Vec::with_capacity(self.dimension);
        for i in 0..weights.len() - 1 {
            let vertex = self.local_vertex(i);
            let lift = dot(vertex, vertex) + (weights[0] - weights[i + 1]) * self.scale * self.scale;
            local.push((0.5 * lift - dot(vertex, &local)) / vertex[i]);
        }
        local
    }

    /// Whether the end of one of the first `edges` is within rounding of the flat of the vertices before it.
    fn is_flat(&self, edges: usize) -> bool {
        let rounding = 4.0 * f64::EPSILON * self.scaled_longest_edge();
        (0..edges).any(|i| self.local_vertex(i)[i] <= rounding)
    }

    fn local_vertex(&self, i: usize) -> &[f64] {
        &self.local[i * self.dimension..][..self.dimension]
    }

    fn volume_in_units(&self, unit: f64) -> f64 {
        (0..self.dimension).map(|i| self.local_vertex(i)[i] / (unit * (i + 1) as f64)).product()
    }

    fn scaled_longest_edge(&self) -> f64 {
        let mut longest: f64 = 0.0;
        for i in 0..self.dimension {
            let vertex = self.local_vertex(i);
            longest = longest.max(dot(vertex, vertex));
            longest = (0..i).fold(longest, |most, other| most.max(squared_distance(vertex, self.local_vertex(other))));
        }
        longest.sqrt()
    }

    /// Each altitude from a factorisation of its own, which stays right when the opposite face is flat.
    fn scaled_altitudes(&self) -> Vec<f64> {
        let j = self.dimension;
        let (origin, rounding) = (vec![0.0; j], 4.0 * f64::EPSILON * self.scaled_longest_edge());
        let vertex = |i: usize| if i == 0 { &origin[..] } else { self.local_vertex(i - 1) };
        let altitude = |apex: usize| {
            let (base, mut basis, mut height) = (usize::from(apex == 0), Vec::with_capacity(j * j), 0.0);
            for i in (0..=j).filter(|&i| i != apex && i != base).chain([apex]) {
                let mut edge: Vec<f64> = vertex(i).iter().zip(vertex(base)).map(|(x, y)| x - y).collect();
                height = orthonormalise(&mut edge, &basis);
                if height > rounding {
                    basis.append(&mut edge);
                }
            }
            height
        };
        if j == 0 { Vec::new() } else { (0..=j).map(altitude).collect() }
    }
}
