//! Boxes of low dimension, and affine functions over them.

/// The highest dimension of a cell.
pub(crate) const MAX_AXES: usize = 6;

/// Coordinates, of which those past the dimension are zero.
pub(crate) type Axes = [f64; MAX_AXES];

/// The share of a plane's height that is set aside for rounding: a hundred times what the built-in distances lose.
const PLANE_ROUNDING: f64 = 1e-11;

/// A closed box, which may be flat.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cell {
    pub(crate) dimension: usize,
    pub(crate) low: Axes,
    pub(crate) high: Axes,
}

impl Cell {
    pub(crate) fn new(dimension: usize, side: impl Fn(usize) -> (f64, f64)) -> Self {
        let mut cell = Self { dimension, low: [0.0; MAX_AXES], high: [0.0; MAX_AXES] };
        (0..dimension).for_each(|axis| (cell.low[axis], cell.high[axis]) = side(axis));
        cell
    }

    pub(crate) fn corners(&self) -> usize {
        1 << self.dimension
    }

    #[inline]
    pub(crate) fn middle(&self, axis: usize) -> f64 {
        0.5 * self.low[axis] + 0.5 * self.high[axis]
    }

    pub(crate) fn centre(&self) -> Axes {
        std::array::from_fn(|axis| self.middle(axis))
    }

    /// The reach from the rounded centre along each axis.
    pub(crate) fn halves(&self) -> Axes {
        std::array::from_fn(|axis| (self.high[axis] - self.middle(axis)).max(self.middle(axis) - self.low[axis]))
    }

    #[inline]
    pub(crate) fn contains(&self, point: &[f64]) -> bool {
        point.iter().enumerate().all(|(axis, &x)| self.low[axis] <= x && x <= self.high[axis])
    }

    pub(crate) fn intersection(&self, other: &Self) -> Option<Self> {
        let common = Self::new(self.dimension, |j| (self.low[j].max(other.low[j]), self.high[j].min(other.high[j])));
        (0..self.dimension).all(|axis| common.low[axis] <= common.high[axis]).then_some(common)
    }

    /// The axes worth halving, as bits: those that rounding lets be halved, and among them the long ones.
    pub(crate) fn long_axes(&self) -> u8 {
        let halves = self.halves();
        let open = (0..self.dimension).filter(|&j| self.low[j] < self.middle(j) && self.middle(j) < self.high[j]);
        let longest = open.clone().fold(0.0, |most, axis| halves[axis].max(most));
        open.filter(|&axis| halves[axis] > 0.5 * longest).fold(0, |axes, axis| axes | 1 << axis)
    }

    /// Halves the long axes, and keeps the part that holds `point`.
    pub(crate) fn part_around(&self, point: &[f64]) -> Self {
        let axes = self.long_axes();
        Self::new(self.dimension, |axis| match (axes >> axis & 1 == 1, point[axis] > self.middle(axis)) {
            (false, _) => (self.low[axis], self.high[axis]),
            (true, false) => (self.low[axis], self.middle(axis)),
            (true, true) => (self.middle(axis), self.high[axis]),
        })
    }
}

/// The side of a corner along an axis: -1 or 1.
pub(crate) fn sign(corner: usize, axis: usize) -> f64 {
    (2 * (corner >> axis & 1)) as f64 - 1.0
}

/// A tangent plane of a site's function, over a cell that is mapped to the cube [-1, 1]^d.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Plane {
    pub(crate) row: u32,
    /// The height at the centre of the cube.
    pub(crate) value: f64,
    pub(crate) slope: Axes,
    /// The most that the height differs from that at the centre.
    pub(crate) spread: f64,
    /// A bound on the rounding error of any height. It is infinite if nothing is known of the function.
    pub(crate) error: f64,
}

impl Plane {
    /// `error` is what cancellation may have cost, beyond a small share of the height.
    pub(crate) fn new(row: u32, value: f64, slope: Axes, error: f64) -> Self {
        let spread: f64 = slope.iter().map(|x| x.abs()).sum();
        let error = error + PLANE_ROUNDING * (value.abs() + spread) + f64::MIN_POSITIVE;
        if error.is_finite() { Self { row, value, slope, spread, error } } else { Self::unknown(row) }
    }

    pub(crate) fn unknown(row: u32) -> Self {
        Self { row, value: f64::MAX, slope: [0.0; MAX_AXES], spread: 0.0, error: f64::INFINITY }
    }

    pub(crate) fn at_corner(&self, corner: usize) -> f64 {
        (0..MAX_AXES).fold(self.value, |height, axis| height + sign(corner, axis) * self.slope[axis])
    }

    /// A lower bound on the function over the cell.
    pub(crate) fn floor(&self) -> f64 {
        self.value - self.spread - self.error
    }
}
