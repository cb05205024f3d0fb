//! One smooth surface through a sample, and the test of a simplex against it.
//!
//! About a point x, the tangent flats of the nearest sites are blended, with shares that vary continuously with x. The
//! surface is where the blended projection moves x only along the blended flat (after Adamson and Alexa, "Approximating
//! and intersecting surfaces from points"). A simplex passes if it has a centre there with no site nearer than its
//! vertices. The surface is the same for all simplices, so their verdicts fit together where tangent stars do not.
//!
//! The test is in plain floating point and only proposes: the links that judge the result are exact.

use delone_geom::kernel::{add_scaled, dot, orthonormalise, squared_distance, with_simd};
use delone_spatial::{Index, Search};
use rayon::prelude::*;

use super::{K, Simplex};
use crate::repair::sweep::solve;

/// The sites that are blended, and those that are kept at hand while a centre moves.
const BLENDED: usize = 24;
const AT_HAND: usize = 36;

/// They are looked up again once it has moved this share of the blend's radius. It moves at most twice that in a step.
const STALE: f64 = 0.2;

/// The centre of a sliver may not settle. It is given up after this many steps, and leaves a small hole.
const MOST_STEPS: usize = 16;

/// A verdict stands once the nearest other site is this many steps from changing it.
const SURE: f64 = 6.0;

pub(super) struct Surface<'a> {
    index: &'a Index<'a>,
    frames: &'a [f64],
    weights: &'a [f64],
    /// For each site, the projection x -> P x + b on its tangent flat: the rows of P, and then b.
    projections: Vec<f64>,
}

impl<'a> Surface<'a> {
    pub(super) fn new(index: &'a Index<'a>, frames: &'a [f64], weights: &'a [f64]) -> Self {
        let (points, d) = (index.points(), index.points().dimension());
        let mut projections = vec![0.0; points.len() * (d + 1) * d];
        projections.par_chunks_exact_mut((d + 1) * d).enumerate().for_each(|(site, projection)| {
            let (matrix, offset) = projection.split_at_mut(d * d);
            offset.copy_from_slice(&points[site]);
            for axis in frames[site * K * d..][..K * d].chunks_exact(d) {
                matrix.chunks_exact_mut(d).zip(axis).for_each(|(row, &share)| add_scaled(row, share, axis));
                add_scaled(offset, -dot(axis, &points[site]), axis);
            }
        });
        Self { index, frames, weights, projections }
    }

    pub(super) fn probe(&self) -> Probe<'_> {
        let d = self.index.points().dimension();
        let [centre, anchor, next, edge] = [(); 4].map(|()| vec![0.0; d]);
        let (blend, frame, turned) = (vec![0.0; (d + 1) * d], vec![0.0; K * d], vec![0.0; K * d]);
        Probe {
            surface: self,
            search: self.index.search(),
            near: Vec::new(),
            centre,
            anchor,
            next,
            edge,
            blend,
            frame,
            turned,
        }
    }
}

/// Scratch space for the centre of one simplex at a time.
pub(super) struct Probe<'a> {
    surface: &'a Surface<'a>,
    search: Search<'a>,
    /// The sites at hand, with their squared distances from the centre.
    near: Vec<(f64, u32)>,
    centre: Vec<f64>,
    /// Where they were looked up.
    anchor: Vec<f64>,
    next: Vec<f64>,
    edge: Vec<f64>,
    blend: Vec<f64>,
    frame: Vec<f64>,
    turned: Vec<f64>,
}

