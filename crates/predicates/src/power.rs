//! The power test: on which side of the sphere orthogonal to k + 1 weighted points another one lies.
//!
//! Lift each site to the height `|p|² - w`. The test asks whether the lifted query is below the hyperplane through
//! the lifted sites. With the query `q` as origin, that is the determinant with rows `(|p - q|² - w(p) + w(q), p - q)`.
//! The perturbation changes only weights, so it never makes a flat simplex (Devillers and Teillaud, "Perturbations for
//! Delaunay and weighted Delaunay 3D triangulations").

use std::array::from_fn;
use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use crate::dyadic::{ceiling_exponent, common_unit, scaling};
use crate::exact::{Integer, IntegerMatrix};
use crate::filter::{self, Entries, Estimate, ROUNDOFF};
use crate::orientation::{are_corners, with_replaced};
use crate::sign::leading_term;
use crate::{Sign, fixed, orientation};

/// A weighted point. The power distance from `x` to it is `|x - point|² - weight`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Site<'a> {
    pub(crate) point: &'a [f64],
    pub(crate) weight: f64,
}

impl<'a> Site<'a> {
    /// A site of the given weight, which is a squared radius and may be negative.
    #[inline(always)]
    pub fn new(point: &'a [f64], weight: f64) -> Self {
        Self { point, weight }
    }
}

/// Whether `query` conflicts with a simplex of k + 1 sites, times the [`orientation`] of the simplex.
///
/// For a positively oriented simplex the answer is positive if the query is closer than orthogonal to the sphere that
/// is orthogonal to the sites; with equal weights, if it is inside their circumsphere.
///
/// The points may have more than k coordinates, if all of them, the query too, lie in one k-flat. Distances are then
/// those of the whole space, and orientation is that of the first k coordinates.
///
/// ```
/// use delone_predicates::{Sign, Site, power_test};
///
/// let segment = [Site::new(&[0.0], 0.0), Site::new(&[2.0], 0.0)];
/// assert_eq!(power_test(&segment, Site::new(&[1.0], 0.0)), Sign::Positive);
/// assert_eq!(power_test(&segment, Site::new(&[1.0], -1.0)), Sign::Zero);
/// ```
///
/// # Panics
/// If there is no site, or the points differ in length or have fewer than k coordinates.
pub fn power_test(simplex: &[Site], query: Site) -> Sign {
    by_size!(simplex.len(), N => fixed::power_test::<N>(&from_fn(|i| simplex[i]), query), _ => {
        eliminated_power_test(simplex, query)
    })
}

/// [`power_test`] through the filter for any size and scale.
pub(crate) fn eliminated_power_test(simplex: &[Site], query: Site) -> Sign {
    let size = simplex.len();
    assert!((1..=query.point.len() + 1).contains(&size), "a simplex in R^d has from 1 to d + 1 sites");
    let mut rows: Entries = smallvec![0.0; size * size];
    for (row, site) in rows.chunks_exact_mut(size).zip(simplex) {
        for ((entry, x), q) in row[1..].iter_mut().zip(site.point).zip(query.point) {
            *entry = x - q;
        }
    }
    let estimate = match heights(simplex, query, |i, height| rows[i * size] = height) {
        Ok((error, exponent)) => filter::estimate(&mut rows, size, error).scaled(exponent),
        Err(estimate) => estimate,
    };
    estimate.or_exactly(|| Lifted::new(simplex, query))
}

/// [`power_test`] with each weight raised by `ε^(1 + key)` for an infinitesimal ε: a lower key wins a tie.
///
/// `keys` holds a distinct number for each site of the simplex and then one for the query. The answer is never zero
/// unless the simplex is flat. See the [crate] for an example.
///
/// # Panics
/// As [`power_test`], and if there is not one key more than sites.
pub fn perturbed_power_test(simplex: &[Site], query: Site, keys: &[u32]) -> Sign {
    assert_eq!(keys.len(), simplex.len() + 1, "each site and the query need a key");
    match power_test(simplex, query) {
        Sign::Zero => {
            let mut points: SmallVec<[_; 12]> = simplex.iter().map(|site| site.point).collect();
            break_tie(points.as_mut_slice(), query.point, keys, |_| None, orientation)
        }
        sign => sign,
    }
}

/// The sign of the perturbation alone. A site's weight enters in proportion to the query's barycentric coordinate,
/// whose sign may be `known` already.
#[inline(always)]
pub(crate) fn break_tie<'a>(
    points: &mut [&'a [f64]],
    query: &'a [f64],
    keys: &[u32],
    known: impl Fn(usize) -> Option<Sign>,
    orient: impl Fn(&[&[f64]]) -> Sign,
) -> Sign {
    leading_term(keys, |i| {
        if i == points.len() {
            return orient(points);
        }
        -known(i).unwrap_or_else(|| with_replaced(points, i, query, &orient))
    })
}

