//! Puts a seed on each free corner of the union of the balls (6.2.7), and names the patches that their facets are on.

use rayon::prelude::*;

use crate::balls::Balls;
use crate::crust::{Crust, Facet, NO_BALL, Seed, name_patches};
use crate::frame::Vector;
use crate::overlaps::Triplet;
use crate::shape::centroid;
use crate::strata::{Patches, Stratum};

pub(super) fn crust(balls: &Balls, patches: &Patches, triplets: &[Triplet]) -> Crust {
    let (domain, union) = (patches.domain, &balls.union);
    let groups = patches.features.firsts.iter().map(|&first| domain.groups[first as usize]);
    let (numbers, patch_names) = name_patches(&Vec::from_iter(groups), &domain.group_names);
    let mut crust = Crust { patch_names, region_names: domain.region_names.clone(), ..Crust::default() };
    // Removed balls lose their places.
    let mut places = vec![NO_BALL; union.len() as usize];
    for (place, &ball) in places.iter_mut().zip(&union.overlaps.balls).filter(|(_, ball)| ball.radius > 0.0) {
        *place = crust.balls.len() as u32;
        crust.balls.push(ball);
    }
    let seed = |position, balls: [u32; 3]| Seed {
        position,
        balls: balls.map(|ball| *places.get(ball as usize).unwrap_or(&NO_BALL)),
        region: 0,
    };
    for triplet in triplets {
        let first = crust.seeds.len() as u32;
        let free = triplet.chord.ends().into_iter().zip(triplet.is_free).filter(|end| end.1);
        crust.seeds.extend(free.map(|end| seed(end.0, triplet.balls)));
        if triplet.is_free == [true; 2] {
            let on_patch = triplet.balls.iter().find(|&&ball| union.stratum(ball) == Stratum::Patch);
            let triangle = on_patch.map(|&ball| union.elements[ball as usize].index).or_else(|| {
                let middle = centroid(triplet.balls.map(|ball| union.ball(ball).centre));
                domain.surface.nearest(middle, f64::INFINITY).map(|nearest| nearest.0)
            });
            let patch = numbers[patches.features.patches[triangle.unwrap_or(0) as usize] as usize];
            crust.facets.push(Facet { seeds: [first, first + 1], patch });
            crust
                .seeds
                .extend(beyond_free_edges(balls, triplet).map(|(position, [a, b])| seed(position, [a, b, NO_BALL])));
        }
    }
    crust.seeds.par_iter_mut().with_min_len(256).for_each(|seed| seed.region = domain.region_of(seed.position));
    crust
}

/// For each side of a facet that is the free edge of a sheet, the far point of the circle in which its two balls meet.
///
/// With only the facet's own two seeds on that circle, their face would run on past the edge.
fn beyond_free_edges(balls: &Balls, triplet: &Triplet) -> impl Iterator<Item = (Vector, [u32; 2])> {
    (0..3).filter_map(move |at| {
        let [a, b, c] = [0, 1, 2].map(|step| triplet.balls[(at + step) % 3]);
        let (_, index) = balls.along_creases(a).into_iter().find(|next| next.0 == b)?;
        balls.strata.is_free(index).then(|| {
            let [from, to, inner] = [a, b, c].map(|ball| balls.union.ball(ball).centre);
            let (axis, corner) = ((to - from).normalize(), triplet.chord.ends()[0]);
            let middle = from + axis * (corner - from).dot(&axis);
            let outward = axis.cross(&axis.cross(&(inner - from))).normalize();
            (middle + outward * (corner - middle).norm(), [a, b])
        })
    })
}
