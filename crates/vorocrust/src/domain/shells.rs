//! Shells: the closed surfaces that the sides of the faces form, each facing one volume.
//!
//! Faces are sorted exactly round each edge (in the plane, round each vertex), and the two sides that face one wedge are
//! joined. Each connected piece of the input then has one outer shell, and a wall for each volume that it encloses.

use std::cmp::Ordering;

use delone_geom::Partition;
use delone_predicates::Sign;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::exact::{shadow, side_of, turn};
use super::{Surface, ray};
use crate::frame::Vector;
use crate::shape::{centroid, cone_volume, measure};

/// A face on an edge: its side that looks on to the next face, as twice its number plus 1 for the back, and its corner
/// off the edge.
type Page = (u32, Vector);

/// The volumes that the input encloses, in no useful order. They count from 1, and 0 is the unbounded one.
pub(super) struct Enclosures {
    /// For each face, the volume in front and the one behind.
    pub(super) sides: Vec<[u32; 2]>,
    /// The same, but 0 where the face is not on the wall that goes round that volume.
    pub(super) walls: Vec<[u32; 2]>,
    pub(super) count: usize,
}

pub(super) fn enclosures(surface: &Surface, dimension: usize) -> Enclosures {
    let face_count = surface.triangles.len();
    let (mut shells, mut pieces) = (Partition::new(2 * face_count), Partition::new(face_count));
    let bind = |pages: &[Page]| {
        for (page, next) in pages.iter().zip(pages.iter().cycle().skip(1)) {
            shells.join(page.0, next.0 ^ 1);
            pieces.join(page.0 / 2, next.0 / 2);
        }
    };
    if dimension == 2 {
        round_vertices(surface, bind)
    } else {
        round_edges(surface, bind)
    }
    let ((shell_of, shell_count), (piece_of, piece_count)) = (shells.into_labels(), pieces.into_labels());
    let shells_of = |face: usize| [0, 1].map(|side| shell_of[2 * face + side] as usize);

    // The middle of a piece's largest face is well clear of the vertices that it may share with other pieces.
    let mut probes = vec![(-1.0, Vector::zeros()); piece_count];
    for (face, &piece) in (0..).zip(&piece_of) {
        let corners = surface.corners(face);
        let size = measure(corners);
        if size > probes[piece as usize].0 {
            probes[piece as usize] = (size, centroid(corners));
        }
    }
    let mut volumes = vec![0.0; shell_count];
    for face in 0..face_count {
        let cone = cone_volume(dimension, probes[piece_of[face] as usize].1, surface.corners(face as u32));
        let [front, back] = shells_of(face);
        volumes[front] -= cone;
        volumes[back] += cone;
    }
    // An outer shell has minus the volume of all the walls of its piece.
    let mut outer = vec![usize::MAX; piece_count];
    for (face, &piece) in piece_of.iter().enumerate() {
        for shell in shells_of(face) {
            if volumes.get(outer[piece as usize]).is_none_or(|&least| volumes[shell] < least) {
                outer[piece as usize] = shell;
            }
        }
    }
    let wall = |face: usize, shell: usize| if shell == outer[piece_of[face] as usize] { 0 } else { shell as u32 + 1 };
    let walls: Vec<[u32; 2]> = (0..face_count).map(|face| shells_of(face).map(|shell| wall(face, shell))).collect();

    // A piece lies in the least of the walls that a ray from it passes an odd number of times.
    let innermost = |(piece, probe): (usize, &(f64, Vector))| {
        let mut passed = Vec::new();
        ray::cast(surface, dimension, probe.1, |face| {
            if piece_of[face as usize] as usize != piece {
                passed.extend(walls[face as usize].into_iter().filter(|&wall| wall != 0));
            }
        });
        passed.sort_unstable();
        let around = passed.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]);
        around.min_by(|&a, &b| volumes[a as usize - 1].total_cmp(&volumes[b as usize - 1])).unwrap_or(0)
    };
    let around: Vec<u32> = probes.par_iter().enumerate().with_min_len(64).map(innermost).collect();
    let sides = (walls.iter().zip(&piece_of))
        .map(|(walls, &piece)| walls.map(|wall| if wall == 0 { around[piece as usize] } else { wall }))
        .collect();
    Enclosures { sides, walls, count: shell_count }
}

fn round_edges(surface: &Surface, mut bind: impl FnMut(&[Page])) {
    let mut pages = Vec::new();
    for (edge, ends) in (0..).zip(&surface.edges.ends) {
        pages.clear();
        pages.extend(surface.edges.sides(edge).iter().map(|side| {
            let (face, corners) = (side.triangle(), surface.triangles[side.triangle() as usize]);
            let apex = surface.vertices[corners[(side.corner() + 2) % 3] as usize];
            (2 * face + u32::from(corners[side.corner()] != ends[0]), apex)
        }));
        let [from, to] = ends.map(|end| surface.vertices[end as usize]);
        sort_round(&mut pages, |p, q| side_of([from, to, p], q));
        bind(&pages);
    }
}

fn round_vertices(surface: &Surface, mut bind: impl FnMut(&[Page])) {
    let mut books = vec![SmallVec::<[Page; 2]>::new(); surface.vertices.len()];
    for (face, &[from, to, _]) in (0..).zip(&surface.triangles) {
        books[from as usize].push((2 * face + 1, surface.vertices[to as usize]));
        books[to as usize].push((2 * face, surface.vertices[from as usize]));
    }
    for (pages, &vertex) in books.iter_mut().zip(&surface.vertices) {
        sort_round(pages, |p, q| turn(shadow(vertex, 2), shadow(p, 2), shadow(q, 2)));
        bind(pages);
    }
}

/// Sorts by the angle from the first page. No two have the same angle, since none overlap.
fn sort_round(pages: &mut [Page], turn: impl Fn(Vector, Vector) -> Sign) {
    if let [(_, first), others @ ..] = pages {
        others.sort_by(|&(_, p), &(_, q)| match turn(*first, q).cmp(&turn(*first, p)) {
            Ordering::Equal => Sign::Zero.cmp(&turn(p, q)),
            by_half => by_half,
        });
    }
}
