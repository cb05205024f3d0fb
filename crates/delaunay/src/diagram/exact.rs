//! Vertices, rays and lines in exact arithmetic, by fraction-free elimination (Bareiss, "Sylvester's identity and
//! multistep integer-preserving Gaussian elimination").

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use delone_geom::{HalfSpace, Points, kernel};

use super::constraints::{Constraint, Constraints, Label, Wall};
use super::dyadic::{self, Dyadic};
use crate::double::two_sum;

/// Independent integer rows in reduced echelon form. Every entry is a minor, and every pivot equals `determinant`.
struct Echelon {
    rows: Vec<Vec<IBig>>,
    pivots: Vec<usize>,
    determinant: IBig,
}

impl Echelon {
    fn new() -> Self {
        Self { rows: Vec::new(), pivots: Vec::new(), determinant: IBig::ONE }
    }

    /// Adds a row unless it depends on the others. Its pivot is the largest of the first `preferred` entries, if any of
    /// them is not zero.
    fn add(&mut self, row: &[Dyadic], preferred: usize) -> bool {
        let unit = Dyadic::unit(row);
        let given: Vec<IBig> = row.iter().map(|x| x.in_units(unit)).collect();
        let free: Vec<usize> = (0..row.len()).filter(|column| !self.pivots.contains(column)).collect();
        let mut reduced = vec![IBig::ZERO; row.len()];
        for &column in &free {
            let parts = self.rows.iter().zip(&self.pivots).map(|(row, &pivot)| &given[pivot] * &row[column]);
            reduced[column] = parts.fold(&given[column] * &self.determinant, |rest, part| rest - part);
        }
        let usable = free.iter().copied().filter(|&column| !reduced[column].is_zero());
        let merit = |&column: &usize| (column < preferred, (&reduced[column]).unsigned_abs());
        let Some(pivot) = usable.max_by_key(merit) else { return false };
        // Entries in pivot columns are known, and are not kept up.
        for row in &mut self.rows {
            for &column in free.iter().filter(|&&column| column != pivot) {
                row[column] = (&reduced[pivot] * &row[column] - &row[pivot] * &reduced[column]) / &self.determinant;
            }
        }
        self.determinant = reduced[pivot].clone();
        self.rows.push(reduced);
        self.pivots.push(pivot);
        true
    }

    /// A basis of the vectors of this length that all rows are orthogonal to.
    fn null_space(&self, length: usize) -> impl Iterator<Item = Vec<Dyadic>> {
        (0..length).filter(|column| !self.pivots.contains(column)).map(move |free| {
            let mut vector = vec![Dyadic::default(); length];
            vector[free].mantissa = self.determinant.clone();
            self.rows.iter().zip(&self.pivots).for_each(|(row, &pivot)| vector[pivot].mantissa = -&row[free]);
            vector
        })
    }

    /// Whether the determinant is positive with the pivot columns in their own order.
    fn is_positive(&self) -> bool {
        let swaps =
            (0..self.pivots.len()).map(|at| self.pivots[..at].iter().filter(|&&pivot| pivot > self.pivots[at]).count());
        (self.determinant > IBig::ZERO) == swaps.sum::<usize>().is_multiple_of(2)
    }
}

/// The outward normal of the cell of the site at `origin`, where a constraint bounds it.
fn normal(constraint: Constraint<'_>, origin: &[Dyadic]) -> Vec<Dyadic> {
    match constraint {
        Constraint::Site(point, _) => point.iter().zip(origin).map(|(&q, p)| &Dyadic::new(q) - p).collect(),
        Constraint::Infinity => vec![Dyadic::default(); origin.len()],
        Constraint::Wall(wall) => dyadic::vector(wall.given.normal()),
    }
}

/// A vertex in homogeneous coordinates.
pub(super) struct Vertex {
    numerators: Vec<Dyadic>,
    /// Positive for a point, and zero for a ray.
    denominator: Dyadic,
    /// Whether the normals of a point's equations have a positive determinant.
    pub(super) positive: bool,
}

