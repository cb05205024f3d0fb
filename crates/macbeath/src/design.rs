//! The largest ellipsoid about the origin within slabs |w · y| ≤ 1.
//!
//! Its polar is the smallest ellipsoid around the points ±w, a D-optimal design, which Frank-Wolfe steps with away
//! steps find (Todd and Yıldırım, "On Khachiyan's algorithm for the computation of minimum-volume enclosing
//! ellipsoids"). The steps run on a small pool of slabs, which grows by those that still cut the ellipsoid. They deform
//! the points and never form their moment matrix, whose condition number would be the square of the ellipsoid's.
//!
//! Invariant: the ellipsoid is within every slab, however early the search stops.

use delone_geom::kernel::{add_scaled, dot};

use crate::dense::{apply_transposed, by_dimension, identity};

/// A round adds the worst slab and about this many others for each dimension.
const ADDED_PER_DIMENSION: usize = 6;

/// Bounds on the work, far above what convergence takes. Stopping at them costs volume only.
const MAX_ROUNDS: usize = 100;
const MAX_STEPS: usize = 20_000;

/// A family of slabs, named by numbers.
pub(crate) trait Slabs {
    /// Writes the w of a slab.
    fn write(&self, slab: u32, w: &mut [f64]);

    /// Lists every slab with |Lᵀw|² above 1, and that value. The ellipsoid is the image of the unit ball under L.
    fn cutting(&self, shape: &[f64], found: &mut Vec<(u32, f64)>);
}

/// Slabs stored row after row.
impl Slabs for [f64] {
    fn write(&self, slab: u32, w: &mut [f64]) {
        w.copy_from_slice(&self[slab as usize * w.len()..][..w.len()]);
    }

    fn cutting(&self, shape: &[f64], found: &mut Vec<(u32, f64)>) {
        let mut image = vec![0.0; shape.len().isqrt()];
        by_dimension!(image.len(), |d| for (slab, w) in (0..).zip(self.chunks_exact(d)) {
            apply_transposed(&shape[..d * d], w, &mut image[..d]);
            let squared = dot(&image[..d], &image[..d]);
            if squared > 1.0 {
                found.push((slab, squared));
            }
        });
    }
}

/// The search, whose buffers can be used again.
#[derive(Debug, Default)]
pub(crate) struct Design {
    dimension: usize,
    pool: Vec<u32>,
    weights: Vec<f64>,
    /// The d rows of a matrix F, then Fᵀw for each slab of the pool. The weighted second moment of these is I.
    images: Vec<f64>,
    shape: Vec<f64>,
    found: Vec<(u32, f64)>,
    row: Vec<f64>,
}

impl Design {
    /// Fits the ellipsoid to all of the stored slabs. `None` if they do not span the space.
    pub(crate) fn of_rows(rows: &[f64], d: usize, tolerance: f64) -> Option<Self> {
        let mut design = Self::default();
        design.start(rows, d, 0..(rows.len() / d) as u32)?;
        let spanning: Vec<u32> = design.support().map(|(slab, _)| slab).collect();
        design.fit(rows, d, spanning, tolerance)?;
        Some(design)
    }

    /// Fits the ellipsoid, starting from `seeds`, which must span the space. Its volume is at least
    /// (1 + `tolerance`)^-d of the largest.
    pub(crate) fn fit(
        &mut self,
        slabs: &(impl Slabs + ?Sized),
        d: usize,
        seeds: impl IntoIterator<Item = u32>,
        tolerance: f64,
    ) -> Option<()> {
        self.start(slabs, d, seeds)?;
        for round in 1.. {
            let scale = by_dimension!(d, |d| self.improve(d, tolerance)).sqrt().recip();
            self.shape.clear();
            self.shape.extend(self.images[..d * d].iter().map(|x| x * scale));
            let mut found = std::mem::take(&mut self.found);
            found.clear();
            slabs.cutting(&self.shape, &mut found);
            let (worst, excess) = found.iter().fold((0, 1.0), |a, &b| if b.1 > a.1 { b } else { a });
            let is_done = excess <= 1.0 + tolerance || round == MAX_ROUNDS;
            if is_done {
                self.shape.iter_mut().for_each(|x| *x /= excess.sqrt());
            } else {
                // The deeper half of the cuts, evenly thinned: the shallow ones vanish once those are met.
                found.retain(|cut| cut.1 * cut.1 >= excess.min(4.0));
                let sample = found.iter().step_by(1 + found.len() / (ADDED_PER_DIMENSION * d));
                sample.map(|cut| cut.0).chain([worst]).for_each(|slab| self.add(slabs, slab));
            }
            self.found = found;
            if is_done {
                break;
            }
        }
        self.shape.iter().all(|x| x.is_finite()).then_some(())
    }

