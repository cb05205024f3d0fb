//! The mesh, from the rings of the dual and the vertices of its simplices.
//!
//! Invariant: a face is made once, for both its cells. Taking repeats and retraced edges out of a ring does not change
//! it as a cycle, so a cell stays closed whichever vertices were merged and whichever faces collapse.

use delone_geom::mesh::{Across, ConformingMesh, Faces, Interface, PolyhedralMesh};
use delone_geom::{Control, Points};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::broken;
use super::dual::{Dual, NONE, Scratch};
use super::vertices::Vertices;
use crate::Error;
use crate::crust::{Crust, NO_BALL};
use crate::frame::{Frame, Vector};

/// The cells that one thread takes at a time.
const CHUNK: usize = 128;
/// The faces of this many cells are found while those of as many join the mesh.
const BATCH: usize = 32 * CHUNK;

/// The faces that a run of cells own.
#[derive(Default)]
struct Run {
    /// The leaders of all the faces.
    corners: Vec<u32>,
    faces: Vec<Polygon>,
}

struct Polygon {
    seeds: [u32; 2],
    corner_count: u32,
    /// Of the pyramid from each seed.
    volumes: [f64; 2],
}

/// `regions` has one for each seed of the dual, and the wanted seeds are those of a region.
pub(super) fn assemble(
    dual: Dual,
    vertices: Vertices,
    regions: &[u32],
    crust: &Crust,
    frame: Frame,
    control: &Control,
) -> Result<ConformingMesh, Error> {
    if let Some(seed) = dual.is_unbounded.iter().position(|&is_unbounded| is_unbounded) {
        return Err(broken(frame, dual.points[seed], "the cell of a seed inside has no end"));
    }
    let (count, stage) = (dual.wanted, control.stage("making cells", dual.wanted));
    let patches = Patches::new(&dual, regions, crust);
    let (mut faces, mut face_count, mut interfaces) = (Faces::default(), 0, Vec::new());
    let (mut volumes, mut coordinates, mut numbers) = (vec![0.0; count], Vec::new(), vec![NONE; dual.simplices.len()]);
    let mut vertex_count = 0;
    let mut number = |&leader: &u32| {
        if numbers[leader as usize] == NONE {
            (numbers[leader as usize], vertex_count) = (vertex_count, vertex_count + 1);
            coordinates.extend_from_slice(&frame.point_out(vertices.positions[leader as usize])[..frame.dimension]);
        }
        numbers[leader as usize]
    };
    let mut join = |runs: Vec<Run>| {
        for run in runs {
            let mut corners = run.corners.iter();
            for Polygon { seeds: [owner, other], corner_count, volumes: pyramids } in run.faces {
                let (patch, outer_seed) = (patches.between(owner, other), other.checked_sub(count as u32));
                interfaces.extend(patch.map(|patch| Interface::new(face_count, patch, outer_seed)));
                let across = patch.filter(|_| outer_seed.is_some()).map_or(Across::Cell(other), Across::Boundary);
                faces.push(corners.by_ref().take(corner_count as usize).map(&mut number), owner, across);
                face_count += 1;
                volumes[owner as usize] += pyramids[0];
                if outer_seed.is_none() {
                    volumes[other as usize] += pyramids[1];
                }
            }
        }
    };
    let mut ready = Vec::new();
    for first in (0..count).step_by(BATCH) {
        let end = count.min(first + BATCH);
        let starts = (first..end).into_par_iter().step_by(CHUNK).with_max_len(1);
        let runs = starts.map(|start| owned_faces(&dual, &vertices, start..end.min(start + CHUNK)));
        ready = rayon::join(|| join(ready), || runs.collect()).1;
        stage.advance(end - first)?;
    }
    join(ready);
    drop((vertices, patches, numbers));

    let points = { dual }.points;
    let fail = |error: &dyn std::fmt::Display| broken(frame, points[0], error);
    let checked = |coordinates| Points::from_vec(coordinates, frame.dimension).map_err(|error| fail(&error));
    let out = |points: &[Vector]| {
        checked(points.iter().flat_map(|&point| frame.point_out(point).into_iter().take(frame.dimension)).collect())
    };
    volumes.iter_mut().for_each(|volume| *volume = frame.volume_out(*volume));
    let (inner, outer) = (out(&points[..count])?, out(&points[count..])?);
    let (region_names, patch_names) = (crust.region_names.clone(), crust.patch_names.clone());
    PolyhedralMesh::new(checked(coordinates)?, faces, inner, volumes)
        .and_then(|cells| {
            ConformingMesh::new(cells, regions[..count].to_vec(), outer, interfaces, region_names, patch_names)
        })
        .map_err(|error| fail(&error))
}

