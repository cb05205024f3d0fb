//! Turns the polytope into a diagram: merged vertices, facets, rays, and the sizes of the cells, all by input row.

use delone_geom::kernel::dot;
use delone_geom::mesh::{Faces, PolyhedralMesh};
use delone_geom::{Control, Points};
use rayon::prelude::*;

use super::constraints::{Constraint, Label};
use super::facets::{Base, Batch, Tracer};
use super::measure::Measure;
use super::polytope::Polytope;
use super::rays::Rays;
use super::{Diagram, Error, flat_cells, merge};

/// The number of a ray, or of a vertex that was merged into another.
const NO_NUMBER: u32 = u32::MAX;

/// What the pyramids of a cell add up to.
#[derive(Debug, Clone)]
enum Body {
    Empty,
    Unbounded,
    Bounded(Measure),
}

pub(super) fn assemble(polytope: Polytope, control: &Control) -> Result<Diagram, Error> {
    let stars = polytope.stars();
    let leaders = merge::leaders(&polytope, &stars);
    let (mut batches, bodies) = trace(&Tracer { polytope: &polytope, stars: &stars, leaders: &leaders }, control)?;
    let (d, sites) = (polytope.constraints.dimension, polytope.constraints.infinity());
    let heirs = flat_cells::dissolve(&mut batches, sites);
    let (vertices, numbers) = number_vertices(&polytope, &leaders)?;
    let rays = Rays::new(&polytope, &leaders, &numbers);
    let is_bounded = polytope.is_bounded();

    let Polytope { constraints, positions, dual, .. } = polytope;
    let row = |site: Label| constraints.rows[site as usize] as usize;
    let (mut seeds, mut centroids) = (vec![0.0; sites as usize * d], vec![0.0; sites as usize * d]);
    let (mut volumes, mut unbounded) = (vec![0.0; sites as usize], vec![false; sites as usize]);
    for (site, body) in (0..).zip(&bodies) {
        seeds[row(site) * d..][..d].copy_from_slice(constraints.site(site).0);
        match body {
            Body::Empty => {}
            Body::Unbounded => (volumes[row(site)], unbounded[row(site)]) = (f64::INFINITY, true),
            Body::Bounded(measure) => {
                volumes[row(site)] = measure.true_volume(d);
                let (high, low) = (positions.high(measure.apex), positions.low(measure.apex));
                for (axis, centroid) in centroids[row(site) * d..][..d].iter_mut().enumerate() {
                    *centroid = high[axis] + (low[axis] + measure.centre[axis] / measure.scale);
                }
            }
        }
    }
    for (site, heir) in heirs {
        let volume = std::mem::take(&mut volumes[row(site)]);
        volumes[row(heir)] += volume;
    }

    // With one site and no wall, the cell is the whole space: the only one that is not empty and has no facet.
    let is_one_cell = dual.width == 1;
    drop((dual, positions, stars, leaders, bodies));

    let (mut faces, mut areas, mut has_facet) = (Faces::default(), Vec::new(), vec![is_one_cell; sites as usize]);
    for batch in batches {
        for facet in batch.facets.into_iter().filter(|facet| !facet.corners.is_empty()) {
            let corners = batch.corners[facet.corners].iter().map(|&corner| numbers[corner as usize]);
            let (owner, across) = (row(facet.owner) as u32, constraints.public(facet.across));
            faces.push(corners.filter(|&number| number != NO_NUMBER), owner, across);
            areas.push(facet.area);
            [facet.owner, facet.across]
                .into_iter()
                .filter(|&label| label < sites)
                .for_each(|site| has_facet[site as usize] = true);
        }
    }
    for site in (0..sites).filter(|&site| !has_facet[site as usize]) {
        (volumes[row(site)], unbounded[row(site)]) = (0.0, false);
    }
    let points = |coordinates| Points::from_vec(coordinates, d).map_err(|_| Error::Overflow);
    let lines = points(constraints.gauges.iter().flat_map(|gauge| gauge.given.normal()).copied().collect())?;
    let mesh = PolyhedralMesh::new(vertices, faces, points(seeds)?, volumes)?;
    Ok(Diagram { mesh, areas, centroids: points(centroids)?, unbounded, is_bounded, rays, lines })
}

