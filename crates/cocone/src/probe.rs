//! Gathers the half-spaces of a site's cell, from the Voronoi diagram or from its nearest neighbours, and measures it.

use delone_geom::PrincipalAxes;
use delone_geom::kernel::{dot, with_simd};
use delone_spatial::{Index, Search};

use crate::dual::{Dual, End};
use crate::section::{HalfSpace, PoleSearch, Sections, difference, inner};
use crate::{MAX_DIMENSION, Options};

/// The neighbours that bound a cell in a local flat, and to which that flat is fitted.
const NEIGHBOURS: usize = 64;
const STEPS: usize = 4;

/// Scratch space for one thread, which holds the cell that was measured last.
pub(crate) struct Probe<'a> {
    index: &'a Index<'a>,
    dual: Option<&'a Dual>,
    options: &'a Options,
    pub(crate) sections: Sections,
    search: Search<'a>,
    near: Vec<u32>,
    fit: PrincipalAxes,
    vectors: Vec<f64>,
}

impl<'a> Probe<'a> {
    pub(crate) fn new(index: &'a Index<'a>, dual: Option<&'a Dual>, options: &'a Options) -> Self {
        let (sections, search, fit) = (Sections::new(), index.search(), PrincipalAxes::default());
        Self { index, dual, options, sections, search, near: Vec::new(), fit, vectors: Vec::new() }
    }

    /// Measures the cell of a site, and returns the dimension there.
    pub(crate) fn measure(&mut self, site: u32) -> usize {
        with_simd(
            #[inline(always)]
            || match self.dual {
                Some(dual) => self.in_diagram(dual, site),
                None => self.in_local_flat(site),
            },
        );
        self.dimension().min(self.sections.dimension)
    }

    /// The axes of the space of the cell in that of the input; empty if the two are the same.
    pub(crate) fn space(&self) -> &[f64] {
        self.dual.map_or(self.fit.axes(), |dual| &dual.flat.axes)
    }

    fn dimension(&self) -> usize {
        self.options.dimension.unwrap_or_else(|| self.sections.shape_dimension(self.options.ratio))
    }

    #[inline(always)]
    fn in_diagram(&mut self, dual: &Dual, site: u32) {
        let merged = dual.merged.binary_search_by_key(&site, |pair| pair[0]);
        let site = merged.map_or(site, |at| dual.merged[at][1]);
        let (points, mut search) = (&dual.flat.points, PoleSearch::default());
        let point = &points[site as usize];
        self.near.clear();
        // Remembers most of the neighbours that were met, so that few repeats are left to sort out.
        let mut recent = [site; 128];
        for &simplex in dual.star(site) {
            search.vertex(difference(dual.centre(simplex), point));
            for (corner, &other) in dual.simplex(simplex).iter().enumerate().filter(|(_, other)| **other != site) {
                if std::mem::replace(&mut recent[other as usize % 128], other) != other {
                    self.near.push(other);
                }
                if let End::Ray(direction) = dual.end(simplex, corner) {
                    search.ray(*direction);
                }
            }
        }
        self.near.sort_unstable();
        self.near.dedup();
        let half_spaces = &mut self.sections.half_spaces;
        half_spaces.clear();
        half_spaces.extend(self.near.iter().map(|&other| {
            let edge = difference(&points[other as usize], point);
            HalfSpace { normal: edge.map(|x| 2.0 * x), offset: inner(&edge, &edge), site: other }
        }));
        // The near ones cut most, and leave little for the others to do.
        half_spaces.sort_unstable_by_key(|half| half.offset.to_bits());
        self.sections.measure(points.dimension(), Some(search.pole()));
    }

    /// The section of the cell by the first principal axes of the neighbours: one more than the shape needs, if it can.
    #[inline(always)]
    fn in_local_flat(&mut self, site: u32) {
        let (points, d) = (self.index.points(), self.index.points().dimension());
        let point = &points[site as usize];
        let near = self.search.start(point).nearest(NEIGHBOURS + 1);
        self.vectors.clear();
        for other in near {
            self.vectors.extend(points[other.row as usize].iter().zip(point).map(|(q, p)| q - p));
        }
        self.fit.fit(&self.vectors, d, MAX_DIMENSION.min(d), STEPS);
        let others = near.iter().zip(self.vectors.chunks_exact(d)).filter(|(other, _)| other.row != site);
        let axes = self.fit.axes();
        let projected = others.map(|(other, edge)| {
            let normal =
                std::array::from_fn(|i| axes.get(i * d..(i + 1) * d).map_or(0.0, |axis| 2.0 * dot(axis, edge)));
            HalfSpace { normal, offset: dot(edge, edge), site: other.row }
        });
        let (projected, most) = (projected.collect::<Vec<_>>(), (axes.len() / d).max(1));
        for dimension in (self.options.dimension.unwrap_or(1) + 1).min(most)..=most {
            let cut = |half: &HalfSpace| std::array::from_fn(|c| if c < dimension { half.normal[c] } else { 0.0 });
            self.sections.half_spaces.clear();
            self.sections.half_spaces.extend(projected.iter().map(|half| HalfSpace { normal: cut(half), ..*half }));
            self.sections.measure(dimension, None);
            if self.dimension() < dimension {
                break;
            }
        }
    }
}
