//! Compares the boundary of a mesh with the sample that it was made from, in both directions.

use rayon::prelude::*;

use super::cloud::Cloud;
use crate::Fault;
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

/// The first of the greatest, on any number of threads.
fn greatest(lengths: impl ParallelIterator<Item = (f64, Vector)>) -> (f64, Vector) {
    lengths.reduce(|| (0.0, Vector::zeros()), |a, b| if b.0 > a.0 { b } else { a })
}
