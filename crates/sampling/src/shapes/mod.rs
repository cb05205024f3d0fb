//! Closed manifolds whose topology and geometry are known exactly, with seeded samples of them.
//!
//! ```
//! use delone_sampling::shapes::Shape;
//!
//! let shape = Shape::klein_bottle().product(&Shape::sphere(1)).lift(20, 7)?;
//! let points = shape.sample(1000, 1);
//! assert_eq!((shape.dimension(), points.dimension()), (3, 20));
//! assert_eq!(shape.betti_numbers(), [1, 3, 3, 1]);
//! assert_eq!(shape.local_feature_size(&points[0])?, 1.0);
//! # Ok::<(), delone_sampling::Error>(())
//! ```

mod primitive;

use std::borrow::Cow;

use delone_geom::Points;
use delone_geom::kernel::{add_scaled, dot, orthonormalise};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::Error;
use crate::error::{require, require_dimension};
use primitive::Primitive;

/// A closed manifold in Euclidean space: a product of simple shapes, perhaps placed in a larger space.
#[derive(Debug, Clone, PartialEq)]
pub struct Shape {
    factors: Vec<Primitive>,
    ambient_dimension: usize,
    /// Where the axes of the product lie in the ambient space, as orthonormal rows, if it was lifted.
    axes: Option<Vec<f64>>,
}

impl Shape {
    fn of(factors: Vec<Primitive>) -> Self {
        let ambient_dimension = factors.iter().map(Primitive::ambient_dimension).sum::<usize>().max(1);
        Self { factors, ambient_dimension, axes: None }
    }

    /// The unit k-sphere in R^(k+1).
    pub fn sphere(dimension: usize) -> Self {
        Self::of(vec![Primitive::Sphere(dimension)])
    }

    /// The tube of radius `minor` round a circle of radius `major` in the first two axes of R³.
    pub fn torus(major: f64, minor: f64) -> Result<Self, Error> {
        require(minor > 0.0 && minor.is_finite(), "the minor radius", minor, "positive and finite")?;
        require(major > minor && (major + minor).is_finite(), "the major radius", major, "finite and above the minor")?;
        Ok(Self::of(vec![Primitive::Torus { major, minor }]))
    }

    /// The product of k unit circles in R^2k; for k = 0, the origin of the line.
    pub fn flat_torus(dimension: usize) -> Self {
        Self::of(vec![Primitive::Sphere(1); dimension])
    }

    /// The Klein bottle ((2 + cos v) cos u, (2 + cos v) sin u, sin v cos u/2, sin v sin u/2) in R⁴.
    pub fn klein_bottle() -> Self {
        Self::of(vec![Primitive::KleinBottle])
    }

    /// The projective plane as the Veronese surface (x², y², z², √2 xy, √2 yz, √2 zx) of the unit sphere, in R⁶.
    pub fn projective_plane() -> Self {
        Self::of(vec![Primitive::ProjectivePlane])
    }

    /// SO(3) as rotation matrices, row after row, in R⁹.
    pub fn rotations() -> Self {
        Self::of(vec![Primitive::Rotations])
    }

    /// The Cartesian product, with this shape's coordinates first.
    #[must_use]
    pub fn product(&self, other: &Self) -> Self {
        let mut product = Self::of([&self.factors[..], &other.factors].concat());
        let dimension = self.ambient_dimension + other.ambient_dimension;
        if product.ambient_dimension != dimension || self.axes.is_some() || other.axes.is_some() {
            let mut axes = Vec::new();
            for (shape, offset) in [(self, 0), (other, self.ambient_dimension)] {
                for axis in shape.own_axes().chunks_exact(shape.ambient_dimension) {
                    let start = axes.len();
                    axes.resize(start + dimension, 0.0);
                    axes[start + offset..][..axis.len()].copy_from_slice(axis);
                }
            }
            (product.ambient_dimension, product.axes) = (dimension, Some(axes));
        }
        product
    }

    /// The same shape in a random flat through the origin of a space that is at least as large. No length changes.
    pub fn lift(&self, dimension: usize, seed: u64) -> Result<Self, Error> {
        let range = "at least the shape's ambient dimension";
        require(dimension >= self.ambient_dimension, "the dimension of the lift", dimension as f64, range)?;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        // A stream of its own keeps the flat independent of a sample with the same seed.
        rng.set_stream(1);
        let mut axes: Vec<f64> = rng.sample_iter(StandardNormal).take(self.own_dimension() * dimension).collect();
        orthonormalise_rows(&mut axes, dimension);
        Ok(Self { factors: self.factors.clone(), ambient_dimension: dimension, axes: Some(axes) })
    }

    /// The dimension of the manifold.
    pub fn dimension(&self) -> usize {
        self.factors.iter().map(Primitive::dimension).sum()
    }

    /// The number of coordinates of a point.
    pub fn ambient_dimension(&self) -> usize {
        self.ambient_dimension
    }

    /// The Betti numbers over Z/2, from dimension 0 to that of the manifold.
    pub fn betti_numbers(&self) -> Vec<usize> {
        self.kunneth(Primitive::betti_numbers)
    }