    /// The matrix L that maps the unit ball to the ellipsoid.
    pub(crate) fn shape(&self) -> &[f64] {
        &self.shape
    }

    /// The slabs that hold the ellipsoid in place, with weights that sum to 1. They span the space.
    pub(crate) fn support(&self) -> impl Iterator<Item = (u32, f64)> {
        self.pool.iter().copied().zip(self.weights.iter().copied()).filter(|&(_, weight)| weight > 0.0)
    }

    fn add(&mut self, slabs: &(impl Slabs + ?Sized), slab: u32) {
        let (d, end) = (self.dimension, self.images.len());
        slabs.write(slab, &mut self.row);
        self.images.resize(end + d, 0.0);
        let (earlier, image) = self.images.split_at_mut(end);
        apply_transposed(&earlier[..d * d], &self.row, image);
        self.pool.push(slab);
        self.weights.push(0.0);
    }

    /// Gives equal weights to d independent seeds, which elimination with pivoting chooses.
    fn start(&mut self, slabs: &(impl Slabs + ?Sized), d: usize, seeds: impl IntoIterator<Item = u32>) -> Option<()> {
        self.dimension = d;
        self.pool.clear();
        self.weights.clear();
        self.images.clear();
        self.images.extend(identity(d));
        self.row.resize(d, 0.0);
        seeds.into_iter().for_each(|slab| self.add(slabs, slab));
        for k in 0..d {
            let size = |member: usize| self.images[(d + member) * d + k].abs();
            let unused = (0..self.pool.len()).filter(|&member| self.weights[member] == 0.0);
            let pivot = unused.max_by(|&a, &b| size(a).total_cmp(&size(b))).filter(|&a| size(a).is_normal())?;
            self.weights[pivot] = 1.0 / d as f64;
            self.row.copy_from_slice(&self.images[(d + pivot) * d..][..d]);
            for image in self.images.chunks_exact_mut(d) {
                let share = image[k] / self.row[k];
                add_scaled(image, -share, &self.row);
                image[k] = share * (d as f64).sqrt();
            }
        }
        Some(())
    }

    /// Moves weight until no image is longer than √(d (1 + `tolerance`)), and returns the largest squared length.
    #[inline(always)]
    fn improve(&mut self, d: usize, tolerance: f64) -> f64 {
        let (order, mut steps) = (d as f64, 0);
        loop {
            let (mut longest, mut shortest) = ((0, 0.0), (0, f64::INFINITY));
            for (member, (image, &weight)) in self.images[d * d..].chunks_exact(d).zip(&self.weights).enumerate() {
                let squared = dot(image, image);
                longest = if squared > longest.1 { (member, squared) } else { longest };
                shortest = if weight > 0.0 && squared < shortest.1 { (member, squared) } else { shortest };
            }
            steps += 1;
            if longest.1 <= order * (1.0 + tolerance) || steps == MAX_STEPS {
                return longest.1;
            }
            let (member, squared) = if longest.1 - order > order - shortest.1 { longest } else { shortest };
            let emptying = -self.weights[member] / (1.0 - self.weights[member]);
            let best = if squared > 1.0 { (squared - order) / (order * (squared - 1.0)) } else { emptying };
            // On a line the best step moves all the weight, which would leave nothing to scale.
            let step = best.max(emptying).min(0.9);
            self.weights.iter_mut().for_each(|weight| *weight *= 1.0 - step);
            self.weights[member] = if step == emptying { 0.0 } else { self.weights[member] + step };

            // The moment has become (1 - step) I + step z zᵀ; its inverse square root makes it I again.
            let scale = (1.0 - step).sqrt().recip();
            let along = ((1.0 - step + step * squared).sqrt().recip() - scale) / squared.max(f64::MIN_POSITIVE);
            let z = &mut self.row[..d];
            z.copy_from_slice(&self.images[(d + member) * d..][..d]);
            for image in self.images.chunks_exact_mut(d) {
                let share = along * dot(image, z);
                image.iter_mut().zip(&*z).for_each(|(x, z)| *x = scale * *x + share * z);
            }
        }
    }
}
