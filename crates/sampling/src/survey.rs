//! A sample made ready for local measurements.

use delone_geom::{Control, Points, kernel};
use delone_spatial::Search;
use rayon::prelude::*;

use crate::error::{require, require_at_least, require_count, require_dimension};
use crate::tangent::{Frames, estimate_dimension};
use crate::{Error, Sites};

/// The highest dimension of a manifold. The sizes of neighbourhoods and cells grow exponentially with it.
pub(crate) const MAX_DIMENSION: usize = 8;

/// The sites between two reports of progress.
const BATCH: usize = 256;

pub(crate) struct Survey<'a> {
    pub(crate) sites: Sites,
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
        let sites = Sites::exact(points);
        let points = sites.points();
        require_at_least("distinct points", 3, points.len())?;
        let estimate = || estimate_dimension(sites.index()).map(|estimate| estimate.dimension);
        let dimension = frames.map(Frames::dimension).or(dimension).or_else(estimate).ok_or(Error::NoDimension)?;
        let fits = (1..=points.dimension().min(MAX_DIMENSION)).contains(&dimension);
        require(fits, "the dimension", dimension as f64, "from 1 to 8, and at most that of the points")?;
        require_at_least("distinct points", dimension + 2, points.len())?;
        let diagonal = points.bounds().map_or(0.0, |bounds| bounds.diagonal());
        Ok(Self { sites, diagonal, dimension, given_frames: frames, control })
    }

    pub(crate) fn points(&self) -> &Points<'static> {
        self.sites.index().points()
    }

    pub(crate) fn has_given_frames(&self) -> bool {
        self.given_frames.is_some()
    }

    /// The frame of each site.
    pub(crate) fn frames(&self) -> Result<Frames, Error> {
        self.control.check()?;
        Ok(match self.given_frames {
            Some(frames) => frames.select(self.sites.rows()),
            None => Frames::estimate(self.sites.index(), self.dimension)?,
        })
    }

    /// Measures each site in parallel, with scratch space that is shared by a batch.
    pub(crate) fn map_sites<S, T: Send>(
        &self,
        name: &'static str,
        scratch: impl Fn() -> S + Sync,
        measure: impl Fn(&mut S, usize) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let stage = self.control.stage(name, self.sites.rows().len());
        let batches = self.sites.rows().par_chunks(BATCH).enumerate().map(|(batch, rows)| {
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
