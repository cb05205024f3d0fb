//! The Voronoi diagram, as the Delaunay simplices with their centres and the directions of the unbounded edges.

use delone_delaunay::Status;
use delone_delaunay::diagram::exact_circumcentre;
use delone_geom::kernel::{dot, orthonormalise};
use delone_geom::{Cancelled, Control, Points, PrincipalAxes, Simplex};
use rayon::prelude::*;

use crate::flat::Flat;
use crate::section::{Vector, difference};
use crate::{BATCH, MAX_DIMENSION};

/// Above three dimensions the diagram is affordable with this many simplices for each point, within these bounds.
const SIMPLICES_PER_POINT: u64 = 300;
const SIMPLICES: [u64; 2] = [1 << 21, 1 << 25];

/// A simplex with a smaller volume than this, over the power of its longest edge, gets an exact centre.
const SLIVER: f64 = 1e-9;

/// In `across`, marks the number of an unbounded edge.
const RAY: u32 = 1 << 31;

#[derive(Debug, Clone)]
pub(crate) struct Dual {
    pub(crate) flat: Flat,
    simplices: Vec<u32>,
    /// For each corner of each simplex, what lies across the facet opposite it.
    across: Vec<u32>,
    centres: Vec<f64>,
    rays: Vec<Vector>,
    /// The simplices at each site.
    stars: Incidence,
    /// The sites that the projection on the flat made equal to another, and that other.
    pub(crate) merged: Vec<[u32; 2]>,
}

/// The other end of a Voronoi edge.
pub(crate) enum End<'a> {
    Centre(u32),
    Ray(&'a Vector),
}

impl Dual {
    /// `None` if the diagram is too large.
    pub(crate) fn new(flat: Flat, control: &Control) -> Result<Option<Self>, Cancelled> {
        let (points, d) = (&flat.points, flat.points.dimension());
        let mut options = delone_delaunay::Options::default().with_control(control.clone());
        if d > 3 {
            let limit = (SIMPLICES_PER_POINT * points.len() as u64).clamp(SIMPLICES[0], SIMPLICES[1]);
            options = options.with_simplex_limit(limit);
        }
        let triangulation = options.run(points);
        control.check()?;
        let Some(triangulation) = triangulation.ok().filter(|found| found.dimension() == d) else { return Ok(None) };

        let mut numbers = vec![0; triangulation.simplex_id_bound()];
        (0..).zip(triangulation.iter_simplices()).for_each(|(number, simplex)| numbers[simplex.id().index()] = number);
        let corners = triangulation.simplex_count() * (d + 1);
        let (mut simplices, mut across, mut hull) = (Vec::with_capacity(corners), Vec::with_capacity(corners), vec![]);
        for simplex in triangulation.iter_simplices() {
            simplices.extend(simplex.sites());
            for next in simplex.neighbours() {
                across.push(next.map_or(RAY | hull.len() as u32, |next| numbers[next.id().index()]));
                hull.extend(next.is_none().then_some(across.len() - 1));
            }
        }
        let merged = (0..points.len() as u32).filter_map(|site| match triangulation.status(site) {
            Status::Repeat(first) => Some([site, first]),
            _ => None,
        });
        let merged = merged.collect();
        drop(triangulation);

        let (stars, (centres, rays)) = rayon::join(
            || Incidence::new(points.len(), &simplices, d + 1),
            || (centres(points, &simplices), outward_normals(points, &simplices, &hull)),
        );
        control.check()?;
        Ok(Some(Self { flat, simplices, across, centres, rays, stars, merged }))
    }

    pub(crate) fn dimension(&self) -> usize {
        self.flat.points.dimension()
    }

    pub(crate) fn len(&self) -> usize {
        self.centres.len() / self.dimension()
    }

    pub(crate) fn star(&self, site: u32) -> &[u32] {
        self.stars.of(site)
    }

