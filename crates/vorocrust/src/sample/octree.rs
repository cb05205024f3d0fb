//! Interior seeds from an octree (5.5.2): a box is split while its diagonal is more than twice the radius that belongs to
//! its centre, and each leaf without a seed of the crust gets one at its centre.
//!
//! Invariant: no seed is inside a ball. The paper does not ask for that, but such a seed would cut into the boundary.

use delone_spatial::{Bounds, Hierarchy};
use rayon::prelude::*;

use crate::crust::Crust;
use crate::frame::Vector;
use crate::overlaps::MARGIN;
use crate::volume::{Field, Inner, Space};
use crate::{Error, Options};

/// A box of this level is still thousands of roundings wide.
const DEEPEST: u32 = 40;

#[derive(Clone, Copy)]
struct Cube {
    centre: Vector,
    /// Known if it meets no ball.
    region: Option<u32>,
}

enum Outcome {
    Empty,
    Seed(Inner),
    /// With the least number of seeds that it will get.
    Split(Cube, f64),
}

/// `rate` is that at which the radii grow inwards, and `guides` is over the seeds of the crust.
pub(super) fn seeds(
    crust: &Crust,
    guides: &Hierarchy,
    space: &Space,
    rate: f64,
    options: &Options,
) -> Result<Vec<Inner>, Error> {
    let field = Field::new(space, &crust.balls, rate);
    let (low, high) = (Vector::from(guides.bounds().min), Vector::from(guides.bounds().max));
    let (mut cubes, mut half) = (vec![Cube { centre: (low + high) / 2.0, region: None }], (high - low).max() / 2.0);
    let mut seeds = Vec::new();
    for level in 0..=DEEPEST {
        options.control.check()?;
        let reach = half * 3f64.sqrt();
        let judge = |&Cube { centre, region: known }: &Cube| {
            let region = known.unwrap_or_else(|| (space.region_of)(centre));
            let is_clear = known.is_some() || field.is_clear(centre, 1.0 + MARGIN, reach);
            if is_clear && region == 0 {
                return Ok(Outcome::Empty);
            }
            let size = if region == 0 { f64::INFINITY } else { space.sizes.at(centre, [region])? };
            let radius = field.governing_ball(centre, size.min(reach)).map_or(size, |ball| field.grown(ball, centre));
            if radius < reach && level < DEEPEST {
                let least = if is_clear { (reach / (radius + options.lipschitz * reach)).powi(3) } else { 0.0 };
                return Ok(Outcome::Split(Cube { centre, region: is_clear.then_some(region) }, least));
            }
            let is_free = is_clear
                || (region > 0 && field.is_clear(centre, 1.0 + MARGIN, 0.0) && {
                    let (bounds, mut is_empty) = (Bounds::around([centre]).grown(half), true);
                    let holds = |seed: u32| (crust.seeds[seed as usize].position - centre).amax() <= half;
                    guides.visit(|node| node.meets(&bounds), |seed| is_empty &= !holds(seed));
                    is_empty
                });
            Ok(if is_free { Outcome::Seed(Inner { position: centre, region }) } else { Outcome::Empty })
        };
        let outcomes: Vec<Result<Outcome, Error>> = cubes.par_iter().with_min_len(256).map(judge).collect();
        let (mut parents, mut to_come) = (Vec::new(), 0.0);
        for outcome in outcomes {
            match outcome? {
                Outcome::Empty => {}
                Outcome::Seed(seed) => seeds.push(seed),
                Outcome::Split(cube, least) => {
                    parents.push(cube);
                    to_come += if cube.region.is_some() { least.max(8.0) } else { 0.0 };
                }
            }
        }
        options.admit(seeds.len() as f64 + to_come, "the interior")?;
        half /= 2.0;
        let offset = |corner: usize| Vector::from_fn(|axis, _| if corner >> axis & 1 == 0 { -half } else { half });
        let children = |cube: Cube| (0..8).map(move |corner| Cube { centre: cube.centre + offset(corner), ..cube });
        cubes = parents.into_iter().flat_map(children).collect();
    }
    Ok(seeds)
}
