//! From a crust to a mesh: seeds in the space that the balls leave free, and the Voronoi cells of all the seeds.
//!
//! Invariant: no seed is put inside a ball, so the centre of each stays a Voronoi vertex and the facets stay faces
//! (Abdelkader and others, "VoroCrust: Voronoi meshing without clipping"). No cell is clipped.

mod assemble;
mod blocks;
mod darts;
mod dual;
mod estimate;
mod field;
mod given;
mod lattice;
mod lloyd;
mod rig;
mod short;
mod stretch;
#[cfg(test)]
mod tests;
mod vertices;

use std::fmt::Display;
use std::time::Duration;

use delone_geom::mesh::ConformingMesh;
use rayon::prelude::*;

pub(crate) use estimate::estimate;
pub(crate) use field::Field;
pub use given::GivenSeed;
pub use short::ShortEdges;

use crate::crust::Crust;
use crate::frame::{Frame, Vector};
use crate::size::Sizes;
use crate::stopwatch::Stopwatch;
use crate::{Error, Interior, Options};
use dual::Dual;
use short::Removal;
use vertices::Vertices;

/// The domain, as far as the interior needs to know it. All is in the frame.
pub(crate) struct Space<'a> {
    pub(crate) frame: Frame,
    pub(crate) sizes: &'a Sizes,
    /// 0 for a point outside.
    pub(crate) region_of: &'a (dyn Fn(Vector) -> u32 + Sync),
    /// That of region 1 first.
    pub(crate) volumes: &'a [f64],
}

/// A seed that is on no ball. One of region 0 gets no cell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Inner {
    pub(crate) position: Vector,
    pub(crate) region: u32,
}

#[derive(Debug, Clone)]
pub(crate) struct Volume {
    pub(crate) mesh: ConformingMesh,
    /// One for each given seed.
    pub(crate) given_seeds: Vec<GivenSeed>,
    /// If their removal was asked for.
    pub(crate) short_edges: Option<ShortEdges>,
    /// The phases, in order.
    pub(crate) times: Vec<(&'static str, Duration)>,
}

/// Fails if this many free seeds would take the cells past their limit.
type Admit<'a> = &'a dyn Fn(f64) -> Result<(), Error>;

/// Every seed: those of the crust, then those given, then the free ones, which may be moved.
struct Seeds {
    points: Vec<Vector>,
    regions: Vec<u32>,
    first_free: usize,
}

impl Seeds {
    fn new(crust: &Crust, fixed: &[Inner], free: &[Inner]) -> Self {
        let inner = fixed.iter().chain(free).map(|seed| (seed.position, seed.region));
        let (points, regions) = crust.seeds.iter().map(|seed| (seed.position, seed.region)).chain(inner).unzip();
        Self { points, regions, first_free: crust.seeds.len() + fixed.len() }
    }
}

/// Seeds the interior as the options ask, and makes the cells.
pub(crate) fn fill(crust: &Crust, space: &Space, options: &Options) -> Result<Volume, Error> {
    fill_with(crust, space, None, options)
}

/// As [`fill`], but with the caller's free seeds if it has any, which must lie in no ball. They yield to given ones.
pub(crate) fn fill_with(
    crust: &Crust,
    space: &Space,
    own: Option<Vec<Inner>>,
    options: &Options,
) -> Result<Volume, Error> {
    let (mut watch, field) = (Stopwatch::start(), Field::new(space, &crust.balls, options.lipschitz));
    let (given, mut given_seeds) = given::Kept::new(&field, options);
    let fixed = crust.seeds.iter().filter(|seed| seed.region > 0).count() + given.seeds.len();
    let admit = |free: f64| options.admit(fixed as f64 + free, "the interior");
    admit(0.0)?;
    let free = match options.interior {
        _ if crust.balls.is_empty() => Vec::new(),
        _ if let Some(own) = own => given.make_way(own, &field, &admit)?,
        Interior::Random | Interior::Cvt => darts::throw(&field, &given, &admit, options)?,
        Interior::Lattice => lattice::place(&field, crust, &given, &admit, options)?,
        Interior::None => Vec::new(),
    };
    let mut seeds = Seeds::new(crust, &given.seeds, &{ free });
    watch.lap("interior");
    if options.interior == Interior::Cvt {
        lloyd::relax(&mut seeds, &field, &options.control)?;
        watch.lap("relaxation");
    }
    let mut removal = None;
    if options.short_edge > 0.0 {
        removal = Some(Removal::run(&mut seeds, crust, &field, options)?);
        watch.lap("short edges");
    }

    let frame = space.frame;
    let dual = Dual::new(&seeds.points, |row| seeds.regions[row as usize] > 0, frame, &options.control)?;
    watch.lap("triangulation");
    for outcome in &mut given_seeds {
        if let GivenSeed::Kept(at) = outcome {
            *at = dual.numbers[crust.seeds.len() + *at as usize];
        }
    }
    let regions = Vec::from_iter(dual.rows.iter().map(|&row| seeds.regions[row as usize]));
    drop((seeds, field));
    let vertices = Vertices::new(&dual, crust, frame);
    let short_edges = removal.map(|removal| removal.report(&dual, &vertices, frame));
    let mesh = assemble::assemble(dual, vertices, &regions, crust, frame, &options.control)?;
    watch.lap("cells");
    Ok(Volume { mesh, given_seeds, short_edges, times: watch.times })
}

/// The lists in order, or the first of the errors, which is then the same on any number of threads.
fn joined<T>(lists: Vec<Result<Vec<T>, Error>>) -> Result<Vec<T>, Error> {
    let mut all = Vec::with_capacity(lists.iter().flatten().map(Vec::len).sum());
    lists.into_iter().try_for_each(|list| list.map(|mut list| all.append(&mut list)))?;
    Ok(all)
}

/// The result for each row, or the first of the errors.
fn in_order<T: Send>(count: usize, work: impl Fn(usize) -> Result<T, Error> + Sync) -> Result<Vec<T>, Error> {
    const CHUNK: usize = 512;
    let starts = (0..count).into_par_iter().step_by(CHUNK);
    joined(starts.map(|start| (start..count.min(start + CHUNK)).map(&work).collect()).collect())
}

fn broken(frame: Frame, point: Vector, cause: impl Display) -> Error {
    Error::NoCells { place: frame.place(point), cause: cause.to_string() }
}