/// Traces the facets in parallel, and adds each bounded one to its two cells in an order that no thread affects.
fn trace(tracer: &Tracer<'_>, control: &Control) -> Result<(Vec<Batch>, Vec<Body>), Error> {
    /// A round's bases are held until it ends, so it is kept to about what the cache holds.
    const BATCHES_IN_ROUND: usize = 32;
    const VERTICES_IN_BATCH: usize = 1024;
    let Polytope { constraints, positions, dual, .. } = tracer.polytope;
    let sites = constraints.infinity();
    let body = |site: Label| match tracer.stars.of(site) {
        [] => Body::Empty,
        star if constraints.gauges.is_empty()
            && star.iter().all(|&vertex| positions.is_point(tracer.leaders[vertex as usize])) =>
        {
            Body::Bounded(Measure::empty(positions, star))
        }
        _ => Body::Unbounded,
    };
    let mut bodies: Vec<Body> = (0..sites).into_par_iter().with_min_len(256).map(body).collect();

    let stage = control.stage("cells", sites as usize);
    let step = (VERTICES_IN_BATCH * sites as usize / dual.len()).clamp(1, VERTICES_IN_BATCH);
    let starts: Vec<Label> = (0..sites).step_by(step).collect();
    let (mut batches, mut pending) = (Vec::with_capacity(starts.len()), Vec::new());
    let mut add = |bases: Vec<Vec<Base>>| {
        bases.iter().flatten().for_each(|base| add_pyramids(tracer.polytope, base, &mut bodies))
    };
    for round in starts.chunks(BATCHES_IN_ROUND) {
        let trace = |&start: &Label| {
            let run = start..sites.min(start + step as Label);
            stage.advance(run.len()).map(|()| tracer.trace(run))
        };
        let ((), traced) = rayon::join(
            || add(std::mem::take(&mut pending)),
            || round.par_iter().map(trace).collect::<Result<Vec<_>, _>>(),
        );
        for (batch, bases) in traced? {
            batches.push(batch);
            pending.push(bases);
        }
    }
    add(pending);
    for body in &mut bodies {
        if let Body::Bounded(measure) = body {
            measure.finish();
        }
    }
    Ok((batches, bodies))
}

fn add_pyramids(Polytope { constraints, positions, .. }: &Polytope, base: &Base, bodies: &mut [Body]) {
    for label in base.labels {
        if let Some(Body::Bounded(cell)) = bodies.get_mut(label as usize) {
            let offset = cell.offset_of(positions, base.measure.apex);
            cell.add_pyramid(constraints.dimension, &base.measure, &offset, dot(&base.normal, &offset).abs());
        }
    }
}

/// The merged points, and each vertex's row among them. Those on a side of a box are put exactly on it.
fn number_vertices(polytope: &Polytope, leaders: &[u32]) -> Result<(Points<'static>, Vec<u32>), Error> {
    let Polytope { constraints, dual, positions, .. } = polytope;
    let d = constraints.dimension;
    let (mut coordinates, mut numbers) = (Vec::with_capacity(dual.len() * d), vec![NO_NUMBER; dual.len()]);
    let points = polytope.live().filter(|&vertex| positions.is_point(vertex) && leaders[vertex as usize] == vertex);
    for (number, vertex) in (0..).zip(points) {
        numbers[vertex as usize] = number;
        coordinates.extend(positions.high(vertex).iter().map(|x| x + 0.0));
    }
    coordinates.shrink_to_fit();
    for vertex in polytope.live() {
        for &label in dual.labels(vertex).iter().rev().take_while(|&&label| label > constraints.infinity()) {
            let number = numbers[leaders[vertex as usize] as usize];
            if let Constraint::Wall(wall) = constraints.get(label)
                && let Some(axis) = wall.axis.filter(|_| number != NO_NUMBER)
            {
                coordinates[number as usize * d + axis] = wall.offset / wall.normal[axis] + 0.0;
            }
        }
    }
    Ok((Points::from_vec(coordinates, d).map_err(|_| Error::Overflow)?, numbers))
}
