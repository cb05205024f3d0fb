//! The boundary of a complex: tidied until it is that of a manifold, and checked against the sample.
//!
//! Along the ragged edge of a sample, the simplices that are kept can touch at a vertex alone. Taking a few more away
//! there costs nothing that the sample vouches for.

use delone_complex::Complex;

use crate::Error;

/// Each round may uncover new pinches. Those that are left after this many stay as faults.
const ROUNDS: usize = 24;

/// A rim is that of the sample if at least one of this many of its vertices is beside a large empty ball. A hole
/// that a method left by failing has hardly any.
const EXPOSED_SHARE: usize = 3;

/// Removes simplices at the vertices whose links are neither spheres nor balls: all but the largest fan, or all. Then
/// removes the crumbs that have no vertex off the boundary.
pub(crate) fn trim(mut complex: Complex) -> Result<Complex, Error> {
    for _ in 0..ROUNDS {
        let mut is_kept = vec![true; complex.len()];
        for vertex in complex.manifold_faults_with_boundary()?.bad_links {
            let star: Vec<usize> = complex.star(vertex).collect();
            // A neighbour's turn may have mended this one.
            if star.iter().any(|&simplex| !is_kept[simplex]) {
                continue;
            }
            let link = star.iter().flat_map(|&simplex| complex.simplex(simplex)).filter(|&&other| other != vertex);
            let mut fans = Complex::new(complex.dimension() - 1, link.copied().collect())?.components();
            fans.sort_by_key(Vec::len);
            fans.truncate(fans.len().max(2) - 1);
            fans.into_iter().flatten().for_each(|at| is_kept[star[at]] = false);
        }
        if is_kept.iter().all(|&kept| kept) {
            let boundary = complex.boundary();
            let is_outer = |&at: &usize| complex.simplex(at).iter().all(|&row| boundary.star(row).next().is_some());
            let crumbs = complex.components().into_iter().filter(|simplices| simplices.iter().all(is_outer));
            crumbs.flatten().for_each(|at| is_kept[at] = false);
        }
        if is_kept.iter().all(|&kept| kept) {
            break;
        }
        let kept = complex.simplices().zip(is_kept).filter_map(|(simplex, kept)| kept.then_some(simplex));
        complex = Complex::from_rows(complex.dimension(), kept)?;
    }
    Ok(complex)
}

/// The vertices of each component of the boundary, ascending.
pub(crate) fn rims(complex: &Complex) -> Vec<Vec<u32>> {
    let boundary = complex.boundary();
    let vertices = |simplices: Vec<usize>| {
        let mut rows: Vec<u32> = simplices.into_iter().flat_map(|at| boundary.simplex(at)).copied().collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    };
    let mut rims: Vec<Vec<u32>> = boundary.components().into_iter().map(vertices).collect();
    rims.sort_unstable();
    rims
}

/// The rows of the rims where the sample does not end. `exposed` is ascending.
pub(crate) fn unfounded(complex: &Complex, exposed: &[u32]) -> Vec<u32> {
    let count = |rim: &[u32]| rim.iter().filter(|row| exposed.binary_search(row).is_ok()).count();
    rims(complex).into_iter().filter(|rim| count(rim) * EXPOSED_SHARE < rim.len()).flatten().collect()
}
