//! The predicates for a simplex whose number of vertices `N`, from 2 to 7, is known at compile time.
//!
//! They give the answers of their namesakes at the crate's root, but are unrolled and inlined into the caller. The
//! vertices come from a closure, called with 0 to `N - 1`, so that nothing is copied unless the filter fails.
//!
//! ```
//! use delone_predicates::{Sign, Site, fixed};
//!
//! let triangle = [[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]];
//! assert_eq!(fixed::orientation::<3>(|i| &triangle[i]), Sign::Positive);
//! assert_eq!(fixed::separating_facet::<3>(|i| &triangle[i], &[3.0, 3.0]), Some(0));
//!
//! let site = |i: usize| Site::new(&triangle[i], 0.0);
//! assert!(fixed::in_conflict::<3>(site, Site::new(&[3.0, 3.0], 0.0), |i| i as u32));
//! ```

use std::array::from_fn;

use crate::cofactors::{Cofactors, Rounded};
use crate::orientation::{Edges, eliminated_orientation, first_separating};
use crate::power::{Lifted, break_tie, eliminated_power_test};
use crate::{Sign, Site};

/// [`orientation`](crate::orientation()) of `N` points.
#[inline(always)]
pub fn orientation<'a, const N: usize>(point: impl Fn(usize) -> &'a [f64]) -> Sign {
    let rounded = Cofactors::<N>::new(&point, point(0), |x| x).orientation(0);
    rounded.sign().unwrap_or_else(|| settle_orientation::<N>(&from_fn(point), rounded))
}

#[cold]
fn settle_orientation<const N: usize>(points: &[&[f64]; N], rounded: Rounded) -> Sign {
    match rounded.estimate().or_else(|| Cofactors::<N>::rescaled_orientation(points)) {
        Some(estimate) => estimate.or_exactly(|| Edges::new(points)),
        None => eliminated_orientation(points),
    }
}

/// [`separating_facet`](crate::separating_facet()) of `N` points.
#[inline(always)]
pub fn separating_facet<'a, const N: usize>(point: impl Fn(usize) -> &'a [f64], query: &'a [f64]) -> Option<usize> {
    let cofactors = Cofactors::<N>::new(&point, query, |x| x);
    // The most negative barycentric coordinate, which makes for short walks.
    let (least, rounded) = cofactors.least();
    match rounded.sign() {
        Some(sign) => (sign == Sign::Negative).then_some(least),
        None => settle_facet::<N>(from_fn(point), query),
    }
}

#[cold]
fn settle_facet<'a, const N: usize>(mut points: [&'a [f64]; N], query: &'a [f64]) -> Option<usize> {
    first_separating(&mut points, query, |points| orientation::<N>(|i| points[i]))
}

/// [`power_test`](crate::power_test()) of `N` sites.
#[inline(always)]
pub(crate) fn power_test<const N: usize>(sites: &[Site; N], query: Site) -> Sign {
    let rounded = Cofactors::<N>::power(|i| sites[i], query, |x| x);
    rounded.sign().unwrap_or_else(|| settle_power(sites, query, rounded))
}

#[cold]
fn settle_power<const N: usize>(sites: &[Site; N], query: Site, rounded: Rounded) -> Sign {
    match rounded.estimate().or_else(|| Cofactors::<N>::rescaled_power(sites, query)) {
        Some(estimate) => estimate.or_exactly(|| Lifted::new(sites, query)),
        None => eliminated_power_test(sites, query),
    }
}

/// Whether [`perturbed_power_test`](crate::perturbed_power_test()) of `N` sites is positive.
///
/// `key` is called only on a tie, with 0 to `N - 1` for the sites and with `N` for the query.
#[inline(always)]
pub fn in_conflict<'a, const N: usize>(
    site: impl Fn(usize) -> Site<'a>,
    query: Site<'a>,
    key: impl Fn(usize) -> u32,
) -> bool {
    let rounded = Cofactors::<N>::power(&site, query, |x| x);
    if rounded.is_certain() {
        return rounded.is_positive();
    }
    let sites = from_fn(site);
    match settle_power::<N>(&sites, query, rounded) {
        Sign::Zero => settle_tie::<N>(&sites, query, &from_fn::<_, 8, _>(|i| key(i.min(N)))[..=N]),
        sign => sign == Sign::Positive,
    }
}

#[cold]
fn settle_tie<const N: usize>(sites: &[Site; N], query: Site, keys: &[u32]) -> bool {
    let orient = |points: &[&[f64]]| orientation::<N>(|i| points[i]);
    break_tie(&mut sites.map(|site| site.point), query.point, keys, orient) == Sign::Positive
}
