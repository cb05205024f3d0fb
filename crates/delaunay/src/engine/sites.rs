//! The coordinates and weights of the sites, in storage order.

use delone_geom::Points;
use delone_geom::kernel::{largest_magnitude, safe_scale};
use delone_predicates::Site;

use super::{Flat, Vertex};

#[derive(Debug, Clone)]
pub(crate) struct Sites {
    dimension: usize,
    coordinates: Vec<f64>,
    /// The coordinates with the axes of the flat first, as the predicates want them. Empty if they already are.
    arranged: Vec<f64>,
    /// Empty while every weight is zero.
    weights: Vec<f64>,
    rows: Vec<u32>,
}

impl Sites {
    /// Stores the given rows in the given order. `weights` has one for each row of `points`, or is empty.
    pub(crate) fn new(points: &Points, weights: &[f64], rows: Vec<u32>) -> Self {
        let weights = rows.iter().map_while(|&row| weights.get(row as usize).copied()).collect();
        let coordinates = points.select(&rows).into_flat();
        Self { dimension: points.dimension(), coordinates, arranged: Vec::new(), weights, rows }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline(always)]
    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    /// The point as it was given.
    #[inline(always)]
    pub(crate) fn point(&self, vertex: Vertex) -> &[f64] {
        &self.coordinates[vertex.index() * self.dimension..][..self.dimension]
    }

    /// All points, in a space of dimension `D`.
    #[inline(always)]
    pub(super) fn points<const D: usize>(&self) -> &[[f64; D]] {
        self.coordinates.as_chunks().0
    }

    /// The point with the axes of the flat first.
    #[inline(always)]
    pub(crate) fn arranged(&self, vertex: Vertex) -> &[f64] {
        let all = if self.arranged.is_empty() { &self.coordinates } else { &self.arranged };
        &all[vertex.index() * self.dimension..][..self.dimension]
    }

    /// The arranged point and its weight.
    #[inline(always)]
    pub(crate) fn site(&self, vertex: Vertex) -> Site<'_> {
        Site::new(self.arranged(vertex), self.weight(vertex))
    }

    #[inline(always)]
    pub(crate) fn weight(&self, vertex: Vertex) -> f64 {
        self.weights.get(vertex.index()).copied().unwrap_or(0.0)
    }

    /// [`site`](Self::site) where the flat is the whole space, of dimension `D`.
    #[inline(always)]
    pub(super) fn fixed_site<const D: usize>(&self, vertex: Vertex) -> Site<'_> {
        Site::new(&self.points::<D>()[vertex.index()], self.weight(vertex))
    }

    /// Empty if there are none.
    #[inline(always)]
    pub(super) fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The caller's number for a site, which is also its key in the perturbation.
    #[inline(always)]
    pub(crate) fn row(&self, vertex: Vertex) -> u32 {
        self.rows[vertex.index()]
    }

    pub(crate) fn set_weight(&mut self, vertex: Vertex, weight: f64) {
        if weight != 0.0 || !self.weights.is_empty() {
            self.weights.resize(self.len(), 0.0);
            self.weights[vertex.index()] = weight;
        }
    }

    /// The sites scaled by a power of two into the range of the quickest filters, if they are outside it and that
    /// loses no bit. Every predicate then gives the same answer.
    pub(crate) fn rescaled(&self) -> Option<Self> {
        let scale = Some(safe_scale(largest_magnitude(&self.coordinates))).filter(|&scale| scale != 1.0)?;
        let exactly = |x: f64| Some(x * scale).filter(|scaled| scaled / scale == x);
        let lengths = |values: &[f64]| values.iter().map(|&x| exactly(x)).collect::<Option<_>>();
        Some(Self {
            dimension: self.dimension,
            coordinates: lengths(&self.coordinates)?,
            arranged: lengths(&self.arranged)?,
            weights: self.weights.iter().map(|&weight| exactly(exactly(weight)?)).collect::<Option<_>>()?,
            rows: self.rows.clone(),
        })
    }

    /// Puts the axes of `flat` first.
    pub(crate) fn arrange(&mut self, flat: &Flat) {
        self.arranged = Vec::new();
        if !flat.has_leading_axes() {
            self.arranged = self.coordinates.chunks_exact(self.dimension).flat_map(|p| flat.arrange(p)).collect();
        }
    }

    /// Adds a site under the next row. The sites must be arranged for `flat`.
    pub(crate) fn push(&mut self, point: &[f64], weight: f64, flat: &Flat) -> Vertex {
        let vertex = Vertex(self.len() as u32);
        self.rows.push(vertex.0);
        self.coordinates.extend_from_slice(point);
        if !flat.has_leading_axes() {
            self.arranged.extend(flat.arrange(point));
        }
        self.set_weight(vertex, weight);
        vertex
    }

    /// Undoes [`push`](Self::push).
    pub(crate) fn pop(&mut self) {
        self.rows.pop();
        self.weights.truncate(self.len());
        self.coordinates.truncate(self.len() * self.dimension);
        self.arranged.truncate(self.len() * self.dimension);
    }
}
