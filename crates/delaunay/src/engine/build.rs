//! A triangulation from scratch, by insertion in a biased randomised order.
//!
//! Sites are dealt at random into rounds of growing size, and each round follows a space-filling curve. That keeps the
//! expected cost of a random order and the locality of a sorted one (Amenta, Choi and Rote, "Incremental constructions
//! con BRIO").

use std::ops::Range;

use delone_geom::{Control, Stage};
use delone_predicates::{Sign, orientation};
use rand::SeedableRng;
use rand::seq::index;
use rand_chacha::ChaCha8Rng;

use super::budget::Watch;
use super::halves::owns;
use super::kernel::{Fixed, Kernel};
use super::{Budget, Cavity, Cell, Flat, Mesh, Sites, Vertex};
use crate::Error;

/// Progress is reported, and cancellation noticed, after about this many new cells.
const REPORT_EVERY: usize = 1 << 16;

/// A round of at least this many sites is halved, and each half again while it has this many. With fewer, too many
/// sites are near the border between the halves; above three dimensions nearly all are. On a line, the two infinite
/// cells share a facet although they have no finite vertex in common.
const HALVED: [usize; 2] = [1 << 13, 1 << 20];
const HALVED_WIDTHS: Range<usize> = 3..5;

/// A half gives up once it has put off this many sites and most of those that it has tried, as on a curved surface.
const PATIENCE: usize = 1 << 13;

pub(crate) struct Builder<'a> {
    pub(crate) sites: &'a Sites,
    /// Of the flat that the sites are arranged for.
    pub(crate) dimension: usize,
    pub(crate) seed: u64,
    pub(crate) budget: Budget,
    pub(crate) control: &'a Control,
}

impl Builder<'_> {
    /// Triangulates `vertices`, which should be in curve order. `None` if they do not span the flat.
    pub(crate) fn triangulate(&self, vertices: &[Vertex]) -> Result<Option<Mesh>, Error> {
        let rounds = deal(&self.distinct(vertices), self.seed);
        let Some(first) = self.first_simplex(rounds.iter().flatten()) else { return Ok(None) };
        match (self.dimension, self.sites.dimension()) {
            (2, 2) => self.insert_all(Fixed::<3, 2>, &first, &rounds),
            (3, 3) => self.insert_all(Fixed::<4, 3>, &first, &rounds),
            (4, 4) => self.insert_all(Fixed::<5, 4>, &first, &rounds),
            (5, 5) => self.insert_all(Fixed::<6, 5>, &first, &rounds),
            (6, 6) => self.insert_all(Fixed::<7, 6>, &first, &rounds),
            _ => self.insert_all(self.dimension + 1, &first, &rounds),
        }
        .map(Some)
    }

    /// Of the sites at one point, which the curve brings together, only the first of the heaviest can be a vertex.
    /// Inserting the others would give the same mesh, but mislead the forecast.
    fn distinct(&self, vertices: &[Vertex]) -> Vec<Vertex> {
        let rank = |vertex| (-self.sites.weight(vertex), self.sites.row(vertex));
        let places = vertices.chunk_by(|&a, &b| self.sites.point(a) == self.sites.point(b));
        places.filter_map(|run| run.iter().copied().reduce(|a, b| if rank(a) < rank(b) { a } else { b })).collect()
    }

    /// The first vertices that span the flat, positively oriented.
    fn first_simplex<'v>(&self, order: impl Iterator<Item = &'v Vertex>) -> Option<Vec<Vertex>> {
        let (k, mut span) = (self.dimension, Flat::empty(self.dimension));
        let spanning = order.copied().filter(|&vertex| span.extend(&self.sites.arranged(vertex)[..k]));
        let mut simplex: Vec<_> = spanning.take(k + 1).collect();
        if simplex.len() <= k {
            return None;
        }
        if orientation(&Vec::from_iter(simplex.iter().map(|&vertex| self.sites.arranged(vertex)))) == Sign::Negative {
            simplex.swap(0, 1);
        }
        Some(simplex)
    }

    #[inline(never)]
    fn insert_all<K: Kernel>(&self, kernel: K, first: &[Vertex], rounds: &[Vec<Vertex>]) -> Result<Mesh, Error> {
        let total = rounds.iter().map(Vec::len).sum();
        let (stage, watch) = (self.control.stage("triangulating", total), Watch::new(self.budget, total));
        let (mut mesh, mut cavity) = (Mesh::new(kernel), Cavity::default());
        let last = start(&mut mesh, &mut cavity, first)?;
        let (mut worker, mut done) = (Worker { sites: self.sites, stage: &stage, mesh, cavity, watch, last }, 0);
        for round in rounds {
            let others = Vec::from_iter(round.iter().copied().filter(|site| !first.contains(site)));
            worker.insert(&others, None)?;
            stage.advance(round.len() - others.len())?;
            done += round.len();
            worker.watch.end_round(done, &worker.mesh);
        }
        Ok(worker.mesh.into_general())
    }
}

/// A mesh, or a copy of it, and what inserting into it needs.
struct Worker<'a, K> {
    sites: &'a Sites,
    stage: &'a Stage<'a>,
    mesh: Mesh<K>,
    cavity: Cavity,
    watch: Watch,
    /// A live cell near the last site.
    last: Cell,
}