/// Compares the power distance from `point` to `a` with that to `b`, exactly.
///
/// ```
/// use delone_predicates::{Site, compare_power};
///
/// let (a, b) = (Site::new(&[3.0, 4.0], 9.0), Site::new(&[0.0, -4.0], 0.0));
/// assert!(compare_power(&[0.0, 0.0], a, b).is_eq());
/// ```
///
/// # Panics
/// If the points differ in length.
pub fn compare_power(point: &[f64], a: Site, b: Site) -> Ordering {
    let (sites, query, mut powers) = ([a, b], Site::new(point, 0.0), [0.0; 2]);
    let estimate = match heights(&sites, query, |i, height| powers[i] = height) {
        Ok((error, exponent)) => filter::estimate(&mut [powers[0] - powers[1]], 1, 2.0 * error).scaled(exponent),
        Err(estimate) => estimate,
    };
    estimate.or_exactly(|| Difference(Lifted::new(&sites, query))).cmp(&Sign::Zero)
}

/// Reports the height of each site over the query, divided by a power of two that keeps it in range. Returns a bound
/// on their errors and that exponent; or, if the heights all vanish or overflow, what follows for a determinant.
fn heights(sites: &[Site], query: Site, mut report: impl FnMut(usize, f64)) -> Result<(f64, i64), Estimate> {
    let (mut length, mut weight) = (0.0_f64, 0.0_f64);
    for site in sites {
        assert_eq!(site.point.len(), query.point.len(), "the points must have one dimension");
        length = site.point.iter().zip(query.point).fold(length, |length, (x, q)| length.max((x - q).abs()));
        weight = weight.max((query.weight - site.weight).abs());
    }
    let shift = match length.max(weight.sqrt()) {
        0.0 => return Err(Estimate::Certain(Sign::Zero)),
        f64::INFINITY => return Err(Estimate::Unknown),
        extent => ceiling_exponent(extent),
    };
    let (scale, mut largest) = (scaling(-shift), 0.0_f64);
    for (i, site) in sites.iter().enumerate() {
        let squares: f64 = site.point.iter().zip(query.point).map(|(x, q)| scale(x - q)).map(|x| x * x).sum();
        let offset = scale(scale(query.weight - site.weight));
        largest = largest.max(squares + offset.abs());
        report(i, squares + offset);
    }
    Ok((height_roundings(query.point.len()) * ROUNDOFF * largest, 2 * i64::from(shift)))
}

/// The most roundings that a term of a height meets: a difference, which is squared, the square, and the sums.
#[inline(always)]
pub(crate) const fn height_roundings(dimension: usize) -> f64 {
    (dimension + 3) as f64
}

pub(crate) struct Lifted<'a> {
    sites: &'a [Site<'a>],
    query: Site<'a>,
    /// Of the coordinates; that of the weights is twice this.
    unit: i32,
}

impl<'a> Lifted<'a> {
    #[inline]
    pub(crate) fn new(sites: &'a [Site<'a>], query: Site<'a>) -> Self {
        let unit_of = |site: &Site| common_unit(site.point).min(common_unit([&site.weight]) >> 1);
        Self { sites, query, unit: sites.iter().map(unit_of).fold(unit_of(&query), i32::min) }
    }

    /// Writes a row for each site: its height, and as many coordinates as fit.
    #[inline]
    fn fill_rows<I: Integer>(&self, entries: &mut [I], width: usize) {
        let weight = I::in_units(self.query.weight, 2 * self.unit);
        for (i, site) in self.sites.iter().enumerate() {
            entries[i * width] = weight.minus(&I::in_units(site.weight, 2 * self.unit));
        }
        for (j, &q) in self.query.point.iter().enumerate() {
            let origin = I::in_units(q, self.unit);
            for (i, site) in self.sites.iter().enumerate() {
                let x = I::in_units(site.point[j], self.unit).minus(&origin);
                entries[i * width] = entries[i * width].plus(&x.times(&x));
                if j + 1 < width {
                    entries[i * width + j + 1] = x;
                }
            }
        }
    }
}

impl IntegerMatrix for Lifted<'_> {
    fn size(&self) -> usize {
        self.sites.len()
    }

    fn unit(&self) -> i64 {
        i64::from(self.unit) * (self.sites.len() as i64 + 1)
    }

    /// The corners of a box lie on one sphere.
    fn shortcut(&self) -> Option<Sign> {
        let is_plain = self.query.point.len() < self.size() && self.sites.iter().all(|s| s.weight == self.query.weight);
        (is_plain && are_corners(self.query.point, self.sites.iter().map(|site| site.point))).then_some(Sign::Zero)
    }

    #[inline]
    fn fill<I: Integer>(&self, entries: &mut [I]) {
        self.fill_rows(entries, self.sites.len());
    }
}

/// The height of one site less that of another, as a matrix of one entry.
struct Difference<'a>(Lifted<'a>);

impl IntegerMatrix for Difference<'_> {
    fn size(&self) -> usize {
        1
    }

    fn unit(&self) -> i64 {
        2 * i64::from(self.0.unit)
    }

    fn fill<I: Integer>(&self, entries: &mut [I]) {
        let mut heights = [I::ZERO, I::ZERO];
        self.0.fill_rows(&mut heights, 1);
        entries[0] = heights[0].minus(&heights[1]);
    }
}
