//! The constraints that bound the lifted polytope, each named by a label.
//!
//! Labels come in this order: the sites, as the triangulation stores them along its curve, so that near labels are near
//! in space; then infinity, which is tight on the rays; then the walls.

use delone_geom::HalfSpace;
use delone_geom::kernel::{dot, largest_magnitude, unit_scale};
use delone_geom::mesh::Across;
use smallvec::SmallVec;

use crate::Triangulation;
use crate::double::two_sum;

pub(super) type Label = u32;
pub(super) type Labels = SmallVec<[Label; 8]>;
pub(super) type Vector = SmallVec<[f64; 8]>;

#[derive(Debug, Clone, Copy)]
pub(super) enum Constraint<'a> {
    Site(&'a [f64], f64),
    Infinity,
    Wall(&'a Wall),
}

/// The boundary of a half-space.
#[derive(Debug)]
pub(super) struct Wall {
    pub(super) given: HalfSpace,
    /// The normal, scaled by a power of two so that its largest entry is about 1.
    pub(super) normal: Vec<f64>,
    pub(super) offset: f64,
    pub(super) norm: f64,
    /// The only axis on which the normal is not zero, if there is one.
    pub(super) axis: Option<usize>,
}

impl Wall {
    pub(super) fn new(given: HalfSpace) -> Self {
        let scale = unit_scale(largest_magnitude(given.normal()));
        let normal: Vec<f64> = given.normal().iter().map(|x| x * scale).collect();
        let mut axes = (0..normal.len()).filter(|&axis| given.normal()[axis] != 0.0);
        let axis = axes.next().filter(|_| axes.next().is_none());
        Self { offset: given.offset() * scale, norm: dot(&normal, &normal).sqrt(), axis, normal, given }
    }

    /// `normal · point - offset` as if in twice the precision (Ogita, Rump and Oishi, "Accurate sum and dot product"),
    /// so that a far origin costs no digits.
    pub(super) fn excess(&self, point: &[f64]) -> f64 {
        let (sum, rest) = self.normal.iter().zip(point).fold((-self.offset, 0.0), |(sum, rest), (&a, &x)| {
            let (sum, lost) = two_sum(sum, a * x);
            (sum, rest + lost + a.mul_add(x, -(a * x)))
        });
        sum + rest
    }
}

/// The largest absolute value in a vector too short to be worth vectorising.
#[inline(always)]
pub(super) fn magnitude(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, x| if x.abs() > most { x.abs() } else { most })
}

#[derive(Debug)]
pub(super) struct Constraints {
    pub(super) dimension: usize,
    /// For each site its coordinates and then its weight.
    sites: Vec<f64>,
    /// The row of each site.
    pub(super) rows: Vec<u32>,
    pub(super) walls: Vec<Wall>,
    /// Equations that pick one point on each line that the whole diagram extends along. Their normals are the lines.
    pub(super) gauges: Vec<Wall>,
    /// The constraints of some finite vertex. No direction is tight on them all.
    pub(super) witness: Labels,
}

impl Constraints {
    pub(super) fn new(triangulation: &Triangulation, walls: &[HalfSpace]) -> Self {
        let mut rows = vec![0; triangulation.site_count()];
        (0..rows.len() as u32).for_each(|row| rows[label_of(triangulation, row) as usize] = row);
        let dimension = triangulation.ambient_dimension();
        let mut sites = Vec::with_capacity(rows.len() * (dimension + 1));
        for &row in &rows {
            sites.extend_from_slice(triangulation.point(row));
            sites.push(triangulation.weight(row));
        }
        let walls = walls.iter().cloned().map(Wall::new).collect();
        Self { dimension, sites, rows, walls, gauges: Vec::new(), witness: Labels::new() }
    }

    /// The label of infinity, which is also the number of sites.
    #[inline]
    pub(super) fn infinity(&self) -> Label {
        self.rows.len() as Label
    }

    pub(super) fn wall_label(&self, wall: usize) -> Label {
        self.infinity() + 1 + wall as Label
    }

    /// A site's point and weight.
    #[inline(always)]
    pub(super) fn site(&self, label: Label) -> (&[f64], f64) {
        let site = &self.sites[label as usize * (self.dimension + 1)..][..=self.dimension];
        (&site[..self.dimension], site[self.dimension])
    }

    #[inline(always)]
    pub(super) fn get(&self, label: Label) -> Constraint<'_> {
        match label.checked_sub(self.infinity()) {
            None => {
                let (point, weight) = self.site(label);
                Constraint::Site(point, weight)
            }
            Some(0) => Constraint::Infinity,
            Some(past) => Constraint::Wall(&self.walls[past as usize - 1]),
        }
    }

    /// The sites among ascending labels.
    #[inline(always)]
    pub(super) fn sites_among(&self, labels: &[Label]) -> impl Iterator<Item = Label> {
        let infinity = self.infinity();
        labels.iter().copied().take_while(move |&label| label < infinity)
    }

    /// The equations of a vertex, beside that of its first site: one for each dimension.
    #[inline(always)]
    pub(super) fn equations<'a>(&'a self, labels: &'a [Label]) -> impl Iterator<Item = Constraint<'a>> {
        labels[1..].iter().map(|&label| self.get(label)).chain(self.gauges.iter().map(Constraint::Wall))
    }

    /// What a caller knows a site or a wall as.
    pub(super) fn public(&self, label: Label) -> Across {
        match self.rows.get(label as usize) {
            Some(&row) => Across::Cell(row),
            None => Across::Boundary(label - self.wall_label(0)),
        }
    }

    /// The outward unit normal of a site's cell where another site or a wall bounds it, and the distance between the
    /// two sites, which is 0 for a wall.
    #[inline]
    pub(super) fn normal(&self, site: Label, across: Constraint<'_>) -> (Vector, f64) {
        match across {
            Constraint::Site(point, _) => {
                let mut normal: Vector = point.iter().zip(self.site(site).0).map(|(q, p)| q - p).collect();
                let scale = unit_scale(magnitude(normal.iter().copied()));
                let length = normal.iter().map(|x| (x * scale) * (x * scale)).sum::<f64>().sqrt();
                normal.iter_mut().for_each(|x| *x = *x * scale / length);
                (normal, length / scale)
            }
            Constraint::Wall(wall) => (wall.normal.iter().map(|x| x / wall.norm).collect(), 0.0),
            Constraint::Infinity => (Vector::from_elem(0.0, self.dimension), 0.0),
        }
    }
}

#[inline]
pub(super) fn label_of(triangulation: &Triangulation, row: u32) -> Label {
    triangulation.places[row as usize].index() as Label
}
