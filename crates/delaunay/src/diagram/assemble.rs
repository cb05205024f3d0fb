//! Turns the polytope into a diagram: merged vertices, facets, rays, and the sizes of the cells, all by input row.

use delone_geom::kernel::dot;
use delone_geom::mesh::{Faces, PolyhedralMesh};
use delone_geom::{Control, HalfSpace, Points};
use rayon::prelude::*;

use super::constraints::{Constraint, Label};
use super::dual::Lists;
use super::facets::{Base, Batch, Tracer};
use super::measure::Measure;
use super::merge::Merger;
use super::polytope::Polytope;
use super::rays::Rays;
use super::{Diagram, Error};
use crate::Triangulation;

/// The number of a ray, or of a vertex that was merged into another.
const NO_NUMBER: u32 = u32::MAX;

/// What the pyramids of a cell add up to.
#[derive(Debug, Clone)]
enum Body {
    Empty,
    Unbounded,
    Bounded(Measure),
}

/// The diagram of a triangulation that has a site, with at most `limit` vertices.
pub(super) fn diagram(
    triangulation: &Triangulation,
    walls: &[HalfSpace],
    limit: usize,
    control: &Control,
) -> Result<Diagram, Error> {
    let polytope = Polytope::new(triangulation, walls, limit, control)?;
    let seeds = Points::from_rows((0..triangulation.site_count() as u32).map(|row| triangulation.point(row)));
    let seeds = seeds.map_err(|_| Error::NoSites)?;
    let (stars, merger) = (polytope.stars(), Merger::new(&polytope));
    let is_flat = merger.flat_cells(&stars);
    let has_cell = |&site: &u32| !is_flat[site as usize] && !stars.of(site).is_empty();
    let mut rows: Vec<u32> =
        (0..is_flat.len() as u32).filter(has_cell).map(|site| polytope.constraints.rows[site as usize]).collect();
    if !is_flat.contains(&true) || rows.is_empty() {
        let leaders = merger.leaders(&stars);
        return assemble(polytope, stars, leaders, seeds, control);
    }

    // Without the sites of flat cells, their neighbours meet exactly. No cell shrinks, so none becomes flat.
    drop((merger, stars));
    drop(polytope);
    rows.sort_unstable();
    let weights: Vec<f64> = rows.iter().map(|&row| triangulation.weight(row)).collect();
    let rest =
        crate::Options::default().with_weights(weights).with_control(control.clone()).run(&seeds.select(&rows))?;
    let mut polytope = Polytope::new(&rest, walls, limit, control)?;
    polytope.constraints.rows.iter_mut().for_each(|row| *row = rows[*row as usize]);
    let stars = polytope.stars();
    let leaders = Merger::new(&polytope).leaders(&stars);
    assemble(polytope, stars, leaders, seeds, control)
}

/// The diagram of the rows of `seeds`, from the polytope of those among them that have cells.
fn assemble(
    polytope: Polytope,
    stars: Lists,
    leaders: Vec<u32>,
    seeds: Points<'_>,
    control: &Control,
) -> Result<Diagram, Error> {
    let (batches, bodies) = trace(&Tracer { polytope: &polytope, stars: &stars, leaders: &leaders }, control)?;
    let (vertices, numbers) = number_vertices(&polytope, &leaders)?;
    let (rays, is_bounded) = (Rays::new(&polytope, &leaders, &numbers), polytope.is_bounded());
    let Polytope { constraints, positions, dual, .. } = polytope;

    let (d, count) = (constraints.dimension, seeds.len());
    let (mut volumes, mut centroids, mut unbounded) = (vec![0.0; count], vec![0.0; count * d], vec![false; count]);
    for (body, row) in bodies.into_iter().zip(constraints.rows.iter().map(|&row| row as usize)) {
        match body {
            Body::Empty => {}
            Body::Unbounded => (volumes[row], unbounded[row]) = (f64::INFINITY, true),
            Body::Bounded(measure) => {
                volumes[row] = measure.true_volume(d);
                let (high, low) = (positions.high(measure.apex), positions.low(measure.apex));
                for (axis, centroid) in centroids[row * d..][..d].iter_mut().enumerate() {
                    *centroid = high[axis] + (low[axis] + measure.centre[axis] / measure.scale);
                }
            }
        }
    }
    drop((dual, positions, stars, leaders));

    let (mut faces, mut areas) =
        (Faces::default(), Vec::with_capacity(batches.iter().map(|batch| batch.facets.len()).sum()));
    for batch in batches {
        let mut corners = batch.corners.iter().map(|&corner| numbers[corner as usize]);
        for facet in batch.facets {
            let points = corners.by_ref().take(facet.corners as usize).filter(|&number| number != NO_NUMBER);
            faces.push(points, constraints.rows[facet.owner as usize], constraints.public(facet.across));
            areas.push(facet.area);
        }
    }
    let points = |coordinates| Points::from_vec(coordinates, d).map_err(|_| Error::Overflow);
    let lines = points(constraints.gauges.iter().flat_map(|gauge| gauge.given.normal()).copied().collect())?;
    let mesh = PolyhedralMesh::new(vertices, faces, seeds, volumes)?;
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