impl Probe<'_> {
    /// Whether a simplex has an empty ball about a point of the surface. It depends on nothing but the simplex.
    pub(super) fn passes(&mut self, simplex: &Simplex) -> bool {
        with_simd(
            #[inline(always)]
            || self.settle(simplex),
        )
    }

    #[inline(always)]
    fn settle(&mut self, simplex: &Simplex) -> bool {
        let (points, size) = (self.surface.index.points(), self.frame.len());
        self.centre.fill(0.0);
        simplex
            .iter()
            .for_each(|&vertex| add_scaled(&mut self.centre, 1.0 / simplex.len() as f64, &points[vertex as usize]));
        self.look_up();
        self.frame.copy_from_slice(&self.surface.frames[self.near[0].1 as usize * size..][..size]);
        let mut radius = self.measure();
        for steps in 0..MOST_STEPS {
            self.project(radius);
            let (rows, sides) = self.bisectors(simplex[0], std::array::from_fn(|j| simplex[j + 1]));
            let sides = solution(rows, sides);
            self.frame
                .chunks_exact(self.centre.len())
                .zip(sides)
                .for_each(|(axis, x)| add_scaled(&mut self.next, x, axis));
            let step = squared_distance(&self.next, &self.centre).sqrt();
            if !step.is_finite() {
                return false;
            }
            let share = (2.0 * STALE * radius / step).min(1.0);
            self.centre.iter_mut().zip(&self.next).for_each(|(x, next)| *x += share * (next - *x));
            if squared_distance(&self.centre, &self.anchor) > (STALE * radius).powi(2) {
                self.look_up();
            }
            radius = self.measure();
            let others = self.near.iter().filter(|near| !simplex.contains(&near.1));
            let nearest =
                others.map(|&(squared, site)| squared - self.surface.weights[site as usize]).fold(f64::MAX, f64::min);
            let room = nearest - self.power(simplex[0], &self.centre);
            if steps > 0 && room.abs() > SURE * step * radius {
                return room > 0.0;
            }
        }
        false
    }

    /// The sites in the order that an edge of the Voronoi diagram would meet them, from the centre of the simplex that
    /// was tested last and away from one of its vertices.
    pub(super) fn beyond(&mut self, simplex: &Simplex, left: u32) -> Vec<u32> {
        let base = simplex[usize::from(simplex[0] == left)];
        let mut others = simplex.iter().copied().filter(|&vertex| vertex != base);
        let others: [u32; K] = std::array::from_fn(|_| others.next().unwrap_or(base));
        self.next.copy_from_slice(&self.centre);
        let away = others.map(|vertex| if vertex == left { -1.0 } else { 0.0 });
        let direction = solution(self.bisectors(base, others).0, away);
        let mut met = Vec::new();
        for at in 0..self.near.len() {
            let site = self.near[at].1;
            let ([row], [room]) = self.bisectors(base, [site]);
            met.extend(
                (!simplex.contains(&site) && dot(&row, &direction) > 0.0 && room.is_finite())
                    .then(|| (room / dot(&row, &direction), site)),
            );
        }
        met.sort_by(|a, b| a.0.total_cmp(&b.0));
        met.into_iter().map(|(_, site)| site).collect()
    }

    #[inline(always)]
    fn power(&self, site: u32, at: &[f64]) -> f64 {
        squared_distance(&self.surface.index.points()[site as usize], at) - self.surface.weights[site as usize]
    }

    fn look_up(&mut self) {
        self.anchor.copy_from_slice(&self.centre);
        self.near.clear();
        self.near.extend(self.search.start(&self.centre).nearest(AT_HAND).iter().map(|near| (0.0, near.row)));
    }

    /// Brings the distances up to date, puts the blended sites first, and returns the blend's radius.
    #[inline(always)]
    fn measure(&mut self) -> f64 {
        let points = self.surface.index.points();
        self.near.iter_mut().for_each(|near| near.0 = squared_distance(&points[near.1 as usize], &self.centre));
        let last = BLENDED.min(self.near.len() - 1);
        self.near.select_nth_unstable_by_key(last, |near| near.0.to_bits()).1.0.sqrt()
    }

    /// Sets `next` to the blended projection of the centre, and turns the frame toward the blended flat.
    #[inline(always)]
    fn project(&mut self, radius: f64) {
        let (d, size) = (self.centre.len(), self.blend.len());
        let share = |squared: f64| (1.0 - squared / (radius * radius)).max(0.0).powi(2);
        let blended = &self.near[..BLENDED.min(self.near.len())];
        let total: f64 = blended.iter().map(|near| share(near.0)).sum();
        self.blend.fill(0.0);
        for &(squared, site) in blended {
            let (share, projection) =
                (share(squared) / total, &self.surface.projections[site as usize * size..][..size]);
            self.blend.iter_mut().zip(projection).for_each(|(sum, x)| *sum += share * x);
        }
        let (matrix, offset) = self.blend.split_at(d * d);
        let apply = |vector: &[f64], image: &mut [f64]| {
            matrix.chunks_exact(d).zip(vector).for_each(|(row, &x)| add_scaled(image, x, row));
        };
        self.next.copy_from_slice(offset);
        apply(&self.centre, &mut self.next);
        self.turned.fill(0.0);
        for (j, axis) in self.frame.chunks_exact(d).enumerate() {
            let (earlier, image) = self.turned[..(j + 1) * d].split_at_mut(j * d);
            apply(axis, image);
            orthonormalise(image, earlier);
        }
        std::mem::swap(&mut self.frame, &mut self.turned);
    }

    /// In the flat through `next`, the point x is as near to each other site as to `base` if row · x = side.
    #[inline(always)]
    fn bisectors<const M: usize>(&mut self, base: u32, others: [u32; M]) -> ([[f64; K]; M], [f64; M]) {
        let (points, d, own) = (self.surface.index.points(), self.centre.len(), self.power(base, &self.next));
        let rows = others.map(|other| {
            let ends = points[other as usize].iter().zip(&points[base as usize]);
            self.edge.iter_mut().zip(ends).for_each(|(x, (q, p))| *x = 2.0 * (q - p));
            std::array::from_fn(|j| dot(&self.edge, &self.frame[j * d..][..d]))
        });
        (rows, others.map(|other| self.power(other, &self.next) - own))
    }
}

#[inline(always)]
fn solution(mut rows: [[f64; K]; K], sides: [f64; K]) -> [f64; K] {
    let mut sides = sides.map(|side| [side]);
    solve(&mut rows, &mut sides, K);
    sides.map(|[x]| x)
}
