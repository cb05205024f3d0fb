//! The numbers, names and volumes of the regions.
//!
//! Regions are numbered in the order in which their outer walls are completed as the faces are read, so solids that are
//! listed one after another keep their order, however they nest or touch and whichever way their faces turn.

use std::iter::successors;

use rustc_hash::FxHashSet;

use super::Surface;
use super::shells::Enclosures;
use crate::shape::cone_volume;

impl Enclosures {
    /// Gives the volumes their numbers as regions. Those listed as holes become part of the outside.
    pub(super) fn number(&mut self, holes: &[u32]) {
        let mut faces_of = vec![Vec::new(); self.count + 1];
        for (face, walls) in self.walls.iter().enumerate().rev() {
            walls.iter().filter(|&&wall| wall != 0).for_each(|&wall| faces_of[wall as usize].push(face as u32));
        }
        holes.iter().for_each(|&hole| faces_of[hole as usize].clear());
        let mut order: Vec<usize> = (1..=self.count).filter(|&volume| !faces_of[volume].is_empty()).collect();
        order.sort_by_key(|&volume| &faces_of[volume]);
        let mut numbers = vec![0; self.count + 1];
        order.iter().zip(1..).for_each(|(&volume, number)| numbers[volume] = number);
        for volume in self.sides.iter_mut().chain(&mut self.walls).flatten() {
            *volume = numbers[*volume as usize];
        }
        self.count = order.len();
    }

    /// A region takes the name of a group that makes up its wall, apart from faces shared with the walls of others, and
    /// that has no face elsewhere. Several regions of one group are told apart by their numbers.
    pub(super) fn names(&self, groups: &[u32], names: &[String]) -> Vec<String> {
        // For each region, the least and greatest group among the faces of its wall alone.
        let mut spans = vec![[u32::MAX, 0]; self.count + 1];
        for (&[front, back], &group) in self.walls.iter().zip(groups) {
            if (front == 0) != (back == 0) {
                let span = &mut spans[front.max(back) as usize];
                *span = [span[0].min(group), span[1].max(group)];
            }
        }
        let (mut claims, mut is_shell) = (vec![0; names.len()], vec![true; names.len().max(1)]);
        for (walls, &group) in self.walls.iter().zip(groups) {
            // A sheet inside the region is no reason to doubt the name.
            is_shell[group as usize] &=
                *walls == [0, 0] || walls.iter().any(|&wall| spans[wall as usize] == [group; 2]);
        }
        let group_of = |region: usize| {
            let [least, greatest] = spans[region].map(|group| group as usize);
            (least == greatest && least < names.len() && is_shell[least]).then_some(least)
        };
        (1..=self.count).filter_map(group_of).for_each(|group| claims[group] += 1);
        let given = FxHashSet::from_iter(names);
        let unused =
            |name: String| successors(Some(name), |name| Some(format!("{name}_"))).find(|name| !given.contains(name));
        let name = |region: usize| match group_of(region) {
            Some(group) if claims[group] == 1 => Some(names[group].clone()),
            Some(group) if names.len() > 1 => unused(format!("{}_{region}", names[group])),
            _ => unused(format!("region{region}")),
        };
        (1..=self.count).filter_map(name).collect()
    }
}

/// The volume of each region, from cones with their apex on its boundary, so that a small one keeps its digits.
pub(super) fn volumes(surface: &Surface, dimension: usize, sides: &[[u32; 2]], count: usize) -> Vec<f64> {
    let mut sums = vec![(None, 0.0); count + 1];
    for (face, &[front, back]) in (0..).zip(sides).filter(|(_, sides)| sides[0] != sides[1]) {
        let corners = surface.corners(face);
        for (region, sign) in [(front, -1.0), (back, 1.0)] {
            let (apex, sum) = &mut sums[region as usize];
            *sum += sign * cone_volume(dimension, *apex.get_or_insert(corners[0]), corners);
        }
    }
    sums[1..].iter().map(|sum| sum.1).collect()
}
