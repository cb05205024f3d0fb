//! A sample made ready for local measurements.
//!
//! Invariant: the sites are the distinct points, in spatial order, at a scale at which squared lengths are safe.

use delone_geom::{Control, Points, kernel};
use delone_spatial::{Index, Search};
use rayon::prelude::*;

use crate::Error;
use crate::error::{require, require_at_least, require_count, require_dimension};
use crate::tangent::{Frames, estimate_dimension};

/// The highest dimension of a manifold. The sizes of neighbourhoods and cells grow exponentially with it.
pub(crate) const MAX_DIMENSION: usize = 8;

/// The sites between two reports of progress.
const BATCH: usize = 256;

pub(crate) struct Survey<'a> {
    pub(crate) index: Index<'static>,
    /// The first input row of each site.
    pub(crate) rows: Vec<u32>,
    /// The site of each input row.
    sites: Vec<u32>,
    /// The sites' unit of length over the caller's.
    pub(crate) scale: f64,
    /// The diagonal of the sites' bounding box.
    pub(crate) diagonal: f64,
    pub(crate) dimension: usize,
    given_frames: Option<&'a Frames>,
    pub(crate) control: &'a Control,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(
        points: &Points<'_>,
        dimension: Option<usize>,
        frames: Option<&'a Frames>,
        control: &'a Control,
    ) -> Result<Self, Error> {
        if let Some(frames) = frames {
            require_count("frames", points.len(), frames.len())?;
            require_dimension("an axis of a frame", points.dimension(), frames.ambient_dimension())?;
            require_dimension("a frame", dimension.unwrap_or(frames.dimension()), frames.dimension())?;
        }
        let (points, scale) = points.well_scaled();
        let (repeats, mut sites) = (points.repeats(), vec![0; points.len()]);
        repeats.iter().for_each(|repeat| sites[repeat.row as usize] = u32::MAX);
        let distinct: Vec<u32> = (0..points.len() as u32).filter(|&row| sites[row as usize] == 0).collect();
        require_at_least("distinct points", 3, distinct.len())?;
        let (index, order) = Index::sorted(&points.select(&distinct));
        let rows: Vec<u32> = order.iter().map(|&at| distinct[at as usize]).collect();
        (0..).zip(&rows).for_each(|(site, &row)| sites[row as usize] = site);
        repeats.iter().for_each(|repeat| sites[repeat.row as usize] = sites[repeat.first as usize]);

        let estimate = || estimate_dimension(&index).map(|estimate| estimate.dimension);
        let dimension = frames.map(Frames::dimension).or(dimension).or_else(estimate).ok_or(Error::NoDimension)?;
        let fits = (1..=points.dimension().min(MAX_DIMENSION)).contains(&dimension);
        require(fits, "the dimension", dimension as f64, "from 1 to 8, and at most that of the points")?;
        require_at_least("distinct points", dimension + 2, rows.len())?;
        let diagonal = points.bounds().map_or(0.0, |bounds| bounds.diagonal());
        Ok(Self { index, rows, sites, scale, diagonal, dimension, given_frames: frames, control })
    }

    pub(crate) fn points(&self) -> &Points<'static> {
        self.index.points()
    }

    pub(crate) fn has_given_frames(&self) -> bool {
        self.given_frames.is_some()
    }

    /// The frame of each site.
    pub(crate) fn frames(&self) -> Result<Frames, Error> {
        self.control.check()?;
        Ok(match self.given_frames {
            Some(frames) => frames.select(&self.rows),
            None => Frames::estimate(&self.index, self.dimension)?,
        })
    }

    /// Values of the sites, as values of the input rows.
    pub(crate) fn by_row(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        self.sites.iter().map(|&site| value(site as usize)).collect()
    }

    /// Measures each site in parallel, with scratch space that is shared by a batch.
    pub(crate) fn map_sites<S, T: Send>(
        &self,
        name: &'static str,
        scratch: impl Fn() -> S + Sync,
        measure: impl Fn(&mut S, usize) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let stage = self.control.stage(name, self.rows.len());
        let batches = self.rows.par_chunks(BATCH).enumerate().map(|(batch, rows)| {
            let mut scratch = scratch();
            let values: Vec<T> = (0..rows.len()).map(|i| measure(&mut scratch, batch * BATCH + i)).collect();
            stage.advance(rows.len()).map(|()| values)
        });
        Ok(batches.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
    }
}

/// The distance from a query to the nearest indexed point; infinite if there is none.
pub(crate) fn nearest_distance(search: &mut Search<'_>, query: &[f64]) -> f64 {
    search.start(query).nearest(1).first().map_or(f64::INFINITY, |nearest| nearest.distance)
}

/// Writes q - p, and returns its squared length.
#[inline(always)]
pub(crate) fn chord(p: &[f64], q: &[f64], chord: &mut [f64]) -> f64 {
    chord.iter_mut().zip(p.iter().zip(q)).for_each(|(chord, (p, q))| *chord = q - p);
    kernel::dot(chord, chord)
}