fn owned_faces(dual: &Dual, vertices: &Vertices, cells: std::ops::Range<usize>) -> Run {
    let (mut run, mut scratch, mut polygon) = (Run::default(), Scratch::default(), Vec::new());
    for cell in cells.start as u32..cells.end as u32 {
        dual.faces(cell, cell + 1, &mut scratch, |other, ring| {
            let corners = reduced(ring.iter().map(|&simplex| vertices.leaders[simplex as usize]), &mut polygon);
            if corners.len() < dual.dimension {
                return;
            }
            let position = |at: usize| vertices.positions[corners[at] as usize];
            let (first, mut side) = (position(0), position(1) - position(0));
            // The outward normal, as long as the measure of the face over the dimension.
            let mut normal =
                if dual.dimension == 2 { Vector::new(side.y, -side.x, 0.0) * 3.0 } else { Vector::zeros() };
            for at in 2..corners.len() {
                let next = position(at) - first;
                (normal, side) = (normal + side.cross(&next), next);
            }
            let pyramid = |seed: u32| normal.dot(&(first - dual.points[seed as usize])) / 6.0;
            let (corner_count, volumes) = (corners.len() as u32, [pyramid(cell), -pyramid(other)]);
            run.faces.push(Polygon { seeds: [cell, other], corner_count, volumes });
            run.corners.extend_from_slice(corners);
        });
    }
    run
}

/// A cycle without its repeats, and without the edges that it retraces at once. Two corners may be left.
#[inline]
fn reduced(cycle: impl Iterator<Item = u32>, kept: &mut Vec<u32>) -> &[u32] {
    kept.clear();
    for corner in cycle {
        match **kept {
            [.., last] if last == corner => {}
            [.., before, _] if before == corner => _ = kept.pop(),
            _ => kept.push(corner),
        }
    }
    let mut rest = kept.as_slice();
    loop {
        rest = match *rest {
            [first, .., last] if first == last => &rest[..rest.len() - 1],
            [first, .., before, _] if first == before => &rest[..rest.len() - 2],
            [_, second, .., last] if second == last => &rest[2..],
            _ => return rest,
        };
    }
}

/// The regions on either side of some facets, and their patch.
type Labels = smallvec::SmallVec<[([u32; 2], u32); 1]>;

/// Which patch a face lies on.
struct Patches<'a> {
    dual: &'a Dual,
    regions: &'a [u32],
    crust: &'a Crust,
    by_seeds: FxHashMap<[u32; 2], u32>,
    /// For each ball, the regions and the patch of a facet on it, for each such pair of regions.
    by_ball: Vec<Labels>,
}

fn sorted([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl<'a> Patches<'a> {
    fn new(dual: &'a Dual, regions: &'a [u32], crust: &'a Crust) -> Self {
        let seeds_of = |rows: [u32; 2]| sorted(rows.map(|row| dual.numbers[row as usize]));
        let by_seeds = crust.facets.iter().map(|facet| (seeds_of(facet.seeds), facet.patch)).collect();
        let mut by_ball = vec![Labels::new(); crust.balls.len()];
        for facet in &crust.facets {
            let seeds = facet.seeds.map(|row| crust.seeds[row as usize]);
            let sides = sorted(seeds.map(|seed| seed.region));
            for ball in seeds[0].balls.into_iter().filter(|&ball| ball != NO_BALL) {
                let known = &mut by_ball[ball as usize];
                if known.iter().all(|known| known.0 != sides) {
                    known.push((sides, facet.patch));
                }
            }
        }
        Self { dual, regions, crust, by_seeds, by_ball }
    }

    /// The patch of the face between two seeds, of which `a` is the lower, if it is an interface.
    #[inline]
    fn between(&self, a: u32, b: u32) -> Option<u32> {
        let on_crust = |seed: u32| self.crust.seeds.get(self.dual.rows[seed as usize] as usize);
        let listed = on_crust(a).and_then(|_| on_crust(b)).and_then(|_| self.by_seeds.get(&[a, b]));
        let sides = sorted([a, b].map(|seed| self.regions[seed as usize]));
        if listed.is_some() || sides[0] == sides[1] {
            return listed.copied();
        }
        // The best guide is a facet between the same regions, on a ball of both seeds.
        let [ours, theirs] = [a, b].map(|seed| on_crust(seed).map_or([NO_BALL; 3], |seed| seed.balls));
        let near = ours.iter().chain(&theirs).filter(|&&ball| ball != NO_BALL).flat_map(|ball| {
            let is_shared = ours.contains(ball) && theirs.contains(ball);
            self.by_ball[*ball as usize].iter().map(move |&(between, patch)| (between != sides, !is_shared, patch))
        });
        Some(near.min().map_or(0, |(_, _, patch)| patch))
    }
}

#[cfg(test)]
mod tests {
    use super::reduced;

    #[test]
    fn a_ring_loses_its_repeats_and_spurs_wherever_it_starts() {
        let ring = [1, 1, 2, 7, 8, 7, 2, 3, 3, 4, 1];
        for start in 0..ring.len() {
            let turned = ring.iter().cycle().skip(start).take(ring.len()).copied();
            let mut corners = reduced(turned, &mut Vec::new()).to_vec();
            let first = corners.iter().position(|&corner| corner == 1).unwrap();
            corners.rotate_left(first);
            assert_eq!(corners, [1, 2, 3, 4], "from {start}");
        }
        assert!(reduced([1, 2, 1, 2, 2, 3, 2].into_iter(), &mut Vec::new()).len() < 3);
    }
}