    pub(crate) fn simplex(&self, simplex: u32) -> &[u32] {
        &self.simplices[simplex as usize * (self.dimension() + 1)..][..=self.dimension()]
    }

    pub(crate) fn centre(&self, simplex: u32) -> &[f64] {
        &self.centres[simplex as usize * self.dimension()..][..self.dimension()]
    }

    /// Follows the edge that is dual to the facet opposite a corner.
    pub(crate) fn end(&self, simplex: u32, corner: usize) -> End<'_> {
        match self.across[simplex as usize * (self.dimension() + 1) + corner] {
            next if next & RAY == 0 => End::Centre(next),
            ray => End::Ray(&self.rays[(ray ^ RAY) as usize]),
        }
    }
}

/// For each site, the rows of a table of sites that hold it.
#[derive(Debug, Clone)]
pub(crate) struct Incidence {
    starts: Vec<usize>,
    rows: Vec<u32>,
}

impl Incidence {
    pub(crate) fn new(count: usize, table: &[u32], width: usize) -> Self {
        let (mut starts, mut rows) = (vec![0; count + 2], vec![0; table.len()]);
        table.iter().for_each(|&site| starts[site as usize + 2] += 1);
        (2..starts.len()).for_each(|site| starts[site] += starts[site - 1]);
        for (row, sites) in (0..).zip(table.chunks_exact(width)) {
            for &site in sites {
                rows[starts[site as usize + 1]] = row;
                starts[site as usize + 1] += 1;
            }
        }
        Self { starts, rows }
    }

    pub(crate) fn of(&self, site: u32) -> &[u32] {
        &self.rows[self.starts[site as usize]..self.starts[site as usize + 1]]
    }
}

fn centres(points: &Points<'_>, simplices: &[u32]) -> Vec<f64> {
    let d = points.dimension();
    let mut centres = vec![0.0; simplices.len() / (d + 1) * d];
    let work = centres.par_chunks_exact_mut(d).zip(simplices.par_chunks_exact(d + 1)).with_min_len(BATCH);
    work.for_each_init(Simplex::default, |simplex, (centre, sites)| {
        simplex.set(sites.iter().map(|&site| &points[site as usize]));
        let rounded = (simplex.relative_volume() > SLIVER).then(|| simplex.circumsphere()).flatten();
        let found = rounded.map(|sphere| sphere.centre).or_else(|| exact_circumcentre(&points.select(sites)));
        // A centre past the range of the numbers is taken to be at a corner, where it is no pole.
        let finite = found.as_deref().filter(|found| dot(found, found).is_finite());
        centre.copy_from_slice(finite.unwrap_or(&points[sites[0] as usize]));
    });
    centres
}

/// The unit normals of the facets opposite some corners. The centroid tells the inside, as a sliver's corner cannot.
fn outward_normals(points: &Points<'_>, simplices: &[u32], corners: &[usize]) -> Vec<Vector> {
    let d = points.dimension();
    let mut centred = points.as_flat().to_vec();
    PrincipalAxes::centre(&mut centred, d);
    let normal = |&corner: &usize| {
        let start = corner - corner % (d + 1);
        let mut facet = (start..=start + d).filter(|&at| at != corner).map(|at| simplices[at] as usize);
        let first = facet.next().unwrap_or_default();
        let (mut basis, mut normal) = ([0.0; MAX_DIMENSION * MAX_DIMENSION], [0.0; MAX_DIMENSION]);
        for (i, other) in facet.enumerate() {
            let (earlier, edge) = basis.split_at_mut(i * d);
            edge[..d].copy_from_slice(&difference(&points[other], &points[first])[..d]);
            orthonormalise(&mut edge[..d], earlier);
        }
        normal[..d].copy_from_slice(&centred[first * d..][..d]);
        orthonormalise(&mut normal[..d], &basis[..(d - 1) * d]);
        normal
    };
    corners.par_iter().with_min_len(BATCH).map(normal).collect()
}
