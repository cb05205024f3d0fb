//! Measures the balls and the boundary of a mesh against the sample that they were made from.

use delone_spatial::Index;
use rayon::prelude::*;

use super::cloud::{Cloud, from_vectors};
use crate::Fault;
use crate::crust::Ball;
use crate::domain::Surface;
use crate::frame::Vector;
use crate::shape::centroid;

/// Returns the greatest distance from a point to the boundary, as a share of the diagonal.
pub(super) fn distances(cloud: &Cloud, boundary: &Surface, tolerance: f64, faults: &mut Vec<Fault>) -> f64 {
    let limit = tolerance * cloud.diagonal + 4.0 * cloud.frame.rounding();
    let points = (0..cloud.len() as u32).into_par_iter().with_min_len(1024).map(|point| cloud.position(point));
    let to_boundary = |point| boundary.nearest(point, f64::INFINITY).map_or(f64::INFINITY, |found| found.1.sqrt());
    let (length, place) = greatest(points.map(|point| (to_boundary(point), point)));
    let distance = length / cloud.diagonal;
    faults.extend((length > limit).then(|| Fault::TooFar { distance, tolerance, place: cloud.frame.place(place) }));

    // Between the points nothing is known of the surface but its feature size. Over a gap g it may leave a chord by
    // g² / (2 lfs), and by no more than g, as the nearest point is on it.
    let triangles = (0..boundary.triangles.len() as u32).into_par_iter().with_min_len(1024);
    let (length, place) = greatest(triangles.map_init(
        || cloud.index.search(),
        |search, triangle| {
            let middle = centroid(boundary.corners(triangle));
            let near = search.start(middle.as_slice()).nearest(1)[0];
            (near.distance * (near.distance / (2.0 * cloud.feature_sizes[near.row as usize])).min(1.0), middle)
        },
    ));
    let place = cloud.frame.place(place);
    faults.extend((length > limit).then_some(Fault::ThinSample {
        distance: length / cloud.diagonal,
        tolerance,
        place,
    }));
    distance
}

/// For each ball, whether no other covers either point where its normal leaves it.
pub(super) fn free_poles(balls: &[Ball], normals: &[Vector]) -> Vec<bool> {
    let steps = balls.iter().zip(normals).map(|(ball, normal)| (ball.centre, normal * ball.radius));
    let poles = from_vectors(steps.flat_map(|(centre, step)| [centre + step, centre - step]));
    let (index, mut are_free) = (Index::new(&poles), vec![true; balls.len()]);
    let mut search = index.search();
    for (at, ball) in balls.iter().enumerate() {
        let covered = search.start(ball.centre.as_slice()).within(ball.radius).iter();
        covered.map(|pole| pole.row as usize / 2).for_each(|other| are_free[other] &= other == at);
    }
    are_free
}

/// The first of the greatest, on any number of threads.
fn greatest(lengths: impl ParallelIterator<Item = (f64, Vector)>) -> (f64, Vector) {
    lengths.reduce(|| (0.0, Vector::zeros()), |a, b| if b.0 > a.0 { b } else { a })
}
