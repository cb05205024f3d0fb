//! Adaptive subdivision of patches, by the rules of Loop, "Smooth subdivision surfaces based on triangles" (Abdelkader,
//! "Adaptive sampling for geometric approximation", 6.2.2).
//!
//! Invariant: a corner does not move, and a crease is smoothed as a curve, by its own vertices alone. So straight creases
//! stay straight, patches that are flat with their rims stay in their planes, and no patch is pulled by another.

use delone_geom::Control;

use super::soup::{Face, Soup};
use super::{Edges, Surface};
use crate::Error;
use crate::frame::Vector;
use crate::shape::area_vector;
use crate::strata::{Angle, Creases, Features};

/// The paper's number of rounds.
const ROUNDS: usize = 6;

/// A turn below this, in degrees, is smooth enough.
const GENTLE: f64 = 5.0;

/// No further round is begun with more faces than this, since each may make four times as many.
const ENOUGH_FACES: usize = 1 << 20;

/// For each face, whether the side from each corner to the next is on a crease.
type Sharp = Vec<[bool; 3]>;

/// The sum of the vertices that pull on one, and their number.
#[derive(Clone, Copy, Default)]
struct Pull {
    sum: Vector,
    count: u32,
}

impl Soup {
    /// `surface` has the faces as they are now, and `groups` the group of each.
    pub(super) fn smooth(
        &mut self,
        surface: &Surface,
        groups: &[u32],
        angle: Angle,
        control: &Control,
    ) -> Result<(), Error> {
        let (mut sharp, is_corner) = self.features(surface, groups, angle);
        let stage = control.stage("smoothing", ROUNDS);
        for _ in 0..ROUNDS {
            if !self.subdivide(&mut sharp, &is_corner) || self.faces.len() > ENOUGH_FACES {
                break;
            }
            stage.advance(1)?;
        }
        Ok(())
    }

    fn features(&self, surface: &Surface, groups: &[u32], angle: Angle) -> (Sharp, Vec<bool>) {
        let edges = &surface.edges;
        let (is_sharp, mut is_corner) = if self.frame.dimension == 2 {
            (edges.ends.iter().map(|ends| ends[0] != ends[1]).collect(), surface.changes_of_group(groups))
        } else {
            let Features { is_sharp, is_corner, .. } = Features::new(surface, groups, angle, f64::INFINITY);
            (is_sharp, is_corner)
        };
        let creases = Vec::from_iter((0..).zip(edges.ends.iter().copied()).filter(|edge| is_sharp[edge.0 as usize]));
        for corner in Creases::new(&surface.vertices, &creases, is_corner.clone(), angle).corners {
            is_corner[corner.vertex as usize] = true;
        }
        (edges.of_triangle.iter().map(|sides| sides.map(|edge| is_sharp[edge as usize])).collect(), is_corner)
    }

