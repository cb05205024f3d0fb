//! The test for a closed manifold: two simplices on each ridge, and a sphere for the link of each vertex.
//!
//! A link that is closed and connected through its own ridges is a circle in dimension 1. In dimension 2 it is a
//! surface, perhaps with some vertices identified, and it is a sphere exactly if its Euler characteristic is 2, since
//! each identification lowers that. Above, the link of every face is tested for the homology of a sphere, which is the
//! definition of a homology manifold.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use crate::field::Field;
use crate::incidence::Corner;
use crate::{Complex, Error, with_width};

/// What the links were tested for, and so what the absence of faults proves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkTest {
    /// Every link is a sphere: the complex is a closed combinatorial manifold. This is the test up to dimension 3.
    Sphere,
    /// The link of every face has the homology of a sphere over Z/2 and Z/3: the complex is a closed homology
    /// manifold over those fields. This is the test from dimension 4.
    HomologySphere,
}

/// Where a complex fails to be a manifold. Ridges and lists are in ascending order of the caller's labels.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ManifoldFaults {
    /// The ridges that are in one simplex only.
    pub open_ridges: Vec<Vec<u32>>,
    /// The ridges that are in more than two simplices.
    pub branching_ridges: Vec<Vec<u32>>,
    /// The vertices whose links fail the test. The vertices of the ridges above are among them.
    pub bad_links: Vec<u32>,
    /// What the links were tested for.
    pub link_test: LinkTest,
}

impl ManifoldFaults {
    /// Whether nothing is at fault.
    pub fn is_empty(&self) -> bool {
        self.bad_links.is_empty()
    }
}

impl Complex {
    /// Tests for a closed manifold, and lists the places that fail. The empty complex has no faults.
    ///
    /// ```
    /// # use delone_complex::Complex;
    /// let figure_eight = Complex::from_rows(1, [[0, 1], [1, 9], [9, 0], [9, 3], [3, 4], [4, 9]])?;
    /// assert_eq!(figure_eight.manifold_faults().bad_links, [9]);
    /// # Ok::<(), delone_complex::Error>(())
    /// ```
    pub fn manifold_faults(&self) -> ManifoldFaults {
        self.faults_with(self.bad_links(0))
    }

    /// Tests for a manifold with a boundary, which may be empty: a link may also be a ball. No open ridge is listed.
    ///
    /// A link is a ball exactly if a cone on its boundary closes it to a sphere. So one more vertex is joined to the
    /// whole boundary, and the others take the test of [`manifold_faults`](Self::manifold_faults).
    ///
    /// ```
    /// # use delone_complex::Complex;
    /// let bow_tie = Complex::from_rows(2, [[0, 1, 2], [0, 2, 3], [3, 4, 5]])?;
    /// assert_eq!(bow_tie.manifold_faults_with_boundary()?.bad_links, [3]);
    /// # Ok::<(), delone_complex::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the simplices and the open ridges together are more than [`MAX_LEN`](Self::MAX_LEN).
    pub fn manifold_faults_with_boundary(&self) -> Result<ManifoldFaults, Error> {
        let (apex, mut bad_links) = (self.vertex_count() as u32, Vec::new());
        if self.dimension() > 0 {
            let rows = (0..self.len()).flat_map(|simplex| self.incidence.row(simplex as _)).copied();
            let cones = self.adjacency.open.iter().flat_map(|&side| self.incidence.side(side).chain([apex]));
            let bad = Self::new(self.dimension(), rows.chain(cones).collect())?.bad_links(0);
            bad_links
                .extend(bad.into_iter().filter(|&vertex| vertex != apex).map(|vertex| self.numbering.label(vertex)));
            bad_links.sort_unstable();
        }
        Ok(ManifoldFaults { open_ridges: Vec::new(), ..self.faults_with(bad_links) })
    }

    fn faults_with(&self, bad_links: Vec<u32>) -> ManifoldFaults {
        let ridges = |sides: &[Corner]| self.labelled(sides.iter().map(|&side| self.incidence.side(side)));
        ManifoldFaults {
            open_ridges: ridges(&self.adjacency.open),
            branching_ridges: ridges(&self.adjacency.branching),
            bad_links,
            link_test: if self.dimension() <= 3 { LinkTest::Sphere } else { LinkTest::HomologySphere },
        }
    }

    /// Labels of vertices with bad links. They include those of each face with a bad link and no label below `least`.
    fn bad_links(&self, least: u32) -> Vec<u32> {
        let bad = self.broken_stars();
        let mut labels: Vec<u32> = self.numbering.labels.iter().zip(&bad).filter(|x| *x.1).map(|x| *x.0).collect();
        if self.dimension() >= 4 {
            let blocks = self.incidence.vertex_blocks().flat_map_iter(|vertices| {
                let vertices = vertices.filter(|&vertex| self.numbering.label(vertex) >= least);
                vertices.flat_map(|vertex| self.bad_faces_from(vertex, &bad))
            });
            labels.par_extend(blocks);
        }
        labels.sort_unstable();
        labels.dedup();
        labels
    }

