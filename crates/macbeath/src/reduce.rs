//! Chooses few facets that bound nearly the same body, or all that are needed for the very same.
//!
//! The approximation is the first step of Lemma 10 of Abdelkader, "Adaptive sampling for geometric approximation", done
//! as Clarkson removes redundant constraints ("More output-sensitive geometric algorithms"): a facet is maximised over
//! those chosen so far, and if the optimum is too far out, the facet that the ray to it meets first is chosen too.
//!
//! Invariant: a facet is left out only when a linear program over facets that stay has bounded it.

use std::collections::VecDeque;

use delone_geom::Control;
use delone_geom::kernel::dot;

use crate::Error;
use crate::canonical::{extreme, probe};
use crate::facets::Facets;
use crate::program::{NOISE, Vertex, maximise};

/// Facets come with their neighbours, so the programs see only this many recent choices for each squared dimension.
const WINDOW: usize = 16;

/// The optimal vertices that are tried before a new program is solved.
const REMEMBERED: usize = 16;

/// A facet that cuts off less than this share of the body's size is redundant: above the noise of the programs.
const TOUCHING: f64 = 64.0 * NOISE;

/// Facets between two checks for cancellation.
const BATCH: usize = 256;

/// Facets, ascending, whose body is within the whole one scaled by 1 + `expansion`.
pub(crate) fn approximation(facets: &Facets, expansion: f64, control: &Control) -> Result<Vec<u32>, Error> {
    let (d, stage) = (facets.dimension(), control.stage("reducing the half-spaces", facets.len()));
    let mut is_chosen = vec![false; facets.len()];
    let (mut window, mut vertices) = (VecDeque::new(), VecDeque::new());
    for batch in facets.in_order().chunks(BATCH) {
        for &facet in batch {
            let polar = facets.polar(facet);
            // The polar point is a positive combination of the basis, whose factors sum to its height at the vertex.
            let bounds = |vertex: &Vertex| {
                dot(polar, &vertex.near) <= 1.0 + expansion
                    && vertex.multipliers(polar).all(|(_, factor)| factor >= 0.0)
            };
            if vertices.iter().any(bounds) {
                continue;
            }
            while !is_chosen[facet as usize] {
                let vertex = extreme_among(facets, polar, &window)?;
                if vertex.far.is_none() && dot(polar, &vertex.near) <= 1.0 + expansion {
                    vertices.truncate(REMEMBERED - 1);
                    vertices.push_front(vertex);
                    break;
                }
                let hit = facets.gauge(probe(&vertex).0).0;
                // Only rounding makes the ray meet a facet of the window, and keeping the facet itself is always safe.
                let chosen = if window.contains(&hit) { facet } else { hit };
                is_chosen[chosen as usize] = true;
                window.push_front(chosen);
            }
            window.truncate(WINDOW * d * d);
        }
        stage.advance(batch.len())?;
    }
    Ok(marked(&is_chosen))
}

fn extreme_among(facets: &Facets, objective: &[f64], window: &VecDeque<u32>) -> Result<Vertex, Error> {
    maximise(objective, |vertex, normal| {
        let (x, floor) = probe(vertex);
        let heights = window.iter().map(|&facet| (Some(facet), dot(facets.polar(facet), x)));
        let facet = heights.fold((None, floor), |a, b| if b.1 > a.1 { b } else { a }).0?;
        normal.copy_from_slice(facets.polar(facet));
        Some((facet, 1.0))
    })
}

/// The facets, ascending, of which none can be left out. Of equal ones the first stays.
pub(crate) fn essential(facets: &Facets, control: &Control) -> Result<Vec<u32>, Error> {
    let stage = control.stage("removing redundant half-spaces", facets.len());
    let (mut is_kept, rows) = (vec![true; facets.len()], (0..facets.len() as u32).rev().collect::<Vec<_>>());
    for batch in rows.chunks(BATCH) {
        for &facet in batch {
            let (polar, is_other) = (facets.polar(facet), |other: u32| other != facet && is_kept[other as usize]);
            // On a round body, the ray along a facet's normal mostly meets that facet first.
            if facets.highest(polar, dot(polar, polar) / (1.0 + TOUCHING), is_other).is_some()
                || dot(polar, polar) == 0.0
            {
                let vertex = extreme(facets, polar, is_other)?;
                is_kept[facet as usize] = vertex.far.is_some() || dot(polar, &vertex.near) > 1.0 + TOUCHING;
            }
        }
        stage.advance(batch.len())?;
    }
    Ok(marked(&is_kept))
}

fn marked(marks: &[bool]) -> Vec<u32> {
    (0..).zip(marks).filter_map(|(facet, &is_marked)| is_marked.then_some(facet)).collect()
}