impl Vertex {
    /// Where independent constraints, the first of them a site, are all tight.
    pub(super) fn new(constraints: &Constraints, labels: &[Label]) -> Self {
        let (d, (origin, own_weight)) = (constraints.dimension, constraints.site(labels[0]));
        let origin = dyadic::vector(origin);
        // Measuring in this unit keeps the integers short at any scale.
        let unit = Dyadic::unit(&origin);
        let mut echelon = Echelon::new();
        for constraint in constraints.equations(labels) {
            let normal = normal(constraint, &origin);
            let offset = match constraint {
                Constraint::Site(_, weight) => {
                    (&dyadic::dot(&normal, &normal) + &(&Dyadic::new(own_weight) - &Dyadic::new(weight))).shifted(-1)
                }
                Constraint::Infinity => Dyadic::new(1.0),
                Constraint::Wall(wall) => &Dyadic::new(wall.given.offset()) - &dyadic::dot(&normal, &origin),
            };
            let mut row = normal;
            row.push(-offset.shifted(-unit));
            echelon.add(&row, d);
        }
        let mut solution = echelon.null_space(d + 1).next().unwrap_or_default();
        let towards = |&label: &Label| dyadic::dot(&normal(constraints.get(label), &origin), &solution).sign();
        let is_backwards = match solution[d].sign() {
            // A ray leaves no constraint, and moves away from at least one of the witness's.
            Ordering::Equal => {
                constraints.witness.iter().map(towards).find(|sign| sign.is_ne()) == Some(Ordering::Greater)
            }
            sign => sign.is_lt(),
        };
        if is_backwards {
            solution = solution.into_iter().map(|x| -x).collect();
        }
        let denominator = solution.pop().unwrap_or_default();
        let numerators =
            solution.into_iter().zip(&origin).map(|(x, p)| &x.shifted(unit) + &(p * &denominator)).collect();
        Self { numerators, denominator, positive: echelon.is_positive() }
    }

    pub(super) fn is_ray(&self) -> bool {
        self.denominator.sign().is_eq()
    }

    /// Rounds a point to the sum of two doubles on each axis, or a ray to a vector of unit length.
    pub(super) fn round(&self, high: &mut [f64], low: &mut [f64]) {
        low.fill(0.0);
        if self.is_ray() {
            return high.copy_from_slice(&dyadic::direction(&self.numerators));
        }
        for ((numerator, high), low) in self.numerators.iter().zip(high).zip(low) {
            *high = numerator.over(&self.denominator);
            if high.is_finite() {
                let rest = numerator - &(&Dyadic::new(*high) * &self.denominator);
                (*high, *low) = two_sum(*high, rest.over(&self.denominator));
            }
        }
    }

    pub(super) fn is_strictly_inside(&self, wall: &Wall) -> bool {
        let height = dyadic::dot(&dyadic::vector(wall.given.normal()), &self.numerators);
        (&height - &(&Dyadic::new(wall.given.offset()) * &self.denominator)).sign().is_lt()
    }
}

/// The centre of the sphere through d + 1 points of R^d, to the last few bits however flat they are.
///
/// It is solved for in exact arithmetic, which takes microseconds. `None` if the points lie in one hyperplane, or if
/// their number is not d + 1.
///
/// ```
/// use delone_delaunay::diagram::exact_circumcentre;
/// use delone_geom::Points;
///
/// let flat = Points::from_rows([[-1.0, 0.0], [1.0, 0.0], [0.0, 0.5f64.powi(70)]])?;
/// assert_eq!(exact_circumcentre(&flat), Some(vec![0.0, -(2.0f64.powi(69))]));
/// # Ok::<(), delone_geom::Error>(())
/// ```
pub fn exact_circumcentre(points: &Points) -> Option<Vec<f64>> {
    let d = Some(points.dimension()).filter(|d| points.len() == d + 1)?;
    let (origin, mut echelon) = (dyadic::vector(&points[0]), Echelon::new());
    for point in points.iter().skip(1) {
        let mut row = normal(Constraint::Site(point, 0.0), &origin);
        row.push(-dyadic::dot(&row, &row).shifted(-1));
        echelon.add(&row, d).then_some(())?;
    }
    let mut solution = echelon.null_space(d + 1).next()?;
    let denominator = solution.pop().filter(|denominator| denominator.sign().is_ne())?;
    Some(solution.iter().zip(&origin).map(|(x, p)| (x + &(p * &denominator)).over(&denominator)).collect())
}

/// For sites that span the same flat as `simplex`: the walls that each cross a line of the diagram which no earlier
/// wall crosses, and a gauge for each line that is left.
pub(super) fn cross_lines(constraints: &Constraints, simplex: &[Label]) -> (Vec<usize>, Vec<Wall>) {
    let (d, point) = (constraints.dimension, constraints.site(simplex[0]).0);
    let (origin, mut echelon) = (dyadic::vector(point), Echelon::new());
    let mut is_new = |label: Label| echelon.rows.len() < d && echelon.add(&normal(constraints.get(label), &origin), d);
    simplex[1..].iter().for_each(|&site| _ = is_new(site));
    let crossing = (0..constraints.walls.len()).filter(|&wall| is_new(constraints.wall_label(wall))).collect();

    let (mut lines, mut gauges) = (Vec::new(), Vec::new());
    for line in echelon.null_space(d) {
        let mut line = dyadic::direction(&line);
        kernel::orthonormalise(&mut line, &lines);
        lines.extend(&line);
        let offset = kernel::dot(&line, point).clamp(f64::MIN, f64::MAX);
        gauges.extend(HalfSpace::new(line, offset).map(Wall::new));
    }
    (crossing, gauges)
}
