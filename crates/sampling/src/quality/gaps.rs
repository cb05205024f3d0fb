//! The gap at each site: how far the manifold reaches from it before another site is nearer.
//!
//! The site's tangent space stands in for the manifold, so the gap is the radius of its Voronoi cell in that flat: the
//! cell whose vertices are its star in the tangential complex. The cell is cut by the nearest sites, and then by the
//! site nearest to its farthest vertex until that is the site itself, which finds the far side of a hole of any size.

use delone_delaunay::cell::ConvexCell;
use delone_geom::kernel::{add_scaled, dot, with_simd};

use crate::Error;
use crate::survey::{MAX_DIMENSION, Survey, chord};
use crate::tangent::Frames;

/// The gaps in the survey's unit. One that is wider than the sample's diagonal is infinite.
pub(super) fn find(survey: &Survey<'_>, frames: &Frames) -> Result<Vec<f64>, Error> {
    match survey.dimension {
        1 => find_in::<1>(survey, frames),
        2 => find_in::<2>(survey, frames),
        3 => find_in::<3>(survey, frames),
        _ => find_in::<MAX_DIMENSION>(survey, frames),
    }
}

fn find_in<const K: usize>(survey: &Survey<'_>, frames: &Frames) -> Result<Vec<f64>, Error> {
    let (points, k, extent) = (survey.points(), survey.dimension, 2.0 * survey.diagonal);
    let scratch =
        || (survey.sites.index().search(), ConvexCell::<K>::new(k, extent), vec![0.0; points.dimension()], Vec::new());
    survey.map_sites("gaps", scratch, |(search, cell, vector, cutters), site| {
        let (p, axes) = (&points[site], || frames.frame(site).chunks_exact(points.dimension()));
        cell.reset(extent);
        cutters.clear();
        cutters.extend(search.start(p).nearest(4 << k).iter().map(|near| near.row));
        let mut done = 0;
        loop {
            with_simd(
                #[inline(always)]
                || {
                    for &other in cutters[done..].iter().filter(|&&other| other as usize != site) {
                        let (squared, mut normal) = (chord(p, &points[other as usize], vector), [0.0; K]);
                        normal.iter_mut().zip(axes()).for_each(|(x, axis)| *x = 2.0 * dot(axis, vector));
                        cell.clip(normal, squared, other);
                    }
                },
            );
            done = cutters.len();
            let vertices = (0..cell.vertex_count()).map(|vertex| cell.position(vertex).0);
            let vertices = vertices.map(|x| (dot(&x[..k], &x[..k]).sqrt(), x));
            let Some((radius, farthest)) = vertices.max_by(|a, b| a.0.total_cmp(&b.0)) else { return 0.0 };
            vector.copy_from_slice(p);
            farthest.iter().zip(axes()).for_each(|(&x, axis)| add_scaled(vector, x, axis));
            match search.start(vector).nearest(1).first() {
                Some(nearest) if !cutters.contains(&nearest.row) => cutters.push(nearest.row),
                _ => return if radius <= survey.diagonal { radius } else { f64::INFINITY },
            }
        }
    })
}
