//! Roughly how many cells the sizes call for, known before any is made.
//!
//! Where the size varies, the integral of its inverse power is taken over an octree that is refined until the size is
//! nearly constant on each leaf. A level with too many nodes is thinned at random and the rest count for more, which
//! leaves the mean as it is (Knuth, "Estimating the efficiency of backtrack programs").

use delone_spatial::Bounds;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::Space;
use super::blocks::DEEPEST;
use crate::frame::Vector;
use crate::{Interior, Options};

/// Random seeds in a cube whose side is their radius, as the darts leave them, in space and in the plane alike.
pub(super) const POISSON_DENSITY: f64 = 0.5;

/// The most nodes of a level that are split.
const NODES: usize = 512;

/// The number of interior cells, without those that grading from the boundary adds. `bounds` holds the domain.
pub(crate) fn estimate(space: &Space, bounds: &Bounds, options: &Options) -> f64 {
    let density = match options.interior {
        Interior::None => return 0.0,
        Interior::Lattice => 1.0,
        Interior::Random | Interior::Cvt => POISSON_DENSITY,
    };
    let (dimension, by_region) = (space.frame.dimension, &space.sizes.by_region);
    let per_volume = |size: f64| size.powi(-(dimension as i32));
    let constant: f64 =
        space.volumes.iter().zip(&by_region[1..]).map(|(volume, &size)| volume * per_volume(size)).sum();
    if space.sizes.is_constant() {
        return density * constant;
    }

    let (low, high) = (Vector::from(bounds.min), Vector::from(bounds.max));
    let (mut centres, mut half) = (vec![(low + high) / 2.0], (high - low) / 2.0);
    let (mut weight, mut excess, mut random) = (1.0, 0.0, ChaCha8Rng::seed_from_u64(0));
    for level in 0..=DEEPEST {
        let volume: f64 = half.iter().take(dimension).map(|half| 2.0 * half).product();
        // The first levels are split blindly, so that a thin domain is not missed.
        if 1 << (level as usize * dimension).min(16) > NODES {
            centres.retain(|&centre| {
                let region = Some((space.region_of)(centre)).filter(|&region| region > 0);
                // A size that is no length is reported when the seeds are placed.
                let found = region.and_then(|region| Some((space.sizes.at(centre, [region]).ok()?, region)));
                let Some((size, region)) = found else { return false };
                let is_leaf = level == DEEPEST || 2.0 * options.lipschitz * half.norm() <= size;
                if is_leaf {
                    excess += weight * volume * (per_volume(size) - per_volume(by_region[region as usize]));
                }
                !is_leaf
            });
        }
        if centres.len() > NODES {
            weight *= centres.len() as f64 / NODES as f64;
            centres.shuffle(&mut random);
            centres.truncate(NODES);
        }
        half /= 2.0;
        let offset =
            |corner: usize| Vector::from_fn(|axis, _| if corner >> axis & 1 == 0 { -half[axis] } else { half[axis] });
        centres =
            centres.iter().flat_map(|centre| (0..1 << dimension).map(move |corner| centre + offset(corner))).collect();
    }
    density * (constant + excess.max(0.0))
}