impl<K: Kernel> Worker<'_, K> {
    /// Inserts the sites. Given a range, it changes only the cells that this owns, and returns the sites that it put off.
    fn insert(&mut self, round: &[Vertex], range: Option<Range<u32>>) -> Result<Vec<Vertex>, Error> {
        if round.len() < HALVED[usize::from(range.is_some())]
            || !HALVED_WIDTHS.contains(&self.mesh.width())
            || !round.is_sorted()
        {
            return self.insert_in_turn(round, range);
        }
        let (whole, (low, high)) =
            (range.clone().unwrap_or(0..self.sites.len() as u32), round.split_at(round.len() / 2));
        let (lower, upper) = (whole.start..high[0].0, high[0].0..whole.end);
        let (mesh, loan) = self.mesh.lend(&upper);
        let mut other = Worker { mesh, cavity: Cavity::default(), watch: self.watch.clone(), ..*self };
        let (first, second) = rayon::join(|| self.insert(low, Some(lower)), || other.insert(high, Some(upper)));
        let put_off = [first?, second?].concat();
        self.mesh.take_back(other.mesh, loan)?;
        if !self.mesh.is_live(self.last) {
            self.last = self.mesh.cells().next().unwrap_or_default();
        }
        self.watch.check(&self.mesh)?;
        self.insert_in_turn(&put_off, range)
    }

    #[inline(never)]
    fn insert_in_turn(&mut self, round: &[Vertex], range: Option<Range<u32>>) -> Result<Vec<Vertex>, Error> {
        let Self { sites, stage, mesh, cavity, watch, last } = self;
        let (mut put_off, mut inserted, mut work) = (Vec::new(), 0, 0);
        for (tried, &site) in round.iter().enumerate() {
            *last = find_cavity(cavity, mesh, sites, *last, site);
            if range.as_ref().is_some_and(|range| !owns(range, cavity.slots(mesh.width()))) {
                if put_off.len() > PATIENCE.max(tried / 2) {
                    put_off.extend(&round[tried..]);
                    break;
                }
                put_off.push(site);
                continue;
            }
            cavity.fill(mesh, site)?;
            *last = cavity.cone().last().copied().unwrap_or(*last);
            watch.check(mesh)?;
            (inserted, work) = (inserted + 1, work + 1 + cavity.cone().len());
            if work >= REPORT_EVERY {
                stage.advance(std::mem::take(&mut inserted))?;
                work = 0;
            }
        }
        stage.advance(inserted)?;
        Ok(put_off)
    }
}

/// Walks from `start` and searches for the cavity of `site`. Returns the cell where the walk ended.
#[inline(never)]
fn find_cavity<K: Kernel>(cavity: &mut Cavity, mesh: &Mesh<K>, sites: &Sites, start: Cell, site: Vertex) -> Cell {
    let cell = mesh.approach(sites, start, site);
    cavity.search(mesh, sites, cell, site);
    cell
}

/// Makes one finite cell, and an infinite one on each of its facets.
fn start<K: Kernel>(mesh: &mut Mesh<K>, cavity: &mut Cavity, simplex: &[Vertex]) -> Result<Cell, Error> {
    let (width, mut cells) = (simplex.len(), Vec::new());
    mesh.exchange(&[], width + 1, &mut cells)?;
    for (i, &cell) in cells.iter().enumerate() {
        let slots = mesh.slots_mut(cell);
        slots.iter_mut().zip(simplex).for_each(|(slot, &vertex)| slot.vertex = vertex);
        if i < width {
            // Infinity is on the other side of the facet than the vertex that it replaces.
            slots[i].vertex = Vertex::INFINITE;
            slots.swap(0, width - 1);
        }
    }
    let filled = &*mesh;
    let sides: Vec<_> = cells.iter().flat_map(|&cell| (0..width).map(move |slot| filled.facet(cell, slot))).collect();
    cavity.glue.join(mesh, sides);
    Ok(cells[width])
}

/// Deals the vertices into rounds, keeping their order within each.
fn deal(vertices: &[Vertex], seed: u64) -> Vec<Vec<Vertex>> {
    // Large rounds keep the curve's locality. Small ones give the forecast its samples where cells multiply fastest.
    // There are never more than 256 rounds.
    let previous = |&size: &usize| match size {
        ..=1 => None,
        2..512 => Some(size - size.div_ceil(24)),
        512..8192 => Some(size / 2),
        _ => Some((size / 8).max(4096)),
    };
    let mut ends: Vec<usize> = std::iter::successors(Some(vertices.len()), previous).collect();
    ends.reverse();
    let last = ends.len() - 1;
    let early = if last == 0 { 0 } else { ends[last - 1] };

    let mut round_of = vec![last as u8; vertices.len()];
    let mut round = 0;
    for (rank, place) in index::sample(&mut ChaCha8Rng::seed_from_u64(seed), vertices.len(), early).iter().enumerate() {
        round += usize::from(rank == ends[round]);
        round_of[place] = round as u8;
    }
    let mut rounds = vec![Vec::new(); ends.len()];
    for (&vertex, &round) in vertices.iter().zip(&round_of) {
        rounds[usize::from(round)].push(vertex);
    }
    rounds
}