    /// One round. Returns whether anything was left to do.
    fn subdivide(&mut self, sharp: &mut Sharp, is_corner: &[bool]) -> bool {
        let edges = Edges::new(&self.triangles());
        let is_sharp = |edge: u32| sharp[edges.sides(edge)[0].triangle() as usize][edges.sides(edge)[0].corner()];
        let is_corner = |vertex: u32| is_corner.get(vertex as usize) == Some(&true);
        let real = || (0..).zip(&edges.ends).filter(|(_, ends)| ends[0] != ends[1]);
        let point = |vertex: u32| self.vertices[vertex as usize];
        let apexes = |edge: u32| {
            [0, 1]
                .map(|i| edges.sides(edge)[i])
                .map(|side| self.corners(&self.faces[side.triangle() as usize])[(side.corner() + 2) % 3])
        };

        // For each vertex, the pull of its neighbours across a patch, and of those along a crease.
        let mut pulls = vec![[Pull::default(); 2]; self.vertices.len()];
        for (edge, &[a, b]) in real() {
            for (own, other) in [(a, b), (b, a)] {
                let pull = &mut pulls[own as usize][usize::from(is_sharp(edge))];
                *pull = Pull { sum: pull.sum + (point(other) - point(own)), count: pull.count + 1 };
            }
        }
        let is_bent = |a: Vector, b: Vector| a.dot(&b) < GENTLE.to_radians().cos() * a.norm() * b.norm();
        let mut is_split = vec![false; edges.ends.len()];
        for (edge, &[a, b]) in real() {
            if is_sharp(edge) {
                let turns_at = |own: u32, other: u32| {
                    let step = point(other) - point(own);
                    !is_corner(own) && is_bent(step, step - pulls[own as usize][1].sum)
                };
                is_split[edge as usize] |= turns_at(a, b) || turns_at(b, a);
            } else if let [p, q] = apexes(edge)
                && is_bent(area_vector([point(a), point(b), p]), area_vector([point(b), point(a), q]))
            {
                let around = edges.sides(edge).iter().flat_map(|side| edges.of_triangle[side.triangle() as usize]);
                around.for_each(|edge| is_split[edge as usize] = true);
            }
        }

        let (mut vertices, mut middles) = (self.vertices.clone(), vec![None; edges.ends.len()]);
        for (edge, &[a, b]) in real().filter(|edge| is_split[edge.0 as usize]) {
            let middle = (point(a) + point(b)) / 2.0;
            middles[edge as usize] = Some(vertices.len() as u32);
            vertices.push(if is_sharp(edge) {
                middle
            } else {
                middle + apexes(edge).iter().map(|p| p - middle).sum::<Vector>() / 8.0
            });
            for end in [a, b].into_iter().filter(|&end| !is_corner(end)) {
                vertices[end as usize] = point(end) + shift(pulls[end as usize]);
            }
        }
        let is_finer = vertices.len() > self.vertices.len();
        self.vertices = vertices;
        let mut parts = Vec::new();
        for ((face, sharp), sides) in self.faces.iter().zip(&*sharp).zip(&edges.of_triangle) {
            self.split(*face, *sharp, sides.map(|edge| middles[edge as usize]), &mut parts);
        }
        (self.faces, *sharp) = parts.into_iter().unzip();
        is_finer
    }

    /// Cuts a face at the new vertices on its sides.
    fn split(&self, face: Face, sharp: [bool; 3], middles: [Option<u32>; 3], parts: &mut Vec<(Face, [bool; 3])>) {
        let part = |corners| Face { corners, ..face };
        let length = |side: usize| (self.corners(&face)[side] - self.corners(&face)[(side + 1) % 3]).norm_squared();
        let split_sides = (0..3).filter_map(|side| Some((side, middles[side]?)));
        let Some((side, middle)) = split_sides.max_by(|a, b| length(a.0).total_cmp(&length(b.0))) else {
            return parts.push((face, sharp));
        };
        let [i, j, k] = [0, 1, 2].map(|step| (side + step) % 3);
        let [a, b, c] = [i, j, k].map(|corner| face.corners[corner]);
        if self.frame.dimension == 2 {
            let [from, to, _] = face.corners;
            parts.extend([[from, middle, middle], [middle, to, to]].map(|corners| (part(corners), sharp)));
        } else if let (Some(second), Some(third)) = (middles[j], middles[k]) {
            parts.extend([
                (part([a, middle, third]), [sharp[i], false, sharp[k]]),
                (part([middle, b, second]), [sharp[i], sharp[j], false]),
                (part([third, second, c]), [false, sharp[j], sharp[k]]),
                (part([middle, second, third]), [false; 3]),
            ]);
        } else {
            self.split(part([a, middle, c]), [sharp[i], false, sharp[k]], [None, None, middles[k]], parts);
            self.split(part([middle, b, c]), [sharp[i], sharp[j], false], [None, middles[j], None], parts);
        }
    }
}

/// How far a vertex that is no corner moves.
fn shift([across, along]: [Pull; 2]) -> Vector {
    if along.count > 0 {
        return along.sum / 8.0;
    }
    let valence = f64::from(across.count);
    across.sum * (0.625 - (0.375 + 0.25 * (std::f64::consts::TAU / valence).cos()).powi(2)) / valence
}
