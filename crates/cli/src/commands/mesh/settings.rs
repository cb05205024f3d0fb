//! The flags that stand for the mesher's options. One that is not given leaves the library's default.

use clap::{Args, ValueEnum};
use delone::geom::mesh::ConformingMesh;
use delone::io::Format;
use delone::vorocrust::{Interior, Options};

use crate::commands::positive;
use crate::report::{Report, joined};

#[derive(Debug, Args)]
pub(super) struct Settings {
    /// The largest radius of a ball, inside too, and the largest spacing of a lattice [default: the shape decides]
    #[arg(long, value_name = "H", value_parser = size, help_heading = "Sizes")]
    size: Option<f64>,

    /// A smaller size in one region, counted from 1; may be repeated
    #[arg(long, value_name = "REGION=H", value_parser = region_size, help_heading = "Sizes")]
    region_size: Vec<(u32, f64)>,

    /// The size near a point, or near the segment between two; may be repeated
    #[arg(long, value_name = "X,Y,Z[,X,Y,Z]=H", value_parser = size_near, allow_hyphen_values = true, help_heading = "Sizes")]
    size_near: Vec<(Vec<f64>, f64)>,

    /// How fast sizes may change with distance, between 0 and 1 [default: 0.25]
    #[arg(long, value_name = "L", help_heading = "Sizes")]
    lipschitz: Option<f64>,

    /// Refuse a mesh that would have more cells [default: 10000000]
    #[arg(long, value_name = "N", value_parser = positive, help_heading = "Sizes")]
    max_cells: Option<usize>,

    /// Keep an edge as a crease if the surface turns there by this many degrees or more [default: 60]
    #[arg(long, value_name = "DEG", help_heading = "Boundary")]
    angle: Option<f64>,

    /// The largest distance from the input, as a share of its bounding diagonal [default: 0.02]
    #[arg(long, value_name = "T", help_heading = "Boundary")]
    tolerance: Option<f64>,

    /// Smooth each patch by Loop subdivision first, which moves the surface
    #[arg(long, help_heading = "Boundary")]
    smooth: bool,

    /// Mesh all of a box around the input, which then need not enclose anything
    #[arg(long, help_heading = "Boundary")]
    enclose: bool,

    /// Ignore the input's groups and materials, whose borders are otherwise creases
    #[arg(long, help_heading = "Boundary")]
    ignore_groups: bool,

    /// How to seed the inside [default: random, and for points an octree]
    #[arg(long, value_enum, value_name = "KIND", help_heading = "Interior")]
    interior: Option<Seeding>,

    /// Move seeds to remove edges shorter than this share of the local size, up to 0.25
    #[arg(long, value_name = "SHARE", help_heading = "Interior")]
    short_edges: Option<f64>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Seeding {
    /// A Poisson-disk sample, graded away from the boundary
    Random,
    /// A lattice, which gives cubes wherever the boundary is a few sizes away
    Lattice,
    /// A random sample, moved toward the centroids of its cells
    Cvt,
    /// No seeds: the cells on the boundary reach to the middle
    None,
}

fn size(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|&size| size > 0.0).ok_or("the size is not a length above 0")
}

fn region_size(text: &str) -> Result<(u32, f64), &'static str> {
    let (region, value) = text.split_once('=').ok_or("expected a region and a size, as in 2=0.5")?;
    let region = region.trim().parse().ok().filter(|&region| region > 0);
    Ok((region.ok_or("a region is given by its number, from 1, as the summary lists it")?, size(value)?))
}

fn size_near(text: &str) -> Result<(Vec<f64>, f64), &'static str> {
    const FORM: &str = "expected one or two points and a size, as in 1,2,3=0.5";
    let (place, value) = text.split_once('=').ok_or(FORM)?;
    let place: Option<Vec<f64>> =
        place.split(',').map(|x| x.trim().parse().ok().filter(|x: &f64| x.is_finite())).collect();
    Ok((place.filter(|place| matches!(place.len(), 2 | 3 | 4 | 6)).ok_or(FORM)?, size(value)?))
}

/// The ends of the segment, or a point twice.
fn ends(place: &[f64]) -> (&[f64], &[f64]) {
    if place.len() > 3 { place.split_at(place.len() / 2) } else { (place, place) }
}

impl Settings {
    /// What the mesh follows.
    pub(super) fn reference(&self) -> &'static str {
        if self.smooth { "the smoothed input" } else { "the input" }
    }

    pub(super) fn warn_of_idle_sizes(&self, mesh: &ConformingMesh, report: &mut Report) {
        for &(region, size) in &self.region_size {
            let others = self.region_size.iter().filter(|other| other.0 == region).map(|other| other.1);
            if let Some(least) = others.chain(self.size).reduce(f64::min).filter(|&least| least < size) {
                report.warn(format!("--region-size {region}={size} has no effect: the least size, {least}, holds"));
            }
        }
        for (place, _) in &self.size_near {
            let ((from, to), Some(bounds)) = (ends(place), mesh.cells().vertices().bounds()) else { continue };
            let misses = |i: usize| from[i].max(to[i]) < bounds.min()[i] || from[i].min(to[i]) > bounds.max()[i];
            if (0..from.len()).any(misses) {
                report.warn(format!("--size-near {} lies outside the box round the mesh", joined(place, ",")));
            }
        }
    }

    /// The options for a mesh that is to be written in this format.
    pub(super) fn options(&self, format: Option<Format>) -> Options {
        let interior = self.interior.map(|seeding| match seeding {
            Seeding::Random => Interior::Random,
            Seeding::Lattice => Interior::Lattice,
            Seeding::Cvt => Interior::Cvt,
            Seeding::None => Interior::None,
        });
        let mut options = interior.into_iter().fold(Options::default(), Options::with_interior);
        let numbers = [
            (self.size, Options::with_size as fn(_, _) -> _),
            (self.lipschitz, Options::with_lipschitz),
            (self.angle, Options::with_angle),
            (self.tolerance, Options::with_tolerance),
            (self.short_edges, Options::with_short_edges_removed),
        ];
        options = numbers.into_iter().fold(options, |options, (value, with)| value.into_iter().fold(options, with));
        let switches = [
            (self.smooth, Options::with_smoothing as fn(_) -> _),
            (self.enclose, Options::with_enclosing_box),
            (self.ignore_groups, Options::without_groups),
        ];
        options = switches.into_iter().filter(|switch| switch.0).fold(options, |options, (_, with)| with(options));
        for &(region, size) in &self.region_size {
            options = options.with_region_size(region, size);
        }
        for (place, size) in &self.size_near {
            let (from, to) = ends(place);
            options = options.with_size_near_line(from, to, *size);
        }
        let limit = self.max_cells.into_iter().chain(format.and_then(Format::cell_limit)).min();
        limit.into_iter().fold(options, Options::with_cell_limit)
    }
}
