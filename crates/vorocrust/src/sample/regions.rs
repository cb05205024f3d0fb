//! From a union of balls to a crust: each void that the union encloses is a region, and its corners are the seeds (5.3.1).
//!
//! A void with no room for one of the balls round it is a bubble in the union, as noise makes, and gets no seeds.

use std::f64::consts::PI;

use super::union::Union;
use crate::Topology;
use crate::crust::{Ball, Crust, Facet, Seed, name_patches};

pub(super) struct Regions {
    pub(super) crust: Crust,
    /// Nearly; that of region 1 first.
    pub(super) volumes: Vec<f64>,
    /// Of the pieces of the union that part two regions, with their bubbles filled.
    pub(super) topology: Topology,
}

impl Regions {
    /// Regions and patches are in the order of the first row of their outer wall. `rows` has one for each ball.
    pub(super) fn new(union: &Union, balls: &[Ball], rows: &[u32]) -> Self {
        let mut first_rows = vec![u32::MAX; union.euler_characteristics.len()];
        for (&shell, &row) in union.shells.iter().zip(rows) {
            first_rows[shell as usize] = first_rows[shell as usize].min(row);
        }
        let shell_of = |balls: [u32; 3]| union.shells[balls[0] as usize] as usize;
        // For each void, the largest ball beside it, and its farthest corner along an axis, which is on its outer wall.
        let mut walls = vec![(0.0f64, f64::NEG_INFINITY, None); union.volumes.len()];
        for corner in &union.corners {
            let (radius, farthest, shell) = &mut walls[corner.void as usize];
            *radius = radius.max(balls[corner.balls[0] as usize].radius);
            if corner.position.x > *farthest {
                (*farthest, *shell) = (corner.position.x, Some(shell_of(corner.balls)));
            }
        }
        let (mut enclosed, mut characteristics) = (Vec::new(), union.euler_characteristics.clone());
        for (void, &(radius, farthest, shell)) in
            walls.iter().enumerate().filter(|wall| wall.0 != union.outside as usize)
        {
            let Some(shell) = shell else { continue };
            if union.volumes[void] > 4.0 / 3.0 * PI * radius.powi(3) {
                enclosed.push((first_rows[shell], farthest, void, shell));
            } else {
                characteristics[shell] -= 1;
            }
        }
        enclosed.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));

        let (mut regions, mut patches) = (vec![None; walls.len()], vec![None; first_rows.len()]);
        let mut topology = Topology::default();
        regions[union.outside as usize] = Some(0);
        for (&(.., void, shell), region) in enclosed.iter().zip(1..) {
            regions[void] = Some(region);
            if patches[shell].is_none() {
                patches[shell] = Some(topology.components as u32);
                topology.components += 1;
                topology.euler_characteristic += characteristics[shell];
            }
        }

        let seeds = Vec::from_iter(union.corners.iter().filter_map(|corner| {
            Some(Seed { position: corner.position, balls: corner.balls, region: regions[corner.void as usize]? })
        }));
        let crust = Crust {
            facets: facets(&seeds, balls.len(), |balls| patches[shell_of(balls)].unwrap_or(0)),
            balls: balls.to_vec(),
            seeds,
            patch_names: name_patches(&vec![0; topology.components], &[]).1,
            region_names: (1..=enclosed.len()).map(|region| format!("region{region}")).collect(),
        };
        Self { crust, volumes: enclosed.iter().map(|next| union.volumes[next.2]).collect(), topology }
    }
}

/// Among half-covered pairs a ball may have no whole one. So each ball lists any two of its seeds that are in different
/// regions, which is all that the faces near it need to find their patch.
fn facets(seeds: &[Seed], count: usize, patch: impl Fn([u32; 3]) -> u32) -> Vec<Facet> {
    let (mut firsts, mut facets) = (vec![None; count], Vec::new());
    for (at, seed) in (0u32..).zip(seeds) {
        for ball in seed.balls {
            let (first, is_listed) = firsts[ball as usize].get_or_insert((at, false));
            if !*is_listed && seeds[*first as usize].region != seed.region {
                *is_listed = true;
                facets.push(Facet { seeds: [*first, at], patch: patch(seed.balls) });
            }
        }
    }
    facets
}
