//! The measured cells of a sample.

use delone_geom::Points;
use delone_geom::kernel::add_scaled;
use delone_sampling::Sites;
use rayon::prelude::*;

use crate::dual::Dual;
use crate::flat::Flat;
use crate::probe::Probe;
use crate::{BATCH, Error, MAX_DIMENSION, Options, Shape};

/// The space in which cells were measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Space {
    /// The flat of this dimension that all the points span. The cells are those of their Voronoi diagram.
    Flat(usize),
    /// The points span too many dimensions for that. Each cell is bounded by the 64 nearest points alone, and cut by
    /// the flat of their first principal axes. The paper's theorems do not cover this.
    Local,
}

/// The Voronoi cells of a sample, and the dimension that each gives its point.
#[derive(Debug, Clone)]
pub struct Cells {
    pub(crate) options: Options,
    pub(crate) sites: Sites,
    pub(crate) dual: Option<Dual>,
    pub(crate) dimensions: Vec<u8>,
    /// With a diagram, the directions of all the poles of each site.
    pub(crate) axes: Vec<f64>,
}

impl Cells {
    pub(crate) fn new(options: &Options, points: &Points<'_>) -> Result<Self, Error> {
        let sites = Sites::new(points);
        let count = sites.rows().len();
        if count < 2 {
            return Err(Error::TooFewPoints { count });
        }
        let flat = (!options.is_local).then(|| Flat::spanned_by(sites.index())).flatten();
        let most = flat.as_ref().map_or(MAX_DIMENSION.min(points.dimension()), |flat| flat.points.dimension());
        if let Some(dimension) = options.dimension.filter(|dimension| !(1..=most).contains(dimension)) {
            return Err(Error::Dimension { dimension, most });
        }
        let dual = flat.map(|flat| Dual::new(flat, &options.control)).transpose()?.flatten();

        let (stage, kept) = (options.control.stage("heights", count), dual.as_ref().map_or(0, Dual::dimension));
        let batches = (0..count).into_par_iter().step_by(BATCH).map(|start| {
            let mut probe = Probe::new(sites.index(), dual.as_ref(), options);
            let (mut dimensions, mut axes) = (Vec::with_capacity(BATCH), Vec::with_capacity(BATCH * kept * kept));
            for site in start..count.min(start + BATCH) {
                dimensions.push(probe.measure(site as u32) as u8);
                probe.sections.axes[..kept].iter().for_each(|axis| axes.extend_from_slice(&axis[..kept]));
            }
            stage.advance(dimensions.len()).map(|()| (dimensions, axes))
        });
        let (dimensions, axes): (Vec<_>, Vec<_>) = batches.collect::<Result<Vec<_>, _>>()?.into_iter().unzip();
        Ok(Self { options: options.clone(), sites, dual, dimensions: dimensions.concat(), axes: axes.concat() })
    }

    /// The dimension at each row. On the rim of a surface or of a solid it is one less than inside.
    pub fn dimensions(&self) -> Vec<usize> {
        self.sites.by_row(|site| usize::from(self.dimensions[site]))
    }

    /// The distinct points, each of which has a cell.
    pub fn sites(&self) -> &Sites {
        &self.sites
    }

    /// Where the cells were measured.
    pub fn space(&self) -> Space {
        self.dual.as_ref().map_or(Space::Local, |dual| Space::Flat(dual.dimension()))
    }

    /// The heights and the poles at a row, which are computed again for each call.
    ///
    /// # Panics
    /// If the row is out of range, as indexing does.
    pub fn subpolytopes(&self, row: usize) -> Subpolytopes {
        let (mut probe, ambient) = (self.probe(), self.sites.points().dimension());
        let dimension = probe.measure(self.sites.of_rows()[row]);
        let (sections, space) = (&probe.sections, probe.space());
        let mut poles = vec![0.0; sections.dimension * ambient];
        for (pole, axis) in poles.chunks_exact_mut(ambient).zip(&sections.axes) {
            if space.is_empty() {
                pole.iter_mut().zip(axis).for_each(|(to, from)| *to = *from);
            }
            space.chunks_exact(ambient).zip(axis).for_each(|(base, &along)| add_scaled(pole, along, base));
        }
        let heights = sections.heights[..sections.dimension].iter().map(|height| height / self.sites.scale());
        Subpolytopes { dimension, heights: heights.collect(), poles }
    }

    /// The simplices that the cocones choose: the paper's COCONESHAPE.
    pub fn shape(&self) -> Result<Shape<'_>, Error> {
        Shape::new(self)
    }

    pub(crate) fn probe(&self) -> Probe<'_> {
        Probe::new(self.sites.index(), self.dual.as_ref(), &self.options)
    }
}

/// The Voronoi subpolytopes of one point. The last is its cell, and each other is the section of the next one through
/// the point, at right angles to that one's pole.
#[derive(Debug, Clone, PartialEq)]
pub struct Subpolytopes {
    dimension: usize,
    heights: Vec<f64>,
    poles: Vec<f64>,
}

impl Subpolytopes {
    /// The dimension of the shape at the point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// From the segment up to the cell, the distance to the farthest point of each: infinite if it is unbounded. There
    /// is one for each dimension of the [`Space`].
    pub fn heights(&self) -> &[f64] {
        &self.heights
    }

    /// For each height, the unit vector toward that pole, in the coordinates of the input. For an unbounded
    /// subpolytope it is the mean direction of the unbounded edges. They are at right angles to each other.
    pub fn pole_directions(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.poles.chunks_exact(self.poles.len() / self.heights.len())
    }

    /// The first [`dimension`](Self::dimension) pole directions, one after another. They span the tangent space.
    pub fn tangent_frame(&self) -> &[f64] {
        &self.poles[..self.poles.len() / self.heights.len() * self.dimension]
    }
}
