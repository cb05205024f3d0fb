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
//!
//! let site = |i: usize| Site::new(&triangle[i], 0.0);
//! assert!(fixed::in_conflict::<3>(site, Site::new(&[3.0, 3.0], 0.0), |i| i as u32));
//! ```

use std::array::from_fn;

pub use crate::batch::{INFINITE, filter_power_tests};
use crate::cofactors::{Cofactors, Lift, Rounded};
use crate::filter::Estimate;
use crate::narrow::{self, MAX_POINTS};
use crate::orientation::{Edges, eliminated_orientation, first_separating};
use crate::power::{Lifted, break_tie, eliminated_power_test};
use crate::{Sign, Site};

/// [`orientation`](crate::orientation()) of `N` points.
#[inline(always)]
pub fn orientation<'a, const N: usize>(point: impl Fn(usize) -> &'a [f64]) -> Sign {
    let rounded = Cofactors::<N>::new(&point, point(0), |x| x).orientation(0);
    rounded.sign().unwrap_or_else(|| settle_orientation::<N>(&from_fn(point), rounded))
}

#[inline(never)]
fn settle_orientation<const N: usize>(points: &[&[f64]; N], rounded: Rounded) -> Sign {
    let Some(estimate) = rounded.estimate().or_else(|| Cofactors::<N>::rescaled_orientation(points)) else {
        return eliminated_orientation(points);
    };
    if const { N <= MAX_POINTS }
        && let Estimate::Below(bound) = estimate
        && let Some(edges) = narrow::Edges::new(points, points[0])
    {
        return edges.orientation(bound);
    }
    estimate.or_exactly(|| Edges::new(points))
}

/// [`separating_facet`](crate::separating_facet()) of `N` points.
#[inline(never)]
pub(crate) fn separating_facet<'a, const N: usize>(mut points: [&'a [f64]; N], query: &'a [f64]) -> Option<usize> {
    let (vertex, rounded) = Cofactors::<N>::new(|i| points[i], query, |x| x).least(&[1.0; N]);
    match rounded.sign() {
        Some(sign) => (sign == Sign::Negative).then_some(vertex),
        None => first_separating(&mut points, query, orientation_of_slice::<N>),
    }
}

/// One step of a walk toward a simplex that `query` conflicts with: as [`separating_facet`](crate::separating_facet())
/// of the `N` sites, but also `None` if the filter finds their power test positive.
#[inline(always)]
pub fn step_toward<'a, const N: usize>(site: impl Fn(usize) -> Site<'a>, query: Site<'a>) -> Option<usize> {
    let lift = Lift::<N>::new(&site, query, |x| x).coarse();
    if lift.power().sign() == Some(Sign::Positive) {
        return None;
    }
    // Leaving far vertices behind first keeps a walk along a surface from straying down its long, thin simplices.
    let (vertex, rounded) = lift.cofactors.least(&lift.distances);
    if rounded.sign() == Some(Sign::Negative) {
        return Some(vertex);
    }
    separating_facet::<N>(from_fn(|i| site(i).point), query.point)
}

#[inline(never)]
pub(crate) fn orientation_of_slice<const N: usize>(points: &[&[f64]]) -> Sign {
    orientation::<N>(|i| points[i])
}

/// [`power_test`](crate::power_test()) of `N` sites.
#[inline]
pub(crate) fn power_test<const N: usize>(sites: &[Site; N], query: Site) -> Sign {
    let rounded = Lift::<N>::new(|i| sites[i], query, |x| x).power();
    rounded.sign().unwrap_or_else(|| settle_power(sites, query, rounded))
}

#[inline(never)]
fn settle_power<const N: usize>(sites: &[Site; N], query: Site, rounded: Rounded) -> Sign {
    let Some(estimate) = rounded.estimate().or_else(|| Cofactors::<N>::rescaled_power(sites, query)) else {
        return eliminated_power_test(sites, query);
    };
    if const { N <= MAX_POINTS }
        && let Estimate::Below(bound) = estimate
        && query.point.len() == N - 1
        && sites.iter().all(|site| site.weight == query.weight)
        && let Some(edges) = narrow::Edges::<N>::new(&from_fn(|i| sites[i].point), query.point)
    {
        return edges.power_test(bound);
    }
    estimate.or_exactly(|| Lifted::new(sites, query))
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
    let rounded = Lift::<N>::new(&site, query, |x| x).coarse().power();
    if rounded.is_certain() { rounded.is_positive() } else { settle_conflict::<N>(site, query, key) }
}

#[cold]
#[inline(never)]
fn settle_conflict<'a, const N: usize>(
    site: impl Fn(usize) -> Site<'a>,
    query: Site<'a>,
    key: impl Fn(usize) -> u32,
) -> bool {
    let lift = Lift::<N>::new(&site, query, |x| x);
    let mut sites = [query; N];
    for i in 0..N {
        sites[i] = site(i);
    }
    let sign = lift.power().sign().unwrap_or_else(|| settle_power(&sites, query, lift.power()));
    if sign != Sign::Zero {
        return sign == Sign::Positive;
    }
    let mut keys = [0; 8];
    for i in 0..=N {
        keys[i] = key(i);
    }
    let mut points: [_; N] = from_fn(|i| sites[i].point);
    let known = |i| lift.cofactors.orientation(i).sign();
    break_tie(&mut points, query.point, &keys[..=N], known, orientation_of_slice::<N>) == Sign::Positive
}