    /// The Betti numbers over the rationals, which for these shapes are also those modulo any odd prime.
    pub fn rational_betti_numbers(&self) -> Vec<usize> {
        self.kunneth(Primitive::rational_betti_numbers)
    }

    /// Whether the manifold can be oriented.
    pub fn is_orientable(&self) -> bool {
        self.factors.iter().all(|factor| factor.rational_betti_numbers().last() != Some(&0))
    }

    /// The least distance between the shape and its medial axis.
    pub fn reach(&self) -> f64 {
        self.factors.iter().map(Primitive::reach).fold(f64::INFINITY, f64::min)
    }

    /// Independent points, uniform by volume. A larger sample with the same seed begins with the smaller.
    ///
    /// # Panics
    /// If `count` is above [`Points::MAX_LEN`].
    pub fn sample(&self, count: usize, seed: u64) -> Points<'static> {
        assert!(count <= Points::MAX_LEN, "{count} points are more than the limit of {}", Points::MAX_LEN);
        let (mut rng, mut own) = (ChaCha8Rng::seed_from_u64(seed), Vec::new());
        let mut coordinates = vec![0.0; count * self.ambient_dimension];
        for point in coordinates.chunks_exact_mut(self.ambient_dimension) {
            own.clear();
            self.factors.iter().for_each(|factor| factor.draw(&mut rng, &mut own));
            self.place(&own, 0, point);
        }
        Points::from_vec(coordinates, self.ambient_dimension).expect("a shape's coordinates are finite")
    }

    /// The distance from a point of the shape to its medial axis.
    pub fn local_feature_size(&self, point: &[f64]) -> Result<f64, Error> {
        // A point has two nearest on a product when it has on a factor, so the nearest factor's medial axis decides.
        let own = self.own_coordinates(point)?;
        let sizes = self.offsets().map(|(factor, offset)| factor.local_feature_size(&own[offset..]));
        Ok(sizes.fold(f64::INFINITY, f64::min))
    }

    /// An orthonormal basis of the tangent space at a point of the shape, a vector in each row.
    pub fn tangent_frame(&self, point: &[f64]) -> Result<Points<'static>, Error> {
        let own = self.own_coordinates(point)?;
        let mut frame = vec![0.0; self.dimension() * self.ambient_dimension];
        let mut rows = frame.chunks_exact_mut(self.ambient_dimension);
        for (factor, offset) in self.offsets() {
            let width = factor.ambient_dimension();
            let mut tangents = factor.tangents(&own[offset..][..width]);
            orthonormalise_rows(&mut tangents, width);
            tangents.chunks_exact(width).zip(&mut rows).for_each(|(tangent, row)| self.place(tangent, offset, row));
        }
        Ok(Points::from_vec(frame, self.ambient_dimension)?)
    }

    /// The Betti numbers of a product over a field are the convolution of its factors'.
    fn kunneth(&self, betti_numbers: impl Fn(&Primitive) -> Vec<usize>) -> Vec<usize> {
        self.factors.iter().map(betti_numbers).fold(vec![1], |a, b| {
            let mut product = vec![0usize; a.len() + b.len() - 1];
            for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
                product[i + j] = product[i + j].saturating_add(a[i].saturating_mul(b[j]));
            }
            product
        })
    }

    /// The number of coordinates before any lift.
    fn own_dimension(&self) -> usize {
        self.factors.iter().map(Primitive::ambient_dimension).sum()
    }

    fn own_axes(&self) -> Cow<'_, [f64]> {
        let width = self.ambient_dimension;
        let identity = || (0..self.own_dimension() * width).map(|i| f64::from(i / width == i % width)).collect();
        self.axes.as_deref().map_or_else(identity, Cow::Borrowed)
    }

    /// Each factor with the first of its own coordinates.
    fn offsets(&self) -> impl Iterator<Item = (&Primitive, usize)> {
        self.factors
            .iter()
            .scan(0, |end, factor| Some((factor, std::mem::replace(end, *end + factor.ambient_dimension()))))
    }

    fn own_coordinates<'p>(&self, point: &'p [f64]) -> Result<Cow<'p, [f64]>, Error> {
        require_dimension("the point", self.ambient_dimension, point.len())?;
        Points::from_slice(point, point.len())?;
        Ok(match &self.axes {
            Some(axes) => axes.chunks_exact(point.len()).map(|axis| dot(axis, point)).collect(),
            None => Cow::Borrowed(point),
        })
    }

    /// Writes own coordinates, from `offset` on, into an ambient vector of zeros.
    fn place(&self, own: &[f64], offset: usize, ambient: &mut [f64]) {
        match &self.axes {
            Some(axes) => {
                let axes = axes.chunks_exact(self.ambient_dimension).skip(offset);
                own.iter().zip(axes).for_each(|(&x, axis)| add_scaled(ambient, x, axis));
            }
            None => ambient[offset..][..own.len()].copy_from_slice(own),
        }
    }
}

fn orthonormalise_rows(rows: &mut [f64], width: usize) {
    for start in (0..rows.len()).step_by(width) {
        let (earlier, rest) = rows.split_at_mut(start);
        orthonormalise(&mut rest[..width], earlier);
    }
}
