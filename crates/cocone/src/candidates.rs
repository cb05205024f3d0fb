//! The Delaunay simplices whose dual Voronoi faces meet a cocone (Definition 5.1).
//!
//! A face is taken to meet the cocone if one of its edges does, or if it crosses the tangent flat. Up to three
//! dimensions there is no other way. Without a diagram only the second test is made.

use delone_geom::Cancelled;
use delone_geom::kernel::with_simd;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::dual::{Dual, End};
use crate::{BATCH, Cells, MAX_DIMENSION};

/// The square of the cosine of π/8.
const COCONE: f64 = 0.5 + 0.5 * std::f64::consts::FRAC_1_SQRT_2;

/// The sites of a simplex, ascending.
pub(crate) type Face = SmallVec<[u32; 4]>;

#[derive(Debug, Clone, Default)]
pub(crate) struct Candidates {
    /// Those of one dimension less than the space, which are many, and their sites one after another.
    pub(crate) facets: Vec<u32>,
    /// For each of those, whether all of its sites that have that dimension chose it.
    pub(crate) is_unanimous: Vec<bool>,
    /// Those of all other dimensions, ascending and without repeats.
    pub(crate) others: Vec<Face>,
}

impl Candidates {
    pub(crate) fn find(cells: &Cells) -> Result<Self, Cancelled> {
        let (sites, simplices) = (cells.dimensions.len(), cells.dual.as_ref().map_or(0, Dual::len));
        let stage = cells.options.control.stage("cocones", sites.max(simplices));
        let batches = (0..sites.max(simplices)).into_par_iter().step_by(BATCH).map(|start| {
            let mut found = Self::default();
            found.across_tangent_flats(cells, start..sites.min(start + BATCH));
            if let Some(dual) = &cells.dual {
                let range = start..simplices.min(start + BATCH);
                with_simd(
                    #[inline(always)]
                    || match dual.dimension() {
                        2 => range.for_each(|simplex| found.around::<2>(cells, dual, simplex as u32)),
                        3 => range.for_each(|simplex| found.around::<3>(cells, dual, simplex as u32)),
                        _ => range.for_each(|simplex| found.around::<MAX_DIMENSION>(cells, dual, simplex as u32)),
                    },
                );
            }
            found.others.sort_unstable();
            found.others.dedup();
            stage.advance(BATCH.min(sites.max(simplices) - start)).map(|()| found)
        });
        let mut all = Self::default();
        for batch in batches.collect::<Result<Vec<_>, _>>()? {
            all.facets.extend(batch.facets);
            all.is_unanimous.extend(batch.is_unanimous);
            all.others.extend(batch.others);
        }
        all.others.par_sort_unstable();
        all.others.dedup();
        Ok(all)
    }

    fn across_tangent_flats(&mut self, cells: &Cells, sites: std::ops::Range<usize>) {
        let ambient = cells.dual.as_ref().map_or(usize::MAX, Dual::dimension);
        let mut probe = None;
        for site in sites.filter(|&site| usize::from(cells.dimensions[site]) + 1 < ambient) {
            let probe = probe.get_or_insert_with(|| cells.probe());
            let k = probe.measure(site as u32);
            for corner in probe.sections.corners[k - 1].chunks_exact(k) {
                self.others.push(sorted(corner.iter().copied().chain([site as u32])));
            }
        }
    }

    /// Tests the Voronoi edges at the centre of a simplex, each from one of its ends only.
    #[inline(always)]
    fn around<const D: usize>(&mut self, cells: &Cells, dual: &Dual, simplex: u32) {
        let (d, sites) = (if D < MAX_DIMENSION { D } else { dual.dimension() }, dual.simplex(simplex));
        let dimension = |site: u32| usize::from(cells.dimensions[site as usize]);
        if sites.iter().any(|&site| dimension(site) == d) {
            self.others.push(sorted(sites.iter().copied()));
        }
        let seen_from = |site: u32, to: &[f64], is_point: bool| -> [f64; D] {
            let (from, axes) = (&dual.flat.points[site as usize][..d], &cells.axes[site as usize * d * d..][..d * d]);
            let vector: [f64; D] =
                std::array::from_fn(|c| if c < d { to[c] - f64::from(is_point) * from[c] } else { 0.0 });
            std::array::from_fn(|i| if i < d { (0..d).map(|c| axes[i * d + c] * vector[c]).sum() } else { 0.0 })
        };
        for opposite in 0..=d {
            let (end, is_point) = match dual.end(simplex, opposite) {
                End::Centre(next) if next < simplex => continue,
                End::Centre(next) => (dual.centre(next), true),
                End::Ray(direction) => (&direction[..], false),
            };
            let facet = (0..=d).filter(|&corner| corner != opposite).map(|corner| sites[corner]);
            let (mut votes, mut voters) = (0, 0);
            for site in facet.clone().filter(|&site| dimension(site) < d) {
                let k = dimension(site);
                let meets =
                    meets_cocone(seen_from(site, dual.centre(simplex), true), seen_from(site, end, is_point), k);
                if k + 1 == d {
                    (votes, voters) = (votes + usize::from(meets), voters + 1);
                } else if meets {
                    self.faces_at(site, &facet.clone().filter(|&other| other != site).collect(), k);
                }
            }
            if votes > 0 {
                self.facets.extend(sorted(facet));
                self.is_unanimous.push(votes == voters);
            }
        }
    }

    /// Adds each simplex of a site and `k` of the `others`.
    fn faces_at(&mut self, site: u32, others: &Face, k: usize) {
        for choice in (0u32..1 << others.len()).filter(|choice| choice.count_ones() as usize == k) {
            let chosen = (0..others.len()).filter(|i| choice >> i & 1 == 1).map(|i| others[i]);
            self.others.push(sorted(chosen.chain([site])));
        }
    }
}

#[inline(always)]
fn sorted(sites: impl Iterator<Item = u32>) -> Face {
    let mut face: Face = sites.collect();
    face.sort_unstable();
    face
}

/// Whether some direction between `a` and `b` is within π/8 of the first `k` axes.
#[inline(always)]
fn meets_cocone<const D: usize>(a: [f64; D], b: [f64; D], k: usize) -> bool {
    // The form is positive just on the cocone. Between two vectors where it is not, it has a root or it has none.
    let form = |x: &[f64; D], y: &[f64; D]| (0..D).map(|c| (f64::from(c < k) - COCONE) * x[c] * y[c]).sum::<f64>();
    let (at_a, at_b, between) = (form(&a, &a), form(&b, &b), form(&a, &b));
    at_a > 0.0 || at_b > 0.0 || between > 0.0 && between * between >= at_a * at_b
}

#[cfg(test)]
mod tests {
    use super::meets_cocone;

    #[test]
    fn an_edge_meets_the_cocone_if_any_point_of_it_does() {
        let slope = std::f64::consts::FRAC_PI_8.tan();
        assert!(meets_cocone([1.0, 0.0, 9.0], [1.0, 0.0, 0.99 * slope], 2));
        assert!(!meets_cocone([1.0, 0.0, 9.0], [1.0, 0.0, 1.01 * slope], 2));
        assert!(meets_cocone([1.0, 0.0, 9.0], [0.0, 1.0, -9.0], 2));
        // Past the axis of a curve's cocone, with both ends outside.
        assert!(meets_cocone([1.0, 5.0, 0.99 * slope], [1.0, -5.0, 0.99 * slope], 1));
        assert!(!meets_cocone([1.0, 5.0, 1.01 * slope], [1.0, -5.0, 1.01 * slope], 1));
    }
}