    /// The labels of the faces with bad links in which `vertex` has the least label. That rule visits each face once.
    fn bad_faces_from(&self, vertex: u32, known: &[bool]) -> Vec<u32> {
        let label = self.numbering.label(vertex);
        let mut around = self.incidence.star(vertex).flat_map(|corner| self.incidence.row(corner.simplex()));
        if around.all(|&other| known[other as usize] || self.numbering.label(other) < label) {
            return Vec::new();
        }
        let link = self.link(label);
        let mut labels = link.bad_links(label);
        if !known[vertex as usize] {
            // The link is connected, as the star is not broken.
            if !(labels.is_empty() && link.has_spherical_homology()) {
                labels.push(label);
            }
        }
        labels
    }

    /// For a connected complex, over Z/2 and Z/3.
    fn has_spherical_homology(&self) -> bool {
        let is_spherical = |betti_numbers: &[usize]| {
            betti_numbers[1..].split_last().is_some_and(|(&top, rest)| top == 1 && rest.iter().all(|&b| b == 0))
        };
        let odd = self.homology(Field::THREE);
        is_spherical(&odd.betti_numbers) && (odd.any_field || is_spherical(&self.homology(Field::TWO).betti_numbers))
    }

    /// Marks the vertices whose links are not closed, not connected through ridges, or surfaces other than a sphere.
    fn broken_stars(&self) -> Vec<bool> {
        let mut bad = vec![false; self.vertex_count()];
        if self.dimension() >= 2 {
            let corners = if self.dimension() == 2 { 0 } else { self.len() * self.incidence.width };
            let seen: Vec<_> = (0..corners).map(|_| AtomicBool::new(false)).collect();
            let blocks = self.incidence.vertex_blocks().flat_map_iter(|vertices| {
                let (mut queue, seen) = (Vec::new(), &seen);
                vertices.filter(move |&vertex| {
                    let width = self.incidence.width;
                    with_width!(width = width => !self.star_is_connected(vertex, width, seen, &mut queue))
                })
            });
            blocks.collect::<Vec<_>>().into_iter().for_each(|vertex| bad[vertex as usize] = true);
        }
        for &side in self.adjacency.open.iter().chain(&self.adjacency.branching) {
            self.incidence.side(side).for_each(|vertex| bad[vertex as usize] = true);
        }
        if self.dimension() == 3 {
            // A closed surface with f triangles has 3f/2 edges, so a sphere has 2 + f/2 vertices.
            let mut degrees = vec![0; bad.len()];
            self.face_table(1).iter().flatten().for_each(|&vertex| degrees[vertex as usize] += 1);
            for (vertex, degree) in degrees.into_iter().enumerate() {
                bad[vertex] |= 2 * degree != 4 + self.incidence.star(vertex as u32).len();
            }
        }
        bad
    }

    /// Whether a walk through the ridges at a vertex reaches its whole star. The answer matters only if each of those
    /// ridges has two sides. A corner belongs to one vertex, so no other walk touches the same marks in `seen`.
    #[inline(always)]
    fn star_is_connected(&self, vertex: u32, width: usize, seen: &[AtomicBool], queue: &mut Vec<Corner>) -> bool {
        let mut star = self.incidence.star(vertex);
        let size = star.len();
        let Some(start) = star.next() else { return true };
        // The corner at the same vertex beyond a side, and the side through which it is entered.
        let cross = |corner: Corner, position: usize| {
            let entry = Corner(self.adjacency.around(corner.simplex(), width)[position]);
            let in_ridge = corner.position() - usize::from(corner.position() > position);
            (Corner::new(entry.simplex(), in_ridge + usize::from(in_ridge >= entry.position())), entry.position())
        };
        if width == 3 {
            // Triangles leave no choice of way: the positions of the vertex, the entry and the exit add up to 3.
            let (mut corner, mut entry) = (start, (start.position() + 1) % 3);
            for _ in 1..size {
                (corner, entry) = cross(corner, 3 - corner.position() - entry);
                if corner == start {
                    return false;
                }
            }
            return true;
        }
        queue.resize(size + 1, start);
        queue[0] = start;
        seen[start.index(width)].store(true, Relaxed);
        let (mut done, mut reached) = (0, 1);
        while done < reached && reached < size {
            let corner = queue[done];
            done += 1;
            for i in 0..width - 1 {
                let (next, _) = cross(corner, i + usize::from(i >= corner.position()));
                // Written without a branch, which could not be predicted.
                let mark = &seen[next.index(width)];
                queue[reached] = next;
                reached += usize::from(!mark.load(Relaxed));
                mark.store(true, Relaxed);
            }
        }
        reached == size
    }
}
